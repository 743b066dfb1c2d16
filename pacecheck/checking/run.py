"""A whole run: the engines on some results, and the report that it leaves."""

import re
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from pacecheck.checking import catalog
from pacecheck.checking.engines import Options, Task, engines_for
from pacecheck.checking.results import Entry, assemble
from pacecheck.checking.runner import Runner
from pacecheck.counterexamples.witness import file_name
from pacecheck.framework import Result
from pacecheck.logic.verdicts import Evidence
from pacecheck.support.files import as_json, require_replaceable, require_writable, write_together

INTERRUPTED = "the run was interrupted"


def tasks_for(results: Sequence[Result], options: Options, source: Path | None) -> list[Task]:
    return [
        Task(claim.id, engine, options, source)
        for result in results
        for claim in result.claims()
        for engine in engines_for(options, claim)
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
    for_report: bool = False,
) -> Entry:
    """Ctrl-C ends it early, and what is known so far comes back as a failed, partial run."""
    started = time.monotonic()
    tasks = tasks_for(results, options, source)
    findings: dict[str, list[Evidence]] = {}
    interrupted, appendix = False, {}
    with Runner(jobs, seconds=seconds) as runner:
        try:
            runner.submit(tasks)
            if for_report:
                complete = set(results) >= set(catalog.results())
                runner.start_appendix(
                    {t.claim for t in tasks}, complete=complete, seed=options.seed
                )
            for done, task in enumerate(tasks):
                progress(done, len(tasks), task.claim)
                findings.setdefault(task.claim, []).append(runner.evidence(task))
            appendix = runner.appendix()
        except KeyboardInterrupt:
            interrupted = True
    data = assemble(
        results, findings, options, seconds=time.monotonic() - started, bindings=bindings
    )
    data["run"]["failures"] += [INTERRUPTED] * interrupted
    return data | appendix


def claim_entries(entries: Sequence[Entry]) -> list[Entry]:
    """The entries of single claims, among results, their parts and their repairs."""
    found = []
    for entry in entries:
        found += [entry] if entry["formula"] else claim_entries(entry["parts"])
        found += claim_entries([entry["repair"]] if entry["repair"] else [])
    return found


def require_report_place(results: Sequence[Result], folder: Path, *, force: bool = False) -> None:
    """Refuses, before the work, a folder in which the report could replace somebody's file."""
    from pacecheck.checking.extras import require_page_place

    require_page_place(folder, force=force)
    for result in results:
        for claim in result.claims():
            require_replaceable(folder / "witnesses" / file_name(claim.id), force=force)


def require_smtlib_place(results: Sequence[Result], folder: Path, *, force: bool = False) -> None:
    require_writable(folder)
    for result in results:
        for claim in result.claims():
            steps = folder / Path(file_name(claim.id)).stem
            require_writable(steps)
            for path in steps.glob("[0-9][0-9][0-9]*.smt2"):
                require_replaceable(path, force=force, is_ours=_is_solver_step)


def _is_solver_step(content: bytes) -> bool:
    """Ours have numbered functions, such as `f21`, and no comments."""
    names = re.findall(rb"\((?:declare|define)-(?:fun|const) (\S+)", content)
    return bool(
        re.fullmatch(rb"\(set-logic ALL\)\n[^;]*\n\(check-sat\)\n", content)
        and all(re.fullmatch(rb"[ft]\d+", name) for name in names)
    )


def leave_report(data: Entry, folder: Path, *, force: bool = False) -> str:
    """Writes the report, and returns the line that says so."""
    if _keeps_earlier(data, folder):
        return f"The report in {folder} is left as it was."
    return f"Report: {write_report(data, folder, force=force)}"


def _keeps_earlier(data: Entry, folder: Path) -> bool:
    files = (folder / "results.json", folder / "index.html")
    return INTERRUPTED in data["run"]["failures"] and any(path.exists() for path in files)


def write_report(data: Entry, folder: Path, *, force: bool = False) -> Path:
    """Writes the results, each witness as a file for `replay`, and the page. Returns the page.

    An interrupted run is written only where there is no report yet.
    """
    from pacecheck.checking.extras import require_page_place, with_extras
    from pacecheck.report.writing import pages

    if not _keeps_earlier(data, folder):
        data = with_extras(data, claim_entries(data["claims"]), folder)
        witnesses: dict[Path, str | bytes] = {
            folder / "witnesses" / file_name(entry["id"]): as_json(entry["witness"])
            for entry in claim_entries(data["claims"])
            if entry["witness"]
        }
        for entry in data["claims"]:
            if entry.get("revision") and entry["witness"]:
                name = file_name(f"{entry['id']}/revised")
                witnesses[folder / "witnesses" / name] = as_json(entry["witness"])
        files = witnesses | {folder / "results.json": as_json(data)} | pages(data, folder)
        require_page_place(folder, force=force)
        for path in witnesses:
            require_replaceable(path, force=force)
        write_together(files)
    return folder / "index.html"
