"""A buyer's payment or share, as a sum of products. Draws are independent, so means multiply."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.mechanisms.products.curves import ZERO, Curve


@dataclass(frozen=True)
class Product:
    """A curve of the buyer's own multiplier, times one each of some rivals' multipliers."""

    buyer: int
    own: Curve
    rivals: tuple[tuple[int, Curve], ...] = ()

    @property
    def factors(self) -> tuple[tuple[int, Curve], ...]:
        return ((self.buyer, self.own), *self.rivals)

    def mean(self, a: Sequence[Any], width: Any) -> Any:
        try:
            return prod(curve.mean(a[j], width) for j, curve in self.factors)
        except Undefined:
            if any(curve.is_surely_zero(a[j], width) for j, curve in self.factors):
                return ZERO
            raise

    def limit(self, a: Sequence[Any], sides: Sequence[int]) -> Any:
        """As each multiplier nears its entry from below (-1) or above (1), or stays there (0)."""
        values, poles = [], 0
        for j, curve in self.factors:
            piece = curve.beside(a[j], sides[j])
            if piece.is_zero if sides[j] else curve(a[j]) == 0:
                return ZERO
            if sides[j] and piece.has_pole_at(a[j]):
                poles += 1
            else:
                values.append(piece(a[j]) if sides[j] else curve(a[j]))
        if poles and any(value == 0 for value in values):
            raise Undecided("one factor grows without bound as another vanishes")
        if poles:
            raise Undefined("the limit is infinite")
        return prod(values)


@dataclass(frozen=True)
class Products:
    """For each of n buyers, the sum of her terms."""

    n: int
    terms: tuple[Product, ...]

    def __call__(self, a: Sequence[Any]) -> tuple[Any, ...]:
        return self.mean(a, ZERO)

    def of(self, i: int) -> list[Product]:
        return [term for term in self.terms if term.buyer == i]

    def breaks(self, j: int) -> list[Fraction]:
        """The multipliers of this buyer at which some curve has a break."""
        curves = (curve for term in self.terms for k, curve in term.factors if k == j)
        return sorted({x for curve in curves for x in curve.breaks})

    def mean(self, a: Sequence[Any], width: Any) -> tuple[Any, ...]:
        """Raises `Undefined` where an expectation diverges."""
        return tuple(_total(self.of(i), Product.mean, a, width) for i in range(self.n))

    def limit(self, a: Sequence[Any], sides: Sequence[int]) -> tuple[Any, ...]:
        return tuple(_total(self.of(i), Product.limit, a, sides) for i in range(self.n))


def _total(terms: Sequence[Product], value: Any, *arguments: Any) -> Any:
    values, infinite = [], []
    for term in terms:
        try:
            values.append(value(term, *arguments))
        except Undefined as error:
            infinite.append(error)
    if infinite:
        raise infinite[0] if len(infinite) == 1 else Undecided("two infinite terms may cancel")
    return sum(values, ZERO)


def limits(a: Sequence[Any], *rules: Products) -> Iterator[tuple[tuple[Any, ...], ...]]:
    """All joint limits of the rules, along non-negative multipliers that approach a.

    Such a sequence has a subsequence on which each multiplier keeps to one side, or stays put.
    """

    def sides_of(j: int) -> tuple[int, ...]:
        if not any(a[j] == x for rule in rules for x in rule.breaks(j)):
            return (0,)
        return (0, 1) if a[j] == 0 else (0, 1, -1)

    if all(x >= 0 for x in a):
        for sides in product(*map(sides_of, range(len(a)))):
            with suppress(Undefined):
                yield tuple(rule.limit(a, sides) for rule in rules)
