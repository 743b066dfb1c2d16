"""The cases that were tried, and a score for each that says how near it came."""

import time
from collections import Counter
from dataclasses import dataclass, field, replace

from pacecheck.conjectures.cases import Candidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.evaluation import Equilibria, Judgement, Status, applies, judgements
from pacecheck.conjectures.margins import FAR, TIE, approximately, margin
from pacecheck.logic.evaluation.numbers import Undecided, Undefined

FEWEST_MET = 10  # for `tested`
UNMET, _USELESS = 1e5, 1e8


@dataclass
class Tally:
    """What was tried. Every case in it was judged exactly, or by certified intervals."""

    counts: Counter[Status] = field(default_factory=Counter)
    undefined: Counter[str] = field(default_factory=Counter)
    sizes: set[tuple[int, int]] = field(default_factory=set)
    binding: int = 0
    seconds: float = 0
    closest: tuple[float, Candidate] | None = None
    tied: Candidate | None = None
    failing: tuple[float, Candidate] | None = None

    @property
    def met(self) -> int:
        return self.counts[Status.HOLDS] + self.counts[Status.FAILS]

    def add(self, other: "Tally") -> None:
        self.counts += other.counts
        self.undefined += other.undefined
        self.sizes |= other.sizes
        self.binding += other.binding
        self.seconds += other.seconds
        self.closest = _lower(self.closest, other.closest)
        self.failing = _lower(self.failing, other.failing)
        self.tied = self.tied or other.tied

    def score(self, conjecture: Conjecture, case: Candidate, *, style: int = 0) -> float:
        """Judges and counts a case. The lower its score, the nearer it is to a counterexample."""
        if max(case.n, case.m) > conjecture.largest_size:
            return _USELESS
        started = time.process_time()
        judged = (
            replace(j, status=Status.UNMET)
            if j.status == Status.HOLDS and not applies(conjecture, j)
            else j
            for j in judgements(conjecture, case.markets)
        )
        scored = [(_score(conjecture, j, style), j) for j in judged]
        self.seconds += time.process_time() - started
        if not scored:
            self.counts[Status.UNSETTLED] += 1
            return _USELESS
        score, worst = min(scored, key=lambda pair: pair[0])
        self.counts[worst.status] += 1
        states = [state for state in (worst.scene.before, worst.scene.after) if state]
        binds = any(approximately(a) < 1 for state in states for a in state.alpha)
        if worst.status in (Status.HOLDS, Status.FAILS):
            self.sizes.add((states[0].n, states[0].m))
            self.binding += binds
        if worst.status == Status.UNDEFINED:
            self.undefined[worst.reason] += 1
        elif worst.status == Status.FAILS:
            self.failing = _lower(self.failing, (score, case))
        elif worst.status == Status.HOLDS:
            room = _score(conjecture, worst, 0) if style else score
            if room != TIE:
                self.closest = _lower(self.closest, (room, case))
            elif binds and self.tied is None:
                self.tied = case
        return score


def _lower(
    a: tuple[float, Candidate] | None, b: tuple[float, Candidate] | None
) -> tuple[float, Candidate] | None:
    return b if a is None or (b is not None and b[0] < a[0]) else a


def _score(conjecture: Conjecture, judgement: Judgement, style: int) -> float:
    """Style 0 is drawn to ties. Style 1 shuns them, since most lead nowhere. Style 2 also measures
    the margin against how far the change moved the market, or it would shrink the change."""
    scene, status = judgement.scene, judgement.status
    if status in (Status.UNDEFINED, Status.UNSETTLED):
        return _USELESS
    try:
        if status == Status.UNMET:
            return UNMET - min(0, margin(scene, conjecture.conditions))
        room = margin(scene, conjecture.conclusion, FAR if style else TIE)
    except (Undefined, Undecided):
        room = FAR
    if status == Status.FAILS:
        return min(room, -TIE)
    if style == 2 and scene.after:
        room /= _disturbance(scene) or room / FAR
    return min(abs(room), UNMET / 2)


def _disturbance(scene: Equilibria) -> float:
    assert scene.after is not None
    old, new = ([approximately(a) for a in s.alpha] for s in (scene.before, scene.after))
    return max(abs(a - b) / (a + b or 1) for a, b in zip(old, new, strict=False))
