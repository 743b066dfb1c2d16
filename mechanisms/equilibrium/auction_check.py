"""The definition of an equilibrium, checked good by good on a sparse allocation.

It agrees with `definition.violation`, and is fast enough to run on every answer.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from pacecheck.mechanisms.equilibrium.definition import Equilibrium
from pacecheck.mechanisms.equilibrium.forest import ONE, ZERO
from pacecheck.mechanisms.linear import to_fmpq, to_fraction
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import Capacities, Positions

if TYPE_CHECKING:
    from pacecheck.mechanisms.equilibrium.interior import Floats

Columns = list[dict[int, Any]]  # for each good, the shares that are not zero, by buyer

_NOTHING, _WHOLE = Fraction(0), Fraction(1)


def confirmed(
    market: Market,
    polytope: Capacities | Positions,
    multipliers: Sequence[Any],
    columns: Columns,
    rounded_values: "Floats | None" = None,
) -> Equilibrium | None:
    """The equilibrium with these multipliers and shares, or None if they are not one."""
    n, values = market.n, market.values
    reserves = market.options.get("reserves")
    rivals = None if rounded_values is None else _rivals(multipliers, columns, rounded_values[:n])
    received = [ZERO] * n
    for j, shares in enumerate(columns):
        if isinstance(polytope, Positions):
            slots = [to_fmpq(quality) for quality in polytope.qualities[j]]
            supply = sum(slots, ZERO)
        else:
            supply = to_fmpq(polytope.capacities[j])
        sold = sum(shares.values(), ZERO)
        if sold > supply:
            return None
        reserve = to_fmpq(reserves[j]) if reserves else ZERO
        bids, total = {}, ZERO
        # Once a good is sold out, a bid below all its winners' changes nothing.
        for i in {*rivals[j], *shares} if rivals and sold == supply else range(n):
            value = to_fmpq(values[i][j])
            bids[i] = multipliers[i] * value - reserve
            if i in shares:
                if shares[i] < ZERO:
                    return None
                received[i] += value * shares[i]
                total += bids[i] * shares[i]
        if isinstance(polytope, Positions):
            best = _best_in_slots(bids, shares, slots)
        elif polytope.limits is None:
            best = max([ZERO, *bids.values()]) * supply
        else:
            limits = {i: to_fmpq(polytope.limits[i][j]) for i in bids}
            best = _best_in_limits(bids, shares, supply, limits)
        if best is None or best != total:
            return None
    payments = [alpha * value for alpha, value in zip(multipliers, received, strict=True)]
    for alpha, payment, budget in zip(
        multipliers, payments, map(to_fmpq, market.budgets), strict=True
    ):
        if not (
            ZERO <= alpha <= ONE and (payment <= budget if alpha == ONE else payment == budget)
        ):
            return None
    allocation = [[_NOTHING] * len(columns) for _ in range(n)]
    for j, shares in enumerate(columns):
        for i, share in shares.items():
            allocation[i][j] = _WHOLE if share == ONE else to_fraction(share)
    return Equilibrium(
        tuple(map(to_fraction, multipliers)),
        tuple(map(tuple, allocation)),
        tuple(map(to_fraction, payments)),
        tuple(map(to_fraction, received)),
        to_fraction(sum(payments, ZERO)),
    )


def _best_in_slots(bids: dict[int, Any], shares: dict[int, Any], slots: list[Any]) -> Any:
    """The greatest total bid, or None if no lottery over the slots gives these shares."""
    taken = accumulate(sorted(shares.values(), reverse=True))
    if any(amount > supply for amount, supply in zip(taken, accumulate(slots), strict=False)):
        return None
    ranked = zip(sorted(bids.values(), reverse=True), slots, strict=False)
    return sum((bid * quality for bid, quality in ranked if bid > ZERO), ZERO)


def _best_in_limits(
    bids: dict[int, Any], shares: dict[int, Any], left: Any, limits: dict[int, Any]
) -> Any:
    """The greatest total bid, or None if a share is over its limit."""
    if any(share > limits[i] for i, share in shares.items()):
        return None
    best = ZERO
    for i in sorted(bids, key=bids.__getitem__, reverse=True):
        share = min(left, limits[i])
        best += max(bids[i], ZERO) * share
        left -= share
    return best


def _rivals(
    multipliers: Sequence[Any], columns: Columns, values: "Floats"
) -> list[list[int]] | None:
    """For each good, all buyers but those whose bid is certainly below every winner's.

    A bid in floats has been rounded three times, by 2^-53 at most each time as long as nothing
    underflows. The margin is far wider, so leaving out the others is rigorous.
    """
    import numpy as np

    from pacecheck.mechanisms.equilibrium.offer_screen import buyers_by_column

    alpha = np.array([int(a.p) / int(a.q) for a in multipliers])
    if alpha.min() < 1e-150 or values.min(initial=1.0, where=values > 0) < 1e-150:
        return None
    bids = alpha[:, None] * values
    lowest = [
        min((bids.item(i, j) for i in shares), default=0.0) for j, shares in enumerate(columns)
    ]
    return buyers_by_column(bids >= np.array(lowest) * (1 - 1e-12))
