"""LaTeX that can be pasted into a paper. It needs no package, and declares what is missing."""

import re
from collections.abc import Iterable

_ESCAPES = {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
    **{c: "\\" + c for c in "{}$&#_%"},
}  # fmt: skip
_MATH = re.compile(r"((?<!\\)\$[^$]+\$)")
_STAND_INS = {
    r"\implies": r"\Rightarrow",
    r"\text": r"\mbox",
    r"\mathbb": r"\mathbf",
}


def escaped(text: str) -> str:
    r"""Text that LaTeX prints as it is. A character outside Latin-1 is given by its number.

    >>> print(escaped("x_1 < 5%"))
    x\_1 \textless{} 5\%
    """
    return "".join(
        _ESCAPES.get(c, c) if c.isascii() or "À" <= c <= "ÿ" else f"[U+{ord(c):04X}]" for c in text
    )


def prose(words: str) -> str:
    """What stands between dollar signs is LaTeX already."""
    return "".join(p if k % 2 else escaped(p) for k, p in enumerate(_MATH.split(words)))


def inline(formula: str) -> str:
    r"""Brackets keep their size, since a line cannot break between \left and \right."""
    return "$" + re.sub(r"\\(left|right)(?![a-zA-Z])", "", formula) + "$"


def environment(kind: str, body: str, title: str = "") -> str:
    """A proposition, an example, a conjecture or a proof. The paper's own style is kept, if any."""
    declared = rf"\newtheorem{{{kind}}}{{{kind.title()}}}"
    if kind == "proof":
        declared = r"\newenvironment{proof}{\par\noindent\emph{Proof.} }{\par\medskip}"
    used = [name for name in _STAND_INS if re.search(re.escape(name) + "(?![a-z])", body)]
    lines = [rf"\ifdefined\{kind}\else{declared}\fi"]
    lines += [rf"\providecommand{{{name}}}{{{_STAND_INS[name]}}}" for name in used]
    lines += [rf"\begin{{{kind}}}" + (f"[{{{title}}}]" if title else ""), body, rf"\end{{{kind}}}"]
    return "\n".join(lines)


def numbered_proof(steps: Iterable[str]) -> str:
    items = "\n".join(rf"\item {step}" for step in steps)
    return environment(
        "proof", rf"\leavevmode\begin{{enumerate}}\raggedright" f"\n{items}\n" r"\end{enumerate}"
    )
