"""The options of a search: how they are read, which go together, and what a scope says of them."""

from fractions import Fraction

import pytest

import pacecheck
from pacecheck.conjectures import scope_words
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.discrete import decide
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.scopes import Scope
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.support.errors import BadInput

OWN = "examples/runner_up_discount.py"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"given": "A1"}, "needs --mechanism any"),
        ({"mechanism": "any", "given": "A1,A7"}, "'A7' is unknown"),
        ({"mechanism": "any", "pays": "bid"}, "needs a named mechanism"),
        ({"mechanism": "any", "vary": "reserves"}, "needs a named mechanism"),
        ({"versus": "any"}, "needs a named mechanism"),
        ({"versus": "outcomes"}, "no market suits both"),
        ({"versus": "matching", "change": "add-good"}, "each says what `new.` is"),
        ({"dynamics": "borgs", "change": "add-good"}, "each says what `new.` is"),
        ({"dynamics": "borgs", "at": "any"}, "that of round t"),
        ({"dynamics": "pace", "smooth": True}, "exact bids"),
        ({"dynamics": "pace", "mechanism": "second-price"}, "maximises the total bid"),
        ({"dynamics": "pace", "vary": "reserves"}, "with no reserves"),
        ({"dynamics": "borg"}, "did you mean 'borgs'"),
        ({"at": "any", "change": "other-equilibrium"}, "use --change any-multipliers"),
        ({"smooth": True, "change": "smooth"}, "twice"),
        ({"mechanism": "matching", "change": "raise-reserve"}, "mechanism with reserves"),
        ({"vary": "weights"}, "belongs to proportional"),
        ({"vary": "reserve"}, "did you mean 'reserves'"),
        ({"vary": "reserves", "set": "reserves=1"}, "cannot both name"),
        ({"set": ["reserves=1", "reserves=2"]}, "given twice"),
        ({"set": "reserves"}, "expected KEY=VALUE"),
        ({"set": "reserves=-1"}, "--set reserves"),
        ({"set": "reserves=1,2", "change": "add-good"}, "changes their number"),
        ({"mechanism": "multi-unit", "set": ["units=1,2", "reserves=1,2,3"]}, "another key"),
        ({"mechanism": "entry-fee", "set": {"fee": 2}}, "at most 1"),
        ({"pays": "bid + secnd"}, "did you mean 'second'"),
        ({"pays": "log(bid)"}, "no meaning in a price"),
        ({"pays": "total / 2", "smooth": True}, "can be smoothed only"),
        ({"pays": "2 * second - bid", "dynamics": "weights"}, "can be smoothed only"),
        ({"mechanism": OWN, "smooth": True}, "defines no smoothed"),
    ],
)
def test_options_that_cannot_be_are_refused_with_the_reason(options, message):
    with pytest.raises(BadInput, match=message):
        pacecheck.search("revenue >= 0", **options)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("reserve[0] > 0", {}, "needs --vary reserves"),
        ("weight[0] > 0", {}, "first-price has no key 'weights'"),
        ("delta > 0", {"change": "smooth"}, "the width of this change is d"),
        ("eta > 0", {"dynamics": "pace"}, "no step size"),
        ("t > 0", {"smooth": True}, "needs --dynamics"),
        ("price[0] > 0", {"smooth": True}, "a smoothed mechanism"),
        ("new.price[0] > price[0]", {"versus": "all-pay"}, "no meaning for all-pay"),
        ("d > 0", {"change": "merge-buyers"}, "no meaning with"),
    ],
)
def test_a_word_needs_its_option(text, options, message):
    with pytest.raises(BadInput, match=message):
        read_conjecture(text, **options)


def test_a_key_is_set_in_either_way():
    ways = (
        ["qualities=1,1/2", "reserves=0.5"],
        {"qualities": [1, "1/2"], "reserves": Fraction(1, 2)},
    )
    first, second = (read_conjecture("n > 0", "position", set=way) for way in ways)
    assert first == second


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("revenue >= 0", {"smooth": True}),
        ("revenue >= 0", {"vary": "reserves"}),
        ("revenue >= 0", {"mechanism": "all-pay"}),
        ("new.revenue >= 0", {"change": "split-buyer"}),
        ("units[0] == 2", {"mechanism": "multi-unit"}),
    ],
)
def test_z3_says_nothing_of_what_it_does_not_model(text, options):
    assert decide(read_conjecture(text, **options), Scope(2, 1), 10**6).answer == "not applicable"


@pytest.mark.parametrize(
    ("options", "claimed", "tried"),
    [
        ({"mechanism": "second-price"}, "with no reserves", "only some of its equilibria"),
        ({"vary": "reserves"}, "with any reserves", "as far as its budget allows"),
        ({"set": "reserves=1,2"}, "reserves = (1, 2), of the size that", "reserves = (1, 2)"),
        ({"change": "raise-reserve"}, "no reserves at first", "no reserves at first"),
        ({"mechanism": "any", "given": "A1"}, "rule as it is", "they cover only"),
        ({"at": "any"}, "every vector of multipliers", "only as the rule itself"),
        ({"dynamics": "pace"}, "every round of the pace", "past round 60"),
        ({"dynamics": "weights"}, "smoothed with any width", "first round of a run"),
        ({"versus": "tullock"}, "under tullock with equal weights", "only some equilibria"),
    ],
)
def test_the_scope_names_what_is_fixed_and_what_was_left_out(options, claimed, tried):
    conjecture = read_conjecture("revenue >= 0", **options)
    tally = explore(ConjectureProblem(conjecture), 0, cases=3, size=(2, 1))
    assert claimed in scope_words.everywhere(conjecture)
    assert tried in "; ".join(scope_words.sampled(conjecture, tally))
