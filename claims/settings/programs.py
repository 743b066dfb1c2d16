"""Optimal and feasible points of the two convex programs, in the markets of the polytopes."""

from collections.abc import Sequence
from fractions import Fraction

from claims.model import symbols
from claims.model.bid_maximizing import convex_values, is_equilibrium_vector
from claims.model.programs import leftover, leftover_star, solves_cp1, solves_cp2, u, u_star
from claims.model.symbols import Outcome, alpha, alpha_star, beta, x_star, y
from claims.settings.bid_maximizing import (
    BID_MAXIMIZING,
    FAMILIES,
    draw_outcome_for,
    equilibrium_outcome,
    polytope_market,
    rational_multipliers,
)
from claims.settings.markets import draw_multipliers, fractions
from counterexamples.setting import NoCase, Scene
from logic.numbers import Undecided
from logic.sorts import BOOL
from logic.terms import Term, variable
from mechanisms.equilibrium import is_equilibrium
from mechanisms.market import Market, Matrix, Vector


def _solves_cp1(scene: Scene, a: Sequence[Fraction]) -> bool:
    """By weak duality an equilibrium solves CP1, and by strict convexity nothing else does."""
    found = rational_multipliers(scene)
    if found is None:
        raise Undecided("the solution of CP1 may be irrational")
    return tuple(a) == found


def _solves_cp2(scene: Scene, x: Matrix, d: Vector, w: Vector) -> bool:
    """The conditions of optimality, in which B/u are the multipliers of the constraints on u."""
    market = scene.market
    rows = zip(market.received(x), d, w, market.budgets, strict=True)
    if not all(
        utility == value + left == max(value, budget) for value, left, utility, budget in rows
    ):
        return False
    return is_equilibrium(market, [b / each for b, each in zip(market.budgets, w, strict=True)], x)


def _best_leftovers(scene: Scene, x: Matrix) -> Vector:
    rows = zip(scene.market.budgets, scene.market.received(x), strict=True)
    return tuple(max(budget - value, Fraction(0)) for budget, value in rows)


def _utilities(scene: Scene, x: Matrix, d: Vector) -> Vector:
    return tuple(value + left for value, left in zip(scene.market.received(x), d, strict=True))


def _draw_leftovers(scene: Scene, outcome: Term = y) -> Vector:
    if scene.choose((True, False)):
        return _best_leftovers(scene, scene[outcome])
    return tuple(b * scene.choose(fractions("1 1/2 0 1/10")) for b in scene.market.budgets)


def _draw_utilities(scene: Scene) -> Vector:
    most = _utilities(scene, scene[y], scene[leftover])
    return tuple(each * scene.choose(fractions("1 1 1 1 1/2 1 9/10 1 1 2")) for each in most)


def _draw_near_optimum(scene: Scene) -> Vector:
    found = rational_multipliers(scene)
    if found is None or scene.choose((True, False)):
        return draw_multipliers(scene, positive=True)
    steps = fractions("1 1/2 2 99/100 101/100")
    return tuple(min(Fraction(1), a * scene.choose(steps)) for a in found)


PROGRAMS = BID_MAXIMIZING.but(
    draws={
        alpha: lambda scene: draw_multipliers(scene, positive=True),
        beta: _draw_near_optimum,
        leftover_star: lambda scene: _best_leftovers(scene, scene[x_star]),
        u_star: lambda scene: _utilities(scene, scene[x_star], scene[leftover_star]),
        leftover: _draw_leftovers,
        u: _draw_utilities,
    },
    oracles={solves_cp1: _solves_cp1, solves_cp2: _solves_cp2},
)

# Here (y, delta, u) solves CP2 as well, at an outcome that may be another.
SECOND_SOLUTION = PROGRAMS.but(
    draws={
        y: lambda scene: draw_outcome_for(scene, scene[alpha_star]),
        leftover: lambda scene: _best_leftovers(scene, scene[y]),
        u: lambda scene: _utilities(scene, scene[y], scene[leftover]),
    }
)

# Here the leftovers that go with the equilibrium outcome are not always the best ones.
ANY_LEFTOVERS = PROGRAMS.but(draws={leftover_star: lambda scene: _draw_leftovers(scene, x_star)})


def _sample_solution(scene: Scene) -> list[Vector]:
    a = rational_multipliers(scene)
    x = equilibrium_outcome(scene, a) if a else None
    if x is None:
        return []
    return [_best_leftovers(scene, x), _utilities(scene, x, _best_leftovers(scene, x))]


# Where to look for a solution of CP2.
SOLVABLE = PROGRAMS.but(samples={symbols.Vector: _sample_solution})

divisible = variable("divisible", BOOL)


def _draw_maybe_indivisible(scene: Scene) -> Market:
    among = FAMILIES if scene[divisible] else ["outcomes"]
    return polytope_market(among)(scene)


def listed(scene: Scene) -> tuple[Matrix, ...]:
    """The outcomes of a market that lists them, each as the lottery that gives it for sure."""
    market = scene.market
    if market.mechanism != "outcomes":
        raise NoCase("this market does not list its outcomes")
    return tuple(
        (tuple(Fraction(j == k) for j in range(market.m)),) * market.n for k in range(market.m)
    )


def _is_equilibrium_vector(scene: Scene, a: Sequence[Fraction]) -> bool:
    if scene[divisible]:
        return equilibrium_outcome(scene, a) is not None
    return any(is_equilibrium(scene.market, a, x) for x in listed(scene))


# Now and then there are no lotteries, which shows that convexity is needed. CP1 stays the same.
# It is for claims whose only outcomes are those inside `is_equilibrium_vector` and CP1.
MAYBE_INDIVISIBLE = PROGRAMS.but(
    markets=_draw_maybe_indivisible,
    draws={divisible: lambda scene: scene.choose(range(5)) != 3},
    samples={
        Outcome: lambda scene: (
            PROGRAMS.samples[Outcome](scene) if scene[divisible] else listed(scene)
        )
    },
    oracles={is_equilibrium_vector: _is_equilibrium_vector},
    grants={convex_values.formula: lambda scene: scene[divisible]},
)
