"""What a reader is told of a witness is what the witness holds."""

import random
import re
from fractions import Fraction as F

import pytest

from pacecheck.checking import catalog
from pacecheck.checking.terminal import witness_lines
from pacecheck.claims.model.symbols import pay
from pacecheck.counterexamples.models.products import PRODUCTS
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.counterexamples.witness import to_witness
from pacecheck.report.witness_display import case_of
from pacecheck.report.witnesses import tables

MARKET = {"mechanism": "first-price", "values": [["2"], ["1"]], "budgets": ["1", "3"]}
POINTS = [F(k, 4) for k in range(-1, 6)] + [F(1, 3), F(1, 10), F(9, 10)]


def as_python(text):
    text = text.replace(", else", " else").replace("^", "**").replace("s = ", "s == ")
    return re.sub(r"(?<![\w])\d+", r"F(\g<0>)", re.sub(r"a_(\d+)", r"a[int(\1)]", text))


def payments_as_printed(notes, multipliers):
    names = {"F": F, "a": multipliers}
    for name, body in re.findall(r"^(f\d+)\(s\) = (.*)", "\n".join(notes), re.M):
        names[name] = eval(f"lambda s: {as_python(body)}", names)
    sums = re.findall(r"the payment of buyer \d+ is (.*)", "\n".join(notes))
    return tuple(eval(as_python(text), names) for text in sums)


def test_a_stored_rule_is_printed_as_the_function_that_it_is():
    claim, rng, with_curves = catalog.claims_by_id()["lem:join-closure"], random.Random(0), 0
    for _ in range(60):
        scene = Case(claim, PRODUCTS, rng.choice)
        try:
            scene.complete()
        except NoCase:
            continue
        case = case_of(to_witness(scene))
        assert not any("piece" in name for name in case.symbols)
        with_curves += any(note.startswith("f2(s)") for note in case.notes)
        for _ in range(12):
            point = [rng.choice(POINTS) for _ in range(case.buyers)]
            assert payments_as_printed(case.notes, point) == scene[pay](point), case.notes
    assert with_curves > 10


def test_budgets_that_are_drawn_apart_replace_the_markets_and_the_setting_is_named():
    witness = {"market": MARKET, "symbols": {"B": ["0", "3"]}, "setting": "any budgets"}
    lines = witness_lines(witness | {"values": [], "by_construction": []})
    assert lines[0] == "  The setting: any budgets."
    assert [line for line in lines if "3" in line] == ["  B = (0, 3)"]
    found = tables(witness, {"notation": {"B": {"by_buyer": True}}})
    assert [row.cells for row in found.by_buyer] == [["2", "1"], ["0", "3"]]


def test_the_report_counts_buyers_from_one_with_no_market_too():
    symbols = {"payment_pieces": [["1", "0", "1", "0", "0", "0", "1", "0", "2"]], "B": ["1", "2"]}
    found = tables(
        {"sizes": {"Buyer": 2}, "symbols": symbols}, {"notation": {"B": {"by_buyer": True}}}
    )
    assert found.notes == [
        "The payment of buyer 1 is $0$",
        r"The payment of buyer 2 is $f_{1}(\alpha_{2})$",
        r"$f_{1}(s) = 0 \text{ if } s \le 0, \text{ else } s^{2}$",
    ]
    assert [row.cells for row in found.by_buyer] == [["1", "2"]]


@pytest.mark.parametrize(("column", "entry"), [(0, "7"), (4, "log(2)"), (8, "9" * 30)])
def test_a_table_that_is_no_rule_is_shown_as_it_is(column, entry):
    row = ["0", "0", "0", "0", "0", "0", "1", "0", "2"]
    row[column] = entry
    case = case_of({"sizes": {"Buyer": 1}, "symbols": {"share_pieces": [row]}})
    assert (case.notes, case.symbols) == ([], {"share_pieces": [row]})
