"""Small linear programs, solved exactly by the two-phase simplex method on sparse rational rows.

Pivots follow Dantzig's largest-coefficient rule, and Bland's rule (1977) once they stall.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from flint import fmpq

from pacecheck.mechanisms.markets.numbers import in_lowest_terms

Exact = Fraction | int
_Sparse = dict[int, Any]

_BOUND = -1  # the column of a tableau row that holds its right-hand side
_ZERO = fmpq(0)
_FEW_COLUMNS = 400
_STALL_LIMIT = 30  # pivots without progress before Bland's rule, which cannot cycle, takes over


class Row(NamedTuple):
    """Σ terms[k]·z[k], compared with `bound`."""

    terms: Mapping[int, Exact]
    sense: Literal["<=", "==", ">="]
    bound: Exact


class Optimum(NamedTuple):
    """`duals` has one entry per row: the rate at which the value grows with its bound."""

    value: Fraction
    point: tuple[Fraction, ...]
    duals: tuple[Fraction, ...]


class Infeasible(ArithmeticError):
    """No point meets the rows."""


class Unbounded(ArithmeticError):
    """The objective has no maximum."""


def to_fmpq(number: Exact) -> Any:
    return fmpq(number.numerator, number.denominator)


def to_fraction(number: Any) -> Fraction:
    return in_lowest_terms(int(number.numerator), int(number.denominator))


class LinearProgram:
    """The points z ≥ 0 of `size` coordinates that meet the rows. Raises Infeasible if none does.

    Each `maximize` starts from the last one's vertex, so further objectives are cheap.
    """

    def __init__(self, size: int, rows: Iterable[Row]) -> None:
        self._size = size
        self._table: list[_Sparse] = []
        self._basis: list[int] = []
        self._signs: list[int] = []
        self._artificial: set[int] = set()
        for index, (terms, sense, bound) in enumerate(rows):
            sign = -1 if bound < 0 or (bound == 0 and sense == ">=") else 1
            row = {k: to_fmpq(c) * sign for k, c in terms.items() if c}
            if bound:
                row[_BOUND] = to_fmpq(bound) * sign
            unit = size + 2 * index
            row[unit] = fmpq(1)
            if sense != ("<=" if sign > 0 else ">="):
                self._artificial.add(unit)
                if sense != "==":
                    row[unit + 1] = fmpq(-1)
            self._table.append(row)
            self._basis.append(unit)
            self._signs.append(sign)
        if self._artificial:
            self._find_a_vertex()

    def maximize(self, objective: Mapping[int, Exact]) -> Optimum:
        costs = self._climb({k: to_fmpq(c) for k, c in objective.items() if c})
        point = [Fraction(0)] * self._size
        for column, row in zip(self._basis, self._table, strict=True):
            if column < self._size and _BOUND in row:
                point[column] = to_fraction(row[_BOUND])
        duals = tuple(
            to_fraction(costs.get(self._size + 2 * index, _ZERO) * -sign)
            for index, sign in enumerate(self._signs)
        )
        return Optimum(to_fraction(-costs.get(_BOUND, _ZERO)), tuple(point), duals)

    def _find_a_vertex(self) -> None:
        if _BOUND in self._climb(dict.fromkeys(self._artificial, fmpq(-1))):
            raise Infeasible
        for index, row in enumerate(self._table):
            if self._basis[index] in self._artificial:
                usable = [k for k in row if k != _BOUND and k not in self._artificial]
                if usable:  # otherwise the row repeats others, and never changes again
                    self._pivot(index, min(usable), {})

    def _climb(self, costs: _Sparse) -> _Sparse:
        """Pivots to an optimum, and returns the reduced costs there."""
        for column, row in zip(self._basis, self._table, strict=True):
            if column in costs:
                _subtract(costs, costs[column], row)
        stalled = 0
        while True:
            gaining = [
                k for k, c in costs.items() if c > _ZERO and k >= 0 and k not in self._artificial
            ]
            if not gaining:
                return costs
            column = max(gaining, key=costs.__getitem__) if stalled < _STALL_LIMIT else min(gaining)
            steps = [
                (row.get(_BOUND, _ZERO) / row[column], self._basis[index], index)
                for index, row in enumerate(self._table)
                if column in row and row[column] > _ZERO
            ]
            if not steps:
                raise Unbounded
            step, _, index = min(steps)
            stalled = 0 if step else stalled + 1
            self._pivot(index, column, costs)

    def _pivot(self, index: int, column: int, costs: _Sparse) -> None:
        scale = self._table[index][column]
        pivot = self._table[index] = {k: c / scale for k, c in self._table[index].items()}
        self._basis[index] = column
        for row in (*self._table, costs):
            if column in row and row is not pivot:
                _subtract(row, row[column], pivot)


def _subtract(row: _Sparse, factor: Any, other: _Sparse) -> None:
    for k, c in other.items():
        if left := row.get(k, _ZERO) - factor * c:
            row[k] = left
        else:
            del row[k]


def maximize(size: int, rows: Iterable[Row], objective: Mapping[int, Exact]) -> Optimum:
    """The maximum of Σ objective[k]·z[k] over z ≥ 0. Raises Infeasible or Unbounded."""
    return LinearProgram(size, rows).maximize(objective)


def maximize_sparse(size: int, rows: Sequence[Row], objective: Mapping[int, Exact]) -> Optimum:
    """As `maximize`, for a program of many columns of which few are used.

    Floats choose the first columns, and any other that would gain at the exact duals joins them.
    """
    used = _likely_columns(size, rows, objective) if size > _FEW_COLUMNS else None
    while used is not None:
        fewer = [Row({k: c for k, c in row.terms.items() if k in used}, *row[1:]) for row in rows]
        try:
            found = maximize(size, fewer, objective)
        except Infeasible:
            break
        costs = [_ZERO] * size
        for row, dual in zip(rows, map(to_fmpq, found.duals), strict=True):
            for k, c in row.terms.items() if dual else ():
                costs[k] += dual * to_fmpq(c)
        gaining = [k for k, cost in enumerate(costs) if cost < _ZERO and k not in used]
        if not gaining:
            return found
        used.update(sorted(gaining, key=costs.__getitem__)[: len(used)])
    return maximize(size, rows, objective)


def _likely_columns(
    size: int, rows: Sequence[Row], objective: Mapping[int, Exact]
) -> set[int] | None:
    import numpy as np
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import csr_array

    terms = [(r, k, float(c)) for r, row in enumerate(rows) for k, c in row.terms.items()]
    lines, columns, entries = zip(*terms, strict=True)
    matrix = csr_array(
        (entries, tuple(np.array([lines, columns], np.int32))), shape=(len(rows), size)
    )
    lower = [-np.inf if row.sense == "<=" else float(row.bound) for row in rows]
    upper = [np.inf if row.sense == ">=" else float(row.bound) for row in rows]
    costs = [-float(objective.get(k, 0)) for k in range(size)]
    point = milp(costs, constraints=LinearConstraint(matrix, lower, upper)).x
    return None if point is None else {*np.flatnonzero(point > 0).tolist(), *objective}
