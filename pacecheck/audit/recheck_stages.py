"""The work of a recheck that needs the claims. It is done in a process that can be killed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from pacecheck.audit.notation.binding import Binding, Known, Steps
from pacecheck.audit.notation.bindings import BINDINGS
from pacecheck.audit.notation.borrowed_wording import could_borrow
from pacecheck.audit.notation.boundary_draws import following
from pacecheck.audit.notation.derivation import Deriver, derive, is_vacuous
from pacecheck.audit.notation.links import fingerprint, labels_of
from pacecheck.audit.notation.revised_claims import Edit, Part, Revision, revise
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.notation.signs import atoms
from pacecheck.audit.recheck_jobs import Job, PartPlan, Plan, Request
from pacecheck.checking import catalog, necessity
from pacecheck.checking.engines import Options, run_engine
from pacecheck.claims.lemmas.finiteness import require_finite
from pacecheck.claims.model.symbols import eta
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

_FIRST_CASES, _CASES, _MORE_WORK, _MOVES = 30, 300, 6, 3000


def work(job: Job) -> Plan | list[Evidence]:
    if job.stage == "read":
        return _plan(job.request)
    binding = BINDINGS[job.request.id]
    part = _revision(job.request).parts[job.part]
    found: list[Evidence] = []
    try:
        found.extend(_STAGES[job.stage](binding, part))
        cases = [each.witness or {} for each in found if each.outcome == Outcome.REFUTED]
        if cases and part.is_changed and binding.theorem_steps:
            found.clear()
            found.append(_with_an_allowed_step(binding, part, binding.theorem_steps, cases[0]))
    except (ArithmeticError, MemoryError, RecursionError, ValueError) as error:
        found.append(Evidence("kernel", Outcome.FAILED, f"its numbers are out of reach ({error})"))
    note = _as_json(binding.id, _edit(job.request))
    return [
        replace(each, witness=each.witness | note) if each.witness and part.is_changed else each
        for each in found
    ]


def _edit(request: Request) -> Edit:
    binding = BINDINGS.get(request.id)
    if binding is None:
        raise Unreadable("its claims rest on a reading of its words, and no formula is bound")
    numbers = set(request.changed)
    if request.confirmed != fingerprint(catalog.find(request.id)):
        numbers |= binding.formulas.keys()  # the claims may not be those of the old wording
    if max(numbers, default=0) > len(request.formulas):
        raise Unreadable("it lacks a formula that its binding expects")
    old, citations = list(request.old_cites), {}
    for number, labels in enumerate(request.citations, 1):
        expected = binding.citations[number].labels if number in binding.citations else labels
        # The lock has the old labels in one list. Only a bound list may have changed its length.
        was, old = tuple(old[: len(expected)]), old[len(expected) :]
        if labels != expected or labels != was:
            citations[number] = labels
    if old:
        raise Unreadable("it no longer cites all that it did")
    return Edit({number: request.formulas[number - 1] for number in numbers}, citations)


@cache
def _revision(request: Request) -> Revision:
    edit = _edit(request)
    return revise(BINDINGS[request.id], edit)


def _plan(request: Request) -> Plan:
    try:
        revision = _revision(request)
    except Unreadable as error:
        return Plan(refusal=str(error))
    binding, moved = BINDINGS[request.id], dict(request.elsewhere)
    for lender in binding.lenders:
        numbers = moved.get(lender, ())
        if numbers is None or could_borrow(binding, BINDINGS[lender], numbers):
            return Plan(refusal=f"{lender} changed too, in what this one may take from it")
    for part in revision.parts:
        if shifted := sorted(labels_of(part.new) & moved.keys()):
            return Plan(refusal=f"{shifted[0]} changed too")
    parts = [
        PartPlan(
            id=part.old.id,
            is_changed=part.is_changed,
            is_confined=part.needs is not None,
            was_false=part.old.expected == "refuted",
            is_existential=part.old.id in binding.examples
            or not is_range(expand(part.new.conclusion)),
        )
        for part in revision.parts
    ]
    return Plan(changes=tuple(revision.changes), parts=tuple(parts), doubt=revision.doubt)


def _with_an_allowed_step(
    binding: Binding, part: Part, steps: Steps, case: witnesses.Witness
) -> Evidence:
    """A lemma may be meant only for its theorem's step sizes, so a refutation must use one."""
    old, new = (
        replace(each, given=conditions([each.given, steps.limit]), setting=steps.setting)
        for each in (part.old, part.new)
    )
    anywhere, known = following(old, new), witnesses.to_case(case, part.new, part.new.setting)
    same_but_for_the_step = anywhere.but(
        markets=lambda _: known.market,
        draws={symbol: _always(x) for symbol, x in known.stored.items() if symbol is not eta},
    )
    for setting, cases in ((same_but_for_the_step, _FIRST_CASES), (anywhere, _CASES)):
        found = run_engine(replace(new, setting=setting, cases=cases), "hypothesis", Options())
        if found.outcome == Outcome.REFUTED and found.witness:
            judgement, witness = witnesses.replay(found.witness, part.new, part.new.setting)
            if judgement.refutes:
                return replace(found, witness=witness)
    doubt = f"it fails, but only for step sizes that {binding.under} may rule out"
    return Evidence("kernel", Outcome.FAILED, doubt)


def _always(value: object) -> Draw:
    return lambda _: value


def _as_json(id: str, edit: Edit) -> witnesses.Witness:
    formulas = {str(number): list(tokens) for number, tokens in edit.formulas.items()}
    citations = {str(number): list(labels) for number, labels in edit.citations.items()}
    note = {"result": id, "formulas": formulas, "citations": citations}
    return {"kind": "revision", "revision": note}


def revised_claim(witness: witnesses.Witness) -> Claim:
    """The claim that a recheck's witness is against. Its formulas are parsed, and never run."""
    try:
        note = witness["revision"]
        formulas, citations = (
            {int(number): [str.__str__(word) for word in words] for number, words in each.items()}
            for each in (note["formulas"], note["citations"])
        )
        binding = BINDINGS[note["result"]]
    except (AttributeError, KeyError, TypeError, ValueError):
        raise BadInput('its "revision" is damaged, or names no result that is bound') from None
    try:
        parts = revise(binding, Edit(formulas, citations)).parts
    except Unreadable as error:
        raise BadInput(f'its "revision" cannot be read: {error}') from None
    for part in parts:
        if part.old.id == witness.get("claim") and (target := _target(binding, part)):
            return target
    raise BadInput(f"no witness can refute {witness.get('claim')!r} of {binding.id}")


def _target(binding: Binding, part: Part) -> Claim | None:
    """The claim whose counterexamples refute the statement. No case refutes a limit."""
    is_beyond_cases = part.old.id in binding.examples or part.old.tested_as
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
    for case in filter(None, cases):
        with suppress(BadInput):
            judgement, witness = witnesses.replay(case, target, target.setting)
            if judgement.refutes:
                scope = "a stored witness replays"
                return Evidence("exact", Outcome.REFUTED, scope, witness=witness)
    return None


def _family(binding: Binding) -> list[Claim]:
    results = [r for r in catalog.results() if binding.id in (r.id, r.about)]
    return [claim for result in results for claim in result.claims()]


def _attack(binding: Binding, part: Part) -> Iterator[Evidence]:
    if (target := _target(binding, part)) is None:
        return
    if stored := _stored(binding, part, target):
        yield stored
    elif part.is_changed:
        for engine in ("hypothesis", "z3"):
            yield (evidence := run_engine(replace(target, cases=_FIRST_CASES), engine, Options()))
            if evidence.outcome == Outcome.REFUTED:
                return


def _search(binding: Binding, part: Part) -> Iterator[Evidence]:
    """Wider, for a claim that no proof was found for."""
    if (target := _target(binding, part)) is not None:
        yield (sampled := sample(target, target.setting, seed=1, cases=_CASES, moves=_MOVES))
        if sampled.outcome == Outcome.REFUTED:
            return
        yield finite.search(target, target.setting, work=finite.WORK * _MORE_WORK)
    try:
        deriver = Deriver(Proof(part.new))
        deriver.learn_background(binding.background)
        deriver.show_defined(like=part.old)
    except ProofError:
        yield Evidence("kernel", Outcome.FAILED, "it may divide by zero or take the log of zero")


def _prove(binding: Binding, part: Part) -> Iterator[Evidence]:
    if not part.is_changed:
        yield run_engine(part.old, "kernel", Options())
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
