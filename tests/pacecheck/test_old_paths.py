"""A program that imports a released module finds it, and a user's own modules come first."""

import subprocess
import sys
from importlib import import_module
from itertools import product

import pytest

from pacecheck.old_paths import homes

NAMES = ("claims", "mechanisms", "report", "logic", "counterexamples")
OURS = "import pacecheck.language, pacecheck.report.writing; pacecheck.solve\n"


def run(folder, *arguments):
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_each_old_path_gives_its_new_module():
    for old, new in homes().items():
        module, home = import_module(old), import_module(new)
        if hasattr(module, "__path__"):
            assert not hasattr(module, "no_such_name")
        else:
            assert module is home, old


def test_an_old_path_may_be_a_programs_first_import(tmp_path):
    program = """
from mechanisms.rules import make_rule
from claims.framework import claim
from logic import kernel
from pacecheck.searching import search
import pacecheck
assert (claim, search) == (pacecheck.claim, pacecheck.search) and kernel.step
print(make_rule("first-price").run([[1], [2]])[1][1])
"""
    assert run(tmp_path, "-c", program) == "2\n"


def test_an_old_path_runs_as_a_program(tmp_path):
    assert "--check" in run(tmp_path, "-m", "report.findings_page", "--help")


@pytest.mark.parametrize(
    ("form", "ours_first"), list(product(("{}.py", "{}/__init__.py", "{}/part.py"), (0, 1)))
)
def test_a_users_own_modules_and_ours_both_work(tmp_path, form, ours_first):
    for name in NAMES:
        path = tmp_path / form.format(name)
        path.parent.mkdir(exist_ok=True)
        path.write_text("HERS = True")
    modules = [f"{name}.part" if "part" in form else name for name in NAMES]
    hers = "".join(f"from {module} import HERS\n" for module in modules)
    run(tmp_path, "-c", OURS + hers if ours_first else hers + OURS)
