"""The experiments' fast float code, against slower code that shares nothing with it."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from pacecheck.experiments import borgs, demand, float_solvers, pace, smoothed_markets, weights
from pacecheck.experiments.budget_scales import lowess
from pacecheck.experiments.experiment import Configuration
from pacecheck.experiments.instances import Instance, calibrated, draw
from pacecheck.mechanisms.polytopes import optimal_liquid_welfare, polytope_of
from pacecheck.mechanisms.rules import rule_of


def one(setting, scale=1):
    return draw(setting, seed=1)[0].scaled(scale)


@pytest.mark.parametrize("slots", [1, 3, 7])
@pytest.mark.parametrize("scale", [0.1, 1, 100])
def test_best_utilities_solve_the_linear_program(slots, scale):
    market = one(Configuration("position", 5, 4, 1, slots, 0.7), scale)
    qualities = market.setting.qualities
    prices = demand.slot_prices(market.start[:, None] * market.values, qualities)
    rows = np.vstack([prices.ravel(), np.kron(np.eye(4), np.ones(slots))])
    expected = [
        -linprog((prices - np.outer(values, qualities)).ravel(), rows, [budget, 1, 1, 1, 1]).fun
        for values, budget in zip(market.values, market.budgets, strict=True)
    ]
    found = demand.best_utilities(market.values, qualities, prices, market.budgets)
    assert found == pytest.approx(expected, abs=1e-9)


def test_gaps_in_a_market_solved_by_hand():
    # The first buyer paces to 3/4 and gains 1 from the top slot, while the other would gain her
    # 3/2. The second buyer can gain nothing.
    setting = Configuration("position", 2, 1, 1, slots=2, decay=0.5)
    market = Instance(setting, np.array([[4.0], [1.0]]), np.array([3.0, 9.0]), None, None)
    gaps = demand.demand_gaps(market, float_solvers.equilibrium(market))
    assert gaps == pytest.approx([1 / 3, np.nan], nan_ok=True, abs=1e-6)


def test_a_single_slot_leaves_no_gap():
    market = one(Configuration("position", 6, 8, 1, slots=1))
    assert np.nanmax(np.abs(demand.demand_gaps(market, float_solvers.equilibrium(market)))) < 1e-5


@pytest.mark.parametrize("mechanism", ["matching", "shared-capacity"])
def test_best_liquid_welfare_is_the_exact_optimum(mechanism):
    market = one(Configuration(mechanism, 5, 5, 1), 1.5)
    exact, _ = optimal_liquid_welfare(float_solvers.exact_market(market))
    assert float_solvers.best_liquid_welfare(market) == pytest.approx(float(exact))


def test_the_exact_solver_stands_in_when_floats_fail(monkeypatch):
    market = one(Configuration("matching", 5, 5, 1), 1.5)
    fast = float_solvers.equilibrium(market)
    monkeypatch.setattr(float_solvers, "solve_floats", lambda *_: 1 / 0)
    slow = float_solvers.equilibrium(market)
    assert slow.multipliers == pytest.approx(fast.multipliers, abs=1e-5)
    assert slow.payments == pytest.approx(fast.payments, abs=1e-5)


@pytest.mark.parametrize(
    "setting",
    [
        Configuration("first-price", 5, 6, 1, slots=1),
        Configuration("position", 5, 6, 1, slots=3, decay=0.6),
        Configuration("shared-capacity", 5, 6, 1),
    ],
)
def test_the_oracle_of_pace_maximises_bids(setting):
    market = one(setting)
    exact = float_solvers.exact_market(market)
    best = polytope_of(exact).best_outcome(exact.bids(map(Fraction, market.start)))
    assert pace.oracle(market)(market.start) == pytest.approx(np.array(exact.received(best), float))


def test_smoothed_position_payments_are_the_exact_ones():
    market = one(Configuration("position", 4, 3, 1, slots=4, decay=0.6))
    exact = float_solvers.exact_market(market)
    payments = rule_of(exact).smoothed_payments(exact.bids([1] * 4), Fraction(1, 5))
    found = float_solvers.smoothed_payments(market, 0.2, 1)(np.ones(4))
    assert found == pytest.approx(np.array(payments, float), rel=1e-3)


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("mechanism", ["position", "proportional"])
def test_smoothed_payments_match_sampling(mechanism, power):
    market = one(Configuration(mechanism, 4, 3, 1, slots=4, decay=0.6))
    noise = np.random.default_rng(0).uniform(0.8, 1, (40_000, 4, 1))
    bids = noise * market.start[:, None] * market.values
    shares = bids / bids.sum(axis=1, keepdims=True)
    if mechanism == "position":
        shares = 0.6 ** (-bids).argsort(axis=1).argsort(axis=1)
    found = float_solvers.smoothed_payments(market, 0.2, power)(market.start)
    assert found == pytest.approx((bids**power * shares).sum(axis=2).mean(axis=0), rel=0.01)


@pytest.mark.parametrize("guess", [0.01, 100])
def test_calibration_reaches_its_target_from_either_side(guess):
    markets = draw(Configuration("first-price", 10, 10, 3), seed=0)
    _, scaled = calibrated(markets, lambda m: m.budgets.mean(), 2, buyers=30, guess=guess)
    assert np.mean([market.budgets for market in scaled]) == pytest.approx(2, rel=0.04)


def test_lowess_follows_a_curve():
    xs, grid = np.linspace(0, 1, 500), np.array([0, 0.5, 1])
    assert lowess(xs, xs**2, grid) == pytest.approx(grid**2, abs=0.01)


def test_a_coarse_borgs_step_says_so_and_traces_the_same_curve():
    setting = Configuration("proportional", 3, 4, 1, budget_law="narrow")
    market = replace(one(setting, 0.3), start=np.array([0.9, 0.8, 0.3]))
    fine, coarse = borgs.run(market, None), borgs.run(market, borgs.COARSE_STEP)
    assert (fine["meets_hypotheses"], coarse["meets_hypotheses"]) == (True, False)
    assert fine["worst_overspending"][0] > 1
    assert 0 < fine["pacing_time"] < 1
    assert coarse["pacing_time"] == pytest.approx(fine["pacing_time"], abs=0.01)
    assert coarse["worst_overspending"] == pytest.approx(fine["worst_overspending"], abs=0.04)


def test_stopping_weights_at_rest_changes_nothing_that_matters():
    setting = Configuration(
        "proportional", 3, 4, 1, budget_law="narrow", reading=weights.LARGE_STEP
    )
    market = replace(one(setting, 0.05), start=np.array([0.9, 0.8, 0.1]))
    early, late = weights.run(market), weights.run(market, at_rest=1e-12)
    assert early["rounds"] < late["rounds"]
    assert not early["meets_hypotheses"]
    for column in weights.MEASURES:
        assert early[column] == pytest.approx(late[column], rel=0.01)
    resting = smoothed_markets.rough_equilibrium(market, weights.POWER)
    assert early["mean_multiplier"] == pytest.approx(resting.mean(), rel=0.02)
    # Average overspending telescopes to log(α⁰/α)/(ηHB).
    excess = np.log(market.start / resting) / (early["step"] * weights.ROUNDS * market.budgets)
    assert early["worst_overspending"][-1] == pytest.approx(excess.max(), rel=0.03)
