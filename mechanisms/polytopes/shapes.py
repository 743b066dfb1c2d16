"""Outcome spaces: the allocations that are feasible, lotteries included.

Each has a running form (`best_outcome`, `contains`), which needs no solver, and a symbolic form
(`constraints`). Bids may come from any ordered field. A zero bid wins nothing, and of tied buyers
the first is served first.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from pacecheck.mechanisms.linear import Row
from pacecheck.mechanisms.markets.numbers import ZERO, Matrix, Vector
from pacecheck.mechanisms.polytopes.assignment import best_assignment

Table = Sequence[Sequence[Any]]

_ZERO, _ONE = ZERO, Fraction(1)


class Constraints(NamedTuple):
    """Rows over `size` non-negative variables. x[i][j] is variable i·m + j; the rest are aids."""

    size: int
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Polytope(ABC):
    n: int
    m: int

    @abstractmethod
    def best_outcome(self, bids: Table) -> Matrix:
        """A vertex that maximises Σ bids[i][j]·x[i][j]."""

    @abstractmethod
    def constraints(self) -> Constraints: ...

    @abstractmethod
    def _admits(self, allocation: Table) -> bool:
        """Whether a non-negative n × m table lies in the polytope."""

    def contains(self, allocation: Table) -> bool:
        rows = {id(row): row for row in list(allocation)}.values()  # a lottery's are all one
        return (
            len(allocation) == self.n
            and all(len(r) == self.m and all(x is ZERO or x >= 0 for x in r) for r in rows)
            and self._admits(allocation)
        )

    def best_total(self, bids: Table) -> Any:
        """The greatest total bid of any outcome."""
        rows = zip(bids, self.best_outcome(bids), strict=True)
        return sum((b * x for row in rows for b, x in zip(*row, strict=True) if x), _ZERO)

    def _column(self, j: int) -> dict[int, int]:
        return {i * self.m + j: 1 for i in range(self.n)}


@dataclass(frozen=True)
class Capacities(Polytope):
    """Good j has capacities[j] to give, and buyer i takes at most limits[i][j] of it."""

    capacities: Vector
    limits: Matrix | None = None

    def best_outcome(self, bids: Table) -> Matrix:
        shares = [[_ZERO] * self.m for _ in range(self.n)]
        for j, left in enumerate(self.capacities):
            for i in _ranking(bids, j):
                if self.limits is None or left <= self.limits[i][j]:
                    shares[i][j] = left
                    break
                shares[i][j] = self.limits[i][j]
                left -= self.limits[i][j]
        return tuple(map(tuple, shares))

    def _admits(self, allocation: Table) -> bool:
        columns = zip(zip(*allocation, strict=True), self.capacities, strict=True)
        return all(_total(column) <= capacity for column, capacity in columns) and all(
            x <= limit
            for i, limits in enumerate(self.limits or ())
            for x, limit in zip(allocation[i], limits, strict=True)
        )

    def constraints(self) -> Constraints:
        rows = [Row(self._column(j), "<=", c) for j, c in enumerate(self.capacities)]
        rows += [
            Row({i * self.m + j: 1}, "<=", limit)
            for i, limits in enumerate(self.limits or ())
            for j, limit in enumerate(limits)
            if limit < self.capacities[j]
        ]
        return Constraints(self.n * self.m, tuple(rows))


@dataclass(frozen=True)
class Positions(Polytope):
    """x[i][j] is the quality that buyer i expects in auction j, whose slots are qualities[j]."""

    qualities: Matrix

    def best_outcome(self, bids: Table) -> Matrix:
        shares = [[_ZERO] * self.m for _ in range(self.n)]
        for j, slots in enumerate(self.qualities):
            for i, quality in zip(_ranking(bids, j), slots, strict=False):
                shares[i][j] = quality
        return tuple(map(tuple, shares))

    def _admits(self, allocation: Table) -> bool:
        # A lottery over slots exists just when no k buyers get more than the best k slots.
        for column, slots in zip(zip(*allocation, strict=True), self.qualities, strict=True):
            supplies = list(accumulate(slots, initial=_ZERO))
            taken = accumulate(sorted((x for x in column if x), reverse=True))
            if any(total > supplies[min(k, len(slots))] for k, total in enumerate(taken, 1)):
                return False
        return True

    def constraints(self) -> Constraints:
        """The further variables are the paper's x_ijk: buyer i's share of slot k in auction j."""
        size, rows = self.n * self.m, []
        for j, slots in enumerate(self.qualities):
            shares = [
                range(size + i * len(slots), size + (i + 1) * len(slots)) for i in range(self.n)
            ]
            size += self.n * len(slots)
            for i, own in enumerate(shares):
                received = {k: -quality for k, quality in zip(own, slots, strict=True)}
                rows.append(Row({i * self.m + j: _ONE, **received}, "==", 0))
                if own:
                    rows.append(Row(dict.fromkeys(own, 1), "<=", 1))
            rows += [Row(dict.fromkeys(slot, 1), "<=", 1) for slot in zip(*shares, strict=True)]
        return Constraints(size, tuple(rows))


@dataclass(frozen=True)
class Matchings(Polytope):
    """Each buyer gets at most one good, and each good goes to at most one buyer."""

    def best_outcome(self, bids: Table) -> Matrix:
        shares = [[_ZERO] * self.m for _ in range(self.n)]
        for i, j in best_assignment(bids):
            shares[i][j] = _ONE
        return tuple(map(tuple, shares))

    def _admits(self, allocation: Table) -> bool:
        return all(_total(line) <= 1 for line in (*allocation, *zip(*allocation, strict=True)))

    def constraints(self) -> Constraints:
        lines = [self._column(j) for j in range(self.m)]
        lines += [dict.fromkeys(range(i * self.m, (i + 1) * self.m), 1) for i in range(self.n)]
        return Constraints(self.n * self.m, tuple(Row(line, "<=", 1) for line in lines))


@dataclass(frozen=True)
class Lotteries(Polytope):
    """Lotteries over m listed outcomes. Every buyer's row holds the same weights."""

    def best_outcome(self, bids: Table) -> Matrix:
        totals = [sum(column) for column in zip(*bids, strict=True)]
        best = max(range(self.m), key=totals.__getitem__)
        return (tuple(_ONE if j == best else _ZERO for j in range(self.m)),) * self.n

    def _admits(self, allocation: Table) -> bool:
        weights = tuple(allocation[0])
        return _total(weights) == 1 and all(tuple(row) == weights for row in allocation)

    def constraints(self) -> Constraints:
        rows = [Row(dict.fromkeys(range(self.m), 1), "==", 1)]
        rows += [Row({k: 1, k % self.m: -1}, "==", 0) for k in range(self.m, self.n * self.m)]
        return Constraints(self.n * self.m, tuple(rows))


def one_unit_each(n: int, m: int, options: Mapping[str, Any]) -> Capacities:
    return Capacities(n, m, (_ONE,) * m)


def no_scarcity(n: int, m: int, options: Mapping[str, Any]) -> Capacities:
    """Each buyer may have one unit of each good."""
    return Capacities(n, m, (n * _ONE,) * m, ((_ONE,) * m,) * n)


def positions(n: int, m: int, options: Mapping[str, Any]) -> Positions:
    given = options["qualities"]
    each = isinstance(given[0], tuple)
    auctions = tuple(tuple(q for q in slots[:n] if q) for slots in (given if each else (given,)))
    return Positions(n, m, auctions if each else auctions * m)


def mean(tables: Sequence[Table]) -> Matrix:
    return tuple(
        tuple(sum(entries, _ZERO) / len(tables) for entries in zip(*rows, strict=True))
        for rows in zip(*tables, strict=True)
    )


def _ranking(bids: Table, j: int) -> list[int]:
    column = [row[j] for row in bids]
    bidders = [i for i, bid in enumerate(column) if bid > 0]
    return sorted(bidders, key=column.__getitem__, reverse=True)


def _total(numbers: Sequence[Any]) -> Any:
    return sum(x for x in numbers if x is not ZERO and x)
