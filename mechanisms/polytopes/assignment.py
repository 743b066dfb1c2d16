"""The Hungarian method (Kuhn, 1955), by shortest augmenting paths, over any ordered field.

SciPy's takes floats only.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import Any


def best_assignment(bids: Sequence[Sequence[Any]]) -> list[tuple[int, int]]:
    """The pairs (buyer, good) of a matching with the greatest total of non-negative bids."""
    if all(type(bid) is Fraction for row in bids for bid in row):  # whole numbers are far quicker
        unit = lcm(*{bid.denominator for row in bids for bid in row})
        bids = [[bid.numerator * (unit // bid.denominator) for bid in row] for row in bids]
    if len(bids) <= len(bids[0]):
        pairs = _match_every_row(bids)
    else:
        pairs = [(i, j) for j, i in _match_every_row(list(zip(*bids, strict=True)))]
    return [(i, j) for i, j in pairs if bids[i][j] > 0]


def _match_every_row(bids: Sequence[Sequence[Any]]) -> list[tuple[int, int]]:
    width = len(bids[0])
    prices: list[Any] = [0] * width
    owners: list[int | None] = [None] * width
    for newcomer, row in enumerate(bids):
        # Dijkstra's search for the cheapest chain of displacements that ends at a free column.
        losses = [price - bid for price, bid in zip(prices, row, strict=True)]
        previous: list[int | None] = [None] * width
        waiting, reached = list(range(width)), []
        while True:
            column = min(waiting, key=losses.__getitem__)
            owner = owners[column]
            if owner is None:
                break
            waiting.remove(column)
            reached.append(column)
            offset = losses[column] + bids[owner][column] - prices[column]
            for other in waiting:
                loss = offset + prices[other] - bids[owner][other]
                if loss < losses[other]:
                    losses[other], previous[other] = loss, column
        for other in reached:
            prices[other] += losses[column] - losses[other]
        while (earlier := previous[column]) is not None:
            owners[column], column = owners[earlier], earlier
        owners[column] = newcomer
    return [(owner, column) for column, owner in enumerate(owners) if owner is not None]
