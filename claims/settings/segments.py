"""Outcomes along one segment: the numbers from 0 to 1, on which each value is affine.

Unlike a market, a segment may have values and budgets of any sign, lack its far end, or have
nothing but its ends. Each of these is drawn only for a statement that does not rule it out.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from claims.model import bid_maximizing as model
from claims.model.assumptions import bounded_values, positive_bound, positive_budgets
from claims.model.programs import leftover, leftover_star, solves_cp1, solves_cp2, u, u_star
from claims.model.symbols import B, Buyer, Outcome, V_bar, Vector, alpha_star, beta, v, x_star, y
from claims.settings.markets import fractions
from claims.settings.product_draws import has
from counterexamples.setting import Carrier, NoCase, Scene, Setting
from logic.numbers import Undecided
from logic.sorts import BOOL, REAL
from logic.statement import Condition, Statement
from logic.terms import Term, variable

Numbers = Sequence[Any]

divisible = variable("divisible", BOOL)  # if not, the only outcomes are 0 and 1
closed = variable("closed", BOOL)  # if not, a divisible segment stops short of 1
at_zero, at_one = variable("values_at_0", Vector), variable("values_at_1", Vector)

_ZERO, _ONE = _ENDS = fractions("0 1")
_POINTS = fractions("0 1 1/2 1/4 3/4 1/3 2/3")
_VALUES, _LOSSES = fractions("0 1 2 0 0 1/2 4"), fractions("-1 -1/2 -1/2 -2")
_BUDGETS, _DEBTS = fractions("1 1/2 1 2 1/100"), fractions("0 0 0 -1")
_MULTIPLIERS = fractions("1 1/2 1/4")
# Welfare is lost when a keen buyer competes with a rich one. Any others look on, with little money.
_CONTEST = {
    at_zero: ("0", "1 2", "0"),
    at_one: ("4", "0", "0"),
    B: ("1/2 1/2 1", "2", "1/100"),
}


def contains(scene: Scene, x: Any) -> bool:
    if not scene[divisible]:
        return x in _ENDS
    return bool(0 <= x < 1 or (x == 1 and scene[closed]))


def _values(scene: Scene, x: Any) -> tuple[Any, ...]:
    return tuple(a + x * (b - a) for a, b in zip(scene[at_zero], scene[at_one], strict=True))


def _valuations(scene: Scene) -> tuple[Callable[[Any], Any], ...]:
    for symbol in (divisible, closed, at_zero, at_one):  # so that a witness stores them all
        _ = scene[symbol]
    return tuple(partial(_value, scene, i) for i in range(scene.size(Buyer)))


def _value(scene: Scene, i: int, x: Any) -> Any:
    return _values(scene, x)[i]


def _total_bid(scene: Scene, a: Numbers, x: Any) -> Any:
    return sum(factor * value for factor, value in zip(a, _values(scene, x), strict=True))


def _best_total_bid(scene: Scene, a: Numbers) -> Any:
    return max(_total_bid(scene, a, end) for end in _ENDS)


def _maximizes_bids(scene: Scene, a: Numbers, x: Any) -> bool:
    tilt = _total_bid(scene, a, 1) - _total_bid(scene, a, 0)
    return bool(tilt == 0 or x == (1 if tilt > 0 else 0))


def _corners(scene: Scene, a: Numbers) -> Iterator[Any]:
    """The ends, and the points between them at which some bid equals its budget."""
    yield from _ENDS
    for factor, start, end, budget in zip(a, scene[at_zero], scene[at_one], scene[B], strict=True):
        rise = factor * (end - start)
        if rise != 0 and 0 < (x := (budget - factor * start) / rise) < 1:
            yield x


def _optimal_welfare(scene: Scene) -> Any:
    points = _corners(scene, (_ONE,) * scene.size(Buyer)) if scene[divisible] else _ENDS
    return max(sum(map(min, _values(scene, x), scene[B])) for x in points)


def _is_equilibrium_at(scene: Scene, a: Numbers, x: Any) -> bool:
    rows = zip(a, _values(scene, x), scene[B], strict=True)
    return all(
        0 <= factor <= 1 and (factor * value == budget or (factor == 1 and value < budget))
        for factor, value, budget in rows
    ) and _maximizes_bids(scene, a, x)


def _is_equilibrium_vector(scene: Scene, a: Numbers) -> bool:
    """On the whole segment such outcomes form a closed interval, which starts at a corner."""
    points = _corners(scene, a) if scene[divisible] else _ENDS
    return any(contains(scene, x) and _is_equilibrium_at(scene, a, x) for x in points)


def _solves_cp1(scene: Scene, a: Numbers) -> bool:
    """CP1 cannot tell the outcomes from the whole segment. With a negative budget it is unbounded.
    Otherwise it is convex, and its conditions of optimality are those of equilibrium."""
    if min(scene[B]) < 0 or not all(0 < factor <= 1 for factor in a):
        return False
    return any(_is_equilibrium_at(scene, a, x) for x in _corners(scene, a))


def _best_leftovers(scene: Scene, x: Any) -> tuple[Any, ...]:
    rows = zip(scene[B], _values(scene, x), strict=True)
    return tuple(min(max(budget - value, _ZERO), budget) for budget, value in rows)


def _utilities(scene: Scene, x: Any, d: Numbers) -> tuple[Any, ...]:
    return tuple(value + left for value, left in zip(_values(scene, x), d, strict=True))


def _solves_cp2(scene: Scene, x: Any, d: Numbers, w: Numbers) -> bool:
    """At its best leftovers and utilities the objective is concave in x, with the slope of the
    total bid at the multipliers B/u. A buyer with no budget may have any feasible utility."""
    rows = zip(scene[B], d, _best_leftovers(scene, x), w, _utilities(scene, x, d), strict=True)
    if not all(
        0 <= left == best and 0 < utility <= most and (utility == most or budget == 0)
        for budget, left, best, utility, most in rows
    ):
        return False
    if not scene[divisible]:
        raise Undecided("slopes do not tell which of two ends is better")
    return _maximizes_bids(scene, [b / each for b, each in zip(scene[B], w, strict=True)], x)


def _draw_shape(hypothesis: Condition, scene: Scene) -> bool:
    return has(scene, hypothesis) or scene.choose((True, False, False))


def _draw_vector(symbol: Term, options: Sequence[Fraction], scene: Scene) -> tuple[Fraction, ...]:
    is_contest = scene.once("contest", lambda: scene.choose((False, False, True)))
    if Buyer not in scene.stored_sizes:
        scene.stored_sizes[Buyer] = scene.choose((2, 3, 3) if is_contest else (1, 2, 2, 3))
    roles = [fractions(each) for each in _CONTEST[symbol]] if is_contest else [options]
    return tuple(scene.choose(roles[min(i, len(roles) - 1)]) for i in range(scene.size(Buyer)))


def _draw_values(end: Term, scene: Scene) -> tuple[Fraction, ...]:
    return _draw_vector(end, _VALUES + (() if has(scene, bounded_values) else _LOSSES), scene)


def _draw_budgets(scene: Scene) -> tuple[Fraction, ...]:
    return _draw_vector(B, _BUDGETS + (() if has(scene, positive_budgets) else _DEBTS), scene)


def _draw_bound(scene: Scene) -> Fraction:
    largest: Fraction = max(*scene[at_zero], *scene[at_one])
    return _ONE if largest <= 0 and has(scene, positive_bound) else largest


def _outcomes(scene: Scene) -> list[Fraction]:
    return [x for x in _POINTS if contains(scene, x)]


def _draw_multipliers(scene: Scene) -> tuple[Fraction, ...]:
    """Those of an equilibrium of the whole segment. Any will do for a buyer who has nothing."""

    def paced(value: Fraction, budget: Fraction) -> Fraction:
        if value == budget == 0:
            return scene.choose(_MULTIPLIERS)
        return budget / value if value > max(budget, Fraction(0)) else _ONE

    for x in _POINTS:
        if _is_equilibrium_at(scene, a := tuple(map(paced, _values(scene, x), scene[B])), x):
            return a
    raise NoCase("no equilibrium lies at one of the points that are tried")


def _draw_outcome(scene: Scene, suits: Callable[[Fraction], bool]) -> Fraction:
    """Mostly one that suits."""
    suitable = [x for x in _outcomes(scene) if suits(x)]
    return scene.choose(scene.choose((suitable, suitable, [])) or _outcomes(scene))


def _is_cp2_outcome(scene: Scene, x: Fraction) -> bool:
    d = _best_leftovers(scene, x)
    return scene[divisible] and _solves_cp2(scene, x, d, _utilities(scene, x, d))


def _draw_leftovers(scene: Scene) -> tuple[Fraction, ...]:
    """The best ones for y, or those that leave each buyer as well off there as at x*."""
    if leftover_star not in set(scene.statement.symbols) or scene.choose((True, False)):
        return _best_leftovers(scene, scene[y])
    rows = zip(scene[u_star], _values(scene, scene[y]), strict=True)
    return tuple(utility - value for utility, value in rows)


def _is_bounded(scene: Scene) -> bool:
    return all(0 <= value <= scene[V_bar] for value in (*scene[at_zero], *scene[at_one]))


SEGMENT = Setting(
    name="outcomes along a segment",
    carriers={
        Outcome: Carrier(
            like=REAL, draw=lambda scene: scene.choose(_outcomes(scene)), contains=contains
        )
    },
    draws={
        divisible: partial(_draw_shape, model.convex_values),
        closed: partial(_draw_shape, model.compact_values),
        at_zero: partial(_draw_values, at_zero),
        at_one: partial(_draw_values, at_one),
        B: _draw_budgets,
        V_bar: _draw_bound,
        alpha_star: _draw_multipliers,
        beta: _draw_multipliers,
        x_star: lambda scene: _draw_outcome(
            scene, partial(_is_equilibrium_at, scene, scene[alpha_star])
        ),
        y: lambda scene: _draw_outcome(scene, partial(_is_cp2_outcome, scene)),
        leftover_star: lambda scene: _best_leftovers(scene, scene[x_star]),
        u_star: lambda scene: _utilities(scene, scene[x_star], scene[leftover_star]),
        leftover: _draw_leftovers,
        u: lambda scene: _utilities(scene, scene[y], scene[leftover]),
    },
    derived={v: _valuations},
    samples={Outcome: _outcomes},
    oracles={
        model.best_total_bid: _best_total_bid,
        model.maximizes_bids: _maximizes_bids,
        model.optimal_welfare: _optimal_welfare,
        model.is_equilibrium_vector: _is_equilibrium_vector,
        solves_cp1: _solves_cp1,
        solves_cp2: _solves_cp2,
    },
    grants={
        bounded_values.formula: _is_bounded,
        model.convex_values.formula: lambda scene: scene[divisible],
        model.compact_values.formula: lambda scene: scene[closed] or not scene[divisible],
    },
)


def along_a_segment(claim: Statement, setting: Setting) -> Setting | None:
    """None unless the claim is about bid-maximizing outcomes, and has no other symbols."""
    served: set[Term] = {*SEGMENT.draws, *SEGMENT.derived}
    is_served = model.best_total_bid in setting.oracles and served.issuperset(claim.symbols)
    return SEGMENT if is_served else None
