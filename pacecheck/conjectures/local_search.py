"""Random restarts, each followed down the margin of the conjecture across sizes and scales."""

import time
from math import inf
from random import Random

from pacecheck.conjectures.aiming import aimed
from pacecheck.conjectures.cases import Candidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.moves import moved, onward
from pacecheck.conjectures.random_markets import Size, draw_case, draw_size, hinted_sizes
from pacecheck.conjectures.tally import UNMET, Tally
from pacecheck.logic.kernel.terms import Term, subterms

_STEPS = (2.0, 1.0, 1.0, 0.5, 0.5, 0.5, 0.2, 0.2, 0.05)
LARGEST_CELLS = 120
_SCREENED = ("matching", "outcomes", "proportional")


class _Finished(Exception):
    pass


def explore(
    conjecture: Conjecture,
    seed: int,
    *,
    cases: float = inf,
    seconds: float = inf,
    size: Size | None = None,
    start: Candidate | None = None,
    deepen: bool = False,
) -> Tally:
    """Tries so many cases, for so long. It stops at a counterexample, unless it is to `deepen` it.

    With a `size`, every market has that many buyers and goods.
    """
    search = _Search(conjecture, Random(seed), cases, time.monotonic() + seconds, size, deepen)
    try:
        if start:
            search.is_large = True
            search.climb(start, search.score(start), patience=100)
        while True:
            search.restart()
    except _Finished:
        return search.tally


class _Search:
    def __init__(
        self,
        conjecture: Conjecture,
        random: Random,
        cases: float,
        deadline: float,
        size: Size | None,
        deepen: bool,
    ) -> None:
        self.conjecture, self.random, self.size, self.deepen = conjecture, random, size, deepen
        self.cases, self.deadline, self.tally = cases, deadline, Tally()
        self.style, self.is_large = 0, False
        self.is_second_price = conjecture.mechanism == "second-price"
        self.is_guarded = any(
            t.op in ("implies", "or", "not") for t in subterms(conjecture.formula)
        )
        # Large markets are slow, so they get a share of the work and not of the cases.
        self.share_of_large = 1 if hinted_sizes(conjecture) else 1 / 4
        self.work_per_climb = self.share_of_large * (2000 if self.is_second_price else 20_000)
        self.work = {False: 0.0, True: random.uniform(0, 400 / self.share_of_large)}

    def score(self, case: Candidate) -> float:
        self.cases -= 1
        if self.cases < 0 or time.monotonic() > self.deadline:
            raise _Finished
        self.work[self.is_large] += (case.n * case.m) ** (2 if self.is_second_price else 1.3)
        score = self.tally.score(self.conjecture, case, style=self.style)
        if self.tally.failing and not self.deepen:
            raise _Finished
        return score

    def restart(self) -> None:
        random, changes = self.random, self.conjecture.change and not self.deepen
        self.style = random.choice((0, 1, 2, 2, 2) if changes else (0, 1))
        self.is_large = self.work[True] < self.share_of_large * self.work[False]
        if self.conjecture.mechanism in _SCREENED and not self.is_large and not self.deepen:
            self.screen()
        scored = []
        for _ in range(8 if self.is_large else random.choice((10, 20))):
            size = self.size or draw_size(self.conjecture, random.choice, large=self.is_large)
            case = draw_case(self.conjecture, random.choice, size)
            scored.append((self.score(case), case))
        if self.is_guarded:
            for goal in (self.conjecture.conditions, ~self.conjecture.formula):
                case = self.aim(random.choice(scored)[1], goal)
                scored.append((self.score(case), case))
        lowest, case = min(scored, key=lambda pair: pair[0])
        self.climb(case, lowest, patience=random.choice((10, 20, 40)))

    def aim(self, case: Candidate, goal: Term) -> Candidate:
        return aimed(self.conjecture, case, goal, self.random, self.deadline)

    def screen(self) -> None:
        from pacecheck.conjectures.float_screen import promising  # it loads NumPy

        for _ in range(3):
            size = self.size or self.random.choice(((2, 2), (2, 2), (3, 2), (2, 3), (3, 3)))
            if max(size) <= min(3, self.conjecture.largest_size - 1):
                for case in promising(self.conjecture, size, self.random.getrandbits(32)):
                    self.score(case)

    def climb(self, here: Candidate, lowest: float, *, patience: int) -> None:
        random, left = self.random, patience
        most = LARGEST_CELLS if self.is_large else 6 if self.is_second_price else 12
        allowed = self.work[True] + self.work_per_climb
        while left and self.work[True] < allowed:
            left -= 1
            step = random.choice(_STEPS) if random.random() < 0.95 else 10 ** random.uniform(-5, -2)
            case = moved(here, random, step, most_cells=0 if self.size else most)
            if case == here:
                continue
            before, score = lowest, self.score(case)
            if lowest < UNMET <= score and self.is_guarded and random.random() < 0.25:
                case = self.aim(case, self.conjecture.conditions)  # the move broke an equality
                score = self.score(case)
            if score == lowest and case.n * case.m <= here.n * here.m + 4 * self.is_large:
                here = case
            while score < lowest:  # what helped once is tried again, twice as far
                here, lowest, case = case, score, onward(here, case)
                score = lowest if case == here else self.score(case)
            if before - lowest > min(0.1 * abs(before), 0.1) and abs(lowest) > 1e-9:
                left = patience
