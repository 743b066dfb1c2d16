"""A first lottery for a large matching market, from a guess in floats."""

from fractions import Fraction

import numpy as np
from scipy.optimize import linear_sum_assignment, nnls

from pacecheck.mechanisms.equilibrium.interior import Floats, matching_guess
from pacecheck.mechanisms.equilibrium.offer_screen import as_floats
from pacecheck.mechanisms.equilibrium.vertex_mixtures import Mix
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.numbers import ZERO

_NOISE = 1e-7


def guessed_shares(market: Market) -> tuple[Floats, Floats, Floats]:
    """After the values and the budgets."""
    values, budgets = as_floats(market.values), as_floats([market.budgets])[0]
    return values, budgets, np.nan_to_num(matching_guess(values, budgets, 1e-12).shares)


def guessed_mix(values: Floats, budgets: Floats, shares: Floats) -> Mix:
    """At most n + 1 matchings, with weights that give each buyer about her guessed value."""
    n, m = shares.shape
    matchings = _matchings_in(shares)
    wanted = (values * shares).sum(axis=1)
    scale = np.maximum(wanted, budgets)
    gains = np.pad(values, ((0, 0), (0, 1)))[np.arange(n), np.array(matchings)] / scale
    system = np.vstack([gains.T, np.ones(len(matchings))])
    weights, _ = nnls(system, np.append(wanted / scale, 1.0), maxiter=100 * len(matchings))
    total = sum(map(Fraction, weights.tolist()))
    rows = [tuple(Fraction(1) if j == k else ZERO for j in range(m)) for k in range(m + 1)]
    return [
        (tuple(rows[j] for j in goods), Fraction(weight) / total)
        for goods, weight in zip(matchings, weights.tolist(), strict=True)
        if weight > 0
    ]


def _matchings_in(shares: Floats) -> list[list[int]]:
    """Birkhoff's decomposition, as each buyer's good; one past the last good stands for none."""
    n, m = shares.shape
    # Padded so that each row and column adds up to 1, and every matching is perfect.
    left = np.block([[shares, np.diag(1 - shares.sum(1))], [np.diag(1 - shares.sum(0)), shares.T]])
    matchings: list[list[int]] = []
    for _ in range(6 * (n + m)):
        pairs = linear_sum_assignment(np.log(np.maximum(left, 1e-300)), maximize=True)
        weight = left[pairs].min()
        if matchings and weight < _NOISE:
            break
        left[pairs] -= weight
        matchings.append(np.minimum(pairs[1][:n], m).tolist())
    return matchings
