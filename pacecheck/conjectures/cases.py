"""A conjecture's candidate: a market, and perhaps a change to it."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from pacecheck.counterexamples.search import candidate
from pacecheck.counterexamples.search.candidate import MARKET, Cell, Layout, layout_of
from pacecheck.counterexamples.search.claim_problem import market_from
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.registry import MECHANISMS

_RISE = {
    "amount": Layout("money", positive=True),
    "k": Layout("index", among="buyer"),
    "g": Layout("index", among="good"),
}


@dataclass(frozen=True)
class Markets:
    """What a conjecture is judged on."""

    before: Market
    after: Market | None = None
    k: int = 0
    g: int = 0
    d: Fraction = Fraction(0)


@dataclass(frozen=True)
class MarketCandidate(candidate.Candidate):
    """An added buyer or good is the last one in the tables. Otherwise the tables `k` and `g` say
    whose budget or value rises, and `amount` by how much."""

    change: str | None = None

    @cached_property
    def markets(self) -> Markets:
        if self.change is None:
            return Markets(self._market())
        if self.change.startswith("add"):
            axis = self.change.removeprefix("add-")
            kept = {axis: range(self.sizes[axis] - 1)}
            smaller = MarketCandidate(self.mechanism, self.tables, self.layouts).select(kept)
            assert smaller is not None
            budget = self.tables["budgets"][-1]
            return Markets(smaller._market(), self._market(), self.n - 1, self.m - 1, budget)
        k, g, amount = int(self.tables["k"]), int(self.tables["g"]), self.tables["amount"]
        cell: Cell = ("values", (k, g)) if self.change == "raise-value" else ("budgets", (k,))
        raised = self.with_cells({cell: self[cell] + amount})
        return Markets(self._market(), raised._market(), k, g, amount)

    def _market(self) -> Market:
        keys = self.tables.keys() - {*MARKET, *_RISE}
        return market_from(self, {key: self.tables[key] for key in keys})


def market_candidate(
    mechanism: str, change: str | None, tables: Mapping[str, Any], k: int = 0, g: int = 0
) -> MarketCandidate:
    if "amount" in tables:
        tables = {**tables, "k": Fraction(k), "g": Fraction(g)}
    fewest = {change.removeprefix("add-"): 2} if change and change.startswith("add-") else {}
    return MarketCandidate(mechanism, tables, _layouts(mechanism), fewest, change)


@cache
def _layouts(mechanism: str) -> dict[str, Layout]:
    return MARKET | _RISE | {name: layout_of(key) for name, key in MECHANISMS[mechanism].items()}
