"""A quick sample of benchmarks/mutants.py, and the parts of it that a refutation trusts."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from benchmarks.mutation.fates import decide, mutants_of, true_parts
from benchmarks.mutation.kernel_refutation import is_false_in
from benchmarks.mutation.unrivalled import laws, unrivalled
from pacecheck.checking import catalog, necessity
from pacecheck.claims.model.assumptions import positive_budgets
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import B, alpha, delta
from pacecheck.counterexamples.models.abstract import SMOOTHED, run
from pacecheck.counterexamples.necessity.any_budgets import with_any_budgets
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.counterexamples.witness import judge
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.markets.market import Market

pytestmark = pytest.mark.slow

CLAIMS = catalog.claims_by_id()
FATES = [
    ("thm:abspe-lw/half", "liquid_welfare(x_star) >= optimal_welfare / 1", "refuted"),
    ("thm:abspe-lw/half", "liquid_welfare(x_star) >= optimal_welfare / 4", "proved"),
    ("lem:join-closure", "without A1", "refuted"),
    ("lem:join-closure", "without positive budgets", "proved"),
    ("lem:mw-alpha-lower/uniform", "without positive budgets", "refuted"),
    ("lem:compact-space", "feasible: smoothed(z, i) < B(i)", "refuted"),
    ("lem:compact-space", "without vanishing bids", "refuted"),
    ("prop:log-lip", "without smoothing width", "refuted"),
    (
        "cor:unique-absp/existence",
        "is_equilibrium_vector: is_equilibrium_at: is_equilibrium_with: z(i) = 1/2",
        "proved",
    ),
    ("thm:existence", "is_tie_breaking_rule: is_tie_break: sum_z<N w(z) = 2", "proved"),
]


@pytest.mark.parametrize(("id", "change", "verdict"), FATES)
def test_mutants_whose_truth_is_known(id, change, verdict):
    assert decide(CLAIMS[id], mutants_of(id)[change]).verdict == verdict


def test_a_seeded_sample_is_mostly_decided_and_never_both_ways():
    results = ("thm:abspe-lw", "lem:join-closure", "prop:uniqueness", "lem:borgs-pymt-update")
    every = [(c, m) for id in results for c in true_parts(id) for m in mutants_of(c.id).values()]
    verdicts = [decide(claim, mutant).verdict for claim, mutant in Random(0).sample(every, 6)]
    assert "both" not in verdicts
    assert {"proved", "refuted"} <= set(verdicts)
    assert verdicts.count("undecided") <= 2


def test_every_result_has_errors_planted_in_its_conclusion():
    for id in catalog.RESULT_IDS:
        kinds = {m.kind for claim in true_parts(id) for m in mutants_of(claim.id).values()}
        assert {"flipped", "dropped"} <= kinds, id


def cases(statement, setting, count):
    random = Random(0)
    for _ in range(count):
        case = Case(statement, setting, random.choice)
        try:
            case.complete()
        except NoCase:
            continue
        yield case


@pytest.mark.parametrize(
    "id", ["cor:unique-absp/minimizer", "prop:pareto-dominant-BFM", "thm:existence"]
)
def test_the_laws_of_unrivalled_markets_hold_and_rule_out_no_true_claim(id):
    claim = CLAIMS[id]
    drawn = list(cases(claim, unrivalled((claim.tested_as or claim).setting), 4))
    assert drawn
    for case in drawn:
        assert judge(case).hypotheses == Truth.TRUE
        assert not is_false_in(case, laws(case))
        # An oracle that cannot rule a tie-break out leaves its law undecided.
        assert all(case.world.truth(law) >= Truth.UNDECIDED for law in laws(case))
        assert case.world.truth(laws(case)[0]) == Truth.LIKELY


@pytest.mark.parametrize("width", [Fraction(0), Fraction(-1, 2), Fraction(-3)])
def test_a_width_that_is_not_positive_scales_bids_upwards(width):
    statement = Statement(id="any", given=(), conclusion=smoothed(alpha) == alpha)
    case = Case(statement, SMOOTHED)
    case.stored_market = Market("first-price", ((Fraction(2),), (Fraction(1),)), (1, 1))
    case.stored = {delta: width, alpha: (Fraction(1, 2), Fraction(3, 4))}
    factors = [1 - width * Fraction(2 * k + 1, 60) for k in range(30)]
    runs = [run(case, (e / 2, f * 3 / 4))[1] for e in factors for f in factors]
    means = [float(sum(paid) / len(runs)) for paid in zip(*runs, strict=True)]
    assert list(map(float, case.world.value(smoothed(alpha)))) == pytest.approx(means, abs=0.02)


@pytest.mark.parametrize("id", ["thm:abspe-lw/revenue", "lem:mw-log-step/any", "prop:log-lip"])
def test_with_any_budgets_the_markets_own_play_no_part(id):
    weaker = necessity.without(CLAIMS[id], positive_budgets.name)
    setting = with_any_budgets(CLAIMS[id].setting)
    drawn = list(cases(weaker, necessity.missing(CLAIMS[id].setting, positive_budgets), 30))
    assert drawn
    for case in drawn:
        other = Case(weaker, setting)
        other.stored_market = replace(case.market, budgets=(Fraction(77),) * case.market.n)
        other.stored = case.stored
        assert min(case[B]) <= 0
        assert judge(other) == judge(case)
