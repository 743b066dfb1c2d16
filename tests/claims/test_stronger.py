"""Each stronger form is proved, and gives the claims that it improves on."""

import pytest

from claims import catalog
from claims.lemmas import lemmas_by_id
from claims.stronger.forms import every_form
from logic.variants import derive


@pytest.mark.parametrize("form", every_form(), ids=lambda form: form.id)
def test_a_stronger_form_is_proved_and_gives_its_claims(form):
    assert form.words
    assert form.of
    for id in form.of:
        assert form.id in derive(catalog.claims_by_id()[id], form).lemmas()
    assert set(form.proved().lemmas()) <= {*lemmas_by_id(), *catalog.claims_by_id()}
