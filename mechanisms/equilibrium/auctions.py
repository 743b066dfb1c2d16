"""Exact equilibria of single-item, multi-unit, position and shared-capacity markets."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.equilibrium.auction_check import Columns, confirmed
from pacecheck.mechanisms.equilibrium.definition import Equilibrium
from pacecheck.mechanisms.equilibrium.forest import ONE, ZERO, Node, Offer, auction, plant, settle
from pacecheck.mechanisms.equilibrium.layers import Layer, layers_of
from pacecheck.mechanisms.linear import to_fmpq
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import Capacities, Positions
from pacecheck.support.errors import BadInput

MAX_OFFERS = 4_000_000
SMALL = 600  # offers up to which a guess in floats costs more than it saves


def solve_auctions(market: Market, polytope: Capacities | Positions) -> Equilibrium:
    if isinstance(polytope, Positions):
        _check_size(market.n, sum(map(len, polytope.qualities)))
    sellable, layers = _with_seller(market, layers_of(polytope))
    found = None
    if sellable.n * len(layers) > SMALL:
        found = _from_a_guess(market, polytope, sellable, layers)
    if found is None:
        state = _State(sellable, [ONE] * sellable.n)
        for layer in layers:
            if (good := state.sell(layer, (), range(sellable.n))) is not None:
                auction(good)
        found = confirmed(market, polytope, *state.settled(market.n))
    if found is None:
        raise ArithmeticError("the active-set method ended at a point that is no equilibrium")
    return found


def _check_size(buyers: int, slots: int) -> None:
    if buyers * slots > MAX_OFFERS:
        raise BadInput(
            f"qualities: {buyers:,} buyers × {slots:,} slots in all "
            f"is past the limit of {MAX_OFFERS:,}"
        )


def _with_seller(market: Market, layers: list[Layer]) -> tuple[Market, list[Layer]]:
    """Reserves are the bids of one more buyer, who can afford everything."""
    reserves = market.options.get("reserves", ())
    if not any(reserves) or not layers:
        return market, layers
    plenty = Fraction(2 * sum(reserves[layer.good] * layer.capacity for layer in layers) or 1)
    return (
        Market(market.mechanism, (*market.values, reserves), (*market.budgets, plenty)),
        [Layer(j, size, limits and (*limits, size)) for j, size, limits in layers],
    )


def _from_a_guess(
    market: Market, polytope: Capacities | Positions, sellable: Market, layers: list[Layer]
) -> Equilibrium | None:
    """Leaves only near ties to the exact method, and more of them each time the check fails."""
    from pacecheck.mechanisms.equilibrium.offer_screen import (
        Screen,  # small markets never load NumPy
    )

    screen = Screen(sellable, layers)
    for margin in (1e-5, 1e-3, 3e-2, 0.5, 1e3):
        state = _State(sellable, screen.multipliers())
        winners, contenders = screen.split(margin)
        likely: list[tuple[float, Offer]] = []
        for g, layer in enumerate(layers):
            if (good := state.sell(layer, winners[g], contenders[g])) is not None:
                good.level = screen.price(g)
                likely += [(screen.tightness(state.index[o.buyer], g), o) for o in good.offers]
        likely.sort(key=lambda pair: -pair[0])
        plant(state.buyers, (offer for tightness, offer in likely if tightness >= 0))
        for _, offer in likely:
            if offer.bid() > offer.good.level:
                if offer.limit is None:
                    offer.limit = state.capacities[offer.good]
                offer.fill()
        found = confirmed(market, polytope, *state.settled(market.n), screen.values)
        if found is not None:
            return found
    return None


class _State:
    """The nodes of the forest, and the shares that are settled without it."""

    def __init__(self, market: Market, multipliers: Sequence[Any]) -> None:
        self.values = market.values
        self.buyers = [
            Node(to_fmpq(budget), ZERO, alpha, True)
            for budget, alpha in zip(market.budgets, multipliers, strict=True)
        ]
        self.index = {buyer: i for i, buyer in enumerate(self.buyers)}
        self.columns: Columns = [{} for _ in range(market.m)]
        self.goods: dict[Node, int] = {}
        self.capacities: dict[Node, Any] = {}

    def sell(self, layer: Layer, winners: Iterable[int], contenders: Iterable[int]) -> Node | None:
        """Fills the winners; returns a node for the rest of the layer if it is fought over."""
        j, limits = layer.good, layer.limits
        left = to_fmpq(layer.capacity)
        for i in winners:
            share = min(left, to_fmpq(limits[i])) if limits else left
            self._give(i, j, to_fmpq(self.values[i][j]), share)
            left -= share
        offers, demand = [], ZERO
        for i in contenders if left else ():
            value = to_fmpq(self.values[i][j])
            limit = min(left, to_fmpq(limits[i])) if limits else left
            if value and limit:
                offers.append((i, value, limit))
                demand += limit
        if demand <= left:
            for i, value, limit in offers:
                self._give(i, j, value, limit)
            return None
        good = Node(ZERO, left, ONE, False)
        for i, value, limit in offers:
            Offer(self.buyers[i], good, value, limit if limit < left else None)
        self.goods[good], self.capacities[good] = j, left
        return good

    def _give(self, i: int, j: int, value: Any, share: Any) -> None:
        if share:
            self.buyers[i].load += value * share
            self.columns[j][i] = self.columns[j].get(i, ZERO) + share

    def settled(self, n: int) -> tuple[list[Any], Columns]:
        """The multipliers and shares of the first n buyers at equilibrium."""
        settle([*self.goods, *self.buyers])
        for good, j in self.goods.items():
            column = self.columns[j]
            for offer in good.offers:
                if share := offer.share():
                    i = self.index[offer.buyer]
                    column[i] = column.get(i, ZERO) + share
        if n < len(self.buyers):
            for column in self.columns:
                column.pop(n, None)
        return [buyer.level for buyer in self.buyers[:n]], self.columns
