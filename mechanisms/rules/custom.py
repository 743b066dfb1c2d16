"""A user's own mechanism, from a Python file that defines `run(bids)`."""

import runpy
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from pathlib import Path
from typing import Any

from pacecheck.mechanisms.rules.base import Outcome, Rule, Vector
from pacecheck.mechanisms.rules.exact_numbers import Matrix, NoExactForm, Number
from pacecheck.support.errors import BadInput
from pacecheck.support.tracebacks import line_in


@dataclass(frozen=True, kw_only=True)
class CustomRule(Rule):
    """It declares no property: what it meets is for the checks to find out."""

    path: Path
    run_function: Callable[..., Any]
    smoothed_function: Callable[..., Any] | None = None

    def _run(self, bids: Matrix) -> Outcome:
        return self._call("run", self.run_function, bids)

    def _smoothed(self, bids: Matrix, delta: Number) -> Outcome:
        if self.smoothed_function is None:
            raise NoExactForm(f"{self.path} defines no smoothed(bids, delta)")
        return self._call("smoothed", self.smoothed_function, bids, delta)

    def _call(self, name: str, function: Callable[..., Any], bids: Matrix, *rest: Any) -> Outcome:
        try:
            result = function([list(row) for row in bids], *rest)
        except NoExactForm:
            raise
        except (Exception, SystemExit) as error:
            # Other kinds of number raise on purpose, for their caller to catch.
            are_fractions = all(type(x) is Fraction for row in (*bids, rest) for x in row)
            if not (are_fractions or isinstance(error, SystemExit)):
                raise
            raise BadInput(f"{_failure(self.path, error)}, on the bids {_shown(bids)}") from error
        place = f"{self.path}: {name}, on the bids {_shown(bids)},"
        try:
            rows, payments = result
            allocation = tuple(_exact(row, len(bids[0]), place) for row in rows)
            if len(allocation) == len(bids):
                return allocation, _exact(payments, len(bids), place)
        except BadInput:
            raise
        except (TypeError, ValueError):
            pass
        raise BadInput(
            f"{place} must return an allocation shaped like them and a payment per buyer"
        )


def _exact(entries: Any, length: int, place: str) -> Vector:
    numbers = tuple(Fraction(int(x)) if isinstance(x, Integral) else x for x in entries)
    if len(numbers) != length or not all(hasattr(x, "__sub__") for x in numbers):
        raise ValueError("wrong shape")
    for number in numbers:
        if isinstance(number, Real | Decimal) and not isinstance(number, Rational):
            raise BadInput(f"{place} returned the float {number}; write Fraction(1, 2), not 1 / 2")
        if type(number) is Fraction and number < 0:
            raise BadInput(f"{place} returned {number}; shares and payments cannot be negative")
    return numbers


def _shown(bids: Matrix) -> str:
    return "[" + ", ".join("[" + ", ".join(map(str, row)) + "]" for row in bids) + "]"


def _failure(path: Path, error: BaseException) -> str:
    if isinstance(error, SyntaxError):
        return f"{path}, line {error.lineno}: {error.msg}"
    line = line_in(path, error)
    place = f"{path}, line {line}" if line else str(path)
    return f"{place}: {type(error).__name__}: {error}"


def names_a_file(mechanism: str) -> bool:
    return mechanism.lower().endswith(".py")


def load_rule(path: str | Path) -> Rule:
    """Runs the file, and wraps its `run(bids)` and, if it has one, `smoothed(bids, delta)`."""
    path = Path(path)
    if not path.is_file():
        raise BadInput(f"{path}: no such file")
    try:
        names = runpy.run_path(str(path))
    except (Exception, SystemExit) as error:
        raise BadInput(_failure(path, error)) from error
    if not callable(names.get("run")):
        raise BadInput(f"{path}: define run(bids), which returns the allocation and the payments")
    return CustomRule(path=path, run_function=names["run"], smoothed_function=names.get("smoothed"))
