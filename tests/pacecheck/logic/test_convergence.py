"""The tactics for limits and for "there is" prove what is true, and nothing else."""

import pytest

from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.language import exists, forall, lam, log, total, when
from pacecheck.logic.kernel.library.notions import SEQUENCE, converges, each_converges
from pacecheck.logic.kernel.sorts import INT, REAL, function, index_sort
from pacecheck.logic.kernel.terms import variable
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.convergence import (
    at_most_in_the_limit,
    equal_in_the_limit,
    squeezed,
    tends_to,
)
from pacecheck.logic.tactics.existentials import choose_each, exhibit

Index = index_sort("Index")
s, u = variable("s", SEQUENCE), variable("u", function(INT, Index, REAL))
a, b = variable("a", REAL), variable("b", function(Index, REAL))
LIMITS = (converges(s, a), each_converges(u, b))


def prove(conclusion, script, *more):
    given = tuple(Condition("given", formula) for formula in (*LIMITS, *more))
    statement = Statement(id="test", given=given, conclusion=conclusion)
    statement.proof(lambda p: script(p, [p.hypothesis(each) for each in LIMITS]))
    return statement.proved()


def prove_limit(term, limit):
    goal = converges(lam(INT, term), limit)
    return prove(goal, lambda p, known: tends_to(p, "limit laws", term, limit, known))


def nested(t):
    return abs(s(t) - 1) * total(Index, lambda k: when(b[k] > 0, u(t)[k], s(t)))


def test_the_limit_of_a_formula_is_the_formula_of_the_limits():
    proved = prove_limit(nested, total(Index, lambda k: when(b[k] > 0, b[k], a)) * abs(1 - a))
    assert "limit_of_sum" in proved.facts()


def test_a_wrong_limit_is_rejected():
    with pytest.raises(ProofError, match="limit laws"):
        prove_limit(lambda t: s(t) * s(t), a)


@pytest.mark.parametrize(
    "term", [lambda t: when(s(t) > 0, 1, a), lambda t: log(s(t)), lambda t: s(2 * t) + t]
)
def test_a_formula_outside_the_limit_laws_is_rejected(term):
    with pytest.raises(ProofError, match="no limit is known"):
        prove_limit(term, a)


def test_only_weak_order_survives_the_limit():
    positive = forall(INT, lambda t: s(t) > 0)

    def script(p, known):
        at_most_in_the_limit(p, "order", lambda t: 0, s, known, by=positive)

    assert prove(a >= 0, script, positive).uses(Condition("given", positive))
    with pytest.raises(ProofError):
        prove(a > 0, script, positive)


def test_limits_are_equal_only_if_the_terms_are():
    def script(p, known):
        equal_in_the_limit(p, "equal", s, lambda t: 1, known, by=p.statement.hypotheses[-1])

    assert "limits_keep_order" in prove(a == 1, script, forall(INT, lambda t: s(t) == 1)).facts()
    with pytest.raises(ProofError):
        prove(a == 1, script, forall(INT, lambda t: s(t) <= 1))


def test_a_squeeze_needs_a_bound_that_vanishes():
    with pytest.raises(ProofError):
        prove(converges(s, 0), lambda p, known: squeezed(p, "squeeze", s, 0, known[0]))


def test_a_choice_for_each_t_is_a_function_and_no_constant():
    def choose(p):
        (t,) = p.fix("t", INT)
        with p.given(t) as each:
            exhibit(p, "a larger number", exists(REAL, lambda x: x > s(t)), s(t) + 1)
        return choose_each(p, "f", each.theorem)

    def as_function(p, known):
        f, larger = choose(p)
        exhibit(p, "take it", p.goal, f, by=larger)

    def as_constant(p, known):
        f, larger = choose(p)
        exhibit(p, "take it", p.goal, f(0), by=larger)

    assert prove(exists(SEQUENCE, lambda f: forall(INT, lambda t: f(t) > s(t))), as_function).steps
    with pytest.raises(ProofError):
        prove(exists(REAL, lambda x: forall(INT, lambda t: x > s(t))), as_constant)
