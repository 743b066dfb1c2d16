"""A wording as its formulas, citations and model words, and the edit from one such to another."""

import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import groupby

from pacecheck.audit.model_words import CONNECTIVES, FILLER, MODEL_WORD, NAMES
from pacecheck.audit.recheck_jobs import CITATION, FORMULA, Edit, Mark
from pacecheck.audit.wording import Citation, Formula, Wording, fingerprint

_RELATIONS = frozenset(["=", ":=", "<", ">", "\\le", "\\ge", "\\ne", "\\in", "\\gets", "\\to"])
_BYSTANDERS = {(FORMULA, "i"), (FORMULA, "i", "\\in", "N"), (FORMULA, "\\mathcal", "{", "M", "}")}
_LONGEST_NAME = 10  # in tokens
_MOST_APPENDED = 4  # sentences


@dataclass(frozen=True)
class Shape:
    """It holds no sentence: of the other words there are only hashes, in no order."""

    marks: tuple[Mark, ...]
    others: frozenset[int]
    words: str  # a fingerprint of all the words, in their order
    erratum: str = ""
    # What each mark is called in an edit, where that is not found by counting.
    names: tuple[str, ...] = ()

    def named(self) -> Sequence[str]:
        seen = Counter[str]()
        counted = []
        for kind, *_ in self.marks:
            seen[kind] += 1
            is_first_word = kind not in (FORMULA, CITATION) and seen[kind] == 1
            counted.append(kind if is_first_word else f"{kind}#{seen[kind]}")
        return self.names or counted

    def numbered(self, kind: str) -> dict[int, Mark]:
        pairs = zip(self.named(), self.marks, strict=True)
        return {_number(name): mark[1:] for name, mark in pairs if mark[0] == kind}


def _number(name: str) -> int:
    return int(name.partition("#")[2])


def text_of(wording: Wording, old_labels: Mapping[str, str]) -> tuple[Mark, ...]:
    """In lower case, and without hyphens."""
    marks: list[Mark] = []
    for piece in wording.pieces:
        if isinstance(piece, Formula):
            marks.append((FORMULA, *piece.tokens))
        elif isinstance(piece, Citation):
            marks.append((CITATION, *(old_labels.get(label, label) for label in piece.labels)))
        else:
            marks += [(word.lower(),) for word in piece.words if word != "-"]
    return tuple(marks)


def _read(text: Sequence[Mark]) -> Iterator[Mark | str]:
    """Its marks, and between them the other words."""
    for is_prose, run in groupby(text, key=lambda mark: len(mark) == 1):
        if not is_prose:
            yield from run
            continue
        rest = " ".join(mark[0] for mark in run)
        while rest:
            found = MODEL_WORD.match(rest)
            word = found[0] if found else rest.partition(" ")[0]
            yield (NAMES[found.lastgroup or ""],) if found else word
            rest = rest[len(word) + 1 :]


def _hashed(word: str) -> int:
    return zlib.crc32(word.encode()) & 0xFFFFF


def _other_words(text: Sequence[Mark]) -> list[str]:
    return [each for each in _read(text) if isinstance(each, str) and each not in FILLER]


def shape_of(text: Sequence[Mark]) -> Shape:
    return Shape(
        marks=tuple(each for each in _read(text) if not isinstance(each, str)),
        others=frozenset(map(_hashed, _other_words(text))),
        words=fingerprint(mark[0] for mark in text),
    )


def edit_between(old: Shape, text: Sequence[Mark]) -> Edit:
    stops = [k for k, mark in enumerate(text[:-1], 1) if mark == (".",)]
    for stop in stops[-_MOST_APPENDED:]:
        if shape_of(text[:stop]).words == old.words:
            return replace(edit_between(old, text[:stop]), appended=tuple(text[stop:]))
    new, found = shape_of(text), _Differences()
    names = old.named()
    for before, after in _blocks(old, new):
        found.add(old, names, before, new.marks[after.start : after.stop])
    if found.dropped & found.put_in - {"every"}:
        found.unread = "its hypotheses and conclusions are arranged in another way"
    is_shorter = not all([*found.formulas.values(), *found.citations.values()])
    is_shorter = is_shorter or not all(found.words.values())
    if "if" in found.dropped and not is_shorter:
        found.unread = "a condition is no longer put as one"
    if "if" in found.put_in and 0 not in found.citations:
        found.unread = "it has a new condition"
    return Edit(
        found.formulas,
        found.citations,
        found.words,
        erratum=old.erratum,
        reworded=old.words != new.words and (old.others != new.others or not found.words),
        new_words=tuple(
            dict.fromkeys(w for w in _other_words(text) if _hashed(w) not in old.others)
        ),
        # The words of a hypothesis go with it.
        lost_words=bool(old.others - new.others or found.lost_names) and not is_shorter,
        unread=found.unread,
    )


def _blocks(old: Shape, new: Shape) -> Iterator[tuple[range, range]]:
    """The stretches that differ."""
    if [mark[0] for mark in old.marks] == [mark[0] for mark in new.marks]:
        pairs = enumerate(zip(old.marks, new.marks, strict=True))
        yield from ((range(k, k + 1),) * 2 for k, (a, b) in pairs if a != b)
        return
    for tag, a, b, c, d in SequenceMatcher(None, old.marks, new.marks, False).get_opcodes():
        if tag != "equal":
            yield range(a, b), range(c, d)


def _is_name(mark: Mark) -> bool:
    return mark[0] == FORMULA and len(mark) <= _LONGEST_NAME and _RELATIONS.isdisjoint(mark)


@dataclass
class _Differences:
    formulas: dict[int, Sequence[str]] = field(default_factory=dict)
    citations: dict[int, Sequence[str]] = field(default_factory=dict)
    words: dict[str, Sequence[str]] = field(default_factory=dict)
    dropped: set[str] = field(default_factory=set)  # connectives
    put_in: set[str] = field(default_factory=set)
    lost_names: bool = False  # formulas that only name a thing
    unread: str = ""

    def add(self, old: Shape, names: Sequence[str], places: range, new: Sequence[Mark]) -> None:
        gone = [(names[k], old.marks[k]) for k in places]
        self._formulas(
            [(_number(name), mark) for name, mark in gone if mark[0] == FORMULA],
            [mark for mark in new if mark[0] == FORMULA],
        )
        before = [_number(name) for name, mark in gone if mark[0] == CITATION]
        after = [mark[1:] for mark in new if mark[0] == CITATION]
        if not before and len(after) == 1 and places.start == 0 and new[0] == ("if",):
            before = [0]
        if after and len(after) != len(before):
            self.unread = "it cites something in a new place"
        self.citations |= dict(zip(before, after or [()] * len(before), strict=False))
        words = [name for name, mark in gone if len(mark) == 1]
        beside = [k for k in (places.stop, places.start - 1) if 0 <= k < len(names)]
        neighbours = [names[k] for k in beside if len(old.marks[k]) == 1]
        self._words(words, [mark[0] for mark in new if len(mark) == 1], neighbours)

    def _formulas(self, old: list[tuple[int, Mark]], new: list[Mark]) -> None:
        if len(old) != len(new):
            old = [(number, mark) for number, mark in old if mark not in _BYSTANDERS]
            new = [mark for mark in new if mark not in _BYSTANDERS]
        if len(old) == len(new):
            pairs = zip(old, new, strict=True)
            self.formulas |= {number: b[1:] for (number, a), b in pairs if a != b}
        elif new:
            self.unread = "it has a formula in a new place"
        else:
            self.lost_names |= any(_is_name(mark) for _, mark in old)
            self.formulas |= {number: () for number, mark in old if not _is_name(mark)}

    def _words(self, old: list[str], new: list[str], neighbours: list[str]) -> None:
        def plain(name: str) -> str:
            return name.partition("#")[0]

        was, now = ([w for w in each if plain(w) not in CONNECTIVES] for each in (old, new))
        if ([*map(plain, was)], now) == (["some"], []) and "every" in new:
            now = ["every"]
        if not was and now == ["some"]:
            was = [name for name in old if plain(name) == "every"][:1]
        self.dropped |= (set(map(plain, old)) - set(new)) & CONNECTIVES
        self.put_in |= (set(new) - set(map(plain, old))) & CONNECTIVES
        hosts = [name for name in neighbours if plain(name) not in CONNECTIVES]
        if len(was) == len(now):
            self.words |= {a: (b,) for a, b in zip(was, now, strict=True) if plain(a) != b}
        elif was:
            self.words |= dict.fromkeys(was, ()) | {was[0]: tuple(now)}
        elif hosts:
            self.words[hosts[0]] = (*now, plain(hosts[0]))
        else:
            self.unread = f'it has the word "{now[0]}" in a new place'


def corrected_shape(first: Shape, text: Sequence[Mark], erratum: str) -> Shape:
    """Marks that the correction left alone keep their names. The others get names of their own."""
    new = shape_of(text)
    names = [f"{mark[0]}#{100 + k}" for k, mark in enumerate(new.marks)]
    for a, b, size in SequenceMatcher(None, first.marks, new.marks, False).get_matching_blocks():
        names[b : b + size] = first.named()[a : a + size]
    return replace(new, erratum=erratum, names=tuple(names))


def nearest_edit(shapes: Sequence[Shape], text: Sequence[Mark]) -> Edit:
    def distance(shape: Shape) -> tuple[int, bool]:
        marks = sum(max(len(a), len(b)) for a, b in _blocks(shape, new))
        return marks + len(shape.others ^ new.others), shape.words != new.words

    new = shape_of(text)
    return edit_between(min(shapes, key=distance), text)
