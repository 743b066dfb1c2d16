"""Optimal points of CP1 and CP2 when their formulas are not the paper's.

If the objective is concave by the usual rules of composition and the constraints are linear, a
point is optimal once it maximises the objective's tangent there. That is an exact linear program.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from pacecheck.claims.model import programs
from pacecheck.claims.model.bid_maximizing import best_total_bid
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.symbols import Outcome, Vector, alpha_star, v, x_star, y
from pacecheck.counterexamples.models.bid_maximizing import best_outcome, polytope
from pacecheck.counterexamples.setting import Case, NoCase, Setting
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import Stack, Truth, World
from pacecheck.logic.kernel.language import fresh
from pacecheck.logic.kernel.terms import Term, expand, free_variables, spine
from pacecheck.mechanisms.linear import Infeasible, Row, Unbounded, maximize

_x, _d, _w, _a = fresh("x", Outcome), *(fresh(name, Vector) for name in "dwa")
_STEPS = 6
Point = Mapping[Term, Any]


@dataclass(frozen=True)
class _Tangent:
    """`bend` is 1 for a function that lies above its tangent, -1 for one below, and 0 if linear."""

    value: Any
    slopes: Mapping[int, Fraction]
    bend: int = 0

    def times(self, factor: Any) -> "_Tangent":
        if not isinstance(factor, int | Fraction):
            raise Undecided("a coefficient is not rational")
        slopes = {k: factor * slope for k, slope in self.slopes.items()}
        return _Tangent(factor * self.value, slopes, self.bend * ((factor > 0) - (factor < 0)))

    def __add__(self, other: "_Tangent") -> "_Tangent":
        if self.bend * other.bend < 0:
            raise Undecided("it is neither convex nor concave")
        keys = {*self.slopes, *other.slopes}
        slopes = {k: self.slopes.get(k, Fraction(0)) + other.slopes.get(k, 0) for k in keys}
        return _Tangent(self.value + other.value, slopes, self.bend or other.bend)


class _At:
    """A point of a program. Its columns are the vectors' entries, after those of the outcome."""

    def __init__(self, case: Case, point: Point) -> None:
        self.case, self.point, n = case, point, case.market.n
        self.rows: Sequence[Row]
        self.size, self.rows = polytope(case).constraints() if _x in point else (0, [])
        vectors = [symbol for symbol in point if symbol is not _x]
        self.columns = {symbol: self.size + k * n for k, symbol in enumerate(vectors)}
        self.size += n * len(vectors)
        self.world = World(
            size=case.size,
            symbol=lambda symbol: point[symbol] if symbol in point else case[symbol],
            oracles=case.world.oracles,
        )
        self.flat = {
            first + i: entry
            for s, first in self.columns.items()
            for i, entry in enumerate(point[s])
        } | dict(enumerate(share for row in point.get(_x, ()) for share in row))

    def tangent(self, term: Term, stack: Stack = ()) -> _Tangent:
        op, args, market = term.op, term.args, self.case.market
        if self.point.keys().isdisjoint(free_variables(term)):
            return _Tangent(self.world.value(term, stack), {})
        if op == "sum" and args[0].op == "lambda":
            terms = (self.tangent(args[0].args[0], (i, *stack)) for i in range(market.n))
            return sum(terms, _Tangent(0, {}))
        if op == "apply":
            return self._entry(term, stack)
        if op not in ("add", "sub", "neg", "mul", "div", "log"):
            raise Undecided(f"the tangent of '{op}' is not known")
        first, second = self.tangent(args[0], stack), self.tangent(args[-1], stack)
        if op in ("add", "sub"):
            return first + second.times(1 if op == "add" else -1)
        if op == "neg":
            return first.times(-1)
        if op == "log" and first.bend <= 0:
            slopes = first.times(numbers.divide(1, first.value)).slopes
            return _Tangent(numbers.log(first.value), slopes, -1)
        if op != "log" and not second.slopes and not second.bend:
            return first.times(second.value if op == "mul" else numbers.divide(1, second.value))
        if op == "mul" and not first.slopes and not first.bend:
            return second.times(first.value)
        raise Undecided("it is not plainly convex or concave")

    def _entry(self, term: Term, stack: Stack) -> _Tangent:
        (head, args), market = spine(term), self.case.market
        value = self.world.value(term, stack)
        if head in self.columns:
            return _Tangent(
                value, {self.columns[head] + self.world.value(args[0], stack): Fraction(1)}
            )
        if head is v and args[1] is _x:
            i = self.world.value(args[0], stack)
            return _Tangent(value, dict(enumerate(market.values[i], i * market.m)))
        if term is best_total_bid(_a):
            received = market.received(best_outcome(self.case, self.point[_a]))
            return _Tangent(value, dict(enumerate(received, self.columns[_a])), 1)
        raise Undecided("its tangent is not known")

    def limits(self, formula: Term, stack: Stack = ()) -> Iterator[Row]:
        """A strict inequality is made weak, which only adds to the points that are compared."""
        if formula.op == "and":
            for part in formula.args:
                yield from self.limits(part, stack)
        elif formula.op == "forall":
            for i in range(self.case.market.n):
                yield from self.limits(formula.args[0].args[0], (i, *stack))
        elif formula.op in ("le", "lt", "eq"):
            gap = self.tangent(formula.args[0] - formula.args[1], stack)
            if gap.bend or not isinstance(gap.value, int | Fraction):
                raise Undecided("a constraint is not linear")
            bound = self.along(gap.slopes) - gap.value
            yield Row(gap.slopes, "==" if formula.op == "eq" else "<=", bound)
        else:
            raise Undecided("a constraint is no comparison")

    def along(self, slopes: Mapping[int, Fraction]) -> Fraction:
        return sum((slope * self.flat[k] for k, slope in slopes.items()), Fraction(0))

    def best_along_tangent(self, objective: Term, constraints: Term) -> tuple[bool, Point]:
        """Whether this point is best, and one that is. Linear programs have no negative entry."""
        tangent, market = self.tangent(expand(objective)), self.case.market
        limits = list(self.limits(expand(constraints)))
        signed = {k for row in limits for k, c in row.terms.items() if _is_sign(row, k, c)}
        if tangent.bend > 0 or not signed >= set(range(min(self.columns.values()), self.size)):
            raise Undecided("the program is not plainly concave, over entries that have a sign")
        try:
            best = maximize(self.size, [*self.rows, *limits], tangent.slopes)
        except (Infeasible, Unbounded):
            raise Undecided("the tangent has no maximum") from None
        z, n, m = best.point, market.n, market.m
        vertex: dict[Term, Any] = {_x: tuple(z[i * m : (i + 1) * m] for i in range(n))}
        vertex |= {symbol: z[first : first + n] for symbol, first in self.columns.items()}
        return best.value == self.along(tangent.slopes), {s: vertex[s] for s in self.point}


def _is_sign(row: Row, column: int, coefficient: Any) -> bool:
    """Whether the row keeps this entry from being negative."""
    is_alone = not any(c for k, c in row.terms.items() if k != column)
    return bool(is_alone and row.sense == "<=" and coefficient < 0 and row.bound <= 0)


@dataclass(frozen=True)
class _Program:
    variables: tuple[Term, ...]
    objective: Term  # to be maximised
    constraints: Term

    def is_solved_by(self, case: Case, *values: Any) -> bool:
        here = _At(case, dict(zip(self.variables, values, strict=True)))
        if (is_met := here.world.truth(self.constraints)) == Truth.FALSE:
            return False
        if is_met == Truth.TRUE and here.best_along_tangent(self.objective, self.constraints)[0]:
            return True
        raise Undecided("one tangent does not show whether this point is optimal")

    def solution(self, starts: Callable[[Case], Sequence[Sequence[Any]]], case: Case) -> Point:
        """One of the starts, or a vertex that tangents lead to from there."""

        def search() -> Point:
            for start in starts(case):
                point: Point = dict(zip(self.variables, start, strict=True))
                with suppress(Undecided, Undefined):
                    for _ in range(_STEPS):
                        with suppress(Undecided):
                            if self.is_solved_by(case, *point.values()):
                                return point
                        point = _At(case, point).best_along_tangent(
                            self.objective, self.constraints
                        )[1]
            raise NoCase("no rational solution of the program was found")

        return case.once(id(self), search)


def _cp1_starts(case: Case) -> list[list[Any]]:
    """Each buyer spends some simple amount, of what she would get unpaced."""
    market = case.market
    received = market.received(best_outcome(case, (Fraction(1),) * market.n))
    amounts = (
        lambda b: b,
        lambda b: Fraction(1),
        lambda b: 2 * b,
        lambda b: b / 2,
        lambda b: b * b,
    )
    pairs = list(zip(market.budgets, received, strict=True))
    return [[tuple(spent(b) / max(r, spent(b)) for b, r in pairs)] for spent in amounts]


def _cp2_starts(case: Case) -> list[list[Any]]:
    market, x = case.market, best_outcome(case, (Fraction(1),) * case.market.n)
    pairs = list(zip(market.budgets, market.received(x), strict=True))
    aims = (lambda b: b, lambda b: Fraction(1), lambda b: 2 * b, lambda b: b / 2)
    lefts = [tuple(min(b, max(aim(b) - r, Fraction(0))) for b, r in pairs) for aim in aims]
    return [[x, d, tuple(r + e for (_, r), e in zip(pairs, d, strict=True))] for d in lefts]


def with_programs(setting: Setting, redefined: Callable[[Term], Term]) -> Setting:
    """With oracles and draws for each program that `redefined` changes."""
    cp1 = _Program((_a,), redefined(-programs.cp1_objective(_a)), in_positive_box(_a))
    limits = redefined(programs.meets_cp2(_x, _d, _w))
    cp2 = _Program((_x, _d, _w), redefined(programs.cp2_objective(_d, _w)), limits)
    stars = {programs.leftover_star: _d, programs.u_star: _w, programs.leftover: _d, programs.u: _w}

    def draw(solve: Callable[[Case], Point], symbol: Term, variable: Term, case: Case) -> Any:
        """Only what the statement says to be a solution is drawn as one."""
        said = [spine(h) for h in case.statement.hypotheses]
        if any(
            head is spine(solves)[0] and symbol in set(args)
            for head, args in said
            for solves in new
        ):
            return solve(case)[variable]
        return setting.draws[symbol](case)

    new, changed = [], setting
    for solves, program, starts, symbols in (
        (programs.solves_cp1, cp1, _cp1_starts, {alpha_star: _a}),
        (programs.solves_cp2, cp2, _cp2_starts, {x_star: _x, y: _x, **stars}),
    ):
        if redefined(solves) is not solves:
            new.append(redefined(solves))
            solve = partial(program.solution, starts)
            changed = changed.but(
                oracles={redefined(solves): program.is_solved_by},
                draws={s: partial(draw, solve, s, each) for s, each in symbols.items()},
            )
    return changed
