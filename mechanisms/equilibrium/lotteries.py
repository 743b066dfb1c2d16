"""A first lottery over many listed outcomes, from an interior-point method in floats.

As in `interior`, amounts and worths come in pairs: an outcome's chance and its total bid's
shortfall, and a buyer's unspent budget and 1 − α.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from pacecheck.mechanisms.equilibrium.offer_screen import as_floats
from pacecheck.mechanisms.equilibrium.vertex_mixtures import Mix
from pacecheck.mechanisms.markets.bulk import Floats
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.numbers import ZERO

_MAX_STEPS = 60
_ACCURACY = 1e-11


def guessed_lottery(market: Market) -> Mix:
    values, budgets = as_floats(market.values), as_floats([market.budgets])[0]
    with np.errstate(all="ignore"):
        chances, shortfalls = _central_path(values / budgets.sum(), budgets / budgets.sum())
    likely = np.flatnonzero(chances > shortfalls)
    likely = likely[np.argsort(-chances[likely])]
    weights = list(map(Fraction, chances[likely].tolist())) or [Fraction(1)]
    total, zeros = sum(weights), (ZERO,) * market.m
    rows = [(*zeros[:j], Fraction(1), *zeros[j + 1 :]) for j in likely.tolist() or [0]]
    return [((row,) * market.n, w / total) for row, w in zip(rows, weights, strict=True)]


def _central_path(values: Floats, budgets: Floats) -> tuple[Floats, Floats]:
    m = values.shape[1]
    mean = values.mean(axis=1)
    alpha = np.minimum(0.8, budgets / mean)
    bids = alpha @ values
    amounts = np.append(np.full(m, 1 / m), np.maximum(budgets / alpha - mean, 0.1 * budgets))
    worths = np.append(1.2 * bids.max() + 1e-3 - bids, 1 - alpha)
    for _ in range(_MAX_STEPS):
        products, utility = amounts * worths, values @ amounts[:m] + amounts[m:]
        shortfall = budgets / alpha - utility
        if products.sum() < _ACCURACY and np.abs(shortfall / utility).max() < 1e-8:
            break
        give = amounts / worths
        solve = _newton(values, give[:m], give[m:] + utility / alpha)
        target = -products
        for is_last in (False, True):
            free = target / worths
            rise, price = solve(free[:m], shortfall - free[m:], amounts[:m].sum() - 1)
            change = np.append(price - rise @ values, -rise)
            move = free - give * change
            steepest = min((move / amounts).min(), (change / worths).min(), (rise / alpha).min())
            length = min(1.0, -0.98 / min(steepest, -1e-9))
            if not is_last:
                # The pairs must not settle before the budgets balance.
                gap = max(max(1e-3, 1 - length) ** 2 * products.sum(), 0.1 * abs(shortfall) @ alpha)
                target += gap / len(products) - length**2 * move * change
        if not (length > 1e-9 and np.isfinite(move.sum())):
            break
        amounts, worths, alpha = (
            amounts + length * move,
            worths + length * change,
            alpha + length * rise,
        )
    return amounts[:m], worths[:m]


def _newton(
    values: Floats, give: Floats, own: Floats
) -> Callable[[Floats, Floats, float], tuple[Floats, float]]:
    """The change in α and in the best total bid, by an equation per buyer or one per outcome."""
    n, m = values.shape
    if n <= m:
        rows = np.vstack([values, -np.ones(m)])
        system = (rows * give) @ rows.T + np.diag(np.append(own, 0.0))
    else:
        system = np.pad((values.T / own) @ values + np.diag(1 / give), (0, 1), constant_values=1.0)
        system[m, m] = 0.0
    factors, pivots, _ = dgetrf(system)

    def solve(free: Floats, wanted: Floats, excess: float) -> tuple[Floats, float]:
        if n <= m:
            found = dgetrs(factors, pivots, np.append(wanted, excess) - rows @ free)[0]
            return found[:n], found[n]
        found = dgetrs(factors, pivots, np.append(free / give + (wanted / own) @ values, -excess))[
            0
        ]
        return (wanted - values @ found[:m]) / own, found[m]

    return solve
