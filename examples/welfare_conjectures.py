"""Two conjectures about bid-maximizing mechanisms. Run them with pytest or `pacecheck search`."""

from pacecheck.language import (
    BID_MAXIMIZING,
    EQUILIBRIUM,
    MARKET,
    claim,
    liquid_welfare,
    x_star,
    y,
)


@claim("a-third", given=[MARKET, EQUILIBRIUM], setting=BID_MAXIMIZING)
def a_third():
    """An equilibrium has at least a third of the liquid welfare of any outcome."""
    return liquid_welfare(x_star) >= liquid_welfare(y) / 3


@claim("two-thirds", given=[MARKET, EQUILIBRIUM], setting=BID_MAXIMIZING, expect="refuted")
def two_thirds():
    """An equilibrium has at least two thirds of the liquid welfare of any outcome."""
    return liquid_welfare(x_star) >= 2 * liquid_welfare(y) / 3
