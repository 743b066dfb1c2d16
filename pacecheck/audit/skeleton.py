"""A file to fill in, for a new result that has no claim."""

import textwrap

from pacecheck.audit.paper import Statement
from pacecheck.audit.text import printable


def skeleton(statement: Statement) -> str:
    """The paper's text enters only as comments and string literals, so it cannot become code."""
    notes = [f"{statement.kind.capitalize()} at {statement.at.place}."]
    if statement.uses:
        notes.append(f"It uses {', '.join(used.id for used in statement.uses)}.")
    notes += [f"Formula {i}: {f.source}" for i, f in enumerate(statement.wording.formulas, 1)]
    comments = [f"    # {line}" for note in notes for line in textwrap.wrap(printable(note), 94)]
    return "\n".join(
        [
            '"""Say in one sentence what the result claims."""',
            "",
            "",
            f"@claim({statement.id!r}, given=[])",
            "def statement() -> Formula:",
            *comments,
            '    raise NotImplementedError("state the claim")',
            "",
        ]
    )
