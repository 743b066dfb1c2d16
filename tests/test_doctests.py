"""The examples in the source's docstrings are true."""

import doctest
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from pacecheck import language

ROOT = Path(__file__).parents[1]
MODULES = [
    "pacecheck." + ".".join(path.relative_to(ROOT).with_suffix("").parts).removeprefix("pacecheck.")
    for folder in ("pacecheck", "claims", "counterexamples", "mechanisms", "report")
    for path in sorted((ROOT / folder).rglob("*.py"))
    if re.search(r"^ *>>> ", path.read_text("utf-8"), re.M)
]


def run_examples():
    """They may use the words of `pacecheck.language`, and the real variables x and y."""
    words = {word: getattr(language, word) for word in language.__all__}
    reals = {letter: language.variable(letter, language.REAL) for letter in "xy"}
    for module in map(import_module, MODULES):
        failed, tried = doctest.testmod(module, globs=words | reals | vars(module))
        assert tried
        assert not failed


def test_the_examples():
    """In a new process: equal terms are shared, with the bound names that they first had."""
    run = subprocess.run([sys.executable, __file__], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


if __name__ == "__main__":
    run_examples()
