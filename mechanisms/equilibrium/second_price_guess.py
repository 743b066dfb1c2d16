"""One second-price equilibrium of a market too large to enumerate.

A softened auction, made sharper step by step, suggests the rankings and who is paced. The point
itself is then found and checked in exact arithmetic.
"""

from functools import partial

import numpy as np

from pacecheck.mechanisms.equilibrium.definition import Equilibrium
from pacecheck.mechanisms.equilibrium.second_price import checked
from pacecheck.mechanisms.equilibrium.second_price_pieces import Piece, Standing
from pacecheck.mechanisms.linear import to_fmpq
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.smoothing.float_search import Search
from pacecheck.mechanisms.smoothing.quadrature import Floats

_SOFTNESSES = 0.7 ** np.arange(2, 36)
# Bids whose logs differ by less than so many softnesses count as tied. A tiny budget buys a tiny
# share, and so trails further.
_TIES = (12, 45)


def guessed_equilibrium(market: Market) -> Equilibrium | None:
    """None if no guess survives the exact check."""
    values, budgets = np.array(market.values, dtype=float), np.array(market.budgets, dtype=float)
    exact = [list(map(to_fmpq, row)) for row in market.values], list(map(to_fmpq, market.budgets))
    contested = values[:, np.count_nonzero(values, axis=0) > 1]
    logs = np.zeros(market.n)
    for softness in _SOFTNESSES:
        search = Search(partial(_soft_payments, contested, softness), budgets, softness)
        settled = search.settle(logs) if contested.size else logs
        if settled is None:
            logs = search.sweep(logs)
            continue
        logs = settled
        for gap in _TIES if softness < 0.01 else ():
            standings = [_standing(column, gap * softness) for column in values.T * np.exp(logs)]
            piece = Piece(*exact, standings, (logs < 0).tolist())
            if points := piece.vertices(lambda _: False)[0]:
                return checked(market, piece, points[0])
    return None


def _soft_payments(values: Floats, softness: float, multipliers: Floats) -> Floats:
    """Shares follow bid ** (1 / softness), and the price is the norm of the other bids."""
    with np.errstate(divide="ignore"):
        strengths = np.log(values * multipliers[:, None]) / softness
    nobody = np.full_like(strengths[:1], -np.inf)
    before = np.logaddexp.accumulate(np.vstack([nobody, strengths]))
    after = np.logaddexp.accumulate(np.vstack([nobody, strengths[:0:-1]]))[::-1]
    prices = softness * np.logaddexp(before[:-1], after)
    payments: Floats = np.exp(strengths - before[-1] + prices).sum(axis=1)
    return payments


def _standing(bids: Floats, gap: float) -> Standing:
    ranked = [int(i) for i in np.argsort(-bids) if bids[i] > 0]
    if len(ranked) < 2:
        return Standing(tuple(ranked), None)
    winners = tuple(i for i in ranked if bids[i] >= bids[ranked[0]] * np.exp(-gap))
    return Standing(winners, ranked[0] if len(winners) > 1 else ranked[1])
