"""One market, saved in every layout: the same market comes back, or a refusal that says why."""

import csv
import io
import json
import random
import re
from fractions import Fraction as F
from math import inf

import openpyxl
import pandas as pd
import pytest

import pacecheck
from pacecheck import BadInput

BUYERS = [
    "Northwind",
    "Café Olé",
    "Al, Inc.",
    "007",
    "3M",
    "=A1",
    "O'Neil & Co",
    "Zeta",
    "n°5",
]
GOODS = ["shoes", "boots", "sandals", "red hat", "SE", "NO", "DK", "2XL", "slot 1", "TV"]
LAYOUTS = ("wide", "across", "long", "long, budget once", "long, merged")
FORMATS = ("csv", "semicolons", "tabs", "currency", "xlsx", "frame")


def random_market(rng):
    n, m = rng.randint(2, 6), rng.randint(2, 5)
    unit, top = rng.choice([(1, 9), (1, 400), (100, 900), (4, 9000)])
    values = [
        [F(rng.randint(1, top), unit) * (rng.random() > 0.15) for _ in range(m)] for _ in range(n)
    ]
    for k in range(max(n, m)):  # a table of bids knows no buyer or good without one
        values[k % n][k % m] = F(rng.randint(1, top), unit)
    budgets = [F(rng.randint(1, 2 * top), unit) for _ in range(n)]
    if rng.random() < 0.2:
        budgets[0] = inf
    return rng.sample(BUYERS, n), rng.sample(GOODS, m), values, budgets


def table(rng, layout, market, extras):
    """The rows; the names of what must be left out; and of those, the ones that may be asked."""
    buyers, goods, values, budgets = market
    budget = rng.choice(["budget", "Daily budget", "Budget (USD)", "total_budget"])
    finite = sum(b for b in budgets if b != inf)
    if layout.startswith("long"):
        rows = [
            [rng.choice(["buyer", "Advertiser"]), rng.choice(["good", "Keyword"]), "bid", budget]
        ]
        for name, row, limit in zip(buyers, values, budgets, strict=True):
            bids = [(good, value) for good, value in zip(goods, row, strict=True) if value]
            for k, (good, value) in enumerate(bids):
                shown = "" if k and layout == "long, merged" else name
                rows.append([shown, good, value, "" if k and layout != "long" else limit])
        owners = [row[0] for row in rows[1:]]
    else:
        rows = [[rng.choice(["name", "Campaign", ""]), budget, *goods]]
        rows += [[b, limit, *row] for b, limit, row in zip(buyers, budgets, values, strict=True)]
        owners = buyers
    gone, doubtful = [], []

    def extra(known, unknown):
        gone.append(title := rng.choice([*known, unknown]))
        doubtful.extend([title] * (title == unknown))
        return title

    if "totals" in extras:
        if not layout.startswith("long"):
            rows[0].append(extra(["Total", "Total value", "Sum"], "Together"))
            for row in rows[1:]:
                row.append(sum(row[2:]))
        sums = [
            sum(row[c] for row in rows[1:]) for c in range(2, len(rows[0])) if rows[0][c] != budget
        ]
        title = extra(["Grand total", "TOTAL (all)"], "Everyone")
        rows.append(
            [title, "", *sums, finite] if layout.startswith("long") else [title, finite, *sums]
        )
    if "ids" in extras:
        title, place = extra(["Campaign ID", "id", "account_no"], "SAP"), rng.choice([0, 1])
        ids = {name: 500_000 + rng.randrange(10**5) * 9 + k for k, name in enumerate(buyers)}
        for row, cell in zip(rows, [title, *(ids.get(b, "") for b in owners), ""], strict=False):
            row.insert(place, cell)
    if "notes" in extras:
        gone.append("Notes")
        for r, row in enumerate(rows):
            row.append(rng.choice(["", "call on Monday", "2 seats"]) if r else "Notes")
    if layout == "across":
        rows = list(map(list, zip(*rows, strict=True)))
    if "titles" in extras:
        gone += ["Spring plan", "Source: sales"]
        rows = [["Spring plan"], [], *rows, [], ["Source: sales"]]
    return rows, gone, doubtful


def saved(rows, kind, folder):
    def text(cell):
        if isinstance(cell, str) or cell == inf:
            return "unlimited" if cell == inf else cell
        if isinstance(cell, int):
            return str(cell)
        if kind == "currency":
            return f"${float(cell):,.2f}"
        return f"{float(cell):.2f}".replace(".", ",") if kind == "semicolons" else str(float(cell))

    def stored(cell):
        return float(cell) if isinstance(cell, F) else "unlimited" if cell == inf else cell or None

    if kind == "frame":
        return pd.DataFrame([list(map(stored, row)) for row in rows[1:]], columns=rows[0])
    path = folder / ("market.xlsx" if kind == "xlsx" else "market.csv")
    if kind == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(list(map(stored, row)))
        for cell in (cell for row in book.active for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
        book.save(path)
    else:
        lines = io.StringIO()
        delimiter = {"semicolons": ";", "tabs": "\t"}.get(kind, ",")
        csv.writer(lines, delimiter=delimiter).writerows(map(text, row) for row in rows)
        path.write_bytes(lines.getvalue().encode())
    return path


def outcome(found):
    rows = zip(found.buyers, found.given.market.values, strict=True)
    shares = {(buyer, found.goods[j]): v for buyer, row in rows for j, v in enumerate(row)}
    return dict(zip(found.buyers, found.multipliers, strict=True)), found.revenue, shares


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 44), marks=pytest.mark.slow)])
def test_every_layout_gives_the_same_equilibrium_or_a_doubt(layout, kind, seeds, tmp_path):
    at_once = 0
    for seed in seeds:
        rng = random.Random(f"{layout} {kind} {seed}")
        buyers, goods, values, budgets = market = random_market(rng)
        choices = ["ids", "totals", "notes", *["titles"] * (kind != "frame")]
        extras = [extra for extra in choices if seed % 4 and rng.random() < 0.5]
        rows, gone, doubtful = table(rng, layout, market, extras)
        source, ignore, keep = saved(rows, kind, tmp_path), [], []
        for _ in range(5):
            try:
                found = pacecheck.solve(source, ignore=ignore, keep=keep, progress=False)
                break
            except BadInput as refusal:
                named = re.search(r"--ignore (['\"])(.*?)\1", str(refusal))
                # Small whole numbers may add up by chance, or count 1, 2, 3.
                by_chance = named and named[2] in buyers + goods and " may be " in str(refusal)
                assert named and (named[2] in doubtful or by_chance), (seed, str(refusal), rows)
                (keep if by_chance else ignore).append(named[2])
        expected = {"values": values, "budgets": budgets, "buyers": buyers, "goods": goods}
        assert outcome(found) == outcome(pacecheck.solve(expected)), (seed, rows)
        assert sorted(found.ignored) == sorted(gone), (seed, rows)
        assert json.loads(json.dumps(found.to_json()))["buyers"] == buyers
        at_once += not (ignore or keep)
    assert at_once >= len(seeds) // 4


def solved(tmp_path, text, **choices):
    (tmp_path / "market.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
    return pacecheck.solve(tmp_path / "market.csv", **choices)


def test_the_reference_tables(shared):
    files = list((shared / "reference" / "tables").glob("*/*"))
    assert len(files) > 10
    for path in files:
        found = pacecheck.solve(path)
        assert (found.multipliers, found.revenue) == ((F(1, 2), F(12, 17), 1), F(23, 2)), path.name


BODY = "A,2.5,5,2 / B,3,3,4.25 / C,12,1,3"
VALUES = ((5, 2), (3, F(17, 4)), (1, 3))


@pytest.mark.parametrize(
    ("text", "choices", "ignored"),
    [
        (f"# name,budget,x,y / {BODY}", {}, ""),
        (f"Budget,2026 / name,budget,x,y / {BODY}", {}, "Budget"),
        (f"name,budget,x,y / ,USD,USD,USD / {BODY} / # D,1,9,9", {}, "USD, D"),
        (f"name,budget,x,y / Total,17.5,9,9.25 / {BODY}", {}, "Total"),
        (f"name,budget,x,y / {BODY} / ,17.5,9,9.25", {}, "line 5"),
        (f"name,budget,x,y / {BODY} / Sum,,9,9.25 / Average,5.83,3,3.08", {}, "Sum, Average"),
        (f"name,budget,x,y / {BODY} / name,budget,x,y", {}, "name"),
        (f"name,budget,x,y / {BODY} / D,0,x,", {"ignore": "d"}, "D"),
        (f"name,cap,x,y / {BODY}", {"budget": "Cap"}, ""),
        (f"name,budget,1,2 / {BODY}", {}, ""),
        (f"name,budget,Brand,Generic / {BODY}", {}, ""),
        (
            "name,budget,x,y / A,2.5,5,2 / B,3,3,4.25 / North total,5.5,8,6.25 / C,12,1,3",
            {},
            "North total",
        ),
        ("no,budget,x,y / 1,2.5,5,2 / 2,3,3,4.25 / 3,12,1,3", {}, ""),
        ("Shop,budget,x,y / 007,2.5,5,2 / B,3,3,4.25 / C,12,1,3", {}, ""),
        ("name,budget,x,y / #1,2.5,5,2 / #2,3,3,4.25 / #3,12,1,3", {}, ""),
        (
            "name,region,start,budget,x,y / A,EU,2026-01-02,2.5,5,2 / "
            "B,EU,2026-01-02,3,3,4.25 / C,US,2026-03-01,12,1,3",
            {},
            "region, start",
        ),
        ("name;budget;x;y / A;2,50 €;5 EUR;2 / B;3 €;3;4,25 / C;12;1;3", {}, ""),
        (
            "name,budget,x,y,clicks / A,2.5,5,2,7 / B,3,3,4.25,1 / C,12,1,3,9",
            {"goods": "x, y"},
            "clicks",
        ),
        ("name,budget,x,y,Max / A,2.5,5,2,5 / B,3,3,4.25,4.25 / C,12,1,3,3", {}, "Max"),
        ("good,A,B,C / 1,5,3,1 / 2,2,4.25,3 / budget,2.5,3,12", {}, ""),
        ("good,A,B,C / budget,2.5,3,12 / 1,5,3,1 / 2,2,4.25,3", {}, ""),
        ("budget,2.5,3,12 / x,5,3,1 / y,2,4.25,3", {}, ""),
        (",0,1,2 / budget,2.5,3,12 / x,5,3,1 / # z,9,9,9 / y,2,4.25,3", {}, "# z"),
        (",good,A,B,C / 0,budget,2.5,3,12 / 1,x,5,3,1 / 2,y,2,4.25,3", {}, "0"),
        (
            "i,j,v,budget / 0,0,5,2.5 / 0,1,2,2.5 / 1,0,3,3 / 1,1,4.25,3 / 2,0,1,12 / 2,1,3,12",
            {},
            "",
        ),
        (
            "Team,Ding,Wert,budget / A,x,5,2.5 / A,y,2,2.5 / B,x,3,3 / "
            "B,y,4.25,3 / C,x,1,12 / C,y,3,12",
            {},
            "",
        ),
        (
            ",buyer,good,bid,clicks,budget / 0,A,x,5,1,2.5 / 1,A,y,2,1, / "
            "2,B,x,3,1,3 / 3,B,y,4.25,1, / 4,C,x,1,1,12 / 5,C,y,3,1, / 6,C,z,3,1,",
            {"goods": "x,y"},
            "column 1, clicks, z",
        ),
        (
            "buyer,good,value,budget / A,,,2.5 / B,,,3 / C,,,12 / A,x,5, / "
            "A,y,2, / B,x,3, / B,y,4.25, / C,x,1, / C,y,3,",
            {},
            "",
        ),
    ],
)
def test_tables_that_are_read(tmp_path, text, choices, ignored):
    found = solved(tmp_path, text, **choices)
    assert (found.given.market.values, found.given.market.budgets) == (VALUES, (F(5, 2), 3, 12))
    assert ", ".join(found.ignored) == ignored


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"name,budget,x,y / {BODY} / Alle,17.5,9,9.25", "'Alle' may be a buyer, or the total"),
        (f"name,budget,x,y / Alle,17.5,9,9.25 / {BODY}", "'Alle' may be a buyer, or the total"),
        (f"name,budget,x,y / {BODY} / Schnitt,5.83,3,3.08", "'Schnitt' .* or the average"),
        (f"name,budget,x,y / {BODY} / Total,20,9,9", "'Total' is titled as a summary"),
        (f"name,budget,x,y / {BODY} / #D,1,9,9", "'#D' may be a buyer, or a row that is commented"),
        (f"name,budget,x,y / {BODY} / Reserve,1,1,1", "'Reserve' may be a buyer"),
        (f"name,budget,x,y / {BODY} / D;1;2;3", "line 5: 1 cells"),
        (f"name,budget,x,y / {BODY} / who,cap,z,w / D,1,2,3", "line 5: .* another table"),
        (f'name,budget,x,y / "{BODY}', "line 2: a quotation mark"),
        (f"name,budget,x,x / {BODY}", "two goods have this name"),
        (f"name,budget,x,Clicks / {BODY}", "'Clicks'.* may be a good"),
        (f"name,budget,Budget left,y / {BODY}", "'Budget left'.* may be a good"),
        (f"name,Daily budget,Monthly budget,y / {BODY}", "more than one is called budget"),
        (f"name,Budget (k$),x,y / {BODY}", "another unit"),
        (f"name,budget hotels,x,y / {BODY}", "called budget"),
        ("budget,x,y,z / 1,5,2,7 / 2,3,4,7 / 4,1,3,4", "'z'.* or the total of others"),
        ("k,budget,x,y / 1,2.5,5,2 / 2,3,3,4 / 3,12,1,3", "'k'.* look like ids"),
        ("name,budget,x,y,k / A,2.5,5,2,88213 / B,3,3,4,10442", "'k'.* look like ids"),
        ("name,budget,x,y,k / A,2.5,5,2,007 / B,3,3,4,012", "'k'.* look like ids"),
        ("name,budget,SE,NO,DK / A,2.5,5,2,1 / B,3,3,4,2 / C,9,1,3,6", "'NO'.* a good, or an id"),
        ("name,budget,x,User / A,2.5,5,7 / B,3,3,4", "'User'.* may be a good"),
        ("k,name,budget,x / 7,A,2.5,5 / 4,B,3,3", "'k'.* may be a good"),
        ("k,budget,x / 1,2.5,5 / 2,3,3", "'k'.* look like ids"),
        ("name,budget,x,y / A,2.5,5,2% / B,3,3,4%", "'2%' is not a number"),
        ("name,budget,x,y / A,2.5,5,2 / A,3,3,4", "'A' is on line 2 too"),
        ("name,budget,x,y / A,,5,2 / B,3,3,4", "line 2, .* write the budget, or unlimited"),
        ("name,currency,budget,x,y / A,USD,2,5,2 / B,EUR,3,3,4", "use one currency"),
        ("name,Ding,Wert,budget / A,x,5,2 / B,y,3,3", "'Ding'.* may name a good on each row"),
        ("a,b,c,budget / 1,1,5,2 / 1,2,2.5,2 / 2,1,3,3 / 2,2,4,3", "'a'.* the buyer of a bid"),
        ("buyer,good,value,budget / A,x,5,2 / A,y,2,3", "line 3, .* another budget on line 2"),
        (
            "buyer,good,value,budget / A,x,5,2 / A,x,2,2",
            "line 3: 'A' has a value for 'x' on line 2",
        ),
        ("buyer,good,value,budget / Al,x,5,2 / AL,y,2,2", "'AL' may be 'Al'"),
        ("buyer,good,value,bid,budget / A,x,5,4,2 / A,y,2,1,2", "either may hold the values"),
        ("account,campaign,good,bid,budget / A,p,x,5,2 / A,q,y,2,2", "either may name the buyers"),
        (
            "buyer,good,value,budget / A,x,5,2 / A,y,2, / A,both,7, / B,x,1,3 / B,y,3, / B,both,4,",
            "'both' may be the total",
        ),
    ],
)
def test_tables_that_are_refused(tmp_path, text, message):
    with pytest.raises(BadInput, match=message):
        solved(tmp_path, text)


def test_a_doubt_is_settled_by_naming_the_goods_or_keeping_the_row(tmp_path):
    text = "name,budget,x,y,z / A,1,5,2,7 / B,2,3,4,7 / Total,9,1,3,4"
    found = solved(tmp_path, text, goods="x,y,z", keep="Total")
    assert (found.buyers, found.goods, found.ignored) == (("A", "B", "Total"), ("x", "y", "z"), ())
    for option in ("ignore", "goods"):
        with pytest.raises(BadInput, match=f"--{option}: no row or column is called 'w'"):
            solved(tmp_path, text, **{option: ["z", "w"]})


def test_empty_values_are_zeros_on_request(tmp_path):
    found = solved(tmp_path, "name,budget,x,y / A,1,5, / B,2,,4", empty_as_zero=True)
    assert found.given.market.values == ((5, 0), (0, 4))


def test_a_workbook_with_several_sheets(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["Read me first"])
    for name, budget in (("May", 1.234), ("June", 2)):
        sheet = book.create_sheet(name)
        sheet.append(["name", "budget", "x"])
        sheet.append([10231.0, budget, 5])
    book.save(path)
    with pytest.raises(BadInput, match="'May', 'June' all have budgets"):
        pacecheck.solve(path)
    found = pacecheck.solve(path, sheet="may")
    assert (found.buyers, found.revenue) == (("10231",), F("1.234"))
    assert found.ignored == ("Sheet", "June")
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(BadInput, match="not a readable"):
        pacecheck.solve(path)


def test_frames_series_records_and_mappings_go_by_name():
    values = pd.DataFrame({"x": [5, 3], "y": [0.1, 4]}, index=["A", "B"]).astype({"y": "float32"})
    budgets = {"B": inf, "A": 2}
    bids = {"A": {"x": 5, "y": 0.1}, "B": {"x": 3, "y": 4}}
    records = [
        {"buyer": b, "good": g, "value": v, "budget": budgets[b]}
        for b in bids
        for g, v in bids[b].items()
    ]
    expected = outcome(pacecheck.solve(records))
    assert expected[0] == {"A": F(3, 5), "B": 1}
    for given in (
        {"values": values, "budgets": pd.Series(budgets)},
        {"values": values, "budgets": [2, "unlimited"]},
        {"values": bids, "budgets": budgets},
        values.assign(budget=[2, inf]),
        values.assign(budget=[2, inf]).T.astype(str).replace("0.10000000149011612", "0.1"),
        pd.DataFrame(records).set_index(["buyer", "good"]),
    ):
        assert outcome(pacecheck.solve(given)) == expected
    with pytest.raises(BadInput, match="there is none for 'B'"):
        pacecheck.solve({"values": values, "budgets": {"A": 2, "C": 1}})
