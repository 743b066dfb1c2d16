"""The paper's convex programs CP1 and CP2, through CVXPY and Clarabel.

They share nothing with the other solvers but the polytope's rows, so they serve as a cross-check.
Clarabel is off by about 1e-5, and far more on badly scaled markets, while it still says "optimal".
"""

import warnings
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
from scipy import sparse

from pacecheck.mechanisms.equilibrium.interior import Floats
from pacecheck.mechanisms.equilibrium.offer_screen import as_floats
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import polytope_of
from pacecheck.support.errors import BadInput


class NumericAnswer(NamedTuple):
    multipliers: Floats
    allocation: Floats
    objective: float


def solve_cp2(market: Market) -> NumericAnswer:
    """Maximises Σ B_i·log(u_i) − δ_i over outcomes x and leftovers δ, with u_i ≤ v_i(x) + δ_i."""
    gains, rows, bounds, equal = _arrays(market)
    budgets = as_floats([market.budgets])[0]
    z = cp.Variable(rows.shape[1], nonneg=True)
    utility, leftover = cp.Variable(market.n), cp.Variable(market.n, nonneg=True)
    constraints = [utility <= gains @ z + leftover, leftover <= budgets]
    if equal.any():
        constraints.append(rows[equal] @ z == bounds[equal])
    if not equal.all():
        constraints.append(rows[~equal] @ z <= bounds[~equal])
    value = _optimum(cp.Maximize(budgets @ cp.log(utility) - cp.sum(leftover)), constraints)
    return NumericAnswer(np.minimum(1, budgets / utility.value), _shares(market, z.value), value)


def solve_cp1(market: Market) -> NumericAnswer:
    """Minimises the best total bid less Σ B_i·log(α_i); the former is written as its dual."""
    gains, rows, bounds, equal = _arrays(market)
    budgets = as_floats([market.budgets])[0]
    alpha, prices = cp.Variable(market.n), cp.Variable(len(bounds))
    outbid = rows.T @ prices >= gains.T @ alpha
    constraints = [outbid, alpha <= 1]
    if not equal.all():
        constraints.append(prices[~equal] >= 0)
    value = _optimum(cp.Minimize(bounds @ prices - budgets @ cp.log(alpha)), constraints)
    return NumericAnswer(alpha.value, _shares(market, outbid.dual_value), value)


def _arrays(market: Market) -> tuple[Any, Any, Floats, Any]:
    """Each buyer's value as a row; the polytope's rows and bounds; which rows are equations."""
    polytope = polytope_of(market)
    if polytope is None:
        raise BadInput("CP1 and CP2 are for mechanisms that maximise bids and charge them")
    size, rows = polytope.constraints()
    cells = np.arange(market.n * market.m)
    values = as_floats(market.values).ravel()
    gains = sparse.csr_array((values, (cells // market.m, cells)), shape=(market.n, size))
    terms = [(r, k, float(c)) for r, row in enumerate(rows) for k, c in row.terms.items()]
    lines, columns, entries = zip(*terms, strict=True)
    matrix = sparse.csr_array((entries, (lines, columns)), shape=(len(rows), size))
    bounds = np.array([float(row.bound) for row in rows])
    return gains, matrix, bounds, np.array([row.sense == "==" for row in rows])


def _optimum(objective: Any, constraints: list[Any]) -> float:
    problem = cp.Problem(objective, constraints)
    try:
        with warnings.catch_warnings(action="ignore"):  # the status below says the same
            problem.solve(solver=cp.CLARABEL)
    except cp.SolverError as error:
        raise ArithmeticError(f"Clarabel failed: {error}") from None
    if problem.status != cp.OPTIMAL:
        raise ArithmeticError(f"Clarabel ended with the status {problem.status}")
    return float(problem.value)


def _shares(market: Market, variables: Floats) -> Floats:
    return variables[: market.n * market.m].reshape(market.n, market.m)
