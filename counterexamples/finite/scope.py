"""A scope: the sizes and the grids of numbers over which Z3 searches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from logic.sorts import REAL, Sort
from logic.statement import Statement
from logic.terms import Term

if TYPE_CHECKING:
    from counterexamples.finite.grounding import Grounding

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


def plain_scopes(statement: Statement) -> Iterator[Scope]:
    """For a statement about numbers and tables of numbers: a grid first, and then all reals."""
    indices = statement.indices
    for size in (1, 2, 3, 4) if indices else (1,):
        sizes = dict.fromkeys(indices, size)
        shape = "".join(f"{size} of {index.name}, " for index in indices)

        def witness(g: Grounding, read: Any, size: int = size) -> dict[str, Any]:
            return {"sizes": {index.name: size for index in indices}}

        yield Scope(
            words=f"{shape}numbers 0, 1/2, 1, 2, 3",
            sizes=sizes,
            grids={REAL: GRID},
            witness=witness,
        )
        yield Scope(words=f"{shape}all real numbers", sizes=sizes, witness=witness)
