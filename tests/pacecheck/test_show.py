"""`pacecheck show`, of claims, helper lemmas and stronger forms."""

import json

import pytest

from pacecheck.checking.lemmas import lemmas_by_id
from pacecheck.checking.runner import Runner
from pacecheck.checking.terminal import plain
from pacecheck.claims.strengthenings.forms import every_form
from pacecheck.logic.verdicts import Evidence, Outcome

LEMMA = "sums-sign-buyer"


@pytest.fixture
def kernel_only(monkeypatch):
    """Replays proofs in this process, and runs no search."""

    def evidence(self, task):
        if task.engine != "kernel":
            return Evidence(task.engine, Outcome.NOT_APPLICABLE, "left out")
        return self._work(task)

    monkeypatch.setattr(Runner, "submit", lambda self, tasks: None)
    monkeypatch.setattr(Runner, "evidence", evidence)


def test_a_helper_lemma_has_its_proof_printed(command):
    status, out, _ = command("show", LEMMA)
    assert (status, out.splitlines()[0]) == (0, f"{LEMMA}: proved")
    assert "term by term" in out.partition("\nProof\n")[2]


def test_a_lemma_whose_proof_fails_is_not_called_proved(command, kernel_only, monkeypatch):
    lemma = lemmas_by_id()[LEMMA]
    monkeypatch.setattr(lemma, "conclusion", ~lemma.conclusion)
    status, out, _ = command("show", LEMMA)
    assert (status, out.splitlines()[0]) == (1, f"{LEMMA}: unknown, and its proof fails")
    assert "FAILED" in out


def test_a_claim_and_its_stronger_form_name_each_other(command, kernel_only):
    form = every_form()[0]
    claim = json.loads(command("show", form.of[0], "--json")[1])
    assert {"id": form.id, "statement": form.words} in claim["stronger"]
    assert f"  {form.id}: " in command("show", form.of[0])[1].partition("Stronger forms")[2]
    status, out, _ = command("show", form.id)
    assert (status, out.splitlines()[0]) == (0, f"{form.id}: proved")
    assert form.of[0] in out.partition("It is a stronger form of")[2]


@pytest.mark.parametrize(
    ("typed", "meant"), [("sums_sign_buyer", LEMMA), ("lem:join-closur", "lem:join-closure")]
)
def test_a_near_miss_gets_a_hint(command, typed, meant):
    status, _, error = command("show", typed)
    assert status == 2
    assert f"did you mean {meant}?" in error


def test_only_paired_dollar_signs_hold_latex():
    assert plain(r"At $\alpha$ she pays \$5, or 50% of $1.") == "At α she pays $5, or 50% of $1."
