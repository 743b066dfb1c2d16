r"""\begin and \end. A slip in their pairing outside the statements costs only a warning."""

from difflib import get_close_matches
from itertools import chain

from pacecheck.audit.latex import vocabulary
from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.handling import FIXED, handles
from pacecheck.audit.latex.macros import body_of
from pacecheck.audit.latex.scopes import ENVIRONMENT
from pacecheck.audit.latex.state import OpenEnvironment
from pacecheck.audit.latex.statements import number_statement, start_appendix
from pacecheck.audit.latex.tokens import VERBATIM, Stream, Token, spell
from pacecheck.support.errors import BadInput


@handles(FIXED, "begin")
def _begin(tex: Expander, call: Token) -> None:
    name = tex.name()
    if tex.in_style or (tex.preamble_braces and name != "document"):
        tex.emit(call, f"\\begin{{{name}}}")
    elif name in tex.hidden or name in tex.verbatim:
        body = body_of(tex.stream, call.becomes(f"\\begin{{{name}}}"), nests=False)
        tex.stream.next()
        tex.stream.argument()
        if name in tex.verbatim:
            tex.emit(call, VERBATIM + spell(body))
        elif name in tex.ledger.uncertain:
            tex.note("text that may be typeset", body)
    elif name != "document":
        begin(tex, name, call)
    elif tex.document.whole:
        tex.files[-1].nested = True
    elif tex.at_begin_document:
        tex.stream.push([call, *(call.becomes(text) for text in ("{", name, "}"))])
        file, code = tex.at_begin_document.pop(0)
        tex.enter(file, code, call)
    else:
        tex.ledger.note_commands("command of the preamble", tex.document.tokens)
        tex.document.whole = True
        tex.document.tokens.clear()
        tex.document.numbers.clear()
        tex.preamble_braces.clear()
        tex.scopes.groups.clear()
        tex.open_environments = [OpenEnvironment(name, call, [], 0)]


@handles(FIXED, "end")
def _end(tex: Expander, call: Token) -> None:
    name = tex.name()
    given = next((e.arguments for e in reversed(tex.open_environments) if e.name == name), None)
    if tex.in_style or (tex.in_preamble and given is None):
        tex.emit(call, f"\\end{{{name}}}")
    elif name == "document" and tex.files[-1].nested:
        tex.stream.rest()
    elif (macro := tex.environments.get(name)) and given is not None:
        # The environment closes once its own closing code has run.
        tex.stream.push([call.becomes(text) for text in ("\\end@now", "{", name or " ", "}")])
        tex.insert(macro.closing, given, call)
    else:
        if name == "document" and any(not each.decided for each in tex.open_conditionals):
            tex.note("text that may be typeset", tex.stream.rest())
        close(tex, name, call)


@handles(FIXED, "end@now")
def _end_now(tex: Expander, call: Token) -> None:
    close(tex, tex.stream.name(), call)


def _is_marked(tex: Expander, name: str) -> bool:
    return name not in tex.environments or tex.document.is_proof(name)


def begin(tex: Expander, name: str, at: Token) -> None:
    opening, macro = at.becomes(f"\\begin{{{name}}}"), tex.environments.get(name)
    if macro and macro.is_internal and not tex.can_follow(macro.body + macro.closing):
        tex.ledger.exposed.add(name)
        del tex.environments[name]
        macro = None
    tex.ledger.calls[name] += 1
    arguments = macro.arguments(tex.stream, opening) if macro else []
    tex.open_environments.append(OpenEnvironment(name, at, arguments, len(tex.scopes.groups)))
    tex.scopes.open(ENVIRONMENT, in_math=name.rstrip("*") in vocabulary.DISPLAYS or None)
    if name.lower() in ("appendices", "appendix"):
        start_appendix(tex)
    if _is_marked(tex, name):
        tex.output.append(opening)
        _number(tex, name, opening)
    if macro:
        tex.insert(macro.body, arguments, opening)
    # A statement headed "Theorem \ref{..}" repeats that one; its title says so.
    heading = tex.expanded(tex.headings.get(name, []))
    if any(token.text in vocabulary.REFERENCES for token in heading):
        tex.stream.optional()
        tex.insert((at.becomes("["), *heading, at.becomes("]")), [], at)


def _number(tex: Expander, name: str, opening: Token) -> None:
    numbers = tex.document.numbers
    if name.rstrip("*") == "restatable":
        ahead = Stream(tex.stream.stack[:-300:-1])
        ahead.optional()
        kind, command = ahead.name(), ahead.name()
        tex.restated["\\" + command] = (kind, opening)
        number = None if name[-1] == "*" else number_statement(tex, kind, opening)
        numbers.setdefault(opening, []).append(number)
    elif tex.document.kind_of(name):
        numbers.setdefault(opening, []).append(number_statement(tex, name, opening))
    elif name.rstrip("*") in vocabulary.ALGORITHMS:
        numbers.setdefault(opening, []).append(None)


def restate(tex: Expander, call: Token) -> None:
    """Without a star it is counted, and that is the number of a statement that had none."""
    kind, opening = tex.restated[call.text]
    if tex.stream.ahead() != "*":
        number, numbers = (
            number_statement(tex, kind, call),
            tex.document.numbers.get(opening) or [None],
        )
        numbers[-1] = numbers[-1] or number
    tex.output.append(call)


def _is_statement(tex: Expander, name: str) -> bool:
    return bool(tex.document.kind_of(name)) or name.rstrip("*") == "restatable"


def close(tex: Expander, name: str, at: Token) -> None:
    opened = tex.open_environments
    index = next((i for i in reversed(range(len(opened))) if opened[i].name == name), None)
    if index is None:
        inner = opened[-1] if opened and opened[-1].name != "document" else None
        hint = f"; \\begin{{{inner.name}}} at {inner.at.place} is open" if inner else ""
        _slip(tex, at, name, f"\\end{{{name}}} has no \\begin{hint}")
        if not inner or not _is_meant(tex, inner.name, name):
            return
        index = len(opened) - 1
    while len(opened) > index + 1:
        inner = opened[-1]
        hint = f"\\end{{{name}}} comes first, at {at.place}"
        _slip(tex, inner.at, inner.name, f"\\begin{{{inner.name}}} is never closed ({hint})")
        _leave(tex, at)
    _leave(tex, at)


def _is_meant(tex: Expander, inner: str, name: str) -> bool:
    pair = {inner.rstrip("*"), name.rstrip("*")}
    alike = pair <= vocabulary.DISPLAYS or pair <= vocabulary.LISTS
    return (alike or bool(get_close_matches(name, [inner]))) and not tex.document.is_proof(inner)


def _slip(tex: Expander, at: Token, name: str, message: str) -> None:
    """Where a statement or a proof ends is never guessed."""
    around = (each.name for each in tex.open_environments)
    if tex.document.is_proof(name) or any(_is_statement(tex, each) for each in (name, *around)):
        raise BadInput(f"{at.place}: {message}")
    tex.document.warn(at, message)
    tex.note("unpaired environment", [at.becomes(f"\\end{{{name}}}")])


def _leave(tex: Expander, at: Token) -> None:
    closed = tex.open_environments.pop()
    tex.finished = closed.name == "document"
    if not tex.finished and _is_marked(tex, closed.name):
        tex.emit(at, f"\\end{{{closed.name}}}")
    tex.scopes.unwind(closed.depth)


def obey_as_block(tex: Expander, token: Token) -> bool:
    r"""Whether it is the \name or the \endname of a statement or a proof, and was obeyed."""
    name, opened = token.text[1:], tex.open_environments
    innermost = opened[-1].name if opened else ""
    if tex.in_style:
        return False
    if _is_block(tex, name) and _will_end(tex, name, innermost):
        begin(tex, name, token)
    elif name == "end" + innermost and _is_block(tex, innermost):
        close(tex, innermost, token)
    else:
        return False
    return True


def _is_block(tex: Expander, name: str) -> bool:
    return name == "proof" or name in tex.document.kinds


def _will_end(tex: Expander, name: str, innermost: str) -> bool:
    r"""Whether an \endname is to come. Old papers end a \proof with \qed, or not at all."""
    wrapper = tex.environments.get(innermost)
    ahead = chain(wrapper.closing if wrapper else (), reversed(tex.stream.stack))
    ends = (f"\\{name}", f"\\end{name}")
    return next((token.text for token in ahead if token.text in ends), "") == ends[1]
