"""Checks the steps of a paper's proofs, each proof in a process that can be stopped."""

import difflib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from pacecheck import workers
from pacecheck.audit.paper import Paper
from pacecheck.claims.contexts.catalog import KNOWN_FAULTS
from pacecheck.claims.index import id_of
from pacecheck.steps.judge import Judge
from pacecheck.steps.proofs import PrintedProof, printed_proofs
from pacecheck.steps.verdicts import REFUTED, UNREAD, Checked, StepVerdict
from pacecheck.support.errors import BadInput

Progress = Callable[[int, int, str], None]
_SECONDS = 900  # for one proof. Solvers stop by their count of work long before


@dataclass(frozen=True)
class Task:
    proof: PrintedProof
    chosen: tuple[int, ...]  # the places of the steps to judge


def check_steps(
    paper: Paper,
    ids: Sequence[str] = (),
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Checked:
    """Every step of the proofs of these results, or of all. An id may be a printed number."""
    workers.check_jobs(jobs)
    proofs = printed_proofs(paper)
    wanted = {_resolved(id, paper) for id in ids}
    walks = [(p, p.walk()) for p in proofs if not ids or p.statement.id in wanted]
    tasks = [Task(proof, tuple(range(len(found.steps)))) for proof, found in walks]
    warnings = sorted(warning for _, found in walks for warning in found.warnings)
    return Checked(judge_all(tasks, jobs=jobs, progress=progress), warnings)


def _resolved(id: str, paper: Paper) -> str:
    """A result with no proof is no error: it has no steps."""
    known = {statement.id: statement.id for statement in paper.statements}
    numbers = {_squeezed(s.number): s.id for s in paper.statements if s.number}
    if found := known.get(id) or numbers.get(_squeezed(id)) or known.get(id_of(id) or ""):
        return found
    near = difflib.get_close_matches(id, known)
    hint = f"did you mean {near[0]}?" if near else "`pacecheck outline` lists them"
    raise BadInput(f"{paper.name} has no statement {id!r}: {hint}")


def _squeezed(number: str) -> str:
    return "".join(number.replace("~", "").lower().split())


def judge_all(
    tasks: Sequence[Task], *, jobs: int | None = None, progress: Progress | None = None
) -> list[StepVerdict]:
    """In the order of the tasks."""
    tasks = [task for task in tasks if task.chosen]
    total, found = sum(len(task.chosen) for task in tasks), dict[str, list[StepVerdict]]()
    report = progress or (lambda done, total, caption: None)
    if len(tasks) == 1 or jobs == 1:
        for task in tasks:
            id = task.proof.statement.id
            for verdict in _verdicts(task):
                found.setdefault(id, []).append(verdict)
                report(sum(map(len, found.values())), total, id)
    elif tasks:
        report(0, total, "")
        longest_first = sorted(tasks, key=lambda task: -len(task.chosen))
        with closing(workers.run_tasks(_judge, longest_first, jobs=jobs, seconds=_SECONDS)) as runs:
            for done in runs:
                id = done.task.proof.statement.id
                found[id] = done.value or _unjudged(done.task, done.failure)
                report(sum(map(len, found.values())), total, id)
    return [verdict for task in tasks for verdict in found[task.proof.statement.id]]


def _judge(task: Task) -> list[StepVerdict]:
    return list(_verdicts(task))


def _verdicts(task: Task) -> Iterator[StepVerdict]:
    steps = task.proof.walk().steps
    judge = Judge(steps, task.proof.familiar.split())
    for step in (steps[place] for place in task.chosen):
        verdict = judge.verdict(step)
        finding = KNOWN_FAULTS.get((task.proof.known_as, step.link))
        yield replace(verdict, finding=finding if verdict.verdict == REFUTED else None)


def _unjudged(task: Task, failure: str | None) -> list[StepVerdict]:
    reason = "the check ran out of time" if failure == "timeout" else "the check's process died"
    steps = [task.proof.walk().steps[place] for place in task.chosen]
    return [StepVerdict(s.of, s.file, s.line, s.latex, UNREAD, reason) for s in steps]
