import os
import shutil
from pathlib import Path

import pytest

pytest_plugins = ["pytester"]

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder with the paper's source and other people's LaTeX, which are not ours to ship."""
    if not (SHARED / "paper" / "paper.tex").exists():
        if os.environ.get("CI"):
            pytest.fail("CI must have the paper's source in ../shared")
        pytest.skip("needs the paper's source in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def program():
    """Finds a program that not every machine has, such as pdflatex or coqc."""

    def find(name):
        if path := shutil.which(name):
            return path
        if os.environ.get("CI"):
            pytest.fail(f"CI must have {name}")
        pytest.skip(f"needs {name}")

    return find
