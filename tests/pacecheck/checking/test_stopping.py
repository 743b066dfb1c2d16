"""A run that is interrupted or killed leaves no broken file and no process."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from pacecheck.support.files import write_json

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it signals a process group")

CONJECTURES = """
import os, pathlib
from pacecheck.language import REAL, claim, variable

a = variable("a", REAL)

@claim("quick")
def quick():
    return a <= a

@claim("stuck")
def stuck():
    return a <= a + 1

@stuck.proof
def _(p):
    pathlib.Path("stuck").touch()
    sum(range(10**15))  # like a solver, it never lets go of the GIL
"""
EARLIER = {"format": 1, "run": {}, "paper": {}, "claims": []}
# Ctrl-C is ignored in a background job, and so in its children, unless they ask for it.
START = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
SCRIPTS = {
    "pytest": """
import pathlib, pytest

class Progress:
    def pytest_runtest_call(self, item):
        pathlib.Path(item.claim.id + ".awaited").touch()

options = ["-p", "no:cacheprovider", "-p", "no:hypothesispytest", "-k", "kernel"]
raise SystemExit(pytest.main(["mine.py", "--pacecheck-report=out", *options], [Progress()]))
""",
    "check": """
import contextlib, functools, sys
from pathlib import Path
from claims import catalog
from pacecheck import cli
from pacecheck.checking import run
from pacecheck.commands import check

mine, progress = Path("mine.py"), lambda done, total, id: Path(id + ".awaited").touch()
catalog.find = {result.id: result for result in catalog.results_in(mine)}.get
run.check = functools.partial(run.check, source=mine)
check.progress_bar = lambda: contextlib.nullcontext(progress)
sys.argv = ["pacecheck", "check", "quick", "stuck", "--report", "out"]
cli.main()
""",
}


def soon(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def stop_a_run(folder, script, stop, earlier=None):
    """Returns the status, and the results that are then on disk."""
    (folder / "mine.py").write_text(CONJECTURES)
    if earlier:
        write_json(folder / "out" / "results.json", earlier)
    command = [sys.executable, "-c", START + SCRIPTS[script]]
    with subprocess.Popen(command, cwd=folder, start_new_session=True) as run:
        try:
            soon(lambda: (folder / "stuck").exists() and (folder / "stuck.awaited").exists())
            children = psutil.Process(run.pid).children(recursive=True)
            stop(run.pid)
            run.wait(120)
            assert children
            soon(lambda: not any(map(is_alive, children)))
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)
    assert not list(folder.rglob(".*"))
    return run.returncode, json.loads((folder / "out" / "results.json").read_text())


def ctrl_c(pid):
    os.killpg(pid, signal.SIGINT)


def test_ctrl_c_in_a_first_run_keeps_what_is_known_and_says_that_it_is_not_all(tmp_path):
    status, results = stop_a_run(tmp_path, "pytest", ctrl_c)
    assert (status, results["claims"][0]["verdict"]) == (130, "proved")
    assert not results["run"]["complete"]
    assert results["run"]["failures"] == ["the run was interrupted"]
    assert "the run was interrupted" in (tmp_path / "out" / "index.html").read_text()


@pytest.mark.parametrize("script", SCRIPTS)
@pytest.mark.slow
def test_ctrl_c_leaves_the_earlier_report(tmp_path, script):
    assert stop_a_run(tmp_path, script, ctrl_c, EARLIER) == (130, EARLIER)
    assert os.listdir(tmp_path / "out") == ["results.json"]


@pytest.mark.slow
def test_a_killed_run_leaves_the_earlier_report(tmp_path):
    ending = stop_a_run(tmp_path, "check", lambda pid: os.kill(pid, signal.SIGKILL), EARLIER)
    assert ending == (-signal.SIGKILL, EARLIER)
