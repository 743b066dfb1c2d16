"""Symbolic execution on an unknown that stands for a whole interval.

An unknown has the value a + ε, for an infinitesimal ε > 0. Each comparison is answered there, and
records its next breakpoint: at 0 + ε, `x < 3` is true and records 3. The code's result then holds
up to the least breakpoint. Unknowns nest: the breakpoints of an inner one are functions of the
outer ones, so comparing two of them records a breakpoint further out.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from pacecheck.logic.evaluation.numbers import Ball, Real, Undecided, Undefined, divide, sign

DEEPEST = 12
_RING = fmpq_mpoly_ctx.get(("x", DEEPEST), "lex")
_ONE = _RING.constant(1)


@dataclass
class Place:
    """The value of an unknown: `start` + ε, or minus infinity if there is no start."""

    start: Any = None
    end: Any = None  # the first point above it at which some comparison changes
    whole: bool = False  # only whole numbers are meant
    pinned: bool = False  # it is `start` itself, which is irrational
    vanishing: bool = False  # it tends to 0 from above, so no end matters
    signs: dict[str, int] = field(default_factory=dict)  # of polynomials that end in this unknown

    def side_of(self, point: Any) -> int:
        order = -1 if self.start is None else sign(self.start - point)
        if self.pinned:
            return order
        if order < 0 and (self.end is None or point < self.end):
            self.end = point
        return order or 1


_places: ContextVar[tuple[Place, ...]] = ContextVar("places", default=())


def places() -> tuple[Place, ...]:
    """Those of the unknowns in use, outermost first."""
    return _places.get()


@contextmanager
def unknown_at(place: Place) -> Iterator[Ratio]:
    outer = places()
    if len(outer) == DEEPEST:
        raise Undecided("too many unknowns are nested")
    token = _places.set((*outer, place))
    try:
        yield Ratio(_RING.gen(len(outer)), _ONE)
    finally:
        _places.reset(token)


class Ratio(Real):
    """A rational function of the unknowns, whose denominator is not 0 at their current values."""

    def __init__(self, top: Any, bottom: Any) -> None:
        self.top, self.bottom = top, bottom

    def sign(self) -> int:
        return _sign(self.top) * (1 if self.bottom.is_one() else _sign(self.bottom))

    def inverse(self) -> Any:
        if self.sign() == 0:
            raise Undefined("division by zero")
        return _ratio(self.bottom, self.top)

    def __add__(self, other: Any) -> Any:
        top, bottom = _quotient(other)
        if bottom == self.bottom:
            return _ratio(self.top + top, bottom)
        return _ratio(self.top * bottom + top * self.bottom, self.bottom * bottom)

    def __mul__(self, other: Any) -> Any:
        top, bottom = _quotient(other)
        return _ratio(self.top * top, self.bottom * bottom)

    def __repr__(self) -> str:
        return f"({self.top})/({self.bottom})"


def limit_in(value: Any, level: int) -> Any:
    """As the unknown at this level goes to 0. Raises `Undefined` if the limit is infinite."""
    if not isinstance(value, Ratio):
        return value
    if max(_level(value.top), _level(value.bottom)) > level:
        raise Undecided("another unknown may move as the limit is taken")
    top, bottom = _coefficients(value.top, level), _coefficients(value.bottom, level)
    order = next(k for k, coefficient in enumerate(bottom) if coefficient)
    if any(top[:order]):
        raise Undefined("the limit is infinite")
    return divide(top[order], bottom[order]) if order < len(top) else Fraction(0)


def whole_form(value: Any) -> dict[int, int] | None:
    """For a sum of whole multiples of whole unknowns: each one's multiple, by its level.

    The constant is at level -1.
    """
    if isinstance(value, int | Fraction):
        return {-1: int(value)} if value.denominator == 1 else None
    if not isinstance(value, Ratio) or not value.bottom.is_one() or value.top.total_degree() > 1:
        return None
    form = {-1: 0}
    for powers, multiple in value.top.terms():
        level = powers.index(1) if any(powers) else -1
        if multiple.q != 1 or (level >= 0 and not places()[level].whole):
            return None
        form[level] = int(multiple.p)
    return form


def _quotient(value: Any) -> tuple[Any, Any]:
    if isinstance(value, Ratio):
        return value.top, value.bottom
    if not isinstance(value, int | Fraction):
        raise Undecided("an unknown met a number that is not rational")
    return _RING.constant(fmpq(value.numerator, value.denominator)), _ONE


def _ratio(top: Any, bottom: Any) -> Any:
    """In lowest terms, and as a fraction if no unknown is left."""
    if not bottom.is_one():
        common = top.gcd(bottom)
        common *= (bottom / common).leading_coefficient()
        top, bottom = top / common, bottom / common
    if top.is_constant() and bottom.is_one():
        value = top.leading_coefficient()
        return Fraction(int(value.p), int(value.q))
    return Ratio(top, bottom)


def _level(polynomial: Any) -> int:
    """That of its innermost unknown."""
    return max((k for k, degree in enumerate(polynomial.degrees()) if degree > 0), default=-1)


def _coefficients(polynomial: Any, level: int) -> list[Any]:
    """Of the powers of one unknown, lowest first."""
    found = []
    while not polynomial.is_zero():
        constant = polynomial.subs({level: 0})
        found.append(_ratio(constant, _ONE))
        polynomial = (polynomial - constant) / _RING.gen(level)
    return found


def _sign(polynomial: Any) -> int:
    if polynomial.is_constant():
        return sign(_ratio(polynomial, _ONE))
    known, written = places()[_level(polynomial)].signs, str(polynomial)
    if written not in known:
        known[written] = _sign_by_factors(polynomial)
    return known[written]


def _sign_by_factors(polynomial: Any) -> int:
    if polynomial.total_degree() == 1:
        return _sign_of_factor(polynomial)
    constant, factors = polynomial.factor()
    signs = (_sign_of_factor(factor) ** int(times) for factor, times in factors)
    return prod(signs, start=1 if constant > 0 else -1)


def _sign_of_factor(polynomial: Any) -> int:
    level = _level(polynomial)
    place, coefficients = places()[level], _coefficients(polynomial, level)
    if place.vanishing:
        return next(filter(None, map(sign, coefficients)), 0)
    while coefficients:
        if leading := sign(coefficients[-1]):
            return prod(map(place.side_of, _roots(coefficients)), start=leading)
        coefficients.pop()
    return 0


def _roots(coefficients: list[Any]) -> tuple[Any, ...]:
    """The real ones, each as often as it divides."""
    if len(coefficients) <= 2:
        return tuple(-divide(coefficients[0], slope) for slope in coefficients[1:])
    if not all(isinstance(each, Fraction) for each in coefficients):
        raise Undecided("a curved boundary depends on several unknowns")
    return _enclosed_roots(tuple(coefficients))


@lru_cache(maxsize=4096)  # a root is known to equal itself only while it is the same object
def _enclosed_roots(coefficients: tuple[Fraction, ...]) -> tuple[Ball, ...]:
    polynomial = fmpq_poly([fmpq(c.numerator, c.denominator) for c in coefficients])
    # FLINT isolates the roots, and gives the real ones an imaginary part of exactly 0.
    real = [(root, times) for root, times in polynomial.complex_roots() if root.imag.is_zero()]
    return tuple(ball for root, times in real for ball in [Ball(root.real)] * times)
