import csv
import json
from fractions import Fraction as F
from pathlib import Path

import pytest

import pacecheck
from pacecheck.mechanisms.markets.samples import uniform_market

TABLE = Path(__file__).parents[2] / "examples" / "bids.csv"
PAIR = {"values": [[10], [4]], "budgets": [2, "unlimited"], "buyers": ["=$a$", "_b"]}
RANGE = ("--over", "budget[Northwind]", "--from", "1", "--to", "4", "--points", "3")


def test_the_points_as_json(command):
    points = json.loads(command("sweep", TABLE, *RANGE, "--json")[1])["points"]
    assert [point["at"] for point in points] == ["1", "5/2", "4"]
    middle = {"multipliers": ["1/2", "12/17", "1"], "payments": ["5/2", "3", "6"]}
    assert points[1] == {
        "at": "5/2",
        **middle,
        "revenue": "23/2",
        "liquid_welfare": "23/2",
        "exact": True,
    }


@pytest.mark.parametrize(
    ("over", "keys", "changed"),
    [
        ("budget[1]", {}, {"budgets": [2, "1/2"]}),
        ("budget", {}, {"budgets": ["1/2", "1/2"]}),
        ("v['_b'][0]", {}, {"values": [[10], ["1/2"]]}),
        ("reserve[0]", {}, {"reserves": "1/2"}),
        ("weight[1]", {"mechanism": "proportional"}, {"weights": [1, "1/2"]}),
        ("qualities[1]", {"mechanism": "position", "qualities": [1, 0]}, {"qualities": [1, "1/2"]}),
        ("fee", {"mechanism": "entry-fee"}, {"fee": "1/2"}),
    ],
)
def test_a_point_is_the_equilibrium_of_the_changed_market(over, keys, changed):
    point = pacecheck.sweep(PAIR | keys, over, "1/4", "1/2", 2).points[1]
    found = pacecheck.solve(PAIR | keys | changed)
    assert (point.multipliers, point.revenue) == (found.multipliers, found.revenue)


def test_an_unlimited_budget_stays_so_as_her_value_grows():
    assert pacecheck.sweep(PAIR, "v[1][0]", 4, 1000, 2).points[1].revenue == 1000


def test_the_width_of_smoothing():
    points = pacecheck.sweep({"values": [[4]], "budgets": [1]}, "delta", "1/2", "2/3", 2).points
    assert [point.multipliers for point in points] == [(F(1, 3),), (F(3, 8),)]


def test_a_value_of_a_large_market():
    market = uniform_market("first-price", 9, 80, 0).to_mapping()
    points = pacecheck.sweep(market, "v[2][5]", 0, "7/3", 2).points
    for point in points:
        market["values"][2][5] = point.at
        assert point.multipliers == pacecheck.solve(market).multipliers
    assert points[0].multipliers != points[1].multipliers


def test_files_keep_names_as_text_and_replace_only_their_own(tmp_path):
    files = {"plot": tmp_path / "a.svg", "csv": tmp_path / "a.csv"}
    for stop in (6, 10):
        found = pacecheck.sweep(PAIR, "budget[0]", 2, stop, 2, **files)
    with files["csv"].open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    assert (header[4], rows[1][:2]) == ("multiplier[=$a$]", ["10", "10"])
    assert [text.get_text() for text in found.figure().legends[0].texts] == PAIR["buyers"]
    assert "<table>" in found._repr_html_()
    for option, path in files.items():
        path.write_text("mine")
        with pytest.raises(pacecheck.BadInput, match="--force"):
            pacecheck.sweep(PAIR, "budget[0]", 2, 6, **{option: path})
        assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"--over": "budget[7]"}, "no buyer '7'"),
        ({"--over": "v[0]"}, "write values[buyer][good]"),
        ({"--over": "colour"}, "choose from budgets, values, delta, reserves"),
        ({"--from": "0"}, "= 0: budgets[0]: must be positive"),
        ({"--points": "1"}, "--points"),
        ({"--plot": "a.gif"}, "ends in .png"),
        ({"--csv": TABLE}, "different files"),
    ],
)
def test_bad_input(command, changes, message):
    options = dict(zip(RANGE[::2], RANGE[1::2], strict=True)) | changes
    status, out, err = command("sweep", TABLE, *(part for pair in options.items() for part in pair))
    assert (status, out) == (2, "")
    assert message in err
