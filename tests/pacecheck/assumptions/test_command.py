import json
from fractions import Fraction as F
from pathlib import Path

import pytest

from pacecheck.markets.solve import solve
from pacecheck.mechanisms.rules import CATALOG

EXAMPLES = Path(__file__).parents[3] / "examples"
DISCOUNT = EXAMPLES / "runner_up_discount.py"


@pytest.fixture
def charging(tmp_path):
    """A file in which everyone is served, and pays this function of each bid b."""

    def write(payment):
        path = tmp_path / "mine.py"
        path.write_text(
            "import random\n"
            "def run(bids):\n"
            f"    return [[1] * len(r) for r in bids], [sum({payment} for b in r) for r in bids]\n"
        )
        return path

    return write


def properties(command, name, *options):
    status, out, _ = command("assumptions", name, "--json", "--cases", 60, *options)
    assert status == 0
    return json.loads(out)["properties"]


def test_the_table_has_every_mechanism_and_no_open_cell(command):
    status, out, _ = command("assumptions", "--json")
    entries = json.loads(out)["mechanisms"]
    assert (status, [entry["name"] for entry in entries]) == (0, list(CATALOG))
    verdicts = {cell["verdict"] for entry in entries for cell in entry["properties"].values()}
    assert verdicts == {"proved", "tested", "refuted"}


def test_saved_witnesses_replay_and_a_changed_one_does_not(command, tmp_path):
    command("assumptions", "outcomes", "--cases", 10, "--save", tmp_path)
    paths = sorted(tmp_path.iterdir())
    assert [path.stem for path in paths] == [f"outcomes--{p}" for p in ("A1", "A2", "vanishing")]
    assert [command("replay", path)[0] for path in paths] == [0, 0, 0]
    witness = json.loads(paths[0].read_text())
    witness["symbols"]["beta"] = witness["symbols"]["alpha"]
    paths[0].write_text(json.dumps(witness))
    assert command("replay", paths[0])[0] == 1


def test_a_file_of_ones_own(command, tmp_path):
    found = properties(command, DISCOUNT, "--save", tmp_path)
    assert (found["IR"]["verdict"], found["A1"]["verdict"]) == ("tested", "refuted")
    assert (found["A4"]["exponent"], found["A5"]["exponent"]) == ("1", "1/2")
    witness = tmp_path / "runner_up_discount--A1.json"
    assert command("replay", witness, "--file", DISCOUNT)[0] == 0
    status, _, error = command("replay", witness)
    assert status == 2
    assert "--file" in error


@pytest.mark.parametrize(
    ("payment", "verdict"),
    [("b / 2", "tested"), ("min(b, 1)", "refuted"), ("b / (1 + b)", "unknown")],
)
def test_only_a_payment_that_fails_to_grow_refutes_an_exponent(command, charging, payment, verdict):
    found = properties(command, charging(payment))
    assert found["A4"]["verdict"] == found["A5"]["verdict"] == verdict


def test_a_rule_that_needs_plain_fractions_is_not_refuted_for_it(command, charging):
    found = properties(command, charging("b * b.denominator / b.denominator"))
    assert found["vanishing"]["verdict"] != "refuted"
    assert found["A1"]["verdict"] == "tested"


@pytest.mark.parametrize(
    ("payment", "cause"),
    [
        ("random.randrange(99)", "different results"),
        ("b * 0.5", "float"),
        ("1 / (b - b)", "line 3"),
    ],
)
def test_a_faulty_file_is_bad_input(command, charging, payment, cause):
    status, _, error = command("assumptions", charging(payment))
    assert status == 2
    assert cause in error


@pytest.mark.parametrize(("name", "cause"), [("frist-price", "first-price"), ("no.py", "no such")])
def test_an_unknown_name_is_bad_input(command, name, cause):
    status, _, error = command("assumptions", name)
    assert status == 2
    assert cause in error


def test_solving_with_a_file(command, charging):
    market = {"values": [[4], [1]], "budgets": [1, 1]}
    assert solve(market, mechanism=str(charging("b / 2"))).multipliers == (F(1, 2), 1)
    status, _, error = command("solve", EXAMPLES / "position.json", "--mechanism", DISCOUNT)
    assert status == 2
    assert "qualities" in error


def test_a_file_with_no_smoothing_still_has_its_ties_split(tmp_path):
    path = tmp_path / "first_price.py"
    path.write_text("from mechanisms.rules import make_rule\nrun = make_rule('first-price').run\n")
    market = {"values": [[5, 2], [3, 4]], "budgets": [1, 4]}
    guess, exact = solve(market, mechanism=str(path)), solve(market)
    assert not guess.certified
    assert guess.multipliers == pytest.approx(exact.multipliers, abs=1e-3)
    assert guess.payments == pytest.approx(exact.payments, abs=1e-3)
