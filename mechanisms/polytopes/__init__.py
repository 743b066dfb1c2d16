"""The outcome spaces of the mechanisms, and welfare over them."""

from pacecheck.mechanisms.polytopes.shapes import (
    Capacities,
    Constraints,
    Lotteries,
    Matchings,
    Polytope,
    Positions,
    Table,
)
from pacecheck.mechanisms.polytopes.welfare import (
    certified_liquid_welfare,
    liquid_welfare,
    maximized_space,
    optimal_liquid_welfare,
    outcome_space,
    polytope_of,
    welfare_bound,
)

__all__ = [
    "Capacities",
    "Constraints",
    "Lotteries",
    "Matchings",
    "Polytope",
    "Positions",
    "Table",
    "certified_liquid_welfare",
    "liquid_welfare",
    "maximized_space",
    "optimal_liquid_welfare",
    "outcome_space",
    "polytope_of",
    "welfare_bound",
]
