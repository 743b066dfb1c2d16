"""`search` for claims written in Python: every engine once, then more cases for a time."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from pacecheck.checking import catalog, claim_latex, run, terminal
from pacecheck.checking.engines import Options, Task, run_engine, run_task
from pacecheck.checking.results import NOT_RUN, STOPPED_EARLY, assemble
from pacecheck.counterexamples.search.coverage import Coverage
from pacecheck.framework import Claim, Result
from pacecheck.logic.verdicts import Evidence, Outcome, Verdict, verdict_of, weakest
from pacecheck.support.errors import BadInput
from pacecheck.support.files import write_json
from pacecheck.support.forking import run_forked
from pacecheck.workers import run_tasks

_SETTLED = (Verdict.PROVED, Verdict.REFUTED, Verdict.VACUOUS)
_Runner = Callable[[Iterable[Task]], Generator[tuple[Task, Evidence], None, None]]


@dataclass(frozen=True)
class FileSearch:
    """The verdict is that of the file's weakest conjecture; `claims` are as `check` gives them."""

    verdict: Verdict
    scope: str
    witness: dict[str, Any] | None
    claims: list[dict[str, Any]]
    failed_proofs: list[str] = field(default_factory=list)
    interrupted: bool = False
    proof: list[dict[str, str]] | None = None  # of the first claim, if all are proved
    typeset: Callable[[], str] = field(default=str, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "typeset"}
        return {**fields, "verdict": str(self.verdict)}

    def to_latex(self) -> str:
        """For each claim: a proposition with its proof, an example, or a conjecture."""
        return self.typeset()

    def to_text(self) -> str:
        """A failed proof comes first, and then the weakest verdict."""
        order = list(Verdict).index
        claims = sorted(self.claims, key=lambda e: (not e["failed_proof"], order(e["verdict"])))
        return "\n\n".join("\n".join(terminal.describe(entry)) for entry in claims)


def search_file(
    path: Path,
    *,
    seconds: float = 30,
    seed: int = 0,
    save: Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> FileSearch:
    deadline = time.monotonic() + seconds
    source = Path(path).resolve()
    results = catalog.results_in(source)
    if not any(result.claims() for result in results):
        raise BadInput(f"{path}: it has no conjecture; write one with @claim")

    def in_workers(tasks: Iterable[Task]) -> Generator[tuple[Task, Evidence], None, None]:
        stream = run_tasks(run_task, tasks, jobs=jobs, seconds=seconds, scheduler=scheduler)
        with closing(stream):
            for done in stream:
                why = f"{done.task.engine} {STOPPED_EARLY} ({done.failure})"
                yield done.task, done.value or Evidence(done.task.engine, Outcome.UNKNOWN, why)

    return _search(results, source, in_workers, seconds, deadline, seed, save)


def search_claim(
    claim: Claim | Result, *, seconds: float = 30, seed: int = 0, save: Path | None = None
) -> FileSearch:
    """A claim made in a notebook cannot be sent to a worker, so its engines run one by one."""
    if not isinstance(claim, Claim | Result):
        raise BadInput("a conjecture is text, such as 'revenue <= welfare', a path, or a @claim")
    result = (
        claim if isinstance(claim, Result) else Result(claim.id, "conjecture", claim.id, [claim])
    )
    deadline = time.monotonic() + seconds
    by_id = {each.id: each for each in result.claims()}
    if not by_id:
        raise BadInput(f"{result.id}: it is informal, so there is nothing to search")

    def here(tasks: Iterable[Task]) -> Generator[tuple[Task, Evidence], None, None]:
        for task in tasks:
            engine = partial(run_engine, by_id[task.claim], task.engine, task.options)
            # Z3 comes before the random cases, and must leave them some time.
            limit = max(deadline - time.monotonic(), 1) / (2 if task.engine == "z3" else 1)
            stopped = f"{task.engine} {STOPPED_EARLY} (it ran out of time)"
            yield task, run_forked(engine, limit) or Evidence(task.engine, Outcome.UNKNOWN, stopped)

    return _search([result], None, here, seconds, deadline, seed, save)


def _search(
    results: Sequence[Result],
    source: Path | None,
    runner: _Runner,
    seconds: float,
    deadline: float,
    seed: int,
    save: Path | None,
) -> FileSearch:
    options = Options(seed=seed)
    findings: dict[str, list[Evidence]] = {c.id: [] for r in results for c in r.claims()}

    def is_open(id: str) -> bool:
        return verdict_of(findings[id]) not in _SETTLED

    def tasks() -> Iterator[Task]:
        yield from run.tasks_for(results, options, source)
        for later in takewhile(lambda _: any(map(is_open, findings)), count(seed + 1)):
            more = replace(options, seed=later)
            yield from (Task(id, "hypothesis", more, source) for id in filter(is_open, findings))

    in_time = takewhile(lambda _: time.monotonic() < deadline, tasks())
    interrupted = False
    try:
        with closing(runner(in_time)) as stream:
            for task, evidence in stream:
                _record(findings[task.claim], evidence)
    except KeyboardInterrupt:
        interrupted = True
    for task in run.tasks_for(results, options, source):
        if all(each.engine != task.engine for each in findings[task.claim]):
            findings[task.claim].append(Evidence(task.engine, Outcome.UNKNOWN, NOT_RUN))
    entries = assemble(results, findings, options, seconds=seconds)["claims"]
    verdict = weakest(Verdict(entry["verdict"]) for entry in entries)
    deciding = next(entry for entry in entries if entry["verdict"] == verdict)
    if save and verdict == Verdict.REFUTED:
        write_json(Path(save), deciding["witness"])
    failed = [f"{e['id']}: {e['failed_proof']}" for e in entries if e["failed_proof"]]
    parts = [f"the proof fails for {each.splitlines()[0]}" for each in failed]
    scope = "; ".join([*parts, deciding["reason"].removeprefix(f"{deciding['failed_proof']}; ")])
    proofs = {
        id: e.details["argument"]
        for id in findings
        for e in findings[id]
        if "argument" in e.details
    }
    proof = next(iter(proofs.values()), None) if verdict == Verdict.PROVED else None
    typeset = partial(claim_latex.typeset, results, entries, proofs)
    return FileSearch(
        verdict, scope, deciding["witness"], entries, failed, interrupted, proof, typeset
    )


def _record(found: list[Evidence], new: Evidence) -> None:
    """Rounds of random cases are added up as one piece of evidence."""
    old = next((each for each in found if each.engine == new.engine), None)
    if old is None:
        found.append(new)
    elif (so_far := Coverage.of(old)) and (more := Coverage.of(new)):
        both = (so_far + more).as_evidence()
        found[found.index(old)] = replace(both, seconds=old.seconds + new.seconds)
    elif old.outcome != Outcome.REFUTED and (new.witness or "doubt" in new.details):
        found[found.index(old)] = new
