import random
from fractions import Fraction as F

import pytest
from scipy.optimize import linprog

from pacecheck.mechanisms.linear import Infeasible, LinearProgram, Row, Unbounded, maximize
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.samples import FAMILIES, awkward_market
from pacecheck.mechanisms.polytopes import polytope_of
from pacecheck.mechanisms.polytopes.welfare import (
    certified_liquid_welfare,
    liquid_welfare,
    optimal_liquid_welfare,
    welfare_bound,
)


def flat(table):
    return dict(enumerate(cell for row in table for cell in row))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_best_outcome_is_the_optimum_of_the_symbolic_form(family):
    for seed in range(40):
        market = awkward_market(family, seed, largest=5)
        polytope = polytope_of(market)
        assert polytope.contains(polytope.best_outcome(market.values))
        optimum = maximize(*polytope.constraints(), flat(market.values))
        assert optimum.value == polytope.best_total(market.values)


@pytest.mark.parametrize("family", FAMILIES)
def test_membership_agrees_with_the_symbolic_form(family):
    rng, answers = random.Random(0), set()
    for seed in range(120):
        market = awkward_market(family, seed, largest=3)
        polytope = polytope_of(market)
        point = [[F(rng.randint(0, 4), 4) for _ in row] for row in market.values]
        size, rows = polytope.constraints()
        try:
            LinearProgram(size, [*rows, *(Row({k: 1}, "==", x) for k, x in flat(point).items())])
            inside = True
        except Infeasible:
            inside = False
        assert polytope.contains(point) == inside
        answers.add(inside)
    assert answers == {True, False}


def test_a_reserve_or_another_payment_rule_has_no_polytope():
    market = {"values": [[1]], "budgets": [1]}
    assert polytope_of(Market.from_mapping({**market, "reserves": 1})) is None
    assert polytope_of(Market.from_mapping(market, "second-price")) is None


@pytest.mark.parametrize("family", FAMILIES)
def test_optimal_liquid_welfare_meets_its_dual_bound(family):
    for seed in range(30):
        market = awkward_market(family, seed)
        value, allocation, weights = certified_liquid_welfare(market)
        assert liquid_welfare(market, allocation) == value == welfare_bound(market, weights)


def test_optimal_liquid_welfare_splits_a_good():
    market = Market.from_mapping({"values": [[10], [1]], "budgets": [1, 1]})
    assert optimal_liquid_welfare(market) == (F(19, 10), ((F(1, 10),), (F(9, 10),)))


def test_the_simplex_method_agrees_with_highs_and_with_its_own_duals():
    rng, endings = random.Random(1), set()
    for _ in range(200):
        rows = [
            Row(
                {k: rng.randint(-2, 3) for k in range(3)},
                rng.choice(["<=", "<=", "==", ">="]),
                rng.randint(-1, 3),
            )
            for _ in range(rng.randint(1, 4))
        ]
        objective = {k: rng.randint(-2, 2) for k in range(3)}
        signs = {"<=": [1], ">=": [-1], "==": [1, -1]}
        signed = [(sign, row) for row in rows for sign in signs[row.sense]]
        theirs = linprog(
            [-c for c in objective.values()],
            [[sign * c for c in row.terms.values()] for sign, row in signed],
            [sign * row.bound for sign, row in signed],
            options={"presolve": False},
        )
        endings.add(theirs.status)
        if theirs.status:
            with pytest.raises({2: Infeasible, 3: Unbounded}[theirs.status]):
                maximize(3, rows, objective)
            continue
        value, _, duals = maximize(3, rows, objective)
        assert value == pytest.approx(-theirs.fun)
        assert value == sum(y * row.bound for y, row in zip(duals, rows, strict=True))
    assert endings == {0, 2, 3}
