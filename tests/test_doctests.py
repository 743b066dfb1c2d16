"""The examples in the source's docstrings are true."""

import doctest
import re
from importlib import import_module
from pathlib import Path

import pytest

from pacecheck import language

ROOT = Path(__file__).parents[1]
MODULES = [
    "pacecheck." + ".".join(path.relative_to(ROOT).with_suffix("").parts).removeprefix("pacecheck.")
    for folder in ("pacecheck", "claims", "counterexamples", "mechanisms", "report")
    for path in sorted((ROOT / folder).rglob("*.py"))
    if re.search(r"^ *>>> ", path.read_text("utf-8"), re.M)
]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples(name):
    """They may use the words of `pacecheck.language`, and the real variables x and y."""
    module = import_module(name)
    words = {word: getattr(language, word) for word in language.__all__}
    reals = {letter: language.variable(letter, language.REAL) for letter in "xy"}
    failed, tried = doctest.testmod(module, globs=words | reals | vars(module))
    assert tried
    assert not failed
