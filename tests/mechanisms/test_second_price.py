"""Second-price pacing equilibria: the definition, and the enumeration against other routes."""

import itertools
import random
from fractions import Fraction as F

import pytest

import pacecheck
from pacecheck.mechanisms.equilibrium.second_price import (
    equilibria,
    is_equilibrium,
    violation,
)
from pacecheck.mechanisms.equilibrium.second_price_guess import guessed_equilibrium
from pacecheck.mechanisms.linear import Infeasible, Row, maximize
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.samples import awkward_market
from pacecheck.mechanisms.rules import make_rule


def market(values, budgets):
    return Market.from_mapping({"mechanism": "second-price", "values": values, "budgets": budgets})


def test_a_little_more_budget_multiplies_the_revenue():
    before, after = (
        equilibria(market([[100, 100], [1, 101]], [budget, 1000]))
        for budget in ("99/100", "101/100")
    )
    assert before.isolated and after.isolated
    assert [e.revenue for e in before.found] == [2]
    assert [e.revenue for e in after.found] == [101]


def test_several_equilibria_and_a_continuum():
    several = equilibria(market([[100, 1, 99, 0], [1, 100, 99, 0], [0, 0, 0, 100]], [1, 1, 100]))
    assert several.complete and len({e.multipliers for e in several.found}) > 1
    split = equilibria(market([[1], [1]], [1, 1]))
    assert split.complete and not split.isolated
    assert {e.payments for e in split.found} == {(1, 0), (0, 1)}


@pytest.mark.parametrize(
    ("multipliers", "allocation", "fault"),
    [
        ([2, 1], [[1], [0]], "multiplier"),
        ([1, 1], [[1]], "share of each"),
        ([1, 1], [[1], [1]], "not feasible"),
        ([1, 1], [[F(1, 2)], [0]], "not sold"),
        ([1, 1], [[0], [1]], "outbid"),
        ([1, 1], [[1], [0]], "more than her budget"),
        ([F(1, 2), 1], [[F(1, 4)], [F(3, 4)]], "budget left"),
    ],
)
def test_each_condition_can_fail(multipliers, allocation, fault):
    small = market([[2], [1]], ["1/2", 5])
    assert is_equilibrium(small, [F(1, 2), 1], [[F(1, 2)], [F(1, 2)]])
    assert fault in violation(small, multipliers, allocation)


@pytest.mark.parametrize("seed", range(60))
def test_awkward_markets_have_a_complete_list(seed):
    awkward = awkward_market("second-price", seed, largest=3)
    result = equilibria(awkward)
    assert result.complete and result.found
    assert all(is_equilibrium(awkward, e.multipliers, e.allocation) for e in result.found)


def can_be_split(given, multipliers):
    bids, n, m = given.bids(multipliers), given.n, given.m
    price, rows = [sorted([*column, 0])[-2] for column in zip(*bids, strict=True)], []
    for j in range(m):
        top = max(row[j] for row in bids)
        rows.append(Row({i * m + j: 1 for i in range(n) if bids[i][j] == top}, "==", 1))
        rows.append(Row({i * m + j: 1 for i in range(n)}, "==", 1))
    for i, alpha in enumerate(multipliers):
        spending = {i * m + j: price[j] for j in range(m)}
        rows.append(Row(spending, "==" if alpha < 1 else "<=", given.budgets[i]))
    try:
        maximize(n * m, rows, {})
    except Infeasible:
        return False
    return True


def test_no_equilibrium_on_a_grid_is_missed():
    rng, met = random.Random(0), 0
    grid = [F(1, 4), F(1, 3), F(1, 2), F(2, 3), F(3, 4), F(1)]
    for _ in range(40):
        n, m = rng.choice([2, 2, 3]), rng.choice([2, 3])
        values = [[rng.randint(0, 4) for _ in range(m)] for _ in range(n)]
        given = market(values, [F(rng.randint(1, 4), 2) for _ in range(n)])
        result = equilibria(given)
        listed = {e.multipliers for e in result.found}
        for point in itertools.product(grid, repeat=n):
            if can_be_split(given, point):
                met += 1
                assert point in listed or not result.isolated
                for alpha, others in zip(point, zip(*listed, strict=True), strict=True):
                    assert min(others) <= alpha <= max(others)
    assert met >= 30


def test_a_guess_survives_budgets_of_all_scales():
    assert guessed_equilibrium(awkward_market("first-price", 3, largest=9))


def test_running_out_of_effort_is_reported():
    assert not equilibria(market([[3, 2, 1], [1, 3, 2], [2, 1, 3]], [1, 1, 1]), effort=20).complete


@pytest.mark.parametrize(("n", "m"), [(1, 2), (3, 3), (6, 6), (12, 15)])
def test_a_guess_is_finished_exactly(n, m):
    rng = random.Random(n)
    values = [[rng.randint(0, 50) for _ in range(m)] for _ in range(n)]
    given = market(values, [rng.randint(10, 40) for _ in range(n)])
    guess = guessed_equilibrium(given)
    assert is_equilibrium(given, guess.multipliers, guess.allocation)


@pytest.mark.parametrize(
    ("values", "budgets", "multipliers", "payments"),
    [
        ([[5], [1]], [9, 9], (1, 1), (2, 0)),
        ([[5], [3]], [9, 9], (1, 1), (3, 0)),
        ([[2], [1]], [9, 9], (1, 1), (2, 0)),
        ([[4], [1]], [1, 9], (F(1, 2), 1), (1, 0)),
        ([[1], [1]], [9, 9], (1, 1), (0, 0)),
    ],
)
def test_the_winner_pays_at_least_the_reserve(values, budgets, multipliers, payments):
    market = {"mechanism": "second-price", "values": values, "budgets": budgets, "reserves": 2}
    found = pacecheck.solve(market)
    assert (found.multipliers, found.payments) == (multipliers, payments)
    assert is_equilibrium(Market.from_mapping(market), found.multipliers, found.allocation)


@pytest.mark.parametrize("reserve", ["1/2", "5/4", "7/4", "3"])
def test_smoothing_with_a_reserve_agrees_with_a_fine_grid(reserve):
    rule = make_rule("second-price", {"reserves": (F(reserve),)})
    draws = [1 - F(2 * k + 1, 96) for k in range(24)]
    grid = [rule.run([[2 * a], [b * 3 / 2]])[1] for a in draws for b in draws]
    exact = rule.smoothed([[2], [F(3, 2)]], F(1, 2))[1]
    for i in range(2):
        assert abs(sum(paid[i] for paid in grid) / len(grid) - exact[i]) < F(1, 100)
