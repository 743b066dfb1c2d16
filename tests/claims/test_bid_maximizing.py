"""The oracles and grants that refutations about bid-maximizing mechanisms trust."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import log

import pytest

from pacecheck.claims.lemmas.bid_maximizing.leftover import delta_is_leftover, her_term
from pacecheck.claims.model import bid_maximizing as model
from pacecheck.claims.model import programs
from pacecheck.claims.model.assumptions import bounded_values
from pacecheck.claims.model.symbols import (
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
from pacecheck.claims.paper.bid_maximizing import eisenberg_gale
from pacecheck.claims.paper.bid_maximizing.convex_program import cp1_gives_equilibrium
from pacecheck.claims.paper.bid_maximizing.eisenberg_gale import cp2_gives_allocation
from pacecheck.claims.paper.bid_maximizing.liquid_welfare import half_of_optimum, welfare
from pacecheck.claims.remarks import fixed_ties
from pacecheck.claims.remarks.randomized import LOTTERIES, lotteries
from pacecheck.counterexamples.models.bid_maximizing import (
    BID_MAXIMIZING,
    FAMILIES,
    best_outcome,
    mixture,
    polytope,
    rational_multipliers,
)
from pacecheck.counterexamples.models.programs import MAYBE_INDIVISIBLE, PROGRAMS, SOLVABLE
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.counterexamples.witness import judge, replay, to_case
from pacecheck.framework import lemma
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.language import all_of, definition_of
from pacecheck.logic.kernel.terms import substitute
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.equilibrium import is_equilibrium
from pacecheck.mechanisms.linear import maximize
from pacecheck.mechanisms.markets.market import Market
from pacecheck.support.errors import BadInput


def cases(setting, *terms, count=60):
    """Scenes in which the terms' symbols are drawn."""
    statement = Statement(id="test", given=(), conclusion=all_of(*(t == t for t in terms)))
    choose, found = random.Random(0).choice, []
    for _ in range(count):
        with suppress(NoCase):
            case = Case(statement, setting, choose)
            case.complete()
            found.append(case)
    assert len(found) > count / 2
    return found


def by_definition(case, *distrusted):
    """The case's world with no grants, and without these oracles."""
    left_out = set(map(definition_of, distrusted))
    oracles = {name: each for name, each in case.world.oracles.items() if name not in left_out}
    return World(size=case.size, symbol=case.__getitem__, oracles=oracles, samples=case.sample)


def agree(case, formula, *distrusted):
    """The oracle's answer, once it is seen to be on the same side as the sampled definition."""
    answer = case.world.truth(formula)
    assert answer * by_definition(case, *distrusted).truth(formula) > 0
    return answer


def test_all_six_families_are_drawn_and_most_draws_are_equilibria():
    drawn = cases(BID_MAXIMIZING, x_star, alpha_star)
    assert {case.market.mechanism for case in drawn} == set(FAMILIES)
    met = sum(is_equilibrium(case.market, case[alpha_star], case[x_star]) for case in drawn)
    assert 0.6 * len(drawn) < met < len(drawn)


def test_the_equilibrium_allocation_varies_where_it_is_not_unique():
    market = Market.from_mapping(
        {"mechanism": "first-price", "values": [[1], [1]], "budgets": [1, 1]}
    )
    drawn = cases(BID_MAXIMIZING.but(markets=lambda case: market), x_star)
    assert {case[x_star][0][0] for case in drawn} >= {0, Fraction(1, 2), 1}


def test_the_best_bid_and_the_optimum_are_reached_and_never_beaten():
    for case in cases(BID_MAXIMIZING, alpha, y, x_star):
        space, market = polytope(case), case.market
        size, rows = space.constraints()
        for a in (case[alpha], [factor - Fraction(1, 2) for factor in case[alpha]]):
            bids = dict(enumerate(bid for row in market.bids(a) for bid in row))
            assert (
                case.world.value(model.best_total_bid)(tuple(a)) == maximize(size, rows, bids).value
            )
        welfares = list(map(case.world.value(model.liquid_welfare), case.sample(Outcome)))
        assert case.world.value(model.optimal_welfare) == max(welfares)
        assert all(map(space.contains, case.sample(Outcome)))


def test_maximizes_bids_agrees_with_its_definition():
    formula = model.maximizes_bids(alpha, y)
    setting = BID_MAXIMIZING.but(samples={Outcome: lambda case: [best_outcome(case, case[alpha])]})
    drawn = cases(setting, formula)
    answers = {agree(case, formula, model.maximizes_bids) for case in drawn}
    assert answers == {Truth.TRUE, Truth.FALSE}


@pytest.mark.parametrize("setting", [PROGRAMS, MAYBE_INDIVISIBLE], ids=["lotteries", "maybe none"])
def test_is_equilibrium_vector_agrees_with_its_definition(setting):
    formula = model.is_equilibrium_vector(alpha_star)
    answers = {agree(s, formula, model.is_equilibrium_vector) for s in cases(setting, formula)}
    assert answers == {Truth.TRUE, Truth.FALSE}


def test_solves_cp1_agrees_with_its_definition():
    formula, answers = programs.solves_cp1(beta), set()
    for case in cases(PROGRAMS, formula, alpha):
        if rational_multipliers(case):
            answers.add(agree(case, formula, programs.solves_cp1))
    assert answers == {Truth.TRUE, Truth.FALSE}


def test_solves_cp2_agrees_with_its_definition():
    points = [
        (x_star, programs.leftover_star, programs.u_star),
        (y, programs.leftover, programs.u),
    ]
    formulas, answers = [programs.solves_cp2(*point) for point in points], set()
    for case in cases(SOLVABLE, *formulas, count=8):
        answers |= {agree(case, formula, programs.solves_cp2) for formula in formulas}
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
    for case in cases(setting, hypothesis.formula, y, count=40):
        assert case.world.truth(hypothesis.formula) == Truth.TRUE
        assert by_definition(case).truth(hypothesis.formula) == Truth.LIKELY


def test_the_rules_outcomes_and_all_mixtures_lie_in_the_polytope():
    for case in cases(BID_MAXIMIZING, allocate(alpha), y):
        picked = case.world.value(allocate(alpha))
        mixed = mixture(picked, case[y], Fraction(1, 3))
        assert polytope(case).contains(picked)
        assert polytope(case).contains(mixed)
        ends = zip(*map(case.market.received, (picked, case[y])), strict=True)
        assert case.market.received(mixed) == tuple((2 * a + b) / 3 for a, b in ends)


def test_has_equilibrium_agrees_with_a_grid_that_holds_every_candidate():
    def grid(case):
        rows = zip(case.market.values, case.market.budgets, strict=True)
        ratios = {min(Fraction(1), b / value) for (value,), b in rows if value}
        return product({Fraction(0), Fraction(1, 2), Fraction(1), *ratios}, repeat=case.market.n)

    setting = fixed_ties.FIRST_BUYER_WINS_TIES.but(samples={Vector: grid})
    formula = fixed_ties.has_equilibrium
    answers = {agree(case, formula, formula) for case in cases(setting, formula, count=25)}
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
            case = Case(false, false.setting, choose)
            case.complete()
            return judge(case).refutes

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
    case = to_case({"market": market, "symbols": symbols}, claim, claim.setting)
    assert judge(case).hypotheses == Truth.TRUE
    assert judge(case).conclusion >= Truth.LIKELY
    assert float(numbers.enclose(case.world.value(her_term(buyer))).mid()) == pytest.approx(term)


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
