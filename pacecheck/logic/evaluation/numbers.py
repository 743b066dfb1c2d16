"""Real numbers on which a comparison is right or raises `Undecided`. No tolerance is used."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from math import isqrt, lcm, prod
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly

ctx.prec = max(ctx.prec, 256)


class Undecided(ArithmeticError):
    """Exact arithmetic cannot tell."""


class Undefined(ArithmeticError):
    """A division by zero, or a log or root outside its domain."""


class Real(ABC):
    """A number that is not known to be rational. It mixes with int and Fraction."""

    @abstractmethod
    def sign(self) -> int: ...

    @abstractmethod
    def inverse(self) -> Any: ...

    @abstractmethod
    def __add__(self, other: Any) -> Any: ...

    @abstractmethod
    def __mul__(self, other: Any) -> Any: ...

    def __radd__(self, other: Any) -> Any:
        return self + other

    def __rmul__(self, other: Any) -> Any:
        return self * other

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return Fraction(0) if other is self else self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        inverse = divide(1, other)
        return Fraction(1) if other is self else self * inverse

    def __rtruediv__(self, other: Any) -> Any:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Any:
        base = self if exponent >= 0 else self.inverse()
        return prod([base] * abs(exponent), start=Fraction(1))

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __lt__(self, other: Any) -> bool:
        return sign(self - other) < 0

    def __le__(self, other: Any) -> bool:
        return sign(self - other) <= 0

    def __gt__(self, other: Any) -> bool:
        return sign(self - other) > 0

    def __ge__(self, other: Any) -> bool:
        return sign(self - other) >= 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, int | Fraction | Real) and sign(self - other) == 0

    def __hash__(self) -> int:
        return id(self)

    def __bool__(self) -> bool:
        return self.sign() != 0

    def sqrt(self) -> Any:
        return sqrt(self)

    def log(self) -> Any:
        return log(self)


class Ball(Real):
    """A number known to lie in an interval: ball arithmetic, from FLINT's Arb."""

    def __init__(self, interval: Any) -> None:
        if not interval.is_finite():
            raise Undecided("an interval grew without bound")
        self.interval = interval

    def sign(self) -> int:
        if self.interval > 0 or self.interval < 0:
            return 1 if self.interval > 0 else -1
        raise Undecided("an interval holds zero")

    def inverse(self) -> Any:
        return Ball(1 / self.interval)

    def __add__(self, other: Any) -> Any:
        return self if _is(other, 0) else Ball(self.interval + enclose(other))

    def __mul__(self, other: Any) -> Any:
        if _is(other, 0) or _is(other, 1):
            return self if other else Fraction(0)
        return Ball(self.interval * enclose(other))

    def __abs__(self) -> Any:
        return Ball(abs(self.interval))

    def __repr__(self) -> str:
        return "≈" + str(self.interval.str(10, radius=False))


class Logs(Ball):
    """A rational plus rational multiples of logs of rationals, so that exp(log r) is exactly r."""

    def __init__(self, constant: Fraction, multiples: dict[Fraction, Fraction]) -> None:
        self.constant, self.multiples = constant, multiples
        logs = (enclose(weight) * enclose(base).log() for base, weight in multiples.items())
        super().__init__(sum(logs, enclose(constant)))

    def sign(self) -> int:
        if self.constant == 0 and self.interval.contains(0):
            scale = lcm(*(weight.denominator for weight in self.multiples.values()))
            if (product := (self * scale).product()) is not None:
                return sign(product - 1)
        return super().sign()

    def product(self) -> Fraction | None:
        """The exponential, where it is plainly a rational of modest size."""
        weights = self.multiples.values()
        if self.constant or any(w.denominator > 1 or abs(w) > 10_000 for w in weights):
            return None
        return Fraction(prod(base ** int(weight) for base, weight in self.multiples.items()))

    def __add__(self, other: Any) -> Any:
        if isinstance(other, int | Fraction):
            return Logs(self.constant + other, self.multiples)
        if not isinstance(other, Logs):
            return super().__add__(other)
        merged = dict(self.multiples)
        for base, weight in other.multiples.items():
            merged[base] = merged.get(base, 0) + weight
        merged = {base: weight for base, weight in merged.items() if weight}
        constant = self.constant + other.constant
        return Logs(constant, merged) if merged else constant

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, int | Fraction) or not other:
            return super().__mul__(other)
        return Logs(self.constant * other, {b: w * other for b, w in self.multiples.items()})

    def __abs__(self) -> Any:
        return Real.__abs__(self)


class Germ(Real):
    """A rational function of h, ordered as it is for all small enough h > 0.

    Code that only adds, multiplies, divides and compares, run on `INFINITESIMAL`, gives its true
    value for all small h at once. So one-sided limits are exact.
    """

    def __init__(self, top: Any, bottom: Any) -> None:
        common = top.gcd(bottom)
        self.top, self.bottom = top // common, bottom // common

    def sign(self) -> int:
        return 0 if self.top == 0 else 1 if _lowest(self.top) * _lowest(self.bottom) > 0 else -1

    def inverse(self) -> Any:
        if self.top == 0:
            raise Undefined("division by zero")
        return Germ(self.bottom, self.top)

    def __add__(self, other: Any) -> Any:
        top, bottom = _quotient(other)
        return Germ(self.top * bottom + top * self.bottom, self.bottom * bottom)

    def __mul__(self, other: Any) -> Any:
        top, bottom = _quotient(other)
        return Germ(self.top * top, self.bottom * bottom)

    def __repr__(self) -> str:
        return f"({self.top.str(var='h')})/({self.bottom.str(var='h')})"


INFINITESIMAL = Germ(fmpq_poly([0, 1]), fmpq_poly([1]))
_taking_a_limit = ContextVar("taking a limit", default=False)


@contextmanager
def infinitesimal(*inputs: Any) -> Iterator[Germ]:
    """Lends the infinitesimal for one limit, taken at these numbers.

    A limit inside another would need a second one, far smaller. With the same one both would
    move together and the answer could be wrong, so that is left undecided.
    """
    if _taking_a_limit.get() or any(isinstance(each, Germ) for each in inputs):
        raise Undecided("a limit is taken inside another")
    token = _taking_a_limit.set(True)
    try:
        yield INFINITESIMAL
    finally:
        _taking_a_limit.reset(token)


def limit(value: Any) -> Any:
    """The value as the infinitesimal goes to 0."""
    if not isinstance(value, Germ):
        return value
    if value.bottom(0) == 0:
        raise Undefined("the limit is infinite")
    ratio = value.top(0) / value.bottom(0)
    return Fraction(int(ratio.p), int(ratio.q))


def _lowest(polynomial: Any) -> Any:
    return next(coefficient for coefficient in polynomial.coeffs() if coefficient != 0)


def _quotient(value: Any) -> tuple[Any, Any]:
    if isinstance(value, Germ):
        return value.top, value.bottom
    if not isinstance(value, int | Fraction):
        raise Undecided("an infinitesimal met a number that is not rational")
    return fmpq_poly([value.numerator]), fmpq_poly([value.denominator])


def _is(value: Any, whole: int) -> bool:
    return isinstance(value, int | Fraction) and value == whole


def enclose(value: Any) -> Any:
    """An interval around the value."""
    if isinstance(value, Ball):
        return value.interval
    if not isinstance(value, int | Fraction):
        raise Undecided(f"{value!r} has no interval")
    return arb(fmpq(value.numerator, value.denominator))


def sign(value: Any) -> int:
    if isinstance(value, Real):
        return value.sign()
    if not isinstance(value, int | Fraction):
        raise TypeError(f"{value!r} is not an exact number")
    return (value > 0) - (value < 0)


def divide(top: Any, bottom: Any) -> Any:
    if sign(bottom) == 0:
        raise Undefined("division by zero")
    return top * (bottom.inverse() if isinstance(bottom, Real) else 1 / Fraction(bottom))


def smaller(a: Any, b: Any) -> Any:
    try:
        return a if a <= b else b
    except Undecided:
        return Ball(enclose(a).min(enclose(b)))


def larger(a: Any, b: Any) -> Any:
    try:
        return a if a >= b else b
    except Undecided:
        return Ball(enclose(a).max(enclose(b)))


def log(value: Any) -> Any:
    if sign(value) <= 0:
        raise Undefined("the log of a number that is not positive")
    if isinstance(value, Real):
        return Ball(enclose(value).log())
    if value == 1:
        return Fraction(0)
    base, weight = (Fraction(value), 1) if value > 1 else (1 / Fraction(value), -1)
    return Logs(Fraction(0), {base: Fraction(weight)})


def exp(value: Any) -> Any:
    if _is(value, 0):
        return Fraction(1)
    product = value.product() if isinstance(value, Logs) else None
    return Ball(enclose(value).exp()) if product is None else product


def sqrt(value: Any) -> Any:
    if sign(value) < 0:
        raise Undefined("the root of a negative number")
    if not isinstance(value, Real):
        root = Fraction(isqrt(value.numerator), isqrt(value.denominator))
        if root * root == value:
            return root
    return Ball(enclose(value).sqrt())
