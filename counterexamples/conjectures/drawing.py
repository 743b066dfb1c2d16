"""Random cases of many sizes and scales, and the moves that lead from one case to the next."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor, log10
from random import Random
from typing import Any

from counterexamples.conjectures.cases import MONEY, Case, Cell
from counterexamples.conjectures.conjecture import Conjecture

Choose = Callable[[Sequence[Any]], Any]
Size = tuple[int, int]

MOST_BUYERS, MOST_GOODS = 64, 64
_RANGE = 1e30


def _numbers(text: str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, text.split()))


_WIDE = "1 2 5 10 100 1e3 1e4 1e6 1e8 1/2 1/10 1/100 1e-3 1e-6"
# Values, and budgets that go with them. Few distinct numbers make ties likely.
_PALETTES = (
    (_numbers("1 0 2 3"), _numbers("1 2 1/2 3 10")),
    (_numbers("1 0 2 3 4 5 6 7 8 9 10"), _numbers("1 2 3 4 5 6 1/2 3/2 5/2 7/2 20")),
    (_numbers("1 0 0 0 2 3 4 5 6 7 8 9 10"), _numbers("1 2 3 4 5 8 1/2 3/2 100")),
    (_numbers("0 0 " + _WIDE), _numbers(_WIDE)),
    (_numbers("1 1 0"), _numbers("1 1/2 1/4 1/10 2")),
    (_numbers("1 0 2 10 11 99 100 101"), _numbers("1 2 10 100 99/100 1000")),
)
_SHARES = _numbers("1 1/2 1/3 2/3 1/4 3/4 1/10 9/10")
_CAPACITIES = _numbers("1 2 3 1/2 3/2")
_SMALL = ((2, 1), (2, 2), (2, 2), (1, 1), (1, 2), (3, 1), (3, 2), (2, 3), (3, 2), (3, 3))


def draw_size(conjecture: Conjecture, choose: Choose) -> Size:
    """Mostly small. A whole number in the conjecture suggests a size near it."""
    hinted = [int(c) + more for c in conjecture.numbers if 3 <= c < MOST_BUYERS for more in (0, 1)]
    kind = choose(range(10))
    if kind < (5 if hinted else 9):
        size: Size = choose(_SMALL)
        return size
    many, few = choose(hinted if kind < 9 else range(4, 11)), choose((1, 1, 2, 3, 4))
    shapes = [(many, few), (many, few), (few, many)]
    if many <= 8 and conjecture.mechanism != "second-price":
        shapes.append((many, many))
    size = choose(shapes)
    return size


def draw_case(conjecture: Conjecture, choose: Choose, size: Size | None = None) -> Case:
    """`choose` picks one of some options, of which the first is the simplest."""
    n, m = size or draw_size(conjecture, choose)
    n, m = (min(count, conjecture.largest_size - bool(conjecture.change)) for count in (n, m))
    change, mechanism = conjecture.change, conjecture.mechanism
    n, m = n + (change == "add-buyer"), m + (change == "add-good")
    values, budgets = choose(_PALETTES)
    if choose(range(4)) == 3:
        own = tuple(c for c in conjecture.numbers if 1 / _RANGE < c < _RANGE)
        values, budgets = values + own * 3, budgets + own * 3

    def row(options: Sequence[Fraction], length: int) -> tuple[Fraction, ...]:
        return tuple(choose(options) for _ in range(length))

    shape = choose(range(12))
    table = [row(values, m) for _ in range(n)]
    if shape == 9:
        table = [table[0]] * n
    elif shape == 10:
        table = [tuple(v * (j == i % m) for j, v in enumerate(table[i])) for i in range(n)]
    elif shape == 11 or (shape > 5 and n > 4):
        table = [tuple(v or max(values) for v in each) for each in table]
    scale = Fraction(1, choose((1, 1, n, 10 * n))) if n > 3 else 1
    money = row(budgets, n) if choose(range(8)) < 7 else (choose(budgets),) * n
    tables: dict[str, Any] = {"values": tuple(table), "budgets": tuple(b * scale for b in money)}
    if mechanism == "position":
        count = choose((2, 2, 3, 1, max(n, 3)))
        auctions = [(Fraction(1), *sorted(row(_SHARES, count - 1), reverse=True)) for _ in range(m)]
        auctions = auctions if choose(range(3)) == 2 else auctions[:1] * m
        tables["qualities"] = tuple((*slots, Fraction(0)) for slots in auctions)
    elif mechanism == "shared-capacity":
        tables["capacities"] = row(_CAPACITIES, m)
        tables["limits"] = tuple(row(_CAPACITIES + _SHARES[:3], m) for _ in range(n))
    elif mechanism == "multi-unit":
        tables["units"] = row(_CAPACITIES[:3], m)
    if not (change or "").startswith("raise"):
        return Case(mechanism, change, tables)
    tables["amount"] = choose((*budgets, *filter(None, values), Fraction(1, 50)))
    return Case(mechanism, change, tables, choose(range(n)), choose(range(m)))


def rounded(value: float, digits: int) -> Fraction:
    """Short decimals keep exact arithmetic fast, and witnesses readable."""
    value = min(max(value, 1 / _RANGE), _RANGE)
    return Fraction(f"{value:.{digits - 1}e}")


def moved(case: Case, random: Random, step: float, *, resize: bool = True) -> Case:
    """A neighbour. `step` is the usual change in the log of a number."""
    kind, cells = random.random(), case.cells()
    digits = max(2, min(12, 2 - floor(log10(step))))

    def scaled(group: Sequence[Cell], factor: float) -> dict[Cell, Fraction]:
        return {c: rounded(float(case[c]) * factor, digits + 1) for c in group if case[c]}

    if kind < 0.12 and resize:
        return _resized(case, random) or case
    cell = random.choice(cells)
    money = [c for c in cells if c[0] in MONEY]
    if cell[0] == "units":
        return case.with_cells({cell: case[cell] + random.choice((1, -1))})
    if kind < 0.18:
        return case.with_cells({cell: Fraction(0) if case[cell] else case[random.choice(money)]})
    if kind < 0.28:  # a tie, or nearly one
        other = case[random.choice(money if cell[0] in MONEY else cells)]
        nudge = random.choice((0, 0, 1, -1)) * Fraction(1, 10 ** random.randint(1, digits))
        return case.with_cells({cell: rounded(float(other * (1 + nudge)), 14) if other else other})
    if kind < 0.31 and "amount" in case.tables:
        return replace(case, k=random.randrange(case.n), g=random.randrange(case.m))
    if kind < 0.5:
        factor = random.choice((10.0, 0.1, 1e3, 1e-3, random.lognormvariate(0, step)))
        return case.with_cells(scaled(_group(case, money, random), factor))
    changes: dict[Cell, Fraction] = {}
    for each in random.sample(cells, min(len(cells), random.choice((1, 1, 2, 3, len(cells))))):
        changes |= scaled([each], random.lognormvariate(0, step))
    return case.with_cells(changes)


def _group(case: Case, money: list[Cell], random: Random) -> list[Cell]:
    """Numbers that it makes sense to scale together."""
    i, j = random.randrange(case.n), random.randrange(case.m)
    values = [cell for cell in money if cell[0] == "values"]
    hers = [cell for cell in values if cell[1][0] == i]
    pivot = case[random.choice(money)]
    groups = (
        [random.choice(money)],
        hers,
        [*hers, ("budgets", (i,))],
        [cell for cell in values if cell[1][1] == j],
        values,
        [cell for cell in money if cell[0] == "budgets"],
        [cell for cell in money if case[cell] >= pivot],
        money,
    )
    return random.choice(groups)


def _resized(case: Case, random: Random) -> Case | None:
    buyers, goods = list(range(case.n)), list(range(case.m))
    kind = random.randrange(7)
    for among in ((buyers,), (buyers,), (goods,), (buyers, goods))[random.randrange(4)]:
        if kind < 3:
            among.insert(random.randrange(len(among)), random.choice(among))
        elif kind < 6:
            among.pop(random.randrange(len(among)))
        else:
            random.shuffle(among)
    most = 24 if case.mechanism == "second-price" else 100
    if len(buyers) > MOST_BUYERS or len(buyers) * len(goods) > max(most, case.n * case.m):
        return None
    return case.select(buyers, goods) if len(goods) <= MOST_GOODS else None
