"""A solver that hangs or dies costs one `unknown`, and engines that disagree fail the run."""

import textwrap

import pytest

from pacecheck.checking import catalog
from pacecheck.checking.engines import Options, Task, run_engine
from pacecheck.checking.expectations import complaints
from pacecheck.checking.results import assemble
from pacecheck.checking.run import write_report
from pacecheck.checking.runner import Runner
from pacecheck.counterexamples import witness
from pacecheck.framework import claim
from pacecheck.logic.kernel import solvers
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import variable
from pacecheck.logic.verdicts import Evidence, Outcome, Verdict, verdict_of, weakest
from pacecheck.support.errors import BadInput

UNRULY = """
    import os
    import z3
    from pacecheck.language import REAL, claim, variable

    a = variable("a", REAL)
    ids = ("hangs", "dies", "crashes", "behaves")
    hangs, dies, crashes, behaves = (claim(id)(lambda: a <= a) for id in ids)

    @hangs.proof
    def _(p):
        x = z3.Reals("a b c d e f")
        cyclic = sum(x[k] / (x[(k + 1) % 6] + x[(k + 2) % 6]) for k in range(6))
        z3.solve(*(each > 0 for each in x), cyclic < 3)

    dies.proof(lambda p: os._exit(1))
    crashes.proof(lambda p: [][0])
    behaves.proof(lambda p: p.have("plainly", p.goal))
"""


def test_each_mishap_costs_one_answer(tmp_path):
    source = tmp_path / "unruly.py"
    source.write_text(textwrap.dedent(UNRULY))

    def outcome(runner, id):
        return runner.evidence(Task(id, "kernel", Options(), source)).outcome

    with Runner(1, seconds=4) as runner:
        assert outcome(runner, "hangs") == Outcome.UNKNOWN
    with Runner(1) as runner:
        assert outcome(runner, "dies") == Outcome.UNKNOWN
        with pytest.raises(BadInput, match="line 17: IndexError"):
            outcome(runner, "crashes")
        assert outcome(runner, "behaves") == Outcome.PROVED


def evidence(**outcomes):
    return [Evidence(engine, Outcome(outcome), "") for engine, outcome in outcomes.items()]


def test_a_proof_beside_a_counterexample_gives_no_verdict():
    both = evidence(kernel="proved", z3="refuted")
    assert verdict_of(both) == Verdict.UNKNOWN
    stated = claim("c")(lambda: variable("a", REAL) > 0)
    assert "kernel proves it, yet z3 refutes it" in complaints(stated, both, complete=True)[0]


def test_verdicts_add_up():
    assert verdict_of(evidence(kernel="unknown", z3="bounded", hypothesis="tested")) == "bounded"
    assert verdict_of(evidence(z3="vacuous", hypothesis="tested")) == "tested"
    assert verdict_of(evidence(z3="vacuous", hypothesis="failed")) == "vacuous"
    assert verdict_of(evidence(sympy="confirmed")) == "unknown"
    assert weakest([Verdict.PROVED, Verdict.TESTED]) == "tested"


def test_cvc5_confirms_steps_and_writes_them_out(tmp_path, monkeypatch):
    lipschitz = catalog.claims_by_id()["prop:log-lip"]
    found = run_engine(lipschitz, "cvc5", Options(deep=True, smtlib=tmp_path))
    assert found.outcome == Outcome.CONFIRMED
    assert found.details["confirmed"] > found.details["asked"] * 0.8
    assert len(list(tmp_path.rglob("*.smt2"))) == found.details["asked"]
    monkeypatch.setattr(solvers, "ask_cvc5", lambda text: "sat")
    assert run_engine(lipschitz, "cvc5", Options(deep=True)).outcome == Outcome.FAILED


FALSE_PARTS = [
    part
    for result in catalog.results()
    for part in result.parts
    if result.id in catalog.RESULT_IDS and part.expect == Verdict.REFUTED
]


@pytest.mark.parametrize("part", FALSE_PARTS, ids=lambda part: part.id)
def test_false_results_are_refuted_with_no_stored_witness(part, tmp_path, monkeypatch):
    monkeypatch.setattr(witness, "STORE", tmp_path)
    assert run_engine(part, "exact", Options()).outcome == Outcome.NOT_APPLICABLE
    assert run_engine(part, "hypothesis", Options()).outcome == Outcome.REFUTED


def test_a_deep_run_reports_the_proof_beside_the_count_of_both_solvers(tmp_path):
    result, deep = catalog.find("lem:join-closure"), Options(deep=True)
    found = [run_engine(result.parts[0], engine, deep) for engine in ("kernel", "cvc5")]
    data = assemble([result], {result.id: found}, deep, seconds=0)
    assert data["claims"][0]["proof"]["steps"][0]["name"]
    assert "Both solvers confirm" in write_report(data, tmp_path).read_text("utf-8")
