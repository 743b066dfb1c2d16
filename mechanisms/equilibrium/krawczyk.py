"""Intervals that provably hold an irrational equilibrium, by Krawczyk's test.

It asks nothing of the rule but that each of its comparisons comes out the same throughout a small
box, so that the payments are smooth there.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from flint import arb, arb_mat

from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Ball, Real, Undecided, divide, enclose, sign

Pay = Callable[[Sequence[Any]], Sequence[Any]]
_RADIUS = 2.0**-30  # relative to the guess, which must be closer than this


class Sloped(Real):
    """A function's values on a box, with its partial derivatives there. A constant has none."""

    def __init__(self, value: Any, slopes: Sequence[Any] = ()) -> None:
        self.value, self.slopes = value, slopes

    def sign(self) -> int:
        return sign(self.value)

    def _through(self, value: Any, derivative: Any) -> "Sloped":
        """The chain rule."""
        return Sloped(value, self.slopes and _scaled(self.slopes, derivative))

    def inverse(self) -> "Sloped":
        inverse = divide(1, self.value)
        return self._through(inverse, -inverse * inverse)

    def log(self) -> "Sloped":
        return self._through(numbers.log(self.value), divide(1, self.value))

    def sqrt(self) -> "Sloped":
        root = numbers.sqrt(self.value)
        return self._through(root, divide(1, 2 * root))

    def __add__(self, other: Any) -> "Sloped":
        if not isinstance(other, Sloped):
            return Sloped(self.value + _constant(other), self.slopes)
        return Sloped(self.value + other.value, _added(self.slopes, other.slopes))

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Sloped):
            return self._through(self.value * other, other) if _constant(other) else Fraction(0)
        slopes = _added(_scaled(self.slopes, other.value), _scaled(other.slopes, self.value))
        return Sloped(self.value * other.value, slopes)

    def __hash__(self) -> int:
        raise Undecided("a set would take two equal bids for different ones")


def _constant(number: Any) -> Fraction | int:
    if not isinstance(number, int | Fraction):
        raise Undecided(f"{number!r} has no derivative")
    return number


def _scaled(slopes: Sequence[Any], factor: Any) -> Sequence[Any]:
    interval = enclose(factor) if slopes else None
    return [slope * interval for slope in slopes]


def _added(a: Sequence[Any], b: Sequence[Any]) -> Sequence[Any]:
    return [x + y for x, y in zip(a, b, strict=True)] if a and b else a or b


def enclosure(
    pay: Pay, budgets: Sequence[Fraction], guess: Sequence[Fraction], rounds: int = 1
) -> tuple[Any, ...]:
    """Balls around multipliers at which each buyer whose guess is not 1 pays just her budget.

    The others keep 1. Each round doubles the digits. Raises `Undecided` if the test fails.
    """
    paced = [i for i, alpha in enumerate(guess) if alpha != 1]
    box = [enclose(guess[i]) * arb(1, _RADIUS) for i in paced]
    identity = arb_mat([[int(i == k) for k in paced] for i in paced])

    def among(entries: Sequence[Any], unpaced: Any) -> list[Any]:
        found = dict(zip(paced, entries, strict=True))
        return [found.get(i, unpaced) for i in range(len(guess))]

    for turn in range(rounds):
        centre = [interval.mid() for interval in box]
        at_centre = pay(among([_fraction(c) for c in centre], Fraction(1)))
        excess = arb_mat([[enclose(at_centre[i] - budgets[i])] for i in paced])
        unknowns = [Sloped(Ball(x), row) for x, row in zip(box, identity.tolist(), strict=True)]
        on_box = pay(among(unknowns, Sloped(Fraction(1))))
        rows = [getattr(on_box[i], "slopes", ()) or [0] * len(paced) for i in paced]
        try:
            guide = (slopes := arb_mat(rows)).mid().inv().mid()
        except ZeroDivisionError:
            raise Undecided("the equilibrium is not isolated") from None
        offsets = arb_mat([[x - c] for x, c in zip(box, centre, strict=True)])
        step = (identity - guide * slopes) * offsets - guide * excess
        image = [c + step[k, 0] for k, c in enumerate(centre)]
        # Once the first box is known to hold a zero, each image of a box that holds it does too.
        if not turn and not all(x.contains_interior(y) for x, y in zip(box, image, strict=True)):
            raise Undecided("no equilibrium could be enclosed near the guess")
        box = image
    return tuple(among([Ball(interval) for interval in box], Fraction(1)))


def _fraction(point: Any) -> Fraction:
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
