"""A market in floats, as a list of its offers, for the methods that guess."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pacecheck.mechanisms.equilibrium.layers import Layer, for_each
from pacecheck.mechanisms.markets.bulk import Floats, Indices
from pacecheck.support.errors import BadInput

Marks = NDArray[np.bool_]

MAX_OFFERS = 4_000_000


class Offers:
    """Each good has capacity 1 and some offer, and the offers come in the order of the goods."""

    def __init__(
        self, n: int, buyer: Indices, good: Indices, value: Floats, limit: Floats | None
    ) -> None:
        first = np.ones(len(good), dtype=bool)
        np.not_equal(good[1:], good[:-1], out=first[1:])
        self.starts = np.flatnonzero(first)
        self.n, self.m = n, len(self.starts)
        self.buyer, self.value, self.limit = buyer, value, limit
        self.good = good if not len(good) or good[-1] == self.m - 1 else first.cumsum() - 1

    def per_buyer(self, terms: Floats) -> Floats:
        return np.bincount(self.buyer, terms, self.n)  # type: ignore[return-value]

    def per_good(self, terms: Floats) -> Floats:
        return np.add.reduceat(terms, self.starts)

    def highest(self, terms: Floats) -> Floats:
        return np.maximum.reduceat(terms, self.starts)

    def buyers_best(self, terms: Floats, least: float = 0.0) -> Floats:
        best = np.full(self.n, least)
        np.maximum.at(best, self.buyer, terms)
        return best

    def among(self, kept: Indices, left: Floats | None = None) -> "Offers":
        """Some of the offers. `left` is the part of its good that remains for each of them."""
        value, limit = self.value[kept], None if self.limit is None else self.limit[kept]
        if left is not None:
            value, limit = value * left, None if limit is None else np.minimum(limit / left, 2.0)
        return Offers(self.n, self.buyer[kept], self.good[kept], value, limit)

    def prices(self, bids: Floats) -> Floats:
        """The last winning bids, or zero where a good is not sold out."""
        if self.limit is None:
            return self.highest(bids)
        order = np.lexsort((-bids, self.good))
        limits = self.limit[order]
        taken = limits.cumsum()
        taken -= (taken - limits)[self.starts][self.good]
        return self.highest(bids[order] * (taken >= 1 - 1e-9))


def nearest(number: Any) -> float:
    return int(number.p) / int(number.q)


def layered(
    n: int, buyer: Indices, good: Indices, value: Floats, layers: Sequence[Layer]
) -> tuple[Offers, Indices, Indices]:
    """From values in the order of the goods: an offer for each on each layer of its good, and
    for each offer the index of its value and of its layer. A buyer past the limits has none.
    """
    columns, sizes, limits = zip(*layers, strict=True)
    everyone = max(n, int(buyer.max(initial=0)) + 1)
    is_one_each = columns == tuple(range(len(layers))) and good.max(initial=0) < len(layers)
    if is_one_each and all(own is None for own in limits):
        worth = value * np.array(for_each(nearest, sizes))[good]
        return Offers(everyone, buyer, good, worth, None), np.arange(len(good)), good
    first, last = good.searchsorted(columns), good.searchsorted(columns, side="right")
    counts = last - first
    if (total := int(counts.sum())) > MAX_OFFERS:
        raise BadInput(f"qualities: {total:,} bids on slots are past the limit of {MAX_OFFERS:,}")
    layer = np.repeat(np.arange(len(layers)), counts)
    entry = np.arange(total) + (last - counts.cumsum())[layer]
    capacity, limit = np.array(for_each(nearest, sizes))[layer], None
    if any(own is not None for own in limits):
        if any(type(own) is tuple for own in limits):
            places = zip(layer.tolist(), buyer[entry].tolist(), strict=True)
            pairs = (limits[g][i].as_integer_ratio() if i < n else (2, 0) for g, i in places)
            limit = np.array([top / bottom if bottom else np.inf for top, bottom in pairs])
        else:
            limit = np.array([np.inf if own is None else nearest(own) for own in limits])[layer]
            limit[buyer[entry] >= n] = np.inf
        limit = np.minimum(limit / capacity, 2.0)
        entry, layer, capacity, limit = (a[limit > 0] for a in (entry, layer, capacity, limit))
    return Offers(everyone, buyer[entry], layer, value[entry] * capacity, limit), entry, layer
