"""`pacecheck solve`: a market's equilibrium."""

from typing import Annotated

import typer

from pacecheck.commands import market_options as options
from pacecheck.commands.output import JsonFlag


def solve(
    market: options.MarketArgument,
    mechanism: options.MechanismOption = None,
    settings: options.SetOption = None,
    delta: options.DeltaOption = None,
    optimum: Annotated[
        bool, typer.Option("--optimum", help="Adds the optimal liquid welfare.")
    ] = False,
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help="Solves CP1 and CP2 with Clarabel too.")
    ] = False,
    error: options.ErrorOption = "1e-15",
    ignore: options.IgnoreOption = None,
    goods: options.GoodsOption = None,
    keep: options.KeepOption = None,
    budget: options.BudgetOption = None,
    sheet: options.SheetOption = None,
    empty_as_zero: options.EmptyFlag = False,
    latex: options.LatexFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Find a market's pacing equilibrium, exactly or with a certified error.

    \b
    Examples:
      pacecheck solve examples/advertisers.csv --optimum
      pacecheck solve examples/bids.csv --latex
      pacecheck solve examples/advertisers.csv --mechanism position --set qualities=1,1/2
      pacecheck solve examples/first-price.json --mechanism examples/runner_up_discount.py
    """
    from pacecheck.markets import solve as markets
    from pacecheck.mechanisms.markets.numbers import number

    found = markets.solve(
        market,
        mechanism=mechanism,
        error=number(error, "--error", positive=True),
        set=options.keys_from(settings),
        delta=delta,
        optimum=optimum,
        cross_check=cross_check,
        ignore=ignore,
        goods=goods,
        keep=keep,
        budget=budget,
        sheet=sheet,
        empty_as_zero=empty_as_zero,
    )
    options.print_answer(found, as_json=as_json, latex=latex)
