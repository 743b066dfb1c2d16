"""Sorts the differences between two versions, and finds what rests on them."""

from collections import Counter, defaultdict, deque
from collections.abc import Container
from dataclasses import dataclass, field, replace

from pacecheck.audit.latex.document import Slip
from pacecheck.audit.latex.tokens import Token
from pacecheck.audit.lock import Entry, Lock, assuming, entry_of
from pacecheck.audit.matching import Pairs, match
from pacecheck.audit.paper import Paper
from pacecheck.audit.statement import PrintedStatement


@dataclass
class Changes:
    """Ids are those of the new version, except in `removed` and first in each renamed pair."""

    changed: list[str] = field(default_factory=list)
    proof_changed: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    renamed: list[tuple[str, str]] = field(default_factory=list)
    retitled: list[str] = field(default_factory=list)
    # Statements that a missing file may hold, or whose proofs it may hold.
    unseen: list[str] = field(default_factory=list)
    # Each stale id, and the changed things that it rests on (a few of them, if there are many).
    stale: dict[str, list[str]] = field(default_factory=dict)
    # The same for tracked sentences, such as the introduction's summary of a changed theorem.
    stale_text: dict[str, list[str]] = field(default_factory=dict)
    # The old entry of each surviving statement, with its citations under their new labels.
    before: dict[str, Entry] = field(default_factory=dict)

    def __bool__(self) -> bool:
        lists = (self.changed, self.proof_changed, self.added, self.removed, self.renamed)
        return any(lists) or bool(self.stale or self.unseen)


def compare(lock: Lock, paper: Paper, pairs: Pairs, settled: Container[str] = ()) -> Changes:
    """A change to a `settled` id is known to leave all else as it is."""
    changes = Changes()
    lost = any(name not in lock.missing for name in paper.missing)
    for entry in lock.entries:
        if entry.id not in pairs:
            was_read = entry.file and entry.file in (lock.main, *paper.files)
            is_unseen = lost and (not was_read or paper.lacks_definitions)
            (changes.unseen if is_unseen else changes.removed).append(entry.id)
    old_of = {pairs[entry.id]: entry for entry in lock.entries if entry.id in pairs}
    relabel = Relabelling(lock, paper, pairs)
    for statement in paper.entries:
        old, new = old_of.get(statement), entry_of(statement)
        if old is None:
            changes.added.append(new.id)
            continue
        if old.id != new.id:
            changes.renamed.append((old.id, new.id))
        old = changes.before[new.id] = _repunctuated(relabel(old, new), new)
        if (old.fingerprint, old.cites, old.role) != (new.fingerprint, new.cites, new.role):
            changes.changed.append(new.id)
        if lost and old.proof and not new.proof:
            changes.unseen.append(new.id)
        elif (old.proof, old.proof_cites) != (new.proof, new.proof_cites):
            changes.proof_changed.append(new.id)
        if old.title != new.title:
            changes.retitled.append(new.id)
    changes.stale = _stale(lock, paper, changes, settled)
    changes.stale_text = {
        s.id: changes.stale.pop(s.id) for s in paper.tracked if s.id in changes.stale
    }
    return changes


def _repunctuated(old: Entry, new: Entry) -> Entry:
    if old.loose == new.loose and old.formulas == new.formulas:
        old = replace(old, fingerprint=new.fingerprint, skeleton=new.skeleton)
    if old.loose_proof and old.loose_proof == new.loose_proof:
        old = replace(old, proof=new.proof)
    return old


class Relabelling:
    """Rewrites an old entry's citations and uses in the names of the new version."""

    def __init__(self, lock: Lock, paper: Paper, pairs: Pairs) -> None:
        self.old, self.new = lock.anchors, paper.anchors
        self.ids = {old_id: statement.id for old_id, statement in pairs.items()}
        self.labels = {e.label: pairs[e.id].label for e in lock.entries if e.id in pairs}

    def __call__(self, old: Entry, new: Entry) -> Entry:
        return replace(
            old,
            cites=self.cites(old.cites, new.cites),
            proof_cites=self.cites(old.proof_cites, new.proof_cites),
            uses=[self.ids.get(used, used) for used in old.uses],
            rests_on=[self.ids.get(used, used) for used in old.rests_on],
            borrows={self.ids.get(id, id): numbers for id, numbers in old.borrows.items()},
        )

    def cites(self, old: list[str], new: list[str]) -> list[str]:
        if len(old) != len(new):
            return [self.labels.get(label) or label for label in old]
        return [b if self._is_same(a, b) else a for a, b in zip(old, new, strict=True)]

    def _is_same(self, old: str, new: str) -> bool:
        if old in self.labels:
            return new == self.labels[old]
        renamed = old not in self.new and new not in self.old
        return renamed and old in self.old and self.old[old] == self.new.get(new)


def _stale(
    lock: Lock, paper: Paper, changes: Changes, settled: Container[str]
) -> dict[str, list[str]]:
    edited = sorted(x for x in paper.loose if lock.anchors.get(x, "") not in ("", paper.anchors[x]))
    gone, loose = set(changes.removed), set(edited)
    users: dict[str, list[str]] = defaultdict(list)
    for statement in paper.entries:
        uses = [used.id for used in statement.uses]
        if old := changes.before.get(statement.id):
            # A result that no longer cites what was removed has been mended.
            cites = statement.wording.cites + (statement.proof.cites if statement.proof else [])
            untouched = cites == old.cites + old.proof_cites
            uses += old.rests_on + [used for used in old.uses if used in gone and untouched]
            uses += [label for label in cites if label in gone or label in loose]
        for used in dict.fromkeys(uses):
            users[used].append(statement.id)
    borrowing = borrowers(paper, changes)
    causes: dict[str, list[str]] = defaultdict(list)
    # What is not a result goes first, so that it is always among the causes that are kept.
    results = {statement.id for statement in paper.entries if statement.role == "result"}
    for cause in sorted([*changes.changed, *changes.removed, *edited], key=results.__contains__):
        queue = deque([] if cause in settled else [cause])
        while queue:
            used = queue.popleft()
            for user in users[used] + (borrowing[cause] if used == cause else []):
                if user != cause and cause not in causes[user] and len(causes[user]) < 3:
                    causes[user].append(cause)
                    queue.append(user)
    return {s.id: causes[s.id] for s in paper.entries if causes[s.id]}


def borrowers(paper: Paper, changes: Changes) -> dict[str, list[str]]:
    """For each statement, those that took from it a formula or a citation that it has lost."""
    statements = {statement.id: statement for statement in paper.entries}
    found: dict[str, list[str]] = defaultdict(list)
    for id, old in changes.before.items():
        for lender, numbers in old.borrows.items():
            was = changes.before.get(lender)
            if was is None or _has_lost(was, statements[lender], numbers, old):
                found[lender].append(id)
    return found


def _has_lost(old: Entry, lender: PrintedStatement, numbers: list[int], borrower: Entry) -> bool:
    new = entry_of(lender)
    needed = set(borrower.rests_on) - set(borrower.cites)
    if not needed.isdisjoint(Counter(old.cites) - Counter(new.cites)):
        return True
    # Among other words a formula may have another number, so it is enough that it is there.
    return any(
        each not in (new.formulas[n - 1 : n] if old.skeleton == new.skeleton else new.formulas)
        for n, each in enumerate(old.formulas, 1)
        if n in numbers
    )


def new_assumptions(lock: Lock, paper: Paper) -> list[Slip]:
    return [
        Slip(s.at.file, s.at.line, "this sentence is new or changed, and assumes something")
        for s in _newly_assuming(lock, paper)
    ]


def _newly_assuming(lock: Lock, paper: Paper) -> list[PrintedStatement]:
    known = set(lock.assuming)
    return [s for s in assuming(paper) if s.wording.fingerprint not in known and not s.id]


def restrictions(lock: Lock, paper: Paper) -> list[Token]:
    """Where something new is assumed that may stand over results which do not cite it."""
    cited = {used for statement in paper.statements for used in statement.mentions}
    accounted = cited | set(match(lock, paper).values())
    standing = [s for s in paper.statements if s.role == "assumption" and s not in accounted]
    return [each.at for each in (*_newly_assuming(lock, paper), *standing)]
