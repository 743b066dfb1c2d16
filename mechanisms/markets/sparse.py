"""Tables that hold only their non-zero entries, and read like tuples of rows."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from pacecheck.mechanisms.markets.numbers import ZERO, Vector, in_lowest_terms


class Sparse(Sequence[Vector]):
    """A row is written out, zeros and all, only when it is asked for."""

    def __init__(self, n: int, m: int) -> None:
        self.n, self.m = n, m

    def nonzero(self, i: int) -> Mapping[int, Fraction]:
        raise NotImplementedError

    def at(self, rows: Sequence[int], columns: Sequence[int]) -> list[Fraction]:
        """The entries at these places, none of which is zero."""
        return [self.nonzero(i)[j] for i, j in zip(rows, columns, strict=True)]

    def __len__(self) -> int:
        return self.n

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(self[i] for i in range(self.n)[index])
        i = range(self.n)[index]
        written = self.__dict__.setdefault("_written", {})
        if i not in written:
            if len(written) * self.m > 2_000_000:
                written.clear()
            row = [ZERO] * self.m
            for j, entry in self.nonzero(i).items():
                row[j] = entry
            written[i] = tuple(row)
        return written[i]

    def __iter__(self) -> Iterator[Vector]:
        return map(self.__getitem__, range(self.n))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sparse | tuple):
            return NotImplemented
        return len(other) == self.n and all(a == b for a, b in zip(self, other, strict=True))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"<{self.n:,} × {self.m:,} table of fractions>"


class SparseColumns(Sparse):
    """From FLINT's rationals, by good and then by buyer."""

    def __init__(self, n: int, columns: Sequence[Mapping[int, Any]]) -> None:
        super().__init__(n, len(columns))
        self._columns = columns

    @cached_property
    def _rows(self) -> list[dict[int, Fraction]]:
        rows: list[dict[int, Fraction]] = [{} for _ in range(self.n)]
        for j, column in enumerate(self._columns):
            for i, entry in column.items():
                rows[i][j] = in_lowest_terms(int(entry.p), int(entry.q))
        return rows

    def nonzero(self, i: int) -> Mapping[int, Fraction]:
        return self._rows[i]


def nonzero_rows(table: Sequence[Sequence[Any]]) -> list[Mapping[int, Any]]:
    """Of any table, sparse or not."""
    if isinstance(table, Sparse):
        return [table.nonzero(i) for i in range(table.n)]
    return [{j: x for j, x in enumerate(row) if x is not ZERO and x} for row in table]
