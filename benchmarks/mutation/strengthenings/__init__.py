"""Stronger forms that serve only to prove mutants true, such as a bound made strict."""

from pacecheck.claims.strengthenings.forms import Stronger, every_form, forms_in


def forms_of(claim_id: str) -> list[Stronger]:
    """The package's forms of a claim, then these."""
    return [form for form in (*every_form(), *forms_in(__name__)) if claim_id in form.of]
