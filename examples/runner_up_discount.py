"""A mechanism of your own: the highest bid wins, and pays the mean of the top two bids.

`bids[i][j]` is buyer i's bid for good j, an exact fraction. Return the allocation, shaped like
the bids, and a payment for each buyer.
"""

from fractions import Fraction


def run(bids):
    allocation = [[0] * len(row) for row in bids]
    payments = [0] * len(bids)
    for j, column in enumerate(zip(*bids, strict=True)):
        top, runner_up = sorted([*column, 0], reverse=True)[:2]
        winners = [i for i, bid in enumerate(column) if bid == top and bid > 0]
        for i in winners:
            allocation[i][j] = Fraction(1, len(winners))
            payments[i] += allocation[i][j] * (top + runner_up) / 2
    return allocation, payments
