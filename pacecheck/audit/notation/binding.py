"""A binding says what each formula and each list of citations in a statement is to its claims."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from pacecheck.audit.notation.relations import RELATIONS, Reader
from pacecheck.audit.notation.rows import Unreadable, read_row, split
from pacecheck.audit.notation.symbols import Notation
from pacecheck.counterexamples.setting import Draw, Setting
from pacecheck.framework import Given, conditions
from pacecheck.logic.kernel.language import definition_of
from pacecheck.logic.kernel.terms import Like, Term, spine
from pacecheck.logic.statement import Statement


@dataclass(frozen=True, kw_only=True)
class Confined:
    """Whichever example is chosen, a quantity of it lies between two bounds.

    `example` lists the terms that depend on that choice.
    """

    quantity: Term
    low: Like
    high: Like
    example: Sequence[Term]


@dataclass(frozen=True, kw_only=True)
class Role:
    """What one formula is. `name` is what a reader would call it.

    It `concludes` the part with that id; or it is a `piece` of some conclusions; or it is the
    hypotheses `assumes`, wherever a part has them. It may also be what `defines` a quantity.
    `reading` adds what the words around the formula say of it, or of the value in a plain
    definition. Where the statement says that something exists, `confined` is what lets an edit be
    refuted. `presupposes` is what the words take for granted of it, and the claims do not say.
    """

    name: str
    concludes: str = ""
    piece: Term | None = None
    assumes: Given = ()
    defines: Term | None = None
    reading: Callable[[Term], Term] = lambda formula: formula
    otherwise: int | None = None  # it is assumed only where the formula of this number fails
    names: Mapping[str, Term] = field(default_factory=dict)
    confined: Confined | None = None
    presupposes: str = ""

    @property
    def hypotheses(self) -> list[Term]:
        return [each.formula for each in conditions(self.assumes)]


@dataclass(frozen=True)
class Cites:
    """A list of cited assumptions, which some parts assume, or all if none is named."""

    labels: tuple[str, ...]
    parts: tuple[str, ...] = ()
    # What the words take for granted, and the claims do not say, by the label that it rests on.
    presupposed: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Known:
    """A lemma that may help to prove an edited claim, with some of its symbols replaced."""

    lemma: Statement
    at: Mapping[Term, Term] = field(default_factory=dict)


@dataclass(frozen=True)
class Steps:
    """A limit on the step size, and a setting whose cases meet it."""

    limit: Given
    setting: Setting


@dataclass(frozen=True, kw_only=True)
class Binding:
    """Formulas and lists of citations are numbered from 1, in the order in which they stand.

    `markets` draws more kinds of market than the claims do.
    `standing` are the paper's hypotheses that the claims do without, and an edited one may need.
    `under` is the theorem whose setting a lemma takes over, and `borrows` names the other lemmas
    that define a quantity which it uses. `theorem_steps` are those that the theorem allows, where
    the lemma sets no limit. Of a theorem's formulas, `case` are the unbound ones that all its
    lemmas take over, and `keeps` are those, beside its conclusions, that none could.
    `examples` are parts that exhibit what the statement only says to exist, so that their failure
    refutes nothing.
    """

    id: str
    notation: Notation
    formulas: Mapping[int, Role] = field(default_factory=dict)
    citations: Mapping[int, Cites] = field(default_factory=dict)
    standing: Given = ()
    under: str = ""
    markets: Draw | None = None
    borrows: Sequence[str] = ()
    theorem_steps: Steps | None = None
    case: Sequence[int] = ()
    keeps: Sequence[int] = ()
    examples: Sequence[str] = ()
    background: Sequence[Known] = ()  # signs and ranges
    sharper: Sequence[Known] = ()  # beside the side claims about the result
    family: Sequence[str] = ()  # other results whose proofs and witnesses may serve

    @property
    def lenders(self) -> list[str]:
        return [id for id in (self.under, *self.borrows) if id]


@dataclass(frozen=True)
class Reading:
    """What a formula says, and what it sets its named quantity to."""

    formula: Term | None = None
    value: Term | None = None


def body_of(quantity: Term) -> Term:
    return definition_of(quantity).body(*spine(quantity)[1])


def read(tokens: Sequence[str], notation: Notation, role: Role) -> Reading:
    """Raises `Unreadable`."""
    reader, row = Reader(notation.but(role.names)), read_row(tokens)
    try:
        if role.defines is None:
            return Reading(role.reading(reader.formula(row)))
        rows, signs = split(row, (*RELATIONS, ":="))
        sides = [reader.term(each) for each in rows]
        naming = [k for k, sign in enumerate(signs) if sign in ("=", ":=")]
        pair = sides[naming[0] : naming[0] + 2] if len(naming) == 1 else []
        values = [side for side in pair if side is not role.defines]
        if len(values) != 1 or len(signs) != 1 + bool(role.hypotheses):
            raise Unreadable("it is no longer a definition of the same quantity")
        if not role.hypotheses:
            return Reading(value=role.reading(values[0]))
        sides[naming[0] : naming[0] + 2] = [role.defines]
        del signs[naming[0]]
        return Reading(role.reading(reader.chain(sides, signs)), values[0])
    except TypeError:
        raise Unreadable("it uses a symbol in a way that does not fit its meaning") from None
