"""A scope: the sizes and the grids of numbers over which Z3 searches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from pacecheck.logic.kernel.sorts import REAL, Sort
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Statement
from pacecheck.support.words import plural

Grounding = Any  # `grounding.Grounding`, which imports this module
GRID = tuple(map(Fraction, ("0", "1", "2", "3", "1/2")))


@dataclass(frozen=True, kw_only=True)
class Scope:
    """A real entry of a symbol ranges over that symbol's grid, or its sort's, or else all reals.

    `symbols` and `elements` build what is not a table of numbers. `samples` are the points at which
    a "for all" over an infinite sort is written out. `witness` gives the parts of a witness beside
    the statement's own tables; it is handed a function that reads any grounded value off the model.
    """

    words: str
    sizes: Mapping[Sort, int]
    cost: int = 0  # the work that must be left, for it to be worth writing out
    grids: Mapping[Term | Sort, Sequence[Fraction]] = field(default_factory=dict)
    symbols: Mapping[Term, Callable[[Grounding], Any]] = field(default_factory=dict)
    elements: Mapping[Sort, Callable[[Grounding], Any]] = field(default_factory=dict)
    samples: Mapping[Sort, Callable[[Grounding], Sequence[Any]]] = field(default_factory=dict)
    witness: Callable[[Grounding, Callable[[Any], Any]], dict[str, Any]] = lambda g, read: {}


def rising_sizes(indices: int, largest: int) -> list[tuple[int, ...]]:
    """Every shape, each after all that fit inside it.

    >>> rising_sizes(2, 2)
    [(1, 1), (2, 1), (1, 2), (2, 2)]
    """
    shapes = product(range(1, largest + 1), repeat=indices)
    return sorted(shapes, key=lambda shape: (max(shape, default=0), sum(shape), shape[::-1]))


def plain_scopes(statement: Statement) -> Iterator[Scope]:
    """For a statement about numbers and tables of numbers: a grid, and all reals.

    Up to size 2 the grid comes first, so that hard arithmetic cannot keep Z3 at one buyer.
    """
    indices, shapes = statement.indices, rising_sizes(len(statement.indices), 4)
    small = [shape for shape in shapes if max(shape, default=0) <= 2]
    plan = [(shape, on_grid) for on_grid in (True, False) for shape in small]
    plan += [(shape, on_grid) for shape in shapes[len(small) :] for on_grid in (True, False)]
    for shape, on_grid in plan:
        sizes = dict(zip(indices, shape, strict=True))
        counts = ", ".join(plural(size, index.name.lower()) for index, size in sizes.items())
        numbers = "real numbers 0, 1/2, 1, 2, 3" if on_grid else "all real numbers"
        stored = {"sizes": {index.name: size for index, size in sizes.items()}}
        yield Scope(
            words=f"{counts}: {numbers}" if counts else numbers,
            sizes=sizes,
            grids={REAL: GRID} if on_grid else {},
            witness=partial(_as_it_is, stored),
        )


def _as_it_is(parts: dict[str, Any], grounding: Grounding, read: Any) -> dict[str, Any]:
    return parts
