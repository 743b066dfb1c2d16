"""Unnumbered (note:rank-based and others). Auctions, priority and proportional sharing, as examples
of the assumptions.

The claims are about the symbolic forms of `mechanisms.symbolic`, for any number of buyers and lots.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from pacecheck.claims.mechanism_proofs import sums_and_powers
from pacecheck.claims.mechanism_proofs.lots import (
    allocates,
    beats_own_outcomes,
    charges,
    factor,
    group,
    lot,
)
from pacecheck.claims.mechanism_proofs.properties import CASES, at_case
from pacecheck.claims.mechanism_proofs.queues import in_front
from pacecheck.claims.mechanism_proofs.settings import among, encoded
from pacecheck.claims.mechanism_proofs.sums_and_powers import termwise
from pacecheck.claims.mechanism_proofs.theorems import theorem
from pacecheck.claims.model.bid_maximizing import pay_your_bid
from pacecheck.claims.model.definitions import nonnegative, scaled
from pacecheck.claims.model.symbols import Buyer, alpha, beta, buyer, pay
from pacecheck.counterexamples.models.markets import draw_market, draw_multipliers, fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.language import all_of, forall
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof, Reason
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.forms import PROPORTIONAL, QUEUE, Form, Lot, bids_for, queued

_AT = {
    "A1": (alpha, beta, buyer),
    "A2": (group, alpha, beta),
    "A3": (alpha, beta),
    "pay-your-bid": (alpha, buyer),
    "bid-maximizing": (alpha, beta),
}
FIRST_PRICE_QUEUE = (forms.nonnegative_values, QUEUE.ranges, forms.linear, charges(QUEUE.charge))
AUCTIONS = encoded("first-price", "multi-unit", "position")
_ALL_THREE = all_of(CASES["A1"], CASES["A2"], CASES["A3"])


def _by_theorems(form: Form, *names: str) -> Callable[[Proof], object]:
    def script(p: Proof) -> None:
        p.have("at these bids", p.goal, by=[p.use(theorem(form, n)).at(*_AT[n]) for n in names])

    return script


@claim("note:rank-based", given=FIRST_PRICE_QUEUE, setting=AUCTIONS, cases=20)
def rank_based() -> Term:
    """Single-item, multi-unit and position auctions at first price meet A1, A2 and A3, with
    reserves too. Each is a set of lots that are served from the highest bid down, and ties may
    follow any fixed lottery over orders of the buyers."""
    return _ALL_THREE


rank_based.proof(_by_theorems(QUEUE, "A1", "A2", "A3"))
RANK_BASED = Result(
    "note:rank-based", "note", "Rank-based first-price auctions meet A1 to A3", [rank_based]
)


def _contested_capacity(case: Case) -> Market:
    """One large request between two small ones is what can be skipped."""
    name = case.choose(("indivisible-priority", "indivisible-priority", "priority"))
    values = tuple((Fraction(case.choose((top, top + 1))),) for top in (4, 3, 1))
    sizes = (Fraction(1), case.choose(fractions("2 3/2 1")), Fraction(1))
    return Market(name, values, (Fraction(1),) * 3, {"capacities": (Fraction(2),), "sizes": sizes})


def _first_lowers(case: Case) -> tuple[Fraction, ...]:
    return (case[alpha][0] * case.choose(fractions("1/2 1/4 3/4")), *case[alpha][1:])


ANY_PRIORITY = among("priority", "indivisible-priority").but(
    markets=_contested_capacity,
    draws={
        alpha: lambda case: tuple(case.choose(fractions("1 1 9/10")) for _ in range(3)),
        beta: _first_lowers,
        buyer: lambda case: case.choose((2, 1, 0)),
    },
)


@claim("note:indivisible-requests/A1", setting=ANY_PRIORITY, expect="refuted")
def priority_meets_A1() -> Term:
    """Serving requests for a shared capacity by bid, at first price, meets A1, even if a request
    that does not fit is skipped."""
    return CASES["A1"]


@claim("note:indivisible-requests/A3", setting=ANY_PRIORITY, expect="refuted")
def priority_meets_A3() -> Term:
    """Serving requests by bid, and skipping those that do not fit, meets A3."""
    return CASES["A3"]


@claim(
    "note:indivisible-requests/repair",
    given=FIRST_PRICE_QUEUE,
    setting=encoded("priority", "shared-capacity"),
    cases=25,
)
def divisible_priority() -> Term:
    """If each buyer in turn takes her request or what is left of the capacity, A1, A2 and A3 hold,
    whatever the sizes of the requests."""
    return _ALL_THREE


divisible_priority.proof(_by_theorems(QUEUE, "A1", "A2", "A3"))
PRIORITY = Result(
    "note:indivisible-requests",
    "caveat",
    "Priority mechanisms meet A1 and A3 with indivisible requests too",
    [priority_meets_A1, priority_meets_A3],
    words="Priority under a shared capacity meets A1 and A3, even with indivisible requests.",
    about="note:rank-based",
    repair=Result(
        "note:indivisible-requests/repair",
        "note",
        "Priority mechanisms with divisible requests meet A1 to A3",
        [divisible_priority],
    ),
    erratum=Erratum(
        severity="wording",
        place="the paragraph of examples in the section on abstract mechanisms",
        summary="Priority allocation breaks A1 and A3 if a request is served whole or not at all. "
        "With capacity 2, sizes $(1, 2, 1)$ and unit bids $(4, 3, 1)$, the third pays 1. When "
        "the first lowers her bid to 2, the third pays nothing, and revenue rises from 5 to 6. The "
        "paper's own example of shared capacity is divisible, and there the claim is true.",
    ),
)


@claim(
    "note:proportional-sharing",
    given=[forms.nonnegative_values, PROPORTIONAL.ranges, charges(PROPORTIONAL.charge)],
    setting=encoded("proportional"),
    cases=30,
)
def proportional_sharing() -> Term:
    """Sharing each good in proportion to the weighted bids meets A1."""
    return CASES["A1"]


proportional_sharing.proof(_by_theorems(PROPORTIONAL, "A1"))
PROPORTIONAL_SHARING = Result(
    "note:proportional-sharing",
    "note",
    "Weighted proportional sharing meets A1",
    [proportional_sharing],
    caveats=["It breaks A2 and A3, which the paper does not claim of it."],
)


def _without_reserves(case: Case) -> Market:
    market = draw_market(case, ("first-price", "multi-unit", "position"), (2, 1, 3), (1, 2))
    return replace(market, options={k: x for k, x in market.options.items() if k != "reserves"})


@claim(
    "note:auctions-maximize-bids",
    given=[FIRST_PRICE_QUEUE, allocates(QUEUE.share), forms.no_reserves],
    setting=AUCTIONS.but(markets=_without_reserves, draws={beta: draw_multipliers}),
    cases=25,
)
def auctions_maximize_bids() -> Term:
    """Without reserves, single-item and position auctions at first price are bid-maximizing and
    pay-your-bid: no ranking of the buyers has a higher total bid than the ranking by bid."""
    return at_case(pay_your_bid, alpha, buyer) & at_case(beats_own_outcomes, alpha, beta)


auctions_maximize_bids.proof(_by_theorems(QUEUE, "pay-your-bid", "bid-maximizing"))
MAXIMIZING = Result(
    "note:auctions-maximize-bids",
    "note",
    "First-price auctions are bid-maximizing pay-your-bid mechanisms",
    [auctions_maximize_bids],
    reading="narrower",
    reading_note="The outcome is compared with those that the auction picks at other multipliers, "
    "and not with every feasible one.",
)


@claim(
    "note:first-price-scales",
    given=[FIRST_PRICE_QUEUE, forms.no_reserves, nonnegative(alpha), factor > 0],
    setting=AUCTIONS.but(markets=_without_reserves),
    cases=25,
)
def first_price_scales() -> Term:
    r"""Without reserves, first-price payments are homogeneous of degree 1. So they meet A4 with
    equality, for $\kappa_i = 1$."""
    return pay(scaled(factor, alpha))[buyer] == factor * pay(alpha)[buyer]


@first_price_scales.proof
def _(p: Proof) -> None:
    ranges, more = [nonnegative(alpha), factor > 0], scaled(factor, alpha)
    low, high = p.fix("b c", forms.Bids)
    in_step = forall(Buyer, lambda k: high[k] == factor * low[k])
    with p.given(lot, low, high, low[buyer] >= 0, in_step) as one_lot:
        loads = termwise(
            p,
            "the order is the same",
            "equal",
            Buyer,
            in_front(low, buyer),
            in_front(high, buyer),
            factor > 0,
        )
        same = p.have(
            "so is her share",
            queued(lot, high, buyer) == queued(lot, low, buyer),
            by=[loads, factor > 0, forms.no_reserves],
        )
        rates = [sums_and_powers.laws_at(p, bids[buyer]) for bids in (low, high)]
        p.have(
            "and her bid is scaled",
            QUEUE.charge(lot, high, buyer) == factor * QUEUE.charge(lot, low, buyer),
            by=[same, rates, forms.linear, factor > 0],
        )
    with p.given(lot) as each:
        case = one_lot.at(lot, bids_for(lot, alpha), bids_for(lot, more))
        p.apply("on any lot", case, by=[ranges, forms.nonnegative_values])
    before, after = (lambda j, a=a: QUEUE.charge(j, bids_for(j, a), buyer) for a in (alpha, more))
    known: list[Reason] = [
        termwise(p, "at least", "multiple", Lot, before, after, each, (factor, 1)),
        termwise(p, "at most", "multiple", Lot, after, before, each, (1, factor)),
        [
            p.apply("lots add up", p.hypothesis(charges(QUEUE.charge)).at(a, buyer), by=ranges)
            for a in (alpha, more)
        ],
    ]
    p.have("combine", p.goal, by=known)


SCALING = Result(
    "note:first-price-scales",
    "note",
    "First-price payments meet A4 with equality",
    [first_price_scales],
)
