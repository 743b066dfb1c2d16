"""`pacecheck show`."""

from typing import Annotated

import typer

from pacecheck.commands.output import JsonFlag, exit_on_faults, print_json, progress_bar


def show(
    id: Annotated[
        str,
        typer.Argument(
            metavar="ID",
            help='A result, by id or as "Theorem 3"; a part; or a lemma or stronger form.',
        ),
    ],
    json: JsonFlag = False,
) -> None:
    """One claim: its statement, hypotheses, verdict, proof or witness, and repair.

    Example: pacecheck show thm:abspe-lw
    """
    from pacecheck.checking import run, terminal
    from pacecheck.checking.faults import faults
    from pacecheck.checking.lookup import look_up

    with progress_bar() as progress:
        entry, failures = look_up(id, progress)
    if json:
        print_json(entry)
    else:
        print(*terminal.describe(entry), *(f"FAILED {failure}" for failure in failures), sep="\n")
    if run.INTERRUPTED in failures:
        raise KeyboardInterrupt
    exit_on_faults(faults(run.claim_entries([entry]), failures))
    raise typer.Exit(1 if failures else 0)
