"""Evaluates a term in one interpretation (a "world"), by exact arithmetic and with no solver.

A quantifier over an infinite sort can only be sampled, so there are five truth values. `TRUE` and
`FALSE` are certain, and only they can decide a verdict.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from fractions import Fraction
from functools import cache, partial, reduce
from itertools import product
from operator import add, ge, gt, le, lt, mul, neg, sub
from typing import Any

from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Real, Undecided, Undefined
from pacecheck.logic.evaluation.orbits import Orbit, rounds
from pacecheck.logic.kernel.sorts import BOOL, Sort
from pacecheck.logic.kernel.terms import Definition, Term, spine


class Truth(IntEnum):
    FALSE = -2
    UNLIKELY = -1  # false as far as the samples show
    UNDECIDED = 0
    LIKELY = 1  # true as far as the samples show
    TRUE = 2


def as_truth(value: bool | Truth) -> Truth:
    return value if isinstance(value, Truth) else Truth.TRUE if value else Truth.FALSE


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": add,
    "sub": sub,
    "mul": mul,
    "neg": neg,
    "abs": abs,
    "real": lambda whole: whole if isinstance(whole, Real) else Fraction(whole),
    "div": numbers.divide,
    "min": numbers.smaller,
    "max": numbers.larger,
    "log": numbers.log,
    "exp": numbers.exp,
    "sqrt": numbers.sqrt,
    "le": le,
    "lt": lt,
    "ge": ge,
    "gt": gt,
}
_FOLDS = {"sum": add, "least": numbers.smaller, "greatest": numbers.larger}
Stack = tuple[Any, ...]  # the values of bound variables, innermost first


def _no_value(thing: object) -> Any:
    raise Undecided(f"{thing} has no value")


@dataclass
class World:
    """What the symbols stand for.

    An element of an index sort is 0, 1, ...; a vector is a tuple; any other function is a Python
    function of one argument. An oracle computes a definition exactly, from its printed arguments,
    where evaluating its body could only sample; one keyed by an operation's name, such as "mean",
    computes that. `assumed_by_construction` has tests that vouch for a formula or its negation.
    """

    size: Callable[[Sort], int] = _no_value
    symbol: Callable[[Term], Any] = _no_value
    oracles: Mapping[Definition | str, Callable[..., Any]] = field(default_factory=dict)
    samples: Callable[[Sort], Iterable[Any]] = lambda sort: ()
    assumed_by_construction: Mapping[Term, Callable[[], bool]] = field(default_factory=dict)
    granted: list[Term] = field(default_factory=list, init=False)  # those that were relied on
    _known: dict[object, Any] = field(default_factory=dict, init=False, repr=False)
    _orbits: dict[object, Orbit] = field(default_factory=dict, init=False, repr=False)

    def truth(self, formula: Term) -> Truth:
        """Raises `Undefined` where the formula, read from left to right, is."""
        return as_truth(self.value(formula))

    def value(self, term: Term, stack: Stack = ()) -> Any:
        """Raises `Undefined`, or `Undecided` for a number that cannot be computed."""
        key = _key(term, stack) if term.loose else term
        if (known := self._known.get(key)) is not None:
            return known
        if term.sort.kind != "bool":
            result = self._compute(term, stack)
        elif term in self.assumed_by_construction and self.assumed_by_construction[term]():
            self.granted.append(term)
            result = Truth.TRUE
        elif (
            self.assumed_by_construction
            and not term.loose
            and self.assumed_by_construction.get(~term, bool)()
        ):
            self.granted.append(~term)
            result = Truth.FALSE
        else:
            try:
                result = as_truth(self._compute(term, stack))
            except Undecided:
                result = Truth.UNDECIDED
        if key is not None:
            self._known[key] = result
        return result

    def _compute(self, term: Term, stack: Stack) -> Any:
        op, args = term.op, term.args
        if op == "bound":
            return stack[term.data]
        if op in ("apply", "definition"):
            return self._application(term, stack)
        if op in _OPERATIONS:
            return _OPERATIONS[op](*[self.value(arg, stack) for arg in args])
        if op == "number":
            return int(term.data) if term.sort.kind == "int" else term.data
        if op == "variable":
            return self.symbol(term)
        if op == "lambda":
            return self._function(term, stack)
        if op in ("and", "or"):
            return _combine(op == "and", (self.value(arg, stack) for arg in args))
        if op == "not":
            return Truth(-self.value(args[0], stack))
        if op == "implies":
            return self._implication(args[0], args[1], stack)
        if op in ("forall", "exists"):
            return self._quantifier(op == "forall", args[0], stack)
        if op == "eq":
            return self._equal(args[0].sort, *[self.value(arg, stack) for arg in args])
        if op == "if":
            test = self.value(args[0], stack)
            if abs(test) != Truth.TRUE:
                raise Undecided("a condition is not certain")
            return self.value(args[1] if test > 0 else args[2], stack)
        if op == "pow":
            return self.value(args[0], stack) ** term.data
        if op in _FOLDS and args[0].sort.domain.kind == "index":
            return reduce(_FOLDS[op], self.value(args[0], stack))
        if op == "series":
            f, length = self.value(args[0], stack), rounds(self.value(args[1], stack))
            return sum(map(f, range(length)), Fraction(0))
        if op == "iterate":
            return self._iterate(term, stack)
        if op in self.oracles:
            return self.oracles[op](*[self.value(arg, stack) for arg in args])
        raise Undecided(f"'{op}' cannot be computed here")

    def _function(self, term: Term, stack: Stack) -> Any:
        def at(point: Any) -> Any:
            return self.value(term.args[0], (point, *stack))

        domain = term.sort.domain
        return tuple(map(at, range(self.size(domain)))) if domain.kind == "index" else at

    def _application(self, term: Term, stack: Stack) -> Any:
        head, args = spine(term)
        if head.op != "definition":
            result = self.value(head, stack)
        elif head.data in self.oracles and _same(args, head.data.symbols):
            args = args[len(head.data.symbols) :]
            result = self._curried(self.oracles[head.data], head.data.arity, head.sort, head.data)
        else:
            # Through the term, so that definitions inside it still meet their oracles.
            return self.value(head.data.body(*args), stack)
        for arg in args:
            result = call(result, self.value(arg, stack))
        return result

    def _curried(self, oracle: Callable[..., Any], arity: int, sort: Sort, of: Definition) -> Any:
        for _ in of.symbols:
            sort = sort.range

        def collect(given: Stack, remaining: Sort) -> Any:
            if len(given) == arity:
                return oracle(*given)
            if remaining.domain.kind == "index":
                points = range(self.size(remaining.domain))
                return tuple(collect((*given, k), remaining.range) for k in points)
            return lambda point: collect((*given, point), remaining.range)

        return collect((), sort)

    def _implication(self, condition: Term, consequence: Term, stack: Stack) -> Truth:
        def cases() -> Iterable[Truth]:
            yield Truth(-self.value(condition, stack))
            yield self.value(consequence, stack)

        return _combine(False, cases())

    def _quantifier(self, universal: bool, predicate: Term, stack: Stack) -> Truth:
        points, whole = self.points(predicate.sort.domain)
        if predicate.op == "lambda":
            cases = (self.value(predicate.args[0], (point, *stack)) for point in points)
        else:
            cases = (as_truth(call(self.value(predicate, stack), point)) for point in points)
        found = _combine(universal, cases, guards=False)
        if whole:
            return found
        return min(found, Truth.LIKELY) if universal else max(found, Truth.UNLIKELY)

    def points(self, sort: Sort) -> tuple[Iterable[Any], bool]:
        """Elements of a sort, and whether they are all of them."""
        if sort.kind == "index":
            return range(self.size(sort)), True
        if sort == BOOL:
            return (Truth.FALSE, Truth.TRUE), True
        if sort.kind == "function" and sort.domain.kind == "index":
            entries, whole = self.points(sort.range)
            if whole:
                return product(entries, repeat=self.size(sort.domain)), True
        return self.samples(sort), False

    def _equal(self, sort: Sort, a: Any, b: Any) -> bool | Truth:
        if sort == BOOL:
            a, b = as_truth(a), as_truth(b)
            return Truth(min(max(-a, b), max(-b, a)))
        if sort.kind != "function":
            return bool(a == b)
        points, whole = self.points(sort.domain)
        cases = (as_truth(self._equal(sort.range, call(a, p), call(b, p))) for p in points)
        return min(_combine(True, cases), Truth.TRUE if whole else Truth.LIKELY)

    def _iterate(self, term: Term, stack: Stack) -> Any:
        step, start, times = term.args
        orbit = Orbit(partial(call, self.value(step, stack)), self.value(start, stack))
        if not step.loose and not start.loose:
            orbit = self._orbits.setdefault((step, start), orbit)
        return orbit.at(self.value(times, stack))


def _key(term: Term, stack: Stack) -> object:
    """Sums and defined quantities recur in nested loops. At the same indices they are the same."""
    if not _is_costly(term):
        return None
    points = [stack[k] for k in _reached(term)]
    return (term, *points) if all(type(point) is int for point in points) else None


@cache
def _is_costly(term: Term) -> bool:
    return term.op in _FOLDS or spine(term)[0].op == "definition"


@cache
def _reached(term: Term) -> tuple[int, ...]:
    """The places in the stack of the bound variables that it mentions."""
    if term.op == "bound":
        return (term.data,)
    places = {k for arg in term.args if arg.loose for k in _reached(arg)}
    return tuple(sorted({k - 1 for k in places if k} if term.op == "lambda" else places))


def call(f: Any, point: Any) -> Any:
    return f[point] if isinstance(f, tuple) else f(point)


def _same(args: Sequence[Term], symbols: Sequence[Term]) -> bool:
    return len(args) >= len(symbols) and all(a is b for a, b in zip(args, symbols, strict=False))


def _combine(conjunction: bool, cases: Iterable[Truth], *, guards: bool = True) -> Truth:
    """Stops at the first case that settles it. With `guards`, earlier cases protect later ones."""
    side = 1 if conjunction else -1
    worst = Truth.TRUE.value
    try:
        for case in cases:
            worst = min(worst, side * case)
            if worst == Truth.FALSE:
                break
    except Undefined:
        if worst == Truth.TRUE or not guards:
            raise
        worst = min(worst, Truth.UNDECIDED)  # we may not have been meant to get this far
    return Truth(side * worst)
