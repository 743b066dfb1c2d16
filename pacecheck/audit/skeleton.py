"""A file to fill in, for a new result that has no claim."""

import textwrap

from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.text import printable


def skeleton(statement: PrintedStatement) -> str:
    """The paper's text enters only as comments and string literals, so it cannot become code."""
    notes = [f"{statement.kind.capitalize()} at {statement.at.place}."]
    if statement.uses:
        notes.append(f"It uses {', '.join(used.id for used in statement.uses)}.")
    notes += [f"Formula {i}: {f.source}" for i, f in enumerate(statement.wording.formulas, 1)]
    comments = [f"    # {line}" for note in notes for line in textwrap.wrap(printable(note), 94)]
    title = statement.title or "A short title"
    return "\n".join(
        [
            '"""Say in one sentence what the result claims."""',
            "",
            "from pacecheck.language import ABSTRACT, Result, Term, claim",
            "",
            "",
            f"@claim({statement.id!r}, given=[], setting=ABSTRACT)",
            "def statement() -> Term:",
            '    """List the hypotheses in `given`, and return the conclusion."""',
            *comments,
            '    raise NotImplementedError("state the claim")',
            "",
            "",
            f"RESULT = Result({statement.id!r}, {statement.kind!r}, {title!r}, [statement])",
            "",
        ]
    )
