"""Steps about the largest total bid that several proofs share."""

from pacecheck.claims.model.assumptions import MARKET, bounded_values
from pacecheck.claims.model.bid_maximizing import (
    best_total_bid,
    compact_values,
    maximizes_bids,
    total_bid,
)
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.symbols import Buyer, Outcome, V_bar, alpha, v, y
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem, split
from pacecheck.logic.kernel.language import exists, forall, lam, size
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

cap = variable("c", REAL)
all_bids_capped = forall(Outcome, lambda x: total_bid(alpha, x) <= cap)
finite_values = exists(REAL, lambda c: forall((Outcome, Buyer), lambda x, i: abs(v[i](x)) <= c))


def some_bound(p: Proof) -> Theorem:
    """Values are bounded: by the model's bound or, in a statement without it, by compactness."""
    if bounded_values in p.statement.given:
        return p.have("values are bounded", finite_values, by=bounded_values, using=[V_bar])
    return split(p.hypothesis(compact_values))[0]


@lemma(given=all_bids_capped)
def best_bid_is_supremum() -> Term:
    best = best_total_bid(alpha)
    return forall(Outcome, lambda x: total_bid(alpha, x) <= best) & (best <= cap)


@best_bid_is_supremum.proof
def _(p: Proof) -> None:
    supremum = p.fact(sums.supremum, Outcome).at(lam(Outcome, lambda x: total_bid(alpha, x)), cap)
    p.have("by definition", p.goal, by=[supremum, all_bids_capped, p.unfold(best_total_bid(alpha))])


@lemma(given=maximizes_bids(alpha, y))
def best_bid_is_attained() -> Term:
    return best_total_bid(alpha) == total_bid(alpha, y)


@best_bid_is_attained.proof
def _(p: Proof) -> None:
    bounds = p.use(best_bid_is_supremum, {cap: total_bid(alpha, y)})
    p.have("a maximum is a supremum", p.goal, by=bounds)


@lemma(given=[finite_values, in_positive_box(alpha)])
def best_bid_bounds_each() -> Term:
    return total_bid(alpha, y) <= best_total_bid(alpha)


@best_bid_bounds_each.proof
def _(p: Proof) -> None:
    c, bounds_values = p.obtain("c", p.hypothesis(finite_values))
    (x,) = p.fix("x", Outcome)
    with p.given(x) as bounded:
        p.by_summing(
            "bids are bounded",
            total_bid(alpha, x) <= c * size(Buyer),
            by=[bounds_values.at(x), in_positive_box(alpha)],
        )
    bounds = p.use(best_bid_is_supremum, {cap: c * size(Buyer)}, by=bounded)
    p.have("so their supremum bounds each", p.goal, by=bounds)


@lemma(given=[MARKET, in_positive_box(alpha)])
def no_bid_beats_best() -> Term:
    return total_bid(alpha, y) <= best_total_bid(alpha)


@no_bid_beats_best.proof
def _(p: Proof) -> None:
    p.use(best_bid_bounds_each, by=some_bound(p))
