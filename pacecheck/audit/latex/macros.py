"""The paper's own commands and environments: their definitions, and what a call stands for."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pacecheck.audit.latex.tokens import END_OF_FILE, Stream, Token, spell, tokenize, ungrouped
from pacecheck.support.errors import BadInput

NO_VALUE = "\\NoValue"
_PARAMETER = re.compile(r"#[1-9]")


@dataclass(frozen=True)
class Parameter:
    """In xparse's letters: m is required, o optional, t a flag, u runs up to `delimiter`.

    b is the body of an environment. p is no argument: its `delimiter` must follow the macro's name.
    """

    kind: str = "m"
    opening: str = "["
    closing: str = "]"
    default: tuple[Token, ...] | None = None
    delimiter: tuple[str, ...] = ()


@dataclass(frozen=True)
class Macro:
    body: tuple[Token, ...]
    parameters: tuple[Parameter, ...] = ()
    # What an environment does at its \end.
    closing: tuple[Token, ...] = ()

    # Two macros that differ only in this are not the same for \ifx.
    is_long: bool = False
    # \edef leaves it as it is.
    is_robust: bool = False
    # From a style, and made of commands with an @.
    is_internal: bool = False
    # From our stand-in for LaTeX or a package.
    is_ours: bool = False
    names_itself: bool = False

    def arguments(self, stream: Stream, call: Token) -> list[list[Token]]:
        found = [(each, _read(each, stream, call)) for each in self.parameters]
        return [argument for each, argument in found if each.kind != "p"]

    def spelled(self, at: Token) -> list[Token]:
        """All that it consists of, as tokens."""
        tokens: list[Token] = []
        for number, each in enumerate(self.parameters, 1):
            tokens += [at.becomes(text) for text in (f"#{number}", *each.delimiter)]
            if each.kind in "ot":
                tokens += [
                    at.becomes(each.opening),
                    *(each.default or ()),
                    at.becomes(each.closing),
                ]
        for part in (self.body, self.closing) if self.closing else (self.body,):
            tokens += [at.becomes("{"), *part, at.becomes("}")]
        return tokens


def substitute(body: Sequence[Token], arguments: list[list[Token]], call: Token) -> list[Token]:
    """The body with its arguments filled in, placed at the call."""
    result: list[Token] = []
    for token in body:
        text = token.text
        if text.startswith("##"):
            result.append(call.becomes(text[text.count("#") // 2 :]))
        elif text[0] == "#" and len(text) == 2 and int(text[1]) <= len(arguments):
            result += arguments[int(text[1]) - 1]
        else:
            result.append(Token(text, call.file, call.line, token.builtin, token.skipped))
    return result


def _read(parameter: Parameter, stream: Stream, call: Token) -> list[Token]:
    if parameter.kind == "m":
        return stream.argument()
    if parameter.kind == "t":
        return [
            call.becomes("\\BooleanTrue" if stream.take(parameter.opening) else "\\BooleanFalse")
        ]
    if parameter.kind == "u":
        return stream.delimited(parameter.delimiter) or []
    if parameter.kind == "b":
        return body_of(stream, call)
    if parameter.kind == "p":
        for text in parameter.delimiter:
            stream.pass_skipped_spaces()
            if stream.peek().startswith(text):
                stream.single()
        return []
    found = stream.optional(parameter.opening, parameter.closing)
    if found is not None:
        return ungrouped(found)
    if parameter.default is None:
        return [call.becomes(NO_VALUE)]
    return substitute(parameter.default, [], call)


def body_of(stream: Stream, opening: Token, *, nests: bool = True) -> list[Token]:
    r"""All up to the \end that matches `opening`, a \begin{..}. That is left unread."""
    name, body, depth = opening.text[7:-1], list[Token](), 1
    while (token := stream.next()).text:
        body.append(token)
        if token.text == "\\end" or (nests and token.text == "\\begin"):
            ahead = spell(stream.stack[:-12:-1]).partition("}")[0]
            if ahead.removeprefix("{") == name:
                depth += 1 if token.text == "\\begin" else -1
            if not depth:
                stream.push([body.pop()])
                return body
    stream.push(body)
    raise BadInput(f"{opening.place}: {opening.text} is never closed")


def latex_parameters(stream: Stream) -> tuple[Parameter, ...]:
    r"""The `[2][default]` of \newcommand."""
    count = spell(stream.optional() or [])
    parameters = [Parameter()] * (int(count) if re.fullmatch("[0-9]", count) else 0)
    default = stream.optional()
    if parameters and default is not None:
        parameters[0] = Parameter("o", default=tuple(default))
    return tuple(parameters)


def tex_parameters(stream: Stream) -> tuple[Parameter, ...]:
    r"""The `#1#2` or `(#1,#2)` of \def."""
    pieces: list[list[str]] = [[]]
    while stream.peek() not in ("{", "}", END_OF_FILE):
        token = stream.single()
        if _PARAMETER.fullmatch(token.text):
            pieces.append([])
        elif not token.skipped and token.text != "#":
            pieces[-1].append(token.text)
    prefix = [Parameter("p", delimiter=tuple(pieces[0]))] if pieces[0] else []
    rest = (Parameter("u" if after else "m", delimiter=tuple(after)) for after in pieces[1:])
    return (*prefix, *rest)


def with_inert_name(
    body: tuple[Token, ...], name: str, knows: Callable[[str], bool]
) -> tuple[Token, ...] | None:
    r"""The body, if it hands its own name to an unknown command, as \kl[\name] does."""
    result, takers, last = list(body), list[bool](), False
    for index, token in enumerate(body):
        if token.text == name and (last or any(takers)):
            result[index] = token._replace(builtin=True)
        elif token.text in ("{", "["):
            takers.append(last)
            last = False
        elif token.text in ("}", "]"):
            last = bool(takers) and takers.pop()
        elif token.text not in (" ", "*"):
            last = token.text[0] == "\\" and token.text[1:].isalpha() and not knows(token.text)
    return tuple(result) if tuple(result) != body else None


def xparse_parameters(specification: list[Token]) -> tuple[Parameter, ...]:
    stream, parameters = Stream(specification), []
    while letter := stream.single().text:
        if letter in ("m", "v"):
            parameters.append(Parameter())
        elif letter in ("s", "t"):
            parameters.append(Parameter("t", "*" if letter == "s" else stream.name() or "*"))
        elif letter in ("o", "O", "d", "D", "r", "R", "g", "G"):
            opening, closing = "{}" if letter in "gG" else "[]"
            if letter in "dDrR":
                opening, closing = stream.name() or "[", stream.name() or "]"
            default = tuple(stream.argument()) if letter.isupper() else None
            parameters.append(Parameter("o", opening, closing, default))
        elif letter == "b":
            parameters.append(Parameter("b"))
        elif letter in (">", "e"):
            stream.argument()
    return tuple(parameters)


def written(text: str) -> tuple[Token, ...]:
    return tuple(tokenize(text, ""))
