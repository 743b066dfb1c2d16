"""All that is in force at one place in a proof: the meanings of symbols, and the hypotheses."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, reduce
from typing import TypeVar

from pacecheck.audit.latex.formulas import normalise
from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.notation import ambiguity, profiles, symbols
from pacecheck.audit.notation.expressions import BUYERS, ROUNDS
from pacecheck.audit.notation.proof_reader import ProofReader
from pacecheck.audit.notation.rows import Item, Row, Unreadable, read_row, scripted, spell, split
from pacecheck.claims.contexts.context import Context, Stage
from pacecheck.claims.model.symbols import Buyer
from pacecheck.counterexamples.setting import PLAIN, Setting
from pacecheck.framework import conditions
from pacecheck.logic.kernel.language import all_of, fresh, implies
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import TRUE, Term, abstract, free_variables
from pacecheck.logic.statement import Condition
from pacecheck.steps.clauses import Clause, sides_and_signs

T = TypeVar("T")
# How a scope came about, so that a witness can build it again: a stage's number, or a formula.
Event = int | tuple[str, str]


@cache
def row_of(latex: str) -> Row:
    formulas = normalise(tokenize(latex, ""))
    if len(formulas) != 1:
        raise Unreadable("it is not one formula")
    return read_row(formulas[0])


def _spelled(table: Mapping[str, T]) -> dict[str, T]:
    return {spell(row_of(key)): value for key, value in table.items()}


@dataclass(frozen=True)
class Scope:
    """Methods raise `Unreadable` for a formula that cannot be read."""

    reader: ProofReader
    given: tuple[Condition, ...] = ()
    of_witness: tuple[Condition, ...] = ()
    setting: Setting = PLAIN
    omits: str = ""
    narrows: str = ""
    doubt: str = ""  # why the context may not be that of this text
    own: frozenset[str] = frozenset()  # the names that the text has defined
    history: tuple[Event, ...] = ()
    origin: Mapping[str, object] = field(default_factory=dict)  # as in `Context`

    @classmethod
    def of(cls, context: Context) -> "Scope":
        notation = getattr(symbols, context.section) if context.section else symbols.Notation({})
        return cls(ProofReader(notation), origin=context.origin)

    def entering(self, stage: Stage, number: int) -> "Scope":
        old = self.reader.notation
        gone = {spell(row_of(name)) for name in stage.forgets}
        notation = replace(
            old,
            names={k: v for k, v in old.names.items() if k not in gone} | _spelled(stage.names),
            phrases={**old.phrases, **_spelled(stage.phrases)},
            sets={**old.sets, **_spelled(stage.sets)},
            intervals={**old.intervals, **_spelled(stage.intervals)},
            numerals={**old.numerals, **stage.numerals},
        )
        dropped = conditions(stage.without)
        return replace(
            self,
            reader=ProofReader(notation),
            given=conditions([[c for c in self.given if c not in dropped], stage.given]),
            of_witness=conditions([self.of_witness, stage.of_witness]),
            setting=stage.setting or self.setting,
            omits=stage.omits or self.omits,
            narrows=stage.narrows or self.narrows,
            history=(*self.history, number),
        )

    def told(self, kind: str, row: Row) -> "Scope":
        """`kind` is "defined", "assumed", or "possible": then only a witness must meet it."""
        try:
            changed = self._defining(row) if kind == "defined" else self._assuming(kind, row)
        except TypeError:
            raise Unreadable(f"the parts of ${spell(row)}$ do not fit together") from None
        return replace(changed, history=(*self.history, (kind, spell(row))))

    def _assuming(self, kind: str, row: Row) -> "Scope":
        *premises, last = map(self.reader.formula, split(row, ("\\implies",))[0])
        formula = implies(all_of(*premises), last) if premises else last
        new = () if formula is TRUE else (Condition(f"${spell(row)}$", formula),)
        if kind == "possible":
            return replace(self, of_witness=conditions([self.of_witness, new]))
        return replace(self, given=conditions([self.given, new]))

    def formula(self, row: Row) -> Term:
        try:
            return self.reader.formula(row)
        except TypeError:
            raise Unreadable(f"the parts of ${spell(row)}$ do not fit together") from None

    def with_conditions(self, clause: Clause) -> "Scope":
        if troubles := [each.trouble for each in clause.conditions if each.trouble]:
            raise Unreadable(troubles[0])
        return reduce(lambda scope, c: scope.told("assumed", c.row), clause.conditions, self)

    def is_fixed(self, left: Row) -> bool:
        """Whether the context, and not the text, says what this stands for."""
        notation, name = self.reader.notation, spell(left[:1])
        if name in self.own:
            return False
        if any(spell(left) in t for t in (notation.phrases, notation.sets, notation.intervals)):
            return True
        with suppress(Unreadable, TypeError):
            return self.reader.name(left[0]) is not None
        return False

    def _defining(self, row: Row) -> "Scope":
        (left, right), _ = sides_and_signs(row)
        is_name = left and left[0].inside is None and not left[0].symbol[0].isdigit()
        takes = left[1].inside if len(left) == 2 and left[1].symbol == "()" else None
        if not is_name or (left[1:] and len(takes or ()) != 1) or self.is_fixed(left):
            raise Unreadable(f"${spell(left)}$ is no new symbol")
        head, own = left[0], self.own | {spell(left[:1])}
        if len(right) == 1 and right[0].symbol == "\\{\\}":
            sets = {**self.reader.notation.sets, spell(left): self._group(right[0].inside or ())}
            notation = replace(self.reader.notation, sets=sets)
            return replace(self, reader=ProofReader(notation), own=own)
        return replace(self, reader=self.reader.knowing(self._names(head, takes, right)), own=own)

    def _group(self, inside: Row) -> Term:
        halves = split(inside, (":",))[0]
        letter = spell(halves[0][:1])
        if len(halves) != 2 or letter not in BUYERS or spell(halves[0][1:]) not in ("", "\\in N"):
            raise Unreadable("only sets of buyers can be defined")
        member = fresh(letter, Buyer)
        return abstract(member, self.reader.binding(letter, member).formula(halves[1]))

    def _names(self, head: Item, takes: Row | None, right: Row) -> dict[str, Term]:
        """`P_i` is defined for every buyer, unless its definition names a symbol of this one."""
        below, above = spell(head.below), spell(head.above)
        indices = {below: fresh(below, Buyer)} if below in BUYERS else {}
        indices |= {above: fresh(above, INT)} if above in ROUNDS and indices else {}
        with suppress(Unreadable):
            reader = reduce(lambda r, pair: r.binding(*pair), indices.items(), self.reader)
            body = _body(reader, takes, right)
            free = [self.reader.notation.names.get(letter) for letter in indices]
            if indices and not any(each in free_variables(body) for each in free):
                general = reduce(lambda f, i: abstract(i, f), reversed(indices.values()), body)
                return {scripted(head.base, "#", "#" if above in indices else above): general}
        body = _body(self.reader, takes, right)
        is_vector = body.sort.kind == "function" and body.sort.domain == Buyer and not below
        return {spell((head,)): body} | (
            {scripted(head.base, "#", above): body} if is_vector else {}
        )

    def bearing_on(self, row: Row) -> list[str]:
        """The text's own formulas that the meaning of this one rests on."""
        letters, found = ambiguity.letters(row), []
        for event in reversed(self.history):
            if isinstance(event, int):
                continue
            told = row_of(event[1])
            if event[0] != "defined" or ambiguity.letters(told[:1]) <= letters | {*BUYERS, *ROUNDS}:
                letters |= ambiguity.letters(told)
                found += [event[1]] if event[0] != "possible" else []
        return found


def _body(reader: ProofReader, takes: Row | None, right: Row) -> Term:
    if takes:
        known = reader.notation.names.get(spell(takes))
        parameter = fresh(takes[0].symbol, REAL if known is None else known.sort)
        names = {spell(takes): parameter}
        if parameter.sort.kind == "function":
            names[scripted(takes[0].base, "#", spell(takes[0].above))] = parameter
        return abstract(parameter, reader.knowing(names).value(right))
    inside = right[0].inside if len(right) == 1 and right[0].symbol == "()" else None
    if inside and profiles.left_out(inside):
        return reader.profile(inside)
    return reader.profile(right) if profiles.has_valuation(right) else reader.value(right)
