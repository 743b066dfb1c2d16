"""The oracles behind the claims on existence, against their definitions at small rational steps."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import product
from pathlib import Path

import pytest

from pacecheck.checking import catalog
from pacecheck.claims.model.assumptions import A1, vanishing_bids
from pacecheck.claims.model.continuity import highest_feasible, pareto_dominant
from pacecheck.claims.model.symbols import alpha, beta, delta
from pacecheck.claims.model.tie_breaking import (
    bounded_outcomes,
    coordinates,
    is_limit_outcome,
    is_tie_break,
    owns,
    p_limit,
    radius,
    x_limit,
)
from pacecheck.claims.paper.existence import compactness, continuity, equilibrium
from pacecheck.claims.paper.existence.pareto_dominant import greatest_vector_exists
from pacecheck.claims.remarks import extended_ties, limit_of_hulls
from pacecheck.claims.remarks.shill_caveats import vanishing_limit
from pacecheck.counterexamples.models import limits
from pacecheck.counterexamples.models.abstract import run
from pacecheck.counterexamples.setting import Case
from pacecheck.counterexamples.witness import replay, stored_witness
from pacecheck.logic.evaluation.numbers import Undecided, infinitesimal
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.language import lam, when
from pacecheck.logic.kernel.library.notions import continuous_at
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.mechanisms.markets.market import Market

TINY, CLOSE = F(1, 10**12), F(1, 10**6)
MARKETS = [
    Market.from_mapping(mapping)
    for mapping in (
        {"mechanism": "first-price", "values": [[1], [1]], "budgets": ["1/6", "1/6"]},
        {
            "mechanism": "position",
            "values": [[2, 1], [1, 1]],
            "budgets": [9, 9],
            "qualities": [1, "1/2"],
        },
        {
            "mechanism": "threshold",
            "values": [[1], [2]],
            "budgets": ["3/4", "3/4"],
            "threshold": "1/2",
        },
        {"mechanism": "capped", "values": [[1], [2]], "budgets": ["1/2", "3/16"], "cap": "1/2"},
    )
]
TIE = MARKETS[0]
POINTS = list(product((F(0), F(1, 2), F(1)), repeat=2))
each_market = pytest.mark.parametrize("market", MARKETS, ids=lambda market: market.mechanism)


def scene_of(market, setting=limits.GREATEST, values=()):
    scene = Case(greatest_vector_exists, setting)
    scene.stored_market = market
    scene.stored |= {delta: F(1, 2), **dict(values)}
    return scene


def near(one, other, distance=CLOSE):
    return all(abs(a - b) < distance for a, b in zip(one, other, strict=True))


def outcome(scene, point):
    allocation, payments = run(scene, point)
    return (*limits.flat(allocation), *payments)


@each_market
def test_continuity_agrees_with_a_tiny_step(market):
    scene, verdicts = scene_of(market), set()
    for (own, other), entry in product(POINTS, range(len(outcome(scene, POINTS[0])))):

        def f(z, other=other, entry=entry):
            return outcome(scene, (z, other))[entry]

        steps = [z for z in (own - TINY, own + TINY) if 0 <= z <= 1]
        verdict = limits.is_continuous_at(scene, f, own)
        assert verdict == all(abs(f(z) - f(own)) < CLOSE for z in steps)
        verdicts.add(verdict)
    assert verdicts == {True, False}


@each_market
def test_the_smoothed_allocation_is_an_average_over_draws(market):
    scene, (a, b) = scene_of(market), (F(3, 4), F(1))
    draws = [F(1, 2) + F(2 * k + 1, 80) for k in range(20)]
    outcomes = [outcome(scene, (a * e, b * f)) for e, f in product(draws, draws)]
    average = [sum(column) / len(outcomes) for column in zip(*outcomes, strict=True)]
    x, q = limits.smoothed_outcome(scene, (a, b), F(1, 2))
    assert near((*x, *q), average, F(1, 20))


@each_market
def test_each_limit_outcome_is_approached(market):
    scene = scene_of(market)
    for point in POINTS:
        steps = product(range(-3, 4), repeat=2)
        moved = [[a * (1 + k * TINY) for a, k in zip(point, ks, strict=True)] for ks in steps]
        nearby = [outcome(scene, each) for each in moved]
        for x, q in limits.limit_outcomes(scene, point):
            assert any(near((*x, *q), each) for each in nearby)


@pytest.mark.parametrize(
    ("x", "q", "is_limit", "is_mixture"),
    [
        ("1 0", "1 0", True, True),
        ("1/3 2/3", "1/3 2/3", False, True),
        ("1/3 2/3", "2/3 1/3", False, False),
        ("1/4 1/4", "1/4 1/4", False, False),
    ],
)
def test_a_tie_can_be_split_but_the_bids_are_paid(x, q, is_limit, is_mixture):
    values = {x_limit: tuple(map(F, x.split())), p_limit: tuple(map(F, q.split()))}
    world = scene_of(TIE, values={alpha: (F(1), F(1)), **values}).world
    assert (world.truth(is_limit_outcome(alpha, x_limit, p_limit)) == Truth.TRUE) == is_limit
    assert (world.truth(is_tie_break(alpha, x_limit, p_limit)) == Truth.TRUE) == is_mixture


@pytest.mark.parametrize(("bid", "confirmed"), [("1/3", True), ("1/4", False), ("1/2", False)])
def test_only_the_bid_that_spends_both_budgets_is_an_equilibrium(bid, confirmed):
    setting = equilibrium.equilibrium_by_lottery.setting
    world = scene_of(TIE, setting, {alpha: (F(bid), F(bid))}).world
    assert (world.truth(equilibrium.is_equilibrium_up_to_ties(alpha)) == Truth.TRUE) == confirmed


@each_market
def test_the_greatest_vector_is_above_a_grid_of_feasible_ones(market):
    scene = scene_of(market)
    lower, upper = limits.greatest_bounds(scene)
    grid = product([F(k, 8) for k in range(9)], repeat=2)
    feasible = [point for point in grid if limits.is_feasible_once_smoothed(scene, point)]
    assert limits.is_feasible_once_smoothed(scene, lower)
    for point in feasible:
        assert all(a <= top for a, top in zip(point, upper, strict=True))
        truth = scene_of(market, values={alpha: point}).world.truth(pareto_dominant(alpha))
        assert (truth == Truth.TRUE) == (point == upper)
    if lower == upper:
        assert scene.world.value(highest_feasible) == upper


@each_market
def test_feasibility_just_beyond_agrees_with_a_tiny_step(market):
    setting = compactness.closed_along_segments.setting
    for start, end in product([*POINTS, limits.greatest_bounds(scene_of(market))[0]], POINTS[::2]):
        scene = scene_of(market, setting, {alpha: start, beta: end})
        step = [a + TINY**3 * (b - a) for a, b in zip(start, end, strict=True)]
        truth = scene.world.truth(compactness.feasible_just_beyond(alpha, beta))
        assert (truth == Truth.TRUE) == limits.is_feasible_once_smoothed(scene, step)


@each_market
def test_the_unsmoothed_limit_agrees_with_a_tiny_width(market):
    scene = scene_of(market)
    for point in POINTS:
        exact = limit_of_hulls.unsmoothed_limit(scene, point)
        assert all(map(near, exact, limits.smoothed_outcome(scene, point, TINY)))


@each_market
def test_coordinates_are_bounded_owned_and_valued_as_granted(market):
    scene = scene_of(market, extended_ties.AUCTIONS)
    top = limits.largest_coordinate(scene)
    for point, i in product(POINTS, range(market.n)):
        allocation = run(scene, point)[0]
        x = scene[coordinates](allocation)
        assert max(map(abs, x)) <= top
        assert tuple(z for z, hers in zip(x, scene[owns][i], strict=True) if hers) == allocation[i]
        worth = zip(scene[extended_ties.unit_value][i], x, strict=True)
        assert sum(a * b for a, b in worth) == market.received(allocation)[i]
    is_granted = limits.LIMITS.assumed_by_construction[bounded_outcomes.formula]
    assert is_granted(scene_of(market, values={radius: top}))
    assert not is_granted(scene_of(market, values={radius: top / 2}))


def without(statement, hypothesis):
    given = tuple(each for each in statement.given if each.formula is not hypothesis.formula)
    assert len(given) < len(statement.given)
    return replace(statement, given=given)


def test_the_proof_of_the_repair_does_not_prove_the_false_claim():
    script = continuity.allocation_is_continuous_inside.script
    with pytest.raises(ProofError):
        replace(continuity.allocation_is_continuous, script=script).proved()


def test_existence_rests_on_A1_and_caratheodory_but_not_on_vanishing_bids():
    proved = equilibrium.equilibrium_exists.proved()
    assert {"caratheodory", "diagonal_subsequence"} <= set(proved.facts())
    assert not proved.uses(vanishing_bids)
    with pytest.raises(ProofError):
        without(equilibrium.equilibrium_exists, A1).proved()


def test_continuity_inside_continuity_is_left_undecided():
    """It is true. With one infinitesimal for both limits, the inner one would come out false."""
    constant = lam(REAL, lambda z: when(continuous_at(lam(REAL, lambda s: s), z), 1, 0))
    assert scene_of(TIE).world.truth(continuous_at(constant, F(1, 2))) == Truth.UNDECIDED


@pytest.mark.parametrize(
    "oracle",
    [
        lambda scene, a: limits.is_continuous_at(scene, abs, a[0]),
        lambda scene, a: list(limits.limit_outcomes(scene, a)),
        lambda scene, a: limits.some_lottery(scene, a, []),
        lambda scene, a: compactness.is_feasible_just_beyond(scene, a, (F(1), F(1))),
        limit_of_hulls.unsmoothed_limit,
        vanishing_limit,
    ],
)
def test_no_oracle_takes_a_limit_inside_another(oracle):
    half = F(1, 2)
    oracle(scene_of(TIE), (half, half))
    with infinitesimal() as h, pytest.raises(Undecided, match="inside another"):
        oracle(scene_of(TIE), (half, half))
    with pytest.raises(Undecided, match="inside another"):
        oracle(scene_of(TIE), (half + h, half))


def test_no_claim_takes_the_infinitesimal_unguarded():
    files = [*catalog.FOLDER.rglob("*.py"), *Path(limits.__file__).parent.glob("*.py")]
    assert [f.name for f in files if "INFINITESIMAL" in f.read_text(encoding="utf-8")] == []


@each_market
def test_the_limit_from_the_right_agrees_with_a_tiny_step(market):
    for own, other in POINTS:
        case = {alpha: (own, other), continuity.buyer: 0, continuity.coordinate: 0}
        scene = scene_of(market, continuity.JUMP, case)
        nearby = limits.smoothed_outcome(scene, (own + TINY, other), F(1, 2))[0][0]
        assert abs(continuity.limit_from_the_right(scene, own) - nearby) < CLOSE


def test_the_witness_against_continuity_shows_the_jump():
    claim = continuity.allocation_is_continuous
    _, witness = replay(stored_witness(claim.id), claim, claim.setting)
    assert [each["value"] for each in witness["values"]] == ["0", "1"]
