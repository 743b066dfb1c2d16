"""What becomes of an error planted in a claim. Each one meets both the provers and the searches."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product

from claims import catalog
from claims.framework import Claim
from claims.settings.unrivalled import laws, unrivalled
from claims.settings.wider import sampled_setting, wider
from claims.stronger.forms import forms_of
from counterexamples import sampling
from counterexamples.finite import search as finite
from counterexamples.ruling_out import rule_out
from counterexamples.scattering import scatter, undefined_case
from counterexamples.setting import Setting
from counterexamples.straying import straying
from counterexamples.witness import CASE, Judge, Witness, judge, replay, settle, to_scene
from logic.automatic import prove_automatically
from logic.kernel import ProofError
from logic.mutation import Mutant, mutants
from logic.statement import Statement
from logic.terms import FALSE
from logic.variants import derive
from logic.verdicts import Verdict
from pacecheck.checking import necessity

_FEW = 20  # cases for each mutant, even one that is already proved
_MANY = 200  # cases for one that is still open
_STRAYS = 6  # in the last search, each symbol strays once in so many cases


@dataclass(frozen=True)
class Fate:
    proof: str  # how it was proved, if it was
    refutation: str  # likewise
    seconds: float
    needed: Witness | None = None  # a case that shows a dropped hypothesis to be needed
    undefined: bool = False  # in some case that meets its hypotheses, it has no value

    @property
    def verdict(self) -> str:
        if self.proof and self.refutation:
            return "both"
        if self.proof or self.refutation:
            return "proved" if self.proof else "refuted"
        return "undefined" if self.undefined else "undecided"


def true_parts(result_id: str) -> list[Claim]:
    """A false part gives way to its repair, since an error cannot be planted in it."""
    return [c for c in catalog.find(result_id).claims() if c.expected != Verdict.REFUTED]


@cache
def mutants_of(claim_id: str) -> dict[str, Mutant]:
    return {each.change: each for each in mutants(catalog.claims_by_id()[claim_id])}


def fate_of(task: tuple[str, str, int]) -> Fate:
    """For a worker: a claim's id, the change, and a seed."""
    claim_id, change, seed = task
    return decide(catalog.claims_by_id()[claim_id], mutants_of(claim_id)[change], seed)


def decide(claim: Claim, mutant: Mutant, seed: int = 0) -> Fate:
    """Each mutant meets a prover and a search. The costly ones run only while it is open."""
    started = time.process_time()
    variant = mutant.statement
    if claim.instance:
        return Fate(*_in_the_instance(claim, variant), time.process_time() - started)
    own, *others = settings = _settings(claim, mutant)

    def drawn(where: Setting, cases: int, judge: Judge = judge) -> Witness | None:
        # The claim is true, so only a case that misses the dropped hypothesis can refute it.
        unless = mutant.dropped.formula if mutant.dropped else FALSE
        found = scatter(variant, where, seed=seed, cases=cases, unless=unless, judge=judge)
        elsewhere = {"setting": where.name} if where.name != claim.setting.name else {}
        return found and found | elsewhere

    def drawn_widely(cases: int) -> Witness | None:
        return next(filter(None, (drawn(where, cases) for where in others)), None)

    proof = _derivation(variant, claim)
    if mutant.dropped:
        witness = _needed(claim).get(mutant.dropped.name) or drawn(own, _FEW)
    else:
        witness = sampling.first_witness(variant, own, seed=seed, cases=_FEW)
    if not (proof or witness):
        proof = "by the claim's script" * _succeeds(replace(variant, script=claim.script).proved)
    if not (proof or witness):
        witness = drawn_widely(_FEW)
    if not (proof or witness):
        witness = next(filter(None, (drawn(each, _FEW, settle) for each in (*others, own))), None)
    is_undefined = not (proof or witness) and any(
        undefined_case(variant, where, seed=seed, cases=_MANY) for where in settings
    )
    if not (proof or witness or is_undefined):
        witness = drawn(own, _MANY) or drawn_widely(_MANY)
    if not (proof or witness or is_undefined) and _is_ruled_out(variant, own, seed):
        return Fate("", "by the kernel, in one case", time.process_time() - started)
    if not (proof or witness or is_undefined):
        proof = "automatically" * _succeeds(lambda: prove_automatically(variant))
    if not (proof or witness or is_undefined):
        witness = finite.search(variant, claim.setting, work=finite.WORK // 2).witness
        witness = witness or drawn(straying(own, variant.symbols, once_in=_STRAYS), _FEW * 2)
    case = {k: v for k, v in witness.items() if k in CASE} if witness and mutant.dropped else None
    seconds = time.process_time() - started
    return Fate(proof, "by a witness" * bool(witness), seconds, case, is_undefined)


def _settings(claim: Claim, mutant: Mutant) -> list[Setting]:
    """The claim's own first. Where a hypothesis was dropped, their draws often miss it."""
    settings = [sampled_setting(claim), *wider(claim)]
    if mutant.dropped:
        settings = [necessity.missing(each, mutant.dropped) for each in settings]
    return list({each.name: each for each in settings}.values())


def _derivation(variant: Statement, claim: Claim) -> str:
    if _succeeds(partial(derive, variant, claim)):
        return "from the claim"
    forms = forms_of(claim.id)
    return "from a stronger form" * any(_succeeds(partial(derive, variant, f)) for f in forms)


def store_needed(claim_id: str, fates: Mapping[str, Fate]) -> None:
    """Keeps the cases that show hypotheses to be needed, where the report looks for them."""
    cases = {
        mutant.dropped.name: case
        for change, mutant in mutants_of(claim_id).items()
        if mutant.dropped and (case := fates[change].needed)
    }
    necessity.store(catalog.claims_by_id()[claim_id], cases)


def _succeeds(attempt: Callable[[], object]) -> bool:
    try:
        attempt()
    except ProofError:
        return False
    except (IndexError, StopIteration, TypeError, ValueError):  # a script met another shape of goal
        return False
    return True


def _in_the_instance(claim: Claim, variant: Statement) -> tuple[str, str]:
    """The claim is about its one instance, and so is the mutant, at each value of a new index."""
    instance = dict(claim.instance or {})
    scene = to_scene(instance, claim, claim.setting)
    new = [symbol for symbol in variant.symbols if symbol not in set(claim.symbols)]
    judgements = []
    for values in product(*(range(scene.size(symbol.sort)) for symbol in new)):
        symbols = instance["symbols"] | {s.data: k for s, k in zip(new, values, strict=True)}
        judgements.append(replay(instance | {"symbols": symbols}, variant, claim.setting)[0])
    holds, fails = all(j.exemplifies for j in judgements), any(j.refutes for j in judgements)
    return "in the instance" * holds, "in the instance" * fails


@cache
def _needed(claim: Claim) -> dict[str, Witness]:
    return necessity.witnesses_for(claim, 0, search=False)


def _is_ruled_out(variant: Statement, setting: Setting, seed: int) -> bool:
    simple = unrivalled(setting)
    return bool(simple and rule_out(variant, simple, laws, seed))
