"""`pacecheck show`."""

from typing import Annotated

import typer

from pacecheck.commands.output import JsonFlag, print_json, progress_bar


def show(
    id: Annotated[str, typer.Argument(metavar="ID", help="A result, or one part of it.")],
    json: JsonFlag = False,
) -> None:
    """One claim: its statement, hypotheses, verdict, proof or witness, and repair.

    Example: pacecheck show thm:abspe-lw
    """
    from claims import catalog
    from pacecheck.checking import run, terminal
    from pacecheck.checking.engines import Options

    result = catalog.find(id)
    sides = [each for each in catalog.results() if each.about == id]
    with progress_bar() as progress:
        data = run.check([result, *sides], Options(), progress=progress)
    whole = data["claims"][0]
    candidates = [whole, whole["repair"] or whole, *run.claim_entries([whole])]
    entry = next(each for each in candidates if each["id"] == id)
    failures = data["run"]["failures"]
    if json:
        print_json(entry)
    else:
        print(*terminal.describe(entry), *(f"FAILED {failure}" for failure in failures), sep="\n")
    raise typer.Exit(1 if failures else 0)
