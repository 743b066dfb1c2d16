"""The statements, the record of a run, and the command's guards. None of it needs Coq."""

import re
import sys
from dataclasses import replace

import pytest

from pacecheck.certify import certificate, run
from pacecheck.certify.certificate import Confirmation, confirmations, record
from pacecheck.certify.compiler import Compiled
from pacecheck.certify.development import HERE
from pacecheck.certify.layout import comment, wrapped
from pacecheck.certify.products import Known, contradiction
from pacecheck.certify.statements import is_assumed, library_file, statement_file
from pacecheck.certify.syntax import Glossary, Printer
from pacecheck.checking import catalog
from pacecheck.framework import Claim, conditions
from pacecheck.logic.kernel import library
from pacecheck.logic.kernel.language import forall, implies, log, when
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import variable

x, y, t = variable("x", REAL), variable("y", REAL), variable("t", INT)


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (x - (y - 1) / (x * y), "x - (y - 1) / (x * y)"),
        (-(x**2) >= (-x) ** 2, "(- x) ^ 2 <= - (x ^ 2)"),
        (implies(implies(x > 0, y > 0), (x > 1) | (y > 1)), r"(0 < x -> 0 < y) -> 1 < x \/ 1 < y"),
        (when(x < 1, t, 0) + 1 > 0, "(0 < when (x < 1)%R t 0 + 1)%Z"),
        (log(t + 1) != x, "~ (ln (IZR (t + 1)%Z) = x)"),
    ],
)
def test_a_term_keeps_its_brackets_and_its_kind_of_number(term, text):
    assert Printer(Glossary()).show(term) == text


def test_no_name_is_captured_in_a_statement():
    ln, outer = variable("ln", REAL), variable("c", REAL)
    conclusion = forall(REAL, lambda c: 7 * c + outer <= log(ln))
    claim = Claim(id="c", given=conditions(ln > 0), conclusion=conclusion, words="")
    text, names = statement_file("", [claim])
    assert names == {claim: "c"}
    assert "forall c'' : R, 7 * c'' + c' <= ln ln'." in text


def test_words_cannot_leave_their_comment():
    inside = comment('x^*) Axiom wrong : False. (* "(*)')[2:-2]
    assert not re.search(r'\(\*|\*\)|"', inside)


def test_breaking_lines_changes_only_spaces():
    for claim in catalog.claims_by_id().values():
        glossary = Glossary()
        glossary.learn(claim.formula)
        text = Printer(glossary).show(claim.formula)
        assert wrapped(text).split() == text.split()


def test_each_fact_is_proved_or_else_is_about_measure():
    proofs = (HERE / "coq" / "Facts.v").read_text("utf-8")
    assumed = re.findall(r"^Axiom (\w+)", library_file(assumed=True), re.MULTILINE)
    for name, fact in library.FACTS.items():
        assert (f"Lemma {name} : Library.{name}." in proofs) != (name in assumed)
        assert is_assumed(fact) == fact._formula.__module__.endswith(("expectation", "integrals"))


def test_products_are_found_only_for_a_contradiction():
    def signs(product):
        polynomials = [{(0,): 1}, {(1,): 1}, {(0, 1): product}]
        return [Known(p, ">", f"h{k}", frozenset([k])) for k, p in enumerate(polynomials)]

    found = contradiction(signs(-1), factors=2, rounds=1)
    assert {each.proof for each in found} == {"h2", "(times_lt h0 h1)"}
    assert contradiction(signs(1), factors=3, rounds=1) is None


@pytest.mark.parametrize(
    ("output", "status", "assumes"),
    [
        ("Closed under the global context\n", "confirmed", []),
        ("Axioms:\nclassic : P\nAssumed.fubini\n  : forall f\nmean : R\n", "confirmed", ["fubini"]),
        ("Axioms:\nclassic : P\nProofs.mine.admitted : False\n", "rejected", []),
        ("Axioms:\nmine.classic : False\n", "rejected", []),
        ("Axioms:\nAssumed.log_of_one : False\n", "rejected", []),
        ("", "rejected", []),
    ],
)
def test_only_known_assumptions_are_accepted(output, status, assumes):
    entry = run._judged(Confirmation(id="mine", status="unproved"), Compiled(output))
    assert (entry.status, entry.assumes) == (status, assumes)


def test_a_record_counts_only_for_the_proofs_that_it_was_made_from(tmp_path):
    results = [catalog.find(id) for id in ("lem:join-closure", "prop:cont-alloc-pymt")]

    def statuses():
        return [each.status for each in confirmations(results, tmp_path).values()]

    confirmed = [Confirmation(id=result.id, status="confirmed") for result in results]
    assert statuses() == ["not run", "not run"]
    record(tmp_path, "other proofs", "8.16", confirmed)
    assert statuses() == ["outdated", "outdated"]
    record(tmp_path, certificate.sources(), "8.16", confirmed[:1])
    assert statuses() == ["confirmed", "not run"]
    record(tmp_path, certificate.sources(), "8.16", confirmed[1:])
    assert statuses() == ["confirmed", "confirmed"]
    (tmp_path / certificate.NAME).write_text('{"claims": 3')
    assert statuses() == ["not run", "not run"]


def test_a_false_result_is_stated_only_as_repaired(tmp_path):
    (entry,) = confirmations([catalog.find("prop:cont-alloc-pymt")], tmp_path).values()
    assert entry.repaired
    assert list(entry.left_out) == ["prop:cont-alloc-pymt/allocation"]
    assert "prop_cont_alloc_pymt_repair" in entry.statement
    assert "prop_cont_alloc_pymt_allocation" not in entry.statement


def test_a_reworded_result_is_not_called_plainly_confirmed(tmp_path):
    shills = catalog.find("prop:shill-proof")
    (entry,) = confirmations([shills], tmp_path).values()
    assert "as reworded" in replace(entry, status="confirmed").sentence
    assert shills.reading_note.split()[-1] in entry.statement.partition("Require")[0]


@pytest.fixture
def coqc_says(tmp_path, monkeypatch):
    """Puts a stand-in for coqc, which only tells its version, alone on the path."""
    if sys.platform == "win32":
        pytest.skip("the stand-in is a shell script")
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(version):
        (tmp_path / "coqc").write_text(f"#!/bin/sh\necho 'Coq, version {version}'\n")
        (tmp_path / "coqc").chmod(0o755)

    return install


def test_without_a_usable_coq_nothing_is_written(coqc_says, command, tmp_path):
    out = tmp_path / "out"
    status, _, errors = command("certify", "lem:join-closure", "--out", out)
    assert (status, "coqc is not installed" in errors) == (2, True)
    coqc_says("8.11.0")
    status, _, errors = command("certify", "lem:join-closure", "--out", out)
    assert (status, "8.16 or later" in errors) == (2, True)
    assert not out.exists()


@pytest.mark.parametrize("name", ["Basics.v", "_CoqProject", "certificate.json"])
def test_somebody_elses_file_is_kept(name, coqc_says, command, tmp_path):
    coqc_says("8.16.1")
    (tmp_path / name).write_text("mine")
    status, _, errors = command("certify", "lem:join-closure", "--out", tmp_path)
    assert (status, name in errors) == (2, True)
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("@claim('c')\ndef c():\n    return x < 1", "no proof"),
        ("@claim('c', given=[x > 1, x < 0])\ndef c():\n    return x < 1", "contradict"),
        (
            "top = greatest(REAL, lambda z: z)\n@claim('c')\ndef c():\n    return top <= top",
            "undefined",
        ),
    ],
)
def test_a_claim_that_is_not_proved_is_not_put_to_coq(claim, reason, coqc_says, command, tmp_path):
    coqc_says("8.16.1")
    mine = tmp_path / "mine.py"
    mine.write_text(f"from pacecheck.language import *\nx = variable('x', REAL)\n{claim}\n")
    status, output, _ = command("certify", mine, "--out", tmp_path / "out")
    assert status == 3
    assert reason in output and "confirmed 0 of 1" in output
