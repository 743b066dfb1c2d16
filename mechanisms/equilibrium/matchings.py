"""A first lottery for a large matching market, from a guess in floats."""

from fractions import Fraction

import numpy as np
from scipy.optimize import linear_sum_assignment

from mechanisms.equilibrium.interior import interior_point
from mechanisms.equilibrium.mixing import Mix
from mechanisms.equilibrium.screening import as_floats
from mechanisms.market import Market

_NOISE = 1e-7


def guessed_mix(market: Market) -> Mix:
    """Birkhoff's decomposition of the guessed shares into matchings."""
    n, m = market.n, market.m
    budgets = as_floats([market.budgets])[0]
    _, shares = interior_point(
        as_floats(market.values), budgets, np.ones(m), unit_demand=True, accuracy=1e-12
    )
    shares = np.nan_to_num(shares)
    # Padded so that each row and column adds up to 1, and every matching is perfect.
    left = np.block([[shares, np.diag(1 - shares.sum(1))], [np.diag(1 - shares.sum(0)), shares.T]])
    rows = [tuple(Fraction(j == k) for j in range(m)) for k in range(m + 1)]
    weights: dict[tuple[int, ...], Fraction] = {}
    for _ in range(4 * (n + m)):
        pairs = linear_sum_assignment(np.log(np.maximum(left, 1e-300)), maximize=True)
        weight = float(left[pairs].min())
        if weights and weight < _NOISE:
            break
        left[pairs] -= weight
        goods = tuple(np.minimum(pairs[1][:n], m).tolist())
        weights[goods] = weights.get(goods, 0) + Fraction(max(weight, _NOISE))
    total = sum(weights.values())
    return [(tuple(rows[j] for j in goods), weight / total) for goods, weight in weights.items()]
