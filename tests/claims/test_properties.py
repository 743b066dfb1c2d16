"""Uniqueness, revenue and shills: false variants are refuted, and the oracles are right."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pacecheck.claims.model.assumptions import A2, A3, individually_rational
from pacecheck.claims.model.shills import can_break_ties
from pacecheck.claims.paper.properties.revenue import (
    revenue_is_greatest,
    revenue_is_greatest_if_continuous,
)
from pacecheck.claims.paper.properties.uniqueness import uniqueness
from pacecheck.claims.remarks.shill_caveats import step_one_survives_step_three, vanishing_limit
from pacecheck.claims.remarks.starving_loop import (
    alpha_hat,
    confirm_limit_of_loop,
    loop_ends_feasible,
)
from pacecheck.counterexamples.models.abstract import rule, smoothed_payments
from pacecheck.counterexamples.models.equilibria import CONTINUOUS_RULES
from pacecheck.counterexamples.search.claim_search import sample
from pacecheck.counterexamples.witness import replay, stored_witness, to_case
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.verdicts import Outcome
from pacecheck.mechanisms.equilibrium import solve
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import make_rule, sample_options


def changed(claim, *, without, adding=()):
    return replace(claim, given=(*(c for c in claim.given if c.name != without), *adding))


def stored_case(claim):
    return to_case(stored_witness(claim.id), claim, claim.setting)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("further", [[], [individually_rational]], ids=["any rule", "an IR rule"])
def test_A3_in_place_of_A2_allows_many_equilibria(seed, further):
    variant = changed(uniqueness, without=A2.name, adding=[A3, *further])
    assert sample(variant, variant.setting, seed=seed).outcome == Outcome.REFUTED


@pytest.mark.parametrize(
    ("claim", "hypothesis"),
    [
        (uniqueness, "second equilibrium"),
        (revenue_is_greatest, "equilibrium"),
        (revenue_is_greatest, "feasible"),
        (revenue_is_greatest, "A3"),
    ],
    ids=lambda each: getattr(each, "id", each),
)
def test_a_dropped_hypothesis_is_missed(claim, hypothesis):
    variant = changed(claim, without=hypothesis)
    assert sample(variant, variant.setting, cases=400).outcome == Outcome.REFUTED


def test_A3_is_needed_where_payments_jump():
    market = {"mechanism": "contested-threshold", "values": [[1], [1]], "budgets": [1, 1]}
    symbols = {"V_bar": 1, "alpha_star": [1, 1], "alpha": [1, "1/2"]}
    variant = changed(revenue_is_greatest, without=A3.name)
    case = {"market": market | {"threshold": 1}, "symbols": symbols}
    assert replay(case, variant, variant.setting)[0].refutes


def test_A2_is_needed_where_payments_are_continuous():
    market = {"mechanism": "proportional", "values": [[1], ["1/2"]], "budgets": [1, 1]}
    symbols = {"V_bar": 1, "alpha_star": [1, 1], "alpha": [1, 0]}
    variant = changed(revenue_is_greatest_if_continuous, without=A2.name)
    assert replay({"market": market, "symbols": symbols}, variant, variant.setting)[0].refutes


@pytest.mark.parametrize("name", CONTINUOUS_RULES)
def test_the_rules_drawn_for_continuity_declare_it(name):
    options = sample_options(name, 2, 1, lambda choices: choices[0])
    assert "continuous" in make_rule(name, options).meets


def test_the_loop_starves_the_third_buyer():
    case = stored_case(loop_ends_feasible)
    budgets, end, point = case.market.budgets, case[alpha_hat], [Fraction(1)] * 2
    point.append(end[2])
    assert confirm_limit_of_loop(case, tuple(point), end)
    for turn in range(10):
        i, paid = turn % 2, smoothed_payments(case, point)
        assert paid[i] > budgets[i]
        assert paid[2] > budgets[2] or turn < 2
        point[i] *= budgets[i] / paid[i]
        assert smoothed_payments(case, point)[i] == budgets[i]
        assert point[i] > end[i]
    assert max(a - b for a, b in zip(point, end, strict=True)) < Fraction(1, 100)


def test_a_vector_that_the_loop_does_not_reach_is_not_confirmed():
    case = stored_case(loop_ends_feasible)
    end = case[alpha_hat]
    with pytest.raises(Undecided):
        confirm_limit_of_loop(case, (Fraction(1), Fraction(1), end[2]), (end[0] / 2, *end[1:]))


@pytest.mark.parametrize("point", ["1 1 0", "1 1/2 1", "1/2 1/2 1", "1/4 1 1"])
def test_the_vanishing_limit_is_close_to_a_narrow_smoothing(point):
    case, a = stored_case(step_one_survives_step_three), tuple(map(Fraction, point.split()))
    narrow = rule(case).smoothed_payments(case.market.bids(a), Fraction(1, 10**6))
    gaps = [abs(p - q) for p, q in zip(narrow, vanishing_limit(case, a), strict=True)]
    assert max(gaps) < Fraction(1, 10**5)


def test_only_payments_that_split_the_tie_are_confirmed():
    case = stored_case(step_one_survives_step_three)
    oracle, ones = case.setting.oracles[can_break_ties], (Fraction(1),) * 3
    assert oracle(case, ones, (Fraction(1, 3), Fraction(2, 3), 0))
    with pytest.raises(Undecided):
        oracle(case, ones, (Fraction(1, 3), Fraction(1, 3), 0))


@pytest.mark.parametrize(
    ("budgets", "split"), [(["1/4", "1/2"], "0 1/3 2/3"), (["1/2", "1/4"], "0 2/3 1/3")]
)
def test_the_same_shill_bids_need_a_split_that_depends_on_budgets(budgets, split):
    market = {"mechanism": "first-price", "values": [["1/2"], [1], [1]], "budgets": [1, *budgets]}
    found = solve(Market.from_mapping(market))
    assert found.multipliers == (1, Fraction(3, 4), Fraction(3, 4))
    assert [share for (share,) in found.allocation] == list(map(Fraction, split.split()))
