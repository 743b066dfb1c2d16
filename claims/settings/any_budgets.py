"""A market's budgets are always positive. Here B is drawn apart from them, and need not be."""

from dataclasses import replace
from typing import Any

from claims.model import assumptions, dynamics, tie_breaking
from claims.model import bid_maximizing as maximizing
from claims.model.definitions import smoothed
from claims.model.symbols import B
from claims.settings.abstract import DECLARED, the_rule
from counterexamples.setting import Scene, Setting
from logic.library.notions import continuous_at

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


def _draw_budgets(scene: Scene) -> tuple[Any, ...]:
    budgets = list(scene.market.budgets)
    budgets[scene.choose(range(len(budgets)))] *= scene.choose((0, -1, 0, -10))
    return tuple(budgets)


def with_any_budgets(setting: Setting) -> Setting | None:
    """None if the setting is not one of reference rules."""
    if the_rule not in setting.derived:
        return None
    return replace(
        setting,
        name="any budgets B, in place of the market's",
        draws={**setting.draws, B: _draw_budgets},
        derived={symbol: each for symbol, each in setting.derived.items() if symbol is not B},
        oracles={term: each for term, each in setting.oracles.items() if term in _ORACLES},
        grants={formula: each for formula, each in setting.grants.items() if formula in _GRANTS},
        binds=None,
        scopes=None,
        others=(),
    )
