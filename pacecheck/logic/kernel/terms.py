"""Typed terms, and substitution into them. `language` has the words to write them with.

Terms are shared: two that differ only in the names of bound variables are the same object. A
bound variable is the distance to its binder, so substitution cannot capture one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, Sort, function

Like: TypeAlias = "Term | int | Fraction"
show: Callable[[Term], str] = object.__repr__  # `pacecheck.logic` puts its printer here


class Term:
    """`a <= b` and `a == b` build formulas. Use `is` to ask whether two terms are the same."""

    __slots__ = ("args", "data", "loose", "name", "op", "sort")
    op: str
    args: tuple[Term, ...]
    sort: Sort
    data: Any  # a variable's name, a number's value, a bound variable's distance, a Definition
    loose: int  # how many enclosing binders it reaches out to
    name: str  # for printing only

    def __setattr__(self, key: str, value: object) -> None:
        raise AttributeError("terms cannot be changed")

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value in Python: use &, |, ~, and no a < b < c")

    def __iter__(self) -> Iterator[Term]:
        raise TypeError("a term cannot be looped over: use total, forall or exists")

    def __repr__(self) -> str:
        return show(self)

    def __call__(self, *args: Like) -> Term:
        result = self
        for arg in args:
            if result.sort.kind != "function":
                raise TypeError(f"{self} takes fewer than {len(args)} arguments")
            result = apply(result, as_sort(arg, result.sort.domain))
        return result

    def __getitem__(self, index: Like) -> Term:
        return self(index)

    def __add__(self, other: Like) -> Term:
        return arithmetic("add", self, other)

    def __radd__(self, other: Like) -> Term:
        return arithmetic("add", other, self)

    def __sub__(self, other: Like) -> Term:
        return arithmetic("sub", self, other)

    def __rsub__(self, other: Like) -> Term:
        return arithmetic("sub", other, self)

    def __mul__(self, other: Like) -> Term:
        return arithmetic("mul", self, other)

    def __rmul__(self, other: Like) -> Term:
        return arithmetic("mul", other, self)

    def __truediv__(self, other: Like) -> Term:
        return make("div", (as_sort(self, REAL), as_sort(other, REAL)), REAL)

    def __rtruediv__(self, other: Like) -> Term:
        return as_sort(other, REAL) / self

    def __neg__(self) -> Term:
        return arithmetic("neg", self)

    def __abs__(self) -> Term:
        return arithmetic("abs", self)

    def __pow__(self, exponent: int) -> Term:
        if type(exponent) is not int or exponent < 1:
            raise TypeError("** takes a positive whole number: use power(x, y) otherwise")
        return make("pow", (as_sort(self, REAL),), REAL, exponent)

    def __le__(self, other: Like) -> Term:
        return make("le", _numbers(self, other), BOOL)

    def __lt__(self, other: Like) -> Term:
        return make("lt", _numbers(self, other), BOOL)

    def __ge__(self, other: Like) -> Term:
        return make("ge", _numbers(self, other), BOOL)

    def __gt__(self, other: Like) -> Term:
        return make("gt", _numbers(self, other), BOOL)

    def __eq__(self, other: Like) -> Term:  # type: ignore[override]
        return make("eq", alike(self, other), BOOL)

    def __ne__(self, other: Like) -> Term:  # type: ignore[override]
        return ~(self == other)

    def __and__(self, other: Term) -> Term:
        return connective("and", self, other)

    def __or__(self, other: Term) -> Term:
        return connective("or", self, other)

    def __invert__(self) -> Term:
        return make("not", (as_sort(self, BOOL),), BOOL)


@dataclass(frozen=True, eq=False)
class Definition:
    """A name for a closed term. The symbols that it mentions are its first, unprinted arguments."""

    name: str
    body: Term
    symbols: tuple[Term, ...]
    arity: int
    latex: str
    words: str
    label: str  # the statement of the paper that it stands for, if any
    opaque: bool  # whether a proof must unfold it by hand


_SHARED: dict[object, Term] = {}


def make(op: str, args: tuple[Term, ...], sort: Sort, data: Any = None, name: str = "") -> Term:
    """The one term with these parts. The caller has checked their sorts."""
    key = (op, args, sort, data)
    term = _SHARED.get(key)
    if term is None:
        term = _folded(op, args, sort)
    if term is None:
        loose = max((arg.loose for arg in args), default=0)
        loose = data + 1 if op == "bound" else max(loose - 1, 0) if op == "lambda" else loose
        term = _SHARED[key] = object.__new__(Term)
        fields = {"op": op, "args": args, "sort": sort, "data": data, "loose": loose, "name": name}
        for field, value in fields.items():
            object.__setattr__(term, field, value)
    return term


def _folded(op: str, args: tuple[Term, ...], sort: Sort) -> Term | None:
    """Spellings that need not differ: -(1), 1/2, (t + 1) - 1, and x -> f(x)."""
    if op in ("real", "neg") and args[0].op == "number":
        return number(args[0].data if op == "real" else -args[0].data, sort)
    if op == "div" and args[0].op == args[1].op == "number" and args[1].data:
        return number(args[0].data / args[1].data, REAL)
    if op in ("add", "sub") and sort == INT and args[1].op == "number":
        left, step = args[0], args[1].data if op == "add" else -args[1].data
        if left.op == "number":
            return number(left.data + step, INT)
        if left.op in ("add", "sub") and left.args[1].op == "number":
            step += left.args[1].data if left.op == "add" else -left.args[1].data
            return left.args[0] + int(step) if step >= 0 else left.args[0] - int(-step)
        if step == 0:
            return left
    if op == "lambda" and args[0].op == "apply":
        head, last = args[0].args
        if last.op == "bound" and last.data == 0 and not mentions_bound(head, 0):
            return shift(head, -1, 0)
    return None


def number(value: int | Fraction, sort: Sort) -> Term:
    return make("number", (), sort, Fraction(value))


def variable(name: str, sort: Sort, latex: str = "") -> Term:
    """A free symbol. In `latex`, #1 and #2 stand for its arguments."""
    return make("variable", (), sort, name, latex)


TRUE = make("and", (), BOOL)
FALSE = make("or", (), BOOL)


def as_term(value: Like) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        raise TypeError(f"{value!r} cannot be part of a term: use a whole number or a Fraction")
    return number(value, INT if isinstance(value, int) else REAL)


def as_sort(value: Like, sort: Sort) -> Term:
    term = as_term(value)
    if term.sort is sort or term.sort == sort:
        return term
    if term.sort == INT and sort == REAL:
        return make("real", (term,), REAL)
    raise TypeError(f"{term} is of sort {term.sort}, where {sort} is needed")


def alike(*values: Like) -> tuple[Term, ...]:
    """The values as terms of one sort; whole numbers become real where they meet a real."""
    terms = [as_term(value) for value in values]
    sort = REAL if any(term.sort == REAL for term in terms) else terms[0].sort
    return tuple(as_sort(term, sort) for term in terms)


def _numbers(*values: Like) -> tuple[Term, ...]:
    terms = alike(*values)
    if not terms[0].sort.is_number:
        raise TypeError(f"{terms[0]} is of sort {terms[0].sort}, where a number is needed")
    return terms


def arithmetic(op: str, *values: Like) -> Term:
    terms = _numbers(*values)
    return make(op, terms, terms[0].sort)


def connective(op: str, *formulas: Term) -> Term:
    parts: list[Term] = []
    for formula in formulas:
        parts += formula.args if as_sort(formula, BOOL).op == op else [formula]
    return parts[0] if len(parts) == 1 else make(op, tuple(parts), BOOL)


def apply(head: Term, arg: Term) -> Term:
    if head.op == "lambda":
        return _fill(head.args[0], arg, 0)
    if head.op == "if":
        test, then, otherwise = head.args
        return make("if", (test, apply(then, arg), apply(otherwise, arg)), head.sort.range)
    return make("apply", (head, arg), head.sort.range)


def rebuild(term: Term, args: tuple[Term, ...]) -> Term:
    """The same operation on other arguments of the same sorts."""
    if term.op == "apply":
        return apply(*args)
    if term.op in ("and", "or"):
        return connective(term.op, *args)
    return make(term.op, args, term.sort, term.data, term.name)


def _descend(term: Term, depth: int, change: Callable[[Term, int], Term]) -> Term:
    inner = depth + (term.op == "lambda")
    return rebuild(term, tuple(change(arg, inner) for arg in term.args))


@cache
def shift(term: Term, by: int, depth: int) -> Term:
    if term.loose <= depth or by == 0:
        return term
    if term.op == "bound":
        return make("bound", (), term.sort, term.data + by)
    return _descend(term, depth, lambda arg, inner: shift(arg, by, inner))


@cache
def _fill(term: Term, value: Term, depth: int) -> Term:
    if term.loose <= depth:
        return term
    if term.op == "bound":
        return shift(value, depth, 0) if term.data == depth else shift(term, -1, 0)
    return _descend(term, depth, lambda arg, inner: _fill(arg, value, inner))


@cache
def mentions_bound(term: Term, distance: int) -> bool:
    if term.loose <= distance:
        return False
    if term.op == "bound":
        return bool(term.data == distance)
    return any(mentions_bound(arg, distance + (term.op == "lambda")) for arg in term.args)


@cache
def free_variables(term: Term) -> Mapping[Term, None]:
    """In order of first appearance."""
    if term.op == "variable":
        return {term: None}
    return {found: None for arg in term.args for found in free_variables(arg)}


def abstract(symbol: Term, body: Term, name: str = "") -> Term:
    """The function that takes `symbol` to `body`."""
    if symbol.op != "variable" or body.loose:
        raise TypeError(f"{symbol} is not a variable that can be bound")

    @cache
    def bind(term: Term, depth: int) -> Term:
        if term is symbol:
            return make("bound", (), symbol.sort, depth)
        return _descend(term, depth, bind) if symbol in free_variables(term) else term

    sort = function(symbol.sort, body.sort)
    return make("lambda", (bind(body, 0),), sort, name=name or symbol.data)


def substitute(term: Term, values: Mapping[Term, Like]) -> Term:
    """Replaces whole subterms, such as free variables, all at once."""
    replacements = {old: as_sort(new, old.sort) for old, new in values.items()}
    if any(old.loose or new.loose for old, new in replacements.items()):
        raise TypeError("a bound variable cannot be substituted")

    @cache
    def replace(part: Term) -> Term:
        if part in replacements:
            return replacements[part]
        return rebuild(part, tuple(map(replace, part.args))) if part.args else part

    return replace(term)


def spine(term: Term) -> tuple[Term, tuple[Term, ...]]:
    """`f(a)(b)` as `f` and `(a, b)`."""
    args: list[Term] = []
    while term.op == "apply":
        term, last = term.args
        args.append(last)
    return term, tuple(reversed(args))


def subterms(*terms: Term) -> list[Term]:
    """Each subterm once, parts before wholes. Definitions are not entered."""
    seen: dict[Term, None] = {}

    def visit(term: Term) -> None:
        if term not in seen:
            for arg in term.args:
                visit(arg)
            seen[term] = None

    for term in terms:
        visit(term)
    return list(seen)


@cache
def expand(term: Term) -> Term:
    """The form that the kernel reads: plain definitions written out, and no > or >=."""
    if term.op == "definition" and not term.data.opaque:
        return expand(term.data.body)
    args = tuple(map(expand, term.args))
    if term.op in ("ge", "gt"):
        return make("le" if term.op == "ge" else "lt", args[::-1], BOOL)
    return rebuild(term, args) if args else term
