"""Each error, planted in a mechanism, fails a check of the suite that passes without it."""

import runpy
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from pacecheck.checking import catalog
from pacecheck.claims.model.dynamics import borgs_update, weights_update
from pacecheck.claims.model.symbols import B, eta
from pacecheck.counterexamples.models.abstract import smoothed_payments
from pacecheck.counterexamples.search.claim_search import first_witness
from pacecheck.logic.evaluation import numbers
from pacecheck.mechanisms import dynamics, equilibrium
from pacecheck.mechanisms.rules import ranked
from pacecheck.mechanisms.rules.base import Rule


@cache
def names_in(file):
    return runpy.run_path(str(Path(__file__).parent / file))


def existing_test(file, name, *arguments):
    def passes():
        try:
            names_in(file)[name](*arguments)
        except AssertionError:
            return False
        return True

    return passes


def sampled_claim(id):
    def passes():
        claim = catalog.claims_by_id()[id]
        return first_witness(claim, claim.setting) is None

    return passes


def tied_bidders_each_get_it_all(monkeypatch):
    def share(self, buyer, good, load, group):
        return self.share(buyer, good, load)

    monkeypatch.setattr(ranked.Queue, "_share_in_tie", share)


def tied_bidders_get_nothing(monkeypatch):
    monkeypatch.setattr(ranked.Queue, "_share_in_tie", lambda *_: Fraction(0))


def ties_go_by_index_though_even_was_asked(monkeypatch):
    def share(self, buyer, good, load, group):
        return self.share(buyer, good, load + sum(self.size(k, good) for k in group if k < buyer))

    monkeypatch.setattr(ranked.Queue, "_share_in_tie", share)


def winners_pay_the_next_bid(monkeypatch):
    sell = ranked.Queue.sell

    def at_the_next_bid(self, good, bids):
        shares, _ = sell(self, good, bids)
        prices = [max((other for other in bids if other < bid), default=0) for bid in bids]
        return shares, [price * share for price, share in zip(prices, shares, strict=True)]

    monkeypatch.setattr(ranked.Queue, "sell", at_the_next_bid)


def expected_prices_are_tripled(monkeypatch):
    def payments(self, bids, delta):
        return tuple(3 * paid for paid in self.smoothed(bids, delta)[1])

    monkeypatch.setattr(Rule, "smoothed_payments", payments)


def the_solver_ignores_the_last_budget(monkeypatch):
    solve = equilibrium.solve_auctions

    def ignoring(market, polytope):
        return solve(replace(market, budgets=(*market.budgets[:-1], Fraction(10**30))), polytope)

    monkeypatch.setattr(equilibrium, "solve_auctions", ignoring)


def the_interval_is_too_narrow(monkeypatch):
    smoothed = Rule.smoothed
    monkeypatch.setattr(Rule, "smoothed", lambda self, bids, d: smoothed(self, bids, d / 10))


def the_interval_lies_above_one(monkeypatch):
    smoothed = Rule.smoothed

    def above(self, bids, delta):
        raised = [[bid * (1 + delta) for bid in row] for row in bids]
        return smoothed(self, raised, delta / (1 + delta))

    monkeypatch.setattr(Rule, "smoothed", above)


def run_backwards(name):
    def plant(monkeypatch):
        run = getattr(dynamics, name)
        monkeypatch.setattr(dynamics, name, lambda *given: run(*given[:-1], -given[-1]))

    plant.__name__ = f"{name}_runs_backwards"
    return plant


def update_of(id, definition, factor):
    """The claim is run on another update: each multiplier times `factor`, up to 1."""

    def update(case, multipliers):
        rows = zip(multipliers, smoothed_payments(case, multipliers), case[B], strict=True)
        return tuple(numbers.smaller(a * factor(case[eta], p - b), 1) for a, p, b in rows)

    def plant(monkeypatch):
        claim = catalog.claims_by_id()[id]
        monkeypatch.setattr(claim, "setting", claim.setting.but(oracles={definition: update}))

    plant.__name__ = "overspending_raises_the_multiplier"
    return plant


REACHES_THE_OPTIMUM = existing_test(
    "test_rules.py", "test_bid_maximizing_rules_reach_the_polytopes_optimum", "position", "even"
)
IS_THE_MEAN = existing_test("test_rules.py", "test_smoothing_is_the_mean_of_runs", "first-price")
ERRORS = [
    (tied_bidders_each_get_it_all, REACHES_THE_OPTIMUM),
    (tied_bidders_get_nothing, REACHES_THE_OPTIMUM),
    (ties_go_by_index_though_even_was_asked, existing_test("test_rules.py", "test_ties")),
    (winners_pay_the_next_bid, REACHES_THE_OPTIMUM),
    (
        winners_pay_the_next_bid,
        existing_test("test_rule_properties.py", "test_declared_properties_hold", "first-price"),
    ),
    (expected_prices_are_tripled, sampled_claim("lem:mw-log-step/any")),
    (
        the_solver_ignores_the_last_budget,
        existing_test("test_equilibrium.py", "test_seeded_markets_pass_the_battery", "first-price"),
    ),
    (the_interval_is_too_narrow, IS_THE_MEAN),
    (the_interval_lies_above_one, IS_THE_MEAN),
    (
        run_backwards("borgs"),
        existing_test(
            "test_dynamics.py", "test_borgs_is_an_approximate_equilibrium_at_its_horizon"
        ),
    ),
    (
        run_backwards("multiplicative_weights"),
        existing_test("test_dynamics.py", "test_weights_move_by_the_excess_payment_and_converge"),
    ),
    (
        update_of(
            "lem:borgs-pymt-update/over",
            borgs_update,
            lambda step, excess: numbers.exp(step if excess > 0 else -step),
        ),
        sampled_claim("lem:borgs-pymt-update/over"),
    ),
    (
        update_of(
            "lem:mw-alpha-lower/uniform",
            weights_update,
            lambda step, excess: numbers.exp(step * excess),
        ),
        sampled_claim("lem:mw-alpha-lower/uniform"),
    ),
]


@pytest.mark.parametrize(("plant", "passes"), ERRORS, ids=[plant.__name__ for plant, _ in ERRORS])
def test_the_suite_catches_it(plant, passes, monkeypatch):
    assert passes()
    plant(monkeypatch)
    assert not passes()
