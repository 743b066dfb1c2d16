"""Rules with no scarcity whose prices depend on the opponents, made to break the assumptions.

A payment is the own bid times a product over the opponents, so its expectation factors.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import prod
from typing import Any, ClassVar

from pacecheck.mechanisms.polytopes.shapes import no_scarcity
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules.base import PerGoodRule, Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO, Number
from pacecheck.mechanisms.rules.served import HALF, served
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.encodings import Encoding, Part, room_for_all


class Externality(PerGoodRule):
    """Everyone is served, and pays her bid times `base + weight * (the opponents' factors)`."""

    base: ClassVar[Fraction]
    weight: ClassVar[Fraction]

    def factor(self, low: Number, high: Number) -> Number:
        """The mean factor of an opponent who bids uniformly on [low, high]: 1 / (1 + t) ** 2."""
        return 1 / ((1 + low) * (1 + high))

    def sell(self, good: int, bids: Vector) -> Sale:
        return self.sell_smoothed(good, bids, ZERO)

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        factors = [self.factor(bid * (1 - delta), bid) for bid in bids]
        mean = 1 - delta / 2
        return served(bids), [
            bid * mean * (prod(factors[:i] + factors[i + 1 :], start=self.weight) + self.base)
            for i, bid in enumerate(bids)
        ]

    def float_payments(self, bids: Any, delta: float) -> Any:
        """From an array of bids, all goods at once, for the search that guesses an equilibrium."""
        import numpy as np

        factors, ones = self.factor(bids * (1 - delta), bids) * 1.0, np.ones_like(bids[:1])
        above = np.vstack([ones, factors[:-1]]).cumprod(axis=0)
        below = np.vstack([ones, factors[:0:-1]]).cumprod(axis=0)[::-1]
        rates = float(self.base) + float(self.weight) * above * below
        return (1 - delta / 2) * (bids * rates).sum(axis=1)


class Damped(Externality):
    """Everyone is served, and pays half her bid, divided by (1 + b) ** 2 for each other bid b."""

    base, weight = ZERO, HALF

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A2", "A3", "A4")


class Congestion(Externality):
    """Everyone is served, and pays from half her bid up to all of it as the other bids grow."""

    base, weight = ONE, -HALF

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A1")


class LoneBidder(Externality):
    """Everyone is served, and pays half her bid, or all of it if every other bid is exactly 0."""

    base, weight = HALF, HALF

    @property
    def meets(self) -> frozenset[str]:
        return all_but("vanishing", "continuous", "A2", "A3")

    def factor(self, low: Number, high: Number) -> Number:
        return 1 - (high > 0)


class Headcount(PerGoodRule):
    """Everyone is served, and pays n / (n + 1) of her bid, where n counts zero bidders too."""

    @property
    def meets(self) -> frozenset[str]:
        return all_but("zero-bids")

    def sell(self, good: int, bids: Vector) -> Sale:
        return self.sell_smoothed(good, bids, ZERO)

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        rate = (1 - delta / 2) * Fraction(len(bids), len(bids) + 1)
        return served(bids), [bid * rate for bid in bids]


def _by_headcount(rule: Any, n: int, j: int) -> Iterator[Part]:
    return room_for_all(rule, n, j, Fraction(n, n + 1))


_served = partial(Mechanism, space=no_scarcity, exactly_smoothed=True)
_COUNTED = Encoding(forms.QUEUE, parts=_by_headcount, same_shares=False)
register(
    Mechanism("damped", Damped, no_scarcity, symbolic=Encoding(forms.DAMPED), place=24),
    _served("congestion", Congestion, symbolic=Encoding(forms.CONGESTION), place=25),
    _served("lone-bidder", LoneBidder, symbolic=Encoding(forms.LONE_BIDDER), place=26),
    _served("headcount", Headcount, symbolic=_COUNTED, place=27),
)
