import pytest

from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.evaluation import failure
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.replay import replay_conjecture, to_witness
from pacecheck.counterexamples.search.local_search import explore


@pytest.mark.parametrize(
    ("text", "assume"),
    [
        ("revenue < 0", ["v[0][0] == 5.37", "budget[0] == 2 * v[0][0]"]),
        ("revenue < 0", ["budget[0] == v[0][0] + 1.3", "v[0][0] == 5.37"]),
        ("revenue < 0", ["5.37 < v[0][0] < 5.370001", "budget[0] == 3.3 * v[0][0]"]),
        ("revenue < 0", ["2 < v[0][0]^2 < 2.0001"]),
        ("revenue < 0", ["n == 3", "sum(budget) == 7.31", "revenue == 1.234 * budget[1]"]),
        ("revenue == welfare", ["m > 1", "all(budget[i] == 0.37 * sum(v[i]) for i in buyers)"]),
        ("implies(v[0][0] == 5.37 and budget[0] == 2 * v[0][0], revenue < 0)", []),
        ("all(payment[i] == 0 for i in buyers if budget[i] == 1.7 * v[i][0] + 0.13)", []),
        ("revenue != 5.37 * budget[0] + 0.11", []),
    ],
)
def test_equalities_and_narrow_ranges_hide_no_counterexample(text, assume):
    conjecture = read_conjecture(text, assume=assume)
    _, case = explore(ConjectureProblem(conjecture), 0, cases=500).failing
    assert replay_conjecture(to_witness(conjecture, failure(conjecture, case.markets)))[0]


def test_a_true_conjecture_is_tested_along_its_equality():
    conjecture = read_conjecture("revenue <= welfare", assume="v[0][0] == 5.37 * budget[0] + 0.11")
    tally = explore(ConjectureProblem(conjecture), 0, cases=300)
    assert tally.failing is None and tally.met >= 50 and tally.binding >= 10
