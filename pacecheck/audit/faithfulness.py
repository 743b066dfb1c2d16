"""Whether each result's claims say what the paper does: found afresh, or as the lock has it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache

from pacecheck.audit import lock as locks
from pacecheck.audit.changes import borrowers, compare
from pacecheck.audit.matching import adopt_ids, match, require_same_paper
from pacecheck.audit.notation.links import fingerprint
from pacecheck.audit.paper import Paper
from pacecheck.audit.recheck import changed_formulas, cited_lists, what_changed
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


def from_paper(results: Sequence[Result], paper: Paper) -> dict[str, Status]:
    """What no binding covers must be as it was when the claims were written."""
    from pacecheck.audit.notation.bindings import BINDINGS

    lock = locks.read_lock(locks.OUR_LOCK)
    require_same_paper(lock, paper)
    pairs = match(lock, paper)
    adopt_ids(paper, pairs)
    changes = compare(lock, paper, pairs)
    old_labels = {new: old for old, new in changes.renamed}

    lost = borrowers(paper, changes)

    @cache
    def own_status(id: str) -> Status:
        if id not in pairs:
            return _disagrees("It is not in this version of the paper.")
        new, binding = pairs[id], BINDINGS.get(id)
        old = changes.before[new.id]
        causes = [old_labels.get(cause, cause) for cause in changes.stale.get(new.id, ())]
        if terms := [cause for cause in causes if cause not in catalog.RESULT_IDS]:
            return _disagrees(f"It rests on {terms[0]}, which has changed.")
        positions = changed_formulas(old, new)
        bound = binding.formulas.keys() if binding else set()
        numbered = binding.citations if binding else {}
        unbound = [
            label
            for number, labels in enumerate(cited_lists(new, {}), 1)
            for label in labels
            if number not in numbered
        ]
        were = [x for x in old.cites if not old_labels.get(x, x).startswith("ass:")]
        if positions is None or not {p + 1 for p in positions} <= bound or unbound != were:
            return _disagrees(f"Since the claims were written, {what_changed(old, new)}.")
        return status_of(id, new, old_labels)

    def status(id: str) -> Status:
        """A result may take hypotheses from its theorem, or from one that its wording cites."""
        if (own := own_status(id))["status"] == "disagrees":
            return own
        new = pairs[id]
        lenders = [lender for lender, takers in lost.items() if new.id in takers]
        lenders += [each.id for each in new.mentions if each.id in changes.changed]
        for lender in (old_labels.get(each, each) for each in lenders):
            if own_status(lender)["status"] == "disagrees":
                return _disagrees(f"What it takes from {lender} has changed.")
        return own

    return {result.id: status(result.id) for result in results if result.id in catalog.RESULT_IDS}


def summary(statuses: Mapping[str, Status]) -> str:
    counts = Counter(status["status"] for status in statuses.values())
    return (
        f"Against the paper: {counts['bound']} bound to its formulas, "
        f"{counts['model reading']} resting on a model's reading, {counts['disagrees']} at odds."
    )
