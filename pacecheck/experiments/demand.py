"""How much of her attainable utility a buyer misses at the prices of a position auction."""

import numpy as np

from pacecheck.experiments.instances import Instance
from pacecheck.mechanisms.dynamics import Floats
from pacecheck.mechanisms.equilibrium.floats import FloatEquilibrium

# A best utility below this share of the budget is a float's idea of zero.
NEGLIGIBLE = 1e-6


def slot_prices(bids: Floats, qualities: Floats) -> Floats:
    """A row per auction and a column per slot. A slot that nobody fills is free."""
    ranked = -np.sort(-bids.T, axis=1)[:, : len(qualities)]
    return np.pad(ranked, [(0, 0), (0, len(qualities) - ranked.shape[1])]) * qualities


def best_utilities(values: Floats, qualities: Floats, prices: Floats, budgets: Floats) -> Floats:
    """The most utility that each buyer can afford, with at most one slot in each auction.

    By duality that is the least, over a cost μ ≥ 0 of money, of μB plus her best utility at prices
    (1 + μ)p with no budget. We bisect on 1/(1 + μ), for all buyers at once.
    """
    worth = values[:, :, None] * qualities
    low, high = np.zeros_like(budgets), np.ones_like(budgets)
    for _ in range(50):
        share = (low + high) / 2
        surplus = worth - prices / share[:, None, None]
        best = np.maximum(0, surplus.max(axis=2))
        chosen = prices[np.arange(len(prices)), surplus.argmax(axis=2)]
        over = (chosen * (best > 0)).sum(axis=1) > budgets
        low, high = np.where(over, low, share), np.where(over, share, high)
    return np.asarray((1 / share - 1) * budgets + best.sum(axis=1))


def demand_gaps(instance: Instance, found: FloatEquilibrium) -> Floats:
    """Each buyer's relative gap at the equilibrium; NaN for one who can attain no utility."""
    qualities, budgets = instance.setting.qualities, instance.budgets
    prices = slot_prices(found.multipliers[:, None] * instance.values, qualities)
    best = best_utilities(instance.values, qualities, prices, budgets)
    utility = found.values - found.payments
    return 1 - utility / np.where(best > NEGLIGIBLE * budgets, best, np.nan)
