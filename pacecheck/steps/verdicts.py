"""What is found of a step, and of a paper's steps."""

from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from pacecheck.audit.latex.document import Slip

VERDICTS = PROVED, REFUTED, TESTED, UNREAD = ("proved", "refuted", "tested", "unread")


@dataclass(frozen=True)
class StepVerdict:
    of: str  # the id of the result whose proof has it
    file: str
    line: int
    latex: str
    verdict: str
    reason: str
    witness: dict[str, Any] | None = None
    finding: str | None = None  # the id of the note that corrects it, if it is a known fault

    def as_(self, verdict: str, reason: str, witness: dict[str, Any] | None = None) -> Self:
        return replace(self, verdict=verdict, reason=reason, witness=witness)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


@dataclass
class Checked:
    steps: list[StepVerdict] = field(default_factory=list)
    warnings: list[Slip] = field(default_factory=list)
    # In an audit: the results with a false step that is no known fault of the older version.
    newly_refuted: list[str] = field(default_factory=list)

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(step.verdict for step in self.steps)
        return {verdict: found[verdict] for verdict in VERDICTS}

    @property
    def witnesses(self) -> dict[str, dict[str, Any]]:
        """By result and line, with a count where one line has several."""
        found, taken = {}, Counter[str]()
        for step in self.steps:
            if step.witness:
                taken[name := f"{step.of}/line-{step.line}"] += 1
                found[name + f"-{taken[name]}" * (taken[name] > 1)] = step.witness
        return found

    def to_json(self) -> dict[str, Any]:
        return {
            "steps": [step.to_json() for step in self.steps],
            "warnings": [asdict(warning) for warning in self.warnings],
            "counts": self.counts,
        }
