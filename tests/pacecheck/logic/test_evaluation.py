from fractions import Fraction

import pytest

from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import INFINITESIMAL, Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.language import (
    exists,
    exp,
    forall,
    implies,
    iterate,
    lam,
    log,
    series,
    sqrt,
    total,
)
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import variable

Index = index_sort("Index")
x, f = variable("x", REAL), variable("f", function(Index, REAL))


def world(value=Fraction(2)):
    values = {x: value, f: (Fraction(1, 3), Fraction(2, 3))}
    return World(
        size=lambda sort: 2, symbol=values.get, samples=lambda sort: [Fraction(0), Fraction(1)]
    )


@pytest.mark.parametrize(
    ("formula", "truth"),
    [
        (total(Index, lambda i: f[i]) == 1, Truth.TRUE),
        (forall(Index, lambda i: f[i] < Fraction(2, 3)), Truth.FALSE),
        (forall(REAL, lambda z: z < 2), Truth.LIKELY),
        (forall(REAL, lambda z: z < 1), Truth.FALSE),
        (exists(REAL, lambda z: z > 5), Truth.UNLIKELY),
        (implies(forall(REAL, lambda z: z < 2), x < 0), Truth.UNLIKELY),
        (exp(log(x)) == x, Truth.TRUE),
        (log(x * x) == 2 * log(x), Truth.TRUE),
        (log(x) < Fraction(693147180559945309417232121458177, 10**33), Truth.TRUE),
        (sqrt(x) * sqrt(x) == x, Truth.UNDECIDED),
        (sqrt(x) * sqrt(x) != x, Truth.UNDECIDED),
        (iterate(lam(REAL, lambda z: z * z), x, 3) == 256, Truth.TRUE),
        (series(4, lambda t: t * x) == 12, Truth.TRUE),
        ((x > 2) & (1 / (x - 2) > 0), Truth.FALSE),
    ],
    ids=str,
)
def test_truth_is_certain_only_when_it_is_known(formula, truth):
    assert world().truth(formula) == truth


@pytest.mark.parametrize("formula", [1 / x > 0, log(x) < 1, sqrt(x - 1) > 0], ids=str)
def test_undefined_is_neither_true_nor_false(formula):
    with pytest.raises(Undefined):
        world(Fraction(0)).truth(formula)


def test_an_infinitesimal_gives_exact_limits():
    h = INFINITESIMAL
    assert 0 < h * h < h < Fraction(1, 10**100)
    assert numbers.limit(((1 + h) ** 3 - 1) / h) == 3
    with pytest.raises(Undefined):
        numbers.limit(1 / h)
    with pytest.raises(Undecided):
        numbers.exp(h)


def test_a_float_is_no_number():
    with pytest.raises(TypeError):
        numbers.divide(1, 0.5)


def test_a_remembered_sum_follows_each_variable_that_it_mentions():
    def table(i):
        return lam(
            Index, lambda j: lam(Index, lambda k: total(Index, lambda h: f[i] - f[h] * f[k]))
        )

    third = Fraction(1, 3)
    rows = (((third, 0),) * 2, ((1, 2 * third),) * 2)
    assert world().value(lam(Index, table)) == rows
    weighted = world().value(lam(REAL, lambda z: total(Index, lambda h: z * f[h])))
    assert [weighted(z) for z in (1, 2, third, 1)] == [1, 2, third, 1]


def test_the_infinitesimal_serves_one_limit_at_a_time():
    with numbers.infinitesimal(), pytest.raises(Undecided), numbers.infinitesimal():
        pass
    with pytest.raises(Undecided), numbers.infinitesimal(1 + INFINITESIMAL):
        pass
    with pytest.raises(Undefined), numbers.infinitesimal() as h:
        numbers.limit(1 / h)
    with numbers.infinitesimal(Fraction(1)) as h:
        assert numbers.limit((h + h * h) / h) == 1
