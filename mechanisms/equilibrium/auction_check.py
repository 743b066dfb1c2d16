"""The definition of an equilibrium, checked good by good on a sparse allocation.

It agrees with `definition.violation`, and is fast enough to run on every answer.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate, starmap
from operator import sub, truediv
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import fmpq

from pacecheck.mechanisms.equilibrium.definition import Equilibrium
from pacecheck.mechanisms.equilibrium.forest import ONE, ZERO
from pacecheck.mechanisms.equilibrium.layers import exact, for_each, limit_of, limits_by_good
from pacecheck.mechanisms.linear import to_fraction
from pacecheck.mechanisms.markets.market import FEW_CELLS, Market
from pacecheck.mechanisms.markets.numbers import in_lowest_terms
from pacecheck.mechanisms.markets.sparse import SparseColumns
from pacecheck.mechanisms.polytopes import Capacities, Positions

if TYPE_CHECKING:
    from pacecheck.mechanisms.markets.bulk import Bulk

Columns = list[dict[int, Any]]  # for each good, the entries that are not zero, by buyer

_NOTHING, _WHOLE = Fraction(0), Fraction(1)


class Check(NamedTuple):
    """`missold` has each good that is not sold as it should be, with the values that count."""

    equilibrium: Equilibrium | None
    missold: dict[int, dict[int, Any]]


def value_columns(market: Market) -> Columns:
    columns: Columns = [{} for _ in range(market.m)]
    for i, row in enumerate(market.values):
        for column, value in zip(columns, map(exact, row), strict=True):
            if value:
                column[i] = value
    return columns


def checked(
    market: Market,
    polytope: Capacities | Positions,
    multipliers: Sequence[Any],
    columns: Columns,
    values: "Columns | Bulk",
) -> Check:
    """The equilibrium with these multipliers and shares, if they are one."""
    limits = slots = None
    if isinstance(polytope, Positions):
        slots = for_each(lambda qualities: list(map(exact, qualities)), polytope.qualities)
        supplies = for_each(lambda qualities: sum(qualities, ZERO), slots)
    else:
        supplies = for_each(exact, polytope.capacities)
        limits = polytope.limits and limits_by_good(polytope)
    reserves = for_each(exact, market.options.get("reserves", ()))
    unsold = [reduce(sub, x.values(), size) for size, x in zip(supplies, columns, strict=True)]
    # FLINT is slow to say which of two is greater, so signs and equations serve where they can.
    alphas = [(1, 1) if alpha == ONE else (int(alpha.p), int(alpha.q)) for alpha in multipliers]
    if not all(0 <= top <= bottom for top, bottom in alphas):
        return Check(None, {})
    rivals = values if isinstance(values, list) else _rivals(alphas, columns, unsold, values)
    received, missold = [ZERO] * len(alphas), {}
    for j, (shares, worth, left) in enumerate(zip(columns, rivals, unsold, strict=True)):
        fits, reserve = True, reserves[j] if reserves else ZERO
        for i, share in shares.items():
            fits = fits and share.p > 0
            received[i] += worth.get(i, ZERO) * share
        if slots or limits:
            net = {i: multipliers[i] * worth.get(i, ZERO) - reserve for i in worth | shares}
            if limits:
                best = _best_in_limits(net, shares, supplies[j], limits[j])
            elif slots:
                best = _best_in_slots(net, shares, slots[j])
            paid = sum([net[i] * share for i, share in shares.items()], ZERO)
            fits = fits and left >= ZERO and best is not None and best == paid
        elif reserves or left or worth.keys() != shares.keys():
            bids = {i: multipliers[i] * value for i, value in worth.items()}
            price = max([reserve, *bids.values()])
            fits = fits and (not left or (left > ZERO and price == reserve))
            for i in shares:
                fits = fits and bids.get(i, ZERO) == price
        elif len(worth) > 1:  # it is sold out, and all serious bidders share it
            price, *others = [multipliers[i] * value for i, value in worth.items()]
            fits = fits and others.count(price) == len(others)
        if not fits:
            missold[j] = worth
    if missold:
        return Check(None, missold)
    return Check(_if_paced(market, alphas, columns, received), missold)


def _if_paced(
    market: Market, alphas: list[tuple[int, int]], columns: Columns, received: list[Any]
) -> Equilibrium | None:
    payments, values, revenue = [], [], ZERO
    for (top, bottom), value, budget in zip(alphas, received, market.budgets, strict=True):
        gained, per = int(value.p), int(value.q)
        money, unit = budget.as_integer_ratio()
        values.append(in_lowest_terms(gained, per))
        if top == bottom and gained * unit <= money * per:
            payments.append(values[-1])
            revenue += value
        elif top * gained * unit == money * bottom * per:
            payments.append(in_lowest_terms(money, unit))
            revenue += fmpq(money, unit)
        else:
            return None
    allocation: Any
    if len(alphas) * len(columns) > FEW_CELLS:
        allocation = SparseColumns(len(alphas), columns)
    else:
        rows = [[_NOTHING] * len(columns) for _ in alphas]
        for j, shares in enumerate(columns):
            for i, share in shares.items():
                rows[i][j] = _WHOLE if share == ONE else to_fraction(share)
        allocation = tuple(map(tuple, rows))
    return Equilibrium(
        tuple(starmap(in_lowest_terms, alphas)),
        allocation,
        tuple(payments),
        tuple(values),
        to_fraction(revenue),
    )


def _best_in_slots(bids: dict[int, Any], shares: dict[int, Any], slots: list[Any]) -> Any:
    """The greatest total bid, or None if no lottery over the slots gives these shares."""
    taken = accumulate(sorted(shares.values(), reverse=True))
    if any(amount > supply for amount, supply in zip(taken, accumulate(slots), strict=False)):
        return None
    ranked = zip(sorted(bids.values(), reverse=True), slots, strict=False)
    return sum((bid * quality for bid, quality in ranked if bid > ZERO), ZERO)


def _best_in_limits(bids: dict[int, Any], shares: dict[int, Any], left: Any, limits: Any) -> Any:
    """The greatest total bid, or None if a share is over its limit."""
    best = ZERO
    for i in sorted(bids, key=bids.__getitem__, reverse=True):
        limit = limit_of(limits, i)
        if shares.get(i, ZERO) > limit:
            return None
        if left and bids[i] > ZERO:
            share = min(left, limit)
            best += bids[i] * share
            left -= share
    return best


def _rivals(
    multipliers: Sequence[tuple[int, int]], columns: Columns, unsold: list[Any], table: "Bulk"
) -> Columns:
    """For each good, the values of all who want it; or, once it is sold out, of all but those
    whose bid is certainly below every winner's, and so changes nothing.

    A bid in floats has been rounded three times, by 2^-53 at most each time as long as nothing
    underflows. The margin is far wider, so leaving out the others is rigorous.
    """
    import numpy as np

    alpha = np.array(list(starmap(truediv, multipliers)))
    bids = alpha[table.buyer] * table.floats
    sales = [
        j * table.n + i
        for j, (shares, left) in enumerate(zip(columns, unsold, strict=True))
        if not left
        for i in shares
    ]
    lowest = np.zeros(table.m)
    if sales and len(bids) and min(alpha.min(), table.floats.min()) > 1e-150:
        sold, places = np.array(sales), table.good * table.n + table.buyer
        entries = places.searchsorted(sold).clip(max=len(places) - 1)
        lowest[sold // table.n] = np.inf
        np.minimum.at(lowest, sold // table.n, bids[entries] * (places[entries] == sold))
    entries = np.flatnonzero(bids >= lowest[table.good] * (1 - 1e-12))
    rivals: Columns = [{} for _ in columns]
    goods, buyers = table.good[entries].tolist(), table.buyer[entries].tolist()
    for j, i, value in zip(goods, buyers, table.exact(entries), strict=True):
        rivals[j][i] = value
    return rivals
