"""What a conjecture's names are worth at an equilibrium: fractions, or certified intervals."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from random import Random
from typing import Any

from pacecheck.conjectures.quantities import Reading
from pacecheck.conjectures.vocabulary import swayed_by_ties
from pacecheck.logic.evaluation.numbers import Ball, Undecided, divide, enclose
from pacecheck.mechanisms import equilibrium
from pacecheck.mechanisms.conditions import Conditions
from pacecheck.mechanisms.equilibrium import Equilibrium
from pacecheck.mechanisms.linear import LinearProgram, Row
from pacecheck.mechanisms.markets.market import Market, Matrix, Vector
from pacecheck.mechanisms.polytopes import (
    Capacities,
    Positions,
    optimal_liquid_welfare,
    outcome_space,
)
from pacecheck.mechanisms.polytopes.shapes import mean
from pacecheck.mechanisms.registry import CONDITIONS

_ZERO, _ONE = Fraction(0), Fraction(1)
_MOST_EQUILIBRIA = 12
MOST_TIED_VALUES = 20  # in a larger market, the search looks at one allocation only


class State(Reading):
    """A market at one rational equilibrium. Attributes are named as in a conjecture."""

    exact, zero = True, _ZERO
    revenue: Any

    def __init__(self, market: Market, alpha: Sequence[Any], x: Sequence[Sequence[Any]]) -> None:
        self.market, self.alpha, self.x = market, tuple(alpha), tuple(map(tuple, x))
        self.v, self.budget, self.n, self.m = market.values, market.budgets, market.n, market.m
        self.reserves = market.options.get("reserves")

    @property
    def conditions(self) -> Conditions:
        return CONDITIONS[self.market.mechanism]

    def fault(self) -> str | None:
        """Why the definition denies that this is an equilibrium, if it does."""
        return equilibrium.violation(self.market, self.alpha, self.x)

    @cached_property
    def value(self) -> tuple[Any, ...]:
        return self.market.received(self.x)

    @cached_property
    def price(self) -> tuple[Any, ...]:
        return self.conditions.prices(self.market.bids(self.alpha), self.reserves)

    @cached_property
    def payment(self) -> tuple[Any, ...]:
        return self.conditions.payments(self.market.bids(self.alpha), self.x, self.reserves)

    @property
    def _optimum(self) -> tuple[Fraction, Matrix]:
        return optimum(self.market)

    @property
    def optimal_liquid_welfare(self) -> Fraction:
        return self._optimum[0]

    @property
    def best(self) -> Matrix:
        return self._optimum[1]

    @property
    def best_value(self) -> Vector:
        return self.market.received(self.best)


class Enclosure(State):
    """Intervals that hold every equilibrium of a pay-your-bid market, where they are irrational.

    The solver certifies multipliers and revenue, but shares only under proportional sharing. The
    rest follows from the definition: a paced buyer pays her budget, and any other her value.
    """

    exact = False

    def __init__(self, market: Market, found: Equilibrium) -> None:
        self.guess, error = found, found.error
        budgets, is_shared = market.budgets, not CONDITIONS[market.mechanism].has_ties
        paced = [a + error < 1 for a in found.multipliers]
        self.revenue = _around(found.revenue, error)
        rest = found.revenue - sum(b for b, p in zip(budgets, paced, strict=True) if p)
        alpha, payment, x = [], [], []
        for i, budget in enumerate(budgets):
            if is_shared or paced.count(False) == 1:
                paid = found.payments[i] if is_shared else rest
                low, high = paid - error, paid + error
            else:
                low, high = _ZERO, min(rest + error, max(market.values[i]))
            is_free = high < budget and not paced[i]
            alpha.append(_ONE if is_free else _around(found.multipliers[i], error))
            idle = not any(market.values[i])
            payment.append(budget if paced[i] else _ZERO if idle else _between(low, high))
            if is_shared:
                shares = zip(found.allocation[i], market.values[i], strict=True)
                x.append([_around(share, error) if v else _ZERO for share, v in shares])
            else:
                x.append([_between(_ZERO, _ONE) for _ in range(market.m)])
        super().__init__(market, alpha, x)
        self.payment = tuple(payment)
        self.value = tuple(map(divide, payment, alpha))
        self.utility = tuple(divide(b, a) - b for a, b in zip(alpha, budgets, strict=True))
        self.welfare = sum(self.utility, self.revenue)
        self.liquid_welfare = self.revenue

    def fault(self) -> None:
        """The solver's error bound is the certificate."""


def _between(low: Fraction, high: Fraction) -> Ball:
    return Ball(enclose(low).union(enclose(high)))


def _around(value: Fraction, error: Fraction) -> Ball:
    return _between(value - error, value + error)


optimum = lru_cache(maxsize=8)(optimal_liquid_welfare)


def states(market: Market, wanted: Collection[str]) -> list[State]:
    """Equilibria that may differ in the wanted names: extreme ones, and some between them."""
    if not (conditions := CONDITIONS[market.mechanism]).pays_bid:
        return [State(market, *each) for each in conditions.equilibria(market)]
    found = equilibrium.solve(market)
    if not found.exact:
        try:
            return [Enclosure(market, found)]
        except Undecided:
            return []
    state = State(market, found.multipliers, found.allocation)
    state.value, state.payment, state.revenue = found.values, found.payments, found.revenue
    if not _may_differ(state, swayed_by_ties(wanted)):
        return [state]
    others = [x for x in _allocations(state) if x != state.x]
    return [state, *(State(market, state.alpha, x) for x in others)]


def _may_differ(state: State, wanted: Collection[str]) -> bool:
    """Multipliers, utilities and totals are unique, and so is what a paced buyer gets."""
    if not state.conditions.has_ties or state.n * state.m > MOST_TIED_VALUES:
        return False
    if "x" in wanted:
        return True
    unpaced = [i for i, alpha in enumerate(state.alpha) if alpha == 1]
    if len(unpaced) < 2 or not wanted:
        return False
    if not isinstance(outcome_space(state.market), Capacities | Positions):
        return True
    columns = list(zip(*state.market.bids(state.alpha), strict=True))
    return sum(any(c[i] and c.count(c[i]) > 1 for c in columns) for i in unpaced) > 1


def _allocations(state: State) -> list[Matrix]:
    """At given multipliers, the equilibrium allocations are a polytope."""
    market, n, m = state.market, state.n, state.m
    size, rows = outcome_space(market).constraints()
    bids = market.bids(state.alpha)
    spending = [{i * m + j: bid for j, bid in enumerate(row)} for i, row in enumerate(bids)]
    total = {k: bid for row in spending for k, bid in row.items()}
    budgets = [
        Row(row, "==" if alpha < 1 else "<=", budget)
        for row, alpha, budget in zip(spending, state.alpha, market.budgets, strict=True)
    ]
    rows = (*rows, *budgets, Row(total, "==", state.revenue))
    if state.reserves:
        net = [[bid - r for bid, r in zip(row, state.reserves, strict=True)] for row in bids]
        gains = {i * m + j: gain for i, row in enumerate(net) for j, gain in enumerate(row)}
        rows = (*rows, Row(gains, "==", outcome_space(market).best_total(net)))
    program = LinearProgram(size, rows)
    random = Random(0)
    directions = [{k: random.randint(-999, 999) for k in range(n * m)} for _ in range(3)]
    found: dict[Matrix, None] = {}
    for direction in (directions[0], *spending[:4], *directions[1:]):
        for sign in (1, -1):
            point = program.maximize({k: sign * c for k, c in direction.items()}).point
            found[tuple(point[i * m : (i + 1) * m] for i in range(n))] = None
        if len(found) == 1:
            return list(found)
    return [*list(found)[:_MOST_EQUILIBRIA], mean(list(found))]
