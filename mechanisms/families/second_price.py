"""Second-price auctions, in which tied top bidders may split a good in any proportion."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations
from typing import Any

from pacecheck.logic.kernel.language import forall, implies, minimum, total
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_sort
from pacecheck.mechanisms.conditions import OneUnit, axes, sold
from pacecheck.mechanisms.equilibrium import Equilibrium, is_equilibrium, second_price
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes.shapes import Polytope, Table, mean, one_unit_each
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules.base import Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import ZERO, Number, fast_field
from pacecheck.mechanisms.rules.queues import moment, share_pieces
from pacecheck.mechanisms.rules.ranked import Position
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.encodings import PLAIN, Encoding, slots
from pacecheck.support.errors import BadInput

MOST_ENUMERATED_VALUES = 25
MOST_LISTED = (5, 12)  # buyers and values, past which a search tries one equilibrium
_EFFORT, _MOST_TRIED = 1500, 12


@dataclass(frozen=True, kw_only=True)
class SecondPrice(Position):
    """The highest bid wins, and pays the highest of the other bids."""

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A1", "A2", "A5", "continuous")

    def sell(self, good: int, bids: Vector) -> Sale:
        shares, _ = super().sell(good, bids)
        price = sorted(bids)[-2] if len(bids) > 1 else ZERO
        return shares, [price * share if share else ZERO for share in shares]

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        # A bid t that wins with chance x(t) pays t x(t) less the integral of x up to t.
        lift, lower = fast_field([delta, *bids])
        bidders = self._bidders(good, bids, delta, lift)
        shares, payments = [ZERO] * len(bids), [ZERO] * len(bids)
        for i, own in bidders.items():
            rivals = [rival for k, rival in bidders.items() if k != i]
            share = self._share_of(i, good, lift)
            within = list(share_pieces(share, rivals, own.low, own.high))
            below = moment(list(share_pieces(share, rivals, lift(ZERO), own.low)), 0)
            mass = moment(within, 0)
            shares[i] = lower(mass * own.slope)
            payments[i] = lower((2 * moment(within, 1) - own.high * mass) * own.slope - below)
        return shares, payments


class _Conditions(OneUnit):
    maximizes, pays_bid, priced = False, False, True
    enumerated = True
    untried = (
        "only some of its equilibria were tried, and one past {} buyers or {} values"
    ).format(*MOST_LISTED)

    def fault(self, market: Market, space: Polytope, bids: Table, x: Table) -> str | None:
        if len(x) != market.n or any(len(row) != market.m for row in x):
            return "each buyer needs one share of each good"
        for j in range(market.m):
            shares, top = [row[j] for row in x], max(row[j] for row in bids)
            if min(shares) < 0 or sum(shares) > 1:
                return f"the shares of good {j} are not feasible"
            if sum(shares) < 1 and any(row[j] > 0 for row in market.values):
                return f"good {j} is wanted but not sold in full"
            if any(share > 0 and row[j] < top for share, row in zip(shares, bids, strict=True)):
                return f"good {j} goes to a buyer who is outbid"
        return None

    def prices(self, bids: Table) -> tuple[Any, ...]:
        return tuple(sorted([*column, ZERO])[-2] for column in zip(*bids, strict=True))

    def equilibria(self, market: Market) -> list[tuple[Vector, Table]]:
        """Extreme ones, and some between them."""
        if market.n > MOST_LISTED[0] or market.n * market.m > MOST_LISTED[1]:
            from pacecheck.mechanisms.equilibrium.second_price_guess import guessed_equilibrium

            with suppress(ArithmeticError), warnings.catch_warnings(action="ignore"):
                if guess := guessed_equilibrium(market):
                    return [(guess.multipliers, guess.allocation)]
            return []
        corners, _, isolated = second_price.equilibria(market, effort=_EFFORT)
        if len(corners) > _MOST_TRIED:  # they are in order of revenue
            corners = corners[: _MOST_TRIED // 2] + corners[-_MOST_TRIED // 2 :]
        found = [(each.multipliers, each.allocation) for each in corners]
        pairs = [] if isolated else combinations(found[:4], 2)
        halfway = ((mean([[a], [b]])[0], mean([x, y])) for (a, x), (b, y) in pairs)
        return [*found, *(each for each in halfway if is_equilibrium(market, *each))]

    def sales(self, side: Any, bid: Term) -> Iterator[Term]:
        x, price, (N, M) = side.x, side.price, axes(bid)
        yield forall((N, M), lambda i, j: implies(x[i][j] < 1, bid[i][j] <= price[j]))
        yield forall((N, M), lambda i, j: implies(x[i][j] > 0, bid[i][j] >= price[j]))
        yield forall(M, lambda j: (price[j] == 0) | ((price[j] > 0) & (sold(x, j) == 1)))
        yield forall((N, M), lambda i, j: implies(side.v[i][j] > 0, sold(x, j) == 1))
        yield forall(N, lambda i: side.payment[i] == total(M, lambda j: price[j] * x[i][j]))

    def constraints(self, unknowns: Any) -> Iterator[Term]:
        yield from map(unknowns.sold_if_wanted, unknowns.goods)
        yield from unknowns.to_top_bids(unknowns.x)

    def price_setters(self, bids: Sequence[Term]) -> Sequence[Term]:
        return [minimum(a, b) for a, b in combinations(bids, 2)] or [as_sort(0, REAL)]


def _solve(market: Market, error: Fraction) -> Equilibrium:
    from pacecheck.mechanisms.equilibrium.second_price_guess import guessed_equilibrium
    from pacecheck.mechanisms.smoothing.equilibrium import MOST_WORK

    if market.n**2 * market.m > MOST_WORK:
        raise BadInput(f"second price is solved only up to buyers² × goods = {MOST_WORK:,}")
    small = market.n * market.m <= MOST_ENUMERATED_VALUES
    if not small and (guess := guessed_equilibrium(market)):
        return replace(guess, note="There may be other equilibria.")
    found, complete, isolated = second_price.equilibria(market)
    best = found[0] if found else guessed_equilibrium(market) if small else None
    if best is None:
        raise BadInput("this second-price market has an equilibrium, but the search missed it")
    if not complete:
        note = "There may be other equilibria."
    elif len(found) > 1:
        note = (
            f"There are {len(found) if isolated else 'infinitely many'} equilibria. This one has "
            f"the highest revenue; the lowest is {found[-1].revenue}."
        )
    else:
        note = "This is the only equilibrium."
    return replace(best, note=note)


register(
    Mechanism("second-price", SecondPrice, one_unit_each, {},
              Encoding(forms.SECOND_PRICE, PLAIN, slots), _Conditions(), _solve,
              exactly_smoothed=True, place=8)
)  # fmt: skip
