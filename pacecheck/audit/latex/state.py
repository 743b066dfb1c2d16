"""What has been defined and opened so far, and how sure we are of it."""

from collections.abc import Collection, Container, Sequence
from dataclasses import dataclass, field, replace

from pacecheck.audit.latex import symbols, vocabulary
from pacecheck.audit.latex.counters import Counters
from pacecheck.audit.latex.document import Document
from pacecheck.audit.latex.ledger import Ledger, assigned
from pacecheck.audit.latex.macros import Macro
from pacecheck.audit.latex.scopes import Scopes
from pacecheck.audit.latex.tokens import Token

# A paper may restyle these, but they keep their meaning.
_KEPT = vocabulary.commands("item footnote endnote caption appendix proof endproof [ ] ( )")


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


class State:
    def __init__(
        self, known: Container[str], fixed: Container[str], frozen: Collection[str]
    ) -> None:
        """The macros in `frozen` are not expanded, and no macro is in the files that it names."""
        self._known, self._fixed, self.frozen = known, fixed, frozen
        self.document = Document()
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

    def knows(self, command: str) -> bool:
        return command in self.macros or command in self._known or command in symbols.KNOWN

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
        self.ledger.calls[name] += 1
        if name in self.ledger.uncertain:
            self.guessed = True
            test = self.first_guess = self.ledger.uncertain[name]
            if test and not self.in_preamble:
                self.document.warn(test, undecided_message(test))

    def note(self, kind: str, tokens: Sequence[Token]) -> None:
        if not self.files[-1].ours:
            self.ledger.note(kind, tokens)

    def note_assignment(self, name: str) -> None:
        """It may not take place, if it is in a guessed branch or an unknown argument."""
        test = next((c.test for c in self.open_conditionals if not c.decided), None)
        scopes = self.scopes
        if test or not all(self.preamble_braces) or (scopes.is_foreign and scopes.is_global):
            self.ledger.uncertain.setdefault(name, test)
        # The cells of an alignment are groups too, and so is \left ... \right.
        in_cell = scopes.in_math or any("tabular" in each.name for each in self.open_environments)
        if test or self.preamble_braces or scopes.is_foreign or in_cell:
            self.ledger.exposed.add(name)

    def note_setting(self, name: str, call: Token, value: object) -> None:
        """Of a switch or a counter, which a package that is not at hand may read."""
        self.note_assignment(name)
        if self.in_preamble and not self.files[-1].ours:
            tokens = [call.becomes(text) for text in (name, f"={value}")]
            self.ledger.note_definition(name, tokens, is_new=True)

    @property
    def has_unseen(self) -> bool:
        """Whether TeX reads definitions that we do not, beyond those of the usual packages."""
        document = self.document
        is_plain = vocabulary.PLAIN_CLASSES.match(document.document_class or "article")
        return bool(document.missing or not is_plain) or any(
            package not in vocabulary.KNOWN_PACKAGES and f"{package}.sty" not in document.files
            for package in document.packages
        )

    def expose_all(self, name: str) -> None:
        """Part of this name is a command that we do not know, so it may be any that starts so."""
        self.guessed = True
        start = "\\" + name[1:].partition("\\")[0]
        self.ledger.exposed |= {each for each in self.macros if each.startswith(start)}

    def define(self, call: Token, name: str, macro: Macro | None, *, is_new: bool = False) -> None:
        file = self.files[-1]
        kept = name in self._fixed or name in _KEPT or name in vocabulary.HEADINGS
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

    def emit(self, at: Token, *texts: str) -> None:
        self.output.extend(at.becomes(text) for text in texts)


def undecided_message(test: Token) -> str:
    return f"cannot tell which branch of {test.text} holds"
