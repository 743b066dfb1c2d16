"""The keys that a market file may have besides its values and budgets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, Literal

Shape = Literal["number", "per buyer", "per good", "per buyer and good", "slots"]
Choose = Callable[[Sequence[Any]], Any]
"""Picks one item of a sequence. The plainest comes first, since that is where a shrinker heads."""


@dataclass(frozen=True)
class Key:
    """One key of a market file. No number in it is negative.

    A single number stands for a whole list or table. "slots" is a list that never rises, or one
    such list per good. A key that is left out is absent from `Market.options`.
    """

    shape: Shape
    required: bool = False
    positive: bool = False
    whole: bool = False
    fault: Callable[[Any], str | None] = lambda value: None  # what else is wrong with a value
    choices: str = "1 1/2 1/4 2 3/4 3"  # the numbers to sample
    absent: str = ""  # if one-line conjectures leave it out, how their scope says so
    fixed: str = "1"  # its value where Z3 decides a conjecture
    words: str = "{name} {value}"  # how the scope names that value

    def filled(self, n: int, m: int, entry: Callable[[], Any]) -> Any:
        """In full shape for n buyers and m goods. Under "slots", an entry is one good's list."""
        if self.shape == "number":
            return entry()
        if self.shape == "per buyer and good":
            return tuple(tuple(entry() for _ in range(m)) for _ in range(n))
        return tuple(entry() for _ in range(n if self.shape == "per buyer" else m))

    def sample(self, n: int, m: int, choose: Choose) -> Any:
        choices = fractions(self.choices)
        if self.shape != "slots":
            return self.filled(n, m, lambda: choose(choices))
        lower = [choose(choices) for _ in range(choose(range(max(n, 2))))]
        return (choices[0], *sorted(lower, reverse=True))


@cache
def fractions(text: str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, text.split()))


AMOUNT = Key("number", required=True, positive=True)
RESERVES = Key("per good", choices="0 1 1/2 1/4 2", absent="no reserves")
WEIGHTS = Key("per buyer", positive=True, choices="1 2 1/2 3", absent="equal weights")
QUALITIES = Key(
    "slots", required=True, choices="1 1/2 1/4 3/4 0", fixed="1 1/2", words="slot qualities {value}"
)
