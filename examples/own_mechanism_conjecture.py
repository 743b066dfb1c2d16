"""A conjecture about a mechanism of your own."""

from fractions import Fraction

from pacecheck.language import (
    alpha,
    below,
    beta,
    claim,
    in_unit_box,
    own_mechanism,
    pay,
    revenue,
)


def lowest_bid_pays(bids):
    """All who bid on a good share it equally, and each pays her share of the lowest bid."""
    allocation = [[0] * len(row) for row in bids]
    payments = [0] * len(bids)
    for j, column in enumerate(zip(*bids, strict=True)):
        bidders = [i for i, bid in enumerate(column) if bid > 0]
        for i in bidders:
            allocation[i][j] = Fraction(1, len(bidders))
            payments[i] += allocation[i][j] * min(column[k] for k in bidders)
    return allocation, payments


@claim(
    "revenue-rises",
    given=[in_unit_box(alpha), in_unit_box(beta), below(alpha, beta)],
    setting=own_mechanism(lowest_bid_pays),
    expect="refuted",
    cases=400,
)
def revenue_rises():
    """Higher bids never bring less revenue."""
    return revenue(pay, beta) >= revenue(pay, alpha)
