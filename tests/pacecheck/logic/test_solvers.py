"""What we assume of Z3, cvc5 and FLINT. Above all, no mishap reads as `unsat`."""

import os
import signal
import sys
import threading
from dataclasses import replace
from fractions import Fraction

import pytest
import z3
from flint import arb, ctx

from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Ball, Undecided
from pacecheck.logic.kernel import solvers
from pacecheck.logic.kernel.smtlib import to_query
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import variable

x = [variable(name, REAL) for name in "abcdef"]
a, b = x[:2]
EASY = [a * a + b * b < 2 * a * b]
HARD = [*(v > 0 for v in x), sum(x[k] / (x[k - 1] + x[k - 2]) for k in range(6)) < 3]

both_methods = pytest.mark.parametrize("reals_only", [False, True])
malformed = pytest.mark.parametrize(
    "text", ["(assert (> undeclared 0))", "(assert (> 1 0)", "(assert 1)"]
)


@malformed
def test_z3_raises_on_a_malformed_query(text, monkeypatch):
    broken = replace(to_query([]), text=f"(assert false){text}")
    monkeypatch.setattr(solvers, "to_query", lambda *_, **__: broken)
    with pytest.raises(z3.Z3Exception):
        solvers.ask_z3([], work=1000)


@malformed
def test_cvc5_raises_on_a_malformed_query(text):
    with pytest.raises(RuntimeError):
        solvers.ask_cvc5(f"(assert false){text}")


def test_cvc5_gives_each_status():
    assert solvers.ask_cvc5(to_query([a < b, b < a]).text) == "unsat"
    assert solvers.ask_cvc5(to_query([a < b]).text) == "sat"
    assert solvers.ask_cvc5(to_query(HARD).text, work=0) == "unknown"


@both_methods
def test_the_count_of_work_ignores_earlier_queries(reals_only):
    first, other, again = (
        solvers.ask_z3(formulas, work=3000, reals_only=reals_only)
        for formulas in (EASY, HARD, EASY)
    )
    assert (first.status, other.status, again.status) == ("unsat", "unknown", "unsat")
    assert 0 < first.work == again.work < 3000 <= other.work


@pytest.mark.parametrize(("work", "status"), [(0, "unknown"), (2**32 + 1, "unsat")])
def test_a_limit_of_any_size_means_what_it_says(work, status):
    assert solvers.ask_z3(EASY, work=work).status == status


@both_methods
def test_z3_out_of_time_is_unknown(reals_only, monkeypatch):
    monkeypatch.setattr(solvers, "_BACKSTOP_MILLISECONDS", 20)
    assert solvers.ask_z3(HARD, work=10**6, reals_only=reals_only).status == "unknown"


@both_methods
def test_z3_out_of_memory_is_unknown(reals_only, monkeypatch):
    check = z3.Solver.check

    def starved(solver):
        z3.set_param("memory_max_size", 1)
        try:
            return check(solver)
        finally:
            z3.set_param("memory_max_size", 0)

    monkeypatch.setattr(z3.Solver, "check", starved)
    assert solvers.ask_z3(HARD, work=10**6, reals_only=reals_only).status == "unknown"


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGINT to send")
def test_z3_does_not_swallow_ctrl_c(monkeypatch):
    check, timer = z3.Solver.check, threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    monkeypatch.setattr(z3.Solver, "check", lambda solver: timer.start() or check(solver))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solvers.ask_z3(HARD, work=30_000)
            timer.join()
    finally:
        signal.signal(signal.SIGINT, handler)


def test_nothing_is_assumed_of_a_division_by_zero():
    assert solvers.decide([b == 0, a / b == 0]).status == "sat"
    assert solvers.decide([b == 0, a / b == 2]).status == "sat"


def test_a_fraction_reaches_z3_exactly():
    assert solvers.decide([a == Fraction(1, 3), 3 * a == 1]).model[a] == Fraction(1, 3)


def test_an_irrational_model_is_marked_as_rounded():
    answer = solvers.ask_z3([b > 0, b * b + b == 1], work=10_000, reals_only=True)
    near = answer.model[b]
    assert answer.rounded
    assert 0 < abs(near * near + near - 1) < Fraction(1, 10**25)


@pytest.mark.parametrize("interval", [arb(0, 1), arb(1, 1), arb(0)])
def test_an_interval_that_touches_zero_has_no_sign(interval):
    with pytest.raises(Undecided):
        Ball(interval).sign()
    with pytest.raises(Undecided):
        Ball(interval).inverse()


def test_a_lowered_precision_costs_an_answer_and_gives_no_wrong_one():
    def barely_positive():
        return numbers.sqrt(Fraction(2)) * numbers.sqrt(Fraction(2)) - 2 + Fraction(1, 10**40)

    with ctx.workprec(53), pytest.raises(Undecided):
        barely_positive().sign()
    assert barely_positive().sign() == 1
