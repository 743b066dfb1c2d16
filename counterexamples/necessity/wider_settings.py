"""Settings beyond a claim's own, for hypotheses that no reference mechanism shows to be needed."""

from collections.abc import Callable

from pacecheck.counterexamples.models.borgs_products import with_borgs_products
from pacecheck.counterexamples.models.borgs_rings import with_rings
from pacecheck.counterexamples.models.first_price import with_any_buyers
from pacecheck.counterexamples.models.position import at_market_equilibrium
from pacecheck.counterexamples.models.product_equilibria import with_complements
from pacecheck.counterexamples.models.product_shills import with_shilled_products
from pacecheck.counterexamples.models.products import with_products
from pacecheck.counterexamples.models.segments import along_a_segment
from pacecheck.counterexamples.models.weight_products import with_a_lone_buyer, with_two_camps
from pacecheck.counterexamples.necessity.any_budgets import with_any_budgets
from pacecheck.counterexamples.setting import Setting
from pacecheck.logic.statement import Statement

# Each takes a claim and its setting, and gives None if it has nothing to add to them.
# A stored witness finds its setting by name, so the names must differ and never change.
_WIDENINGS: tuple[Callable[[Statement, Setting], Setting | None], ...] = (
    lambda claim, setting: with_any_budgets(setting),
    along_a_segment,
    at_market_equilibrium,
    with_any_buyers,
    with_complements,
    with_shilled_products,
    with_products,
    with_a_lone_buyer,
    with_two_camps,
    with_borgs_products,
    with_rings,
)


def wider(statement: Statement, setting: Setting) -> list[Setting]:
    return [found for widen in _WIDENINGS if (found := widen(statement, setting))]
