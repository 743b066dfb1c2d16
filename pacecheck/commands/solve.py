"""`pacecheck solve`: a market's equilibrium."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from pacecheck.commands.output import JsonFlag, print_json
from pacecheck.support.errors import BadInput


def solve(
    market: Annotated[
        Path, typer.Argument(metavar="MARKET", help="A JSON or CSV market, or a saved witness.")
    ],
    mechanism: Annotated[
        str | None, typer.Option(metavar="NAME|FILE.py", help="Overrides the file's mechanism.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="Sets a key of the market, such as qualities=1,1/2. May be repeated.",
        ),
    ] = None,
    error: Annotated[
        str, typer.Option(metavar="BOUND", help="The largest error in an irrational answer.")
    ] = "1e-15",
    as_json: JsonFlag = False,
) -> None:
    """Find a market's pacing equilibrium, exactly or with a certified error.

    \b
    Examples:
      pacecheck solve examples/position.json
      pacecheck solve examples/advertisers.csv --mechanism position --set qualities=1,1/2
      pacecheck solve examples/first-price.json --mechanism examples/runner_up_discount.py
    """
    from pacecheck.markets.output import as_mapping, as_text
    from pacecheck.markets.solve import equilibrium_of, own_rule
    from pacecheck.mechanisms.markets.files import read_market
    from pacecheck.mechanisms.markets.numbers import number

    bound = number(error, "--error", positive=True)
    options: dict[str, Any] = {}
    for key, value in map(_setting, settings or ()):
        if key in options:
            raise BadInput(f"--set {key} is given twice, and takes one value")
        options[key] = value
    rule = own_rule(mechanism)
    given = read_market(market, None if rule else mechanism, options)
    # The other half of the error is left for writing the numbers as decimals.
    found = equilibrium_of(given, bound / 2, rule)
    if rule and mechanism:
        given = replace(given, mechanism=Path(mechanism).name)
    if as_json:
        print_json(as_mapping(given, found, bound))
    else:
        print(as_text(given, found, bound))


def _setting(text: str) -> tuple[str, Any]:
    """A number, numbers with commas between them, or a JSON list."""
    from pacecheck.mechanisms.markets.files import parse_json

    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise BadInput(f"--set {text}: expected KEY=VALUE, such as qualities=1,1/2")
    if not value.startswith("["):
        is_list = "," in value or key.lower() == "qualities"  # even one slot is a list
        return key.lower(), value.split(",") if is_list else value
    try:
        return key.lower(), parse_json(value)
    except BadInput as fault:
        raise BadInput(f"--set {key}: {fault}") from None
