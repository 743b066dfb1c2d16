"""Rules against hand-worked cases, the polytopes, sampling, and numbers that are not fractions."""

import json
import operator
import random
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest

from pacecheck.logic.evaluation.numbers import INFINITESIMAL, limit, log
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.samples import FAMILIES, awkward_market
from pacecheck.mechanisms.polytopes import polytope_of
from pacecheck.mechanisms.registry import MECHANISMS
from pacecheck.mechanisms.rules import (
    CATALOG,
    NoExactForm,
    enclosures,
    load_rule,
    make_rule,
    rule_of,
    sample_options,
)
from pacecheck.support.errors import BadInput

EXAMPLE = Path(__file__).parents[2] / "examples" / "runner_up_discount.py"


class Opaque:
    """A field element that offers only what rules may use: no hash, truth value or float."""

    def __init__(self, value):
        assert isinstance(value, F)
        self.value = value

    def __pow__(self, power):
        assert type(power) is int
        return Opaque(self.value**power)

    def __neg__(self):
        return Opaque(-self.value)

    def __bool__(self):
        raise TypeError("compare with 0 instead")

    __hash__ = None


def plain(number):
    assert isinstance(number, Opaque | F | int)
    return number.value if isinstance(number, Opaque) else number


for op in (operator.add, operator.sub, operator.mul, operator.truediv):
    setattr(Opaque, f"__{op.__name__}__", lambda a, b, op=op: Opaque(op(plain(a), plain(b))))
    setattr(Opaque, f"__r{op.__name__}__", lambda a, b, op=op: Opaque(op(plain(b), plain(a))))
for op in (operator.lt, operator.le, operator.gt, operator.ge, operator.eq):
    setattr(Opaque, f"__{op.__name__}__", lambda a, b, op=op: op(plain(a), plain(b)))


def cases(name, count):
    rng = random.Random(name)
    for _ in range(count):
        n, m = rng.randint(1, 3), rng.randint(1, 2)
        options = sample_options(name, n, m, rng.choice)
        bids = [[F(rng.choice([0, 2, 3, 4, 4, 5, 8]), 4) for _ in range(m)] for _ in range(n)]
        yield options, bids, rng.choice([F(1, 2), F(1, 4), F(3, 4)])


def flat(outcome):
    allocation, payments = outcome
    return [*(x for row in allocation for x in row), *payments]


def test_the_catalog_has_every_name_and_samples_are_valid_markets():
    assert set(CATALOG) == set(MECHANISMS)
    for name in CATALOG:
        for options, bids, _ in cases(name, 10):
            market = Market(name, tuple(map(tuple, bids)), (F(1),) * len(bids), options)
            assert Market.from_mapping(market.to_mapping()) == market


def test_smoothed_payments_match_the_reference(shared):
    for case in json.loads((shared / "reference" / "smoothed.json").read_text()):
        rule = make_rule("position", {"qualities": tuple(map(F, case["qualities"]))})
        bids = [list(map(F, row)) for row in case["bids"]]
        assert rule.smoothed(bids, F(case["delta"]))[1] == tuple(map(F, case["payments"]))


@pytest.mark.parametrize("name", CATALOG)
def test_any_ordered_field_gives_the_same_answer(name):
    compared = 0
    for options, bids, delta in cases(name, 25):
        if options.get("power", 1).denominator > 1:
            continue
        rule, hidden = make_rule(name, options), [list(map(Opaque, row)) for row in bids]
        exact = flat(rule.run(bids))
        assert all(type(x) is F for x in exact)
        assert list(map(plain, flat(rule.run(hidden)))) == exact
        try:
            exact = flat(rule.smoothed(bids, delta))
        except NoExactForm:
            continue
        assert all(type(x) is F for x in exact)
        for mixed in ((hidden, Opaque(delta)), (hidden, delta), (bids, Opaque(delta))):
            assert list(map(plain, flat(rule.smoothed(*mixed)))) == exact
        compared += 1
    assert compared >= 3


class Real(float):
    """A float with the roots and logarithms that rules ask for."""

    def sqrt(self):
        return Real(float(self) ** 0.5)

    def log(self):
        return Real(np.log(float(self)))


for dunder in "add radd sub rsub mul rmul truediv rtruediv pow".split():  # noqa: SIM905
    method = getattr(float, f"__{dunder}__")
    setattr(Real, f"__{dunder}__", lambda a, b, method=method: Real(method(a, float(b))))


@pytest.mark.parametrize("name", CATALOG)
def test_smoothing_is_the_mean_of_runs(name):
    from scipy.stats.qmc import Sobol

    for options, bids, delta in cases(name, 3):
        rule = make_rule(name, options)
        hidden = [[Real(bid) for bid in row] for row in bids]
        try:
            expected = flat(rule.smoothed(hidden, Real(delta)))
        except NoExactForm:
            assert name == "power-proportional"
            continue
        runs = [
            flat(rule.run([[b * e for b in row] for row, e in zip(hidden, draw, strict=True)]))
            for draw in 1 - float(delta) * Sobol(len(bids), seed=0).random(256)
        ]
        runs = np.array(runs, dtype=float)
        slack = runs.std(axis=0) / 8 + 1e-9  # two standard errors of plain Monte Carlo
        assert np.all(abs(runs.mean(axis=0) - np.array(expected, dtype=float)) <= slack), rule


def test_three_ways_of_smoothing_one_auction_agree_exactly():
    unit = {"capacities": (F(1),), "sizes": (F(1),) * 3}
    for _, bids, delta in cases("first-price", 30):
        column = [row[:1] for row in bids]
        expected = make_rule("first-price").smoothed(column, delta)
        assert make_rule("matching").smoothed(column, delta) == expected
        queue = make_rule("indivisible-priority", unit).restricted_to(range(len(bids)))
        assert queue.smoothed(column, delta) == expected


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("ties", ["even", "lowest-index"])
def test_bid_maximizing_rules_reach_the_polytopes_optimum(family, ties):
    for seed in range(25):
        market = awkward_market(family, seed, largest=7)
        allocation, payments = rule_of(market, ties=ties).run(market.values)
        assert polytope_of(market).contains(allocation)
        assert payments == market.received(allocation)
        assert sum(payments) == polytope_of(market).best_total(market.values)


def test_ties():
    options = {"qualities": (F(1), F(1, 2))}
    bids = [[2], [2], [2], [0]]
    assert make_rule("position", options).run(bids)[1] == (1, 1, 1, 0)
    assert make_rule("position", options, ties="lowest-index").run(bids)[1] == (2, 1, 0, 0)
    assert make_rule("second-price").run(bids)[1] == (F(2, 3), F(2, 3), F(2, 3), 0)
    queue = {"capacities": (F(2),), "sizes": (F(1), F(2))}
    assert make_rule("priority", queue).run([[1], [1]])[1] == (F(1, 2), F(3, 2))
    assert make_rule("indivisible-priority", queue).run([[1], [1]])[1] == (F(1, 2), 1)


def test_roots_are_exact_or_refused():
    rule = make_rule("power", {"power": F(1, 2)})
    assert rule.run([[F(1, 100)]])[1] == (F(1, 10),)
    assert rule.smoothed([[1]], F(3, 4))[1] == (F(7, 9),)
    with pytest.raises(NoExactForm):
        rule.run([[2]])


def test_irrational_answers_can_be_enclosed():
    with enclosures():
        (root,) = make_rule("power", {"power": F(1, 2)}).run([[2]])[1]
        paid, _ = make_rule("proportional").smoothed([[1], [1]], F(1, 2))[1]
    assert F(14142, 10000) < root < F(14143, 10000)
    # The double integral of s² / (s + t) over [1/2, 1]², in closed form, times the density 4.
    expected = F(-1, 4) + F(17, 3) * log(F(2)) - 3 * log(F(3))
    assert abs(paid - expected) < F(1, 10**50)


def test_limits_are_exact():
    rule = make_rule("first-price")
    assert [limit(p) for p in rule.run([[1 + INFINITESIMAL], [1]])[1]] == [1, 0]
    assert [limit(p) for p in rule.smoothed([[1], [1]], INFINITESIMAL)[1]] == [F(1, 2), F(1, 2)]


def test_a_contest_has_exact_payments_but_no_rational_chances():
    assert make_rule("tullock").smoothed_payments([[1], [2]], F(1, 2)) == (F(3, 4), F(3, 2))
    with pytest.raises(NoExactForm):
        make_rule("tullock").smoothed([[1], [2]], F(1, 2))


@pytest.mark.parametrize(
    ("name", "options"), [("power", {"power": F(1, 3)}), ("entry-fee", {"fee": F(2)})]
)
def test_bad_options_are_named(name, options):
    with pytest.raises(BadInput, match=f"^{next(iter(options))}:"):
        make_rule(name, options)


def test_a_users_rule_runs_and_declares_nothing():
    rule = load_rule(EXAMPLE)
    assert rule.run([[3], [1]]) == (((1,), (0,)), (2, 0))
    assert rule.meets == frozenset()
    with pytest.raises(NoExactForm):
        rule.smoothed([[3], [1]], F(1, 2))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1", "define run"),
        ("\ndef run(bids:", "line 2"),
        ("def run(bids):\n    return bids[7]", r"line 2: IndexError.*\[\[1\]\]"),
        ("def run(bids):\n    return bids", "a payment per buyer"),
        ("def run(bids):\n    return bids, []", "a payment per buyer"),
        ("def run(bids):\n    return bids, [1 / 2]", "the float 0.5"),
        ("def run(bids):\n    return bids, [-1]", "negative"),
        ("import numpy\ndef run(bids):\n    return bids, -numpy.ones(1, int)", "negative"),
        ("import numpy\ndef run(bids):\n    return bids, numpy.ones(1, 'float32')", "float 1.0"),
        ("import decimal\ndef run(bids):\n    return bids, [decimal.Decimal(1) / 3]", "float 0.3"),
    ],
)
def test_faults_in_a_users_rule_are_explained(tmp_path, source, message):
    path = tmp_path / "mine.py"
    path.write_text(source)
    with pytest.raises(BadInput, match=message):
        load_rule(path).run([[1]])
