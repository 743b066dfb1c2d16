"""The proofs are about symbolic forms. These tests tie the forms to the rules that run."""

import random
from fractions import Fraction as F

import pytest

from pacecheck.claims.mechanism_proofs.lots import allocates, charges
from pacecheck.claims.mechanism_proofs.one_lot import SCRIPTS
from pacecheck.claims.mechanism_proofs.properties import PROPERTIES
from pacecheck.claims.mechanism_proofs.theorems import theorem, theorem_about
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.language import definition_of, lam, power
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import polytope_of
from pacecheck.mechanisms.registry import ENCODINGS, names
from pacecheck.mechanisms.rules import CATALOG, make_rule, sample_options
from pacecheck.mechanisms.rules.exact_numbers import raised
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.forms import Bids, Buyer, Lot

MAXIMIZERS = names(lambda record: record.maximizes and record.symbolic is None)

# Squares, so that half powers are exact. Their products repeat, and hit reserves and thresholds.
VALUES = [F(0), F(1, 4), F(1), F(1), F(9, 4), F(4), F(9)]
MULTIPLIERS = [F(0), F(1), F(1), F(1), F(1, 4), F(4, 9), F(4)]
A = forms.variable("a", Bids)


def cases(name, count):
    rng = random.Random(name)
    for _ in range(count):
        n, m = rng.choice([1, 2, 2, 3, 3, 3]), rng.randint(1, 2)
        options = sample_options(name, n, m, rng.choice)
        if "qualities" in options and rng.random() < 0.3:
            other = sample_options(name, n, m, rng.choice)["qualities"]
            options["qualities"] = (options["qualities"], other)[:m]
        rule = make_rule(name, options, ties=rng.choice(["even", "even", "lowest-index"]))
        values = tuple(tuple(rng.choice(VALUES) for _ in range(m)) for _ in range(n))
        market = Market(name, values, (F(1),) * n, options)
        yield rule, market, tuple(rng.choice(MULTIPLIERS) for _ in range(n))


def world_of(encoding, rule, market, multipliers):
    symbols = encoding.symbols(rule, market.values) | {A: multipliers}
    sizes = {Buyer: market.n, Lot: len(symbols[forms.values][0])}
    return World(sizes.__getitem__, symbols.__getitem__, {definition_of(power): raised})


def test_every_rule_but_one_has_a_symbolic_form():
    assert set(CATALOG) - {*ENCODINGS, *MAXIMIZERS} == {"indivisible-priority"}


@pytest.mark.parametrize("name", ENCODINGS)
def test_the_two_forms_agree_exactly(name):
    encoding = ENCODINGS[name]
    form = encoding.form
    paid = lam(Buyer, lambda i: forms.payment(form.charge, A, i))
    received = lam(Buyer, lambda i: forms.received(form.share, A, i))
    for rule, market, multipliers in cases(name, 40):
        world = world_of(encoding, rule, market, multipliers)
        allocation, payments = rule.run(market.bids(multipliers))
        assert world.value(paid) == payments, (rule, market.values, multipliers)
        if encoding.same_shares:
            assert world.value(received) == market.received(allocation)
        for each in (forms.nonnegative_values, *form.ranges, *encoding.facts):
            if each is not forms.no_reserves or "reserves" not in market.options:
                assert world.truth(each.formula) == Truth.TRUE, each.name
        if rule.mu or rule.kappa:
            assert world.value(form.elasticity) == rule.elasticity


@pytest.mark.parametrize("name", MAXIMIZERS)
def test_the_maximizers_maximize_and_charge_bids(name):
    for rule, market, multipliers in cases(name, 100):
        bids, polytope = market.bids(multipliers), polytope_of(market)
        allocation, payments = rule.run(bids)
        assert polytope.contains(allocation)
        assert payments == tuple(map(F.__mul__, multipliers, market.received(allocation)))
        assert sum(payments) == polytope.best_total(bids)


@pytest.mark.parametrize("name", ENCODINGS)
def test_a_theorem_assumes_only_what_is_tested_above(name):
    encoding = ENCODINGS[name]
    form = encoding.form
    known = [forms.nonnegative_values, *form.ranges, *encoding.facts, charges(form.charge)]
    known += [allocates(form.share)] * encoding.same_shares
    for part in (*PROPERTIES, "pay-your-bid"):
        if statement := theorem_about(name, part):
            others = [
                c.name for c in statement.given if c.formula not in {k.formula for k in known}
            ]
            assert others in ([], ["the value of kappa"], ["the value of mu"])


@pytest.mark.parametrize(
    ("form", "name", "borrowed_from"),
    [
        (forms.CAPPED, "A2", forms.VOLUME_DISCOUNT),
        (forms.CAPPED, "A5", forms.VOLUME_DISCOUNT),
        (forms.REBATE, "A3", forms.CAPPED),
        (forms.CONTESTED, "A3", forms.CONGESTION),
        (forms.CONGESTION, "A1", forms.DAMPED),
        (forms.DAMPED, "A4", forms.QUEUE),
        (forms.LONE_BIDDER, "vanishing", forms.CAPPED),
    ],
)
def test_a_script_cannot_prove_what_is_false(form, name, borrowed_from, monkeypatch):
    monkeypatch.setitem(SCRIPTS[form], name, SCRIPTS[borrowed_from][name])
    with pytest.raises(ProofError):
        theorem.__wrapped__(form, name).proved()
