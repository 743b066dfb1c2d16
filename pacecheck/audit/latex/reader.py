"""Expands a paper with all the commands that we know."""

# Each of these enters its commands in the tables.
from pacecheck.audit.latex import built_in, choices  # noqa: F401
from pacecheck.audit.latex.conditionals import branch, is_conditional
from pacecheck.audit.latex.declarations import set_switch
from pacecheck.audit.latex.document import Document
from pacecheck.audit.latex.environments import obey_as_block, restate
from pacecheck.audit.latex.expansion import Commands, Expander, PastLimit
from pacecheck.audit.latex.handling import EXPANDABLE, FIXED, REPLACEABLE
from pacecheck.audit.latex.includes import note_unread_files
from pacecheck.audit.latex.ledger import switch_set_by
from pacecheck.audit.latex.macros import Macro
from pacecheck.audit.latex.numbers import assign_register, is_register
from pacecheck.audit.latex.packages import LATEX, stand_in
from pacecheck.audit.latex.sources import Sources
from pacecheck.audit.latex.state import OpenFile
from pacecheck.audit.latex.tokens import Token
from pacecheck.support.errors import BadInput

HANDLERS = FIXED | REPLACEABLE | EXPANDABLE
# How many macros or packages may turn out to loop for us, though not for TeX.
_LOOPS = 8


def _other(tex: Expander, token: Token) -> None:
    text = token.text
    if is_conditional(tex, text, tex.stream.ahead()):
        branch(tex, token)
    elif is_register(tex, text):
        assign_register(tex, token)
    elif text in tex.restated:
        restate(tex, token)
    elif (switch := switch_set_by(text)) and (switch in tex.switches or tex.in_preamble):
        if switch not in tex.switches:
            tex.output.append(token)
        set_switch(tex, token, switch, text.endswith("true"))
    elif not obey_as_block(tex, token):
        tex.scopes.is_global = False
        tex.output.append(token)


_COMMANDS = Commands(HANDLERS, FIXED, EXPANDABLE, _other, is_conditional, branch)


def expand(sources: Sources) -> Document:
    frozen: set[str] = set()
    while True:
        tex = Expander(sources, _COMMANDS, frozen)
        try:
            return _read(tex)
        except PastLimit:
            looping = tex.files[-1].name if tex.in_style else _looping(tex)
            if not looping or looping in frozen or len(frozen) == _LOOPS:
                raise
            frozen.add(looping)
            sources.size = 0
        except RecursionError:
            place = tex.stream.stack[-1].place if tex.stream.peek() else sources.main
            raise BadInput(f"{place}: macros are nested past the limit") from None


def _read(tex: Expander) -> Document:
    document, start = tex.document, Token("", tex.sources.main, 1)
    tex.open(OpenFile(start.file, ""), start)
    stand_in(tex, LATEX, start)
    tex.run()
    if tex.open_environments:
        opened = tex.open_environments[-1]
        raise BadInput(f"{opened.at.place}: \\begin{{{opened.name}}} is never closed")
    if document.document_class and not document.whole:
        raise BadInput(f"{start.file}: there is no \\begin{{document}}")
    for name in tex.frozen:
        if name in document.files:
            document.warn(Token("", name, 1), "cannot follow this file; read only its definitions")
            continue
        at = next((token for token in document.tokens if token.text == name), start)
        document.warn(at, f"{name} names itself, and we cannot tell where it stops; not expanded")
    tex.ledger.note_commands("command of a package", tex.style_tokens)
    _note_swallowed_spaces(tex)
    note_unread_files(tex)
    has_expl3 = any(piece.tokens[0].text == "\\ExplSyntaxOn" for piece in tex.ledger.pieces)
    document.unfollowed = tex.ledger.close(has_unseen=tex.has_unseen or has_expl3)
    return document


def _looping(tex: Expander) -> str | None:
    """The busiest macro that leads back to itself through something that we do not know."""
    for name, _ in tex.ledger.calls.most_common(20):
        reached = [name]
        for each in reached:
            body = tex.macros[each].body if each in tex.macros else ()
            reached += {t.text for t in body if t.text[0] == "\\"}.difference(reached[1:])
        is_unknown = any(not tex.knows(each) and each not in tex.registers for each in reached)
        in_style = any(
            t.file.endswith((".sty", ".cls")) for t in tex.macros.get(name, Macro(())).body
        )
        if name in reached[1:] and (is_unknown or in_style or tex.guessed):
            return name
    return None


def _note_swallowed_spaces(tex: Expander) -> None:
    r"""We read `\name word` as two words, as its author meant. TeX prints them as one."""
    before, space = Token("", "", 0), None
    for token in tex.document.tokens:
        if token.skipped:
            space = token
            continue
        if space and before.text[-1:].isalnum() and before.text[0] != "\\" and token.text.isalnum():
            tex.ledger.note("space that TeX swallows", [before, space, token])
        before, space = token, None
