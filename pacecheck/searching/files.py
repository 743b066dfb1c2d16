"""`search` for conjectures in a Python file: every engine once, then more cases for a time."""

import time
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from claims import catalog
from logic.errors import BadInput
from logic.files import write_json
from logic.verdicts import Evidence, Outcome, Verdict, verdict_of, weakest
from pacecheck.checking import run, terminal
from pacecheck.checking.engines import Options, Task, run_task
from pacecheck.checking.results import assemble
from pacecheck.workers import run_tasks

_SETTLED = (Verdict.PROVED, Verdict.REFUTED, Verdict.VACUOUS)


@dataclass(frozen=True)
class FileSearch:
    """The verdict is that of the file's weakest conjecture; `claims` are as `check` gives them."""

    verdict: Verdict
    scope: str
    witness: dict[str, Any] | None
    claims: list[dict[str, Any]]

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "verdict": str(self.verdict)}

    def to_text(self) -> str:
        return "\n\n".join("\n".join(terminal.describe(entry)) for entry in self.claims)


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
    with suppress(KeyboardInterrupt), closing(stream):
        for done in stream:
            lost = Evidence(done.task.engine, Outcome.UNKNOWN, f"it was stopped ({done.failure})")
            _record(findings[done.task.claim], done.value or lost)
    entries = assemble(results, findings, options, seconds=seconds)["claims"]
    verdict = weakest(Verdict(entry["verdict"]) for entry in entries)
    deciding = next(entry for entry in entries if entry["verdict"] == verdict)
    if save and verdict == Verdict.REFUTED:
        write_json(Path(save), deciding["witness"])
    return FileSearch(verdict, deciding["reason"], deciding["witness"], entries)


def _record(found: list[Evidence], new: Evidence) -> None:
    """Rounds of random cases are added up as one piece of evidence."""
    old = next((each for each in found if each.engine == new.engine), None)
    if old is None:
        found.append(new)
    elif old.outcome == new.outcome == Outcome.TESTED:
        cases = old.details["cases"] + new.details["cases"]
        seeds = old.details.get("seeds", 1) + 1
        scope = (
            f"{cases} cases met the hypotheses and passed, over {seeds} seeds from the given one"
        )
        details = {"cases": cases, "seeds": seeds}
        found[found.index(old)] = replace(
            old, scope=scope, seconds=old.seconds + new.seconds, details=details
        )
    elif old.outcome != Outcome.REFUTED and (new.witness or "candidate" in new.details):
        found[found.index(old)] = new
