"""A market's budgets are always positive. Here B is drawn apart from them, and need not be."""

from dataclasses import replace
from functools import partial
from typing import Any

from pacecheck.claims.model import assumptions, dynamics, tie_breaking
from pacecheck.claims.model import bid_maximizing as maximizing
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import B, alpha, alpha_star, beta
from pacecheck.counterexamples.models.abstract import DECLARED, the_rule
from pacecheck.counterexamples.setting import Case, Draw, Setting
from pacecheck.logic.kernel.library.notions import continuous_at

# The oracles and grants that never read the market's own budgets. No other is exact here.
_ORACLES = {
    smoothed,
    continuous_at,
    maximizing.best_total_bid,
    maximizing.maximizes_bids,
    tie_breaking.smoothed_allocation,
    tie_breaking.is_limit_outcome,
    tie_breaking.is_tie_break,
}
_CONDITIONS = (
    assumptions.bounded_values,
    assumptions.measurable_payments,
    *maximizing.CONVEX,
    *maximizing.RULE,
    tie_breaking.bounded_outcomes,
    tie_breaking.measurable_allocation,
    dynamics.bounded_excess,
    dynamics.uniform_lower_bound,
)
_GRANTS = {*DECLARED, *(each.formula for each in _CONDITIONS)}


def _draw_budgets(case: Case) -> tuple[Any, ...]:
    budgets = list(case.market.budgets)
    budgets[case.choose(range(len(budgets)))] *= case.choose((0, -1, 0, -10))
    return tuple(budgets)


def _silencing(draw: Draw, case: Case) -> tuple[Any, ...]:
    """Mostly, whoever has no budget bids nothing, as she must at an equilibrium."""
    drawn: tuple[Any, ...] = draw(case)
    if case.choose(range(3)) == 1:
        return drawn
    return tuple(a if budget > 0 else 0 * a for a, budget in zip(drawn, case[B], strict=True))


def with_any_budgets(setting: Setting) -> Setting | None:
    """None if the setting is not one of reference rules."""
    if the_rule not in setting.derived:
        return None
    multipliers = [symbol for symbol in (alpha_star, alpha, beta) if symbol in setting.draws]
    silenced = {symbol: partial(_silencing, setting.draws[symbol]) for symbol in multipliers}
    return replace(
        setting,
        name="any budgets B, in place of the market's",
        draws={**setting.draws, **silenced, B: _draw_budgets},
        derived={symbol: each for symbol, each in setting.derived.items() if symbol is not B},
        oracles={term: each for term, each in setting.oracles.items() if term in _ORACLES},
        assumed_by_construction={
            formula: each
            for formula, each in setting.assumed_by_construction.items()
            if formula in _GRANTS
        },
        binds=None,
        scopes=None,
        others=(),
    )
