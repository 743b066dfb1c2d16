"""Standard definitions that the facts are stated with."""

from pacecheck.logic.kernel.language import between, define, exists, forall, implies, lam
from pacecheck.logic.kernel.sorts import INT, REAL, function
from pacecheck.logic.kernel.terms import Like, Term

SEQUENCE = function(INT, REAL)


def times(a: Term, b: Term) -> Term:
    """The product of two vectors, entry by entry."""
    return lam(a.sort.domain, lambda i: a[i] * b[i])


def entries_between(low: Like, vector: Term, high: Like) -> Term:
    return forall(vector.sort.domain, lambda i: between(low, vector[i], high))


@define(r"\lim\left(#1\right) = #2", SEQUENCE, REAL, opaque=True)
def converges(s: Term, limit: Term) -> Term:
    """The sequence stays within any given distance of the limit, from some term on."""
    return forall(
        REAL,
        lambda epsilon: implies(
            epsilon > 0,
            exists(
                INT, lambda T: forall(INT, lambda t: implies(t >= T, abs(s(t) - limit) < epsilon))
            ),
        ),
    )


INDICES = function(INT, INT)


def each_converges(s: Term, limit: Term) -> Term:
    """A sequence of vectors converges, entry by entry."""
    return forall(limit.sort.domain, lambda k: converges(lam(INT, lambda t: s(t)[k]), limit[k]))


def along(s: Term, phi: Term) -> Term:
    """The terms of a sequence at the places phi(0), phi(1), ..."""
    return lam(INT, lambda t: s(phi(t)))


@define(r"#1 \text{ picks a subsequence}", INDICES)
def picks_subsequence(phi: Term) -> Term:
    """Its t-th place is at least t, so the places go to infinity."""
    return forall(INT, lambda t: phi(t) >= t)


@define(
    r"\left(#1\right) \text{ is continuous on } [0,1] \text{ at } #2",
    function(REAL, REAL),
    REAL,
    opaque=True,
)
def continuous_at(f: Term, x: Term) -> Term:
    """Along each sequence in [0, 1] that converges to x, the values converge to f(x)."""
    return forall(
        SEQUENCE,
        lambda s: implies(
            forall(INT, lambda t: between(0, s(t), 1)) & converges(s, x),
            converges(lam(INT, lambda t: f(s(t))), f(x)),
        ),
    )
