"""Rules that serve bidders from the highest bid down."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.rules.base import PerGoodRule, Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import (
    ONE,
    ZERO,
    Cast,
    Number,
    fast_field,
    raised,
    unchanged,
)
from pacecheck.mechanisms.rules.queues import (
    Load,
    Rival,
    Share,
    expected_share,
    moment,
    share_pieces,
)


@dataclass(frozen=True, kw_only=True)
class Queue(PerGoodRule):
    """Bids that meet the reserve queue up, and each pays bid ** power for every unit won."""

    reserves: tuple[Fraction, ...] | None = None
    power: Fraction = ONE

    @abstractmethod
    def share(self, buyer: int, good: int, load: Load) -> Fraction:
        """What she gets when those ahead of her ask for `load` in all. It never rises."""

    def size(self, buyer: int, good: int) -> Load:
        return 1

    def reserve(self, good: int) -> Fraction:
        return ZERO if self.reserves is None else self.reserves[good]

    @property
    def meets(self) -> frozenset[str]:
        # A2 and A3: when a group raises its bids, the k-th unit that it asks for has a higher
        # bid and no more outsiders ahead. An even split is an average of fixed orders.
        if self.power == 1:
            return all_but("continuous")
        return all_but("continuous", "IR", "bounded")

    @property
    def elasticity(self) -> Fraction:
        return self.power

    def largest_share(self, buyer: int, good: int) -> Fraction:
        return self.share(buyer, good, 0)

    def sell(self, good: int, bids: Vector) -> Sale:
        shares, payments = [ZERO] * len(bids), [ZERO] * len(bids)
        load: Load = 0
        for group in tied_groups(bids, self.reserve(good)):
            before_group = load
            for i in group:
                if self.ties == "even" and len(group) > 1:
                    shares[i] = self._share_in_tie(i, good, before_group, group)
                else:
                    shares[i] = self.share(i, good, load)
                if shares[i]:
                    payments[i] = raised(bids[i], self.power) * shares[i]
                load += self.size(i, good)
        return shares, payments

    def _share_in_tie(self, buyer: int, good: int, load: Load, group: list[int]) -> Fraction:
        """Her mean share over all orders of the group: each draws a uniform lot."""
        others = [Rival(self.size(k, good), 0, 1, 1, 1) for k in group if k != buyer]
        polynomial = expected_share(self._share_of(buyer, good, unchanged), load, others)
        return sum((c / (degree + 1) for degree, c in enumerate(polynomial)), ZERO)

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        whole = self.power.denominator == 1
        lift, lower = fast_field([delta, *bids]) if whole else (unchanged, unchanged)
        power = self.power.numerator if whole else self.power
        bidders = self._bidders(good, bids, delta, lift)
        reserve = self.reserve(good)
        shares, payments = [ZERO] * len(bids), [ZERO] * len(bids)
        for i, own in bidders.items():
            if reserve and own.high <= lift(reserve):
                continue
            start = max(own.low, lift(reserve)) if reserve else own.low
            rivals = [rival for k, rival in bidders.items() if k != i]
            pieces = list(share_pieces(self._share_of(i, good, lift), rivals, start, own.high))
            shares[i] = lower(moment(pieces, 0) * own.slope)
            payments[i] = lower(moment(pieces, power) * own.slope)
        return shares, payments

    def _bidders(self, good: int, bids: Vector, delta: Number, lift: Cast) -> dict[int, Rival]:
        delta = lift(delta)
        level, least = 1 / delta, 1 - delta
        return {
            i: Rival(self.size(i, good), least * bid, bid, level, level / bid)
            for i, bid in enumerate(map(lift, bids))
            if bid > 0
        }

    def _share_of(self, buyer: int, good: int, lift: Cast) -> Share:
        return lambda load: lift(self.share(buyer, good, load))


def tied_groups(bids: Vector, reserve: Fraction = ZERO) -> Iterator[list[int]]:
    """The positive bidders who meet the reserve, from the highest bid down, equal bids together."""
    eligible = [i for i, bid in enumerate(bids) if (bid >= reserve if reserve else bid > 0)]
    group: list[int] = []
    for i in sorted(eligible, key=bids.__getitem__, reverse=True):
        if group and bids[i] < bids[group[0]]:
            yield group
            group = []
        group.append(i)
    if group:
        yield group


@dataclass(frozen=True, kw_only=True)
class Position(Queue):
    """The k-th highest bid takes the k-th slot. One slot of quality 1 is a single-item auction."""

    qualities: tuple[Any, ...] = (ONE,)
    """One list of slots for all goods, or a list for each."""

    def slots(self, good: int) -> tuple[Fraction, ...]:
        return self.qualities[good] if isinstance(self.qualities[0], tuple) else self.qualities

    def share(self, buyer: int, good: int, load: Load) -> Fraction:
        slots = self.slots(good)
        return slots[int(load)] if load < len(slots) else ZERO


def weighted(bids: Vector, weights: tuple[Fraction, ...] | None) -> Vector:
    if weights is None:
        return bids
    return tuple(bid * weight for bid, weight in zip(bids, weights, strict=True))
