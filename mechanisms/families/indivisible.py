"""Priority allocation of requests that are served whole or not at all."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, pairwise, permutations, product
from math import factorial, prod
from operator import mul
from typing import Any

from pacecheck.mechanisms.families.capacities import REQUESTS
from pacecheck.mechanisms.linear import Infeasible, Row, maximize
from pacecheck.mechanisms.markets.market import Matrix
from pacecheck.mechanisms.polytopes.shapes import Constraints, Polytope, Table
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules.base import PerGoodRule, Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import ZERO, NoExactForm, Number, fast_field
from pacecheck.mechanisms.rules.ranked import tied_groups
from pacecheck.support.errors import BadInput

MOST_SMOOTHED_BIDDERS = 6
MOST_PACKED_BUYERS = 12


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


@dataclass(frozen=True)
class Knapsacks(Polytope):
    """Each good goes by lot to a set of requests that fit. `packings[j]` lists their shares."""

    packings: Sequence[Sequence[Vector]]

    def best_outcome(self, bids: Table) -> Matrix:
        def best(column: Vector, packings: Sequence[Vector]) -> Vector:
            # The fewest winners come first, so a zero bid wins nothing.
            return max(packings, key=lambda shares: sum(map(mul, column, shares)))

        return tuple(zip(*map(best, zip(*bids, strict=True), self.packings), strict=True))

    def constraints(self) -> Constraints:
        """The further variables are the chances of the packings."""
        size, rows = self.n * self.m, []
        for j, packings in enumerate(self.packings):
            chances = dict(enumerate(packings, size))
            size += len(packings)
            rows.append(Row(dict.fromkeys(chances, 1), "<=", 1))
            for i in range(self.n):
                received = {k: -shares[i] for k, shares in chances.items() if shares[i]}
                rows.append(Row({i * self.m + j: 1, **received}, "==", 0))
        return Constraints(size, tuple(rows))

    def _admits(self, allocation: Table) -> bool:
        size, rows = self.constraints()
        given = [Row({k: 1}, "==", x) for k, x in enumerate(chain(*allocation))]
        try:
            maximize(size, [*rows, *given], {})
        except Infeasible:
            return False
        return True


def _knapsacks(n: int, m: int, options: Mapping[str, Any]) -> Knapsacks:
    if n > MOST_PACKED_BUYERS:
        raise BadInput(f"indivisible outcomes are listed for {MOST_PACKED_BUYERS} buyers at most")
    sets = sorted(product(*((ZERO, size) for size in options["sizes"])), key=sum)
    return Knapsacks(n, m, [[s for s in sets if sum(s) <= room] for room in options["capacities"]])


register(Mechanism("indivisible-priority", IndivisiblePriority, _knapsacks, REQUESTS, place=10))
