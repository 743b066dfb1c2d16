"""`pacecheck reproduce`: the paper's experiments, beside its figures."""

import sys
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from pacecheck.commands.output import ForceFlag, JsonFlag, print_json
from pacecheck.places import default_report_dir
from pacecheck.support.exit_status import INTERRUPTED

NAMES = "demand-gaps, thickness, budget-scales, liquid-welfare, pace, borgs, multiplicative-weights"
COLOURS = {"reproduced": "green", "differs": "red", "underspecified": "yellow"}


def reproduce(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help=f"By default all: {NAMES}.")
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Use as many markets as the paper does.")
    ] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the random markets.")] = 0,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where results go. By default the report's folder."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Workers at once. By default every core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Simulate again what an earlier run has kept.")
    ] = False,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Rerun the paper's experiments, and set our numbers beside its own.

    An interrupted run resumes where it stopped. Exits with 1 if a number differs.

    \b
    Example:
      pacecheck reproduce budget-scales pace
    """
    from pacecheck.checking import extras
    from pacecheck.experiments import driver

    out = out or default_report_dir()
    extras.require_refreshable(out, force=force)
    try:
        result = driver.reproduce(
            names or [],
            out,
            full=full,
            seed=seed,
            fresh=fresh,
            jobs=jobs,
            scheduler=scheduler,
            force=force,
        )
    except KeyboardInterrupt:
        print("pacecheck: interrupted; run it again, without --fresh, to resume", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    try:
        extras.refresh(out, force=force)
    finally:  # a full disk does not cost the numbers
        if as_json:
            print_json(result)
        else:
            _print(result, out)
    if any(figure["status"] == "differs" for figure in result["figures"]):
        raise typer.Exit(1)


def _print(result: dict[str, Any], out: Path) -> None:
    from rich.console import Console

    console = Console(highlight=False, markup=False)
    console.begin_capture()  # Rich would meet a closed pipe by exiting with 1
    for entry in result["experiments"]:
        name = entry["experiment"]
        console.print(f"{entry['title']} ({name}, {entry['markets']} markets)", style="bold")
        if entry["assumed"]:
            console.print(f"Assumed: {entry['assumed']}.")
        console.print(_table([f for f in result["figures"] if f["experiment"] == name]))
        for note in entry["notes"]:
            console.print(note)
        console.print()
    counts = Counter(figure["status"] for figure in result["figures"])
    console.print(", ".join(f"{status}: {counts[status]}" for status in COLOURS), style="bold")
    if result["reduced"]:
        console.print(f"This was a reduced run. {result['reduced']}")
    console.print(f"Tables and plots are in {out / 'experiments'}", soft_wrap=True)
    print(console.end_capture(), end="")


def _table(figures: list[dict[str, Any]]) -> Any:
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table("number", "paper", "ours (95% interval)", box=box.SIMPLE_HEAD, pad_edge=False)
    table.add_column("status", no_wrap=True)
    for figure in figures:
        low, high = figure["spread"]
        ours = Text(f"{figure['measured']:.3g} ({low:.3g} to {high:.3g})")
        main, *others = figure["readings"]
        if figure["status"] != "reproduced":
            for other in others:
                ours.append(f"\n{other['measured']:.3g} if {other['reading']}", style="dim")
        status = Text(figure["status"], style=COLOURS[figure["status"]])
        if figure["status"] == "underspecified":
            status.append("\n(ours agrees)" if main["agrees"] else "\n(ours misses)", style="dim")
        table.add_row(figure["name"], figure["paper"], ours, status)
    return table
