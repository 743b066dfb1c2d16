"""One battery of checks for every solver's answers. It uses none of the solvers' own code."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.equilibrium.definition import Equilibrium, proportional_shares, violation
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import Table, maximized_space


def residuals(market: Market, multipliers: Sequence[Any], allocation: Table) -> dict[str, Fraction]:
    """How far an answer is from each condition, relative to its scale. All are 0 at equilibrium."""
    alpha = [Fraction(a) for a in multipliers]
    shares = [[Fraction(x) for x in row] for row in allocation]
    bids = market.bids(alpha)
    spent = [
        a * u / b for a, u, b in zip(alpha, market.received(shares), market.budgets, strict=True)
    ]
    found = {
        "multiplier out of range": max(max(-a, a - 1) for a in alpha),
        "negative share": -min(map(min, shares)),
        "overspending": max(spent) - 1,
        "needless pacing": max(min(1 - a, 1 - part) for a, part in zip(alpha, spent, strict=True)),
    }
    polytope = maximized_space(market)
    if polytope is None:
        rows = zip(shares, proportional_shares(market, bids), strict=True)
        found["wrong share"] = max(abs(x - y) for row in rows for x, y in zip(*row, strict=True))
    else:
        reserves = market.options.get("reserves", (0,) * market.m)
        net = [[bid - r for bid, r in zip(row, reserves, strict=True)] for row in bids]
        total = sum(
            b * x for row in zip(net, shares, strict=True) for b, x in zip(*row, strict=True)
        )
        # Too high a total shows that the allocation is infeasible.
        found["total bid"] = abs(polytope.best_total(net) - total) / (
            polytope.best_total(bids) or 1
        )
    return {name: max(Fraction(0), size) for name, size in found.items()}


def faults(market: Market, found: Equilibrium) -> list[str]:
    """What is wrong with an answer that claims to be exact, or to be within its `error`."""
    alpha, allocation = found.multipliers, found.allocation
    values = market.received(allocation)
    payments = [a * u for a, u in zip(alpha, values, strict=True)]
    stated = (*found.values, *found.payments, found.revenue)
    wrong = []
    if any(
        abs(x - y) > found.error
        for x, y in zip(stated, (*values, *payments, sum(payments)), strict=True)
    ):
        wrong.append("the values, payments or revenue do not follow from the allocation")
    if found.exact:
        return wrong + list(filter(None, [violation(market, alpha, allocation)]))
    sizes = residuals(market, alpha, allocation)
    polytope = maximized_space(market)
    if polytope is None:
        return wrong + [name for name, size in sizes.items() if size > found.error]
    if not polytope.contains(allocation):
        wrong.append("the allocation is not feasible")
    gap = sizes.pop("total bid") * polytope.best_total(market.bids(alpha))
    if 2 * gap > found.error**2 * min(market.budgets):
        wrong.append("the duality gap does not support the stated error")
    return wrong + [name for name, size in sizes.items() if size]
