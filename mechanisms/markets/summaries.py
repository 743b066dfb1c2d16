"""Telling totals, averages and ids by their numbers. Floats suffice: at worst we ask the user."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import fmean, median

Line = Sequence[float | None]
"""A row or a column. None stands for a cell that holds no number."""

_SUMMARIES: dict[str, Callable[[list[float]], float]] = {
    "total": sum, "average": fmean, "median": median, "maximum": max, "minimum": min,
}  # fmt: skip


def summary_lines(lines: Sequence[Line], titled: Sequence[bool]) -> dict[int, str]:
    """The lines that sum up others, each with a word for it. A title makes less evidence do."""
    found: dict[int, str] = {}
    width = len(lines[0])
    total, before = [0.0] * width, [0.0] * width  # of all plain lines; and at the last subtotal
    count = since = 0
    for k, line in enumerate(lines):
        if titled[k]:
            kind = _titled_kind(line, lines, titled, k)
        elif count > 1 and _matches(line, total):
            kind = "total"
        elif 1 < since < count and _matches(line, total, before):
            kind = "subtotal"
        elif k >= len(lines) - 2 and count > 2 and width > 2 and line not in lines[:k]:
            kind = "average" if _matches(line, [x / count for x in total]) else None
        else:
            kind = None
        if kind:
            found[k], before, since = kind, total, 0
        elif any(line) and not titled[k]:
            total = [a + (b or 0.0) for a, b in zip(total, line, strict=True)]
            count, since = count + 1, since + 1
    if count > 2 and not titled[0] and _matches(lines[0], total, lines[0]):
        found[0] = "total"
    return found


def _titled_kind(line: Line, lines: Sequence[Line], titled: Sequence[bool], k: int) -> str | None:
    """A total may be of the lines since the last summary, or of those up to the next."""
    start = next((i + 1 for i in range(k - 1, -1, -1) if titled[i]), 0)
    end = next((i for i in range(k + 1, len(lines)) if titled[i]), len(lines))
    for group in (lines[start:k], lines[k + 1 : end]):
        if group and _matches(line, list(map(sum, _across(group))), least=1):
            return "total"
    cells = _across([other for other, skip in zip(lines, titled, strict=True) if not skip])
    for kind, summary in _SUMMARIES.items() if cells else ():
        if _matches(line, list(map(summary, cells)), least=1):
            return kind
    return None


def _across(lines: Sequence[Line]) -> list[list[float]]:
    return [[x for x in cells if x is not None] or [0.0] for cells in zip(*lines, strict=True)]


def _matches(line: Line, sums: Line, less: Line | None = None, least: int = 2) -> bool:
    compared = 0
    for k, cell in enumerate(line):
        if cell is not None:
            if not agree(cell, (sums[k] or 0.0) - ((less[k] or 0.0) if less else 0.0)):
                return False
            compared += 1
    return compared >= least and any(line)


def agree(shown: float, true: float) -> bool:
    """A spreadsheet rounds what it shows, and adds up what it does not show."""
    return abs(shown - true) <= max(1e-3 * abs(true), min(0.02 * abs(true), 0.021))


def are_whole(numbers: Line) -> bool:
    return all(x is not None and x.is_integer() for x in set(numbers))


def count_up(numbers: Line) -> bool:
    return are_whole(numbers) and all(b == (a or 0) + 1 for a, b in pairwise(numbers))


def look_like_ids(numbers: Line, texts: Sequence[str], typical: float, apart: bool) -> bool:
    """`typical` is a large value of the other goods. `apart` says that the column stands first,
    or on the other side of the names or the budgets from most goods.
    """
    if len(numbers) < 2 or not are_whole(numbers):
        return False
    if any(len(text) > 1 and text[0] == "0" and text.isdecimal() for text in set(texts)):
        return True
    least = min(x or 0.0 for x in set(numbers))
    if least >= 100 and least > (10 if apart else 50) * typical:
        return True
    if count_up(numbers):
        return len(numbers) >= (3 if apart else 6) or least >= 100
    return least >= 1000 and apart and len(set(numbers)) == len(numbers) and least > 2 * typical
