import json
import pickle
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import sparse

from pacecheck.mechanisms.equilibrium import solve
from pacecheck.mechanisms.markets.files import market_in, read_market
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.samples import FAMILIES, awkward_market
from pacecheck.support.errors import BadInput

CLEAN = Market("first-price", ((F(5), F(1, 10)), (F(3), F(1200))), (F(5, 2), F(3)))
GOOD = {"values": [[5, 2], [3, 4]], "budgets": [1, 2]}


def read(tmp_path, text, name="market.csv", encoding="utf-8", **options):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return read_market(tmp_path / name, **options)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_market_survives_json_and_pickle(family):
    for seed in range(10):
        market = awkward_market(family, seed)
        again = Market.from_mapping(json.loads(json.dumps(market.to_mapping())))
        assert len({market, again, pickle.loads(pickle.dumps(market))}) == 1


def test_floats_and_arrays_are_read_as_they_print():
    mapping = {"Values": np.array([[5, 0.1], [3, 1200]]), " BUDGETS": ["5/2", np.int64(3)]}
    assert Market.from_mapping(mapping) == CLEAN


def test_json_digits_never_pass_through_a_float(tmp_path):
    market = read(tmp_path, '{"values": [[0.1000000000000000000001]], "budgets": [1]}', "m.json")
    assert market.values == ((F(1, 10) + F(1, 10**22),),)


def test_a_witness_is_read_as_its_market(tmp_path):
    witness = {"format": 1, "market": CLEAN.to_mapping(), "claim": "revenue < 0"}
    assert read(tmp_path, json.dumps(witness), "w.json") == CLEAN
    assert read(tmp_path, json.dumps({"verdict": "refuted", "witness": witness}), "w.json") == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "budget,a,b\n2.5,5,0.1\n3,3,1200",
        "a,b,Budget,who\r\n5,.1,5/2,Zoé\r\n3,1.2e3,3,Al\r\n",
        "Budgets;;;\n\nName;BUDGET (€);a;b\n;;;\nZoé;2,5;5;0,1\nAl;3;3;1.200,00\n",
        "sep=;\nbuyer;budget;a;b;\n1;2,5;5;0,1;\n2;3;3;1 200;\n",
        'Spring, 2026\nname,budget,a,b\n"Al, Inc.", 2.5 ,5,0.1\nBo,3,3,"1,200"\n',
        "name,budget,a,b,Notes\nAl,2.5,5,0.1,2 calls\nBo,3,3,1200,\n",
        ",budget,0,1\n0,2.5,5,0.1\n1,3,3,1200\n",
        "budget\ta\tb\n2.5\t5\t0.1\n# a remark\n3\t3\t1200\n",
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding=encoding) == CLEAN


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("budget;a\n1;1,234", r"line 2, column 2 \('a'\): '1,234' is ambiguous"),
        ("budget;a\n1.234;1", r"line 2, column 1 .* ambiguous"),
        ('budget,a\n1,"1,234"', r"line 2, column 2 .* ambiguous"),
        ("budget;a\n1,5;2.5", r"line 2, column 1 .* ambiguous"),
        ("budget,a,b\n1,2,3\n\n1,2", "line 4: 2 cells, but the header on line 1 has 3"),
        ("budget,a\n1,2,5", "line 2: 3 cells"),
        ("budget,a,\n1,2,5", "column 3: this does not name a good"),
        ("budget,a,b\n1,,2\n1,1,1", "line 2, column 2 .* empty"),
        ("budget,a,b\n1,NaN,2", "line 2, column 2 .* not a finite number"),
        ("budget,a,b\n1,#N/A,2", "line 2, column 2 .* not a number"),
        ("budget,a,b\n1,$5,€2", "line 2, column 3 .* in €, but line 2, column 2 .* in \\$"),
        ("budget,a,b\n1,1O,2", "line 2, column 2 .* not a number"),
        ("budget,a,b\n1,1,2\n1,x,2", "line 3, column 2 .* not a number"),
        ("budget,a\n1,-2", "line 2, column 2 .* negative"),
        ("budget,a\n0,2", "line 2, column 1 .* positive"),
        ("name,budget,a\nAl,1,2\nTotal,1,3", "line 3: 'Total' is titled as a summary"),
        ("a,b\n1,2", "column called budget"),
        ("budget,a", "no buyers"),
        ("name,budget\nAl,1", "no column of values"),
        ("budget,Budget,a\n1,1,1", "more than one"),
        (" \n", "empty"),
        ('{"values": [[7/2]]}', "line 1, column 15: .* needs quotes"),
        ('{"values": [[NaN]], "budgets": [1]}', r"values\[0\]\[0\]: NaN is not a finite"),
        ('{"values": [[1e999999999]], "budgets": [1]}', "out of range"),
        ('{"budgets": [1], "budgets": [2]}', "'budgets' is given twice"),
        ('{"format": 1, "claim": "c", "symbols": {"a": "2"}}', "this witness has no market"),
    ],
)
def test_a_bad_file_gets_a_message_that_names_the_cell(tmp_path, text, message):
    with pytest.raises(BadInput, match=r"market\.csv: .*" + message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"values": [[1, 2], [3]]}, r"values\[1\]: expected one entry per good"),
        ({"values": [[1, 2], [3, -1]]}, r"values\[1\]\[1\]: must not be negative"),
        ({"values": [[1, True], [3, 1]]}, r"values\[0\]\[1\]: expected a number"),
        ({"values": [[1, None], [3, 1]]}, r"values\[0\]\[1\]: expected a number"),
        ({"values": [1, 2]}, r"values\[0\]: expected a list"),
        ({"values": []}, "values: the list is empty"),
        ({"budgets": [1]}, "budgets: expected one entry per buyer"),
        ({"budgets": [1, 0]}, r"budgets\[1\]: must be positive"),
        ({"budgets": [1, "1/0"]}, r"budgets\[1\]: .* divides by zero"),
        ({"budgets": [1, "1,5"]}, r"budgets\[1\]: .* ambiguous"),
        ({"budget": [1, 1]}, "unknown key 'budget' .* did you mean 'budgets'"),
        ({"qualities": [1]}, "unknown key 'qualities' .* belongs to position"),
        ({"mechanism": "postion"}, "did you mean 'position'"),
        ({"mechanism": "position"}, "'qualities' is missing"),
        ({"mechanism": "position", "qualities": [1, 2]}, r"qualities\[1\]: .* must not rise"),
        ({"mechanism": "position", "qualities": [[1], [1, 2]]}, r"qualities\[1\]\[1\]: .* rise"),
        ({"mechanism": "multi-unit", "units": [1, 1.5]}, r"units\[1\]: must be a whole"),
        ({"mechanism": "shared-capacity", "limits": [[1, 1], [1]]}, r"limits\[1\]: expected"),
        ({"format": 2}, "reads format 1"),
        ({"values": [[None] * 10_001] * 2000}, "past the limit"),
    ],
)
def test_a_bad_mapping_gets_a_message_that_names_the_cell(change, message):
    with pytest.raises(BadInput, match=message):
        Market.from_mapping(GOOD | change)


def test_markets_past_a_solver_limit_are_refused():
    values, budgets = ((F(1),) * 600,) * 600, (F(1),) * 600
    with pytest.raises(BadInput, match="past the limit"):
        solve(Market("matching", values, budgets))
    with pytest.raises(BadInput, match="past the limit"):
        solve(Market("position", values, budgets, {"qualities": [F(1, k) for k in range(1, 21)]}))


@pytest.mark.parametrize(
    "cells",
    [
        [0.1, 0.25, 0, 1200],
        [0.1 + 0.2, 1e-30, 0.0, 123456789.123456789],
        [2**53 + 1, 3, 0, 1],
        ["0.1", "1e-8", "0", "12345678901234567890.5"],
        [F(1, 3), 2, F(0), F(10**90)],
        ["7/2", 0.1, F(0), np.float32(0.1)],
        np.array([0.1, 3.3, 0, 7], dtype=np.float32),
        np.array([2**63 + 1, 3, 0, 7], dtype=np.uint64),
    ],
)
def test_a_table_read_in_bulk_has_the_numbers_that_a_small_one_has(cells):
    (row,) = Market.from_mapping({"values": [cells], "budgets": [1]}).values
    table = np.tile(cells, (20, 10)) if isinstance(cells, np.ndarray) else [cells * 10] * 20
    large = Market.from_mapping({"values": table, "budgets": [1] * 20})
    assert large.values == (row * 10,) * 20
    assert (
        len({large, Market.from_mapping(large.to_mapping()), pickle.loads(pickle.dumps(large))})
        == 1
    )


@pytest.mark.parametrize("cell", [-1, True, None, float("nan"), 1e200, F(1, 10**400), "x", 10**400])
def test_a_bad_cell_of_a_large_table_is_named(cell):
    values = [[1] * 40 for _ in range(20)]
    values[7][9] = cell
    with pytest.raises(BadInput, match=r"values\[7\]\[9\]"):
        Market.from_mapping({"values": values, "budgets": [1] * 20})


@pytest.mark.parametrize("kind", ["coo_array", "csr_matrix", "csc_array", "dok_array", "lil_array"])
def test_scipy_matrices(kind):
    twice = sparse.coo_array(([2, 3, 0.1, 3, 1200], ([0, 0, 0, 1, 1], [0, 0, 1, 0, 1])))
    given = {"values": getattr(sparse, kind)(twice), "budgets": CLEAN.budgets}
    assert market_in(given) == CLEAN
