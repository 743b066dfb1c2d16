"""What a report proves beside the claims: some stronger forms, and the table of mechanisms."""

from collections.abc import Collection
from typing import Any

from pacecheck.claims.strengthenings.forms import Stronger, every_form
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.verdicts import Verdict

# Those that say more of markets. The others widen a range that no market has, such as γ ≥ 1.
_OF_INTEREST = (
    "cheap-slot-leaves-her-discontent",
    "cp1-always-has-solution",
    "cp1-never-has-two-solutions",
    "equilibrium-under-any-ceiling",
    "half-of-optimum-with-zero-budgets",
    "payment-is-continuous-in-any-bid",
    "allocation-is-continuous-in-any-bid",
    "feasible-vector-earns-capped-revenue",
    "settles-strictly",
    "pacing-vanishes-without-A1",
)


def forms_for(claim_ids: Collection[str]) -> list[Stronger]:
    by_id = {form.id: form for form in every_form()}
    return [by_id[id] for id in _OF_INTEREST if any(of in claim_ids for of in by_id[id].of)]


def appendix(claim_ids: Collection[str], complete: bool, seed: int) -> dict[str, Any]:
    """It is quickest in the process that has replayed the claims' proofs."""
    from pacecheck.assumptions import assessment

    found: dict[str, Any] = {"stronger": list(map(_entry, forms_for(claim_ids)))}
    return found | ({"mechanisms": assessment.table(seed=seed)} if complete else {})


def _entry(form: Stronger) -> dict[str, Any]:
    from pacecheck.claims.lemmas.finiteness import require_finite

    try:
        require_finite(form, form.proved())
        verdict = Verdict.PROVED
    except ProofError:
        verdict = Verdict.UNKNOWN
    return {"id": form.id, "of": list(form.of), "statement": form.words, "verdict": str(verdict)}
