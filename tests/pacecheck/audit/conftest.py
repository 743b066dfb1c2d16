import json
from itertools import count

import pytest

from pacecheck.audit.paper import read_paper
from pacecheck.audit.revision import audit_against

PREAMBLE = r"""\documentclass{article}
\newtheorem{theorem}{Theorem}\newtheorem{lemma}{Lemma}\newtheorem{corollary}{Corollary}
\newtheorem{definition}{Definition}\newtheorem{assumption}{Assumption}\newtheorem{remark}{Remark}
"""


@pytest.fixture
def tex(tmp_path):
    """Writes a paper with this body in a new folder, beside any further files. Body is line 5."""
    numbers = count()

    def write(body, preamble="", files=()):
        folder = tmp_path / f"my paper {next(numbers)}"
        main = f"{PREAMBLE}{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n"
        for name, text in {"main.tex": main, **dict(files)}.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        return folder / "main.tex"

    return write


@pytest.fixture
def read(tex):
    return lambda *args, **options: read_paper(tex(*args, **options))


@pytest.fixture
def findings(read):
    """The lists of an audit that are not empty."""

    def compare(old, new, preambles=("", "")):
        result = audit_against(read(new, preambles[1]), read(old, preambles[0])).to_json()
        fields = ("changed", "proof_changed", "added", "removed", "renamed", "stale")
        return {name: result[name] for name in fields if result[name]}

    return compare


@pytest.fixture
def run(command):
    """Runs the command; gives its status, and its output or else its error."""

    def outcome(*arguments):
        status, out, err = command(*arguments)
        return status, json.loads(out) if out and "--json" in arguments else out or err

    return outcome
