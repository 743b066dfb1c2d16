"""Equilibria of proportional sharing, weighted or not, in which each buyer pays her bid.

A payment rises with the buyer's own multiplier, falls with the others', and scales with all of
them. Suppose that at multipliers a nobody pays more than ρ·B, and nobody who is paced less than
B/ρ. At the buyer with the largest (or smallest) ratio α*/a, those three facts give a/ρ ≤ α* ≤ ρ·a.
So there is one equilibrium only, and each of its shares and payments is within a factor ρ³ of
those at a.
"""

from fractions import Fraction
from typing import Any

from flint import arb, arb_mat, ctx

from pacecheck.mechanisms.equilibrium.definition import (
    Equilibrium,
    equilibrium_at,
    is_equilibrium,
    proportional_shares,
)
from pacecheck.mechanisms.equilibrium.rounding import (
    bits,
    midpoint,
    power_of_ten_above,
    recognisable_bits,
    recognised,
    to_arb,
)
from pacecheck.mechanisms.markets.market import Market, Vector


def solve_proportional(market: Market, error: Fraction) -> Equilibrium:
    scale = sum((value for row in market.values for value in row), Fraction(1))
    needed = bits(error) + int(scale).bit_length() + 16
    accuracy = max(needed, min(recognisable_bits(market), 256))
    with ctx.workprec(accuracy + 64):
        sharing = _Sharing(market)
        alpha = sharing.fixed_point(accuracy)
        rational = recognised(map(midpoint, alpha), accuracy - 8)
        if rational and (found := _exactly(market, rational)):
            return found
        return sharing.enclosure(alpha, scale)


def _exactly(market: Market, multipliers: Vector) -> Equilibrium | None:
    allocation = proportional_shares(market, market.bids(multipliers))
    if not is_equilibrium(market, multipliers, allocation):
        return None
    values = market.received(allocation)
    payments = tuple(alpha * value for alpha, value in zip(multipliers, values, strict=True))
    return equilibrium_at(market, multipliers, allocation, payments)


class _Sharing:
    """The payment rule in ball arithmetic."""

    def __init__(self, market: Market) -> None:
        weights = map(to_arb, market.options.get("weights", (Fraction(1),) * market.n))
        values = [list(map(to_arb, row)) for row in market.values]
        self.claims = arb_mat(
            [[w * v for v in row] for w, row in zip(weights, values, strict=True)]
        )
        self.squares = arb_mat(
            [[self.claims[i, j] * v for j, v in enumerate(row)] for i, row in enumerate(values)]
        )
        self.budgets = list(map(to_arb, market.budgets))

    def _unit_shares(self, alpha: list[Any]) -> list[Any]:
        totals = (arb_mat([alpha]) * self.claims).entries()
        return [total if total.is_zero() else 1 / total for total in totals]

    def payments(self, alpha: list[Any]) -> list[Any]:
        units = self._unit_shares(alpha)
        sums = (self.squares * arb_mat(len(units), 1, units)).entries()
        return [a * a * total for a, total in zip(alpha, sums, strict=True)]

    def fixed_point(self, accuracy: int) -> list[Any]:
        """Iterates α ← min(1, α·√(B/p)), which halves the distance between logarithms."""
        one, close = arb(1), arb(2) ** -accuracy
        alpha = [one] * len(self.budgets)
        for _ in range(accuracy + 32):
            rows = zip(alpha, self.budgets, self.payments(alpha), strict=True)
            last, alpha = (
                alpha,
                [min(one, (a * (b / p).sqrt()).mid()) if p > 0 else one for a, b, p in rows],
            )
            if all(abs(a - b) < close * a for a, b in zip(alpha, last, strict=True)):
                break
        return alpha

    def enclosure(self, alpha: list[Any], scale: Fraction) -> Equilibrium:
        """`scale` is at least 1 and at least any payment, value or revenue."""
        payments = self.payments(alpha)
        rho = arb(1)
        for a, budget, payment in zip(alpha, self.budgets, payments, strict=True):
            rho = max(rho, (payment / budget).upper(), (budget / payment).upper() if a < 1 else rho)
        units = self._unit_shares(alpha)
        allocation = tuple(
            tuple(midpoint((a * self.claims[i, j] * unit).lower()) for j, unit in enumerate(units))
            for i, a in enumerate(alpha)
        )
        revenue = sum(payments, arb(0))
        slip = (rho**3 - 1) * to_arb(scale) + revenue.rad() + arb(2) ** -ctx.prec
        return Equilibrium(
            tuple(map(midpoint, alpha)),
            allocation,
            tuple(map(midpoint, payments)),
            tuple(midpoint(p / a) for p, a in zip(payments, alpha, strict=True)),
            midpoint(revenue),
            exact=False,
            error=power_of_ten_above(midpoint(slip.upper())),
        )
