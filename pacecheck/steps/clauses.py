"""A printed proof as a list of clauses, each with the part that the words around it give it.

This knows English and no mathematics: "if" opens a condition, "let" a definition, and "then" or
"hence" an assertion. What the symbols mean is the business of the proof's context.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum

from pacecheck.audit.latex.symbols import RELATIONS
from pacecheck.audit.latex.vocabulary import words
from pacecheck.audit.notation.rows import Item, Row, Unreadable, read_row, spell, split
from pacecheck.audit.wording import Formula, Piece, Prose, Wording, fingerprint, is_relation


class Role(StrEnum):
    ASSERTED = "asserted"
    CONTRADICTED = "contradicted"  # known outside the case that it ends
    OBTAINED = "obtained"  # claimed of something that is said to exist, and assumed from then on
    CONDITION = "condition"  # for the rest of the sentence
    SUPPOSED = "supposed"  # for the rest of the case
    DEFINED = "defined"
    IN_WORDS = "in words"  # something is assumed that only the context can say


COMPARISONS = ("=", "\\le", "\\ge", "<", ">", "\\ne")
_OPENS = {
    **dict.fromkeys(
        words("if whenever when provided given until unless otherwise"), Role.CONDITION
    ),
    **dict.fromkeys(words("suppose assume assuming fix fixing pick choose"), Role.SUPPOSED),
    **dict.fromkeys(
        words("let define write writing setting take consider denote where put"), Role.DEFINED
    ),
    **dict.fromkeys(
        words("""then hence thus therefore so since because have has get obtain give gives yield
        yields imply implies forces follows uses using use knowing consequently also"""),
        Role.ASSERTED,
    ),
    "contradicting": Role.CONTRADICTED,
    "contradicts": Role.CONTRADICTED,
}
_QUANTIFYING = words("all every any each some fixed a paced unpaced buyer")
_FILLER = _QUANTIFYING - {"paced", "unpaced"}
_FILLER |= words("""an the that now first again instead be is and we by to of us bidder buyers
    bidders round coordinate , : ( ) - . ; • '""")
# Beside one of these, a formula need not be claimed as it stands.
_HEDGES = words("""not cannot never neither nor either or some may might would could whether false
    fails impossible eventually sufficiently enough large small approximately roughly""")
_HEDGED = "the words around it may deny it, or claim it only at times"
_RESTRICTING = words("with that satisfying which whom whose")
_ABBREVIATIONS = words("resp cf eq etc al")


@dataclass(frozen=True)
class Clause:
    """A chain of relations, or an assumption in words, which has no `row`."""

    role: Role
    row: Row
    file: str
    lines: tuple[int, ...]  # of each relation sign in the chain
    position: int  # how many words and formulas of the proof come before it
    sentence: int
    said: tuple[str, ...] = ()  # the words since "if" or "let" that may assume something
    conditions: tuple["Clause", ...] = ()  # those that follow it, as in "a = b if c"
    trouble: str = ""  # why the formula could not be taken apart

    @property
    def chain(self) -> tuple[list[Row], list[str]]:
        return sides_and_signs(self.row)

    @property
    def words_alone(self) -> "Clause":
        return replace(self, row=(), conditions=())

    @property
    def fingerprint(self) -> str:
        parts = [self.role, spell(self.row), *self.said, *(c.fingerprint for c in self.conditions)]
        return fingerprint(parts)[:10]


@dataclass
class Reading:
    clauses: list[Clause] = field(default_factory=list)
    # For each position: the word there, in lower case, or "$" for a formula; and its sentence.
    words: list[str] = field(default_factory=list)
    sentences: list[int] = field(default_factory=list)
    pieces: list[list[Piece]] = field(default_factory=lambda: [[]])  # of each sentence


def sides_and_signs(row: Row) -> tuple[list[Row], list[str]]:
    arrows = tuple(Item("\\to") if item.symbol == "\\xrightarrow" else item for item in row)
    return split(arrows, RELATIONS)


class _Listener:
    def __init__(self, file: str) -> None:
        self.reading, self.file, self.line = Reading(), file, 0
        self._start_sentence()

    def _start_sentence(self) -> None:
        self.role = self.before_condition = Role.ASSERTED
        self.outer: list[Role] = []  # the role before each open bracket
        self.recent: list[str] = []  # the words since the last formula
        self.said: list[str] | None = None  # those since a word that assumes
        self.said_at = 0
        self.run: list[int] = []  # the latest clauses that only "and" separates
        self.trailing = False  # a condition stands after the clauses that it is about
        self.listed: list[int] | None = None  # clauses after a condition, with only commas between
        self.ranged: bool | None = None  # in a phrase with "for": whether it follows its clause
        self.existence = self.hedged = False
        self.defining = False  # "where" is the last word that gave a role

    def _advance(self, word: str, piece: Piece) -> None:
        self.reading.words.append(word)
        self.reading.sentences.append(len(self.reading.pieces) - 1)
        self.reading.pieces[-1].append(piece)

    def _end_words(self) -> None:
        """A word that assumes has been followed by no relation."""
        said, self.said = tuple(w for w in self.said or () if w not in _FILLER), None
        if said[1:] or said == ("otherwise",):
            sentence = len(self.reading.pieces) - 1
            self.reading.clauses.append(
                Clause(Role.IN_WORDS, (), self.file, (self.line,), self.said_at, sentence, said)
            )

    def end_sentence(self) -> None:
        self._end_words()
        self.reading.pieces.append([])
        self._start_sentence()

    def word(self, text: str, following: str) -> None:
        word, last = text.lower(), self.recent[-1] if self.recent else ""
        if word == "•" or (text in ("For", "If") and last == ","):
            self.end_sentence()
        self._advance(word, Prose((text,)))
        short = (len(last) == 1 and last.isalpha()) or last in _ABBREVIATIONS
        if word == "." and not short and not (last.isdigit() and following.isdigit()):
            self.end_sentence()
            return
        if word in ("then", "we") and last != "and":
            # In "if a, b, then c" and "for a and b, we have c", b is a condition too.
            for k in self.listed or ():
                self.reading.clauses[k] = replace(self.reading.clauses[k], role=Role.CONDITION)
        if word in _HEDGES:
            self._hedge()
        elif word in _OPENS or word in (",", ";", ":", ")"):
            self.hedged = False
        if word == "for" and following in _QUANTIFYING and self.said is None:
            self.said, self.said_at = [], len(self.reading.words) - 1
        elif word == "," and self.said and self.said[0] == "for":
            self._end_words()
        if word == "for":
            self.ranged = bool(self.run) and not self.recent
        elif word == "," or _OPENS.get(word) == Role.ASSERTED:
            self.ranged = None
        if word not in (",", "and"):
            self.listed = None
        opened = self._opened(word, last, following)
        if opened:
            self._end_words()
            if opened == Role.CONDITION and self.role != Role.CONDITION:
                self.before_condition, self.trailing = self.role, bool(self.run and not self.recent)
            self.role, self.defining = opened, word == "where"
            if opened in (Role.CONDITION, Role.SUPPOSED, Role.DEFINED) and word != "where":
                self.said, self.said_at = [], len(self.reading.words) - 1
        elif word == "(":
            self.outer.append(self.role)
        elif word == ")" and self.outer:
            self.role = self.outer.pop()
        elif self.role == Role.CONDITION and self._ends_condition(word, following):
            self._end_words()
            self.role, self.trailing = self.before_condition, False
        if self.said is not None:
            self.said.append(word)
        self.recent.append(word)

    def _hedge(self) -> None:
        """It is about the next formula, and about the last if it follows at once."""
        self.hedged, clauses = True, self.reading.clauses
        is_close = len(self.recent) <= 2 and all(
            w.isalpha() and w not in _OPENS for w in self.recent
        )
        if (
            is_close
            and clauses
            and clauses[-1].position == len(self.reading.words) - len(self.recent) - 2
        ):
            clauses[-1] = replace(clauses[-1], trouble=_HEDGED)

    def _opened(self, word: str, last: str, following: str) -> Role | None:
        if word == "exists" or (word == "a" and last in ("yields", "requires")):
            self.existence = True
            return Role.SUPPOSED
        if word == "no" and last == "is":
            return Role.CONDITION
        if self.existence and (word in ("satisfying", "with") or (last, word) == ("such", "that")):
            return Role.OBTAINED
        if word == "set" and last in ("", "and", "we"):
            return Role.DEFINED
        if word == "case" and following.isdigit() and last in ("", "•"):
            return Role.SUPPOSED
        return _OPENS.get(word)

    def _ends_condition(self, word: str, following: str) -> bool:
        if word == "and":
            return self.trailing
        is_abbreviation = self.recent[-2:] == ["e", "."] or following in ("i", "and")
        return word in (",", ":", ";") and (self.trailing or not is_abbreviation)

    def formula(self, formula: Formula) -> None:
        self.file, self.line = formula.at.file, formula.at.line
        role, trailing = self.role, self.trailing and self.role == Role.CONDITION
        if ranging := _ranging(self.recent):
            role = Role.CONDITION
            trailing = ranging == len(self.recent) and bool(self.run) and self.role != role
        elif self.ranged is not None and self.recent and self.recent[-1] in _RESTRICTING:
            role, trailing = Role.CONDITION, self.ranged
        elif self.recent == ["and"] and self.listed == []:
            role = Role.CONDITION
        elif self.recent[-1:] == ["at"] or self.recent[-2:] == ["subject", "to"]:
            role = Role.IN_WORDS
        base = Clause(
            role, (), self.file, (), len(self.reading.words), len(self.reading.pieces) - 1
        )
        self._advance("$", formula)
        found = list(_clauses_of(formula, replace(base, trouble=_HEDGED * self.hedged)))
        if found and role == Role.ASSERTED:
            self._end_words()
        if found and self.said is not None:
            said, self.said = tuple(w for w in self.said[1:] if w not in _FILLER), None
            found[0] = replace(found[0], said=said)
        clauses = self.reading.clauses
        if found and trailing:
            for k in self.run if ranging else self.run[-1:]:
                clauses[k] = replace(clauses[k], conditions=(*clauses[k].conditions, *found))
        elif found and self.defining and "=" in "".join(found[0].chain[1][:1]):
            # It defines a symbol that the sentence has already used.
            own = [k for k, c in enumerate(clauses) if c.sentence == base.sentence]
            place = next((k for k in own if clauses[k].role == Role.ASSERTED), len(clauses))
            position = clauses[place].position if clauses[place:] else base.position
            clauses[place:place] = [replace(each, position=position) for each in found]
            self.run = []
        elif found:
            joined = self.run if self.recent == ["and"] else []
            self.run = [*joined, *range(len(clauses), len(clauses) + len(found))]
            self.run = [k for k in self.run if role != Role.CONDITION]
            if role == Role.CONDITION:
                self.listed = []
            elif self.listed is not None:
                self.listed += range(len(clauses), len(clauses) + len(found))
            clauses += found
        self.hedged &= not found
        self.recent = [] if found else [*self.recent, "$"]


def _ranging(recent: list[str]) -> int:
    """How many of the last words say "for", "for every buyer" or the like."""
    for length in range(1, min(len(recent), 4) + 1):
        first, *rest = recent[-length:]
        plain = all(word.isalpha() and word not in _OPENS and word != "other" for word in rest)
        if first in ("for", "over") and plain and (not rest or rest[0] in _QUANTIFYING):
            return length
    return 0


def read_clauses(proof: Wording, file: str) -> Reading:
    listener = _Listener(file)
    for piece in proof.pieces:
        if isinstance(piece, Formula):
            listener.formula(piece)
        elif isinstance(piece, Prose):
            for word, following in zip(piece.words, [*piece.words[1:], ""], strict=True):
                listener.word(word, following.lower())
    listener.end_sentence()
    return listener.reading


def _clauses_of(formula: Formula, base: Clause) -> Iterator[Clause]:
    """One formula may hold several, with their conditions."""
    count = sum(map(is_relation, formula.tokens))
    lines = formula.lines if len(formula.lines) == count else (formula.at.line,) * count
    try:
        row = read_row(formula.tokens)
    except Unreadable as error:
        if count:
            flat = tuple(map(Item, formula.tokens))
            yield replace(base, row=flat, lines=lines, trouble=str(error))
        return
    line_of, passed = {}, 0
    for item in row:
        if item.symbol in RELATIONS or item.symbol == "\\xrightarrow":
            line_of[id(item)] = lines[passed] if passed < count else formula.at.line
        passed += _relations_in(item)

    def clause(role: Role, part: Row) -> Clause:
        own = tuple(line_of[id(item)] for item in part if id(item) in line_of)
        return replace(base, role=role, row=part, lines=own)

    *premises, rest = split(row, ("\\implies",))[0]
    main, *trailing = split(rest, ("\\forall", "\\text{with}", "\\text{if}", "\\text{for}"))[0]
    parts = _listed(main)
    counted = [part for part in parts[1:] if Item("\\dots") in part]
    conditions = [clause(Role.CONDITION, part) for part in (*premises, *trailing, *counted)]
    for part in parts:
        if part not in counted:
            found = clause(base.role, part)
            if found.lines:
                yield replace(found, conditions=tuple(c for c in conditions if c.lines))


def _listed(row: Row) -> list[Row]:
    """Cut at each comma, or "and", that has a relation on both sides."""
    parts: list[Row] = []
    for part in split(row, (",", "\\text{and}"))[0]:
        if parts and not (_relates(parts[-1]) and _relates(part)):
            parts[-1] += (Item(","), *part) if part else ()
        else:
            parts.append(part)
    return parts


def _relates(row: Row) -> bool:
    return any(item.symbol in RELATIONS for item in row)


def _relations_in(item: Item) -> int:
    rows = (*item.arguments, item.below, item.above, item.inside or ())
    return (item.symbol in RELATIONS) + sum(_relations_in(each) for row in rows for each in row)
