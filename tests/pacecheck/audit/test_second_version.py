"""Revisions of the paper itself: the sample edits, our errata, and a lock that has taken them."""

import json
from contextlib import nullcontext

import pytest

from pacecheck.audit import known_wordings, paper_verdicts, recheck, render, revision
from pacecheck.audit.paper import read_paper
from pacecheck.checking.replay import replay_file
from pacecheck.claims.corrections import corrections
from pacecheck.errata.correction import correct
from pacecheck.errata.manuscript import read_manuscript

HORIZON = "lem:borgs-pacing-time"
RENEW = "renew them: python -m pacecheck.audit.known_wordings PAPER.tex"


@pytest.fixture
def paper(shared, monkeypatch):
    for module in (revision, paper_verdicts):
        monkeypatch.setattr(module, "killable_worker", lambda: nullcontext(recheck.work))
    return shared / "paper" / "paper.tex"


@pytest.fixture
def corrected(paper, tmp_path):
    def write(ids=None, old="", new=""):
        text = correct(read_manuscript(paper), ids).texts[paper.name]
        assert old in text
        (tmp_path / "v2.tex").write_text(text.replace(old, new), "utf-8")
        return read_paper(tmp_path / "v2.tex")

    return write


@pytest.mark.slow
def test_the_known_wordings_are_in_step_with_the_paper_and_the_errata(paper):
    fresh = known_wordings.as_text(known_wordings.record_of(paper))
    assert fresh == known_wordings.FILE.read_text("utf-8"), RENEW


def test_each_erratum_is_known():
    assert known_wordings.errata_effects().keys() >= corrections().keys(), RENEW


@pytest.mark.slow
def test_all_errata_together_leave_nothing_to_review(corrected):
    audit = revision.audit_with_lock(corrected())
    assert audit.repairs.errata == sorted(corrections())
    assert {each.verdict for each in audit.recheck.values()} == {"proved"}
    assert len(audit.to_json()["repaired"]) == 3
    assert render.as_text(audit).endswith("and nothing to review.")


def test_an_edit_beside_an_erratum_is_not_taken_for_it(corrected):
    audit = revision.audit_with_lock(
        corrected(["note:nested-classes"], "overlap,", "never overlap,")
    )
    assert audit.unchecked and "nothing to review" not in render.as_text(audit)


@pytest.mark.slow
def test_a_proved_wording_is_accepted_and_compared_with(paper, corrected, tmp_path):
    lock = tmp_path / "my.lock"
    assert not revision.accept(corrected([HORIZON]), lock, names=[], reviewed=[]).held
    assert not revision.audit_with_lock(corrected([HORIZON]), lock).changes
    (kept,) = paper_verdicts.under_paper(corrected([HORIZON]), lock).values()
    assert (kept.verdict, kept.repaired) == ("proved", True)
    back = revision.audit_with_lock(read_paper(paper), lock)
    assert back.newly_refuted == [HORIZON]
    assert back.explanations[HORIZON].startswith("formula 1 is now")
    assert "now refuted" in back.explanations[HORIZON]
    assert HORIZON in revision.accept(read_paper(paper), lock, names=[], reviewed=[]).held


@pytest.mark.slow
def test_each_wider_sample_with_a_verdict_gets_it(paper, shared, tmp_path):
    for row in json.loads((shared / "reference" / "revisions-wider.json").read_text("utf-8")):
        if row["expect"] in ("refuted", "holds"):
            text = paper.read_text("utf-8").replace(row["old"], row["new"], 1)
            (tmp_path / "v2.tex").write_text(text, "utf-8")
            edited = read_paper(tmp_path / "v2.tex")
            lock = revision.name_from_lock(edited)
            (statement,) = (each for each in edited.statements if each.id == row["id"])
            found = paper_verdicts.Rechecker(edited, lock, recheck.work).verdict(statement)
            assert found.verdict == row["expect"].replace("holds", "proved"), row["name"]
            if found.witness:
                (tmp_path / "witness.json").write_text(json.dumps(found.witness))
                assert replay_file(tmp_path / "witness.json")[0], row["name"]
