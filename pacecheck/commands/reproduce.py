"""`pacecheck reproduce`: the paper's experiments, beside its figures."""

import sys
import textwrap
from collections import Counter
from itertools import zip_longest
from pathlib import Path
from typing import Annotated, Any

import typer

from pacecheck.commands.output import ForceFlag, JsonFlag, print_json
from pacecheck.places import default_report_dir
from pacecheck.support.exit_status import INTERRUPTED
from pacecheck.support.tables import aligned

NAMES = "demand-gaps, thickness, budget-scales, liquid-welfare, pace, borgs, multiplicative-weights"
STATUSES = ("reproduced", "differs", "underspecified")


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
    for entry in result["experiments"]:
        name = entry["experiment"]
        print(f"{entry['title']} ({name}, {entry['markets']} markets)")
        if entry["assumed"]:
            print(textwrap.fill(f"Assumed: {entry['assumed']}.", 100))
        print(*_table([f for f in result["figures"] if f["experiment"] == name]), sep="\n")
        print(*(textwrap.fill(note, 100) + "\n" for note in entry["notes"]), sep="")
    counts = Counter(figure["status"] for figure in result["figures"])
    print(", ".join(f"{status}: {counts[status]}" for status in STATUSES))
    if result["reduced"]:
        print(textwrap.fill(f"This was a reduced run. {result['reduced']}", 100))
    print(f"Tables and plots are in {out / 'experiments'}")


def _table(figures: list[dict[str, Any]]) -> list[str]:
    rows = [("number", "paper", "ours (95% interval)", "status")]
    for figure in figures:
        low, high = figure["spread"]
        main, *others = figure["readings"]
        ours = [f"{figure['measured']:.3g} ({low:.3g} to {high:.3g})"]
        status = [figure["status"]]
        if figure["status"] != "reproduced":
            readings = (f"{other['measured']:.3g} if {other['reading']}" for other in others)
            ours += [line for reading in readings for line in _wrap(reading, 28)]
        if figure["status"] == "underspecified":
            status.append("(ours agrees)" if main["agrees"] else "(ours misses)")
        cells = _wrap(figure["name"], 32), _wrap(figure["paper"], 18), ours, status
        rows += zip_longest(*cells, fillvalue="")
    return [f"  {line}" for line in aligned(rows)]


def _wrap(cell: str, width: int) -> list[str]:
    return textwrap.wrap(cell, width, subsequent_indent=" ")
