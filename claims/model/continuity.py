"""Continuity of payments, compactness, and the greatest feasible vector."""

from pacecheck.claims.model.definitions import below, feasible, in_unit_box, smoothed
from pacecheck.claims.model.symbols import Buyer, PaymentRule, Vector, delta
from pacecheck.logic.kernel.language import define, exists, forall, greatest, implies, lam, when
from pacecheck.logic.kernel.library.notions import (
    INDICES,
    along,
    continuous_at,
    each_converges,
    picks_subsequence,
)
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, function
from pacecheck.logic.kernel.terms import Term, substitute, variable

Path = function(INT, Vector)
ONES = lam(Buyer, lambda i: 1)

any_rule = variable("rule", PaymentRule)  # for lemmas that serve smoothed and plain payments alike
cap = variable("cap", Vector)
path = variable("path", Path)


def at_width(term: Term, width: Term) -> Term:
    """The same smoothed quantity, with another width in place of delta."""
    return substitute(term, {delta: width})


def stays_in_box(s: Term) -> Term:
    return forall(INT, lambda t: in_unit_box(s(t)))


@define(r"\left(#3,\, {#1}_{-#2}\right)", Vector, Buyer, REAL)
def with_entry(a: Term, i: Term, z: Term) -> Term:
    """The vector with one entry replaced."""
    return lam(Buyer, lambda k: when(k == i, z, a[k]))


@define(r"\left(#1 + #3\,(#2 - #1)\right)", Vector, Vector, REAL)
def towards(a: Term, b: Term, z: Term) -> Term:
    """The point a share z of the way from the first vector to the second."""
    return lam(Buyer, lambda k: a[k] + z * (b[k] - a[k]))


@define(r"#1 \text{ is continuous on } [0,1]^n", PaymentRule)
def continuous_on_box(p: Term) -> Term:
    """Where multipliers converge, so do the payments, to those at the limit."""
    return forall(
        (Path, Vector),
        lambda s, a: implies(
            stays_in_box(s) & in_unit_box(a) & each_converges(s, a),
            each_converges(lam(INT, lambda t: p(s(t))), p(a)),
        ),
    )


@define(r"#1 \text{ is continuous in the own bid}", PaymentRule)
def continuous_in_own_bid(p: Term) -> Term:
    """With the other multipliers fixed, a buyer's payment is continuous in hers, on [0, 1]."""
    return forall(
        (Vector, Buyer),
        lambda a, i: implies(
            in_unit_box(a), continuous_at(lam(REAL, lambda z: p(with_entry(a, i, z))[i]), a[i])
        ),
    )


@define(r"#1 \text{ is 0 at a zero bid}", PaymentRule)
def free_at_zero(p: Term) -> Term:
    """Whoever bids nothing pays nothing."""
    return forall((Vector, Buyer), lambda a, i: implies(in_unit_box(a) & (a[i] == 0), p(a)[i] == 0))


@define(r"\left\{#1\right\} \text{ is compact}", function(Vector, BOOL))
def compact(S: Term) -> Term:
    """Each sequence in the set has a subsequence that converges to a point of the set."""

    def accumulates(s: Term) -> Term:
        return exists(
            (INDICES, Vector),
            lambda phi, a: picks_subsequence(phi) & each_converges(along(s, phi), a) & S(a),
        )

    return forall(Path, lambda s: implies(forall(INT, lambda t: S(s(t))), accumulates(s)))


@define(r"#3 = \max\{b \le #2 : \mathrm{Feasible}_{#1}(b)\}", PaymentRule, Vector, Vector)
def greatest_feasible_below(p: Term, top: Term, a: Term) -> Term:
    """It is feasible and at most the cap, and each other such vector lies below it."""
    return (
        feasible(p, a)
        & below(a, top)
        & forall(Vector, lambda b: implies(feasible(p, b) & below(b, top), below(b, a)))
    )


@define(r"#1 = \max \mathcal{A}_\delta", Vector)
def pareto_dominant(a: Term) -> Term:
    """It is feasible for the smoothed payments, and each other such vector lies below it."""
    return feasible(smoothed, a) & forall(
        Vector, lambda b: implies(feasible(smoothed, b), below(b, a))
    )


@define(r"\alpha^{\sup}_{#1}", Buyer)
def highest_feasible(i: Term) -> Term:
    """The supremum of her multiplier, over the vectors that are feasible once smoothed."""
    return greatest(Vector, lambda b: when(feasible(smoothed, b), b[i], 0))
