"""An exact active-set method for CP1 on goods with capacities and limits.

Buyers and goods are nodes, each with a level: a multiplier or a price. An offer whose bid is above
the price is filled to its limit, and one below it gets nothing. Offers at the price form a forest,
so a tree's levels can only move by a common factor. Each tree moves until its budgets just pay for
what it holds, and joins another if it meets a tie on the way. At rest, the money on each edge is
determined; an edge that carries too little or too much is cut. No step raises CP1's objective.
"""

import random
from collections.abc import Iterable
from typing import Any

from flint import fmpq

ZERO, ONE = fmpq(0), fmpq(1)


class Node:
    """`load` is the value that a buyer holds outright, or the capacity that a good has left."""

    __slots__ = ("budget", "is_buyer", "level", "load", "offers", "pinned", "ties")

    def __init__(self, budget: Any, load: Any, level: Any, is_buyer: bool) -> None:
        self.budget, self.load, self.level, self.is_buyer = budget, load, level, is_buyer
        self.pinned = False  # held at multiplier 1, where she may keep money
        self.offers: list[Offer] = []
        self.ties: list[Offer] = []


class Offer:
    """`limit` is None if the buyer could take the whole good."""

    __slots__ = ("buyer", "filled", "good", "limit", "money", "value")

    def __init__(self, buyer: Node, good: Node, value: Any, limit: Any) -> None:
        self.buyer, self.good, self.value, self.limit = buyer, good, value, limit
        self.filled = False
        self.money = ZERO
        buyer.offers.append(self)
        good.offers.append(self)

    def bid(self) -> Any:
        return self.buyer.level * self.value

    def share(self) -> Any:
        return self.limit if self.filled else self.money and self.money / self.good.level

    def fill(self) -> None:
        self.filled = True
        self.buyer.load += self.value * self.limit
        self.good.load -= self.limit

    def tie(self) -> None:
        if self.filled:
            self.filled = False
            self.buyer.load -= self.value * self.limit
            self.good.load += self.limit
        self.buyer.ties.append(self)
        self.good.ties.append(self)

    def cut(self) -> None:
        self.buyer.ties.remove(self)
        self.good.ties.remove(self)
        if self.money.p > 0:
            self.fill()
        self.money = ZERO


# Each node of a tree with the tie to its parent, parents first.
Tree = dict[Node, Offer | None]


def auction(good: Node) -> None:
    """A first state for a good: sold at the present multipliers, priced at the last winning bid."""
    for offer in sorted(good.offers, key=Offer.bid, reverse=True):
        if offer.limit is None or offer.limit >= good.load:
            good.level = offer.bid()
            offer.tie()
            return
        offer.fill()


def plant(buyers: Iterable[Node], likely_ties: Iterable[Offer]) -> None:
    """Ties the offers that close no cycle, and moves the levels so that those ties are exact."""
    leaders: dict[Node, Node] = {}

    def leader(node: Node) -> Node:
        while (above := leaders.get(node, node)) is not node:
            leaders[node] = leaders.get(above, above)
            node = above
        return node

    for offer in likely_ties:
        first, second = leader(offer.good), leader(offer.buyer)
        if first is not second:
            leaders[first] = second
            offer.tie()
    reached: set[Node] = set()
    for root in sorted(buyers, key=lambda buyer: buyer.level, reverse=True):
        if root in reached:
            continue
        tree = _tree(root)
        reached.update(tree)
        for node, tie in tree.items():
            if tie is not None:
                node.level = tie.good.level / tie.value if node.is_buyer else tie.bid()
        highest = max(node.level for node in tree if node.is_buyer)
        if highest > ONE:
            for node in tree:
                node.level /= highest


def settle(nodes: list[Node]) -> None:
    """Moves to the equilibrium from any state in which the filled offers are the higher bids."""
    restless = dict.fromkeys(nodes)
    patience, chance = 20 * len(nodes), None
    while restless:
        root = next(reversed(restless))
        tree = _tree(root)
        budget = cost = ZERO
        pinned = None
        for node in tree:
            budget += node.budget
            cost += node.level * node.load
            if node.pinned:
                pinned = node
        if pinned is not None and budget < cost:
            pinned.pinned, pinned = False, None
        if pinned is None and budget != cost:
            stop = _move(tree, budget, cost)
            if isinstance(stop, Offer):
                stop.tie()
                continue
            if stop is not None:
                stop.pinned, pinned = True, stop
        faults = _route_money(tree, pinned)
        if not faults:
            for node in tree:
                restless.pop(node, None)
            continue
        patience -= 1
        if patience > 0:
            worst = max(faults, key=faults.__getitem__)
        else:  # Steps of length zero can cycle under a fixed rule; chance ends that.
            chance = chance or random.Random(0)
            worst = chance.choice(list(faults))
            chance.shuffle(worst.buyer.offers)
            chance.shuffle(worst.good.offers)
        worst.cut()
        restless[worst.good] = restless[worst.buyer] = None


def _tree(root: Node) -> Tree:
    tree: Tree = {root: None}
    queue = [root]
    for node in queue:
        for tie in node.ties:
            other = tie.good if node.is_buyer else tie.buyer
            if other not in tree:
                tree[other] = tie
                queue.append(other)
    return tree


def _move(tree: Tree, budget: Any, cost: Any) -> Offer | Node | None:
    """Scales a tree towards balance; returns the tie or the multiplier of 1 that stops it short."""
    rising = budget > cost
    # How far it can go, as a factor of at most 1 in either direction.
    reach = max(cost, ZERO) / budget if rising and budget else ZERO if rising else budget / cost
    stop: Offer | Node | None = None
    if rising:
        for node in tree:
            if node.is_buyer and node.level > reach:
                reach, stop = node.level, node
    for node in tree:
        if reach == ONE:
            return stop
        # A rising buyer meets goods she has lost, a rising good the buyers it fills; and so on.
        filled = rising != node.is_buyer
        for offer in node.offers:
            if (
                offer.filled is filled
                and (offer.good if node.is_buyer else offer.buyer) not in tree
            ):
                bid, price = offer.buyer.level * offer.value, offer.good.level
                ratio = price / bid if filled else bid / price
                if ratio > reach:
                    reach, stop = ratio, offer
    factor = ONE / reach if rising else reach
    for node in tree:
        node.level *= factor
    return stop


def _route_money(tree: Tree, pinned: Node | None) -> dict[Offer, Any]:
    """Sets the money on each tie, and returns by how much each one is out of its bounds."""
    spare = {node: node.budget - node.level * node.load for node in tree}
    if pinned is not None:
        spare[pinned] -= sum(spare.values(), ZERO)
    faults = {}
    for node, tie in reversed(tree.items()):
        if tie is None:
            break
        if node.is_buyer:
            tie.money = spare[node]
            spare[tie.good] += tie.money
        else:
            tie.money = -spare[node]
            spare[tie.buyer] -= tie.money
        if tie.money.p < 0:
            faults[tie] = -tie.money
        elif tie.limit is not None and (over := tie.money - tie.limit * tie.good.level) > ZERO:
            faults[tie] = over
    return faults
