"""The paper's own commands and environments: their definitions, and what a call stands for."""

import re
from dataclasses import dataclass, field

from pacecheck.audit.latex.tokens import END_OF_FILE, Stream, Token, spell, tokenize

NO_VALUE = "\\NoValue"
_PARAMETER = re.compile(r"#[1-9]")


@dataclass(frozen=True)
class Parameter:
    """In xparse's letters: m is required, o optional, t a flag, u runs up to `closing`."""

    kind: str = "m"
    opening: str = "["
    closing: str = "]"
    default: tuple[Token, ...] | None = None


@dataclass(frozen=True)
class Macro:
    body: tuple[Token, ...]
    parameters: tuple[Parameter, ...] = ()
    # What an environment does at its \end.
    closing: tuple[Token, ...] = ()

    def arguments(self, stream: Stream, call: Token) -> list[list[Token]]:
        return [_read(parameter, stream, call) for parameter in self.parameters]


@dataclass
class Definitions:
    """Macros by name. In the document, a definition lasts to the end of its group."""

    macros: dict[str, Macro] = field(default_factory=dict)
    _shadowed: list[dict[str, Macro | None]] = field(default_factory=list)

    def define(self, name: str, macro: Macro | None, *, everywhere: bool = False) -> None:
        if self._shadowed and not everywhere:
            self._shadowed[-1].setdefault(name, self.macros.get(name))
        if macro is None:
            self.macros.pop(name, None)
        else:
            self.macros[name] = macro

    def open_group(self) -> None:
        self._shadowed.append({})

    def close_group(self) -> None:
        for name, macro in (self._shadowed.pop() if self._shadowed else {}).items():
            self.define(name, macro, everywhere=True)


def substitute(body: tuple[Token, ...], arguments: list[list[Token]], call: Token) -> list[Token]:
    """The body with its arguments filled in, placed at the call."""
    result: list[Token] = []
    for token in body:
        text = token.text
        if text.startswith("##"):
            result.append(call.becomes(text[text.count("#") // 2 :]))
        elif text[0] == "#" and len(text) == 2 and int(text[1]) <= len(arguments):
            result += arguments[int(text[1]) - 1]
        else:
            result.append(Token(text, call.file, call.line, token.builtin))
    return result


def _read(parameter: Parameter, stream: Stream, call: Token) -> list[Token]:
    if parameter.kind == "m":
        return stream.argument()
    if parameter.kind == "t":
        return [
            call.becomes("\\BooleanTrue" if stream.take(parameter.opening) else "\\BooleanFalse")
        ]
    if parameter.kind == "u":
        stream.take(parameter.opening)
        return stream.until(parameter.closing) or []
    found = stream.optional(parameter.opening, parameter.closing)
    if found is not None:
        return found
    if parameter.default is None:
        return [call.becomes(NO_VALUE)]
    return substitute(parameter.default, [], call)


def latex_parameters(stream: Stream) -> tuple[Parameter, ...]:
    r"""The `[2][default]` of \newcommand."""
    count = spell(stream.optional() or [])
    parameters = [Parameter()] * (int(count) if re.fullmatch("[0-9]", count) else 0)
    default = stream.optional()
    if parameters and default is not None:
        parameters[0] = Parameter("o", default=tuple(default))
    return tuple(parameters)


def tex_parameters(stream: Stream) -> tuple[Parameter, ...]:
    r"""The `#1#2` or `(#1,#2)` of \def. A delimiter is known by its last token."""
    texts = []
    while stream.peek() not in ("{", "}", END_OF_FILE):
        texts.append(stream.next().text)
    pieces: list[list[str]] = [[]]
    for text in texts:
        if _PARAMETER.fullmatch(text):
            pieces.append([])
        elif text != " ":
            pieces[-1].append(text)
    opening = pieces[0][0] if pieces[0] else "\\relax"
    return tuple(
        Parameter("u", opening if index == 0 else "\\relax", after[-1]) if after else Parameter()
        for index, after in enumerate(pieces[1:])
    )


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
        elif letter in (">", "e"):
            stream.argument()
    return tuple(parameters)


def written(text: str) -> tuple[Token, ...]:
    return tuple(tokenize(text, ""))
