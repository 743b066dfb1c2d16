"""Renews a lock, without hiding a change that the claims have not followed."""

from dataclasses import replace

from pacecheck.audit.changes import Changes
from pacecheck.audit.claim_links import ClaimLink, link_of
from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.lock import Entry, Lock, lock_of
from pacecheck.audit.paper import PROSE, Paper
from pacecheck.audit.wording import read_wording
from pacecheck.support.errors import BadInput

# A sentence with the id `summary:thm:x` or `summary:thm:x/more` rests on `thm:x`.
_SUMMARY = "summary:"


def renew(
    lock: Lock,
    paper: Paper,
    changes: Changes,
    links: dict[str, ClaimLink],
    statuses: dict[str, dict[str, str]],
    reviewed: set[str],
) -> tuple[Lock, dict[str, str]]:
    """The new lock, and why it still has the old entry for some ids."""
    renamed = {new: old for old, new in changes.renamed}
    if unknown := reviewed - {*changes.changed, *changes.removed, *renamed}:
        raise BadInput(f"--reviewed {min(unknown)}: no statement with this id has changed")
    renewed = replace(lock_of(paper), has_claims=lock.has_claims)
    entries: list[Entry] = []
    held: dict[str, str] = {}
    changed = set(changes.changed)
    for entry in renewed.entries:
        old, link = changes.before.get(entry.id), link_of(entry.id, links)
        status = statuses.get(entry.id)
        if old and lock.has_claims and entry.id not in reviewed:
            if entry.id in renamed and old.id in links and not link:
                held[entry.id] = f"its claim is still called {old.id}"
            elif entry.id in changed and not (link and old.claim not in (None, link.fingerprint)):
                held[entry.id] = "it changed, and what is checked has not changed with it"
            elif entry.id in changed and status and status["status"] == "disagrees":
                held[entry.id] = f"it does not agree with its claims. {status['detail']}"
        if entry.id in changes.unseen:
            held[entry.id] = "its proof may be in a file that is missing"
        if old and entry.id in held:
            entry = old
        elif link:
            entry.claim, entry.rests_on = link.fingerprint, list(link.rests_on)
            entry.borrows, entry.binding = link.borrows, status
        elif entry.id.startswith(_SUMMARY):
            entry.rests_on = [entry.id.removeprefix(_SUMMARY).partition("/")[0]]
        elif old:
            entry.rests_on, entry.borrows = old.rests_on, old.borrows
        entries.append(entry)
    removed = set(changes.removed) - reviewed if lock.has_claims else set()
    for old in lock.entries:
        if old.id in changes.unseen and old.id not in changes.before:
            held[old.id] = "it may be in a file that is missing"
            entries.append(old)
        elif old.id in removed and (old.claim is None or link_of(old.id, links)):
            held[old.id] = "it is gone from the paper, and the claims may still use it"
            entries.append(old)
    return replace(renewed, entries=entries), held


def give_name(paper: Paper, request: str) -> None:
    """For ID=WORDS: names the unlabelled statement, or tracks the sentence, that has the words."""
    name, _, words = request.partition("=")
    wanted = " ".join(["", *read_wording(tokenize(words, "--name")).keys, ""])
    if not name or not wanted.strip():
        raise BadInput(f"--name {request}: expected ID=WORDS")
    unlabelled = [s for s in (*paper.statements, *paper.algorithms) if not s.label]
    found = [
        s for s in unlabelled + paper.sentences if wanted in " ".join(["", *s.wording.keys, ""])
    ]
    if len(found) != 1:
        places = ", ".join(s.at.place for s in found[:5]) or "no sentence or unlabelled statement"
        raise BadInput(f"--name {name}: the words must occur once, and occur in {places}")
    if any(s.id == name and s.at is not found[0].at for s in paper.entries):
        raise BadInput(f"--name {name}: another statement has this id")
    if found[0].kind == PROSE and found[0].id not in ("", name):
        found[0] = paper.copy_of(found[0], name)
    found[0].id = name
    if found[0].kind == PROSE and found[0] not in paper.tracked:
        paper.tracked.append(found[0])
