"""`pacecheck audit`: what a revision changes, and what that does to the results."""

import os
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from pacecheck.commands.outline import LockFile, Main, Root, Tex
from pacecheck.commands.output import ForceFlag, JsonFlag, print_json
from pacecheck.support.errors import BadInput
from pacecheck.support.files import (
    require_replaceable,
    require_writable,
    write_atomically,
    write_json,
)

if TYPE_CHECKING:
    from pacecheck.audit.paper import Paper
    from pacecheck.audit.revision import Audit


class FailOn(StrEnum):
    CHANGE = "change"
    REFUTED = "refuted"


def audit(
    tex: Tex,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="OLD",
            help="Compare with this version instead of the lock: a file, or a git revision.",
        ),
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
    fail_on: Annotated[
        FailOn,
        typer.Option(help="Exit with 1 on any change, or only if something is newly refuted."),
    ] = FailOn.CHANGE,
    lock: LockFile = None,
    root: Root = None,
    main: Main = None,
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Print Markdown, fit for a pull request.")
    ] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Add the findings to the report there.")
    ] = None,
    force: ForceFlag = False,
    json: JsonFlag = False,
) -> None:
    """Find what a revision of a paper changes, and what rests on that.

    Example: pacecheck audit paper-v2.tex --against paper-v1.tex
    """
    from pacecheck.audit import render, revision
    from pacecheck.audit.paper import read_paper

    if against == "":
        raise BadInput("--against is empty; give a file or a git revision")
    if accept and against:
        raise BadInput("--accept renews the lock, so it cannot be used with --against")
    if (reviewed or name) and not accept:
        raise BadInput("--reviewed and --name change the lock, so they need --accept")
    if accept and fail_on == FailOn.REFUTED:
        raise BadInput("--accept fails if it holds a change back, so it cannot take --fail-on")
    if markdown and json:
        raise BadInput("choose one of --markdown and --json")
    paper = read_paper(tex, root=root, main=main)
    if report:
        from pacecheck.checking.extras import add_audit, require_audit_place

        require_audit_place(report, force=force)
    if save:
        require_writable(save)
        _witness_files((each.id for each in paper.statements), save, force=force)
    if against:
        result = revision.audit_against(paper, _older(tex, against, root, main), lock)
    elif accept:
        result = _accept(paper, lock, name or [], reviewed or [], force=force)
    else:
        result = revision.audit_with_lock(paper, lock)
    try:
        if report:
            baseline = Path(against) if against else lock
            add_audit(result.to_json(), report, paper=tex, against=baseline, force=force)
        if save:
            for id, path in _witness_files(result.witnesses, save, force=force).items():
                write_json(path, result.witnesses[id])
    finally:  # a full disk does not cost the findings
        if json:
            print_json(result.to_json())
        else:
            print(render.as_markdown(result) if markdown else render.as_text(result))
    if fail_on == FailOn.CHANGE:
        raise typer.Exit(int(result.has_findings))
    if result.changes.unseen and not result.newly_refuted:
        file, at = next(iter(paper.missing.items()))
        raise BadInput(f"{at.place}: {file} is missing, so not every statement was checked")
    raise typer.Exit(int(bool(result.newly_refuted)))


def _older(tex: Path, against: str, root: Path | None, main: str | None) -> "Paper":
    """A file goes before a git revision of the same name."""
    from pacecheck.audit.paper import read_paper

    if os.path.lexists(against) or against.lower().endswith((".tex", ".zip", ".gz")):
        return read_paper(Path(against), root=root, main=main)
    return read_paper(tex, root=root, main=main, revision=against)


def _witness_files(ids: Iterable[str], folder: Path, *, force: bool) -> dict[str, Path]:
    from pacecheck.counterexamples.witness import file_name

    paths = {id: folder / file_name(id) for id in ids}
    for path in paths.values():
        require_replaceable(path, force=force)
    return paths


def _accept(
    paper: "Paper", lock: Path | None, names: list[str], reviewed: list[str], *, force: bool
) -> "Audit":
    from pacecheck.audit import lock as locks
    from pacecheck.audit.revision import accept

    locks.require_lock_place(lock or locks.OUR_LOCK, force=force)
    if lock is None or locks.holds_a_lock(lock):
        return accept(paper, lock, names=names, reviewed=reviewed)
    # An empty file, or one that --force gives up, is not read: the lock starts afresh.
    with TemporaryDirectory() as folder:
        fresh = Path(folder, lock.name)
        result = accept(paper, fresh, names=names, reviewed=reviewed)
        write_atomically(lock, fresh.read_bytes())
    result.accepted = lock
    return result
