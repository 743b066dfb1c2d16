"""A whole run: the engines on some results, and the report that it leaves."""

import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from claims.framework import Result
from counterexamples.witness import file_name
from logic.files import write_json
from logic.verdicts import Evidence
from pacecheck.checking.engines import Options, Task, engines_for
from pacecheck.checking.results import Entry, assemble
from pacecheck.checking.runner import Runner
from pacecheck.packages import find_ours

INTERRUPTED = "the run was interrupted"


def tasks_for(results: Sequence[Result], options: Options, source: Path | None) -> list[Task]:
    return [
        Task(claim.id, engine, options, source)
        for result in results
        for claim in result.claims()
        for engine in engines_for(options)
    ]


def check(
    results: Sequence[Result],
    options: Options,
    *,
    source: Path | None = None,
    jobs: int | None = None,
    seconds: float | None = None,
    bindings: Mapping[str, dict[str, str]] | None = None,
    progress: Callable[[int, int, str], None] = lambda done, total, id: None,
) -> Entry:
    """Ctrl-C ends it early, and what is known so far comes back as a failed, partial run."""
    started = time.monotonic()
    tasks = tasks_for(results, options, source)
    findings: dict[str, list[Evidence]] = {}
    interrupted = False
    with Runner(jobs, seconds=seconds) as runner:
        try:
            runner.submit(tasks)
            for done, task in enumerate(tasks):
                progress(done, len(tasks), task.claim)
                findings.setdefault(task.claim, []).append(runner.evidence(task))
        except KeyboardInterrupt:
            interrupted = True
    data = assemble(
        results, findings, options, seconds=time.monotonic() - started, bindings=bindings
    )
    data["run"]["failures"] += [INTERRUPTED] * interrupted
    return data


def claim_entries(entries: Sequence[Entry]) -> list[Entry]:
    """The entries of single claims, among results, their parts and their repairs."""
    found = []
    for entry in entries:
        found += [entry] if entry["formula"] else claim_entries(entry["parts"])
        found += claim_entries([entry["repair"]] if entry["repair"] else [])
    return found


def write_report(data: Entry, folder: Path) -> Path:
    """Writes the results, each witness as a file for `replay`, and the page. Returns the page."""
    find_ours("report")
    from pacecheck.checking.extras import with_extras
    from report.writing import write

    data = with_extras(data, claim_entries(data["claims"]), folder)
    for entry in claim_entries(data["claims"]):
        if entry["witness"]:
            write_json(folder / "witnesses" / file_name(entry["id"]), entry["witness"])
    write_json(folder / "results.json", data)
    return write(data, folder)
