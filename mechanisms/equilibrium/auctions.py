"""Exact equilibria of single-item, multi-unit, position and shared-capacity markets."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from math import frexp
from typing import Any

from flint import fmpq

from pacecheck.mechanisms.equilibrium.auction_check import Columns, checked, value_columns
from pacecheck.mechanisms.equilibrium.definition import Equilibrium
from pacecheck.mechanisms.equilibrium.forest import ONE, ZERO, Node, Offer, auction, plant, settle
from pacecheck.mechanisms.equilibrium.layers import Layer, exact, layers_of, limit_of
from pacecheck.mechanisms.equilibrium.tie_forest import on_the_ties
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import Capacities, Positions

SMALL = 600  # offers up to which a guess in floats costs more than it saves

Bidders = dict[int, Any]  # their values


def solve_auctions(market: Market, polytope: Capacities | Positions) -> Equilibrium:
    layers, budgets = layers_of(polytope), list(map(exact, market.budgets))
    # Reserves are the bids of one more buyer, who can afford everything.
    reserves = {j: r for j, r in enumerate(market.options.get("reserves", ())) if r}
    if reserves:
        worth = (exact(reserves.get(layer.good, 0)) * layer.capacity for layer in layers)
        budgets.append(2 * sum(worth, ZERO) or ONE)
    if market.n * len(layers) > SMALL:
        with _uncollected():
            found = _from_a_guess(market, polytope, layers, budgets, reserves)
    else:
        values = value_columns(market)
        state = _State(market, budgets, [ONE] * len(budgets))
        for layer in layers:
            bidders = values[layer.good]
            if layer.good in reserves:
                bidders = bidders | {market.n: exact(reserves[layer.good])}
            if (good := state.sell(layer, {}, bidders)) is not None:
                auction(good)
        found = checked(market, polytope, *state.settled(), values).equilibrium
    if found is None:
        raise ArithmeticError("the active-set method ended at a point that is no equilibrium")
    return found


@contextmanager
def _uncollected() -> Iterator[None]:
    """A dictionary for each good sets off ever longer searches for garbage, and there is none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _from_a_guess(
    market: Market,
    polytope: Capacities | Positions,
    layers: list[Layer],
    budgets: list[Any],
    reserves: dict[int, Any],
) -> Equilibrium | None:
    """Leaves only the likely ties to the exact method. If the check then finds a good missold,
    all its serious bidders join them, so a bad guess costs time and nothing else.
    """
    from pacecheck.mechanisms.equilibrium.offer_screen import screened  # loads NumPy
    from pacecheck.mechanisms.markets.bulk import from_rows

    table = from_rows(market.values)
    sellable = table.with_row(market.n, reserves) if reserves else table
    guess, savers, winners, contenders, ties = screened(sellable, budgets, layers, market.n)
    if all(layer.good == j and layer.limits is None for j, layer in enumerate(layers)):
        multipliers, columns = on_the_ties(budgets, layers, winners, contenders, savers)
        columns += [{} for _ in range(market.m - len(layers))]
        for column in columns if reserves else ():
            column.pop(market.n, None)
        if found := checked(market, polytope, multipliers[: market.n], columns, table).equilibrium:
            return found
    multipliers = [_short(alpha) for alpha in guess] + [ONE] * (len(budgets) - len(guess))
    most = market.n  # one wrong multiplier may spoil thousands of tied goods, and one mends it
    while True:
        state = _State(market, budgets, multipliers)
        offers = {}
        for g, layer in enumerate(layers):
            if (good := state.sell(layer, winners[g], contenders[g])) is not None:
                offers.update({(g, state.index[offer.buyer]): offer for offer in good.offers})
        state.start_from(offers[tie] for tie in ties if tie in offers)
        found, missold = checked(market, polytope, *state.settled(), table)
        if found is not None:
            return found
        multipliers = [buyer.level for buyer in state.buyers]
        ties = [place for place, offer in offers.items() if offer.money]
        spaced = islice(missold.items(), 0, None, 1 + len(missold) // most)
        reopened, grown = dict(spaced), False
        for g, layer in enumerate(layers):
            if (bidders := reopened.get(layer.good)) is not None:
                if layer.good in reserves:
                    bidders = bidders | {market.n: exact(reserves[layer.good])}
                grown = grown or bool(winners[g] or bidders.keys() - contenders[g].keys())
                contenders[g], winners[g] = contenders[g] | winners[g] | bidders, {}
        if not grown:
            return None
        most *= 2


def _short(alpha: float) -> Any:
    """Any start will do for the exact method, and short numbers are the quickest."""
    mantissa, exponent = frexp(alpha)
    return fmpq(round(mantissa * 2**20), 1 << 20 - exponent)


class _State:
    """The nodes of the forest, and the shares that are settled without it."""

    def __init__(self, market: Market, budgets: list[Any], multipliers: Sequence[Any]) -> None:
        self.n = market.n
        self.buyers = [
            Node(budget, ZERO, alpha, True)
            for budget, alpha in zip(budgets, multipliers, strict=True)
        ]
        self.index = {buyer: i for i, buyer in enumerate(self.buyers)}
        self.columns: Columns = [{} for _ in range(market.m)]
        self.goods: dict[Node, int] = {}

    def sell(self, layer: Layer, winners: Bidders, contenders: Bidders) -> Node | None:
        """Fills the winners; returns a node for the rest of the layer if it is fought over."""
        j, left, limits = layer
        for i, value in winners.items():
            share = left if limits is None else self._most(limits, i, left)
            self._give(i, j, value, share)
            left -= share
        if not (contenders and left):
            return None
        most = None if limits is None else {i: self._most(limits, i, left) for i in contenders}
        if sum(most.values()) <= left if most else len(contenders) == 1:
            for i, value in contenders.items():
                self._give(i, j, value, most[i] if most else left)
            return None
        good = Node(ZERO, left, ONE, False)
        for i, value in contenders.items():
            if most is None or most[i] == left:
                Offer(self.buyers[i], good, value, None)
            elif most[i]:
                Offer(self.buyers[i], good, value, most[i])
        self.goods[good] = j
        return good

    def _most(self, limits: Any, i: int, left: Any) -> Any:
        return left if i == self.n else min(left, limit_of(limits, i))

    def _give(self, i: int, j: int, value: Any, share: Any) -> None:
        if share:
            column = self.columns[j]
            self.buyers[i].load += value * share
            column[i] = column[i] + share if i in column else share

    def start_from(self, likely_ties: Iterable[Offer]) -> None:
        plant(self.buyers, likely_ties)
        for good in self.goods:
            if not good.ties:
                auction(good)
            elif len(good.ties) < len(good.offers):
                capacity = good.load
                for offer in good.offers:
                    if offer.bid() > good.level:
                        offer.limit = offer.limit or capacity
                        offer.fill()

    def settled(self) -> tuple[list[Any], Columns]:
        """The multipliers and shares at equilibrium, without the seller's."""
        settle([*self.goods, *self.buyers])
        for good, j in self.goods.items():
            column = self.columns[j]
            for offer in good.offers:
                if share := offer.share():
                    i = self.index[offer.buyer]
                    column[i] = column[i] + share if i in column else share
        for node in (*self.goods, *self.buyers):  # so that no cycles wait for the collector
            node.offers = node.ties = []
        if self.n < len(self.buyers):
            for column in self.columns:
                column.pop(self.n, None)
        return [buyer.level for buyer in self.buyers[: self.n]], self.columns
