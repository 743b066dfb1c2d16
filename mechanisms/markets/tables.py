"""Reading a market from a table as people and spreadsheets save it."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from pacecheck.mechanisms.markets.market import check_size
from pacecheck.mechanisms.markets.numbers import number, quoted
from pacecheck.support.errors import BadInput

_DELIMITERS = ",;\t|"
_HEADER_SEARCH = 50  # rows of title and notes that may stand above the header
_BUDGET = re.compile(r"budgets?\s*(?:[(\[].*[)\]])?", re.IGNORECASE)
_NAMES = re.compile(
    r"(?:(?:buyer|bidder|advertiser|agent|player)s?[\s_-]*(?:name|id|no\.?|number|#)?"
    r"|names?|id|label|index|i|#|no\.?|unnamed: 0|)",
    re.IGNORECASE,
)
_REMARKS = re.compile(r"(?:remark|note|comment|description)s?", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand |sub)?totals?:?|sum:?", re.IGNORECASE)
_NUMERIC = re.compile(r"[+\-−]?[$€£]?\s*[\d.,]*\d[\d.,/\s'’eE+-]*[%$€£]?")
_NOT_A_NAME = re.compile(r"[+-]?(?:nan|inf|infinity)|n/?a|null|#.*[!?a]|-", re.IGNORECASE)
# Either a decimal with three places, or thousands.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WRITTEN_WITH = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group}\s'’]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]


def csv_mapping(text: str, mechanism: str | None) -> dict[str, Any]:
    """The values and budgets in a table with a row per buyer, shaped like a JSON market."""
    delimiter = _delimiter(text)
    rows = _rows(text, delimiter)
    header = next(row for row in rows if _budget_columns(row))
    budget, *others = _budget_columns(header)
    if others:
        raise BadInput(f"line {header.line}: more than one column is called budget")
    buyers = _buyers(rows, header)
    goods = _goods(header, buyers, budget)
    mark = _decimal_mark(buyers, [*goods, budget], delimiter)
    titles = [_title(header, column) for column in range(len(header.cells))]

    def read(row: _Row, column: int) -> object:
        place = f"line {row.line}, {titles[column]}"
        return number(_plain(row.cells[column], mark, place), place, positive=column == budget)

    values = [[read(row, column) for column in goods] for row in buyers]
    budgets = [read(row, budget) for row in buyers]
    if mechanism == "outcomes":
        return {"outcomes": list(zip(*values, strict=True)), "budgets": budgets}
    return {"values": values, "budgets": budgets}


def _rows(text: str, delimiter: str) -> Iterator[_Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            stripped = [cell.strip().strip("\ufeff\u200b") for cell in cells]
            if any(stripped):
                yield _Row(reader.line_num, stripped)
    except csv.Error as error:
        raise BadInput(f"line {reader.line_num}: not a valid table ({error})") from None


def _budget_columns(row: _Row) -> list[int]:
    if sum(map(bool, row.cells)) < 2:  # a title may well be "Budgets"
        return []
    return [column for column, cell in enumerate(row.cells) if _BUDGET.fullmatch(cell)]


def _delimiter(text: str) -> str:
    """The one that sets `budget` apart in the widest header."""
    top = "".join(islice((line for line in io.StringIO(text) if line.strip()), _HEADER_SEARCH))
    widths = {}
    for delimiter in _DELIMITERS:
        try:
            headers = (row for row in _rows(top, delimiter) if _budget_columns(row))
            widths[delimiter] = next((len(row.cells) for row in headers), 0)
        except BadInput:
            widths[delimiter] = 0
    if not any(widths.values()):
        raise BadInput(
            "no header row has a column called budget; a table starts like: name,budget,good 1"
        )
    return max(widths, key=widths.__getitem__)


def _buyers(rows: Iterator[_Row], header: _Row) -> list[_Row]:
    """The rows below the header, each as wide as the header."""
    width = len(header.cells)
    needed = max(column for column, cell in enumerate(header.cells) if cell) + 1
    buyers = []
    for row in rows:
        if row.cells[0].startswith("#") and not any(map(_NUMERIC.fullmatch, row.cells[1:])):
            continue
        if len(row.cells) < needed or any(row.cells[width:]):
            raise BadInput(
                f"line {row.line}: {len(row.cells)} cells, "
                f"but the header on line {header.line} has {needed}"
            )
        if _TOTAL.fullmatch(row.cells[0]):
            raise BadInput(
                f"line {row.line}: {quoted(row.cells[0])} is not a buyer; remove the row"
            )
        buyers.append(_Row(row.line, (row.cells + [""] * width)[:width]))
        check_size(len(buyers), max(needed - 2, 1), 0, f"line {row.line}")
    if not buyers:
        raise BadInput(f"line {header.line}: no buyers follow the header")
    return buyers


def _goods(header: _Row, buyers: list[_Row], budget: int) -> list[int]:
    """The columns of values: all but the budgets, names, remarks and those that are empty."""
    columns = [
        column
        for column, title in enumerate(header.cells)
        if column != budget and (title or any(row.cells[column] for row in buyers))
    ]

    def holds_text(column: int) -> bool:
        cells = [row.cells[column] for row in buyers if row.cells[column]]
        # A column of "5 EUR" or "1O" holds mistyped numbers, not names.
        return not all(cell[0].isdigit() for cell in cells) and not any(
            _NUMERIC.fullmatch(cell) or _NOT_A_NAME.fullmatch(cell) for cell in cells
        )

    def is_titled_names(column: int) -> bool:
        title = header.cells[column]
        # An untitled first column is an index; "i" further right is a good between h and j.
        return bool(_NAMES.fullmatch(title)) and (len(title) > 1 or column == columns[0])

    names = [column for column in columns if is_titled_names(column)]
    if not any(map(holds_text, names)):
        names += list(islice(filter(holds_text, columns), 1))
    names += [c for c in columns if _REMARKS.fullmatch(header.cells[c])]
    goods = [column for column in columns if column not in names]
    for column in goods:
        if not header.cells[column] or _TOTAL.fullmatch(header.cells[column]):
            place = f"line {header.line}, {_title(header, column)}"
            raise BadInput(f"{place}: this does not name a good; name the column or remove it")
    if not goods:
        raise BadInput(f"line {header.line}: there is no column of values beside the budgets")
    return goods


def _title(header: _Row, column: int) -> str:
    title = header.cells[column]
    return f"column {column + 1}" + (f" ({quoted(title)})" if title else "")


def _decimal_mark(buyers: list[_Row], columns: list[int], delimiter: str) -> str | None:
    """The mark that the first unambiguous number uses. Without one, 1,234 cannot be read."""
    for row in buyers:
        for column in columns:
            cell = row.cells[column]
            if "." in cell or "," in cell:
                marks = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(cell)]
                if len(marks) == 1:
                    return marks[0]
    has_comma = any("," in row.cells[column] for row in buyers for column in columns)
    return "." if delimiter == "," and not has_comma else None


def _plain(cell: str, mark: str | None, place: str) -> str:
    """The number with a decimal point and no grouping."""
    if cell.isdecimal() or not cell:
        return cell
    if mark is None and _EITHER.fullmatch(cell):
        digits = re.sub(r"[.,]", "", cell)
        raise BadInput(
            f"{place}: {quoted(cell)} is ambiguous; "
            f"write {digits} for thousands, or {cell}0 for a decimal"
        )
    mark = mark or "."
    if _WRITTEN_WITH[mark].fullmatch(cell):
        return re.sub(rf"[^\deE+\-{mark}]", "", cell).replace(",", ".")
    if any(form.fullmatch(cell) for form in _WRITTEN_WITH.values()):
        raise BadInput(
            f"{place}: {quoted(cell)} is ambiguous, since other cells use {mark!r} as decimal mark"
        )
    return cell
