"""One polytope of second-price equilibria: those with given rankings and given paced buyers."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from operator import mul
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat

from pacecheck.mechanisms.linear import Infeasible, LinearProgram, Row, to_fraction
from pacecheck.mechanisms.markets.market import Matrix, Vector

MOST_VERTICES = 500

Form = dict[int, Any]
"""A linear form's coefficients by variable. The key -1 holds its constant."""


class Standing(NamedTuple):
    """The top bidders on a good, and the one whose bid is its price: one of them, if they tie."""

    winners: tuple[int, ...]
    setter: int | None


def comparisons(column: Sequence[Any], standing: Standing) -> Iterator[tuple[int, int]]:
    """The pairs of buyers (low, high) whose bids the standing puts in that order."""
    winners, setter = standing
    if setter is not None:
        yield from ((setter, i) for i in winners if i != setter)
        for i, value in enumerate(column):
            if value > 0 and i != setter and (len(winners) > 1 or i not in winners):
                yield i, setter


class Piece:
    """The variables are the multipliers, then what each tied winner spends on each good."""

    def __init__(
        self,
        values: Sequence[Sequence[Any]],
        budgets: Sequence[Any],
        standings: Sequence[Standing],
        paced: Sequence[bool],
    ) -> None:
        self._values, self._standings = values, standings
        self._size = len(values)
        self._spending: dict[tuple[int, int], int] = {}
        self._zero: list[Form] = []
        unspent: list[Form] = [{-1: budget} for budget in budgets]
        for j, (winners, setter) in enumerate(standings):
            if setter is None:
                continue
            price = values[setter][j]
            if len(winners) == 1:
                unspent[winners[0]][setter] = unspent[winners[0]].get(setter, 0) - price
                continue
            self._zero.append(unpaid := {setter: price})
            for i in winners:
                self._spending[i, j] = self._size
                unpaid[self._size] = unspent[i][self._size] = -1
                self._size += 1
            self._zero += [{i: values[i][j], setter: -price} for i in winners if i != setter]
        self._slack: list[Form] = []
        for i, money in enumerate(unspent):
            room = {-1: 1, i: -1}
            self._zero.append(money if paced[i] else room)
            self._slack.append(room if paced[i] else money)

    def _non_negative(self) -> Iterator[Form]:
        yield from self._slack
        yield from ({k: 1} for k in range(self._size))
        for j, standing in enumerate(self._standings):
            column = [row[j] for row in self._values]
            for low, high in comparisons(column, standing):
                yield {high: column[high], low: -column[low]}

    def identity(self, point: Vector) -> object:
        """Equal for the points of any two pieces just when they are the same equilibrium."""
        shares = []
        for j, (winners, _) in enumerate(self._standings):
            buying = [i for i in winners if len(winners) == 1 or point[self._spending[i, j]]]
            split = [point[self._spending[i, j]] for i in buying] if len(buying) > 1 else []
            shares.append((*buying, None, *split))
        return point[: len(self._values)], *shares

    def allocation(self, point: Sequence[Fraction], prices: Sequence[Fraction]) -> Matrix:
        shares = [[Fraction(0)] * len(prices) for _ in self._values]
        for j, (winners, _) in enumerate(self._standings):
            for i in winners:
                tied = len(winners) > 1
                shares[i][j] = point[self._spending[i, j]] / prices[j] if tied else Fraction(1)
        return tuple(map(tuple, shares))

    def vertices(self, spend: Callable[[int], bool]) -> tuple[list[Vector], bool]:
        """Some vertices, and whether they are all. `spend` says if there is time for so many."""
        span = _solutions(self._matrix(self._zero))
        if span is None:
            return [], True
        if span.ncols() == 1:
            point = span.entries()
            if any(sum(c * point[k] for k, c in form.items()) < 0 for form in self._non_negative()):
                return [], True
            return [tuple(map(to_fraction, point[:-1]))], True
        rays = _extreme_rays((self._matrix(list(self._non_negative())) * span).tolist(), spend)
        if rays is None:
            points = self.revenue_extremes()
            return points, not points
        corners = ((span * fmpq_mat(len(ray), 1, ray) / ray[-1]).entries() for ray in rays)
        return [tuple(map(to_fraction, corner[:-1])) for corner in corners], True

    def revenue_extremes(self) -> list[Vector]:
        """A vertex of the most revenue and one of the least, unless the piece is empty."""
        rows = [Row(_terms(form), "==", -to_fraction(form.get(-1, 0))) for form in self._zero]
        rows += [Row(_terms(f), ">=", -to_fraction(f.get(-1, 0))) for f in self._non_negative()]
        revenue = dict.fromkeys(range(len(self._values)), Fraction(0))
        for j, (_, setter) in enumerate(self._standings):
            if setter is not None:
                revenue[setter] += to_fraction(self._values[setter][j])
        try:
            program = LinearProgram(self._size, rows)
        except Infeasible:
            return []
        return [program.maximize({k: s * c for k, c in revenue.items()}).point for s in (1, -1)]

    def _matrix(self, forms: Sequence[Form]) -> Any:
        """A row per form, with the constants in the last column."""
        matrix = fmpq_mat(len(forms), self._size + 1)
        for row, form in enumerate(forms):
            for k, coefficient in form.items():
                matrix[row, k % (self._size + 1)] = coefficient
        return matrix


def _solutions(equations: Any) -> Any:
    """A matrix that takes (free variables, 1) to (a solution, 1), or None if there is none."""
    reduced, rank = equations.rref()
    width = equations.ncols()
    pivots: list[int] = []
    for row in range(rank):
        pivots.append(next(k for k in range(row, width) if reduced[row, k] != 0))
    if width - 1 in pivots:
        return None
    span = fmpq_mat(width, width - rank)
    for column, free in enumerate(k for k in range(width) if k not in pivots):
        span[free, column] = 1
        for row, pivot in enumerate(pivots):
            span[pivot, column] = -reduced[row, free]
    return span


def _extreme_rays(limits: list[list[Any]], spend: Callable[[int], bool]) -> list[list[Any]] | None:
    """The edges of the cone of y ≥ 0 with limits · y ≥ 0; None if they are too many.

    This is the double description method. Each ray carries the limits that it touches, as bits.
    """
    size = len(limits[0])
    rays = [([fmpq(int(i == k)) for i in range(size)], 2**size - 1 - 2**k) for k in range(size)]
    for bit, limit in enumerate(limits, size):
        heights = [sum(map(mul, limit, ray)) for ray, _ in rays]
        above = [k for k, height in enumerate(heights) if height > 0]
        below = [k for k, height in enumerate(heights) if height < 0]
        kept = [rays[k] for k in above]
        kept += [(ray, on | 1 << bit) for (ray, on), h in zip(rays, heights, strict=True) if h == 0]
        if len(rays) > MOST_VERTICES or not spend(len(above) * len(below)):
            return None
        for a, b in product(above, below):
            shared = rays[a][1] & rays[b][1]
            if sum(on & shared == shared for _, on in rays) == 2:
                ratio = heights[a] / (heights[a] - heights[b])
                crossing = [
                    x + (y - x) * ratio for x, y in zip(rays[a][0], rays[b][0], strict=True)
                ]
                kept.append((crossing, shared | 1 << bit))
        rays = kept
    return [ray for ray, _ in rays]


def _terms(form: Form) -> dict[int, Fraction]:
    return {k: to_fraction(c) for k, c in form.items() if k >= 0}
