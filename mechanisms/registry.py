"""All that defines a mechanism, in one record, and the catalog of those in `families/`."""

from __future__ import annotations

import pkgutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

from pacecheck.mechanisms import families
from pacecheck.mechanisms.markets.keys import Choose, Key

if TYPE_CHECKING:
    from pacecheck.mechanisms.conditions import Conditions
    from pacecheck.mechanisms.polytopes.shapes import Polytope
    from pacecheck.mechanisms.rules.base import Rule
    from pacecheck.mechanisms.symbolic.encodings import Encoding

T = TypeVar("T")


@dataclass(frozen=True)
class Mechanism:
    name: str
    rule: Callable[..., Rule]
    """The running form, from `ties` and the keys."""
    space: Callable[[int, int, Mapping[str, Any]], Polytope]
    """All that is feasible, whatever the rule would sell, from n, m and the keys."""
    keys: Mapping[str, Key] = field(default_factory=dict)
    symbolic: Encoding | None = None
    """The symbolic form, of which `pacecheck assumptions` proves properties."""
    conditions: Conditions | None = None
    """What an equilibrium is. Without it, a one-line conjecture is not given to Z3."""
    solver: Callable[[Any, Fraction], Any] | None = None
    """An `Equilibrium`, from a `Market` and an error, where it beats the general solvers."""
    exactly_smoothed: bool = False
    """Whether its expected payments are rational and quick, so that searches may smooth it."""
    unassessed: tuple[str, ...] = ()
    """Optional keys that `symbolic` and `sample` leave out, and so `pacecheck assumptions` too."""
    place: float = float("inf")
    """In the catalog, whose order decides what a seed draws. A new mechanism comes last."""

    @property
    def maximizes(self) -> bool:
        """Whether it picks an outcome of the largest total bid, and charges the bids."""
        return self.conditions is not None and self.conditions.maximizes

    @property
    def varied(self) -> dict[str, Key]:
        """The keys that a one-line conjecture ranges over."""
        return {name: key for name, key in self.keys.items() if not key.absent}

    @cached_property
    def plainest(self) -> Rule:
        """The rule at the first choice of each key that it requires."""
        return self.rule(**self.sample(2, 1, lambda choices: choices[0]))

    def sample(self, n: int, m: int, choose: Choose) -> dict[str, Any]:
        """Options for a market of n buyers and m goods."""
        keys = [(name, key) for name, key in self.keys.items() if name not in self.unassessed]
        return {
            k: key.sample(n, m, choose) for k, key in keys if key.required or choose((False, True))
        }


_records: dict[str, Mechanism] = {}


def register(*records: Mechanism) -> None:
    for record in records:
        if _records.setdefault(record.name, record) is not record:
            raise ValueError(f"there are two mechanisms called {record.name}")


@cache
def _scanned() -> dict[str, Mechanism]:
    for module in pkgutil.iter_modules(families.__path__):
        import_module(f"{families.__name__}.{module.name}")
    return _records


class Catalog(Mapping[str, T]):
    """Some part of each mechanism that has it, by name. The folder is read at the first use."""

    def __init__(self, part: Callable[[Mechanism], T | None]) -> None:
        self.part = part

    def __getitem__(self, name: str) -> T:
        if (found := self.part(_scanned()[name])) is None:
            raise KeyError(name)
        return found

    def __iter__(self) -> Iterator[str]:
        return iter(names(lambda record: self.part(record) is not None))

    def __len__(self) -> int:
        return sum(1 for _ in self)


CATALOG = Catalog[Mechanism](lambda record: record)
MECHANISMS = Catalog[Mapping[str, Key]](lambda record: record.keys)
CONDITIONS: Catalog[Conditions] = Catalog(lambda record: record.conditions)
ENCODINGS: Catalog[Encoding] = Catalog(lambda record: record.symbolic)


def mechanism(name: str) -> Mechanism:
    return _scanned()[name]


def names(where: Callable[[Mechanism], object]) -> tuple[str, ...]:
    """Of the mechanisms that pass this test, in the catalog's order."""
    ordered = sorted(_scanned().values(), key=lambda record: (record.place, record.name))
    return tuple(record.name for record in ordered if where(record))
