"""A market's outcome space, liquid welfare, and its exact optimum there."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pacecheck.mechanisms.linear import Row, maximize_sparse
from pacecheck.mechanisms.markets.market import Market, Matrix, Vector
from pacecheck.mechanisms.polytopes.shapes import Lotteries, Polytope, Table
from pacecheck.mechanisms.registry import CATALOG
from pacecheck.support.errors import BadInput


class WelfareOptimum(NamedTuple):
    """`allocation` reaches `value`, and `welfare_bound` at `weights` shows that none beats it."""

    value: Fraction
    allocation: Matrix
    weights: Vector


def outcome_space(market: Market) -> Polytope:
    """The feasible allocations, whatever the rule or the reserves would sell."""
    if market.mechanism not in CATALOG:
        raise BadInput(f"the outcomes of {market.mechanism} are not given as a polytope")
    return CATALOG[market.mechanism].space(market.n, market.m, market.options)


def maximized_space(market: Market) -> Polytope | None:
    """None unless the mechanism maximises bids over it, net of reserves, and charges them."""
    record = CATALOG.get(market.mechanism)
    return outcome_space(market) if record and record.maximizes else None


def polytope_of(market: Market) -> Polytope | None:
    """None unless the mechanism maximises bids and charges them, which a reserve prevents."""
    return None if any(market.options.get("reserves", ())) else maximized_space(market)


def liquid_welfare(market: Market, allocation: Table) -> Fraction:
    return sum(map(min, market.received(allocation), market.budgets), Fraction(0))


def welfare_bound(market: Market, weights: Sequence[Fraction]) -> Fraction:
    """A bound on all outcomes' liquid welfare, since min(u, B) ≤ w·u + (1 − w)·B for 0 ≤ w ≤ 1."""
    if not all(0 <= weight <= 1 for weight in weights):
        raise ValueError("weights lie between 0 and 1")
    unspent = sum(b * (1 - w) for b, w in zip(market.budgets, weights, strict=True))
    return Fraction(outcome_space(market).best_total(market.bids(weights)) + unspent)


def optimal_liquid_welfare(market: Market) -> tuple[Fraction, Matrix]:
    value, allocation, _ = certified_liquid_welfare(market)
    return value, allocation


def certified_liquid_welfare(market: Market) -> WelfareOptimum:
    polytope, n, m = outcome_space(market), market.n, market.m
    size, rows = polytope.constraints()
    starts = [i * m for i in range(n)]
    if isinstance(polytope, Lotteries):  # one row of weights serves every buyer
        size, rows, starts = m, rows[:1], [0] * n
    # Variable size + i is buyer i's liquid welfare.
    below_value = [
        Row({size + i: Fraction(1), **{starts[i] + j: -v for j, v in enumerate(row) if v}}, "<=", 0)
        for i, row in enumerate(market.values)
    ]
    below_budget = [Row({size + i: 1}, "<=", budget) for i, budget in enumerate(market.budgets)]
    total = dict.fromkeys(range(size, size + n), 1)
    value, point, duals = maximize_sparse(size + n, [*below_value, *below_budget, *rows], total)
    allocation = tuple(point[start : start + m] for start in starts)
    weights = tuple(min(dual, Fraction(1)) for dual in duals[:n])
    reached = polytope.contains(allocation) and liquid_welfare(market, allocation) == value
    if not reached or welfare_bound(market, weights) != value:
        raise ArithmeticError("the optimum of liquid welfare failed its own certificate")
    return WelfareOptimum(value, allocation, weights)
