"""The float dynamics follow the exact ones, and the dynamics' settings grant only what is true."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

from pacecheck.claims.model import dynamics as exact
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import (
    B,
    V_bar,
    Vector,
    alpha0,
    buyer,
    delta,
    eta,
    gamma,
    kappa,
    mu,
    t,
)
from pacecheck.claims.paper.borgs.convergence import horizon, later_horizon
from pacecheck.claims.paper.borgs.pacing_time import pacing_ends
from pacecheck.claims.paper.weights import alpha_lower
from pacecheck.claims.paper.weights.average_convergence import pacing
from pacecheck.claims.paper.weights.log_step import moves_little
from pacecheck.claims.remarks.average_budget import average_bound
from pacecheck.claims.remarks.step_sizes import SINGLE_MOVES
from pacecheck.claims.remarks.step_sizes import budget as budget_under_constants
from pacecheck.claims.remarks.step_sizes import pacing as pacing_under_constants
from pacecheck.counterexamples.models.abstract import smoothed_payments
from pacecheck.counterexamples.models.weights import alpha_hat
from pacecheck.counterexamples.search.claim_search import sample
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.counterexamples.witness import judge, to_case
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import free_variables, rebuild, variable
from pacecheck.logic.printing import to_text
from pacecheck.logic.verdicts import Outcome
from pacecheck.mechanisms import dynamics as floats

ROUNDS = 12
MARKETS = [
    {"mechanism": "first-price", "values": [[4, 1], [3, 2]], "budgets": ["9/10", 5]},
    {"mechanism": "volume-discount", "values": [[3], [1]], "budgets": ["1/2", 2], "threshold": 1},
    {
        "mechanism": "position",
        "values": [[5], [4]],
        "budgets": ["11/10", "7/10"],
        "qualities": [1, "1/2"],
    },
]
SYMBOLS = {"V_bar": 5, "delta": "1/2", "gamma": "1/4", "eta": "1/5", "alpha0": ["4/5", "1/10"]}


def as_float(value):
    return float(numbers.enclose(value).mid())


def as_floats(vector):
    return np.array([as_float(entry) for entry in vector])


def case_of(market):
    return to_case({"market": market, "symbols": {**SYMBOLS, "t": 0}}, horizon, horizon.setting)


def drawn_cases(claim, setting, count):
    choose, cases = random.Random(0).choice, []
    while len(cases) < count:
        with suppress(NoCase, Undecided):
            case = Case(claim, setting, choose)
            case.complete()
            cases.append(case)
    return cases


@pytest.mark.parametrize("market", MARKETS, ids=lambda market: market["mechanism"])
@pytest.mark.parametrize(
    ("run", "term"),
    [(floats.borgs, exact.borgs), (floats.multiplicative_weights, exact.weights)],
    ids=["borgs", "weights"],
)
def test_float_runs_follow_the_exact_definitions(market, run, term):
    case = case_of(market)

    def pay(multipliers):
        return as_floats(smoothed_payments(case, tuple(map(Fraction, multipliers))))

    rounds = run(pay, as_floats(case[B]), as_floats(case[alpha0]), as_float(case[eta]))
    found = np.array([state.multipliers for state in islice(rounds, ROUNDS)])
    wanted = np.array([as_floats(case.world.value(term(t))) for t in range(ROUNDS)])
    assert found == pytest.approx(wanted, rel=1e-9)
    assert np.diff(wanted, axis=0).min() < 0 < np.diff(wanted, axis=0).max()


def test_float_horizons_are_the_repaired_ones():
    for case in drawn_cases(later_horizon, later_horizon.setting, 25):
        budgets, start = as_floats(case[B]), as_floats(case[alpha0])
        bound, width, share, step = (as_float(case[s]) for s in (V_bar, delta, gamma, eta))
        terms = (exact.T_BF, exact.repaired_horizon, gamma / exact.C)
        first, second, largest = (as_float(case.world.value(term)) for term in terms)
        found = floats.borgs_horizons(budgets, start, bound, share, step, float(min(case[kappa])))
        assert found == pytest.approx((max(first, 0), second))
        assert floats.largest_borgs_step(budgets, bound, width, share) == pytest.approx(largest)


def test_floats_allow_the_steps_inside_the_exact_interval():
    def is_inside(case):
        bounds = [delta / V_bar, *([exact.rivals_step] if case.market.n > 1 else [])]
        room = all(case[eta] < case.world.value(bound) for bound in bounds)
        return room and judge(case).hypotheses == Truth.TRUE

    inside = list(filter(is_inside, drawn_cases(pacing, pacing.setting, 60)))
    assert {1, 2} <= {case.market.n for case in inside}
    for case in inside:
        ranges = (as_float(case[symbol]) for symbol in (V_bar, delta, gamma))
        step, budgets = as_float(case[eta]), as_floats(case[B])
        assert floats.weights_step_is_allowed(step, budgets, *ranges, float(min(case[mu])))


@pytest.mark.parametrize(
    ("claim", "granted"),
    [
        (moves_little, exact.bounded_excess),
        (average_bound, exact.uniform_lower_bound),
        (budget_under_constants, exact.coordinate_bounds),
    ],
    ids=["excess", "lower bound", "constants"],
)
def test_what_is_granted_holds_wherever_it_is_sampled(claim, granted):
    grant = claim.setting.assumed_by_construction[granted.formula]
    ungranted = claim.setting.but(
        assumed_by_construction={granted.formula: lambda case: False},
        samples={Vector: SINGLE_MOVES.samples[Vector]},
    )
    cases = filter(grant, drawn_cases(claim, ungranted, 20))
    truths = [case.world.truth(granted.formula) for case in cases]
    assert min(truths) >= Truth.UNDECIDED
    assert truths.count(Truth.LIKELY) >= 10


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("claim", [horizon, pacing_ends], ids=["theorem", "lemma"])
def test_sampling_refutes_the_stated_horizon_by_itself(claim, seed):
    assert sample(claim, claim.setting, seed=seed, cases=claim.cases).outcome == Outcome.REFUTED


@pytest.mark.parametrize("claim", [pacing, pacing_under_constants], ids=["theorem", "remark"])
def test_the_bound_that_is_sampled_in_place_of_the_limit_is_proved(claim):
    assert "early-rounds-are-few" in claim.tested_as.proved().lemmas()


def test_the_lower_bound_mentions_only_what_the_paper_lists():
    claim, bound = alpha_lower.stays_above_own_floor, alpha_lower.own_floor
    assert claim.conclusion is (bound > 0) & (exact.weights(t)[buyer] >= bound)
    for part in (claim, alpha_lower.can_afford_something):
        assert part in alpha_lower.RESULT.parts
        assert part.proved()

    names = {eta: "step", B[buyer]: "budget", alpha0[buyer]: "start", alpha_hat: "threshold"}
    for bid in (1, alpha_hat):
        assert set(free_variables(alpha_lower.alone(bid))) <= {buyer, alpha_hat}
        names[smoothed(alpha_lower.alone(bid))[buyer]] = "payment"

    def named(term):
        if term in names:
            return variable(names[term], REAL)
        return rebuild(term, tuple(map(named, term.args))) if term.args else term

    def mentions(term):
        return set(map(to_text, free_variables(named(term))))

    assert mentions(bound) == {"step", "budget", "start", "payment", "threshold"}
    assert mentions(alpha_lower.affordable.formula) == {"budget", "payment", "threshold"}
    assert "V_bar" in mentions(exact.floor(buyer))


@pytest.mark.parametrize("bound_on_values", [4, 100])
def test_the_lower_bound_is_one_largest_step_below_the_threshold(bound_on_values):
    """Alone, she pays 3 times her multiplier: a third is affordable, and she overspends by 2."""
    claim = alpha_lower.stays_above_own_floor
    market = {"mechanism": "first-price", "values": [[4], [3]], "budgets": [1, 1]}
    own = {"V_bar": bound_on_values, "alpha_hat": "1/3", "i": 0, "t": 3}
    case = to_case({"market": market, "symbols": {**SYMBOLS, **own}}, claim, claim.setting)
    assert as_float(case.world.value(alpha_lower.own_floor)) == pytest.approx(np.exp(-2 / 5) / 3)
    assert case.world.truth(claim.conclusion) == judge(case).hypotheses == Truth.TRUE


def test_the_lower_bound_fails_at_a_multiplier_that_she_cannot_afford():
    claim = alpha_lower.stays_above_own_floor
    false = replace(claim, given=tuple(c for c in claim.given if c is not alpha_lower.affordable))
    in_range = claim.setting.but(draws={alpha_hat: lambda case: Fraction(1)})
    assert sample(false, in_range, seed=1, cases=200).outcome == Outcome.REFUTED
