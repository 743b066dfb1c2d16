"""LaTeX as text for a terminal: `α_i^t ≥ α_i^0`."""

import re
import unicodedata

from pacecheck.audit.latex.symbols import GREEK

_SIGNS = {
    "le": "≤", "ge": "≥", "ne": "≠", "in": "∈", "notin": "∉", "sum": "Σ", "infty": "∞", "cap": "∩",
    "cup": "∪", "cdot": "·", "dots": "…", "prime": "′", "int": "∫", "partial": "∂", "to": "→",
    "emptyset": "∅", "ell": "ℓ", "vee": "∨", "prod": "Π", "subseteq": "⊆",
}  # fmt: skip
_ACCENTS = {
    "bar": "\u0304",
    "tilde": "\u0303",
    "hat": "\u0302",
    "dot": "\u0307",
    "underline": "\u0332",
}
_BRACED = r"\{([^{}]*)\}"


def plain(latex: str) -> str:
    text = latex.replace("\\{", "⟨").replace("\\}", "⟩").replace("\\|", "‖").replace("\\#", "#")
    text = re.sub(r"\\([A-Za-z]+)", _command, text)
    text = re.sub(r"\\(bar|tilde|hat|dot|underline) ?([^\s{])", r"\\\1{\2}", text)
    while (shorter := _innermost(text)) != text:
        text = shorter
    text = re.sub(r"(?<=[\w′*)]) (?=\()| (?=,)|(?<=[(\[]-) |\^(?=′)", "", text)
    return text.replace("⟨", "{").replace("⟩", "}").replace("\\", "")


def _command(found: re.Match[str]) -> str:
    name = found[1]
    if found[0] in GREEK and name not in _SIGNS:
        case = "CAPITAL" if name[0].isupper() else "SMALL"
        spelled = name.upper().removeprefix("VAR").replace("LAMBDA", "LAMDA")
        return unicodedata.lookup(f"GREEK {case} LETTER {spelled}")
    return _SIGNS.get(name, found[0])


def _innermost(text: str) -> str:
    """Rewrites the groups that hold no other."""
    text = re.sub(
        r"\\(bar|tilde|hat|dot|underline)" + _BRACED, lambda m: m[2] + _ACCENTS[m[1]], text
    )
    text = re.sub(r"\\(?:text|math[a-z]+)" + _BRACED, r"\1", text)
    text = re.sub(r"([_^])" + _BRACED, _script, text)
    text = re.sub(r"(log )(\\frac" + _BRACED * 2 + ")", r"\1(\2)", text)
    return re.sub(r"\\frac" + _BRACED * 2, lambda m: f"{_tight(m[1])}/{_tight(m[2], True)}", text)


def _script(found: re.Match[str]) -> str:
    is_product = found[1] == "^" and " " in found[2]
    text = found[2].replace(" ", "")
    return found[1] + (f"({text})" if is_product and text[0] != "(" else _tight(text))


def _tight(text: str, is_divisor: bool = False) -> str:
    """In brackets, unless it is one symbol."""
    is_one = re.fullmatch(r"[+-]|[^\s+\-,/]*" if not is_divisor else r"[^\s+/]*", text)
    return text if is_one or re.fullmatch(r"\([^()]*\)", text) else f"({text})"


def with_plain_formulas(sentence: str) -> str:
    return re.sub(r"\$([^$]*)\$", lambda found: plain(found[1]), sentence)
