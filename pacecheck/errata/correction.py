"""Decides where each erratum stands in a manuscript, and applies those that fit."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pacecheck.claims.corrections import Edit, corrections
from pacecheck.errata.manuscript import Manuscript
from pacecheck.errata.passages import Passages, fingerprint, length

# So many marks of our own text, after the place of an insertion, show that it was once made.
_TRACE = 30


@dataclass
class Correction:
    texts: dict[str, str]
    applied: list[str] = field(default_factory=list)
    done: list[str] = field(default_factory=list)  # the paper had these already
    left: dict[str, str] = field(default_factory=dict)  # each with the place that has changed
    lines: dict[str, list[str]] = field(default_factory=dict)  # "file:line" of each edit made


class _Site(NamedTuple):
    file: str
    first: int  # the marks that the edit replaces
    end: int


class _Finder:
    def __init__(self, paper: Manuscript) -> None:
        self.paper = paper
        self.files = {name: Passages(text) for name, text in paper.texts.items()}

    def sites(self, edit: Edit, middle: str) -> Iterator[_Site]:
        """A statement that is typed out twice has two."""
        for name, passages in self.files.items():
            for start in passages.find([edit.before, middle, edit.after]):
                first = start + length(edit.before)
                site = _Site(name, first, first + length(middle))
                lines = range(self.line(name, start), self.line(name, site.end - 1) + 1)
                if any((name, line) in self.paper.typeset for line in lines):
                    yield site

    def line(self, name: str, mark: int) -> int:
        before = self.paper.texts[name][: self.files[name].spans[mark][0]]
        return len(re.findall(r"\r\n?|\n", before)) + 1

    def open_sites(self, edit: Edit) -> list[_Site] | None:
        """Where the edit is still to be made. None if its place is not there."""
        made = {site[:2] for site in self.sites(edit, fingerprint(edit.text))}
        found = [site for site in self.sites(edit, edit.old) if site[:2] not in made]
        if not edit.old and any(self._was_reworded(edit, site) for site in found):
            return None
        return found if found or made else None

    def _was_reworded(self, edit: Edit, site: _Site) -> bool:
        ours = Passages(edit.text).marks
        there = " ".join(self.files[site.file].marks[site.end : site.end + 2 * len(ours)])
        runs = (ours[start : start + _TRACE] for start in range(max(len(ours) - _TRACE, 1)))
        return any(" ".join(run) in there for run in runs)

    def span(self, site: _Site) -> tuple[int, int]:
        spans = self.files[site.file].spans
        end = spans[site.end - 1][1]
        return (spans[site.first][0] if site.first < site.end else end), end


def correct(paper: Manuscript, ids: Iterable[str] | None = None) -> Correction:
    """Applies the errata of these ids, or all of them."""
    finder, result = _Finder(paper), Correction(dict(paper.texts))
    changes: list[tuple[_Site, Edit]] = []
    for id in corrections() if ids is None else ids:
        found = {edit: finder.open_sites(edit) for edit in corrections()[id]}
        due = [(site, edit) for edit, sites in found.items() for site in sites or ()]
        if lost := [edit.place for edit, sites in found.items() if sites is None]:
            result.left[id] = lost[0]
        elif due:
            result.applied.append(id)
            result.lines[id] = [
                f"{site.file}:{finder.line(site.file, min(site.first, site.end - 1))}"
                for site, _ in due
            ]
            changes += due
        else:
            result.done.append(id)
    for site, edit in sorted(changes, key=lambda change: change[0], reverse=True):
        text, (start, end) = result.texts[site.file], finder.span(site)
        new = edit.text.replace("\n", "\r\n") if "\r\n" in text else edit.text
        result.texts[site.file] = text[:start] + new + text[end:]
    return result
