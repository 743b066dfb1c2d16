"""Exact facts about curves, on the bids from 0 up to `top`. Without a top, on all from 0 on."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import prod
from typing import Any

from flint import fmpq, fmpq_poly

from pacecheck.logic.evaluation.numbers import Undefined
from pacecheck.mechanisms.products.curves import ZERO, Curve

Sum = tuple[tuple[Fraction | int, Curve], ...]  # curves, each with its weight
Top = Fraction | int | None
_X = fmpq_poly([0, 1])
_remembered = lru_cache(maxsize=4096)


def stretches(
    curves: Sum, top: Top, bottom: Fraction = ZERO
) -> list[tuple[Fraction, Fraction | None]]:
    """The open intervals on which no curve has a break."""
    breaks = {x for _, curve in curves for x in curve.breaks}
    starts = [bottom, *sorted(x for x in breaks if bottom < x and (top is None or x < top))]
    return list(zip(starts, [*starts[1:], None if top is None else Fraction(top)], strict=True))


@_remembered
def is_nonnegative(curves: Sum, top: Top = None) -> bool:
    for low, high in stretches(curves, top):
        above, below = _quotient(curves, low)
        ends = (low,) if high is None else (low, high)
        if any(_at(curves, x, 0) < 0 for x in ends) or _dips(above * below, low, high):
            return False
    return True


@_remembered
def outgrows(curves: Sum, exponent: Fraction, top: Top = None, *, strictly: bool = False) -> bool:
    """The sum over x ** exponent never falls, for x > 0. A pole after 0 counts as a fall."""
    for low, high in stretches(curves, top):
        above, below = _quotient(curves, low)
        slope = above.derivative() * below - above * below.derivative()
        growth = _X * slope - _exact(exponent) * above * below
        if _dips(growth, low, high) or (strictly and growth == 0):
            return False
        if (low and _jumps_down(curves, low, 1)) or (high and _jumps_down(curves, high, -1)):
            return False
    return True


def rises(curves: Sum, top: Top = None, *, strictly: bool = False) -> bool:
    return outgrows(curves, ZERO, top, strictly=strictly) and not _jumps_down(curves, ZERO, 1)


@_remembered
def span(
    curve: Curve, top: Top = None, bottom: Fraction = ZERO
) -> tuple[Fraction, Fraction] | None:
    """The infimum and the supremum, if both are finite."""
    try:
        values = list(_extremes(curve, top, bottom))
    except Undefined:
        return None
    return min(values), max(values)


def _extremes(curve: Curve, top: Top, bottom: Fraction) -> Iterator[Fraction]:
    for low, high in stretches(((1, curve),), top, bottom):
        piece = curve.beside(low, 1)
        yield from (curve(low), piece(low))
        if high is not None:
            yield from (curve(high), piece(high))
        elif not piece.is_flat:
            if piece.exponent > 0:
                raise Undefined("the limit is infinite")
            yield piece.offset


def _at(curves: Sum, x: Fraction, side: int) -> Any:
    return sum(w * (curve.beside(x, side) if side else curve)(x) for w, curve in curves)


def _jumps_down(curves: Sum, x: Fraction, side: int) -> bool:
    try:
        return bool(side * (_at(curves, x, side) - _at(curves, x, 0)) < 0)
    except Undefined:
        return True


def _exact(x: Fraction | int) -> Any:
    return fmpq(x.numerator, x.denominator)


def _quotient(curves: Sum, low: Fraction) -> tuple[Any, Any]:
    """The sum just right of `low`, as one polynomial over another."""
    above, below = fmpq_poly([0]), fmpq_poly([1])
    for weight, curve in curves:
        piece = curve.beside(low, 1)
        base, k = _X - _exact(piece.centre), piece.exponent if piece.factor else 0
        under = base ** max(-k, 0)
        over = _exact(piece.offset) * under + _exact(piece.factor) * base ** max(k, 0)
        above, below = above * under + _exact(weight) * over * below, below * under
    return above, below


def _dips(polynomial: Any, low: Fraction, high: Fraction | None) -> bool:
    """Whether it is negative somewhere in the open interval, by Sturm's theorem."""
    if polynomial == 0:
        return False
    scale, factors = polynomial.factor()
    odd = prod((factor for factor, times in factors if times % 2), start=fmpq_poly([scale]))
    chain = [odd, odd.derivative()]
    while chain[-1] != 0:
        chain.append(-(chain[-2] % chain[-1]))
    chain.pop()

    def changes(x: Fraction | None) -> int:
        values = (p.leading_coefficient() if x is None else p(_exact(x)) for p in chain)
        return sum(a != b for a, b in pairwise(value > 0 for value in values if value != 0))

    roots = changes(low) - changes(high) - (high is not None and odd(_exact(high)) == 0)
    return bool(roots or odd(_exact(low + 1 if high is None else (low + high) / 2)) < 0)
