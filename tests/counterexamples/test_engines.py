"""Each engine refutes a false claim, passes a true one, and flags contradictory hypotheses."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pacecheck.checking import catalog
from pacecheck.claims.model.assumptions import A1, MARKET, MODEL
from pacecheck.claims.model.bid_maximizing import EQUILIBRIUM, liquid_welfare
from pacecheck.claims.model.symbols import x_star, y
from pacecheck.counterexamples import algebra
from pacecheck.counterexamples.models.bid_maximizing import BID_MAXIMIZING
from pacecheck.counterexamples.search import claim_search
from pacecheck.counterexamples.setting import PLAIN
from pacecheck.counterexamples.smt import search as finite
from pacecheck.counterexamples.witness import replay
from pacecheck.framework import claim
from pacecheck.logic.kernel.language import derivative, exp, forall, maximum, total, when
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import variable
from pacecheck.logic.verdicts import Outcome
from pacecheck.support.errors import BadInput

a, b = variable("a", REAL), variable("b", REAL)
Index = index_sort("Index")
f = variable("f", function(Index, REAL))

ENGINES = {
    "hypothesis": lambda c: claim_search.sample(c, c.setting),
    "z3": lambda c: finite.search(c, c.setting),
    "sympy": lambda c: algebra.check(c, c.setting, c.algebra),
}
PASSES = {"hypothesis": Outcome.TESTED, "z3": Outcome.BOUNDED, "sympy": Outcome.CONFIRMED}


def stated(conclusion, *given, **options):
    return claim("example", given=given, **options)(lambda: conclusion)


def assert_refutes(evidence, false):
    assert evidence.outcome == Outcome.REFUTED
    assert replay(evidence.witness, false, false.setting)[0].refutes


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "conclusion",
    [
        (a + b) ** 2 == a**2 + b**2,
        total(Index, lambda i: f[i]) ** 2 == total(Index, lambda i: f[i] ** 2),
    ],
    ids=str,
)
def test_a_false_claim_is_refuted(engine, conclusion):
    false = stated(conclusion)
    assert_refutes(ENGINES[engine](false), false)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_true_claim_passes(engine):
    assert (
        ENGINES[engine](stated((a + b) ** 2 == a**2 + 2 * a * b + b**2)).outcome == PASSES[engine]
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_contradictory_hypotheses_are_flagged(engine):
    evidence = ENGINES[engine](stated(a == 7, a > 1, a < 0))
    assert evidence.outcome == (Outcome.FAILED if engine == "hypothesis" else Outcome.VACUOUS)


@pytest.mark.parametrize("engine", ["hypothesis", "z3"])
def test_a_false_bound_on_markets_is_refuted(engine):
    bound = liquid_welfare(x_star) >= Fraction(9, 10) * liquid_welfare(y)
    false = stated(bound, MARKET, EQUILIBRIUM, setting=BID_MAXIMIZING)
    assert_refutes(ENGINES[engine](false), false)


@pytest.fixture(scope="module")
def joins_without_a1():
    joins = catalog.claims_by_id()["lem:join-closure"]
    weaker = replace(joins, given=(*MODEL, *(each for each in joins.given if each is not A1)))
    return joins, weaker, ENGINES["z3"](weaker)


def test_a_table_refutes_through_a_rule_on_all_bids(joins_without_a1):
    joins, weaker, evidence = joins_without_a1
    assert_refutes(evidence, weaker)
    assert "IR" in evidence.witness["by_construction"]
    assert "A1" in replay(evidence.witness, joins, joins.setting)[0].doubt


@pytest.mark.parametrize(
    "tampering",
    [{"alpha": ["1"]}, {"alpha": None}, {"V_bar": 0.5}, {"V_bar": "1/0"}, {"table": []}],
)
def test_a_malformed_witness_is_bad_input(joins_without_a1, tampering):
    _, weaker, evidence = joins_without_a1
    witness = evidence.witness | {"symbols": evidence.witness["symbols"] | tampering}
    with pytest.raises(BadInput, match=next(iter(tampering))):
        replay(witness, weaker, weaker.setting)


def test_the_same_seed_gives_the_same_evidence():
    joins = catalog.claims_by_id()["lem:join-closure"]
    first, second = (claim_search.sample(joins, joins.setting, seed=5, cases=20) for _ in range(2))
    assert first == second


def test_only_cases_that_meet_the_hypotheses_count():
    evidence = ENGINES["hypothesis"](stated(a + b >= b, a >= 1))
    assert evidence.outcome == Outcome.TESTED
    assert 10 <= evidence.details["cases"] < claim_search.CASES


def test_a_witness_is_shrunk():
    witness = ENGINES["hypothesis"](stated(total(Index, lambda i: f[i]) <= 1)).witness
    (only_entry,) = witness["symbols"]["f"]
    assert Fraction(only_entry).denominator == 1


def test_z3_invents_no_counterexample_from_a_zero_divisor():
    evidence = ENGINES["z3"](stated(a / (a + b) <= 1, a >= 0, b >= 0))
    assert evidence.outcome == Outcome.BOUNDED
    assert "undefined" in evidence.scope


def test_z3_tells_of_undefined_cases_that_only_a_later_scope_has():
    assert "undefined" in ENGINES["z3"](stated((a + 1) / (a + 1) == 1)).scope
    assert "undefined" not in ENGINES["z3"](stated((a + 1) / (a + 1) == 1, a >= 0)).scope


def test_a_doubtful_failure_names_its_own_doubt():
    uncertain = forall(REAL, lambda z: z * z >= 0)
    for seed in range(5):
        evidence = claim_search.sample(stated(b < b, uncertain, a > 2), PLAIN, seed=seed)
        assert evidence.outcome == Outcome.UNKNOWN
        assert evidence.scope.endswith("is not certain")


def test_an_irrational_model_is_rounded_or_left_alone():
    near = stated(b * b + b < 1, b > 0, b < Fraction(9, 10))
    assert_refutes(ENGINES["z3"](near), near)
    only_irrational = ENGINES["z3"](stated(b < 0, b > 0, b * b + b == 1))
    assert only_irrational.outcome == Outcome.UNKNOWN


def test_sympy_checks_derivatives_and_catches_a_slip():
    slope = derivative(lambda z: z * exp(z), a)
    assert algebra.check_steps({"slope": slope == (1 + a) * exp(a)}).outcome == Outcome.CONFIRMED
    assert algebra.check_steps({"slip": slope == a * exp(a)}).outcome == Outcome.FAILED


def test_sympy_does_not_crash_on_a_piecewise_maximum():
    piecewise = when(1 / maximum(0, (a + 1) / b) > 0, 1, 0)
    evidence = ENGINES["sympy"](stated(piecewise * a == a))
    assert evidence.outcome == Outcome.UNKNOWN
