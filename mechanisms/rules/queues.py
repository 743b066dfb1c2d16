"""A buyer's expected share when bidders are served from the highest bid down.

Her share depends only on the load ahead of her. Under smoothing, an opponent is ahead of the bid
t with a chance that is linear in t, so between breakpoints her expected share is a polynomial.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from pacecheck.mechanisms.rules.exact_numbers import Number, raised

Load: TypeAlias = Fraction | int
Share: TypeAlias = Callable[[Load], Number]
Polynomial: TypeAlias = list[Number]
Piece: TypeAlias = tuple[Number, Number, Polynomial]


class Rival(NamedTuple):
    """Bids uniformly on [low, high], so is ahead of t with chance `level - slope * t` there."""

    size: Load
    low: Number
    high: Number
    level: Number
    slope: Number


def expected_share(share: Share, load: Load, rivals: Sequence[Rival]) -> Polynomial:
    """Coefficients in t, lowest first, with `load` surely ahead and each rival perhaps."""
    if not rivals:
        return [share(load)]
    known: dict[tuple[int, Load], Polynomial] = {}

    def from_rival(k: int, ahead: Load) -> Polynomial:
        if k == len(rivals):
            return [share(ahead)]
        if (k, ahead) not in known:
            size, _, _, level, slope = rivals[k]
            behind = from_rival(k + 1, ahead)
            result = [*behind, 0]
            for degree, overtaken in enumerate(from_rival(k + 1, ahead + size)):
                change = overtaken - behind[degree]
                result[degree] += change * level
                result[degree + 1] -= change * slope
            known[k, ahead] = result
        return known[k, ahead]

    return from_rival(0, load)


def share_pieces(
    share: Share, rivals: Sequence[Rival], start: Number, end: Number
) -> Iterator[Piece]:
    """The expected share of a bid t, on each stretch of [start, end] between breakpoints."""
    load: Load = 0
    uncertain: dict[int, Rival] = {}
    breakpoints: list[tuple[Number, int]] = []
    for k, rival in enumerate(rivals):
        if rival.high <= start:
            continue
        if rival.low > start:
            load += rival.size
            if rival.low < end:
                breakpoints.append((rival.low, k))
        else:
            uncertain[k] = rival
        if rival.high < end:
            breakpoints.append((rival.high, k))
    for point, k in sorted(breakpoints, key=itemgetter(0)):
        yield start, point, expected_share(share, load, list(uncertain.values()))
        start = point
        if uncertain.pop(k, None) is None:
            uncertain[k] = rivals[k]
            load -= rivals[k].size
    yield start, end, expected_share(share, load, list(uncertain.values()))


def moment(pieces: Sequence[Piece], power: Fraction | int) -> Number:
    """The integral of t ** power times the pieces."""
    result = 0
    for start, end, polynomial in pieces:
        exponent = power + 1
        lower, upper = raised(start, exponent), raised(end, exponent)
        for degree, coefficient in enumerate(polynomial):
            if degree:
                lower, upper = lower * start, upper * end
            result += (upper - lower) * coefficient / (exponent + degree)
    return result
