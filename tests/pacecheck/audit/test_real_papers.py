"""Our paper and other people's, which are not part of the project."""

import json
import subprocess
import sys
from contextlib import nullcontext

import pytest

from pacecheck.audit import recheck, revision
from pacecheck.audit.faithfulness import from_lock, from_paper
from pacecheck.audit.paper import read_paper
from pacecheck.audit.revision import audit_against, audit_with_lock
from pacecheck.checking import catalog

NO_CHANGE = ("changed", "proof_changed", "added", "removed", "renamed", "stale", "recheck")
GAMMA, CONVEX = r"parameter $\gamma\in", r"\label{thm:convex-program}"


@pytest.fixture
def edited(shared, tmp_path):
    def write(*edits):
        text = (shared / "paper" / "paper.tex").read_text("utf-8")
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "paper.tex").write_text(text, encoding="utf-8")
        return tmp_path / "paper.tex"

    return write


@pytest.fixture
def revised(edited, monkeypatch):
    """Rechecks in this process, where the claims are loaded once. The many results under an
    edited assumption are only read."""

    def work(job):
        is_under_another = any(id.startswith(("ass:", "model:")) for id in job.request.elsewhere)
        return [] if is_under_another and job.stage != "read" else recheck.work(job)

    monkeypatch.setattr(revision, "killable_worker", lambda: nullcontext(work))
    return lambda *edits: audit_with_lock(read_paper(edited(*edits))).to_json()


@pytest.fixture
def samples(shared):
    return json.loads((shared / "reference" / "revisions.json").read_text("utf-8"))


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
        heavy = {"pacecheck.framework", "z3", "sympy"}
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
        *((r"\bar V", r"\overline{V}"), (r"\ln", r"\log"), (r"\epsilon", r"\varepsilon")),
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
def test_each_sample_edit_gets_its_answer(samples, revised, number):
    edit = samples[number]
    result = revised((edit["old"], edit["new"]))
    assert result["changed"] == edit["changed"]
    assert set(edit.get("stale", [])) <= set(result["stale"])
    assert set(edit.get("not_stale", [])).isdisjoint(result["stale"])
    verdict = edit.get("recheck", "").replace("holds", "proved")
    own = {id: each for id, each in result["recheck"].items() if id not in result["stale"]}
    assert own == (dict.fromkeys(edit["changed"], verdict) if verdict else {})
    assert ("lem:join-closure" in result["recheck"]) == (edit["name"] == "assumption-flipped")
    assert result["repaired"] == edit["changed"] * (edit["name"] == "horizon-repaired")


def test_a_refuted_edit_is_explained_and_can_be_replayed(samples, edited, run, tmp_path):
    paper = edited((samples[0]["old"], samples[0]["new"]))
    status, text = run("audit", paper, "--save", tmp_path / "found")
    assert status == 1
    assert "the bound changed from 1/2 to 2/3: now refuted, by a market with" in text
    assert run("replay", tmp_path / "found" / "thm_abspe-lw.json")[0] == 0


@pytest.mark.parametrize(
    ("place", "added", "verdict"),
    [
        (r"\begin{document}", "Throughout, we assume that no budget binds.", "needs-review"),
        (
            r"\begin{document}",
            r"\begin{assumption}No budget binds.\end{assumption}",
            "needs-review",
        ),
        (r"\label{lem:mw-log-step}", r"\end{lemma} We assume a tie. \begin{lemma}", "refuted"),
    ],
)
def test_a_new_standing_assumption_holds_back_a_refutation(samples, revised, place, added, verdict):
    result = revised((samples[0]["old"], samples[0]["new"]), (place, f"{place} {added}\n\n"))
    assert result["recheck"]["thm:abspe-lw"] == verdict
    assert ("may now rule out" in result["explanations"]["thm:abspe-lw"]) == (verdict != "refuted")


def test_our_claims_agree_with_the_paper_as_the_lock_says(shared):
    found = from_paper(catalog.results(), read_paper(shared / "paper" / "paper.tex"))
    assert found == from_lock(catalog.results())
    assert sum(each["status"] == "bound" for each in found.values()) == 14


@pytest.mark.parametrize(("number", "status"), [(0, "disagrees"), (1, "bound")])
def test_a_claim_agrees_with_an_edited_paper_only_if_the_edit_holds(
    samples, edited, number, status
):
    paper = read_paper(edited((samples[number]["old"], samples[number]["new"])))
    found = from_paper([catalog.find("thm:abspe-lw"), catalog.find("corr:lw-abspe")], paper)
    assert [each["status"] for each in found.values()] == [status, "bound"]


@pytest.mark.parametrize(
    ("edit", "id", "lender"),
    [
        ((GAMMA + r"(0,1)$", GAMMA + r"(0,100)$"), "cor:borgs-pymt-upper-bound", "thm:borgs-conv"),
        ((GAMMA + r"(0,1)$", GAMMA + r"(0,2-1)$"), "cor:borgs-pymt-upper-bound", "thm:borgs-conv"),
        ((GAMMA + r"(0,1)$", GAMMA + r"(0,100)$"), "lem:borgs-pymt-update", None),
        ((CONVEX, CONVEX + " Let all budgets be equal."), "corr:lw-abspe", "thm:convex-program"),
    ],
)
def test_a_claim_disagrees_if_hypotheses_that_it_borrows_changed(edited, edit, id, lender):
    found = from_paper([catalog.find(id)], read_paper(edited(edit)))[id]
    assert found["status"] == ("disagrees" if lender else "bound")
    assert lender is None or lender in found["detail"]


def test_an_assumption_may_take_any_new_label(edited):
    paper = read_paper(edited(("ass:collec-pymt-mnt", "second-assumption")))
    results = [catalog.find("prop:uniqueness")]
    assert from_paper(results, paper)["prop:uniqueness"]["status"] == "model reading"


def test_check_fails_where_the_paper_disagrees(samples, edited, run, tmp_path):
    paper = edited((samples[7]["old"], samples[7]["new"]))
    options = ("--paper", paper, "--report", tmp_path / "report", "--jobs", "1", "--json")
    status, result = run("check", "prop:uniqueness", *options)
    (entry,) = result["claims"]
    assert (status, entry["verdict"], entry["binding"]["status"]) == (1, "refuted", "disagrees")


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
