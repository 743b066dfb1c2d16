"""The pytest plugin's entry. Until it meets a file of claims, it imports and does nothing."""

import re
from collections.abc import Generator
from pathlib import Path

import pytest

from pacecheck.packages import find_ours

_IMPORTS_US = re.compile(rb"^(?:from|import) (?:pacecheck\b|claims\.framework\b)", re.MULTILINE)
_HAS_CLAIMS = re.compile(rb"^(?:@[\w.]*\bclaim\(|\w+ = Result\()", re.MULTILINE)
_SESSION = "pacecheck-session"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("pacecheck")
    group.addoption("--pacecheck-deep", action="store_true", help="widen every search; add cvc5")
    group.addoption("--pacecheck-seed", type=int, default=0, help="the seed of the random cases")
    group.addoption("--pacecheck-report", type=Path, metavar="DIR", help="where the report goes")


def _holds_claims(path: Path) -> bool:
    if path.suffix != ".py" or path.name == "conftest.py":
        return False
    try:
        source = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    except OSError:
        return False
    has_tests = re.search(rb"^(?:def test|class Test)", source, re.MULTILINE)
    return bool(_IMPORTS_US.search(source) and _HAS_CLAIMS.search(source) and not has_tests)


def _wake(config: pytest.Config) -> None:
    if not config.pluginmanager.has_plugin(_SESSION):
        find_ours()
        from pacecheck.checking.session import ClaimSession

        config.pluginmanager.register(ClaimSession(config), _SESSION)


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


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_node_collection_finished(node: pytest.Collector, ids: list[str]) -> None:
    """Under xdist the process that reports collects nothing, and learns of claims only here."""
    if any(
        re.search(r"\.py::[^\[\]]+\[(kernel|exact|sympy|z3|hypothesis|cvc5)\]$", id) for id in ids
    ):
        _wake(node.config)
