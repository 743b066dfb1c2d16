"""A lemma can be looked up by the name under which proofs cite it."""

from collections import Counter

from claims import catalog
from claims.lemmas import every_lemma, lemmas_by_id
from claims.rules.theorems import theorem
from claims.stronger.forms import every_form
from mechanisms.symbolic.forms import PROPORTIONAL


def test_no_two_statements_share_a_name():
    names = Counter([*(each.id for each in every_lemma()), *catalog.claims_by_id()])
    assert [name for name, count in names.items() if count > 1] == []


def test_lemmas_of_every_origin_are_found():
    made = theorem(PROPORTIONAL, "A1")
    cited = made.proved().lemmas()
    assert len(cited) > 1
    assert {made.id, *cited, *(form.id for form in every_form())} <= set(lemmas_by_id())
