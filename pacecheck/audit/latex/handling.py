"""The tables of the commands that we know. Each module of commands enters its own."""

from collections.abc import Callable

from pacecheck.audit.latex.expansion import Handler
from pacecheck.audit.latex.vocabulary import commands

# These keep their meaning, whatever the paper defines.
FIXED: dict[str, Handler] = {}
# A paper's own definition takes the place of one of these.
REPLACEABLE: dict[str, Handler] = {}
# So too of these, which TeX obeys also inside a name, a number or an \edef.
EXPANDABLE: dict[str, Handler] = {}


def handles(table: dict[str, Handler], names: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        table.update(dict.fromkeys(commands(names), handler))
        return handler

    return register
