"""Divisible goods that go to the highest bids, each up to her limit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.conditions import Conditions
from pacecheck.mechanisms.equilibrium import Equilibrium, solve
from pacecheck.mechanisms.markets.keys import Key
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes.shapes import Capacities
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO
from pacecheck.mechanisms.rules.queues import Load
from pacecheck.mechanisms.rules.ranked import Queue
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.encodings import PLAIN, Encoding, Part


@dataclass(frozen=True, kw_only=True)
class SharedCapacity(Queue):
    """Each in turn takes her limit of a good, or what is left. This maximizes the total bid."""

    capacities: tuple[Fraction, ...] | None = None
    limits: tuple[tuple[Fraction, ...], ...] | None = None

    per_buyer = ("limits",)

    def capacity(self, good: int) -> Fraction:
        return ONE if self.capacities is None else self.capacities[good]

    def size(self, buyer: int, good: int) -> Fraction:
        return self.capacity(good) if self.limits is None else self.limits[buyer][good]

    def share(self, buyer: int, good: int, load: Load) -> Fraction:
        return max(ZERO, min(self.size(buyer, good), self.capacity(good) - load))


@dataclass(frozen=True, kw_only=True)
class Priority(Queue):
    """Each in turn takes the size that she asks for, or what is left."""

    capacities: tuple[Fraction, ...]
    sizes: tuple[Fraction, ...]

    per_buyer = ("sizes",)

    def size(self, buyer: int, good: int) -> Fraction:
        return self.sizes[buyer]

    def share(self, buyer: int, good: int, load: Load) -> Fraction:
        return max(ZERO, min(self.sizes[buyer], self.capacities[good] - load))


def _requests(rule: Any, n: int, j: int) -> Iterator[Part]:
    capacity = rule.capacities[j] if rule.capacities else ONE
    yield Part(j, capacity, [rule.size(i, j) for i in range(n)])


def _limited(n: int, m: int, options: Mapping[str, Any]) -> Capacities:
    return Capacities(n, m, options.get("capacities", (ONE,) * m), options.get("limits"))


def _sized(n: int, m: int, options: Mapping[str, Any]) -> Capacities:
    return Capacities(n, m, options["capacities"], tuple((size,) * m for size in options["sizes"]))


def _solve_priority(market: Market, error: Fraction) -> Equilibrium:
    space = _sized(market.n, market.m, market.options)
    options = {"capacities": space.capacities, "limits": space.limits}
    return solve(replace(market, mechanism="shared-capacity", options=options))


_CAPACITIES = Key("per good", choices="1 2 3 1/2", fixed="3/2")
_LIMITS = Key("per buyer and good", choices="1 1/2 1/4 2 0")
_QUEUE = Encoding(forms.QUEUE, PLAIN, _requests)
REQUESTS = {
    "capacities": replace(_CAPACITIES, required=True),
    "sizes": Key("per buyer", required=True, positive=True, choices="1 2 1/2 3"),
}
register(
    Mechanism("shared-capacity", SharedCapacity, _limited,
              {"capacities": _CAPACITIES, "limits": _LIMITS}, _QUEUE, Conditions(),
              exactly_smoothed=True, place=5),
    Mechanism("priority", Priority, _sized, REQUESTS, _QUEUE, solver=_solve_priority,
              exactly_smoothed=True, place=9),
)  # fmt: skip
