"""A market: a mechanism's name, the buyers' values and budgets, and the mechanism's options."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from pacecheck.mechanisms.markets.keys import Key
from pacecheck.mechanisms.markets.numbers import (
    Matrix,
    Vector,
    entries,
    is_list,
    number,
    quoted,
    vector,
)
from pacecheck.mechanisms.registry import MECHANISMS
from pacecheck.support.errors import BadInput

__all__ = ["Market", "Matrix", "Options", "Vector", "check_size", "mechanism_named"]

MAX_BUYERS = 2_000
MAX_CELLS = 1_000_000

# Keys that describe a market to people and change nothing in it.
_REMARKS = ("name", "title", "description", "comment")


class Options(Mapping[str, Any]):
    """A mapping that can be hashed and pickled. Its values are fractions, or tuples of them."""

    def __init__(self, items: Mapping[str, Any] | None = None) -> None:
        self._items = {key: _frozen(item) for key, item in sorted((items or {}).items())}

    def __getitem__(self, key: str) -> Any:
        return self._items[key]

    def get(self, key: str, default: Any = None) -> Any:
        return self._items.get(key, default)

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(tuple(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


@dataclass(frozen=True)
class Market:
    """Rows are buyers. An allocation x gives buyer i the value Σ_j values[i][j]·x[i][j].

    `from_mapping` checks its input; the constructor trusts it, and wants options in full shape.
    """

    mechanism: str
    values: Matrix
    budgets: Vector
    options: Mapping[str, Any] = field(default_factory=Options)

    def __post_init__(self) -> None:
        if type(self.options) is not Options:
            object.__setattr__(self, "options", Options(self.options))

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def m(self) -> int:
        return len(self.values[0])

    def bids(self, multipliers: Iterable[Any]) -> tuple[tuple[Any, ...], ...]:
        rows = zip(multipliers, self.values, strict=True)
        return tuple(tuple(alpha * value for value in row) for alpha, row in rows)

    def received(self, allocation: Iterable[Iterable[Any]]) -> Vector:
        """The unpaced value that each buyer gets from an allocation."""
        return tuple(
            sum((v * x for v, x in zip(row, shares, strict=True) if x), Fraction(0))
            for row, shares in zip(self.values, allocation, strict=True)
        )

    @classmethod
    def from_mapping(cls, mapping: Mapping[str, Any], mechanism: str | None = None) -> "Market":
        """The market that a file of this shape describes; `mechanism` overrides the file's."""
        given = _by_key(mapping)
        named = given.pop("mechanism", "outcomes" if "outcomes" in given else "first-price")
        name = mechanism_named(named if mechanism is None else mechanism)
        keys = MECHANISMS[name]
        table = "outcomes" if name == "outcomes" else "values"
        _check_keys(given, name, table)
        values = _table(given[table], table)
        n, m = len(values), len(values[0])
        listed = entries(given["budgets"], "budgets", length=n, per="buyer")
        budgets = vector(listed, "budgets", partial(number, positive=True))
        options = {key: _option(given[key], key, keys[key], n, m) for key in keys if key in given}
        return cls(name, values, budgets, options)

    def to_mapping(self) -> dict[str, Any]:
        """What `from_mapping` reads back, with numbers as strings."""
        table: dict[str, Any] = {"values": self.values}
        if self.mechanism == "outcomes":
            table = {"outcomes": tuple(zip(*self.values, strict=True))}
        numbers = {**table, "budgets": self.budgets, **self.options}
        return {"mechanism": self.mechanism} | {k: _strings(item) for k, item in numbers.items()}


def mechanism_named(name: object) -> str:
    """The table's spelling of a name, in which case, spaces and underscores do not matter."""
    if isinstance(name, str) and name in MECHANISMS:
        return name
    spelled = re.sub(r"[\s_–-]+", "-", str(name).strip().lower())
    if spelled not in MECHANISMS:
        raise BadInput(f"mechanism: {quoted(name)} is unknown; {_choices(spelled, MECHANISMS)}")
    return spelled


def check_size(n: int, m: int, place: str) -> None:
    if n > MAX_BUYERS or n * m > MAX_CELLS:
        raise BadInput(
            f"{place}: a market of {n:,} × {m:,} is past the limit of "
            f"{MAX_BUYERS:,} buyers and {MAX_CELLS:,} values"
        )


def _choices(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word, list(known), n=1, cutoff=0.7)
    return f"did you mean {close[0]!r}?" if close else "choose from " + ", ".join(known)


def _by_key(mapping: object) -> dict[str, Any]:
    if not isinstance(mapping, Mapping):
        raise BadInput('a market is an object such as {"values": [[2], [1]], "budgets": [1, 1]}')
    given: dict[str, Any] = {}
    for key, item in mapping.items():
        spelled = str(key).strip().lower()
        if spelled in given:
            raise BadInput(f"the key {quoted(spelled)} is given twice")
        given[spelled] = item
    if (version := given.pop("format", 1)) not in (1, "1"):
        raise BadInput(f"format: this version reads format 1, not {quoted(version)}")
    return {key: item for key, item in given.items() if key not in _REMARKS}


def _check_keys(given: Mapping[str, Any], mechanism: str, table: str) -> None:
    keys = MECHANISMS[mechanism]
    known = ["mechanism", table, "budgets", *keys]
    for key in given:
        if key not in known:
            owners = [name for name, theirs in MECHANISMS.items() if key in theirs]
            hint = f"it belongs to {', '.join(owners)}" if owners else _choices(key, known)
            raise BadInput(f"unknown key {quoted(key)} in a {mechanism} market; {hint}")
    for key in (table, "budgets", *(key for key in keys if keys[key].required)):
        if key not in given:
            raise BadInput(f"the key {key!r} is missing; a {mechanism} market needs it")


def _table(item: object, place: str) -> Matrix:
    rows = entries(item, place)
    width = len(entries(rows[0], f"{place}[0]"))
    transposed = place == "outcomes"
    check_size(*((width, len(rows)) if transposed else (len(rows), width)), place)
    per = f"{'buyer' if transposed else 'good'} as in {place}[0]"
    table = tuple(
        vector(entries(row, f"{place}[{i}]", length=width, per=per), f"{place}[{i}]")
        for i, row in enumerate(rows)
    )
    return tuple(zip(*table, strict=True)) if transposed else table


def _option(item: object, place: str, key: Key, n: int, m: int) -> Any:
    read = partial(number, positive=key.positive, whole=key.whole)

    def spread(part: object, where: str, length: int, per: str) -> Vector:
        if not is_list(part):
            return (read(part, where),) * length
        return vector(entries(part, where, length=length, per=per), where, read)

    if key.shape == "number":
        return read(item, place)
    if key.shape == "per buyer":
        return spread(item, place, n, "buyer")
    if key.shape == "per good":
        return spread(item, place, m, "good")
    if key.shape == "per buyer and good":
        if not is_list(item):
            return (spread(item, place, m, "good"),) * n
        rows = enumerate(entries(item, place, length=n, per="buyer"))
        return tuple(
            spread(entries(r, f"{place}[{i}]"), f"{place}[{i}]", m, "good") for i, r in rows
        )
    if not is_list(entries(item, place)[0]):
        return _slots(item, place)
    rows = enumerate(entries(item, place, length=m, per="auction"))
    return tuple(_slots(row, f"{place}[{j}]") for j, row in rows)


def _slots(item: object, place: str) -> Vector:
    qualities = vector(entries(item, place), place)
    for k in range(1, len(qualities)):
        if qualities[k] > qualities[k - 1]:
            raise BadInput(
                f"{place}[{k}]: slot qualities must not rise, "
                f"but {qualities[k]} follows {qualities[k - 1]}"
            )
    return qualities


def _frozen(item: Any) -> Any:
    return tuple(map(_frozen, item)) if isinstance(item, list | tuple) else item


def _strings(item: Any) -> Any:
    return [_strings(part) for part in item] if isinstance(item, tuple) else str(item)
