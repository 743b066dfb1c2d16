"""An equilibrium together with its market's names, and what follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from pacecheck.mechanisms.equilibrium import DEFAULT_ERROR, Equilibrium
from pacecheck.mechanisms.markets.market import Vector
from pacecheck.mechanisms.markets.named import LeftOut, NamedMarket
from pacecheck.mechanisms.markets.sparse import Sparse, nonzero_rows
from pacecheck.mechanisms.registry import CONDITIONS


@dataclass(frozen=True, kw_only=True)
class Answer(Equilibrium):
    given: NamedMarket = field(repr=False, compare=False)
    mechanism: str
    delta: Fraction | None = None
    optimal_liquid_welfare: Fraction | None = None
    cross_check: Mapping[str, Any] | None = field(default=None, compare=False)
    printed_error: Fraction = field(default=DEFAULT_ERROR, repr=False, compare=False)

    @property
    def buyers(self) -> tuple[str, ...]:
        return self.given.buyer_names

    @property
    def goods(self) -> tuple[str, ...]:
        return self.given.good_names

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        return self.given.left_out

    @property
    def ignored(self) -> tuple[str, ...]:
        return tuple(part.name for part in self.left_out)

    @cached_property
    def liquid_welfare(self) -> Fraction:
        return sum(map(min, self.values, self.given.market.budgets), Fraction(0))

    @cached_property
    def shares(self) -> list[tuple[int, int, Fraction]]:
        """The entries of the allocation that are not zero, as (buyer, good, share)."""
        rows = enumerate(nonzero_rows(self.allocation))
        return [(i, j, share) for i, row in rows for j, share in row.items()]

    @cached_property
    def prices(self) -> Vector | None:
        """None unless each good has one price, as under first and second price."""
        market, conditions = self.given.market, CONDITIONS.get(self.mechanism)
        if self.delta is not None or conditions is None or not conditions.priced:
            return None
        reserves = market.options.get("reserves")
        if not (conditions.pays_bid and isinstance(market.values, Sparse)):
            return conditions.prices(market.bids(self.multipliers), reserves)
        # A good that nobody wins has no bid above its reserve.
        prices = list(reserves or (Fraction(0),) * market.m)
        winners = {j: i for i, j, _ in self.shares}
        values = market.values.at(list(winners.values()), list(winners))
        for (j, i), value in zip(winners.items(), values, strict=True):
            prices[j] = self.multipliers[i] * value
        return tuple(prices)
