"""Sorting a large market's offers, by a guess in floats, into won, lost and too close to call."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, starmap
from operator import truediv
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from pacecheck.mechanisms.equilibrium.interior import Floats
from pacecheck.mechanisms.equilibrium.layers import Layer
from pacecheck.mechanisms.equilibrium.shortlist import guess_auctions
from pacecheck.mechanisms.markets.market import Market


def as_floats(rows: Sequence[Iterable[Fraction]]) -> Floats:
    """Each entry correctly rounded; several times faster than calling float on it."""
    ratios = map(Fraction.as_integer_ratio, chain.from_iterable(rows))
    try:
        return np.fromiter(starmap(truediv, ratios), np.float64).reshape(len(rows), -1)
    except AttributeError:  # whole numbers, in a market that was built by hand
        return np.array(rows, dtype=np.float64)


def layer_arrays(layers: Sequence[Layer], n: int) -> tuple[list[int], Floats, Floats | None]:
    """The layers' goods, capacities and limits."""
    capacities = np.array([float(layer.capacity) for layer in layers])
    limits = None
    if any(layer.limits for layer in layers):
        limits = np.tile(2 * capacities, (n, 1))
        for g, (_, _, own) in enumerate(layers):
            if own:
                alike = all(limit is own[0] for limit in own)
                limits[:, g] = float(own[0]) if alike else as_floats([own])[0]
    return [layer.good for layer in layers], capacities, limits


class Screen:
    def __init__(self, market: Market, layers: Sequence[Layer]) -> None:
        self.values = as_floats(market.values)
        goods, capacities, limits = layer_arrays(layers, market.n)
        budgets = as_floats([market.budgets])[0]
        guess = guess_auctions(self.values[:, goods], budgets, capacities, limits, accuracy=1e-9)
        self._alpha, shares, self._bids, self._prices = guess
        room = shares if limits is None else np.minimum(shares, limits - shares)
        with np.errstate(all="ignore"):
            gaps = np.abs(self._bids / self._prices - 1)
            self._tightness = np.nan_to_num(np.maximum(room, 0) / capacities - gaps, nan=-1.0)

    def multipliers(self) -> list[Any]:
        rough = np.nan_to_num(self._alpha, nan=1.0).clip(1e-300, 1)
        return [fmpq(*alpha.as_integer_ratio()) for alpha in rough.tolist()]

    def price(self, g: int) -> Any:
        price = float(self._prices[g])
        return fmpq(*(price if price > 0 else 1e-300).as_integer_ratio())

    def tightness(self, i: int, g: int) -> float:
        """Not negative if the offer looks tied, and more so if its share is far from a bound."""
        return float(self._tightness[i, g])

    def split(self, margin: float) -> tuple[list[list[int]], list[list[int]]]:
        """For each layer, who bids clearly above its price, and who bids near it."""
        above = self._bids > self._prices * (1 + margin)
        near = ~above & (self._bids >= self._prices / (1 + margin)) & (self._bids > 0)
        return buyers_by_column(above), buyers_by_column(near)


def buyers_by_column(marked: NDArray[np.bool_]) -> list[list[int]]:
    columns: list[list[int]] = [[] for _ in range(marked.shape[1])]
    for i, j in zip(*(indices.tolist() for indices in np.nonzero(marked)), strict=True):
        columns[j].append(i)
    return columns
