"""Rules that divide each good in proportion to the bids."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb, factorial, prod

from pacecheck.mechanisms.rules.base import PerGoodRule, Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import (
    ONE,
    ZERO,
    NoExactForm,
    Number,
    logarithm,
    raised,
    total,
)
from pacecheck.mechanisms.rules.ranked import weighted
from pacecheck.mechanisms.rules.served import mean_power

MOST_SMOOTHED_BIDDERS = 8


@dataclass(frozen=True, kw_only=True)
class Proportional(PerGoodRule):
    """Shares follow the bids times `weights`, and each pays bid ** power for every unit."""

    weights: tuple[Fraction, ...] | None = None
    power: Fraction = ONE

    per_buyer = ("weights",)

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A2", "A3") if self.power == 1 else all_but("A2", "A3", "IR", "bounded")

    @property
    def elasticity(self) -> Fraction:
        return self.power

    def sell(self, good: int, bids: Vector) -> Sale:
        scores = weighted(bids, self.weights)
        shares, payments = [ZERO] * len(bids), [ZERO] * len(bids)
        bidders = [i for i, bid in enumerate(bids) if bid > 0]
        whole = total(scores[i] for i in bidders)
        for i in bidders:
            shares[i] = scores[i] / whole
            payments[i] = raised(bids[i], self.power) * shares[i]
        return shares, payments

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        scores = weighted(bids, self.weights)
        shares, payments = [ZERO] * len(bids), [ZERO] * len(bids)
        bidders = [i for i, bid in enumerate(bids) if bid > 0]
        if len(bidders) == 1:
            (i,) = bidders
            shares[i], payments[i] = ONE, mean_power(bids[i], delta, self.power)
            return shares, payments
        if bidders and self.power.denominator != 1:
            raise NoExactForm("proportional shares at a fractional power have no closed form here")
        if len(bidders) > MOST_SMOOTHED_BIDDERS:
            raise NoExactForm(f"exact smoothing takes {MOST_SMOOTHED_BIDDERS} bidders at most")
        power = self.power.numerator
        for i in bidders:
            others = [scores[k] for k in bidders if k != i]
            shares[i], paid = _means_over_sum(scores[i], others, delta, (1, power + 1))
            payments[i] = paid if self.weights is None else paid / self.weights[i] ** power
        return shares, payments


def _means_over_sum(
    own: Number, others: Sequence[Number], delta: Number, powers: Sequence[int]
) -> list[Number]:
    """For each power, the mean of t ** power / (t + the others), with every score smoothed.

    Integrating 1 / s once for each of k others gives s ** (k - 1) log(s) / (k - 1)!, to be summed
    with signs over the corners of their box; polynomial terms cancel. With s = t + corner, what
    remains is a sum of integrals of s ** d log(s).
    """
    least, k = 1 - delta, len(others)
    corners: list[tuple[int, Number]] = [(1, 0)]
    for score in others:
        corners = [(sign, score + at) for sign, at in corners] + [
            (-sign, score * least + at) for sign, at in corners
        ]
    sums: list[Number] = [0] * len(powers)
    for sign, corner in corners:
        for end_sign, s in ((sign, own + corner), (-sign, own * least + corner)):
            log = logarithm(s)
            integrals = [s**d * (log * d - 1) / (d * d) for d in range(k, k + max(powers) + 1)]
            for index, power in enumerate(powers):
                for d in range(power + 1):
                    factor = end_sign * comb(power, d) * (-1) ** (power - d)
                    term = integrals[d] * factor
                    sums[index] += term * corner ** (power - d) if d < power else term
    volume = prod((score * delta for score in others), start=own * delta) * factorial(k - 1)
    return [value / volume for value in sums]
