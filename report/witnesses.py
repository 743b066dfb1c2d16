"""A witness as a reader is shown it: the rule, what each buyer has, and everything else."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pacecheck.logic.latex_names import name_as_latex
from pacecheck.report import rules
from pacecheck.report.witness_display import case_of

_WORDS = {
    "values": "value of each good",
    "budgets": "budget",
    "outcomes": "outcomes, each as the buyers' values",
    "divisible": "lotteries allowed",
    "values_at_0": "value of the outcome 0",
    "values_at_1": "value of the outcome 1",
}
_BY_BUYER = ("values", "budgets", "sizes", "weights", "limits")
_LONGEST_FRACTION = 13  # characters
_CURVES = {
    r"\bf(\d+)": r"f_{\1}",
    r"\ba_(\d+)": r"\\alpha_{\1}",
    r"\^(-?\d+)": r"^{\1}",
    r" \* ": r" \\cdot ",
    "<=": r"\\le",
    " if ": r" \\text{ if } ",
    ", else ": r", \\text{ else } ",
}


@dataclass(frozen=True)
class SymbolRow:
    cells: list[str]
    words: str = ""
    latex: str = ""


@dataclass
class Tables:
    """`notes` may hold LaTeX between dollar signs."""

    mechanism: str = ""
    buyers: int = 0
    by_buyer: list[SymbolRow] = field(default_factory=list)
    rest: list[SymbolRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def tables(witness: Mapping[str, Any], explanation: Mapping[str, Any]) -> Tables:
    """Its `notation` tells how each symbol is written, and if it is an index or given by buyer."""
    case = case_of(witness, first_buyer=1)
    found = Tables(case.market.pop("mechanism", ""), case.buyers)
    rule = rules.rule_in_words(
        found.mechanism, ties=explanation.get("ties", ""), reserves="reserves" in case.market
    )
    smoothing = rules.SMOOTHING * bool(explanation.get("smoothed"))
    found.notes = list(filter(None, [*map(_typeset, case.notes), f"{rule} {smoothing}".strip()]))

    def add(value: Any, *, by_buyer: bool, words: str = "", latex: str = "") -> None:
        if by_buyer and isinstance(value, list) and len(value) == found.buyers > 0:
            found.by_buyer.append(SymbolRow(list(map(_entry, value)), words, latex))
        else:
            found.rest.append(SymbolRow([shown(value)], words, latex))

    for key, value in case.market.items():
        add(value, by_buyer=key in _BY_BUYER, words=_WORDS.get(key, key))
    for words, size in case.sizes.items():
        add(size, by_buyer=False, words=words)
    for point, payments in case.grid:
        add(payments, by_buyer=True, latex=rf"\text{{payment at }} \alpha = ({', '.join(point)})")
    for name, value in case.symbols.items():
        kind = explanation.get("notation", {}).get(name, {})
        if "index" in kind and isinstance(value, int):
            value = f"{kind['index'].lower()} {value + 1}"
        latex = "" if name in _WORDS else kind.get("latex") or name_as_latex(name)
        add(value, by_buyer=kind.get("by_buyer", False), latex=latex, words=_WORDS.get(name, ""))
    known = {row.latex for row in (*found.by_buyer, *found.rest)}
    worked_out = " ".join([explanation.get("violation", ""), *explanation.get("meets", ())])
    for reading in witness.get("values", ()):
        is_repeated = not isinstance(reading["value"], list) and reading["latex"] in worked_out
        if reading["latex"] not in known and not is_repeated:
            add(reading["value"], by_buyer=True, latex=reading["latex"])
    return found


def _typeset(note: str) -> str:
    """A rule that is stored as products of curves comes as a line of code."""
    found = re.fullmatch(r"(At multipliers a, the .* is |)(f\d+\(.*|[-\d].*)", note)
    if not found:
        return note
    formula = found[2]
    for code, latex in _CURVES.items():
        formula = re.sub(code, latex, formula)
    return f"{found[1].replace('At multipliers a, the', 'The')}${formula}$"


def _entry(value: Any) -> str:
    return ", ".join(map(shown, value)) if isinstance(value, list) else shown(value)


def shown(value: Any) -> str:
    """A long fraction is rounded. The witness's file has it in full."""
    if isinstance(value, list):
        return shown(value[0]) if len(value) == 1 else f"({_entry(value)})"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if rounded := re.fullmatch(r"≈(-?\d+\.?\d*(e[-+]?\d+)?)", str(value)):
        value = f"≈ {float(rounded[1]) + 0.0:.4g}"
    text = re.sub(r"(?<![\d.])\d+(/[1-9]\d*)?", _rounded, str(value))
    text = f"≈ {text}" if text != str(value) else text
    return re.sub(r"(?<!e)-", "−", text).replace("*", " ")


def _rounded(found: re.Match[str]) -> str:
    if len(found[0]) <= _LONGEST_FRACTION:
        return found[0]
    number = Fraction(found[0])
    return f"{Decimal(number.numerator) / number.denominator:.7g}"
