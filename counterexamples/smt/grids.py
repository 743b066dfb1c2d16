"""Arithmetic on unknowns that range over a grid. Products with them stay linear."""

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import pairwise
from typing import Any

from pacecheck.logic.kernel.language import all_of, any_of, fresh, implies, when
from pacecheck.logic.kernel.sorts import BOOL, REAL
from pacecheck.logic.kernel.terms import FALSE, TRUE, Term, as_sort, make, number, rebuild

ZERO = as_sort(0, REAL)
_ON_NUMBERS: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "abs")},
    **{name: getattr(operator, name) for name in ("le", "lt", "ge", "gt", "eq")},
    "min": min,
    "max": max,
}
_PIECEWISE = ("if", "add", "sub", "neg")


def one_of(options: Sequence[Fraction], rules: list[Term]) -> tuple[Term, list[Term]]:
    """An unknown among the options, and flags: flag k says that it comes after option k."""
    flags = [fresh("above", BOOL) for _ in options[1:]]
    rules += [implies(higher, lower) for lower, higher in pairwise(flags)]
    term = as_sort(options[0], REAL)
    for flag, option in zip(flags, options[1:], strict=True):
        term = when(flag, option, term)
    return term, flags


def add_up(terms: Iterable[Term]) -> Term:
    return reduce(lambda a, b: a + b, terms, ZERO)


@cache
def possible_values(term: Term) -> frozenset[Fraction] | None:
    """None unless the term only chooses among numbers."""
    if term.op == "number":
        return frozenset([term.data])
    if term.op != "if":
        return None
    then, otherwise = map(possible_values, term.args[1:])
    return then | otherwise if then and otherwise else None


def choose(test: Term, then: Term, otherwise: Term) -> Term:
    if test is TRUE or then is otherwise:
        return then
    return otherwise if test is FALSE else when(test, then, otherwise)


def conjoin(formulas: Sequence[Term]) -> Term:
    return FALSE if any(f is FALSE for f in formulas) else all_of(*formulas)


def disjoin(formulas: Sequence[Term]) -> Term:
    return TRUE if any(f is TRUE for f in formulas) else any_of(*formulas)


def negate(formula: Term) -> Term:
    return FALSE if formula is TRUE else TRUE if formula is FALSE else ~formula


@cache
def _is_finite(term: Term) -> bool:
    """Whether it takes finitely many values, each plain from some conditions."""
    if term.op in _PIECEWISE:
        return all(_is_finite(arg) for arg in term.args if arg.sort != BOOL)
    return term.op == "number"


def _by_cases(term: Term, f: Callable[[Term], Term]) -> Term:
    """A linear `f`, applied to the pieces of a choice, a sum or a difference."""
    return make(term.op, tuple(a if a.sort == BOOL else f(a) for a in term.args), REAL)


@cache
def times(a: Term, b: Term) -> Term:
    """The product, split into cases so that it stays linear where one factor is finite."""
    if not _is_finite(a) or b.op == "number":
        a, b = b, a
    if a.op == "number" and (b.op == "number" or not a.data):
        return as_sort(a.data * (b.data if a.data else 0), REAL)
    if a.op == "number" and a.data == 1:
        return b
    if a.op == "number" and _is_finite(b):
        a, b = b, a
    if _is_finite(a) and a.op != "number":
        return _by_cases(a, lambda piece: times(piece, b))
    for factor, other in ((a, b), (b, a)):
        # (x + y) z as x z + y z, which may lay bare a grid.
        if factor.op in ("add", "sub") and other.op != "number" and _has_grid(factor):
            return make(factor.op, tuple(times(part, other) for part in factor.args), REAL)
    return a * b


def _has_grid(term: Term) -> bool:
    if term.op in ("add", "sub"):
        return any(map(_has_grid, term.args))
    return term.op == "if" and _is_finite(term)


@cache
def operate(term: Term) -> Term:
    """The same value, with numbers folded and nonlinear operations moved inside the choices."""
    op, args = term.op, term.args
    if op in _ON_NUMBERS and all(arg.op == "number" for arg in args):
        value = _ON_NUMBERS[op](*(arg.data for arg in args))
        return (TRUE if value else FALSE) if term.sort == BOOL else number(value, term.sort)
    if op == "real" and args[0].op in (*_PIECEWISE, "mul"):
        return operate(_by_cases(args[0], lambda piece: operate(make("real", (piece,), REAL))))
    if op == "pow" and args[0].op == "number":
        return number(args[0].data ** term.data, term.sort)
    if op == "mul" and term.sort == REAL:
        return times(*args)
    if op == "div" and args[1].op == "number" and args[1].data:
        return times(args[0], number(1 / Fraction(args[1].data), REAL))
    if op in ("div", "pow", "log", "exp", "sqrt"):
        for place, arg in reversed(list(enumerate(args))):
            if arg.op == "if" and possible_values(arg):
                cases = [
                    rebuild(term, (*args[:place], c, *args[place + 1 :])) for c in arg.args[1:]
                ]
                return choose(arg.args[0], *map(operate, cases))
    if op == "pow" and term.sort == REAL and term.data > 0 and _is_finite(args[0]):
        return reduce(times, [args[0]] * int(term.data))
    return term
