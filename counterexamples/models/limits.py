"""Settings for continuity, the greatest feasible vector and tie-breaking.

Limits are exact: a rule that is run on an infinitesimal gives its value for all small steps.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, permutations
from typing import Any

from pacecheck.claims.model.continuity import highest_feasible, pareto_dominant
from pacecheck.claims.model.symbols import alpha_star, buyer, delta
from pacecheck.claims.model.tie_breaking import (
    Coordinate,
    bounded_outcomes,
    coordinate,
    coordinates,
    is_limit_outcome,
    is_tie_break,
    measurable_allocation,
    owns,
    radius,
    smoothed_allocation,
)
from pacecheck.counterexamples.models import equilibria
from pacecheck.counterexamples.models.abstract import (
    EXACTLY_SMOOTHED,
    SMOOTHED,
    bids,
    rule,
    run,
    smoothed_payments,
)
from pacecheck.counterexamples.models.markets import draw_multipliers
from pacecheck.counterexamples.setting import Case, NoCase, Setting
from pacecheck.logic.evaluation.numbers import Undecided, Undefined, infinitesimal, limit
from pacecheck.logic.kernel.library.notions import continuous_at
from pacecheck.mechanisms.linear import Infeasible, LinearProgram, Row
from pacecheck.mechanisms.markets.market import Market, Vector
from pacecheck.mechanisms.rules import NoExactForm
from pacecheck.mechanisms.smoothing.equilibrium import NotFound, smooth_equilibrium

_MOST_ORDERED_BUYERS = 4


def is_continuous_at(case: Case, f: Callable[[Any], Any], x: Any) -> bool:
    """Outside the unit interval it is, since no sequence in that converges there."""
    if not 0 <= x <= 1:
        return True
    here, *near = _values_around(f, x)
    try:
        return all(limit(value) == here for value in near)
    except Undefined:  # a limit is infinite
        return False


def limits_at(f: Callable[[Any], Any], x: Any) -> list[Any]:
    """The value at x, then the limit from each side that lies in the unit interval."""
    here, *near = _values_around(f, x)
    return [here, *map(limit, near)]


def _values_around(f: Callable[[Any], Any], x: Any) -> list[Any]:
    with infinitesimal(x) as h:
        return [f(z) for z in (x, x + h, x - h) if 0 <= z <= 1]


def flat(allocation: Sequence[Sequence[Any]]) -> tuple[Any, ...]:
    """Coordinate i * m + j is buyer i's share of good j."""
    return tuple(chain.from_iterable(allocation))


def smoothed_outcome(case: Case, multipliers: Sequence[Any], width: Any) -> tuple[Any, Any]:
    if not 0 < width < 1:
        raise Undecided("smoothing needs a width between 0 and 1")
    try:
        allocation, payments = rule(case).smoothed(bids(case, multipliers), width)
    except NoExactForm as error:
        raise Undecided(str(error)) from None
    return flat(allocation), payments


def limit_outcomes(case: Case, multipliers: Sequence[Any]) -> Iterator[tuple[Vector, Vector]]:
    """The outcome itself, then its limits as the buyers move up or down, in each order.

    A rule may have further limits, so these can confirm a tie-break, and never rule one out.
    """
    n = case.market.n
    if n > _MOST_ORDERED_BUYERS:
        raise Undecided("there are too many orders of the buyers")
    moves = [
        [2 * (k - cut) + 1 for k in ranks]
        for ranks in permutations(range(n))
        for cut in range(n + 1)
    ]
    for move in ([0] * n, *moves):
        with infinitesimal(*multipliers) as h:
            steps = zip(multipliers, move, strict=True)
            allocation, payments = run(case, [a + a * k * h if k else a for a, k in steps])
        yield tuple(map(limit, flat(allocation))), tuple(map(limit, payments))


def some_lottery(
    case: Case, multipliers: Sequence[Any], demands: Sequence[tuple[int, Any, Any]]
) -> bool:
    """Confirms that some lottery over limit outcomes meets each (entry, sense, bound).

    The entries are the coordinates of the allocation, and then the payments.
    """
    points = case.once(
        ("limit outcomes", *multipliers),
        lambda: list({(*x, *q): None for x, q in limit_outcomes(case, multipliers)}),
    )
    if not all(isinstance(z, int | Fraction) for z in chain(*points, (d[2] for d in demands))):
        raise Undecided("an outcome is not rational")
    rows = [
        Row({m: point[entry] for m, point in enumerate(points)}, sense, bound)
        for entry, sense, bound in demands
    ]
    try:
        LinearProgram(len(points), [Row(dict.fromkeys(range(len(points)), 1), "==", 1), *rows])
    except Infeasible:
        raise Undecided("no lottery over the limits that were tried will do") from None
    return True


def _is_limit_outcome(case: Case, multipliers: Any, x: Any, q: Any) -> bool:
    if (x, q) not in limit_outcomes(case, multipliers):
        raise Undecided("it is none of the limits that were tried")
    return True


def _is_tie_break(case: Case, multipliers: Any, x: Any, q: Any) -> bool:
    return some_lottery(case, multipliers, [(k, "==", z) for k, z in enumerate((*x, *q))])


def largest_coordinate(case: Case) -> Fraction:
    market = case.market
    return max(rule(case).largest_share(i, j) for i in range(market.n) for j in range(market.m))


def _owners(case: Case) -> tuple[tuple[bool, ...], ...]:
    n, m = case.market.n, case.market.m
    return tuple(tuple(c // m == i for c in range(n * m)) for i in range(n))


def with_limits(setting: Setting) -> Setting:
    """Adds coordinates for outcomes, continuity and the tie-breaking correspondence."""
    return setting.but(
        name=f"{setting.name}, with exact limits",
        scopes=None,  # a limit has no finite form
        others=(),
        sizes={Coordinate: lambda case: case.market.n * case.market.m},
        draws={
            radius: largest_coordinate,
            coordinate: lambda case: (
                case[buyer] * case.market.m + case.choose(range(case.market.m))
            ),
        },
        derived={coordinates: lambda case: flat, owns: _owners},
        oracles={
            continuous_at: is_continuous_at,
            smoothed_allocation: lambda case, a: smoothed_outcome(case, a, case[delta])[0],
            is_limit_outcome: _is_limit_outcome,
            is_tie_break: _is_tie_break,
        },
        assumed_by_construction={
            bounded_outcomes.formula: lambda case: largest_coordinate(case) <= case[radius],
            # Each rule is a finite program of arithmetic and comparisons.
            measurable_allocation.formula: lambda case: True,
        },
    )


LIMITS = with_limits(SMOOTHED)


def market_with_rational_equilibrium(among: Sequence[str]) -> Callable[[Case], Market]:
    return equilibria.planted_market(among, smooth=True)


planted = equilibria.now_and_then_any(equilibria.planted)


def greatest_bounds(case: Case) -> tuple[Vector, Vector]:
    """Exact lower and upper bounds on the greatest vector that is feasible once smoothed."""

    def search() -> tuple[Vector, Vector] | None:
        market = case.market
        try:
            found = smooth_equilibrium(rule(case), market.values, market.budgets, case[delta])
        except (NotFound, NoExactForm):
            return None
        return found.bounds

    bounds = case.once("greatest", search) if 0 < case[delta] < 1 else None
    if bounds is None:
        raise Undecided("the greatest feasible vector was not found")
    return bounds


def _highest_feasible(case: Case, i: int) -> Fraction:
    lower, upper = greatest_bounds(case)
    if lower[i] != upper[i]:
        raise Undecided("the greatest feasible vector is only enclosed")
    return lower[i]


def is_feasible_once_smoothed(case: Case, point: Sequence[Any]) -> bool:
    return all(0 <= a <= 1 for a in point) and all(
        paid <= budget
        for paid, budget in zip(smoothed_payments(case, point), case.market.budgets, strict=True)
    )


def _is_pareto_dominant(case: Case, point: Sequence[Any]) -> bool:
    if not is_feasible_once_smoothed(case, point):
        return False
    lower, upper = greatest_bounds(case)
    if any(a < low for a, low in zip(point, lower, strict=True)):
        return False
    if tuple(point) != upper:
        raise Undecided("the greatest feasible vector is only enclosed")
    return True


def draw_greatest(case: Case) -> Vector:
    """Now and then another vector, so that the hypothesis can be seen to matter."""
    if case.choose((False,) * 7 + (True,)):
        return draw_multipliers(case)
    try:
        return greatest_bounds(case)[0]
    except Undecided as error:
        raise NoCase(str(error)) from None


def with_a_zero(case: Case, point: Vector, i: int) -> Vector:
    """Often sets one multiplier to 0, since that is where continuity is most in doubt."""
    return case.choose((point, (*point[:i], Fraction(0), *point[i + 1 :]), point))


def draw_feasible(case: Case) -> Vector:
    """Mostly, halves the multipliers of those who overspend, a few times."""
    point = draw_multipliers(case)
    for _ in range(case.choose((12,) * 7 + (0,))):
        rows = zip(point, smoothed_payments(case, point), case.market.budgets, strict=True)
        point = tuple(a / 2 if paid > budget else a for a, paid, budget in rows)
    return point


GREATEST = LIMITS.but(
    name="smoothed mechanisms whose equilibrium is rational",
    markets=market_with_rational_equilibrium(EXACTLY_SMOOTHED),
    draws={alpha_star: draw_greatest},
    oracles={highest_feasible: _highest_feasible, pareto_dominant: _is_pareto_dominant},
)
