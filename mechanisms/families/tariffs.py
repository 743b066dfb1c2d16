"""Rules with no scarcity and no rivalry, made to break the assumptions one at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from pacecheck.mechanisms.equilibrium import Equilibrium
from pacecheck.mechanisms.markets.keys import AMOUNT
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes.shapes import no_scarcity
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules.base import PROPERTIES, Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO
from pacecheck.mechanisms.rules.served import HALF, Segment, ServedToAll, Tariff
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.encodings import PLAIN, Encoding, room_for_all


@dataclass(frozen=True, kw_only=True)
class ContestedThreshold(ServedToAll):
    """As pay-your-bid, but a bid of exactly `threshold` is served only if it beats all others."""

    @property
    def meets(self) -> frozenset[str]:
        # Where payments are continuous A2 implies A3, so only a jump can part them.
        return all_but("A3", "continuous")

    def sell(self, good: int, bids: Vector) -> Sale:
        if sum(bid >= self.threshold for bid in bids) > 1:
            bids = tuple(bid if bid > self.threshold else ZERO for bid in bids)
        return super().sell(good, bids)


@dataclass(frozen=True, kw_only=True)
class Capped(Tariff):
    """Everyone is served, and pays her bid or `cap`, whichever is less."""

    cap: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A2", "A4", "A5")

    def segments(self) -> Sequence[Segment]:
        return [Segment(ZERO, ZERO, ONE), Segment(self.cap, self.cap, ZERO)]


@dataclass(frozen=True, kw_only=True)
class PostedPrice(Tariff):
    """Everyone who bids at least `price` is served, and pays the price."""

    price: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A2", "A4", "A5", "continuous")

    def segments(self) -> Sequence[Segment]:
        return [Segment(self.price, self.price, ZERO)]


@dataclass(frozen=True, kw_only=True)
class VolumeDiscount(Tariff):
    """Everyone is served, and pays her bid, with half off the part above `threshold`."""

    threshold: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return PROPERTIES

    @property
    def elasticity(self) -> Fraction:
        return HALF  # Above the threshold it is bid / (bid + threshold).

    def segments(self) -> Sequence[Segment]:
        return [Segment(ZERO, ZERO, ONE), Segment(self.threshold, self.threshold / 2, HALF)]


@dataclass(frozen=True, kw_only=True)
class Rebate(Tariff):
    """The payment follows the bid up to `threshold`, falls to half of that, and rises again."""

    threshold: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A2", "A3", "A4", "A5")

    def segments(self) -> Sequence[Segment]:
        peak = self.threshold
        return [
            Segment(ZERO, ZERO, ONE),
            Segment(peak, 2 * peak, -ONE),
            Segment(3 * peak / 2, -peak, ONE),
        ]


def _solve_contested(market: Market, error: Fraction) -> Equilibrium:
    """Only ties tell it from a plain threshold, and they are broken as the budgets need."""
    from pacecheck.mechanisms.equilibrium.any_rule import solve_tariff

    return solve_tariff(market, ServedToAll(**market.options))


_tariff = partial(Mechanism, space=no_scarcity, keys={"threshold": AMOUNT}, exactly_smoothed=True)
register(
    _tariff("pay-your-bid", ServedToAll, keys={},
            symbolic=Encoding(forms.QUEUE, PLAIN, room_for_all), place=17),
    _tariff("threshold", ServedToAll, symbolic=Encoding(forms.QUEUE, parts=room_for_all), place=18),
    _tariff("contested-threshold", ContestedThreshold, symbolic=Encoding(forms.CONTESTED),
            solver=_solve_contested, place=19),
    _tariff("capped", Capped, keys={"cap": AMOUNT}, symbolic=Encoding(forms.CAPPED), place=20),
    _tariff("posted-price", PostedPrice, keys={"price": AMOUNT},
            symbolic=Encoding(forms.POSTED_PRICE), place=21),
    _tariff("volume-discount", VolumeDiscount, symbolic=Encoding(forms.VOLUME_DISCOUNT), place=22),
    _tariff("rebate", Rebate, symbolic=Encoding(forms.REBATE), place=23),
)  # fmt: skip
