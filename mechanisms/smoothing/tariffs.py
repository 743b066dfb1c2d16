"""The greatest affordable multiplier under a tariff, which opponents do not affect.

Between breakpoints, the multiplier times the payment is a quadratic in the multiplier, smoothed
or not. So the answer is exact, even where the payment falls as the bid rises.
"""

from fractions import Fraction
from itertools import pairwise
from operator import add
from typing import Any, NamedTuple

from flint import fmpq

from pacecheck.logic.evaluation.numbers import sqrt
from pacecheck.mechanisms.linear import to_fmpq, to_fraction
from pacecheck.mechanisms.markets.market import Vector
from pacecheck.mechanisms.rules.exact_numbers import ZERO, Number
from pacecheck.mechanisms.rules.served import Segment, Tariff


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
    changes = _changes(tariff, values, delta)
    # The coefficients of α · (payment − budget), at first with every segment that α = 1 reaches.
    a, b, c = (sum(column, fmpq(0)) for column in zip(*changes.values(), strict=True))
    b -= to_fmpq(budget)
    for high, low in pairwise(sorted(changes, reverse=True)):
        if (a * high + b) * high + c <= 0:
            return Pacing(to_fraction(high))
        a, b, c = (x - change for x, change in zip((a, b, c), changes[high], strict=True))
        if (a * high + b) * high + c <= 0:
            return Pacing(to_fraction(high), below=to_fraction((low + high) / 2))
        dips = a > 0 and low < -b / (2 * a) < high
        if dips or (a * low + b) * low + c <= 0:
            for root in _roots(*map(to_fraction, (a, b, c))):
                if to_fraction(low) < root < to_fraction(high):
                    return Pacing(root)
    raise ArithmeticError("small enough bids are always affordable under a tariff")


def _changes(tariff: Tariff, values: Vector, delta: Fraction | None) -> dict[Any, list[Any]]:
    """By how much the coefficients of α · payment change at each breakpoint from 0 to 1.

    Smoothed, α · payment is the tariff's integral from (1 − δ)αv to αv, over δv.
    """
    changes = {fmpq(0): [0, 0, 0], fmpq(1): [0, 0, 0]}
    width, before = to_fmpq(delta or ZERO), Segment(ZERO, ZERO, ZERO)
    for segment in tariff.segments():
        start = to_fmpq(segment.start)
        level, slope = to_fmpq(segment.level - before.level), to_fmpq(segment.slope - before.slope)
        before, area = segment, start * (level + slope * start / 2)
        for value in map(to_fmpq, filter(None, values)):
            ends = ((value, 1), (value * (1 - width), -1)) if delta else ((value, 0),)
            for end, sign in ends:
                if start <= end:
                    if delta:
                        weight = sign / (value * width)
                        change = (
                            weight * slope * end * end / 2,
                            weight * level * end,
                            -weight * area,
                        )
                    else:
                        change = (slope * value, level, 0)
                    so_far = changes.get(cut := start / end, (0, 0, 0))
                    changes[cut] = list(map(add, so_far, change))
    return changes


def _roots(a: Fraction, b: Fraction, c: Fraction) -> list[Number]:
    """The real roots, the greater first."""
    if a == 0:
        return [-c / b] if b else []
    middle = -b / (2 * a)
    if (square := middle**2 - c / a) < 0:
        return []
    return [sqrt(square) + middle, middle - sqrt(square)]
