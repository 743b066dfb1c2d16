"""The differences between two versions that no statement or proof accounts for."""

from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from pacecheck.audit.changes import Changes, Relabelling
from pacecheck.audit.differences import opening_words, word_difference
from pacecheck.audit.excerpts import ACCOUNTED, HEADING, TEXT, Excerpt
from pacecheck.audit.latex.tokens import BLANK, Token, spell
from pacecheck.audit.lock import Lock, traces_of
from pacecheck.audit.paper import Paper
from pacecheck.audit.repairs import text_key
from pacecheck.audit.wording import Wording

_ORDERED = (TEXT, HEADING)
_QUOTED = 70


@dataclass(frozen=True, order=True)
class Unchecked:
    file: str
    line: int
    reason: str


@dataclass(frozen=True)
class _Item:
    """An excerpt of either version. Of one in a lock, only the fingerprints are known."""

    kind: str
    fingerprint: str
    cites: list[str]
    excerpt: Excerpt | None


def unchecked_differences(
    lock: Lock,
    paper: Paper,
    changes: Changes,
    relabel: Relabelling,
    old: Paper | None = None,
    settled: Container[str] = (),
) -> list[Unchecked]:
    """`settled` is the text that our errata put in or take out."""
    found = [*_missing_files(paper, changes, old), *_moved_labels(lock, paper)]
    if lock.excerpts is None:
        reason = (
            "the lock is of format 1, and has no fingerprints of the running text or the preamble,"
            " so these were not compared; --accept adds them"
        )
        return sorted({*found, _at(paper.start, reason)})
    before = _items(lock.excerpts, old.excerpts if old else [None] * len(lock.excerpts))
    after = _items(traces_of(paper), paper.excerpts)
    before, after = (
        [item for item in side if text_key(item.fingerprint, item.cites) not in settled]
        for side in (before, after)
    )
    before, after = _unaccounted(before, after), _unaccounted(after, before)
    for ordered, differences in ((True, _in_order), (False, _in_any_order)):
        was, now = (_of_kinds(side, ordered=ordered) for side in (before, after))
        found += differences(was, now, paper, relabel)
    return sorted(set(found))


def _at(token: Token, reason: str) -> Unchecked:
    return Unchecked(token.file, token.line, reason)


def _items(traces: list[list[str]], excerpts: Sequence[Excerpt | None]) -> list[_Item]:
    return [_Item(t[0], t[1], t[2:], excerpt) for t, excerpt in zip(traces, excerpts, strict=True)]


def _of_kinds(items: list[_Item], *, ordered: bool) -> list[_Item]:
    return [item for item in items if (item.kind in _ORDERED) == ordered]


def _unaccounted(items: list[_Item], others: list[_Item]) -> list[_Item]:
    """A sentence that only one version tracks is in both, and so is no difference."""
    spare = Counter(item.fingerprint for item in others if item.kind == ACCOUNTED)
    spare -= Counter(item.fingerprint for item in items if item.kind == ACCOUNTED)
    surplus = Counter(item.fingerprint for item in items)
    surplus -= Counter(item.fingerprint for item in others if item.kind != ACCOUNTED)
    spare &= surplus
    kept = []
    for item in items:
        if item.kind != ACCOUNTED and spare[item.fingerprint]:
            spare[item.fingerprint] -= 1
        else:
            kept.append(item)
    return kept


def _missing_files(paper: Paper, changes: Changes, old: Paper | None) -> Iterator[Unchecked]:
    held = f"; it may hold {', '.join(changes.unseen)}" * bool(changes.unseen)
    for name, at in paper.missing.items():
        yield _at(at, f"the included file {name} does not exist{held}")
    for name, at in old.missing.items() if old else ():
        if name not in paper.missing:
            yield _at(at, f"in the older version, the included file {name} does not exist")


def _moved_labels(lock: Lock, paper: Paper) -> Iterator[Unchecked]:
    """A reference prints another number if its label has gone, or now stands on something else."""
    statements = {statement.label for statement in paper.entries}
    statements |= {entry.label for entry in lock.entries}
    for label, at in paper.references.items():
        was, now = lock.anchors.get(label), paper.anchors.get(label)
        if was == now or (label in statements and was and now):
            continue
        if was and not now and not paper.missing:
            yield _at(at, f"this cites the label {label}, which is gone")
        elif was and now and was in paper.all_anchors:
            yield _at(paper.structure.labels[label].at, f"the label {label} names something else")


def _partners(before: list[_Item], after: list[_Item]) -> dict[int, int]:
    """For each new item, an old one with the same words. Neighbours tell repeats apart."""
    partners: dict[int, int] = {}
    for reach in (2, 1, 0):
        taken = set(partners.values())
        waiting: dict[tuple[str, ...], deque[int]] = defaultdict(deque)
        for index in range(len(before)):
            if index not in taken:
                waiting[_context(before, index, reach)].append(index)
        for index in range(len(after)):
            if index not in partners and (same := waiting[_context(after, index, reach)]):
                partners[index] = same.popleft()
    return dict(sorted(partners.items()))


def _context(items: list[_Item], index: int, reach: int) -> tuple[str, ...]:
    around = items[max(0, index - (reach > 0)) : index + 1 + (reach > 1)]
    return (items[index].fingerprint, *(item.fingerprint for item in around))


def _unmoved(partners: dict[int, int]) -> list[tuple[int, int]]:
    """The most pairs that stand in the same order in both: a longest increasing subsequence."""
    ends: list[int] = []
    new_of = {old: new for new, old in partners.items()}
    previous: dict[int, int | None] = {}
    for old in partners.values():
        place = bisect_left(ends, old)
        previous[old] = ends[place - 1] if place else None
        ends[place : place + 1] = [old]
    pairs, last = [], ends[-1] if ends else None
    while last is not None:
        pairs.append((last, new_of[last]))
        last = previous[last]
    return pairs[::-1]


def _in_order(
    before: list[_Item], after: list[_Item], paper: Paper, relabel: Relabelling
) -> Iterator[Unchecked]:
    partners = _partners(before, after)
    kept = set(partners.values())
    yield from _recited(before, after, partners, relabel)
    old_start = new_start = 0
    for old_end, new_end in [*_unmoved(partners), (len(before), len(after))]:
        gone = [before[i] for i in range(old_start, old_end) if i not in kept]
        fresh = [after[i] for i in range(new_start, new_end) if i not in partners]
        if moved := [after[i] for i in range(new_start, new_end) if i in partners]:
            yield _at(_place(moved[0], paper), f"moved {moved[0].kind}{_quotes(moved)}")
        if fresh:
            yield from _edits(gone, fresh, paper)
        elif gone:
            near = _place(after[min(new_end, len(after) - 1)], paper) if after else paper.start
            yield _at(near, f"removed {gone[0].kind}, near this line{_quotes(gone)}")
        old_start, new_start = old_end + 1, new_end + 1


def _in_any_order(
    before: list[_Item], after: list[_Item], paper: Paper, relabel: Relabelling
) -> Iterator[Unchecked]:
    before, after = ([i for i in side if i.kind != ACCOUNTED] for side in (before, after))
    partners = _partners(before, after)
    kept = set(partners.values())
    yield from _recited(before, after, partners, relabel)
    # What went is taken to have become the new item of its kind that follows the same one.
    gone: dict[tuple[str, int], list[_Item]] = defaultdict(list)
    last = -1
    for index, item in enumerate(before):
        if index in kept:
            last = index
        else:
            gone[item.kind, last].append(item)
    fresh: dict[tuple[str, int], list[_Item]] = defaultdict(list)
    last = -1
    for index, item in enumerate(after):
        last = partners.get(index, last)
        if index not in partners:
            fresh[item.kind, last].append(item)
    places = {old: _place(after[new], paper) for new, old in partners.items()}
    for key in gone | fresh:
        if fresh[key]:
            yield from _edits(gone[key], fresh[key], paper)
        else:
            first = gone[key][0]
            near = first.excerpt.at if first.excerpt else places.get(key[1], paper.start)
            where = "at this line of the older version" if first.excerpt else "after this line"
            yield _at(near, f"removed {first.kind}, {where}{_quotes(gone[key])}")


def _edits(gone: list[_Item], fresh: list[_Item], paper: Paper) -> Iterator[Unchecked]:
    if len(gone) == len(fresh):
        yield from (_edit([old], [new], paper) for old, new in zip(gone, fresh, strict=True))
        return
    for _, in_one_file in groupby(fresh, lambda item: _place(item, paper).file):
        yield _edit(gone, list(in_one_file), paper)
        gone = []


def _recited(
    before: list[_Item], after: list[_Item], partners: dict[int, int], relabel: Relabelling
) -> Iterator[Unchecked]:
    for new, old in partners.items():
        was, item = before[old].cites, after[new]
        if item.excerpt and was != item.cites and relabel.cites(was, item.cites) != item.cites:
            reason = f"this {item.kind} now cites {', '.join(item.cites)} for {', '.join(was)}"
            yield _at(item.excerpt.at, reason)


def _place(item: _Item, paper: Paper) -> Token:
    return item.excerpt.at if item.excerpt else paper.start


def _quotes(items: list[_Item]) -> str:
    """The start of the first, if we have its words, and a count of the others."""
    first, more = items[0].excerpt, f" (and {len(items) - 1} more)" * (len(items) > 1)
    if not first:
        return more
    if first.wording:
        return f": {opening_words(first.wording)}{more}"
    text = spell(first.tokens)
    return f": {text[:_QUOTED]}{' ...' * (len(text) > _QUOTED)}{more}"


def _edit(gone: list[_Item], fresh: list[_Item], paper: Paper) -> Unchecked:
    first = fresh[0]
    old, new = ([item.excerpt for item in side if item.excerpt] for side in (gone, fresh))
    if not old:
        what = "changed" if gone else "new"
        return _at(_place(first, paper), f"{what} {first.kind}{_quotes(fresh)}")
    a, b = ([t for e in side for t in e.tokens if t.text not in BLANK] for side in (old, new))
    at = next((y for x, y in zip(a, b, strict=False) if x.text != y.text), new[-1].at)
    if not new[0].wording:
        return _at(at, f"changed {first.kind}{_quotes(fresh)}")
    was, now = (
        Wording(tuple(piece for e in side if e.wording for piece in e.wording.pieces))
        for side in (old, new)
    )
    return _at(at, f"changed {first.kind}: {word_difference(was, now)}")
