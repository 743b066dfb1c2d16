import math
from itertools import islice

import numpy as np
import pytest

from pacecheck.mechanisms import dynamics
from pacecheck.mechanisms.dynamics import Round

VALUES = np.array([4.0, 1.0])
BUDGETS = np.array([1.0, 2.0])
START = np.array([0.5, 0.5])


def pay_own_bid(multipliers):
    """The first buyer must pace to 1/4; the second cannot spend her budget."""
    return multipliers * VALUES


def after(rounds, run):
    return next(islice(run, rounds, None))


def test_borgs_steps_down_when_over_budget_and_up_otherwise():
    step = after(1, dynamics.borgs(pay_own_bid, BUDGETS, START, math.log(1.25)))
    assert step.multipliers == pytest.approx([0.4, 0.625])
    assert step.payments == pytest.approx([1.6, 0.625])


def test_borgs_steps_up_at_exactly_the_budget():
    start = np.array([0.25, 1.0])
    step = after(1, dynamics.borgs(pay_own_bid, BUDGETS, start, math.log(2)))
    assert step.multipliers == pytest.approx([0.5, 1])


def test_borgs_is_an_approximate_equilibrium_at_its_horizon():
    step = dynamics.largest_borgs_step(BUDGETS, 4, delta=0.5, gamma=0.1)
    assert step == pytest.approx(0.1 * 0.5 / 8)
    feasible, converged = dynamics.borgs_horizons(BUDGETS, START, 4, 0.1, step)
    assert feasible == pytest.approx(160 * math.log(4 / 1.1))
    assert converged == pytest.approx(2 * feasible + 160 * math.log(2))
    last = after(math.ceil(converged), dynamics.borgs(pay_own_bid, BUDGETS, START, step))
    assert last.multipliers == pytest.approx([0.25, 1], rel=0.01)


def test_a_horizon_is_never_negative():
    assert dynamics.borgs_horizons(BUDGETS, START, 1, 0.5, 1) == (0, math.log(2))


def test_weights_move_by_the_excess_payment_and_converge():
    run = dynamics.multiplicative_weights(pay_own_bid, BUDGETS, START, 0.1)
    assert after(1, run).multipliers == pytest.approx(START * np.exp([-0.1, 0.15]))
    assert after(300, run).multipliers == pytest.approx([0.25, 1])


def test_pace_finds_the_tie_of_a_first_price_auction():
    values, budgets = np.array([4.0, 2.0, 0.5]), np.array([0.25, 0.75, 1.0])

    def received(multipliers):
        return values * (np.arange(3) == np.argmax(multipliers * values))

    run = dynamics.pace(received, budgets, np.ones(3), value_bound=4)
    assert next(run).payments == pytest.approx([4, 0, 0])
    assert next(run).multipliers == pytest.approx([1 / 16, 1, 1])
    assert after(2000, run).multipliers == pytest.approx([0.25, 0.5, 1], rel=0.01)


def test_pace_keeps_to_its_floor():
    run = dynamics.pace(lambda _: VALUES, BUDGETS, START, value_bound=2)
    assert after(1, run).multipliers == pytest.approx([0.5, 1])


def test_violations():
    state = Round(np.array([0.5, 0.5, 0.95, 0.5]), np.array([3, 1, 1, 1.9]))
    budgets = np.full(4, 2.0)
    assert dynamics.overspending(state.payments, budgets) == pytest.approx([0.5, 0, 0, 0])
    assert list(dynamics.needlessly_paced(state, budgets, 0.1)) == [False, True, False, False]


@pytest.mark.parametrize("budget", [0.5, 5, 12, 50])
@pytest.mark.parametrize("step", [1e-4, 0.02, 0.2, 0.45, 0.6])
def test_allowed_steps_match_a_scan_of_the_printed_interval(budget, step):
    delta, gamma = 0.5, 0.4
    zeta = np.linspace(0, gamma, 100_001)[1:-1]
    low = np.log((1 - gamma) / (1 - gamma - zeta)) / ((gamma - zeta) * budget)
    high = np.minimum(delta, zeta * delta / (1 - gamma))
    allowed = dynamics.weights_step_is_allowed(step, np.full(2, budget), 1, delta, gamma, mu=1)
    assert allowed == ((low <= step) & (step <= high)).any()
    assert allowed or (budget, step) != (50, 0.02)
