"""Random restarts, each followed down the margin of the conjecture across sizes and scales."""

import time
from collections import Counter
from dataclasses import dataclass, field
from math import inf
from random import Random

from counterexamples.conjectures.cases import Case
from counterexamples.conjectures.conjecture import Conjecture
from counterexamples.conjectures.drawing import Size, draw_case, moved
from counterexamples.conjectures.judging import (
    Judgement,
    Scene,
    Status,
    approximately,
    judgements,
    margin,
)
from logic.numbers import Undecided, Undefined

TIE = 1e-12
_UNMET, _USELESS = 1e3, 1e6
_STEPS = (2.0, 1.0, 1.0, 0.4, 0.4, 0.1, 0.02)


@dataclass
class Tally:
    """What was tried. Every case in it was judged exactly, or by certified intervals."""

    counts: Counter[Status] = field(default_factory=Counter)
    undefined: Counter[str] = field(default_factory=Counter)
    buyers: int = 0
    goods: int = 0
    binding: int = 0
    seconds: float = 0
    closest: tuple[float, Case] | None = None
    tied: Case | None = None
    failing: tuple[float, Case] | None = None

    def add(self, other: "Tally") -> None:
        self.counts += other.counts
        self.undefined += other.undefined
        self.buyers, self.goods = max(self.buyers, other.buyers), max(self.goods, other.goods)
        self.binding += other.binding
        self.seconds += other.seconds
        self.closest = _lower(self.closest, other.closest)
        self.failing = _lower(self.failing, other.failing)
        self.tied = self.tied or other.tied

    def score(self, conjecture: Conjecture, case: Case, *, style: int = 0) -> float:
        """Judges and counts a case. The lower its score, the nearer it is to a counterexample."""
        if max(case.n, case.m) > conjecture.largest_size:
            return _USELESS
        started = time.process_time()
        scored = [(_score(conjecture, j, style), j) for j in judgements(conjecture, case.markets)]
        self.seconds += time.process_time() - started
        if not scored:
            self.counts[Status.UNSETTLED] += 1
            return _USELESS
        score, worst = min(scored, key=lambda pair: pair[0])
        self.counts[worst.status] += 1
        if worst.status == Status.UNDEFINED:
            self.undefined[worst.reason] += 1
        elif worst.status == Status.FAILS:
            self.failing = _lower(self.failing, (score, case))
        elif worst.status == Status.HOLDS:
            state = worst.scene.before
            self.buyers, self.goods = max(self.buyers, state.n), max(self.goods, state.m)
            binds = any(not isinstance(a, int) and approximately(a) < 1 for a in state.alpha)
            self.binding += binds
            if style == 0 and score != TIE:
                self.closest = _lower(self.closest, (score, case))
            elif style == 0 and binds and self.tied is None:
                self.tied = case
        return score


def _lower(a: tuple[float, Case] | None, b: tuple[float, Case] | None) -> tuple[float, Case] | None:
    return b if a is None or (b is not None and b[0] < a[0]) else a


def _score(conjecture: Conjecture, judgement: Judgement, style: int) -> float:
    """Style 0 is drawn to ties. Style 1 shuns them, since most lead nowhere. Style 2 also measures
    the margin against how far the change moved the market, or it would shrink the change."""
    scene, status = judgement.scene, judgement.status
    if status in (Status.UNDEFINED, Status.UNSETTLED):
        return _USELESS
    try:
        if status == Status.UNMET:
            return _UNMET - sum(min(0, margin(scene, a, TIE)) for a in conjecture.assumptions)
        room = margin(scene, conjecture.conclusion, 1 if style else TIE)
    except (Undefined, Undecided):
        room = 1
    if status == Status.FAILS:
        return min(room, -TIE)
    if style == 2 and scene.after:
        room /= _disturbance(scene) or room or 1
    return min(abs(room), _UNMET / 2)


def _disturbance(scene: Scene) -> float:
    assert scene.after is not None
    old, new = ([approximately(a) for a in s.alpha] for s in (scene.before, scene.after))
    return max(abs(a - b) / (a + b or 1) for a, b in zip(old, new, strict=False))


def explore(
    conjecture: Conjecture,
    seed: int,
    *,
    cases: float = inf,
    seconds: float = inf,
    size: Size | None = None,
    start: Case | None = None,
    deepen: bool = False,
) -> Tally:
    """Tries so many cases, for so long. It stops at a counterexample, unless told to `deepen` it."""
    random, tally, deadline = Random(seed), Tally(), time.monotonic() + seconds

    def going() -> bool:
        found = tally.failing is not None and not deepen
        return not found and tally.counts.total() < cases and time.monotonic() < deadline

    while going():
        style = random.choice((0, 1, 2, 2) if conjecture.change and not deepen else (0, 1))
        style = 0 if not tally.counts else style
        here, lowest = start, inf if start is None else tally.score(conjecture, start, style=style)
        for _ in range(0 if start else random.choice((10, 30))):
            case = draw_case(conjecture, random.choice, size)
            if going() and (score := tally.score(conjecture, case, style=style)) < lowest:
                here, lowest = case, score
        patience = left = 150 if start else random.choice((15, 30, 60))
        start = None
        while here and left and going():
            step = random.choice(_STEPS) if random.random() < 0.9 else 10 ** random.uniform(-5, -2)
            case = moved(here, random, step, resize=size is None)
            left -= 1
            if case == here:
                continue
            score = tally.score(conjecture, case, style=style)
            progress = abs(lowest - _UNMET if lowest > _UNMET else lowest) * 0.03
            if score < lowest - progress and abs(score) > 1e-9:
                left = patience
            if score < lowest or (score == lowest and case.n * case.m <= here.n * here.m + 4):
                here, lowest = case, score
    return tally
