"""A pytest session that has claims in it: gathers the evidence, and ends with the verdicts."""

import os
import time
from collections.abc import Collection, Generator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pytest

from pacecheck import places
from pacecheck.checking import catalog, run, terminal
from pacecheck.checking.applicability import idle
from pacecheck.checking.engines import Options, Task, engines_for
from pacecheck.checking.faults import faults
from pacecheck.checking.items import REFUSAL, RUNNER, ClaimFile, EngineItem, options_of
from pacecheck.checking.results import assemble
from pacecheck.checking.runner import Runner
from pacecheck.framework import Claim, Result
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support import exit_status
from pacecheck.support.errors import BadInput


class ClaimSession:
    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        self.is_xdist_worker = hasattr(config, "workerinput")
        self.runner = config.stash[RUNNER] = Runner(1 if self.is_xdist_worker else None)
        config.add_cleanup(self.runner.close)
        self.started = time.monotonic()
        self.findings: dict[str | None, dict[str, list[Evidence]]] = {}  # by file, then by claim
        self.errors: dict[str, int] = {}  # each message, and the status that it calls for
        self.faulty: set[str | None] = set()  # the files that those came from
        self.summary: list[str] = []
        self.appendix: dict[str, Any] = {}
        self.ctrl_c = False
        self.force: bool = config.getoption("pacecheck_force")

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        items = [item for item in session.items if isinstance(item, EngineItem)]
        sources = {_source_of(item) for item in items}
        try:
            for source in sources:
                if folder := self._report_folder(source, sources):
                    claims = {item.claim.id for item in items if _source_of(item) == source}
                    run.require_report_place(
                        _touched(_results_in(source), claims), folder, force=self.force
                    )
        except BadInput as error:
            self.config.stash[REFUSAL] = error

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> None:
        will_stop = session.testsfailed or REFUSAL in self.config.stash
        # An xdist worker cannot know which of the items will be its own.
        if not (self.is_xdist_worker or self.config.option.collectonly or will_stop):
            tasks = [item.task for item in session.items if isinstance(item, EngineItem)]
            self.runner.submit(tasks)
            ours = [task for task in tasks if task.source is None]
            if _is_everything(ours):
                ids = {task.claim for task in ours}
                self.runner.start_appendix(ids, complete=True, seed=ours[0].options.seed)

    # As plain data on its reports, what we learn also reaches us from xdist's workers.
    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        if isinstance(collector, ClaimFile) and collector.error:
            error = exit_status.explain(collector.error)
            vars(report)["pacecheck"] = {"source": os.fspath(collector.path), "error": error}
        return report

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if isinstance(item, EngineItem):
            mark: dict[str, object] = {"source": _source_of(item), "claim": item.claim.id}
            vars(report)["pacecheck"] = mark
            if call.when == "call" and item.evidence:
                mark["evidence"] = asdict(item.evidence) | {"outcome": str(item.evidence.outcome)}
            elif item.error:
                mark["error"] = exit_status.explain(item.error)
        return report

    def record(self, report: pytest.CollectReport | pytest.TestReport) -> None:
        mark = getattr(report, "pacecheck", {})
        if "error" in mark:
            status, message = mark["error"]
            self.errors[message.replace("with --force", "with --pacecheck-force")] = status
            self.faulty.add(mark["source"])
        elif fields := mark.get("evidence"):
            found = self.findings.setdefault(mark["source"], {}).setdefault(mark["claim"], [])
            found.append(Evidence(**fields | {"outcome": Outcome(fields["outcome"])}))

    pytest_collectreport = pytest_runtest_logreport = record

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.ctrl_c = excinfo.type is KeyboardInterrupt  # pytest stops itself with subclasses

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        try:
            if session.exitstatus == pytest.ExitCode.OK:
                self.appendix = self.runner.appendix()
        except KeyboardInterrupt:
            self.ctrl_c, session.exitstatus = True, pytest.ExitCode.INTERRUPTED
        finally:
            self.runner.close()  # after -x or Ctrl-C, its workers are still busy
        if self.is_xdist_worker:
            return
        interrupted = session.exitstatus == pytest.ExitCode.INTERRUPTED
        passed = True
        # Like `search`, a faulty file gets its message, and no verdicts.
        for source in [each for each in self.findings if each not in self.faulty]:
            try:
                passed &= self._conclude(source, interrupted=interrupted)
            except KeyboardInterrupt:
                self.ctrl_c = True
                break
            except Exception as error:
                exit_status.print_traceback_if_asked(error)
                status, message = exit_status.explain(error)
                self.errors[message] = status
        self.summary += [f"FAILED {message}" for message in self.errors]
        if self.ctrl_c:
            session.exitstatus = exit_status.INTERRUPTED
        elif self.errors:
            session.exitstatus = max(self.errors.values())
        elif not passed and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _conclude(self, source: str | None, *, interrupted: bool) -> bool:
        """Sums up the paper's claims, or those of a user's file. Returns whether all went well."""
        options, seconds = options_of(self.config), time.monotonic() - self.started
        results = _touched(_results_in(source), self.findings[source])
        findings = {
            claim.id: _with_idle(claim, self.findings[source].get(claim.id, []), options)
            for result in results
            for claim in result.claims()
        }
        data = assemble(results, findings, options, seconds=seconds)
        data |= self.appendix if source is None else {}
        failures = data["run"]["failures"]
        if interrupted:
            failures.append(run.INTERRUPTED)
        self.summary += terminal.verdict_table(data)
        if broken := faults(run.claim_entries(data["claims"]), failures):
            self.errors[f"a check broke: {broken[0]}\n{exit_status.OUR_FAULT}"] = exit_status.FAULT
        if folder := self._report_folder(source, {*self.findings, *self.faulty}):
            self.summary.append(run.leave_report(data, folder, force=self.force))
        elif self.config.getoption("pacecheck_report"):
            self.summary.append(f"No report is written for {source}: check that file by itself.")
        return not failures

    def _report_folder(self, source: str | None, sources: Collection[str | None]) -> Path | None:
        """A user's file gets a report only if she asks for one, and nothing else was checked."""
        asked: Path | None = self.config.getoption("pacecheck_report")
        if source is None:
            return asked or places.default_report_dir()
        return asked if len(sources) == 1 else None

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.summary:
            terminalreporter.section("verdicts")
        for line in self.summary:
            terminalreporter.line(line, red=line.startswith("FAILED"))


def _source_of(item: EngineItem) -> str | None:
    return os.fspath(item.task.source) if item.task.source else None


def _results_in(source: str | None) -> tuple[Result, ...]:
    return catalog.results_in(Path(source)) if source else catalog.results()


def _touched(results: tuple[Result, ...], claims: Collection[str]) -> list[Result]:
    """Those that were checked at all. Informal ones belong to a run that left nothing out."""
    checked = [r for r in results if any(claim.id in claims for claim in r.claims())]
    return (
        list(results)
        if checked == [r for r in results if r.parts]
        else catalog.with_errata(checked)
    )


def _with_idle(claim: Claim, found: list[Evidence], options: Options) -> list[Evidence]:
    """An engine that does not apply has no test, and the report still says why."""
    ran = {each.engine: each for each in found}
    every = (ran.get(e) or idle(claim, e, deep=options.deep) for e in engines_for(options, claim))
    return [each for each in every if each]


def _is_everything(tasks: list[Task]) -> bool:
    options, chosen = tasks[0].options if tasks else Options(), {(t.claim, t.engine) for t in tasks}
    return bool(tasks) and all(
        (id, engine) in chosen or idle(claim, engine, deep=options.deep)
        for id, claim in catalog.claims_by_id().items()
        for engine in engines_for(options, claim)
    )
