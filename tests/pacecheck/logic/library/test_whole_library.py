"""The whole library: each fact holds on concrete instances, and no contradiction follows."""

import re
from fractions import Fraction as F
from itertools import product
from pathlib import Path

import pytest

from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel import kernel, library
from pacecheck.logic.kernel.kernel import StepFailed
from pacecheck.logic.kernel.language import (
    exp,
    forall,
    greatest,
    implies,
    lam,
    least,
    log,
    size,
    sqrt,
    total,
)
from pacecheck.logic.kernel.library import induction, logarithms, sums
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.library.notions import SEQUENCE, converges
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, function, index_sort
from pacecheck.logic.kernel.terms import FALSE, as_sort, variable
from pacecheck.logic.tactics.instantiation import prove

Index = index_sort("Index")
Vector, Subset = function(Index, REAL), function(Index, BOOL)
NUMBERS = [F(-2), F(0), F(1, 4), F(1), F(4)]
VECTORS = list(product([F(-1), F(0), F(3, 2)], repeat=2))
SAMPLES = {
    REAL: NUMBERS,
    INT: range(-3, 6),
    Vector: VECTORS,
    function(Index, Vector): list(product(VECTORS[::2], repeat=2)),
    SEQUENCE: [lambda t: F(t * t), lambda t: F(1, 3)],
    function(INT, BOOL): [lambda t: t >= 2, lambda t: t % 2 == 0, lambda t: t < 1, lambda t: True],
    function(Subset, BOOL): [lambda S: S[0] < 0, lambda S: S[1] > 0, lambda S: True],
    function(Index, Index): list(product(range(2), repeat=2)),
}
ELEMENTARY = [
    fact
    for module in (sums, logarithms, induction)
    for fact in vars(module).values()
    if isinstance(fact, Fact)
]


def truth_of(fact):
    world = World(size=lambda sort: 2, samples=SAMPLES.__getitem__)
    return world.truth(fact.about(*[Index] * len(fact.parameters)))


@pytest.mark.parametrize("fact", ELEMENTARY, ids=lambda fact: fact.name)
def test_an_elementary_fact_holds_on_instances(fact):
    # An interval around log(exp x) holds x, which is all that intervals can say of an equation.
    expected = Truth.UNDECIDED if fact is logarithms.exp_inverts_log else Truth.LIKELY
    assert truth_of(fact) >= expected


def test_every_other_fact_is_tested_beside_this_file():
    here = Path(__file__)
    tests = "".join(path.read_text("utf-8") for path in here.parent.glob("*.py") if path != here)
    for fact in library.FACTS.values():
        assert fact in ELEMENTARY or fact.name in tests, fact.name


def test_no_fact_speaks_of_the_paper():
    for path in Path(library.__file__).parent.glob("*.py"):
        words = re.findall(
            r"buyer|\bbid|budget|payment|equilibri|pacing", path.read_text("utf-8").lower()
        )
        assert not words, path.name
    assert all(fact.statement for fact in library.FACTS.values())


i = variable("i", Index)
PROBES = {
    REAL: [as_sort(number, REAL) for number in (-1, 0, 1, exp(1))],
    INT: [as_sort(number, INT) for number in (0, 1)],
    Index: [i],
    Vector: [lam(Index, lambda k: 0), lam(Index, lambda k: 1)],
    SEQUENCE: [lam(INT, lambda t: 0), lam(INT, lambda t: 1)],
    function(INT, BOOL): [lam(INT, lambda t: t <= 0), lam(INT, lambda t: t > 0)],
    function(Subset, BOOL): [lam(Subset, lambda S: ~S[i])],
    function(Index, Index): [lam(Index, lambda k: k)],
}


def instances(theorem):
    formula = theorem.formula
    if formula.op != "forall" or formula.args[0].sort.domain not in PROBES:
        return [theorem]
    return [each for x in PROBES[formula.args[0].sort.domain] for each in instances(theorem.at(x))]


def is_contradictory(facts):
    """Tries to prove "false" from the facts at small, awkward values."""
    theorems = [kernel.fact(fact.name, *[Index] * len(fact.parameters)) for fact in facts]
    try:
        prove(FALSE, [each for theorem in theorems for each in instances(theorem)], effort=0)
    except StepFailed:
        return False
    return True


GROUPS = {
    name: [fact for fact in vars(module).values() if isinstance(fact, Fact)]
    for name, module in vars(library).items()
    if getattr(module, "__name__", "").startswith("pacecheck.logic.kernel.library.")
    and name not in ("fact", "notions")
}


@pytest.mark.parametrize("group", [*GROUPS, "all"])
def test_no_contradiction_follows_from_the_library(group):
    assert not is_contradictory(GROUPS.get(group) or library.FACTS.values())


def log_is_positive():
    return forall(REAL, lambda x: implies(x > 0, log(x) > 0))


def exp_is_below_one():
    return forall(REAL, lambda x: exp(x) <= 1)


def every_number_has_a_root():
    return forall(REAL, lambda x: sqrt(x) * sqrt(x) == x)


def sums_are_positive(index):
    return forall(function(index, REAL), lambda f: total(index, lambda k: f[k]) >= size(index))


def minimum_is_below_maximum(index):
    return forall(
        function(index, REAL),
        lambda f: least(index, lambda k: f[k]) < greatest(index, lambda k: f[k]),
    )


def everything_converges_to_zero():
    return forall(SEQUENCE, lambda s: converges(s, 0))


@pytest.mark.parametrize(
    ("group", "wrong"),
    [
        ("logarithms", log_is_positive),
        ("logarithms", exp_is_below_one),
        ("logarithms", every_number_has_a_root),
        ("sums", sums_are_positive),
        ("sums", minimum_is_below_maximum),
        ("limits", everything_converges_to_zero),
    ],
)
def test_a_planted_wrong_fact_is_caught(group, wrong, monkeypatch):
    planted = Fact(wrong)
    monkeypatch.setitem(library.FACTS, planted.name, planted)
    assert is_contradictory([planted, *GROUPS[group]])
