"""Theorem 1 (thm:no-me-1). A pacing equilibrium of position auctions need not be a market
equilibrium, for quasilinear buyers.
"""

from pacecheck.claims.model.definitions import in_unit_box
from pacecheck.claims.model.position import (
    POSITION_MARKET,
    Bundle,
    Slot,
    affordable,
    allocated_by_rank,
    auction,
    bid,
    is_demanded,
    is_market_equilibrium,
    lower_slot,
    place,
    position_equilibrium,
    priced_by_rank,
    prices,
    q,
    slot,
    spending,
    utility,
    values,
    x,
)
from pacecheck.claims.model.symbols import Buyer, Good, alpha, buyer
from pacecheck.claims.paper.position.position_aware import THREE_SLOTS
from pacecheck.counterexamples.models.position import POSITION
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import exists, lam, total, when
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import FALSE, Term, expand, variable
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof, Reason

own_bid = bid(alpha, buyer, auction)
lower_price, lower_quality = prices[auction][lower_slot], q[auction][lower_slot]
gain = lam((Good, Slot), lambda j, k: values[buyer][j] * q[j][k] - prices[j][k])
is_content = is_demanded(buyer, x[buyer], prices)
WHENEVER = (
    Condition("holds a slot", x[buyer][auction][slot] > 0, "Buyer $i$ gets some of slot $k$."),
    Condition("useful slot", q[auction][slot] > 0, "That slot has a positive quality."),
    Condition("lower slot", place[lower_slot] > place[slot], "Slot $k'$ comes after it."),
    Condition("useful lower slot", lower_quality > 0, "Its quality is positive too."),
    Condition(
        "priced at a bid",
        exists(Buyer, lambda h: lower_price == lower_quality * bid(alpha, h, auction)),
        "It is priced at some buyer's paced bid.",
    ),
    Condition("smaller bid", lower_price < lower_quality * own_bid, "That bid is below her own."),
    Condition("non-zero bid", lower_price > 0, "And it is not zero."),
)


@claim(
    "thm:no-me-1/instance",
    given=[POSITION_MARKET, position_equilibrium],
    setting=POSITION,
    instance=THREE_SLOTS,
)
def some_equilibrium_fails() -> Term:
    """There is a pacing equilibrium of position auctions that is no market equilibrium."""
    return ~is_market_equilibrium(x, prices)


weights, bundle = variable("c", Bundle), variable("z", Bundle)
amount = variable("d", REAL)


def added(z: Term, k: Term, more: Term) -> Term:
    """The bundle, with so much more of one slot of the auction."""
    return lam((Good, Slot), lambda j, r: z[j][r] + when((j == auction) & (r == k), more, 0))


@lemma()
def adding_to_one_slot() -> Term:
    more = weights[auction][slot] * amount
    return spending(added(bundle, slot, amount), weights) == spending(bundle, weights) + more


@adding_to_one_slot.proof
def _(p: Proof) -> None:
    (j,), more = p.fix("j", Good), weights[auction][slot] * amount

    def within(z: Term) -> Term:
        return total(Slot, lambda k: weights[j][k] * z[j][k])

    with p.given(j) as each_auction:
        here = when(j == auction, more, 0)
        p.by_summing(
            "one term of one auction changes",
            within(added(bundle, slot, amount)) == within(bundle) + here,
            weighted=[(p.fact(sums.sum_single, Slot).at(slot, here), 1)],
        )
    single = p.fact(sums.sum_single, Good).at(auction, more)
    p.by_summing("add up the auctions", p.goal, by=each_auction, over=Good, weighted=[(single, 1)])


def part_of(p: Proof, hypothesis: Condition, formula: Term) -> Theorem:
    """One conjunct of a hypothesis."""
    parts = kernel.split(p.hypothesis(hypothesis))
    return next(part for part in parts if part.formula is expand(formula))


_value, _quality, _own, _other = (variable(name, REAL) for name in ("v", "q", "a", "b"))


@claim(
    "thm:no-me-1/whenever",
    given=[POSITION_MARKET, position_equilibrium, WHENEVER],
    setting=POSITION,
    algebra={
        "value for money of her own slot": _value * _quality / (_quality * _own * _value)
        == 1 / _own,
        "value for money of the lower slot": _value * _quality / (_quality * _other)
        == _value / _other,
    },
)
def cheaper_slot_tempts() -> Term:
    """It is none whenever a buyer holds some of a slot of positive quality, and a lower slot of
    positive quality is priced at a paced bid that is positive but below her own."""
    return ~is_market_equilibrium(x, prices)


@cheaper_slot_tempts.proof
def _(p: Proof) -> None:
    p.have("so this is no market equilibrium", p.goal, by=move_her_money(p))


def move_her_money(p: Proof) -> Theorem:
    """The steps which show that she does not demand what she got."""
    own, share = x[buyer], x[buyer][auction][slot]
    high, low = prices[auction][slot], prices[auction][lower_slot]
    holds, useful, _, useful_lower, _, smaller, nonzero = WHENEVER
    rules = [
        part_of(p, position_equilibrium, rule).at(buyer, auction, slot)
        for rule in (allocated_by_rank(alpha, x), priced_by_rank(alpha, prices))
    ]
    own_price = p.have(
        "her slot is priced at her own bid", high == q[auction][slot] * own_bid, by=[rules, holds]
    )
    multiplier = part_of(p, position_equilibrium, in_unit_box(alpha)).at(buyer)
    positive = p.have(
        "both prices are positive, and so is her value",
        (low > 0) & (high > 0) & (values[buyer][auction] > 0),
        by=[own_price, useful, useful_lower, smaller, nonzero, multiplier],
    )
    bought, definition = p.let("d", share * high / low)
    swap = p.have(
        "what she spends on it buys some of the lower slot",
        (bought * low == share * high) & (bought > 0),
        by=[definition, positive, holds],
    )
    clicks = p.have(
        "which brings more clicks",
        bought * lower_quality > share * q[auction][slot],
        by=[swap, own_price, holds, useful, useful_lower, smaller, nonzero],
    )
    without = added(own, slot, -share)
    moved = added(without, lower_slot, bought)

    def changes(table: Term) -> list[Theorem]:
        steps = ((own, slot, -share), (without, lower_slot, bought))
        return [
            p.use(adding_to_one_slot, {weights: table, bundle: z, slot: k, amount: d})
            for z, k, d in steps
        ]

    same_cost = p.have(
        "moving her money there costs the same",
        spending(moved, prices) == spending(own, prices),
        by=[changes(prices), swap],
    )
    better = p.have(
        "and is worth more to her",
        utility(buyer, moved, prices) > utility(buyer, own, prices),
        by=[changes(gain), swap, clicks, positive],
    )
    return prefers(p, moved, by=[same_cost, swap, better])


def prefers(p: Proof, other: Term, by: Reason) -> Theorem:
    """She is not content, where `by` shows that the other bundle is better and no dearer."""
    with p.given(is_content) as otherwise:
        *within, best = kernel.split(p.hypothesis(is_content))
        can = p.have("she can afford it", affordable(buyer, other, prices), by=[within, by])
        p.have("which cannot be", FALSE, by=[best.at(other), can, by])
    return p.have("so she does not demand what she got", ~is_content, by=otherwise)


RESULT = Result(
    "thm:no-me-1",
    "theorem",
    "A pacing equilibrium of position auctions need not be a market equilibrium",
    [some_equilibrium_fails, cheaper_slot_tempts],
    words="For quasilinear buyers, a pacing equilibrium of position auctions can fail to be a "
    "market equilibrium. It does fail if someone holds part of a useful slot while a lower useful "
    "slot is priced at a smaller, positive bid.",
)
