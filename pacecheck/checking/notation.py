"""Definitions as the results hold them."""

import zlib
from typing import Any

from pacecheck.logic.kernel.terms import Definition
from pacecheck.logic.printing import definition_as_latex


def key_of(definition: Definition) -> str:
    """Two definitions may have one name."""
    return f"{definition.name}-{zlib.crc32((definition.latex + definition.words).encode()):x}"


def definition_entry(definition: Definition) -> dict[str, Any]:
    left, right = definition_as_latex(definition)
    words = " ".join(definition.words.split())
    return {
        "name": definition.name,
        "key": key_of(definition),
        "label": definition.label,
        "words": words,
        "latex": left,
        "body": right,
    }
