"""Priority allocation of requests that are served whole or not at all."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, pairwise, permutations, product
from math import factorial, prod

from pacecheck.mechanisms.rules.base import PerGoodRule, Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import ZERO, NoExactForm, Number, fast_field
from pacecheck.mechanisms.rules.ranked import tied_groups

MOST_SMOOTHED_BIDDERS = 6


@dataclass(frozen=True, kw_only=True)
class IndivisiblePriority(PerGoodRule):
    """From the highest bid down, a request is served if it still fits, at its bid per unit."""

    capacities: tuple[Fraction, ...]
    sizes: tuple[Fraction, ...]

    per_buyer = ("sizes",)

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A1", "A2", "A3", "continuous")

    def largest_share(self, buyer: int, good: int) -> Fraction:
        return self.sizes[buyer] if self.sizes[buyer] <= self.capacities[good] else ZERO

    def sell(self, good: int, bids: Vector) -> Sale:
        shares = [ZERO] * len(bids)
        room = {self.capacities[good]: Fraction(1)}
        for group in tied_groups(bids):
            # The chance of each state: who of the group still waits, and how much room is left.
            states = {(tuple(group), left): chance for left, chance in room.items()}
            for _ in group:
                states = self._serve_next(states, shares)
            room = {left: chance for (_, left), chance in states.items()}
        return shares, [bid * share for bid, share in zip(bids, shares, strict=True)]

    def _serve_next(
        self, states: dict[tuple[tuple[int, ...], Fraction], Fraction], shares: list[Fraction]
    ) -> dict[tuple[tuple[int, ...], Fraction], Fraction]:
        after: dict[tuple[tuple[int, ...], Fraction], Fraction] = {}
        for (waiting, left), chance in states.items():
            called = waiting if self.ties == "even" else waiting[:1]
            for i in called:
                taken = self.sizes[i] if self.sizes[i] <= left else ZERO
                shares[i] += taken * chance / len(called)
                state = (tuple(k for k in waiting if k != i), left - taken)
                after[state] = after.get(state, ZERO) + chance / len(called)
        return after

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        lift, lower = fast_field([delta, *bids])
        highs = {i: lift(bid) for i, bid in enumerate(bids) if bid > 0}
        if len(highs) > MOST_SMOOTHED_BIDDERS:
            raise NoExactForm(f"exact smoothing takes {MOST_SMOOTHED_BIDDERS} bidders at most")
        sizes = [lift(size) for size in self.sizes]
        served, paid = [lift(ZERO)] * len(bids), [lift(ZERO)] * len(bids)
        for chance, order in _orders(highs, lift(delta)):
            left = lift(self.capacities[good])
            for i, mean_bid in order:
                if sizes[i] <= left:
                    left -= sizes[i]
                    served[i] += chance
                    paid[i] += chance * mean_bid
        return (
            [lower(chance * size) for chance, size in zip(served, sizes, strict=True)],
            [lower(price * size) for price, size in zip(paid, sizes, strict=True)],
        )


def _orders(
    highs: dict[int, Number], delta: Number
) -> Iterator[tuple[Number, Sequence[tuple[int, Number]]]]:
    """Events that fix the order of the bids: the chance, and the bidders with their mean bids.

    The ends of the bids' ranges cut the line into cells. Bids in one cell are equally likely to
    come in any order, and their means are evenly spaced.
    """
    if not highs:
        return
    ends = [(end, i) for i, high in highs.items() for end in (high, high * (1 - delta))]
    ends.sort(key=lambda end: end[0], reverse=True)
    cells: list[tuple[Number, Number]] = []
    cells_of: dict[int, list[int]] = {i: [] for i in highs}
    inside: set[int] = set()
    for (top, i), (bottom, _) in pairwise(ends):
        inside ^= {i}
        if inside and top > bottom:
            for k in inside:
                cells_of[k].append(len(cells))
            cells.append((top, top - bottom))
    density = 1 / prod((high * delta for high in highs.values()), start=1)
    for choice in product(*cells_of.values()):
        chance = prod((cells[cell][1] for cell in choice), start=density)
        groups, means = [], []
        for cell in sorted(set(choice)):
            group = [i for i, chosen in zip(highs, choice, strict=True) if chosen == cell]
            top, width = cells[cell]
            groups.append(group)
            means += [top - width * (k + 1) / (len(group) + 1) for k in range(len(group))]
            chance = chance / factorial(len(group))
        for order in product(*map(permutations, groups)):
            yield chance, list(zip(chain(*order), means, strict=True))
