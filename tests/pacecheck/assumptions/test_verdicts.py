"""Computed verdicts against the declarations that refutations trust."""

import json
import random
from dataclasses import replace
from functools import cache

import pytest

from pacecheck.assumptions import assessment, violations
from pacecheck.checking import catalog
from pacecheck.claims.mechanism_proofs import properties
from pacecheck.claims.mechanism_proofs.properties import PROPERTIES
from pacecheck.claims.model.assumptions import bounded_values, individually_rational
from pacecheck.claims.model.symbols import v
from pacecheck.claims.remarks import (
    homogeneous_rules,
    open_feasible_set,
    overpaying_examples,
    power_payments,
    separable_rules,
)
from pacecheck.counterexamples.setting import Case
from pacecheck.counterexamples.witness import STORE, replay
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.terms import free_variables
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import CATALOG, make_rule, rule_of, sample_options
from pacecheck.mechanisms.rules import PROPERTIES as DECLARABLE

DECLARED = sorted(DECLARABLE & set(PROPERTIES))


@cache
def findings(name):
    return assessment.assess(name, cases=25, seed=1)


@pytest.mark.parametrize("name", CATALOG)
def test_declarations_agree_with_computed_verdicts(name):
    rng = random.Random(name)
    rules = [make_rule(name, sample_options(name, 3, 2, rng.choice)) for _ in range(30)]
    for each in DECLARED:
        found = findings(name)[each]
        if all(each in rule.meets for rule in rules):
            assert found.verdict in ("proved", "tested"), (each, found.scope)
        else:
            assert found.verdict == "refuted", each
            assert each not in rule_of(Market.from_mapping(found.witness["market"])).meets


@pytest.mark.parametrize("name", CATALOG)
def test_each_refutation_is_stored_and_each_script_goes_through(name):
    for each, found in findings(name).items():
        assert (found.verdict == "refuted") == bool(
            violations.known_witness(name, PROPERTIES[each])
        )
        assert (found.verdict == "proved") == bool(assessment.theorem_about(name, each))


def relied_on(data):
    if "by_construction" in data and "mechanism" in data.get("market", {}):
        for name in data["by_construction"]:
            yield data["market"]["mechanism"], name.removesuffix(" bids")


def test_what_the_stored_witnesses_take_on_trust_is_proved():
    trusted = {
        pair
        for path in STORE.glob("*.json")
        for pair in relied_on(json.loads(path.read_text("utf-8")))
    }
    verdicts = {pair: findings(pair[0])[pair[1]].verdict for pair in trusted if pair[1] in DECLARED}
    assert len(verdicts) >= 10
    assert {pair for pair, verdict in verdicts.items() if verdict != "proved"} == set()


def test_a_payment_that_does_not_grow_fails_every_exponent():
    for name, lemma in (
        ("A4", properties.any_kappa_gives_growth),
        ("A5", properties.any_mu_gives_growth),
    ):
        assert lemma.proved().theorem.rule == "lemma"
        assert PROPERTIES[name].case is lemma.conclusion


def test_results_follow_from_the_hypotheses():
    def applies(name):
        return set(assessment.entry(name, findings(name))["applies"])

    assert len(applies("first-price")) == 27
    assert "thm:convex-program" in applies("matching") - applies("proportional")
    assert "thm:existence" in applies("proportional") - applies("matching")
    assert "prop:uniqueness" not in applies("proportional")
    assert applies("volume-discount") - applies("headcount") == {"prop:shill-proof"}
    assert "thm:existence" not in applies("all-pay") | applies("lone-bidder")
    assert applies("second-price") == set()


def test_results_on_abstract_mechanisms_use_values_only_to_bound_payments():
    """So the bound on payments can replace individual rationality in all of them."""
    checked = 0
    for result in map(catalog.find, catalog.RESULT_IDS):
        for claim in result.claims():
            if individually_rational in claim.given:
                kept = [c for c in claim.given if c not in (individually_rational, bounded_values)]
                symbols = {
                    s
                    for f in (claim.conclusion, *(c.formula for c in kept))
                    for s in free_variables(f)
                }
                assert v not in symbols, claim.id
                checked += 1
    assert checked >= 20


@pytest.mark.parametrize(
    "claim",
    [
        separable_rules.separable_rules,
        power_payments.powers_meet_A1,
        homogeneous_rules.homogeneous_rules,
        overpaying_examples.bounded_payments_suffice,
    ],
    ids=lambda claim: claim.id,
)
def test_what_the_examples_grant_holds_when_worked_out(claim):
    rng = random.Random(0)
    granted = [
        c
        for c in claim.given
        if c.formula in claim.setting.assumed_by_construction
        and not c.label
        and "measurable" not in c.name
    ]
    assert granted
    truths = []
    for _ in range(6):
        case = Case(claim, replace(claim.setting, assumed_by_construction={}), rng.choice)
        case.complete()
        truths.append(min(case.world.truth(each.formula) for each in granted))
    # At a half power the two sides of an equation are intervals, and cannot be told equal.
    assert min(truths) >= Truth.UNDECIDED
    assert truths.count(Truth.LIKELY) >= 3


@pytest.mark.parametrize(("reserve", "holds"), [("1", True), ("3/4", False), ("2", False)])
def test_the_feasible_set_is_open_only_when_the_jump_is_at_the_top(reserve, holds):
    claim = open_feasible_set.supremum_is_not_attained
    case = {**claim.instance, "market": {**claim.instance["market"], "reserves": [reserve]}}
    assert replay(case, claim, claim.setting)[0].exemplifies == holds
