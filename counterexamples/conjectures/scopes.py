"""The scopes that Z3 is asked about, the order in which they grow, and what they add up to."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from typing import Literal

from counterexamples.conjectures.cases import Case
from counterexamples.conjectures.vocabulary import NUMBERINGS
from logic.terms import Term, subterms

GRID = tuple(map(Fraction, ("1/4", "1/3", "1/2", "2/3", "3/4", "1")))
TOP = 3
FIXED = {
    "position": "slot qualities 1 and 1/2",
    "multi-unit": "2 units of each good",
    "shared-capacity": "capacities 3/2 and limits 1",
}
_SIZES = sorted(product(range(1, 9), range(1, 7)), key=lambda s: (s[0] * s[1], -s[0]))


@dataclass(frozen=True)
class Scope:
    """With `on_grid`, only the equilibria whose multipliers all lie in `GRID`."""

    n: int
    m: int
    on_grid: bool = False


@dataclass(frozen=True)
class Decision:
    """`holds` and `empty` are Z3's `unsat`. `case` is what a model suggests: a confirmed
    counterexample if the answer is `fails`, and otherwise only a case worth trying."""

    answer: Literal["holds", "empty", "fails", "undecided", "not applicable"]
    case: Case | None = None
    reason: str = ""
    seconds: float = 0


def points_past_scopes(assumption: Term) -> bool:
    """Whether it speaks of sizes, or of numbers that no scope has, as `n > 100` does. That it
    never holds in a scope then says nothing."""
    sizes = {symbol for among in NUMBERINGS.values() for symbol in (among.count, among.number)}
    return any(
        max(map(abs, part.data.as_integer_ratio())) > TOP if part.op == "number" else part in sizes
        for part in subterms(assumption)
    )


@dataclass
class Ladder:
    """A size is tried once all smaller ones are covered: with any multipliers, or else a grid."""

    decisions: dict[Scope, Decision] = field(default_factory=dict)

    def covers(self, n: int, m: int, on_grid: bool) -> bool:
        found = (self.decisions.get(Scope(n, m, grid)) for grid in {False, on_grid})
        return min(n, m) < 1 or any(d and d.answer in ("holds", "empty") for d in found)

    def answered(self, answer: str) -> list[Decision]:
        return [each for each in self.decisions.values() if each.answer == answer]

    def next(self) -> Scope | None:
        if self.answered("not applicable"):
            return None
        for (n, m), on_grid in product(_SIZES, (False, True)):
            is_new = Scope(n, m, on_grid) not in self.decisions and not self.covers(n, m, on_grid)
            if is_new and self.covers(n - 1, m, on_grid) and self.covers(n, m - 1, on_grid):
                return Scope(n, m, on_grid)
        return None

    def describe(self, mechanism: str) -> str:
        texts = []
        for on_grid in (False, True):
            largest = [
                f"{n}x{m}"
                for n, m in sorted(_SIZES, reverse=True)
                if self.covers(n, m, on_grid) and (not on_grid or not self.covers(n, m, False))
                if not self.covers(n + 1, m, on_grid) and not self.covers(n, m + 1, on_grid)
            ]
            grid = f" with multipliers in {{{', '.join(map(str, GRID))}}}" if on_grid else ""
            texts += [f"up to {' or '.join(largest)}{grid}"] if largest else []
        if not texts:
            return ""
        fixed = f", {FIXED[mechanism]}" if mechanism in FIXED else ""
        return f"buyers x goods {', and '.join(texts)}; values in 0..{TOP}, any budgets{fixed}"
