"""Samplers that both dynamics share: markets, initial multipliers, payments and rounds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, isfinite
from typing import Any

from pacecheck.claims.model.symbols import B, V_bar, alpha0, t
from pacecheck.counterexamples.models.abstract import (
    EXACTLY_SMOOTHED,
    SMOOTHED,
    largest_value,
    smoothed_payments,
    suitable_market,
)
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import Case, Draw, NoCase
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.products.curves import Curve
from pacecheck.mechanisms.products.shapes import curve

MOST_ROUNDS = 60


def one_of(text: str) -> Draw:
    options = fractions(text)
    return lambda case: case.choose(options)


def each_of(text: str) -> Draw:
    options = fractions(text)
    return lambda case: tuple(case.choose(options) for _ in range(case.market.n))


def rounded(value: Any, *, up: bool) -> Fraction:
    """A short rational on one side of a positive number, which a witness can store."""
    if isinstance(value, Fraction):
        return value
    middle = float(numbers.enclose(value).mid())
    if not isfinite(2 * middle):
        raise Undecided("a number is too large to store")
    return Fraction(f"{middle * (1.01 if up else 0.99):.2e}")


def priced_below_zero(case: Case, own: Curve) -> Curve:
    """No hypothesis says what a negative bid pays: here a fee, or a rate on its size."""
    price = case.choose((4, -1, 10, -1, 100))
    below_zero = curve(case.choose(((-1, price, price), (-1, price, 0, -price))))
    return Curve(below_zero.pieces + own.pieces)


def scaled_market(
    shares: str, buyers: Sequence[int] = (1, 2, 2, 3), among: Sequence[str] = EXACTLY_SMOOTHED
) -> Callable[[Case], Market]:
    """Budgets are shares of the largest value, since that ratio sets the horizons."""

    def draw(case: Case) -> Market:
        case.stored_market = suitable_market(buyers, (1, 1, 1, 2), among)(case)
        scale = largest_value(case) or Fraction(1)
        return replace(case.market, budgets=tuple(scale * s for s in each_of(shares)(case)))

    return draw


def first_round_from(case: Case, horizon: Term, *, within: int = MOST_ROUNDS) -> int:
    upper = float(numbers.enclose(case.world.value(horizon)).upper())
    if upper > within:
        raise NoCase("the horizon is too far off to run to")
    return max(0, ceil(upper))


def round_near(horizon: Term) -> Draw:
    """Mostly the first round from the horizon on, or one just after; now and then an early one."""

    def draw(case: Case) -> int:
        first = first_round_from(case, horizon)
        return case.choose((first, first, first + 1, first, first + 2, first // 2, 0))

    return draw


def _smoothed_budget_binds(case: Case) -> bool:
    try:
        payments = smoothed_payments(case, (Fraction(1),) * case.market.n)
        return any(p > budget for p, budget in zip(payments, case[B], strict=True))
    except Undecided:
        return False


RUN = SMOOTHED.but(
    markets=scaled_market("1/2 1/4 1/3 1/10 3/4 1 2"),
    draws={
        V_bar: lambda case: (largest_value(case) or Fraction(1)) * one_of("1 1 1 1 2")(case),
        alpha0: each_of("1 1/2 1 9/10 3/4 1/4 1/3 1/10"),
        t: lambda case: case.choose((1, 2, 1, 3, 4, 6, 0)),
    },
    binds=_smoothed_budget_binds,
)
