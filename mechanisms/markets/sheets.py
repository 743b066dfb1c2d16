"""Rows of cells, from delimited text, from a workbook, or from a data frame."""

import csv
import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from numbers import Integral, Rational, Real
from typing import Any, NamedTuple
from unicodedata import normalize

from pacecheck.mechanisms.markets.cells import Cell, is_amount
from pacecheck.mechanisms.markets.market import MAX_CELLS
from pacecheck.support.errors import BadInput

_DELIMITERS = ",;\t|"
_SAMPLE = 200  # lines from which the delimiter is told
_BLANKS = " \t\n\xa0\u202f\ufeff\u200b"


class Row(NamedTuple):
    place: str
    cells: list[Cell]


@dataclass(frozen=True)
class Sheet:
    """It has no blank rows."""

    rows: list[Row]
    delimiter: str = ""
    name: str = ""


def text_sheet(text: str) -> Sheet:
    text = normalize("NFC", text)  # so that é is one name, however it was typed
    top = "".join(islice((line for line in io.StringIO(text) if line.strip()), _SAMPLE))
    delimiter, *others = [mark for mark in _DELIMITERS if mark in top] or [","]
    if others:
        delimiter = max([delimiter, *others], key=lambda mark: _fit(top, mark))
    return Sheet(list(_rows(text, delimiter)), delimiter)


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """The right delimiter leaves no other among digits, and sets the most numbers apart."""
    numbers = jumbles = 0
    try:
        for _, cells in _rows(text, delimiter):
            for cell in cells[:12]:
                if is_amount(cell):
                    numbers += 1
                else:
                    jumbles += any(is_jumble(cell, other) for other in ";\t|" if other != delimiter)
    except BadInput:
        pass
    return numbers - 2 * jumbles, text.count(delimiter)


def is_jumble(cell: str, delimiter: str) -> bool:
    """Whether this is a row of numbers that another delimiter would have split."""
    return delimiter in cell and any(is_amount(part.strip()) for part in cell.split(delimiter))


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            stripped = [cell.strip(_BLANKS) for cell in cells]
            # A quote that is never closed would swallow the buyers below it.
            if reader.line_num > line and any(
                part.count(delimiter) >= max(2, len(cells) - 1) and is_jumble(part, delimiter)
                for cell in cells
                for part in cell.split("\n")[1:]
            ):
                raise BadInput(f"line {line}: a quotation mark opens a cell, and is not closed")
            if any(stripped):
                yield Row(f"line {line}", stripped)
            line = reader.line_num + 1
    except csv.Error as error:
        raise BadInput(f"line {reader.line_num}: not a valid table ({error})") from None


def workbook_sheets(content: bytes) -> list[Sheet]:
    """Of an .xlsx file. A formula is read as the value that was saved with it."""
    from openpyxl import load_workbook

    sheets, size = [], 0
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and such that it skips
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for page in book.worksheets:
                page.reset_dimensions()  # some programs write a wrong size
                rows = []
                for line, values in enumerate(page.iter_rows(values_only=True), 1):
                    if (size := size + len(values)) > MAX_CELLS:
                        raise BadInput(f"the workbook is past the limit of {MAX_CELLS:,} cells")
                    cells = list(map(_cell, values))
                    if cells.count("") < len(cells):
                        rows.append(Row(f"row {line}", cells))
                width = max((len(row.cells) for row in rows), default=0)
                for row in rows:
                    row.cells.extend([""] * (width - len(row.cells)))
                sheets.append(Sheet(rows, name=page.title))
    except (BadInput, MemoryError):
        raise
    except Exception as error:  # a damaged file raises whatever zipfile or the XML parser does
        raise BadInput(
            f"not a readable .xlsx workbook ({error}); save it as .xlsx or CSV"
        ) from None
    return [sheet for sheet in sheets if sheet.rows]


def records_sheet(records: Sequence[Mapping[str, Any]]) -> Sheet:
    """Of a list such as [{"buyer": "Al", "good": "shoes", "value": 5, "budget": 2}, ...]."""
    titles = list(dict.fromkeys(key for record in records for key in record))
    rows = [
        Row(f"record {k}", [_cell(record.get(title)) for title in titles])
        for k, record in enumerate(records)
    ]
    filled = (row for row in rows if row.cells.count("") < len(titles))
    return Sheet([Row("the keys", list(map(_cell, titles))), *filled], ",")


def is_frame(item: object) -> bool:
    return hasattr(item, "columns") and hasattr(item, "iloc")


def frame_sheet(frame: Any) -> Sheet:
    """Of a pandas frame, with its index in front unless that only counts the rows."""
    if frame.columns.nlevels > 1:
        raise BadInput("the frame's columns have several levels; keep the one that names the goods")
    titles, index = list(map(_cell, frame.columns)), frame.index
    columns = [_column(series) for _, series in frame.items()]
    if index.nlevels > 1 or index.name is not None or index.tolist() != list(range(len(index))):
        titles[:0] = map(_cell, index.names)
        columns[:0] = (_column(index.get_level_values(k)) for k in range(index.nlevels))
    body = (Row(f"row {k}", list(cells)) for k, cells in enumerate(zip(*columns, strict=True)))
    rows = [Row("the header", titles), *(row for row in body if row.cells.count("") < len(titles))]
    return Sheet(rows, ",")


def _column(series: Any) -> list[Cell]:
    missing = series.isna()
    if str(series.dtype) in ("float64", "int64") and not missing.any():
        return list(series.tolist())
    # The elements of an array keep their width, and so print as they were typed.
    cells = zip(series.array, missing.tolist(), strict=True)
    return ["" if gone else _cell(cell) for cell, gone in cells]


def _cell(value: object) -> Cell:
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value).strip(_BLANKS)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Rational | Decimal):
        return value
    return float(str(value)) if isinstance(value, Real) else str(value)
