"""The candidates that were tried, and a score for each that says how near it came."""

import time
from collections import Counter
from dataclasses import dataclass, field
from typing import Generic

from pacecheck.counterexamples.search.margin import FAR, TIE, margin, shortfall
from pacecheck.counterexamples.search.problem import C, Problem, Size, Status, Trial
from pacecheck.logic.evaluation.numbers import Undecided, Undefined

FEWEST_MET = 10  # for `tested`
UNMET, USELESS = 1e5, 1e8


@dataclass
class Tally(Generic[C]):
    """Every candidate in it was judged exactly, or by certified intervals."""

    counts: Counter[Status] = field(default_factory=Counter)
    undefined: Counter[str] = field(default_factory=Counter)
    # These five speak of the candidates that put the statement to the test.
    sizes: set[Size] = field(default_factory=set)
    largest: Counter[str] = field(default_factory=Counter)  # by axis
    mechanisms: set[str] = field(default_factory=set)
    binding: int = 0
    sampled: int = 0
    missed: str = ""  # why the last one that was no test was none
    doubt: str = ""  # why one in which the conclusion fails is not known to be a counterexample
    seconds: float = 0
    closest: tuple[float, C] | None = None
    tied: C | None = None
    failing: tuple[float, C] | None = None

    @property
    def met(self) -> int:
        return self.counts[Status.HOLDS] + self.counts[Status.FAILS]

    def add(self, other: "Tally[C]") -> None:
        for name in ("counts", "undefined", "binding", "sampled", "seconds"):
            setattr(self, name, getattr(self, name) + getattr(other, name))
        self.sizes |= other.sizes
        self.largest |= other.largest
        self.mechanisms |= other.mechanisms
        self.missed, self.doubt = other.missed or self.missed, self.doubt or other.doubt
        self.closest = _lower(self.closest, other.closest)
        self.failing = _lower(self.failing, other.failing)
        self.tied = self.tied or other.tied

    def score(self, problem: Problem[C], case: C | None, *, style: int = 0) -> float:
        """Judges and counts a case. The lower its score, the nearer it is to a counterexample."""
        if case is None or max(case.sizes.values(), default=0) > problem.largest_size:
            return USELESS
        started = time.process_time()
        scored = [(_score(problem, trial, style), trial) for trial in problem.trials(case)]
        self.seconds += time.process_time() - started
        if not scored:
            self.counts[Status.UNSETTLED] += 1
            return USELESS
        score, worst = min(scored, key=lambda pair: pair[0])
        self.counts[worst.status] += 1
        self.doubt = worst.reason if worst.doubted else self.doubt
        if worst.status in (Status.HOLDS, Status.FAILS):
            self.sizes.add(problem.size_of(case))
            self.largest |= Counter(case.sizes)
            self.mechanisms.add(case.mechanism)
            self.binding += worst.binds
            self.sampled += worst.sampled
        elif worst.status != Status.UNSETTLED:
            self.missed = worst.reason
        if worst.status == Status.UNDEFINED:
            self.undefined[worst.reason] += 1
        elif worst.status == Status.FAILS:
            self.failing = _lower(self.failing, (score, case))
        elif worst.status == Status.HOLDS:
            room = _score(problem, worst, 0) if style else score
            if room != TIE:
                self.closest = _lower(self.closest, (room, case))
            elif worst.binds and self.tied is None:
                self.tied = case
        return score


def _lower(a: tuple[float, C] | None, b: tuple[float, C] | None) -> tuple[float, C] | None:
    return b if a is None or (b is not None and b[0] < a[0]) else a


def _score(problem: Problem[C], trial: Trial, style: int) -> float:
    """Style 0 is drawn to ties. Style 1 shuns them, since most lead nowhere. Style 2 also measures
    the margin against how far a change moved the market, or it would shrink the change."""
    if trial.status in (Status.UNDEFINED, Status.UNSETTLED):
        return USELESS
    if trial.status == Status.UNMET:
        return UNMET + shortfall(trial.world, problem.conditions)
    try:
        room = margin(trial.world, problem.conclusion, FAR if style else TIE)
    except (Undefined, Undecided):
        room = FAR
    if trial.status == Status.FAILS:
        return min(room, -TIE)
    if style == 2:
        room /= problem.disturbance(trial.world) or room / FAR
    return min(abs(room), UNMET / 2)
