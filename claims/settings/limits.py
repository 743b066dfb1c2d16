"""Settings for continuity, the greatest feasible vector and tie-breaking.

Limits are exact: a rule that is run on an infinitesimal gives its value for all small steps.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, permutations
from typing import Any

from claims.model.continuity import highest_feasible, pareto_dominant
from claims.model.symbols import alpha_star, buyer, delta
from claims.model.tie_breaking import (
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
from claims.settings import equilibria
from claims.settings.abstract import (
    EXACTLY_SMOOTHED,
    SMOOTHED,
    bids,
    rule,
    run,
    smoothed_payments,
)
from claims.settings.markets import draw_multipliers
from counterexamples.setting import NoCase, Scene, Setting
from logic.library.notions import continuous_at
from logic.numbers import Undecided, Undefined, infinitesimal, limit
from mechanisms.linear import Infeasible, LinearProgram, Row
from mechanisms.market import Market, Vector
from mechanisms.rules import NoExactForm
from mechanisms.smooth_equilibrium import NotFound, smooth_equilibrium

_MOST_ORDERED_BUYERS = 4


def is_continuous_at(scene: Scene, f: Callable[[Any], Any], x: Any) -> bool:
    """Outside the unit interval it is, since no sequence in that converges there."""
    if not 0 <= x <= 1:
        return True
    with infinitesimal(x) as h:
        here, *near = (f(z) for z in (x, x + h, x - h) if 0 <= z <= 1)
    try:
        return all(limit(value) == here for value in near)
    except Undefined:  # a limit is infinite
        return False


def flat(allocation: Sequence[Sequence[Any]]) -> tuple[Any, ...]:
    """Coordinate i * m + j is buyer i's share of good j."""
    return tuple(chain.from_iterable(allocation))


def smoothed_outcome(scene: Scene, multipliers: Sequence[Any], width: Any) -> tuple[Any, Any]:
    if not 0 < width < 1:
        raise Undecided("smoothing needs a width between 0 and 1")
    try:
        allocation, payments = rule(scene).smoothed(bids(scene, multipliers), width)
    except NoExactForm as error:
        raise Undecided(str(error)) from None
    return flat(allocation), payments


def limit_outcomes(scene: Scene, multipliers: Sequence[Any]) -> Iterator[tuple[Vector, Vector]]:
    """The outcome itself, then its limits as the buyers move up or down, in each order.

    A rule may have further limits, so these can confirm a tie-break, and never rule one out.
    """
    n = scene.market.n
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
            allocation, payments = run(scene, [a + a * k * h if k else a for a, k in steps])
        yield tuple(map(limit, flat(allocation))), tuple(map(limit, payments))


def some_lottery(
    scene: Scene, multipliers: Sequence[Any], demands: Sequence[tuple[int, Any, Any]]
) -> bool:
    """Confirms that some lottery over limit outcomes meets each (entry, sense, bound).

    The entries are the coordinates of the allocation, and then the payments.
    """
    points = scene.once(
        ("limit outcomes", *multipliers),
        lambda: list({(*x, *q): None for x, q in limit_outcomes(scene, multipliers)}),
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


def _is_limit_outcome(scene: Scene, multipliers: Any, x: Any, q: Any) -> bool:
    if (x, q) not in limit_outcomes(scene, multipliers):
        raise Undecided("it is none of the limits that were tried")
    return True


def _is_tie_break(scene: Scene, multipliers: Any, x: Any, q: Any) -> bool:
    return some_lottery(scene, multipliers, [(k, "==", z) for k, z in enumerate((*x, *q))])


def largest_coordinate(scene: Scene) -> Fraction:
    market = scene.market
    return max(rule(scene).largest_share(i, j) for i in range(market.n) for j in range(market.m))


def _owners(scene: Scene) -> tuple[tuple[bool, ...], ...]:
    n, m = scene.market.n, scene.market.m
    return tuple(tuple(c // m == i for c in range(n * m)) for i in range(n))


def with_limits(setting: Setting) -> Setting:
    """Adds coordinates for outcomes, continuity and the tie-breaking correspondence."""
    return setting.but(
        name=f"{setting.name}, with exact limits",
        scopes=None,  # a limit has no finite form
        others=(),
        sizes={Coordinate: lambda scene: scene.market.n * scene.market.m},
        draws={
            radius: largest_coordinate,
            coordinate: lambda scene: (
                scene[buyer] * scene.market.m + scene.choose(range(scene.market.m))
            ),
        },
        derived={coordinates: lambda scene: flat, owns: _owners},
        oracles={
            continuous_at: is_continuous_at,
            smoothed_allocation: lambda scene, a: smoothed_outcome(scene, a, scene[delta])[0],
            is_limit_outcome: _is_limit_outcome,
            is_tie_break: _is_tie_break,
        },
        grants={
            bounded_outcomes.formula: lambda scene: largest_coordinate(scene) <= scene[radius],
            # Each rule is a finite program of arithmetic and comparisons.
            measurable_allocation.formula: lambda scene: True,
        },
    )


LIMITS = with_limits(SMOOTHED)


def market_with_rational_equilibrium(among: Sequence[str]) -> Callable[[Scene], Market]:
    return equilibria.planted_market(among, smooth=True)


planted = equilibria.now_and_then_any(equilibria.planted)


def greatest_bounds(scene: Scene) -> tuple[Vector, Vector]:
    """Exact lower and upper bounds on the greatest vector that is feasible once smoothed."""

    def search() -> tuple[Vector, Vector] | None:
        market = scene.market
        try:
            found = smooth_equilibrium(rule(scene), market.values, market.budgets, scene[delta])
        except (NotFound, NoExactForm):
            return None
        return found.bounds

    bounds = scene.once("greatest", search) if 0 < scene[delta] < 1 else None
    if bounds is None:
        raise Undecided("the greatest feasible vector was not found")
    return bounds


def _highest_feasible(scene: Scene, i: int) -> Fraction:
    lower, upper = greatest_bounds(scene)
    if lower[i] != upper[i]:
        raise Undecided("the greatest feasible vector is only enclosed")
    return lower[i]


def is_feasible_once_smoothed(scene: Scene, point: Sequence[Any]) -> bool:
    return all(0 <= a <= 1 for a in point) and all(
        paid <= budget
        for paid, budget in zip(smoothed_payments(scene, point), scene.market.budgets, strict=True)
    )


def _is_pareto_dominant(scene: Scene, point: Sequence[Any]) -> bool:
    if not is_feasible_once_smoothed(scene, point):
        return False
    lower, upper = greatest_bounds(scene)
    if any(a < low for a, low in zip(point, lower, strict=True)):
        return False
    if tuple(point) != upper:
        raise Undecided("the greatest feasible vector is only enclosed")
    return True


def draw_greatest(scene: Scene) -> Vector:
    """Now and then another vector, so that the hypothesis can be seen to matter."""
    if scene.choose((False,) * 7 + (True,)):
        return draw_multipliers(scene)
    try:
        return greatest_bounds(scene)[0]
    except Undecided as error:
        raise NoCase(str(error)) from None


def with_a_zero(scene: Scene, point: Vector, i: int) -> Vector:
    """Often sets one multiplier to 0, since that is where continuity is most in doubt."""
    return scene.choose((point, (*point[:i], Fraction(0), *point[i + 1 :]), point))


def draw_feasible(scene: Scene) -> Vector:
    """Mostly, halves the multipliers of those who overspend, a few times."""
    point = draw_multipliers(scene)
    for _ in range(scene.choose((12,) * 7 + (0,))):
        rows = zip(point, smoothed_payments(scene, point), scene.market.budgets, strict=True)
        point = tuple(a / 2 if paid > budget else a for a, paid, budget in rows)
    return point


GREATEST = LIMITS.but(
    name="smoothed mechanisms whose equilibrium is rational",
    markets=market_with_rational_equilibrium(EXACTLY_SMOOTHED),
    draws={alpha_star: draw_greatest},
    oracles={highest_feasible: _highest_feasible, pareto_dominant: _is_pareto_dominant},
)
