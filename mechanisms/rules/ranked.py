"""Rules that serve bidders from the highest bid down: auctions and divisible priority."""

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


@dataclass(frozen=True, kw_only=True)
class MultiUnit(Queue):
    """Each of the `units` highest bids takes one unit."""

    units: tuple[Fraction, ...]

    def share(self, buyer: int, good: int, load: Load) -> Fraction:
        return ONE if load < self.units[good] else ZERO


@dataclass(frozen=True, kw_only=True)
class SharedCapacity(Queue):
    """Each in turn takes her limit of a good, or what is left. This maximizes the total bid."""

    capacities: tuple[Fraction, ...] | None = None
    limits: tuple[tuple[Fraction, ...], ...] | None = None

    per_buyer = ("limits",)

    def capacity(self, good: int) -> Fraction:
        return ONE if self.capacities is None else self.capacities[good]

    def size(self, buyer: int, good: int) -> Fraction:
        return self.capacity(good) if self.limits is None else self.limits[buyer][good]

    def share(self, buyer: int, good: int, load: Load) -> Fraction:
        return max(ZERO, min(self.size(buyer, good), self.capacity(good) - load))


@dataclass(frozen=True, kw_only=True)
class Priority(Queue):
    """Each in turn takes the size that she asks for, or what is left."""

    capacities: tuple[Fraction, ...]
    sizes: tuple[Fraction, ...]

    per_buyer = ("sizes",)

    def size(self, buyer: int, good: int) -> Fraction:
        return self.sizes[buyer]

    def share(self, buyer: int, good: int, load: Load) -> Fraction:
        return max(ZERO, min(self.sizes[buyer], self.capacities[good] - load))


@dataclass(frozen=True, kw_only=True)
class SecondPrice(Position):
    """The highest bid wins, and pays the highest of the other bids."""

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A1", "A2", "A5", "continuous")

    def sell(self, good: int, bids: Vector) -> Sale:
        shares, _ = super().sell(good, bids)
        price = sorted(bids)[-2] if len(bids) > 1 else ZERO
        return shares, [price * share if share else ZERO for share in shares]

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        # A bid t that wins with chance x(t) pays t x(t) less the integral of x up to t.
        lift, lower = fast_field([delta, *bids])
        bidders = self._bidders(good, bids, delta, lift)
        shares, payments = [ZERO] * len(bids), [ZERO] * len(bids)
        for i, own in bidders.items():
            rivals = [rival for k, rival in bidders.items() if k != i]
            share = self._share_of(i, good, lift)
            within = list(share_pieces(share, rivals, own.low, own.high))
            below = moment(list(share_pieces(share, rivals, lift(ZERO), own.low)), 0)
            mass = moment(within, 0)
            shares[i] = lower(mass * own.slope)
            payments[i] = lower((2 * moment(within, 1) - own.high * mass) * own.slope - below)
        return shares, payments


@dataclass(frozen=True, kw_only=True)
class EntryFee(Position):
    """Everyone pays the part `fee` of her bid to enter, and the winner pays the rest of hers."""

    fee: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return all_but("IR") if self.fee == 1 else all_but("IR", "continuous")

    def sell(self, good: int, bids: Vector) -> Sale:
        return self._with_fees(super().sell(good, bids), bids, self.fee)

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        sale = super().sell_smoothed(good, bids, delta)
        return self._with_fees(sale, bids, (1 - delta / 2) * self.fee)

    def _with_fees(self, sale: Sale, bids: Vector, rate: Number) -> Sale:
        shares, prices = sale
        return shares, [b * rate + p * (1 - self.fee) for b, p in zip(bids, prices, strict=True)]


@dataclass(frozen=True, kw_only=True)
class AllPay(Position):
    """Everyone pays her bid. The highest bid times its weight wins, if that meets the reserve."""

    weights: tuple[Fraction, ...] | None = None

    per_buyer = ("weights",)

    @property
    def meets(self) -> frozenset[str]:
        return all_but("IR")

    def sell(self, good: int, bids: Vector) -> Sale:
        return super().sell(good, weighted(bids, self.weights))[0], bids

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        shares, _ = super().sell_smoothed(good, weighted(bids, self.weights), delta)
        return shares, [bid * (1 - delta / 2) for bid in bids]


def weighted(bids: Vector, weights: tuple[Fraction, ...] | None) -> Vector:
    if weights is None:
        return bids
    return tuple(bid * weight for bid, weight in zip(bids, weights, strict=True))
