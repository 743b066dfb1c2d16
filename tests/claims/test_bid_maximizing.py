"""The oracles and grants that refutations about bid-maximizing mechanisms trust."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import log

import pytest

from claims.bid_maximizing import eisenberg_gale, fixed_ties
from claims.bid_maximizing.convex_program import cp1_gives_equilibrium
from claims.bid_maximizing.eisenberg_gale import cp2_gives_allocation
from claims.bid_maximizing.leftover import delta_is_leftover, her_term
from claims.bid_maximizing.liquid_welfare import half_of_optimum, welfare
from claims.framework import lemma
from claims.model import bid_maximizing as model
from claims.model import programs
from claims.model.assumptions import bounded_values
from claims.model.symbols import (
    Outcome,
    Vector,
    allocate,
    alpha,
    alpha_star,
    beta,
    buyer,
    x_star,
    y,
)
from claims.notes.randomized import LOTTERIES, lotteries
from claims.settings.bid_maximizing import (
    BID_MAXIMIZING,
    FAMILIES,
    best_outcome,
    mixture,
    polytope,
    rational_multipliers,
)
from claims.settings.programs import MAYBE_INDIVISIBLE, PROGRAMS, SOLVABLE
from counterexamples.setting import NoCase, Scene
from counterexamples.witness import judge, replay, to_scene
from logic import numbers
from logic.errors import BadInput
from logic.evaluation import Truth, World
from logic.language import all_of, definition_of
from logic.statement import Statement
from logic.terms import substitute
from mechanisms.equilibrium import is_equilibrium
from mechanisms.linear import maximize
from mechanisms.market import Market


def scenes(setting, *terms, count=60):
    """Scenes in which the terms' symbols are drawn."""
    statement = Statement(id="test", given=(), conclusion=all_of(*(t == t for t in terms)))
    choose, found = random.Random(0).choice, []
    for _ in range(count):
        with suppress(NoCase):
            scene = Scene(statement, setting, choose)
            scene.complete()
            found.append(scene)
    assert len(found) > count / 2
    return found


def by_definition(scene, *distrusted):
    """The scene's world with no grants, and without these oracles."""
    left_out = set(map(definition_of, distrusted))
    oracles = {name: each for name, each in scene.world.oracles.items() if name not in left_out}
    return World(size=scene.size, symbol=scene.__getitem__, oracles=oracles, samples=scene.sample)


def agree(scene, formula, *distrusted):
    """The oracle's answer, once it is seen to be on the same side as the sampled definition."""
    answer = scene.world.truth(formula)
    assert answer * by_definition(scene, *distrusted).truth(formula) > 0
    return answer


def test_all_six_families_are_drawn_and_most_draws_are_equilibria():
    drawn = scenes(BID_MAXIMIZING, x_star, alpha_star)
    assert {scene.market.mechanism for scene in drawn} == set(FAMILIES)
    met = sum(is_equilibrium(scene.market, scene[alpha_star], scene[x_star]) for scene in drawn)
    assert 0.6 * len(drawn) < met < len(drawn)


def test_the_equilibrium_allocation_varies_where_it_is_not_unique():
    market = Market.from_mapping(
        {"mechanism": "first-price", "values": [[1], [1]], "budgets": [1, 1]}
    )
    drawn = scenes(BID_MAXIMIZING.but(markets=lambda scene: market), x_star)
    assert {scene[x_star][0][0] for scene in drawn} >= {0, Fraction(1, 2), 1}


def test_the_best_bid_and_the_optimum_are_reached_and_never_beaten():
    for scene in scenes(BID_MAXIMIZING, alpha, y, x_star):
        space, market = polytope(scene), scene.market
        size, rows = space.constraints()
        for a in (scene[alpha], [factor - Fraction(1, 2) for factor in scene[alpha]]):
            bids = dict(enumerate(bid for row in market.bids(a) for bid in row))
            assert (
                scene.world.value(model.best_total_bid)(tuple(a))
                == maximize(size, rows, bids).value
            )
        welfares = list(map(scene.world.value(model.liquid_welfare), scene.sample(Outcome)))
        assert scene.world.value(model.optimal_welfare) == max(welfares)
        assert all(map(space.contains, scene.sample(Outcome)))


def test_maximizes_bids_agrees_with_its_definition():
    formula = model.maximizes_bids(alpha, y)
    setting = BID_MAXIMIZING.but(
        samples={Outcome: lambda scene: [best_outcome(scene, scene[alpha])]}
    )
    drawn = scenes(setting, formula)
    answers = {agree(scene, formula, model.maximizes_bids) for scene in drawn}
    assert answers == {Truth.TRUE, Truth.FALSE}


@pytest.mark.parametrize("setting", [PROGRAMS, MAYBE_INDIVISIBLE], ids=["lotteries", "maybe none"])
def test_is_equilibrium_vector_agrees_with_its_definition(setting):
    formula = model.is_equilibrium_vector(alpha_star)
    answers = {agree(s, formula, model.is_equilibrium_vector) for s in scenes(setting, formula)}
    assert answers == {Truth.TRUE, Truth.FALSE}


def test_solves_cp1_agrees_with_its_definition():
    formula, answers = programs.solves_cp1(beta), set()
    for scene in scenes(PROGRAMS, formula, alpha):
        if rational_multipliers(scene):
            answers.add(agree(scene, formula, programs.solves_cp1))
    assert answers == {Truth.TRUE, Truth.FALSE}


def test_solves_cp2_agrees_with_its_definition():
    points = [
        (x_star, programs.leftover_star, programs.u_star),
        (y, programs.leftover, programs.u),
    ]
    formulas, answers = [programs.solves_cp2(*point) for point in points], set()
    for scene in scenes(SOLVABLE, *formulas, count=8):
        answers |= {agree(scene, formula, programs.solves_cp2) for formula in formulas}
    assert answers == {Truth.TRUE, Truth.FALSE}


@pytest.mark.parametrize(
    ("setting", "hypothesis"),
    [
        (BID_MAXIMIZING, bounded_values),
        (BID_MAXIMIZING, model.maximizing_rule),
        (BID_MAXIMIZING, model.pay_your_bid),
        (fixed_ties.FIRST_BUYER_WINS_TIES, model.maximizing_rule),
        (fixed_ties.FIRST_BUYER_WINS_TIES, model.pay_your_bid),
        (LOTTERIES, lotteries),
    ],
    ids=lambda each: each.name,
)
def test_what_is_granted_holds_on_samples(setting, hypothesis):
    for scene in scenes(setting, hypothesis.formula, y, count=40):
        assert scene.world.truth(hypothesis.formula) == Truth.TRUE
        assert by_definition(scene).truth(hypothesis.formula) == Truth.LIKELY


def test_the_rules_outcomes_and_all_mixtures_lie_in_the_polytope():
    for scene in scenes(BID_MAXIMIZING, allocate(alpha), y):
        picked = scene.world.value(allocate(alpha))
        mixed = mixture(picked, scene[y], Fraction(1, 3))
        assert polytope(scene).contains(picked)
        assert polytope(scene).contains(mixed)
        ends = zip(*map(scene.market.received, (picked, scene[y])), strict=True)
        assert scene.market.received(mixed) == tuple((2 * a + b) / 3 for a, b in ends)


def test_has_equilibrium_agrees_with_a_grid_that_holds_every_candidate():
    def grid(scene):
        rows = zip(scene.market.values, scene.market.budgets, strict=True)
        ratios = {min(Fraction(1), b / value) for (value,), b in rows if value}
        return product({Fraction(0), Fraction(1, 2), Fraction(1), *ratios}, repeat=scene.market.n)

    setting = fixed_ties.FIRST_BUYER_WINS_TIES.but(samples={Vector: grid})
    formula = fixed_ties.has_equilibrium
    answers = {agree(scene, formula, formula) for scene in scenes(setting, formula, count=25)}
    assert answers == {Truth.TRUE, Truth.FALSE}


def test_a_market_with_a_reserve_is_no_witness():
    market = {"mechanism": "first-price", "values": [[1]], "budgets": [1], "reserves": [2]}
    symbols = {"V_bar": 1, "alpha_star": [1], "x_star": [[0]]}
    with pytest.raises(BadInput, match="does not maximise bids"):
        replay({"market": market, "symbols": symbols}, half_of_optimum, BID_MAXIMIZING)


def without(claim, hypothesis):
    return replace(claim, given=tuple(each for each in claim.given if each is not hypothesis))


@pytest.mark.parametrize(
    "false",
    [
        replace(half_of_optimum, conclusion=welfare >= 2 * model.optimal_welfare / 3),
        without(half_of_optimum, model.bid_maximizing),
        without(half_of_optimum, model.equilibrium),
        without(cp1_gives_equilibrium, model.convex_values),
        without(cp1_gives_equilibrium, programs.cp1_optimal),
        without(delta_is_leftover, programs.cp2_optimal),
    ],
    ids=[
        "two thirds",
        "any outcome",
        "any multipliers",
        "no lotteries",
        "not the solution",
        "any leftovers",
    ],
)
def test_random_cases_refute_false_variants(false):
    choose = random.Random(0).choice

    def refutes():
        with suppress(NoCase):
            scene = Scene(false, false.setting, choose)
            scene.complete()
            return judge(scene).refutes

    assert any(refutes() for _ in range(600))


@pytest.mark.parametrize(
    ("i", "term"), [(0, 2 * log(4)), (1, 1 + 3 * log(3) - 3)], ids=["spends all", "has some left"]
)
def test_delta_is_the_leftover_budget(i, term):
    market = {"mechanism": "first-price", "values": [[4, 0], [0, 1]], "budgets": [2, 3]}
    solution = {"x_star": [[1, 0], [0, 1]], "delta_star": [0, 2], "u_star": [4, 3]}
    symbols = {"V_bar": 4, "alpha_star": ["1/2", 1], "i": i, **solution}
    claim = delta_is_leftover
    assert claim in eisenberg_gale.RESULT.parts
    scene = to_scene({"market": market, "symbols": symbols}, claim, claim.setting)
    assert judge(scene).hypotheses == Truth.TRUE
    assert judge(scene).conclusion >= Truth.LIKELY
    assert float(numbers.enclose(scene.world.value(her_term(buyer))).mid()) == pytest.approx(term)


def test_delta_is_the_leftover_at_every_solution_of_cp2():
    """The part speaks of a solution at an equilibrium outcome, and every solution is at one."""
    at = {x_star: y, programs.leftover_star: programs.leftover, programs.u_star: programs.u}

    @lemma(given=cp2_gives_allocation.given)
    def at_any_solution():
        return substitute(delta_is_leftover.conclusion, at)

    @at_any_solution.proof
    def _(p):
        p.use(delta_is_leftover, at, by=p.use(cp2_gives_allocation))

    assert at_any_solution.proved()
