"""An audit from end to end: against a lock, or against another version."""

import os
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from pacecheck.audit import lock as locks
from pacecheck.audit.accept import give_name, renew
from pacecheck.audit.changes import Changes, Relabelling, compare, new_assumptions
from pacecheck.audit.claim_links import claim_links
from pacecheck.audit.differences import word_difference
from pacecheck.audit.known_wordings import errata_effects
from pacecheck.audit.latex.document import Slip
from pacecheck.audit.lock import Entry, Lock, lock_of, read_lock, write_lock
from pacecheck.audit.matching import adopt_ids, is_same_paper, match, require_same_paper
from pacecheck.audit.paper import Paper
from pacecheck.audit.paper_verdicts import VERDICT, Rechecker, rechecked
from pacecheck.audit.recheck import NEEDS_REVIEW, Recheck, killable_worker, what_changed
from pacecheck.audit.renaming import keep_new_letters
from pacecheck.audit.repairs import Repairs, repairs_in
from pacecheck.audit.skeleton import skeleton
from pacecheck.audit.unchecked import Unchecked, unchecked_differences
from pacecheck.steps.verdicts import Checked
from pacecheck.support.errors import BadInput


@dataclass(frozen=True)
class Place:
    number: str | None
    file: str | None
    line: int | None


@dataclass
class Audit:
    paper: Paper
    baseline: Lock
    changes: Changes
    warnings: list[Slip]
    recheck: dict[str, Recheck] = field(default_factory=dict)
    repairs: Repairs = field(default_factory=Repairs)
    # One line for each changed statement.
    explanations: dict[str, str] = field(default_factory=dict)
    differences: dict[str, str] = field(default_factory=dict)
    proof_differences: dict[str, str] = field(default_factory=dict)
    skeletons: dict[str, str] = field(default_factory=dict)
    unchecked: list[Unchecked] = field(default_factory=list)
    steps: Checked = field(default_factory=Checked)  # those that are new or changed
    # The version that it was compared with, if that is no lock, and the warnings that both have.
    old: Paper | None = None
    old_warnings: list[Slip] = field(default_factory=list)
    # After --accept: the lock that was written, and the ids it holds back, with the reasons.
    accepted: Path | None = None
    held: dict[str, str] = field(default_factory=dict)

    @property
    def has_findings(self) -> bool:
        return bool(self.held if self.accepted else self.changes)

    @property
    def newly_refuted(self) -> list[str]:
        """The results that are, and those with a step in their proof that is."""
        results = [
            id
            for id, result in self.recheck.items()
            if result.verdict == "refuted" and not result.was_refuted
        ]
        return list(dict.fromkeys([*results, *self.steps.newly_refuted]))

    @property
    def renamed_letters(self) -> dict[str, str]:
        earlier = self.old.renamed_letters if self.old else {}
        letters = sorted({*earlier, *self.paper.renamed_letters})
        pairs = ((earlier.get(x, x), self.paper.renamed_letters.get(x, x)) for x in letters)
        return {old: new for old, new in pairs if old != new}

    @cached_property
    def places(self) -> dict[str, Place]:
        """What is gone stands where it stood in the older version, as far as that is known."""
        found = {e.id: Place(e.number, e.file, None) for e in self.baseline.entries}
        for statement in (*(self.old.entries if self.old else ()), *self.paper.entries):
            found[statement.id] = Place(statement.number, statement.at.file, statement.at.line)
        return found

    @property
    def witnesses(self) -> dict[str, dict[str, object]]:
        found = {id: result.witness for id, result in self.recheck.items() if result.witness}
        return found | self.steps.witnesses

    def to_json(self) -> dict[str, object]:
        changes = self.changes
        named = [*changes.changed, *changes.proof_changed, *changes.added, *changes.removed]
        named += [*changes.retitled, *changes.stale, *changes.unseen, *self.recheck, *self.held]
        named += [*changes.stale_text, *(new for _, new in changes.renamed)]
        return {
            "changed": changes.changed,
            "proof_changed": changes.proof_changed,
            "added": changes.added,
            "removed": changes.removed,
            "renamed": changes.renamed,
            "retitled": changes.retitled,
            "stale": list(changes.stale),
            "stale_because": changes.stale,
            "stale_text": changes.stale_text,
            "unchecked": [asdict(each) for each in self.unchecked],
            "unseen": changes.unseen,
            "renamed_letters": self.renamed_letters,
            "places": {id: asdict(self.places[id]) for id in named if id in self.places},
            "steps": [step.to_json() for step in self.steps.steps],
            "newly_refuted": self.newly_refuted,
            "recheck": {id: result.verdict for id, result in self.recheck.items()},
            "repaired": [id for id, result in self.recheck.items() if result.repaired],
            "if_same_words": {
                id: each.if_same_words for id, each in self.recheck.items() if each.if_same_words
            },
            "errata": self.repairs.errata,
            "witnesses": self.witnesses,
            "explanations": self.explanations,
            "differences": self.differences,
            "proof_differences": self.proof_differences,
            "skeletons": self.skeletons,
            "accepted": self.accepted and str(self.accepted),
            "held": self.held,
            "warnings": [asdict(warning) for warning in self.warnings],
            "old_warnings": [asdict(warning) for warning in self.old_warnings],
        }


def name_from_lock(paper: Paper, path: Path | None = None) -> Lock | None:
    """Gives the paper the ids in a lock (ours by default), if it is a version of that paper."""
    lock = read_lock(path or locks.OUR_LOCK)
    pairs = match(lock, paper)
    if not path and not is_same_paper(lock, pairs):
        return None
    adopt_ids(paper, pairs)
    return lock


def audit_with_lock(paper: Paper, path: Path | None = None) -> Audit:
    lock = read_lock(path or locks.OUR_LOCK)
    if not path:
        require_same_paper(lock, paper)
    audit = _audit(lock, paper)
    audit.warnings = sorted(audit.warnings + new_assumptions(lock, paper))
    return audit


def audit_against(paper: Paper, old: Paper, path: Path | None = None) -> Audit:
    known = name_from_lock(old, path)
    baseline = lock_of(old)
    if known:
        baseline.has_claims = known.has_claims
        locked = {entry.id: entry for entry in known.entries}
        for entry in baseline.entries:
            if same := locked.get(entry.id):
                entry.claim, entry.rests_on, entry.binding = same.claim, same.rests_on, same.binding
                entry.borrows = _renumbered(same.borrows, locked, baseline)
                if (same.fingerprint, same.cites) != (entry.fingerprint, entry.cites):
                    entry.binding = None
    audit = _audit(baseline, paper, known, old)
    audit.warnings, audit.old_warnings = _new_and_old(audit.warnings, old.warnings)
    if known:
        audit.warnings = sorted(audit.warnings + new_assumptions(baseline, paper))
    before, after = ({s.id: s for s in version.entries} for version in (old, paper))
    changes = audit.changes
    for id in changes.changed:
        was = before[changes.before[id].id]
        audit.differences[id] = word_difference(was.wording, after[id].wording)
    for id in changes.proof_changed:
        was = before[changes.before[id].id]
        audit.proof_differences[id] = word_difference(was.proof, after[id].proof)
    return audit


def _new_and_old(warnings: list[Slip], earlier: list[Slip]) -> tuple[list[Slip], list[Slip]]:
    def gist(warning: Slip) -> str:
        """Without the ids, places and printed numbers that other edits shift."""
        shifting = r"\S+:[0-9a-f]{6}\b|\S+\.\w+:[0-9]+|^[A-Z].*? [\w.]+(?=:| has no proof)"
        return re.sub(shifting, "", warning.message)

    # Of several with one message, those that stand where one stood before are the old ones.
    spare, same = Counter(map(gist, earlier)), set(earlier)
    new, old = list[Slip](), list[Slip]()
    for warning in sorted(warnings, key=lambda each: each not in same):
        (old if spare[gist(warning)] > 0 else new).append(warning)
        spare[gist(warning)] -= 1
    return sorted(new), sorted(old)


def _renumbered(
    borrows: dict[str, list[int]], locked: dict[str, Entry], baseline: Lock
) -> dict[str, list[int]]:
    """Where a lender's words are not the lock's, any of its formulas may be the borrowed one."""
    return {
        lender.id: borrows[lender.id]
        if lender.id in locked and lender.skeleton == locked[lender.id].skeleton
        else list(range(1, len(lender.formulas) + 1))
        for lender in baseline.entries
        if lender.id in borrows
    }


def _audit(lock: Lock, paper: Paper, known: Lock | None = None, old: Paper | None = None) -> Audit:
    """`known` is the claims' lock, where `lock` is another version."""
    if lock.whole and not paper.whole:
        raise BadInput(f"{paper.name}: there is no \\begin{{document}}; give the main file")
    pairs = match(lock, paper)
    adopt_ids(paper, pairs)
    repairs = repairs_in(paper, lock, errata_effects()) if lock.has_claims else Repairs()
    changes = compare(lock, paper, pairs, settled=repairs.statements)
    audit = Audit(paper, lock, changes, paper.warnings, repairs=repairs, old=old)
    audit.unchecked = unchecked_differences(
        lock, paper, changes, Relabelling(lock, paper, pairs), old, settled=repairs.text
    )
    _recheck(audit, known or lock)
    if lock.has_claims:
        _check_steps(audit)
    return audit


def _check_steps(audit: Audit) -> None:
    changes = audit.changes
    proved = {statement.id for statement in audit.paper.statements if statement.proof}
    edited = [id for id in changes.proof_changed if id not in audit.repairs.proofs]
    added = [id for id in changes.added if id in proved]
    if not edited and not added:
        return
    from pacecheck.steps.revised import check_revised, step_fingerprints

    was = {id: changes.before[id] for id in edited}
    older = step_fingerprints(audit.old, [e.id for e in was.values()]) if audit.old else {}
    before = {id: older.get(entry.id, entry.steps) for id, entry in was.items()}
    audit.steps = check_revised(audit.paper, before | dict.fromkeys(added, ""))
    audit.warnings = sorted(audit.warnings + audit.steps.warnings)


def _recheck(audit: Audit, known: Lock) -> None:
    changes, settled = audit.changes, audit.repairs.statements
    statements = {statement.id: statement for statement in audit.paper.entries}
    results = {id for id, statement in statements.items() if statement.role == "result"}
    audit.explanations = {
        id: f"it is corrected as the erratum {settled[id]} proposes"
        if id in settled
        else what_changed(changes.before[id], statements[id])
        for id in changes.changed
    }
    if not known.has_claims:
        unread = (id for id in changes.changed if id in results)
        audit.recheck = {id: Recheck(NEEDS_REVIEW, audit.explanations[id]) for id in unread}
    elif changes.changed or changes.added:
        before = {
            id: changes.before[id] for id in changes.changed if id in results or id not in settled
        }
        with killable_worker() as worker:
            rechecker = Rechecker(audit.paper, known, worker)
            audit.recheck = rechecked(rechecker, before, changes.added, changes.stale)
        audit.explanations |= {id: each.explanation for id, each in audit.recheck.items()}
        unread = (id for id in changes.added if id in results)
        audit.skeletons = {
            id: skeleton(statements[id])
            for id in unread
            if audit.recheck[id].verdict == NEEDS_REVIEW
        }


def _statuses(paper: Paper, ids: Collection[str]) -> dict[str, dict[str, str]]:
    """Whether each of these results agrees with its claims."""
    if not ids:
        return {}
    from pacecheck.audit.faithfulness import status_of

    results = [s for s in paper.statements if s.id in ids and s.role == "result"]
    return {statement.id: status_of(statement.id, statement, {}) for statement in results}


def _proved(audit: Audit, reviewed: Collection[str]) -> dict[str, dict[str, str]]:
    """The status of each wording that is taken for being proved, now or by an earlier --accept."""
    changes = audit.changes
    earlier = {id: e.binding for id, e in changes.before.items() if id not in changes.changed}
    found = {id: status for id, status in earlier.items() if status and VERDICT in status}
    for id, recheck in audit.recheck.items():
        is_certain = recheck.verdict == "proved" and not recheck.if_same_words
        if is_certain and id in changes.changed and id not in reviewed:
            from pacecheck.audit.faithfulness import status_after

            found[id] = status_after(recheck) | {VERDICT: recheck.verdict}
    return found


def accept(paper: Paper, path: Path | None, *, names: list[str], reviewed: list[str]) -> Audit:
    """Renews the lock. A new file starts from our lock if this is our paper, and else afresh."""
    target = path or locks.OUR_LOCK
    locks.refuse_if_installed(target)
    if not path or os.path.exists(path):
        audit = audit_with_lock(paper, path)
    else:
        audit = _audit(name_from_lock(paper) or lock_of(paper), paper)
    lock = audit.baseline
    if names:
        pairs = match(lock, paper)
        for request in names:
            give_name(paper, request)
        audit.changes = compare(lock, paper, pairs)
    if not lock.has_claims:
        keep_new_letters(paper)
    links = claim_links() if lock.has_claims else {}
    statuses = _statuses(paper, links)
    proved = _proved(audit, set(reviewed))
    statuses |= proved
    settled = {*proved, *audit.repairs.statements} & {
        *audit.changes.changed,
        *audit.changes.removed,
    }
    renewed, audit.held = renew(lock, paper, audit.changes, links, statuses, {*reviewed, *settled})
    if lock.has_claims:
        from pacecheck.steps.revised import step_fingerprints

        steps = step_fingerprints(paper)
        for entry in renewed.entries:
            entry.steps = entry.steps if entry.id in audit.held else steps.get(entry.id, "")
    write_lock(target, renewed)
    audit.accepted = target
    return audit
