"""A pytest session that has claims in it: gathers the evidence, and ends with the verdicts."""

import os
import time
from collections.abc import Generator
from dataclasses import asdict
from pathlib import Path

import pytest

from claims import catalog
from claims.framework import Result
from logic.errors import BadInput
from logic.verdicts import Evidence, Outcome
from pacecheck import places
from pacecheck.checking import run, terminal
from pacecheck.checking.engines import ENGINES
from pacecheck.checking.items import RUNNER, EngineItem, options_of
from pacecheck.checking.results import assemble
from pacecheck.checking.runner import Runner


class ClaimSession:
    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        self.is_xdist_worker = hasattr(config, "workerinput")
        self.runner = config.stash[RUNNER] = Runner(1 if self.is_xdist_worker else None)
        config.add_cleanup(self.runner.close)
        self.started = time.monotonic()
        self.findings: dict[str | None, dict[str, list[Evidence]]] = {}  # by file, then by claim
        self.summary: list[str] = []

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> None:
        # An xdist worker cannot know which of the items will be its own.
        if not (self.is_xdist_worker or self.config.option.collectonly or session.testsfailed):
            self.runner.submit(item.task for item in session.items if isinstance(item, EngineItem))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if isinstance(item, EngineItem) and call.when == "call" and item.evidence:
            # As plain data on the report, it also reaches us from xdist's workers.
            evidence = asdict(item.evidence) | {"outcome": str(item.evidence.outcome)}
            source = item.task.source and os.fspath(item.task.source)
            vars(report)["pacecheck"] = [source, item.claim.id, evidence]
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if hasattr(report, "pacecheck"):
            source, claim, fields = report.pacecheck
            found = self.findings.setdefault(source, {}).setdefault(claim, [])
            found.append(Evidence(**fields | {"outcome": Outcome(fields["outcome"])}))
            found.sort(key=lambda each: list(ENGINES).index(each.engine))

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        self.runner.close()  # after -x or Ctrl-C, its workers are still busy
        if self.is_xdist_worker:
            return
        interrupted = session.exitstatus == pytest.ExitCode.INTERRUPTED
        passed = [self._conclude(source, interrupted=interrupted) for source in self.findings]
        if not all(passed) and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _conclude(self, source: str | None, *, interrupted: bool) -> bool:
        """Sums up the paper's claims, or those of a user's file. Returns whether all went well."""
        findings = self.findings[source]
        known = catalog.results_in(Path(source)) if source else catalog.results()
        seconds = time.monotonic() - self.started
        data = assemble(
            _touched(known, findings), findings, options_of(self.config), seconds=seconds
        )
        if interrupted:
            data["run"]["failures"].append(run.INTERRUPTED)
        self.summary += terminal.verdict_table(data)
        try:
            if folder := self._report_folder(source):
                self.summary.append(f"Report: {run.write_report(data, folder)}")
        except BadInput as error:
            self.summary.append(f"FAILED {error}")
            return False
        return not data["run"]["failures"]

    def _report_folder(self, source: str | None) -> Path | None:
        """A user's file gets a report only if she asks for one, and nothing else was checked."""
        asked: Path | None = self.config.getoption("pacecheck_report")
        if source is None:
            return asked or places.default_report_dir()
        if asked and len(self.findings) > 1:
            self.summary.append(f"No report is written for {source}: check that file by itself.")
            return None
        return asked

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.summary:
            terminalreporter.section("verdicts")
        for line in self.summary:
            terminalreporter.line(line, red=line.startswith("FAILED"))


def _touched(results: tuple[Result, ...], findings: dict[str, list[Evidence]]) -> list[Result]:
    """Those that were checked at all. Informal ones belong to a run that left nothing out."""
    checked = [r for r in results if any(claim.id in findings for claim in r.claims())]
    return list(results) if checked == [r for r in results if r.parts] else checked
