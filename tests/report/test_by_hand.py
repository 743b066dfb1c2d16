"""A referee works the three counterexamples through with nothing but the page.

Nothing here calls the project's rules or its evaluator: the numbers are read from the HTML.
"""

import math
import re
import xml.etree.ElementTree as ET
from fractions import Fraction

import pytest

from pacecheck.checking import catalog
from pacecheck.checking.engines import Options, run_engine
from pacecheck.checking.extras import with_extras
from pacecheck.checking.results import assemble
from pacecheck.checking.run import claim_entries
from pacecheck.report.writing import as_html

FALSE = ("prop:cont-alloc-pymt/allocation", "thm:borgs-conv/horizon", "lem:borgs-pacing-time")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    claims = catalog.claims_by_id()
    findings = {id: [run_engine(claims[id], "exact", Options())] for id in FALSE}
    data = assemble(list(map(catalog.find, FALSE)), findings, Options(), seconds=0)
    folder = tmp_path_factory.mktemp("report")
    return as_html(with_extras(data | {"stronger": []}, claim_entries(data["claims"]), folder))


def text(node):
    return "".join("".join(node.itertext()).split()).replace("−", "-")


class Witness:
    def __init__(self, page, id):
        html = re.search(
            rf'data-of="{id}".*?(<div class="tables">.*?class="violation".*?</p>)', page, re.S
        )[1]
        root = ET.fromstring(html.replace("<wbr>", "") + "</div>")
        rows = [(text(row[0]), text(row[1])) for row in root.iter("tr") if row[1].tag == "td"]
        items = [re.split("[=≈]", text(item)) for item in root.iter("li")]
        self.shown = dict(rows) | {parts[0]: parts[-1] for parts in items}
        self.buyers = len(root.find(".//thead/tr")) - 1
        self.rule, self.violation = (
            text(root.find(f"p[@class='{name}']")) for name in ("quiet rule", "violation")
        )

    def __getitem__(self, name):
        return Fraction(self.shown[name])


def lone_buyer(page, id):
    """The witness, once its rule is seen to be the one that these tests work with."""
    seen = Witness(page, id)
    assert seen.buyers == 1
    for words in ("bi=αivi", "abidof0getsnothing", "Thehighestbidgetsxi=1,andpi=bixi", "1-δ/2"):
        assert words in seen.rule
    return seen


def test_the_allocation_jumps_at_zero(page):
    seen = lone_buyer(page, FALSE[0])

    def allocation(multiplier):
        """Certain, since even her lowest smoothed bid is positive or her highest is not."""
        return int(multiplier * (1 - seen["δ"]) * seen["valueofeachgood"] > 0)

    here, beside = allocation(seen["α"]), allocation(seen["α"] + Fraction(1, 10**30))
    assert here != beside
    assert f"is{here}atz={seen['α']},yettendsto{beside}as" in seen.violation


def first_round(seen):
    """Checks the hypotheses of both Borgs results. Gives her payment and her multiplier."""
    bound, budget, delta, gamma = seen["V‾"], seen["budget"], seen["δ"], seen["γ"]
    eta, kappa, start = seen["η"], seen["κ"], seen["α0"]
    assert seen["valueofeachgood"] <= bound
    assert all(0 < each < 1 for each in (delta, gamma, start))
    assert seen["C"] == bound / (delta * budget)
    assert 0 < eta <= gamma / seen["C"]
    assert (kappa, seen["t"]) == (1, 0)  # first price scales with the bids; nobody has moved yet
    ratio = bound / budget / (1 + gamma)
    assert float(seen["TγBF"]) == pytest.approx(math.log(ratio) / (kappa * eta), abs=1e-3)
    # The horizon is log(ratio² / start) / η, so this says that round 0 has reached it.
    assert ratio**2 / start <= 1
    return start * seen["valueofeachgood"] * (1 - delta / 2), start


def test_a_buyer_is_needlessly_paced_at_the_horizon(page):
    seen = lone_buyer(page, FALSE[1])
    paid, multiplier = first_round(seen)
    floor = 1 - seen["γ"]
    assert paid <= floor * seen["budget"]
    assert multiplier < floor
    assert re.search(
        f"={paid}≤{floor * seen['budget']}=.*yet.*={multiplier}<{floor}=", seen.violation
    )


def test_a_buyer_neither_spends_nor_bids_at_the_horizon(page):
    seen = lone_buyer(page, FALSE[2])
    paid, multiplier = first_round(seen)
    least = (1 - seen["γ"]) * seen["budget"]
    assert paid < least
    assert multiplier < 1 - seen["η"]  # which is below exp(-η)
    step = f"{math.exp(-seen['η']):.4}"
    assert re.search(f"={paid}<{least}=.*and.*={multiplier}<{step}≈", seen.violation)
