"""Proposition 1 (prop:no-me-pos). A pacing equilibrium of position auctions need not be a market
equilibrium, even if each buyer wants one slot at most. The example has three buyers and three
slots.
"""

from fractions import Fraction

from pacecheck.claims.model.position import (
    POSITION_MARKET,
    is_position_aware_equilibrium,
    position_equilibrium,
    prices,
    x,
)
from pacecheck.counterexamples.models.position import POSITION
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_sort

# The paper's instance. It asks only for budgets that do not bind.
THREE_SLOTS = {
    "market": {
        "mechanism": "position",
        "values": [[10], [5], [1]],
        "budgets": [100, 100, 100],
        "qualities": [1, "3/5", "1/5"],
    },
    "symbols": {
        "alpha": [1, 1, 1],
        "x": [[[1, 0, 0]], [[0, 1, 0]], [[0, 0, 1]]],
        "prices": [[10, 3, "1/5"]],
    },
}
_value = as_sort(5, REAL)


@claim(
    "prop:no-me-pos",
    given=[POSITION_MARKET, position_equilibrium],
    setting=POSITION,
    instance=THREE_SLOTS,
    algebra={
        "the second buyer's gain from her own slot": _value * Fraction(3, 5) - 3 == 0,
        "her gain from the third": _value * Fraction(1, 5) - Fraction(1, 5) == Fraction(4, 5),
    },
)
def position_aware_fails() -> Term:
    """Some pacing equilibrium of position auctions is no market equilibrium, even if each buyer
    wants at most one slot of an auction."""
    return ~is_position_aware_equilibrium(x, prices)


RESULT = Result(
    "prop:no-me-pos",
    "proposition",
    "A pacing equilibrium that is no position-aware market equilibrium",
    [position_aware_fails],
)
