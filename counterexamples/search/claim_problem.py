"""A statement in a setting, as a problem for the searches.

A candidate holds the market and the free symbols as numbers. Any other symbol is drawn to fit
those, so the candidate holds the choices of its draw, and the draw is made again after each move.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random
from typing import Any

from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import B, alpha, alpha0, delta, pay
from pacecheck.counterexamples.search.candidate import MARKET, Candidate, Cell, Layout, layout_of
from pacecheck.counterexamples.search.problem import Problem, Size, Status, Trial
from pacecheck.counterexamples.setting import Case, Choose, NoCase, Setting, UnitDraw
from pacecheck.counterexamples.witness import Judge, Witness, judge, replay, to_witness
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.guards import guard
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import TRUE, Term
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.registry import MECHANISMS

_CHOICES, _SIZE, _SYMBOL = "choices for ", "size of ", "symbol "
_LONGEST_RUN = 60


@dataclass(frozen=True)
class ClaimCandidate(Candidate):
    drawn: Case | None = field(default=None, compare=False)  # what it was made from


class ClaimProblem(Problem[ClaimCandidate]):
    def __init__(self, statement: Statement, setting: Setting, judge: Judge = judge) -> None:
        self.statement, self.setting, self.judge = statement, setting, judge
        self.guard, self.conclusion = guard(statement.conclusion), statement.conclusion
        self.conditions = [*statement.hypotheses, *([] if self.guard is TRUE else [self.guard])]
        self.draws, self.has_many_kinds = 0, setting.markets is not None
        self._known: list[tuple[ClaimCandidate, Trial, Witness | None]] = []

    def draw(
        self, choose: Choose, size: Size | None = None, *, large: bool = False
    ) -> ClaimCandidate | None:
        choices: dict[str, list[int]] = {}

        def recorded(options: Sequence[Any]) -> Any:
            choices.setdefault(case.drawing, []).append(place := choose(range(len(options))))
            return options[place]

        self.draws += 1
        case = Case(self.statement, self.setting, recorded)
        try:
            case.complete()
            trial, witness = self._judged(case)  # now, since an oracle may draw a symbol
        except (NoCase, Undecided, Undefined):
            return None
        candidate = _candidate(case, choices, loose=self.draws % 3 > 0)
        self._remember(candidate, trial, witness)
        return candidate

    def trials(self, candidate: ClaimCandidate) -> list[Trial]:
        for known, trial, _ in self._known:
            if known is candidate:
                return [trial]
        try:
            trial, witness = self._judged(self._rebuilt(candidate), moved=True)
        except (ArithmeticError, LookupError, NoCase, ValueError):  # a move may upset a draw
            return []
        self._remember(candidate, trial, witness)
        return [trial]

    def with_budgets_just_met(self, candidate: ClaimCandidate, random: Random) -> ClaimCandidate:
        symbols = set(self.statement.symbols)
        start = next((each for each in (alpha0, alpha) if each in symbols), None)
        if start is None or not {B, pay} <= symbols or "budgets" not in candidate.tables:
            return candidate
        with suppress(ArithmeticError, LookupError, NoCase, ValueError):
            payments = self._rebuilt(candidate).world.value(
                (smoothed if delta in symbols else pay)(start)
            )
            budgets: dict[Cell, Fraction] = {
                ("budgets", (i,)): paid * random.choice((1, Fraction(99, 100)))
                for i, paid in enumerate(payments)
                if isinstance(paid, Fraction)
            }
            return candidate.with_cells(budgets)
        return candidate

    def witness(self, failing: ClaimCandidate) -> Witness | None:
        return next((witness for known, _, witness in self._known if known is failing), None)

    def _remember(self, candidate: ClaimCandidate, trial: Trial, witness: Witness | None) -> None:
        """The latest, and each counterexample."""
        self._known = [(candidate, trial, witness), *(each for each in self._known if each[2])]

    def _judged(self, case: Case, *, moved: bool = False) -> tuple[Trial, Witness | None]:
        judgement, world = self.judge(case), case.world
        if judgement.refutes:
            witness = to_witness(case, decided=judgement.decided)
            # A drawn case that fails its replay is a fault of ours. A moved one is only no case.
            if moved and not replay(witness, self.statement, self.setting)[0].refutes:
                raise NoCase("it does not replay")
            return Trial(Status.FAILS, world), witness
        if judgement.hypotheses < Truth.LIKELY:
            status = Status.UNDEFINED if judgement.undefined else Status.UNMET
            return Trial(status, world, judgement.doubt), None
        if judgement.conclusion < Truth.LIKELY:
            fails = judgement.conclusion == Truth.FALSE
            return Trial(Status.UNSETTLED, world, judgement.doubt, doubted=fails), None
        with suppress(Undefined):
            if world.truth(self.guard) == Truth.FALSE:
                return Trial(Status.UNMET, world, "the condition of its implication fails"), None
        binds = bool(self.setting.binds and self.setting.binds(case))
        sampled = judgement.conclusion == Truth.LIKELY
        return Trial(Status.HOLDS, world, binds=binds, sampled=sampled), None

    def _rebuilt(self, candidate: ClaimCandidate) -> Case:
        try:
            return self._redrawn(candidate, {})
        except NoCase:  # as when a symbol was drawn along with the market
            if candidate.drawn is None or candidate.sizes != _candidate(candidate.drawn, {}).sizes:
                raise
            return self._redrawn(candidate, candidate.drawn.stored)

    def _redrawn(self, candidate: ClaimCandidate, kept: dict[Term, Any]) -> Case:
        tables, old = candidate.tables, candidate.drawn
        assert old is not None
        choices = {name: iter(table) for name, table in tables.items() if name.startswith(_CHOICES)}

        def again(options: Sequence[Any]) -> Any:
            place = next(choices.get(_CHOICES + case.drawing, iter(())), 0)
            return options[int(place) % len(options)]

        case = Case(self.statement, self.setting, again)
        case.stored_sizes = {index: len(tables[_SIZE + index.name]) for index in old.stored_sizes}
        if old.stored_market:
            options = {key: tables[key] for key in old.stored_market.options}
            case.stored_market = market_from(candidate, options)
        case.stored = dict(kept)
        for symbol in old.stored:
            if (value := tables.get(_SYMBOL + symbol.data)) is not None:
                if symbol.sort == INT and value > max(_LONGEST_RUN, old.stored[symbol]):
                    raise NoCase("the run is too long")
                case.stored[symbol] = int(value) if symbol.sort.kind in ("index", "int") else value
        case.complete()
        return case


def market_from(candidate: Candidate, options: dict[str, Any]) -> Market:
    """Slots are given once where all goods have the same."""
    for key in [key for key in options if candidate.layouts[key].kind == "slots"]:
        slots = tuple(tuple(quality for quality in row if quality) for row in options[key])
        options[key] = slots[0] if len(set(slots)) == 1 else slots
    tables = candidate.tables
    return Market(candidate.mechanism, tables["values"], tables["budgets"], options)


def _candidate(case: Case, choices: dict[str, list[int]], *, loose: bool = False) -> ClaimCandidate:
    """If `loose`, multipliers and rounds move freely too, though they were drawn to fit."""
    tables: dict[str, Any] = {}
    layouts, market = dict(MARKET), case.stored_market
    if market:
        tables |= {"values": market.values, "budgets": market.budgets}
        for key, table in market.options.items():
            layouts[key] = layout_of(MECHANISMS[market.mechanism][key])
            is_shared = layouts[key].kind == "slots" and not isinstance(table[0], tuple)
            tables[key] = (table,) * market.m if is_shared else table
    for index, size in case.stored_sizes.items():
        tables[_SIZE + index.name] = ((),) * size
        layouts[_SIZE + index.name] = Layout("choice", (index.name.lower(),))
    free = {s: layout for s in case.stored if (layout := _free_layout(s, case.setting))}
    for symbol, value in case.stored.items() if loose else ():
        if symbol not in free and _are_multipliers(symbol, value):
            free[symbol] = Layout("share", (symbol.sort.domain.name.lower(),))
        elif symbol.sort == INT and value >= 0:
            free[symbol] = Layout("whole")
    for symbol, layout in free.items():
        tables[_SYMBOL + symbol.data] = _fractions(case.stored[symbol])
        layouts[_SYMBOL + symbol.data] = layout
    for name in choices.keys() - {Case.MARKET, *(symbol.data for symbol in free)}:
        tables[_CHOICES + name] = _fractions(tuple(choices[name]))
        layouts[_CHOICES + name] = Layout("choice")
    ordered = dict(sorted(tables.items(), key=lambda t: t[0] if t[0].startswith(_CHOICES) else ""))
    return ClaimCandidate(market.mechanism if market else "", ordered, layouts, drawn=case)


def _free_layout(symbol: Term, setting: Setting) -> Layout | None:
    """None unless it is an index or a table of numbers that depends on nothing else."""
    draw, sort, axes = setting.draws.get(symbol), symbol.sort, []
    if draw and not isinstance(draw, UnitDraw):
        return None
    if sort.kind == "index":
        return Layout("index", among=sort.name.lower())
    while sort.kind == "function" and sort.domain.kind == "index":
        axes.append(sort.domain.name.lower())
        sort = sort.range
    return Layout("share" if draw else "real", tuple(axes)) if sort == REAL else None


def _are_multipliers(symbol: Term, value: Any) -> bool:
    sort = symbol.sort
    if sort.kind != "function" or sort.domain.kind != "index" or sort.range != REAL:
        return False
    return all(isinstance(entry, Fraction) and 0 <= entry <= 1 for entry in value)


def _fractions(table: Any) -> Any:
    return tuple(map(_fractions, table)) if isinstance(table, tuple) else Fraction(table)
