"""Whether each result's claims say what the paper does: found afresh, or as the lock has it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from pacecheck.audit import lock as locks
from pacecheck.audit.matching import match
from pacecheck.audit.notation.links import fingerprint
from pacecheck.audit.paper import Paper
from pacecheck.audit.paper_verdicts import under_paper
from pacecheck.audit.recheck import HOLDS, Recheck, cited_lists
from pacecheck.audit.statement import PrintedStatement
from pacecheck.checking import catalog
from pacecheck.framework import Result

Status = dict[str, str]


def _disagrees(detail: str) -> Status:
    return {"status": "disagrees", "detail": detail}


def status_of(id: str, statement: PrintedStatement, old_labels: Mapping[str, str]) -> Status:
    from pacecheck.audit.notation.agreement import agreement

    formulas = [formula.tokens for formula in statement.wording.formulas]
    return agreement(id, formulas, cited_lists(statement, old_labels))


def from_lock(results: Sequence[Result]) -> dict[str, Status]:
    entries = {entry.id: entry for entry in locks.read_lock(locks.OUR_LOCK).entries}
    unconfirmed = {
        "status": "model reading",
        "detail": "Its claims have not been compared with the paper since they last changed.",
    }
    return {
        result.id: (entry and entry.claim == fingerprint(result) and entry.binding) or unconfirmed
        for result in results
        if result.id in catalog.RESULT_IDS
        for entry in [entries.get(result.id)]
    }


def from_paper(
    results: Sequence[Result],
    paper: Paper,
    lock: Path | None = None,
    verdicts: Mapping[str, Recheck] | None = None,
) -> dict[str, Status]:
    """A wording that is not the claims' own agrees with them only if it has a verdict that holds.

    `verdicts` are those of `under_paper`, if they are at hand.
    """
    if verdicts is None:
        verdicts = under_paper(paper, lock, [result.id for result in results])
    pairs = match(locks.read_lock(lock or locks.OUR_LOCK), paper)
    old_labels = {statement.id: id for id, statement in pairs.items()}

    def status(id: str) -> Status:
        if id not in pairs:
            return _disagrees("It is not in this version of the paper.")
        if id in verdicts:
            return status_after(verdicts[id])
        return status_of(id, pairs[id], old_labels)

    return {result.id: status(result.id) for result in results if result.id in catalog.RESULT_IDS}


def status_after(recheck: Recheck) -> Status:
    detail = f"Against the wording that the claims were written for, {recheck.explanation}."
    if recheck.verdict not in HOLDS:
        return _disagrees(detail)
    return {"status": "model reading" if recheck.erratum else "bound", "detail": detail}


def summary(statuses: Mapping[str, Status]) -> str:
    counts = Counter(status["status"] for status in statuses.values())
    return (
        f"Against the paper: {counts['bound']} bound to its formulas, "
        f"{counts['model reading']} resting on a model's reading, {counts['disagrees']} at odds."
    )
