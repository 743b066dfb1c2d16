"""Python's sum, all, any, min and max over generators, as binders of the logic."""

from collections.abc import Sequence
from typing import NamedTuple

from pacecheck.conjectures.vocabulary import NUMBERINGS
from pacecheck.logic.kernel.language import bind, fresh, implies, when
from pacecheck.logic.kernel.sorts import INT, REAL, Sort
from pacecheck.logic.kernel.terms import TRUE, Term, abstract, as_sort, as_term, make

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


def range_loop(name: str, start: Term, stop: Term) -> Loop | None:
    """None unless the range plainly stays among the buyers or the goods."""
    low, high = _without_step(start, "add"), _without_step(stop, "sub")
    sort = _numbered(high)
    from_zero = (low.op == "number" and low.data >= 0) or _numbered(low) is not None
    if sort is None or not from_zero or not start.sort == stop.sort == INT:
        return None
    among, symbol = NUMBERINGS[sort], fresh(name, sort)
    lower = TRUE if start is as_term(0) else start <= among.number(symbol)
    return Loop(symbol, lower & (TRUE if stop is among.count else among.number(symbol) < stop))


def _without_step(term: Term, op: str) -> Term:
    steps = term.op == op and term.args[1].op == "number" and term.args[1].data > 0
    return term.args[0] if steps else term


def _numbered(term: Term) -> Sort | None:
    """The set that this is the size of, or a place in."""
    head = term.args[0] if term.op == "apply" else term
    return next((s for s, e in NUMBERINGS.items() if head is e.count or head is e.number), None)
