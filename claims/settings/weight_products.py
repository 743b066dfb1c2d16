"""Runs of multiplicative weights on products of curves, which often come to rest or to a cycle.

Where a statement lacks one of the theorem's hypotheses, the draws go beyond it.
"""

from fractions import Fraction
from functools import reduce
from typing import Any

from claims.model import assumptions, dynamics
from claims.model.dynamics import G, T, alpha_bar, excess, needless_rounds, weights, zeta
from claims.model.symbols import B, Buyer, V_bar, alpha0, buyer, delta, eta, gamma, t
from claims.settings.dynamics import first_round_from, one_of, priced_below_zero, rounded
from claims.settings.markets import fractions
from claims.settings.product_draws import has
from claims.settings.product_rules import PAYMENTS
from claims.settings.products import PRODUCTS
from claims.settings.weight_fates import with_fates
from counterexamples.setting import NoCase, Scene, Setting
from logic import numbers
from logic.language import definition_of, definitions_in
from logic.statement import Condition, Statement
from logic.terms import Term
from mechanisms.products import shapes
from mechanisms.products.curves import IDENTITY, Curve
from mechanisms.products.terms import Product, Products

_WATCHED_ROUNDS = range(6)


def _either(scene: Scene, hypothesis: Condition, within: str, beyond: str) -> Fraction:
    return scene.choose(fractions(within if has(scene, hypothesis) else beyond))


def _own_curve(scene: Scene) -> Curve:
    is_rational = has(scene, assumptions.individually_rational)
    if not is_rational and scene.choose((False, False, True)):
        return IDENTITY.times(Fraction(-1))
    shape = shapes.WITHIN_THE_BID[scene.choose(("linear", "nothing", "reserve", "square"))]
    is_bounded = is_rational and has(scene, assumptions.bounded_values)
    own = shape(Fraction(1, 2)).times(scene[V_bar] * (1 if is_bounded else scene.choose((20, 40))))
    return priced_below_zero(scene, own) if scene[delta] > 1 else own


def _budget(scene: Scene) -> tuple[Fraction]:
    """A share of what she pays when she bids her value."""
    (top,) = PAYMENTS.of(scene).mean((Fraction(1),), scene[delta])
    share = _either(scene, assumptions.positive_budgets, "1 3/4 1/2 1/4 2", "0 -1 0 -1/4")
    return (share * (abs(top) or 1),)


def _step(scene: Scene) -> Any:
    """The longest that the theorem allows, a longer one, or one that doubles an idle bid."""
    longest = abs(scene[delta] or 1) / (scene[V_bar] or 1)
    if has(scene, dynamics.own_step_bound):
        return longest
    doubling = numbers.log(2) / (abs(scene[B][0]) or 1)
    direction = _either(scene, dynamics.positive_step, "1", "-1 0 -1")
    return direction * scene.choose((longest, doubling, doubling, 20 * longest))


def _lowest_bid(scene: Scene) -> Fraction:
    bids = (scene.world.value(weights(now)[buyer]) for now in _WATCHED_ROUNDS)
    return rounded(reduce(numbers.smaller, bids), up=False)


def _widest_excess(scene: Scene) -> Fraction:
    gaps = (scene.world.value(abs(excess(now, buyer))) for now in _WATCHED_ROUNDS)
    return rounded(reduce(numbers.larger, gaps), up=True) * scene.choose((1, 4))


def _length(scene: Scene) -> int:
    hypotheses = set(scene.statement.hypotheses)
    if (T >= 1) not in hypotheses:
        return 0
    if (dynamics.averaging_horizon <= T) not in hypotheses:
        return scene.choose((1, 2, 5))
    try:
        return max(1, first_round_from(scene, dynamics.averaging_horizon))
    except numbers.Undefined:  # so is the statement, at any length
        return 1


LONE_BUYER = with_fates(PRODUCTS).but(
    name="multiplicative weights for a lone buyer",
    sizes={Buyer: lambda scene: 1},
    draws={
        **PAYMENTS.drawn_by(lambda scene: Products(1, (Product(0, _own_curve(scene)),))),
        V_bar: lambda scene: _either(scene, assumptions.positive_bound, "1", "0"),
        delta: lambda scene: _either(scene, assumptions.smoothing_width, "1/2 1/10", "2 3 2 0 1"),
        B: _budget,
        alpha0: lambda scene: (_either(scene, dynamics.positive_start, "1 1/4", "0 2 4"),),
        eta: _step,
        gamma: one_of("1/2 1/10 1/100"),
        zeta: lambda scene: scene[gamma] * _either(scene, dynamics.slack, "1/1000", "1 2 0"),
        alpha_bar: _lowest_bid,
        G: _widest_excess,
        T: _length,
        t: lambda scene: scene.choose((1, 2)),
    },
)


def _two_camps(scene: Scene) -> int:
    """The more rivals must all stay low, the more sharply a smoothed payment answers to them."""
    if Buyer not in scene.stored_sizes:
        if has(scene, dynamics.rival_step_bound):
            raise NoCase("a step that short for so many rivals misses the interval")
        scene.stored_sizes[Buyer] = 2 * scene.choose((2, 4, 5, 5))
    return scene.stored_sizes[Buyer]


def _outbidding(scene: Scene) -> Fraction:
    """A level that smoothing takes a bid of 1 under, on most draws."""
    width = min(abs(Fraction(scene[delta])), Fraction(1))
    return 1 - width * Fraction(scene.once("share of the width", lambda: one_of("1/5 1/6")(scene)))


def _camp_payments(scene: Scene) -> Products:
    """Even and odd buyers pay their bids, unless someone of the other camp reaches the level."""
    n, own = scene.size(Buyer), IDENTITY.times(scene[V_bar])
    outbid = shapes.FALLING["outbid"](_outbidding(scene))
    rivals = [tuple((j, outbid) for j in range(first, n, 2)) for first in (1, 0)]
    return Products(n, tuple(Product(i, own, rivals[i % 2]) for i in range(n)))


def _camp_budgets(scene: Scene) -> tuple[Fraction, ...]:
    top = scene[V_bar] * (1 - scene[delta] / 2)
    return (top * one_of("3/4 4/5 1/2")(scene),) * scene.size(Buyer)


def _camp_starts(scene: Scene) -> tuple[Fraction, ...]:
    behind = scene.choose((_outbidding(scene), _outbidding(scene), Fraction(1, 2)))
    return (Fraction(1), behind) * (scene.size(Buyer) // 2)


TWO_CAMPS = LONE_BUYER.but(
    name="multiplicative weights for two camps of buyers",
    sizes={Buyer: _two_camps},
    draws={
        **PAYMENTS.drawn_by(_camp_payments),
        delta: one_of("1/10 1/20"),
        gamma: lambda scene: scene[delta] / 10,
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
