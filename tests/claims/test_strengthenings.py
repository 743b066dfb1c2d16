"""Each stronger form is proved, and gives the claims that it improves on."""

import pytest

from benchmarks.mutation.variants import derive
from pacecheck.checking import catalog
from pacecheck.checking.lemmas import lemmas_by_id
from pacecheck.claims.strengthenings.forms import every_form


@pytest.mark.parametrize("form", every_form(), ids=lambda form: form.id)
def test_a_stronger_form_is_proved_and_gives_its_claims(form):
    assert form.words
    assert form.of
    for id in form.of:
        assert form.id in derive(catalog.claims_by_id()[id], form).lemmas()
    assert set(form.proved().lemmas()) <= {*lemmas_by_id(), *catalog.claims_by_id()}
