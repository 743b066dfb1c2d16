"""Made-up mechanisms for a given list of buyers, with no scarcity, and their formulas.

On each good, a buyer pays a curve of her own bid times a curve of each rival's bid, and she gets a
share of the same form. Run on fewer buyers, it is as if the rest bid nothing; so it is invariant
to zero bids. The other hypotheses are decided by the exact tests of `properties`, on all bids.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from pacecheck.mechanisms.products import properties
from pacecheck.mechanisms.products.curves import ZERO, Curve, Piece, constant
from pacecheck.mechanisms.products.shapes import WITHIN_THE_BID, Shape, curve
from pacecheck.mechanisms.products.terms import Product, Products
from pacecheck.mechanisms.rules.base import PerGoodRule, Sale, Vector
from pacecheck.mechanisms.rules.exact_numbers import ONE, Number

MADE_UP = "made-up"
_HALF = Fraction(1, 2)
_EXPONENTS = tuple(map(Fraction, ("1", "1/2", "1/4", "1/16")))
# A witness names a curve by its place in these lists, so a new one goes last. Each is given the
# buyer's break. All lie between 0 and 1, but for the first list, which lies below the bid.
OWN: Sequence[Shape] = [
    *(WITHIN_THE_BID[name] for name in ("linear", "cap", "square", "reserve", "surcharge")),
    lambda b: curve((0, 0, 0, 1), (b, b, b / 2, "1/2")),
    *(WITHIN_THE_BID[name] for name in ("tent", "ramp", "step", "discount", "nothing")),
]
ON_RIVALS: Sequence[Shape] = [
    lambda b: constant(ONE),
    lambda b: curve((0, 1, 1, -1 / (2 * b)), (b, "1/2", "1/2")),
    lambda b: curve((0, "1/2", "1/2", 1 / (2 * b)), (b, 1, 1)),
    lambda b: curve((0, 1, 1, -1 / b), (b, 0)),
    lambda b: curve((0, 0, 0, 1 / b), (b, 1, 1)),
    lambda b: curve((0, 1, 1, -1 / (8 * b)), (b, "7/8", "7/8")),
    lambda b: curve((0, 1, 1), (b, 0)),
    lambda b: curve((0, "1/8", "1/8"), (b, 1, 1)),
]
SHARES: Sequence[Shape] = [
    lambda b: curve((0, 0, 1)),
    lambda b: curve((0, 0, 1), (b, "1/2", "1/2")),
    lambda b: curve((0, 0, "1/2"), (b, 1, 1)),
]
ON_RIVALS_SHARES: Sequence[Shape] = [ON_RIVALS[0], ON_RIVALS[1], ON_RIVALS[2]]
CURVES = {"payment": OWN, "effect": ON_RIVALS, "share": SHARES, "share_effect": ON_RIVALS_SHARES}
"""The keys of a made-up market that choose a curve for each buyer. `breaks` is the other key."""


class Curves(NamedTuple):
    """One buyer's. An effect is what her bid does to each rival's payment or share."""

    payment: Curve
    effect: Curve
    share: Curve
    share_effect: Curve


@dataclass(frozen=True, kw_only=True)
class MadeUp(PerGoodRule):
    payment: tuple[Fraction, ...]
    effect: tuple[Fraction, ...]
    share: tuple[Fraction, ...]
    share_effect: tuple[Fraction, ...]
    breaks: tuple[Fraction, ...]

    @classmethod
    def of(cls, tables: Mapping[str, Any]) -> "MadeUp":
        """A place past the end of a list of curves wraps round."""
        chosen: dict[str, Any] = {
            key: tuple(place % len(shapes) for place in tables[key])
            for key, shapes in CURVES.items()
        }
        return cls(**chosen, breaks=tables["breaks"])

    @cached_property
    def curves(self) -> list[Curves]:
        return [
            Curves(*(shapes[int(getattr(self, key)[i])](b) for key, shapes in CURVES.items()))
            for i, b in enumerate(self.breaks)
        ]

    @cached_property
    def shares(self) -> Products:
        effects = [each.share_effect for each in self.curves]
        return _products([each.share for each in self.curves], effects)

    @cached_property
    def payments(self) -> Products:
        """They are scaled by the buyer's least share, so that none passes her bid for it."""
        halved = [k for k, shape in enumerate(self.share_effect) if shape]
        own = [
            each.payment.times(_HALF ** (bool(self.share[i]) + len(halved) - (i in halved)))
            for i, each in enumerate(self.curves)
        ]
        return _products(own, [each.effect for each in self.curves])

    @property
    def meets(self) -> frozenset[str]:
        return _meets(self.payments)

    def sell(self, good: int, bids: Vector) -> Sale:
        return self.sell_smoothed(good, bids, ZERO)

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        n = len(bids)
        everyone = [*bids, *[ZERO] * (len(self.breaks) - n)]
        return self.shares.mean(everyone, delta)[:n], self.payments.mean(everyone, delta)[:n]

    def formulas(self) -> list[str]:
        """In the syntax of conjectures. `b[i]` is buyer i's bid for the good."""
        return [
            f"{name}[{term.buyer}] = " + " * ".join(_factors(term))
            for name, rule in (("payment", self.payments), ("x", self.shares))
            for term in rule.terms
        ]


def _products(own: Sequence[Curve], effects: Sequence[Curve]) -> Products:
    felt = [(k, effect) for k, effect in enumerate(effects) if effect != constant(ONE)]
    terms = (Product(i, c, tuple(e for e in felt if e[0] != i)) for i, c in enumerate(own))
    return Products(len(own), tuple(terms))


@lru_cache(maxsize=256)
def _meets(pay: Products) -> frozenset[str]:
    buyers = range(pay.n)
    tests = {
        "IR": True,
        "zero-bids": True,
        "vanishing": properties.is_continuous_as_bids_vanish(pay),
        "A1": properties.meets_A1(pay),
        "A2": properties.meets_A2(pay, None),
        "A3": properties.meets_A3(pay),
        "A4": all(any(properties.meets_A4(pay, i, e) for e in _EXPONENTS) for i in buyers),
        "A5": all(any(properties.meets_A5(pay, i, e, None) for e in _EXPONENTS) for i in buyers),
    }
    return frozenset(name for name, passed in tests.items() if passed)


def _factors(term: Product) -> Iterator[str]:
    for k, factor in term.factors:
        text = _formula(factor, f"b[{k}]")
        yield f"({text})" if " " in text and len(term.factors) > 1 else text


def _formula(curve: Curve, bid: str) -> str:
    """On bids of 0 or more."""
    cases = []
    for piece, end in zip(curve.pieces, (*curve.breaks[1:], None), strict=True):
        if piece(piece.start) != piece.value:
            cases.append(f"{piece.value} if {bid} == {piece.start}")
        cases.append(_piece(piece, bid) + ("" if end is None else f" if {bid} < {end}"))
    return " else ".join(cases)


def _piece(piece: Piece, bid: str) -> str:
    if piece.is_flat:
        return str(piece(ZERO))
    base = f"({bid} - {piece.centre})" if piece.centre else bid
    top, bottom = abs(piece.factor).as_integer_ratio()
    text = f"{top}*" * (top > 1) + base + f"**{piece.exponent}" * (piece.exponent != 1)
    text += f"/{bottom}" * (bottom > 1)
    if not piece.offset:
        return "-" * (piece.factor < 0) + text
    return f"{piece.offset} {'-' if piece.factor < 0 else '+'} {text}"
