"""The facts on limits and expectations, on sequences and polynomials whose limits are known."""

from fractions import Fraction as F

import pytest
import sympy

from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.language import definition_of
from pacecheck.logic.kernel.library import expectation, limits
from pacecheck.logic.kernel.library.notions import INDICES, SEQUENCE, converges
from pacecheck.logic.kernel.sorts import INT, REAL, function, index_sort
from pacecheck.logic.kernel.terms import variable

Index = index_sort("Index")
Vector = function(Index, REAL)
FAR = 10**12


def nearly_converges(s, limit):
    """Right for the sequences below, which have period 2 up to terms in 1/t."""
    return all(abs(s(t) - limit) < F(1, 10**6) for t in (FAR, FAR + 1))


def integrate(f, point, low):
    draws = sympy.symbols(f"e:{len(point)}")
    value = f(tuple(a * e for a, e in zip(point, draws, strict=True)))
    for e in draws:
        value = sympy.integrate(value, (e, low, 1)) / (1 - low)
    return F(str(value))


def sides(fact, values, examples=(), size=2):
    """The truth of the fact's condition and of its consequence, at these values."""
    formula, known = fact.about(*[Index] * len(fact.parameters)), {}
    for number, value in enumerate(values):
        symbol = variable(f"x{number}", formula.args[0].sort.domain)
        formula, known[symbol] = formula.args[0](symbol), value
    samples = {INT: range(-3, 8), Vector: [(e,) * size for e in (F(1, 2), F(2, 3), F(1))]}
    samples |= dict(examples)
    world = World(
        size=lambda sort: size,
        symbol=known.__getitem__,
        samples=lambda sort: samples.get(sort, ()),
        oracles={
            definition_of(converges): nearly_converges,
            "mean": integrate,
            "measurable": lambda f: True,  # polynomials
        },
    )
    parts = formula.args if formula.op == "implies" else (formula, formula)
    return tuple(world.truth(part) >= Truth.LIKELY for part in parts)


def small(t):
    return F(1, 1 + abs(t))


def to(limit):
    return lambda t: limit + small(t)


def swinging(t):
    return (-1) ** (t % 2) + small(t)


def even(t):
    return 2 * abs(t)


def swinging_family(t):
    return lambda m: (swinging(t + m), small(m))


def family_limit(m):
    return (F((-1) ** (m % 2)), small(m))


def product(b):
    return b[0] * b[1] ** 2


PLACES = [lambda t: t, even]
SUBSEQUENCES = {INDICES: PLACES, Vector: [(F(1), F(3))], function(INT, Vector): [family_limit]}
POWERS = (lambda b: (b[0],), lambda b: (b[0] ** 2,), (F(1),), F(0), F(1))
SIMPSON = {
    SEQUENCE: [lambda m: {0: F(1, 6), 1: F(2, 3), 2: F(1, 6)}.get(m, F(0))],
    function(INT, Vector): [lambda m: (F(m % 3, 2),)],
}
HALVES, UNIT = (F(1, 2), F(1, 2)), (F(1, 2), F(0), F(1))


def to_halves(t):
    return (F(1, 2) + small(t) / 2, F(1, 2))


# For each fact, a case that meets its condition, and one that misses it and breaks its consequence.
CASES = [
    (limits.limit_laws, (to(-2), to(3), F(-2), F(3)), (swinging, to(3), F(1), F(3))),
    (
        limits.limit_of_sum,
        (lambda t: (to(1)(t), to(2)(t)), (F(1), F(2))),
        (lambda t: (swinging(t), to(2)(t)), (F(1), F(2))),
    ),
    (
        limits.limit_of_series,
        (lambda t: lambda m: m + small(t), F, 4),
        (lambda t: lambda m: m + swinging(t), F, 4),
    ),
    (limits.limits_keep_order, (lambda t: F(1), to(1), F(1), F(1)), (to(2), to(1), F(2), F(1))),
    (limits.squeeze, (lambda t: 2 - small(t) ** 2, small, F(2)), (swinging, small, F(1))),
    (limits.limit_of_subsequence, (to(2), F(2), even), (to(2), F(2), lambda t: 0)),
    (
        limits.bolzano_weierstrass,
        (lambda t: (swinging(t), to(3)(t)), F(4)),
        (lambda t: (F(t), to(3)(t)), F(4)),
    ),
    (
        limits.diagonal_subsequence,
        (swinging_family, F(2)),
        (lambda t: lambda m: (F(t), small(m)), F(2)),
    ),
    (
        expectation.dominated_convergence,
        (product, to_halves, HALVES, *UNIT),
        (product, to_halves, (F(1), F(1, 2)), *UNIT),
    ),
]


@pytest.mark.parametrize(("fact", "meets", "misses"), CASES, ids=[case[0].name for case in CASES])
def test_the_fact_holds_and_its_condition_matters(fact, meets, misses):
    examples = {} if fact is expectation.dominated_convergence else SUBSEQUENCES
    assert sides(fact, meets, examples) == (True, True)
    assert sides(fact, misses, examples) == (False, False)


def test_constants_and_reciprocals_converge():
    assert sides(limits.limit_of_constant, [F(7, 3)]) == (True, True)
    assert sides(limits.limit_of_reciprocals, []) == (True, True)


def test_three_draws_give_two_moments_of_the_uniform_law():
    assert sides(expectation.caratheodory, (*POWERS, 3), SIMPSON, size=1) == (True, True)


def test_one_draw_does_not():
    sure = {SEQUENCE: [lambda m: F(m == 0)], function(INT, Vector): [lambda m: (F(1, 2),)]}
    assert sides(expectation.caratheodory, (*POWERS, 1), sure, size=1) == (False, False)
