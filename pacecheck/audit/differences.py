"""Word-level differences between two wordings, in the style of `git diff --word-diff`."""

import re
from difflib import SequenceMatcher

from pacecheck.audit.wording import Citation, Formula, Wording

_CONTEXT = 12
# Past this many tokens that may differ, the search for the shortest difference is cut short.
_EXACT_LIMIT = 2000


def word_difference(old: Wording | None, new: Wording | None) -> str:
    a, b = _shown(old), _shown(new)
    start = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), 0)
    start = max(0, start - 2 * _CONTEXT)
    a, b = a[start:], b[start:]
    parts = ["..."] if start else []
    steps = SequenceMatcher(None, a, b, autojunk=len(b) > _EXACT_LIMIT).get_opcodes()
    for step, a_start, a_end, b_start, b_end in steps:
        removed, inserted = a[a_start:a_end], b[b_start:b_end]
        if step != "equal":
            parts.append(
                f"[-{_join(removed)}-]" * bool(removed)
                + f"{{+{_join(inserted)}+}}" * bool(inserted)
            )
        elif len(removed) > 2 * _CONTEXT + 4:
            head = removed[:_CONTEXT] if a_start else []
            tail = removed[-_CONTEXT:] if a_end < len(a) else []
            parts.append(_join([*head, "...", *tail]))
        else:
            parts.append(_join(removed))
    return " ".join(parts).replace("... ...", "...")


def opening_words(wording: Wording) -> str:
    tokens = _shown(wording)
    cut = min(len(tokens), _CONTEXT)
    while cut < len(tokens) and not tokens[cut - 1].endswith(" "):
        cut += 1
    return _join(tokens[:cut] + ["..."] * (cut < len(tokens)))


def _shown(wording: Wording | None) -> list[str]:
    """Words end in a space, and the tokens of a formula do not."""
    tokens: list[str] = []
    for piece in wording.pieces if wording else ():
        if isinstance(piece, Formula):
            tokens += [
                "$",
                *(t + " " if re.fullmatch(r"\\[a-zA-Z]+", t) else t for t in piece.tokens),
                "$ ",
            ]
        elif isinstance(piece, Citation):
            tokens += [f"\\ref{{{label}}} " for label in piece.labels]
        else:
            for word in piece.words:
                if word in ("-", "'", "{") and tokens:
                    tokens[-1] = tokens[-1].rstrip()
                tokens.append(word if word in ("-", "'", "{") else word + " ")
    return tokens


def _join(tokens: list[str]) -> str:
    text = "".join(" ... " if token == "..." else token for token in tokens)
    return " ".join(re.sub(r" (?=[,;:)}{_^]|\.(?!\.\.)(?<! \.\.\.))|(?<=\() ", "", text).split())
