"""Follows includes, expands the paper's macros and leaves out what is not typeset."""

from collections.abc import Callable, Collection, Container, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pacecheck.audit.latex import symbols, vocabulary
from pacecheck.audit.latex.counters import Counters
from pacecheck.audit.latex.document import Document
from pacecheck.audit.latex.ledger import Ledger, assigned
from pacecheck.audit.latex.macros import Macro, substitute, with_inert_name
from pacecheck.audit.latex.scopes import BRACE, MATH, Scopes
from pacecheck.audit.latex.sources import Sources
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
# A paper may restyle these, but they keep their meaning.
_KEPT = vocabulary.commands("item footnote endnote caption appendix proof endproof [ ] ( )")
# One of these comes back marked as built in if we do not know the number that it prints.
_PRINTING = vocabulary.commands("the number romannumeral arabic roman Roman alph Alph")
_GROUPING = frozenset("{}$") | {PARAGRAPH}


class PastLimit(BadInput):
    """Macros made too much."""


@dataclass
class OpenFile:
    name: str
    # Where its own includes are looked for first.
    folder: str
    # A subfile's document environment does not end the paper.
    nested: bool = False
    # A package or a class, or what one reads. Nothing in it is typeset.
    style: bool = False
    # Our own stand-in for a package.
    ours: bool = False
    options: list[str] = field(default_factory=list)
    declared_options: dict[str, list[Token]] = field(default_factory=dict)
    # How many groups, conditionals and arguments were open at its start.
    depths: tuple[int, int, int] = (0, 0, 0)


@dataclass
class Conditional:
    test: Token
    decided: bool = True
    # Decided on the presumption that LaTeX does not define a name that we do not know.
    presumed: bool = False
    reads_all: bool = False


@dataclass
class OpenEnvironment:
    name: str
    at: Token
    arguments: list[list[Token]]
    depth: int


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


class Expander:
    def __init__(self, sources: Sources, commands: Commands, frozen: Collection[str] = ()) -> None:
        """The macros in `frozen` are not expanded, and no macro is in the files that it names."""
        self.sources, self.commands, self.frozen = sources, commands, frozen
        self.document = Document()
        self.stream = Stream(whole=True)
        self.scopes, self.ledger, self.counters = Scopes(), Ledger(), Counters()
        self.macros: dict[str, Macro] = {}
        # What the paper defines for a command whose meaning is fixed.
        self.own_meanings: dict[str, Macro] = {}
        self.environments: dict[str, Macro] = {}
        self.switches: dict[str, bool] = {}
        self.registers: dict[str, int] = {}
        # Names that \csname made, which mean \relax until they are defined.
        self.relaxed: dict[str, bool] = {}
        # For each kind of statement: its heading, and its counter if it has one.
        self.headings: dict[str, list[Token]] = {}
        self.counted: dict[str, str | None] = {}
        # The commands that print a statement again: its environment, and where it was stored.
        self.restated: dict[str, tuple[str, Token]] = {}
        self.hidden, self.verbatim = {"comment"}, set[str]()
        self.options: dict[str, list[str]] = {}
        self.written: dict[str, list[Token]] = {}
        self.at_begin_document: list[tuple[OpenFile, list[Token]]] = []
        self.open_conditionals: list[Conditional] = []
        self.open_environments: list[OpenEnvironment] = []
        self.files: list[OpenFile] = []
        self.style_tokens: list[Token] = []
        # For each open brace of the preamble, whether it is a group and no command's argument.
        self.preamble_braces: list[bool] = []
        # Whether something uncertain was used since this was last cleared.
        self.guessed = self.presumed = False
        # The test that made it so, if there was one.
        self.first_guess: Token | None = None
        self.finished = False
        self._in_display = False
        self._allowance = FREE_EXPANSION
        self._followed: dict[str, bool] = {}

    @property
    def in_style(self) -> bool:
        return self.files[-1].style

    @property
    def in_preamble(self) -> bool:
        return self.in_style or (bool(self.document.document_class) and not self.document.whole)

    @property
    def output(self) -> list[Token]:
        return self.style_tokens if self.files[-1].style else self.document.tokens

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
            scopes.open(BRACE, in_math=mode)
        elif text == "}":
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

    def knows(self, command: str) -> bool:
        return (
            command in self.macros or command in self.commands.handlers or command in symbols.KNOWN
        )

    def is_macro(self, token: Token) -> bool:
        """Whether it is a macro that we expand."""
        name = token.text
        if token.builtin or name not in self.macros:
            return False
        is_frozen = name in self.frozen or self.files[-1].name in self.frozen
        if is_frozen or (self.macros[name].is_internal and not self._follows(name)):
            if name not in self.ledger.exposed:
                self.ledger.exposed.add(name)
                self.ledger.doubt(self.macros[name].body, self.macros, None)
            return False
        return True

    def _follows(self, name: str) -> bool:
        if name not in self._followed:
            self._followed[name] = False
            self._followed[name] = self.can_follow(self.macros[name].body)
        return self._followed[name]

    def can_follow(self, body: Sequence[Token]) -> bool:
        """A style's own machinery is left unexpanded, unless we have all that it is made of."""
        own = set(assigned(body))
        return all(
            self._follows(text)
            if text in self.macros
            else self.knows(text) or text in self.switches
            for text in (token.text for token in body)
            if text[0] == "\\" and "@" in text and text not in own
        )

    def consult(self, name: str) -> None:
        """Says that something hangs on this macro, switch or counter."""
        if name in self.ledger.uncertain:
            self.guessed = True
            test = self.first_guess = self.ledger.uncertain[name]
            if test and not self.in_preamble:
                self.document.warn(test, undecided_message(test))

    def _call(self, token: Token) -> None:
        name, ledger = token.text, self.ledger
        macro = self.macros[name]
        ledger.calls[name] += 1
        if self.preamble_braces:
            ledger.exposed.add(name)
        self.consult(name)
        if macro.names_itself and (body := with_inert_name(macro.body, name, self.knows)):
            macro = replace(macro, body=body)
            self.document.warn(body[0], f"{name} names itself; that use is not expanded")
        self.insert(macro.body, macro.arguments(self.stream, token), token)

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

    def note(self, kind: str, tokens: Sequence[Token]) -> None:
        if not self.files[-1].ours:
            self.ledger.note(kind, tokens)

    def note_assignment(self, name: str) -> None:
        """It may not take place, if it is in a guessed branch or an unknown argument."""
        test = next((c.test for c in self.open_conditionals if not c.decided), None)
        if test or not all(self.preamble_braces):
            self.ledger.uncertain.setdefault(name, test)
        if test or self.preamble_braces:
            self.ledger.exposed.add(name)

    def define(self, call: Token, name: str, macro: Macro | None, *, is_new: bool = False) -> None:
        file = self.files[-1]
        kept = name in self.commands.fixed or name in _KEPT or name in vocabulary.HEADINGS
        kept = (
            kept
            or not name.startswith("\\")
            or (file.style and not file.ours and name in symbols.LAYOUT)
        )
        if not file.ours:
            tokens = [call, call.becomes(name or " "), *(macro.spelled(call) if macro else ())]
            self.ledger.note_definition(name, tokens, is_new=is_new)
            self.note_assignment(name)
        if kept:
            self.ledger.exposed.add(name)
            self.scopes.assign(self.own_meanings, name, macro)
            return
        if macro:
            texts = [token.text for token in macro.body if not token.builtin]
            is_internal = macro.is_internal or (file.style and any("@" in text for text in texts))
            macro = replace(
                macro,
                is_internal=is_internal and not file.ours,
                is_ours=file.ours,
                names_itself=name in texts,
            )
        self._followed.clear()
        self.scopes.assign(self.macros, name, macro)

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

    def emit(self, at: Token, *texts: str) -> None:
        self.output.extend(at.becomes(text) for text in texts)


def undecided_message(test: Token) -> str:
    return f"cannot tell which branch of {test.text} holds"
