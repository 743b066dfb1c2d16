"""Multiplicative weights on product-form payments, which often reach a fixed point or a cycle.

Where a statement lacks a hypothesis of Theorem 6, the samples may violate it.
"""

from fractions import Fraction
from functools import reduce
from typing import Any

from pacecheck.claims.model import assumptions, dynamics
from pacecheck.claims.model.dynamics import G, T, alpha_bar, excess, needless_rounds, weights, zeta
from pacecheck.claims.model.symbols import B, Buyer, V_bar, alpha0, buyer, delta, eta, gamma, t
from pacecheck.counterexamples.models.dynamics import (
    first_round_from,
    one_of,
    priced_below_zero,
    rounded,
)
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.models.product_draws import has
from pacecheck.counterexamples.models.product_rules import PAYMENTS
from pacecheck.counterexamples.models.products import PRODUCTS
from pacecheck.counterexamples.models.weights_long_run import with_fates
from pacecheck.counterexamples.setting import Case, NoCase, Setting
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.kernel.language import definition_of, definitions_in
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition, Statement
from pacecheck.mechanisms.products import shapes
from pacecheck.mechanisms.products.curves import IDENTITY, Curve
from pacecheck.mechanisms.products.terms import Product, Products

_WATCHED_ROUNDS = range(6)


def _either(case: Case, hypothesis: Condition, within: str, beyond: str) -> Fraction:
    return case.choose(fractions(within if has(case, hypothesis) else beyond))


def _own_curve(case: Case) -> Curve:
    is_rational = has(case, assumptions.individually_rational)
    if not is_rational and case.choose((False, False, True)):
        return IDENTITY.times(Fraction(-1))
    shape = shapes.WITHIN_THE_BID[case.choose(("linear", "nothing", "reserve", "square"))]
    is_bounded = is_rational and has(case, assumptions.bounded_values)
    own = shape(Fraction(1, 2)).times(case[V_bar] * (1 if is_bounded else case.choose((20, 40))))
    return priced_below_zero(case, own) if case[delta] > 1 else own


def _budget(case: Case) -> tuple[Fraction]:
    """A share of what she pays when she bids her value."""
    (top,) = PAYMENTS.of(case).mean((Fraction(1),), case[delta])
    share = _either(case, assumptions.positive_budgets, "1 3/4 1/2 1/4 2", "0 -1 0 -1/4")
    return (share * (abs(top) or 1),)


def _step(case: Case) -> Any:
    """The longest that the theorem allows, a longer one, or one that doubles an idle bid."""
    longest = abs(case[delta] or 1) / (case[V_bar] or 1)
    if has(case, dynamics.own_step_bound):
        return longest
    doubling = numbers.log(2) / (abs(case[B][0]) or 1)
    direction = _either(case, dynamics.positive_step, "1", "-1 0 -1")
    return direction * case.choose((longest, doubling, doubling, 20 * longest))


def _lowest_bid(case: Case) -> Fraction:
    bids = (case.world.value(weights(now)[buyer]) for now in _WATCHED_ROUNDS)
    return rounded(reduce(numbers.smaller, bids), up=False)


def _widest_excess(case: Case) -> Fraction:
    gaps = (case.world.value(abs(excess(now, buyer))) for now in _WATCHED_ROUNDS)
    return rounded(reduce(numbers.larger, gaps), up=True) * case.choose((1, 4))


def _length(case: Case) -> int:
    hypotheses = set(case.statement.hypotheses)
    if (T >= 1) not in hypotheses:
        return 0
    if (dynamics.averaging_horizon <= T) not in hypotheses:
        return case.choose((1, 2, 5))
    try:
        return max(1, first_round_from(case, dynamics.averaging_horizon))
    except numbers.Undefined:  # so is the statement, at any length
        return 1


LONE_BUYER = with_fates(PRODUCTS).but(
    name="multiplicative weights for a lone buyer",
    sizes={Buyer: lambda case: 1},
    draws={
        **PAYMENTS.drawn_by(lambda case: Products(1, (Product(0, _own_curve(case)),))),
        V_bar: lambda case: _either(case, assumptions.positive_bound, "1", "0"),
        delta: lambda case: _either(case, assumptions.smoothing_width, "1/2 1/10", "2 3 2 0 1"),
        B: _budget,
        alpha0: lambda case: (_either(case, dynamics.positive_start, "1 1/4", "0 2 4"),),
        eta: _step,
        gamma: one_of("1/2 1/10 1/100"),
        zeta: lambda case: case[gamma] * _either(case, dynamics.slack, "1/1000", "1 2 0"),
        alpha_bar: _lowest_bid,
        G: _widest_excess,
        T: _length,
        t: lambda case: case.choose((1, 2)),
    },
)


def _two_camps(case: Case) -> int:
    """The more rivals must all stay low, the more sharply a smoothed payment answers to them."""
    if Buyer not in case.stored_sizes:
        if has(case, dynamics.rival_step_bound):
            raise NoCase("a step that short for so many rivals misses the interval")
        case.stored_sizes[Buyer] = 2 * case.choose((2, 4, 5, 5))
    return case.stored_sizes[Buyer]


def _outbidding(case: Case) -> Fraction:
    """A level that smoothing takes a bid of 1 under, on most draws."""
    width = min(abs(Fraction(case[delta])), Fraction(1))
    return 1 - width * Fraction(case.once("share of the width", lambda: one_of("1/5 1/6")(case)))


def _camp_payments(case: Case) -> Products:
    """Even and odd buyers pay their bids, unless someone of the other camp reaches the level."""
    n, own = case.size(Buyer), IDENTITY.times(case[V_bar])
    outbid = shapes.FALLING["outbid"](_outbidding(case))
    rivals = [tuple((j, outbid) for j in range(first, n, 2)) for first in (1, 0)]
    return Products(n, tuple(Product(i, own, rivals[i % 2]) for i in range(n)))


def _camp_budgets(case: Case) -> tuple[Fraction, ...]:
    top = case[V_bar] * (1 - case[delta] / 2)
    return (top * one_of("3/4 4/5 1/2")(case),) * case.size(Buyer)


def _camp_starts(case: Case) -> tuple[Fraction, ...]:
    behind = case.choose((_outbidding(case), _outbidding(case), Fraction(1, 2)))
    return (Fraction(1), behind) * (case.size(Buyer) // 2)


TWO_CAMPS = LONE_BUYER.but(
    name="multiplicative weights for two camps of buyers",
    sizes={Buyer: _two_camps},
    draws={
        **PAYMENTS.drawn_by(_camp_payments),
        delta: one_of("1/10 1/20"),
        gamma: lambda case: case[delta] / 10,
        B: _camp_budgets,
        alpha0: _camp_starts,
    },
)


def _mentions(claim: Statement, defined: Term) -> bool:
    return definition_of(defined) in definitions_in(claim.formula)


def with_a_lone_buyer(claim: Statement, setting: Setting) -> Setting | None:
    return LONE_BUYER if _mentions(claim, weights) else None


def with_two_camps(claim: Statement, setting: Setting) -> Setting | None:
    """The camps can take turns at bidding low for ever, which matters to needless rounds."""
    return TWO_CAMPS if _mentions(claim, needless_rounds) else None
