"""`--pays`: a price for a unit of a good, as a formula in the bids on it."""

import ast
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any

from pacecheck.conjectures.syntax import names
from pacecheck.conjectures.syntax.parser import parse_number
from pacecheck.conjectures.syntax.source import Source
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_sort, expand, free_variables, subterms, variable
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO, square_root
from pacecheck.support.errors import BadInput

WORDS = {name: variable(name, REAL) for name in ("bid", "highest", "second", "total")}
"""`second` is 0 if there is one buyer, and equals `highest` in a tie. A reserve is no bid."""
_FUNCTIONS = ("min", "max", "abs", "sqrt")
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{op: getattr(operator, op) for op in ("add", "sub", "mul", "neg", "le", "lt", "ge", "gt")},
    "div": operator.truediv, "eq": operator.eq, "not": operator.not_, "real": lambda x: x,
    "min": min, "max": max, "abs": abs, "sqrt": square_root,
}  # fmt: skip


@cache
def parse_price(text: str) -> Term:
    """A real term in `WORDS`."""
    source = Source(text, "--pays")
    for node in ast.walk(source.tree()):
        if isinstance(node, ast.Name) and node.id not in (*WORDS, *_FUNCTIONS):
            hint = names.suggestion(node.id, [*WORDS, *_FUNCTIONS])
            raise source.error(node, f"{node.id!r} has no meaning in a price; {hint}")
    term = expand(as_sort(parse_number(source, WORDS), REAL))
    known = {*_OPERATIONS, "number", "variable", "pow", "if", "and", "or", "implies"}
    if any(part.op not in known for part in subterms(term)):
        raise BadInput("--pays takes + - * /, whole powers, min, max, abs, sqrt and `if`")
    return term


def price_at(term: Term, bids: Mapping[str, Any]) -> Any:
    """In any kind of number that rules run on."""
    op, args = term.op, term.args
    if op == "number":
        return Fraction(term.data)
    if op == "variable":
        return bids[term.data]
    if op == "if":
        return price_at(args[1] if price_at(args[0], bids) else args[2], bids)
    if op in ("and", "or"):
        return (all if op == "and" else any)(price_at(arg, bids) for arg in args)
    if op == "implies":
        return not price_at(args[0], bids) or price_at(args[1], bids)
    parts = [price_at(arg, bids) for arg in args]
    return parts[0] ** term.data if op == "pow" else _OPERATIONS[op](*parts)


def linear_form(term: Term) -> dict[str, Fraction] | None:
    """The weights, if it is a weighted sum of `bid`, `highest`, `second` and 1 (named "")."""
    if WORDS["total"] in free_variables(term) or not _is_linear(term):
        return None
    origin = dict.fromkeys(WORDS, ZERO)
    level = price_at(term, origin)
    return {"": level} | {name: price_at(term, origin | {name: ONE}) - level for name in WORDS}


def _is_linear(term: Term) -> bool:
    if term.op in ("mul", "div"):
        constants = term.args[1:] if term.op == "div" else term.args
        if not any(arg.op == "number" for arg in constants):
            return False
    elif term.op not in ("number", "variable", "add", "sub", "neg", "real"):
        return False
    return all(map(_is_linear, term.args))


def may_be_no_price(term: Term) -> bool:
    """Whether, for all that its form shows, it could be negative or undefined."""
    for part in subterms(term):
        is_negative = part.op in ("number", "pow") and part.data < 0
        divides = part.op == "div" and part.args[1].op != "number"
        if is_negative or divides or part.op in ("sub", "neg"):
            return True
    return False
