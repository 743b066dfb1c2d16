"""Which engines have nothing to say of a claim, as far as can be told before any of them runs."""

from functools import cache

from pacecheck.checking import catalog, necessity
from pacecheck.counterexamples import witness as witnesses
from pacecheck.counterexamples.smt.search import why_no_finite_form
from pacecheck.framework import Claim
from pacecheck.logic.verdicts import Evidence, Outcome, Verdict

NO_WITNESS = "no witness is stored"
_SETTLED, _ONE_CASE = "one exact instance settles it", "it speaks of one instance, not of all"


@cache
def idle(claim: Claim, engine: str, *, deep: bool) -> Evidence | None:
    """The reason as evidence, or None if the engine has work to do."""
    reason = why_not(claim, engine, deep=deep)
    # A user's setting is her own code, which runs only in a worker.
    if not reason and engine == "z3" and catalog.is_the_papers(claim):
        target = claim.tested_as or claim
        reason = why_no_finite_form(target, target.setting)
    return Evidence(engine, Outcome.NOT_APPLICABLE, reason) if reason else None


def why_not(claim: Claim, engine: str, *, deep: bool) -> str:
    """What the form of the claim alone tells. Empty if the engine may apply."""
    is_false = claim.script is None and claim.expect == Verdict.REFUTED
    match engine:
        case "kernel" if claim.instance:
            return _SETTLED
        case "kernel" if is_false:
            return "a false claim has no proof"
        case "cvc5" if claim.script is None:
            return "there is no proof to confirm"
        case "z3" | "hypothesis" if claim.instance:
            return _ONE_CASE
        case "exact" if not (claim.instance or _may_have_witness(claim, deep=deep)):
            return NO_WITNESS
        case "sympy" if not claim.algebra and claim.instance:
            return _SETTLED
        case "sympy" if not (claim.algebra or _may_be_identity(claim)):
            return "it is no closed-form identity, and no algebra of a printed proof goes with it"
    return ""


def _may_have_witness(claim: Claim, *, deep: bool) -> bool:
    files = (witnesses.STORE / witnesses.file_name(claim.id), necessity.store_for(claim.id))
    return catalog.is_the_papers(claim) and (deep or any(file.exists() for file in files))


def _may_be_identity(claim: Claim) -> bool:
    formula = claim.formula.args[1] if claim.formula.op == "implies" else claim.formula
    is_equation = formula.op == "eq" and formula.args[0].sort.is_number
    return is_equation and not (claim.setting.markets or claim.setting.derived)
