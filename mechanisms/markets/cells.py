"""Numbers as a table writes them: with currency signs, grouped digits or a decimal comma."""

import re
from collections.abc import Iterable, Sequence
from math import inf, isfinite
from typing import Any

from pacecheck.mechanisms.markets.numbers import are_plain, number, quoted
from pacecheck.support.errors import BadInput

Cell = Any
"""Text, which is "" if the cell is empty, or a number that a workbook or a frame holds as one."""

_SIGNS = "$€£¥₹₩₽₺₪₫฿₴₦₱¢￥"
_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR|kr\\.?|zł|Kč"
_CURRENCY = re.compile(f"(?:(?<![A-Za-z])[A-Z]{{1,2}})?[{_SIGNS}]|\\b(?:{_CODES})|(?:{_CODES})$")
_SAME = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "￥": "¥", "INR": "₹"}
_MAY_BE_AMOUNT = re.compile(f"[^A-Za-z]|[A-Z]{{1,2}}[{_SIGNS}]|{_CODES}")
_UNLIMITED = re.compile(r"\+?(?:inf|infinity|infinite|∞)|unlimited|uncapped|no (?:limit|cap)", re.I)
_MISSING = re.compile(r"[+-]?(?:nan|inf|infinity)|n/?a|null|none|#\w.*[!?a]|[-–—?]", re.I)
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T].*)?|\d{4}-\d\d|\d\d?:\d\d.*")
_RATIO = re.compile(r"([+-]?\d{1,99})\s*/\s*(0*[1-9]\d{0,99})")
# Either a decimal with three places, or thousands.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WRITTEN_WITH = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(?:\d*|[1-9]\d{{0,2}}(?:[{group}\s'’]\d{{3}})+)"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def text_of(cell: Cell) -> str:
    """As a name. A workbook's 10231.0 is 10231, and the text 007 stays as it is."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def is_unlimited(cell: object) -> bool:
    if isinstance(cell, str):
        return _UNLIMITED.fullmatch(cell.strip()) is not None
    return isinstance(cell, float) and cell == inf


def currency_of(text: str) -> str | None:
    return _SAME.get(found[0], found[0]) if (found := _CURRENCY.search(text)) else None


def _bare(cell: str) -> str:
    return _CURRENCY.sub("", cell, count=1).replace("−", "-").replace("．", ".").strip()


def is_amount(cell: Cell) -> bool:
    """In any notation."""
    if not isinstance(cell, str) or cell.replace(".", "", 1).isdecimal():
        return True
    if not _MAY_BE_AMOUNT.match(cell):
        return is_unlimited(cell)
    bare = _bare(cell)
    return any(form.fullmatch(bare) for form in (*_WRITTEN_WITH.values(), _RATIO))


def is_spoiled_amount(cell: Cell) -> bool:
    """Such as 1O, 5%, (3) or #N/A: a number that went wrong, rather than a name or a date."""
    bare = (_bare(cell) if _MAY_BE_AMOUNT.match(cell) else cell).lstrip("=(<>~'+-")
    return bool(_MISSING.fullmatch(cell) or (bare[:1].isdigit() and not _DATE.fullmatch(bare)))


class Notation:
    """One table has one decimal mark, which its first unambiguous number shows."""

    def __init__(self, columns: Iterable[Sequence[Cell]], delimiter: str) -> None:
        self.mark: str | None = None
        self._currency: tuple[str, str] | None = None
        has_comma = False
        for column in columns:
            for cell in column:
                if type(cell) is str and ("." in cell or "," in cell):
                    bare = _bare(cell)
                    marks = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(bare)]
                    if len(marks) == 1:
                        self.mark = marks[0]
                        return
                    has_comma = has_comma or bool(marks and "," in bare)
        if delimiter == "," and not has_comma:
            self.mark = "."

    def is_plain(self, cells: Sequence[Cell]) -> bool:
        """Whether these need no reading one by one."""
        kinds = set(map(type, cells))
        if kinds == {str}:
            return are_plain(cells) and (self.mark == "." or "." not in "".join(cells))
        if not kinds <= {int, float}:
            return False
        return 0 <= min(cells) <= max(cells) < 1e99 and min(filter(None, cells), default=1) > 1e-99

    def rough(self, cell: Cell) -> float | None:
        """For telling totals and ids by their numbers. None if it is not a finite number."""
        try:
            if isinstance(cell, str):
                bare = _bare(cell)
                ratio = _RATIO.fullmatch(bare)
                cell = int(ratio[1]) / int(ratio[2]) if ratio else self._pointed(bare) or ""
            return float(cell) if isfinite(float(cell)) else None
        except (OverflowError, ValueError):
            return None

    def _pointed(self, bare: str) -> str | None:
        mark = self.mark or "."
        if not _WRITTEN_WITH[mark].fullmatch(bare):
            return None
        return re.sub(rf"[^\deE+\-{mark}]", "", bare).replace(",", ".")

    def note_currency(self, text: str, place: str) -> None:
        if currency := currency_of(text):
            first, where = self._currency = self._currency or (currency, place)
            if currency != first:
                raise BadInput(
                    f"{place}: this is in {currency}, but {where} is in {first}; use one currency"
                )

    def exact(self, cell: Cell, place: str, *, positive: bool = False) -> Any:
        if not isinstance(cell, str) or not cell or cell.isdecimal():
            return number(cell, place, positive=positive)
        bare = _bare(cell)
        if self.mark is None and _EITHER.fullmatch(bare):
            raise BadInput(
                f"{place}: {quoted(cell)} is ambiguous; "
                f"write {re.sub('[.,]', '', bare)} for thousands, or {bare}0 for a decimal"
            )
        pointed = self._pointed(bare)
        if pointed is None and any(form.fullmatch(bare) for form in _WRITTEN_WITH.values()):
            raise BadInput(
                f"{place}: {quoted(cell)} is ambiguous, "
                f"since other cells use {self.mark!r} as decimal mark"
            )
        found = number(
            pointed or (bare if _RATIO.fullmatch(bare) else cell), place, positive=positive
        )
        self.note_currency(cell, place)
        return found
