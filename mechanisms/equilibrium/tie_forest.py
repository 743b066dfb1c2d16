"""The exact multipliers and shares that a forest of ties gives, where no buyer has a limit.

If floats found the right ties, this is the equilibrium, and the active-set method need not start.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from pacecheck.mechanisms.equilibrium.auction_check import Columns
from pacecheck.mechanisms.equilibrium.forest import ONE, ZERO
from pacecheck.mechanisms.equilibrium.layers import Layer


def on_the_ties(
    budgets: Sequence[Any],
    layers: Sequence[Layer],
    winners: Columns,
    tied: Columns,
    savers: Iterable[int],
) -> tuple[list[Any], Columns]:
    """With the shares by layer. A tree is held at its saver's multiplier of 1, or else scaled to
    spend its budgets. Nothing here is checked.
    """
    held = [ZERO] * len(budgets)
    links: list[list[int]] = [[] for _ in budgets]
    sizes = [layer.capacity for layer in layers]
    shares: Columns = [{} for _ in layers]
    for g, size in enumerate(sizes):
        for i, value in winners[g].items():
            held[i] += size * value
            shares[g][i] = size
        for i in tied[g]:
            links[i].append(g)
    alpha: list[Any] = [None] * len(budgets)
    seen = set()
    roots = [(i, True) for i in savers] + [(i, False) for i in range(len(budgets))]
    for root, saves in roots:
        if alpha[root] is not None:
            continue
        alpha[root], buyers, goods, cost = ONE, [root], [], ZERO
        for i in buyers:
            for g in links[i]:
                if g not in seen:
                    seen.add(g)
                    price = alpha[i] * tied[g][i]
                    below = [k for k in tied[g] if alpha[k] is None]
                    for k in below:
                        alpha[k] = price / tied[g][k]
                    buyers += below
                    goods.append((g, i, below))
                    if not saves:
                        cost += price * sizes[g]
        if not saves and (cost := sum([alpha[i] * held[i] for i in buyers], cost)):
            scale = sum([budgets[i] for i in buyers], ZERO) / cost
            for i in buyers:
                alpha[i] *= scale
        # From the leaves up, each buyer takes of the good above her what spends her budget.
        for g, above, below in reversed(goods):
            left = sizes[g]
            for k in below:
                if share := (budgets[k] / alpha[k] - held[k]) / tied[g][k]:
                    shares[g][k] = share
                    left -= share
            if left:
                shares[g][above] = left
                held[above] += left * tied[g][above]
    return alpha, shares
