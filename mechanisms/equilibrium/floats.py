"""Equilibria of large markets in floats, for experiments. No verdict may rest on them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pacecheck.mechanisms.equilibrium.interior import Floats, matching_guess
from pacecheck.mechanisms.equilibrium.layers import layers_of
from pacecheck.mechanisms.equilibrium.offers import layered, nearest
from pacecheck.mechanisms.equilibrium.shortlist import guess_auctions
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import Capacities, Matchings, Positions, maximized_space
from pacecheck.support.errors import BadInput

_UNPACED = 1e-8


@dataclass(frozen=True)
class FloatEquilibrium:
    """Multipliers are good to about 1e-8, or 1e-5 where a tie is only just met."""

    multipliers: Floats
    allocation: Floats
    payments: Floats
    values: Floats
    revenue: float


def solve_floats(
    mechanism: str, values: ArrayLike, budgets: ArrayLike, **options: ArrayLike
) -> FloatEquilibrium:
    """Takes a market's keys as arrays of full shape. An unpaced buyer's multiplier is exactly 1."""
    table, money = np.asarray(values, dtype=np.float64), np.asarray(budgets, dtype=np.float64)
    keys = {key: np.asarray(item, dtype=np.float64).tolist() for key, item in options.items()}
    shaped: Any = table  # only its shape is read
    polytope = maximized_space(Market(mechanism, shaped, (), keys))
    if isinstance(polytope, Matchings):
        alpha, shares = matching_guess(table, money)
    elif isinstance(polytope, Capacities | Positions) and "reserves" not in keys:
        layers, (good, buyer) = layers_of(polytope), np.nonzero(table.T)
        offers, entry, layer = layered(polytope.n, buyer, good, table[buyer, good], layers)
        alpha, shares = np.ones(polytope.n), np.zeros_like(table)
        if offers.m:
            alpha, parts, _, _ = guess_auctions(offers, money)
            sizes = np.array([nearest(each.capacity) for each in layers])
            np.add.at(shares, (buyer[entry], good[entry]), parts * sizes[layer])
    else:
        raise BadInput(f"there is no solver in floats for this {mechanism} market; use solve")
    received = (table * shares).sum(axis=1)
    unspent = 1 - alpha * received / money
    if not np.all(np.abs(np.minimum(unspent, 1 - alpha)) < 1e-4):
        raise ArithmeticError("this market is too badly scaled for floats; use solve")
    alpha = np.where(1 - alpha < np.maximum(unspent, _UNPACED), 1.0, alpha)
    return FloatEquilibrium(alpha, shares, alpha * received, received, float(alpha @ received))
