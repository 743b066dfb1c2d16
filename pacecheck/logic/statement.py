"""A statement: an assertion, and perhaps a script that proves it."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pacecheck.logic.kernel.assertion import Assertion, Condition, condition
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.tactics.proof import Proof, Proved, replay

__all__ = ["Condition", "Statement", "condition"]


@dataclass(eq=False, kw_only=True)
class Statement(Assertion):
    script: Callable[[Proof], object] | None = None
    _outcome: Proved | ProofError | None = field(default=None, init=False, repr=False)

    def proof(self, script: Callable[[Proof], object]) -> None:
        """Decorates the proof. It runs when it is first asked for, never on import."""
        self.script = script

    def proved(self) -> Proved:
        """Replays the proof once. Raises `ProofError` if it, or a lemma under it, fails."""
        if self._outcome is None:
            self._outcome = ProofError(f"the proof of {self.id} rests on itself")
            try:
                self._outcome = replay(self, self.script)
            except ProofError as error:
                self._outcome = error
            except BaseException:
                self._outcome = None
                raise
        if isinstance(self._outcome, ProofError):
            raise self._outcome
        return self._outcome
