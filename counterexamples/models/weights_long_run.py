"""Finite, exact certificates for the long-run behaviour of multiplicative weights.

A certificate is an invariant cycle of boxes, or a constant downward drift of one multiplier.
Both use only the smoothed payments.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from flint import arb

from pacecheck.claims.model import dynamics
from pacecheck.claims.model.definitions import in_positive_box, smoothed
from pacecheck.claims.model.dynamics import (
    bounded_below,
    needless_rounds,
    needlessly_paced,
    weights,
    weights_update,
)
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha0, buyer, eta
from pacecheck.counterexamples.setting import Case, Setting
from pacecheck.logic.evaluation.numbers import Ball, Real, Undecided, Undefined, enclose, sign
from pacecheck.logic.evaluation.orbits import rounds
from pacecheck.logic.evaluation.quantifier_decision import shows
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.language import definition_of, forall, implies, lam
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, as_term

_LONGEST_WAIT = 24  # rounds, for the multipliers to come back
_WIDER = arb(1, 1e-12)
_LEAST_PUSH = Fraction(1, 10**6)  # any positive number would do
_UPDATE = lam(Vector, lambda a: weights_update(a))
_IS_NEEDLESS = lam((Buyer, INT), lambda i, t: needlessly_paced(i, t))

Box = tuple[Any, ...]  # for each buyer, a multiplier or an interval around it


@dataclass(frozen=True)
class Cycle:
    """Round t lies in `boxes[t]`. After the last box, the run goes on from `boxes[first]`."""

    boxes: tuple[Box, ...]
    first: int


def cycle_of(case: Case) -> Cycle | None:
    return case.once("cycle of weights", partial(_find_cycle, case))


def _find_cycle(case: Case) -> Cycle | None:
    """Floats only suggest a period. It stands if a box is mapped into itself."""
    update, run, seen = case.world.value(_UPDATE), [case[alpha0]], dict[object, int]()
    with suppress(Undecided, Undefined):
        for now in range(_LONGEST_WAIT):
            roughly = tuple(f"{float(enclose(entry).mid()):.12e}" for entry in run[now])
            if (first := seen.setdefault(roughly, now)) < now:
                boxes = [*run[:first], tuple(map(_widened, run[first]))]
                while len(boxes) <= now:
                    boxes.append(update(boxes[-1]))
                returns = all(map(_contains, boxes[first], boxes[now]))
                return Cycle(tuple(boxes[:now]), first) if returns else None
            run.append(update(run[now]))
    return None


def _widened(entry: Any) -> Any:
    return Ball(entry.interval * _WIDER) if isinstance(entry, Ball) else entry


def _contains(outer: Any, inner: Any) -> bool:
    if isinstance(outer, Ball):
        return bool(outer.interval.contains(enclose(inner)))
    return not isinstance(inner, Ball) and outer == inner


def _on_the_boxes(case: Case, cycle: Cycle) -> World:
    """What is certain there of round t is so of every round that lies in its box."""
    oracles = dict(case.world.oracles)
    oracles[definition_of(weights)] = cycle.boxes.__getitem__
    return replace(case.world, oracles=oracles)


def _holds_on_the_cycle(formula: Term, case: Case) -> bool:
    """For a formula that says something of the multipliers of each round, one round at a time."""
    if (cycle := cycle_of(case)) is None:
        return False
    world, of_round = _on_the_boxes(case, cycle), formula.args[0]
    return all(world.truth(of_round(as_term(t))) == Truth.TRUE for t in range(len(cycle.boxes)))


def _needless_on_the_cycle(case: Case, i: int) -> list[Truth]:
    """For each box that the run returns to."""
    if (cycle := cycle_of(case)) is None:
        return []
    is_needless = _on_the_boxes(case, cycle).value(_IS_NEEDLESS)[i]
    return [is_needless(t) for t in range(cycle.first, len(cycle.boxes))]


def _needless_pacing_recurs(case: Case) -> bool:
    return Truth.TRUE in _needless_on_the_cycle(case, case[buyer])


def _count_needless_rounds(case: Case, i: int, length: Any) -> Any:
    """The length may be an unknown, if in the end she is always needlessly paced, or never."""
    if isinstance(length, Real) and (cycle := cycle_of(case)) and length >= cycle.first:
        late = set(_needless_on_the_cycle(case, i))
        if late in ({Truth.TRUE}, {Truth.FALSE}):
            early = _count_needless_rounds(case, i, cycle.first)
            return early + (length - cycle.first) * int(Truth.TRUE in late)
    marks = list(map(case.world.value(_IS_NEEDLESS)[i], range(rounds(length))))
    if not set(marks) <= {Truth.TRUE, Truth.FALSE}:
        raise Undecided("a round may or may not be needless")
    return Fraction(marks.count(Truth.TRUE))


def _holds_in_the_box(case: Case, fact: Term) -> bool:
    """Whatever the step and the budgets, a run that starts in the positive box stays in it."""
    everywhere = forall(Vector, lambda a: implies(in_positive_box(a), fact(a)))
    return shows(case.world, in_positive_box(alpha0) & everywhere, True, {})


def _falls_to_zero(case: Case) -> bool:
    """At her start and below it, she is pushed down by a fixed amount, whatever the others bid."""
    direction = sign(case[eta])
    pushed_down = lam(
        Vector,
        lambda a: implies(
            a[buyer] <= alpha0[buyer], direction * (smoothed(a)[buyer] - B[buyer]) >= _LEAST_PUSH
        ),
    )
    at_the_start = case.world.truth(in_positive_box(alpha0) & pushed_down(alpha0))
    return at_the_start == Truth.TRUE and _holds_in_the_box(case, pushed_down)


def _excess_is_bounded(case: Case) -> bool:
    near = lam(Vector, lambda a: forall(Buyer, lambda i: abs(smoothed(a)[i] - B[i]) <= dynamics.G))
    return _holds_on_the_cycle(dynamics.bounded_excess.formula, case) or _holds_in_the_box(
        case, near
    )


def with_fates(setting: Setting) -> Setting:
    """Any setting that computes smoothed payments, told how its runs go on."""
    lower_bound = dynamics.uniform_lower_bound.formula
    return setting.but(
        oracles={needless_rounds: _count_needless_rounds},
        assumed_by_construction={
            lower_bound: partial(_holds_on_the_cycle, lower_bound),
            dynamics.bounded_excess.formula: _excess_is_bounded,
            ~dynamics.pacing_vanishes: _needless_pacing_recurs,
            ~bounded_below: _falls_to_zero,
        },
    )
