"""LaTeX as MathML that is safe to embed and can break across lines."""

import html
import re
import unicodedata
from functools import cache
from itertools import pairwise
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

_LONGEST = 20_000
_TAGS = {
    "mrow", "mi", "mn", "mo", "mtext", "mspace", "mfrac", "msqrt", "mroot", "msub", "msup",
    "msubsup", "mover", "munder", "munderover", "mtable", "mtr", "mtd", "mstyle",
    "mphantom",
}  # fmt: skip
_ARITIES = {"mfrac": 2, "msub": 2, "msup": 2, "msubsup": 3, "mover": 2, "munder": 2}
_ATTRIBUTES = {
    "stretchy": "true|false",
    "accent": "true",
    "form": "prefix|infix|postfix",
    "mathvariant": "normal",
    "linethickness": "0",
    "lspace": r"[\d.]{1,5}(em)?",
    "rspace": r"[\d.]{1,5}(em)?",
    "width": r"[0-2](\.\d+)?em",
}
# Macros can expand without end, and the others reach beyond the formula.
_REFUSED = re.compile(
    r"\\((re)?new[a-z]+|def|let|DeclareMathOperator|href|url|style|class|require|unicode)(?![a-z])"
)
_WORDS = {"log", "ln", "exp", "arg", "min", "max", "sup", "inf", "lim"}
_ALPHABETS = {"script": "SCRIPT", "bold": "BOLD", "double-struck": "DOUBLE-STRUCK"}
_CONNECTIVES = set("⟹⟺∧∨↦:")
_BREAKS = _CONNECTIVES | set("=<>≤≥≠≈+−")
_TALL = {"mfrac", "mtable", "munderover"}
_SHORT = 18  # characters that fit a phone's line, so that there is no need to break them
_MATH = re.compile(r"(?<!\\)\$([^$]+)\$")


def pieces(text: str) -> list[str]:
    """Words at the even places, and what stands between dollar signs at the odd ones."""
    return _MATH.split(text)


def math(latex: str, *, display: bool = False) -> Markup:
    """LaTeX that cannot be typeset is shown as it was written."""
    return _typeset(latex, display) or Markup('<code class="tex">{}</code>').format(latex)


def typesets(latex: str) -> bool:
    return bool(_typeset(latex, False))


@cache
def _typeset(latex: str, display: bool) -> Markup:
    if len(latex) > _LONGEST or _REFUSED.search(latex):
        return Markup()
    try:
        root = convert_to_element(latex)
        _tidy(root)
        opening = '<math displaystyle="true">' if display else "<math>"
        lines = ("".join(map(_serialize, line)) for line in _lines(root))
        return Markup("<wbr>".join(f"{opening}{line}</math>" for line in lines))
    except Exception:  # The converter's errors have no common base.
        return Markup()


def _tidy(node: Element) -> None:
    """Mends what the converter gets wrong, or writes in a way that browsers ignore."""
    if len(node) != _ARITIES.get(node.tag, len(node)):
        raise ValueError(f"{node.tag} lacks an argument")
    if node.tag == "menclose":  # Chromium would draw the contents alone, and not strike them out
        raise ValueError("it cannot be enclosed")
    for child in node:
        _tidy(child)
    _lower_primes(node)
    text = node.text = html.unescape(node.text or "")
    if text.lstrip("\\") in _WORDS and node.tag != "mtext":
        node.tag, node.text = "mo", text.lstrip("\\")
        node.attrib = {"lspace": "0.1em", "rspace": "0.1em"}
    elif len(text) > 1 and "\\" in text:
        raise ValueError(f"{text} is not known")
    elif text in ("∞", "*") and node.tag == "mo":
        node.tag, node.text = "mi", text.replace("*", "∗")
    elif node.tag in ("mi", "mo") and text in _BREAKS - {"+", "−"}:
        node.tag, node.attrib = "mo", {"form": "infix"}
        node.attrib |= {"lspace": "0.4em", "rspace": "0.4em"} if text in "⟹∧∨" else {}
    elif text in ("|", "‖", "/") and node.get("stretchy") != "true":
        node.tag, node.attrib = "mi", {"mathvariant": "normal"}
    elif text == "\u2015":
        node.text = "_"
    elif text == "¯":  # a macron is too faint to tell V from its bound
        node.text = "‾"
    if alphabet := _ALPHABETS.get(node.get("mathvariant", "")):
        node.text = "".join(_letter(alphabet, each) for each in text)
    if node.tag == "mover":
        node.set("accent", "true")
        if _width(node[0]) == 1:  # Firefox makes no room for a stretched one
            node[1].set("stretchy", "false")
    if node.tag == "mrow":
        _tidy_row(node)


def _lower_primes(node: Element) -> None:
    """A prime is raised as it is. As a superscript it would float, and a second would stack."""
    if node.tag == "msup" and node[1].text and set(node[1].text) <= set("′″‴"):
        node.tag = "mrow"


def _tidy_row(row: Element) -> None:
    for before, sign in pairwise(row):
        if sign.text == "−" and before.text in _BREAKS | set("([{,"):
            sign.set("form", "prefix")
    if len(row) > 1 and all(c.tag == "mi" and c.get("mathvariant") == "normal" for c in row):
        word = Element("mi")
        word.text = "".join(child.text or "" for child in row)
        row[:] = [word]
    # Without a font for mathematics, a stretchy bracket is drawn badly even at its usual size.
    if not _is_tall(row):
        for child in row:
            if child.get("stretchy") == "true":
                child.set("stretchy", "false")


def _letter(alphabet: str, letter: str) -> str:
    name = unicodedata.name(letter, "").removeprefix("LATIN ").replace("LETTER ", "")
    for prefix in ("MATHEMATICAL ", ""):
        try:
            return unicodedata.lookup(f"{prefix}{alphabet} {name}")
        except KeyError:
            continue
    return letter


def _is_tall(node: Element) -> bool:
    return any(part.tag in _TALL for part in node.iter())


def _width(*nodes: Element) -> int:
    return sum(len(text) for node in nodes for text in node.itertext())


def _opened(row: Element) -> list[Element]:
    """The row's items, with long groups among them opened up."""
    items: list[Element] = []
    for child in row:
        if child.tag == "mrow" and _width(child) > _SHORT:
            items += _opened(child)
        else:
            if child.get("stretchy") == "true":
                child.set("stretchy", "false")
            items.append(child)
    return items


def _lines(root: Element) -> list[list[Element]]:
    """Browsers do not break a formula, so it is cut into several after its operators."""
    items = _opened(root)
    if _width(*items) <= _SHORT:
        return [items]
    lines: list[list[Element]] = [[]]
    for item in items:
        if item.tag == "mtext" and _width(*lines[-1], item) > _SHORT:
            lines.append([])
        lines[-1].append(item)
        width = _width(*lines[-1])
        is_sign = item.tag == "mo" and item.text in _BREAKS and item.get("form") != "prefix"
        is_pause = item.tag in ("mtext", "mspace") or item.text == ","
        if is_sign and len(lines[-1]) > 1 and (item.text in _CONNECTIVES or width > 6):
            item.set("form", "infix")
            lines.append([])
        elif is_pause and width > _SHORT * 2 / 3:
            lines.append([])
    return [line for line in lines if line]


def _serialize(node: Element) -> str:
    """Only known tags and attributes are written, and all text is escaped."""
    if node.tag == "mrow" and len(node) == 1:
        return _serialize(node[0])
    tag = node.tag if node.tag in _TAGS else "mrow"
    attributes = "".join(
        f' {name}="{value}"'
        for name, value in node.attrib.items()
        if name in _ATTRIBUTES and re.fullmatch(_ATTRIBUTES[name], value)
    )
    return f"<{tag}{attributes}>{escape(node.text or '')}{''.join(map(_serialize, node))}</{tag}>"
