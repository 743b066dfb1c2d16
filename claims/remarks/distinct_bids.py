"""On Theorem 1 (note:distinct-bids). Two different bids and two useful slots are not enough to rule
out a market equilibrium.
"""

from functools import partial

from pacecheck.claims.model.position import (
    POSITION_MARKET,
    Slot,
    allocated_by_rank,
    auction,
    bid,
    is_kth_highest,
    is_market_equilibrium,
    lower_slot,
    one_slot_each,
    place,
    position_equilibrium,
    priced_by_rank,
    prices,
    q,
    ranked_qualities,
    rival,
    slot,
    x,
)
from pacecheck.claims.model.symbols import Buyer, alpha, buyer
from pacecheck.claims.paper.position.quasilinear import cheaper_slot_tempts, own_bid, part_of
from pacecheck.counterexamples.models.position import POSITION, draw_position_market
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import exists, total, when
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof, Reason

lower_bid = bid(alpha, rival, auction)
distinct_bids = Condition(
    "distinct positive bids",
    (lower_bid > 0) & (lower_bid < own_bid),
    "In auction $j$, buyer $h$ has a positive paced bid, and buyer $i$ a higher one.",
)
two_useful_slots = Condition(
    "two useful slots",
    exists(Slot, lambda k, r: (k != r) & (q[auction][k] > 0) & (q[auction][r] > 0)),
    "That auction has two slots of positive quality.",
)
ranked_for_useful_slot = Condition(
    "ranked for a useful slot",
    exists(Slot, lambda k: is_kth_highest(alpha, rival, auction, k) & (q[auction][k] > 0)),
    "The lower bid wins, or ties for, a slot of positive quality.",
)


@claim(
    "note:distinct-bids",
    given=[POSITION_MARKET, position_equilibrium, distinct_bids, two_useful_slots],
    setting=POSITION.but(markets=partial(draw_position_market, buyers=(3,), goods=(1,))),
    expect="refuted",
    cases=300,
)
def distinct_bids_suffice() -> Term:
    """If an auction has two slots of positive quality and two different positive paced bids, the
    pacing equilibrium is no market equilibrium for quasilinear buyers."""
    return ~is_market_equilibrium(x, prices)


@claim(
    "note:distinct-bids/repair",
    given=[POSITION_MARKET, position_equilibrium, distinct_bids, ranked_for_useful_slot],
    setting=POSITION,
)
def distinct_winning_bids_suffice() -> Term:
    """It is none if the lower of two different positive bids is ranked for a useful slot."""
    return ~is_market_equilibrium(x, prices)


@distinct_winning_bids_suffice.proof
def _(p: Proof) -> None:
    def rule(formula: Term, *indices: Term) -> Theorem:
        return part_of(p, position_equilibrium, formula).at(*indices)

    lower, ranked = p.obtain("k_prime", p.hypothesis(ranked_for_useful_slot))
    shares = x[buyer][auction]
    holds_some = exists(Slot, lambda k: shares[k] > 0)
    with p.given(~holds_some) as otherwise:
        p.by_summing("she would have no slot", total(Slot, lambda k: shares[k]) <= 0)
    one_slot = rule(one_slot_each(x), buyer, auction)
    k, holds = p.obtain("k", p.have("the higher bid has a slot", holds_some, [otherwise, one_slot]))
    counts = p.by_summing(
        "whoever reaches the higher bid is above the lower one",
        total(Buyer, lambda h: when(bid(alpha, h, auction) >= own_bid, 1, 0))
        <= total(Buyer, lambda h: when(bid(alpha, h, auction) > lower_bid, 1, 0)),
        by=distinct_bids,
    )
    earlier = p.have(
        "so its slot comes first",
        place[k] < place[lower],
        by=[rule(allocated_by_rank(alpha, x), buyer, auction, k), holds, counts, ranked],
    )
    useful = p.have("and is useful", q[auction][k] > 0, by=[earlier, ranked_qualities, ranked])
    priced = rule(priced_by_rank(alpha, prices), rival, auction, lower)
    premises: Reason = [holds, earlier, useful, priced, distinct_bids, ranked]
    p.use(cheaper_slot_tempts, {slot: k, lower_slot: lower}, by=premises)


RESULT = Result(
    "note:distinct-bids",
    "note",
    "Two distinct bids and two useful slots rule out a market equilibrium",
    [distinct_bids_suffice],
    about="thm:no-me-1",
    repair=Result(
        "note:distinct-bids/repair",
        "note",
        "Two distinct bids on useful slots do",
        [distinct_winning_bids_suffice],
    ),
    erratum=Erratum(
        severity="corner case",
        place="the proof of thm:no-me-1, and the paragraph after its statement",
        summary="The lower bid may win only a slot of quality 0. With values (2, 2, 1), qualities "
        "(1, 1/2, 0) and budgets of 2, the two equal bids price both useful slots. Nobody can "
        "gain, and the outcome is a market equilibrium. The main text hedges with 'generally'; the "
        "proof does not. The theorem itself is not affected.",
    ),
    reading_note="The verdict is for the sentence in the proof; the main text hedges.",
)
