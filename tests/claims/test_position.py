"""The definitions of position auctions, their oracles, and the tight first-price market."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from pacecheck.claims.model import first_price
from pacecheck.claims.model import position as model
from pacecheck.claims.model.position import Bundle, prices, x
from pacecheck.claims.model.symbols import Buyer, alpha, buyer
from pacecheck.claims.paper.bid_maximizing import tightness
from pacecheck.claims.paper.position.position_aware import THREE_SLOTS, position_aware_fails
from pacecheck.claims.paper.position.quasilinear import cheaper_slot_tempts
from pacecheck.counterexamples.models.first_price import TWO_BUYERS
from pacecheck.counterexamples.models.position import POSITION, at_market_equilibrium
from pacecheck.counterexamples.search.claim_search import sample
from pacecheck.counterexamples.setting import Case
from pacecheck.counterexamples.witness import replay, to_case
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.language import lam, when
from pacecheck.logic.verdicts import Outcome


def peaks(case):
    """Each vertex of a buyer's demand problem in one auction, or a step along an endless edge."""
    ((*cost,),) = case[prices]
    budget, slots = case.market.budgets[case[buyer]], range(len(cost))
    points = [{}, *({k: 1} for k in slots)]
    points += [{k: budget / cost[k] if cost[k] else 10**9} for k in slots]
    for k, r in product(slots, repeat=2):
        if cost[k] != cost[r]:
            share = (budget - cost[r]) / (cost[k] - cost[r])
            points.append({k: share, r: 1 - share})
    return [(tuple(Fraction(point.get(k, 0)) for k in slots),) for point in points]


@pytest.mark.parametrize("demanded", [model.is_demanded, model.is_demanded_by_position])
def test_the_demand_oracle_agrees_with_its_definition(demanded):
    formula, seen = demanded(buyer, x[buyer], prices), set()
    by_definition = replace(POSITION, oracles={}, samples={Bundle: peaks})
    for seed in range(120):
        cases = [
            Case(cheaper_slot_tempts, setting, Random(seed).choice)
            for setting in (POSITION, by_definition)
        ]
        for case in cases:
            case.complete()
        if cases[0].market.m == 1:
            exact, sampled = (case.world.truth(formula) for case in cases)
            assert (exact == Truth.TRUE) == (sampled >= Truth.LIKELY)
            seen.add(exact)
    assert seen == {Truth.TRUE, Truth.FALSE}


def test_the_solvers_equilibria_meet_the_six_conditions():
    cases = [Case(position_aware_fails, POSITION, Random(seed).choice) for seed in range(60)]
    met = [s for s in cases if s.world.truth(model.position_equilibrium.formula) == Truth.TRUE]
    assert len(met) > 45
    assert any(0 < share < 1 for s in met for own in s[x] for row in own for share in row)
    assert any(min(s[alpha]) < 1 for s in met)


@pytest.mark.parametrize(
    ("symbols", "market"),
    [
        ({"prices": [[10, 2, "1/5"]]}, {}),
        ({"x": [[[0, 1, 0]], [[1, 0, 0]], [[0, 0, 1]]]}, {}),
        ({"x": [[["1/2", 0, 0]], [[0, 1, 0]], [[0, 0, 1]]]}, {}),
        ({}, {"budgets": [9, 100, 100]}),
        ({"alpha": ["9/10", 1, 1], "prices": [[9, 3, "1/5"]]}, {}),
    ],
    ids=["price", "rank", "unsold", "overspent", "paced without need"],
)
def test_a_broken_condition_is_no_equilibrium(symbols, market):
    case = {
        "market": THREE_SLOTS["market"] | market,
        "symbols": THREE_SLOTS["symbols"] | symbols,
    }
    assert replay(case, position_aware_fails, POSITION)[0].hypotheses == Truth.FALSE


def test_in_the_papers_instance_only_the_last_buyer_is_content():
    world = to_case(THREE_SLOTS, position_aware_fails, POSITION).world
    content = model.is_demanded_by_position

    assert world.value(lam(Buyer, lambda i: when(content(i, x[i], prices), 1, 0))) == (0, 0, 1)


def test_the_lower_bid_must_be_smaller():
    given = tuple(c for c in cheaper_slot_tempts.given if c.name != "smaller bid")
    wider = replace(cheaper_slot_tempts, given=given)
    assert sample(wider, POSITION, cases=400).outcome == Outcome.REFUTED


@pytest.mark.parametrize("goods", [2, 3])
def test_the_welfare_oracle_is_the_maximum_over_allocations(goods):
    case = {"sizes": {"Buyer": 2, "Good": goods}, "symbols": {"first": 0, "second": 1}}
    claim, reached = tightness.no_allocation_does_better, []
    welfare = first_price.welfare(tightness.values, tightness.budgets, first_price.y)
    for taken in product((0, Fraction(1, 2), 1), repeat=goods):
        symbols = case["symbols"] | {"y": [taken, [1 - share for share in taken]]}
        world = to_case(case | {"symbols": symbols}, claim, TWO_BUYERS).world
        reached.append(world.value(welfare))
    best = world.value(first_price.best_welfare(tightness.values, tightness.budgets))
    assert best == max(reached) == 2 - Fraction(1, goods)


@pytest.mark.parametrize("seed", range(8))
def test_the_market_clearing_prices_are_a_market_equilibrium(seed):
    setting = at_market_equilibrium(cheaper_slot_tempts, POSITION)
    case = Case(cheaper_slot_tempts, setting, Random(seed).choice)
    assert case.world.truth(model.is_market_equilibrium(x, prices)) == Truth.TRUE
