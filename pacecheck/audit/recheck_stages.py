"""The work of a recheck that needs the claims. It is done in a process that can be killed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from pacecheck.audit.notation.binding import Binding, Known, Steps
from pacecheck.audit.notation.boundary_draws import following
from pacecheck.audit.notation.derivation import Deriver, derive, is_vacuous
from pacecheck.audit.notation.revised_claims import Part
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.notation.signs import atoms
from pacecheck.audit.recheck_jobs import Job, PartPlan, Plan, Request
from pacecheck.audit.recheck_requests import as_json, from_json, revision_of
from pacecheck.checking import catalog, necessity
from pacecheck.checking.engines import Options, run_engine
from pacecheck.claims.lemmas.finiteness import require_finite
from pacecheck.claims.model.symbols import eta, pay
from pacecheck.counterexamples import witness as witnesses
from pacecheck.counterexamples.search.claim_search import sample
from pacecheck.counterexamples.setting import Draw
from pacecheck.counterexamples.smt import search as finite
from pacecheck.framework import Claim, conditions
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.terms import expand
from pacecheck.logic.tactics.automatic import prove_automatically
from pacecheck.logic.tactics.proof import Proof, Proved, is_range
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support.errors import BadInput

_FIRST_CASES, _CASES, _MORE_WORK, _MOVES, _MOST_DECIDED = 30, 300, 6, 3000, 12


def work(job: Job) -> Plan | list[Evidence]:
    if job.stage == "read":
        return _plan(job.request)
    binding, revision = revision_of(job.request)
    part = revision.parts[job.part]
    found: list[Evidence] = []
    try:
        found.extend(_STAGES[job.stage](binding, part))
        cases = [each.witness or {} for each in found if each.outcome == Outcome.REFUTED]
        if cases and part.is_changed and binding.theorem_steps:
            found.clear()
            found.append(_with_an_allowed_step(binding, part, binding.theorem_steps, cases[0]))
    except (ArithmeticError, MemoryError, RecursionError, ValueError) as error:
        found.append(Evidence("kernel", Outcome.FAILED, f"its numbers are out of reach ({error})"))
    note = as_json(job.request)
    return [
        replace(each, witness=each.witness | note) if each.witness and part.is_changed else each
        for each in found
    ]


def _plan(request: Request) -> Plan:
    try:
        binding, revision = revision_of(request)
    except Unreadable as error:
        return Plan(refusal=str(error))
    parts = [
        PartPlan(
            id=part.old.id,
            is_changed=part.is_changed,
            is_confined=part.needs is not None,
            was_false=part.old.expected == "refuted",
            needs_proof=part.old.id in binding.examples
            or not (part.is_drawn and is_range(expand(part.new.conclusion))),
        )
        for part in revision.parts
    ]
    printed = catalog.find(request.id).parts if request.id in catalog.RESULT_IDS else ()
    return Plan(
        changes=tuple(revision.changes),
        parts=tuple(parts),
        doubt=revision.doubt,
        hypotheses=revision.hypotheses,
        was_false=any(part.expected == "refuted" for part in printed),
    )


def _with_an_allowed_step(
    binding: Binding, part: Part, steps: Steps, case: witnesses.Witness
) -> Evidence:
    """A lemma may be meant only for its theorem's step sizes, so a refutation must use one."""
    edited = part.new.setting  # it knows what can be known of an edited model
    is_narrower = edited.derived.keys() != steps.setting.derived.keys()
    setting = replace(steps.setting, derived=edited.derived).but(
        markets=(edited if is_narrower else steps.setting).markets,
        draws={s: draw for s, draw in edited.draws.items() if s not in steps.setting.draws},
        assumed_by_construction=edited.assumed_by_construction,
    )
    old, new = (
        replace(each, given=conditions([each.given, steps.limit]), setting=setting)
        for each in (part.old, part.new)
    )
    anywhere, known = following(old, new), witnesses.to_case(case, part.new, part.new.setting)
    same_but_for_the_step = anywhere.but(
        markets=lambda _: known.market,
        draws={symbol: _always(x) for symbol, x in known.stored.items() if symbol is not eta},
    )
    attempts = [(same_but_for_the_step, _FIRST_CASES)] * bool(known.stored_market)
    for setting, cases in (*attempts, (anywhere, _CASES)):
        found = sample(new, setting, cases=cases)
        if found.outcome == Outcome.REFUTED and found.witness:
            judgement, witness = witnesses.replay(found.witness, part.new, part.new.setting)
            if judgement.refutes:
                return replace(found, witness=witness)
    doubt = f"it fails, but only for step sizes that {binding.under} may rule out"
    return Evidence("kernel", Outcome.FAILED, doubt)


def _always(value: object) -> Draw:
    return lambda _: value


def revised_claim(witness: witnesses.Witness) -> Claim:
    """The claim that a recheck's witness is against. Its formulas are parsed, and never run."""
    try:
        binding, revision = revision_of(from_json(witness))
    except Unreadable as error:
        raise BadInput(f'its "revision" cannot be read: {error}') from None
    for part in revision.parts:
        if part.new.id == witness.get("claim") and (target := _target(binding, part)):
            return target
    raise BadInput(f"no witness can refute {witness.get('claim')!r} of {binding.id}")


def _target(binding: Binding, part: Part) -> Claim | None:
    """The claim whose counterexamples refute the statement."""
    is_limit = part.old.tested_as and not part.is_changed
    is_beyond_cases = part.old.id in binding.examples or part.new.instance or is_limit
    return part.needs or (None if is_beyond_cases else part.new)


def _stored(binding: Binding, part: Part, target: Claim) -> Evidence | None:
    """A witness kept for this claim or for one of its relatives, if any fits."""
    cases = [witnesses.stored_witness(part.old.id)]
    if part.is_changed:
        if (needed := necessity.store_for(part.old.id)).exists():
            cases += witnesses.read_witness(needed).get("without", {}).values()
        cases += [
            dict(c.instance or witnesses.stored_witness(c.id) or {}) for c in _family(binding)
        ]
    # Nothing vouches for an edited assumption on payments, so it has to be decided.
    if not part.is_drawn and {pay, eta}.intersection(target.symbols) == {pay}:
        cases += [case | {"quantifiers": "decided"} for case in cases[:_MOST_DECIDED] if case]
    for case in filter(None, cases):
        with suppress(BadInput):
            judgement, witness = witnesses.replay(case, target, target.setting)
            if judgement.refutes:
                scope = "a stored witness replays"
                return Evidence("exact", Outcome.REFUTED, scope, witness=witness)
    return None


def _family(binding: Binding) -> list[Claim]:
    results = [r for r in catalog.results() if {binding.id, *binding.family} & {r.id, r.about}]
    return [claim for result in results for claim in result.claims()]


def _is_within_reach(part: Part, target: Claim) -> bool:
    """No drawn case refutes a limit."""
    return not part.old.tested_as or target.setting.name != part.old.setting.name


def _attack(binding: Binding, part: Part) -> Iterator[Evidence]:
    if (target := _target(binding, part)) is None:
        return
    if stored := _stored(binding, part, target):
        yield stored
    elif part.is_changed and _is_within_reach(part, target):
        yield (sampled := sample(target, target.setting, cases=_FIRST_CASES))
        if sampled.outcome != Outcome.REFUTED:
            yield finite.search(target, target.setting)


def _search(binding: Binding, part: Part) -> Iterator[Evidence]:
    """Wider, for a claim that no proof was found for."""
    target = _target(binding, part)
    # Under another model, many results are rechecked and none can earn `tested`.
    is_worthwhile = target and (part.is_drawn or eta not in set(target.symbols))
    if target and is_worthwhile and _is_within_reach(part, target):
        share = 1 if part.is_drawn else 8
        cases, moves = _CASES // share, _MOVES // share
        yield (sampled := sample(target, target.setting, seed=1, cases=cases, moves=moves))
        if sampled.outcome == Outcome.REFUTED:
            return
        yield finite.search(target, target.setting, work=finite.WORK * _MORE_WORK // share)
    try:
        deriver = Deriver(Proof(part.new))
        deriver.learn_background(binding.background)
        deriver.show_defined(like=part.old)
    except ProofError:
        yield Evidence("kernel", Outcome.FAILED, "it may divide by zero or take the log of zero")


def _prove(binding: Binding, part: Part) -> Iterator[Evidence]:
    if not part.is_changed:
        yield run_engine(part.old, "exact" if part.old.instance else "kernel", Options())
        return
    new = [each for each in part.new.hypotheses if each not in set(part.old.hypotheses)]
    if new and is_vacuous(part.new, new, binding.background):
        yield Evidence("kernel", Outcome.VACUOUS, "its hypotheses contradict each other")
        return
    script = partial(
        derive, old=part.old, background=binding.background, results=_relatives(binding, part)
    )
    attempts = (
        replace(part.new, script=script).proved,
        partial(_by_the_old_script, part.new),
        partial(prove_automatically, part.new),
    )
    for attempt in attempts:
        with suppress(ProofError):
            require_finite(part.new, proved := attempt())
            lemmas = [id for id in proved.lemmas(direct=True) if ":" in id]
            source = "its old wording" if lemmas == [part.old.id] else " and ".join(lemmas)
            source = "what is proved about it" if len(lemmas) > 2 else source
            yield Evidence(
                "kernel", Outcome.PROVED, f"from {source or 'its hypotheses and our lemmas'}"
            )
            return


def _by_the_old_script(claim: Claim) -> Proved:
    try:
        return claim.proved()
    except (IndexError, TypeError, ValueError) as error:  # it took the old goal apart
        raise ProofError(str(error)) from None


def _relatives(binding: Binding, part: Part) -> list[Known]:
    """The proved results that speak of the same quantities, the claim's old form first."""

    def subjects(claim: Claim) -> set[object]:
        goal = expand(claim.conclusion)
        return {goal, *(atom for atom in atoms(goal) if atom.op != "variable")}

    family = [c for c in _family(binding) if not subjects(c).isdisjoint(subjects(part.new))]
    proved = [c for c in dict.fromkeys([part.old, *family]) if c.script]
    return [*map(Known, proved), *binding.sharper]


_STAGES = {"attack": _attack, "prove": _prove, "search": _search}
