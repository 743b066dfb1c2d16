"""A large table of values, read with NumPy. A cell becomes a fraction only when one is needed."""

import struct
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import chain, starmap
from math import floor, gcd, log10
from operator import truediv
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from pacecheck.mechanisms.linear import to_fraction
from pacecheck.mechanisms.markets.numbers import are_plain, number, printed_ratio
from pacecheck.mechanisms.markets.sparse import Sparse

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_FLOATS = {int, float, np.float64, np.int64}


class Bulk(Sparse):
    """Entry k is the positive `cells[k]`, at `buyer[k]` and `good[k]`, in the order of the goods.

    `floats[k]` is the nearest float. A cell that is a float stands for the decimal that it prints.
    """

    def __init__(
        self, n: int, m: int, buyer: Indices, good: Indices, floats: Floats, cells: NDArray[Any]
    ) -> None:
        super().__init__(n, m)
        self.buyer, self.good, self.floats, self.cells = buyer, good, floats, cells

    def exact(self, entries: Indices) -> list[Any]:
        """As FLINT's rationals."""
        cells = self.cells[entries]
        if found := _decimals(cells):
            tops, unit = found
            return [fmpq(top, unit) for top in tops.tolist()]
        if cells.dtype.kind == "O":
            return list(map(_exact, cells.tolist()))
        return list(starmap(fmpq, map(printed_ratio, map(repr, cells.tolist()))))

    def in_whole_numbers(self) -> tuple[list[list[int]], int] | None:
        """Every row times one unit, and that unit, if the cells are short decimals."""
        if not (found := _decimals(self.cells)):
            return None
        table = np.zeros((self.n, self.m), found[0].dtype)
        table[self.buyer, self.good] = found[0]
        factor = gcd(int(np.gcd.reduce(found[0])), found[1])
        return (table // factor).tolist(), found[1] // factor

    def transposed(self) -> "Bulk":
        order = np.argsort(self.buyer, kind="stable")
        places = self.good[order], self.buyer[order]
        return Bulk(self.m, self.n, *places, self.floats[order], self.cells[order])

    @cached_property
    def _by_buyer(self) -> list[Indices]:
        ends = np.bincount(self.buyer, minlength=self.n).cumsum()
        return np.split(np.argsort(self.buyer, kind="stable"), ends[:-1])

    def nonzero(self, i: int) -> Mapping[int, Fraction]:
        entries = self._by_buyer[i]
        values = map(to_fraction, self.exact(entries))
        return dict(zip(self.good[entries].tolist(), values, strict=True))

    def at(self, rows: Sequence[int], columns: Sequence[int]) -> list[Fraction]:
        places = np.array(columns, dtype=np.intp) * self.n + np.array(rows, dtype=np.intp)
        entries = (self.good * self.n + self.buyer).searchsorted(places)
        return list(map(to_fraction, self.exact(entries)))

    def with_row(self, i: int, row: Mapping[int, Fraction]) -> "Bulk":
        """Buyer i has these values instead. She may be one more buyer."""
        kept = self.buyer != i
        added = from_entries(i + 1, self.m, [i] * len(row), list(row), list(row.values()))
        good = np.append(self.good[kept], added.good)
        order = np.argsort(good, kind="stable")
        return Bulk(
            max(self.n, i + 1),
            self.m,
            np.append(self.buyer[kept], added.buyer)[order],
            good[order],
            np.append(self.floats[kept], added.floats)[order],
            np.append(self.cells[kept].astype(object), added.cells.astype(object))[order],
        )


def _decimals(cells: NDArray[Any]) -> tuple[NDArray[Any], int] | None:
    """Numerators over one power of ten, if they fit."""
    if cells.dtype.kind == "O" or not len(cells):
        return None
    if cells.dtype.kind in "iu":
        return cells, 1
    # No two decimals of 15 digits share a float, so one that gives the float is its print.
    if (places := min(22, 13 - floor(log10(cells.max())))) < 0:
        return None
    tops = np.rint(cells * float(10**places))
    return (
        (tops.astype(np.int64), 10**places) if (tops / float(10**places) == cells).all() else None
    )


def _exact(cell: Any) -> Any:
    if isinstance(cell, str | float):
        return fmpq(*printed_ratio(str(cell)))
    return fmpq(*cell.as_integer_ratio())


def from_rows(rows: Any, place: str = "values") -> Bulk:
    """From an array, or from rows of equal length."""
    if isinstance(rows, Bulk):
        return rows
    n, m = len(rows), len(rows[0])
    flat = rows.ravel() if type(rows) is np.ndarray else _flattened(rows, m)
    floats, cells = _read(flat, lambda k: f"{place}[{k // m}][{k % m}]")
    good, buyer = np.divmod(np.flatnonzero((floats != 0).reshape(n, m).T), n)
    entries = buyer * m + good
    return Bulk(n, m, buyer, good, floats[entries], cells[entries])


def _flattened(rows: Any, m: int) -> Any:
    """Packing is the quickest way from Python's numbers to an array. Any in doubt stay as given."""
    if type(rows[0][0]) in _FLOATS and set(map(type, chain.from_iterable(rows))) <= _FLOATS:
        with suppress(OverflowError, struct.error):
            floats = np.frombuffer(b"".join(starmap(struct.Struct(f"{m}d").pack, rows)))
            if floats.min() >= 0 and floats.max() < 2**53:
                return floats
    return list(chain.from_iterable(rows))


def from_entries(n: int, m: int, buyers: Any, goods: Any, flat: Any, place: str = "values") -> Bulk:
    """From the cells at these places, none of which is given twice."""
    buyer, good = np.asarray(buyers, dtype=np.intp), np.asarray(goods, dtype=np.intp)
    floats, cells = _read(flat, lambda k: f"{place}[{buyer[k]}][{good[k]}]")
    entries = np.argsort(good * n + buyer, kind="stable")
    entries = entries[floats[entries] != 0]
    return Bulk(n, m, buyer[entries], good[entries], floats[entries], cells[entries])


def _read(flat: Any, place: Any) -> tuple[Floats, NDArray[Any]]:
    """The floats and the cells. Whatever is in doubt goes through `number`, for its message."""
    found = None
    with suppress(OverflowError, ValueError):
        found = _at_once(flat)
    if found is None:
        exact = [number(cell, place(k)) for k, cell in enumerate(flat)]
        return _nearest(exact), np.fromiter(exact, object, len(exact))
    floats, cells = found
    bids = np.flatnonzero(floats != 0)
    for k in bids[~((floats[bids] > 1e-99) & (floats[bids] < 1e99))].tolist():
        number(flat[k], place(k))
    return floats, cells


def _at_once(flat: Any) -> tuple[Floats, NDArray[Any]] | None:
    """None unless the cells are of a kind whose float is 0 only for 0."""
    if isinstance(flat, np.ndarray) and flat.dtype.kind in "iuf":
        if flat.dtype.kind == "f" and flat.dtype != np.float64:
            if flat.dtype.itemsize > 8:
                return None
            flat = flat.astype(str).astype(np.float64)  # as it prints
        return flat.astype(np.float64, copy=False), flat
    kinds = set(map(type, flat))
    if kinds <= _FLOATS:
        floats = np.fromiter(flat, np.float64, len(flat))
        return (floats, floats) if not (floats >= 2**53).any() else None
    if kinds == {str} and are_plain(flat):
        floats = np.fromiter(map(float, flat), np.float64, len(flat))
    elif kinds <= {Fraction, int}:
        ratios = [cell.as_integer_ratio() for cell in flat]
        floats = np.fromiter(starmap(truediv, ratios), np.float64, len(flat))
        if any(ratios[k][0] for k in np.flatnonzero(floats == 0).tolist()):
            return None
    else:
        return None
    return floats, np.fromiter(flat, object, len(flat))


def _nearest(numbers: Sequence[Fraction]) -> Floats:
    ratios = map(Fraction.as_integer_ratio, numbers)
    return np.fromiter(starmap(truediv, ratios), np.float64, len(numbers))
