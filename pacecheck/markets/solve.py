"""`pacecheck.solve`: a market's equilibrium, whatever its mechanism."""

import os
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from pacecheck.mechanisms import equilibrium
from pacecheck.mechanisms.equilibrium import DEFAULT_ERROR, Equilibrium
from pacecheck.mechanisms.markets.files import market_in, read_market
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.numbers import number
from pacecheck.support.errors import BadInput

if TYPE_CHECKING:
    from pacecheck.mechanisms.rules import Rule


def solve(
    market: Mapping[str, Any] | str | os.PathLike[str] | Market,
    *,
    mechanism: str | None = None,
    error: Fraction | float | str = DEFAULT_ERROR,
) -> Equilibrium:
    """The pacing equilibrium of a market file, or of a mapping shaped like one.

    `mechanism` is a name, or a Python file that defines `run(bids)`.
    Numbers come back as fractions. If the result is `certified` but not `exact`, its `error`
    bounds how far they are off.

    >>> solve({"values": [[10], [4]], "budgets": [2, 100]}).multipliers
    (Fraction(2, 5), Fraction(1, 1))
    """
    bound = number(error, "error", positive=True)
    if rule := own_rule(mechanism):
        mechanism = None
    if isinstance(market, str | os.PathLike):
        market = read_market(market, mechanism)
    elif not isinstance(market, Market):
        market = market_in(market, mechanism)
    elif mechanism is not None:
        market = market_in(market.to_mapping(), mechanism)
    return equilibrium_of(market, bound, rule)


def own_rule(mechanism: str | None) -> "Rule | None":
    """The rule in a Python file, if that is what the name is."""
    if not isinstance(mechanism, str):
        return None

    from pacecheck.mechanisms.rules.custom import load_rule, names_a_file

    return load_rule(mechanism) if names_a_file(mechanism) else None


def equilibrium_of(market: Market, error: Fraction, rule: "Rule | None" = None) -> Equilibrium:
    if rule is not None and market.options:
        raise BadInput(
            f"a mechanism of your own sees only the bids, so remove {', '.join(market.options)} "
            "from the market"
        )
    if rule is None and equilibrium.can_solve(market):
        return equilibrium.solve(market, error=error)

    from pacecheck.mechanisms.equilibrium.any_rule import solve_rule

    return solve_rule(market, rule)
