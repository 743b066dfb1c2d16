"""An incomplete decision procedure for quantifiers over infinite sorts, with no solver.

Numbers and vectors are decided by an interval sweep. In "for all f", each value f(t) that is read
becomes an unknown. In "there is an f", constant and simple convergent sequences are tried.
An answer is certain. Where the arithmetic is too far from linear, there is none.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

from pacecheck.logic.evaluation import interval_sweep
from pacecheck.logic.evaluation.interval_sweep import Test
from pacecheck.logic.evaluation.interval_unknowns import Place, Ratio, limit_in, places, unknown_at
from pacecheck.logic.evaluation.numbers import Undecided, Undefined, divide
from pacecheck.logic.evaluation.world import Stack, Truth, World, call
from pacecheck.logic.kernel.language import definition_of
from pacecheck.logic.kernel.library.notions import converges
from pacecheck.logic.kernel.sorts import INT, REAL, Sort
from pacecheck.logic.kernel.terms import Term, make, shift, spine

WORK = 4000  # intervals and points, for one formula
_WANTS_KNOWN_NUMBERS = (AttributeError, TypeError)  # what such code raises on an unknown
Region = tuple[Sort, Test]  # an abstract sort, as those values of another sort that pass a test


@dataclass
class Allowance:
    """A budget of work that several formulas share. None of them gets more than `WORK`."""

    left: int = WORK


def shows(
    world: World,
    formula: Term,
    truth: bool,
    regions: Mapping[Sort, Region],
    allowance: Allowance | None = None,
) -> bool:
    """Whether the formula is shown to have this truth value."""
    allowance = allowance or Allowance()
    decider = _Decider(world, regions, work := min(WORK, allowance.left))
    try:
        return decider.shows(formula, truth, _Scope())
    except _Spent:
        return False
    finally:
        allowance.left -= work - decider.work


class _Spent(Exception):
    pass


class _ValueNeeded(Exception):
    def __init__(self, function: "_AnyFunction", point: object) -> None:
        self.function, self.point = function, point


@dataclass(eq=False)
class _AnyFunction:
    """An arbitrary function. Arguments that are written differently get independent values."""

    range: Sort
    values: dict[object, Any] = field(default_factory=dict)

    def __call__(self, point: Any) -> Any:
        if (written := _as_written(point)) not in self.values:
            raise _ValueNeeded(self, written)
        return self.values[written]


def _as_written(point: Any) -> object:
    if isinstance(point, tuple):
        return tuple(map(_as_written, point))
    return repr(point) if isinstance(point, Ratio) else point


@dataclass(frozen=True)
class _Scope:
    stack: Stack = ()
    sorts: tuple[Sort, ...] = ()
    sweeps: bool = True  # if not, a quantifier is only tried at the values in scope

    def holding(self, value: Any, sort: Sort) -> "_Scope":
        return replace(self, stack=(value, *self.stack), sorts=(sort, *self.sorts))


@dataclass
class _Decider:
    world: World
    regions: Mapping[Sort, Region]
    work: int

    def shows(self, term: Term, truth: bool, scope: _Scope) -> bool:
        if not term.loose and self._evaluates(term, truth, scope):
            return True
        if not term.loose and self._evaluates(term, not truth, scope):
            return False
        op, args = term.op, term.args
        if op == "not":
            return self.shows(args[0], not truth, scope)
        if op in ("and", "or", "implies"):
            return self._connective(term, truth, scope)
        if op in ("forall", "exists"):
            with suppress(Undecided):
                return self._quantifier(args[0], truth, (op == "forall") == truth, scope)
            return False
        head, arguments = spine(term)
        if head.op != "definition" or head.data in self.world.oracles:
            return self._evaluates(term, truth, scope)
        if head.data is definition_of(converges):
            return scope.sweeps and self._limit(arguments[0], arguments[1], truth, scope)
        return self.shows(head.data.body(*arguments), truth, scope)

    def _evaluates(self, term: Term, truth: bool, scope: _Scope) -> bool:
        with suppress(Undefined, *_WANTS_KNOWN_NUMBERS):
            return bool(self.world.value(term, scope.stack) == (Truth.FALSE, Truth.TRUE)[truth])
        return False

    def _connective(self, term: Term, truth: bool, scope: _Scope) -> bool:
        if scope.sweeps:  # one plain part often settles it
            for guess in (truth, not truth):
                if self._connective(term, guess, replace(scope, sweeps=False)):
                    return guess == truth
        parts = (
            self.shows(arg, truth != (term.op == "implies" and place == 0), scope)
            for place, arg in enumerate(term.args)
        )
        return all(parts) if (term.op == "and") == truth else any(parts)

    def _quantifier(self, predicate: Term, truth: bool, everywhere: bool, scope: _Scope) -> bool:
        sort = predicate.sort.domain
        body = _body(predicate)

        def holds(point: Any) -> bool:
            return self.shows(body, truth, scope.holding(point, sort))

        points, are_all = self.world.points(sort) if _is_finite(sort) else ((), False)
        if are_all:
            return all(map(holds, points)) if everywhere else any(map(holds, points))
        test = partial(self._whatever_is_read, holds, scope.sweeps)
        if everywhere:  # a sample that fails saves a sweep
            tried = self._candidates(sort, scope) if scope.sweeps else ()
            return scope.sweeps and all(map(test, tried)) and self._throughout(sort, test)
        if any(map(test, self._candidates(sort, scope))):
            return True
        return scope.sweeps and self._somewhere(sort, test)

    def _candidates(self, sort: Sort, scope: _Scope) -> Iterable[Any]:
        yield from (x for x, its in zip(scope.stack, scope.sorts, strict=True) if its == sort)
        if scope.sweeps and all(map(_is_finite, scope.sorts)):
            yield from self.world.samples(sort)

    def _whatever_is_read(self, test: Test, sweeps: bool, point: Any) -> bool:
        """The test, for all values that an arbitrary function may have where the test reads it."""
        if self.work == 0:
            raise _Spent
        self.work -= 1
        try:
            return test(point)
        except _ValueNeeded as need:
            function, read = need.function, need.point

        def with_value(value: Any) -> bool:
            function.values[read] = value
            try:
                return self._whatever_is_read(test, sweeps, point)
            finally:
                del function.values[read]

        return sweeps and self._throughout(function.range, with_value)

    def _throughout(self, sort: Sort, test: Test) -> bool:
        if sort.is_number:
            return interval_sweep.throughout(test, whole=sort == INT)
        if _is_finite(sort):
            return all(map(test, self.world.points(sort)[0]))
        if sort in self.regions:
            like, contains = self.regions[sort]
            return self._throughout(like, lambda x: not _is_inside(contains, x) or test(x))
        if _is_table(sort):
            return self._entry_by_entry(self._throughout, sort, test)
        return sort.kind == "function" and test(_AnyFunction(sort.range))

    def _somewhere(self, sort: Sort, test: Test) -> bool:
        if sort.is_number:
            return interval_sweep.somewhere(test, whole=sort == INT)
        if _is_finite(sort):
            return any(map(test, self.world.points(sort)[0]))
        if sort in self.regions:
            like, contains = self.regions[sort]
            return self._somewhere(like, lambda x: _is_inside(contains, x) and test(x))
        if _is_table(sort):
            return self._entry_by_entry(self._somewhere, sort, test)
        if sort.kind != "function" or sort.domain != INT:
            return False
        if sort.range != REAL:
            return self._somewhere(sort.range, lambda value: test(lambda t: value))
        return interval_sweep.somewhere(
            lambda end: interval_sweep.somewhere(
                lambda gap: test(lambda t: end + divide(gap, abs(t) + 1))
            )
        )

    def _entry_by_entry(
        self, sweep: Callable[[Sort, Test], bool], sort: Sort, test: Test, known: Stack = ()
    ) -> bool:
        if len(known) == self.world.size(sort.domain):
            return test(known)
        return sweep(sort.range, lambda x: self._entry_by_entry(sweep, sort, test, (*known, x)))

    def _limit(self, sequence: Term, limit: Term, truth: bool, scope: _Scope) -> bool:
        """The terms from some point on are read off at t = 1/h, for a vanishing h."""
        level = len(places())

        def holds(t: Any) -> bool:
            value = call(self.world.value(sequence, scope.stack), t)
            try:
                reached = limit_in(value, level)
            except Undefined:
                return not truth
            return bool((reached == target) == truth)

        with suppress(Undecided, Undefined, *_WANTS_KNOWN_NUMBERS):
            target = self.world.value(limit, scope.stack)
            with unknown_at(Place(Fraction(0), vanishing=True)) as h:
                return self._whatever_is_read(holds, True, 1 / h)
        return False


def _body(predicate: Term) -> Term:
    """With the point as its innermost bound variable."""
    if predicate.op == "lambda":
        return predicate.args[0]
    return shift(predicate, 1, 0)(make("bound", (), predicate.sort.domain, 0))


def _is_inside(contains: Test, point: Any) -> bool:
    try:
        return contains(point)
    except _WANTS_KNOWN_NUMBERS as error:
        raise Undecided(str(error)) from None


def _is_table(sort: Sort) -> bool:
    return sort.kind == "function" and sort.domain.kind == "index"


def _is_finite(sort: Sort) -> bool:
    return sort.kind in ("index", "bool") or (_is_table(sort) and _is_finite(sort.range))
