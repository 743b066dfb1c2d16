"""What a result's claims say, as a fingerprint, and which of the paper's passages they rest on."""

import hashlib
from contextlib import suppress
from functools import cache

from pacecheck.checking import catalog
from pacecheck.framework import Claim, Result
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.language import definitions_in
from pacecheck.logic.kernel.terms import Definition, Term
from pacecheck.logic.statement import Condition

_OUTCOMES, _PAY_YOUR_BID = "model:compact-outcomes", "model:pay-your-bid"
# The sentences of the running text that a hypothesis or a definition stands for, by its name,
# beside the one that its label gives.
SENTENCES = {
    "positive budgets": ("model:positive-budgets",),
    "bounded values": (_OUTCOMES, "model:own-component"),
    "compactness": (_OUTCOMES,),
    "IR": ("model:nonnegative-payments",),
    "A1": ("model:standing-assumption",),
    "positive start": ("model:positive-start",),
    "numbered slots": ("model:slots",),
    "ranked qualities": ("model:slots",),
    "enough slots": ("model:enough-slots",),
    "in_unit_box": ("model:multipliers",),
    "in_positive_box": ("model:multipliers",),
    "maximizes_bids": (_PAY_YOUR_BID,),
    "best_total_bid": (_PAY_YOUR_BID,),
    "liquid_welfare": ("model:liquid-welfare",),
    "best_welfare": ("model:liquid-welfare",),
    "buyer_utilities": ("model:pareto-utilities",),
    "is_position_equilibrium": ("model:position-allocation",),
    "is_market_equilibrium": ("model:quasilinear-utility",),
    "is_position_aware_equilibrium": ("model:position-aware-utility",),
    "pareto_dominant": ("model:feasible-set",),
    "real_revenue": ("model:shill-proofness",),
}
# Those that say how a result is to be read, and leave no mark in its formula.
_UNDER_TIES = ("model:standing-under-ties", "model:fixed-tie-breaking")
READ_BY = {
    "lem:compact-space": ("model:feasible-set",),
    "prop:uniqueness": _UNDER_TIES,
    "lem:rev-max-tiebreak": _UNDER_TIES,
    "prop:shill-proof": ("model:standing-under-ties",),
}


@cache
def _digest(term: Term) -> str:
    """Names of definitions and of bound variables do not count, and neither does layout."""
    data = _digest(term.data.body) if term.op == "definition" else str(term.data)
    parts = [term.op, str(term.sort), data, *map(_digest, term.args)]
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()


def fingerprint(result: Result) -> str:
    parts = [
        " ".join([*sorted(map(_digest, part.hypotheses)), _digest(part.conclusion)])
        + " for some" * bool(part.instance)
        for part in result.parts
    ]
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()[:16]


def labels_of(claim: Claim, given: tuple[Condition, ...] | None = None) -> set[str]:
    """The definitions, assumptions and sentences in which the claim is stated."""
    given = claim.given if given is None else given
    named: list[Condition | Definition] = [
        *given,
        *definitions_in(claim.conclusion, *(each.formula for each in given)),
    ]
    return {label for each in named for label in (each.label, *SENTENCES.get(each.name, ()))} - {""}


def rests_on(result: Result) -> set[str]:
    """A numbered assumption that stands over a proof counts only if the proof uses it."""
    found = set(READ_BY.get(result.id, ()))
    known = catalog.claims_by_id()
    for claim in result.parts:
        given = claim.given
        with suppress(ProofError):
            proved = claim.proved()
            given = tuple(c for c in given if not c.label.startswith("ass:") or proved.uses(c))
            found |= {catalog.find(id).id for id in proved.lemmas() if id in known}
        found |= labels_of(claim, given)
    return found - {result.id}
