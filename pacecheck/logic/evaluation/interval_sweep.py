"""Decides "for all x" and "there is an x" by a sweep of the number line.

The line is split into points and intervals on which a test is constant, and the test runs once on
each. It must be exact code that only adds, multiplies, divides and compares.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import floor
from typing import Any

from pacecheck.logic.evaluation.interval_unknowns import Place, places, unknown_at, whole_form
from pacecheck.logic.evaluation.numbers import Ball, Undecided

Test = Callable[[Any], bool]
_LONGEST_STRIDE = 60


class _StrideNeeded(Exception):
    """The integer unknown at this level must be swept separately for each residue class."""

    def __init__(self, level: int, period: int) -> None:
        self.level, self.period = level, period


def throughout(test: Test, *, whole: bool = False) -> bool:
    """True only if the test passes at every real, or at every whole number."""
    return not _find(lambda x: not test(x), whole, surely=False)


def somewhere(test: Test, *, whole: bool = False) -> bool:
    """True only if it passes at one."""
    return _find(test, whole, surely=True)


def remainder(count: Any, period: int) -> int:
    """Of a whole number that may be unknown."""
    form = whole_form(count)
    if form is None:
        raise Undecided("a count is not known to be whole")
    for level, multiple in form.items():
        if level >= 0 and multiple % period:
            raise _StrideNeeded(level, period)
    return form[-1] % period


def _find(test: Test, whole: bool, surely: bool, stride: int = 1) -> bool:
    """With `surely`, an interval counts only if it is known to hold a whole number."""

    def spaced(offset: int, x: Any) -> bool:
        return test(stride * x + offset)

    try:
        return any(_sweep(partial(spaced, k), whole, surely) for k in range(stride))
    except _StrideNeeded as need:
        if need.level != len(places()):
            raise
        if stride * need.period > _LONGEST_STRIDE:
            raise Undecided("a period is too long") from None
        return _find(test, whole, surely, stride * need.period)


def _sweep(test: Test, whole: bool, surely: bool) -> bool:
    def counts(holds_whole: bool | None) -> bool:
        return not surely if holds_whole is None else holds_whole

    start = None
    while True:
        place = Place(start, whole=whole)
        with unknown_at(place) as x:
            passed = test(x)
        if passed and (not whole or counts(_holds_whole(start, place.end))):
            return True
        if (start := place.end) is None:
            return False
        if (not whole or counts(_is_whole(start))) and _at(test, start, whole):
            return True


def _at(test: Test, point: Any, whole: bool) -> bool:
    if isinstance(point, Ball):
        with unknown_at(Place(point, pinned=True)) as x:
            return test(x)
    return test(int(point) if whole and isinstance(point, Fraction) else point)


def _is_whole(point: Any) -> bool | None:
    """None if that is not known."""
    if whole_form(point):
        return True
    return False if isinstance(point, Fraction) else None


def _holds_whole(start: Any, end: Any) -> bool | None:
    """Whether a whole number lies strictly between them. None if that is not known."""
    if start is None or end is None:
        return True
    if isinstance(start, Fraction) and isinstance(end, Fraction):
        return floor(start) + 1 < end
    return bool(start + 1 < end) if whole_form(start) or whole_form(end) else None
