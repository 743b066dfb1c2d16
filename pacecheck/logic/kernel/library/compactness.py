"""Compact sets of vectors, each given as the image of a function, and the extreme value theorem."""

from pacecheck.logic.kernel.language import exists, forall, implies, lam, total
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.library.notions import converges
from pacecheck.logic.kernel.sorts import INT, REAL, Sort, function
from pacecheck.logic.kernel.terms import Term


def has_compact_image(g: Term) -> Term:
    """The vectors g(x) form a bounded set, which holds the limit of each convergent sequence."""
    points, vector = g.sort.domain, g.sort.range
    index = vector.domain

    def holds_limit(s: Term, u: Term) -> Term:
        return implies(
            forall(index, lambda i: converges(lam(INT, lambda t: g(s(t))[i]), u[i])),
            exists(points, lambda x: forall(index, lambda i: g(x)[i] == u[i])),
        )

    bounded = exists(REAL, lambda c: forall((points, index), lambda x, i: abs(g(x)[i]) <= c))
    return bounded & forall((function(INT, points), vector), holds_limit)


@Fact
def extreme_value(points: Sort, index: Sort) -> Term:
    """A Lipschitz function attains its maximum on a non-empty compact set of vectors. Here the set
    is the image of g, and f(x) is the function's value at g(x)."""

    def holds(g: Term, f: Term, L: Term) -> Term:
        def is_close(x: Term, y: Term) -> Term:
            return f(x) - f(y) <= L * total(index, lambda i: abs(g(x)[i] - g(y)[i]))

        return implies(
            has_compact_image(g) & forall(points, is_close),
            exists(points, lambda x: forall(points, lambda y: f(y) <= f(x))),
        )

    return forall((function(points, index, REAL), function(points, REAL), REAL), holds)
