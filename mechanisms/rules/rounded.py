"""A stand-in for smoothing, for rules that have no exact form of it. It serves guesses only."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import exp, floor, log

from pacecheck.mechanisms.rules.base import Outcome, Rule
from pacecheck.mechanisms.rules.exact_numbers import Matrix, Number, total

_STAGGER = (5**0.5 - 1) / 2  # so that two buyers' grids never make a tie of their own


@dataclass(frozen=True, kw_only=True)
class Rounded(Rule):
    """Each buyer's bids are scaled up or down to a grid of ratio 1 + delta, by one shared lot.

    That is a lottery over n + 1 outcomes at nearby bids, and it moves continuously with the bids.
    """

    rule: Rule

    def _run(self, bids: Matrix) -> Outcome:
        return self.rule.run(bids)

    def _smoothed(self, bids: Matrix, delta: Number) -> Outcome:
        step = log(1 + delta)
        places = [log(max(row) or 1) / step + i * _STAGGER for i, row in enumerate(bids)]
        parts = [place - floor(place) for place in places]
        chances, outcomes = [], []
        for low, high in pairwise(sorted({0.0, 1.0, *parts})):
            factors = (Fraction(exp(step * ((part >= high) - part))) for part in parts)
            rounded = [[bid * f for bid in row] for row, f in zip(bids, factors, strict=True)]
            chances.append(Fraction(high) - Fraction(low))
            outcomes.append(self.rule.run(rounded))

        def mean(rows: Matrix) -> tuple[Number, ...]:
            return tuple(
                total(x * chance for x, chance in zip(column, chances, strict=True))
                for column in zip(*rows, strict=True)
            )

        allocations, payments = zip(*outcomes, strict=True)
        return tuple(map(mean, zip(*allocations, strict=True))), mean(payments)
