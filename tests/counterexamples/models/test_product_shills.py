"""Shills and equilibria in products of curves: the oracle is exact, and false variants fall."""

from fractions import Fraction as F
from itertools import product

import pytest

from pacecheck.checking import catalog
from pacecheck.checking.necessity import without
from pacecheck.claims.model.shills import is_smoothed_limit
from pacecheck.claims.model.symbols import Buyer
from pacecheck.counterexamples.models.product_equilibria import COMPLEMENTS
from pacecheck.counterexamples.models.product_rules import PAYMENTS
from pacecheck.counterexamples.models.product_shills import SHILLED_PRODUCTS
from pacecheck.counterexamples.search.claim_search import first_witness
from pacecheck.counterexamples.setting import Case
from pacecheck.counterexamples.witness import settle
from pacecheck.logic.evaluation.numbers import INFINITESIMAL, Undecided, limit
from pacecheck.logic.evaluation.world import Truth
from pacecheck.mechanisms.products.shapes import BEYOND_THE_BID, FALLING, IRRATIONAL, WITHIN_THE_BID
from pacecheck.mechanisms.products.terms import Product, Products

pytestmark = pytest.mark.slow

HALF, NOBODY = F(1, 2), (Truth.FALSE, Truth.FALSE)
TARIFFS = WITHIN_THE_BID | BEYOND_THE_BID | IRRATIONAL
POINTS = list(product((F(0), F(1, 4), HALF, F(1)), repeat=2))


def rule_and_oracle(own, rival=FALLING["halving"], at=HALF):
    rule = Products(2, tuple(Product(i, own(at), ((1 - i, rival(at)),)) for i in range(2)))
    setting = SHILLED_PRODUCTS.but(draws=PAYMENTS.drawn_by(lambda case: rule))
    case = Case(catalog.claims_by_id()["prop:shill-proof/uniform"], setting)
    case.stored_sizes[Buyer] = 2
    return rule, lambda *arguments: setting.oracles[is_smoothed_limit](case, *arguments)


def smoothed_limits(rule, point):
    """By the definition, along paths in the box that move as fast as the width vanishes."""
    h = INFINITESIMAL
    paths = ([a, h] if a == 0 else [a * (1 + k * h) for k in (-1, 0, HALF, 1, 2)] for a in point)
    return {tuple(map(limit, rule.mean(s, h))) for s in product(*paths) if max(s) <= 1}


@pytest.mark.parametrize("at", [HALF, F(1)])
@pytest.mark.parametrize("name", [name for name in TARIFFS if "pole" not in name])
def test_the_smoothed_limits_are_those_of_the_definition(name, at):
    rule, is_limit = rule_and_oracle(TARIFFS[name], at=at)
    for point in POINTS:
        reached = smoothed_limits(rule, point)
        assert all(is_limit(NOBODY, point, q) for q in reached)
        (low, other), (high, _) = min(reached), max(reached)
        for paid in (low - F(1, 100), (low + high) / 2, high + F(1, 100)):
            assert is_limit(NOBODY, point, (paid, other)) == ((paid, other) in reached)


def test_an_absent_buyer_bids_nothing_and_pays_no_fee():
    _, is_limit = rule_and_oracle(TARIFFS["entry fee"])
    assert is_limit((False, False), (F(1), F(0)), (F(1), HALF))
    assert is_limit((False, True), (F(1), F(0)), (F(1), F(0)))
    assert not is_limit((False, True), (F(1), F(0)), (F(1), HALF))
    assert not is_limit((False, True), (F(1), F(1)), (HALF, HALF))


@pytest.mark.parametrize("point", [(F(2), F(0)), (F(-1), F(0))])
def test_no_limit_lies_outside_the_box(point):
    rule, is_limit = rule_and_oracle(TARIFFS["linear"])
    assert not is_limit(NOBODY, point, rule(point))


@pytest.mark.parametrize(
    ("own", "rival"),
    [("pole", "halving"), ("pole at 0", "halving"), ("linear", "outbid"), ("linear", "alone")],
)
def test_poles_and_jumps_with_a_rival_are_left_undecided(own, rival):
    rule, is_limit = rule_and_oracle(TARIFFS[own], FALLING[rival])
    with pytest.raises(Undecided):
        is_limit(NOBODY, (HALF, HALF), rule((HALF, HALF)))


@pytest.mark.parametrize(
    ("id", "setting", "hypothesis"),
    [
        ("prop:uniqueness", COMPLEMENTS, "A1"),
        ("lem:rev-max-tiebreak", COMPLEMENTS, "A1"),
        ("prop:shill-proof/smoothed", SHILLED_PRODUCTS, "smoothing width"),
        ("prop:shill-proof/uniform", SHILLED_PRODUCTS, "IR"),
        ("prop:shill-proof/tie-breaking", SHILLED_PRODUCTS, "bounded outcomes"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_claim_stands_here_and_falls_without_a_hypothesis(id, setting, hypothesis):
    claim = catalog.claims_by_id()[id]
    assert first_witness(claim, setting, seed=0, cases=5, judge=settle) is None
    assert first_witness(without(claim, hypothesis), setting, seed=0, cases=60, judge=settle)
