"""A counterexample, cut down to the fewest buyers and goods and the simplest numbers."""

import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from math import floor, log10

from pacecheck.conjectures.cases import MONEY, Candidate, Cell
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.evaluation import Equilibria, Status, failure, judgements
from pacecheck.conjectures.local_search import explore
from pacecheck.conjectures.margins import TIE, margin
from pacecheck.conjectures.moves import rounded
from pacecheck.logic.evaluation.numbers import Undecided, Undefined

SMALLER_CASES = 250
_NARROW = 1e-4
_IRRATIONAL = 6  # what an irrational equilibrium costs, in digits
_PLAIN = tuple(map(Fraction, ("0", "1", "2", "3", "4", "5", "1/2", "6", "7", "8", "9", "10")))


@cache
def _length(number: Fraction) -> float:
    """About the digits that a reader must take in. Trailing zeros are cheap."""
    parts = [str(part) for part in number.as_integer_ratio()[: 1 + (number.denominator > 1)]]
    written = sum(len(p.rstrip("0")) + 0.6 * (len(p) - len(p.rstrip("0"))) for p in parts)
    return written + 0.4 * log10(1 + number.numerator * number.denominator) if number else 0


def _cost(case: Candidate) -> tuple[int, int, float]:
    options = case.tables.get("qualities", ())
    digits = sum(_length(case[cell]) for cell in case.cells()) + 2 * len(set(options))
    return case.n + case.m, case.n, round(digits, 6)


class _Shrinker:
    """`shows` gives the scene in which a case still makes the point, if there is one."""

    def __init__(
        self, case: Candidate, shows: Callable[[Candidate], Equilibria | None], seconds: float
    ) -> None:
        self.case, self.shows, self.deadline = case, shows, time.monotonic() + seconds
        self.cost = self._confirmed_cost(case) or _cost(case)

    def _confirmed_cost(self, case: Candidate) -> tuple[int, int, float] | None:
        if (scene := self.shows(case)) is None:
            return None
        size, buyers, digits = _cost(case)
        inexact = any(state and not state.exact for state in (scene.before, scene.after))
        return size, buyers, digits + _IRRATIONAL * inexact

    def take(self, candidates: Iterator[Candidate | None]) -> bool:
        """Moves to the first candidate that is simpler and still refutes."""
        for case in candidates:
            if time.monotonic() > self.deadline:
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
            for cell in self.case.cells():
                changed |= self.take(_simpler(self.case, cell))
            changed = changed or self.take(_traded(self.case))

    def afresh(self, conjecture: Conjecture, seed: int) -> bool:
        """Dropping a buyer may need every number to move, so smaller sizes are searched."""
        market = self.case.markets.before
        n, m = market.n, market.m
        for size in ((n - 1, m), (n, m - 1)):
            if min(size) >= 1:
                seconds = (self.deadline - time.monotonic()) / 3
                tally = explore(conjecture, seed, cases=SMALLER_CASES, seconds=seconds, size=size)
                if tally.failing and self.take(iter([tally.failing[1]])):
                    return True
        return False


def shrink(
    conjecture: Conjecture, case: Candidate, *, seed: int = 0, seconds: float = 4
) -> Candidate:
    shrinker = _Shrinker(case, lambda each: failure(conjecture, each.markets), seconds)
    shrinker.greedily()
    while shrinker.afresh(conjecture, seed):
        shrinker.greedily()
    return shrinker.case


def close_call(
    conjecture: Conjecture, case: Candidate, seconds: float
) -> tuple[float, Equilibria] | None:
    """A simpler case in which the conjecture holds about as narrowly, and its margin."""

    def narrowest(each: Candidate) -> tuple[float, Equilibria] | None:
        held = [j.scene for j in judgements(conjecture, each.markets) if j.status == Status.HOLDS]
        try:
            margins = [(margin(scene, conjecture.conclusion), scene) for scene in held]
        except (Undecided, Undefined):
            return None
        return min(margins, key=lambda pair: pair[0], default=None)

    def shows(each: Candidate) -> Equilibria | None:
        found = narrowest(each)
        if first and found and (found[0] == TIE) == (first[0] == TIE):
            return found[1] if found[0] <= max(1.1 * first[0], _NARROW) else None
        return None

    first = narrowest(case)
    shrinker = _Shrinker(case, shows, seconds)
    shrinker.greedily()
    return narrowest(shrinker.case)


def _fewer(case: Candidate) -> Iterator[Candidate | None]:
    buyers, goods = list(range(case.n)), list(range(case.m))
    yield case.select(buyers, goods[-1:])
    for j in goods:
        yield case.select(buyers, goods[:j] + goods[j + 1 :])
    for i in buyers:
        yield case.select(buyers[:i] + buyers[i + 1 :], goods)
    for i in buyers:
        for j in goods:
            yield case.select(buyers[:i] + buyers[i + 1 :], goods[:j] + goods[j + 1 :])


def _money(case: Candidate) -> list[Cell]:
    return [cell for cell in case.cells() if cell[0] in MONEY and case[cell]]


def _wholesale(case: Candidate) -> Iterator[Candidate]:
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
    if qualities := case.tables.get("qualities"):
        for slots in qualities:
            same: dict[Cell, Fraction] = {
                ("qualities", (j, s)): q for j in range(case.m) for s, q in enumerate(slots)
            }
            found.append(case.with_cells(same))
    yield from sorted(found, key=_cost)


def _near(value: Fraction) -> list[Fraction]:
    if not value:
        return []
    scale = Fraction(10) ** floor(log10(value))
    near = {*_PLAIN, value / 10, value * 10, value / 1000, value * 1000, scale, 10 * scale}
    near |= {value.limit_denominator(bottom) for bottom in (2, 4, 10, 100)}
    near |= {1 / Fraction(floor(1 / value) + more or 1) for more in (0, 1)}
    for digits in range(14):
        step = scale / 10**digits
        near |= {(value // step + more) * step for more in (0, 1)}
    near |= {k * scale / 10 for k in (1, 2, 5)}
    return sorted((x for x in near if _length(x) < _length(value)), key=lambda x: (_length(x), x))


def _simpler(case: Candidate, cell: Cell) -> Iterator[Candidate]:
    return (case.with_cells({cell: value}) for value in _near(case[cell]))


def _traded(case: Candidate) -> Iterator[Candidate]:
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
