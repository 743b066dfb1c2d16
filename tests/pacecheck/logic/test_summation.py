from fractions import Fraction

import pytest

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import StepFailed
from pacecheck.logic.kernel.language import forall, log, minimum, size, total
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import expand, variable
from pacecheck.logic.tactics.summation import prove_by_summing

Index = index_sort("Index")
a, x, y, cap = (variable(name, function(Index, REAL)) for name in ("a", "x", "y", "cap"))


def over(body):
    return total(Index, body)


PREMISES = [
    forall(Index, lambda i: (a[i] > 0) & (a[i] <= 1) & (x[i] >= 0) & (y[i] >= 0) & (cap[i] > 0)),
    forall(Index, lambda i: (a[i] * x[i] <= cap[i]) & ((a[i] * x[i] == cap[i]) | (a[i] == 1))),
    over(lambda i: a[i] * y[i]) <= over(lambda i: a[i] * x[i]),
]
OURS, THEIRS = (over(lambda i, z=z: minimum(z[i], cap[i])) for z in (x, y))


def summed(goal):
    return prove_by_summing(goal, [kernel.assume(each) for each in PREMISES])


@pytest.mark.parametrize(
    "goal",
    [
        OURS >= THEIRS / 2,
        Fraction(49, 100) * THEIRS <= OURS,
        THEIRS - over(lambda i: cap[i] * log(1 / a[i])) <= OURS,
        over(lambda i: a[i] * x[i]) == OURS,
        over(lambda i: a[i]) <= size(Index),
        over(lambda i: cap[i]) > 0,
    ],
    ids=str,
)
def test_it_finds_multipliers_and_bounds_on_log(goal):
    assert summed(goal).formula is expand(goal)


@pytest.mark.parametrize(
    "goal",
    [Fraction(51, 100) * THEIRS <= OURS, OURS > 0, OURS == THEIRS, over(lambda i: a[i]) <= 1],
)
def test_it_proves_nothing_false(goal):
    with pytest.raises(StepFailed):
        summed(goal)
