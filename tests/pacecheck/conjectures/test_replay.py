import copy
import json
from fractions import Fraction

import pytest

from pacecheck.conjectures.cases import market_candidate
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.evaluation import failure
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.replay import replay_conjecture, to_witness
from pacecheck.conjectures.vocabulary import CHANGES, MECHANISMS
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.counterexamples.search.shrinking import shrink
from pacecheck.support.errors import BadInput

BY_HAND = {
    "format": 1,
    "conjecture": "new.welfare >= welfare",
    "change": "add-buyer",
    "market": {"values": [[100]], "budgets": [1]},
    "new_market": {"values": [[100], [2]], "budgets": [1, 1]},
}


@pytest.mark.parametrize("change", [None, *CHANGES])
@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_no_counterexample_fails_its_replay(mechanism, change):
    texts = ["welfare <= 2 * revenue or revenue == 0", "all(x[i][0] >= alpha[i] for i in buyers)"]
    if change:
        texts = ["new.revenue <= revenue", "all(new.value[i] == value[i] for i in buyers)"]
    for seed, text in enumerate(texts):
        conjecture = read_conjecture(text, mechanism, "n >= 2", change)
        case = explore(ConjectureProblem(conjecture), seed, cases=5000).failing[1]
        saved = json.dumps(to_witness(conjecture, failure(conjecture, case.markets)))
        confirmed, message, fresh = replay_conjecture(json.loads(saved))
        assert confirmed, message
        assert fresh == json.loads(saved)


def test_a_witness_needs_only_its_markets():
    confirmed, _, fresh = replay_conjecture(BY_HAND)
    assert confirmed
    assert (fresh["sides"][0]["left"], fresh["sides"][0]["right"]) == ("51", "100")


def test_a_witness_by_hand_may_give_more_figures_and_less_wording():
    witness = edited(["sides"], [{"left": "51", "right": "100"}])
    witness["equilibrium"]["liquid_welfare"] = "1"
    assert replay_conjecture(witness)[0]


def test_an_irrational_equilibrium_is_confirmed_by_intervals():
    witness = {
        **BY_HAND,
        "conjecture": "new.revenue >= revenue",
        "mechanism": "matching",
        "market": {"values": [[2, 0], [8, 5]], "budgets": ["7/2", "3/2"]},
        "new_market": {"values": [[2, 0], [8, 5], [7, 4]], "budgets": ["7/2", "3/2", "3/2"]},
    }
    irrational = {"values": [[1, 2], [2, 1]], "budgets": [1, 2]}
    confirmed, _, fresh = replay_conjecture(witness)
    assert confirmed and replay_conjecture(fresh)[0]
    shared = {"format": 1, "mechanism": "proportional", "market": irrational}
    confirmed, message, fresh = replay_conjecture({**shared, "conjecture": "welfare <= revenue"})
    assert confirmed and "intervals" in message and replay_conjecture(fresh)[0]
    fresh["equilibrium"]["multipliers"][0] = "0.5"
    assert not replay_conjecture(fresh)[0]
    unsettled = {**shared, "conjecture": "sum(payment) < revenue"}
    assert "cannot settle" in replay_conjecture(unsettled)[1]


def edited(path, value):
    witness = part = copy.deepcopy(replay_conjecture(BY_HAND)[2])
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    return witness


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        (["conjecture"], "new.revenue >= revenue", "holds"),
        (["conjecture"], "alpha[3] < 0", "undefined"),
        (["assume"], ["n > 1"], "assumption"),
        (["change"], "raise-budget", "not the market after"),
        (["new_market", "budgets", 0], "2", "not the market after"),
        (["new_market", "values", 1, 0], "3", "not an equilibrium"),
        (["equilibrium", "multipliers", 0], "1/200", "not an equilibrium"),
        (["new_equilibrium", "allocation", 0, 0], "1/4", "not an equilibrium"),
        (["new_equilibrium", "welfare"], "50", "welfare"),
        (["sides", 0, "left"], "50", "sides"),
        (["sides", 0, "relation"], "<=", "sides"),
        (["sides", 0, "where"], "buyer 1", "sides"),
        (["equilibrium", "liquid_welfare"], "7", "liquid_welfare"),
        (["equilibrium", "prices", 0], "7", "prices"),
        (["d"], "7", '"d"'),
        (["g"], 0, '"g"'),
    ],
)
def test_a_tampered_witness_fails(path, value, reason):
    confirmed, message, _ = replay_conjecture(edited(path, value))
    assert not confirmed and reason in message


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (["format"], 2),
        (["conjecture"], 7),
        (["assume"], {"a": 1}),
        (["mechanism"], "matching"),
        (["change"], ["add-buyer"]),
        (["constant"], {"c": "x"}),
        (["new_market"], None),
        (["market", "reserves"], [1]),
        (["market", "budgets"], [-1]),
        (["equilibrium"], []),
        (["equilibrium", "multipliers"], ["1/0"]),
        (["equilibrium", "allocation"], [[1], [0]]),
    ],
)
def test_a_malformed_witness_is_bad_input(path, value):
    with pytest.raises(BadInput):
        replay_conjecture(edited(path, value))


def test_shrinking_leaves_the_fewest_buyers_and_plain_numbers():
    conjecture = read_conjecture("sum(1 for i in buyers if alpha[i] < 1) <= 1")
    values = tuple(tuple(Fraction(1234 + 77 * i + j, 7) for j in range(3)) for i in range(4))
    case = market_candidate(
        "first-price", None, {"values": values, "budgets": (Fraction(13, 11),) * 4}
    )
    small = shrink(ConjectureProblem(conjecture), case, seconds=600)
    assert (small.n, small.m) == (2, 1)
    assert all(small[cell] in (1, 2, 3, 4) for cell in small.cells())
