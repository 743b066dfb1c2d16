"""A market: a mechanism's name, the buyers' values and budgets, and the mechanism's options."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from pacecheck.mechanisms.markets.keys import Key
from pacecheck.mechanisms.markets.numbers import (
    ZERO,
    Matrix,
    Vector,
    entries,
    is_list,
    number,
    quickly,
    quoted,
    vector,
)
from pacecheck.mechanisms.markets.sparse import Sparse
from pacecheck.mechanisms.registry import MECHANISMS
from pacecheck.support.errors import BadInput

__all__ = ["Market", "Matrix", "Options", "Vector", "check_size", "mechanism_named"]

MAX_BUYERS = 20_000
MAX_DENSE_BUYERS = 2_000  # where each buyer meets every other
MAX_GOODS = 1_000_000
MAX_BIDS = 2_000_000  # values that are not zero
MAX_CELLS = 20_000_000  # in a table that is given with its zeros
FEW_CELLS = 600  # up to here a table is a tuple of rows, and NumPy is not loaded

# Keys that describe a market to people and change nothing in it.
_REMARKS = ("name", "title", "description", "comment")


class Options(Mapping[str, Any]):
    """A mapping that can be hashed and pickled. Its values are fractions, or tuples of them."""

    def __init__(self, items: Mapping[str, Any] | None = None) -> None:
        self._items = {key: _frozen(item) for key, item in sorted(items.items())} if items else {}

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
    The values of a large market are a `Sparse` table, which reads like a tuple of rows.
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
        values: Any = self.values
        return (
            len(values[0]) if type(values) is tuple else getattr(values, "m", 0) or len(values[0])
        )

    def bids(self, multipliers: Iterable[Any]) -> tuple[tuple[Any, ...], ...]:
        rows = zip(multipliers, self.values, strict=True)
        return tuple(tuple(alpha * value for value in row) for alpha, row in rows)

    def received(self, allocation: Iterable[Iterable[Any]]) -> Vector:
        """The unpaced value that each buyer gets from an allocation."""
        return tuple(
            sum((v * x for v, x in zip(row, shares, strict=True) if x is not ZERO and x), ZERO)
            for row, shares in zip(self.values, allocation, strict=True)
        )

    def written_out(self, most: int) -> "Market":
        """With every zero, for the solvers that look at each value, and take `most` of them."""
        self.check_cells(most)
        return self if type(self.values) is tuple else replace(self, values=tuple(self.values))

    def check_cells(self, most: int) -> None:
        if self.n * self.m > most or self.n > MAX_DENSE_BUYERS:
            raise BadInput(
                f"a {self.mechanism} market of {self.n:,} × {self.m:,} is past the limit of "
                f"{MAX_DENSE_BUYERS:,} buyers and {most:,} values"
            )

    @classmethod
    def from_mapping(cls, mapping: Mapping[str, Any], mechanism: str | None = None) -> "Market":
        """The market that a file of this shape describes; `mechanism` overrides the file's."""
        given = by_key(mapping)
        named = given.pop("mechanism", "outcomes" if "outcomes" in given else "first-price")
        name = mechanism_named(named if mechanism is None else mechanism)
        keys = MECHANISMS[name]
        table = "outcomes" if name == "outcomes" else "values"
        if any(key.required for key in keys.values()) or given.keys() != {table, "budgets"}:
            _check_keys(given, name, table)
        values = _table(given[table], table)
        n, m = len(values), values.m if isinstance(values, Sparse) else len(values[0])
        listed = entries(given["budgets"], "budgets", length=n, per="buyer")
        budgets = quickly(listed)
        if budgets is None or not all(budgets):
            budgets = vector(listed, "budgets", partial(number, positive=True))
        options = {key: _option(given[key], key, keys[key], n, m) for key in keys if key in given}
        return cls(name, values, budgets, options)

    def to_mapping(self) -> dict[str, Any]:
        """What `from_mapping` reads back, with numbers as strings."""
        table: dict[str, Any] = {"values": tuple(self.values)}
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


def check_size(n: int, m: int, bids: int, place: str) -> None:
    if n > MAX_BUYERS or m > MAX_GOODS or bids > MAX_BIDS:
        limits = ((n, MAX_BUYERS, "buyers"), (m, MAX_GOODS, "goods"), (bids, MAX_BIDS, "bids"))
        count, most, what = next(limit for limit in limits if limit[0] > limit[1])
        raise BadInput(f"{place}: {count:,} {what} are past the limit of {most:,}")


def table_of(n: int, m: int, buyers: Any, goods: Any, cells: Any, place: str = "values") -> Any:
    """The values of a market, from the cells at these places. All others are 0."""
    check_size(n, m, len(cells), place)
    if n * m > FEW_CELLS:
        from pacecheck.mechanisms.markets.bulk import from_entries

        return from_entries(n, m, buyers, goods, cells, place)
    rows: list[list[Any]] = [[0] * m for _ in range(n)]
    for i, j, cell in zip(buyers, goods, cells, strict=True):
        rows[i][j] = cell
    return _table(rows, place)


def _choices(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word, list(known), n=1, cutoff=0.7)
    return f"did you mean {close[0]!r}?" if close else "choose from " + ", ".join(known)


def by_key(mapping: object) -> dict[str, Any]:
    if type(mapping) is not dict and not isinstance(mapping, Mapping):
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


def _table(item: Any, place: str) -> Any:
    if type(item) is not list:
        if isinstance(item, Sparse):
            return item
        if hasattr(item, "tocoo"):
            return _from_scipy(item, place)
        if hasattr(item, "getA"):  # the rows of NumPy's matrix class are matrices again
            item = item.getA()
    is_array = getattr(item, "ndim", 0) == 2 and item.size > FEW_CELLS
    rows = item if is_array else entries(item, place)
    width = len(entries(rows[0], f"{place}[0]"))
    transposed = place == "outcomes"
    n, m = (width, len(rows)) if transposed else (len(rows), width)
    if n * m > MAX_CELLS:
        raise BadInput(
            f"{place}: a table of {n:,} × {m:,} is past the limit of {MAX_CELLS:,} cells; "
            "give only the bids, as a sparse matrix or with a row for each"
        )
    check_size(n, m, 0, place)
    if not (is_array or all(type(row) is list and len(row) == width for row in rows)):
        per = f"{'buyer' if transposed else 'good'} as in {place}[0]"
        rows = [entries(row, f"{place}[{i}]", length=width, per=per) for i, row in enumerate(rows)]
    if n * m > FEW_CELLS:
        from pacecheck.mechanisms.markets.bulk import from_rows

        bulk = from_rows(rows, place)
        check_size(n, m, len(bulk.cells), place)
        return bulk.transposed() if transposed else bulk
    table = tuple([quickly(row) or vector(row, f"{place}[{i}]") for i, row in enumerate(rows)])
    return tuple(zip(*table, strict=True)) if transposed else table


def _from_scipy(matrix: Any, place: str) -> Any:
    if len(matrix.shape) != 2 or 0 in matrix.shape:
        raise BadInput(f"{place}: expected rows and columns, but the shape is {matrix.shape}")
    matrix = matrix.T if place == "outcomes" else matrix
    if not getattr(matrix, "has_canonical_format", True):
        matrix = matrix.copy()
        matrix.sum_duplicates()  # which is what SciPy means by a place that is given twice
    listed = matrix.tocoo()
    n, m = matrix.shape
    return table_of(n, m, listed.row, listed.col, listed.data, place)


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
    if not isinstance(item, list | tuple):
        return item
    if item and not isinstance(item[0], list | tuple):
        return tuple(item)
    if item and all(part is item[0] for part in item):  # one row for all stays one row
        return (_frozen(item[0]),) * len(item)
    return tuple(map(_frozen, item))


def _strings(item: Any) -> Any:
    return [_strings(part) for part in item] if isinstance(item, tuple) else str(item)
