"""Python's sum, all, any, min and max over generators, as binders of the logic."""

from collections.abc import Sequence
from typing import NamedTuple

from logic.language import bind, implies, when
from logic.sorts import REAL
from logic.terms import TRUE, Term, abstract, as_sort, make

_ZERO = as_sort(0, REAL)


class Loop(NamedTuple):
    symbol: Term
    condition: Term


def fold(name: str, loops: Sequence[Loop], body: Term) -> Term:
    if name in ("all", "any"):
        for symbol, condition in reversed(loops):
            if condition is not TRUE:
                body = implies(condition, body) if name == "all" else condition & body
            body = bind("forall" if name == "all" else "exists", symbol, body)
        return body
    if name == "sum":
        return _nested("sum", loops, body, _ZERO)
    wanted, opposite = ("least", "greatest") if name == "min" else ("greatest", "least")
    if all(loop.condition is TRUE for loop in loops):
        return _nested(wanted, loops, body, _ZERO)
    # An entry that is left out counts as one that cannot win. With no entries, it is undefined.
    harmless = _nested(opposite, loops, body, _ZERO)
    return when(fold("any", loops, TRUE), _nested(wanted, loops, body, harmless), 1 / _ZERO)


def _nested(op: str, loops: Sequence[Loop], body: Term, skipped: Term) -> Term:
    for symbol, condition in reversed(loops):
        entry = body if condition is TRUE else when(condition, body, skipped)
        body = make(op, (abstract(symbol, entry),), REAL)
    return body
