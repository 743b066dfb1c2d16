"""Curves by name, simplest first. Each shape is given the place b > 0 of its break."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.products.curves import IDENTITY, Curve, Piece

Shape = Callable[[Fraction], Curve]


def curve(*rows: tuple[Any, ...]) -> Curve:
    """Each row has the fields of a piece: start, value there, offset, factor, centre, exponent."""
    return Curve(tuple(_piece(*row) for row in rows))


def _piece(
    start: Any, value: Any, offset: Any = 0, factor: Any = 0, centre: Any = 0, exponent: Any = 1
) -> Piece:
    start, value, offset, factor, centre = map(Fraction, (start, value, offset, factor, centre))
    return Piece(start, value, offset, factor, centre, int(exponent))


# Between 0 and the bid.
WITHIN_THE_BID: dict[str, Shape] = {
    "linear": lambda b: IDENTITY,
    "step": lambda b: curve((0, 0), (b, b, b)),
    "cap": lambda b: curve((0, 0, 0, 1), (b, b, b)),
    "reserve": lambda b: curve((0, 0), (b, b, 0, 1)),
    "square": lambda b: curve((0, 0, 0, 1 / b, 0, 2), (b, b, 0, 1)),
    "late step": lambda b: curve((0, 0), (b, 0, b)),
    "ramp": lambda b: curve((0, 0), (b, 0, -b, 1)),
    "surcharge": lambda b: curve((0, 0, 0, "1/2"), (b, b, 0, 1)),
    "discount": lambda b: curve((0, 0, 0, 1), (b, b, 0, "1/2")),
    "bump": lambda b: curve((0, 0, 0, 1), (b, b)),
    "tent": lambda b: curve((0, 0, 0, 1), (b, b, 2 * b, -1), (2 * b, 0)),
    "nothing": lambda b: curve((0, 0)),
}
# Never negative, and 0 at 0, but beyond any multiple of the bid.
BEYOND_THE_BID: dict[str, Shape] = {
    "entry fee": lambda b: curve((0, 0, 1)),
    "fee and rate": lambda b: curve((0, 0, b, 1)),
    "pole at 0": lambda b: curve((0, 0, 0, 1, 0, -2)),
    "pole": lambda b: curve((0, 0), (b, 0, 0, 1, b, -2)),
    "pure square": lambda b: curve((0, 0, 0, 1, 0, 2)),
}
# No values make these individually rational.
IRRATIONAL: dict[str, Shape] = {
    "flat fee": lambda b: curve((0, 1, 1)),
    "fee for silence": lambda b: curve((0, 1, 0, b)),
    "decreasing": lambda b: curve((0, 1, 1, -1)),
    "subsidy": lambda b: curve((0, 0, 0, -1)),
    "rebate": lambda b: curve((0, -b, -b, 1)),
}
# What a rival's bid does to a payment. All lie between 0 and 1.
FALLING: dict[str, Shape] = {
    "halving": lambda b: curve((0, 1, 1, "-1/2"), (1, "1/2", "1/2")),
    "crowding": lambda b: curve((0, 1, 1, -1), (1, 0)),
    "easing": lambda b: curve((0, 1, 1, -b / (4 + 4 * b)), (1, *[1 - b / (4 + 4 * b)] * 2)),
    "outbid": lambda b: curve((0, 1, 1), (b, 0)),
    "shared": lambda b: curve((0, 1, 1), (b, 1, "1/2")),
    "alone": lambda b: curve((0, 1, "1/2")),
}
NOT_FALLING: dict[str, Shape] = {
    "rising": lambda b: curve((0, 0, 0, 1), (1, 1, 1)),
    "doubling": lambda b: curve((0, "1/2", "1/2", "1/2"), (1, 1, 1)),
    "joined": lambda b: curve((0, 0), (b, 1, 1)),
    "accompanied": lambda b: curve((0, 0, 1)),
}
ONLY_IF_NEGATIVE = curve((-1, 1, 1), (0, 0))
