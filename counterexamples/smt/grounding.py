"""Writes a statement's negation out over a scope, with no quantifier left.

A "for all" over an infinite sort is kept only at sample points, and a hypothesis that cannot be
written out is left out. Both only add models. So `unsat` covers the whole scope, and a model is
no more than a candidate.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import combinations, product
from typing import Any

from pacecheck.counterexamples.smt.grids import choose, conjoin, disjoin, negate, one_of, operate
from pacecheck.counterexamples.smt.scope import Scope
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.world import Stack, call
from pacecheck.logic.guards import guard
from pacecheck.logic.kernel.definedness import defined
from pacecheck.logic.kernel.language import exp, fresh, implies, log, operations_in
from pacecheck.logic.kernel.sorts import BOOL, REAL, Sort
from pacecheck.logic.kernel.terms import FALSE, TRUE, Term, as_sort, make, rebuild, spine, subterms
from pacecheck.logic.statement import Statement

_NO_FINITE_FORM = {
    "mean": "it takes an expectation over a continuum",
    "iterate": "it speaks of every round of the dynamics",
    "series": "it sums over any number of terms",
}
_FOLDS = {"sum": "add", "least": "min", "greatest": "max"}
_MOST_LOG_PAIRS = 200


class NoFiniteForm(Exception):
    """The message says why."""


class Grounding:
    """An index is 0, 1, ...; a number or a truth value is a term; a function is as in `World`.

    `side` is +1 where a formula may be replaced by a weaker one, -1 where by a stronger one, and 0
    where it must be kept exactly.
    """

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.constraints: list[Term] = []
        self.values: dict[Term, Any] = {}
        self.unknowns: dict[Sort, list[Any]] = {}  # of infinite sorts, to serve as samples
        self.left_out: list[str] = []
        self.sampled_conclusion = False
        self._known: dict[tuple[Term, int], Any] = {}
        self._maxima: list[tuple[Term, Sort, Any]] = []
        self._in_conclusion = False

    def write_out(self, statement: Statement) -> tuple[Term, Term, Term]:
        """The hypotheses, that all is defined, and that the conclusion fails."""
        for op, reason in _NO_FINITE_FORM.items():
            if op in operations_in(statement.conclusion):
                raise NoFiniteForm(reason)
        for symbol in statement.symbols:
            with suppress(NoFiniteForm):
                self[symbol]
        self._in_conclusion = True
        fails = negate(self.ground(statement.conclusion, (), -1))
        self._in_conclusion = False
        self._known = {key: value for key, value in self._known.items() if not key[1]}
        hypotheses, kept = [], []
        for each in statement.given:
            try:
                hypotheses.append(self.ground(each.formula, (), +1))
                kept.append(each.formula)
            except NoFiniteForm:
                self.left_out.append(each.name)
        needs = conjoin([self.ground(defined(f), (), +1) for f in (*kept, statement.conclusion)])
        for top, sort, f in self._maxima:
            self.constraints += [call(f, point) <= top for point in self.samples(sort)]
        hypotheses += [*self.constraints, *about_logs([*hypotheses, *self.constraints, fails])]
        return conjoin(hypotheses), needs, fails

    def applies(self, statement: Statement) -> Term:
        """That the conclusion says something, if that can be written out exactly."""
        with suppress(NoFiniteForm):
            return as_sort(self.ground(guard(statement.conclusion), ()), BOOL)
        return TRUE

    def __getitem__(self, symbol: Term) -> Any:
        if symbol not in self.values:
            build, grids = self.scope.symbols.get(symbol), self.scope.grids
            grid = grids.get(symbol) or grids.get(symbol.sort) or grids.get(REAL)
            self.values[symbol] = build(self) if build else self.unknown(symbol.sort, grid)
        return self.values[symbol]

    def unknown(self, sort: Sort, grid: Any = None) -> Any:
        value = self._unknown(sort, grid)
        self.unknowns.setdefault(sort, []).append(value)
        return value

    def _unknown(self, sort: Sort, grid: Any) -> Any:
        if sort in self.scope.elements:
            return self.scope.elements[sort](self)
        if sort.kind == "function" and sort.domain.kind == "index":
            return tuple(self._unknown(sort.range, grid) for _ in self.range(sort.domain))
        if sort.kind == "real" and grid:
            return one_of(grid, self.constraints)[0]
        if sort.kind in ("real", "int", "bool"):
            return fresh("z", sort)
        raise NoFiniteForm(f"it speaks of an arbitrary {sort}")

    def range(self, index: Sort) -> range:
        if index not in self.scope.sizes:
            raise NoFiniteForm(f"the scope has no size for {index}")
        return range(self.scope.sizes[index])

    def samples(self, sort: Sort) -> list[Any]:
        fixed = self.scope.samples[sort](self) if sort in self.scope.samples else ()
        return [*fixed, *(self.unknowns.get(sort, ()) if not sort.is_number else ())]

    def ground(self, term: Term, stack: Stack, side: int = 0) -> Any:
        if term.loose:
            return self._ground(term, stack, side)
        key = (term, side if term.sort == BOOL else 0)
        if key not in self._known:
            self._known[key] = self._ground(term, stack, side)
        return self._known[key]

    def _ground(self, term: Term, stack: Stack, side: int) -> Any:
        op, args = term.op, term.args
        if op in ("number", "bound", "variable"):
            return term if op == "number" else stack[term.data] if op == "bound" else self[term]
        if op in ("apply", "definition"):
            head, arguments = spine(term)
            if head.op == "definition":
                return self.ground(head.data.body(*arguments), stack, side)
            return reduce(
                call, [self.ground(a, stack) for a in arguments], self.ground(head, stack)
            )
        if op == "lambda":
            return self._function(term, stack)
        if op in ("and", "or"):
            return (conjoin if op == "and" else disjoin)(
                [self.ground(a, stack, side) for a in args]
            )
        if op == "not":
            return negate(self.ground(args[0], stack, -side))
        if op == "implies":
            unless = negate(self.ground(args[0], stack, -side))
            return TRUE if unless is TRUE else disjoin([unless, self.ground(args[1], stack, side)])
        if op in ("forall", "exists"):
            return self._quantifier(term, stack, side)
        if op == "if":
            return _select(*(self.ground(arg, stack) for arg in args))
        if op == "eq":
            return self._equal(args[0].sort, *(self.ground(arg, stack) for arg in args))
        if op in _FOLDS:
            return self._fold(op, args[0].sort.domain, self.ground(args[0], stack))
        if op in _NO_FINITE_FORM or any(arg.sort.kind == "function" for arg in args):
            raise NoFiniteForm(_NO_FINITE_FORM.get(op, f"'{op}' cannot be written out"))
        return operate(rebuild(term, tuple(self.ground(arg, stack) for arg in args)))

    def _function(self, term: Term, stack: Stack) -> Any:
        def at(point: Any) -> Any:
            return self.ground(term.args[0], (point, *stack))

        return (
            tuple(map(at, self.range(term.sort.domain))) if term.sort.domain.kind == "index" else at
        )

    def _fold(self, op: str, sort: Sort, f: Any) -> Term:
        if sort.kind == "index":
            return as_sort(reduce(lambda a, b: operate(make(_FOLDS[op], (a, b), REAL)), f), REAL)
        if sort not in self.scope.elements:
            raise NoFiniteForm("it takes a supremum over a continuum")
        # A scope's own sorts are compact, and what can be written out here is continuous.
        top = f(self.unknown(sort))
        if any(part.op == "if" and _jumps(part) for part in subterms(top)):
            raise NoFiniteForm("it takes a supremum that may not be attained")
        self._maxima.append((top, sort, f))
        return as_sort(top, REAL)

    def _equal(self, sort: Sort, a: Any, b: Any) -> Term:
        if sort.kind == "index":
            return TRUE if a == b else FALSE
        if isinstance(a, Term):
            return operate(a == b)
        if sort.kind == "function" and sort.domain.kind == "index":
            return conjoin([self._equal(sort.range, *pair) for pair in zip(a, b, strict=True)])
        raise NoFiniteForm(f"it compares two values of the sort {sort}")

    def _quantifier(self, term: Term, stack: Stack, side: int) -> Term:
        predicate = term.args[0]
        sort, universal = predicate.sort.domain, term.op == "forall"

        def at(point: Any) -> Term:
            if predicate.op == "lambda":
                return as_sort(self.ground(predicate.args[0], (point, *stack), side), BOOL)
            return as_sort(call(self.ground(predicate, stack), point), BOOL)

        combine: Callable[[list[Term]], Term] = conjoin if universal else disjoin
        if sort.kind == "index":
            return combine([at(point) for point in self.range(sort)])
        if sort.kind == "function" and sort.domain.kind == "index" and sort.range == BOOL:
            subsets = product((FALSE, TRUE), repeat=len(self.range(sort.domain)))
            return combine([at(subset) for subset in subsets])
        if side == 0:
            raise NoFiniteForm("it has a quantifier over an infinite set inside a term")
        if sort.kind == "int" or (sort.kind == "function" and sort.domain.kind == "int"):
            raise NoFiniteForm("it speaks of limits, or of every round")
        if universal != (side > 0):
            # A counterexample's own parts lie on the grid; whatever else must exist lies anywhere.
            is_own = self._in_conclusion and not self.sampled_conclusion
            return at(self.unknown(sort, self.scope.grids.get(sort) if is_own else None))
        self.sampled_conclusion |= self._in_conclusion
        return combine([at(point) for point in self.samples(sort)])


def _jumps(choice: Term) -> bool:
    """Whether it is more than the choice of a point on a grid."""
    return choice.args[0].op != "variable"


def _select(test: Term, then: Any, otherwise: Any) -> Any:
    if isinstance(then, Term):
        return choose(test, then, otherwise)
    if isinstance(then, tuple):
        return tuple(_select(test, a, b) for a, b in zip(then, otherwise, strict=True))
    if test is TRUE or test is FALSE:
        return then if test is TRUE else otherwise
    raise NoFiniteForm("it chooses between indices or functions by an unknown condition")


def about_logs(formulas: list[Term]) -> list[Term]:
    """True facts about the logs, exponentials and roots in sight, which Z3 takes as unknowns."""
    parts, facts = subterms(*formulas), []
    points = {as_sort(1, REAL): None}
    for term in parts:
        if term.op == "sqrt":
            facts.append(implies(term.args[0] >= 0, (term >= 0) & (term * term == term.args[0])))
        elif term.op == "exp":
            facts += [exp(term.args[0]) > 0, log(term) == term.args[0]]
            points[term] = None
        elif term.op == "log":
            points[term.args[0]] = None
    for point in points if len(points) > 1 or any(t.op == "log" for t in parts) else ():
        if point.op == "number" and point.data > 0:
            low, high = _around(numbers.log(point.data))
            facts += [log(point) >= low, log(point) <= high]
    pairs = [(a, b) for a, b in combinations(points, 2) if a.op != "number" or b.op != "number"]
    for pair in pairs[:_MOST_LOG_PAIRS]:
        for a, b in (pair, pair[::-1]):
            facts.append(implies((a > 0) & (b > 0), b * (log(a) - log(b)) <= a - b))
    return facts


def _around(value: Any) -> tuple[Fraction, Fraction]:
    if isinstance(value, Fraction):
        return value, value
    low = Fraction(int(float(value.interval.mid()) * 2**20) - 1, 2**20)
    high = low + Fraction(3, 2**20)
    assert low < value < high
    return low, high
