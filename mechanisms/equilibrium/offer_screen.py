"""Sorting a large market's offers, by a guess in floats, into won, lost and tied."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, starmap
from operator import truediv
from typing import Any, NamedTuple

import numpy as np

from pacecheck.mechanisms.equilibrium.layers import Layer
from pacecheck.mechanisms.equilibrium.offers import Marks, Offers, layered, nearest
from pacecheck.mechanisms.equilibrium.shortlist import AuctionGuess, guess_auctions
from pacecheck.mechanisms.equilibrium.tie_cycles import has_cycle, without_cycles
from pacecheck.mechanisms.markets.bulk import Bulk, Floats, Indices


class Screen(NamedTuple):
    """For each layer, the exact values of those who win outright and of those who contend.

    `ties` has each contender as (layer, buyer), the surest first. `savers` have money left.
    """

    multipliers: list[float]
    savers: list[int]
    winners: list[dict[int, Any]]
    contenders: list[dict[int, Any]]
    ties: list[tuple[int, int]]


def as_floats(rows: Sequence[Iterable[Fraction]]) -> Floats:
    """Each entry correctly rounded; several times faster than calling float on it."""
    if isinstance(rows, Bulk):
        table = np.zeros((rows.n, rows.m))
        table[rows.buyer, rows.good] = rows.floats
        return table
    ratios = map(Fraction.as_integer_ratio, chain.from_iterable(rows))
    try:
        return np.fromiter(starmap(truediv, ratios), np.float64).reshape(len(rows), -1)
    except AttributeError:  # whole numbers, in a market that was built by hand
        return np.array(rows, dtype=np.float64)


def screened(table: Bulk, budgets: Sequence[Any], layers: Sequence[Layer], n: int) -> Screen:
    """Rows of the table past the n buyers are the seller's."""
    offers, entry, layer = layered(n, table.buyer, table.good, table.floats, layers)
    screen = Screen([], [], [{} for _ in layers], [{} for _ in layers], [])
    if not offers.m:
        return screen
    money = np.array(list(map(nearest, budgets)))[: offers.n]
    # The more offers, the nearer to its price the closest loser.
    accuracy = min(1e-5, max(3e-11, 7e3 / len(entry) ** 3))
    with np.errstate(all="ignore"):
        guess = guess_auctions(offers, money, accuracy)
        won, tied, sureness, savers = _sorted_out(offers, money, guess)
    screen.multipliers.extend(np.fmax(np.fmin(guess.multipliers, 1.0), 1e-300).tolist())
    screen.savers.extend(savers.tolist())
    ties = np.flatnonzero(tied)
    ties = ties[np.argsort(-sureness[ties], kind="stable")]
    for chosen, bidders in ((np.flatnonzero(won), screen.winners), (ties, screen.contenders)):
        places = list(zip(layer[chosen].tolist(), offers.buyer[chosen].tolist(), strict=True))
        for (g, i), value in zip(places, table.exact(entry[chosen]), strict=True):
            bidders[g][i] = value
    return screen._replace(ties=places)


def _sorted_out(
    offers: Offers, budgets: Floats, guess: AuctionGuess
) -> tuple[Marks, Marks, Floats, Indices]:
    """An offer looks tied if its share is further from a bound than its bid is from the price."""
    alpha, shares, bids, prices = guess
    limit = np.full(len(shares), np.inf) if offers.limit is None else offers.limit
    gaps = bids / prices - 1
    tied = np.fmax(np.minimum(shares, limit - shares), 0) >= np.abs(gaps)
    won = ~tied & (gaps > 0)
    shared = tied & (np.bincount(offers.good[tied], minlength=offers.m)[offers.good] > 1)
    # Money that is left over goes to one more good, so that each tree has one such buyer at most.
    unspent = budgets - offers.per_buyer(bids * shares)
    savers = np.flatnonzero(unspent > (1 - alpha) * budgets)
    links = np.flatnonzero(shared)
    buyer = np.append(offers.buyer[links], savers)
    good = np.append(offers.good[links], np.full(len(savers), offers.m))
    if has_cycle(offers.n, buyer, good):
        price = prices[links]
        flows = np.append(np.maximum(shares[links], 0) * price, unspent[savers])
        caps = np.append(limit[links] * price, np.full(len(savers), np.inf))
        if np.isfinite(flows).all():
            flows = without_cycles(offers.n, buyer, good, flows, caps)
            flows, savers = flows[: len(links)], savers[flows[len(links) :] > 0]
            shares = shares.copy()
            shares[links], won[links] = flows / price, flows >= caps[: len(links)]
            tied[links] = (flows > 0) & ~won[links]
    if offers.limit is None:
        alone = tied & (np.bincount(offers.good[tied], minlength=offers.m)[offers.good] == 1)
        won, tied = won | alone, tied & ~alone
    return won, tied, np.minimum(shares, limit - shares), savers
