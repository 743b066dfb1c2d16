"""Verdicts follow the paper that is given."""

import json
from dataclasses import replace

import pytest

from pacecheck.audit.lock import OUR_LOCK
from pacecheck.audit.recheck import Recheck
from pacecheck.checking import catalog
from pacecheck.checking.engines import Options
from pacecheck.checking.given_paper import GivenPaper, as_worded_in
from pacecheck.checking.results import assemble
from pacecheck.errata.correction import correct
from pacecheck.errata.manuscript import read_manuscript
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.report.findings import Overview

BORGS = "thm:borgs-conv"
UNCHANGED = GivenPaper("v2.tex", None, {}, {}, {}, {}, [], [])


def outcome(paper, *, repair=Outcome.PROVED):
    """Theorem 5 under a paper, with each claim's evidence put in by the test."""
    results = catalog.with_errata([catalog.find("Theorem 5")])
    findings = {
        claim.id: [Evidence("kernel", Outcome(claim.expected), "a scope")]
        for result in results
        for claim in result.claims()
    }
    findings[f"{BORGS}/repair"] = [Evidence("kernel", repair, "a scope")]
    data = as_worded_in(paper, assemble(results, findings, Options(), seconds=0))
    return data["claims"][0], [finding.entry["id"] for finding in Overview(data).findings]


def test_one_result_comes_with_the_gaps_in_its_proof():
    entry, findings = outcome(UNCHANGED)
    assert (entry["verdict"], findings) == ("refuted", [BORGS, "note:borgs-last-step"])


def test_our_correction_has_the_verdict_that_this_run_gave_the_repair():
    paper = replace(UNCHANGED, done=[BORGS], rechecks={BORGS: Recheck("proved", "it is ours")})
    entry, findings = outcome(paper)
    assert (entry["verdict"], findings) == ("proved", ["note:borgs-last-step"])
    assert f"{BORGS}/horizon" not in [part["id"] for part in entry["parts"]]
    assert outcome(paper, repair=Outcome.UNKNOWN)[0]["verdict"] == "unknown"


@pytest.mark.parametrize(
    ("rechecks", "verdict"),
    [
        ({}, "refuted"),
        ({BORGS: Recheck("refuted", "a hypothesis is gone")}, "refuted"),
        ({BORGS: Recheck("needs-review", "its words changed")}, "unknown"),
        ({BORGS: Recheck("tested", "on some cases")}, "tested"),
    ],
)
def test_our_edit_alone_proves_nothing(rechecks, verdict):
    entry, _ = outcome(replace(UNCHANGED, done=[BORGS], rechecks=rechecks))
    assert entry["verdict"] == verdict
    assert not (rechecks and entry["erratum"]["done"])


def test_a_repair_in_the_authors_own_words_is_done_too():
    recheck = Recheck("proved", "a later horizon", repaired=True)
    entry, findings = outcome(replace(UNCHANGED, moved=[BORGS], rechecks={BORGS: recheck}))
    assert (entry["verdict"], entry["erratum"]["done"], BORGS in findings) == (
        "proved",
        True,
        False,
    )


@pytest.mark.slow
def test_a_repaired_result_is_proved_and_a_broken_one_refuted(command, shared, tmp_path):
    first = read_manuscript(shared / "paper" / "paper.tex")
    text = correct(first, ["lem:borgs-pacing-time"]).texts["paper.tex"]
    paper, lock, folder = tmp_path / "v2.tex", tmp_path / "my.lock", tmp_path / "report"
    paper.write_text(text.replace(r"\le \eta B_i.$", r"\le \eta B_i/2.$", 1), encoding="utf-8")
    lock.write_bytes(OUR_LOCK.read_bytes())
    options = ("--paper", paper, "--lock", lock, "--report", folder, "--json")
    status, out, _ = command("check", "Lemma 10", "Lemma 12", *options)
    data = json.loads(out)
    assert (status, data["run"]["failures"]) == (1, [])
    assert [(e["number"], e["verdict"]) for e in data["claims"]] == [
        ("Lemma 10", "proved"),
        ("Lemma 12", "refuted"),
    ]
    assert data["paper"]["given"]["done"] == ["lem:borgs-pacing-time"]
    assert {step["of"] for step in data["steps"]} == {entry["id"] for entry in data["claims"]}
    assert 'id="steps_lem:mw-log-step"' in (folder / "index.html").read_text("utf-8")
    assert command("replay", folder / "witnesses" / "lem_mw-log-step--revised.json")[0] == 0
