"""Pairs each printed proof of a paper with its context, and says where that may no longer fit."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from pacecheck.audit import lock as locks
from pacecheck.audit.changes import Changes, borrowers, compare, restrictions
from pacecheck.audit.known_wordings import errata_effects
from pacecheck.audit.matching import adopt_ids, is_same_paper, match
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.paper import Paper
from pacecheck.audit.repairs import repairs_in
from pacecheck.audit.shapes import text_of
from pacecheck.audit.statement import PrintedStatement
from pacecheck.claims.contexts.catalog import CONTEXTS
from pacecheck.claims.index import NUMBERS
from pacecheck.steps.new_proofs import context_of_new
from pacecheck.steps.record import Record, records, setting_of
from pacecheck.steps.walk import Walk, walk


@dataclass(frozen=True)
class PrintedProof:
    """All that a worker needs. `known_as` is its id among the claims, if it has one."""

    statement: PrintedStatement
    known_as: str = ""
    near: tuple[str, ...] = ()
    doubt: str = ""
    familiar: str = ""  # the fingerprints of its steps in our lock

    def walk(self) -> Walk:
        if self.known_as in CONTEXTS:
            return walk(
                self.statement, CONTEXTS[self.known_as], records()[self.known_as], self.doubt
            )
        text = tuple(text_of(self.statement.wording, {}))
        try:
            context = None if self.doubt else context_of_new(self.statement.id, text, self.near)
        except Unreadable as error:
            doubt = f"this proof has no context, and its statement cannot be read: {error}"
            return walk(self.statement, None, Record(), doubt)
        return walk(self.statement, context, Record(), self.doubt)


def printed_proofs(paper: Paper, *, rename: bool = True) -> list[PrintedProof]:
    """In the paper's order. With `rename`, statements with no label take the claims' ids."""
    lock = locks.read_lock(locks.OUR_LOCK)
    pairs = match(lock, paper)
    proved = [s for s in paper.statements if s.proof]
    if not is_same_paper(lock, pairs):
        return [PrintedProof(_alone(s), doubt="there is no context for this paper") for s in proved]
    if rename:
        adopt_ids(paper, pairs)
    # Our own corrections leave every hypothesis that a context has as it is.
    settled = repairs_in(paper, lock, errata_effects()).statements
    changes, ours = compare(lock, paper, pairs, settled), {s: id for id, s in pairs.items()}
    changes.changed = [id for id in changes.changed if id not in settled]
    assumed, found, near = restrictions(lock, paper), [], ""
    for statement in paper.statements:
        near = ours[statement] if ours.get(statement) in NUMBERS else near
        if statement.proof:
            known_as, here = ours.get(statement, ""), statement.at
            earlier = [at.place for at in assumed if at.file != here.file or at.line <= here.line]
            doubt = _doubt(statement, known_as, paper, changes, set(ours))
            doubt = doubt or (f"something new is assumed at {earlier[0]}" if earlier else "")
            familiar = changes.before[statement.id].steps if known_as else ""
            found.append(PrintedProof(_alone(statement), known_as, (near,), doubt, familiar))
    return found


def _alone(statement: PrintedStatement) -> PrintedStatement:
    return replace(statement, mentions=[], uses=[])


def _doubt(
    statement: PrintedStatement,
    known_as: str,
    paper: Paper,
    changes: Changes,
    known: Collection[PrintedStatement],
) -> str:
    """A change to what another result concludes is none: no context assumes that."""
    if known_as not in CONTEXTS:
        model = (s.id for s in paper.entries if s.role in _MODEL or s.id.startswith("model:"))
        return next((f"{id} has changed" for id in model if id in changes.changed), "")
    if (
        statement.id in changes.changed
        and setting_of(statement.wording) != records()[known_as].statement
    ):
        return "the hypotheses or the words of its statement have changed"
    results = {s.id for s in paper.entries if s.role == "result" and s in known}
    lent = borrowers(paper, changes)
    for cause in changes.stale.get(statement.id, ()):
        if cause not in results or statement.id in lent[cause]:
            return f"{cause}, which its context rests on, has changed"
    return ""


_MODEL = ("definition", "assumption", "algorithm")
