"""A counterexample, cut down to the fewest buyers and goods and the simplest numbers."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import floor, inf, log10
from typing import Generic

from pacecheck.counterexamples.search.candidate import Candidate, Cell
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.counterexamples.search.margin import TIE, margin
from pacecheck.counterexamples.search.moves import rounded
from pacecheck.counterexamples.search.problem import C, Problem, Status, Trial
from pacecheck.logic.evaluation.numbers import Undecided, Undefined

SMALLER_CASES = 250
_MOST_AT_ONCE = 25  # where each try draws symbols again
_NARROW = 1e-4
_IRRATIONAL = 6  # what an irrational equilibrium costs, in digits
_PLAIN = tuple(map(Fraction, ("0", "1", "2", "3", "4", "5", "1/2", "6", "7", "8", "9", "10")))


@cache
def _length(number: Fraction) -> float:
    """About the digits that a reader must take in. Trailing zeros are cheap."""
    if number < 0:
        return 0.5 + _length(-number)
    parts = [str(part) for part in number.as_integer_ratio()[: 1 + (number.denominator > 1)]]
    written = sum(len(p.rstrip("0")) + 0.6 * (len(p) - len(p.rstrip("0"))) for p in parts)
    return written + 0.4 * log10(1 + number.numerator * number.denominator) if number else 0


def _cost(case: Candidate) -> tuple[int, int, float]:
    slots = {row for name, _ in case.cells("slots") for row in case.tables[name]}
    digits = sum(_length(case[cell]) for cell in case.cells()) + 2 * len(slots)
    digits += sum(float(case[cell]) for cell in case.cells("choice")) / 2
    return sum(case.sizes.values()), case.n, round(digits, 6)


@dataclass
class _Shrinker(Generic[C]):
    """`shows` gives the trial in which a candidate still makes the point, if there is one."""

    case: C
    shows: Callable[[C], Trial | None]
    deadline: float
    tries: float = inf

    def __post_init__(self) -> None:
        self.cost = self._confirmed_cost(self.case) or _cost(self.case)

    def _confirmed_cost(self, case: C) -> tuple[int, int, float] | None:
        self.tries -= 1
        if (trial := self.shows(case)) is None:
            return None
        size, buyers, digits = _cost(case)
        return size, buyers, digits + _IRRATIONAL * (not trial.exact)

    def take(self, candidates: Iterator[C | None]) -> bool:
        """Moves to the first candidate that is simpler and still refutes."""
        for case in candidates:
            if self.tries <= 0 or time.monotonic() > self.deadline:
                break
            if case and _cost(case) < self.cost:
                cost = self._confirmed_cost(case)
                if cost and cost < self.cost:
                    self.case, self.cost = case, cost
                    return True
        return False

    def greedily(self) -> None:
        changed = True
        while changed:
            while self.take(_fewer(self.case)):
                pass
            changed = self.take(_wholesale(self.case))
            for cell in (*self.case.cells("choice"), *self.case.cells()):
                changed |= self.take(_simpler(self.case, cell))
            changed = changed or self.take(_traded(self.case)) or self.take(_doubled(self.case))

    def afresh(self, problem: Problem[C], seed: int) -> bool:
        """Dropping a buyer may need every number to move, so smaller sizes are searched."""
        n, m = problem.size_of(self.case)
        for size in ((n - 1, m), (n, m - 1)):
            if min(size) >= 1:
                seconds = (self.deadline - time.monotonic()) / 3
                tally = explore(problem, seed, cases=SMALLER_CASES, seconds=seconds, size=size)
                if tally.failing and self.take(iter([tally.failing[1]])):
                    return True
        return False


def shrink(
    problem: Problem[C], case: C, *, seed: int = 0, seconds: float = inf, tries: float = inf
) -> C:
    """With a limit of `tries` in place of `seconds`, the result is the same on every machine."""
    shrinker = _Shrinker(case, problem.failure, time.monotonic() + seconds, tries)
    shrinker.greedily()
    while tries == inf and shrinker.afresh(problem, seed):
        shrinker.greedily()
    return shrinker.case


def close_call(problem: Problem[C], case: C, seconds: float) -> tuple[float, Trial] | None:
    """A simpler case in which the statement holds about as narrowly, and its margin."""

    def narrowest(each: C) -> tuple[float, Trial] | None:
        held = [trial for trial in problem.trials(each) if trial.status == Status.HOLDS]
        try:
            margins = [(margin(trial.world, problem.conclusion), trial) for trial in held]
        except (Undecided, Undefined):
            return None
        return min(margins, key=lambda pair: pair[0], default=None)

    def shows(each: C) -> Trial | None:
        found = narrowest(each)
        if first and found and (found[0] == TIE) == (first[0] == TIE):
            return found[1] if found[0] <= max(1.1 * first[0], _NARROW) else None
        return None

    first = narrowest(case)
    shrinker = _Shrinker(case, shows, time.monotonic() + seconds)
    shrinker.greedily()
    return narrowest(shrinker.case)


def _doubled(case: C) -> Iterator[C]:
    """Fewer entries, with the others grown to make up for them."""
    for smaller in filter(None, _fewer(case) if case.cells("real") else ()):
        yield smaller.with_cells({cell: 2 * smaller[cell] for cell in smaller.cells("real")})


def _fewer(case: C) -> Iterator[C | None]:
    """Goods go first: all but one, one at a time, and then each with a buyer."""
    without = {
        axis: [[k for k in range(size) if k != gone] for gone in range(size)]
        for axis, size in reversed(case.sizes.items())
    }
    yield case.select({"good": [case.m - 1]})
    for axis, options in without.items():
        yield from (case.select({axis: kept}) for kept in options)
    for buyers in without.get("buyer", ()):
        yield from (case.select({"buyer": buyers, "good": g}) for g in without.get("good", ()))


def _money(case: Candidate) -> list[Cell]:
    return [cell for cell in case.cells("money") if case[cell]]


def _wholesale(case: C) -> Iterator[C]:
    """All the numbers at once: in another unit of money, and rounded."""
    money = _money(case)
    units = {case[cell] / k for cell in money[:12] for k in (1, 2, 3, 4, 5, 10, 100)}
    found = []
    for unit in sorted(units):
        exact = {cell: case[cell] / unit for cell in money}
        found.append(case.with_cells(exact))
        found.append(case.with_cells({cell: Fraction(round(x)) or x for cell, x in exact.items()}))
        found.append(case.with_cells({cell: rounded(float(x), 1) for cell, x in exact.items()}))
    for name in case.tables:
        for value in _PLAIN[1:3]:
            found.append(case.with_cells({c: value for c in case.cells() if c[0] == name}))
    for whole in range(1, case.n + 3):
        level = {cell: Fraction(whole if cell[0] == "values" else 1) for cell in money}
        found.append(case.with_cells(level))
    for name in dict.fromkeys(name for name, _ in case.cells("slots")):
        for slots in case.tables[name]:
            found.append(replace(case, tables={**case.tables, name: (slots,) * case.m}))
    yield from sorted(found, key=_cost)[: _MOST_AT_ONCE if case.cells("choice") else None]


def _near(value: Fraction) -> list[Fraction]:
    if value <= 0:
        return [Fraction(0), -value, *(-x for x in _near(-value))] if value else []
    scale = Fraction(10) ** floor(log10(value))
    near = {*_PLAIN, value / 10, value * 10, value / 1000, value * 1000, scale, 10 * scale}
    near |= {value.limit_denominator(bottom) for bottom in (2, 4, 10, 100)}
    near |= {1 / Fraction(floor(1 / value) + more or 1) for more in (0, 1)}
    for digits in range(14):
        step = scale / 10**digits
        near |= {(value // step + more) * step for more in (0, 1)}
    near |= {k * scale / 10 for k in (1, 2, 5)}
    return sorted((x for x in near if _length(x) < _length(value)), key=lambda x: (_length(x), x))


def _simpler(case: C, cell: Cell) -> Iterator[C]:
    is_choice = case.layouts[cell[0]].kind == "choice"
    values = map(Fraction, range(min(int(case[cell]), 3))) if is_choice else _near(case[cell])
    return (case.with_cells({cell: value}) for value in values)


def _traded(case: C) -> Iterator[C]:
    """Numbers that hold each other in place: the equal ones, or all from some size on."""
    money = _money(case)
    for value in sorted({case[cell] for cell in money}, reverse=True):
        equal = [cell for cell in money if case[cell] == value]
        larger = [cell for cell in money if case[cell] >= value]
        smaller = [cell for cell in money if case[cell] <= value]
        for other in _near(value)[:14]:
            for group in (equal, larger, smaller):
                if other and len(group) > 1:
                    yield case.with_cells({cell: case[cell] * other / value for cell in group})
