"""`pacecheck outline`: the statements of any LaTeX paper."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pacecheck.commands.output import JsonFlag, print_json
from pacecheck.support.tables import aligned
from pacecheck.support.words import plural

if TYPE_CHECKING:
    from pacecheck.audit.statement import PrintedStatement

Tex = Annotated[
    Path, typer.Argument(metavar="TEX", help="The main file, its folder, a .zip or a .tar.gz.")
]
Root = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Allow includes from anywhere inside this folder."),
]
Main = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The main file, in an archive or folder that has several."),
]
LockFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Use this lock instead of claims/paper.lock.")
]


def outline(
    tex: Tex, root: Root = None, main: Main = None, lock: LockFile = None, json: JsonFlag = False
) -> None:
    """List the statements of a LaTeX paper and what each one uses.

    Example: pacecheck outline paper.tex
    """
    from pacecheck.audit.paper import read_paper
    from pacecheck.audit.render import warning_lines
    from pacecheck.audit.revision import name_from_lock
    from pacecheck.audit.text import printable

    paper = read_paper(tex, root=root, main=main)
    name_from_lock(paper, lock)
    if json:
        print_json(
            {
                "statements": [_described(statement) for statement in paper.statements],
                "algorithms": [_described(algorithm) for algorithm in paper.algorithms],
                "prose": [_described(sentence) for sentence in paper.tracked],
                "warnings": [asdict(warning) for warning in paper.warnings],
            }
        )
        return
    uses = [", ".join(used.id for used in s.uses) for s in paper.entries]
    rows = [
        (s.at.place, s.kind, s.id, used and f"uses {used}")
        for s, used in zip(paper.entries, uses, strict=True)
    ]
    for line in aligned(rows):
        print(printable(line))
    for line in warning_lines(paper.warnings):
        print(line)
    print(
        f"{plural(len(paper.statements), 'statement')}, {plural(len(paper.warnings), 'warning')}."
    )


def _described(statement: "PrintedStatement") -> dict[str, object]:
    return {
        "id": statement.id,
        "number": statement.number,
        "kind": statement.kind,
        "environment": statement.environment or None,
        "label": statement.label,
        "title": statement.title,
        "file": statement.at.file,
        "line": statement.at.line,
        "has_proof": statement.proof is not None,
        "uses": [used.id for used in statement.uses],
    }
