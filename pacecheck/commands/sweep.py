"""`pacecheck sweep`: the equilibria along a range of one number."""

from pathlib import Path
from typing import Annotated

import typer

from pacecheck.commands import market_options as options
from pacecheck.commands.output import ForceFlag, JsonFlag


def sweep(
    market: options.MarketArgument,
    over: Annotated[
        str,
        typer.Option(
            metavar="NUMBER",
            help="What varies: budget[0], v[0][1], delta, or a key such as reserves.",
        ),
    ],
    start: Annotated[str, typer.Option("--from", metavar="A", help="Its first value.")],
    stop: Annotated[str, typer.Option("--to", metavar="B", help="Its last value.")],
    points: Annotated[int, typer.Option(metavar="N", help="How many, evenly spaced.")] = 21,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draws them, as .png, .svg or .pdf.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Writes them as CSV.")] = None,
    mechanism: options.MechanismOption = None,
    settings: options.SetOption = None,
    delta: options.DeltaOption = None,
    error: options.ErrorOption = "1e-15",
    ignore: options.IgnoreOption = None,
    goods: options.GoodsOption = None,
    keep: options.KeepOption = None,
    budget: options.BudgetOption = None,
    sheet: options.SheetOption = None,
    empty_as_zero: options.EmptyFlag = False,
    latex: options.LatexFlag = False,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Follow a market's equilibrium as one of its numbers varies.

    \b
    Examples:
      pacecheck sweep examples/advertisers.csv --over 'budget[Northwind]' --from 1 --to 9
      pacecheck sweep examples/first-price.json --over reserves --from 0 --to 6 --plot reserves.png
    """
    from pacecheck.markets import sweep as markets

    found = markets.sweep(
        market,
        over,
        start,
        stop,
        points,
        mechanism=mechanism,
        error=error,
        set=options.keys_from(settings),
        delta=delta,
        plot=plot,
        csv=csv,
        force=force,
        ignore=ignore,
        goods=goods,
        keep=keep,
        budget=budget,
        sheet=sheet,
        empty_as_zero=empty_as_zero,
    )
    options.print_answer(found, as_json=as_json, latex=latex)
