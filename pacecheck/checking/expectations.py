"""When a run fails: a verdict is not the expected one, engines disagree, or a check is broken."""

from collections.abc import Sequence

from pacecheck.framework import Claim
from pacecheck.logic.verdicts import Evidence, Outcome, Verdict, disagreement, verdict_of

HOLDS = (Verdict.TESTED, Verdict.BOUNDED, Verdict.PROVED)


def engine_complaint(claim: Claim, evidence: Evidence) -> str | None:
    """What is wrong with one engine's finding, whatever the others find."""
    engine, outcome, expected = evidence.engine, evidence.outcome, claim.expected
    if outcome == Outcome.FAILED:
        few_cases_are_fine = expected in (Verdict.VACUOUS, Verdict.REFUTED)
        if not (few_cases_are_fine and "cases" in evidence.details):
            return f"{engine}: {evidence.scope}"
    if outcome == Outcome.REFUTED and expected != Verdict.REFUTED:
        return f"{engine} refutes it ({evidence.scope})"
    if outcome == Outcome.PROVED and expected == Verdict.REFUTED:
        return f"{engine} proves it, and it was expected to be false"
    if engine == "kernel" and claim.script and outcome == Outcome.UNKNOWN:
        return f"the proof does not go through: {evidence.scope}"
    if engine == "kernel" and outcome == Outcome.VACUOUS and expected != Verdict.VACUOUS:
        return evidence.scope
    return None


def complaints(claim: Claim, evidence: Sequence[Evidence], *, complete: bool) -> list[str]:
    """The verdict is compared with the expected one only once every engine has run."""
    found = [disagreement(evidence), *(engine_complaint(claim, each) for each in evidence)]
    verdict = verdict_of(evidence)
    as_expected = verdict == claim.expected if claim.expected else verdict in HOLDS
    if complete and not as_expected and not any(found):
        found.append(f"it is {verdict}, and was expected to {_hope(claim)}")
    return [f"{claim.id}: {complaint}" for complaint in found if complaint]


def _hope(claim: Claim) -> str:
    return f"be {claim.expected}" if claim.expected else "hold"
