"""Keeps account of the source that we read and did not follow, so that no edit there is lost."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pacecheck.audit.latex.document import Unfollowed
from pacecheck.audit.latex.macros import Macro
from pacecheck.audit.latex.tokens import BLANK, Token
from pacecheck.audit.latex.vocabulary import commands

DEFINING = commands("""def gdef edef xdef let newcommand renewcommand providecommand newif
    DeclareRobustCommand NewDocumentCommand RenewDocumentCommand advance multiply divide""")
_SETTING = {
    **dict.fromkeys(commands("setboolean setbool settoggle toggletrue togglefalse"), "\\if"),
    **dict.fromkeys(commands("booltrue boolfalse"), "\\if"),
    **dict.fromkeys(commands("setcounter addtocounter stepcounter refstepcounter"), "\\c@"),
}


@dataclass
class _Definition:
    name: str
    tokens: list[Token]
    # Made by \newcommand or the like, so that it overrides nothing of LaTeX's.
    is_new: bool


@dataclass
class Ledger:
    pieces: list[Unfollowed] = field(default_factory=list)
    definitions: list[_Definition] = field(default_factory=list)
    calls: Counter[str] = field(default_factory=Counter)
    # Names that TeX may use where we do not see it.
    exposed: set[str] = field(default_factory=set)
    # Names whose meaning may not be the one we have, each with the test that it hangs on, if any.
    uncertain: dict[str, Token | None] = field(default_factory=dict)

    def note(self, kind: str, tokens: Sequence[Token]) -> None:
        if visible := [token for token in tokens if token.text not in BLANK]:
            self.pieces.append(Unfollowed(kind, list(tokens[tokens.index(visible[0]) :])))

    def note_commands(self, kind: str, tokens: Iterable[Token]) -> None:
        """One piece for each command that is no other's argument."""
        piece, depth = list[Token](), 0
        for token in tokens:
            if token.text[0] == "\\" and depth <= 0:
                self.note(kind, piece)
                piece, depth = [], 0
            piece.append(token)
            depth += (token.text == "{") - (token.text == "}")
        self.note(kind, piece)

    def note_definition(self, name: str, tokens: list[Token], *, is_new: bool) -> None:
        self.definitions.append(_Definition(name, tokens, is_new))

    def doubt(
        self, tokens: Sequence[Token], macros: Mapping[str, Macro], test: Token | None
    ) -> None:
        """TeX may obey these tokens, which we do not."""
        bodies, seen = [tokens], set[str]()
        for body in bodies:
            for name in assigned(body):
                self.uncertain.setdefault(name, test)
            called = {token.text for token in body if token.text in macros} - seen
            seen |= called
            bodies += [macros[name].body for name in called]

    def close(self, *, has_unseen: bool) -> list[Unfollowed]:
        """A definition is accounted for if each change to it shows where it is used.

        A new name that we never see used has no use, unless code that we cannot see has one.
        """
        mentioned: dict[str, set[str]] = defaultdict(set)
        for each in self.definitions:
            mentioned[each.name] |= _names(each.tokens)
        followed = {
            d.name for d in self.definitions if (d.is_new and not has_unseen) or self.calls[d.name]
        }
        exposed = self.exposed | (mentioned.keys() - followed)
        exposed |= {name for piece in self.pieces for name in _names(piece.tokens)}
        queue = list(exposed)
        for name in queue:
            queue += mentioned[name] - exposed
            exposed |= mentioned[name]
        definitions = {
            tuple(token.text for token in each.tokens): Unfollowed(
                "definition" if each.name in exposed else "", each.tokens
            )
            for each in self.definitions
        }
        return [*self.pieces, *definitions.values()]


def _names(tokens: Sequence[Token]) -> set[str]:
    """Commands, and the environments that are begun."""
    begun = (b.text for a, b in zip(tokens, tokens[2:], strict=False) if a.text == "\\begin")
    return {token.text for token in tokens if token.text[0] == "\\"} | set(begun)


def assigned(tokens: Sequence[Token]) -> Iterator[str]:
    """The macros, switches and counters that these tokens set, as far as can be seen."""
    for index, token in enumerate(tokens):
        text = token.text
        if text in DEFINING:
            after = (t.text for t in tokens[index + 1 : index + 5] if t.text[0] == "\\")
            yield next(after, "")
        elif text in _SETTING:
            name = "".join(t.text for t in tokens[index + 1 : index + 9]).partition("}")[0]
            yield _SETTING[text] + name.strip(" {")
        elif switch := switch_set_by(text):
            yield switch


def switch_set_by(command: str) -> str | None:
    r"""\ifdraft, for \drafttrue and \draftfalse."""
    for ending in ("true", "false"):
        if (
            command[0] == "\\"
            and command.endswith(ending)
            and command[1 : -len(ending)] not in ("", "if")
        ):
            return "\\if" + command[1 : -len(ending)]
    return None
