"""`pacecheck audit`: what a revision changes, and what that does to the results."""

from pathlib import Path
from typing import Annotated

import typer

from logic.errors import BadInput
from logic.files import write_json
from pacecheck.commands.outline import LockFile, Main, Root, Tex
from pacecheck.commands.output import JsonFlag, print_json


def audit(
    tex: Tex,
    against: Annotated[
        Path | None,
        typer.Option(metavar="OLD_TEX", help="Compare with this version instead of the lock."),
    ] = None,
    accept: Annotated[
        bool, typer.Option("--accept", help="Renew the lock, as far as the claims have followed.")
    ] = False,
    reviewed: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="With --accept: the claims are still faithful to this."),
    ] = None,
    name: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID=WORDS",
            help="With --accept: give an id to the unlabelled statement or sentence with WORDS.",
        ),
    ] = None,
    save: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write each witness there, for `pacecheck replay`."),
    ] = None,
    lock: LockFile = None,
    root: Root = None,
    main: Main = None,
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Print Markdown, fit for a pull request.")
    ] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Add the findings to the report there.")
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Find what a revision of a paper changes, and what rests on that.

    Example: pacecheck audit paper-v2.tex --against paper-v1.tex
    """
    from pacecheck.audit import render, revision
    from pacecheck.audit.paper import read_paper

    if accept and against:
        raise BadInput("--accept renews the lock, so it cannot be used with --against")
    if (reviewed or name) and not accept:
        raise BadInput("--reviewed and --name change the lock, so they need --accept")
    if markdown and json:
        raise BadInput("choose one of --markdown and --json")
    paper = read_paper(tex, root=root, main=main)
    if against:
        result = revision.audit_against(paper, read_paper(against, root=root, main=main), lock)
    elif accept:
        result = revision.accept(paper, lock, names=name or [], reviewed=reviewed or [])
    else:
        result = revision.audit_with_lock(paper, lock)
    if report:
        from pacecheck.checking.extras import add_audit

        add_audit(result.to_json(), report, paper=tex, against=against or lock)
    if save and result.witnesses:
        from counterexamples.witness import file_name

        for id, witness in result.witnesses.items():
            write_json(save / file_name(id), witness)
    if json:
        print_json(result.to_json())
    else:
        print(render.as_markdown(result) if markdown else render.as_text(result))
    raise typer.Exit(int(result.has_findings))
