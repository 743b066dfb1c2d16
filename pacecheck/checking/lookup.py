"""What `pacecheck show` tells of a claim, a helper lemma or a stronger form."""

import difflib
from collections.abc import Callable
from dataclasses import replace

from pacecheck.checking import catalog, explanations, run
from pacecheck.checking.engines import Options, Task, proof_evidence
from pacecheck.checking.lemmas import lemmas_by_id
from pacecheck.checking.results import Entry, assemble
from pacecheck.checking.runner import Runner
from pacecheck.claims.index import id_of
from pacecheck.claims.lemmas.finiteness import require_finite
from pacecheck.claims.strengthenings.forms import Stronger, forms_of
from pacecheck.framework import Claim, Result
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support.errors import BadInput

_HELPER = "A helper lemma: a step of our proofs, and no result of the paper."


def look_up(id: str, progress: Callable[[int, int, str], None]) -> tuple[Entry, list[str]]:
    """The entry, checked afresh, and what went wrong in checking it."""
    try:
        result = catalog.find(id)
    except BadInput:
        if id in lemmas_by_id():
            return _lemma(id)
        if ":" not in id and (near := difflib.get_close_matches(id, lemmas_by_id(), cutoff=0.8)):
            raise BadInput(f"there is no claim or lemma {id!r}: did you mean {near[0]}?") from None
        raise
    id = id_of(id) or id
    sides = [each for each in catalog.results() if each.about == id]
    data = run.check([result, *sides], Options(), progress=progress)
    whole = data["claims"][0]
    claims = run.claim_entries([whole])
    known = catalog.claims_by_id()
    for each in claims:
        each["stronger"] = [{"id": f.id, "statement": f.words} for f in forms_of(each["id"])]
        each["explanation"] = explanations.of_claim(known[each["id"]], each).get(each["id"])
    entry = next(each for each in (whole, whole["repair"] or whole, *claims) if each["id"] == id)
    return entry, data["run"]["failures"]


def _lemma(id: str) -> tuple[Entry, list[str]]:
    """It has no setting to be attacked in, so the kernel alone runs."""
    with Runner(1, work=_replay_proof) as runner:
        evidence = runner.evidence(Task(id, "kernel", Options()))
    result = Result(id, "lemma", id, [_as_claim(id)], module=__name__)
    data = assemble([result], {id: [evidence]}, Options(), seconds=evidence.seconds)
    lemma = lemmas_by_id()[id]
    improves = list(lemma.of) if isinstance(lemma, Stronger) else []
    return data["claims"][0] | {"improves": improves}, data["run"]["failures"]


def _replay_proof(task: Task) -> Evidence:
    """A lemma may leave it to those who use it that its suprema and expectations exist."""
    lemma = _as_claim(task.claim)
    try:
        proved = lemma.proved()
    except ProofError as error:
        return Evidence("kernel", Outcome.UNKNOWN, str(error))
    evidence = proof_evidence(lemma, proved)
    try:
        require_finite(lemma, proved)
    except ProofError:
        where = "wherever its suprema and expectations exist, and no round is negative"
        return replace(evidence, scope=f"{evidence.scope}; {where}")
    return evidence


def _as_claim(id: str) -> Claim:
    lemma = lemmas_by_id()[id]
    words = lemma.words if isinstance(lemma, Claim | Stronger) else _HELPER
    return Claim(
        id=id, given=lemma.given, conclusion=lemma.conclusion, script=lemma.script, words=words
    )
