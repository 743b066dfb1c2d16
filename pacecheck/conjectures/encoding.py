"""One market of fixed size and its equilibria, as constraints on unknowns.

Every true equilibrium meets the constraints, so `unsat` covers them all. A model is only a
candidate: `optimal_liquid_welfare` stands for any outcome that is no worse than the equilibrium.
"""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

from pacecheck.conjectures.quantities import Reading
from pacecheck.conjectures.vocabulary import inputs
from pacecheck.counterexamples.smt.grids import ZERO, add_up, one_of, times
from pacecheck.logic.kernel.language import all_of, any_of, fresh, implies, minimum, when
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_sort
from pacecheck.mechanisms.linear import Row
from pacecheck.mechanisms.markets.keys import Key, fractions
from pacecheck.mechanisms.polytopes import Constraints
from pacecheck.mechanisms.registry import CATALOG, CONDITIONS

Table = Sequence[Sequence[Term]]


def fixed_options(mechanism: str, n: int, m: int) -> dict[str, Any]:
    """They treat all buyers alike, and all goods, as symmetry breaking needs."""

    def filled(key: Key) -> Any:
        value = fractions(key.fixed)
        return key.filled(n, m, lambda: value if key.shape == "slots" else value[0])

    return {name: filled(key) for name, key in CATALOG[mechanism].varied.items()}


def in_money(mechanism: str, wanted: Collection[str]) -> bool:
    """Whether the money spent on each good says enough. The constraints are then linear."""
    conditions = CONDITIONS[mechanism]
    if conditions.pays_bid:
        wanted = set(wanted) - {"liquid_welfare", "optimal_liquid_welfare"}
    return conditions.priced and not inputs(wanted) & {"x", "value", "optimal_liquid_welfare"}


class Unknowns(Reading):
    """Attributes are named as in a conjecture. What they must satisfy is added to `rules`."""

    zero, minimum = ZERO, staticmethod(minimum)

    def __init__(
        self,
        mechanism: str,
        market: tuple[Table, Sequence[Term]],
        wanted: Collection[str],
        grid: Sequence[Fraction] | None,
        rules: list[Term],
    ) -> None:
        self.mechanism, self.rules, (self.v, self.budget) = mechanism, rules, market
        self.conditions = CONDITIONS[mechanism]
        self.buyers, self.goods = range(len(self.v)), range(len(self.v[0]))
        self.n, self.m = as_sort(len(self.buyers), REAL), as_sort(len(self.goods), REAL)
        self.alpha = [one_of(grid, rules)[0] if grid else fresh("a", REAL) for _ in self.buyers]
        self.bids = [[times(v, a) for v in row] for a, row in zip(self.alpha, self.v, strict=True)]
        self.in_money, self.on_grid = in_money(mechanism, wanted), bool(grid)
        if self.in_money:
            self.payment = self._spending()
            if self.conditions.pays_bid:  # each buyer pays the lesser of value and budget
                self.liquid_welfare = self.revenue
        else:
            point, constraints = self._feasible()
            self.x = self._table(point)
            if self.conditions.maximizes:
                self._maximal(point, constraints)
            else:
                rules += self.conditions.constraints(self)
            self.value = self._received(self.x)
            self.payment = self._payments()
        for a, paid, budget in zip(self.alpha, self.payment, self.budget, strict=True):
            rules += [a > 0, a <= 1, paid <= budget, (a == 1) | (paid == budget)]

    @cached_property
    def price(self) -> list[Term]:
        prices = [fresh("p", REAL) for _ in self.goods]
        for price, bids in zip(prices, zip(*self.bids, strict=True), strict=True):
            rivals = self.conditions.price_setters(bids)
            self.rules += [*(price >= b for b in rivals), any_of(*(price == b for b in rivals))]
        return prices

    def is_wanted(self, j: int) -> Term:
        return any_of(*(row[j] > 0 for row in self.v))

    def sold_if_wanted(self, j: int) -> Term:
        return implies(self.is_wanted(j), add_up(row[j] for row in self.x) == 1)

    def to_top_bids(self, amounts: Table) -> Iterator[Term]:
        """Only top bidders get anything."""
        for i, j in product(self.buyers, self.goods):
            tops = all_of(*(self.bids[i][j] >= self.bids[k][j] for k in self.buyers))
            tops = self.bids[i][j] == self.price[j] if self.conditions.pays_bid else tops
            yield from (amounts[i][j] >= 0, implies(amounts[i][j] > 0, tops))

    def _spending(self) -> list[Term]:
        spent = [[fresh("s", REAL) for _ in self.goods] for _ in self.buyers]
        self.rules += list(self.to_top_bids(spent))
        self.rules += [add_up(row[j] for row in spent) == self.price[j] for j in self.goods]
        return [add_up(row) for row in spent]

    def _feasible(self) -> tuple[list[Term], Constraints]:
        name, n, m = self.mechanism, len(self.buyers), len(self.goods)
        constraints = CATALOG[name].space(n, m, fixed_options(name, n, m)).constraints()
        point = [fresh("x", REAL) for _ in range(constraints.size)]
        self.rules += [z >= 0 for z in point]
        for row in constraints.rows:
            assert row.sense != ">="
            used = _row(row, point)
            self.rules.append(used == row.bound if row.sense == "==" else used <= row.bound)
        return point, constraints

    def _table(self, point: list[Term]) -> Table:
        return [[point[i * len(self.goods) + j] for j in self.goods] for i in self.buyers]

    def _maximal(self, point: list[Term], constraints: Constraints) -> None:
        """By duality: prices on the rows cover every bid, with complementary slackness."""
        rows = [(row, fresh("dual", REAL)) for row in constraints.rows]
        for row, dual in rows:
            if row.sense == "<=":
                self.rules += [dual >= 0, (dual == 0) | (_row(row, point) == row.bound)]
        bids = [bid for row in self.bids for bid in row]
        for k, z in enumerate(point):
            cost = add_up(row.terms[k] * dual for row, dual in rows if k in row.terms)
            bid = bids[k] if k < len(bids) else ZERO
            self.rules += [cost >= bid, (z == 0) | (cost == bid)]

    def bid_on(self, i: int, j: int, share: Term) -> Term:
        return times(self.v[i][j], times(self.alpha[i], share))

    def _received(self, x: Table) -> list[Term]:
        return [add_up(map(times, row, shares)) for row, shares in zip(self.v, x, strict=True)]

    def _payments(self) -> list[Term]:
        if self.conditions.pays_bid:
            return list(map(times, self.alpha, self.value))
        return [add_up(self._charge(j, row[j]) for j in self.goods) for row in self.x]

    def _charge(self, j: int, share: Term) -> Term:
        """The price is some buyer's bid, or else zero."""
        charge = ZERO
        for k in self.buyers:
            charge = when(self.price[j] == self.bids[k][j], self.bid_on(k, j, share), charge)
        return charge

    @cached_property
    def optimal_liquid_welfare(self) -> Term:
        other = self._table(self._feasible()[0])
        values = self._received(other)
        liquid = add_up(map(minimum, values, self.budget))
        self.rules.append(liquid >= self.liquid_welfare)
        # That no outcome outbids the equilibrium follows from the rest, but not in linear steps.
        if self.in_money:
            for j in self.goods:
                taken = (
                    when(self.alpha[i] == 1, times(self.v[i][j], other[i][j]), 0)
                    for i in self.buyers
                )
                self.rules.append(add_up(taken) <= self.price[j])
        elif self.conditions.maximizes:
            self.rules.append(add_up(map(times, self.alpha, values)) <= self.revenue)
        return liquid


def _row(row: Row, point: Sequence[Term]) -> Term:
    return add_up(c * point[k] for k, c in row.terms.items())
