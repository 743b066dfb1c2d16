"""The weights of a lottery to many digits, once floats have found its vertices.

This is iterative refinement: Newton's step is solved in floats, and only the total bids, which it
makes equal, are worked out in high precision. A step then gains some ten digits for little work.
"""

from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx

from pacecheck.mechanisms.equilibrium.offers import nearest
from pacecheck.mechanisms.equilibrium.oracle import Oracle
from pacecheck.mechanisms.equilibrium.rounding import midpoint, to_arb
from pacecheck.mechanisms.equilibrium.vertex_mixtures import Mix
from pacecheck.mechanisms.markets.market import Market, Vector


def refined(market: Market, oracle: Oracle, mix: Mix, precision: int) -> tuple[Vector, Mix] | None:
    """As `best_mix`, but it adds no vertex, and gives None if the steps stop gaining."""
    with ctx.workprec(precision), np.errstate(all="ignore"):
        budgets = list(map(to_arb, market.budgets))
        parts = [(vertex, oracle.received(vertex), to_arb(weight)) for vertex, weight in mix]
        while True:
            vertices, gains, start = zip(*parts, strict=True)
            found = _levelled(gains, budgets, list(start), arb(2) ** -(precision * 13 // 16))
            if found is None:
                return None
            alpha, weights = found
            lightest = min(range(len(weights)), key=weights.__getitem__)
            if weights[lightest] >= 0:
                mix = list(zip(vertices, map(midpoint, weights), strict=True))
                return tuple(map(midpoint, alpha)), mix
            del parts[lightest]


def _levelled(
    gains: Any, budgets: list[Any], weights: list[Any], tolerance: Any
) -> tuple[list[Any], list[Any]] | None:
    """Multipliers and weights at which the vertices' total bids agree, or a weight is negative."""
    table, one = arb_mat(gains), arb(1)
    spread = np.array([list(map(nearest, row)) for row in gains])
    spread -= spread.mean(axis=0)
    paced, last, stalls = None, None, 0
    while stalls < 4:
        weights[0] = (weights[0] + 1 - sum(weights)).mid()
        values = (arb_mat([weights]) * table).mid().entries()
        now = [u > b for u, b in zip(values, budgets, strict=True)]
        alpha = [b / u if over else one for b, u, over in zip(budgets, values, now, strict=True)]
        totals = (table * arb_mat(len(alpha), 1, alpha)).entries()
        slopes = [(total - totals[0]).mid() for total in totals]
        size = max(map(abs, slopes))
        if not size > tolerance * totals[0] or min(weights) < 0:
            return alpha, weights
        if now != paced:
            bends = np.array(
                [float(a / u) if p else 0.0 for a, u, p in zip(alpha, values, now, strict=True)]
            )
            if not np.isfinite(bent := spread * np.sqrt(bends)).all():
                return None
            inverse, paced = np.linalg.pinv(bent, rcond=1e-7), now
        stalls += last is not None and not size < last / 64
        steps = (np.array([float(slope / size) for slope in slopes]) @ inverse.T) @ inverse
        if not np.isfinite(steps).all():
            return None
        weights = [(w + size * step).mid() for w, step in zip(weights, steps.tolist(), strict=True)]
        last = size
    return None
