"""Pay-your-bid auctions: of a single item, of several like units, and of positions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pacecheck.logic.kernel.language import forall, implies
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.conditions import Conditions, OneUnit, axes, sold
from pacecheck.mechanisms.markets.keys import QUALITIES, RESERVES, Key
from pacecheck.mechanisms.polytopes.shapes import (
    Capacities,
    one_unit_each,
    positions,
)
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO
from pacecheck.mechanisms.rules.queues import Load
from pacecheck.mechanisms.rules.ranked import Position, Queue
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.encodings import PLAIN, Encoding, Part, slots


@dataclass(frozen=True, kw_only=True)
class MultiUnit(Queue):
    """Each of the `units` highest bids takes one unit."""

    units: tuple[Fraction, ...]

    def share(self, buyer: int, good: int, load: Load) -> Fraction:
        return ONE if load < self.units[good] else ZERO


def _units(rule: Any, n: int, j: int) -> Iterator[Part]:
    yield Part(j, rule.units[j], [ONE] * n, rule.reserve(j))


def _unit_demand(n: int, m: int, options: Mapping[str, Any]) -> Capacities:
    return Capacities(n, m, options["units"], ((ONE,) * m,) * n)


class _FirstPrice(OneUnit):
    priced = True

    def sales(self, side: Any, bid: Term) -> Iterator[Term]:
        x, price, (N, M) = side.x, side.price, axes(bid)
        yield forall((N, M), lambda i, j: bid[i][j] <= price[j])
        yield forall((N, M), lambda i, j: implies(x[i][j] > 0, bid[i][j] == price[j]))
        yield forall(M, lambda j: (price[j] == 0) | ((price[j] > 0) & (sold(x, j) == 1)))


class _UnitDemand(Conditions):
    def feasible(self, x: Term) -> Iterator[Term]:
        yield forall(axes(x), lambda i, j: x[i][j] <= 1)


class _Slots(Conditions):
    no_price = "each slot has a price of its own"


_UNITS = Key(
    "per good", required=True, positive=True, whole=True,
    choices="1 2 3", fixed="2", words="{value} units of each good",
)  # fmt: skip
_STACKED = Encoding(forms.QUEUE, PLAIN, slots)
register(
    Mechanism("first-price", Position, one_unit_each, {"reserves": RESERVES}, _STACKED,
              _FirstPrice(), exactly_smoothed=True, place=1),
    Mechanism("multi-unit", MultiUnit, _unit_demand, {"units": _UNITS, "reserves": RESERVES},
              Encoding(forms.QUEUE, PLAIN, _units), _UnitDemand(), exactly_smoothed=True, place=2),
    Mechanism("position", Position, positions, {"qualities": QUALITIES, "reserves": RESERVES},
              _STACKED, _Slots(), exactly_smoothed=True, place=3),
)  # fmt: skip
