"""How near a formula is to flipping. It steers the search, and decides nothing."""

from collections.abc import Sequence
from functools import cache
from math import log1p
from typing import Any

from pacecheck.logic.evaluation.numbers import Ball, Undecided, Undefined
from pacecheck.logic.evaluation.world import Stack, World, as_truth
from pacecheck.logic.kernel.terms import Term, spine

TIE = 1e-14
FAR = 100.0
_LARGEST = 1e300
RELATIONS = ("le", "lt", "ge", "gt", "eq")


def approximately(value: Any) -> float:
    if isinstance(value, Ball):
        return max(-_LARGEST, min(_LARGEST, float(value.interval.mid())))
    try:
        return float(value)
    except OverflowError:
        return _LARGEST if value > 0 else -_LARGEST


def margin(world: World, formula: Term, tie: float = TIE, stack: Stack = ()) -> float:
    """Positive if the formula holds and negative if it fails. Equal sides count as `tie` apart."""
    op, args = formula.op, formula.args
    if op in RELATIONS and args[0].sort.is_number:
        return _comparison(world, formula, tie, stack)
    if op == "not":
        return -margin(world, args[0], tie, stack)
    if op == "implies":
        condition = margin(world, args[0], tie, stack)
        return FAR - condition if condition < 0 else margin(world, args[1], tie, stack)
    if op in ("and", "or"):
        parts = []
        for arg in args:
            try:
                parts.append(margin(world, arg, tie, stack))
            except (Undefined, Undecided):  # an earlier part was its guard
                break
        return _joined(op == "and", parts)
    if is_finite_quantifier(formula):
        points = range(world.size(args[0].sort.domain))
        parts = [margin(world, args[0].args[0], tie, (point, *stack)) for point in points]
        return _joined(op == "forall", parts)
    if (meaning := unfolded(world, formula)) is not None:
        return margin(world, meaning, tie, stack)
    return 1 if as_truth(world.value(formula, stack)) > 0 else -1


def shortfall(world: World, conditions: Sequence[Term]) -> float:
    """How far they are from all holding."""
    missing = 0.0
    for condition in conditions:
        try:
            if world.truth(condition) <= 0:
                missing -= min(0, margin(world, condition))
        except (Undefined, Undecided):
            missing += FAR
    return missing


def is_finite_quantifier(formula: Term) -> bool:
    if formula.op not in ("forall", "exists"):
        return False
    return formula.args[0].op == "lambda" and formula.args[0].sort.domain.kind == "index"


def unfolded(world: World, formula: Term) -> Term | None:
    """What a defined formula says, unless the world computes it in another way."""
    head, _ = spine(formula)
    is_plain = head.op == "definition" and head.data not in world.oracles
    return _body(formula) if is_plain else None


@cache
def _body(formula: Term) -> Term:
    head, arguments = spine(formula)
    body: Term = head.data.body(*arguments)
    return body


def _comparison(world: World, formula: Term, tie: float, stack: Stack) -> float:
    """The log of the ratio of the two sides, once each term stands where it is positive."""
    op, (left, right) = formula.op, formula.args
    difference = world.value(left, stack) - world.value(right, stack)
    excess = approximately(difference)
    if not excess or (isinstance(difference, Ball) and difference.interval.contains(0)):
        return -tie if op in ("lt", "gt") else tie
    terms = [sign * approximately(world.value(t, stack)) for sign, t in _signed(left - right)]
    lesser = sum(abs(term) for term in terms if term * excess < 0)
    gap = max(2 * TIE, min(FAR, log1p(abs(excess) / lesser)) if lesser else FAR)
    return gap if op != "eq" and (excess < 0) == (op in ("le", "lt")) else -gap


@cache
def _signed(term: Term, sign: int = 1) -> tuple[tuple[int, Term], ...]:
    if term.op in ("add", "sub"):
        second = sign if term.op == "add" else -sign
        return _signed(term.args[0], sign) + _signed(term.args[1], second)
    return _signed(term.args[0], -sign) if term.op == "neg" else ((sign, term),)


def _joined(every: bool, parts: list[float]) -> float:
    """A failing conjunction is as far from holding as all its failing parts together."""
    if not every:
        return -_joined(True, [-part for part in parts])
    return sum(part for part in parts if part < 0) or min(parts, default=FAR)
