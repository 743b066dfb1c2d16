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
from pacecheck.mechanisms.conditions import OneUnit, Reserves, axes, sold
from pacecheck.mechanisms.equilibrium import Equilibrium, is_equilibrium, second_price
from pacecheck.mechanisms.equilibrium.definition import equilibrium_at
from pacecheck.mechanisms.markets.keys import RESERVES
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
_ONLY, _OTHERS = "This is the only equilibrium.", "There may be other equilibria."


@dataclass(frozen=True, kw_only=True)
class SecondPrice(Position):
    """The highest bid wins, and pays the highest of the other bids, or else the reserve."""

    @property
    def meets(self) -> frozenset[str]:
        meets = all_but("A1", "A2", "A5", "continuous")
        return meets - {"A4"} if any(self.reserves or ()) else meets

    def sell(self, good: int, bids: Vector) -> Sale:
        shares, _ = super().sell(good, bids)
        price = sorted(bids)[-2] if len(bids) > 1 else ZERO
        price = max(price, self.reserve(good)) if self.reserve(good) else price
        return shares, [price * share if share else ZERO for share in shares]

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        # A bid t that wins with chance x(t) pays t x(t) less the integral of x up to t.
        lift, lower = fast_field([delta, *bids])
        bidders = self._bidders(good, bids, delta, lift)
        shares, payments = [ZERO] * len(bids), [ZERO] * len(bids)
        reserve = lift(self.reserve(good))
        for i, own in bidders.items():
            if reserve and own.high <= reserve:
                continue
            start = max(own.low, reserve) if reserve else own.low
            rivals = [rival for k, rival in bidders.items() if k != i]
            share = self._share_of(i, good, lift)
            within = list(share_pieces(share, rivals, start, own.high))
            under = share_pieces(share, rivals, reserve, start) if start is not reserve else ()
            below = moment(list(under), 0)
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
        for j, reserve in enumerate(market.options.get("reserves", (0,) * market.m)):
            shares, top = [row[j] for row in x], max(reserve, *(row[j] for row in bids))
            if min(shares) < 0 or sum(shares) > 1:
                return f"the shares of good {j} are not feasible"
            is_wanted = top > reserve if reserve else any(row[j] > 0 for row in market.values)
            if sum(shares) < 1 and is_wanted:
                return f"good {j} is wanted but not sold in full"
            if any(share > 0 and row[j] < top for share, row in zip(shares, bids, strict=True)):
                return f"good {j} goes to a buyer who is outbid"
        return None

    def prices(self, bids: Table, reserves: Reserves = None) -> tuple[Any, ...]:
        seconds = tuple(sorted([*column, ZERO])[-2] for column in zip(*bids, strict=True))
        return tuple(map(max, seconds, reserves)) if reserves else seconds

    def equilibria(self, market: Market) -> list[tuple[Vector, Table]]:
        """Extreme ones, and some between them."""
        if any(market.options.get("reserves", ())):
            found = [(a[:-1], x[:-1]) for a, x in self.equilibria(_with_seller(market))]
            return [each for each in found if not self._withholds(market, *each)]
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

    def _withholds(self, market: Market, alpha: Vector, x: Table) -> bool:
        """Whether a bid at the reserve goes unserved though its buyer has budget left."""
        bids, reserves = market.bids(alpha), market.options["reserves"]
        unsold = [j for j in range(market.m) if reserves[j] and sum(row[j] for row in x) < 1]
        rows = zip(bids, self.payments(bids, x, reserves), market.budgets, strict=True)
        return any(paid < b and row[j] == reserves[j] for row, paid, b in rows for j in unsold)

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


def _with_seller(market: Market) -> Market:
    """The reserves as the bids of a last buyer, whose budget cannot bind."""
    reserves = market.options["reserves"]
    return Market(
        market.mechanism, (*market.values, reserves), (*market.budgets, 2 * sum(reserves, ZERO))
    )


def _solve_with_reserves(market: Market, error: Fraction) -> Equilibrium:
    conditions, reserves = _Conditions(), market.options["reserves"]
    twin = _solve(_with_seller(market), error)
    found = [*conditions.equilibria(market), (twin.multipliers[:-1], twin.allocation[:-1])]
    results = (
        equilibrium_at(market, a, tuple(map(tuple, x)), paid)
        for a, x in found
        for paid in [conditions.payments(market.bids(a), x, reserves)]
    )
    best = max(results, key=lambda each: each.revenue)
    return replace(best, note=twin.note if twin.note == _ONLY else _OTHERS)


def _solve(market: Market, error: Fraction) -> Equilibrium:
    from pacecheck.mechanisms.equilibrium.second_price_guess import guessed_equilibrium
    from pacecheck.mechanisms.smoothing.equilibrium import MOST_WORK

    if any(market.options.get("reserves", ())):
        return _solve_with_reserves(market, error)
    if market.n**2 * market.m > MOST_WORK:
        raise BadInput(f"second price is solved only up to buyers² × goods = {MOST_WORK:,}")
    small = market.n * market.m <= MOST_ENUMERATED_VALUES
    if not small and (guess := guessed_equilibrium(market)):
        return replace(guess, note=_OTHERS)
    found, complete, isolated = second_price.equilibria(market)
    best = found[0] if found else guessed_equilibrium(market) if small else None
    if best is None:
        raise BadInput("this second-price market has an equilibrium, but the search missed it")
    if not complete:
        note = _OTHERS
    elif len(found) > 1:
        note = (
            f"There are {len(found) if isolated else 'infinitely many'} equilibria. This one has "
            f"the highest revenue; the lowest is {found[-1].revenue}."
        )
    else:
        note = _ONLY
    return replace(best, note=note)


register(
    Mechanism("second-price", SecondPrice, one_unit_each, {"reserves": RESERVES},
              Encoding(forms.SECOND_PRICE, PLAIN, slots), _Conditions(), _solve,
              exactly_smoothed=True, unassessed=("reserves",), place=8)
)  # fmt: skip
