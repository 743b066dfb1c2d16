"""A mechanism's best outcome at given multipliers, in whole numbers, which beat fractions."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm
from operator import mul
from typing import Any

from flint import fmpq

from pacecheck.mechanisms.linear import to_fmpq, to_fraction
from pacecheck.mechanisms.markets.market import Market, Matrix
from pacecheck.mechanisms.markets.numbers import ZERO
from pacecheck.mechanisms.polytopes import Lotteries, Matchings, Polytope, Table


class Oracle:
    """Buyer i's values are `rows[i]` over `units[i]`."""

    def __init__(self, market: Market, polytope: Polytope) -> None:
        self.polytope = polytope
        at_once = getattr(market.values, "in_whole_numbers", lambda: None)()
        if at_once:
            self.rows, self.units = at_once[0], [at_once[1]] * market.n
        else:
            ratios = [[value.as_integer_ratio() for value in row] for row in market.values]
            self.units = [lcm(*{bottom for _, bottom in row}) for row in ratios]
            rows = zip(ratios, self.units, strict=True)
            self.rows = [[top * (unit // bottom) for top, bottom in row] for row, unit in rows]
        self._supports: dict[int, tuple[Any, list[tuple[int, Any]]]] = {}

    def __call__(self, multipliers: Sequence[Fraction]) -> Matrix:
        bottoms = [a.denominator * unit for a, unit in zip(multipliers, self.units, strict=True)]
        common = lcm(*bottoms)
        scales = [a.numerator * (common // b) for a, b in zip(multipliers, bottoms, strict=True)]
        if isinstance(self.polytope, Lotteries):  # only the total bid on each outcome matters
            return self.polytope.best_outcome([[sum(map(mul, scales, c)) for c in self._columns]])
        rows = zip(scales, self.rows, strict=True)
        return self.polytope.best_outcome([[scale * v for v in row] for scale, row in rows])

    @cached_property
    def _columns(self) -> list[tuple[int, ...]]:
        return list(zip(*self.rows, strict=True))

    def support(self, shares: Sequence[Any]) -> list[tuple[int, Any]]:
        """The shares that are not zero. Rows recur, in a lottery and from vertex to vertex."""
        if id(shares) not in self._supports:
            found = [(j, to_fmpq(x)) for j, x in enumerate(shares) if x is not ZERO and x]
            self._supports[id(shares)] = shares, found  # kept, so that its id stays its own
        return self._supports[id(shares)][1]

    def received(self, allocation: Table) -> list[Any]:
        """Each buyer's value, as one of FLINT's rationals."""
        if allocation[0] is allocation[-1] and isinstance(self.polytope, Lotteries):
            support = self.support(allocation[0])
            if len(support) == 1 and support[0][1] == 1:
                return list(map(fmpq, self._columns[support[0][0]], self.units))
        return [
            sum([row[j] * x for j, x in self.support(shares)], fmpq(0)) / unit
            for row, unit, shares in zip(self.rows, self.units, allocation, strict=True)
        ]

    def moves(self, held: Matrix, multipliers: Sequence[Fraction]) -> Iterator[Matrix]:
        """Vertices on the way from `held` to the best outcome; one gains if the best one does.

        Two matchings differ in separate chains of buyers. Taken singly, a chain of small buyers
        is not held back by one of large buyers.
        """
        best = self(multipliers)
        if not isinstance(self.polytope, Matchings):
            yield best
            return
        pairs = zip(map(self.support, held), map(self.support, best), strict=True)
        goods = {i: {j for j, _ in old + new} for i, (old, new) in enumerate(pairs) if old != new}
        while goods:
            first, touched = goods.popitem()
            chain = {first}
            while linked := [i for i in goods if goods[i] & touched]:
                chain.update(linked)
                touched.update(*map(goods.pop, linked))
            yield tuple(best[i] if i in chain else row for i, row in enumerate(held))

    @cached_property
    def highest_values(self) -> list[Fraction]:
        return [Fraction(max(row), unit) for row, unit in zip(self.rows, self.units, strict=True)]

    @cached_property
    def greatest_values(self) -> list[Fraction]:
        """The most that each buyer gets from any outcome."""
        if isinstance(self.polytope, Matchings | Lotteries):
            return self.highest_values
        n = len(self.rows)
        alone = ([Fraction(i == k) for k in range(n)] for i in range(n))
        return [to_fraction(self.received(self(alpha))[i]) for i, alpha in enumerate(alone)]
