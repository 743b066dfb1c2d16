"""Equilibria of abstract rules, smoothed or not, against the definition and each other."""

import itertools
import random
from fractions import Fraction as F

import pytest

from pacecheck.mechanisms.equilibrium.any_rule import solve_rule
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import (
    CATALOG,
    NoExactForm,
    enclosures,
    load_rule,
    rule_of,
    sample_options,
)
from pacecheck.mechanisms.smoothing.equilibrium import ends, smooth_equilibrium
from pacecheck.support.errors import BadInput

HALF = F(1, 2)


def market(mechanism, values, budgets, **options):
    return Market.from_mapping({"values": values, "budgets": budgets, **options}, mechanism)


def smooth(given, delta):
    return smooth_equilibrium(rule_of(given), given.values, given.budgets, delta)


def seeded(name, count):
    rng = random.Random(name)
    for _ in range(count):
        m = rng.randint(1, 2)
        values = tuple(tuple(F(rng.randint(0, 6), 2) for _ in range(m)) for _ in range(2))
        budgets = tuple(F(rng.randint(1, 6), 4) for _ in values)
        yield Market(name, values, budgets, sample_options(name, 2, m, rng.choice))


def test_two_equal_buyers():
    found = smooth(market("first-price", [[1], [1]], ["1/4", "1/4"]), HALF)
    assert (found.multipliers, found.status) == ((F(3, 5), F(3, 5)), "exact")


def test_a_tiny_budget_beside_large_ones():
    assert smooth(market("first-price", [[10], [10]], [5, "1e-5"]), HALF).status == "enclosed"


def test_the_greatest_of_many_equilibria_is_chosen():
    # Every multiplier from 1/2 up spends exactly the budget.
    assert smooth(market("capped", [[1]], ["1/4"], cap="1/4"), HALF).multipliers == (1,)


def test_a_rebate_has_a_feasible_stretch_above_an_infeasible_one():
    given = market("rebate", [[2]], ["3/4"], threshold=1)
    assert solve_rule(given).multipliers == (F(7, 8),)
    assert smooth(given, F(1, 10)).multipliers == (F(7, 8) / F(19, 20),)


def test_an_irrational_multiplier_is_enclosed():
    found = solve_rule(market("power", [[1]], [HALF], power=2))
    (alpha,) = found.multipliers
    assert found.certified and not found.exact
    assert (alpha - found.error) ** 2 < HALF < (alpha + found.error) ** 2
    assert found.error < 1e-11


def test_payments_past_the_range_of_floats_are_refused():
    with pytest.raises(BadInput, match="past 1e308"):
        solve_rule(market("power", [["1e60"], [1]], [1, "1e-50"], power=10))


@pytest.mark.parametrize("name", CATALOG)
def test_bounds_hold_the_greatest_feasible_vector(name):
    for given in seeded(name, 4):
        rule, found = rule_of(given), smooth(given, HALF)

        def spending(multipliers, given=given, rule=rule):
            with enclosures():
                paid = rule.smoothed_payments(given.bids(multipliers), HALF)
            return [ends(p)[0] / budget for p, budget in zip(paid, given.budgets, strict=True)]

        try:
            spent = spending(found.multipliers)
        except NoExactForm:
            assert found.status == "approximate"
            continue
        residual = max(abs(max(a, s) - 1) for a, s in zip(found.multipliers, spent, strict=True))
        assert residual < 1e-11
        assert found.bounds or "A1" not in rule.meets
        if found.bounds:
            lower, upper = found.bounds
            assert max(spending(lower)) <= 1
            assert all(0 <= high - low < 1e-9 for low, high in zip(lower, upper, strict=True))
            for point in itertools.product([F(1, 8), F(1, 3), F(2, 3), F(1)], repeat=2):
                assert max(spending(point)) > 1 or all(map(F.__le__, point, upper))


@pytest.mark.parametrize("name", CATALOG)
def test_an_equilibrium_is_the_limit_of_smooth_ones(name):
    for given in seeded(name, 4):
        found, meets = solve_rule(given), rule_of(given).meets
        slack = 0 if found.exact else 1e-9
        for alpha, paid, budget in zip(
            found.multipliers, found.payments, given.budgets, strict=True
        ):
            assert abs(max(alpha, paid / budget) - 1) <= slack
        if {"A1", "A5"} <= meets:
            near = smooth(given, F(1, 500)).multipliers
            assert list(map(float, near)) == pytest.approx(found.multipliers, abs=0.01)


def test_a_bid_at_the_posted_price_wins_part_of_the_good():
    found = solve_rule(market("posted-price", [[4, 2]], ["5/4"], price=1))
    assert (found.multipliers, found.allocation) == ((HALF,), ((1, F(1, 4)),))


def test_second_price_says_how_many_equilibria_there_are():
    assert "only" in solve_rule(market("second-price", [[2], [1]], [5, 5])).note
    assert "infinitely many" in solve_rule(market("second-price", [[1], [1]], [1, 1])).note


def test_a_users_rule_is_solved_or_the_reason_is_given(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text("def run(bids):\n    return bids, [sum(row) ** 2 for row in bids]")
    given = market("first-price", [[1], [1]], ["1/4", "1/2"])
    found = solve_rule(given, load_rule(path))
    assert not found.certified and found.multipliers == pytest.approx([0.5, 0.5**0.5])
    path.write_text("def run(bids):\n    return bids, [int(row[0] > 0) for row in bids]")
    with pytest.raises(BadInput, match="no equilibrium was found"):
        solve_rule(given, load_rule(path))
