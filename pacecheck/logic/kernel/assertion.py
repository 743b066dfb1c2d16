"""What is claimed: named hypotheses and a conclusion."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from typing import Self

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import all_of, definitions_in, implies
from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import Term, free_variables, subterms


@dataclass(frozen=True, eq=False)
class Condition:
    """A hypothesis with a name. `label` is the statement of the paper that it stands for."""

    name: str
    formula: Term
    words: str = ""
    label: str = ""


def condition(name: str, *, label: str = "") -> Callable[[Callable[[], Term]], Condition]:
    """Makes a `Condition` of a function that returns a formula; its docstring says it in words."""
    return lambda body: Condition(name, body(), " ".join((body.__doc__ or "").split()), label)


@dataclass(eq=False, kw_only=True)
class Assertion:
    """It is claimed for all values of its free variables, and all sizes of its sorts."""

    id: str
    given: tuple[Condition, ...]
    conclusion: Term

    @property
    def hypotheses(self) -> list[Term]:
        return [each.formula for each in self.given]

    @property
    def formula(self) -> Term:
        return implies(all_of(*self.hypotheses), self.conclusion)

    @property
    def symbols(self) -> list[Term]:
        return list(free_variables(self.formula))

    @property
    def indices(self) -> list[Sort]:
        bodies = [definition.body for definition in definitions_in(self.formula)]
        return list(
            {i: None for term in subterms(self.formula, *bodies) for i in term.sort.indices}
        )

    def certified(self, prove: Callable[[Self], tuple[Theorem, Theorem]]) -> Theorem:
        """`prove` gives the conclusion, and that all is defined. It cannot move what is claimed."""
        name, hypotheses, conclusion = self.id, self.hypotheses, self.conclusion
        return kernel.certify(name, hypotheses, conclusion, *prove(copy(self)))
