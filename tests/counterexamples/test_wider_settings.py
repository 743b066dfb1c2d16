"""The settings that refute mutants must leave every true claim standing."""

from dataclasses import replace
from fractions import Fraction as F
from functools import partial
from random import Random

import pytest

from benchmarks.mutation.fates import true_parts
from pacecheck.checking import catalog
from pacecheck.checking.necessity import without
from pacecheck.counterexamples.models.product_rules import PAYMENTS, meets
from pacecheck.counterexamples.models.products import PRODUCTS, is_in_hull
from pacecheck.counterexamples.necessity.wider_settings import wider
from pacecheck.counterexamples.search.claim_search import first_witness
from pacecheck.counterexamples.setting import Case
from pacecheck.counterexamples.witness import replay, settle
from pacecheck.logic.evaluation.quantifier_decision import Allowance
from pacecheck.logic.evaluation.world import Truth
from pacecheck.support.errors import BadInput

pytestmark = pytest.mark.slow

CLAIMS = [claim for id in catalog.RESULT_IDS for claim in true_parts(id) if not claim.instance]
JOIN = catalog.claims_by_id()["lem:join-closure"]


@pytest.mark.parametrize(
    "claim", [c for c in CLAIMS if wider(c, c.sampled_setting)], ids=lambda claim: claim.id
)
def test_no_true_claim_is_refuted_in_a_wider_setting(claim):
    for setting in wider(claim, claim.sampled_setting):
        judge = partial(settle, allowance=Allowance(300))
        assert first_witness(claim, setting, seed=0, cases=2, judge=judge) is None, setting.name


def test_a_stored_witness_can_tell_the_settings_apart():
    for claim in CLAIMS:
        names = [setting.name for setting in wider(claim, claim.sampled_setting)]
        assert len(names) == len(set(names)), claim.id


@pytest.mark.parametrize("seed", range(6))
def test_no_sample_breaks_a_hypothesis_that_products_are_granted(seed):
    case = Case(JOIN, replace(PRODUCTS, assumed_by_construction={}), Random(seed).choice)
    granted = [formula for formula, test in meets.items() if test(case)]
    assert granted
    for formula in granted:
        assert Truth.FALSE < case.world.truth(formula) < Truth.TRUE, formula


def test_a_witness_with_a_malformed_curve_is_refused():
    weaker = without(JOIN, "A1")
    witness = first_witness(weaker, PRODUCTS, seed=0, cases=500)
    assert replay(witness, weaker, PRODUCTS)[0].refutes
    witness["symbols"][PAYMENTS.table.data][0][0] = "7"
    with pytest.raises(BadInput, match="buyers counted from 0"):
        replay(witness, weaker, PRODUCTS)


@pytest.mark.parametrize(
    ("point", "corners", "answer"),
    [
        ((1, 1), [], False),
        ((1, 1), [(1, 1)], True),
        ((1, 1), [(0, 0), (2, 2)], True),
        ((3, 3), [(0, 0), (2, 2)], False),
        ((3, 3), [(0, 0), (2, 2), (4, 4)], True),
        ((1, 0), [(0, 0), (2, 2)], False),
        ((1, 1), [(0, 0), (2, 0), (0, 2)], True),
        ((2, 1), [(0, 0), (2, 0), (0, 2)], False),
    ],
)
def test_a_tie_break_lies_in_the_hull_of_the_limits(point, corners, answer):
    exact = [tuple(map(F, each)) for each in (point, *corners)]
    assert is_in_hull(exact[0], exact[1:]) == answer
