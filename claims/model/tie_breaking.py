"""Outcomes as points of a compact set, their expectations, and the tie-breaking correspondence.

The paper lets any bids approach a profile. Here only multiples of the values do, so the
correspondence is part of the paper's, and to find an equilibrium in it is to find one in both.
"""

from pacecheck.claims.model.continuity import Path
from pacecheck.claims.model.definitions import nonnegative
from pacecheck.claims.model.symbols import Buyer, Outcome, PaymentRule, Vector, allocate, delta, pay
from pacecheck.logic.kernel.language import (
    all_of,
    define,
    exists,
    forall,
    implies,
    lam,
    mean,
    measurable,
    series,
)
from pacecheck.logic.kernel.library.expectation import entry_of
from pacecheck.logic.kernel.library.notions import SEQUENCE, each_converges
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, function, index_sort
from pacecheck.logic.kernel.terms import Like, Term, variable
from pacecheck.logic.statement import condition

Coordinate = index_sort("Coordinate")
Point = function(Coordinate, REAL)
AllocationRule = function(Vector, Point)

coordinates = variable("coordinates", function(Outcome, Point), "{#1}_{#2}")
owns = variable("owns", function(Buyer, Coordinate, BOOL), r"#2 \text{ belongs to } x_{#1}")
radius = variable("R", REAL)
coordinate = variable("c", Coordinate)
x_limit = variable("x_hat", Point)
p_limit = variable("p_hat", Vector)

allocation = lam(Vector, lambda a: coordinates(allocate(a)))


@condition("bounded outcomes", label="model:compact-outcomes")
def bounded_outcomes() -> Term:
    r"""Outcomes lie in a compact subset of $\mathbb R^d$, so some $R$ bounds their coordinates."""
    return forall((Outcome, Coordinate), lambda x, c: abs(coordinates(x)[c]) <= radius)


@condition("measurable allocation")
def measurable_allocation() -> Term:
    """The allocation is measurable. The paper does not say so, but its expectations need it."""
    return forall(Coordinate, lambda c: measurable(entry_of(allocation, c)))


@define(r"\tilde x(#1 v)", Vector, opaque=True, label="model:smoothing")
def smoothed_allocation(a: Term) -> Term:
    r"""The expected outcome, when each bid is scaled by its own draw from $[1-\delta, 1]$."""
    return lam(Coordinate, lambda c: mean(entry_of(allocation, c), a, 1 - delta))


@define(
    r"(#2, #3) \in \hat x(#1 v)", Vector, Point, Vector, opaque=True, label="def:tie-break-corresp"
)
def is_limit_outcome(a: Term, x: Term, q: Term) -> Term:
    """The allocation and the payments converge to these, along some bids that approach a v."""
    return exists(
        Path,
        lambda s: all_of(
            forall(INT, lambda t: nonnegative(s(t))),
            each_converges(s, a),
            each_converges(lam(INT, lambda t: allocation(s(t))), x),
            each_converges(lam(INT, lambda t: pay(s(t))), q),
        ),
    )


def mixture(count: Like, weights: Term, points: Term) -> Term:
    """The weighted sum of so many vectors."""
    entries = points.sort.range.domain
    return lam(entries, lambda k: series(count, lambda m: weights(m) * points(m)[k]))


@define(
    r"(#2, #3) \in \hat X(#1 v)", Vector, Point, Vector, opaque=True, label="def:tie-break-corresp"
)
def is_tie_break(a: Term, x: Term, q: Term) -> Term:
    """They are a weighted average of finitely many limit outcomes at a v."""
    return exists(
        (INT, SEQUENCE, function(INT, Point), Path),
        lambda N, w, xs, qs: all_of(
            N >= 1,
            forall(INT, lambda m: w(m) >= 0),
            series(N, lambda m: w(m)) == 1,
            forall(INT, lambda m: is_limit_outcome(a, xs(m), qs(m))),
            x == mixture(N, w, xs),
            q == mixture(N, w, qs),
        ),
    )


@define(
    r"(#1, #2) \text{ is a tie-breaking rule}",
    AllocationRule,
    PaymentRule,
    label="def:tie-break-corresp",
)
def is_tie_breaking_rule(x: Term, p: Term) -> Term:
    """At all bids, it picks a weighted average of the limit outcomes."""
    return forall(Vector, lambda a: implies(nonnegative(a), is_tie_break(a, x(a), p(a))))
