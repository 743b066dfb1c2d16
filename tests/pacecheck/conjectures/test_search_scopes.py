"""A search's verdict and scope, from a fixed amount of work by each engine."""

from fractions import Fraction

import pytest

import pacecheck
from pacecheck.conjectures.best import BestPlan
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.discrete import decide
from pacecheck.conjectures.plan import Plan
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.run import _finish
from pacecheck.conjectures.scopes import Scope
from pacecheck.conjectures.tasks import Task, run_task
from pacecheck.counterexamples.search.local_search import explore

TRUE = "revenue <= welfare"


def searched(text, *, cases=100, size=None, proof=False, scopes=(), **options):
    conjecture = read_conjecture(text, **options)
    plan = Plan(conjecture, 600, 0, 1)
    plan.record(
        Task("exact", conjecture, 600),
        explore(ConjectureProblem(conjecture), 0, cases=cases, size=size),
    )
    for scope in scopes:
        plan.ladder.decisions[Scope(*scope)] = decide(conjecture, Scope(*scope), 10**7)
    plan.proof = run_task(Task("kernel", conjecture, 600)) if proof else None
    found = _finish(plan, interrupted=False)
    assert found.to_text().splitlines()[1].lower() == found.to_json()["scope"].lower() + "."
    return found


@pytest.mark.parametrize(
    ("verdict", "options"),
    [
        ("proved", {"assume": "n >= 2", "proof": True}),
        ("tested", {"assume": "n >= 2"}),
        ("unknown", {"assume": "n >= 200"}),
        ("vacuous", {"assume": "revenue > sum(budget)", "proof": True}),
    ],
)
@pytest.mark.parametrize(
    ("mechanism", "fixed"), [("proportional", "with equal weights"), ("position", "no reserves")]
)
def test_a_scope_names_what_was_fixed_and_assumed(mechanism, fixed, verdict, options):
    found = searched(TRUE, mechanism=mechanism, cases=40, size=(2, 1), **options)
    assert found.verdict == verdict
    assert fixed in found.scope and options["assume"] in found.scope


def test_a_proof_says_that_it_may_be_undefined_though_no_case_was():
    found = searched("(revenue - 1e40) / (revenue - 1e40) == 1", proof=True)
    assert found.verdict == "proved" and found.scope.endswith("wherever it is defined")
    assert "defined" not in searched("v[0][-1] / 2 >= 0", proof=True).scope


def test_a_proof_says_that_it_is_undefined_wherever_a_budget_binds():
    text = "all(budget[i]/(budget[i]-payment[i]) >= 1 for i in buyers) and revenue == welfare"
    found = searched(text, proof=True)
    assert found.verdict == "proved"
    assert "undefined (division by zero)" in found.scope and "no budget binds" in found.scope


def test_a_proof_that_applies_to_no_known_market_is_unknown():
    found = searched(TRUE, assume="n > 500", proof=True)
    assert found.verdict == "unknown" and "no market was found" in found.scope


def test_tested_takes_ten_cases_that_meet_the_guard():
    assert [searched(TRUE, cases=k).verdict for k in (9, 10)] == ["unknown", "tested"]
    assert searched("implies(n > 500, revenue < 0)").verdict == "unknown"


def test_with_no_counterexample_it_gives_the_cover_and_the_closest_call():
    found = searched("new.welfare >= welfare", change="add-good", cases=20)
    assert found.verdict == "tested" and "20 cases" in found.scope
    assert found.witness is None and "closest call" in found.to_text()


def test_tested_says_what_it_did_not_reach():
    scope = searched(TRUE, assume="min(alpha) == 1", size=(2, 1)).scope
    assert "only 2 buyers and only 1 good" in scope and "pacing was not tested" in scope
    assert "pacing was" not in searched(TRUE).scope
    assert "only some ways to break ties" in searched("payment[0] >= 0").scope
    second = searched(TRUE, mechanism="second-price", cases=12, size=(2, 1))
    assert "only some of its equilibria" in second.scope


@pytest.mark.parametrize(
    ("text", "scopes", "verdict"),
    [
        (TRUE, [(1, 1), (1, 2)], "tested"),
        (TRUE, [(1, 1), (2, 1)], "bounded"),
        (f"implies(n == 1, {TRUE})", [(1, 1), (2, 1)], "tested"),
        (f"implies(v[0][0] > 3, {TRUE})", [(1, 1), (2, 1)], "tested"),
    ],
)
def test_bounded_takes_a_case_with_two_buyers_in_its_scope(text, scopes, verdict):
    assert searched(text, scopes=scopes).verdict == verdict


@pytest.mark.parametrize(
    ("text", "verdict", "words"),
    [
        ("n <= c", "unknown", "set by the sizes tried"),
        ("m <= c", "unknown", "set by the sizes tried"),
        ("log(1 + v[0][0]) <= c", "unknown", "set by the range of values"),
        ("log(budget[0]) <= c", "unknown", "set by the range of values"),
        ("alpha[0] <= c", "tested", "does much better"),
    ],
)
def test_a_figure_that_the_search_itself_set_is_no_constant(text, verdict, words):
    conjecture = read_conjecture(text, constant=("c", Fraction(1, 2)))
    plan = BestPlan(conjecture, 600, 0, 1)
    plan.sign = -1
    plan.record(
        Task("exact", conjecture, 600),
        explore(ConjectureProblem(conjecture), 0, cases=60, deepen=True),
    )
    found, scope = plan.conclusion()
    assert found == verdict and words in scope
    assert scope.startswith("no constant was found") == (verdict == "unknown")


def test_an_assumed_equality_is_met():
    assume = ["v[0][0] == 5.37", "budget[0] == 2 * v[0][0]"]
    found = pacecheck.search("revenue < 0", assume=assume, time=600)
    assert found.verdict == "refuted" and assume[1] in found.scope
    assert found.witness["market"]["budgets"][0] == "537/50"
