"""Follows includes, expands the paper's macros and leaves out what is not typeset."""

from collections.abc import Callable, Collection, Container, Mapping, Sequence
from dataclasses import dataclass, replace

from pacecheck.audit.latex import symbols, vocabulary
from pacecheck.audit.latex.macros import substitute, with_inert_name
from pacecheck.audit.latex.scopes import BRACE, MATH
from pacecheck.audit.latex.sources import Sources
from pacecheck.audit.latex.state import OpenFile, State
from pacecheck.audit.latex.tokens import (
    END_OF_FILE,
    PARAGRAPH,
    Stream,
    Token,
    spell,
    tokenize,
)
from pacecheck.support.errors import BadInput

# Macros may make this many tokens, and so many more for each token of the source.
FREE_EXPANSION = 300_000
EXPANSION_PER_TOKEN = 10
_COST_OF_A_CALL = 10
# One of these comes back marked as built in if we do not know the number that it prints.
_PRINTING = vocabulary.commands("the number romannumeral arabic roman Roman alph Alph")
_GROUPING = frozenset("{}$") | {PARAGRAPH}


class PastLimit(BadInput):
    """Macros made too much."""


Handler = Callable[["Expander", Token], None]


@dataclass(frozen=True)
class Commands:
    """What the commands that we know do. Those in `fixed` do so whatever the paper defines."""

    handlers: Mapping[str, Handler]
    fixed: Container[str]
    expandable: Container[str]
    # For any other command, and whether one that was just read is closed by \fi.
    other: Handler
    is_conditional: Callable[["Expander", str, str], bool]
    conditional: Handler


class Expander(State):
    def __init__(self, sources: Sources, commands: Commands, frozen: Collection[str] = ()) -> None:
        super().__init__(commands.handlers, commands.fixed, frozen)
        self.sources, self.commands = sources, commands
        self.stream = Stream(whole=True)
        self._in_display = self._was_foreign = False
        self._allowance = FREE_EXPANSION

    def run(self) -> None:
        stack = self.stream.stack
        while self.files and not self.finished:
            token = stack.pop()
            text = token.text
            if text == END_OF_FILE:
                self._close_file()
            elif text[0] == "\\":
                self._obey_leniently(token)
            else:
                if text in _GROUPING:
                    self._group(token)
                elif token.skipped and self.scopes.in_math:
                    token = token.becomes(text)
                self.output.append(token)

    def _obey_leniently(self, token: Token) -> None:
        """A style may change category codes, after which its braces make no sense to us."""
        stream = self.stream
        try:
            self.obey(token)
        except BadInput as error:
            if not self.in_style or "never closed" not in str(error):
                raise
            self.stream = stream
            self.document.warn(token, "cannot follow this file from here on")
            self.ledger.note("rest of a package", [token, *stream.rest()])

    def obey(self, token: Token) -> None:
        if self.is_macro(token):
            self._call(token)
        elif token.builtin and token.text in _PRINTING:
            self.output.append(token)
        else:
            self.commands.handlers.get(token.text, self.commands.other)(self, token)

    def _group(self, token: Token) -> None:
        text, scopes = token.text, self.scopes
        if self.in_preamble:
            self._preamble_brace(text)
        elif text == "{":
            last = self.output[-1].text if self.output else ""
            mode = False if last in symbols.TEXT else last == "\\ensuremath" or None
            is_unknown = last[:1] == "\\" and last[-1].isalpha() and not self.knows(last)
            scopes.open(
                BRACE, in_math=mode, foreign=is_unknown or (last == "}" and self._was_foreign)
            )
        elif text == "}":
            self._was_foreign = scopes.is_foreign
            scopes.close(BRACE)
        else:
            opens = text == "$" and scopes.innermost != MATH
            # $$ is one sign, but in $a$$b$ one formula ends and another begins.
            is_double = text == "$" == self.stream.peek() and (opens or self._in_display)
            self._in_display = opens and is_double
            if is_double:
                self.output.append(self.stream.next())
            if opens:
                scopes.open(MATH, in_math=True)
            else:
                scopes.close(MATH)

    def _preamble_brace(self, text: str) -> None:
        if text == "{":
            last = next((t.text for t in reversed(self.output) if t.text != " "), PARAGRAPH)
            is_apart = last == "}" and self.output[-1].text == " " and not self.in_style
            is_group = last == PARAGRAPH or last in symbols.INVISIBLE or is_apart
            self.preamble_braces.append(is_group)
            if is_group:
                self.scopes.open(BRACE)
        elif text == "}" and self.preamble_braces and self.preamble_braces.pop():
            self.scopes.close(BRACE)

    def _call(self, token: Token) -> None:
        name, ledger = token.text, self.ledger
        macro = self.macros[name]
        if self.preamble_braces:
            ledger.exposed.add(name)
        self.consult(name)
        if macro.names_itself and (body := with_inert_name(macro.body, name, self.knows)):
            macro = replace(macro, body=body)
            self.document.warn(body[0], f"{name} names itself; that use is not expanded")
        arguments = macro.arguments(self.stream, token)
        if name in ledger.exposed or name in ledger.uncertain:
            # With the meaning that TeX has for it, it may print what ours drops.
            used = {each.text for each in macro.body}
            dropped = (a for k, a in enumerate(arguments, 1) if f"#{k}" not in used and a)
            for argument in dropped:
                self.note("argument that may be typeset", argument)
        self.insert(macro.body, arguments, token)

    def insert(self, body: Sequence[Token], arguments: list[list[Token]], call: Token) -> None:
        # Paid for before it is made, so that one call cannot fill the memory.
        uses = sum(token.text[0] == "#" for token in body) if arguments else 0
        self._allowance -= _COST_OF_A_CALL + len(body) + self.stream.searched_in_vain // 10
        self.stream.searched_in_vain = 0
        if uses * max(map(len, arguments), default=0) > self._allowance:
            raise PastLimit(f"{call.place}: {call.text} expands without end, or past the limit")
        tokens = substitute(body, arguments, call)
        self._allowance -= max(0, len(tokens) - len(body))
        self.stream.push(tokens)

    def expand_next(self) -> bool:
        """Expands the next token once, if TeX could."""
        stream, commands = self.stream, self.commands
        stream.pass_skipped_spaces()
        token = stream.stack[-1]
        if token.text[:1] != "\\":
            return False
        if self.is_macro(token):
            self._call(stream.next())
        elif token.builtin and token.text in _PRINTING:
            return False
        elif token.text in commands.expandable:
            commands.handlers[token.text](self, stream.next())
        elif commands.is_conditional(self, token.text, stream.stack[-2].text):
            commands.conditional(self, stream.next())
        else:
            return False
        return True

    def expanded(self, tokens: Sequence[Token], *, robust: bool = False) -> list[Token]:
        r"""The tokens with all expanded and nothing else done, as in a name or in \edef."""
        outer, self.stream, result = self.stream, Stream(tokens), list[Token]()
        conditionals, self.open_conditionals = self.open_conditionals, []
        try:
            while self.stream.peek():
                self.stream.pass_skipped_spaces()
                text = self.stream.peek()
                is_kept = robust and text in self.macros and self.macros[text].is_robust
                if text in ("\\noexpand", "\\unexpanded"):
                    self.stream.next()
                    result += self.stream.argument()
                elif text and (is_kept or not self.expand_next()):
                    result.append(self.stream.next())
        finally:
            self.stream, self.open_conditionals = outer, conditionals
        return result

    def brace_arguments(self, count: int) -> None:
        r"""A macro is one argument, however much it stands for: \frac1\half is \frac1{\half}."""
        stack = self.stream.stack
        index, depth = len(stack) - 1, 0
        while count > 0 and (text := stack[index].text) and depth + (text != "}") > 0:
            depth += (text == "{") - (text == "}")
            if depth == 0 and text != " ":
                if text in self.macros and not self.macros[text].parameters:
                    token = stack[index]
                    stack[index : index + 1] = [token.becomes("}"), token, token.becomes("{")]
                count -= len(text) if text[0].isalnum() else 1
            elif count == 1 and depth:
                break
            index -= 1

    def name(self) -> str:
        return spell(self.expanded(self.stream.argument()))

    def open(self, file: OpenFile, at: Token) -> None:
        names = [opened.name for opened in self.files]
        if file.name in names:
            cycle = " -> ".join([*names[names.index(file.name) :], file.name])
            raise BadInput(f"{at.place}: the includes form a cycle: {cycle}")
        if file.name in self.written:
            self.ledger.calls[file.name] += 1
            self.enter(file, [], at)
            self.insert((), [], at)
            self._allowance -= len(self.written[file.name])
            self.stream.push(self.written[file.name])
            return
        tokens = tokenize(self.sources.read(file.name), file.name, lenient=file.style)
        if not self.files and not any(token.text[0] == "\\" for token in tokens):
            raise BadInput(f"{file.name}: this file contains no LaTeX")
        self._allowance += EXPANSION_PER_TOKEN * len(tokens)
        self.document.files.append(file.name)
        self.enter(file, tokens, at)

    def enter(self, file: OpenFile, tokens: Sequence[Token], at: Token) -> None:
        file.depths = (
            len(self.scopes.groups),
            len(self.open_conditionals),
            len(self.preamble_braces),
        )
        self.files.append(file)
        self.stream.push([*tokens, at.becomes(END_OF_FILE)])

    def _close_file(self) -> None:
        file = self.files.pop()
        if file.style:
            # What a style seems to leave open, we have misread.
            groups, conditionals, braces = file.depths
            del self.scopes.groups[groups:], self.open_conditionals[conditionals:]
            del self.preamble_braces[braces:]
