"""The kernel refutes "there is" in one small market, whose laws it trusts."""

from random import Random

import pytest

from benchmarks.mutation.kernel_refutation import rule_out
from benchmarks.mutation.planting import mutants
from benchmarks.mutation.unrivalled import laws, unrivalled
from pacecheck.checking import catalog
from pacecheck.checking.necessity import without
from pacecheck.claims.model.shills import fake
from pacecheck.counterexamples.setting import Case
from pacecheck.logic.evaluation.world import Truth

pytestmark = pytest.mark.slow

CLAIMS = catalog.claims_by_id()
SHILLS = CLAIMS["prop:shill-proof/tie-breaking"]


def is_ruled_out(statement, claim):
    return rule_out(statement, unrivalled(claim.sampled_setting), laws) is not None


@pytest.mark.parametrize(
    ("statement", "rule"),
    [(SHILLS, "damped"), (without(SHILLS, "A1"), "congestion")],
    ids=["A1", "no A1"],
)
@pytest.mark.parametrize("seed", range(4))
def test_with_shills_the_law_of_payments_is_the_rules_own(statement, rule, seed):
    case = Case(statement, unrivalled(SHILLS.sampled_setting), Random(seed).choice)
    case.complete()
    assert (case.market.mechanism, case[fake]) == (rule, (False, True))
    assert case.world.truth(laws(case)[0]) == Truth.LIKELY


@pytest.mark.parametrize(
    ("id", "change"),
    [
        ("cor:unique-absp/minimizer", ">= cp1_objective"),
        ("prop:eg-dual/solvable", ">= cp2_objective"),
        (SHILLS.id, ")) >= real_revenue"),
        (SHILLS.id, "without A1"),
        ("thm:existence", "w(m) <= 0"),
        ("thm:existence", "qs(m, other_buyer)"),
    ],
)
def test_a_false_variant_is_ruled_out_and_its_claim_is_not(id, change):
    claim = CLAIMS[id]
    (variant,) = (each.statement for each in mutants(claim) if change in each.change)
    assert is_ruled_out(variant, claim)
    assert not is_ruled_out(claim, claim)
