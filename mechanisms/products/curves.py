"""Piecewise powers of one bid. They take any exact number, and their averages are exact."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from pacecheck.logic.evaluation.numbers import Undefined, divide, log, sign
from pacecheck.support.errors import BadInput

ZERO = Fraction(0)
_LARGEST_EXPONENT = 8


@dataclass(frozen=True)
class Piece:
    """It is `value` at `start`, and offset + factor * (x - centre) ** exponent from there on."""

    start: Fraction
    value: Fraction
    offset: Fraction = ZERO
    factor: Fraction = ZERO
    centre: Fraction = ZERO
    exponent: int = 1

    @property
    def is_flat(self) -> bool:
        return not (self.factor and self.exponent)

    @property
    def is_zero(self) -> bool:
        return self.is_flat and self.offset + self.factor == 0

    def has_pole_at(self, x: Any) -> bool:
        return self.exponent < 0 and self.factor != 0 and bool(x == self.centre)

    def __call__(self, x: Any) -> Any:
        if self.is_flat:
            return self.offset + self.factor
        if self.has_pole_at(x):
            raise Undefined("the limit is infinite")
        return self.offset + self.factor * (x - self.centre) ** self.exponent

    def integral(self, low: Any, high: Any) -> Any:
        if self.is_flat:
            return self(low) * (high - low)
        if self.has_pole_at(low) or self.has_pole_at(high):
            raise Undefined("an expectation diverges")
        a, b, k = low - self.centre, high - self.centre, self.exponent + 1
        area = (b**k - a**k) / k if k else log(divide(b, a))
        return self.offset * (high - low) + self.factor * area


@dataclass(frozen=True)
class Curve:
    """A function on all reals. Left of its first piece, it keeps the value at that one's start."""

    pieces: tuple[Piece, ...]

    def __post_init__(self) -> None:
        if not self.pieces or any(p.start >= q.start for p, q in pairwise(self.pieces)):
            raise BadInput("a curve needs pieces, and each must start after the one before")
        for piece, end in zip(self.pieces, (*self.breaks[1:], None), strict=True):
            if abs(piece.exponent) > _LARGEST_EXPONENT:
                raise BadInput(f"an exponent of a curve is at most {_LARGEST_EXPONENT} in size")
            inside = piece.start < piece.centre and (end is None or piece.centre < end)
            if inside and not piece.is_flat and piece.exponent != 1:
                raise BadInput("a piece of a curve must be monotone, so not centred inside itself")

    @property
    def breaks(self) -> tuple[Fraction, ...]:
        return tuple(piece.start for piece in self.pieces)

    def times(self, scale: Fraction) -> "Curve":
        return Curve(
            tuple(
                replace(p, value=scale * p.value, offset=scale * p.offset, factor=scale * p.factor)
                for p in self.pieces
            )
        )

    def beside(self, x: Any, side: int) -> Piece:
        """The piece that holds just left of x (side -1), or just right of it (side 1)."""
        for piece in reversed(self.pieces):
            if x > piece.start if side < 0 else x >= piece.start:
                return piece
        first = self.pieces[0]
        return Piece(first.start, first.value, first.value)

    def __call__(self, x: Any) -> Any:
        piece = self.beside(x, 1)
        return piece.value if x == piece.start else piece(x)

    def mean(self, x: Any, width: Any) -> Any:
        """The expectation at x times a uniform draw between 1 - width and 1."""
        if width == 0 or x == 0:
            return self(x)
        parts = list(self._parts(x, width))
        piece = parts[0][0]
        if len(parts) == 1 and piece.is_flat:
            return piece(x)
        if len(parts) == 1 and piece.centre == 0 and (k := piece.exponent) > 0:  # no division by x
            moment = sum((1 - width) ** m for m in range(k + 1)) / Fraction(k + 1)
            return piece.offset + piece.factor * moment * x**k
        return divide(sum(p.integral(low, high) for p, low, high in parts), abs(x * width))

    def is_surely_zero(self, x: Any, width: Any) -> bool:
        """With probability 1, at x times such a draw."""
        if width == 0 or x == 0:
            return bool(self(x) == 0)
        return all(piece.is_zero for piece, _, _ in self._parts(x, width))

    def _parts(self, x: Any, width: Any) -> Iterator[tuple[Piece, Any, Any]]:
        low, high = (x * (1 - width), x)[:: sign(x) * sign(width)]
        for cut in self.breaks:
            if cut >= high:
                break
            if cut > low:
                yield self.beside(cut, -1), low, cut
                low = cut
        yield self.beside(high, -1), low, high


def constant(level: Fraction) -> Curve:
    return Curve((Piece(ZERO, level, level),))


IDENTITY = Curve((Piece(ZERO, ZERO, factor=Fraction(1)),))
