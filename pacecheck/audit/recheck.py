"""The verdict of a result's new wording. The claims are loaded in a worker, and only if need be."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent import futures
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from pacecheck.audit.latex.tokens import Token
from pacecheck.audit.lock import Entry, entry_of
from pacecheck.audit.recheck_jobs import Job, PartPlan, Plan, Request
from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.wording import Citation
from pacecheck.logic.verdicts import Evidence, Outcome, Verdict, disagreement, verdict_of, weakest
from pacecheck.support.words import plural

NEEDS_REVIEW = "needs-review"
SECONDS = 120.0  # for each stage of each part


@dataclass(frozen=True)
class Recheck:
    verdict: str
    explanation: str
    witness: dict[str, Any] | None = None
    repaired: bool = False


# Gives None if the job ran out of time.
Worker = Callable[[Job], Any]


@dataclass(frozen=True)
class Context:
    """What else the revision does. `old_labels` gives the former label of each that is new, and
    `restrictions` are where it assumes something that the claims do not know of."""

    worker: Worker
    old_labels: Mapping[str, str]
    edits: Mapping[str, tuple[int, ...] | None]
    restrictions: Sequence[Token] = ()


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


def recheck(old: Entry, new: PrintedStatement, context: Context) -> Recheck:
    """`old` has fingerprints only, and the claims' id; `new.wording` has the formulas."""
    positions = changed_formulas(old, new)
    if positions is None:
        return Recheck(NEEDS_REVIEW, what_changed(old, new))
    earlier = (
        at for at in context.restrictions if at.file != new.at.file or at.line <= new.at.line
    )
    request = Request(
        id=old.id,
        formulas=tuple(formula.tokens for formula in new.wording.formulas),
        changed=tuple(position + 1 for position in positions),
        citations=cited_lists(new, context.old_labels),
        old_cites=tuple(context.old_labels.get(label, label) for label in old.cites),
        confirmed=None if (old.binding or {}).get("status") == "disagrees" else old.claim,
        elsewhere=tuple((id, edit) for id, edit in context.edits.items() if id != old.id),
        restriction=next((at.place for at in earlier), ""),
    )
    return answer(request, context.worker, what_changed(old, new))


def answer(request: Request, worker: Worker, change: str) -> Recheck:
    """`change` says what is new, in case it cannot be read."""
    plan = worker(Job(request, "read")) or Plan(refusal="reading it took too long")
    if plan.refusal:
        return Recheck(NEEDS_REVIEW, f"{change}: {NEEDS_REVIEW}, since {plan.refusal}")
    return _judged(plan, request, worker)


@dataclass(frozen=True)
class _Finding:
    part: PartPlan
    verdict: Verdict
    reason: str
    witness: dict[str, Any] | None = None


def _judged(plan: Plan, request: Request, worker: Worker) -> Recheck:
    def run(part: int, stage: str) -> Any:
        return worker(Job(request, stage, part))

    findings: list[_Finding] = []
    # What changed goes first, then what was false. After a refutation the rest cannot matter.
    order = sorted(enumerate(plan.parts), key=lambda p: (not p[1].is_changed, not p[1].was_false))
    for place, part in order:
        findings.append(_finding(part, partial(run, place)))
        if findings[-1].verdict == Verdict.REFUTED:
            break
    if (last := findings[-1]).verdict == Verdict.REFUTED and request.restriction:
        reason = f"it is broken {last.reason}, which {request.restriction} may now rule out"
        findings = [_Finding(last.part, Verdict.UNKNOWN, reason)]
    if plan.doubt:
        findings.insert(0, _Finding(plan.parts[0], Verdict.UNKNOWN, plan.doubt))
    verdict = weakest(finding.verdict for finding in findings)
    deciding = next(finding for finding in findings if finding.verdict == verdict)
    was_false = any(part.was_false for part in plan.parts)
    repaired = was_false and verdict in (Verdict.PROVED, Verdict.BOUNDED, Verdict.TESTED)
    word = NEEDS_REVIEW if verdict == Verdict.UNKNOWN else str(verdict)
    if verdict == Verdict.UNKNOWN:
        outcome = f"{word}, since {deciding.reason}"
    elif repaired:
        outcome = f"repaired, and now {word}, {deciding.reason}"
    else:
        is_as_before = verdict == (Verdict.REFUTED if was_false else Verdict.PROVED)
        outcome = f"{'still' if is_as_before else 'now'} {word}, {deciding.reason}"
    if verdict == Verdict.REFUTED and not deciding.part.is_changed and len(plan.parts) > 1:
        outcome += f", in the unchanged part {deciding.part.id}"
    changes = "; ".join(plan.changes) or "its citations are grouped differently"
    return Recheck(word, f"{changes}: {outcome}", deciding.witness, repaired)


def _finding(part: PartPlan, run: Callable[[str], list[Evidence] | None]) -> _Finding:
    evidence: list[Evidence] = []
    late = False
    for stage in ("attack", "prove", "search"):
        found = run(stage)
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
        return _Finding(part, verdict, deciding[0].scope if part.is_changed else "as before")
    if verdict == Verdict.VACUOUS and deciding[0].engine == "kernel":
        return _Finding(part, verdict, f"since {deciding[0].scope}")
    doubts = [e.scope for e in evidence if e.engine == "kernel" and e.outcome == Outcome.FAILED]
    doubts = [] if part.is_existential else doubts
    if any("candidate" in each.details for each in evidence):
        doubts.append("it fails in a case that may or may not meet its hypotheses")
    doubts += ["the time ran out"] * late + list(filter(None, [disagreement(evidence)]))
    if doubts or part.is_existential or verdict not in (Verdict.BOUNDED, Verdict.TESTED):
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


def edited_formulas(old: Entry, new: PrintedStatement) -> tuple[int, ...] | None:
    """The numbers of the formulas that differ, or None if the words or the citations do too."""
    positions = changed_formulas(old, new)
    if positions is None or old.cites != new.wording.cites:
        return None
    return tuple(position + 1 for position in positions)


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
