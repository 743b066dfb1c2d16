"""The verdict of a result's new wording. The claims are loaded in a worker, and only if need be."""

from collections.abc import Callable, Iterator, Mapping
from concurrent import futures
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from pacecheck.audit.lock import Entry, entry_of
from pacecheck.audit.recheck_jobs import Edit, Job, PartPlan, Plan, Request
from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.wording import Citation
from pacecheck.logic.verdicts import Evidence, Outcome, Verdict, disagreement, verdict_of, weakest
from pacecheck.support.words import plural

NEEDS_REVIEW = "needs-review"
PRINTED = "printed"
HOLDS = (Verdict.PROVED, Verdict.BOUNDED, Verdict.TESTED)
SECONDS = 120.0  # for each stage of each part


@dataclass(frozen=True)
class Recheck:
    verdict: str
    explanation: str
    witness: dict[str, Any] | None = None
    repaired: bool = False
    was_refuted: bool = False  # so was the wording that it is compared with
    if_same_words: str = ""  # the verdict of its formulas, where other words changed too
    erratum: str = ""  # the one that this wording carries out


# Gives None if the job ran out of time.
Worker = Callable[[Job], Any]


def work(job: Job) -> Any:
    from pacecheck.audit import recheck_stages

    return recheck_stages.work(job)


@contextmanager
def killable_worker(seconds: float = SECONDS) -> Iterator[Worker]:
    """One process, started at the first job, so that the proofs of lemmas are replayed once."""
    pools: list[Any] = []

    def run(job: Job) -> Any:
        from pacecheck import workers

        pools[:] = pools or [workers.new_pool(1)]
        future = pools[0].schedule(work, [job], timeout=seconds)
        while not futures.wait([future], workers.POLL_SECONDS).done:
            continue  # without a timeout, Windows would not deliver Ctrl-C
        return workers.outcome_of(future)[0]

    try:
        yield run
    finally:
        for pool in pools:
            pool.stop()
            pool.join()


def answer(
    request: Request, worker: Worker, change: str, before: str | None = PRINTED
) -> Recheck | None:
    """None if there is no `change`, and none in what the result rests on.

    `change` says what is new against the wording `before`: that is the one `PRINTED`, or one with
    this verdict, or None if it has no known verdict.
    """
    plan = worker(Job(request, "read")) or Plan(refusal="reading it took too long")
    if plan.refusal:
        return Recheck(
            NEEDS_REVIEW,
            f"{change or 'its wording is as it was'}: {NEEDS_REVIEW}, since {plan.refusal}",
        )
    edit = request.edit or Edit()
    if not (change or plan.changes):
        return None
    if before == PRINTED:
        before = Verdict.REFUTED if plan.was_false else Verdict.PROVED
        change = "; ".join(plan.changes) or change
    if edit.erratum and not (edit.is_substantial or edit.reworded):
        change = f"it is corrected as the erratum {edit.erratum} proposes"
    deciding = _deciding(plan, request, worker)
    verdict, was_refuted = deciding.verdict, before == Verdict.REFUTED
    change = change or "; ".join(plan.changes)
    if verdict == Verdict.UNKNOWN:
        return Recheck(NEEDS_REVIEW, f"{change}: {NEEDS_REVIEW}, since {deciding.reason}")
    repaired = was_refuted and verdict in HOLDS
    when = "repaired, and now " if repaired else "still " if verdict == before else "now "
    outcome = f"{when * bool(request.edit)}{verdict}, {deciding.reason}"
    if verdict == Verdict.REFUTED and not deciding.part.is_changed and len(plan.parts) > 1:
        outcome += f", in the part {deciding.part.id}, which is as first printed"
    if plan.hypotheses:
        outcome += f"; from its section it takes {plan.hypotheses}"
    elif edit.reworded or edit.needs_review:
        outcome = f"if the words mean the same, {outcome}"
        # Fewer words add no hypothesis, but new ones may.
        if edit.new_words or (edit.lost_words and verdict != Verdict.REFUTED):
            which = f" ({', '.join(edit.new_words[:5])})" * bool(edit.new_words)
            explanation = f"{change}: {outcome}; but its words changed too{which}"
            return Recheck(NEEDS_REVIEW, explanation, deciding.witness, if_same_words=str(verdict))
    return Recheck(
        str(verdict),
        f"{change}: {outcome}",
        deciding.witness,
        repaired,
        was_refuted,
        if_same_words=str(verdict) if edit.reworded and not plan.hypotheses else "",
    )


@dataclass(frozen=True)
class _Finding:
    part: PartPlan
    verdict: Verdict
    reason: str
    witness: dict[str, Any] | None = None


def _deciding(plan: Plan, request: Request, worker: Worker) -> _Finding:
    """The finding of its weakest part."""

    def run(part: int, stage: str) -> Any:
        return worker(Job(request, stage, part))

    # A quick counterexample to any part spares the work on all the others.
    order = sorted(enumerate(plan.parts), key=lambda p: (not p[1].is_changed, not p[1].was_false))
    attacks = {}
    for place, part in order:
        attacks[place] = run(place, "attack")
        if any(each.outcome == Outcome.REFUTED for each in attacks[place] or ()):
            order = [(place, part)]
            break
    findings: list[_Finding] = []
    for place, part in order:
        findings.append(_finding(part, attacks[place], partial(run, place)))
        if findings[-1].verdict == Verdict.REFUTED:
            break
    if (last := findings[-1]).verdict == Verdict.REFUTED and request.restriction:
        reason = f"it is broken {last.reason}, which {request.restriction} may now rule out"
        findings = [_Finding(last.part, Verdict.UNKNOWN, reason)]
    if plan.doubt:
        findings.insert(0, _Finding(plan.parts[0], Verdict.UNKNOWN, plan.doubt))
    verdict = weakest(finding.verdict for finding in findings)
    return next(finding for finding in findings if finding.verdict == verdict)


def _finding(
    part: PartPlan, attack: list[Evidence] | None, run: Callable[[str], list[Evidence] | None]
) -> _Finding:
    evidence: list[Evidence] = []
    late = False
    for stage in ("attack", "prove", "search"):
        found = attack if stage == "attack" else run(stage)
        late, evidence = late or found is None, evidence + (found or [])
        is_vacuous = any(e.engine == "kernel" and e.outcome == Outcome.VACUOUS for e in evidence)
        if is_vacuous or {each.outcome for each in evidence} & {Outcome.REFUTED, Outcome.PROVED}:
            break
    verdict = verdict_of(evidence)
    deciding = [each for each in evidence if each.outcome == Outcome(verdict)]
    if verdict == Verdict.REFUTED:
        witness = deciding[0].witness or {}
        reason = _by(witness) + ", where no example can meet it" * part.is_confined
        return _Finding(part, verdict, reason, witness)
    if verdict == Verdict.PROVED:
        return _Finding(part, verdict, deciding[0].scope if part.is_changed else "by our proof")
    if verdict == Verdict.VACUOUS and deciding[0].engine == "kernel":
        return _Finding(part, verdict, f"since {deciding[0].scope}")
    doubts = [e.scope for e in evidence if e.engine == "kernel" and e.outcome == Outcome.FAILED]
    doubts = [] if part.needs_proof else doubts
    if any("doubt" in each.details for each in evidence):
        doubts.append("it fails in a case that may or may not meet its hypotheses")
    doubts += ["the time ran out"] * late + list(filter(None, [disagreement(evidence)]))
    if doubts or part.needs_proof or verdict not in (Verdict.BOUNDED, Verdict.TESTED):
        reason = doubts[0] if doubts else "neither a proof nor a counterexample was found"
        return _Finding(part, Verdict.UNKNOWN, reason)
    scope = deciding[-1].scope.partition(";")[0]
    return _Finding(part, verdict, f"with no proof found: {scope}")


def _by(witness: Mapping[str, Any]) -> str:
    market = witness.get("market", {})
    if rows := market.get("values"):
        return f"by a market with {plural(len(rows), 'buyer')} and {plural(len(rows[0]), 'good')}"
    if rows := market.get("outcomes"):
        buyers, outcomes = plural(len(rows[0]), "buyer"), plural(len(rows), "outcome")
        return f"by a market with {buyers} and {outcomes}"
    sizes = [plural(size, name.lower()) for name, size in witness.get("sizes", {}).items()]
    return "by a case" + (f" with {' and '.join(sizes)}" if sizes else "")


def cited_lists(
    statement: PrintedStatement, old_labels: Mapping[str, str]
) -> tuple[tuple[str, ...], ...]:
    lists = (piece for piece in statement.wording.pieces if isinstance(piece, Citation))
    return tuple(tuple(old_labels.get(label, label) for label in each.labels) for each in lists)


def changed_formulas(old: Entry, new: PrintedStatement) -> list[int] | None:
    """The positions of the formulas that differ, or None if the words around them do too."""
    now = entry_of(new)
    if old.skeleton != now.skeleton or old.role != now.role:
        return None
    return [i for i, (a, b) in enumerate(zip(old.formulas, now.formulas, strict=False)) if a != b]


def what_changed(old: Entry, new: PrintedStatement) -> str:
    if old.role != new.role:
        return f"its kind changed from {old.kind} to {new.kind}"
    positions = changed_formulas(old, new)
    if positions is None:
        return "its words changed"
    parts = [f"formula {i + 1} is now ${new.wording.formulas[i].source}$" for i in positions]
    if old.cites != new.wording.cites:
        parts.append(f"it now cites {', '.join(new.wording.cites)} for {', '.join(old.cites)}")
    return "; ".join(parts) or "its citations are grouped differently"
