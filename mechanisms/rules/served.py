"""Abstract rules with no scarcity, made to meet or break the assumptions one at a time.

Every positive bid that reaches the rule's threshold gets one unit. The payment is a function of
the own bid times a product over the opponents, so its expectation factors.
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import prod
from typing import ClassVar, NamedTuple

from pacecheck.mechanisms.rules.base import PROPERTIES, PerGoodRule, Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO, Number, raised, total

HALF = Fraction(1, 2)


def mean_power(bid: Number, delta: Number, power: Fraction) -> Number:
    """The mean of t ** power, for t uniform between (1 - delta) * bid and bid."""
    if power == 1:
        return bid * (1 - delta / 2)
    above = power + 1
    return (raised(bid, above) - raised(bid * (1 - delta), above)) / (bid * delta * above)


class Segment(NamedTuple):
    """From `start` up to the next segment, the bid t pays `level + slope * t`."""

    start: Fraction
    level: Fraction
    slope: Fraction


class Tariff(PerGoodRule):
    """The payment is piecewise linear in the own bid. Bids below the first segment lose."""

    @abstractmethod
    def segments(self) -> Sequence[Segment]: ...

    def sell(self, good: int, bids: Vector) -> Sale:
        shares, payments = [ZERO] * len(bids), [ZERO] * len(bids)
        segments = self.segments()
        for i, bid in enumerate(bids):
            for start, level, slope in reversed(segments):
                if bid >= start if start else bid > 0:
                    shares[i], payments[i] = ONE, bid * slope + level
                    break
        return shares, payments

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        shares, payments = [ZERO] * len(bids), [ZERO] * len(bids)
        segments = self.segments()
        for i, bid in enumerate(bids):
            reached = [segment for segment in segments if bid > segment.start]
            if not reached:
                continue
            low = bid * (1 - delta)
            while len(reached) > 1 and low >= reached[1].start:
                del reached[0]
            always = low >= reached[0].start
            cuts = [low if always else reached[0].start, *(s.start for s in reached[1:]), bid]
            areas = (
                (right - left) * ((left + right) * slope / 2 + level)
                for (left, right), (_, level, slope) in zip(pairwise(cuts), reached, strict=True)
            )
            shares[i] = ONE if always else (bid - cuts[0]) / (bid * delta)
            payments[i] = total(areas) / (bid * delta)
        return shares, payments


@dataclass(frozen=True, kw_only=True)
class ServedToAll(Tariff):
    """Everyone who bids at least `threshold` is served, and pays her bid."""

    threshold: Fraction = ZERO

    @property
    def meets(self) -> frozenset[str]:
        return all_but("continuous") if self.threshold else PROPERTIES

    def segments(self) -> Sequence[Segment]:
        return [Segment(self.threshold, ZERO, ONE)]


@dataclass(frozen=True, kw_only=True)
class ContestedThreshold(ServedToAll):
    """As pay-your-bid, but a bid of exactly `threshold` is served only if it beats all others."""

    @property
    def meets(self) -> frozenset[str]:
        # Where payments are continuous A2 implies A3, so only a jump can part them.
        return all_but("A3", "continuous")

    def sell(self, good: int, bids: Vector) -> Sale:
        if sum(bid >= self.threshold for bid in bids) > 1:
            bids = tuple(bid if bid > self.threshold else ZERO for bid in bids)
        return super().sell(good, bids)


@dataclass(frozen=True, kw_only=True)
class Capped(Tariff):
    """Everyone is served, and pays her bid or `cap`, whichever is less."""

    cap: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A2", "A4", "A5")

    def segments(self) -> Sequence[Segment]:
        return [Segment(ZERO, ZERO, ONE), Segment(self.cap, self.cap, ZERO)]


@dataclass(frozen=True, kw_only=True)
class PostedPrice(Tariff):
    """Everyone who bids at least `price` is served, and pays the price."""

    price: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A2", "A4", "A5", "continuous")

    def segments(self) -> Sequence[Segment]:
        return [Segment(self.price, self.price, ZERO)]


@dataclass(frozen=True, kw_only=True)
class VolumeDiscount(Tariff):
    """Everyone is served, and pays her bid, with half off the part above `threshold`."""

    threshold: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return PROPERTIES

    @property
    def elasticity(self) -> Fraction:
        return HALF  # Above the threshold it is bid / (bid + threshold).

    def segments(self) -> Sequence[Segment]:
        return [Segment(ZERO, ZERO, ONE), Segment(self.threshold, self.threshold / 2, HALF)]


@dataclass(frozen=True, kw_only=True)
class Rebate(Tariff):
    """The payment follows the bid up to `threshold`, falls to half of that, and rises again."""

    threshold: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A2", "A3", "A4", "A5")

    def segments(self) -> Sequence[Segment]:
        peak = self.threshold
        return [
            Segment(ZERO, ZERO, ONE),
            Segment(peak, 2 * peak, -ONE),
            Segment(3 * peak / 2, -peak, ONE),
        ]


@dataclass(frozen=True, kw_only=True)
class Power(PerGoodRule):
    """Everyone is served, and pays bid ** power."""

    power: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return PROPERTIES if self.power == 1 else all_but("IR", "bounded")

    @property
    def elasticity(self) -> Fraction:
        return self.power

    def sell(self, good: int, bids: Vector) -> Sale:
        return _served(bids), [raised(bid, self.power) if bid > 0 else ZERO for bid in bids]

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        return _served(bids), [mean_power(b, delta, self.power) if b > 0 else ZERO for b in bids]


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
        return _served(bids), [
            bid * mean * (prod(factors[:i] + factors[i + 1 :], start=self.weight) + self.base)
            for i, bid in enumerate(bids)
        ]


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
        return 0 if high > 0 else 1


class Headcount(PerGoodRule):
    """Everyone is served, and pays n / (n + 1) of her bid, where n counts zero bidders too."""

    @property
    def meets(self) -> frozenset[str]:
        return all_but("zero-bids")

    def sell(self, good: int, bids: Vector) -> Sale:
        return self.sell_smoothed(good, bids, ZERO)

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        rate = (1 - delta / 2) * Fraction(len(bids), len(bids) + 1)
        return _served(bids), [bid * rate for bid in bids]


def _served(bids: Vector) -> list[Fraction]:
    return [ONE if bid > 0 else ZERO for bid in bids]
