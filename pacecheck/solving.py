"""`pacecheck.solve`: a market's equilibrium, whatever its mechanism."""

import os
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from mechanisms import equilibrium
from mechanisms.equilibrium import DEFAULT_ERROR, Equilibrium
from mechanisms.market import Market
from mechanisms.market_files import market_in, read_market
from mechanisms.market_numbers import number


def solve(
    market: Mapping[str, Any] | str | os.PathLike[str] | Market,
    *,
    mechanism: str | None = None,
    error: Fraction | float | str = DEFAULT_ERROR,
) -> Equilibrium:
    """The pacing equilibrium of a market file, or of a mapping shaped like one.

    Numbers come back as fractions. If the result is not `exact`, its `error` is a certified bound.

    >>> solve({"values": [[10], [4]], "budgets": [2, 100]}).multipliers
    (Fraction(2, 5), Fraction(1, 1))
    """
    bound = number(error, "error", positive=True)
    if isinstance(market, str | os.PathLike):
        market = read_market(market, mechanism)
    elif not isinstance(market, Market):
        market = market_in(market, mechanism)
    elif mechanism is not None:
        market = market_in(market.to_mapping(), mechanism)
    return equilibrium_of(market, bound)


def equilibrium_of(market: Market, error: Fraction) -> Equilibrium:
    if equilibrium.can_solve(market):
        return equilibrium.solve(market, error=error)

    from mechanisms.rule_equilibrium import solve_rule

    return solve_rule(market)
