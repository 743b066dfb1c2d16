"""The `pacecheck` command: its subcommands, and what becomes of bad input."""

import io
import sys

import typer

from logic.errors import BadInput
from pacecheck.commands.assumptions import assumptions
from pacecheck.commands.audit import audit
from pacecheck.commands.check import check
from pacecheck.commands.outline import outline
from pacecheck.commands.replay import replay
from pacecheck.commands.reproduce import reproduce
from pacecheck.commands.search import SearchCommand, search
from pacecheck.commands.show import show
from pacecheck.commands.solve import solve

app = typer.Typer(
    help="Check the paper 'Pacing Equilibria in Abstract Mechanisms', and conjectures like it.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _group() -> None:
    """Keeps each subcommand's name on the command line."""


app.command()(check)
app.command()(show)
app.command(cls=SearchCommand)(search)
app.command()(replay)
app.command()(solve)
app.command()(assumptions)
app.command()(outline)
app.command()(audit)
app.command()(reproduce)


def main() -> None:
    # On Windows, output to a file or a pipe has an encoding with no Greek letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app()
    except BadInput as error:
        print(f"pacecheck: {error}", file=sys.stderr)
        sys.exit(2)
