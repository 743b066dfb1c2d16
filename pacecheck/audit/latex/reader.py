"""Expands a paper with all the commands that we know."""

from pacecheck.audit.latex.built_in import BUILT_IN
from pacecheck.audit.latex.conditionals import CONDITIONALS, branch, opens_conditional
from pacecheck.audit.latex.declarations import DECLARATIONS
from pacecheck.audit.latex.document import Document
from pacecheck.audit.latex.expansion import Commands, Expander
from pacecheck.audit.latex.sources import Sources
from pacecheck.audit.latex.tokens import Token

HANDLERS = DECLARATIONS | CONDITIONALS | BUILT_IN


def expand(sources: Sources) -> Document:
    commands = Commands(HANDLERS, DECLARATIONS, _other_conditional)
    return Expander(sources, commands).run()


def _other_conditional(tex: Expander, token: Token) -> bool:
    if opens := opens_conditional(tex, token.text):
        branch(tex, token)
    return opens
