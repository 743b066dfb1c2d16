"""Uniform draws with no steering. They cost a fifth of Hypothesis's, and so reach rarer cases."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from random import Random
from typing import Any

from pacecheck.counterexamples.setting import CannotDraw, Case, NoCase, Setting
from pacecheck.counterexamples.witness import Judge, Judgement, Witness, judge, replay, to_witness
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.terms import FALSE, Term
from pacecheck.logic.statement import Statement

_DRAWS_PER_CASE = 10
_PASSED_OVER = Judgement(Truth.UNDECIDED, Truth.UNDECIDED)


@dataclass
class _Picks:
    """The places of the options that were chosen. Those given at the start are chosen again."""

    random: Random | None
    places: list[int] = field(default_factory=list)
    used: int = 0

    def choose(self, options: Sequence[Any]) -> Any:
        if self.used == len(self.places):
            self.places.append(self.random.randrange(len(options)) if self.random else 0)
        self.used += 1
        return options[self.places[self.used - 1] % len(options)]


def scatter(
    statement: Statement,
    setting: Setting,
    *,
    seed: int,
    cases: int,
    unless: Term = FALSE,
    judge: Judge = judge,
) -> Witness | None:
    """A replayed counterexample, among so many cases that meet the hypotheses.

    A case in which `unless` is certainly true is passed over, before the rest of it is drawn.
    """

    def tried(picks: _Picks) -> tuple[Judgement, Case]:
        case = Case(statement, setting, picks.choose)
        return _judged(case, unless, judge), case

    random, met = Random(seed), 0
    for _ in range(cases * _DRAWS_PER_CASE):
        picks = _Picks(random)
        judgement, case = tried(picks)
        if judgement.refutes:
            break
        met += judgement.hypotheses >= Truth.LIKELY
        if met == cases or not picks.places:
            return None
    else:
        return None
    decided = judgement.decided
    for k in range(len(picks.places)):  # the first option is the simplest
        if k < len(picks.places) and picks.places[k]:
            simpler = _Picks(None, [*picks.places[:k], 0, *picks.places[k + 1 :]])
            judgement, smaller = tried(simpler)
            if judgement.refutes:
                picks, case, decided = simpler, smaller, judgement.decided
    judgement, witness = replay(to_witness(case, decided=decided), statement, setting)
    return witness if judgement.refutes else None


def why_undefined(statement: Statement, setting: Setting, *, seed: int, cases: int) -> str:
    """What has no value in some case that no hypothesis rules out. Empty if none is found."""
    random = Random(seed)
    for _ in range(cases):
        case = Case(statement, setting, random.choice)
        with suppress(CannotDraw, NoCase, Undecided, Undefined):
            case.complete()
            if reason := _what_is_undefined(case):
                return reason
    return ""


def _what_is_undefined(case: Case) -> str:
    reason = ""
    for formula in case.statement.hypotheses:
        try:
            if case.world.truth(formula) != Truth.TRUE:
                return ""
        except Undefined as error:
            reason = reason or str(error)
    try:
        case.world.truth(case.statement.conclusion)
    except Undefined as error:
        reason = reason or str(error)
    return reason


def _judged(case: Case, unless: Term, judge: Judge) -> Judgement:
    try:
        if _is_certain(case, unless):
            return _PASSED_OVER
        case.complete()
        return judge(case)
    except (CannotDraw, NoCase, Undecided, Undefined):
        return _PASSED_OVER


def _is_certain(case: Case, formula: Term) -> bool:
    try:
        return case.world.truth(formula) == Truth.TRUE
    except Undefined:
        return False
