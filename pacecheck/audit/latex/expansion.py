"""Follows includes, expands the paper's macros and leaves out what is not typeset."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from itertools import chain

from pacecheck.audit.latex import vocabulary
from pacecheck.audit.latex.document import Document
from pacecheck.audit.latex.macros import Definitions, Macro, substitute
from pacecheck.audit.latex.sources import Sources
from pacecheck.audit.latex.tokens import (
    END_OF_FILE,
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


@dataclass
class OpenFile:
    name: str
    # Where its own includes are looked for first.
    folder: str
    # A subfile's document environment does not end the paper.
    nested: bool = False
    # Of a style or class, only the plain definitions are read.
    style: bool = False


@dataclass(frozen=True)
class Commands:
    """What the commands that we know do. `other_conditional` says whether it handled the token."""

    handlers: Mapping[str, Callable[["Expander", Token], None]]
    declarations: Container[str]
    other_conditional: Callable[["Expander", Token], bool]


class Expander:
    def __init__(self, sources: Sources, commands: Commands) -> None:
        self.sources, self.commands = sources, commands
        self.document = Document()
        self.stream = Stream(whole=True)
        self.definitions = Definitions()
        self.macros = self.definitions.macros
        self.environments: dict[str, Macro] = {}
        self.headings: dict[str, list[Token]] = {}
        self.hidden = {"comment"}
        self.switches: dict[str, bool] = {}
        self.open_conditionals: list[tuple[Token, bool]] = []
        self.open_environments: list[tuple[str, Token, list[list[Token]]]] = []
        self.files: list[OpenFile] = []
        self.finished = False
        self._allowance = FREE_EXPANSION

    def run(self) -> Document:
        self.open(OpenFile(self.sources.main, ""), Token("", self.sources.main, 1))
        stack, output = self.stream.stack, self.document.tokens
        while self.files and not self.finished:
            token = stack.pop()
            text = token.text
            if text == END_OF_FILE:
                self.files.pop()
            elif self.files[-1].style:
                self._in_style(token)
            elif text[0] == "\\":
                self.obey(token)
            else:
                output.append(token)
                if text == "{" and self.document.whole:
                    self.definitions.open_group()
                elif text == "}":
                    self.definitions.close_group()
        if self.open_environments:
            name, opening, _ = self.open_environments[-1]
            raise BadInput(f"{opening.place}: \\begin{{{name}}} is never closed")
        if self.document.document_class and not self.document.whole:
            raise BadInput(f"{self.sources.main}: there is no \\begin{{document}}")
        return self.document

    def obey(self, token: Token) -> None:
        text = token.text
        if text in self.macros and not token.builtin:
            self._call(token)
        elif handler := self.commands.handlers.get(text):
            handler(self, token)
        elif text.startswith("\\if") and self.commands.other_conditional(self, token):
            return
        elif self._is_block(text[1:]) and self._will_end(text[1:]):
            self.begin(text[1:], token)
        elif text[:4] == "\\end" and self._innermost() == text[4:] and self._is_block(text[4:]):
            self.close(text[4:], token)
        else:
            self.document.tokens.append(token)

    def _is_block(self, name: str) -> bool:
        r"""Whether \name ... \endname is a statement or a proof."""
        return name == "proof" or name in self.document.kinds

    def _will_end(self, name: str) -> bool:
        r"""Whether an \endname is to come. Old papers end a \proof with \qed, or not at all."""
        wrapper = self.environments.get(self._innermost() or "")
        ahead = chain(wrapper.closing if wrapper else (), reversed(self.stream.stack))
        ends = (f"\\{name}", f"\\end{name}")
        return next((token.text for token in ahead if token.text in ends), "") == ends[1]

    def _innermost(self) -> str | None:
        return self.open_environments[-1][0] if self.open_environments else None

    def _in_style(self, token: Token) -> None:
        text = token.text
        if text in self.commands.declarations or text in (
            "\\RequirePackage",
            "\\usepackage",
            "\\endinput",
        ):
            self.commands.handlers[text](self, token)
        elif text in self.macros and any("theorem" in t.text for t in self.macros[text].body):
            self._call(token)
        elif text == "\\expandafter":
            self.stream.next()

    def _call(self, token: Token) -> None:
        macro = self.macros[token.text]
        self.insert(macro.body, macro.arguments(self.stream, token), token)

    def insert(self, body: tuple[Token, ...], arguments: list[list[Token]], call: Token) -> None:
        # Paid for before it is made, so that one call cannot fill the memory.
        uses = sum(token.text[0] == "#" for token in body) if arguments else 0
        self._allowance -= _COST_OF_A_CALL + len(body) + self.stream.searched_in_vain // 10
        self.stream.searched_in_vain = 0
        if uses * max(map(len, arguments), default=0) > self._allowance:
            raise BadInput(f"{call.place}: {call.text} expands without end, or past the limit")
        tokens = substitute(body, arguments, call)
        self._allowance -= max(0, len(tokens) - len(body))
        self.stream.push(tokens)

    def expand_next(self) -> bool:
        if self.stream.peek() not in self.macros or self.stream.stack[-1].builtin:
            return False
        self._call(self.stream.next())
        return True

    def constants_expanded(self, tokens: list[Token]) -> list[Token]:
        """The tokens with macros expanded and nothing else done, as in a name."""
        outer, self.stream, result = self.stream, Stream(tokens), []
        while self.stream.peek():
            if not self.expand_next():
                result.append(self.stream.next())
        self.stream = outer
        return result

    def name(self) -> str:
        return spell(self.constants_expanded(self.stream.argument()))

    def is_internal(self, body: list[Token] | tuple[Token, ...]) -> bool:
        """Whether a definition is a style's own machinery, which is best left unexpanded."""
        file = self.files[-1]
        return file.style and (file.name.endswith(".cls") or any("@" in t.text for t in body))

    def define(self, name: str, macro: Macro | None, *, everywhere: bool = False) -> None:
        kept = name in self.commands.handlers or name in _KEPT or name in vocabulary.HEADINGS
        if name.startswith("\\") and not kept and not (macro and self.is_internal(macro.body)):
            self.definitions.define(name, macro, everywhere=everywhere)

    def open(self, file: OpenFile, at: Token) -> None:
        names = [opened.name for opened in self.files]
        if file.name in names:
            cycle = " -> ".join([*names[names.index(file.name) :], file.name])
            raise BadInput(f"{at.place}: the includes form a cycle: {cycle}")
        tokens = tokenize(self.sources.read(file.name), file.name)
        if not self.files and not any(token.text[0] == "\\" for token in tokens):
            raise BadInput(f"{file.name}: this file contains no LaTeX")
        self._allowance += EXPANSION_PER_TOKEN * len(tokens)
        self.files.append(file)
        self.document.files.append(file.name)
        self.stream.push([*tokens, at.becomes(END_OF_FILE)])

    def emit(self, at: Token, *texts: str) -> None:
        self.document.tokens += [at.becomes(text) for text in texts]

    def begin(self, name: str, at: Token) -> None:
        macro = self.environments.get(name)
        arguments = macro.arguments(self.stream, at) if macro else []
        self.open_environments.append((name, at, arguments))
        self.definitions.open_group()
        if not macro or self.document.is_proof(name):
            self.emit(at, f"\\begin{{{name}}}")
        if macro:
            self.insert(macro.body, arguments, at.becomes(f"\\begin{{{name}}}"))
        # A statement headed "Theorem \ref{..}" repeats that one; its title says so.
        heading = self.constants_expanded(self.headings.get(name, []))
        if any(token.text in vocabulary.REFERENCES for token in heading):
            self.stream.optional()
            self.insert((at.becomes("["), *heading, at.becomes("]")), [], at)

    def close(self, name: str, at: Token) -> None:
        if all(name != opened for opened, _, _ in reversed(self.open_environments)):
            inner, opening, _ = (self.open_environments or [("document", at, [])])[-1]
            hint = f"; \\begin{{{inner}}} at {opening.place} is open" * (inner != "document")
            raise BadInput(f"{at.place}: \\end{{{name}}} has no \\begin{hint}")
        inner, opening, _ = self.open_environments.pop()
        if inner != name:
            raise BadInput(
                f"{opening.place}: \\begin{{{inner}}} is never closed"
                f" (\\end{{{name}}} comes first, at {at.place})"
            )
        self.definitions.close_group()
        self.finished = name == "document"
        if not self.finished and (name not in self.environments or self.document.is_proof(name)):
            self.emit(at, f"\\end{{{name}}}")
