"""Arithmetic on unknowns that range over a grid. Products with them stay linear."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from pacecheck.logic.kernel.language import all_of, any_of, fresh, when
from pacecheck.logic.kernel.sorts import BOOL, REAL
from pacecheck.logic.kernel.terms import FALSE, TRUE, Term, make, number, rebuild

_ON_NUMBERS: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "abs")},
    **{name: getattr(operator, name) for name in ("le", "lt", "ge", "gt", "eq")},
    "min": min,
    "max": max,
}
_NONLINEAR = ("mul", "div", "pow", "log", "exp", "sqrt")


def one_of(grid: Sequence[Fraction]) -> Term:
    value = number(grid[-1], REAL)
    for point in grid[-2::-1]:
        value = when(fresh("pick", BOOL), number(point, REAL), value)
    return value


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


def times(a: Term, b: Term) -> Term:
    return operate(make("mul", (a, b), REAL))


@cache
def operate(term: Term) -> Term:
    """The same value, with numbers folded and nonlinear operations moved inside the choices."""
    op, args = term.op, term.args
    if op in _ON_NUMBERS and all(arg.op == "number" for arg in args):
        value = _ON_NUMBERS[op](*(arg.data for arg in args))
        return (TRUE if value else FALSE) if term.sort == BOOL else number(value, term.sort)
    if op == "pow" and args[0].op == "number":
        return number(args[0].data ** term.data, REAL)
    if op == "mul":
        for factor, other in (args, args[::-1]):
            if factor.op == "number" and factor.data in (0, 1):
                return other if factor.data else factor
    is_linear = op == "mul" and any(
        a.op == "number" and not possible_values(b) for a, b in (args, args[::-1])
    )
    if op in _NONLINEAR and not is_linear:
        for place, arg in enumerate(args):
            if arg.op == "if" and possible_values(arg):
                cases = [
                    rebuild(term, (*args[:place], case, *args[place + 1 :]))
                    for case in arg.args[1:]
                ]
                return choose(arg.args[0], *map(operate, cases))
        if op == "mul":
            return _distribute(term)
    return term


def _distribute(product: Term) -> Term:
    """(a + b) c as a c + b c, and likewise into choices, which may lay bare a grid."""
    for factor, other in (product.args, product.args[::-1]):
        if factor.op in ("add", "sub") and not any(a.op == "number" for a in product.args):
            return operate(rebuild(factor, tuple(times(part, other) for part in factor.args)))
    return product
