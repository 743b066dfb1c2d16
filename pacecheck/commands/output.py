"""What every command's output has in common."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated

import typer

from pacecheck.support.exit_status import FAULT, OUR_FAULT

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
ForceFlag = Annotated[
    bool, typer.Option("--force", help="Replace even files that pacecheck did not write.")
]


def print_json(data: object) -> None:
    print(json.dumps(data, indent=1))


def exit_on_faults(faults: Sequence[str]) -> None:
    if faults:
        more = f" (and {len(faults) - 1} more)" if faults[1:] else ""
        print(f"pacecheck: a check broke: {faults[0]}{more}\n{OUR_FAULT}", file=sys.stderr)
        raise typer.Exit(FAULT)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int, str], None]]:
    """Gives a function of the work done, all of the work, and a caption. Terminals only."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = (BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False))
    console = Console(stderr=True)
    with Progress(
        *columns, console=console, transient=True, disable=not sys.stderr.isatty()
    ) as bar:
        task = bar.add_task("")
        yield lambda done, total, text: bar.update(
            task, completed=done, total=total, description=text
        )
