"""Is a hypothesis needed? It is if the claim without it has a counterexample."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from claims.framework import Claim
from counterexamples import witness as witnesses
from counterexamples.finite import search as finite
from counterexamples.witness import Witness
from logic.errors import BadInput
from logic.kernel import ProofError
from logic.statement import Condition
from logic.verdicts import Outcome

_CASES = 150


def without(claim: Claim, name: str) -> Claim:
    kept = tuple(each for each in claim.given if each.name != name)
    if len(kept) == len(claim.given):
        raise BadInput(f"{claim.id} has no hypothesis called {name!r}")
    return replace(claim, given=kept, script=None)


def store_for(claim_id: str) -> Path:
    return witnesses.STORE / "needed" / witnesses.file_name(claim_id)


def witnesses_for(claim: Claim, seed: int, *, search: bool) -> dict[str, Witness]:
    """By hypothesis: the stored witnesses, replayed, and with `search` any that can be found."""
    path = store_for(claim.id)
    stored = witnesses.read_witness(path).get("without", {}) if path.exists() else {}
    found = {}
    for name, case in stored.items():
        judgement, fresh = witnesses.replay(case, without(claim, name), claim.setting)
        if not judgement.refutes:
            raise BadInput(f"{path.name} does not show that '{name}' is needed")
        found[name] = fresh
    for each in _used(claim) if search else ():
        if each.name not in found and (case := _search(without(claim, each.name), seed)):
            found[each.name] = case
    return {name: {**case, "without": name} for name, case in found.items()}


def _used(claim: Claim) -> list[Condition]:
    with suppress(ProofError):
        return [each for each in claim.given if claim.proved().uses(each)]
    return []


def _search(weaker: Claim, seed: int) -> Witness | None:
    from counterexamples import sampling

    evidence = sampling.sample(weaker, weaker.setting, seed=seed, cases=weaker.cases or _CASES)
    if evidence.outcome != Outcome.REFUTED:
        evidence = finite.search(weaker, weaker.setting)
    return evidence.witness if evidence.outcome == Outcome.REFUTED else None
