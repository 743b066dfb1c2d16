"""Replays a witness file: of a claim of the paper, of a conjecture file, or of an expression."""

from pathlib import Path

from pacecheck.checking import catalog
from pacecheck.checking.necessity import without
from pacecheck.checking.terminal import witness_lines
from pacecheck.counterexamples.witness import Witness, kind_of, read_witness, replay
from pacecheck.framework import Claim
from pacecheck.support.errors import BadInput


def replay_file(path: Path, source: Path | None = None) -> tuple[bool, str, Witness]:
    """Whether it is confirmed, what to tell the user, and the witness worked out afresh."""
    witness = read_witness(path)
    try:
        kind = kind_of(witness)
        if kind == "conjecture":
            from pacecheck.conjectures.replay import replay_conjecture

            return replay_conjecture(witness, source)
        if kind == "assumption":
            from pacecheck.assumptions.output import replay_lack

            return replay_lack(witness, source)
        return _replay_claim(witness, claim_of(witness, source))
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None


def claim_of(witness: Witness, source: Path | None) -> Claim:
    id, dropped = witness.get("claim"), witness.get("without")
    if not isinstance(id, str) or not isinstance(dropped, str | None):
        raise BadInput('a witness names one "claim" or "conjecture", and at most one "without"')
    if kind_of(witness) == "revision":
        from pacecheck.audit.recheck_stages import revised_claim

        return revised_claim(witness)
    if kind_of(witness) == "step":
        from pacecheck.steps import witnesses as step_witnesses

        return step_witnesses.claim_of(witness)
    claims = catalog.claims_by_id(source)
    if id not in claims:
        # A witness may come from anyone, so it never chooses a file for us to run.
        advice = "" if source else "; if it is a conjecture of yours, name its file with --file"
        raise BadInput(f"there is no claim {id!r}{advice}")
    return claims[id] if dropped is None else without(claims[id], dropped)


def _replay_claim(witness: Witness, claim: Claim) -> tuple[bool, str, Witness]:
    judgement, fresh = replay(witness, claim, claim.setting)
    confirmed = judgement.exemplifies if claim.instance else judgement.refutes
    name = claim.id + (f" without '{witness['without']}'" if witness.get("without") else "")
    if kind_of(witness) == "revision":
        name = f"{name} as revised"
        fresh |= {"kind": "revision", "revision": witness["revision"]}
    if kind_of(witness) == "step":
        name = f"a step in the proof of {name}"
        fresh |= {"kind": "step", "step": witness["step"]}
    if confirmed:
        headline = f"Confirmed: this {'is an instance of' if claim.instance else 'refutes'} {name}."
    else:
        reason = judgement.doubt or f"the conclusion is {judgement.conclusion.name.lower()} here"
        headline = f"Not confirmed for {name}: {reason}."
    return confirmed, "\n".join([headline, *witness_lines(fresh)]), fresh
