"""The verdicts of a paper's own wording, wherever that is not the one the claims stand for."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from pacecheck.audit import lock as locks
from pacecheck.audit.changes import compare, restrictions
from pacecheck.audit.known_wordings import shapes_of
from pacecheck.audit.latex.tokens import Token
from pacecheck.audit.lock import Entry, Lock
from pacecheck.audit.matching import adopt_ids, match, require_same_paper
from pacecheck.audit.paper import Paper
from pacecheck.audit.recheck import (
    NEEDS_REVIEW,
    PRINTED,
    Recheck,
    Worker,
    answer,
    killable_worker,
    what_changed,
)
from pacecheck.audit.recheck_jobs import Edit, Request
from pacecheck.audit.shapes import nearest_edit, text_of
from pacecheck.audit.statement import PrintedStatement
from pacecheck.claims.index import NUMBERS, RESULT_IDS

VERDICT = "verdict"  # in an entry's `binding`: its wording was accepted for having this one
_DYNAMICS = ("alg:borgs", "alg:MW", "thm:borgs-conv", "thm:MW-avg-conv")


def has_claims(statement: PrintedStatement) -> bool:
    return statement.role == "result" or statement.id.startswith(("note:", "rem:"))


class Rechecker:
    """`known` is a lock that has claims. It says which wordings they were confirmed for."""

    def __init__(self, paper: Paper, known: Lock, worker: Worker) -> None:
        self.paper, self.known, self.worker = paper, known, worker
        self.pairs = match(known, paper)
        self.changes = compare(known, paper, self.pairs)
        self.ids = {statement: id for id, statement in self.pairs.items()}
        self.old_labels = {new: old for old, new in self.changes.renamed}

    @cached_property
    def edits(self) -> dict[str, Edit]:
        """By the claims' ids, for each statement whose wording no one has confirmed them for."""
        found = dict.fromkeys(
            [*self.changes.removed, *self.changes.unseen], Edit(unread="it is gone")
        )
        for id, statement in self.pairs.items():
            entry = self.changes.before[statement.id]
            if statement.id not in self.changes.changed and VERDICT not in (entry.binding or {}):
                found.pop(id, None)
            elif entry.role != statement.role or not shapes_of(id):
                found[id] = Edit(unread="it is not the statement that the claims were written for")
            else:
                found[id] = nearest_edit(shapes_of(id), text_of(statement.wording, self.old_labels))
        return found

    def is_substantial(self, statement: PrintedStatement) -> bool:
        edit = self.edits.get(self.ids.get(statement, ""))
        return bool(edit and edit.is_substantial)

    def verdict(self, statement: PrintedStatement, old: Entry | None = None) -> Recheck | None:
        """`old` is its entry in the version that it is compared with, if it has changed since.

        None if it has not, and nothing that it rests on has another meaning.
        """
        id = self.ids.get(statement, statement.id)
        entry = self.changes.before.get(statement.id)
        is_new = not shapes_of(id)
        change = what_changed(old, statement) if old else "it is new" * is_new
        if is_new and statement.role != "result":
            return Recheck(NEEDS_REVIEW, change)
        edit = None if is_new else self.edits.get(id, Edit())
        is_confirmed = entry and (entry.binding or {}).get("status") != "disagrees"
        request = Request(
            id=id,
            edit=edit,
            elsewhere={other: each for other, each in self.edits.items() if other != id},
            text=text_of(statement.wording, self.old_labels),
            near=self._near(statement),
            confirmed=entry.claim if entry and is_confirmed else "",
            restriction=self._restriction(statement),
        )
        before = _verdict_before(id, old or entry)
        found = answer(request, self.worker, change, before)
        is_erratum = found and edit and not (edit.is_substantial or edit.reworded)
        return replace(found, erratum=edit.erratum) if found and edit and is_erratum else found

    def _restriction(self, statement: PrintedStatement) -> str:
        here = statement.at
        earlier = (at for at in self._assumed if at.file != here.file or at.line <= here.line)
        return next((at.place for at in earlier), "")

    @cached_property
    def _assumed(self) -> list[Token]:
        return restrictions(self.known, self.paper)

    def _near(self, statement: PrintedStatement) -> tuple[str, ...]:
        """Itself or the known statement before it, unless the text between them turns to a new
        algorithm."""
        place = self.paper.statements.index(statement) if statement in self.paper.statements else 0
        earlier = [s for s in self.paper.statements[: place + 1] if self.ids.get(s) in NUMBERS]
        if not earlier:
            return ()
        start, end = earlier[-1].at, statement.at
        cited = [
            self.old_labels.get(label, label)
            for each in self.paper.sentences
            if each.at.file == end.file and each.at.line <= end.line
            if start.file != end.file or each.at.line > start.line
            for label in each.wording.cites
        ]
        return (*[label for label in cited if label in _DYNAMICS][-1:], self.ids[earlier[-1]])


def _verdict_before(id: str, entry: Entry | None) -> str | None:
    if entry is None:
        return None
    if verdict := (entry.binding or {}).get(VERDICT):
        return verdict
    return PRINTED if entry.binding is not None or id not in RESULT_IDS else None


def rechecked(
    rechecker: Rechecker,
    before: Mapping[str, Entry],
    added: Collection[str],
    stale: Mapping[str, list[str]],
) -> dict[str, Recheck]:
    """For an audit. `before` has the old entry of each statement that changed."""
    statements = {statement.id: statement for statement in rechecker.paper.entries}
    found = {}
    for id, statement in statements.items():
        causes = [statements[cause] for cause in stale.get(id, ()) if cause in statements]
        is_moved = statement.role == "result" and any(map(rechecker.is_substantial, causes))
        is_new = id in added and statement.role == "result"
        if is_new or is_moved or (id in before and has_claims(statement)):
            found[id] = rechecker.verdict(statement, before.get(id))
    return {id: each for id, each in found.items() if each}


def under_paper(
    paper: Paper, lock: Path | None = None, ids: Collection[str] = RESULT_IDS
) -> dict[str, Recheck]:
    """For each result whose wording, or whatever it is stated in, is not as the claims have it."""
    known = locks.read_lock(lock or locks.OUR_LOCK)
    require_same_paper(known, paper)
    adopt_ids(paper, match(known, paper))
    with killable_worker() as worker:
        rechecker = Rechecker(paper, known, worker)
        edits, found = rechecker.edits, {}
        is_moved = any(each.is_substantial or each.needs_review for each in edits.values())
        printed = {entry.id: entry for entry in locks.read_lock(locks.OUR_LOCK).entries}
        for id, statement in rechecker.pairs.items():
            if id in RESULT_IDS and id in ids and (id in edits or is_moved):
                found[id] = rechecker.verdict(statement, printed[id] if id in edits else None)
    return {id: each for id, each in found.items() if each}
