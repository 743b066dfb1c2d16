"""`pacecheck assumptions`: which of the paper's assumptions a mechanism meets."""

from pathlib import Path
from typing import Annotated

import typer

from pacecheck.commands.output import ForceFlag, JsonFlag, print_json


def assumptions(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME or FILE.py]", help="A mechanism. Without one, all of them."),
    ] = None,
    cases: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="How many cases to try per property.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of those cases.")] = 0,
    save: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each witness there, for `replay`.")
    ] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Say which of the paper's assumptions a mechanism meets, and so which results apply to it.

    \b
    Examples:
      pacecheck assumptions
      pacecheck assumptions matching
      pacecheck assumptions examples/runner_up_discount.py --save witnesses
    """
    from pacecheck.assumptions import assessment, output
    from pacecheck.mechanisms.rules.custom import names_a_file

    if save:
        output.require_witness_place(name, save, force=force)
    if name is None:
        entries = assessment.table(cases=cases or assessment.TABLE_CASES, seed=seed)
    else:
        entries = [output.examine(name, cases=cases, seed=seed)]
    try:
        saved = output.save_witnesses(entries, save, force=force) if save else []
    finally:  # a full disk does not cost the answer
        if as_json:
            print_json({"format": 1} | ({"mechanisms": entries} if name is None else entries[0]))
        else:
            print(output.as_table(entries) if name is None else output.as_text(entries[0]))
    if saved and not as_json:
        own = f" --file {name}" if name and names_a_file(name) else ""
        print(f"\nWitnesses are in {save}. To confirm one: pacecheck replay {saved[0]}{own}")
