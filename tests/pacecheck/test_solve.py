import io
import json
import subprocess
import sys
import time
from fractions import Fraction as F
from pathlib import Path

import pytest

from pacecheck import BadInput
from pacecheck.markets import progress
from pacecheck.markets.solution import Solution
from pacecheck.markets.solve import solve
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.named import NamedMarket
from pacecheck.mechanisms.markets.samples import uniform_market
from pacecheck.mechanisms.rules import rule_of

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


def test_names_prices_welfare_and_what_was_left_out(run):
    answer = json.loads(run("bids.csv", "--json", "--optimum", "--cross-check")[1])
    assert answer["buyers"] == ["Northwind", "Café Olé", "Southgate"]
    assert (answer["goods"], answer["ignored"]) == (["shoes", "boots", "sandals"], ["Campaign ID"])
    assert (answer["prices"], answer["liquid_welfare"]) == (["5/2", "3", "6"], "23/2")
    # Northwind takes half of the shoes, and Café Olé the rest and 6/17 of the boots.
    assert F(answer["optimal_liquid_welfare"]) == F(5, 2) + 3 + 6 + 3 * F(11, 17)
    assert 0 < answer["cross_check"]["distance"] < 1e-3
    text = run("bids.csv")[1]
    assert "unlimited" in text and "Left out: Campaign ID" in text


@pytest.mark.parametrize(
    ("mechanism", "price"), [("first-price", 4), ("second-price", 3), ("matching", None)]
)
def test_prices_are_given_where_there_are_any(mechanism, price):
    found = solve({"values": [[4], [3]], "budgets": [9, 9]}, mechanism=mechanism)
    assert found.prices == (price and (price,))


def test_the_prices_of_a_sparse_market_are_its_highest_bids_or_its_reserves():
    market = uniform_market("first-price", 9, 80, 0).to_mapping() | {"reserves": "0.7"}
    found = solve(market)
    bids = zip(*found.given.market.bids(found.multipliers), strict=True)
    assert found.prices == tuple(max(F("0.7"), *column) for column in bids)
    assert F("0.7") in found.prices and len(set(found.prices)) > 1


@pytest.mark.parametrize(
    "keys",
    [{}, {"mechanism": "position", "qualities": [30, 20]}, {"mechanism": "power", "power": 3}],
)
def test_an_unlimited_budget_is_as_a_huge_one(keys):
    def outcome(budget):
        found = solve({"values": [[8, 2], [3, 5]], "budgets": [budget, 2], **keys})
        return found.multipliers, found.revenue, found.liquid_welfare

    assert outcome("unlimited") == outcome(float("inf")) == outcome(10**9)


def test_standard_input(command, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"budget,x\n2,10\n100,4\n")))
    assert json.loads(command("solve", "-", "--json")[1])["multipliers"] == ["2/5", "1"]


def test_smoothing():
    # Alone, she pays 3/4 of her bid on average. Two equal bids of 1 pay 5/12 each.
    assert solve({"values": [[4]], "budgets": [1]}, delta=0.5).multipliers == (F(1, 3),)
    found = solve({"values": [[2], [2]], "budgets": ["5/12", "5/12"]}, delta="1/2")
    assert (found.multipliers, found.prices) == ((F(1, 2), F(1, 2)), None)
    # Against a bid of 1, a bid b in [1/2, 1] pays (2b³/3 − b²/2 + 1/24)·2/b.
    found = solve({"values": [[1], [1]], "budgets": ["1/5", 9]}, delta="1/2")
    low, high = (found.multipliers[0] + sign * found.error for sign in (-1, 1))
    paid = [(2 * b**3 / 3 - b**2 / 2 + F(1, 24)) * 2 / b for b in (low, high)]
    assert found.certified and paid[0] < F(1, 5) < paid[1]


def test_a_function_is_a_mechanism():
    def half_price(bids):
        return [[1] * len(row) for row in bids], [sum(row) / 2 for row in bids]

    found = solve({"values": [[4], [1]], "budgets": [1, "unlimited"]}, mechanism=half_price)
    assert (found.multipliers, found.mechanism) == ((F(1, 2), 1), "half_price")


AWKWARD = {
    "values": [[5, 2], [3, 4]],
    "budgets": [2, 3],
    "buyers": ["<b>$a_1$ & 50%</b>", "[x]\\input{y}\x1b[2J\n"],
    "goods": ["007", "1/2"],
}


def test_names_stay_text():
    found = solve(AWKWARD)
    assert (found.to_json()["goods"], "\x1b" in str(found)) == (["007", "1/2"], False)
    html = found._repr_html_()
    assert "<table>" in html and "<b>" not in html and "&lt;b&gt;" in html
    assert r"share of & 007 & 1/2 \\" in found.to_latex()


@pytest.mark.slow
def test_the_latex_compiles(program, tmp_path):
    tables = solve(AWKWARD).to_latex() + solve(EXAMPLES / "matching.json").to_latex()
    source = rf"\documentclass{{article}}\begin{{document}}{tables}\end{{document}}"
    (tmp_path / "a.tex").write_text(source, encoding="utf-8")
    arguments = [program("pdflatex"), "-halt-on-error", "a.tex"]
    subprocess.run(
        arguments, cwd=tmp_path, check=True, capture_output=True, stdin=subprocess.DEVNULL
    )


def test_long_work_shows_progress_on_standard_error_only(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    seen = []

    def waiting(bids):
        for _ in range(0 if seen else 2000):
            if (err := capsys.readouterr().err) and "pacecheck" in err:
                seen.append(err)
                break
            time.sleep(0.005)
        return [[1]], [bids[0][0]]

    solve({"values": [[1]], "budgets": [2]}, mechanism=waiting)
    assert "solving a market of 1 × 1" in seen[0]


def test_what_would_take_minutes_is_refused_or_quick():
    market = uniform_market("first-price", 10, 20, 0).to_mapping()
    market["values"][0][0] = 0
    with pytest.raises(BadInput, match="solved only up to 5 buyers"):
        solve(market, mechanism="indivisible-priority", set={"capacities": 3, "sizes": 2})
    for name, keys in (("congestion", {}), ("power-proportional", {"power": 1})):
        found = solve(market, mechanism=name, set=keys)
        paid = rule_of(found.given.market).run(
            found.given.market.bids(map(float, found.multipliers))
        )[1]
        assert paid == pytest.approx(list(map(float, found.payments)))
        assert min(found.multipliers) < 1
    truth = solve(market, mechanism="proportional")
    assert found.certified and abs(found.revenue - truth.revenue) <= found.error + truth.error
