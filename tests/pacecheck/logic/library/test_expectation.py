"""The facts on expectations, on step functions of one variable, whose expectations are exact."""

from fractions import Fraction as F
from itertools import product

import pytest

from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.library.expectation import (
    mean_below_a_factor,
    mean_between_bounds,
    mean_monotone,
)
from pacecheck.logic.kernel.sorts import index_sort
from pacecheck.logic.kernel.terms import variable

Index = index_sort("Index")


class Step:
    """1 from the threshold on, and 0 before it."""

    def __init__(self, threshold):
        self.threshold = threshold

    def __call__(self, point):
        return F(point[0] >= self.threshold)

    def mean(self, point, low):
        return min(max((1 - self.threshold / point[0]) / (1 - low), F(0)), F(1))


STEPS = [Step(F(k, 4)) for k in range(1, 6)]
POINTS = [(F(k, 4),) for k in (1, 2, 3, 4)]
LOWS = [F(0), F(1, 2), F(9, 10)]
BOUNDS = [F(0), F(1, 2), F(1)]


def truths(fact, *values, low):
    formula, known = fact.about(Index), {}
    for number, value in enumerate(values):
        symbol = variable(f"x{number}", formula.args[0].sort.domain)
        formula, known[symbol] = formula.args[0](symbol), value
    # A step function takes all of its values at the ends, or where it jumps.
    jumps = [values[0].threshold / point[0] for point in POINTS]
    world = World(
        size=lambda sort: 1,
        symbol=known.__getitem__,
        samples=lambda sort: [(e,) for e in (low, F(1), *jumps)],
        oracles={"mean": Step.mean, "measurable": lambda f: True},
    )
    return [world.truth(part) >= Truth.LIKELY for part in formula.args]


CASES = {
    mean_between_bounds: lambda low: product(STEPS, POINTS, [low], BOUNDS, BOUNDS),
    mean_monotone: lambda low: product(
        STEPS, POINTS, POINTS, [low], BOUNDS, BOUNDS, [F(0), F(-1)], [F(1)]
    ),
    mean_below_a_factor: lambda low: product(
        STEPS, POINTS, [0], [low], [*BOUNDS, F(2), F(4)], [F(0)], [F(1)]
    ),
}


@pytest.mark.parametrize("low", LOWS)
@pytest.mark.parametrize("fact", CASES, ids=lambda fact: fact.name)
def test_the_conclusion_holds_wherever_the_condition_does(fact, low):
    found = {tuple(truths(fact, *values, low=low)) for values in CASES[fact](low)}
    assert (True, False) not in found
    assert {(True, True), (False, False)} <= found
