"""Tells a check that broke from a check that found something."""

from collections.abc import Sequence

from pacecheck.checking.results import Entry
from pacecheck.logic.verdicts import Outcome, Verdict

# How the scope of an engine's evidence starts, when the engine did not finish.
CRASHED, DIED, STOPPED = "it crashed with", "its process died", "stopped after"


def faults(claims: Sequence[Entry], failures: Sequence[str] = ()) -> list[str]:
    """What went wrong on our side, among the entries of single claims and the run's failures."""
    found = []
    for claim in claims:
        id, evidence = claim["id"], claim["evidence"]
        if {Outcome.PROVED, Outcome.REFUTED} <= {each["outcome"] for each in evidence}:
            found.append(f"{id}: one engine proves it, and another refutes it")
        # A lost engine costs nothing while the others still reach the expected verdict.
        missed = claim["verdict"] != Verdict.REFUTED and any(
            failure.startswith(f"{id}: ") for failure in failures
        )
        found += [
            f"{id}: {each['engine']}: {each['scope']}"
            for each in evidence
            if _is_broken(claim, each) or (missed and each["scope"].startswith((DIED, STOPPED)))
        ]
    # `show` also checks the claims around the one that it shows, and has only their failures.
    shown = tuple(f"{claim['id']}: " for claim in claims)
    signs = (CRASHED, DIED, STOPPED, " proves it, yet ")
    others = [failure for failure in failures if not failure.startswith(shown)]
    return found + [failure for failure in others if any(sign in failure for sign in signs)]


def _is_broken(claim: Entry, evidence: Entry) -> bool:
    """A wrong instance, a wrong step of algebra or too few cases are the claim's own failings."""
    engine, scope = evidence["engine"], evidence["scope"]
    if evidence["outcome"] != Outcome.FAILED:
        return False
    return bool(
        scope.startswith(CRASHED)
        or scope.endswith("failed its replay")
        or engine == "cvc5"
        or (engine == "exact" and claim["formula"]["for"] == "all")
    )
