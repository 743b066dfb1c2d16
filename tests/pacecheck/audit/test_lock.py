import ast
import json
from dataclasses import replace

import pytest
from markdown_it import MarkdownIt

from pacecheck.audit import lock as locks
from pacecheck.audit import revision
from pacecheck.audit.claim_links import ClaimLink
from pacecheck.audit.recheck import Recheck

PAPER = r"""Buyers have budgets. We assume that every value lies below $V$, for some $V>0$. Good.
\begin{definition} A market clears when nothing is left over. \end{definition}
\begin{theorem}\label{T} Welfare is at least $1/2$. \end{theorem}\begin{proof} Sum. \end{proof}
\begin{lemma}\label{L} Prices are unique. \end{lemma}\begin{proof} Subtract. \end{proof}"""
EDITED = PAPER.replace("1/2", "2/3")


@pytest.fixture
def links(monkeypatch):
    links = {"T": ClaimLink("half", ("model:bounded", "def:clears")), "L": ClaimLink("unique")}
    monkeypatch.setattr(revision, "claim_links", lambda: links)
    monkeypatch.setattr(revision, "_statuses", lambda paper, ids: {})
    monkeypatch.setattr(
        "pacecheck.audit.paper_verdicts.answer", lambda *_: Recheck("needs-review", "why")
    )
    return links


@pytest.fixture
def lock(tmp_path, tex, run, links):
    """A lock of PAPER that is tied to two claims."""
    path = tmp_path / "paper.lock"
    names = ("--name", "model:bounded=every value", "--name", "def:clears=market clears")
    assert run("audit", tex(PAPER), "--lock", path, "--accept", *names)[0] == 0
    locks.write_lock(path, replace(locks.read_lock(path), has_claims=True))
    assert run("audit", tex(PAPER), "--lock", path, "--accept")[0] == 0
    return path


@pytest.fixture
def audit(tex, run, lock):
    return lambda body, *options: run("audit", tex(body), "--lock", lock, "--json", *options)


def test_the_lock_has_none_of_the_words(lock):
    assert json.loads(lock.read_text())["format"] == 2
    assert not any(word in lock.read_text() for word in ("Welfare", "market", "Subtract", "value"))


def test_what_a_claim_rests_on_makes_it_stale(audit):
    assert audit(PAPER)[0] == 0
    for old, new, id in (
        ("below $V$", "above $V$", "model:bounded"),
        ("nothing", "little", "def:clears"),
    ):
        status, result = audit(PAPER.replace(old, new))
        assert (status, result["changed"], result["stale"]) == (1, [id], ["T"])
    result = audit(PAPER[PAPER.index("Good") :])[1]
    assert (result["removed"], result["stale"]) == (["model:bounded"], ["T"])


def test_other_prose_is_free_but_a_new_assumption_gets_a_warning(audit):
    status, result = audit(PAPER.replace("Good.", "We also assume\nthat $n=2$."))
    assert status == 0
    assert ["assumes something" in w["message"] for w in result["warnings"]] == [True]


def test_accept_holds_a_change_back_until_its_claim_follows(audit, links):
    edited = EDITED.replace("Subtract", "Divide")
    for _ in range(2):
        status, result = audit(edited, "--accept")
        assert (status, list(result["held"])) == (1, ["T"])
    result = audit(edited)[1]
    assert (result["changed"], result["proof_changed"]) == (["T"], [])
    links["T"] = ClaimLink("two thirds")
    assert audit(edited, "--accept")[0] == audit(edited)[0] == 0


@pytest.mark.parametrize(
    ("body", "id"),
    [
        (EDITED, "T"),
        (PAPER.replace("nothing", "little"), "def:clears"),
        (PAPER[: PAPER.index(r"\begin{lemma}")], "L"),
        (PAPER.replace("{L}", "{M}"), "M"),
        (EDITED.replace("{T}", "{U}"), "U"),
    ],
)
def test_only_a_review_overrides_the_claims(audit, body, id):
    assert list(audit(body, "--accept")[1]["held"]) == [id]
    assert audit(body)[0] == 1
    assert audit(body, "--accept", "--reviewed", id)[0] == audit(body)[0] == 0


def test_an_installed_lock_is_never_written(tex, run, lock, links, monkeypatch, tmp_path_factory):
    monkeypatch.setattr(locks, "INSTALLATION", lock.parent)
    monkeypatch.setattr(locks, "OUR_LOCK", lock)
    before = lock.read_bytes()
    status, message = run("audit", tex(PAPER), "--accept")
    assert status == 2 and "--lock FILE" in message
    # A lock of one's own starts from the installed one, so it hides nothing either.
    mine = tmp_path_factory.mktemp("elsewhere") / "my.lock"
    assert run("audit", tex(EDITED), "--accept", "--lock", mine)[0] == 1
    assert run("audit", tex(EDITED), "--lock", mine, "--json")[1]["changed"] == ["T"]
    assert lock.read_bytes() == before


@pytest.mark.parametrize("text", [" ", "[]", '{"format": 2}', '{"format": 1, "entries": [{}]}'])
def test_a_damaged_lock_is_refused_and_kept(tex, run, tmp_path, text):
    path = tmp_path / "bad.lock"
    path.write_text(text)
    status, message = run("audit", tex(PAPER), "--lock", path, "--accept")
    assert status == 2 and "bad.lock" in message
    assert path.read_text() == text


def test_text_from_the_paper_stays_text(tex, run, lock, audit):
    label = "x`<b>@all[a](b)\"'\x1b[2J"
    body = EDITED + rf"\begin{{lemma}}\label{{{label}}} $```<i>$ \end{{lemma}}"
    skeleton = audit(body)[1]["skeletons"][label]
    assert label in [n.value for n in ast.walk(ast.parse(skeleton)) if isinstance(n, ast.Constant)]
    assert "\x1b" not in run("audit", tex(body), "--lock", lock)[1]
    html = MarkdownIt().render(run("audit", tex(body), "--lock", lock, "--markdown")[1])
    assert "&lt;b&gt;" in html and "<strong>needs-review</strong>" in html
    assert not any(tag in html for tag in ("<b>", "<i>", "<a "))
