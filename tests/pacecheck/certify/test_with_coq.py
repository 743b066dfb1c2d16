"""Coq accepts the export of true proofs, and rejects what is planted in them."""

import json
import shutil
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from pacecheck.certify import compiler, development
from pacecheck.certify.certificate import confirmations
from pacecheck.certify.run import certify
from pacecheck.checking import catalog
from pacecheck.framework import Claim, Result, conditions
from pacecheck.logic.kernel import kernel, library, solvers
from pacecheck.logic.kernel.language import (
    define,
    exists,
    forall,
    greatest,
    implies,
    lam,
    log,
    maximum,
    mean,
    minimum,
    total,
    when,
)
from pacecheck.logic.kernel.library.expectation import stays_between
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, function, index_sort
from pacecheck.logic.kernel.terms import TRUE, as_sort, variable

pytestmark = pytest.mark.slow
EXAMPLE = Path(__file__).parents[3] / "examples" / "revenue_bound.py"
Item = index_sort("Item")
x, y, z = (variable(name, REAL) for name in "xyz")
s, t = (variable(name, INT) for name in "st")
f, g = (variable(name, function(Item, REAL)) for name in "fg")
i, j, k = (variable(name, Item) for name in "ijk")


def result(conclusion, script=None, *, given=(), **options):
    claim = Claim(
        id="mine",
        given=conditions(given),
        conclusion=conclusion,
        words="",
        script=script,
        **options,
    )
    return Result("mine", "conjecture", "mine", [claim])


@pytest.fixture(scope="module")
def built(program, tmp_path_factory):
    """A development with the library's facts proved, which each test copies."""
    program("coqc")
    folder = tmp_path_factory.mktemp("coq")
    return certify(catalog.results_in(EXAMPLE), folder, jobs=1)


@pytest.fixture
def folder(built, tmp_path):
    return Path(shutil.copytree(built.folder, tmp_path / "coq"))


def test_a_users_claim_is_confirmed_and_coq_runs_only_on_what_changed(
    built, folder, monkeypatch, command
):
    (entry,) = built.claims
    assert (entry.checked, entry.assumes) == (True, [])
    assert "classic" in entry.axioms
    assert (folder / entry.file).read_text("utf-8").endswith(entry.statement)

    ran, run = [], compiler.Compiler._run
    monkeypatch.setattr(compiler.Compiler, "_run", lambda self, m: ran.append(m) or run(self, m))
    proof = folder / "Proofs" / "within_budgets.v"
    proof.write_text(proof.read_text("utf-8") + "Axiom anything : False.\n", "utf-8")
    (folder / "Measure.vo").write_bytes(b"damaged")
    status, output, _ = command("certify", EXAMPLE, "--out", folder, "--json")
    assert (status, json.loads(output)["claims"]) == (0, [entry.to_json()])
    assert ran == ["Measure"]
    assert "Axiom" not in proof.read_text("utf-8")


def test_coq_rejects_a_planted_false_step(folder, monkeypatch, command, tmp_path):
    false, decide = x < x * x, solvers.decide

    def credulous(formulas, **options):
        answer = decide(formulas, **options)
        return replace(answer, status="unsat") if formulas[-1] is ~false else answer

    monkeypatch.setattr(solvers, "decide", credulous)
    mine = tmp_path / "mine.py"
    mine.write_text(
        "from pacecheck.language import *\n"
        "x = variable('x', REAL)\n"
        "@claim('grows', given=x > 0)\n"
        "def grows():\n"
        "    return x < x * x\n"
        "grows.proof(lambda p: p.have('squaring enlarges it', p.goal, by=x > 0))\n"
    )
    status, output, _ = command("certify", mine, "--out", folder)
    assert status == 1
    assert "Coq did not accept the proof: Proofs/grows.v" in output
    assert "squaring enlarges it" in output


def test_coq_rejects_a_planted_false_fact(folder, monkeypatch):
    def log_of_one():
        """log 1 = 1."""
        return log(1) == 1

    monkeypatch.setitem(library.FACTS, "log_of_one", Fact(log_of_one))
    planted = result(log(1) > 0, lambda p: p.have("so", p.goal, by=kernel.fact("log_of_one")))
    (entry,) = certify([planted], folder).claims
    assert entry.status == "rejected"
    assert entry.reason.startswith("Facts.v") and "(log_of_one)" in entry.reason


def test_coq_rejects_a_proof_of_something_else_than_the_statement(folder, monkeypatch):
    write = development.statement_file

    def overstated(title, claims):
        text, names = write(title, claims)
        return text.replace("revenue pay alpha <=", "revenue pay alpha <"), names

    monkeypatch.setattr(development, "statement_file", overstated)
    (entry,) = certify(catalog.results_in(EXAMPLE), folder).claims
    assert entry.status == "rejected"
    assert entry.reason.startswith("Theorems/within_budgets.v")


@define("#1", BOOL, INT, opaque=True)
def also_late(condition, time):
    """A comment's end *) and a "string" do no harm."""
    return condition & (time + 1 > 0)


def test_each_kind_of_reasoning_reaches_coq(folder):
    h = variable("h", function(BOOL, REAL))
    either = when(x > 0, f, g)
    steps = [
        implies((i == j) & (k == j), f[i] * x == x * f[k]),
        implies(x == y, total(Item, lambda i: x * f[i]) == total(Item, lambda i: y * f[i])),
        implies((x > 0) == (y > 0), h(x > 0) == h(y > 0)),
        implies((s < t) & (t < s + 2), t == s + 1),
        implies((2 * t <= 1) & (2 * t >= -1), abs(t) + maximum(s, t) - minimum(s, t) == abs(s)),
        implies((x > 0) & (y > x), 1 / y < 1 / x),
        implies(x * y == 0, (x == 0) | (y == 0)),
        x * y + y * z + z * x <= x**2 + y**2 + z**2,
        implies(x > 0, either == f),
        exists(REAL, lambda c: forall(Item, lambda i: f[i] <= c)),
        also_late((x > 0) & (y > 0), t - 1) == ((x > 0) & (y > 0) & (t > 0)),
    ]
    respelled = [
        (forall(BOOL, lambda p: implies(p & (z > 0), p)), (x > 0) & (y > 0)),
        (forall(BOOL, lambda p: implies(p & (z > 0), p)), TRUE),
        (forall(f.sort, lambda u: u[i] <= abs(u[i])), either),
        (
            forall(
                INT,
                lambda n: total(Item, lambda i: (n + 1) / 2) == total(Item, lambda i: (n + 1) / 2),
            ),
            3,
        ),
    ]
    steps += [formula.args[0](value) for formula, value in respelled]

    def script(p):
        top = greatest(Item, lambda i: f[i])
        reasons = {
            9: p.fact(library.FACTS["finite_maximum"], Item).at(lam(Item, lambda i: f[i])),
            10: p.unfold(also_late((x > 0) & (y > 0), t - 1)),
        }
        shown = [p.have("so", step, reasons.get(n, ()), [top]) for n, step in enumerate(steps[:11])]
        shown += [p.have("so", formula).at(value) for formula, value in respelled]
        p.apply("together", kernel.discharge(kernel.assume(p.goal), p.goal), by=shown)

    conclusion = steps[0]
    for step in steps[1:]:
        conclusion &= step
    (entry,) = certify([result(conclusion, script)], folder).claims
    assert entry.checked, entry.reason


def test_an_example_is_worked_out(folder):
    instance = {"sizes": {"Item": 2}, "symbols": {"f": ["1/2", 3], "i": 0}}
    conclusion = (greatest(Item, lambda i: abs(f[i] - 4)) == Fraction(7, 2)) & exists(
        Item, lambda j: (j != i) & (minimum(f[j], 5) > total(Item, lambda k: when(k == j, 0, f[k])))
    )
    (entry,) = certify([result(conclusion, given=f[i] > 0, instance=instance)], folder).claims
    assert entry.checked, entry.reason
    assert "exists (Item : Index)" in entry.statement


def test_what_is_assumed_comes_from_coq_and_reaches_the_report(folder):
    h = variable("h", function(f.sort, REAL))

    def script(p):
        bounds = kernel.fact("mean_between_bounds", Item).at(h, f, 0, x, y)
        idle = kernel.fact("measurable_section", Item)
        p.have("so", p.goal, by=[p.apply("it is bounded", bounds, p.statement.given), idle])

    mine = result(mean(h, f, 0) <= y + 1, script, given=stays_between(x, y, h, f, as_sort(0, REAL)))
    joins = catalog.find("lem:join-closure")
    own, papers = certify([mine, joins], folder).claims
    assert (own.checked, own.assumes) == (True, ["mean_between_bounds"])
    assert (papers.checked, papers.assumes) == (True, [])
    assert confirmations([mine, joins], folder) == {joins.id: papers}
