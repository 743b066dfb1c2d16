"""What `proved` and `bounded` rest on, held against real equilibria."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from pacecheck.conjectures.cases import Markets
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.discrete import decide
from pacecheck.conjectures.encoding import Unknowns, fixed_options
from pacecheck.conjectures.equilibria import Enclosure, states
from pacecheck.conjectures.evaluation import failure, judgements
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.prover.automatic_proof import attempt_proof
from pacecheck.conjectures.prover.domain import needs
from pacecheck.conjectures.random_markets import draw_case
from pacecheck.conjectures.scopes import Decision, Ladder, Scope
from pacecheck.conjectures.vocabulary import MECHANISMS
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.counterexamples.search.problem import Status
from pacecheck.logic.evaluation.numbers import enclose
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.solvers import ask_z3
from pacecheck.logic.kernel.terms import as_term
from pacecheck.mechanisms.equilibrium import solve
from pacecheck.mechanisms.markets.market import Market

HALF = "liquid_welfare >= optimal_liquid_welfare / 2"


@pytest.mark.parametrize(
    ("text", "mechanism", "change"),
    [
        (HALF, "outcomes", None),
        (HALF, "second-price", None),
        ("revenue == liquid_welfare <= sum(budget)", "proportional", None),
        ("payment[0] + payment[1] <= revenue", "shared-capacity", None),
        ("liquid_welfare >= min(alpha) * optimal_liquid_welfare", "matching", None),
        ("any(payment[i] >= revenue / n for i in buyers)", "multi-unit", None),
        ("welfare - revenue >= -sum(budget[i] * log(alpha[i]) for i in buyers)", "position", None),
        ("welfare <= sum(max(v[i][j] for i in buyers) for j in goods)", "first-price", None),
        ("new.alpha[k] >= alpha[k]", "matching", "raise-budget"),
        ("new.revenue >= revenue", "first-price", "add-buyer"),
    ],
)
def test_what_is_proved_has_no_small_counterexample(text, mechanism, change):
    conjecture = read_conjecture(text, mechanism, change=change)
    assert attempt_proof(conjecture, 600).outcome == "proved"
    tally = explore(ConjectureProblem(conjecture), 0, cases=40, size=(2, 2))
    assert tally.failing is None and tally.counts[Status.HOLDS]


@pytest.mark.parametrize(
    ("text", "mechanism"),
    [
        ("revenue < welfare", "matching"),
        ("revenue == liquid_welfare", "second-price"),
        ("payment[0] + payment[n - 1] <= revenue", "first-price"),
        ("n >= 2 or (n > 5 and alpha[5] > 0)", "first-price"),
        ("revenue == 0 or 1 / revenue > 1", "first-price"),
        ("all(x[i][j] <= 1 for i in buyers for j in goods)", "shared-capacity"),
        ("liquid_welfare >= 0.5001 * optimal_liquid_welfare", "first-price"),
    ],
)
def test_what_is_false_is_not_proved(text, mechanism):
    conjecture = read_conjecture(text, mechanism)
    assert explore(ConjectureProblem(conjecture), 0, cases=5000).failing
    assert attempt_proof(conjecture, 600).outcome == "unknown"


def test_assumptions_that_never_hold_are_vacuous_and_rare_ones_are_not():
    never = read_conjecture("revenue < 0", assume="revenue > sum(budget)")
    assert attempt_proof(never, 600).outcome == "vacuous"
    assert attempt_proof(read_conjecture("revenue < 0", assume="n > 50"), 600).outcome == "unknown"


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("1 / (revenue - liquid_welfare) < 0", "vacuous"),
        ("log(revenue - welfare) > 5", "vacuous"),
        ("alpha[n] > 1", "vacuous"),
        ("all(alpha[i + 1] <= 1 for i in buyers)", "vacuous"),
        ("sum(v[0][j - 1] for j in goods) >= 0", "vacuous"),
        ("all(alpha[i + 1] <= 1 for i in range(n - 1))", "proved"),
        ("alpha[70] <= 1", "proved"),
        ("implies(revenue > sum(budget), revenue < 0)", "vacuous"),
        ("all(alpha[i] > 2 for i in buyers if payment[i] > budget[i])", "vacuous"),
    ],
)
def test_what_is_nowhere_defined_is_not_proved(text, outcome):
    assert attempt_proof(read_conjecture(text), 600).outcome == outcome


@pytest.mark.parametrize(
    "text",
    [
        "n < 2 or alpha[2] > 0",
        "n > 1 and alpha[2] > 0",
        "implies(n > 1, alpha[2] > 0)",
        "(alpha[2] if n > 1 else v[0][1]) >= 0",
        "all(v[i][m - n] >= 0 for i in buyers if i > 0)",
        "min(budget[i + 1] for i in buyers if i < n - 1) > 0",
        "len([alpha[1] for i in buyers]) > 1",
        "len([1 / (n - 1) for i in buyers]) > 1",
    ],
)
def test_a_proof_assumes_just_that_the_conjecture_is_defined(text):
    conjecture = read_conjecture(text)
    assumed, seen = needs(conjecture.conclusion), set()
    for size in product((1, 2, 3), (1, 2)):
        judgement = next(
            judgements(conjecture, draw_case(conjecture, Random(0).choice, size).markets)
        )
        seen.add(is_defined := judgement.status != Status.UNDEFINED)
        assert is_defined == all(judgement.scene.truth(each) == Truth.TRUE for each in assumed)
    assert seen == {True, False}


def admits(state, wanted):
    market, rules = state.market, []
    given = [list(map(as_term, row)) for row in market.values], list(map(as_term, market.budgets))
    unknowns = Unknowns(market.mechanism, given, [wanted], None, rules)
    pairs = zip([*unknowns.alpha, *unknowns.payment], state.alpha + state.payment, strict=True)
    rules += [unknown == value for unknown, value in pairs]
    totals = ("liquid_welfare", "optimal_liquid_welfare")
    if market.mechanism == "second-price" and unknowns.in_money:
        totals = ()
    rules += [getattr(unknowns, name) == getattr(state, name) for name in totals]
    return ask_z3(rules, work=10**7).status


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_z3_finds_each_real_equilibrium_of_its_scope(mechanism):
    """Were one missing from the encoding, `bounded` would not cover it."""
    rng, found = Random(1), 0
    for _ in range(8):
        values = tuple(tuple(Fraction(rng.randint(0, 3)) for _ in "01") for _ in "01")
        budgets = tuple(Fraction(rng.choice((1, 2, 3, 20)), 2) for _ in "01")
        market = Market(mechanism, values, budgets, fixed_options(mechanism, 2, 2))
        for state in [each for each in states(market, ("x",)) if each.exact][-2:]:
            for wanted in ("payment", "x"):
                assert admits(state, wanted) == "sat"
            found += 1
    assert found


@pytest.mark.parametrize("on_grid", [False, True])
def test_z3_decides_a_scope_both_ways(on_grid):
    scope = Scope(2, 2, on_grid)
    assert decide(read_conjecture(HALF), scope, 10**7).answer == "holds"
    false = read_conjecture("liquid_welfare >= 0.8 * optimal_liquid_welfare")
    decision = decide(false, scope, 10**7)
    assert decision.answer == "fails" and failure(false, decision.case.markets)


@pytest.mark.parametrize(
    ("text", "change", "answer"),
    [
        ("v[0][0] >= v[1][0]", None, "fails"),
        ("new.revenue >= revenue", "raise-value", "fails"),
        ("new.revenue >= revenue", "add-buyer", "holds"),
        ("k == 0", "raise-budget", "fails"),
        (
            "any(v[k][j] >= v[i][j] for i in buyers for j in goods if i != k)",
            "raise-budget",
            "fails",
        ),
        ("payment[0] / revenue <= 1", None, "holds"),
        ("alpha[2] > 1", None, "empty"),
        ("implies(v[0][0] == 5.37, revenue < 0)", None, "empty"),
        ("log(welfare) > 0", None, "not applicable"),
    ],
)
def test_z3_loses_nothing_to_symmetry_or_undefinedness(text, change, answer):
    assert decide(read_conjecture(text, change=change), Scope(2, 2), 10**7).answer == answer


def test_a_scope_that_z3_gave_up_on_is_not_listed():
    ladder = Ladder()
    while scope := ladder.next():
        decided = scope.n * scope.m <= (4 if scope.on_grid else 2) and scope.m < 3
        ladder.decisions[scope] = Decision("holds" if decided else "undecided")
    assert "up to 2x1 or 1x2, and up to 4x1 or 2x2 with multipliers" in ladder.describe("matching")


def test_z3_skips_no_size():
    ladder = Ladder()
    while scope := ladder.next():
        is_hard = (scope.n, scope.m) in ((2, 1), (5, 1))
        ladder.decisions[scope] = Decision("undecided" if is_hard else "holds")
    sizes = list(dict.fromkeys((scope.n, scope.m) for scope in ladder.decisions))
    assert sizes == [(1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (4, 1), (2, 2), (1, 4), (5, 1)]
    assert "up to 1x4 (Z3 left 2x1, 5x1 undecided);" in ladder.describe("matching")


@pytest.mark.parametrize("mechanism", ["matching", "outcomes", "proportional"])
def test_intervals_hold_a_far_finer_solution(mechanism):
    rng, found = Random(2), 0
    while found < 3:
        values = tuple(tuple(Fraction(rng.randint(0, 9)) for _ in "012") for _ in "012")
        market = Market(mechanism, values, tuple(Fraction(rng.randint(1, 9), 2) for _ in "012"))
        (state, *_) = states(market, ())
        if isinstance(state, Enclosure):
            found += 1
            fine = solve(market, error=Fraction(1, 10**60))
            pairs = [(state.revenue, fine.revenue), (state.welfare, sum(fine.values))]
            pairs += zip(state.alpha + state.value, fine.multipliers + fine.values, strict=True)
            for interval, value in pairs:
                assert enclose(interval).overlaps(enclose(value) + enclose(0).union(1e-25) - 5e-26)


@pytest.mark.parametrize("seed", range(4))
def test_even_a_short_search_has_a_closest_call(seed):
    tally = explore(
        ConjectureProblem(read_conjecture("new.welfare >= welfare", change="add-good")),
        seed,
        cases=20,
    )
    assert tally.closest is not None


def test_it_must_hold_at_every_way_of_breaking_a_tie():
    market = Market.from_mapping({"values": [[1], [1]], "budgets": [5, 5]})
    for text in ("payment[0] > 0", "payment[1] > 0", "x[0][0] * x[1][0] == 0"):
        statuses = {j.status for j in judgements(read_conjecture(text), Markets(market))}
        assert statuses == {Status.HOLDS, Status.FAILS}
