"""A grid's columns, sorted into budgets, names, remarks, and those that may hold values."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf

from pacecheck.mechanisms.markets.cells import (
    Cell,
    Notation,
    currency_of,
    is_amount,
    is_spoiled_amount,
    is_unlimited,
    text_of,
)
from pacecheck.mechanisms.markets.grid import Grid
from pacecheck.mechanisms.markets.numbers import quoted
from pacecheck.mechanisms.markets.sheets import Row
from pacecheck.mechanisms.markets.summaries import Line
from pacecheck.mechanisms.markets.titles import BUYER, IDENTIFIER, REMARK, is_scaled, says, spelled
from pacecheck.support.errors import BadInput


class Columns:
    """`open` are those that are not the budgets and have not been left out."""

    def __init__(self, grid: Grid, delimiter: str) -> None:
        self.grid, self.titles = grid, grid.titles
        self.rows = grid.rows
        self._is_text: dict[int, bool] = {}
        self.cells: list[Sequence[Cell]] = list(zip(*(row.cells for row in self.rows), strict=True))
        choices, self.open = grid.choices, []
        self.chosen = [
            c for c, title in enumerate(self.titles) if self._named(c, choices.goods + choices.keep)
        ]
        for c, title in enumerate(self.titles):
            if self._named(c, choices.ignore):
                grid.leave_column(c, "as you asked")
            elif c in self.chosen or grid.is_budget(title):
                self.open.append(c)
            elif self.cells[c].count("") == len(self.rows) and not (
                title and choices.empty_as_zero
            ):
                if title:
                    grid.leave_column(c, "empty")
            elif says(REMARK, title) and (_is_remark(title) or self.is_text(c)):
                grid.leave_column(c, "notes")
            elif grid.across and title.startswith("# "):
                grid.leave_column(c, "a comment")
            else:
                self.open.append(c)
        self.budget = self._budget()
        self.open.remove(self.budget)
        named = {
            c for c in self.open if says(BUYER, self.titles[c]) or says(IDENTIFIER, self.titles[c])
        }
        numeric = (self.cells[c] for c in (*self.open, self.budget) if c not in named)
        self.notation = Notation(numeric, delimiter)
        self._numbers: dict[int, Line] = {}
        self._plain: set[int] = set()
        self._largest: dict[int, float] = {}
        self._check_currency_column()

    def _named(self, c: int, names: Sequence[str]) -> bool:
        return bool(names) and self.grid.among(names, self.titles[c], self.grid.columns[c])

    def _budget(self) -> int:
        found = [
            c for c in self.open if self.grid.is_budget(self.titles[c]) and c not in self.chosen
        ]
        if not found:
            raise BadInput("the budgets were left out; name them with --budget NAME")
        if found[1:]:
            raise BadInput(
                f"{' and '.join(map(self.grid.column_place, found[:2]))}: more than one is "
                "called budget; leave one out with --ignore NAME"
            )
        if is_scaled(self.titles[found[0]]) and self.grid.choices.budget is None:
            raise BadInput(
                f"{self.grid.column_place(found[0])}: these budgets may be in another unit than "
                f"the values; if they are not, say --budget {quoted(self.titles[found[0]])}"
            )
        return found[0]

    def _check_currency_column(self) -> None:
        for c in self.open:
            if spelled(self.titles[c]).startswith("currency") and len({*self.texts(c)} - {""}) > 1:
                raise BadInput(f"{self.grid.column_place(c)}: there are several; use one currency")

    def is_text(self, c: int) -> bool:
        """Not if a cell is a number, or all are numbers that went wrong. Only in front of the
        table may a few be, since 007 and 3M are names too.
        """
        if c and is_amount(self.cells[c][0]):
            return False
        if c not in self._is_text:
            for cells in (self.cells[c][:50], self.cells[c]):  # the first few mostly settle it
                distinct = [cell for cell in dict.fromkeys(cells) if cell != ""]
                amounts = sum(map(is_amount, distinct))
                words = sum(not (is_amount(x) or is_spoiled_amount(x)) for x in distinct)
                leads = c == 0 and words >= max(2, amounts)
                self._is_text[c] = words > 0 and (not amounts or leads)
                if amounts and not leads:
                    break
        return self._is_text[c]

    def texts(self, c: int) -> list[str]:
        cells = self.cells[c]
        return list(cells if set(map(type, cells)) == {str} else map(text_of, cells))

    def numbers(self, c: int) -> Line:
        if c not in self._numbers:
            cells = self.cells[c]
            if self.notation.is_plain(cells):
                self._numbers[c] = list(map(float, cells))
                self._plain.add(c)
            else:
                known = {cell: self.notation.rough(cell) for cell in set(cells)}
                self._numbers[c] = list(map(known.__getitem__, cells))
        return self._numbers[c]

    def largest(self, c: int) -> float:
        if c not in self._largest:
            self._largest[c] = max(filter(None, self.numbers(c)), default=0.0)
        return self._largest[c]

    def without_rows(self, gone: set[int]) -> None:
        if gone:
            self.rows = [row for r, row in enumerate(self.rows) if r not in gone]
            if not self.rows:
                raise BadInput("there are no values beside the totals and the budgets")
            self.cells = list(zip(*(row.cells for row in self.rows), strict=True))
            self._numbers.clear()
            self._largest.clear()

    def values(self, c: int) -> Sequence[Cell]:
        """As cells that `Market` reads, and checked here, where their places are known."""
        self._note_unit(c)
        if c in self._plain or self.notation.is_plain(self.cells[c]):
            return self.cells[c]
        known: dict[Cell, Fraction] = {"": Fraction(0)} if self.grid.choices.empty_as_zero else {}
        for row, cell in zip(self.rows, self.cells[c], strict=True):
            if cell not in known:
                if cell == "":
                    raise BadInput(
                        f"{self.grid.place(row, c)}: the cell is empty; "
                        "write 0, or say --empty-as-zero"
                    )
                known[cell] = self.notation.exact(cell, self.grid.place(row, c))
        return list(map(known.__getitem__, self.cells[c]))

    def budget_in(self, row: Row) -> Fraction | float:
        cell, place = row.cells[self.budget], self.grid.place(row, self.budget)
        self._note_unit(self.budget)
        if cell == "":
            raise BadInput(
                f"{place}: the cell is empty; write the budget, or unlimited, "
                f"or leave the row out with --ignore {quoted(row.place)}"
            )
        return inf if is_unlimited(cell) else self.notation.exact(cell, place, positive=True)

    def _note_unit(self, c: int) -> None:
        unit = self.titles[c] if c == self.budget else self.titles[c].partition("(")[2]
        if currency_of(unit):
            self.notation.note_currency(unit, self.grid.column_place(c))


def _is_remark(title: str) -> bool:
    """Even with numbers in it. "Sticky notes" may well be a good."""
    return " " not in spelled(title)
