"""What rules may ask of a number, beyond + - * /, integer powers and comparisons.

Rules run unchanged on fractions, rigorous balls and rational functions of an infinitesimal.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, TypeAlias

from pacecheck.logic.evaluation.numbers import Ball, enclose, sqrt
from pacecheck.mechanisms.linear import to_fmpq, to_fraction

Number: TypeAlias = Any
Matrix: TypeAlias = Sequence[Sequence[Number]]
Cast: TypeAlias = Callable[[Number], Number]

ZERO = Fraction(0)
ONE = Fraction(1)


class NoExactForm(ArithmeticError):
    """The quantity has no closed form, or none in the kind of number that was passed."""


_ENCLOSING = ContextVar("enclosing", default=False)


@contextmanager
def enclosures() -> Iterator[None]:
    """Within it, an irrational root or log of a fraction is a rigorous ball, not NoExactForm."""
    token = _ENCLOSING.set(True)
    try:
        yield
    finally:
        _ENCLOSING.reset(token)


def square_root(number: Number) -> Number:
    """Exact on squares of fractions; any other kind of number must bring its own `sqrt`."""
    if hasattr(number, "sqrt"):
        return number.sqrt()
    if type(number) is Fraction:
        root = sqrt(number)
        if type(root) is Fraction or _ENCLOSING.get():
            return root
    raise NoExactForm(f"the square root of {number} has no exact form")


def logarithm(number: Number) -> Number:
    """The number's own `log`, or a ball."""
    if hasattr(number, "log"):
        return number.log()
    if type(number) is Fraction and _ENCLOSING.get():
        return Ball(enclose(number).log())
    raise NoExactForm(f"the logarithm of {number} has no exact form")


def raised(number: Number, power: Fraction | int) -> Number:
    """A positive number to a power that is a multiple of 1/2."""
    base = number if power.denominator == 1 else square_root(number)
    return base if power.numerator == 1 else base**power.numerator


def total(numbers: Iterable[Number]) -> Number:
    """The sum, without the cost of adding the first term to zero."""
    rest = iter(numbers)
    return sum(rest, next(rest, ZERO))


def unchanged(number: Number) -> Number:
    return number


def fast_field(numbers: Iterable[Number]) -> tuple[Cast, Cast]:
    """Casts into and out of FLINT's much faster rationals, if all the numbers are fractions."""
    if all(type(number) is Fraction for number in numbers):
        return to_fmpq, to_fraction
    return unchanged, unchanged
