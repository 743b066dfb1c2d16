"""The facts on integrals, on functions that are constant between multiples of 1/4."""

from fractions import Fraction as F
from itertools import pairwise, product
from math import prod

import pytest

from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.library.integrals import (
    fubini,
    integral_additive,
    integral_between_bounds,
    measurable_section,
)
from pacecheck.logic.kernel.sorts import REAL, index_sort
from pacecheck.logic.kernel.terms import variable

Index = index_sort("Index")
GRID = [F(k, 4) for k in range(-4, 9)]


def cells(start, end):
    """The middle and the length of each piece."""
    cuts = [start, *(z for z in GRID if start < z < end), end]
    return [((a + b) / 2, b - a) for a, b in pairwise(cuts)]


def integrate(g, start, end):
    return sum(g(z) * length for z, length in cells(start, end))


def average(f, point, low):
    laws = [[(z, length / (a - low * a)) for z, length in cells(low * a, a)] for a in point]
    return sum(f(tuple(z for z, _ in c)) * prod(w for _, w in c) for c in product(*laws))


def sides(fact, values):
    formula, known = fact.about(Index), {}
    for number, value in enumerate(values):
        symbol = variable(f"x{number}", formula.args[0].sort.domain)
        formula, known[symbol] = formula.args[0](symbol), value
    draws = list(product([F(1, 2), F(3, 4), F(1)], repeat=2))
    world = World(
        size=lambda sort: 2,
        symbol=known.__getitem__,
        samples=lambda sort: [*GRID, *ENDS] if sort == REAL else draws,
        oracles={"mean": average, "integral": integrate, "measurable": lambda f: True},
    )
    return tuple(world.truth(part) >= Truth.LIKELY for part in formula.args)


SURFACES = [lambda b: F(b[0] >= F(1, 2)) * F(b[1] < F(3, 4)), lambda b: F(b[0] // F(1, 4)) / 4]
CURVES = [lambda z: F(z >= F(1, 2)), lambda z: F(z // F(1, 4)) / 4]
ENDS, ZERO, ONE = [F(0), F(1, 3), F(1)], [F(0)], [F(1)]
POINTS = [(F(1), F(1)), (F(2, 3), F(9, 10))]
CASES = {
    measurable_section: product(SURFACES, [0, 1], ENDS),
    fubini: product(SURFACES, POINTS, [0, 1], [F(1, 2)], ZERO, ONE),
    integral_additive: product(CURVES, [0], ENDS, ENDS, ENDS, ZERO, ONE),
    integral_between_bounds: product(CURVES, [0], ENDS, ENDS, ENDS, ENDS),
}


@pytest.mark.parametrize("fact", CASES, ids=lambda fact: fact.name)
def test_the_conclusion_holds_wherever_the_condition_does(fact):
    found = {sides(fact, values) for values in CASES[fact]}
    assert (True, False) not in found
    assert (True, True) in found
