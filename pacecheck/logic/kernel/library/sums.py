"""Finite sums, maxima and suprema."""

from pacecheck.logic.kernel.language import exists, forall, greatest, implies, least, total, when
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.sorts import REAL, Sort, function
from pacecheck.logic.kernel.terms import Term


@Fact
def sum_additive(index: Sort) -> Term:
    """The sum of f + g is the sum of f plus the sum of g."""
    return forall(
        function(index, REAL),
        lambda f, g: (
            total(index, lambda i: f[i] + g[i])
            == total(index, lambda i: f[i]) + total(index, lambda i: g[i])
        ),
    )


@Fact
def sum_homogeneous(index: Sort) -> Term:
    """A constant factor comes out of a sum."""
    return forall(
        (REAL, function(index, REAL)),
        lambda c, f: total(index, lambda i: c * f[i]) == c * total(index, lambda i: f[i]),
    )


@Fact
def sum_nonnegative(index: Sort) -> Term:
    """A sum of non-negative terms is non-negative."""
    return forall(
        function(index, REAL),
        lambda f: implies(forall(index, lambda i: f[i] >= 0), total(index, lambda i: f[i]) >= 0),
    )


@Fact
def sum_positive(index: Sort) -> Term:
    """A sum of non-negative terms, one of them positive, is positive."""
    return forall(
        function(index, REAL),
        lambda f: implies(
            forall(index, lambda i: f[i] >= 0) & exists(index, lambda i: f[i] > 0),
            total(index, lambda i: f[i]) > 0,
        ),
    )


@Fact
def sum_single(index: Sort) -> Term:
    """A sum whose only non-zero term is c equals c."""
    return forall((index, REAL), lambda k, c: total(index, lambda i: when(i == k, c, 0)) == c)


@Fact
def sum_swap(index: Sort, index2: Sort) -> Term:
    """Two finite sums can be taken in either order."""
    return forall(
        function(index, index2, REAL),
        lambda f: (
            total(index, lambda i: total(index2, lambda j: f[i][j]))
            == total(index2, lambda j: total(index, lambda i: f[i][j]))
        ),
    )


@Fact
def finite_maximum(index: Sort) -> Term:
    """The maximum of finitely many numbers is one of them, and none is above it."""

    def holds(f: Term) -> Term:
        top = greatest(index, lambda i: f[i])
        return forall(index, lambda i: f[i] <= top) & exists(index, lambda i: f[i] == top)

    return forall(function(index, REAL), holds)


@Fact
def finite_minimum(index: Sort) -> Term:
    """The minimum of finitely many numbers is one of them, and none is below it."""

    def holds(f: Term) -> Term:
        bottom = least(index, lambda i: f[i])
        return forall(index, lambda i: f[i] >= bottom) & exists(index, lambda i: f[i] == bottom)

    return forall(function(index, REAL), holds)


@Fact
def supremum(points: Sort) -> Term:
    """If c bounds a function above, its supremum is an upper bound too, and is at most c."""

    def holds(f: Term, c: Term) -> Term:
        top = greatest(points, lambda x: f(x))
        return implies(
            forall(points, lambda x: f(x) <= c), forall(points, lambda x: f(x) <= top) & (top <= c)
        )

    return forall((function(points, REAL), REAL), holds)
