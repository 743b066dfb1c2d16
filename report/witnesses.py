"""A witness as the rows of two tables: what each buyer has, and everything else."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pacecheck.logic.latex_names import name_as_latex
from pacecheck.report.witness_display import case_of

_WORDS = {
    "values": "value of each good",
    "budgets": "budget",
    "outcomes": "outcomes, each as the buyers' values",
}


@dataclass(frozen=True)
class SymbolRow:
    cells: list[str]
    words: str = ""
    latex: str = ""


@dataclass
class Tables:
    mechanism: str = ""
    buyers: int = 0
    by_buyer: list[SymbolRow] = field(default_factory=list)
    rest: list[SymbolRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def tables(witness: Mapping[str, Any], notation: Mapping[str, Any]) -> Tables:
    """`notation` tells how each symbol is written, and if it is an index or given by buyer."""
    case = case_of(witness, first_buyer=1)
    found = Tables(case.market.pop("mechanism", ""), case.buyers, notes=case.notes)

    def add(value: Any, *, by_buyer: bool, words: str = "", latex: str = "") -> None:
        if by_buyer and isinstance(value, list) and len(value) == found.buyers > 0:
            found.by_buyer.append(SymbolRow(list(map(_entry, value)), words, latex))
        else:
            found.rest.append(SymbolRow([_shown(value)], words, latex))

    for key, value in case.market.items():
        add(value, by_buyer=key in ("values", "budgets"), words=_WORDS.get(key, key))
    for words, size in case.sizes.items():
        add(size, by_buyer=False, words=words)
    for name, value in case.symbols.items():
        kind = notation.get(name, {})
        if "index" in kind and isinstance(value, int):
            value = f"{kind['index'].lower()} {value + 1}"
        latex = kind.get("latex") or name_as_latex(name)
        add(value, by_buyer=kind.get("by_buyer", False), latex=latex)
    shown = {row.latex for row in (*found.by_buyer, *found.rest)}
    for reading in witness.get("values", ()):
        if reading["latex"] not in shown:
            add(reading["value"], by_buyer=True, latex=reading["latex"])
    return found


def _entry(value: Any) -> str:
    return ", ".join(map(_shown, value)) if isinstance(value, list) else _shown(value)


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return _shown(value[0]) if len(value) == 1 else f"({_entry(value)})"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if rounded := re.fullmatch(r"≈(-?\d+\.?\d*(e[-+]?\d+)?)", str(value)):
        value = f"≈ {float(rounded[1]) + 0.0:.4g}"
    return re.sub(r"(?<!e)-", "−", str(value)).replace("*", " ")
