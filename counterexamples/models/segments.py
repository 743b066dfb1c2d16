"""Mechanisms whose outcome space is the interval [0, 1], with affine values.

Values and budgets may have any sign, and the space may be [0, 1) (not closed) or {0, 1} (not
convex). Each of these is drawn only if the hypotheses allow it.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from pacecheck.claims.model import bid_maximizing as model
from pacecheck.claims.model.assumptions import bounded_values, positive_bound, positive_budgets
from pacecheck.claims.model.programs import (
    leftover,
    leftover_star,
    solves_cp1,
    solves_cp2,
    u,
    u_star,
)
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Outcome,
    V_bar,
    Vector,
    alpha_star,
    beta,
    v,
    x_star,
    y,
)
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.models.product_draws import has
from pacecheck.counterexamples.setting import Carrier, Case, NoCase, Setting
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.kernel.sorts import BOOL, REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition, Statement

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


def contains(case: Case, x: Any) -> bool:
    if not case[divisible]:
        return x in _ENDS
    return bool(0 <= x < 1 or (x == 1 and case[closed]))


def _values(case: Case, x: Any) -> tuple[Any, ...]:
    return tuple(a + x * (b - a) for a, b in zip(case[at_zero], case[at_one], strict=True))


def _valuations(case: Case) -> tuple[Callable[[Any], Any], ...]:
    for symbol in (divisible, closed, at_zero, at_one):  # so that a witness stores them all
        _ = case[symbol]
    return tuple(partial(_value, case, i) for i in range(case.size(Buyer)))


def _value(case: Case, i: int, x: Any) -> Any:
    return _values(case, x)[i]


def _total_bid(case: Case, a: Numbers, x: Any) -> Any:
    return sum(factor * value for factor, value in zip(a, _values(case, x), strict=True))


def _best_total_bid(case: Case, a: Numbers) -> Any:
    return max(_total_bid(case, a, end) for end in _ENDS)


def _maximizes_bids(case: Case, a: Numbers, x: Any) -> bool:
    tilt = _total_bid(case, a, 1) - _total_bid(case, a, 0)
    return bool(tilt == 0 or x == (1 if tilt > 0 else 0))


def _corners(case: Case, a: Numbers) -> Iterator[Any]:
    """The ends, and the points between them at which some bid equals its budget."""
    yield from _ENDS
    for factor, start, end, budget in zip(a, case[at_zero], case[at_one], case[B], strict=True):
        rise = factor * (end - start)
        if rise != 0 and 0 < (x := (budget - factor * start) / rise) < 1:
            yield x


def _optimal_welfare(case: Case) -> Any:
    points = _corners(case, (_ONE,) * case.size(Buyer)) if case[divisible] else _ENDS
    return max(sum(map(min, _values(case, x), case[B])) for x in points)


def _is_equilibrium_at(case: Case, a: Numbers, x: Any) -> bool:
    rows = zip(a, _values(case, x), case[B], strict=True)
    return all(
        0 <= factor <= 1 and (factor * value == budget or (factor == 1 and value < budget))
        for factor, value, budget in rows
    ) and _maximizes_bids(case, a, x)


def _is_equilibrium_vector(case: Case, a: Numbers) -> bool:
    """On the whole segment such outcomes form a closed interval, which starts at a corner."""
    points = _corners(case, a) if case[divisible] else _ENDS
    return any(contains(case, x) and _is_equilibrium_at(case, a, x) for x in points)


def _solves_cp1(case: Case, a: Numbers) -> bool:
    """CP1 cannot tell the outcomes from the whole segment. With a negative budget it is unbounded.
    Otherwise it is convex, and its conditions of optimality are those of equilibrium."""
    if min(case[B]) < 0 or not all(0 < factor <= 1 for factor in a):
        return False
    return any(_is_equilibrium_at(case, a, x) for x in _corners(case, a))


def _best_leftovers(case: Case, x: Any) -> tuple[Any, ...]:
    rows = zip(case[B], _values(case, x), strict=True)
    return tuple(min(max(budget - value, _ZERO), budget) for budget, value in rows)


def _utilities(case: Case, x: Any, d: Numbers) -> tuple[Any, ...]:
    return tuple(value + left for value, left in zip(_values(case, x), d, strict=True))


def _solves_cp2(case: Case, x: Any, d: Numbers, w: Numbers) -> bool:
    """At its best leftovers and utilities the objective is concave in x, with the slope of the
    total bid at the multipliers B/u. A buyer with no budget may have any feasible utility."""
    rows = zip(case[B], d, _best_leftovers(case, x), w, _utilities(case, x, d), strict=True)
    if not all(
        0 <= left == best and 0 < utility <= most and (utility == most or budget == 0)
        for budget, left, best, utility, most in rows
    ):
        return False
    if not case[divisible]:
        raise Undecided("slopes do not tell which of two ends is better")
    return _maximizes_bids(case, [b / each for b, each in zip(case[B], w, strict=True)], x)


def _draw_shape(hypothesis: Condition, case: Case) -> bool:
    return has(case, hypothesis) or case.choose((True, False, False))


def _draw_vector(symbol: Term, options: Sequence[Fraction], case: Case) -> tuple[Fraction, ...]:
    is_contest = case.once("contest", lambda: case.choose((False, False, True)))
    if Buyer not in case.stored_sizes:
        case.stored_sizes[Buyer] = case.choose((2, 3, 3) if is_contest else (1, 2, 2, 3))
    roles = [fractions(each) for each in _CONTEST[symbol]] if is_contest else [options]
    return tuple(case.choose(roles[min(i, len(roles) - 1)]) for i in range(case.size(Buyer)))


def _draw_values(end: Term, case: Case) -> tuple[Fraction, ...]:
    return _draw_vector(end, _VALUES + (() if has(case, bounded_values) else _LOSSES), case)


def _draw_budgets(case: Case) -> tuple[Fraction, ...]:
    return _draw_vector(B, _BUDGETS + (() if has(case, positive_budgets) else _DEBTS), case)


def _draw_bound(case: Case) -> Fraction:
    largest: Fraction = max(*case[at_zero], *case[at_one])
    return _ONE if largest <= 0 and has(case, positive_bound) else largest


def _outcomes(case: Case) -> list[Fraction]:
    return [x for x in _POINTS if contains(case, x)]


def _draw_multipliers(case: Case) -> tuple[Fraction, ...]:
    """Those of an equilibrium of the whole segment. Any will do for a buyer who has nothing."""

    def paced(value: Fraction, budget: Fraction) -> Fraction:
        if value == budget == 0:
            return case.choose(_MULTIPLIERS)
        return budget / value if value > max(budget, Fraction(0)) else _ONE

    for x in _POINTS:
        if _is_equilibrium_at(case, a := tuple(map(paced, _values(case, x), case[B])), x):
            return a
    raise NoCase("no equilibrium lies at one of the points that are tried")


def _draw_outcome(case: Case, suits: Callable[[Fraction], bool]) -> Fraction:
    """Mostly one that suits."""
    suitable = [x for x in _outcomes(case) if suits(x)]
    return case.choose(case.choose((suitable, suitable, [])) or _outcomes(case))


def _is_cp2_outcome(case: Case, x: Fraction) -> bool:
    d = _best_leftovers(case, x)
    return case[divisible] and _solves_cp2(case, x, d, _utilities(case, x, d))


def _draw_leftovers(case: Case) -> tuple[Fraction, ...]:
    """The best ones for y, or those that leave each buyer as well off there as at x*."""
    if leftover_star not in set(case.statement.symbols) or case.choose((True, False)):
        return _best_leftovers(case, case[y])
    rows = zip(case[u_star], _values(case, case[y]), strict=True)
    return tuple(utility - value for utility, value in rows)


def _is_bounded(case: Case) -> bool:
    return all(0 <= value <= case[V_bar] for value in (*case[at_zero], *case[at_one]))


SEGMENT = Setting(
    name="outcomes along a segment",
    carriers={
        Outcome: Carrier(
            like=REAL, draw=lambda case: case.choose(_outcomes(case)), contains=contains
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
        x_star: lambda case: _draw_outcome(
            case, partial(_is_equilibrium_at, case, case[alpha_star])
        ),
        y: lambda case: _draw_outcome(case, partial(_is_cp2_outcome, case)),
        leftover_star: lambda case: _best_leftovers(case, case[x_star]),
        u_star: lambda case: _utilities(case, case[x_star], case[leftover_star]),
        leftover: _draw_leftovers,
        u: lambda case: _utilities(case, case[y], case[leftover]),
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
    assumed_by_construction={
        bounded_values.formula: _is_bounded,
        model.convex_values.formula: lambda case: case[divisible],
        model.compact_values.formula: lambda case: case[closed] or not case[divisible],
    },
)


def along_a_segment(claim: Statement, setting: Setting) -> Setting | None:
    """None unless the claim is about bid-maximizing outcomes, and has no other symbols."""
    served: set[Term] = {*SEGMENT.draws, *SEGMENT.derived}
    is_served = model.best_total_bid in setting.oracles and served.issuperset(claim.symbols)
    return SEGMENT if is_served else None
