"""Standard definitions that the facts are stated with."""

from logic.language import between, define, exists, forall, implies, lam
from logic.sorts import INT, REAL, function
from logic.terms import Like, Term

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
