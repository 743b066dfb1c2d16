"""`pacecheck check`."""

from pathlib import Path
from typing import Annotated

import typer

from pacecheck.commands.output import JsonFlag, print_json, progress_bar


def check(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Results to check; all by default."),
    ] = None,
    deep: Annotated[
        bool, typer.Option("--deep", help="Widen every search, and have cvc5 confirm the proofs.")
    ] = False,
    seed: Annotated[int, typer.Option(help="The seed of the random cases.")] = 0,
    jobs: Annotated[
        int | None, typer.Option(help="Worker processes; one a core by default.")
    ] = None,
    paper: Annotated[
        Path | None,
        typer.Option(
            metavar="TEX", help="Confirm that the claims agree with this file's formulas."
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the report is written.")
    ] = None,
    smtlib: Annotated[
        Path | None, typer.Option(metavar="DIR", help="With --deep: write each solver step there.")
    ] = None,
    store: Annotated[
        bool, typer.Option("--store", help="In a checkout: keep the witnesses that were found.")
    ] = False,
    json: JsonFlag = False,
) -> None:
    """Check the paper's results, and write a report.

    Example: pacecheck check lem:join-closure
    """
    from claims import catalog
    from logic.errors import BadInput
    from pacecheck import places
    from pacecheck.audit.faithfulness import from_paper, summary
    from pacecheck.audit.paper import read_paper
    from pacecheck.checking import run, storing, terminal
    from pacecheck.checking.engines import Options

    if smtlib and not deep:
        raise BadInput("--smtlib goes with --deep")
    if store and not places.in_checkout():
        raise BadInput("--store writes into the source tree, so it works only in a checkout")
    folder = report or places.default_report_dir()
    places.require_writable(folder)
    results = list(dict.fromkeys(map(catalog.find, ids))) if ids else catalog.results()
    bindings = from_paper(results, read_paper(paper)) if paper else None
    with progress_bar() as progress:
        options = Options(seed=seed, deep=deep, smtlib=smtlib)
        data = run.check(results, options, jobs=jobs, bindings=bindings, progress=progress)
    page = run.write_report(data, folder)
    if store:
        storing.store_witnesses(data)
    if json:
        print_json(data)
    else:
        print(
            *([summary(bindings), ""] if bindings else []),
            *terminal.verdict_table(data),
            f"Report: {page}",
            sep="\n",
        )
    raise typer.Exit(1 if data["run"]["failures"] else 0)
