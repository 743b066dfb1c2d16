"""Pacing equilibria: exact where they are rational, and with a certified error elsewhere.

`floats` has a quicker, unchecked solver for experiments, and `programs` the paper's CP1 and CP2.
"""

from fractions import Fraction

from pacecheck.mechanisms.equilibrium.auctions import solve_auctions
from pacecheck.mechanisms.equilibrium.certified import certify, solve_polytope
from pacecheck.mechanisms.equilibrium.definition import Equilibrium, is_equilibrium, violation
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import Capacities, Positions, maximized_space
from pacecheck.mechanisms.registry import CONDITIONS, mechanism
from pacecheck.support.errors import BadInput

__all__ = [
    "DEFAULT_ERROR",
    "Equilibrium",
    "can_solve",
    "certify",
    "is_equilibrium",
    "solve",
    "violation",
]

DEFAULT_ERROR = Fraction(1, 10**15)
MAX_CERTIFIED_CELLS = 320_000


def can_solve(market: Market) -> bool:
    return market.mechanism in CONDITIONS and CONDITIONS[market.mechanism].pays_bid


def solve(market: Market, *, error: Fraction = DEFAULT_ERROR) -> Equilibrium:
    """The equilibrium, checked. If it is not exact, its `error` is at most the one given."""
    if error <= 0:
        raise BadInput("the error must be positive")
    polytope = maximized_space(market)
    if isinstance(polytope, Capacities | Positions):
        return solve_auctions(market, polytope)
    market.check_cells(MAX_CERTIFIED_CELLS)
    if polytope is not None:
        return solve_polytope(market, polytope, Fraction(error))
    if can_solve(market) and (solver := mechanism(market.mechanism).solver):
        found: Equilibrium = solver(market.written_out(MAX_CERTIFIED_CELLS), Fraction(error))
        return found
    raise BadInput(f"{market.mechanism} neither maximises bids nor shares in proportion")
