"""The errata on the paper itself."""

import re
import subprocess

import pytest

from pacecheck.checking import catalog
from pacecheck.claims.corrections import corrections
from pacecheck.claims.index import NUMBERS, RESULT_IDS, UNLABELLED
from pacecheck.errata.correction import correct
from pacecheck.errata.manuscript import read_manuscript

# The source declares neither theorems nor propositions, and its figures have no files.
STAND_INS = r"""
\PassOptionsToPackage{demo}{graphicx}
\AddToHook{package/cleveref/after}{
  \newtheorem{theorem}{Theorem}\newtheorem{proposition}{Proposition}}
\input{v2}
"""


@pytest.fixture(scope="module")
def first(shared):
    return read_manuscript(shared / "paper" / "paper.tex")


@pytest.fixture(scope="module")
def second(first):
    return correct(first).texts["paper.tex"]


def test_every_erratum_has_edits():
    assert set(corrections()) == {result.id for result in catalog.results() if result.erratum}


def test_each_edit_has_one_place_and_is_made_once(first, second, tmp_path):
    found = correct(first)
    assert {id: len(lines) for id, lines in found.lines.items()} == {
        id: len(edits) for id, edits in corrections().items()
    }
    (tmp_path / "v2.tex").write_text(second, encoding="utf-8")
    again = correct(read_manuscript(tmp_path / "v2.tex"))
    assert (again.done, again.texts["v2.tex"]) == (list(corrections()), second)


def test_the_edits_quote_no_sentence_of_the_paper(first):
    def runs(text):
        words = re.findall(r"[A-Za-z]{2,}", re.sub(r"\$[^$]*\$|\\\w*ref\{[^}]*\}|\\\w+", " ", text))
        return {tuple(words[start : start + 9]) for start in range(len(words) - 8)}

    printed = runs(first.texts["paper.tex"])
    assert len(printed) > 5000
    assert [
        e.text for edits in corrections().values() for e in edits if runs(e.text) & printed
    ] == []


def test_no_result_loses_its_last_citation(first, second):
    def cited(text):
        return set(re.findall(r"ref\{([^}]*)\}", text)) & set(RESULT_IDS)

    assert cited(second) >= cited(first.texts["paper.tex"])


@pytest.mark.slow
def test_it_compiles_and_every_number_stays(second, program, tmp_path):
    (tmp_path / "v2.tex").write_text(second, encoding="utf-8")
    (tmp_path / "whole.tex").write_text(STAND_INS)
    options = ("-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "whole")
    run = subprocess.run([program("pdflatex"), *options], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout.decode(errors="replace")[-2000:]
    aux = (tmp_path / "whole.aux").read_text(errors="replace")
    printed = dict(re.findall(r"\\newlabel\{([^}@]*)\}\{\{([^{}]*)\}", aux))
    assert set(re.findall(r"\\(?:[Cc]|eq)?ref\{([^}]*)\}", second)) <= printed.keys()
    assert {id: printed.get(id) for id in NUMBERS} == {
        id: None if id in UNLABELLED else number.split()[1] for id, number in NUMBERS.items()
    }
