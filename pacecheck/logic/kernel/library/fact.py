"""A fact is a formula with no free variables, about any sorts of the right kind."""

import inspect
from collections.abc import Callable
from functools import cache

from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import Term, free_variables


class Fact:
    """A parameter whose name starts with `index` takes finite sorts only; others take any."""

    def __init__(self, formula: Callable[..., Term]) -> None:
        self.name = formula.__name__
        self.statement = " ".join((formula.__doc__ or "").split())
        self.parameters = tuple(inspect.signature(formula).parameters)
        self._formula = cache(formula)

    def about(self, *sorts: Sort) -> Term:
        if len(sorts) != len(self.parameters):
            raise TypeError(f"the fact {self.name} is about {len(self.parameters)} sorts")
        for parameter, sort in zip(self.parameters, sorts, strict=True):
            if parameter.startswith("index") and sort.kind != "index":
                raise TypeError(
                    f"the fact {self.name} is about finite sorts, and {sort} is not one"
                )
        formula = self._formula(*sorts)
        if free_variables(formula):
            raise TypeError(f"the fact {self.name} mentions a symbol of its own")
        return formula
