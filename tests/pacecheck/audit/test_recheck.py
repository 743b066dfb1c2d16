"""Edits of our own to the bound results. None of this needs the paper."""

import json
import os
from pathlib import Path

import pytest

from pacecheck.audit import lock as locks
from pacecheck.audit.claim_links import claim_links, link_of
from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.notation.agreement import agreement
from pacecheck.audit.notation.rows import MOST_SYMBOLS
from pacecheck.audit.recheck import answer, killable_worker, work
from pacecheck.audit.recheck_jobs import Edit, Job, Request
from pacecheck.audit.wording import read_wording
from pacecheck.checking import catalog
from pacecheck.checking.replay import replay_file

ENTRIES = {entry.id: entry for entry in locks.read_lock(locks.OUR_LOCK).entries}
HOLDS = ("proved", "bounded", "tested")
ALLOWED = {"holds": HOLDS, "true": (*HOLDS, "needs-review")}
RENEW = "renew the lock: pacecheck audit PAPER.tex --accept"
THIRD = r"\mathrm{LW}(x^*)\ge\mathrm{OPT}_{\mathrm{LW}}/3"


def edits():
    """Of the slow rows, one in four, unless PACECHECK_ALL_EDITS is set."""
    lines = Path(__file__).with_name("edits.txt").read_text("utf-8").splitlines()
    stride = 1 if os.environ.get("PACECHECK_ALL_EDITS") else 4
    return [
        pytest.param(
            *line.lstrip("~").split(" | "),
            id=f"line {n}",
            marks=[pytest.mark.slow] * (line[0] == "~"),
        )
        for n, line in enumerate(lines, 1)
        if line[0] != "#" and (line[0] != "~" or (n - 2) % stride == 0)
    ]


def tokens(latex):
    return read_wording(tokenize(f"${latex}$", "test")).formulas[0].tokens


def request_for(id, place, text, elsewhere=()):
    if place.startswith("c"):
        edit = Edit(citations={int(place[1:]): tuple(text.split())})
    else:
        edit = Edit({int(place): tokens(text)})
    return Request(id, edit, dict(elsewhere))


@pytest.mark.parametrize(("id", "place", "text", "right"), edits())
def test_an_edit_gets_its_answer(id, place, text, right, tmp_path):
    found = answer(request_for(id, place, text), work, "it changed")
    assert found.verdict in ALLOWED.get(right, (right,)), found.explanation
    assert (found.witness is not None) == (found.verdict == "refuted")
    assert found.repaired == (found.verdict in HOLDS and catalog.find(id).repair is not None)
    if found.witness:
        (tmp_path / "witness.json").write_text(json.dumps(found.witness))
        assert replay_file(tmp_path / "witness.json")[0]


@pytest.mark.parametrize(
    ("elsewhere", "verdict"),
    [
        (("thm:borgs-conv", Edit({13: tokens("C=1")})), "needs-review"),  # the definition of C
        (("thm:borgs-conv", Edit(new_words=["small"])), "needs-review"),
        (("ass:pymt-opp-inverse-mnt", Edit({1: tokens("c")})), "needs-review"),
        (("thm:borgs-conv", Edit({15: tokens(r"T_\gamma\ge0")})), "refuted"),
    ],
)
def test_what_changed_elsewhere_counts_only_if_it_is_used(elsewhere, verdict):
    edit = ("cor:borgs-pymt-upper-bound", "2", r"\tilde p_i(\alpha^t v)\le B_i/2")
    assert answer(request_for(*edit, (elsewhere,)), work, "").verdict == verdict


@pytest.mark.parametrize("length", [MOST_SYMBOLS - 10, 2 * MOST_SYMBOLS])
def test_a_long_product_is_read_or_refused(length):
    text = r"\sum_k (" + "n " * length + r")^2\ge 1"
    refusal = work(Job(request_for("corr:lw-abspe", "1", text), "read")).refusal
    assert ("symbols" in refusal) == bool(refusal) == (length > MOST_SYMBOLS)
    assert agreement("corr:lw-abspe", [tokens(text)], [])["status"] == "disagrees"


def test_a_stage_that_runs_out_of_time_decides_nothing():
    request = request_for("thm:abspe-lw", "3", THIRD)
    found = answer(request, lambda job: work(job) if job.stage == "read" else None, "")
    assert (found.verdict, "time ran out" in found.explanation) == ("needs-review", True)
    with killable_worker(seconds=0.01) as worker:
        assert worker(Job(request, "prove")) is None


@pytest.mark.parametrize(
    "revision",
    [
        None,
        {"result": "thm:no-me-1", "formulas": {}, "citations": {}},
        {"result": "thm:abspe-lw", "formulas": {"3": [1]}, "citations": {}},
        {"result": "thm:abspe-lw", "formulas": {"3": ["{", "", "}"]}, "citations": {}},
        {"result": "thm:abspe-lw", "formulas": {"9": ["1"]}, "citations": {}},
        {"result": "thm:abspe-lw", "formulas": {}, "citations": {"1": ["x"]}},
    ],
)
def test_a_damaged_witness_is_bad_input(revision, run, tmp_path):
    witness = {"format": 1, "claim": "thm:abspe-lw/half", "revision": revision}
    (tmp_path / "witness.json").write_text(json.dumps(witness))
    status, message = run("replay", tmp_path / "witness.json")
    assert status == 2 and '"revision"' in message


@pytest.mark.parametrize(
    ("bound", "status"),
    [
        (r"\sum_k B_k\max\{0,\ln(\bar V/B_k)\}", "bound"),
        (r"2\sum_k B_k\max\{0,\ln(\bar V/B_k)\}", "disagrees"),  # true, but not what is claimed
        (r"\sum_k B_k\ln(\bar V/B_k)", "disagrees"),
        (r"\Delta", "disagrees"),
    ],
)
def test_a_formula_agrees_only_if_it_is_equivalent(bound, status):
    formula = tokens(rf"\mathrm{{OPT}}_{{\mathrm{{LW}}}}\le\mathrm{{LW}}(x^*)+{bound}")
    assert agreement("corr:lw-abspe", [formula], [])["status"] == status


def test_cited_assumptions_must_be_the_claims_hypotheses():
    assert agreement("prop:uniqueness", [], [["ass:collec-pymt-mnt"]])["status"] == "model reading"
    assert agreement("prop:uniqueness", [], [["ass:monotone-rev"]])["status"] == "disagrees"


def test_the_lock_is_in_step_with_the_claims():
    locked = {e.id: (e.claim, tuple(e.rests_on)) for e in ENTRIES.values() if e.claim}
    links = claim_links()
    now = {id: link for id in ENTRIES if (link := link_of(id, links))}
    assert locked == {id: (x.fingerprint, x.rests_on) for id, x in now.items()}, RENEW
    used = {id for _, rests_on in locked.values() for id in rests_on}
    assert used <= ENTRIES.keys()
    assert {id for id in ENTRIES if id.startswith("model:")} <= used
    assert all(ENTRIES[id].binding["status"] != "disagrees" for id in catalog.RESULT_IDS)
