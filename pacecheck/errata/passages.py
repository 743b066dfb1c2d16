r"""Finds a passage of LaTeX from its fingerprint, whatever its spacing, line breaks and comments.

To take one: python -m pacecheck.errata.passages 'for all $t \ge 0$'
"""

import hashlib
import re
import sys
from collections.abc import Iterator, Sequence

_MARK = re.compile(r"%[^\r\n]*|\\[,;!\s]|\\[a-zA-Z]+|\\.|[^\s~]")
_SYNONYMS = {
    r"\(": "$",
    r"\)": "$",
    r"\leq": r"\le",
    r"\geq": r"\ge",
    r"\neq": r"\ne",
    r"\ast": "*",
    r"\cref": r"\Cref",
    "’": "'",
    "\udc92": "'",  # the same, from Windows-1252
}


class Passages:
    """A text as its marks: the commands, and the other characters that are not space."""

    def __init__(self, text: str) -> None:
        found = [each for each in _MARK.finditer(text) if not _is_blank(each[0])]
        self.marks = [_SYNONYMS.get(each[0], each[0]) for each in found]
        self.spans = [each.span() for each in found]

    def find(self, fingerprints: Sequence[str]) -> Iterator[int]:
        """Each mark from which these passages follow one another."""
        wanted = [each for each in fingerprints if each]
        first = wanted[0].split()[0]
        for start, mark in enumerate(self.marks):
            if mark == first and self._follow(start, wanted):
                yield start

    def _follow(self, start: int, fingerprints: Sequence[str]) -> bool:
        for each in fingerprints:
            end = start + length(each)
            if _fingerprint(self.marks[start:end]) != each:
                return False
            start = end
        return True


def _is_blank(mark: str) -> bool:
    return mark[0] == "%" or (mark[0] == "\\" and mark[1:].strip(",;! \t\r\n") == "")


def _fingerprint(marks: Sequence[str]) -> str:
    if not marks:
        return ""
    digest = hashlib.sha256(" ".join(marks).encode(errors="replace")).hexdigest()
    return f"{marks[0]} {len(marks)} {digest[:12]}"


def fingerprint(text: str) -> str:
    r"""Its first mark, the number of its marks, and their hash.

    >>> fingerprint(r"if \(t \geq 0\)") == fingerprint("if~$t\\ge % soon\n 0$")
    True
    """
    return _fingerprint(Passages(text).marks)


def length(fingerprint: str) -> int:
    return int(fingerprint.split()[1]) if fingerprint else 0


if __name__ == "__main__":
    print(*map(fingerprint, sys.argv[1:]), sep="\n")
