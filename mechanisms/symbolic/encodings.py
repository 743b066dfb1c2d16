"""Each reference rule as a symbolic form, with the lots and numbers that make the two agree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, permutations
from typing import Any, NamedTuple

from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.mechanisms.markets.market import Matrix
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


def _slots(rule: Any, n: int, j: int) -> Iterator[Part]:
    """The drop in quality after slot k goes to each of the k highest bids."""
    for k, (quality, below) in enumerate(pairwise((*rule.slots(j), ZERO)), 1):
        yield Part(j, k * (quality - below), [quality - below] * n, rule.reserve(j))


def _units(rule: Any, n: int, j: int) -> Iterator[Part]:
    yield Part(j, rule.units[j], [ONE] * n, rule.reserve(j))


def _requests(rule: Any, n: int, j: int) -> Iterator[Part]:
    capacity = rule.capacities[j] if rule.capacities else ONE
    yield Part(j, capacity, [rule.size(i, j) for i in range(n)])


def _room_for_all(rule: Any, n: int, j: int, each: Fraction = ONE) -> Iterator[Part]:
    yield Part(j, n * each, [each] * n, getattr(rule, "threshold", ZERO))


def _fee_and_prize(rule: Any, n: int, j: int) -> Iterator[Part]:
    yield from _room_for_all(rule, n, j, rule.fee)
    yield Part(j, 1 - rule.fee, [1 - rule.fee] * n)


def _by_headcount(rule: Any, n: int, j: int) -> Iterator[Part]:
    return _room_for_all(rule, n, j, Fraction(n, n + 1))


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


_PLAIN = (linear, no_reserves)

# Matching and listed outcomes are whatever maximises the total bid, and need no form of their own.
MAXIMIZERS = ("matching", "outcomes")
ENCODINGS = {
    "first-price": Encoding(forms.QUEUE, _PLAIN, _slots),
    "multi-unit": Encoding(forms.QUEUE, _PLAIN, _units),
    "position": Encoding(forms.QUEUE, _PLAIN, _slots),
    "shared-capacity": Encoding(forms.QUEUE, _PLAIN, _requests),
    "priority": Encoding(forms.QUEUE, _PLAIN, _requests),
    "power-position": Encoding(forms.QUEUE, (), _slots),
    "pay-your-bid": Encoding(forms.QUEUE, _PLAIN, _room_for_all),
    "threshold": Encoding(forms.QUEUE, (linear,), _room_for_all),
    "power": Encoding(forms.QUEUE, (), _room_for_all),
    "all-pay": Encoding(forms.QUEUE, parts=_room_for_all, same_shares=False),
    "tullock": Encoding(forms.QUEUE, parts=_room_for_all, same_shares=False),
    "entry-fee": Encoding(forms.QUEUE, parts=_fee_and_prize, same_shares=False),
    "headcount": Encoding(forms.QUEUE, parts=_by_headcount, same_shares=False),
    "second-price": Encoding(forms.SECOND_PRICE, _PLAIN, _slots),
    "proportional": Encoding(forms.PROPORTIONAL),
    "power-proportional": Encoding(forms.PROPORTIONAL, ()),
    "contested-threshold": Encoding(forms.CONTESTED),
    "damped": Encoding(forms.DAMPED),
    "congestion": Encoding(forms.CONGESTION),
    "lone-bidder": Encoding(forms.LONE_BIDDER),
    "capped": Encoding(forms.CAPPED),
    "posted-price": Encoding(forms.POSTED_PRICE),
    "volume-discount": Encoding(forms.VOLUME_DISCOUNT),
    "rebate": Encoding(forms.REBATE),
}
