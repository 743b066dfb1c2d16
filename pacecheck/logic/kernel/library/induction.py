"""Whole numbers: induction, recursion, and the Archimedean property."""

from pacecheck.logic.kernel.language import exists, forall, implies, iterate, lam, series
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, Sort, function
from pacecheck.logic.kernel.terms import FALSE, Term


@Fact
def induction_on_integers() -> Term:
    """What holds at s, and passes from each t >= s to t + 1, holds from s on."""
    return forall(
        (function(INT, BOOL), INT),
        lambda P, s: implies(
            P(s) & forall(INT, lambda t: implies((t >= s) & P(t), P(t + 1))),
            forall(INT, lambda t: implies(t >= s, P(t))),
        ),
    )


@Fact
def induction_on_subsets(index: Sort) -> Term:
    """What holds of the empty set, and survives adding an element, holds of each finite set."""
    subset = function(index, BOOL)

    def holds(P: Term) -> Term:
        def survives(S: Term, k: Term) -> Term:
            return implies(P(S) & ~S[k], P(lam(index, lambda i: S[i] | (i == k))))

        empty = lam(index, lambda i: FALSE)
        return implies(P(empty) & forall((subset, index), survives), forall(subset, lambda S: P(S)))

    return forall(function(subset, BOOL), holds)


@Fact
def iteration(points: Sort) -> Term:
    """Applying f no times leaves x; applying it t + 1 times is applying it once more."""
    return forall(
        (function(points, points), points),
        lambda f, x: (
            (iterate(f, x, 0) == x)
            & forall(INT, lambda t: implies(t >= 0, iterate(f, x, t + 1) == f(iterate(f, x, t))))
        ),
    )


@Fact
def partial_sums() -> Term:
    """An empty sum is 0, and a sum of T + 1 terms is that of the first T plus the last."""

    def holds(f: Term) -> Term:
        def first(T: Term | int) -> Term:
            return series(T, lambda t: f(t))

        return (first(0) == 0) & forall(
            INT, lambda T: implies(T >= 0, first(T + 1) == first(T) + f(T))
        )

    return forall(function(INT, REAL), holds)


@Fact
def archimedean() -> Term:
    """Each real number x has a whole number t with x <= t < x + 1."""
    return forall(REAL, lambda x: exists(INT, lambda t: (x <= t) & (t < x + 1)))
