"""Names and templates in LaTeX. In a template, #1 and #2 stand for arguments.

Strengths are those of `printing`: 0 for a quantifier, 5 for a relation, 6 for a sum, 8 for a
product. Whatever is weaker than its place asks for gets brackets.
"""

import re
from collections.abc import Callable
from functools import cache

from pacecheck.logic.kernel.sorts import INT, REAL, Sort

ATOM = 10
SIZES = {"Buyer": "n"}  # the customary letter for the size of an index set
_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|z?eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|psi"
)
_DECORATIONS = {"star": "{%s^*}", "prime": "{%s'}", "bar": r"\bar{%s}", "hat": r"\hat{%s}"}
_OPENING, _CLOSING = r"[({\[]", r"[)}\]]"
_RELATION = r"[=<>]|\\(?:in|ni|le|ge|ne|text)(?![a-z])"
_STRENGTHS = (
    (r"\\forall|\\exists", 0),
    (_RELATION, 5),
    (r"[+-]|\\vee|\\wedge", 6),
    (r"\\sum", 7),
    (r"\\,|\\cdot|/", 8),
    (r"#\d\^|^@\^", 9),
)
_LETTER = r"(?:\\(?:tilde|hat|bar) ?)?(?:[A-Za-z]|\\(?:" + _GREEK.pattern + "|ell))"


def name_as_latex(name: str) -> str:
    """`alpha_star`, `V_bar` and `x1` as a mathematician writes them."""
    stem, _, suffix = name.rstrip("_").rpartition("_")
    if stem and suffix in _DECORATIONS:
        return _DECORATIONS[suffix] % name_as_latex(stem)
    if numbered := re.fullmatch(r"(\D+)(\d+)", name):
        mark = "0" if numbered[2] == "0" else f"({numbered[2]})"  # any other would read as a power
        return f"{{{name_as_latex(numbered[1])}^{{{mark}}}}}"
    name = name.rstrip("_")
    if _GREEK.fullmatch(name):
        return "\\" + name
    return name if len(name) == 1 else r"\mathrm{" + re.sub(r"[\W_]+", r"\\,", name) + "}"


def letter_of(template: str) -> str:
    """The name of a variable that would be mistaken for this template: `p` for `p_{#2}(#1)`."""
    found = re.match(r"\\?([A-Za-z]+)(?:$|\(|_\{#)", template)
    return found[1] if found else ""


def membership(sort: Sort) -> str:
    """What follows a quantified variable, where its letter does not tell its range."""
    sets = {INT: r"\mathbb{Z}", REAL: r"\mathbb{R}"}
    if sort.kind == "function" and sort.domain.name in SIZES and sort.range == REAL:
        return rf" \in \mathbb{{R}}^{SIZES[sort.domain.name]}"
    return rf" \in {sets[sort]}" if sort in sets else ""


@cache
def strength_of(template: str) -> int:
    """That of its weakest operator outside all brackets."""
    outer, count = re.sub(r"\\\|.*\\\|", "@", template), 1
    while count:
        outer, count = re.subn(rf"{_OPENING}[^(){{}}\[\]]*{_CLOSING}", "@", outer)
    return next((strength for sign, strength in _STRENGTHS if re.search(sign, outer)), ATOM)


def fill(template: str, given: int, argument: Callable[[int, int], str]) -> str:
    """`argument` takes a place and the strength that it asks for. A missing one is a dot."""

    def shown(hole: re.Match[str]) -> str:
        place = int(hole[1]) - 1
        context = _context(template[: hole.start()].rstrip(), template[hole.end() :].lstrip())
        return f" {argument(place, context)} " if place < given else r" \cdot "

    return re.sub(r"#(\d)", shown, template)


def _context(before: str, after: str) -> int:
    if re.match(r"\}?[_^]", after) and not re.search(r"[_^]\{$", before):
        return ATOM
    if re.search(rf"({_OPENING}|(?<!\\),|;\\,|,\\,)$", before) and re.match(
        rf"{_CLOSING}|[,;]|\\right", after
    ):
        return 0
    starts = not before or re.search(rf"({_OPENING}|{_RELATION}|text\{{[^}}]*\}})$", before)
    ends = not after or re.match(rf"{_CLOSING}|:|{_RELATION}", after)
    return 6 if starts and ends else 8


def subscripted(text: str, index: str) -> str:
    r"""The index goes on the letter where there is one: \tilde p_i(a), and \alpha_i^t."""
    if simple := re.fullmatch(rf"\{{({_LETTER})(\^\*|\^\{{[()\d]+\}})\}}", text):
        return f"{{{simple[1]}_{{{index}}}{simple[2]}}}"
    simple = re.fullmatch(rf"({_LETTER})(\(.*\)|\^\{{[^{{}}]*\}}|)", text)
    if simple and strength_of(simple[2]) == ATOM:
        indexed = f"{simple[1]}_{{{index}}}{simple[2]}"
        return f"{{{indexed}}}" if simple[2].startswith("^") else indexed
    return f"{{{text}}}_{{{index}}}"
