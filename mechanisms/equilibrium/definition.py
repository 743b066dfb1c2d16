"""What an equilibrium is. Nothing here solves anything or rounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.markets.market import Market, Matrix, Vector
from pacecheck.mechanisms.polytopes import Table, outcome_space
from pacecheck.mechanisms.registry import CONDITIONS
from pacecheck.support.errors import BadInput


@dataclass(frozen=True)
class Equilibrium:
    """`values` are the unpaced values that the buyers receive.

    Unless `exact`, the true multipliers and revenue are each within `error` of these, and the
    allocation is a feasible one that nearly meets the definition. Unless `certified`, this is a
    numerical guess and `error` means nothing. `note` tells a reader what else to know, such as
    that there are other equilibria.
    """

    multipliers: Vector
    allocation: Matrix
    payments: Vector
    values: Vector
    revenue: Fraction
    exact: bool = True
    error: Fraction = Fraction(0)
    certified: bool = True
    note: str = ""


def equilibrium_at(
    market: Market, multipliers: Vector, allocation: Matrix, payments: Vector
) -> Equilibrium:
    values = market.received(allocation)
    return Equilibrium(multipliers, allocation, payments, values, sum(payments, Fraction(0)))


def is_equilibrium(market: Market, multipliers: Sequence[Any], allocation: Table) -> bool:
    return violation(market, multipliers, allocation) is None


def violation(market: Market, multipliers: Sequence[Any], allocation: Table) -> str | None:
    """The first condition that fails, in words. Numbers may come from any ordered field."""
    if len(multipliers) != market.n or not all(0 <= alpha <= 1 for alpha in multipliers):
        return "each buyer needs one multiplier between 0 and 1"
    if market.mechanism not in CONDITIONS:
        raise BadInput(f"{market.mechanism} neither maximises bids nor shares in proportion")
    conditions, bids = CONDITIONS[market.mechanism], market.bids(multipliers)
    if fault := conditions.fault(market, outcome_space(market), bids, allocation):
        return fault
    for i, paid in enumerate(conditions.payments(bids, allocation, market.options.get("reserves"))):
        if paid > market.budgets[i]:
            return f"buyer {i} pays more than her budget"
        if multipliers[i] < 1 and paid < market.budgets[i]:
            return f"buyer {i} is paced although she has budget left"
    return None


def proportional_shares(market: Market, bids: Table) -> Matrix:
    weights = market.options.get("weights", (1,) * market.n)
    claims = [[weight * bid for bid in row] for weight, row in zip(weights, bids, strict=True)]
    totals = [sum(column) for column in zip(*claims, strict=True)]
    return tuple(
        tuple(c / total if c else Fraction(0) for c, total in zip(row, totals, strict=True))
        for row in claims
    )
