"""A cheap useful slot is enough to break market equilibrium, and it shows who is discontent."""

from pacecheck.claims.model.definitions import in_unit_box
from pacecheck.claims.model.position import (
    Slot,
    allocated_by_rank,
    auction,
    bid,
    fully_allocated,
    is_outcome,
    lower_slot,
    one_slot_each,
    position_equilibrium,
    priced_by_rank,
    prices,
    ranked_qualities,
    slot,
    spending,
    utility,
    x,
)
from pacecheck.claims.model.symbols import Buyer, alpha, buyer
from pacecheck.claims.paper.position.quasilinear import (
    WHENEVER,
    added,
    adding_to_one_slot,
    amount,
    bundle,
    gain,
    is_content,
    lower_price,
    move_her_money,
    own_bid,
    part_of,
    prefers,
    weights,
)
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem, split
from pacecheck.logic.kernel.language import bind, exists, forall, lam, total, when
from pacecheck.logic.kernel.sorts import REAL, Sort
from pacecheck.logic.kernel.terms import Term, as_sort, expand
from pacecheck.logic.tactics.proof import Proof, Reason

holds, useful, _lower, useful_lower, _held, smaller, nonzero = WHENEVER


@lemma(given=[position_equilibrium, holds, useful, useful_lower, smaller, nonzero])
def holder_is_discontent() -> Term:
    return ~is_content


holder_is_discontent.proof(move_her_money)


@lemma(given=[position_equilibrium, useful_lower, smaller, lower_price == 0])
def free_slot_tempts() -> Term:
    return ~is_content


@free_slot_tempts.proof
def _(p: Proof) -> None:
    own, one = x[buyer], as_sort(1, REAL)
    more = added(own, lower_slot, one)
    multiplier = part_of(p, position_equilibrium, in_unit_box(alpha)).at(buyer)
    known = (multiplier, useful_lower, smaller, lower_price == 0)
    valued = p.have("she values the free slot", gain[auction][lower_slot] > 0, by=known)
    cost, worth = (
        p.use(adding_to_one_slot, {weights: table, bundle: own, slot: lower_slot, amount: one})
        for table in (prices, gain)
    )
    better = p.have(
        "more of it costs nothing, and is worth something",
        (spending(more, prices) == spending(own, prices))
        & (utility(buyer, more, prices) > utility(buyer, own, prices)),
        by=[cost, worth, valued, lower_price == 0],
    )
    prefers(p, more, by=better)


def _positive_share(p: Proof, index: Sort, shares: Term, by: Reason) -> tuple[Term, Theorem]:
    """One of some shares that add up to 1."""
    with p.given(forall(index, lambda k: shares[k] <= 0)) as otherwise:
        p.by_summing("they add up to nothing", total(index, lambda k: shares[k]) <= 0)
    some = exists(index, lambda k: shares[k] > 0)
    return p.obtain("k", p.have("some share is positive", some, by=[otherwise, by]))


@lemma(given=[position_equilibrium, ranked_qualities, useful_lower, smaller, nonzero])
def higher_bid_holds_useful_slot() -> Term:
    return bind("exists", slot, holds.formula & useful.formula)


@higher_bid_holds_useful_slot.proof
def _(p: Proof) -> None:
    def rule(formula: Term, *indices: Term) -> Theorem:
        return part_of(p, position_equilibrium, formula).at(*indices)

    cleared = (rule(fully_allocated(x, prices), auction, lower_slot), nonzero)
    h, has_lower = _positive_share(
        p, Buyer, lam(Buyer, lambda i: x[i][auction][lower_slot]), cleared
    )
    k, has_own = _positive_share(p, Slot, x[buyer][auction], rule(one_slot_each(x), buyer, auction))
    ranks = [
        rule(allocated_by_rank(alpha, x), *held)
        for held in ((h, auction, lower_slot), (buyer, auction, k))
    ]
    other_bid = bid(alpha, h, auction)
    priced = rule(priced_by_rank(alpha, prices), h, auction, lower_slot)
    outbid = p.have(
        "whoever has the cheap slot bids less",
        other_bid < own_bid,
        by=[priced, ranks, has_lower, smaller, useful_lower],
    )
    counted = p.by_summing(
        "so all who reach her bid are above his",
        total(Buyer, lambda i: when(bid(alpha, i, auction) >= own_bid, 1, 0))
        <= total(Buyer, lambda i: when(bid(alpha, i, auction) > other_bid, 1, 0)),
        by=outbid,
    )
    ordered = split(p.hypothesis(ranked_qualities))[1].at(auction, k, lower_slot)
    p.have(
        "and her own slot is an earlier one",
        p.goal,
        by=[counted, ranks, has_lower, has_own, ordered, useful_lower],
    )


@stronger(
    "thm:no-me-1/whenever", given=[position_equilibrium, ranked_qualities, useful_lower, smaller]
)
def cheap_slot_leaves_her_discontent() -> Term:
    """If any slot of positive quality costs less per click than a buyer's paced bid, that buyer
    does not demand what she got. The slot may be free, and nothing need be assumed of what she
    holds."""
    return ~is_content


@cheap_slot_leaves_her_discontent.proof
def _(p: Proof) -> None:
    with p.given(nonzero.formula) as priced:
        k, held = p.obtain("k", p.use(higher_bid_holds_useful_slot))
        p.use(holder_is_discontent, {slot: k}, by=held)
    with p.given(lower_price == 0) as free:
        p.use(free_slot_tempts)
    signs = part_of(p, position_equilibrium, expand(is_outcome(x, prices)).args[1])
    p.have("no price is negative", p.goal, by=[priced, free, signs.at(auction, lower_slot)])
