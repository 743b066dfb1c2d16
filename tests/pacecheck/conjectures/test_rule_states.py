"""The general solver and the exact dynamics, against methods that share no code with them."""

import math
from fractions import Fraction as F
from itertools import islice, product
from random import Random

import numpy as np
import pytest

from pacecheck.conjectures.rounds import run_of
from pacecheck.conjectures.rule_states import enclosed, rule_states
from pacecheck.conjectures.rules import RuledMarket
from pacecheck.counterexamples.search.margin import approximately
from pacecheck.logic.evaluation.numbers import Undecided, enclose, log, sqrt
from pacecheck.mechanisms import dynamics
from pacecheck.mechanisms.equilibrium import is_equilibrium, solve
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.products.made_up import CURVES, MadeUp
from pacecheck.mechanisms.smoothing.equilibrium import smooth_equilibrium


def market(values, budgets, **keys):
    return Market.from_mapping({"values": values, "budgets": budgets, **keys})


def seeded(seed, **keys):
    rng = Random(seed)
    n, m = rng.choice(((2, 1), (2, 2), (3, 2)))
    values = [[rng.randint(1, 6) for _ in range(m)] for _ in range(n)]
    return market(values, [F(rng.randint(1, 8), 2) for _ in range(n)], **keys)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("keys", [{}, {"reserves": 2}], ids=["plain", "reserves"])
def test_paying_the_bid_by_formula_is_first_price(seed, keys):
    given = seeded(seed, **keys)
    found = rule_states(RuledMarket(given, pays="bid"), None, vary_ties=True)
    assert {state.alpha for state in found} == {solve(given).multipliers}
    assert all(is_equilibrium(given, state.alpha, state.x) for state in found)


@pytest.mark.parametrize("seed", range(6))
def test_paying_the_second_bid_by_formula_is_second_price(seed):
    given = seeded(seed, mechanism="second-price")
    found = rule_states(RuledMarket(given, pays="second"), None, vary_ties=True)
    assert found and all(is_equilibrium(given, state.alpha, state.x) for state in found)


def test_a_rule_as_it_is_may_have_no_equilibrium():
    tied = market([[1], [1]], ["1/4", "3/4"])
    assert rule_states(RuledMarket(tied, as_it_is=True), None, vary_ties=False) == []


@pytest.mark.parametrize("seed", range(4))
def test_a_smoothed_equilibrium_is_that_of_the_monotone_solver(seed):
    ruled = RuledMarket(given := seeded(seed), delta=F(1, 4))
    (state,) = rule_states(ruled, None, vary_ties=False)
    other = smooth_equilibrium(ruled.rule, given.values, given.budgets, F(1, 4)).multipliers
    assert [*map(approximately, state.alpha)] == pytest.approx([*map(float, other)], rel=1e-9)


def test_an_enclosure_holds_the_root_and_a_wrong_guess_gets_none():
    ruled = RuledMarket(market([[2], [1]], [1, 10], mechanism="proportional"))
    alpha = enclosed(ruled, (F(0.80901699437495), F(1)), tight=True).alpha[0]
    assert alpha.interval.overlaps(enclose((1 + sqrt(F(5))) / 4)) and alpha.interval.rad() < 1e-40
    with pytest.raises(Undecided):
        enclosed(ruled, (F(0.80902), F(1)))
    with pytest.raises(Undecided):  # the second buyer would overspend
        enclosed(
            RuledMarket(market([[2], [1]], [1, "1/4"], mechanism="proportional")),
            (F(0.80901699437495), F(1)),
        )


def test_a_smoothed_price_formula_is_the_mean_of_the_formula():
    ruled = RuledMarket(market([[2], ["3/2"]], [1, 1]), pays="(bid + 2 * second + 1) / 4")
    draws = [1 - F(2 * k + 1, 80) for k in range(20)]
    grid = [ruled.payments(alpha) for alpha in product(draws, draws)]
    exact = ruled.rule.smoothed(ruled.market.values, F(1, 2))[1]
    assert np.mean(np.array(grid, float), axis=0) == pytest.approx([*map(float, exact)], abs=0.01)


@pytest.mark.parametrize("name", ["borgs", "weights", "pace"])
def test_a_run_is_that_of_the_experiments(name):
    given, start = market([[3, 1], [2, "5/2"]], ["7/5", "9/10"]), (F(9, 10), F(2, 7))
    ruled = RuledMarket(given, delta=None if name == "pace" else F(1, 3))
    budgets, floats = np.array(given.budgets, float), np.array(start, float)

    def pay(alpha):
        return np.array(ruled.payments([*map(F, alpha)]), float)

    expected = {
        "borgs": dynamics.borgs(pay, budgets, floats, math.log(1.25)),
        "weights": dynamics.multiplicative_weights(pay, budgets, floats, math.log(1.25)),
        "pace": dynamics.pace(lambda alpha: pay(alpha) / alpha, budgets, floats, 4.5),
    }[name]
    for state, each in islice(
        zip(run_of(name, ruled, start, log(F(5, 4))), expected, strict=True), 8
    ):
        assert [*map(approximately, state.alpha)] == pytest.approx(each.multipliers)


def made_up(rng):
    tables = {
        k: tuple(F(rng.choice((0, rng.randrange(len(c))))) for _ in "ab") for k, c in CURVES.items()
    }
    return MadeUp.of(tables | {"breaks": (F(rng.choice((1, 2))), F(rng.choice((1, 3))))})


@pytest.mark.parametrize("seed", range(40))
def test_a_made_up_rule_is_its_formulas_and_meets_what_it_declares(seed):
    rule, bids = made_up(Random(seed)), [F(k, 2) for k in (0, 1, 2, 3, 4, 6, 9)]
    ran = {b: rule.sell(0, b) for b in product(bids, bids)}
    for b, (x, paid) in ran.items():
        assert all(0 <= paid[i] <= b[i] * x[i] and x[i] <= 1 for i in range(2))
        for formula, value in zip(rule.formulas(), (*paid, *x), strict=True):
            assert eval(formula.partition(" = ")[2], {"b": b}) == pytest.approx(value)
    for (low, (_, less)), (high, (_, more)) in product(ran.items(), repeat=2):
        if low[0] > high[0] or low[1] > high[1] or low == high:
            continue
        risen = [i for i in range(2) if high[i] > low[i]]
        paying = [i for i in risen if less[i] and low[i]]
        before, after = (sum(paid[i] for i in risen) for paid in (less, more))
        holds = {
            "A1": all(more[i] <= less[i] for i in range(2) if i not in risen),
            "A2": not before or after > before,
            "A3": sum(more) >= sum(less),
            "A4": low[0] * high[1] != low[1] * high[0] or all(more[i] > less[i] for i in paying),
            "A5": len(risen) > 1 or all(more[i] > less[i] for i in paying),
        }
        assert all(holds[name] for name in rule.meets & holds.keys()), (low, high)
