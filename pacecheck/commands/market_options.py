"""The options with which `solve` and `sweep` read a market."""

from typing import Annotated, Any

import typer

from pacecheck.support.errors import BadInput


def _text(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


MarketArgument = Annotated[
    str,
    typer.Argument(
        metavar="MARKET",
        help="A JSON, CSV or .xlsx market, a saved witness, or - for standard input.",
    ),
]
MechanismOption = Annotated[str | None, _text("NAME|FILE.py", "Overrides the file's mechanism.")]
SetOption = Annotated[
    list[str] | None,
    _text(
        "KEY=VALUE", "Sets a key of the market, such as qualities=1,1/2. May be repeated.", "--set"
    ),
]
ErrorOption = Annotated[str, _text("BOUND", "The largest error in an irrational answer.")]
DeltaOption = Annotated[
    str | None, _text("X", "Smooths the mechanism, with a width between 0 and 1.")
]
IgnoreOption = Annotated[
    list[str] | None, _text("NAME", "Leaves out a table's row or column. May be repeated.")
]
GoodsOption = Annotated[
    str | None, _text("NAMES", "The goods, with commas between them. Other columns are left out.")
]
KeepOption = Annotated[
    list[str] | None,
    _text("NAME", "Takes a doubtful row or column as a buyer or a good. May be repeated."),
]
BudgetOption = Annotated[str | None, _text("NAME", "The title of the budgets, if it is unusual.")]
SheetOption = Annotated[str | None, _text("NAME", "The sheet of a workbook.")]
EmptyFlag = Annotated[bool, typer.Option("--empty-as-zero", help="Reads an empty value as 0.")]
LatexFlag = Annotated[bool, typer.Option("--latex", help="Prints a LaTeX table.")]


def keys_from(settings: list[str] | None) -> dict[str, Any]:
    from pacecheck.mechanisms.markets.settings import read_setting

    options: dict[str, Any] = {}
    for key, value in map(read_setting, settings or ()):
        if key in options:
            raise BadInput(f"--set {key} is given twice, and takes one value")
        options[key] = value
    return options


def print_answer(answer: Any, *, as_json: bool, latex: bool) -> None:
    """With both flags, the table is the JSON's `latex`."""
    from pacecheck.commands.output import print_json

    if as_json:
        print_json(answer.to_json() | ({"latex": answer.to_latex()} if latex else {}))
    else:
        print(answer.to_latex() if latex else answer)
