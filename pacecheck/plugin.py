"""The pytest plugin's entry. Until it meets a file of claims, it imports and does nothing."""

import re
import time
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

_IMPORTS_US = re.compile(rb"^(?:from|import) (?:pacecheck\b|claims\.framework\b)", re.MULTILINE)
_HAS_CLAIMS = re.compile(rb"^(?:[ \t]*@[\w.]*\bclaim\(|\w+ = Result\()", re.MULTILINE)
_SESSION = "pacecheck-session"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("pacecheck")
    group.addoption("--pacecheck-deep", action="store_true", help="widen every search; add cvc5")
    group.addoption("--pacecheck-seed", type=int, default=0, help="the seed of the random cases")
    group.addoption("--pacecheck-report", type=Path, metavar="DIR", help="where the report goes")
    group.addoption(
        "--pacecheck-force", action="store_true", help="let the report replace others' files"
    )


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("dist", "no") != "no":
        config.pluginmanager.register(_XdistListener(config))


def _holds_claims(path: Path) -> bool:
    if path.suffix != ".py" or path.name == "conftest.py":
        return False
    try:
        source = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    except OSError:
        return False
    has_tests = re.search(rb"^(?:def test|class Test)", source, re.MULTILINE)
    return bool(_IMPORTS_US.search(source) and _HAS_CLAIMS.search(source) and not has_tests)


def _wake(config: pytest.Config) -> Any:
    """The new session, or None if there is one already."""
    if config.pluginmanager.has_plugin(_SESSION):
        return None
    from pacecheck.checking.session import ClaimSession

    session = ClaimSession(config)
    config.pluginmanager.register(session, _SESSION)
    return session


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(
    file_path: Path, parent: pytest.Collector
) -> Generator[None, list[pytest.Collector], list[pytest.Collector]]:
    collectors = yield
    if not _holds_claims(file_path):
        return collectors
    _wake(parent.config)
    from pacecheck.checking.items import ClaimFile

    return [ClaimFile.from_parent(parent, path=file_path)]


class _XdistListener:
    """Under xdist the process that reports collects nothing.

    It learns of claims from the mark that we put on their reports. A test's name could be anyone's.
    """

    def __init__(self, config: pytest.Config) -> None:
        self.config, self.started = config, time.monotonic()

    def pytest_collectreport(self, report: pytest.CollectReport | pytest.TestReport) -> None:
        if hasattr(report, "pacecheck") and (session := _wake(self.config)):
            session.started = self.started
            session.record(report)  # it came too late to hear this one itself

    pytest_runtest_logreport = pytest_collectreport
