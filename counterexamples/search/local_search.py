"""Local search: random restarts, each followed down the margin across sizes and scales."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from operator import itemgetter
from random import Random
from typing import Generic

from pacecheck.counterexamples.search.aiming import aimed
from pacecheck.counterexamples.search.moves import jumped, moved, onward
from pacecheck.counterexamples.search.problem import C, Problem, Size
from pacecheck.counterexamples.search.tally import UNMET, Tally
from pacecheck.logic.kernel.terms import Term, expand, subterms

_STEPS = (2.0, 1.0, 1.0, 0.5, 0.5, 0.5, 0.2, 0.2, 0.05)
_RESTARTS, _ENTRIES, _JUMPS = 5, 150, 20
_ROUNDS = ((24, 20), (6, 50), (2, 100))  # so many of the best cases get so many moves each


class _Finished(Exception):
    pass


def explore(
    problem: Problem[C],
    seed: int,
    *,
    cases: float = inf,
    seconds: float = inf,
    size: Size | None = None,
    start: C | None = None,
    deepen: bool = False,
) -> Tally[C]:
    """Tries so many cases, for so long. It stops at a counterexample, unless it is to `deepen` it.

    With a `size`, every market has that many buyers and goods.
    """
    search = _Search(problem, Random(seed), cases, time.monotonic() + seconds, size, deepen)
    try:
        if start:
            search.is_large = True
            search.climb(start, search.score(start), patience=100)
        while True:
            for _ in range(_RESTARTS):
                search.restart()
            if problem.has_many_kinds:
                search.tournament()
    except _Finished:
        return search.tally


@dataclass
class _Search(Generic[C]):
    problem: Problem[C]
    random: Random
    cases: float
    deadline: float
    size: Size | None
    deepen: bool

    def __post_init__(self) -> None:
        self.tally: Tally[C] = Tally()
        self.style, self.is_large = 0, False
        parts = subterms(expand(self.problem.conclusion))
        is_guarded = any(part.op in ("implies", "or", "not") for part in parts)
        self.is_guarded = is_guarded or bool(self.problem.conditions)
        self.work = {False: 0.0, True: self.random.uniform(0, 400 / (self.share_of_large or 1))}

    @property
    def share_of_large(self) -> float:
        return self.problem.share_of_large

    def score(self, case: C | None) -> float:
        self.cases -= 1
        if self.cases < 0 or time.monotonic() > self.deadline:
            raise _Finished
        self.work[self.is_large] += self.problem.work(case) if case else 0
        score = self.tally.score(self.problem, case, style=self.style)
        if self.tally.failing and not self.deepen:
            raise _Finished
        return score

    def restart(self) -> None:
        problem, random = self.problem, self.random
        changes = problem.compares_markets and not self.deepen
        self.style = random.choice((0, 1, 2, 2, 2) if changes else (0, 1))
        self.is_large = self.work[True] < self.share_of_large * self.work[False]
        for lead in () if self.is_large or self.deepen else problem.leads(random, self.size):
            self.score(lead)
        scored = []
        for _ in range(8 if self.is_large else random.choice((10, 20))):
            case = problem.draw(random.choice, self.size, large=self.is_large)
            score = self.score(case)
            scored += [(score, case)] if case else []
        if not scored:
            return
        if self.is_guarded:
            for goals in (problem.conditions, [*problem.conditions, ~problem.conclusion]):
                case = self.aim(random.choice(scored)[1], goals)
                scored.append((self.score(case), case))
        lowest, case = min(scored, key=lambda pair: pair[0])
        self.climb(case, lowest, patience=random.choice((10, 20, 40)))

    def tournament(self) -> None:
        """The best case of each mechanism and size jumps to extremes. Then ever fewer move on."""
        problem, random = self.problem, self.random
        self.style, self.is_large = 1, False
        best: dict[object, tuple[float, C]] = {}
        for _ in range(_ENTRIES):
            case = problem.draw(random.choice, self.size)
            if (score := self.score(case)) < UNMET and case:
                kind = (case.mechanism, case.n)
                best[kind] = min((score, case), best.get(kind, (inf, case)), key=itemgetter(0))
        field = [self.improve(*each, moves=_JUMPS, jumping=1) for each in best.values()]
        for count, moves in _ROUNDS:
            field = sorted(field, key=itemgetter(0))[:count]
            field = [self.improve(*each, moves=moves, jumping=0.2) for each in field]

    def improve(self, lowest: float, here: C, *, moves: int, jumping: float) -> tuple[float, C]:
        """`jumping` is the share of the moves that are jumps."""
        random = self.random
        for _ in range(moves):
            if random.random() < jumping:
                case = jumped(here, random)
                if random.random() < 0.5:
                    case = self.problem.with_budgets_just_met(case, random)
            else:
                case = moved(here, random, random.choice(_STEPS), most_cells=0)
            score = lowest if case == here else self.score(case)
            if score == lowest:
                here = case
            while score < lowest:
                here, lowest, case = case, score, onward(here, case)
                score = lowest if case == here else self.score(case)
        return lowest, here

    def aim(self, case: C, goals: Sequence[Term]) -> C:
        return aimed(self.problem, case, goals, self.random, self.deadline)

    def climb(self, here: C, lowest: float, *, patience: int) -> None:
        problem, random, left = self.problem, self.random, patience
        most = problem.large_cells if self.is_large else problem.small_cells
        allowed = self.work[True] + problem.work_per_climb
        while left and self.work[True] < allowed:
            left -= 1
            step = random.choice(_STEPS) if random.random() < 0.95 else 10 ** random.uniform(-5, -2)
            case = moved(here, random, step, most_cells=0 if self.size else most)
            if case == here:
                continue
            before, score = lowest, self.score(case)
            if lowest < UNMET <= score and self.is_guarded and random.random() < 0.25:
                case = self.aim(case, problem.conditions)  # the move broke an equality
                score = self.score(case)
            if score == lowest and case.n * case.m <= here.n * here.m + 4 * self.is_large:
                here = case
            while score < lowest:  # what helped once is tried again, twice as far
                here, lowest, case = case, score, onward(here, case)
                score = lowest if case == here else self.score(case)
            if before - lowest > min(0.1 * abs(before), 0.1) and abs(lowest) > 1e-9:
                left = patience
        for cell in here.cells("index") if lowest < UNMET else ():  # "for every buyer"
            for other in range(here.sizes.get(here.layouts[cell[0]].among, 0)):
                self.score(here.with_cells({cell: Fraction(other)}))
