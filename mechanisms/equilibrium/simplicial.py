"""A guess at an equilibrium of any rule, by Merrill's simplicial method, in floats.

It needs neither monotone nor continuous payments. Where they jump, it closes in on the bids at
which some mix of the nearby payments meets the budgets. It suits markets of a few buyers.
"""

from collections.abc import Callable, Sequence
from math import exp, log
from typing import NamedTuple

Pay = Callable[[Sequence[float]], Sequence[float]]
_Excess = Callable[[list[float]], list[float]]
_Vertex = tuple[int, ...]

_FINEST = 1e-12
_LOWEST_LOG = -200.0
_MOST_RESTARTS = 40


class Guess(NamedTuple):
    multipliers: tuple[float, ...]
    at_a_jump: bool


def guess(pay: Pay, budgets: Sequence[float], start: Sequence[float]) -> Guess | None:
    """Which equilibrium it finds depends on the start."""

    def excess(point: list[float]) -> list[float]:
        """Zero just at an equilibrium. Below 0, a coordinate is the log of a multiplier; above
        0, it is the share of her budget that an unpaced buyer has left."""
        paid = pay([exp(max(min(y, 0), _LOWEST_LOG)) for y in point])
        return [p / b - 1 + max(y, 0) for p, b, y in zip(paid, budgets, point, strict=True)]

    point, mesh, n = [log(a) if a > 0 else -5.0 for a in start], 0.5, len(budgets)
    if (found := _zero(excess, point, mesh, 400 * n)) is None:
        return None
    for _ in range(_MOST_RESTARTS):
        point, spread = found
        if mesh < _FINEST or max(map(abs, residual := excess(point))) < _FINEST / 10:
            is_jump = spread > 1e-5 if mesh < _FINEST else False
            return Guess(tuple(1.0 if y > -1e-11 else exp(y) for y in point), is_jump)
        # Where payments are smooth, the residual shows that the point is far closer than the mesh.
        close = max(map(abs, residual))
        found = _zero(excess, point, close, 8 * n * n) if 0 < close < mesh / 16 else None
        mesh = close if found else mesh / 4
        if (found := found or _zero(excess, point, mesh, 100 * n * n)) is None:
            return None
    return None


def _zero(
    excess: _Excess, centre: list[float], mesh: float, pivots: int
) -> tuple[list[float], float] | None:
    """A zero of the function's interpolation on Freudenthal's grid, and its largest value at the
    corners around it. The path leads from one layer, where the zero is the centre, to the other."""
    n = len(centre)
    # Slightly off the middle of the first simplex, so that no two pivots tie.
    inside = [(n - i + 0.2 * (0.618034 * (i + 1) % 1 - 0.5)) / (n + 1) for i in range(n)]
    sizes: dict[_Vertex, float] = {}

    def place(vertex: Sequence[float]) -> list[float]:
        return [c + mesh * (u - o) for c, u, o in zip(centre, vertex, inside, strict=False)]

    def label(vertex: _Vertex) -> list[float]:
        offsets = [u - o for u, o in zip(vertex, inside, strict=False)]
        values = excess(place(vertex)) if vertex[n] else offsets
        size = sizes[vertex] = max(map(abs, values)) or 1e-300
        return [1.0, *(value / size for value in values)]

    corners = [(1,) * k + (0,) * (n + 1 - k) for k in range(n + 2)]
    basis: list[_Vertex] = [()] * (n + 1)
    inverse = [[float(r == c) for c in range(n + 1)] for r in range(n + 1)]
    for vertex in corners[:-1]:
        column = _times(inverse, label(vertex))
        row = max((r for r in range(n + 1) if not basis[r]), key=lambda r: abs(column[r]))
        basis[row] = vertex
        _pivot(inverse, column, row)
    entering = corners[-1]
    for _ in range(pivots):
        column = _times(inverse, label(entering))
        least = 1e-13 * max(map(abs, column))
        rows = [r for r in range(n + 1) if column[r] > least]
        if not rows:
            return None
        row = min(rows, key=lambda r: [entry / column[r] for entry in inverse[r]])
        leaving, basis[row] = basis[row], entering
        _pivot(inverse, column, row)
        if all(vertex[n] for vertex in basis):
            weights = [max(r[0], 0) / sizes[v] for r, v in zip(inverse, basis, strict=True)]
            mean = [x / sum(weights) for x in _times(list(zip(*basis, strict=True)), weights)]
            return place(mean), max(sizes[vertex] for vertex in basis)
        entering = _reflect(corners, corners.index(leaving))
        if entering[n] not in (0, 1):
            return None
    return None


def _reflect(corners: list[_Vertex], k: int) -> _Vertex:
    """Steps to the simplex across the face that lacks corner k, and gives its new corner."""
    rows = zip(corners[k - 1], corners[(k + 1) % len(corners)], corners[k], strict=True)
    corner = tuple(before + after - own for before, after, own in rows)
    if k in (0, len(corners) - 1):
        del corners[k]
        corners.insert(0 if k else len(corners), corner)
    else:
        corners[k] = corner
    return corner


def _times(matrix: Sequence[Sequence[float]], vector: Sequence[float]) -> list[float]:
    return [sum([a * b for a, b in zip(row, vector, strict=True)]) for row in matrix]


def _pivot(inverse: list[list[float]], column: list[float], row: int) -> None:
    lead = [entry / column[row] for entry in inverse[row]]
    for r, factor in enumerate(column):
        inverse[r] = [a - factor * b for a, b in zip(inverse[r], lead, strict=True)]
    inverse[row] = lead
