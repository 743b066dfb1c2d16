"""Settings beyond a claim's own, for what the reference mechanisms are too tame to refute."""

from collections.abc import Callable

from claims.framework import Claim
from claims.settings.any_budgets import with_any_budgets
from claims.settings.borgs_products import with_borgs_products
from claims.settings.borgs_rings import with_rings
from claims.settings.first_price import with_any_buyers
from claims.settings.position import at_market_equilibrium
from claims.settings.product_equilibria import with_complements
from claims.settings.product_shills import with_shilled_products
from claims.settings.products import with_products
from claims.settings.segments import along_a_segment
from claims.settings.weight_products import with_a_lone_buyer, with_two_camps
from counterexamples.setting import Setting
from logic.statement import Statement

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


def sampled_setting(claim: Claim) -> Setting:
    """A claim about limits has none of its own."""
    return (claim.tested_as or claim).setting


def wider(claim: Claim) -> list[Setting]:
    setting = sampled_setting(claim)
    return [found for widen in _WIDENINGS if (found := widen(claim, setting))]
