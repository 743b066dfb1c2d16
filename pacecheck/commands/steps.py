"""`pacecheck steps`: the printed proofs, one equality or inequality at a time."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pacecheck.commands.outline import Main, Root, Tex
from pacecheck.commands.output import ForceFlag, JsonFlag, print_json, progress_bar
from pacecheck.support.files import require_replaceable, require_writable, write_json

if TYPE_CHECKING:
    from pacecheck.steps.verdicts import Checked


def steps(
    tex: Tex,
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help='Only these proofs: a label, or "Lemma 11".'),
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List the steps that hold too, as is done for an ID.")
    ] = False,
    save: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each witness into this folder.")
    ] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="Use so many processes.")] = None,
    root: Root = None,
    main: Main = None,
    force: ForceFlag = False,
    json: JsonFlag = False,
) -> None:
    """Prove, refute or test each step of the paper's printed proofs.

    Example: pacecheck steps paper.tex lem:mw-alpha-lower
    """
    from pacecheck.audit.paper import read_paper
    from pacecheck.steps.check import check_steps
    from pacecheck.steps.output import as_lines

    paper = read_paper(tex, root=root, main=main)
    if save:
        require_writable(save)
    with progress_bar() as progress:
        checked = check_steps(paper, ids or (), jobs=jobs, progress=progress)
    try:
        if save:
            _save(checked, save, force=force)
    finally:  # a full disk does not cost the verdicts
        if json:
            print_json(checked.to_json())
        else:
            print("\n".join(as_lines(checked, everything=everything or bool(ids))))
    raise typer.Exit(int(bool(checked.counts["refuted"])))


def _save(checked: "Checked", folder: Path, *, force: bool) -> None:
    from pacecheck.counterexamples.witness import file_name

    files = {folder / file_name(name): witness for name, witness in checked.witnesses.items()}
    for path in files:
        require_replaceable(path, force=force)
    for path, witness in files.items():
        write_json(path, witness)
