"""Finding the table in a sheet: its header, which way it runs, and the rows that are remarks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from pacecheck.mechanisms.markets.cells import Cell, is_amount, is_spoiled_amount, text_of
from pacecheck.mechanisms.markets.named import Choices, LeftOut
from pacecheck.mechanisms.markets.numbers import quoted
from pacecheck.mechanisms.markets.sheets import Row, Sheet, is_jumble
from pacecheck.mechanisms.markets.titles import BUDGET, BUYER, GOOD, IDENTIFIER, says
from pacecheck.support.errors import BadInput

_HEADER_SEARCH = 50  # rows of title and notes that may stand above the header
_LABELS = 4  # columns in which a table that runs across may have its labels


class NoTable(BadInput):
    """No row or column is called budget."""


@dataclass
class Grid:
    """Each row is a buyer or a bid, whichever way the sheet runs, and has a cell per title."""

    choices: Choices
    titles: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)  # their places
    rows: list[Row] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    across: bool = False
    used: set[str] = field(default_factory=set)

    def column_place(self, c: int) -> str:
        return self.columns[c] + (f" ({quoted(self.titles[c])})" if self.titles[c] else "")

    def place(self, row: Row, c: int) -> str:
        parts = (row.place, self.column_place(c))
        return ", ".join(parts[::-1] if self.across else parts)

    def among(self, chosen: Iterable[str], *names: str) -> bool:
        """Whether the user gave one of these names."""
        folded = [name.casefold() for name in names]
        found = [name for name in chosen if name.casefold() in folded]
        self.used.update(found)
        return bool(found)

    def leave_column(self, c: int, reason: str) -> None:
        self.left_out.append(LeftOut(self.titles[c] or self.columns[c], self.columns[c], reason))

    def leave_row(self, row: Row, reason: str, name: str = "") -> None:
        self.left_out.append(LeftOut(name or label(row), row.place, reason))

    def column_doubt(self, c: int, doubt: str) -> BadInput:
        return BadInput(
            f"{self.column_place(c)}: {doubt}; leave it out with --ignore "
            f"{quoted(self.titles[c] or self.columns[c])}, or name the goods with --goods NAMES"
        )

    def row_doubt(self, row: Row, name: str, doubt: str) -> BadInput:
        shown = quoted(name or row.place)
        return BadInput(
            f"{row.place}: {quoted(name) if name else 'this'} {doubt}; "
            f"leave it out with --ignore {shown}, or keep it with --keep {shown}"
        )

    def is_budget(self, cell: Cell) -> bool:
        if self.choices.budget is None:
            has_word = type(cell) is str and "budget" in cell.casefold()
            return has_word and says(BUDGET, cell.lstrip("#"))
        return text_of(cell).casefold() == self.choices.budget.casefold()


def label(row: Row) -> str:
    filled = [cell for cell in row.cells if cell != ""]
    return text_of(next((cell for cell in filled if not is_amount(cell)), filled[0]))


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def grid_of(sheet: Sheet, choices: Choices) -> Grid:
    grid, rows = Grid(choices), sheet.rows
    top, grid.across, labels = _header(grid, rows)
    for row in rows[:top]:
        if not str(row.cells[0]).lower().startswith("sep="):
            grid.leave_row(row, "above the table")
    rows = rows[top:]
    if grid.across:
        turned = zip_longest(*(row.cells for row in rows), fillvalue="")
        grid.columns = [row.place for row in rows]
        rows = [Row(f"column {c}", list(cells)) for c, cells in enumerate(turned, 1)]
        for row in filter(_filled, rows[:labels]):
            grid.leave_row(row, "before the names of the goods")
        rows = list(filter(_filled, rows[labels:]))
    else:
        grid.columns = [f"column {c + 1}" for c in range(len(rows[0].cells))]
    grid.titles = list(map(text_of, rows[0].cells))
    if len(grid.titles[0]) > 1:
        grid.titles[0] = grid.titles[0].removeprefix("#").strip()  # as NumPy writes a header
    _take_rows(grid, rows[0], rows[1:])
    return grid


def _header(grid: Grid, rows: Sequence[Row]) -> tuple[int, bool, int]:
    """Where the table starts, whether it has a column for each buyer, and its labels if so."""
    down: list[tuple[bool, int, bool, int]] = []
    across = []
    for r, row in enumerate(rows):
        if r >= _HEADER_SEARCH and down:
            break
        searched = row.cells if r < _HEADER_SEARCH else row.cells[:_LABELS]
        for c in (c for c, cell in enumerate(searched) if grid.is_budget(cell)):
            right = [cell for cell in row.cells[c + 1 :] if cell != ""]
            below = [o.cells[c] for o in rows[r + 1 : r + 9] if c < len(o.cells) and _filled(o) > 1]
            heads_numbers = any(map(is_amount, below))
            leads_numbers = c < _LABELS and bool(right) and is_amount(right[0])
            leads_numbers = leads_numbers and all(x == "" or is_amount(x) for x in row.cells[:c])
            if leads_numbers and (not heads_numbers or _names_above(rows, r, c, right)):
                across.append((_filled(row), r, c))
            elif _filled(row) > 1 and r < _HEADER_SEARCH:
                commented = str(row.cells[0]).startswith("#")
                down.append((heads_numbers, _filled(row), not commented, -r))
            break
    if down and (not across or max(down)[:2] >= (True, max(across)[0])):
        return -max(down)[3], False, 0
    if not across:
        wanted = "budget" if grid.choices.budget is None else quoted(grid.choices.budget)
        raise NoTable(
            f"no header has a row or column called {wanted}; a table starts like "
            "name,budget,good 1, or name the budgets with --budget NAME"
        )
    width, r, c = max(across, key=lambda found: (found[0], -found[1]))
    top = next(k for k, row in enumerate(rows) if _filled(row) >= max(2, width - 2) or k == r)
    if width == 2 and top == r and r and rows[r - 1].cells[c] == "":  # the name of a lone buyer
        top -= 1
    return top, True, c


def _names_above(rows: Sequence[Row], r: int, c: int, right: list[Cell]) -> bool:
    """For "budget" with numbers both beside it and below it: whether those beside are budgets."""
    titles = list(map(text_of, right))
    counts = titles in ([str(k + start) for k in range(len(titles))] for start in (0, 1))
    above = any(_filled(Row("", row.cells[c + 1 :])) >= len(right) for row in rows[:r])
    if above != counts and (above or all(map(str.isdecimal, titles))):
        return above
    if not above and all(map(str.isdecimal, titles)):
        return False
    raise BadInput(
        f"{rows[r].place}: the budgets could run along this row or down this column; "
        "give the goods names that are not numbers"
    )


def _take_rows(grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    width, ignore = len(grid.titles), grid.choices.ignore
    needed = max(c for c, title in enumerate(grid.titles) if title) + 1
    titles = {title.casefold() for title in grid.titles}
    ignore = tuple(name for name in ignore if name.casefold() not in titles)
    naming = [
        not t or any(says(kind, t) for kind in (BUYER, GOOD, IDENTIFIER)) for t in grid.titles
    ]
    all_marked = all(str(row.cells[0]).startswith("#") for row in rows)
    heading: Row | None = None
    for row in rows:
        first, cells = str(row.cells[0]), row.cells
        if ignore:
            pairs = zip(cells, naming, strict=False)
            names = [text_of(cell) for cell, named in pairs if named or not is_amount(cell)]
            if grid.among(ignore, row.place, *names):
                grid.leave_row(
                    row, "as you asked", next((n for n in names if grid.among(ignore, n)), "")
                )
                continue
        has_amount = any(map(is_amount, reversed(cells)))
        marked = first.startswith(("#", "//")) and not (all_marked and has_amount)
        if marked and not grid.among(grid.choices.keep, first, row.place):
            if has_amount and first.lstrip("#/")[:1].strip():
                raise grid.row_doubt(row, first, "may be a buyer, or a row that is commented out")
            grid.leave_row(row, "a comment", first.lstrip("#/ ") or first)
        elif cells == header.cells:
            grid.leave_row(row, "the header again")
        elif not has_amount and _is_remark(row):
            grid.leave_row(row, "a remark, with no numbers")
            heading = heading or (row if grid.rows and _filled(row) > 1 else None)
        elif len(cells) < needed or any(cell != "" for cell in cells[width:]):
            raise BadInput(
                f"{row.place}: {len(cells)} cells, but the header on {header.place} has {needed}; "
                f"mend the row, or leave it out with --ignore {quoted(row.place)}"
            )
        elif heading is not None:
            raise BadInput(
                f"{heading.place}: {quoted(label(heading))} has no numbers, and may start another "
                f"table; if it does not, leave it out with --ignore {quoted(heading.place)}"
            )
        else:
            grid.rows.append(
                row if len(cells) == width else Row(row.place, (cells + [""] * width)[:width])
            )
    if not grid.rows:
        raise BadInput(f"{header.place}: no buyers follow the header")


def _is_remark(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    if any(sum(map(is_amount, cell.split(mark))) > 1 for cell in filled for mark in ",;\t| "):
        return not any(is_jumble(cell, mark) for cell in filled for mark in ";\t|") and not any(
            all(map(is_amount, cell.split(mark)[-2:])) for cell in filled for mark in ", "
        )
    return sum(len(cell) > 1 and is_spoiled_amount(cell) for cell in filled[1:]) < 2
