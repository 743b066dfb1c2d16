"""The orbit x, f(x), f(f(x)), ... Once a value recurs, the period gives all the rest."""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

from pacecheck.logic.evaluation.interval_sweep import remainder
from pacecheck.logic.evaluation.numbers import Real, Undecided, Undefined

MOST_ROUNDS = 5000
_LONGEST_WAIT = 150  # rounds, for a value to come back
_MOST_BITS = 4000


def rounds(count: Any) -> int:
    """A count that can be run."""
    if count < 0:
        raise Undefined("a negative number of rounds")
    if isinstance(count, Real) or count > MOST_ROUNDS:
        raise Undecided(f"{count} rounds are out of reach")
    return int(count)


class Orbit:
    def __init__(self, step: Callable[[Any], Any], start: Any) -> None:
        self._step, self._values = step, [start]

    def at(self, count: Any) -> Any:
        """The count may be an unknown."""
        if isinstance(count, Real) and count >= 0:
            count = self._with_the_same_value(count)
        last = rounds(count)
        while len(self._values) <= last:
            self._values.append(self._step(self._values[-1]))
        return self._values[last]

    def _with_the_same_value(self, count: Real) -> int:
        if self._cycle is None:
            raise Undecided("the orbit is not known to repeat")
        first, period = self._cycle
        if count >= first:
            return first + (remainder(count - first, period) if period > 1 else 0)
        early = bisect_left(range(first), count)
        if count != early:
            raise Undecided("the count lies between two rounds")
        return early

    @cached_property
    def _cycle(self) -> tuple[int, int] | None:
        """The first round whose value comes back, and after how many rounds."""
        seen: dict[Any, int] = {}
        for count in range(_LONGEST_WAIT):
            value = self.at(count)
            entries = value if isinstance(value, tuple) else (value,)
            if all(isinstance(entry, int | Fraction) for entry in entries):
                if (first := seen.setdefault(value, count)) < count:
                    return first, count - first
                if max(map(_bits, entries)) > _MOST_BITS:
                    break
        return None


def _bits(number: Fraction) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()
