"""Rules with no scarcity: every positive bid that reaches the rule's threshold gets one unit."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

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


def served(bids: Vector) -> list[Fraction]:
    return [ONE if bid > 0 else ZERO for bid in bids]
