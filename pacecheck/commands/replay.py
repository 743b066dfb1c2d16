"""`pacecheck replay`."""

from pathlib import Path
from typing import Annotated

import typer

from pacecheck.commands.output import JsonFlag, print_json


def replay(
    witness: Annotated[
        Path, typer.Argument(help="A witness from a report or from `search --save`.")
    ],
    file: Annotated[
        Path | None,
        typer.Option(metavar="FILE.py", help="The conjecture or mechanism that it is about."),
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Confirm a saved counterexample by exact arithmetic, with no search and no solver.

    Example: pacecheck replay report/out/witnesses/lem_borgs-pacing-time.json
    """
    from pacecheck.checking.replay import replay_file

    confirmed, message, fresh = replay_file(witness, file)
    if json:
        print_json({"confirmed": confirmed, "message": message, "witness": fresh})
    else:
        print(message)
    raise typer.Exit(0 if confirmed else 1)
