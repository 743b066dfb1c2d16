"""A candidate counterexample, as named tables of numbers that a search edits one at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, Self

from pacecheck.mechanisms.markets.keys import Key

Cell = tuple[str, tuple[int, ...]]
"""A table's name, and a place in it."""
Kind = Literal["money", "amount", "share", "slots", "whole", "real", "index", "choice"]


@dataclass(frozen=True)
class Layout:
    """What a table's indices run over, and which numbers it may hold.

    Only a `real` may be negative. `money` can change its unit all at once. A `share` is at most 1,
    and so are `slots`, which never rise. An `index` points into the axis `among`. A `choice` is
    the place of an option in a setting's draw.
    """

    kind: Kind
    axes: tuple[str, ...] = ()
    positive: bool = False
    among: str = ""

    def allows(self, place: tuple[int, ...], value: Fraction) -> bool:
        if self.kind in ("whole", "index", "choice") and value.denominator != 1:
            return False
        if self.kind in ("share", "slots") and value > 1:
            return False
        is_positive = self.positive or (self.kind == "slots" and place[-1] == 0)
        return self.kind == "real" or value > 0 or (value == 0 and not is_positive)


MARKET = {
    "values": Layout("money", ("buyer", "good")),
    "budgets": Layout("money", ("buyer",), positive=True),
}
_AXES = {"number": (), "per buyer": ("buyer",), "per buyer and good": ("buyer", "good")}


def layout_of(key: Key) -> Layout:
    """For an option of a market. Slots are kept as one row for each good."""
    kind: Kind = "slots" if key.shape == "slots" else "whole" if key.whole else "amount"
    return Layout(kind, _AXES.get(key.shape, ("good",)), key.positive)


@dataclass(frozen=True)
class Candidate:
    """`fewest` is the least size of an axis, where that is more than 1."""

    mechanism: str
    tables: Mapping[str, Any]
    layouts: Mapping[str, Layout] = field(compare=False)
    fewest: Mapping[str, int] = field(default_factory=dict, compare=False)

    @cached_property
    def sizes(self) -> dict[str, int]:
        found = {}
        for name, table in self.tables.items():
            for axis in self.layouts[name].axes:
                found[axis], table = len(table), table[0]
        return found

    @property
    def n(self) -> int:
        return self.sizes.get("buyer", 1)

    @property
    def m(self) -> int:
        return self.sizes.get("good", 1)

    def cells(self, *kinds: Kind) -> list[Cell]:
        """Those of these kinds, or else all that hold a quantity."""
        wanted = kinds or ("money", "amount", "share", "slots", "whole", "real")
        names = [name for name in self.tables if self.layouts[name].kind in wanted]
        return [(name, place) for name in names for place in _places(self.tables[name])]

    def along(self, cell: Cell, axis: str) -> int | None:
        """Which buyer, say, a cell belongs to."""
        axes = self.layouts[cell[0]].axes
        return cell[1][axes.index(axis)] if axis in axes else None

    def __getitem__(self, cell: Cell) -> Fraction:
        entry = self.tables[cell[0]]
        for index in cell[1]:
            entry = entry[index]
        found: Fraction = entry
        return found

    def with_cells(self, changes: Mapping[Cell, Fraction]) -> Self:
        """A share is cut off at 1. Other numbers that a table may not hold are left out."""
        tables = dict(self.tables)
        for (name, place), wanted in changes.items():
            layout = self.layouts[name]
            value = min(wanted, Fraction(1)) if layout.kind == "share" else wanted
            if layout.allows(place, value):
                tables[name] = _put(tables[name], place, value)
        for name in {name for name, _ in changes if self.layouts[name].kind == "slots"}:
            tables[name] = tuple(tuple(sorted(row, reverse=True)) for row in tables[name])
        return replace(self, tables=tables)

    def select(self, picks: Mapping[str, Sequence[int]]) -> Self | None:
        """These elements of some axes, in this order, repeats allowed. None if too few are left."""
        if any(len(kept) < self.fewest.get(axis, 1) for axis, kept in picks.items()):
            return None
        tables = {}
        for name, table in self.tables.items():
            layout = self.layouts[name]
            if layout.among in picks:
                kept = picks[layout.among]
                table = Fraction(kept.index(table) if table in kept else 0)
            tables[name] = _picked(table, layout.axes, picks)
        return replace(self, tables=tables)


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


def _picked(table: Any, axes: Sequence[str], picks: Mapping[str, Sequence[int]]) -> Any:
    if not axes:
        return table
    kept = picks.get(axes[0], range(len(table)))
    return tuple(_picked(table[index], axes[1:], picks) for index in kept)
