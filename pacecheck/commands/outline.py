"""`pacecheck outline`: the statements of any LaTeX paper."""

from dataclasses import asdict
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pacecheck.commands.output import ForceFlag, JsonFlag, print_json
from pacecheck.support.errors import BadInput
from pacecheck.support.files import require_replaceable, write_atomically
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
    tex: Tex,
    graph: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw what rests on what: .svg, .pdf, .png or .dot."),
    ] = None,
    of: Annotated[
        str | None,
        typer.Option(metavar="ID", help='Only this and what it rests on. It may be "Theorem 3".'),
    ] = None,
    root: Root = None,
    main: Main = None,
    lock: LockFile = None,
    force: ForceFlag = False,
    json: JsonFlag = False,
) -> None:
    """List the statements of a LaTeX paper and what each one uses.

    Example: pacecheck outline paper.tex
    """
    from pacecheck.audit import graph as graphs
    from pacecheck.audit.paper import read_paper
    from pacecheck.audit.render import warning_lines
    from pacecheck.audit.revision import name_from_lock
    from pacecheck.audit.text import printable

    if graph:
        graphs.require_format(graph)
        require_replaceable(graph, force=force, is_ours=graphs.is_graph)
    paper = read_paper(tex, root=root, main=main)
    name_from_lock(paper, lock)
    if of is not None:
        kept = graphs.ancestors(_found(paper.entries, of))
        for listed in (paper.statements, paper.algorithms, paper.tracked):
            listed[:] = [statement for statement in listed if statement in kept]
    if graph:
        write_atomically(graph, graphs.drawn([*paper.statements, *paper.algorithms], graph))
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
        (s.at.place, s.number or s.kind, s.id, used and f"uses {used}")
        for s, used in zip(paper.entries, uses, strict=True)
    ]
    for line in aligned(rows):
        print(printable(line))
    for line in warning_lines(paper.warnings):
        print(line)
    print(
        f"{plural(len(paper.statements), 'statement')}, {plural(len(paper.warnings), 'warning')}."
    )


def _found(statements: list["PrintedStatement"], wanted: str) -> "PrintedStatement":
    def plain(text: str) -> str:
        return "".join(text.replace("~", "").lower().split())

    found = [s for s in statements if s.id == wanted]
    found = found or [s for s in statements if s.number and plain(s.number) == plain(wanted)]
    if len(found) == 1:
        return found[0]
    names = [name for s in statements for name in (s.id, s.number) if name]
    near = [s.id for s in found] or get_close_matches(wanted, names, n=3)
    cause = "several statements have this number" if found else "no statement has this id or number"
    raise BadInput(f"--of {wanted}: {cause}" + f"; try {', '.join(near)}" * bool(near))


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
