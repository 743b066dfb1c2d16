"""Steps about the largest total bid that several proofs share."""

from claims.framework import lemma
from claims.model.assumptions import MARKET, bounded_values
from claims.model.bid_maximizing import best_total_bid, maximizes_bids, total_bid
from claims.model.definitions import in_positive_box
from claims.model.symbols import Buyer, Outcome, V_bar, alpha, y
from logic.language import forall, lam, size
from logic.library import sums
from logic.proof import Proof
from logic.sorts import REAL
from logic.terms import Term, variable

cap = variable("c", REAL)
all_bids_capped = forall(Outcome, lambda x: total_bid(alpha, x) <= cap)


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


@lemma(given=[MARKET, in_positive_box(alpha)])
def no_bid_beats_best() -> Term:
    return total_bid(alpha, y) <= best_total_bid(alpha)


@no_bid_beats_best.proof
def _(p: Proof) -> None:
    (x,) = p.fix("x", Outcome)
    with p.given(x) as bounded:
        p.by_summing(
            "bids are bounded",
            total_bid(alpha, x) <= V_bar * size(Buyer),
            by=[bounded_values, in_positive_box(alpha)],
        )
    bounds = p.use(best_bid_is_supremum, {cap: V_bar * size(Buyer)}, by=bounded)
    p.have("so their supremum bounds each", p.goal, by=bounds)
