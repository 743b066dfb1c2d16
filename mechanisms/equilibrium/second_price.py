"""Pacing equilibria of second-price auctions, as Conitzer, Kroer, Sodomka and Stier-Moses define
them: tied top bidders may split a good in any proportion.

Fix who is paced, and for each good who bids highest and who sets the price. The conditions are
then linear in the multipliers and the money spent, so the equilibria are a union of polytopes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, product
from typing import Any, NamedTuple

from flint import fmpq

from pacecheck.mechanisms.equilibrium import definition
from pacecheck.mechanisms.equilibrium.definition import Equilibrium, equilibrium_at
from pacecheck.mechanisms.equilibrium.second_price_pieces import Piece, Standing, comparisons
from pacecheck.mechanisms.linear import to_fmpq
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import Table
from pacecheck.mechanisms.registry import CONDITIONS

DEFAULT_EFFORT = 100_000

Ratios = list[list[Any]]
"""Entry [a][b] bounds multiplier a over multiplier b from above. The last index stands for 1."""


class Equilibria(NamedTuple):
    """Exactly checked equilibria, by falling revenue.

    If `complete`, every equilibrium's multipliers and payments are a convex combination of some
    of these, so anything linear in them takes its extremes here. If `isolated` too, there is no
    continuum, and these are all the equilibria.
    """

    found: tuple[Equilibrium, ...]
    complete: bool
    isolated: bool


def is_equilibrium(market: Market, multipliers: Sequence[Any], allocation: Table) -> bool:
    return violation(market, multipliers, allocation) is None


def violation(market: Market, multipliers: Sequence[Any], allocation: Table) -> str | None:
    """Under second price, whatever mechanism the market names."""
    return definition.violation(replace(market, mechanism="second-price"), multipliers, allocation)


def checked(market: Market, piece: Piece, point: Sequence[Fraction]) -> Equilibrium:
    """The equilibrium at a point of a piece, held against the definition."""
    multipliers = tuple(point[: market.n])
    conditions, bids = CONDITIONS["second-price"], market.bids(multipliers)
    allocation = piece.allocation(point, conditions.prices(bids))
    if fault := violation(market, multipliers, allocation):
        raise ArithmeticError(f"the second-price solver went wrong: {fault}")
    return equilibrium_at(market, multipliers, allocation, conditions.payments(bids, allocation))


def equilibria(market: Market, *, effort: int = DEFAULT_EFFORT) -> Equilibria:
    """The vertices of the set of equilibria. `effort` bounds the number of cases tried."""
    search = _Search(
        [list(map(to_fmpq, row)) for row in market.values],
        list(map(to_fmpq, market.budgets)),
        effort,
    )
    found: dict[object, Equilibrium] = {}
    complete = isolated = True
    for piece in search.pieces():
        points, all_of_them = piece.vertices(search.spend)
        complete &= all_of_them
        isolated &= all_of_them and len(points) <= 1
        for point in points:
            if (key := piece.identity(point)) not in found:
                found[key] = checked(market, piece, point)
                search.spend(market.n * market.m)
    complete &= search.effort >= 0
    ranked = sorted(found.values(), key=lambda e: (e.revenue, e.multipliers), reverse=True)
    return Equilibria(tuple(ranked), complete, complete and isolated)


@dataclass
class _Search:
    """Goes through the goods depth first, and drops rankings that no multipliers can produce."""

    values: list[list[Any]]
    budgets: list[Any]
    effort: int

    def spend(self, amount: int) -> bool:
        self.effort -= amount
        return self.effort >= 0

    def pieces(self) -> Iterator[Piece]:
        n, m = len(self.values), len(self.values[0])
        # A paced buyer spends her budget, and pays no more than she bids.
        reach = [
            max(fmpq(1), sum(row) / b) for row, b in zip(self.values, self.budgets, strict=True)
        ]
        reach.append(fmpq(1))
        ratios = [[fmpq(1) if a == b else reach[b] for b in range(n + 1)] for a in range(n + 1)]
        stack: list[Iterator[tuple[tuple[Standing, ...], Ratios]]] = [iter([((), ratios)])]
        while stack and self.effort >= 0:
            if (node := next(stack[-1], None)) is None:
                stack.pop()
            elif len(node[0]) < m:
                stack.append(self._extended(*node))
            else:
                for paced in product(*self._statuses(*node)):
                    if not self.spend(4):
                        return
                    yield Piece(self.values, self.budgets, node[0], paced)

    def _extended(
        self, standings: tuple[Standing, ...], ratios: Ratios
    ) -> Iterator[tuple[tuple[Standing, ...], Ratios]]:
        column = [row[len(standings)] for row in self.values]
        for standing in _standings(column):
            if not self.spend(1):
                return
            tighter: Ratios | None = ratios
            for low, high in comparisons(column, standing):
                tighter = tighter and _tightened(tighter, low, high, column[high] / column[low])
            if tighter and self._affordable((*standings, standing), tighter):
                yield (*standings, standing), tighter

    def _affordable(self, standings: tuple[Standing, ...], ratios: Ratios) -> bool:
        left = list(self.budgets)
        for j, (winners, setter) in enumerate(standings):
            if len(winners) == 1 and setter is not None:
                left[winners[0]] -= self.values[setter][j] / ratios[-1][setter]
        return all(money >= 0 for money in left)

    def _statuses(self, standings: tuple[Standing, ...], ratios: Ratios) -> list[list[bool]]:
        """For each buyer, False if she can be unpaced, and True if she can spend her budget."""
        left = list(self.budgets)
        for j, (winners, setter) in enumerate(standings):
            if setter is not None:
                for i in winners:
                    left[i] -= self.values[setter][j] * ratios[setter][-1]
        return [
            [False] * (ratios[i][-1] >= 1) + [True] * (unspent <= 0)
            for i, unspent in enumerate(left)
        ]


def _standings(column: Sequence[Any]) -> Iterator[Standing]:
    bidders = [i for i, value in enumerate(column) if value > 0]
    if len(bidders) < 2:
        yield Standing(tuple(bidders), None)
        return
    for winner in bidders:
        yield from (Standing((winner,), setter) for setter in bidders if setter != winner)
    for size in range(2, len(bidders) + 1):
        yield from (Standing(tied, tied[0]) for tied in combinations(bidders, size))


def _tightened(ratios: Ratios, low: int, high: int, bound: Any) -> Ratios | None:
    """The bounds once multiplier `low` is at most `bound` times `high`; None if it cannot be."""
    if ratios[low][high] <= bound:
        return ratios
    if ratios[high][low] * bound < 1:
        return None
    onward = [bound * ratio for ratio in ratios[high]]
    return [
        [min(old, row[low] * step) for old, step in zip(row, onward, strict=True)] for row in ratios
    ]
