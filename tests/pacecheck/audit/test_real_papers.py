"""Our paper and other people's, which are not part of the project."""

import json
import subprocess
import sys

import pytest

from pacecheck.audit.paper import read_paper
from pacecheck.audit.revision import audit_against, audit_with_lock

NO_CHANGE = ("changed", "proof_changed", "added", "removed", "renamed", "stale", "recheck")


@pytest.fixture
def revised(shared, tmp_path):
    def audit(*edits):
        text = (shared / "paper" / "paper.tex").read_text("utf-8")
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "paper.tex").write_text(text, encoding="utf-8")
        return audit_with_lock(read_paper(tmp_path / "paper.tex")).to_json()

    return audit


def test_our_paper_has_47_statements_with_lasting_ids(shared, run):
    status, result = run("outline", shared / "paper" / "paper.tex", "--json")
    ids = {statement["line"]: statement["id"] for statement in result["statements"]}
    assert (status, len(set(ids.values()))) == (0, 47)
    assert (ids[164], ids[540]) == ("def:abs-pe", "rem:bid-maximizing-revenue")
    assert (ids[1323], ids[1335]) == ("lem:borgs-budget-time", "lem:borgs-pacing-time")


def test_our_paper_unchanged_has_only_its_slips_and_loads_no_claim(shared):
    script = """if True:
        import atexit, sys
        from pacecheck.cli import main
        heavy = {"claims.framework", "z3", "sympy"}
        atexit.register(lambda: print(heavy & set(sys.modules), file=sys.stderr))
        main()"""
    arguments = ["audit", shared / "paper" / "paper.tex", "--json"]
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True
    )
    result = json.loads(done.stdout)
    assert (done.returncode, done.stderr.strip()) == (0, "set()")
    assert not any(result[name] for name in NO_CHANGE)
    lines = {w["line"] for w in result["warnings"] if "includegraphics" not in w["message"]}
    assert lines == {22, 155, 225, 247, 1571, 1621}


def test_our_paper_retyped_throughout_is_no_change(revised):
    result = revised(
        *((r"\le ", r"\leq "), (r"\ge ", r"\geq "), (r"\frac", r"\dfrac"), ("^*", r"^{\ast}")),
        *((r"\(", "$"), (r"\)", "$"), (r"Assumption~\ref", r"\Cref"), (", ", ", % why?\n")),
        (r"\bar V", r"\overline{V}"),
    )
    assert not any(result[name] for name in NO_CHANGE)


def test_hypotheses_in_prose_and_unlabelled_statements_keep_their_ids(revised):
    result = revised(
        (r"p_i(b)\le b_i\bigl", r"p_i(b)\le 2b_i\bigl"),
        (r"\alpha_i^t &\ge e^{-\eta}", r"\alpha_i^t &\ge e^{-2\eta}"),
    )
    assert result["changed"] == ["lem:borgs-pacing-time", "model:individual-rationality"]
    assert result["added"] == result["removed"] == []


@pytest.mark.parametrize("number", range(9))
def test_each_sample_edit_is_found(shared, revised, number):
    edit = json.loads((shared / "reference" / "revisions.json").read_text("utf-8"))[number]
    result = revised((edit["old"], edit["new"]))
    assert result["changed"] == edit["changed"]
    assert set(edit.get("stale", [])) <= set(result["stale"])
    assert set(edit.get("not_stale", [])).isdisjoint(result["stale"])
    assert list(result["recheck"]) == (edit["changed"] if "recheck" in edit else [])


def test_other_papers_give_the_statements_that_tex_finds(shared):
    files = sorted((shared / "outside" / "papers").glob("*/expected.json"))
    assert files
    for file in files:
        expected = json.loads(file.read_text("utf-8"))
        found = read_paper(file.parent / expected["main"]).statements
        assert [(s.kind, s.at.file, s.at.line, s.label) for s in found] == [
            (item["env"], item["file"], item["line"], item["label"]) for item in expected["items"]
        ]


def test_real_revisions_are_sorted(shared):
    files = sorted((shared / "outside" / "revisions").glob("*/expected.json"))
    assert files
    for file in files:
        expected = json.loads(file.read_text("utf-8"))
        old, new = (read_paper(file.parent / side / "main.tex") for side in ("old", "new"))
        changes = audit_against(new, old).changes
        assert len(old.statements) == expected["old_total"]
        assert len(new.statements) == expected["new_total"]
        assert changes.changed == expected["statement_changed"]
        assert list(map(list, changes.renamed)) == expected["label_renamed"]
        assert (changes.added, changes.removed) == (expected["added"], expected["removed"])
        assert changes.proof_changed == []
