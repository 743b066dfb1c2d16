import io
import json
import sys
from fractions import Fraction as F
from pathlib import Path

import pytest

from pacecheck.markets.solution import Solution
from pacecheck.markets.solve import solve
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.named import NamedMarket

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def run(command):
    return lambda name, *options: command("solve", EXAMPLES / name, *options)


def test_an_exact_answer_as_json(run):
    status, out, _ = run("position.json", "--json")
    answer = json.loads(out)
    assert (status, answer["exact"], answer["revenue"]) == (0, True, "63/8")
    assert answer["multipliers"] == ["9/20", "3/4", "1"]
    assert "error" not in answer


@pytest.mark.parametrize("error", ["1e-3", "1e-15", "3e-40", "1e-100"])
def test_the_printed_decimals_are_within_the_printed_error(run, error):
    answer = json.loads(run("matching.json", "--json", "--error", error)[1])
    assert (answer["exact"], F(answer["error"])) == (False, F(error))
    low, high = (2 * (F(answer["multipliers"][1]) + sign * F(error)) + 1 for sign in (-1, 1))
    assert low**2 < 6 < high**2


def test_a_table_takes_its_mechanism_and_keys_from_options(run):
    status, out, _ = run("advertisers.csv", "--mechanism", "Position", "--set", "qualities=1,1/2")
    assert status == 0
    assert "3 × 3 position market (exact)" in out


def test_other_payment_rules_are_solved_too():
    found = solve({"values": [[4], [1]], "budgets": [2, 2]}, mechanism="all-pay")
    assert found.multipliers == (F(1, 2), 1)


def test_python_takes_a_path():
    found = solve(EXAMPLES / "first-price.json")
    assert (found.revenue, found.certified, found.note) == (F(45, 4), True, "")


def test_output_that_cannot_hold_a_sign_still_gets_the_answer(run, monkeypatch):
    narrow = io.TextIOWrapper(io.BytesIO(), encoding="ascii", write_through=True)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", narrow)
        assert run("position.json")[0] == 0
    assert b"Revenue: 63/8" in narrow.buffer.getvalue()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.json"], "absent.json"),
        (["position.json", "--set", "qualities"], "KEY=VALUE"),
        (["position.json", "--set", "qualities=1,2"], "qualities[1]"),
        (["position.json", "--error", "0"], "--error: must be positive"),
        (["position.json", "--mechanism", "dutch"], "'dutch' is unknown"),
    ],
)
def test_bad_input_exits_with_status_2(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_fractions_of_any_length_are_printed():
    long = F(10**5000, 10**5000 + 1)
    market = Market("first-price", ((F(1),),), (F(1),))
    numbers = (long,), ((F(1),),), (long,), (F(1),), long
    found = Solution(*numbers, given=NamedMarket(market), mechanism="first-price")
    assert len(found.to_json()["revenue"]) == 10003
    assert "Revenue: ~1" in str(found)
