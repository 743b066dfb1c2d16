"""A conjecture's term at fixed sizes, as arithmetic over unknowns that Z3 can decide."""

from collections.abc import Callable, Iterable
from functools import cache, reduce
from typing import Any

from pacecheck.conjectures.vocabulary import INDEXING
from pacecheck.counterexamples.smt.grids import choose, conjoin, disjoin, negate
from pacecheck.logic.kernel.language import fresh, implies, when
from pacecheck.logic.kernel.sorts import BOOL, REAL, Sort
from pacecheck.logic.kernel.terms import FALSE, TRUE, Term, as_sort, as_term, expand, rebuild

ZERO = as_sort(0, REAL)
_FOLDS = {"sum": "add", "least": "min", "greatest": "max"}
_ON_NUMBERS: dict[str, Callable[..., Any]] = {
    "add": lambda a, b: a + b, "sub": lambda a, b: a - b, "min": min, "max": max, "abs": abs,
    "le": lambda a, b: a <= b, "lt": lambda a, b: a < b, "eq": lambda a, b: a == b,
}  # fmt: skip


class NotEncodable(Exception):
    """Z3 cannot be asked about this conjecture."""


def add_up(terms: Iterable[Term]) -> Term:
    return reduce(lambda a, b: a + b, terms, ZERO)


@cache
def _is_finite(term: Term) -> bool:
    """Whether it takes finitely many values, each plain from some conditions."""
    if term.op in ("if", "add", "sub", "neg"):
        return all(_is_finite(arg) for arg in term.args if arg.sort != BOOL)
    return term.op == "number"


@cache
def times(a: Term, b: Term) -> Term:
    """The product, split into cases so that it stays linear where one factor is finite."""
    if not _is_finite(a) or b.op == "number":
        a, b = b, a
    if a.op == "number" and (b.op == "number" or not a.data):
        return as_sort(a.data * (b.data if a.data else 0), REAL)
    if a.op == "number" and _is_finite(b):
        a, b = b, a
    if a.op == "number" or not _is_finite(a):
        return a * b
    return rebuild(a, tuple(arg if arg.sort == BOOL else times(arg, b) for arg in a.args))


def _over(top: Term, bottom: Term) -> Term:
    if bottom.op == "number":
        return times(top, 1 / bottom) if bottom.data else ZERO
    if bottom.op == "if" and _is_finite(bottom):
        return when(bottom.args[0], _over(top, bottom.args[1]), _over(top, bottom.args[2]))
    return top / bottom


class Grounder:
    """Indices become Python integers, vectors tuples, and every number a real term.

    `needs` gathers what must hold for the formulas to be defined, read from left to right.
    """

    def __init__(self, size: Callable[[Sort], int], symbol: Callable[[Term], Any]) -> None:
        self.size, self.symbol = size, symbol
        self.needs: list[Term] = []

    def formula(self, term: Term) -> Term:
        found: Term = self._ground(expand(term), (), TRUE)
        return found

    def _ground(self, term: Term, stack: tuple[int, ...], guard: Term) -> Any:
        op, args = term.op, term.args
        if op == "bound":
            return stack[term.data]
        if op == "number":
            return as_sort(term.data, REAL)
        if op == "variable":
            return self._variable(term)
        if op == "lambda":
            points = range(self.size(term.sort.domain))
            return tuple(self._ground(args[0], (point, *stack), guard) for point in points)
        if op == "apply" and args[0] in INDEXING and args[0] is INDEXING[args[0]].at:
            return self._index(self._ground(args[1], stack, guard), term.sort, guard)
        if op in ("and", "or", "implies", "if"):
            return self._guarded(term, stack, guard)
        parts = [self._ground(arg, stack, guard) for arg in args]
        if op == "apply":
            return parts[0][parts[1]]
        if op in ("forall", "exists"):
            return conjoin(parts[0]) if op == "forall" else disjoin(parts[0])
        if op in _FOLDS:
            return reduce(lambda a, b: _operation(_FOLDS[op], a, b), parts[0])
        if op == "eq" and isinstance(parts[0], int):
            return TRUE if parts[0] == parts[1] else FALSE
        return self._arithmetic(term, parts, guard)

    def _variable(self, symbol: Term) -> Any:
        if among := INDEXING.get(symbol):
            places = range(self.size(symbol.sort.domain))
            return tuple(as_sort(k, REAL) if symbol is among.number else k for k in places)
        return self.symbol(symbol)

    def _index(self, place: Term, sort: Sort, guard: Term) -> int:
        if place.op != "number":
            raise NotEncodable("an index depends on the equilibrium")
        if 0 <= place.data < self.size(sort):
            return int(place.data)
        self.needs.append(negate(guard))
        return 0

    def _guarded(self, term: Term, stack: tuple[int, ...], guard: Term) -> Term:
        if term.op == "if":
            test = self._ground(term.args[0], stack, guard)
            then: Term = self._ground(term.args[1], stack, conjoin([guard, test]))
            otherwise: Term = self._ground(term.args[2], stack, conjoin([guard, negate(test)]))
            return choose(test, then, otherwise)
        parts: list[Term] = []
        for place, arg in enumerate(term.args):
            part = self._ground(arg, stack, guard)
            parts.append(negate(part) if term.op == "implies" and place == 0 else part)
            guard = conjoin([guard, parts[-1] if term.op == "and" else negate(parts[-1])])
        return conjoin(parts) if term.op == "and" else disjoin(parts)

    def _arithmetic(self, term: Term, parts: list[Term], guard: Term) -> Term:
        op = term.op
        if op in ("log", "exp"):
            raise NotEncodable(f"Z3 cannot decide {op}")
        if op == "sqrt":
            root = fresh("root", REAL)
            self.needs.append(implies(guard, (root >= 0) & (root * root == parts[0])))
            return root
        if op == "div":
            self.needs.append(implies(guard, parts[1] != 0))
            return _over(*parts)
        if op in ("mul", "pow"):
            return reduce(times, parts * (term.data or 1))
        if op == "real":
            return parts[0]
        return negate(parts[0]) if op == "not" else _operation(op, *parts)


def _operation(op: str, *parts: Term) -> Term:
    if op in _ON_NUMBERS and all(part.op == "number" for part in parts):
        value = _ON_NUMBERS[op](*(part.data for part in parts))
        return (TRUE if value else FALSE) if isinstance(value, bool) else as_term(value)
    if op in ("min", "max"):
        a, b = parts
        return when(a <= b, a, b) if op == "min" else when(a <= b, b, a)
    result: Term = -parts[0] if op == "neg" else _ON_NUMBERS[op](*parts)
    return result
