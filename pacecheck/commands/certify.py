"""`pacecheck certify`."""

from pathlib import Path
from typing import Annotated

import typer

from pacecheck.commands.output import ForceFlag, JsonFlag, print_json, progress_bar
from pacecheck.support.exit_status import FINDING, UNDECIDED


def certify(
    ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ID]...",
            help="Results, or a FILE.py with claims of your own; the paper's 30 by default.",
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the Coq files are written.")
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="The proved remarks and side claims too.")
    ] = False,
    jobs: Annotated[int | None, typer.Option(help="Coq processes; one a core by default.")] = None,
    force: ForceFlag = False,
    json: JsonFlag = False,
) -> None:
    """Write the proofs for Coq, and have Coq check them.

    Example: pacecheck certify thm:abspe-lw
    """
    from pacecheck.certify import run

    results = run.chosen(ids or (), everything=everything)
    with progress_bar() as progress:
        done = run.certify(results, out, jobs=jobs, force=force, progress=progress)
    if json:
        print_json(done.to_json())
    else:
        width = max(len(each.id) for each in done.claims)
        for each in done.claims:
            print(f"{each.id:{width}}  {each.sentence}")
        confirmed = [each for each in done.claims if each.checked]
        repaired = sum(each.repaired for each in confirmed)
        aside = f", {repaired} of them only as repaired" if repaired else ""
        print(f"\nCoq {done.version} confirmed {len(confirmed)} of {len(done.claims)}{aside}.")
        if any(each.file for each in done.claims):
            print(f"The statements are in {done.folder / 'Statements'}.")
    statuses = {each.status for each in done.claims}
    raise typer.Exit(
        FINDING if "rejected" in statuses else UNDECIDED if "unproved" in statuses else 0
    )
