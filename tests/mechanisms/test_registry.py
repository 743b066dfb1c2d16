"""The records: each outcome space is true to its rule, and the two recipes of the docs work."""

import json
import os
import re
import shutil
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path
from random import Random

import pytest

from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import liquid_welfare, optimal_liquid_welfare, outcome_space
from pacecheck.mechanisms.registry import CATALOG, Mechanism, register
from pacecheck.mechanisms.rules import enclosures, rule_of

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", CATALOG)
def test_the_outcome_space_holds_what_the_rule_hands_out_and_no_larger_share(name):
    rng = Random(name)
    for _ in range(10):
        n, m = rng.randint(1, 3), rng.randint(1, 2)
        values = tuple(tuple(F(rng.choice((0, 1, 4, 4))) for _ in range(m)) for _ in range(n))
        market = Market(name, values, (F(3),) * n, CATALOG[name].sample(n, m, rng.choice))
        rule, space = rule_of(market), outcome_space(market)
        with enclosures():
            allocation, _ = rule.run(values)
        assert space.contains(allocation)
        assert liquid_welfare(market, allocation) <= optimal_liquid_welfare(market)[0]
        alone = [[F(i == j == 0) for j in range(m)] for i in range(n)]
        assert space.best_total(alone) == rule.largest_share(0, 0)


@pytest.mark.parametrize(
    ("keys", "optimum"),
    [
        ({"mechanism": "second-price"}, 3),
        ({"mechanism": "all-pay", "reserves": 100}, 3),
        ({"mechanism": "posted-price", "price": 100}, 5),
        ({"mechanism": "power-position", "power": 2, "qualities": [1, "1/2"]}, 4),
        ({"mechanism": "priority", "capacities": 3, "sizes": 2}, 8),
        ({"mechanism": "indivisible-priority", "capacities": 3, "sizes": 2}, 6),
    ],
)
def test_the_optimum_ranges_over_all_that_is_feasible(keys, optimum):
    market = Market.from_mapping({"values": [[3], [2]], "budgets": [9, 9], **keys})
    assert optimal_liquid_welfare(market)[0] == optimum


def test_a_name_is_taken_once():
    taken = CATALOG["first-price"]
    with pytest.raises(ValueError, match="two mechanisms called first-price"):
        register(Mechanism(taken.name, taken.rule, taken.space))


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Runs a copy of the package, with the file and the entry that the docs show."""
    root = tmp_path_factory.mktemp("extended")
    for folder in ("pacecheck", "claims", "mechanisms", "counterexamples", "report"):
        shutil.copytree(ROOT / folder, root / folder)
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    (root / "mechanisms/families/top_two.py").write_text(
        re.findall(r"(?s)```python(.*?)```", page)[0]
    )
    name, entry = re.search(r"QUANTITIES\[(.*?)\] = (.*)", page).groups()
    table = root / "pacecheck/conjectures/quantities.py"
    table.write_text(
        table.read_text().replace("QUANTITIES = {", f"QUANTITIES = {{{name}: {entry},")
    )

    def run(expression):
        script = f"import json, pacecheck; print(json.dumps({expression}, default=str))"
        done = subprocess.run(
            [sys.executable, "-c", script],
            cwd=root,
            env=os.environ | {"PYTHONPATH": str(root)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def test_one_file_and_one_entry_are_solved_and_searched(extended):
    market = {"mechanism": "top-two", "values": [[4], [2], [1]], "budgets": [1, 9, 9]}
    texts = ["sum(unspent) == sum(budget) - revenue", "min(unspent) == 0"]
    search = "pacecheck.search(text, mechanism='top-two', time=120).verdict"
    found = extended(f"[pacecheck.solve({market}).multipliers, [{search} for text in {texts}]]")
    assert found == [["1/2", "1", "1"], ["proved", "refuted"]]


def test_one_file_is_assessed(extended):
    assess = "__import__('importlib').import_module('pacecheck.assumptions.assessment').assess"
    found = extended(f"{{k: f.verdict for k, f in {assess}('top-two', cases=20).items()}}")
    assert (found["IR"], found["A1"], found["bid-maximizing"]) == ("proved", "tested", "proved")
