"""Equilibria, optimal liquid welfare and smoothed payments of the random markets, in floats."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from claims.experiments.instances import Instance
from mechanisms.dynamics import Floats, Response
from mechanisms.equilibrium.floats import FloatEquilibrium, solve_floats


def equilibrium(instance: Instance) -> FloatEquilibrium:
    setting, options = instance.setting, {}
    if setting.mechanism == "position":
        options = {"qualities": setting.qualities}
    elif setting.mechanism == "shared-capacity":
        options = {"capacities": instance.capacities, "limits": instance.limits}
    return solve_floats(setting.mechanism, instance.values, instance.budgets, **options)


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
    raise NotImplementedError
