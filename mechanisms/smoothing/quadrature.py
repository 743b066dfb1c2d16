"""Smoothed payments of large markets, in floats and by quadrature. No verdict rests on them.

Rows of `bids` are buyers, and each row is scaled by its own Unif[1 - delta, 1]. A buyer pays
bid ** power for every unit that she wins. `Rule.smoothed` has the exact counterparts.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.laguerre import laggauss
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike, NDArray

from pacecheck.mechanisms.markets.numbers import check_delta
from pacecheck.support.errors import BadInput

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_MOST_LAGUERRE_NODES = 100


class _Cells(NamedTuple):
    """Stretches of bids on which the same bidders are in range, the most crowded first.

    Bidders are sorted within each good, so those in range are `crowd` neighbours: `ahead` others
    are surely higher, and `first` is where the neighbours start among all the sorted bids.
    """

    top: Floats
    width: Floats
    first: Indices
    ahead: Indices
    crowd: Indices


def position_payments(
    bids: ArrayLike, qualities: ArrayLike, delta: float, power: float = 1, *, nodes: int = 3
) -> Floats:
    """Expected payments in position auctions that all have the slots `qualities`.

    Between breakpoints the integrand is a polynomial, which `nodes` Gauss points integrate.
    """
    table = _checked(bids, delta)
    slots = np.asarray(qualities, dtype=float)
    n = len(table)
    order = np.argsort(-table.T, axis=1)
    highs = np.take_along_axis(table.T, order, axis=1)
    cells = _cells(highs, delta, len(slots))
    if not len(cells.top):
        return np.zeros(n)

    points, weights = _legendre(nodes)
    bid = cells.top - np.outer(points, cells.width)
    weight = np.outer(weights, cells.width) * bid**power
    ranks = np.arange(cells.crowd[0])[:, None]
    counts = np.searchsorted(-cells.crowd, -ranks[:, 0]).tolist()
    members = [cells.first[:count] + k for k, count in enumerate(counts)]
    densities = [1 / (delta * highs.ravel()[member]) for member in members]
    above = [1 / delta - bid[:, : len(density)] * density for density in densities]

    padded = np.concatenate([slots, np.zeros(2 * n)])
    quality = np.repeat(padded[cells.ahead + ranks][:, None, :], nodes, axis=1)
    paid = _expected_qualities(above, quality, weight)
    owners = order.ravel()[np.concatenate(members)]
    amounts = np.concatenate(paid) * np.concatenate(densities)
    return np.bincount(owners, amounts, minlength=n).astype(float)


def _cells(highs: Floats, delta: float, slots: int) -> _Cells:
    n = highs.shape[1]
    ends = np.concatenate([highs, highs * (1 - delta)], axis=1)
    order = np.argsort(-ends, axis=1, kind="stable")
    ends = np.take_along_axis(ends, order, axis=1)
    passed = np.cumsum(order >= n, axis=1)[:, :-1]
    in_range = np.arange(1, 2 * n) - 2 * passed
    good, place = np.nonzero((in_range > 0) & (passed < slots) & (ends[:, :-1] > ends[:, 1:]))
    top, ahead, crowd = ends[good, place], passed[good, place], in_range[good, place]
    width = top - ends[good, place + 1]
    # Near-ties put many bids in one cell. Cut it until each part expects one bid at most.
    parts = np.ceil(crowd * width / (delta * top)).astype(np.intp)
    crowded_first = np.argsort(-crowd, kind="stable")
    repeats = parts[crowded_first]
    cell = np.repeat(crowded_first, repeats)
    part = np.arange(len(cell)) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    width = (width / parts)[cell]
    return _Cells(
        top[cell] - part * width, width, (good * n + ahead)[cell], ahead[cell], crowd[cell]
    )


def _expected_qualities(above: list[Floats], quality: Floats, weight: Floats) -> list[Floats]:
    """For the k-th bidder of each cell, the weighted sum over nodes of her expected quality.

    `above[k]` is the chance that she outbids each node, and `quality[r]` the slot left when r of
    the cell's bidders do. One pass counts the bidders before her, and one those after her, so
    leaving each one out costs no more than a single count.
    """
    before = [weight[None]]
    for k in range(1, len(above)):
        count = above[k].shape[1]
        last = before[-1][:, :, :count]
        chances = np.zeros((k + 1, len(weight), count))
        np.multiply(last, above[k - 1][:, :count], out=chances[1:])
        chances[:-1] += last - chances[1:]
        before.append(chances)
    sums = []
    for k in reversed(range(len(above))):
        rest = quality[: k + 1, :, : above[k].shape[1]]
        sums.append(np.einsum("rnc,rnc->c", before[k], rest))
        rest[:-1] += (rest[1:] - rest[:-1]) * above[k]
    return sums[::-1]


def proportional_payments(
    bids: ArrayLike,
    delta: float,
    power: float = 1,
    *,
    weights: ArrayLike | None = None,
    digits: int = 9,
) -> Floats:
    """Expected payments under proportional sharing.

    1 / s is the integral of exp(-u s) over u, which turns the mean over all bids into a product
    of means over one. Gauss-Laguerre takes the integral over u, to about `digits` digits.
    """
    table = _checked(bids, delta)
    table = table[:, table.any(axis=0)]
    scores = table if weights is None else table * np.asarray(weights, dtype=float)[:, None]
    parts = scores / scores.sum(axis=0)
    spread = delta / (2 - delta)  # how far a bid strays from its mean, relative to that
    # Each node cuts the error by the square of spread / (2 - spread).
    count = min(math.ceil(digits / 2 / math.log10((2 - spread) / spread)), _MOST_LAGUERRE_NODES)
    rates, rate_weights = _laguerre(count)
    points, point_weights = _legendre(count + 2)
    noise = spread * (2 * points - 1)
    tilts = np.exp(np.multiply.outer(np.outer(-noise, rates), parts))
    plain = np.tensordot(point_weights, tilts, 1)
    own = np.tensordot(point_weights * (1 + noise) ** (power + 1), tilts, 1)
    means = np.einsum("uj,uij->ij", rate_weights[:, None] * plain.prod(axis=1), own / plain)
    payments: Floats = ((table * (1 - delta / 2)) ** power * parts * means).sum(axis=1)
    return payments


def _checked(bids: ArrayLike, delta: float) -> Floats:
    table = np.asarray(bids, dtype=float)
    check_delta(delta)
    if table.ndim != 2 or not table.size or not 0 <= table.min() <= table.max() < math.inf:
        raise BadInput("bids must be a table of finite, non-negative numbers, a row per buyer")
    return table


@cache
def _legendre(count: int) -> tuple[Floats, Floats]:
    """Nodes and weights on [0, 1]."""
    points, weights = leggauss(count)
    return (points + 1) / 2, weights / 2


@cache
def _laguerre(count: int) -> tuple[Floats, Floats]:
    return laggauss(count)
