"""Markets in which some of the buyers are fake, with their equilibria with and without them."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from claims.model.shills import can_break_ties, fake
from claims.model.symbols import Vector, alpha_star, delta
from claims.settings.abstract import EXACTLY_SMOOTHED, SMOOTHED, rule, suitable_market
from claims.settings.equilibria import now_and_then_any, planted, planted_market
from claims.settings.limits import LIMITS, some_lottery
from counterexamples.setting import NoCase, Scene
from logic.errors import BadInput
from mechanisms.market import Market
from mechanisms.market import Vector as Numbers
from mechanisms.rule_equilibrium import solve_rule
from mechanisms.rules import NoExactForm, rule_of
from mechanisms.smooth_equilibrium import NotFound, smooth_equilibrium

# Shills matter most where buyers compete, so auctions come up more often.
SHILL_RULES = (
    "first-price", "position", "damped", *(name for name in EXACTLY_SMOOTHED if name != "headcount")
)  # fmt: skip


def ignores_zero_bids(market: Market) -> bool:
    return "zero-bids" in rule_of(market).meets


def draw_fake(scene: Scene) -> tuple[bool, ...]:
    """The last buyers, and never the first."""
    n = scene.market.n
    real = scene.choose(range(max(n - 1, 1), 0, -1))
    return tuple(i >= real for i in range(n))


def _zero_for_fakes(scene: Scene, entries: Sequence[Fraction]) -> Numbers:
    return tuple(Fraction(0) if f else a for f, a in zip(scene[fake], entries, strict=True))


def _base_market(scene: Scene) -> Market:
    columns = (_zero_for_fakes(scene, column) for column in zip(*scene.market.values, strict=True))
    return replace(scene.market, values=tuple(zip(*columns, strict=True)))


def _smooth_base_equilibria(scene: Scene) -> list[Numbers]:
    base = _base_market(scene)
    try:
        found = smooth_equilibrium(rule(scene), base.values, base.budgets, scene[delta])
    except (NotFound, NoExactForm, BadInput):
        return []
    return [_zero_for_fakes(scene, found.multipliers)]


def solved(scene: Scene, *, shills: bool) -> tuple[Numbers, Numbers]:
    """Multipliers and payments, with ties split as the budgets need. A claim must check them."""
    market = scene.market if shills else _base_market(scene)
    try:
        found = scene.once(("solved", shills), lambda: solve_rule(market))
    except BadInput as error:
        raise NoCase(str(error)) from None
    multipliers = found.multipliers if shills else _zero_for_fakes(scene, found.multipliers)
    return multipliers, found.payments


SMOOTHED_SHILLS = SMOOTHED.but(
    name="smoothed mechanisms with shills",
    markets=planted_market(SHILL_RULES, smooth=True, buyers=(2, 2, 3, 3)),
    admits=ignores_zero_bids,
    draws={fake: draw_fake, alpha_star: now_and_then_any(planted)},
    samples={Vector: _smooth_base_equilibria},
    binds=lambda scene: min(scene[alpha_star]) < 1,
)


def _can_break_ties(scene: Scene, a: Numbers, payments: Numbers) -> bool:
    first = scene.market.n * scene.market.m
    return some_lottery(scene, a, [(first + i, "==", paid) for i, paid in enumerate(payments)])


TIED_SHILLS = LIMITS.but(
    name="abstract mechanisms with shills, and lotteries for ties",
    markets=suitable_market(buyers=(2, 2, 3), among=[n for n in SHILL_RULES if n != "damped"]),
    admits=ignores_zero_bids,
    draws={fake: draw_fake},
    samples={Vector: lambda scene: [*solved(scene, shills=True), *solved(scene, shills=False)]},
    oracles={can_break_ties: _can_break_ties},
)
