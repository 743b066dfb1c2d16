"""`pacecheck errata`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pacecheck.commands.outline import Main, Root, Tex
from pacecheck.commands.output import ForceFlag, JsonFlag, print_json


def errata(
    tex: Tex,
    ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ID]...", help='Errata, or results such as "Theorem 5"; all by default.'
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write the corrected copy there, and no patch. A folder keeps the files apart.",
        ),
    ] = None,
    root: Root = None,
    main: Main = None,
    force: ForceFlag = False,
    json: JsonFlag = False,
) -> None:
    """Correct the paper: print a patch for `git apply`, or write a corrected copy.

    Example: pacecheck errata paper.tex --output paper-v2.tex
    """
    from pacecheck.errata.correction import correct
    from pacecheck.errata.manuscript import as_bytes, patch, read_manuscript
    from pacecheck.errata.output import chosen, require_our_paper, summary, write_copy

    wanted = chosen(ids) if ids else None
    paper = read_manuscript(tex, root=root, main=main)
    correction = correct(paper, wanted)
    if not (correction.applied or correction.done):
        require_our_paper(paper, tex)
    if output:
        write_copy(paper, correction.texts, output, source=tex, force=force)
    diff = patch(paper, correction.texts)
    if json:
        print_json(
            {
                "applied": correction.applied,
                "left": list(correction.left),
                "done": correction.done,
                "changed_places": correction.left,
                "lines": correction.lines,
                "output": output and str(output),
                "diff": diff,
            }
        )
    elif output:
        print(*summary(paper, correction, output), sep="\n")
    else:
        sys.stdout.buffer.write(as_bytes(diff))
        print(*summary(paper, correction, None), sep="\n", file=sys.stderr)
    raise typer.Exit(1 if correction.left else 0)
