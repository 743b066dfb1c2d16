"""The moves of the local search, from one candidate to the next."""

from collections.abc import Sequence
from fractions import Fraction
from math import floor, log, log10, prod
from random import Random

from pacecheck.counterexamples.search.candidate import Candidate, Cell
from pacecheck.counterexamples.search.problem import C

MOST_SIZE = 64
RANGE = 1e30
_NUDGES = (Fraction(1), Fraction(101, 100), Fraction(100, 101))
_LOPSIDED = Fraction(1000)
_WIDTHS = (Fraction(1, 2), Fraction(1, 5), Fraction(1, 20))


def rounded(value: float, digits: int) -> Fraction:
    """Short decimals keep exact arithmetic fast, and witnesses readable."""
    size = Fraction(f"{min(max(abs(value), 1 / RANGE), RANGE):.{digits - 1}e}")
    return -size if value < 0 else size


def moved(case: C, random: Random, step: float, *, most_cells: int) -> C:
    """A neighbour. `step` is the usual change in the log of a number."""
    kind, cells, digits = random.random(), case.cells(), _digits(step)
    pointers = case.cells("index", "choice")

    def scaled(group: Sequence[Cell], factor: float) -> dict[Cell, Fraction]:
        return {c: rounded(float(case[c]) * factor, digits) for c in group if case[c]}

    if kind < 0.12 and most_cells and case.sizes:
        return _resized(case, random, most_cells) or case
    if pointers and (not cells or 0.28 <= kind < 0.28 + min(0.2, 0.015 * len(pointers))):
        cell = random.choice(pointers)
        options = case.sizes.get(case.layouts[cell[0]].among, 8)
        return case.with_cells({cell: Fraction(random.randrange(options))})
    if not cells:
        return case
    cell = random.choice(cells)
    layout = case.layouts[cell[0]]
    alike = case.cells("money" if layout.kind == "amount" else layout.kind) or cells
    if layout.kind == "whole":
        longer = () if layout.axes else (case[cell] + 1,)  # a horizon may have far to go
        return case.with_cells({cell: case[cell] + random.choice((1, -1, *longer))})
    if kind < 0.18:
        other = -case[cell] if layout.kind == "real" and kind < 0.15 else Fraction(0)
        return case.with_cells(
            {cell: other if case[cell] else case[random.choice(alike)] or other + 1}
        )
    if kind < 0.28 and random.random() < 0.5:
        return case.with_cells(_tied_table(case, cell, random))
    if kind < 0.28:  # a tie, or nearly one
        other = case[random.choice(alike if layout.kind == "money" else cells)]
        nudge = random.choice((0, 0, 1, -1)) * Fraction(1, 10 ** random.randint(1, digits))
        return case.with_cells({cell: rounded(float(other * (1 + nudge)), 14) if other else other})
    if kind < 0.5:
        factor = random.choice((10.0, 0.1, 1e3, 1e-3, random.lognormvariate(0, step)))
        return case.with_cells(scaled(_group(case, cell, alike, random), factor))
    changes: dict[Cell, Fraction] = {}
    for each in random.sample(cells, min(len(cells), random.choice((1, 1, 2, 3, len(cells))))):
        changes |= scaled([each], random.lognormvariate(0, step))
    return case.with_cells(changes)


def jumped(case: C, random: Random) -> C:
    """Several moves at once, to an extreme that no one of them leads towards: tied or lopsided
    bids, multipliers that nearly agree, small widths and long horizons."""
    tables: dict[str, list[Cell]] = {}
    for cell in case.cells():
        tables.setdefault(cell[0], []).append(cell)
    is_level, is_lopsided = random.random() < 0.67, random.random() < 0.33
    odd = random.randrange(case.n)
    first: list[Cell] = []  # of the vectors of multipliers
    for name, cells in tables.items():
        layout, top = case.layouts[name], max(case[cell] for cell in cells)
        new: list[Fraction] = [case[cell] for cell in cells]
        if layout.kind == "money" and "good" in layout.axes:
            unit = _LOPSIDED / top if is_lopsided and top else 1
            new = [(top if is_level else each) * unit for each in new]
        elif layout.kind == "whole" and not layout.axes and random.random() < 0.5:
            new = [top * random.choice((2, 3, 5)) + 1]
        elif layout.kind == "share" and not layout.axes:
            new = [random.choice((top, *_WIDTHS))]
        elif layout.kind == "share" and len(first) == len(cells):
            factors = [random.choice(_NUDGES) for _ in first]
            if is_lopsided or random.random() < 0.3:  # one buyer alone moves
                factors = [_NUDGES[1 if case.along(c, "buyer") == odd else 0] for c in first]
            new = [case[cell] * factor for cell, factor in zip(first, factors, strict=True)]
        elif layout.kind == "share":
            first = cells
            new = [random.choice((top, Fraction(9, 10)))] * len(cells) if is_level else new
            if is_lopsided and odd < len(new):  # large values at a tiny multiplier
                new[odd] = 1 / _LOPSIDED
        case = case.with_cells(dict(zip(cells, new, strict=True)))
    return case


def _tied_table(case: Candidate, cell: Cell, random: Random) -> dict[Cell, Fraction]:
    """Its table made level, or a near copy of a like table. Payments move fastest at ties."""
    table = [each for each in case.cells() if each[0] == cell[0]]
    like = [name for name in case.tables if case.layouts[name] == case.layouts[cell[0]]]
    if (other := random.choice(like)) == cell[0] or not cell[1]:
        return dict.fromkeys(table, max(case[each] for each in table))
    return {each: case[other, each[1]] * random.choice(_NUDGES) for each in table}


def _group(case: Candidate, cell: Cell, alike: list[Cell], random: Random) -> list[Cell]:
    """Numbers that it makes sense to scale together with this one."""
    i, j = random.randrange(case.n), random.randrange(case.m)
    table = [each for each in case.cells() if each[0] == cell[0]]
    groups = (
        [cell],
        [each for each in table if case.along(each, "buyer") == i],
        [each for each in alike if case.along(each, "buyer") == i],
        [each for each in alike if case.along(each, "good") == j],
        table,
        table,
        [each for each in alike if case[each] >= case[cell]],
        alike,
    )
    return random.choice(groups)


def _resized(case: C, random: Random, most_cells: int) -> C | None:
    picks = {axis: list(range(size)) for axis, size in case.sizes.items()}
    first, kind = next(iter(picks)), random.randrange(7)
    for axis in random.choice(([first], list(picks), *([each] for each in picks))):
        among = picks[axis]
        if kind < 3:
            among.insert(random.randrange(len(among)), random.choice(among))
        elif kind < 6:
            among.pop(random.randrange(len(among)))
        else:
            random.shuffle(among)
    sizes = list(map(len, picks.values()))
    fits = prod(sizes) <= max(most_cells, prod(case.sizes.values())) and max(sizes) <= MOST_SIZE
    return case.select(picks) if fits else None


def onward(start: C, end: C) -> C:
    """The step from one candidate to the other, taken twice more."""
    if start.sizes != end.sizes:
        return end
    ratios = {c: float(end[c] / start[c]) for c in end.cells() if 0 != start[c] != end[c] != 0}
    return end.with_cells(
        {
            cell: rounded(float(end[cell]) * ratio**2, _digits(abs(log(ratio))))
            for cell, ratio in ratios.items()
            if 1 / RANGE < ratio < RANGE
        }
    )


def _digits(step: float) -> int:
    """Enough to show a relative change of this size."""
    return max(2, min(14, 1 - floor(log10(step / 2 or 1e-14))))
