"""`search` for conjectures in a Python file: every engine once, then more cases for a time."""

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from pacecheck.checking import catalog, run, terminal
from pacecheck.checking.engines import Options, Task, run_task
from pacecheck.checking.results import NOT_RUN, STOPPED_EARLY, assemble
from pacecheck.counterexamples.search.coverage import Coverage
from pacecheck.logic.verdicts import Evidence, Outcome, Verdict, verdict_of, weakest
from pacecheck.support.errors import BadInput
from pacecheck.support.files import write_json
from pacecheck.workers import run_tasks

_SETTLED = (Verdict.PROVED, Verdict.REFUTED, Verdict.VACUOUS)


@dataclass(frozen=True)
class FileSearch:
    """The verdict is that of the file's weakest conjecture; `claims` are as `check` gives them."""

    verdict: Verdict
    scope: str
    witness: dict[str, Any] | None
    claims: list[dict[str, Any]]
    failed_proofs: list[str] = field(default_factory=list)
    interrupted: bool = False

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "verdict": str(self.verdict)}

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
    source, options = Path(path).resolve(), Options(seed=seed)
    results = catalog.results_in(source)
    findings: dict[str, list[Evidence]] = {c.id: [] for r in results for c in r.claims()}
    if not findings:
        raise BadInput(f"{path}: it has no conjecture; write one with @claim")

    def is_open(id: str) -> bool:
        return verdict_of(findings[id]) not in _SETTLED

    def tasks() -> Iterator[Task]:
        yield from run.tasks_for(results, options, source)
        for later in takewhile(lambda _: any(map(is_open, findings)), count(seed + 1)):
            more = replace(options, seed=later)
            yield from (Task(id, "hypothesis", more, source) for id in filter(is_open, findings))

    in_time = takewhile(lambda _: time.monotonic() < deadline, tasks())
    stream = run_tasks(run_task, in_time, jobs=jobs, seconds=seconds, scheduler=scheduler)
    interrupted = False
    try:
        with closing(stream):
            for done in stream:
                why = f"{done.task.engine} {STOPPED_EARLY} ({done.failure})"
                lost = Evidence(done.task.engine, Outcome.UNKNOWN, why)
                _record(findings[done.task.claim], done.value or lost)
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
    scope = "; ".join([*(f"the proof fails for {each}" for each in failed), deciding["reason"]])
    return FileSearch(verdict, scope, deciding["witness"], entries, failed, interrupted)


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
