"""The types of terms."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Sort:
    """A non-empty set. An `index` sort is finite, of any size; an `abstract` one need not be."""

    name: str
    kind: Literal["bool", "int", "real", "index", "abstract", "function"]
    parts: tuple["Sort", ...] = ()

    @property
    def domain(self) -> "Sort":
        return self.parts[0]

    @property
    def range(self) -> "Sort":
        return self.parts[1]

    @property
    def is_number(self) -> bool:
        return self.kind in ("int", "real")

    @property
    def indices(self) -> list["Sort"]:
        """The index sorts that it is built from."""
        return [self] if self.kind == "index" else [i for part in self.parts for i in part.indices]

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return self.name


BOOL = Sort("Bool", "bool")
INT = Sort("Int", "int")
REAL = Sort("Real", "real")


def index_sort(name: str) -> Sort:
    return Sort(name, "index")


def abstract_sort(name: str) -> Sort:
    return Sort(name, "abstract")


def function(first: Sort, *rest: Sort) -> Sort:
    """`function(A, B, C)` takes an A, then a B, and gives a C. A vector is a function too."""
    if not rest:
        return first
    result = function(*rest)
    return Sort(f"({first} -> {result})", "function", (first, result))
