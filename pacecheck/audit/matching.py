"""Which statement of a new version is which of the old, and so which id it has."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable

from pacecheck.audit.lock import Entry, Lock
from pacecheck.audit.paper import PROSE, Paper, make_ids_unique
from pacecheck.audit.renaming import restore_letters
from pacecheck.audit.statement import PrintedStatement
from pacecheck.support.errors import BadInput

# The share of word pairs that two versions of one statement have in common, at least.
SIMILAR = 0.5
SIMILAR_DESPITE_LABELS = 0.75
SIMILAR_IN_PLACE = 0.25
_COMMON = 100

Pairs = dict[str, PrintedStatement]


def match(lock: Lock, paper: Paper) -> Pairs:
    """The new statement for each old id that survives. A renamed letter is first put back."""
    restore_letters(paper, lock.letters, {f for entry in lock.entries for f in entry.formulas})
    old = [entry for entry in lock.entries if entry.kind != PROSE]
    new = [*paper.statements, *paper.algorithms]
    pairs: Pairs = {}
    _by_key(pairs, old, new, lambda label, text, cites: label and (label, text))
    _by_key(pairs, old, new, lambda label, text, cites: label)
    _by_content(pairs, old, new)
    _by_place(pairs, old, new)
    return pairs | _sentences([entry for entry in lock.entries if entry.kind == PROSE], paper)


def _sentences(old: list[Entry], paper: Paper) -> Pairs:
    first: dict[tuple[str, ...], Entry] = {}
    heads = {e.id: first.setdefault((e.fingerprint, *e.cites), e).id for e in old}
    pairs: Pairs = {}
    _by_content(pairs, list(first.values()), paper.sentences)
    return {
        id: pairs[head] if id == head else paper.copy_of(pairs[head], id)
        for id, head in heads.items()
        if head in pairs
    }


def is_same_paper(lock: Lock, pairs: Pairs) -> bool:
    return 4 * len(pairs) >= len(lock.entries)


def adopt_ids(paper: Paper, pairs: Pairs) -> None:
    """Gives each statement with no label the id that it had, and tracks the named sentences."""
    labels = {statement.label for statement in paper.entries}
    for old_id, statement in pairs.items():
        if not statement.label and old_id not in labels:
            statement.id = old_id
    paper.tracked = [statement for statement in pairs.values() if statement.kind == PROSE]
    paper.tracked.sort(key=lambda sentence: (sentence.at.file, sentence.at.line, sentence.id))
    # Where a label is repeated, it is the id of the statement that had it before.
    kept = set(pairs.values())
    for statement in paper.entries:
        statement.id = statement.label or statement.id
    make_ids_unique(sorted(paper.entries, key=lambda statement: statement not in kept))


def _left(
    pairs: Pairs, old: list[Entry], new: list[PrintedStatement]
) -> tuple[list[Entry], list[PrintedStatement]]:
    taken = set(pairs.values())
    return [e for e in old if e.id not in pairs], [s for s in new if s not in taken]


def _by_key(
    pairs: Pairs,
    old: list[Entry],
    new: list[PrintedStatement],
    key: Callable[[str | None, str, tuple[str, ...]], Hashable],
) -> None:
    old, new = _left(pairs, old, new)
    waiting: dict[Hashable, deque[PrintedStatement]] = defaultdict(deque)
    for statement in new:
        wording = statement.wording
        waiting[key(statement.label, wording.fingerprint, tuple(wording.cites))].append(statement)
    for entry in old:
        wanted = key(entry.label, entry.fingerprint, tuple(entry.cites))
        if wanted and waiting[wanted]:
            pairs[entry.id] = waiting[wanted].popleft()


def _by_content(pairs: Pairs, old: list[Entry], new: list[PrintedStatement]) -> None:
    _by_key(pairs, old, new, lambda label, text, cites: (text, cites))
    _by_key(pairs, old, new, lambda label, text, cites: text)
    old, new = _left(pairs, old, new)
    # An index of the rarer word pairs keeps this from comparing everything with everything.
    holders: dict[int, list[int]] = defaultdict(list)
    for index, statement in enumerate(new if old else []):
        for value in statement.wording.sketch:
            holders[value].append(index)
    scored = []
    for entry in old:
        shared = Counter(i for h in entry.hashes if len(holders[h]) < _COMMON for i in holders[h])
        for index, _ in shared.most_common(10):
            score = _similarity(entry, new[index])
            if score >= (SIMILAR_DESPITE_LABELS if entry.label and new[index].label else SIMILAR):
                scored.append((-score, index, entry.id))
    taken = set()
    for _, index, old_id in sorted(scored):
        if old_id not in pairs and index not in taken:
            pairs[old_id] = new[index]
            taken.add(index)


def _by_place(pairs: Pairs, old: list[Entry], new: list[PrintedStatement]) -> None:
    """Pairs a much rewritten statement, if it follows the same one as before."""
    following = dict(zip([None, *new], new, strict=False))
    taken = set(pairs.values())
    for before, entry in zip([None, *old], old, strict=False):
        if entry.id in pairs or (before and before.id not in pairs):
            continue
        found = following.get(pairs[before.id] if before else None)
        if found and found not in taken:
            same_proof = bool(found.proof and found.proof.fingerprint == entry.proof)
            signs = [same_proof, _similarity(entry, found) >= SIMILAR_IN_PLACE]
            if all(signs) if entry.label and found.label else any(signs):
                pairs[entry.id] = found
                taken.add(found)


def _similarity(entry: Entry, statement: PrintedStatement) -> float:
    if entry.role != statement.role:
        return 0
    old, new = entry.hashes, statement.wording.sketch
    return 2 * len(old & new) / (len(old) + len(new))


def require_same_paper(lock: Lock, paper: Paper) -> None:
    if not is_same_paper(lock, match(lock, paper)):
        for name, at in paper.missing.items():
            raise BadInput(f"{at.place}: the included file {name} does not exist")
        raise BadInput(
            f"{paper.name}: this is not the paper that the claims are about, or not all of it;"
            " compare two versions with --against OLD, or start a lock with --lock FILE --accept"
        )
