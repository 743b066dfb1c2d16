"""The greatest affordable multiplier under a tariff, which opponents do not affect.

Between breakpoints, the multiplier times the payment is a quadratic in the multiplier, smoothed
or not. So the answer is exact, even where the payment falls as the bid rises.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from pacecheck.logic.evaluation.numbers import sqrt
from pacecheck.mechanisms.markets.market import Vector
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO, Number
from pacecheck.mechanisms.rules.served import Tariff


class Pacing(NamedTuple):
    """`multiplier` is a fraction, or a ball if it is irrational.

    If the payment jumps over the budget there, `below` is a multiplier that wins what the bids
    just short of the jump win.
    """

    multiplier: Number
    below: Fraction | None = None


def greatest_affordable(
    tariff: Tariff, values: Vector, budget: Fraction, delta: Fraction | None
) -> Pacing:
    """With no `delta`, of the tariff itself."""

    def excess(alpha: Fraction) -> Number:
        bids = [[alpha * value for value in values]]
        _, (paid,) = tariff.smoothed(bids, delta) if delta else tariff.run(bids)
        return alpha * (paid - budget)

    starts = [segment.start for segment in tariff.segments()]
    scales = [value * scale for value in values if value for scale in (1, 1 - (delta or 0))]
    cuts = {start / scale for start in starts for scale in scales if start < scale}
    for high, low in pairwise(sorted({ZERO, ONE, *cuts}, reverse=True)):
        if excess(high) <= 0:
            return Pacing(high)
        a, b, c = _quadratic(excess, low, high)
        if (a * high + b) * high + c <= 0:
            return Pacing(high, below=(low + high) / 2)
        for root in _roots(a, b, c):
            if low < root < high:
                return Pacing(root)
    raise ArithmeticError("small enough bids are always affordable under a tariff")


def _quadratic(
    function: Callable[[Fraction], Fraction], low: Fraction, high: Fraction
) -> tuple[Fraction, Fraction, Fraction]:
    """Its coefficients, from three points strictly inside."""
    middle, step = (low + high) / 2, (high - low) / 4
    left, centre, right = (function(middle + k * step) for k in (-1, 0, 1))
    a = (left - 2 * centre + right) / (2 * step**2)
    b = (right - left) / (2 * step) - 2 * a * middle
    return a, b, centre - (a * middle + b) * middle


def _roots(a: Fraction, b: Fraction, c: Fraction) -> list[Number]:
    """The real roots, the greater first."""
    if a == 0:
        return [-c / b] if b else []
    middle = -b / (2 * a)
    if (square := middle**2 - c / a) < 0:
        return []
    return [sqrt(square) + middle, middle - sqrt(square)]
