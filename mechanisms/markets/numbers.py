"""Reading the numbers, lists and tables of a market exactly, with errors that name the cell."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from pacecheck.support.errors import BadInput

Vector = tuple[Fraction, ...]
Matrix = tuple[Vector, ...]

MAX_DIGITS = 400
MAX_EXPONENT = 100

_LARGEST = 10**MAX_EXPONENT
_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?")
_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)")
_OUT_OF_RANGE = f"is out of range; use 0, or 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}"


def quoted(cell: object) -> str:
    """A cell as a message shows it: short, and on one line."""
    text = repr(cell)
    return text if len(text) <= 40 else text[:37] + "..."


def number(cell: object, place: str, *, positive: bool = False, whole: bool = False) -> Fraction:
    """The non-negative number in a cell. The float 0.1 is read as it prints: 1/10."""
    value = _exact(cell, place)
    top, bottom = value.as_integer_ratio()
    if abs(top) > bottom * _LARGEST or 0 < abs(top) * _LARGEST < bottom:
        raise BadInput(f"{place}: the number {_OUT_OF_RANGE}")
    if positive and top <= 0:
        raise BadInput(f"{place}: must be positive, but is {str(cell).strip()}")
    if top < 0:
        raise BadInput(f"{place}: must not be negative, but is {str(cell).strip()}")
    if whole and bottom != 1:
        raise BadInput(f"{place}: must be a whole number, but is {str(cell).strip()}")
    return value


def check_delta(delta: Any) -> None:
    """The width of smoothing."""
    if not 0 < delta < 1:
        raise BadInput(f"delta must lie strictly between 0 and 1, not {delta}")


def _exact(cell: object, place: str) -> Fraction:
    if type(cell) is Fraction:
        return cell
    if isinstance(cell, str):
        return _parse(cell, place)
    if isinstance(cell, Rational) and not isinstance(cell, bool):
        return Fraction(int(cell.numerator), int(cell.denominator))
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        return _parse(str(cell), place)
    found = "nothing" if cell is None else "a list" if is_list(cell) else quoted(cell)
    raise BadInput(f"{place}: expected a number, but found {found}")


def _parse(cell: str, place: str) -> Fraction:
    text = cell.strip().replace("−", "-")
    if len(text) > MAX_DIGITS:
        raise BadInput(f"{place}: the number is longer than the limit of {MAX_DIGITS} characters")
    if text.isdecimal():
        return Fraction(int(text))
    if match := _DECIMAL.fullmatch(text):
        # Checked first, since writing out 1e999999999 would take hours.
        if abs(int(match[1] or 0)) > MAX_EXPONENT + MAX_DIGITS:
            raise BadInput(f"{place}: {quoted(text)} {_OUT_OF_RANGE}")
        return Fraction(text)
    if match := _RATIO.fullmatch(text):
        if int(match[2]) == 0:
            raise BadInput(f"{place}: {quoted(text)} divides by zero")
        return Fraction(int(match[1]), int(match[2]))
    if not text:
        raise BadInput(f"{place}: the cell is empty; write 0 if that is meant")
    if re.fullmatch(r"[+-]?(nan|inf|infinity|∞)", text, re.IGNORECASE):
        raise BadInput(f"{place}: {text} is not a finite number")
    if "," in text and re.fullmatch(r"[\d.,]+", text):
        raise BadInput(
            f"{place}: {quoted(text)} is ambiguous; write a decimal point and no thousands mark"
        )
    raise BadInput(f"{place}: {quoted(text)} is not a number such as 3, 0.25, 1e-8 or 7/2")


def is_list(item: object) -> bool:
    if isinstance(item, Sequence):
        return not isinstance(item, str | bytes)
    return bool(getattr(item, "ndim", 0))  # a NumPy array


def entries(item: Any, place: str, *, length: int | None = None, per: str = "") -> Sequence[Any]:
    """A list that is not empty, and that has one entry `per` something if `length` is given."""
    if not is_list(item):
        raise BadInput(f"{place}: expected a list, but found {quoted(item)}")
    if length is not None and len(item) != length:
        raise BadInput(f"{place}: expected one entry per {per} ({length}), but found {len(item)}")
    if not len(item):
        raise BadInput(f"{place}: the list is empty")
    return item if isinstance(item, Sequence) else list(item)


def vector(
    cells: Sequence[Any], place: str, read: Callable[[object, str], Fraction] = number
) -> Vector:
    return tuple(read(cell, f"{place}[{index}]") for index, cell in enumerate(cells))
