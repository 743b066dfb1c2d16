"""The standard arguments, and the proofs that a reader is shown."""

import re
from fractions import Fraction
from functools import cache

import pytest

from pacecheck.conjectures.cases import Markets
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.evaluation import failure
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.prover.automatic_proof import attempt_proof
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.counterexamples.search.problem import Status
from pacecheck.mechanisms.markets.market import Market

RISE = "all(new.alpha[i] >= alpha[i] for i in buyers)"
SAME = "all(new.alpha[i] == alpha[i] for i in buyers)"
EARNS = "new.revenue >= revenue"
SHILLS = "new.revenue - new.payment[k] <= revenue"
HALF = "liquid_welfare >= optimal_liquid_welfare / 2"
FEASIBLE = "all(new.payment[i] <= budget[i] for i in buyers)"
STEP = "all(log(new.alpha[i]) - log(alpha[i]) <= eta * budget[i] for i in buyers)"
ENVY = "all(alpha[i] * sum(v[i][j] * x[0][j] for j in goods) <= payment[0] for i in buyers)"
FALLS = "all(new.payment[i] <= payment[i] for i in buyers if payment[i] > budget[i])"
RESERVES = "revenue >= sum(reserve[j] * sum(x[i][j] for i in buyers) for j in goods)"
slow = pytest.mark.slow


def read(text, flags):
    """`flags` are as in "change=add-buyer; smooth"."""
    pairs = (flag.strip().partition("=") for flag in flags.split(";") if flag)
    return read_conjecture(text, **{key: value or True for key, _, value in pairs})


@cache
def attempt(text, flags):
    return attempt_proof(read(text, flags), 600)


QUICK = [
    (RISE, "change=add-buyer; mechanism=position", "rising-bidders-gain"),
    (SHILLS, "change=add-buyer", "unmoved-bidders-gain"),
    (RISE, "change=raise-budget; mechanism=any; given=A1,A2", "sum over those who rise"),
    (RISE, "change=add-buyer; mechanism=proportional", "largest ratio"),
    (STEP, "dynamics=weights", "in logs"),
    (
        "alpha[0] == alpha[1]",
        "assume=all(v[0][j] == v[1][j] for j in goods)",
        "wins part of a good",
    ),
]
FURTHER = [
    ("new.welfare >= welfare", "change=add-good", "so no buyer's bids rise"),
    (RISE, "change=raise-reserve; vary=reserves", "still feasible"),
    (EARNS, "change=add-buyer; smooth", "a3 of first-price, which smoothing keeps"),
    (SAME, "change=other-equilibrium; mechanism=matching", "best at its own bids"),
    ("new.revenue == revenue", "change=split-buyer", "the two halves"),
    (f"implies({FEASIBLE}, new.revenue <= revenue)", "change=any-multipliers", "suppose"),
    (EARNS, "change=scale-values; mechanism=any; given=A1,A3", "earns the most"),
    (HALF, "pays=(bid + second) / 2", "the better buy"),
    ("2 * revenue >= new.revenue", "versus=second-price", "sum over the buyers"),
    ("revenue >= liquid_welfare / 2", "mechanism=position; pays=bid / 2", "share of her bid"),
    (FALLS, "dynamics=borgs", "no rival rises further"),
    (RESERVES, "mechanism=multi-unit; vary=reserves", "in the other order"),
    (ENVY, "", "for each good"),
]


@pytest.mark.parametrize(
    ("text", "flags", "words"), [*QUICK, *(pytest.param(*row, marks=slow) for row in FURTHER)]
)
def test_a_standard_argument_is_found_and_has_no_small_counterexample(text, flags, words):
    found = attempt(text, flags)
    assert found.outcome == "proved"
    assert words in " ".join(step["text"] for step in found.details["proof"]).lower()
    tally = explore(ConjectureProblem(read(text, flags)), 0, cases=15, size=(2, 2))
    assert tally.failing is None and tally.counts[Status.HOLDS]


@slow
@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (RISE, "change=add-buyer; mechanism=matching"),
        (RISE, "change=add-good"),
        (SAME, "change=other-equilibrium; mechanism=any; given=A1"),
        (SAME, "change=other-equilibrium; mechanism=second-price"),
        (EARNS, "change=raise-budget; mechanism=any; given=A1,A4"),
        (EARNS, "change=raise-reserve"),
        (HALF, "vary=reserves"),
        (HALF, "at=any"),
    ],
)
def test_an_argument_is_not_used_beyond_its_hypotheses(text, flags):
    assert attempt(text, flags).outcome == "unknown"


@pytest.mark.parametrize("mechanism", ["first-price", "pay-your-bid"])
def test_an_equilibrium_at_a_jump_in_the_price_need_not_pay_the_formula(mechanism):
    charge = "alpha[i] * v[i][j] * (alpha[i] * v[i][j] >= 1)"
    text = f"all(payment[i] == sum({charge} * x[i][j] for j in goods) for i in buyers)"
    flags = f"mechanism={mechanism}; pays=bid * (bid >= 1)"
    at_the_jump = Markets(Market(mechanism, ((Fraction(2),),), (Fraction(1, 2),)))
    assert failure(read(text, flags), at_the_jump)
    assert attempt(text, flags).outcome == "unknown"
    assert attempt(text, flags + "; at=any").outcome == "proved"


@pytest.mark.parametrize(("text", "flags"), [row[:2] for row in QUICK])
def test_each_step_cites_only_earlier_ones_and_each_is_cited(text, flags):
    steps, cited = [step["text"] for step in attempt(text, flags).details["proof"]], set()
    for number, step in enumerate(steps, 1):
        for listed in re.findall(r"\[steps? ([-\d, ]+)", step):
            for first, last in re.findall(r"(\d+)-?(\d*)", listed):
                assert int(last or first) < number
                cited.update(range(int(first), int(last or first) + 1))
    idle = [step for number, step in enumerate(steps[:-1], 1) if number not in cited]
    assert all(step.startswith(("Take any", "Suppose")) for step in idle)


def test_a_proof_names_only_the_hypotheses_that_it_needs():
    needed = attempt("all(payment[i] <= value[i] for i in buyers)", "").details["hypotheses"]
    assert set(needed) == {"multipliers lie in [0, 1]", "values are not negative", "pay your bid"}


def test_text_counts_from_zero_and_latex_from_one():
    last = attempt(*QUICK[-1][:2]).details["proof"][-1]
    assert "[0] = " in last["text"] and r"\alpha_{1}=\alpha_{2}" in last["latex"].replace(" ", "")


@slow
def test_every_proposition_compiles(compile_latex):
    found = [attempt(text, flags).details["proposition"] for text, flags, _ in QUICK + FURTHER]
    assert all(r"\begin{proposition}" in each and r"\begin{proof}" in each for each in found)
    compile_latex("\n\n".join(found))
