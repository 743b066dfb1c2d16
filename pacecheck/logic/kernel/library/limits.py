"""Limits of sequences, and compactness."""

from pacecheck.logic.kernel.language import all_of, exists, forall, implies, lam, series, total
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.library.notions import (
    INDICES,
    SEQUENCE,
    along,
    converges,
    each_converges,
    picks_subsequence,
)
from pacecheck.logic.kernel.sorts import INT, REAL, Sort, function
from pacecheck.logic.kernel.terms import Term


@Fact
def limit_of_constant() -> Term:
    """A constant sequence converges to its value."""
    return forall(REAL, lambda c: converges(lam(INT, lambda t: c), c))


@Fact
def limit_of_reciprocals() -> Term:
    """1/2, 1/3, 1/4, ... converges to 0."""
    return converges(lam(INT, lambda t: 1 / (2 + abs(t))), 0)


@Fact
def limit_laws() -> Term:
    """Limits pass through sums, differences, products and absolute values."""
    return forall(
        (SEQUENCE, SEQUENCE, REAL, REAL),
        lambda s, u, a, b: implies(
            converges(s, a) & converges(u, b),
            all_of(
                converges(lam(INT, lambda t: s(t) + u(t)), a + b),
                converges(lam(INT, lambda t: s(t) - u(t)), a - b),
                converges(lam(INT, lambda t: s(t) * u(t)), a * b),
                converges(lam(INT, lambda t: abs(s(t))), abs(a)),
            ),
        ),
    )


@Fact
def limit_of_sum(index: Sort) -> Term:
    """The limit of a finite sum is the sum of the limits."""
    return forall(
        (function(INT, index, REAL), function(index, REAL)),
        lambda s, a: implies(
            each_converges(s, a),
            converges(
                lam(INT, lambda t: total(index, lambda k: s(t)[k])), total(index, lambda k: a[k])
            ),
        ),
    )


@Fact
def limit_of_series() -> Term:
    """The same for a sum of N terms, with N fixed."""
    return forall(
        (function(INT, INT, REAL), SEQUENCE, INT),
        lambda s, a, N: implies(
            (N >= 0) & each_converges(s, a),
            converges(lam(INT, lambda t: series(N, lambda m: s(t)(m))), series(N, lambda m: a(m))),
        ),
    )


@Fact
def limits_keep_order() -> Term:
    """If one sequence is never above another, its limit is not above the other's."""
    return forall(
        (SEQUENCE, SEQUENCE, REAL, REAL),
        lambda s, u, a, b: implies(
            converges(s, a) & converges(u, b) & forall(INT, lambda t: s(t) <= u(t)), a <= b
        ),
    )


@Fact
def squeeze() -> Term:
    """A sequence converges to a if its distance from a is bounded by one that converges to 0."""
    return forall(
        (SEQUENCE, SEQUENCE, REAL),
        lambda s, u, a: implies(
            converges(u, 0) & forall(INT, lambda t: abs(s(t) - a) <= u(t)), converges(s, a)
        ),
    )


@Fact
def limit_of_subsequence() -> Term:
    """A subsequence of a convergent sequence has the same limit."""
    return forall(
        (SEQUENCE, REAL, INDICES),
        lambda s, a, phi: implies(
            converges(s, a) & picks_subsequence(phi), converges(along(s, phi), a)
        ),
    )


@Fact
def bolzano_weierstrass(index: Sort) -> Term:
    """A bounded sequence of vectors has a convergent subsequence."""
    vector = function(index, REAL)
    return forall(
        (function(INT, vector), REAL),
        lambda s, R: implies(
            forall((INT, index), lambda t, k: abs(s(t)[k]) <= R),
            exists(
                (INDICES, vector),
                lambda phi, a: picks_subsequence(phi) & each_converges(along(s, phi), a),
            ),
        ),
    )


@Fact
def diagonal_subsequence(index: Sort) -> Term:
    """Bolzano–Weierstrass with Cantor's diagonal: countably many bounded sequences of vectors
    converge along one common subsequence."""
    family = function(INT, index, REAL)

    def common(s: Term, phi: Term, a: Term) -> Term:
        return picks_subsequence(phi) & forall(
            INT, lambda m: each_converges(lam(INT, lambda t: s(phi(t))(m)), a(m))
        )

    return forall(
        (function(INT, family), REAL),
        lambda s, R: implies(
            forall((INT, INT, index), lambda t, m, k: abs(s(t)(m)[k]) <= R),
            exists((INDICES, family), lambda phi, a: common(s, phi, a)),
        ),
    )
