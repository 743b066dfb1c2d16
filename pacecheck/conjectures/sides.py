"""The comparisons that decide a conjecture in a scene, with the values of their two sides."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from pacecheck.conjectures.evaluation import Equilibria
from pacecheck.conjectures.vocabulary import NUMBERINGS
from pacecheck.counterexamples.search.margin import margin
from pacecheck.logic.evaluation.numbers import Ball, Undecided, Undefined
from pacecheck.logic.evaluation.world import Stack
from pacecheck.logic.kernel.terms import Term

_SIGNS = {"le": "<=", "lt": "<", "ge": ">=", "gt": ">", "eq": "=="}
_OPPOSITES = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!="}
_MOST = 6
_DIGITS = 12


def decimal(value: Fraction) -> str:
    rounded = Context(prec=_DIGITS).divide(Decimal(value.numerator), Decimal(value.denominator))
    return "0" if abs(value) < Fraction(1, 10**30) else f"{float(rounded):.{_DIGITS}g}"


def written(value: Any) -> str:
    """A fraction in full, or `≈` and the digits of an interval that are certain."""
    if isinstance(value, Ball):
        if value.interval.rel_accuracy_bits() < 10:
            return str(value.interval.str(3, more=True))
        return "≈" + str(value.interval.str(_DIGITS, radius=False))
    exact = Fraction(value)
    if max(abs(exact.numerator), exact.denominator).bit_length() > 13_000:  # too long for str
        return "≈" + str(Context(prec=_DIGITS).divide(exact.numerator, exact.denominator))
    return str(exact)


def sides(scene: Equilibria, formula: Term) -> list[dict[str, Any]]:
    """Each has `left`, the `relation` that is claimed, `right`, and `where` it was read."""
    found: list[dict[str, Any]] = []
    with suppress(Undefined, Undecided):
        for side in _deciding(scene, formula, (), (), negated=False):
            found.append(side)
    return found[:_MOST]


def _deciding(
    scene: Equilibria, formula: Term, stack: Stack, where: tuple[str, ...], *, negated: bool
) -> Iterator[dict[str, Any]]:
    op, args = formula.op, formula.args
    if op in _SIGNS and args[0].sort.is_number:
        left, right = (written(scene.value(arg, stack)) for arg in args)
        relation = _OPPOSITES[_SIGNS[op]] if negated else _SIGNS[op]
        yield {"left": left, "relation": relation, "right": right, "where": ", ".join(where)}
    elif op == "not":
        yield from _deciding(scene, args[0], stack, where, negated=not negated)
    elif op == "implies":
        if scene.value(args[0], stack) > 0:
            yield from _deciding(scene, args[1], stack, where, negated=negated)
    else:
        parts = [(arg, stack, where) for arg in args if arg.sort.kind == "bool"]
        if op in ("forall", "exists") and args[0].op == "lambda":
            sort = args[0].sort.domain
            parts = [
                (args[0].args[0], (k, *stack), (*where, f"{NUMBERINGS[sort].word} {k}"))
                for k in range(scene.size(sort))
            ]
        if parts and op != "eq" and (op in ("and", "forall")) != negated:
            parts = [min(parts, key=lambda part: _room(scene, part[0], part[1], negated))]
        for part, inner, place in parts:
            yield from _deciding(scene, part, inner, place, negated=negated)


def _room(scene: Equilibria, formula: Term, stack: Stack, negated: bool) -> float:
    try:
        return margin(scene, ~formula if negated else formula, stack=stack)
    except (Undefined, Undecided):
        return float("inf")
