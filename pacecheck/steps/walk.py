"""Goes through a printed proof with its context, and gives each step with all that it rests on."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from pacecheck.audit.latex.document import Slip
from pacecheck.audit.latex.symbols import GREEK
from pacecheck.audit.notation.expressions import BUYERS, ROUNDS
from pacecheck.audit.notation.rows import Item, Row, UnknownSymbol, Unreadable, read_row, spell
from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.wording import Wording, fingerprint
from pacecheck.claims.contexts.context import Context, Stage
from pacecheck.logic.kernel.terms import Term
from pacecheck.steps.clauses import COMPARISONS, Clause, Role, read_clauses
from pacecheck.steps.record import Record, locate, setting_of, sketch
from pacecheck.steps.scope import Scope

_NO_CONTEXT = Context("", "", [Stage()])
_NARROWING = ("if", "when", "whenever", "for", "provided", "given")
_EXISTS = "it is said of something whose existence the proof claims"


@dataclass(frozen=True, eq=False)
class Step:
    """One link of a chain. It has a `formula`, or else the reason why it is `unread`."""

    of: str
    file: str
    line: int
    row: Row
    scope: Scope
    formula: Term | None = None
    unread: str = ""

    @property
    def latex(self) -> str:
        return spell(self.row)

    @property
    def fingerprint(self) -> str:
        """Of the link, and of the formulas of the text that it rests on."""
        premises = [*self.scope.bearing_on(self.row), "doubt" * bool(self.scope.doubt)]
        return self.link + fingerprint(premises)[:3]

    @property
    def link(self) -> str:
        """A fingerprint of the link alone."""
        return fingerprint([self.latex])[:6]


@dataclass
class Walk:
    steps: list[Step] = field(default_factory=list)
    warnings: set[Slip] = field(default_factory=set)
    record: Record = field(default_factory=Record)  # of this text


def walk(
    statement: PrintedStatement, context: Context | None, record: Record | None, doubt: str = ""
) -> Walk:
    """With no `record`, the text is taken to be the one that the context was written for."""
    return _Walker(statement, context or _NO_CONTEXT, record, doubt).run()


class _Walker:
    def __init__(
        self, statement: PrintedStatement, context: Context, record: Record | None, doubt: str
    ) -> None:
        self.statement, self.context, self.record = statement, context, record
        self.reading = read_clauses(statement.proof or Wording(()), statement.at.file)
        self.places = locate(context, self.reading, record)
        self.found = Walk()
        self.cases = [replace(Scope.of(context), doubt=doubt)]
        self.local: list[Row] = []  # the conditions of this sentence
        self.stage, self.sentence = -1, 0
        self.present = {
            each.fingerprint for c in self.reading.clauses for each in (c, c.words_alone)
        }
        self.misled = ""  # a cue is lost, so nothing is sure until the next one

    def run(self) -> Walk:
        self.found.record.statement = setting_of(self.statement.wording)
        self.found.record.sketches = [sketch(self.reading, k or 0) for k in self.places[1:]]
        for clause in self.reading.clauses:
            if clause.sentence != self.sentence:
                self.sentence, self.local = clause.sentence, []
            self._reach(clause.position)
            self._look_ahead(clause)
            self._clause(clause)
        return self.found

    def _reach(self, position: int) -> None:
        """Enters each stage that begins at or before this position."""
        places = self.places
        while any(place is not None and place <= position for place in places[self.stage + 1 :]):
            self.stage += 1
            self._enter(self.context.stages[self.stage])
        lost = self.stage + 1 < len(places) and places[self.stage + 1] is None
        cue = self.context.stages[self.stage + 1].cue if lost else ""
        self.misled = cue and f"the sentence in which '{cue}' began a new part is gone or reworded"

    def _look_ahead(self, clause: Clause) -> None:
        """Words that come later in the sentence may restrict it, as in "... if she is paced"."""
        for later in (c for c in self.reading.clauses if c.sentence == clause.sentence):
            for each in (later, *later.conditions):
                words = each if each.role == Role.IN_WORDS else each.words_alone
                if words.said and not self._is_known(words):
                    self._unknown_words(words)

    def _unknown_words(self, clause: Clause) -> None:
        """A condition only narrows the case, so proofs stand. Other words may begin a new one."""
        what = f"something that line {clause.lines[0]} assumes in words"
        if clause.role == Role.CONDITION or clause.said[0] in _NARROWING:
            self.cases[-1] = replace(self.cases[-1], omits=self.cases[-1].omits or what)
        else:
            self._doubt(f"it rests on {what}")

    def _enter(self, stage: Stage) -> None:
        if stage.depth is not None:
            del self.cases[stage.depth + 1 :]
            self.local = []
        self.cases += [self.cases[-1]] * stage.opens
        self.cases[-1] = self.cases[-1].entering(stage, self.stage)
        spoken = self.record.spoken_for.items() if self.record else ()
        if any(number == self.stage and key not in self.present for key, number in spoken):
            self._doubt("a definition or an assumption of this proof has changed or is gone")

    def _doubt(self, reason: str) -> None:
        self.cases[-1] = replace(self.cases[-1], doubt=self.cases[-1].doubt or reason)

    def _clause(self, clause: Clause) -> None:
        stage, place = self.context.stages[self.stage], self.places[self.stage]
        at_cue = (
            place is not None and self.stage and self.reading.sentences[place] == clause.sentence
        )
        role = Role(stage.role) if at_cue and stage.role and clause.row else clause.role
        sides, signs = clause.chain
        links = [(*sides[k], Item(sign), *sides[k + 1]) for k, sign in enumerate(signs)]
        lasts = bool(at_cue and stage.opens)
        if role == Role.IN_WORDS:
            self._speak_for(clause)
        elif signs[:1] == [":="] or (role == Role.DEFINED and signs[:1] == ["="]):
            self._define(clause, links[0])
            self._assert(clause, links, role, first=1)
        elif role in (Role.ASSERTED, Role.CONTRADICTED, Role.OBTAINED):
            self._assert(clause, links, role)
            if signs[-1:] == [":="]:
                self._define(clause, (*sides[-1], Item(":="), *sides[-2]))
            if role == Role.OBTAINED:
                self._assume(clause, lasting=True)
        else:
            self._assume(clause, lasting=lasts or role != Role.CONDITION, opens=lasts)

    def _is_known(self, clause: Clause) -> bool:
        if clause.fingerprint not in self.found.record.premises:
            self.found.record.premises.append(clause.fingerprint)
        return self.record is None or clause.fingerprint in self.record.premises

    def _speak_for(self, clause: Clause, why: str = "") -> None:
        """The context stands in for a premise that is not read, if it is the one that it knows."""
        self.found.record.spoken_for[clause.fingerprint] = self.stage
        if self._is_known(clause):
            return
        if not clause.row:
            self._unknown_words(clause)
        else:
            what = why or "it is new or changed, and only the context could say what it means"
            self._doubt(f"line {clause.lines[0]} assumes or defines something, and {what}")

    def _define(self, clause: Clause, link: Row) -> None:
        try:
            if clause.conditions or clause.trouble:
                raise Unreadable("it is defined by cases")
            self.cases[-1] = self.cases[-1].told("defined", link)
        except Unreadable as error:
            self._speak_for(clause, str(error))

    def _assume(self, clause: Clause, *, lasting: bool, opens: bool = False) -> None:
        row = clause.row
        inherited = self.local if clause.role == Role.OBTAINED else []
        for condition in (*inherited, *(each.row for each in clause.conditions)):
            row = (*condition, Item("\\implies"), *row)
        try:
            if clause.trouble:
                raise Unreadable(clause.trouble)
            told = self.cases[-1].told("assumed", row)
        except Unreadable as error:
            self._warn(clause, error, clause.lines[0])
            self._speak_for(clause, str(error))
            return
        known = self._is_known(clause)
        if clause.said:
            self._speak_for(clause.words_alone)
        if lasting and (known or opens):
            self.cases[-1] = told
            return
        self.local.append(row)
        if not known:  # how far it reaches is not known: no proof may use it, no witness break it
            self.cases[-1] = self.cases[-1].told("possible", row)

    def _assert(self, clause: Clause, links: list[Row], role: Role, first: int = 0) -> None:
        outside = role == Role.CONTRADICTED and len(self.cases) > 1
        scope = self.cases[-2 if outside else -1]
        scope = replace(scope, doubt=scope.doubt or self.misled)
        sides, signs = clause.chain
        for k in range(first, len(links)):
            if not _is_step(signs[k], sides[k + 1]):
                continue
            step = Step(self.statement.id, clause.file, clause.lines[k], links[k], scope)
            try:
                step = self._read(step, clause, [] if outside else self.local)
            except Unreadable as error:
                self._warn(clause, error, step.line)
                step = replace(step, unread=str(error))
            if scope.doubt or role == Role.OBTAINED:
                step = replace(step, formula=None, unread=scope.doubt or _EXISTS)
            self.found.steps.append(step)

    def _read(self, step: Step, clause: Clause, local: list[Row]) -> Step:
        if clause.trouble:
            raise Unreadable(clause.trouble)
        scope = step.scope
        for row in local:
            scope = scope.told("assumed", row)
        scope = scope.with_conditions(clause)
        return replace(step, scope=scope, formula=scope.formula(step.row))

    def _warn(self, clause: Clause, error: Unreadable, line: int) -> None:
        """Of a letter that the proof has not shown before. Others are only beyond the context."""
        scope = self.cases[-1]
        if not isinstance(error, UnknownSymbol) or scope.doubt or scope.omits:
            return
        item = error.item
        is_letter = item.symbol.isalpha() or item.symbol in GREEK
        if is_letter and _shape(item) not in map(_shape, self._shown_before(clause)):
            is_index = item.is_bare and item.symbol in (*BUYERS, *ROUNDS)
            name = f"${spell((item,))}$"
            message = (
                f"the index {name} is bound nowhere"
                if is_index
                else f"{name} is used before it is defined, if it is at all"
            )
            self.found.warnings.add(Slip(clause.file, line, message))

    def _shown_before(self, clause: Clause) -> set[Item]:
        pieces = [piece for sentence in self.reading.pieces for piece in sentence]
        earlier = Wording(tuple(pieces[: clause.position])).formulas
        shown: set[Item] = set()
        for formula in (*self.statement.wording.formulas, *earlier):
            with suppress(Unreadable):
                shown.update(_items(read_row(formula.tokens)))
        if clause.role not in (Role.ASSERTED, Role.CONDITION) or "\\in" in clause.chain[1]:
            shown.update(_items(clause.row))  # it introduces them
        return shown


def _is_step(sign: str, right: Row) -> bool:
    """An equality or an inequality, or two of them written as an interval."""
    is_interval = len(right) == 1 and right[0].symbol in ("[]", "(]", "[)", "()")
    return sign in COMPARISONS or (sign == "\\in" and is_interval)


def _shape(item: Item) -> tuple[str, bool, bool]:
    return item.base, bool(item.below), bool(item.above)


def _items(row: Row) -> Iterator[Item]:
    for item in row:
        yield item
        for inner in (*item.arguments, item.below, item.above, item.inside or ()):
            yield from _items(inner)
