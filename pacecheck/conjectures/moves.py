"""The moves that lead from one case to the next."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor, log, log10
from random import Random

from pacecheck.conjectures.cases import MONEY, Candidate, Cell
from pacecheck.conjectures.random_markets import MOST_SIZE, RANGE


def rounded(value: float, digits: int) -> Fraction:
    """Short decimals keep exact arithmetic fast, and witnesses readable."""
    value = min(max(value, 1 / RANGE), RANGE)
    return Fraction(f"{value:.{digits - 1}e}")


def moved(case: Candidate, random: Random, step: float, *, most_cells: int) -> Candidate:
    """A neighbour. `step` is the usual change in the log of a number."""
    kind, cells = random.random(), case.cells()
    digits = _digits(step)

    def scaled(group: Sequence[Cell], factor: float) -> dict[Cell, Fraction]:
        return {c: rounded(float(case[c]) * factor, digits) for c in group if case[c]}

    if kind < 0.12 and most_cells:
        return _resized(case, random, most_cells) or case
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


def _group(case: Candidate, money: list[Cell], random: Random) -> list[Cell]:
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


def _resized(case: Candidate, random: Random, most_cells: int) -> Candidate | None:
    buyers, goods = list(range(case.n)), list(range(case.m))
    kind = random.randrange(7)
    for among in ((buyers,), (buyers,), (goods,), (buyers, goods))[random.randrange(4)]:
        if kind < 3:
            among.insert(random.randrange(len(among)), random.choice(among))
        elif kind < 6:
            among.pop(random.randrange(len(among)))
        else:
            random.shuffle(among)
    fits = len(buyers) * len(goods) <= max(most_cells, case.n * case.m)
    return (
        case.select(buyers, goods) if fits and max(len(buyers), len(goods)) <= MOST_SIZE else None
    )


def onward(start: Candidate, end: Candidate) -> Candidate:
    """The step from one case to the other, taken twice more."""
    if (start.n, start.m) != (end.n, end.m):
        return end
    ratios = {c: float(end[c] / start[c]) for c in end.cells() if 0 != start[c] != end[c] != 0}
    return end.with_cells(
        {
            cell: rounded(float(end[cell]) * ratio**2, _digits(abs(log(ratio))))
            for cell, ratio in ratios.items()
        }
    )


def _digits(step: float) -> int:
    """Enough to show a relative change of this size."""
    return max(2, min(14, 1 - floor(log10(step / 2 or 1e-14))))
