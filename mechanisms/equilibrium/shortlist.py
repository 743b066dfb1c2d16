"""Guessing the equilibrium of a large auction market from a shortlist of its offers.

At rough multipliers most offers clearly win or clearly lose. The interior-point method sees only
the rest, and runs again with a longer list if its answer contradicts an offer that was left out.
"""

from typing import NamedTuple

import numpy as np

from pacecheck.mechanisms.equilibrium.interior import Floats, interior_point

_SHARPNESS = (2, 6, 16, 48, 128)
_SWEEPS = 3
_MARGIN = 0.03


class AuctionGuess(NamedTuple):
    multipliers: Floats
    shares: Floats
    bids: Floats
    prices: Floats


def guess_auctions(
    values: Floats,
    budgets: Floats,
    capacities: Floats,
    limits: Floats | None,
    accuracy: float = 1e-10,
) -> AuctionGuess:
    if limits is not None:
        values = values * (limits > 0)
    with np.errstate(all="ignore"):
        alpha = _rough_multipliers(
            values * capacities, budgets, 2.0 if limits is None else limits / capacities
        )
        bids = alpha[:, None] * values
        prices = _last_winning_bids(bids, capacities, limits)
        won, listed = bids > prices, np.zeros(values.shape, dtype=bool)
        # Among few buyers bids lie far apart, and a longer list costs less than a second run.
        margin = max(_MARGIN, min(0.5, 4 / len(budgets)))
        while True:
            listed |= _close(bids, prices, margin)
            won &= ~listed
            held = np.zeros_like(values) if limits is None else won * limits
            alpha, shares = interior_point(
                values * listed,
                budgets,
                capacities - held.sum(axis=0),
                limits,
                held=(values * held).sum(axis=1),
                near=alpha,
                accuracy=accuracy,
            )
            bids = alpha[:, None] * values
            prices = _last_winning_bids(bids, capacities, limits)
            wrong = np.where(won, bids < prices, (bids >= prices) & (bids > 0)) & ~listed
            if not wrong.any():
                return AuctionGuess(alpha, shares + held, bids, prices)
            listed |= wrong
            margin *= 1.5


def _close(bids: Floats, prices: Floats, margin: float) -> Floats:
    """The offers near their price, and those near the best that their buyer has."""
    ratios = np.where(prices > 0, bids / prices, 0.0)
    best = np.minimum(1.0, ratios.max(axis=1, keepdims=True))
    return np.asarray((ratios > best / (1 + margin)) & (ratios < 1 + margin))


def _last_winning_bids(bids: Floats, capacities: Floats, limits: Floats | None) -> Floats:
    """Zero where a good is not sold out."""
    if limits is None:
        return np.asarray(bids.max(axis=0))
    order = np.argsort(-bids, axis=0)
    sold_out = np.take_along_axis(limits, order, 0).cumsum(axis=0) >= capacities * (1 - 1e-12)
    return np.asarray((np.take_along_axis(bids, order, 0) * sold_out).max(axis=0))


def _rough_multipliers(values: Floats, budgets: Floats, limits: Floats | float) -> Floats:
    """Balances a market in which a share is a logistic function of log(bid/price), ever steeper.

    Prices and multipliers take turns at one Newton step each, on a logarithmic scale.
    """
    single = np.float32  # twice as fast, and a few digits are enough
    room = np.broadcast_to(np.minimum(limits, 2.0), values.shape).astype(single)
    tops = np.maximum(values.max(axis=1), 1e-300)
    worth = (values / tops[:, None]).astype(single) * room
    needs = np.log(budgets / tops)
    alpha = np.minimum(0.0, needs - np.log(worth.sum(axis=1) / room.sum(axis=0).mean()))
    logs = np.log(values)
    prices = np.maximum((logs + alpha[:, None]).max(axis=0), -700.0)
    for sharpness in _SHARPNESS:
        exponents = (sharpness * (prices - logs - alpha[:, None])).astype(single)
        odds = np.exp(np.clip(exponents, -30, 30, out=exponents))
        for _ in range(_SWEEPS):
            taken = 1 / (1 + odds)
            shares = room * taken
            sold = shares.sum(axis=0)
            give = 1.05 - np.einsum("ij,ij->j", shares, taken) / sold
            step = np.minimum(np.maximum(np.log(sold) / give, -3), 3)
            prices += step / sharpness
            odds *= np.exp(step)
            taken = 1 / (1 + odds)
            gains = worth * taken
            value = gains.sum(axis=1) + single(1e-30)
            give = 1 + sharpness * (1 - np.einsum("ij,ij->i", gains, taken) / value)
            step = (needs - alpha - np.log(value)) / give
            step = np.minimum(np.maximum(step, -3 / sharpness), np.minimum(3 / sharpness, -alpha))
            alpha += step
            odds *= np.exp(-sharpness * step).astype(single)[:, None]
        paced = alpha < 0
        if paced.mean() > 0.75:  # with few held at 1, turns are slow to move everything together
            spent = np.exp(alpha) * value * tops
            shift = np.log(np.where(paced, budgets, spent).sum() / spent.sum())
            alpha, prices = np.minimum(0.0, alpha + shift), prices + shift
    return np.asarray(np.nan_to_num(np.exp(alpha), nan=1.0).clip(1e-300, 1.0))
