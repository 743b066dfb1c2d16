"""Under each option, no `refuted` fails its replay, and no `proved` has a small counterexample."""

import copy
import json
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from typer.testing import CliRunner

import pacecheck
from pacecheck.cli import app
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.evaluation import failure
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.prover.automatic_proof import attempt_proof
from pacecheck.conjectures.random_parameters import Reach
from pacecheck.conjectures.replay import replay_conjecture, to_witness
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.counterexamples.search.problem import Status
from pacecheck.mechanisms.registry import CATALOG
from pacecheck.support.errors import BadInput

ROOT = Path(__file__).parents[3]
OWN = str(ROOT / "examples/runner_up_discount.py")
WIDER = json.loads((ROOT / "tests/data/conjectures-wider.json").read_text())
RISES, FALLS = "new.revenue >= revenue", "new.revenue <= revenue"
SAME = "all(new.alpha[i] == alpha[i] for i in buyers)"
AFFORDABLE = "all(new.payment[i] <= budget[i] for i in buyers)"
EVERY = "A1,A2,A3,A4,A5"
# The options, a false conjecture, and a true one that the prover reaches.
CASES = {
    "file": ({"mechanism": OWN}, "min(alpha) == 1", "revenue <= sum(budget)"),
    "any": ({"mechanism": "any", "given": "A1,A4", "change": "raise-budget"}, RISES,
            "new.revenue <= new.welfare"),
    "pays": ({"pays": "(bid + second) / 2"}, "x[0][0] == 0 or x[0][0] == 1", "revenue <= welfare"),
    "set": ({"set": "reserves=1,2"}, "min(price) > 1",
            "all(price[j] >= reserve[j] for j in goods)"),
    "reserves": ({"mechanism": "second-price", "vary": "reserves"}, "revenue > 0 or welfare > 0",
                 "revenue <= welfare"),
    "weights": ({"mechanism": "proportional", "vary": "weights"}, "weight[0] <= weight[-1]",
                "revenue == liquid_welfare"),
    "smoothed": ({"smooth": True, "change": "raise-budget"}, "new.alpha[0] <= alpha[0] or k == 0",
                 "all(new.alpha[i] >= alpha[i] for i in buyers)"),
    "at any": ({"at": "any", "change": "add-buyer"}, "new.welfare >= welfare", RISES),
    "borgs": ({"dynamics": "borgs"}, "t < 2 or new.alpha[0] <= alpha[0]",
              "new.alpha[0] <= alpha[0] * exp(eta)"),
    "multiplicative": ({"dynamics": "weights"}, "t < 2 or new.alpha[0] >= start[0]",
                       "alpha[0] > 0"),
    "pace": ({"dynamics": "pace"}, "t < 2 or payment[0] <= budget[0]", "new.alpha[0] <= 1"),
    "versus": ({"versus": "second-price"}, RISES, "new.revenue <= 2 * revenue"),
    "split": ({"change": "split-buyer"}, "new.payment[k] == payment[k]", "new.revenue == revenue"),
    "merge": ({"change": "merge-buyers"}, RISES, "new.budget[k] > budget[k]"),
    "scale": ({"change": "scale-values"}, FALLS, "new.revenue <= new.welfare"),
    "reserve": ({"change": "raise-reserve"}, RISES, "new.price[g] >= d"),
    "smooth": ({"change": "smooth"}, FALLS, "new.revenue <= new.welfare"),
    "other": ({"mechanism": "capped", "change": "other-equilibrium"}, SAME, AFFORDABLE),
    "multipliers": ({"change": "any-multipliers"}, FALLS, f"implies({AFFORDABLE}, {FALLS})"),
    "made up": ({"mechanism": "any", "given": EVERY, "change": "raise-budget"},
                "new.value[k] >= value[k]", RISES),
}  # fmt: skip


def witness_against(text, **options):
    conjecture = read_conjecture(text, **options)
    _, case = explore(ConjectureProblem(conjecture), 1, cases=20_000).failing
    return json.loads(json.dumps(to_witness(conjecture, failure(conjecture, case.markets))))


@cache
def stored(name):
    options, false, _ = CASES[name]
    return witness_against(false, **options)


@pytest.mark.parametrize("name", CASES)
def test_no_counterexample_fails_its_replay(name):
    witness = stored(name)
    confirmed, message, fresh = replay_conjecture(witness, OWN)
    assert confirmed, message
    assert fresh == witness
    last = "new_equilibrium" if "new_equilibrium" in witness else "equilibrium"
    assert not replay_conjecture(edited(witness, [last, "payments", 0], "123/7"), OWN)[0]


@pytest.mark.parametrize("mechanism", CATALOG)
def test_every_mechanism_of_the_catalog_is_searched(mechanism):
    witness = witness_against("n == 1 or min(alpha) == 1", mechanism=mechanism)
    assert replay_conjecture(witness)[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_what_is_proved_has_no_small_counterexample(name):
    options, _, true = CASES[name]
    conjecture = read_conjecture(true, **options)
    assert attempt_proof(conjecture, 600).outcome == "proved"
    tally = explore(ConjectureProblem(conjecture), 0, cases=25, size=(2, 2))
    assert tally.failing is None and tally.counts[Status.HOLDS]


def options_of(flags):
    words, options = iter(flags), {}
    for flag in words:
        options[flag.removeprefix("--")] = flag == "--smooth" or next(words)
    return options


@pytest.mark.slow
@pytest.mark.parametrize("row", WIDER, ids=lambda row: " ".join(row["flags"])[:40])
def test_the_wider_conjectures(row):
    options = options_of(row["flags"])
    if row["expect"] == "false":
        assert replay_conjecture(witness_against(row["conjecture"], **options))[0]
    else:
        problem = ConjectureProblem(read_conjecture(row["conjecture"], **options))
        assert explore(problem, 0, cases=25, size=(2, 2)).failing is None


def edited(witness, path, value):
    part = witness = copy.deepcopy(witness)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    return witness


@pytest.mark.parametrize(
    ("name", "path", "value", "reason"),
    [
        ("any", ["given"], ["A1", "A2"], "not known to meet A2"),
        ("set", ["set", "reserves"], ["1", "3"], "reserves that are set"),
        ("split", ["new_market", "budgets", -1], "1000003", "not the market after"),
        ("merge", ["new_market", "values", 0, 0], "1000003", "not the market after"),
        ("scale", ["d"], "1000003", '"d"'),
        ("versus", ["new_market", "budgets", 0], "1000003", "not the same market"),
        ("at any", ["new_equilibrium", "multipliers", 0], "1/1000003", "not the market after"),
        ("multipliers", ["new_equilibrium", "multipliers", 0], "2", "between 0 and 1"),
        ("pays", ["equilibrium", "allocation", 0, 0], "1/1000003", "does not give this outcome"),
        ("smooth", ["d"], "1/1000003", "equilibrium"),
        ("borgs", ["eta"], "log(1/2)", "not positive"),
        ("pace", ["t"], 0, "holds"),
    ],
)
def test_an_altered_witness_is_not_confirmed(name, path, value, reason):
    confirmed, message, _ = replay_conjecture(edited(stored(name), path, value))
    assert not confirmed and reason in message


def test_a_made_up_rule_is_stored_with_its_formulas_and_held_to_the_assumptions():
    witness = stored("made up")
    assert witness["market"]["mechanism"] == "made-up"
    assert "not known to meet" in replay_conjecture(edited(witness, ["rule", "payment", 0], 1))[1]
    assert '"rule"' in replay_conjecture(edited(witness, ["rule", "formulas", 0], "0"))[1]


def test_a_key_that_was_not_asked_for_is_no_counterexample():
    witness = stored("reserves")
    with pytest.raises(BadInput, match="without reserves"):
        replay_conjecture({key: item for key, item in witness.items() if key != "vary"})


def test_a_witness_never_chooses_a_file_to_run():
    with pytest.raises(BadInput, match="--file"):
        replay_conjecture(stored("file") | {"mechanism": OWN})


@pytest.mark.slow
def test_named_auctions_are_tried_first():
    options, false, _ = CASES["any"]
    problem = ConjectureProblem(read_conjecture(false, **options), Reach.AUCTIONS)
    assert explore(problem, 0, cases=5000).failing[1].mechanism == "proportional"


@pytest.mark.slow
def test_the_commands_from_end_to_end(tmp_path, compile_latex):
    flags = ["--dynamics", "borgs", "--set", "reserves=1/2", "--assume", "start[0] == 1"]
    saved = str(tmp_path / "witness.json")
    args = ["search", "new.alpha[0] <= alpha[0]", *flags, "--save", saved, "--json", "--latex"]
    found = json.loads(CliRunner().invoke(app, args).stdout)
    assert (found["verdict"], found["set"]) == ("refuted", {"reserves": "1/2"})
    assert CliRunner().invoke(app, ["replay", saved]).exit_code == 0
    options, false, _ = CASES["made up"]
    made_up = pacecheck.search(false, **options, time=120)
    assert "payment[0] = " in made_up.to_text()
    assert "\n$1$ & " in found["latex"] and "\n$0$ & " not in found["latex"]
    compile_latex(found["latex"] + "\n\n" + made_up.to_latex())


@pytest.mark.slow
def test_the_best_constant_under_a_price_formula():
    text = "liquid_welfare >= c * optimal_liquid_welfare"
    found = pacecheck.search(text, pays="(bid + second) / 2", best="c", time=180)
    assert (found.verdict, found.best["proved"]) == ("proved", "1/2")
    assert Fraction(1, 2) < Fraction(found.best["refuted"]) < Fraction(51, 100)
    assert found.proof and replay_conjecture(found.witness)[0]
