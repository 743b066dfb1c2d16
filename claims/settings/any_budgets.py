"""A market's budgets are always positive. Here B is drawn apart from them, and need not be."""

from dataclasses import replace
from functools import partial
from typing import Any

from claims.model import assumptions, dynamics, tie_breaking
from claims.model import bid_maximizing as maximizing
from claims.model.definitions import smoothed
from claims.model.symbols import B, alpha, alpha_star, beta
from claims.settings.abstract import DECLARED, the_rule
from counterexamples.setting import Draw, Scene, Setting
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


def _silencing(draw: Draw, scene: Scene) -> tuple[Any, ...]:
    """Mostly, whoever has no budget bids nothing, as she must at an equilibrium."""
    drawn: tuple[Any, ...] = draw(scene)
    if scene.choose(range(3)) == 1:
        return drawn
    return tuple(a if budget > 0 else 0 * a for a, budget in zip(drawn, scene[B], strict=True))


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
        grants={formula: each for formula, each in setting.grants.items() if formula in _GRANTS},
        binds=None,
        scopes=None,
        others=(),
    )
