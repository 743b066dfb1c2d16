"""`--best NAME`: witnesses close in on a constant from one side, and proofs from the other."""

import time
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from math import inf

from pacecheck.conjectures import scope_words, thresholds
from pacecheck.conjectures.cases import MarketCandidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.evaluation import failure
from pacecheck.conjectures.plan import Plan
from pacecheck.conjectures.tasks import Task, run_task
from pacecheck.conjectures.thresholds import FAR, NEAR_ZERO
from pacecheck.counterexamples.search.tally import FEWEST_MET, Tally
from pacecheck.logic.verdicts import Evidence, Outcome

_DIGITS = 4
_FIRST_ROUNDS = 4


class BestPlan(Plan):
    """`sign` is 1 where a larger constant makes the claim stronger, and -1 where a smaller does."""

    def __init__(self, conjecture: Conjecture, seconds: float, seed: int, slow_lanes: int) -> None:
        super().__init__(conjecture, seconds, seed, slow_lanes)
        assert conjecture.constant is not None
        self.name, self.sign = conjecture.constant[0], 0
        self.refuted: tuple[Fraction, MarketCandidate] | None = None
        self.proved: Fraction | None = None
        self.tried: dict[Fraction, float] = {}  # with the clock at which its time was up
        self.hurried: list[
            Fraction
        ] = []  # the values whose proof ran out of time, and gets one more try
        self.waiting = []

    def first_look(self) -> None:
        self.sign = thresholds.direction(self.conjecture, self.seed, self.seconds / 5)
        for _ in range(_FIRST_ROUNDS if self.sign else 0):
            task = replace(self._slice(), seconds=min(0.15, self.seconds / 20))
            self._count("exact", run_task(task))

    def _slice(self) -> Task:
        seed = next(self._seeds)
        value, start = self.refuted or (self.sign * FAR, None)
        conjecture, seconds = self.conjecture.with_constant(value), self._slice_seconds()
        return Task(
            "exact",
            conjecture,
            seconds,
            seed,
            start=start if seed % 3 else None,
            deepen=True,
            reach=self.reach,
        )

    def _slow_task(self) -> Task | None:
        for value in thresholds.candidates(self.refuted[0], self.sign) if self.refuted else ():
            if self._is_open(value) and value not in self.tried:
                self.tried[value] = time.monotonic() + self.seconds / 3
                return Task("kernel", self.conjecture.with_constant(value), self.seconds / 3)
        while self.hurried:
            if self._is_open(value := self.hurried.pop(0)):
                self.tried[value] = inf
                return Task("kernel", self.conjecture.with_constant(value), max(self.left, 0))
        return None

    def _is_open(self, value: Fraction) -> bool:
        """Whether it is stronger than what is proved, and weaker than what is refuted."""
        is_stronger = self.proved is None or self.sign * value > self.sign * self.proved
        return is_stronger and (not self.refuted or self.sign * value < self.sign * self.refuted[0])

    def _proved(self, task: Task, evidence: Evidence) -> None:
        assert task.conjecture.constant is not None
        value = task.conjecture.constant[1]
        is_stronger = self.proved is None or self.sign * value > self.sign * self.proved
        if evidence.outcome == Outcome.PROVED and is_stronger:
            self.proved, self.proof = value, evidence
        elif time.monotonic() > self.tried[value]:
            self.hurried.append(value)

    def _count(self, engine: str, tally: Tally[MarketCandidate]) -> None:
        self.tallies[engine].add(tally)
        conjecture = self.conjecture.with_constant(
            self.refuted[0] if self.refuted else self.sign * FAR
        )
        if tally.failing and failure(conjecture, (case := tally.failing[1]).markets):
            self.refuted = thresholds.weakest_refuted(conjecture, case, self.sign), case

    def fails_at(self) -> Fraction | None:
        """A short decimal, at least as strong as the weakest constant that is refuted."""
        if self.refuted is None:
            return None
        value, case = self.refuted
        rounding = ROUND_CEILING if self.sign > 0 else ROUND_FLOOR
        short = Fraction(Context(_DIGITS, rounding).divide(value.numerator, value.denominator))
        short = self.sign * NEAR_ZERO if abs(value) < NEAR_ZERO else short
        return short if failure(self.conjecture.with_constant(short), case.markets) else value

    def _is_hopeless(self) -> bool:
        return self.refuted is not None and self.refuted[0] == -self.sign * FAR

    def is_settled(self) -> bool:
        if self.refuted is None or self.proved is None:
            return not self.sign or self._is_hopeless()
        gap = self.sign * (self.refuted[0] - self.proved)
        return gap <= max(abs(self.proved) / 10**_DIGITS, NEAR_ZERO)

    def caption(self) -> str:
        known = f"; it fails at {self.name} = {float(self.refuted[0]):.6g}" if self.refuted else ""
        return f"seconds; {self.tally.counts.total():,} cases{known}"

    def evidence(self) -> list[Evidence]:
        tally, value = self.tally, self.fails_at()
        found = [self.proof] if self.proof else []
        if value is not None:
            scope = (
                f"a witness at {self.name} = {shown(value)}, the best of "
                f"{tally.counts.total():,} cases with seed {self.seed}"
            )
            found.append(Evidence("exact", Outcome.REFUTED, scope, tally.seconds))
        return found

    def _finding(self) -> tuple[str, list[str]]:
        name, value, asked = self.name, self.fails_at(), self.conjecture
        if value is None or self.refuted is None:
            reason = f"no case showed that {name} makes it stronger in one direction only"
            hints = [f"if it divides by {name}, multiply through"]
            hints += ["perhaps no case met the assumptions"] * bool(asked.assume)
            return "unknown", [reason, *hints, *scope_words.sampled(asked, self.tally)]
        fails = f"it fails at {name} = {shown(value)}"
        if self._is_hopeless():
            return "refuted", [f"no constant was found: {fails}, the weakest that is tried"]
        if self.proof and self.proved is not None:
            if self.sign * self.proved >= self.sign * self.refuted[0]:
                return "unknown", [f"it is proved at {name} = {self.proved}, yet {fails}"]
            proved = f"it is proved at {name} = {self.proved}, and {fails}"
            return "proved", [proved, f"the proof is for {self.proof.scope}"]
        cases, sampled = (
            scope_words.cases(self.tally, self.seed),
            scope_words.sampled(asked, self.tally),
        )
        if limit := thresholds.still_moves_with(
            asked.with_constant(value), self.refuted[1], self.sign
        ):
            found = f"no constant was found: {fails}, but that figure is set by {limit}"
            return "unknown", [found, f"it is the best of {cases}", *sampled]
        if self.tally.met < FEWEST_MET:
            return "unknown", [
                f"no constant was found: {fails}, the best of only {cases}",
                *sampled,
            ]
        found = f"{fails}, and none of {cases} does much better"
        return "tested", [found, "no proof was found", *sampled]


def shown(value: Fraction) -> str:
    text = f"{float(value):.12g}"
    return text if Fraction(text) == value else str(value)
