"""Exact tests that suffice for the paper's hypotheses. False means only that a test failed."""

from collections.abc import Iterable
from fractions import Fraction
from math import prod

from pacecheck.mechanisms.products.curves import IDENTITY, ZERO, Curve, constant
from pacecheck.mechanisms.products.signs import (
    Sum,
    Top,
    is_nonnegative,
    outgrows,
    rises,
    span,
    stretches,
)
from pacecheck.mechanisms.products.terms import Product, Products

# The elasticities that are tried as lower bounds for a rival's curve.
_ELASTICITIES = tuple(map(Fraction, ("1", "0", "-1/8", "-1/4", "-1/2", "-3/4", "-1", "-2")))


def _live(terms: Iterable[Product]) -> list[Product]:
    """The hypotheses say nothing of negative bids, so a term that needs one is left out."""
    return [t for t in terms if all(span(curve) != (Fraction(0),) * 2 for _, curve in t.factors)]


def _nonnegative(factors: Iterable[tuple[int, Curve]]) -> bool:
    return all(is_nonnegative(((1, curve),)) for _, curve in factors)


def _largest(factors: Iterable[tuple[int, Curve]], top: Top = None) -> Fraction | None:
    """A bound on a product of non-negative curves."""
    spans = [span(curve, top) for _, curve in factors]
    return Fraction(prod(each[1] for each in spans if each)) if all(spans) else None


def charges_only_bidders(pay: Products) -> bool:
    """No payment is negative, and whoever bids nothing pays nothing."""
    return all(_nonnegative(t.factors) and t.own(ZERO) == 0 for t in _live(pay.terms))


def charges_at_most(pay: Products, rate: Fraction) -> bool:
    """Each payment lies between 0 and the rate times the buyer's multiplier."""
    for i in range(pay.n):
        slack: Sum = ((rate, IDENTITY),)
        for term in _live(pay.of(i)):
            if (largest := _largest(term.rivals)) is None:
                return False
            slack += ((-largest, term.own),)
        if not is_nonnegative(slack):
            return False
    return charges_only_bidders(pay)


def is_continuous_as_bids_vanish(pay: Products) -> bool:
    pieces = ((c, c.beside(ZERO, 1)) for term in _live(pay.terms) for _, c in term.rivals)
    return all(not piece.has_pole_at(ZERO) and piece(ZERO) == c(ZERO) for c, piece in pieces)


def meets_A1(pay: Products) -> bool:
    return all(
        _nonnegative(term.factors) and all(rises(((-1, curve),)) for _, curve in term.rivals)
        for term in _live(pay.terms)
        if term.rivals
    )


def _least_gains(pay: Products, top: Top) -> list[Sum] | None:
    """For each buyer: as she alone bids more, any group with her pays at least its rise more."""
    mine = [_live(pay.of(i)) or [Product(i, constant(ZERO))] for i in range(pay.n)]
    if any(len(terms) > 1 for terms in mine):
        return None
    gains: list[Sum] = [()] * pay.n
    for (term,) in mine:
        if not rises(((1, term.own),), top) or (term.rivals and not _nonnegative(term.factors)):
            return None
        least = prod((span(curve, top) or (ZERO,))[0] for _, curve in term.rivals)
        gains[term.buyer] += ((least, term.own),)
        for j, curve in term.rivals:
            if not rises(((1, curve),), top):
                largest = _largest([each for each in term.factors if each[0] != j], top)
                if largest is None or not rises(((-1, curve),), top):
                    return None
                gains[j] += ((largest, curve),)
    return gains


def meets_A2(pay: Products, top: Top = 1) -> bool:
    if (gains := _least_gains(pay, top)) is None:
        return False
    if any(len(gain) > 1 for gain in gains):
        return all(rises(gain, top, strictly=True) for gain in gains)
    # Nobody's bid lowers a payment, so it is enough that a positive one never levels off.
    pieces = (gain[0][1].beside(low, 1) for gain in gains for low, _ in stretches(gain, top))
    return not any(piece.is_flat and piece(ZERO) > 0 for piece in pieces)


def meets_A3(pay: Products) -> bool:
    gains = _least_gains(pay, None)
    return gains is not None and all(map(rises, gains))


def _scales(curve: Curve, exponent: Fraction) -> bool:
    return outgrows(((1, curve),), exponent) and (exponent <= 0 or curve(ZERO) == 0)


def meets_A4(pay: Products, i: int, kappa: Fraction) -> bool:
    """For one buyer. The elasticities of a product's factors add up."""
    for term in _live(pay.of(i)):
        found = [next((e for e in _ELASTICITIES if _scales(c, e)), None) for _, c in term.rivals]
        rest = kappa - sum(filter(None, found))
        if None in found or not (_nonnegative(term.factors) and _scales(term.own, rest)):
            return False
    return True


def meets_A5(pay: Products, i: int, mu: Fraction, top: Top = 1) -> bool:
    """For one buyer."""
    return all(
        _nonnegative(t.rivals) and outgrows(((1, t.own),), mu, top) for t in _live(pay.of(i))
    )


def size_bound(rule: Products) -> Fraction | None:
    """A bound on the size of every entry, at negative multipliers too."""
    sizes = [ZERO] * rule.n
    for term in rule.terms:
        spans = [span(curve, None, curve.breaks[0]) for _, curve in term.factors]
        if not all(spans):
            return None
        sizes[term.buyer] += prod(max(map(abs, each)) for each in spans if each)
    return max(sizes)
