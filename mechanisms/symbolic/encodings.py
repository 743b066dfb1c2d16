"""A rule as a symbolic form, with the lots and numbers that make the two agree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, permutations
from typing import Any, NamedTuple

from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.mechanisms.markets.numbers import Matrix
from pacecheck.mechanisms.rules.base import Rule
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.forms import Form, linear, no_reserves


class Part(NamedTuple):
    """So much of a good, to be served to a queue of these requests."""

    good: int
    capacity: Fraction
    requests: Sequence[Fraction]
    reserve: Fraction = ZERO


Parts = Callable[[Any, int, int], Iterator[Part]]
"""From a rule, the number of buyers, and a good."""


def slots(rule: Any, n: int, j: int) -> Iterator[Part]:
    """The drop in quality after slot k goes to each of the k highest bids."""
    for k, (quality, below) in enumerate(pairwise((*rule.slots(j), ZERO)), 1):
        yield Part(j, k * (quality - below), [quality - below] * n, rule.reserve(j))


def room_for_all(rule: Any, n: int, j: int, each: Fraction = ONE) -> Iterator[Part]:
    yield Part(j, n * each, [each] * n, getattr(rule, "threshold", ZERO))


@dataclass(frozen=True)
class Encoding:
    """`facts` hold of the rule whatever its options, but for an optional key `reserves`.

    Without `same_shares`, only the payments agree. Without `parts`, each good is one lot.
    """

    form: Form
    facts: tuple[Condition, ...] = (linear,)
    parts: Parts | None = None
    same_shares: bool = True

    def symbols(self, rule: Rule, values: Matrix) -> dict[Term, Any]:
        """What the form's symbols stand for. An even tie takes n! lots, so keep n small."""
        n, goods = len(values), range(len(values[0]))
        named = (getattr(rule, key, None) for key in ("cap", "price", "threshold"))
        found: dict[Term, Any] = {
            forms.values: values,
            forms.exponent: getattr(rule, "power", ONE),
            forms.amount: next(filter(None, named), ZERO),
            forms.weight: getattr(rule, "weights", None) or (ONE,) * n,
        }
        if self.parts is None:
            return found
        orders = list(permutations(range(n))) if rule.ties == "even" else [tuple(range(n))]
        lots = [(part, order) for j in goods for part in self.parts(rule, n, j) for order in orders]
        chance = Fraction(1, len(orders))
        return found | {
            forms.values: tuple(tuple(row[part.good] for part, _ in lots) for row in values),
            forms.capacity: tuple(chance * part.capacity for part, _ in lots),
            forms.request: tuple(tuple(chance * s for s in part.requests) for part, _ in lots),
            forms.reserve: tuple(part.reserve for part, _ in lots),
            forms.rank: tuple(tuple(map(Fraction, order)) for _, order in lots),
        }


PLAIN = (linear, no_reserves)
