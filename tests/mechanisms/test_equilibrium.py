import json
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F
from functools import partialmethod

import cvxpy
import numpy as np
import pytest
from scipy import sparse

from pacecheck.mechanisms import linear
from pacecheck.mechanisms.equilibrium import (
    auctions,
    certified,
    certify,
    is_equilibrium,
    shortlist,
    solve,
    violation,
)
from pacecheck.mechanisms.equilibrium.auction_check import checked, value_columns
from pacecheck.mechanisms.equilibrium.battery import faults, residuals
from pacecheck.mechanisms.equilibrium.floats import solve_floats
from pacecheck.mechanisms.equilibrium.interior import Guess
from pacecheck.mechanisms.equilibrium.offer_screen import as_floats
from pacecheck.mechanisms.equilibrium.programs import solve_cp1, solve_cp2
from pacecheck.mechanisms.linear import to_fmpq
from pacecheck.mechanisms.markets.bulk import from_rows
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.samples import FAMILIES, awkward_market, uniform_market
from pacecheck.mechanisms.markets.sparse import Sparse
from pacecheck.mechanisms.polytopes import optimal_liquid_welfare, outcome_space
from pacecheck.support.errors import BadInput

AUCTIONS = ("first-price", "multi-unit", "position", "shared-capacity")


def market(values, budgets, mechanism=None, **options):
    return Market.from_mapping({"values": values, "budgets": budgets, **options}, mechanism)


IRRATIONAL = market([[2, 4], [2, 0], [0, 4]], [3, 1, 1], "matching")
TINY = market([["1e-8", "1e-8"], [0, "5e-9"]], ["1e-8", "5e-9"])


def test_the_reference_markets(shared):
    data = json.loads((shared / "reference" / "markets.json").read_text())
    for case in data["markets"] if isinstance(data, dict) else data:
        found = solve(Market.from_mapping(case["market"]))
        expected = map(F, [*case["multipliers"], case["revenue"]])
        slip = max(
            abs(x - y) for x, y in zip((*found.multipliers, found.revenue), expected, strict=True)
        )
        assert found.exact == case["rational"], case["name"]
        assert slip <= (0 if found.exact else F(1, 10**12)), case["name"]


@pytest.mark.parametrize("family", [*FAMILIES, "proportional"])
def test_seeded_markets_pass_the_battery(family):
    for seed in range(150 if family in AUCTIONS else 60):
        given = awkward_market(family, seed)
        found = solve(given)
        assert faults(given, found) == [], seed
        assert found.exact or (family not in AUCTIONS and found.error <= F(1, 10**15))


@pytest.mark.parametrize("family", FAMILIES)
def test_large_markets_pass_the_battery(family):
    given = uniform_market(family, 24, 30, 0, slots=4)
    assert faults(given, solve(given)) == []


@pytest.mark.parametrize("family", AUCTIONS)
def test_a_guess_in_floats_leads_to_the_same_multipliers(family, monkeypatch):
    markets = [awkward_market(family, seed, largest=8) for seed in range(30)]
    expected = [solve(given).multipliers for given in markets]
    monkeypatch.setattr(auctions, "SMALL", 0)
    assert [solve(given).multipliers for given in markets] == expected


def test_a_useless_guess_costs_time_only(monkeypatch):
    given = uniform_market("shared-capacity", 7, 7, 0)
    expected = solve(given).multipliers
    monkeypatch.setattr(auctions, "SMALL", 0)
    monkeypatch.setattr(
        shortlist, "interior_point", lambda o, b, *_, **__: Guess(b * np.nan, o.value * np.nan)
    )
    assert solve(given).multipliers == expected


@pytest.mark.parametrize("family", [*FAMILIES, "proportional"])
def test_the_ends_of_the_number_range(family, monkeypatch):
    monkeypatch.setattr(auctions, "SMALL", 0)
    rng = random.Random(0)
    for seed in range(4):
        given = uniform_market(family, 3, 3, seed)
        cells = [tuple(F(10) ** rng.choice([-100, 0, 100]) for _ in range(3)) for _ in range(4)]
        given = replace(given, values=tuple(cells[:3]), budgets=cells[3])
        assert faults(given, solve(given)) == []


def test_an_irrational_equilibrium_is_enclosed_to_any_error():
    found = solve(IRRATIONAL, error=F(1, 10**90))
    assert not found.exact
    assert found.error <= F(1, 10**90)
    low, high = (2 * (found.multipliers[1] + sign * found.error) + 1 for sign in (-1, 1))
    assert low**2 < 6 < high**2


def test_proportional_sharing_is_exact_or_enclosed():
    assert solve(market([[1], [1]], ["1/9", "4/9"], "proportional")).multipliers == (
        F(1, 3),
        F(2, 3),
    )
    # Buyer 0 pays a²/(a + 1) = 1/4, so that 8a − 1 = √17.
    found = solve(market([[1], [1]], ["1/4", 9], "proportional"), error=F(1, 10**40))
    low, high = (8 * (found.multipliers[0] + sign * found.error) - 1 for sign in (-1, 1))
    assert low**2 < 17 < high**2
    assert found.error <= F(1, 10**40)


def test_a_rational_answer_with_long_numbers_is_recognised():
    # First price, written out as a list of outcomes, has the same rational equilibrium.
    for seed in range(10):
        given = uniform_market("first-price", 4, 3, seed)
        owners = [(a, b, c) for a in range(4) for b in range(4) for c in range(4)]
        table = [
            [
                sum(v for v, k in zip(row, own, strict=True) if k == i)
                for i, row in enumerate(given.values)
            ]
            for own in owners
        ]
        found = solve(Market.from_mapping({"outcomes": table, "budgets": given.budgets}))
        assert found.exact
        assert found.multipliers == solve(given).multipliers


def test_a_reserve_keeps_part_of_a_good_unsold():
    found = solve(market([[10], [1]], [1, 5], reserves=2))
    assert found.multipliers == (F(1, 5), 1)
    assert found.allocation == ((F(1, 2),), (0,))


@pytest.mark.parametrize("family", AUCTIONS[:3])
@pytest.mark.parametrize("small", [0, auctions.SMALL])
def test_seeded_markets_with_reserves(family, small, monkeypatch):
    monkeypatch.setattr(auctions, "SMALL", small)
    for seed in range(25):
        given = awkward_market(family, seed)
        reserves = tuple(value * (seed % 3) / 2 for value in given.values[0])
        given = replace(given, options={**given.options, "reserves": reserves})
        assert faults(given, solve(given)) == [], seed


def test_each_condition_of_the_definition_can_fail():
    given = market([[10], [4]], [2, 100])
    half = [[F(1, 2)], [F(1, 2)]]
    assert violation(given, [F(2, 5), 1], half) is None
    assert "between" in violation(given, [F(2, 5), 2], half)
    assert "not feasible" in violation(given, [F(2, 5), 1], [[F(1, 2)], [1]])
    assert "higher total" in violation(given, [F(1, 5), 1], [[1], [0]])
    assert "more than" in violation(given, [F(2, 5), 1], [[1], [0]])
    assert "budget left" in violation(given, [F(2, 5), 1], [[0], [1]])


@pytest.mark.parametrize("family", AUCTIONS)
def test_the_quick_check_agrees_with_the_definition_on_spoiled_answers(family):
    rng, answers = random.Random(0), set()
    for seed in range(150):
        given = awkward_market(family, seed, largest=4)
        found = solve(given)
        alpha, shares = list(found.multipliers), [list(row) for row in found.allocation]
        i, k, j = rng.randrange(given.n), rng.randrange(given.n), rng.randrange(given.m)
        nudge = rng.choice([F(1, 4), F(-1, 4), F(1, 10**30)])
        if seed % 3:
            shares[i][j] += nudge
            shares[k][j] -= nudge * (seed % 3 - 1)
        else:  # a rival who bids more than the winners, perhaps by less than floats can see
            values = [list(row) for row in given.values]
            values[i][j] = found.multipliers[k] * values[k][j] / alpha[i] * (1 + nudge)
            given = replace(given, values=tuple(map(tuple, values)))
        columns = [{i: to_fmpq(x) for i, x in enumerate(c) if x} for c in zip(*shares, strict=True)]
        expected = is_equilibrium(given, alpha, shares)
        for table in (value_columns(given), from_rows(given.values)):
            quick = checked(given, outcome_space(given), list(map(to_fmpq, alpha)), columns, table)
            assert (quick.equilibrium is not None) == expected, seed
        answers.add(expected)
    assert answers == {True, False}


def test_the_battery_rejects_false_claims():
    found = solve(IRRATIONAL)
    assert faults(IRRATIONAL, replace(found, exact=True))
    assert faults(IRRATIONAL, replace(found, error=found.error**9))
    assert faults(IRRATIONAL, replace(found, revenue=found.revenue + 1))


def in_floats(given):
    return solve_floats(given.mechanism, given.values, given.budgets, **given.options)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("solver", "slack"), [(solve_cp1, 2e-3), (solve_cp2, 2e-3), (in_floats, 1e-6)]
)
def test_numeric_solvers_pass_the_battery_and_agree(family, solver, slack):
    if (solver, family) == (in_floats, "outcomes"):
        with pytest.raises(BadInput):
            solver(uniform_market(family, 2, 2, 0))
        return
    for seed in range(3):
        given = uniform_market(family, 5 + 4 * seed, 6, seed, slots=3)
        answer = solver(given)
        assert max(residuals(given, answer.multipliers, answer.allocation).values()) < slack
        assert answer.multipliers == pytest.approx(
            as_floats([solve(given).multipliers])[0], abs=slack
        )


def test_the_optima_of_the_two_programs_differ_by_a_constant():
    given = uniform_market("matching", 4, 4, 0)
    constant = sum(float(b) * (1 - np.log(float(b))) for b in given.budgets)
    assert solve_cp1(given).objective - solve_cp2(given).objective == pytest.approx(
        constant, abs=1e-5
    )


def test_a_badly_scaled_market_is_exact_and_a_guess_certifies_only_what_is_true():
    assert solve(TINY).multipliers == (F(1, 2), 1)
    guess = np.clip(solve_cp2(TINY).allocation, 0, 1)
    shares = [
        [F(x) * F(999, 1000) for x in row] for row in guess / np.maximum(1, guess.sum(axis=0))
    ]
    bound = certify(TINY, outcome_space(TINY), shares)
    assert not bound.exact
    assert max(abs(bound.multipliers[0] - F(1, 2)), 1 - bound.multipliers[1]) <= bound.error


def test_a_solve_that_clarabel_does_not_finish_raises(monkeypatch):
    monkeypatch.setattr(cvxpy.Problem, "solve", partialmethod(cvxpy.Problem.solve, max_iter=1))
    with pytest.raises(ArithmeticError, match="user_limit"):
        solve_cp2(IRRATIONAL)


def test_no_tolerance_decides_who_is_paced():
    assert solve(market([[10, 5], [0, 5]], [10, 5])).multipliers == (1, 1)
    barely = 10 - F(1, 10**30)
    assert solve(market([[10, 5], [0, 5]], [barely, 5])).multipliers == (barely / 10, 1)


def test_small_markets_load_no_numeric_library():
    script = (
        "import sys\n"
        "from pacecheck.mechanisms.equilibrium import solve\n"
        "from pacecheck.mechanisms.markets.samples import FAMILIES, uniform_market\n"
        "for family in (*FAMILIES, 'proportional'): solve(uniform_market(family, 8, 8, 0))\n"
        "print({'numpy', 'scipy', 'cvxpy'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "set()"


def tied(n, m, seed):
    rng = np.random.default_rng(seed)
    return rng.integers(1, 4, (n, m)), np.ceil(rng.uniform(0.3, 4.5, n) * m / n)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"reserves": 2},
        {"mechanism": "multi-unit", "units": 2},
        {"mechanism": "position", "qualities": [1, "1/2"], "reserves": 1},
        {"mechanism": "shared-capacity", "limits": "0.4"},
    ],
)
def test_markets_full_of_ties_leave_few_goods_shared(keys):
    given = market(*tied(12, 150, 0), **keys)
    found = solve(given)
    assert faults(given, found) == []
    if not keys:
        assert sum(0 < x < 1 for row in found.allocation for x in row) <= 2 * given.n


@pytest.mark.parametrize("family", AUCTIONS)
def test_values_that_floats_cannot_tell_apart(family):
    given = uniform_market(family, 9, 80, 0, slots=2)
    rng = random.Random(0)
    values = [
        [rng.randint(1, 2) + F(rng.randint(0, 3), 10**25) for _ in row] for row in given.values
    ]
    given = market(values, given.budgets, family, **given.options)
    assert faults(given, solve(given)) == []


@pytest.mark.parametrize("family", ["matching", "outcomes"])
@pytest.mark.parametrize(("n", "m"), [(14, 30), pytest.param(30, 14, marks=pytest.mark.slow)])
def test_large_lotteries_agree_with_the_method_that_uses_no_floats(family, n, m, monkeypatch):
    markets = [uniform_market(family, n, m, 3)]
    values, budgets = tied(n, m, 1)
    table = {"outcomes": values.T} if family == "outcomes" else {"values": values}
    markets.append(Market.from_mapping({**table, "budgets": budgets / 2}, family))
    with monkeypatch.context() as patch:
        patch.setattr(certified, "best_mix", None)  # so the quick way must succeed by itself
        quick = list(map(solve, markets))
    monkeypatch.setattr(certified, "_LARGE", 99)
    monkeypatch.setattr(certified, "FEW_CELLS", 9999)
    for given, found in zip(markets, quick, strict=True):
        slow = solve(given)
        assert (faults(given, found), found.exact) == ([], slow.exact)
        gaps = map(abs, map(F.__sub__, found.multipliers, slow.multipliers))
        assert max(gaps) <= found.error + slow.error


def test_a_sparse_market_is_never_written_out(monkeypatch):
    rng, n, m = np.random.default_rng(0), 700, 3000
    buyers = np.concatenate([rng.choice(n, 3, replace=False) for _ in range(m)])
    goods, bids = np.arange(m).repeat(3), rng.integers(1, 1000, 3 * m)
    budgets = rng.integers(500, 5000, n).tolist()
    monkeypatch.setattr(Sparse, "__getitem__", None)
    found = solve(market(sparse.coo_array((bids, (buyers, goods)), shape=(n, m)), budgets))
    alpha, paid, prices, sold = found.multipliers, [0] * n, [0] * m, [0] * m
    offers = list(zip(buyers.tolist(), goods.tolist(), bids.tolist(), strict=True))
    for i, j, value in offers:
        prices[j] = max(prices[j], alpha[i] * value)
    for i, j, value in offers:
        if share := found.allocation.nonzero(i).get(j):
            assert share > 0 and alpha[i] * value == prices[j]
            paid[i], sold[j] = paid[i] + share * prices[j], sold[j] + share
    assert sold == [1] * m
    assert all(p == b or (a == 1 and p < b) for a, p, b in zip(alpha, paid, budgets, strict=True))


def test_the_optimum_from_few_columns_is_the_optimum(monkeypatch):
    given = uniform_market("position", 8, 20, 0, slots=2)
    given = replace(given, budgets=tuple(2 * budget for budget in given.budgets))
    best = optimal_liquid_welfare(given)[0]
    monkeypatch.setattr(linear, "_likely_columns", lambda size, rows, objective: set(objective))
    assert optimal_liquid_welfare(given)[0] == best < sum(given.budgets)
