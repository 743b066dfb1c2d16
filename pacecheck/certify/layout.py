"""Line breaks and comments, for the Coq files that people read."""

import re
import textwrap
from itertools import accumulate, pairwise

WIDTH = 98
_JOINTS = (" -> ", r" \\/ ", r" /\\ ", " (<=|<|=) ", " [-+] ")  # the weakest first


def comment(words: str) -> str:
    """Nothing in the words can end it, or open a string or another comment."""
    safe = " ".join(words.split()).replace('"', "'").replace("(*", "( *").replace("*)", "* )")
    lines = textwrap.wrap(safe, 94, break_long_words=False, break_on_hyphens=False)
    return "(* " + "\n   ".join(lines) + " *)"


def wrapped(text: str, indent: int = 2) -> str:
    r"""A formula, broken at its weakest connectives. Only spaces change.

    >>> print(wrapped(f"forall x : R, {'a' * 50} -> {'b' * 50}", 0).replace("a" * 49, "")[:20])
    forall x : R,
      a ->
    """
    margin = " " * indent
    if indent + len(text) <= WIDTH or indent > WIDTH // 2:
        return margin + text
    if re.match("(forall|exists|fun) ", text):
        end = [*_outside(text, ", | => "), len(text)][0]
        rest = [wrapped(text[end:], indent + 2)] if text[end:] else []
        return "\n".join([filled(text[:end], indent), *rest])
    reach = [*_outside(text, " (?=(forall|exists) )"), len(text)][0]
    for joint in _JOINTS:
        if ends := [end for end in _outside(text, joint) if end <= reach]:
            pieces = [text[a:b].rstrip() for a, b in pairwise([0, *ends, len(text)])]
            return "\n".join(wrapped(piece, indent) for piece in pieces)
    if bracketed := re.fullmatch(r"\((.*)(\)[^()\w]*)", text):
        inside, tail = bracketed.groups()
        if min(_depths(inside)) >= 0:
            return f"{margin}({wrapped(inside, indent + 1).lstrip()}{tail}"
    return filled(text, indent)


def filled(text: str, indent: int = 0) -> str:
    """As much on each line as fits, broken only outside brackets."""
    words = [text[a:b].rstrip() for a, b in pairwise([0, *_outside(text, " "), len(text)])]
    lines = [" " * indent + words[0]]
    for word in filter(None, words[1:]):
        if len(lines[-1]) + len(word) < WIDTH:
            lines[-1] += f" {word}"
        else:
            lines.append(wrapped(word, indent + 4))
    return "\n".join(lines)


def _depths(text: str) -> list[int]:
    return list(accumulate((c in "({") - (c in ")}") for c in text))


def _outside(text: str, pattern: str) -> list[int]:
    """Where each match that is inside no bracket ends."""
    depths = _depths(text)
    return [found.end() for found in re.finditer(pattern, text) if not depths[found.start()]]
