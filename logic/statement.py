"""A statement: named hypotheses, a conclusion, and perhaps a script that proves it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from logic.kernel import ProofError
from logic.language import all_of, definitions_in, implies
from logic.sorts import Sort
from logic.terms import Term, free_variables, subterms

if TYPE_CHECKING:
    from logic.proof import Proof, Proved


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
class Statement:
    """It is claimed for all values of its free variables, and all sizes of its sorts."""

    id: str
    given: tuple[Condition, ...]
    conclusion: Term
    script: Callable[[Proof], object] | None = None
    _outcome: Proved | ProofError | None = field(default=None, init=False, repr=False)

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

    def proof(self, script: Callable[[Proof], object]) -> None:
        """Decorates the proof. It runs when it is first asked for, never on import."""
        self.script = script

    def proved(self) -> Proved:
        """Replays the proof once. Raises `ProofError` if it, or a lemma under it, fails."""
        from logic.proof import replay

        if self._outcome is None:
            self._outcome = ProofError(f"the proof of {self.id} rests on itself")
            try:
                self._outcome = replay(self)
            except ProofError as error:
                self._outcome = error
            except BaseException:
                self._outcome = None
                raise
        if isinstance(self._outcome, ProofError):
            raise self._outcome
        return self._outcome
