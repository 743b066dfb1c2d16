"""The scopes that Z3 is asked about, the order in which they grow, and what they add up to."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from typing import Literal

from pacecheck.conjectures.cases import MarketCandidate
from pacecheck.conjectures.vocabulary import NUMBERINGS
from pacecheck.logic.kernel.terms import Term, subterms
from pacecheck.mechanisms.registry import CATALOG

GRID = tuple(map(Fraction, ("1/4", "1/3", "1/2", "2/3", "3/4", "1")))
TOP = 3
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
    case: MarketCandidate | None = None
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
    """Sizes are tried in rising order, skipping none: with any multipliers, or else a grid."""

    decisions: dict[Scope, Decision] = field(default_factory=dict)

    def covers(self, n: int, m: int, on_grid: bool) -> bool:
        """This size, and all that fit inside it."""
        return all(
            self._decided(*size, on_grid) for size in _SIZES if size[0] <= n and size[1] <= m
        )

    def _decided(self, n: int, m: int, on_grid: bool) -> bool:
        found = (self.decisions.get(Scope(n, m, grid)) for grid in {False, on_grid})
        return any(each and each.answer in ("holds", "empty") for each in found)

    def has_rivals(self) -> bool:
        """Whether it covers a case with two buyers or more to which the conjecture applies."""
        return any(
            scope.n > 1
            and each.answer == "holds"
            and each.case
            and self.covers(scope.n, scope.m, True)
            for scope, each in self.decisions.items()
        )

    def answered(self, answer: str) -> list[Decision]:
        return [each for each in self.decisions.values() if each.answer == answer]

    def next(self) -> Scope | None:
        if self.answered("not applicable"):
            return None
        for place, (n, m) in enumerate(_SIZES):
            is_next_exactly = self.covers(n - 1, m, False) and self.covers(n, m - 1, False)
            for on_grid in (False, True) if is_next_exactly or n * m <= 4 else (True,):
                if Scope(n, m, on_grid) not in self.decisions and not self._decided(n, m, on_grid):
                    return Scope(n, m, on_grid)
            # Larger sizes are harder, but much goes wrong first with two buyers and two goods.
            if not self._decided(n, m, True) and place >= _SIZES.index((2, 2)):
                break
        return None

    def describe(self, mechanism: str) -> str:
        texts = []
        for on_grid in (False, True):
            reached = {size for size in _SIZES if self.covers(*size, on_grid)}
            largest = [
                f"{n}x{m}"
                for n, m in sorted(reached, reverse=True)
                if not reached & {(n + 1, m), (n, m + 1)}
                if not on_grid or not self.covers(n, m, False)
            ]
            grid = f" with multipliers in {{{', '.join(map(str, GRID))}}}" if on_grid else ""
            texts += [f"up to {' or '.join(largest)}{grid}"] if largest else []
        if not texts:
            return ""
        keys = CATALOG[mechanism].varied.items()
        words = [k.words.format(name=name, value=k.fixed.replace(" ", " and ")) for name, k in keys]
        fixed = f", {' and '.join(words)}" if words else ""
        tried = [size for size in _SIZES if Scope(*size, True) in self.decisions]
        left = ", ".join(f"{n}x{m}" for n, m in tried if not self._decided(n, m, True))
        left = f" (Z3 left {left} undecided)" if left else ""
        return (
            f"buyers x goods {', and '.join(texts)}{left}; values in 0..{TOP}, any budgets{fixed}"
        )
