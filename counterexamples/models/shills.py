"""Markets in which some of the buyers are fake, with their equilibria with and without them."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from pacecheck.claims.model.shills import can_break_ties, fake
from pacecheck.claims.model.symbols import Vector, alpha_star, delta
from pacecheck.counterexamples.models.abstract import (
    EXACTLY_SMOOTHED,
    SMOOTHED,
    rule,
    suitable_market,
)
from pacecheck.counterexamples.models.equilibria import now_and_then_any, planted, planted_market
from pacecheck.counterexamples.models.limits import LIMITS, some_lottery
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.mechanisms.equilibrium.any_rule import solve_rule
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.market import Vector as Numbers
from pacecheck.mechanisms.rules import NoExactForm, rule_of
from pacecheck.mechanisms.smoothing.equilibrium import NotFound, smooth_equilibrium
from pacecheck.support.errors import BadInput

# Shills matter most where buyers compete, so auctions come up more often.
SHILL_RULES = (
    "first-price", "position", "damped", *(name for name in EXACTLY_SMOOTHED if name != "headcount")
)  # fmt: skip


def ignores_zero_bids(market: Market) -> bool:
    return "zero-bids" in rule_of(market).meets


def draw_fake(case: Case) -> tuple[bool, ...]:
    """The last buyers, and never the first."""
    n = case.market.n
    real = case.choose(range(max(n - 1, 1), 0, -1))
    return tuple(i >= real for i in range(n))


def _zero_for_fakes(case: Case, entries: Sequence[Fraction]) -> Numbers:
    return tuple(Fraction(0) if f else a for f, a in zip(case[fake], entries, strict=True))


def _base_market(case: Case) -> Market:
    columns = (_zero_for_fakes(case, column) for column in zip(*case.market.values, strict=True))
    return replace(case.market, values=tuple(zip(*columns, strict=True)))


def _smooth_base_equilibria(case: Case) -> list[Numbers]:
    base = _base_market(case)
    try:
        found = smooth_equilibrium(rule(case), base.values, base.budgets, case[delta])
    except (NotFound, NoExactForm, BadInput):
        return []
    return [_zero_for_fakes(case, found.multipliers)]


def solved(case: Case, *, shills: bool) -> tuple[Numbers, Numbers]:
    """Multipliers and payments, with ties split as the budgets need. A claim must check them."""
    market = case.market if shills else _base_market(case)
    try:
        found = case.once(("solved", shills), lambda: solve_rule(market))
    except BadInput as error:
        raise NoCase(str(error)) from None
    multipliers = found.multipliers if shills else _zero_for_fakes(case, found.multipliers)
    return multipliers, found.payments


SMOOTHED_SHILLS = SMOOTHED.but(
    name="smoothed mechanisms with shills",
    markets=planted_market(SHILL_RULES, smooth=True, buyers=(2, 2, 3, 3)),
    admits=ignores_zero_bids,
    draws={fake: draw_fake, alpha_star: now_and_then_any(planted)},
    samples={Vector: _smooth_base_equilibria},
    binds=lambda case: min(case[alpha_star]) < 1,
)


def _can_break_ties(case: Case, a: Numbers, payments: Numbers) -> bool:
    first = case.market.n * case.market.m
    return some_lottery(case, a, [(first + i, "==", paid) for i, paid in enumerate(payments)])


TIED_SHILLS = LIMITS.but(
    name="abstract mechanisms with shills, and lotteries for ties",
    markets=suitable_market(buyers=(2, 2, 3), among=[n for n in SHILL_RULES if n != "damped"]),
    admits=ignores_zero_bids,
    draws={fake: draw_fake},
    samples={Vector: lambda case: [*solved(case, shills=True), *solved(case, shills=False)]},
    oracles={can_break_ties: _can_break_ties},
)
