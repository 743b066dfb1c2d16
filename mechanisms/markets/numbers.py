"""Reading the numbers, lists and tables of a market exactly, with errors that name the cell."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd
from numbers import Rational, Real
from typing import Any

from pacecheck.support.errors import BadInput

Vector = tuple[Fraction, ...]
Matrix = tuple[Vector, ...]

ZERO = Fraction(0)
"""Large tables hold this very one, since `x is ZERO` is far quicker than asking a fraction."""

MAX_DIGITS = 400
MAX_EXPONENT = 100

_LARGEST = 10**MAX_EXPONENT
_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?")
_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)")
# Lines of decimals that are too short to be out of range.
_PLAIN = re.compile(r"(?:(?:[0-9]{1,40}+(?:\.[0-9]{1,40}+)?+(?:[eE][+-]?[0-4]?[0-9])?+)\n)*+")
_OUT_OF_RANGE = f"is out of range; use 0, or 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}"


def quoted(cell: object) -> str:
    """A cell as a message shows it: short, and on one line."""
    text = repr(cell)
    return text if len(text) <= 40 else text[:37] + "..."


def in_lowest_terms(top: int, bottom: int) -> Fraction:
    """For a positive `bottom` with no factor of `top`. `Fraction` would look for one again."""
    made: Any = object.__new__(Fraction)
    made._numerator, made._denominator = top, bottom
    return made  # type: ignore[no-any-return]


def printed_ratio(decimal: str) -> tuple[int, int]:
    """A numerator and a denominator of a valid decimal, not in lowest terms."""
    if "e" in decimal or "E" in decimal:
        return Decimal(decimal).as_integer_ratio()
    whole, _, places = decimal.partition(".")
    return int(whole + places), 10 ** len(places)


def are_plain(cells: Sequence[str]) -> bool:
    """Whether all are decimals such as 3, 0.25 or 1e-08, and in range."""
    lines = "\n".join(cells) + "\n"
    return lines.count("\n") == len(cells) and _PLAIN.fullmatch(lines) is not None


def quickly(cells: Sequence[Any]) -> Vector | None:
    """The numbers, if all are of the common kinds and surely valid. Otherwise ask `number`."""
    found = []
    for cell in cells:
        kind = type(cell)
        if kind is int and 0 <= cell <= _LARGEST:
            found.append(in_lowest_terms(cell, 1))
        elif (kind is float and (1e-99 < cell < 1e99 or cell == 0)) or (
            kind is str and are_plain((cell,))
        ):
            top, bottom = printed_ratio(str(cell))
            factor = gcd(top, bottom)
            found.append(in_lowest_terms(top // factor, bottom // factor))
        elif kind is Fraction and 0 <= cell.numerator <= _LARGEST >= cell.denominator:
            found.append(cell)
        else:
            return None
    return tuple(found)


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
    if type(item) is list:
        return True
    if isinstance(item, Sequence):
        return not isinstance(item, str | bytes)
    return bool(getattr(item, "ndim", 0))  # a NumPy array


def entries(item: Any, place: str, *, length: int | None = None, per: str = "") -> Sequence[Any]:
    """A list that is not empty, and that has one entry `per` something if `length` is given."""
    if type(item) is list and item and length in (None, len(item)):
        return item
    if not is_list(item):
        raise BadInput(f"{place}: expected a list, but found {quoted(item)}")
    if length is not None and len(item) != length:
        raise BadInput(f"{place}: expected one entry per {per} ({length}), but found {len(item)}")
    if not len(item):
        raise BadInput(f"{place}: the list is empty")
    if isinstance(item, Sequence):
        return item
    # Python's own numbers are read faster, and print as NumPy's do unless those are narrower.
    plain = item.ndim == 1 and str(getattr(item, "dtype", "")) in ("float64", "int64")
    return list(item.tolist() if plain else item)


def vector(
    cells: Sequence[Any], place: str, read: Callable[[object, str], Fraction] = number
) -> Vector:
    if read is number and (found := quickly(cells)):
        return found
    return tuple(read(cell, f"{place}[{index}]") for index, cell in enumerate(cells))
