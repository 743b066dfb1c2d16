"""Settings for a conjecture about some of the reference mechanisms, or about a user's own."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from pacecheck.claims.model.symbols import Outcome
from pacecheck.counterexamples.models.abstract import (
    ABSTRACT,
    draw_outcome,
    sample_outcomes,
    the_rule,
)
from pacecheck.counterexamples.models.bid_maximizing import (
    BID_MAXIMIZING,
    FAMILIES,
    polytope_market,
)
from pacecheck.counterexamples.models.markets import draw_market
from pacecheck.counterexamples.setting import Case, Setting
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import Capacities, optimal_liquid_welfare
from pacecheck.mechanisms.rules import CATALOG
from pacecheck.mechanisms.rules.custom import CustomRule
from pacecheck.support.errors import BadInput

_VALUES_AND_BUDGETS = "pay-your-bid"  # a kind of market with no other keys; its rule is not used


def only(*mechanisms: str) -> Setting:
    """A conjecture in this setting is about the named mechanisms alone."""
    for name in mechanisms or ("",):
        if name not in CATALOG:
            raise BadInput(f"there is no mechanism {name!r}; choose from {', '.join(CATALOG)}")

    maximize_bids = set(mechanisms) <= set(FAMILIES)
    return (BID_MAXIMIZING if maximize_bids else ABSTRACT).but(
        name=" or ".join(mechanisms),
        fixes=f"only {' or '.join(mechanisms)} markets" + " with no reserves" * maximize_bids,
        markets=polytope_market(mechanisms)
        if maximize_bids
        else lambda s: draw_market(s, mechanisms),
        admits=lambda market: market.mechanism in mechanisms,
        scopes=None,
        others=(),
    )


def own_mechanism(run: Callable[..., Any], smoothed: Callable[..., Any] | None = None) -> Setting:
    """`run(bids)` returns an allocation, with shares from 0 to 1, and the payments.

    Nothing is taken on trust, so a hypothesis about all bids can be sampled but never confirmed.
    """

    def checked(bids: Any) -> Any:
        allocation, payments = run(bids)
        if any(share > 1 for row in allocation for share in row):
            raise ValueError("a share is above 1")
        return allocation, payments

    path = Path(inspect.getsourcefile(run) or "your mechanism")
    rule = CustomRule(path=path, run_function=checked, smoothed_function=smoothed)
    name = f"your rule {run.__name__} ({path.name})"

    def named(market: Market) -> Market:
        return replace(market, mechanism=name)

    return ABSTRACT.but(
        name=f"the mechanism {run.__name__}",
        fixes=f"only {name}, where any division of the goods is an outcome",
        markets=lambda case: named(draw_market(case, [_VALUES_AND_BUDGETS])),
        read_market=lambda stored: named(Market.from_mapping(stored, _VALUES_AND_BUDGETS)),
        carriers={Outcome: replace(ABSTRACT.carriers[Outcome], draw=_draw_division)},
        samples={Outcome: lambda case: [*sample_outcomes(case), *_sample_divisions(case)]},
        derived={the_rule: lambda case: rule},
        scopes=None,
        others=(),
    )


def _draw_division(case: Case) -> Any:
    """A rule may hand out less than it could, so its own outcomes are not all that there are."""
    kind = case.choose(("best", "any", "own"))
    if kind == "own":
        return draw_outcome(case)
    if kind == "best":
        return _sample_divisions(case)[0]
    weights = [[case.choose((0, 1, 2)) for _ in row] for row in case.market.values]
    totals = [sum(column) + case.choose((0, 1)) or 1 for column in zip(*weights, strict=True)]
    return tuple(tuple(map(Fraction, row, totals)) for row in weights)


def _sample_divisions(case: Case) -> list[Any]:
    """The best for liquid welfare and for welfare; all to one buyer; and nothing to anyone."""
    market = Market("first-price", case.market.values, case.market.budgets)
    goods = Capacities(market.n, market.m, (Fraction(1),) * market.m)
    alone = [[[int(i == k)] * market.m for k in range(market.n)] for i in range(-1, market.n)]
    return [optimal_liquid_welfare(market)[1], *map(goods.best_outcome, [market.values, *alone])]
