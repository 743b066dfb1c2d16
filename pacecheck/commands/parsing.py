"""Where our command line departs from Typer's."""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from typer.core import TyperCommand, TyperGroup

from pacecheck.support.errors import BadInput
from pacecheck.support.exit_status import announce


class Command(TyperCommand):
    """Refuses an option with one value that is given twice. Typer would drop the first."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, times in Counter(given).items():
            if times > 1 and not (option.multiple or getattr(option, "is_flag", False)):
                raise BadInput(f"{option.opts[0]} is given {times} times, and takes one value")
        return super().parse_args(ctx, args)


class Group(TyperGroup):
    """Keeps from Typer the errors that it would end with status 1."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _own_statuses():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with _own_statuses():
            return super().invoke(ctx)


@contextmanager
def _own_statuses() -> Iterator[None]:
    try:
        yield
    except (BrokenPipeError, EOFError, KeyboardInterrupt) as error:
        sys.exit(announce(error))
