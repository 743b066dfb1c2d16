"""A user's own claim gets no verdict that says more than was shown."""

import json
import shutil
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from pacecheck.checking import catalog, terminal
from pacecheck.checking.engines import Options, Task, engines_for, run_task
from pacecheck.checking.replay import replay_file
from pacecheck.checking.results import assemble
from pacecheck.counterexamples import witness as witnesses
from pacecheck.counterexamples.smt import search as finite
from pacecheck.counterexamples.smt.scope import plain_scopes, rising_sizes
from pacecheck.logic.verdicts import Outcome
from pacecheck.support.errors import BadInput

SAMPLES = Path(__file__).parents[1] / "data" / "claims"
FIRST_PRICE = """
def run(bids):
    x = [[0] * len(row) for row in bids]
    for j, column in enumerate(zip(*bids)):
        x[column.index(max(column))][j] = 1
    return x, [sum(b * s for b, s in zip(*rows)) for rows in zip(bids, x)]
"""


@pytest.fixture
def sample(tmp_path):
    return lambda name: Path(shutil.copy(SAMPLES / f"{name}.txt", tmp_path / f"{name}.py"))


@pytest.fixture
def written(tmp_path):
    def write(source):
        path = tmp_path / "mine.py"
        path.write_text(
            f"from fractions import Fraction\nfrom pacecheck.language import *\n{source}"
        )
        return path

    return write


def entry_for(path):
    options, results = Options(), catalog.results_in(path)
    findings = {
        claim.id: [run_task(Task(claim.id, e, options, path)) for e in engines_for(options)]
        for result in results
        for claim in result.claims()
    }
    (entry,) = assemble(results, findings, options, seconds=0)["claims"]
    return entry


def test_an_instance_says_there_is_before_the_users_words(sample):
    entry = entry_for(sample("instance_as_all"))
    lines = terminal.describe(entry)
    assert entry["verdict"] == "proved"
    assert "there is" in lines[0]
    assert "There is a case in which this holds: Every non-negative" in "\n".join(lines)
    assert lines[lines.index("Conclusion") + 1].strip().startswith("there is a case")


def test_an_instance_that_is_none_proves_nothing(written):
    source = 'c = variable("c", REAL)\n@claim("x", instance={"symbols": {"c": %s}})\n'
    assert entry_for(written(source % 2 + "def x(): return c <= 1"))["verdict"] == "unknown"


def test_contradictory_hypotheses_are_vacuous_with_a_script(sample):
    assert entry_for(sample("contradiction_with_proof"))["verdict"] == "vacuous"


def test_a_contradiction_between_sums_is_vacuous(written):
    source = """
@claim("x", given=[MARKET, total(Buyer, lambda i: B[i]) < 0])
def x(): return total(Buyer, lambda i: B[i]) < -1
"""
    assert entry_for(written(source))["verdict"] == "vacuous"


def test_a_contradiction_that_only_the_script_finds_is_vacuous(written):
    source = """
c = variable("c", REAL)
large = forall(REAL, lambda z: z * z * z < 10**30 + c * c)
@claim("x", given=large)
def x(): return c == 7
@x.proof
def _(p): p.have("too large", p.goal, by=p.hypothesis(large).at(10**30 + c * c))
"""
    assert entry_for(written(source))["verdict"] == "vacuous"


def test_a_supremum_needs_a_bound(sample):
    entry = entry_for(sample("unbounded_supremum"))
    assert entry["verdict"] == "unknown"
    assert "nothing bounds a supremum" in entry["failed_proof"]


def test_a_bounded_supremum_is_accepted(written):
    source = """
top = greatest(Vector, lambda a: pay(a)[buyer])
capped = forall(Vector, lambda a: pay(a)[buyer] <= V_bar)
@claim("x", given=capped)
def x(): return exists(REAL, lambda c: top <= c)
@x.proof
def _(p): p.have("take the supremum", p.goal, using=[top])
"""
    assert entry_for(written(source))["verdict"] == "proved"


@pytest.mark.parametrize(
    ("given", "is_proved"),
    [
        ("[SMOOTHING, in_unit_box(alpha)]", True),
        ("[SMOOTHING]", False),  # nothing bounds the payment at a negative bid
        ("[STANDING, in_unit_box(alpha)]", False),  # a width of 0 leaves nothing to average over
        ("[MARKET, delta > 0, delta < 1, in_unit_box(alpha)]", False),
    ],
)
def test_an_expectation_needs_a_bounded_measurable_function(written, given, is_proved):
    paid = "smoothed(alpha)[buyer]"
    path = written(f'@claim("x", given={given})\ndef x(): return {paid} < {paid} + 1')
    assert (run_task(Task("x", "kernel", Options(), path)).outcome == Outcome.PROVED) == is_proved


def test_any_outcome_is_more_than_the_rules_own(sample):
    assert entry_for(sample("sells_nothing"))["verdict"] == "refuted"


@pytest.mark.parametrize("setting", ["own_mechanism(run)", 'only("proportional", "second-price")'])
def test_no_outcome_hands_a_good_out_twice(written, setting):
    source = f"""{FIRST_PRICE}
@claim("x", given=[MARKET, size(Buyer) == 2], setting={setting})
def x():
    return forall(Outcome, lambda z: total(Buyer, lambda i: v[i](z)) < 2 * V_bar)
"""
    # It fails only where the two want different goods.
    if witness := entry_for(written(source))["witness"]:
        values = [map(Fraction, row) for row in witness["market"]["values"]]
        assert not any(a and b for a, b in zip(*values, strict=True))


def test_a_witness_names_the_users_rule_and_replays(sample, tmp_path):
    path = sample("own_rule_witness")
    witness = entry_for(path)["witness"]
    assert witness["market"]["mechanism"] == "your rule run (own_rule_witness.py)"
    for name in (witness["market"]["mechanism"], "pay-your-bid"):  # the first release's
        witness["market"]["mechanism"] = name
        (tmp_path / "w.json").write_text(json.dumps(witness))
        assert replay_file(tmp_path / "w.json", path)[0]


def test_a_failed_step_comes_first_with_its_line(sample, command):
    status, output, _ = command("search", sample("failed_step"), "--time", "5")
    first, second = output.splitlines()[:2]
    assert first.endswith("and its proof fails")
    assert second.startswith("failed_step.py, line 16: step 'the join is feasible for C'")
    assert status == 3


def test_a_slip_in_a_proof_is_bad_input_with_its_line(sample):
    with pytest.raises(BadInput, match=r"slip_in_proof.py, line 21: TypeError"):
        entry_for(sample("slip_in_proof"))


@pytest.mark.parametrize("name", ["return_on_spend", "revenue_rises"])
@pytest.mark.slow
def test_false_claims_about_equilibria_are_refuted(sample, name):
    assert entry_for(sample(name))["verdict"] == "refuted"


def test_tested_says_how_often_a_budget_binds_and_the_sizes(written):
    source = f"""{FIRST_PRICE}
@claim("x", given=[MARKET, feasible(pay, alpha)], setting=own_mechanism(run))
def x(): return revenue(pay, alpha) <= size(Buyer) * V_bar
"""
    entry = entry_for(written(source))
    assert entry["verdict"] == "tested"
    assert all(
        words in entry["reason"] for words in ("a budget binds in", "buyers and", "only your")
    )


def test_one_case_is_no_test(written):
    source = 'c = variable("c", REAL)\n@claim("x", cases=1)\ndef x(): return exp(c) < 10'
    assert entry_for(written(source))["verdict"] == "refuted"


def test_z3_skips_no_size(sample):
    (claim,) = catalog.claims_by_id(sample("return_on_spend")).values()
    for on_grid in (True, False):
        shapes = [tuple(s.sizes.values()) for s in plain_scopes(claim) if bool(s.grids) == on_grid]
        assert shapes == rising_sizes(2, 4)
    assert len(set(shapes)) == 16
    for k, (n, m) in enumerate(shapes):
        assert not any(a <= n and b <= m for a, b in shapes[k + 1 :])


def test_one_buyer_earns_no_bound(written):
    path = written('@claim("x")\ndef x(): return total(Buyer, lambda i: B[i] * B[i]) >= 0')
    claim = catalog.claims_by_id(path)["x"]
    assert finite.search(claim, claim.setting, work=1).outcome == Outcome.UNKNOWN
    assert finite.search(claim, claim.setting).outcome == Outcome.BOUNDED


def test_only_a_witness_that_asks_for_it_is_decided(written, monkeypatch):
    source = (
        'c = variable("c", REAL)\n@claim("x")\ndef x(): return exists(REAL, lambda z: abs(z) < c)'
    )
    claim, case = catalog.claims_by_id(written(source))["x"], {"symbols": {"c": "0"}}
    judgement, witness = witnesses.replay(case | {"quantifiers": "decided"}, claim, claim.setting)
    assert judgement.refutes
    assert witness["quantifiers"] == "decided"
    monkeypatch.setattr(
        sys.modules["pacecheck.logic.evaluation.quantifier_decision"], "shows", None
    )
    assert not witnesses.replay(case, claim, claim.setting)[0].refutes
    stored = [witnesses.read_witness(path) for path in witnesses.STORE.glob("*.json")]
    assert {each["quantifiers"] for each in stored} == {"evaluated"}


def test_a_claim_whose_function_is_renamed_over_still_counts(written):
    source = """
c = variable("c", REAL)
for k in (1, 2):
    @claim(f"above-{k}")
    def same(): return c > k
"""
    assert list(catalog.claims_by_id(written(source))) == ["above-1", "above-2"]


@pytest.mark.parametrize("condition", ["size(Buyer) >= 7", "1000 * B[buyer] == 37"])
def test_a_case_that_misses_the_condition_of_an_implication_tests_nothing(written, condition):
    source = f"""
@claim("x", given=[MARKET, EQUILIBRIUM], setting=only("first-price"))
def x(): return implies({condition}, alpha_star[buyer] == 1)
"""
    assert entry_for(written(source))["verdict"] in ("unknown", "refuted")


@pytest.mark.slow
def test_a_stand_in_is_named_however_many_seeds_ran(written, command):
    source = """
c = variable("c", REAL)
@claim("weak")
def weak(): return c * c >= 0
@claim("false", tested_as=weak)
def false(): return c > 5
"""
    _, output, _ = command("search", written(source), "--time", "8")
    assert "in its place" in output.splitlines()[1]


@pytest.mark.parametrize(
    ("arguments", "conclusion", "cause"),
    [
        ("tested_as=delta > 0", "delta > 0", "takes another claim"),
        ("instance={delta: 1}", "delta > 0", "as in a witness"),
        ("", 'delta > variable("delta", INT)', "two symbols are called delta"),
    ],
)
def test_a_misuse_of_claim_is_named_with_its_line(written, arguments, conclusion, cause):
    with pytest.raises(BadInput, match=f"line 3: .*{cause}"):
        catalog.results_in(written(f'@claim("x", {arguments})\ndef x(): return {conclusion}'))
