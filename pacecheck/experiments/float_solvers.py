"""Equilibria, optimal liquid welfare and smoothed payments of the random markets, in floats."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from pacecheck.experiments.instances import Instance
from pacecheck.mechanisms.dynamics import Floats, Response
from pacecheck.mechanisms.equilibrium import solve
from pacecheck.mechanisms.equilibrium.floats import FloatEquilibrium, solve_floats
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.smoothing.quadrature import position_payments, proportional_payments


def equilibrium(instance: Instance) -> FloatEquilibrium:
    try:
        return solve_floats(
            instance.setting.mechanism, instance.values, instance.budgets, **_options(instance)
        )
    except ArithmeticError:  # Rounding stalls the fast solver on a few large matchings.
        found = solve(exact_market(instance))
        parts = (found.multipliers, found.allocation, found.payments, found.values)
        multipliers, allocation, payments, values = (np.array(part, float) for part in parts)
        return FloatEquilibrium(multipliers, allocation, payments, values, float(found.revenue))


def exact_market(instance: Instance) -> Market:
    arrays = {"values": instance.values, "budgets": instance.budgets, **_options(instance)}
    lists = {key: array.tolist() for key, array in arrays.items()}
    return Market.from_mapping(lists, instance.setting.mechanism)


def _options(instance: Instance) -> dict[str, Floats]:
    if instance.setting.mechanism == "position":
        return {"qualities": instance.setting.qualities}
    if instance.setting.mechanism == "shared-capacity":
        return {"capacities": instance.capacities, "limits": instance.limits}
    return {}


def unpaced_share(instance: Instance) -> float:
    return float(np.mean(equilibrium(instance).multipliers == 1))


def best_liquid_welfare(instance: Instance) -> float:
    """For a matching or shared capacity. Value beyond a budget is waste, so we forbid it."""
    n, m = instance.values.shape
    per_buyer = sparse.kron(sparse.eye(n), np.ones((1, m)), format="csr")
    per_good = sparse.kron(np.ones((1, n)), sparse.eye(m), format="csr")
    rows = [per_buyer @ sparse.diags(instance.values.ravel()), per_good]
    limits: Floats = instance.limits.ravel()
    bounds = [instance.budgets, instance.capacities]
    if instance.setting.mechanism == "matching":
        rows, bounds = [*rows, per_buyer], [instance.budgets, np.ones(m), np.ones(n)]
        limits = np.ones(n * m)
    found = linprog(
        -instance.values.ravel(),
        A_ub=sparse.vstack(rows),
        b_ub=np.concatenate(bounds),
        bounds=np.stack([np.zeros(n * m), limits], axis=1),
        method="highs-ipm",
    )
    if not found.success:
        raise ArithmeticError(f"no optimum of liquid welfare was found: {found.message}")
    return -float(found.fun)


def smoothed_payments(instance: Instance, delta: float, power: int) -> Response:
    """Expected payments when each good costs the bid to this power, times the share won."""
    values, qualities = instance.values, instance.setting.qualities
    if instance.setting.mechanism == "position":
        return lambda alpha: position_payments(alpha[:, None] * values, qualities, delta, power)
    return lambda alpha: proportional_payments(alpha[:, None] * values, delta, power)
