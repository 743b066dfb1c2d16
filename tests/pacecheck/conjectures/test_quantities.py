"""One entry in the table of quantities serves every engine."""

import pytest

from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.discrete import decide
from pacecheck.conjectures.evaluation import failure
from pacecheck.conjectures.float_screen import promising
from pacecheck.conjectures.quantities import QUANTITIES, Quantity
from pacecheck.conjectures.scopes import Scope
from pacecheck.conjectures.vocabulary import swayed_by_ties


@pytest.fixture(autouse=True)
def sold(monkeypatch):
    entry = Quantity("g", lambda s, j: s.over_buyers(lambda i: s.x[i][j]))
    monkeypatch.setitem(QUANTITIES, "sold", entry)


@pytest.mark.parametrize(
    ("text", "answer"), [("max(sold) <= 1", "holds"), ("min(sold) > 0", "fails")]
)
def test_z3_reads_it(text, answer):
    assert decide(read_conjecture(text), Scope(2, 1), 10**7).answer == answer


def test_floats_read_it():
    conjecture = read_conjecture("min(sold) > 1/2", "matching")
    assert any(failure(conjecture, case.markets) for case in promising(conjecture, (1, 2), 0))
    assert not promising(read_conjecture("max(sold) <= 1", "matching"), (2, 2), 0)


def test_what_ties_can_sway_follows_from_the_formula():
    assert swayed_by_ties(["new.sold", "revenue", "alpha", "k"]) == {"x"}
