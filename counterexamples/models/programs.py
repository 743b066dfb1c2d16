"""Optimal and feasible points of the convex programs CP1 and CP2, in bid-maximizing markets."""

from collections.abc import Sequence
from fractions import Fraction

from pacecheck.claims.model import symbols
from pacecheck.claims.model.bid_maximizing import convex_values, is_equilibrium_vector
from pacecheck.claims.model.programs import (
    leftover,
    leftover_star,
    solves_cp1,
    solves_cp2,
    u,
    u_star,
)
from pacecheck.claims.model.symbols import Outcome, alpha, alpha_star, beta, x_star, y
from pacecheck.counterexamples.models.bid_maximizing import (
    BID_MAXIMIZING,
    FAMILIES,
    draw_outcome_for,
    equilibrium_outcome,
    polytope_market,
    rational_multipliers,
)
from pacecheck.counterexamples.models.markets import draw_multipliers, fractions
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.mechanisms.equilibrium import is_equilibrium
from pacecheck.mechanisms.markets.market import Market, Matrix, Vector


def _solves_cp1(case: Case, a: Sequence[Fraction]) -> bool:
    """By weak duality an equilibrium solves CP1, and by strict convexity nothing else does."""
    found = rational_multipliers(case)
    if found is None:
        raise Undecided("the solution of CP1 may be irrational")
    return tuple(a) == found


def _solves_cp2(case: Case, x: Matrix, d: Vector, w: Vector) -> bool:
    """The conditions of optimality, in which B/u are the multipliers of the constraints on u."""
    market = case.market
    rows = zip(market.received(x), d, w, market.budgets, strict=True)
    if not all(
        utility == value + left == max(value, budget) for value, left, utility, budget in rows
    ):
        return False
    return is_equilibrium(market, [b / each for b, each in zip(market.budgets, w, strict=True)], x)


def _best_leftovers(case: Case, x: Matrix) -> Vector:
    rows = zip(case.market.budgets, case.market.received(x), strict=True)
    return tuple(max(budget - value, Fraction(0)) for budget, value in rows)


def _utilities(case: Case, x: Matrix, d: Vector) -> Vector:
    return tuple(value + left for value, left in zip(case.market.received(x), d, strict=True))


def _draw_leftovers(case: Case, outcome: Term = y) -> Vector:
    if case.choose((True, False)):
        return _best_leftovers(case, case[outcome])
    return tuple(b * case.choose(fractions("1 1/2 0 1/10")) for b in case.market.budgets)


def _draw_utilities(case: Case) -> Vector:
    most = _utilities(case, case[y], case[leftover])
    return tuple(each * case.choose(fractions("1 1 1 1 1/2 1 9/10 1 1 2")) for each in most)


def _draw_near_optimum(case: Case) -> Vector:
    found = rational_multipliers(case)
    if found is None or case.choose((True, False)):
        return draw_multipliers(case, positive=True)
    steps = fractions("1 1/2 2 99/100 101/100")
    return tuple(min(Fraction(1), a * case.choose(steps)) for a in found)


PROGRAMS = BID_MAXIMIZING.but(
    draws={
        alpha: lambda case: draw_multipliers(case, positive=True),
        beta: _draw_near_optimum,
        leftover_star: lambda case: _best_leftovers(case, case[x_star]),
        u_star: lambda case: _utilities(case, case[x_star], case[leftover_star]),
        leftover: _draw_leftovers,
        u: _draw_utilities,
    },
    oracles={solves_cp1: _solves_cp1, solves_cp2: _solves_cp2},
)

# Here (y, delta, u) solves CP2 as well, at an outcome that may be another.
SECOND_SOLUTION = PROGRAMS.but(
    draws={
        y: lambda case: draw_outcome_for(case, case[alpha_star]),
        leftover: lambda case: _best_leftovers(case, case[y]),
        u: lambda case: _utilities(case, case[y], case[leftover]),
    }
)

# Here the leftovers that go with the equilibrium outcome are not always the best ones.
ANY_LEFTOVERS = PROGRAMS.but(draws={leftover_star: lambda case: _draw_leftovers(case, x_star)})


def _sample_solution(case: Case) -> list[Vector]:
    a = rational_multipliers(case)
    x = equilibrium_outcome(case, a) if a else None
    if x is None:
        return []
    return [_best_leftovers(case, x), _utilities(case, x, _best_leftovers(case, x))]


# Where to look for a solution of CP2.
SOLVABLE = PROGRAMS.but(samples={symbols.Vector: _sample_solution})

divisible = variable("divisible", BOOL)


def _draw_maybe_indivisible(case: Case) -> Market:
    among = FAMILIES if case[divisible] else ["outcomes"]
    return polytope_market(among)(case)


def listed(case: Case) -> tuple[Matrix, ...]:
    """The outcomes of a market that lists them, each as the lottery that gives it for sure."""
    market = case.market
    if market.mechanism != "outcomes":
        raise NoCase("this market does not list its outcomes")
    return tuple(
        (tuple(Fraction(j == k) for j in range(market.m)),) * market.n for k in range(market.m)
    )


def _is_equilibrium_vector(case: Case, a: Sequence[Fraction]) -> bool:
    if case[divisible]:
        return equilibrium_outcome(case, a) is not None
    return any(is_equilibrium(case.market, a, x) for x in listed(case))


# Now and then there are no lotteries, which shows that convexity is needed. CP1 stays the same.
# It is for claims whose only outcomes are those inside `is_equilibrium_vector` and CP1.
MAYBE_INDIVISIBLE = PROGRAMS.but(
    markets=_draw_maybe_indivisible,
    draws={divisible: lambda case: case.choose(range(5)) != 3},
    samples={
        Outcome: lambda case: PROGRAMS.samples[Outcome](case) if case[divisible] else listed(case)
    },
    oracles={is_equilibrium_vector: _is_equilibrium_vector},
    assumed_by_construction={convex_values.formula: lambda case: case[divisible]},
)
