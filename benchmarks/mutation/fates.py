"""What becomes of an error planted in a claim. Each one meets both the provers and the searches."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product
from random import Random

from benchmarks.mutation.kernel_refutation import rule_out
from benchmarks.mutation.planting import Mutant, mutants
from benchmarks.mutation.unrivalled import laws, unrivalled
from benchmarks.mutation.variants import derive
from pacecheck.checking import catalog, necessity
from pacecheck.claims.strengthenings.forms import forms_of
from pacecheck.counterexamples.necessity.hypothesis_violations import straying
from pacecheck.counterexamples.necessity.wider_settings import wider
from pacecheck.counterexamples.search import claim_search
from pacecheck.counterexamples.setting import CannotDraw, Case, NoCase, Setting
from pacecheck.counterexamples.smt import search as finite
from pacecheck.counterexamples.witness import CASE, Judge, Witness, judge, replay, settle, to_case
from pacecheck.framework import Claim
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.quantifier_decision import WORK, Allowance
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.automatic import prove_automatically
from pacecheck.logic.verdicts import Verdict

_FEW = 20  # cases for each mutant, even one that is already proved
_MANY = 200  # cases for one that is still open
_MOST = 3000  # and at last, for one that drops a hypothesis
_SWEEPS = 8 * WORK  # for deciding quantifiers, in all of those cases together
_STRAYS = 6  # in the last search, each symbol strays once in so many cases


@dataclass(frozen=True)
class Fate:
    proof: str = ""  # how it was proved, if it was
    refutation: str = ""  # likewise
    seconds: float = 0
    needed: Witness | None = None  # a case that shows a dropped hypothesis to be needed
    undefined: str = ""  # why it has no value in some case that meets its hypotheses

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


def fate_of(task: tuple[str, int, int]) -> Fate:
    """For a worker: a claim's id, the mutant's place, and a seed.

    Not the words of the change, since the names of bound variables differ between processes.
    """
    claim_id, place, seed = task
    mutant = list(mutants_of(claim_id).values())[place]
    return decide(catalog.claims_by_id()[claim_id], mutant, seed)


def decide(claim: Claim, mutant: Mutant, seed: int = 0) -> Fate:
    started = time.process_time()
    if claim.instance:
        fate = _in_the_instance(claim, mutant.statement)
    else:
        attempts = _Trial(claim, mutant, seed).attempts()
        fate = next((each for each in attempts if each.verdict != "undecided"), Fate())
    return replace(fate, seconds=time.process_time() - started)


class _Trial:
    def __init__(self, claim: Claim, mutant: Mutant, seed: int) -> None:
        self.claim, self.seed = claim, seed
        self.variant, self.dropped = mutant.statement, mutant.dropped
        settings = [claim.sampled_setting, *wider(claim, claim.sampled_setting)]
        if mutant.dropped:  # so that draws often miss it
            settings = [necessity.missing(each, mutant.dropped) for each in settings]
        self.own, *self.others = {each.name: each for each in settings}.values()

    def attempts(self) -> Iterator[Fate]:
        """First a prover and a search together, as a check on both. Then the costlier ones."""
        claim, variant, own, others = self.claim, self.variant, self.own, self.others
        yield replace(self._refuted_by(self._first_witness()), proof=self._derivation())
        yield _proved("by the claim's script", partial(_run_script, claim, variant))
        yield self._drawn(others, _FEW)
        if (simple := unrivalled(own)) and rule_out(variant, simple, laws, self.seed):
            yield Fate(refutation="by the kernel, in one case")
        for setting in (*others, own):
            yield self._drawn([setting], _MANY, partial(settle, allowance=Allowance(_SWEEPS)))
        yield _proved("automatically", partial(prove_automatically, variant))
        yield self._refuted_by(finite.search(variant, claim.setting, work=finite.WORK // 2).witness)
        yield self._drawn([straying(own, variant.symbols, once_in=_STRAYS)], _FEW * 2)
        for setting in (own, *others):
            yield Fate(undefined=why_undefined(variant, setting, seed=self.seed, cases=_MANY))
        yield self._drawn((own, *others), _MOST if self.dropped else 0)

    def _derivation(self) -> str:
        sources: list[tuple[str, Statement]] = [("from the claim", self.claim)]
        sources += [("from a stronger form", form) for form in forms_of(self.claim.id)]
        fates = (_proved(how, partial(derive, self.variant, source)) for how, source in sources)
        return next((fate.proof for fate in fates if fate.proof), "")

    def _first_witness(self) -> Witness | None:
        if self.dropped:
            return _needed(self.claim).get(self.dropped.name) or self._witness(self.own, _FEW)
        return claim_search.first_witness(self.variant, self.own, seed=self.seed, cases=_FEW)

    def _drawn(self, settings: Iterable[Setting], cases: int, judge: Judge = judge) -> Fate:
        found = (self._witness(setting, cases, judge) for setting in settings)
        return self._refuted_by(next(filter(None, found), None))

    def _witness(self, setting: Setting, cases: int, judge: Judge = judge) -> Witness | None:
        found = claim_search.first_witness(
            self.variant, setting, seed=self.seed, cases=cases, judge=judge
        )
        elsewhere = {"setting": setting.name} if setting.name != self.claim.setting.name else {}
        return found and found | elsewhere

    def _refuted_by(self, witness: Witness | None) -> Fate:
        if witness is None:
            return Fate()
        case = {key: part for key, part in witness.items() if key in CASE}
        return Fate(refutation="by a witness", needed=case if self.dropped else None)


def _proved(how: str, attempt: Callable[[], object]) -> Fate:
    try:
        attempt()
    except ProofError:
        return Fate()
    return Fate(proof=how)


def _run_script(claim: Claim, variant: Statement) -> None:
    try:
        replace(variant, script=claim.script).proved()
    except (IndexError, StopIteration, TypeError, ValueError) as error:
        raise ProofError(f"the script expects a goal of another shape: {error}") from None


def _in_the_instance(claim: Claim, variant: Statement) -> Fate:
    """The claim is about its one instance, and so is the mutant, at each value of a new index."""
    instance = dict(claim.instance or {})
    case = to_case(instance, claim, claim.setting)
    new = [symbol for symbol in variant.symbols if symbol not in set(claim.symbols)]
    judgements = []
    for values in product(*(range(case.size(symbol.sort)) for symbol in new)):
        symbols = instance["symbols"] | {s.data: k for s, k in zip(new, values, strict=True)}
        judgements.append(replay(instance | {"symbols": symbols}, variant, claim.setting)[0])
    holds, fails = all(j.exemplifies for j in judgements), any(j.refutes for j in judgements)
    return Fate("in the instance" * holds, "in the instance" * fails)


@cache
def _needed(claim: Claim) -> dict[str, Witness]:
    return necessity.witnesses_for(claim, 0, search=False)


def store_needed(claim_id: str, fates: Mapping[str, Fate]) -> None:
    """Keeps the cases that show hypotheses to be needed, where the report looks for them."""
    cases = {
        mutant.dropped.name: case
        for change, mutant in mutants_of(claim_id).items()
        if mutant.dropped and (case := fates[change].needed)
    }
    necessity.store(catalog.claims_by_id()[claim_id], cases)


def why_undefined(statement: Statement, setting: Setting, *, seed: int, cases: int) -> str:
    """What has no value in some case that no hypothesis rules out. Empty if none is found."""
    random = Random(seed)
    for _ in range(cases):
        case = Case(statement, setting, random.choice)
        with suppress(CannotDraw, NoCase, Undecided, Undefined):
            case.complete()
            if reason := _what_is_undefined(case):
                return reason
    return ""


def _what_is_undefined(case: Case) -> str:
    reason = ""
    for formula in case.statement.hypotheses:
        try:
            if case.world.truth(formula) != Truth.TRUE:
                return ""
        except Undefined as error:
            reason = reason or str(error)
    try:
        case.world.truth(case.statement.conclusion)
    except Undefined as error:
        reason = reason or str(error)
    return reason
