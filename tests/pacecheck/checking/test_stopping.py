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

from logic.files import write_atomically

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
from pathlib import Path
from claims import catalog
from pacecheck.checking import engines, run

mine, progress = Path("mine.py"), lambda done, total, id: Path(id + ".awaited").touch()
data = run.check(catalog.results_in(mine), engines.Options(), source=mine, progress=progress)
run.write_report(data, Path("out"))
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


def stop_a_run(folder, script, stop):
    """Returns the results that are then on disk, where an earlier run had left its own."""
    (folder / "mine.py").write_text(CONJECTURES)
    write_atomically(folder / "out" / "results.json", '"earlier"')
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
    return json.loads((folder / "out" / "results.json").read_text())


@pytest.mark.parametrize("script", SCRIPTS)
def test_ctrl_c_keeps_what_is_known_and_says_that_it_is_not_all(tmp_path, script):
    results = stop_a_run(tmp_path, script, lambda pid: os.killpg(pid, signal.SIGINT))
    assert results["claims"][0]["verdict"] == "proved"
    assert not results["run"]["complete"]
    assert results["run"]["failures"] == ["the run was interrupted"]
    assert "the run was interrupted" in (tmp_path / "out" / "index.html").read_text()


@pytest.mark.parametrize("script", SCRIPTS)
def test_a_killed_run_leaves_the_earlier_report(tmp_path, script):
    assert stop_a_run(tmp_path, script, lambda pid: os.kill(pid, signal.SIGKILL)) == "earlier"
