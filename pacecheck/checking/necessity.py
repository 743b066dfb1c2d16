"""Is a hypothesis needed? It is if the claim without it has a counterexample."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pacecheck.claims.model.assumptions import positive_budgets
from pacecheck.counterexamples import witness as witnesses
from pacecheck.counterexamples.models.abstract import breaking
from pacecheck.counterexamples.necessity.any_budgets import with_any_budgets
from pacecheck.counterexamples.necessity.hypothesis_violations import straying
from pacecheck.counterexamples.necessity.wider_settings import wider
from pacecheck.counterexamples.setting import Setting
from pacecheck.counterexamples.smt import search as finite
from pacecheck.counterexamples.witness import Witness
from pacecheck.framework import Claim
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.terms import free_variables
from pacecheck.logic.statement import Condition
from pacecheck.support.errors import BadInput
from pacecheck.support.files import write_json

_CASES = 150


def without(claim: Claim, name: str) -> Claim:
    kept = tuple(each for each in claim.given if each.name != name)
    if len(kept) == len(claim.given):
        raise BadInput(f"{claim.id} has no hypothesis called {name!r}")
    others = (*claim.setting.others, claim.sampled_setting, *wider(claim, claim.sampled_setting))
    return replace(claim, given=kept, script=None, setting=claim.setting.but(others=others))


def missing(setting: Setting, hypothesis: Condition) -> Setting:
    """A setting whose draws often miss the hypothesis."""
    if hypothesis is positive_budgets:
        return straying(with_any_budgets(setting) or setting, ())
    return straying(breaking(setting, hypothesis.formula), free_variables(hypothesis.formula))


def store_for(claim_id: str) -> Path:
    return witnesses.STORE / "needed" / witnesses.file_name(claim_id)


def store(claim: Claim, cases: Mapping[str, Witness]) -> None:
    """Those of the cases, by hypothesis, that replay."""
    kept = {name: case for name, case in cases.items() if _shows_need(claim, name, case)}
    if kept:
        stored = {"format": witnesses.FORMAT, "claim": claim.id, "without": kept}
        write_json(store_for(claim.id), stored)


def _shows_need(claim: Claim, name: str, case: Witness) -> bool:
    with suppress(BadInput):
        weaker = without(claim, name)
        return witnesses.replay(case, weaker, weaker.setting)[0].refutes
    return False


def witnesses_for(claim: Claim, seed: int, *, search: bool) -> dict[str, Witness]:
    """By hypothesis: the stored witnesses, replayed, and with `search` any that can be found."""
    path = store_for(claim.id)
    stored = witnesses.read_witness(path).get("without", {}) if path.exists() else {}
    found = {}
    for name, case in stored.items():
        weaker = without(claim, name)
        judgement, fresh = witnesses.replay(case, weaker, weaker.setting)
        if not judgement.refutes:
            raise BadInput(f"{path.name} does not show that '{name}' is needed")
        found[name] = fresh
    for each in _used(claim) if search else ():
        if each.name not in found and (case := needed_case(claim, each, seed)):
            found[each.name] = case
    return {name: {**case, "without": name} for name, case in found.items()}


def _used(claim: Claim) -> list[Condition]:
    with suppress(ProofError):
        return [each for each in claim.given if claim.proved().uses(each)]
    return []


def needed_case(
    claim: Claim, hypothesis: Condition, seed: int, cases: int = _CASES
) -> Witness | None:
    """A small counterexample to the claim without this hypothesis."""
    from pacecheck.counterexamples.search import claim_search

    weaker, setting = without(claim, hypothesis.name), missing(claim.setting, hypothesis)
    witness = claim_search.sample(weaker, setting, seed=seed, cases=cases).witness
    if witness and setting.name != claim.setting.name:
        return witness | {"setting": setting.name}
    return witness or finite.search(weaker, weaker.setting).witness
