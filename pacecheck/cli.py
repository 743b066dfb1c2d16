"""The `pacecheck` command: its subcommands, and its way out."""

import io
import sys

import typer

from pacecheck.commands.assumptions import assumptions
from pacecheck.commands.audit import audit
from pacecheck.commands.certify import certify
from pacecheck.commands.check import check
from pacecheck.commands.errata import errata
from pacecheck.commands.outline import outline
from pacecheck.commands.parsing import Command, Group
from pacecheck.commands.replay import replay
from pacecheck.commands.reproduce import reproduce
from pacecheck.commands.search import SearchCommand, search
from pacecheck.commands.show import show
from pacecheck.commands.solve import solve
from pacecheck.commands.steps import steps
from pacecheck.commands.sweep import sweep
from pacecheck.support.exit_status import status_of

app = typer.Typer(
    cls=Group,
    help="Check the paper 'Pacing Equilibria in Abstract Mechanisms', and conjectures like it.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _group() -> None:
    """Keeps each subcommand's name on the command line."""


for command in (
    check,
    show,
    search,
    replay,
    solve,
    sweep,
    assumptions,
    outline,
    steps,
    audit,
    errata,
    certify,
    reproduce,
):
    app.command(cls=SearchCommand if command is search else Command)(command)


def main() -> None:
    # On Windows, output to a file or a pipe has an encoding with no Greek letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(status_of(app))
