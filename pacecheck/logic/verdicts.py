"""What can be said of a claim, and how the engines' evidence adds up to it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any


class Verdict(StrEnum):
    """From the weakest to the strongest."""

    REFUTED = "refuted"
    UNKNOWN = "unknown"
    VACUOUS = "vacuous"
    TESTED = "tested"
    BOUNDED = "bounded"
    PROVED = "proved"


class Outcome(StrEnum):
    """What one engine found. The first six support the verdict of the same name."""

    REFUTED = "refuted"
    UNKNOWN = "unknown"
    VACUOUS = "vacuous"
    TESTED = "tested"
    BOUNDED = "bounded"
    PROVED = "proved"
    CONFIRMED = "confirmed"  # a side check passed, such as the algebra of a printed proof
    NOT_APPLICABLE = "not-applicable"
    FAILED = "failed"  # the check itself is broken, which fails the run


@dataclass(frozen=True)
class Evidence:
    engine: str
    outcome: Outcome
    scope: str  # what was covered, or why nothing was
    seconds: float = 0
    witness: dict[str, Any] | None = None
    details: dict[str, Any] = field(default_factory=dict)


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=list(Verdict).index, default=Verdict.UNKNOWN)


def disagreement(evidence: Sequence[Evidence]) -> str | None:
    """A proof beside a counterexample is a fault of ours, whichever of them is wrong."""
    engines = {each.outcome: each.engine for each in evidence}
    if Outcome.PROVED in engines and Outcome.REFUTED in engines:
        return f"{engines[Outcome.PROVED]} proves it, yet {engines[Outcome.REFUTED]} refutes it"
    return None


def verdict_of(evidence: Sequence[Evidence]) -> Verdict:
    outcomes = {each.outcome for each in evidence}
    if disagreement(evidence):
        return Verdict.UNKNOWN
    if Outcome.REFUTED in outcomes:
        return Verdict.REFUTED
    met_somewhere = any(
        each.outcome in (Outcome.TESTED, Outcome.BOUNDED) or each.details.get("cases")
        for each in evidence
    )
    # A sampled case may only seem to meet the hypotheses, so a proof that none does comes first.
    is_empty = any(e.outcome == Outcome.VACUOUS and e.engine == "kernel" for e in evidence)
    if is_empty or (Outcome.VACUOUS in outcomes and not met_somewhere):
        return Verdict.VACUOUS
    for outcome in (Outcome.PROVED, Outcome.BOUNDED, Outcome.TESTED):
        if outcome in outcomes:
            return Verdict(outcome)
    return Verdict.UNKNOWN
