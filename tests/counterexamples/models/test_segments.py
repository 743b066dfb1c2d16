"""What a refutation along a segment trusts, against the definitions on a fine grid of outcomes."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from itertools import product
from math import log
from random import Random

import pytest

from benchmarks.mutation.fates import true_parts
from pacecheck.checking import catalog
from pacecheck.claims.model import bid_maximizing as model
from pacecheck.claims.model.assumptions import bounded_values
from pacecheck.claims.model.programs import solves_cp1, solves_cp2
from pacecheck.claims.model.symbols import B, Buyer, Outcome, V_bar, alpha, v, y
from pacecheck.counterexamples.models.segments import (
    SEGMENT,
    at_one,
    at_zero,
    closed,
    contains,
    divisible,
)
from pacecheck.counterexamples.necessity.wider_settings import wider
from pacecheck.counterexamples.search.claim_search import first_witness
from pacecheck.counterexamples.setting import Case
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.statement import Statement

# With these numbers, a bid can meet its budget only at a multiple of 1/24.
VALUES, BUDGETS, LEVELS = (-1, 0, 0, 1, 2), (-1, 0, F(1, 2), F(1, 2), 1, 1), (1, F(1, 2), F(1, 4))
GRID = [F(k, 24) for k in range(25)]
MULTIPLIERS = list(product(map(F, LEVELS), repeat=2))
ANY = Statement(id="any", given=(), conclusion=V_bar > 0)
BY_DEFINITION = replace(SEGMENT, oracles={}, assumed_by_construction={}).but(
    samples={Outcome: lambda scene: [x for x in (*GRID, F(99, 100)) if contains(scene, x)]}
)


@cache
def cases():
    random = Random(0)

    def pair(options):
        return tuple(F(random.choice(options)) for _ in range(2))

    return [
        {at_zero: pair(VALUES), at_one: pair(VALUES), B: pair(BUDGETS), V_bar: F(1)}
        | {divisible: is_divisible, closed: is_closed}
        for is_divisible, is_closed in [(True, True), (True, False), (False, True)] * 25
    ]


def scene_of(case, setting=SEGMENT, **symbols):
    scene = Case(ANY, setting)
    scene.stored_sizes[Buyer] = 2
    scene.stored = case | {{"alpha": alpha, "y": y}[name]: x for name, x in symbols.items()}
    return scene


def closure(scene):
    """The value vectors on the grid, with the far end even if it is no outcome."""
    return [[value(x) for value in scene[v]] for x in (GRID if scene[divisible] else (0, 1))]


@pytest.mark.parametrize(
    "formula",
    [model.maximizes_bids(alpha, y), model.is_equilibrium_vector(alpha), bounded_values.formula],
    ids=["maximizes bids", "equilibrium", "bounded values"],
)
def test_a_predicate_is_its_definition(formula):
    seen = set()
    for case, (a, x) in product(cases(), zip(MULTIPLIERS[:4], (0, 1, F(1, 2), 0), strict=True)):
        if contains(scene_of(case), x):
            ours, defined = (
                scene_of(case, setting, alpha=a, y=F(x)).world.truth(formula) > Truth.UNDECIDED
                for setting in (SEGMENT, BY_DEFINITION)
            )
            assert ours == defined, (case, a, x)
            seen.add(ours)
    assert seen == {True, False}


def test_the_best_bid_and_the_optimal_welfare_are_suprema():
    for case, a in product(cases(), MULTIPLIERS[:3]):
        scene = scene_of(case, alpha=a)
        bids = (a[0] * first + a[1] * second for first, second in closure(scene))
        assert scene.world.value(model.best_total_bid(alpha)) == max(bids)
        welfare = max(sum(map(min, values, case[B])) for values in closure(scene))
        assert scene.world.value(model.optimal_welfare) == welfare


def test_a_solution_of_cp1_is_one_that_no_other_multipliers_beat():
    def objective(a, case):
        best = max(sum(map(F.__mul__, a, case[end])) for end in (at_zero, at_one))
        return best - sum(budget * log(x) for budget, x in zip(case[B], a, strict=True))

    factors, seen = (F(1, 10**6), F(99, 100), 1, F(101, 100)), set()
    for case, a in product(cases(), MULTIPLIERS):
        others = [(a[0] * f, a[1] * g) for f, g in product(factors, repeat=2)]
        least = min(objective(b, case) for b in others if max(b) <= 1)
        solves = SEGMENT.oracles[solves_cp1](scene_of(case), a)
        assert solves == (objective(a, case) <= least + 1e-9), (case, a)
        seen.add(solves)
    assert seen == {True, False}


def test_a_solution_of_cp2_is_one_that_no_feasible_point_beats():
    def points(scene, outcomes, leftovers):
        """The feasible ones that waste no utility, each with its objective."""
        for x, d in product(outcomes, product(leftovers, repeat=2)):
            w = tuple(value(x) + left for value, left in zip(scene[v], d, strict=True))
            rows = list(zip(scene[B], d, w, strict=True))
            if contains(scene, x) and all(0 <= left <= b and u > 0 for b, left, u in rows):
                yield (x, d, w), sum(b * log(u) - left for b, left, u in rows)

    seen, halves = set(), GRID[::12]
    for scene in (scene_of(case) for case in cases() if case[divisible]):
        for (x, d, w), objective in points(scene, halves, halves):
            nearby = [x + k * F(1, 100) for k in (-1, 0, 1)]
            steps = {left + k * F(1, 100) for left in d for k in (-2, -1, 0, 1, 2)}
            # The program is concave, so it is enough to look nearby.
            is_best = all(o <= objective + 1e-9 for _, o in points(scene, nearby, steps))
            assert SEGMENT.oracles[solves_cp2](scene, x, d, w) == is_best, (scene.stored, x, d)
            seen.add(is_best)
    assert seen == {True, False}


def test_cp2_is_left_undecided_between_two_ends():
    ones, zeros = (F(1), F(1)), (F(0), F(0))
    scene = scene_of({at_zero: ones, at_one: ones, B: ones, divisible: False, closed: True})
    with pytest.raises(Undecided):
        SEGMENT.oracles[solves_cp2](scene, F(0), zeros, ones)


@pytest.mark.parametrize(
    ("shape", "convex", "compact"),
    [((True, True), True, True), ((True, False), True, False), ((False, False), False, True)],
)
def test_only_a_whole_segment_is_both_convex_and_compact(shape, convex, compact):
    scene = scene_of(dict(zip((divisible, closed), shape, strict=True)))
    assert (
        SEGMENT.assumed_by_construction[model.convex_values.formula](scene)
        == convex
        == contains(scene, F(1, 2))
    )
    assert (
        SEGMENT.assumed_by_construction[model.compact_values.formula](scene)
        == compact
        == contains(scene, 1)
    )


def test_no_true_claim_is_refuted_along_a_segment():
    claims = [
        c
        for id in catalog.RESULT_IDS
        for c in true_parts(id)
        if SEGMENT in wider(c, c.sampled_setting)
    ]
    assert len(claims) >= 10
    for claim in claims:
        assert first_witness(claim, SEGMENT, seed=0, cases=25) is None, claim.id
