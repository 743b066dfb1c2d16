"""Proportional sharing, in which each buyer pays her bid for her share."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from pacecheck.logic.kernel.language import forall, implies, total
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.conditions import OneUnit, axes
from pacecheck.mechanisms.equilibrium.definition import proportional_shares
from pacecheck.mechanisms.equilibrium.proportional import solve_proportional
from pacecheck.mechanisms.markets.keys import WEIGHTS
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes.shapes import Polytope, Table, one_unit_each
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules.sharing import Proportional
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.encodings import Encoding


class _Conditions(OneUnit):
    maximizes, has_ties, screened = False, False, True

    def fault(self, market: Market, space: Polytope, bids: Table, x: Table) -> str | None:
        agrees = tuple(map(tuple, x)) == proportional_shares(market, bids)
        return None if agrees else "the shares are not in proportion to the bids"

    def sales(self, side: Any, bid: Term) -> Iterator[Term]:
        x, (N, M) = side.x, axes(bid)
        yield forall((N, M), lambda i, j: x[i][j] * total(N, lambda k: bid[k][j]) == bid[i][j])
        yield forall((N, M), lambda i, j: implies(bid[i][j] == 0, x[i][j] == 0))

    def constraints(self, unknowns: Any) -> Iterator[Term]:
        for j in unknowns.goods:
            yield unknowns.sold_if_wanted(j)
            for i, row in enumerate(unknowns.x):
                every_bid = partial(unknowns.bid_on, j=j, share=row[j])
                yield unknowns.over_buyers(every_bid) == unknowns.bids[i][j]
                yield unknowns.is_wanted(j) | (row[j] == 0)

    def shares(self, bids: Any) -> Any:
        return bids / bids.sum(axis=0).clip(1e-300)


register(
    Mechanism("proportional", Proportional, one_unit_each, {"weights": WEIGHTS},
              Encoding(forms.PROPORTIONAL), _Conditions(), solve_proportional, place=7)
)  # fmt: skip
