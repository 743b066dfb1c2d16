"""Writing a proof by hand: the advice on a failed step, and claims as objects and as LaTeX."""

import time

import pytest

import pacecheck
from pacecheck.checking.engines import Options, run_engine
from pacecheck.language import (
    A1,
    A2,
    A4,
    A5,
    ABSTRACT,
    MARKET,
    REAL,
    STANDING,
    B,
    Buyer,
    alpha,
    below,
    beta,
    buyer,
    claim,
    forall,
    greatest,
    implies,
    in_unit_box,
    lam,
    log,
    pay,
    total,
    variable,
)
from pacecheck.support.forking import run_forked

x = variable("x", REAL)
SAME_ENTRIES = forall(Buyer, lambda i: 2 * alpha[i] == 2 * beta[i])


def checked(conclusion, given=(), script=None):
    made = claim("mine", given=given)(lambda: conclusion)
    made.script = script
    return run_engine(made, "kernel", Options())


def test_a_failed_step_shows_its_line_its_goal_and_what_it_had():
    ranges = [below(alpha, beta), in_unit_box(alpha), alpha[buyer] == beta[buyer]]

    def script(p):
        p.have("she pays more", p.goal, by=ranges)

    lines = checked(pay(alpha)[buyer] >= pay(beta)[buyer], [STANDING, ranges], script).scope
    line = script.__code__.co_firstlineno + 1
    assert lines.startswith(f"test_hand_proofs.py, line {line}: step 'she pays more' is false")
    assert "Goal: pay(alpha, i) >= pay(beta, i)" in lines
    assert "the hypothesis below(alpha, beta): forall i: alpha(i) <= beta(i)" in lines
    assert lines.endswith("It goes through if `by` also has the hypothesis A1.")


@pytest.mark.parametrize(
    ("goal", "given", "advice"),
    [
        (log(x) > 0, [x > 1], "logarithms.log_of_one and the fact logarithms.log_increasing"),
        (B[buyer] <= greatest(Buyer, lambda i: B[i]), [], "p.fact(sums.finite_maximum, Buyer)"),
        (total(Buyer, lambda i: B[i]) >= 0, MARKET, "by_summing, if `by` also has the hypothesis"),
        (x > 2, [x > 1], "No hypothesis, earlier step or fact that was tried closes it"),
    ],
)
def test_the_advice_names_what_is_missing(goal, given, advice):
    assert advice in checked(goal, given, lambda p: p.have("at once", goal)).scope


def test_the_advice_names_an_earlier_step_but_none_from_a_closed_block():
    def script(p):
        p.by_summing("the sum is positive", total(Buyer, lambda i: B[i]) > 0, by=MARKET)
        with p.given(total(Buyer, lambda i: B[i]) > 5):
            p.have("only in here", total(Buyer, lambda i: B[i]) > 4)
        p.have("so", p.goal)

    scope = checked(total(Buyer, lambda i: B[i]) > -1, MARKET, script).scope
    assert scope.endswith("also has the step 'the sum is positive'.")


def test_equal_entries_make_equal_vectors():
    same = pay(alpha)[buyer] == pay(beta)[buyer]
    assert checked(same, SAME_ENTRIES).outcome == "proved"
    assert checked(implies(SAME_ENTRIES, same)).outcome == "proved"
    assert checked(pay(lam(Buyer, lambda i: alpha[i] + 0)) == pay(alpha)).outcome == "proved"
    assert checked(same, below(alpha, beta)).outcome == "unknown"


def test_an_assumption_may_be_the_conclusion():
    assert checked(A5, [A4, A5], lambda p: p.have("given", A5, by=A5)).outcome == "proved"
    assert checked([A4, A5], [A4, A5]).outcome == "proved"
    assert checked(implies(A5, A5)).outcome == "proved"


@pytest.mark.slow
def test_an_assumption_that_does_not_follow_is_refuted():
    false = claim("a2", given=STANDING, setting=ABSTRACT)(lambda: A2)
    assert run_engine(false, "hypothesis", Options()).outcome == "refuted"


@pytest.fixture(scope="module")
def searched():
    @claim("sums_of_100%", given=[MARKET, A1, below(alpha, beta)])
    def ordered():
        r"""Sums of $\alpha$ & of $\beta$ are ordered."""
        return total(Buyer, lambda i: alpha[i]) <= total(Buyer, lambda i: beta[i])

    @ordered.proof
    def _(p):
        with p.given(buyer) as each:
            p.have("for one_buyer", alpha[buyer] - beta[buyer] <= 0, by=below(alpha, beta))
        p.by_summing("add up", p.goal, by=each)

    false = claim("false", given=MARKET, setting=ABSTRACT)(lambda: pay(alpha)[buyer] <= B[buyer])
    return [pacecheck.search(each, time=60) for each in (ordered, false)]


@pytest.mark.slow
def test_search_takes_a_claim_object(searched):
    proved, refuted = searched
    assert (proved.verdict, refuted.verdict) == ("proved", "refuted")
    assert [step["text"].rpartition("[")[2] for step in proved.proof] == [
        "Take any i.", "below(alpha, beta)]", "steps 1-2]",
    ]  # fmt: skip
    assert proved.to_json()["proof"] == proved.proof and refuted.proof is None


@pytest.mark.slow
def test_a_claim_is_typeset_with_buyers_counted_from_one(searched, compile_latex):
    proved, refuted = (each.to_latex() for each in searched)
    assert r"\begin{proposition}" in proved and r"\begin{proof}" in proved
    assert r"\begin{example}" in refuted and "\n1 & " in refuted and "\n0 & " not in refuted
    assert f"$i =$ ${searched[1].witness['symbols']['i'] + 1}$" in refuted
    compile_latex(proved + refuted)


def test_a_forked_call_is_stopped_in_time_and_keeps_its_error():
    assert run_forked(lambda: 7, 60) == 7
    assert run_forked(lambda: time.sleep(60), 0.05) is None
    with pytest.raises(ZeroDivisionError):
        run_forked(lambda: 1 / 0, 60)
