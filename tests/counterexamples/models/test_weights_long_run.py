"""What is said of a whole run of multiplicative weights agrees with many rounds of it."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest

from pacecheck.checking.necessity import without
from pacecheck.claims.model import dynamics
from pacecheck.claims.model.dynamics import needless_rounds, needlessly_paced, weights
from pacecheck.claims.model.symbols import buyer
from pacecheck.claims.paper.weights.alpha_lower import (
    bounded_below,
    has_a_lower_bound,
    stays_above_floor,
)
from pacecheck.claims.paper.weights.average_convergence import budget, budget_horizon, pacing
from pacecheck.claims.paper.weights.log_step import moves_little, rises_little
from pacecheck.counterexamples.models.weight_products import LONE_BUYER, TWO_CAMPS
from pacecheck.counterexamples.models.weights_long_run import cycle_of
from pacecheck.counterexamples.search.claim_search import first_witness
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.counterexamples.witness import judge, settle, to_case
from pacecheck.logic.evaluation.numbers import Undecided, enclose, infinitesimal, limit
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.language import definition_of, lam
from pacecheck.logic.kernel.sorts import INT

ROUNDS = 40


def drawn(claim, setting, count):
    choose, scenes = random.Random(0).choice, []
    while len(scenes) < count:
        with suppress(NoCase, Undecided):
            scene = Case(claim, setting, choose)
            scene.complete()
            scenes.append(scene)
    return scenes


def by_definition(scene):
    """Its world, with no word on the run but the smoothed payments."""
    oracles = {k: v for k, v in scene.world.oracles.items() if k != definition_of(needless_rounds)}
    return replace(scene.world, oracles=oracles, assumed_by_construction={})


def paying_her_bid(budget, step, start=1):
    """Smoothing makes the payment 3/4 of her multiplier."""
    symbols = {"V_bar": 1, "delta": "1/2", "gamma": "1/2", "zeta": "1/1000", "mu": [1], "i": 0}
    symbols |= {"B": [budget], "eta": step, "alpha0": [start], "flat_values": True}
    symbols |= {"payment_piece_count": 1, "payment_pieces": [[0, 0, 0, 0, 0, 0, 1, 0, 1]]}
    return to_case({"symbols": symbols}, pacing, LONE_BUYER)


@pytest.mark.parametrize(
    ("setting", "dropped", "count", "rounds"),
    [(LONE_BUYER, "own step bound", 40, ROUNDS), (TWO_CAMPS, "rival step bound", 4, 10)],
    ids=["lone", "camps"],
)
def test_a_run_stays_in_the_boxes_of_its_cycle(setting, dropped, count, rounds):
    periods = set()
    for scene in filter(cycle_of, drawn(without(pacing, dropped), setting, count)):
        cycle, world = cycle_of(scene), by_definition(scene)
        period = len(cycle.boxes) - cycle.first
        periods.add(period)
        for t in range(rounds):
            box = cycle.boxes[min(t, cycle.first + (t - cycle.first) % period)]
            pairs = zip(box, world.value(weights(t)), strict=True)
            assert all(enclose(outer).overlaps(enclose(inner)) for outer, inner in pairs)
        late = [world.truth(needlessly_paced(buyer, rounds - k)) for k in range(period)]
        is_denied = scene.world.truth(dynamics.pacing_vanishes) == Truth.FALSE
        assert is_denied == (Truth.TRUE in late)
        counted = needless_rounds(buyer, rounds)
        assert scene.world.value(counted) == world.value(counted)
    assert max(periods) > 1


@pytest.mark.parametrize("step", ["1/2", "1e-20"], ids=["converging", "creeping"])
def test_a_run_that_only_seems_to_rest_has_no_cycle(step):
    assert cycle_of(paying_her_bid("1/2", str(Fraction(step)), "9/10")) is None


@pytest.mark.parametrize(("start", "share"), [("1/100", 0), (0, 1)], ids=["climbs", "silent"])
def test_needless_rounds_are_counted_in_an_endless_run(start, share):
    scene = paying_her_bid(2, "1/2", start)
    count = scene.world.value(lam(INT, lambda T: needless_rounds(buyer, T)))
    with infinitesimal() as h:
        beyond = limit(count(1 / h) - share / h)
    assert beyond == by_definition(scene).value(needless_rounds(buyer, ROUNDS)) - share * ROUNDS


def test_a_count_that_wobbles_is_not_read_off_in_an_endless_run():
    scene = paying_her_bid("3/8", 10)
    count = scene.world.value(lam(INT, lambda T: needless_rounds(buyer, T)))
    assert scene.world.truth(dynamics.pacing_vanishes) == Truth.FALSE
    with infinitesimal() as h, pytest.raises(Undecided):
        count(1 / h)


@pytest.mark.parametrize(
    ("budget", "step", "falls"),
    [("-1/4", 1, True), (1, -1, True), ("1/4", 1, False), ("1/4", -1, False), (-1, 0, False)],
)
def test_a_multiplier_is_said_to_fall_to_zero_only_if_it_does(budget, step, falls):
    scene = paying_her_bid(budget, step)
    assert (scene.world.truth(bounded_below) == Truth.FALSE) == falls
    assert (scene.world.value(weights(ROUNDS)[buyer]) < Fraction(1, 1000)) == falls


@pytest.mark.parametrize(
    ("claim", "granted"),
    [
        (budget, dynamics.uniform_lower_bound),
        (moves_little, dynamics.bounded_excess),
        (without(moves_little, "positive budgets"), dynamics.bounded_excess),
        (without(moves_little, "positive start"), dynamics.bounded_excess),
    ],
    ids=["lower bound", "excess", "any budget", "any start"],
)
def test_what_is_granted_of_every_round_holds_in_many(claim, granted):
    setting = LONE_BUYER.but(samples={INT: lambda scene: range(ROUNDS)})
    scenes = list(
        filter(setting.assumed_by_construction[granted.formula], drawn(claim, setting, 12))
    )
    assert len(scenes) >= 3
    assert all(by_definition(s).truth(granted.formula) >= Truth.UNDECIDED for s in scenes)


@pytest.mark.parametrize(
    "claim",
    [budget, budget_horizon, pacing, has_a_lower_bound, stays_above_floor, rises_little],
    ids=lambda claim: claim.id,
)
def test_no_true_claim_is_refuted(claim):
    judgements = [settle(scene) for scene in drawn(claim, LONE_BUYER, 8)]
    assert any(each.hypotheses == Truth.TRUE for each in judgements)
    assert not any(each.refutes for each in judgements)


def test_two_camps_show_that_the_bound_for_rivals_is_needed():
    scenes = drawn(without(pacing, "rival step bound"), TWO_CAMPS, 10)
    assert any(judge(scene).refutes for scene in scenes)
    assert not first_witness(pacing, TWO_CAMPS, seed=1, cases=5)
