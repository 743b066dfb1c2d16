"""The kernel is handed wrong proofs of each kind, and must reject them all."""

import copy
import dataclasses
from fractions import Fraction

import pytest

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, StepFailed, Theorem
from pacecheck.logic.kernel.language import (
    bind,
    define,
    derivative,
    exists,
    forall,
    implies,
    lam,
    log,
    sqrt,
    total,
)
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import INT, REAL, abstract_sort, function, index_sort
from pacecheck.logic.kernel.terms import FALSE, TRUE, expand, make, variable
from pacecheck.logic.statement import Condition, Statement

Index = index_sort("Index")
x, y = variable("x", REAL), variable("y", REAL)
f, g = (variable(name, function(Index, REAL)) for name in "fg")


def statement(conclusion, *given, script=None, id="s"):
    script = script or (lambda p: p.have("at once", p.goal, by=given))
    conditions = tuple(Condition(str(each), each) for each in given)
    return Statement(id=id, given=conditions, conclusion=conclusion, script=script)


def test_a_true_step_is_accepted_and_keeps_its_assumptions():
    theorem = kernel.step(x * x > 1, [kernel.assume(x > 1)])
    assert theorem.formula is expand(x * x > 1)
    assert len(theorem.assumptions) == 1


def test_a_false_step_comes_with_a_model():
    with pytest.raises(StepFailed) as failure:
        kernel.step(x * x > 1, [kernel.assume(x > 0)])
    assert failure.value.false
    assert 0 < failure.value.model[x] <= 1


def test_a_step_that_needs_a_fact_is_undecided_and_not_false():
    with pytest.raises(ProofError, match="'at once' is undecided") as failure:
        statement(log(x) <= x, x > 0).proved()
    assert not failure.value.false


def test_a_false_step_about_every_index_is_called_false():
    with pytest.raises(StepFailed, match=r"'at once' is false.*Model"):
        statement(forall(Index, lambda i: f[i] > 0), forall(Index, lambda i: f[i] >= 0)).proved()


def test_theorems_cannot_be_forged_or_changed():
    honest = kernel.step(x <= x, [])
    with pytest.raises(ProofError):
        Theorem(FALSE, (), "step", (), "", object())
    with pytest.raises((ValueError, TypeError)):
        dataclasses.replace(honest, formula=FALSE)
    with pytest.raises(dataclasses.FrozenInstanceError):
        copy.copy(honest).formula = FALSE
    with pytest.raises(AttributeError):
        honest.formula.op = "lt"
    with pytest.raises(ProofError):
        type("Forged", (Theorem,), {})
    with pytest.raises(ProofError, match="not a theorem"):
        kernel.step(FALSE, [FALSE])


def test_an_assumed_variable_is_not_arbitrary():
    with pytest.raises(ProofError, match="not arbitrary"):
        kernel.generalise(kernel.assume(x > 0), x)


def test_a_variable_inside_a_definition_is_not_arbitrary():
    @define("P", opaque=True)
    def hidden():
        return x > 0

    positive = kernel.step(x > 0, [kernel.assume(hidden), kernel.unfold(hidden)])
    with pytest.raises(ProofError, match="not arbitrary"):
        kernel.generalise(positive, x)


def test_instantiation_captures_no_variable():
    unbounded = kernel.assume(bind("forall", x, bind("exists", y, y > x)))
    assert unbounded.at(y).formula is exists(REAL, lambda z: y < z)
    assert unbounded.at(y).formula is not exists(REAL, lambda z: z < z)


def test_a_witness_is_not_arbitrary():
    def script(p):
        z, _ = p.obtain(
            "z", p.have("some number is positive", exists(REAL, lambda z: z > 0), using=[1])
        )
        kernel.generalise(p.last_step, z)

    with pytest.raises((ProofError, TypeError)):
        statement(forall(REAL, lambda z: z > 0), script=script).proved()


def test_a_witness_depends_on_what_it_was_chosen_for():
    def script(p):
        with p.given(x):
            above = p.have("x + 1 is above x", exists(REAL, lambda z: z > x), using=[x + 1])
            z, _ = p.obtain("z", above)
        p.have("so one number is above all", p.goal, by=p.last_step, using=[z])

    with pytest.raises(StepFailed):
        statement(exists(REAL, lambda z: forall(REAL, lambda w: z > w)), script=script).proved()


def test_a_block_does_not_leak_its_assumption():
    def script(p):
        with p.given(x > 0):
            inside = p.have("inside", x >= 0)
        p.have("outside", p.goal, by=inside)

    with pytest.raises(ProofError, match="the claim does not"):
        statement(x >= 0, script=script).proved()


def test_a_proof_cannot_add_a_hypothesis():
    with pytest.raises(ProofError, match="does not assume"):
        statement(x > 0, script=lambda p: p.have("by fiat", p.goal, by=x > 1)).proved()
    with pytest.raises(ProofError, match="the claim does not"):
        statement(
            x > 0, script=lambda p: p.have("by fiat", p.goal, by=kernel.assume(x > 1))
        ).proved()


@pytest.mark.parametrize(
    ("reason", "cause"), [(statement(x <= x), "p.use"), (None, "not a theorem"), ("x", "not a")]
)
def test_what_is_no_reason_is_named(reason, cause):
    with pytest.raises(ProofError, match=cause):
        statement(x <= x, script=lambda p: p.have("at once", p.goal, by=[reason])).proved()


def test_a_proof_of_something_else_is_no_proof():
    with pytest.raises(StepFailed):
        statement(x > 0, script=lambda p: p.have("true, but beside the point", x <= x)).proved()
    other = kernel.step(x <= x, [])
    with pytest.raises(ProofError, match="not at the claim"):
        kernel.certify("s", [], x > 0, other, kernel.step(TRUE, []))


def test_a_script_cannot_move_the_goal():
    def moves_the_goal(p):
        p.statement.conclusion = x <= x
        p.have("done", p.goal)

    with pytest.raises(ProofError):
        statement(x > 0, script=moves_the_goal).proved()
    with pytest.raises(AttributeError):
        statement(x > 0, script=lambda p: setattr(p, "goal", x <= x)).proved()


def test_a_derivative_is_not_taken_to_exist():
    slope = derivative(lambda z: abs(z), 0)
    with pytest.raises(ProofError, match="may be undefined"):
        statement(slope == slope).proved()


def test_a_missing_premise_is_not_detached():
    both = kernel.assume(implies((x > 0) & (y > 0), x * y > 0))
    with pytest.raises(ProofError, match="no premise"):
        kernel.detach(both, kernel.assume(x > 0))


def test_lemmas_cannot_rest_on_each_other():
    first = statement(x > 0, script=lambda p: p.use(second), id="first")
    second = statement(x > 0, script=lambda p: p.use(first), id="second")
    with pytest.raises(ProofError, match="rests on itself"):
        first.proved()
    with pytest.raises(ProofError):
        second.proved()


def test_an_unproved_lemma_proves_nothing():
    lemma = Statement(id="hope", given=(), conclusion=x > 0)
    with pytest.raises(ProofError, match="rests on hope, which is not proved"):
        statement(x >= 0, script=lambda p: p.use(lemma)).proved()


def test_a_lemma_is_used_only_where_its_hypotheses_hold():
    lemma = statement(x * x >= x, x >= 1, id="lemma")
    with pytest.raises(StepFailed, match="in showing"):
        statement(y * y >= y, script=lambda p: p.use(lemma, {x: y})).proved()


@pytest.mark.parametrize(
    "formula", [x / x == 1, 1 / x == 1 / x, 0 * (1 / x) == 0, log(x) == log(x), sqrt(x) <= sqrt(x)]
)
def test_what_may_be_undefined_is_not_proved(formula):
    with pytest.raises(ProofError):
        statement(formula).proved()
    assert statement(formula, x > 0).proved().theorem.rule == "lemma"


def test_an_undefined_hypothesis_or_summand_is_caught():
    with pytest.raises(ProofError, match="may be undefined"):
        statement(x <= x, log(y) > 0).proved()
    inverses = total(Index, lambda i: 1 / f[i])
    with pytest.raises(ProofError, match="may be undefined"):
        statement(inverses == inverses).proved()


def test_definedness_cannot_be_shown_of_another_formula():
    formula = 1 / x == 1 / x
    with pytest.raises(ProofError, match="not shown to be defined"):
        kernel.certify("s", [], formula, kernel.step(formula, []), kernel.step(TRUE, []))


def test_induction_needs_both_cases():
    with pytest.raises(StepFailed):
        statement(FALSE, script=lambda p: p.induction("no start", lambda t: t >= 1, by=[])).proved()
    with pytest.raises(StepFailed):
        statement(FALSE, script=lambda p: p.induction("no step", lambda t: t <= 0, by=[])).proved()
    goal = forall(INT, lambda t: implies(t >= 0, t > -1))
    statement(goal, script=lambda p: p.induction("both", lambda t: t > -1, by=[])).proved()


def test_facts_about_finite_sets_are_not_given_for_others():
    with pytest.raises(TypeError, match="finite"):
        kernel.fact("induction_on_subsets", INT)
    with pytest.raises(TypeError, match="finite"):
        kernel.fact("finite_maximum", abstract_sort("Points"))
    with pytest.raises(ProofError, match="no fact"):
        kernel.fact("wishful")


def test_a_loose_bound_variable_is_no_formula():
    with pytest.raises(ProofError, match="not a formula"):
        kernel.assume(make("bound", (), REAL, 0) > 0)


def test_different_functions_are_not_confused():
    crossed = [total(Index, lambda i: f[i] * x), total(Index, lambda i: f[i] * y)]
    with pytest.raises(StepFailed):
        kernel.step(crossed[0] == crossed[1], [])
    kernel.step(crossed[0] == crossed[1], [kernel.assume(x == y)])
    with pytest.raises(StepFailed):
        kernel.step(lam(REAL, lambda a, b: a - b) == lam(REAL, lambda a, b: b - a), [])


def test_what_a_proof_rests_on_is_read_off_it():
    below = forall(Index, lambda i: f[i] <= g[i])
    goal = total(Index, lambda i: f[i]) <= total(Index, lambda i: g[i])
    lemma = statement(
        goal, below, script=lambda p: p.by_summing("sum", p.goal, by=below), id="lemma"
    )
    result = statement(goal, below, x > 0, script=lambda p: p.use(lemma))
    proved = result.proved()
    assert proved.lemmas() == ["lemma"]
    assert sums.sum_nonnegative.name in proved.facts()
    assert [proved.uses(each) for each in result.given] == [True, False]


def test_no_float_enters_a_term():
    with pytest.raises(TypeError, match="Fraction"):
        _ = x == 1 / 3
    kernel.step(3 * x == 1, [kernel.assume(x == Fraction(1, 3))])
