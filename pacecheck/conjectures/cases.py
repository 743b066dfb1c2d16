"""A case is a market, and perhaps a change to it. Searches edit cases one number at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from pacecheck.mechanisms.markets.market import Market

Cell = tuple[str, tuple[int, ...]]
"""A table's name, and a place in it."""

# What each table's indices run over: buyers, goods or slots.
_AXES = {
    "values": "bg", "budgets": "b", "amount": "", "qualities": "gs", "capacities": "g",
    "limits": "bg", "units": "g",
}  # fmt: skip
MONEY = ("values", "budgets", "amount")


@dataclass(frozen=True)
class Markets:
    """What a conjecture is judged on."""

    before: Market
    after: Market | None = None
    k: int = 0
    g: int = 0
    d: Fraction = Fraction(0)


@dataclass(frozen=True)
class Candidate:
    """An added buyer or good is the last one in the tables. Otherwise `k` and `g` say whose
    budget or value rises by the table `amount`."""

    mechanism: str
    change: str | None
    tables: Mapping[str, Any]
    k: int = 0
    g: int = 0

    @property
    def n(self) -> int:
        return len(self.tables["budgets"])

    @property
    def m(self) -> int:
        return len(self.tables["values"][0])

    def cells(self) -> list[Cell]:
        return [(name, place) for name, table in self.tables.items() for place in _places(table)]

    def __getitem__(self, cell: Cell) -> Fraction:
        entry = self.tables[cell[0]]
        for index in cell[1]:
            entry = entry[index]
        found: Fraction = entry
        return found

    def with_cells(self, changes: Mapping[Cell, Fraction]) -> "Candidate":
        """Numbers that no market may hold are left as they were."""
        tables = dict(self.tables)
        for (name, place), value in changes.items():
            if _allowed(name, place, value):
                tables[name] = _put(tables[name], place, value)
        if "qualities" in tables:
            tables["qualities"] = tuple(tuple(sorted(q, reverse=True)) for q in tables["qualities"])
        return replace(self, tables=tables)

    def select(self, buyers: Sequence[int], goods: Sequence[int]) -> "Candidate | None":
        """These buyers and goods in this order, repeats allowed. None if too few are left."""
        if len(buyers) < 1 + (self.change == "add-buyer"):
            return None
        if len(goods) < 1 + (self.change == "add-good"):
            return None
        picks = {"b": buyers, "g": goods}
        tables = {name: _picked(t, _AXES[name], picks) for name, t in self.tables.items()}
        k = buyers.index(self.k) if self.k in buyers else 0
        return replace(self, tables=tables, k=k, g=goods.index(self.g) if self.g in goods else 0)

    @cached_property
    def markets(self) -> Markets:
        if self.change is None:
            return Markets(self._market())
        if self.change.startswith("add"):
            n, m = self.n - (self.change == "add-buyer"), self.m - (self.change == "add-good")
            smaller = replace(self, change=None).select(range(n), range(m))
            assert smaller is not None
            budget = self.tables["budgets"][-1]
            return Markets(smaller._market(), self._market(), self.n - 1, self.m - 1, budget)
        cell: Cell = ("budgets", (self.k,))
        if self.change == "raise-value":
            cell = ("values", (self.k, self.g))
        amount = self.tables["amount"]
        raised = self.with_cells({cell: self[cell] + amount})
        return Markets(self._market(), raised._market(), self.k, self.g, amount)

    def _market(self) -> Market:
        options = {name: table for name, table in self.tables.items() if name not in MONEY}
        if "qualities" in options:
            slots = tuple(tuple(q for q in row if q) for row in options["qualities"])
            options["qualities"] = slots[0] if len(set(slots)) == 1 else slots
        return Market(self.mechanism, self.tables["values"], self.tables["budgets"], options)


def _allowed(name: str, place: tuple[int, ...], value: Fraction) -> bool:
    if name == "units":
        return value >= 1 and value.denominator == 1
    if name == "qualities" and value > 1:
        return False
    may_vanish = name == "values" or (name == "qualities" and place[1] > 0)
    return value > 0 or (may_vanish and value == 0)


def _places(table: Any) -> Iterator[tuple[int, ...]]:
    if not isinstance(table, tuple):
        yield ()
        return
    for index, part in enumerate(table):
        yield from ((index, *rest) for rest in _places(part))


def _put(table: Any, place: tuple[int, ...], value: Fraction) -> Any:
    if not place:
        return value
    index = place[0]
    return (*table[:index], _put(table[index], place[1:], value), *table[index + 1 :])


def _picked(table: Any, axes: str, picks: Mapping[str, Sequence[int]]) -> Any:
    if not axes or axes[0] not in picks:
        return table
    return tuple(_picked(table[index], axes[1:], picks) for index in picks[axes[0]])
