"""A lemma can be looked up by the name under which proofs cite it."""

from collections import Counter

from pacecheck.checking import catalog
from pacecheck.checking.lemmas import every_lemma, lemmas_by_id
from pacecheck.claims.mechanism_proofs.theorems import theorem
from pacecheck.claims.strengthenings.forms import every_form
from pacecheck.mechanisms.symbolic.forms import PROPORTIONAL


def test_no_two_statements_share_a_name():
    names = Counter([*(each.id for each in every_lemma()), *catalog.claims_by_id()])
    assert [name for name, count in names.items() if count > 1] == []


def test_lemmas_of_every_origin_are_found():
    made = theorem(PROPORTIONAL, "A1")
    cited = made.proved().lemmas()
    assert len(cited) > 1
    assert {made.id, *cited, *(form.id for form in every_form())} <= set(lemmas_by_id())
