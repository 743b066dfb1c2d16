"""Guessing the equilibrium of a large auction market from a shortlist of its offers.

At rough multipliers most offers clearly win or clearly lose. The interior-point method sees only
the rest, and runs again with a longer list if its answer contradicts an offer that was left out.
"""

from typing import NamedTuple

import numpy as np

from pacecheck.mechanisms.equilibrium.interior import interior_point
from pacecheck.mechanisms.equilibrium.offers import Marks, Offers
from pacecheck.mechanisms.markets.bulk import Floats

_SHARPNESS = (2, 6, 16, 48, 128)
_FEW_OFFERS, _QUICK_SHARPNESS = 2_000, (4, 24)  # their list is long in any case
_SWEEPS = 3
_MARGIN = 0.03


class AuctionGuess(NamedTuple):
    """All but the multipliers have an entry for each offer."""

    multipliers: Floats
    shares: Floats
    bids: Floats
    prices: Floats


def guess_auctions(offers: Offers, budgets: Floats, accuracy: float = 1e-10) -> AuctionGuess:
    with np.errstate(all="ignore"):
        alpha = _rough_multipliers(offers, budgets)
        bids = alpha[offers.buyer] * offers.value
        prices = offers.prices(bids)[offers.good]
        won, listed = bids > prices, np.zeros(len(bids), dtype=bool)
        # Among few bidders bids lie far apart, and a longer list costs less than a second run.
        margin = max(_MARGIN, min(0.5, 3 * offers.m / len(bids)))
        while True:
            listed |= _close(offers, bids / prices, margin)
            won &= ~listed
            alpha, shares = _on_the_list(offers, budgets, won, listed, alpha, accuracy)
            bids = alpha[offers.buyer] * offers.value
            prices = offers.prices(bids)[offers.good]
            wrong = np.where(won, bids < prices, bids >= prices) & ~listed
            if not wrong.any():
                return AuctionGuess(alpha, shares, bids, prices)
            listed |= wrong
            margin *= 1.5


def _on_the_list(
    offers: Offers, budgets: Floats, won: Marks, listed: Marks, near: Floats, accuracy: float
) -> tuple[Floats, Floats]:
    if offers.limit is None:
        alone = listed & (np.bincount(offers.good[listed], minlength=offers.m)[offers.good] == 1)
        shares, kept, left = alone.astype(np.float64), np.flatnonzero(listed & ~alone), None
    else:
        shares = won * offers.limit
        rest = 1 - offers.per_good(shares)[offers.good]
        kept = np.flatnonzero(listed & (rest > 1e-12))
        left = rest[kept]
    held = offers.per_buyer(offers.value * shares)
    guess = interior_point(offers.among(kept, left), budgets, held, near=near, accuracy=accuracy)
    shares[kept] = guess.shares if left is None else guess.shares * left
    return guess.multipliers, shares


def _close(offers: Offers, ratios: Floats, margin: float) -> Marks:
    """The offers near their price, and those near the best that their buyer has."""
    ratios[~np.isfinite(ratios)] = 0.0
    best = np.minimum(1.0, offers.buyers_best(ratios)) / (1 + margin)
    return (ratios > best[offers.buyer]) & (ratios < 1 + margin)


def _rough_multipliers(offers: Offers, budgets: Floats) -> Floats:
    """Balances a market in which a share is a smooth function of log(bid/price), ever steeper.

    Prices and multipliers take turns at one Newton step each, on a logarithmic scale. Without
    limits, shares in proportion to a power of the bids need no prices.
    """
    needs, logs = np.log(budgets), np.log(offers.value)
    room = offers.limit
    even = offers.value * (offers.m / len(logs) if room is None else room * offers.m / room.sum())
    alpha = np.minimum(0.0, needs - np.log(offers.per_buyer(even)))
    prices = offers.highest(logs + alpha[offers.buyer])
    for sharpness in _SHARPNESS if len(logs) > _FEW_OFFERS else _QUICK_SHARPNESS:
        lead = logs + alpha[offers.buyer]
        if room is None:
            lead -= offers.highest(lead)[offers.good]
            if sharpness > 10 and len(lead) > 3000:  # by now most offers are far behind
                least = offers.buyers_best(lead, -np.inf) - 8 / sharpness
                kept = np.flatnonzero(lead > least[offers.buyer])
                offers, logs, lead = offers.among(kept), logs[kept], lead[kept]
        else:
            lead -= prices[offers.good]
        odds = np.exp(np.clip(sharpness * lead, -40, 40))
        buyer, good = offers.buyer, offers.good
        for _ in range(_SWEEPS):
            if room is None:
                taken = odds / offers.per_good(odds)[good]
                gains = offers.value * taken
            else:
                taken = odds / (1 + odds)
                shares = room * taken
                sold = offers.per_good(shares)
                step = (np.log(sold) / (1.05 - offers.per_good(shares * taken) / sold)).clip(-3, 3)
                prices += step / sharpness
                odds *= np.exp(-step)[good]
                taken = odds / (1 + odds)
                gains = offers.value * room * taken
            value = offers.per_buyer(gains) + 1e-300
            give = 1 + sharpness * (1 - offers.per_buyer(gains * taken) / value)
            step = (needs - alpha - np.log(value)) / give
            step = np.minimum(np.maximum(step, -3 / sharpness), np.minimum(3 / sharpness, -alpha))
            alpha += step
            odds *= np.exp(sharpness * step)[buyer]
        paced = alpha < 0
        # With few held at 1, turns are slow to move everything together.
        if np.count_nonzero(paced) > 0.75 * len(paced):
            spent = np.exp(alpha) * value
            shift = np.log(np.where(paced, budgets, spent).sum() / spent.sum())
            alpha, prices = np.minimum(0.0, alpha + shift), prices + shift
    return np.asarray(np.fmax(np.fmin(np.exp(alpha), 1.0), 1e-300))
