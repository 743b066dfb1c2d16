"""Which engine runs next, and what the engines have found so far."""

import time
from collections.abc import Iterator
from itertools import count
from typing import Any

from pacecheck.conjectures import scope_words
from pacecheck.conjectures.cases import MarketCandidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.random_parameters import Reach
from pacecheck.conjectures.scopes import Decision, Ladder, points_past_scopes
from pacecheck.conjectures.tasks import Task
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.counterexamples.search.problem import Status
from pacecheck.counterexamples.search.tally import FEWEST_MET, Tally
from pacecheck.logic.verdicts import Evidence, Outcome, disagreement, verdict_of

SLICE_SECONDS = 0.5
FIRST_LOOK_SECONDS = 0.6
_HYPOTHESIS_SECONDS = 1.5
_SECONDS_PER_REACH = 1.5


class Plan:
    """At most `slow_lanes` tasks are the kernel's or a solver's. All others are short slices of
    the local search, so that the clock and any find are seen soon."""

    def __init__(self, conjecture: Conjecture, seconds: float, seed: int, slow_lanes: int) -> None:
        self.conjecture, self.seconds, self.seed = conjecture, seconds, seed
        self.deadline = time.monotonic() + seconds
        self.slow_lanes, self.running = slow_lanes, list[str]()
        self.tallies = {"exact": Tally[MarketCandidate](), "hypothesis": Tally[MarketCandidate]()}
        self.proof: Evidence | None = None
        self.ladder = Ladder()
        self.counterexample: tuple[str, MarketCandidate] | None = None
        self.leads: list[MarketCandidate] = []
        self.lost = 0
        self.waiting = [
            Task("kernel", conjecture, seconds * 0.6),
            Task("hypothesis", conjecture, min(_HYPOTHESIS_SECONDS, seconds / 10), seed),
        ]
        self._seeds = count(seed * 1_000_003)

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def tally(self) -> Tally[MarketCandidate]:
        both = Tally[MarketCandidate]()
        for each in self.tallies.values():
            both.add(each)
        return both

    @property
    def reach(self) -> Reach:
        """Named auctions come first, since they are the witnesses that a reader wants."""
        spent = max(
            self.tallies["exact"].seconds / _SECONDS_PER_REACH, 4 * (1 - self.left / self.seconds)
        )
        return Reach(min(int(spent), max(Reach)))

    def first_look(self) -> None:
        """Most false conjectures fall before a worker could have started."""
        seconds = min(FIRST_LOOK_SECONDS, self.seconds / 4)
        problem = ConjectureProblem(self.conjecture, self.reach)
        self._count("exact", explore(problem, next(self._seeds), seconds=seconds))

    def tasks(self) -> Iterator[Task]:
        while True:
            task = self._slow_task() if len(self.running) < self.slow_lanes else None
            if task:
                self.running.append(task.engine)
            yield task or self._slice()

    def _slow_task(self) -> Task | None:
        if self.waiting:
            return self.waiting.pop(0)
        scope = None if "z3" in self.running else self.ladder.next()
        return Task("z3", self.conjecture, self.seconds, scope=scope) if scope else None

    def _slice(self) -> Task:
        seed, closest = next(self._seeds), self.tally.closest
        start = self.leads.pop() if self.leads else closest[1] if closest and not seed % 4 else None
        return Task(
            "exact", self.conjecture, self._slice_seconds(), seed, start=start, reach=self.reach
        )

    def _slice_seconds(self) -> float:
        return max(0.05, min(SLICE_SECONDS * (1 if self.seconds < 100 else 4), self.left))

    def record(self, task: Task, value: Any) -> None:
        """`value` is None if the task was stopped, or its worker was lost."""
        if task.engine != "exact":
            self.running.remove(task.engine)
        self.lost += value is None
        if task.scope is not None:
            decision = self.ladder.decisions[task.scope] = value or Decision("undecided")
            if decision.case:
                self._try(decision.case, is_lead=decision.answer == "undecided")
        elif value is None:
            if task.engine == "kernel" and self.lost < 3:
                self.waiting.append(task)
        elif task.engine == "kernel":
            self._proved(task, value)
        else:
            self._count(task.engine, value)

    def _proved(self, task: Task, evidence: Evidence) -> None:
        self.proof = evidence

    def _try(self, case: MarketCandidate, *, is_lead: bool) -> None:
        tally = Tally[MarketCandidate]()
        tally.score(ConjectureProblem(self.conjecture), case)
        self.tallies["exact"].add(tally)
        if tally.failing:
            self.counterexample = self.counterexample or ("z3", case)
        elif is_lead:
            self.leads.append(case)

    def _count(self, engine: str, tally: Tally[MarketCandidate]) -> None:
        self.tallies[engine].add(tally)
        if tally.failing:
            self.counterexample = self.counterexample or (engine, tally.failing[1])

    def is_settled(self) -> bool:
        if self.counterexample:
            return True
        if self.proof is None or self.proof.outcome == Outcome.UNKNOWN:
            return False
        return self.tally.met > 0 or self.proof.outcome == Outcome.VACUOUS

    def caption(self) -> str:
        decided = len(self.ladder.answered("holds"))
        return f"seconds; {self.tally.counts.total():,} cases, {decided} scopes decided by Z3"

    def evidence(self) -> list[Evidence]:
        found = [self.proof] if self.proof else []
        if self.proof and self.proof.outcome == Outcome.PROVED and not self.tally.met:
            # Anything follows from assumptions that contradict each other.
            scope = "it has a proof, but no market was found to which it applies"
            found = [Evidence("kernel", Outcome.UNKNOWN, scope, self.proof.seconds)]
        found += self._z3_evidence()
        is_enough = self.tally.met >= FEWEST_MET
        for engine, tally in self.tallies.items():
            if tally.counts:
                outcome = Outcome.TESTED if tally.met and is_enough else Outcome.UNKNOWN
                scope = scope_words.covered(tally, self.seed)
                found.append(Evidence(engine, outcome, scope, tally.seconds))
        if self.counterexample:
            engine = self.counterexample[0]
            spent = sum(each.seconds for each in found if each.engine == engine)
            how = f"found after {self.tally.counts.total():,} cases, with seed {self.seed}"
            how = "found in a model" if engine == "z3" else how
            found = [each for each in found if each.engine != engine]
            found.append(Evidence(engine, Outcome.REFUTED, how, spent))
        return found

    def _z3_evidence(self) -> list[Evidence]:
        ladder, counts = self.ladder, self.tally.counts
        if not ladder.decisions:
            return []
        seconds = sum(each.seconds for each in ladder.decisions.values())
        if refusals := ladder.answered("not applicable"):
            return [Evidence("z3", Outcome.NOT_APPLICABLE, refusals[0].reason)]
        scope = ladder.describe(self.conjecture.mechanism)
        if ladder.answered("holds") and counts[Status.HOLDS] and scope:
            outcome = Outcome.BOUNDED if ladder.has_rivals() else Outcome.UNKNOWN
            alone = "" if ladder.has_rivals() else ", which covers no case with two buyers"
            return [Evidence("z3", outcome, f"no counterexample with {scope}{alone}", seconds)]
        never_met = counts and set(counts) == {Status.UNMET} and not ladder.answered("holds")
        if never_met and scope:
            scope = (
                f"no equilibrium meets the assumptions and guards with {scope}; another market may"
            )
            is_telling = not points_past_scopes(self.conjecture.conditions)
            is_vacuous = is_telling and ladder.covers(2, 2, on_grid=False)
            outcome = Outcome.VACUOUS if is_vacuous else Outcome.UNKNOWN
            return [Evidence("z3", outcome, scope, seconds)]
        return [Evidence("z3", Outcome.UNKNOWN, "it decided no scope that has a case", seconds)]

    def conclusion(self) -> tuple[str, str]:
        """The verdict, and what it covers."""
        verdict, parts = self._finding()
        asked = self.conjecture
        if verdict in ("refuted", "vacuous"):
            return verdict, "; ".join(parts + scope_words.assumed(asked))
        return verdict, "; ".join(parts + scope_words.provisos(asked, self.tally))

    def _finding(self) -> tuple[str, list[str]]:
        evidence, tally = self.evidence(), self.tally
        verdict = verdict_of(evidence)
        if fault := disagreement(evidence):
            return verdict, [fault]
        deciding = [each for each in evidence if each.outcome.value == verdict.value]
        sampled = [
            scope_words.covered(tally, self.seed),
            *scope_words.sampled(self.conjecture, tally),
        ]
        if verdict == "bounded":
            return verdict, [deciding[0].scope, f"also {sampled[0]}", *sampled[1:]]
        if verdict == "unknown" and self.proof and self.proof.outcome == Outcome.PROVED:
            return verdict, [evidence[0].scope, *sampled]
        if verdict in ("tested", "unknown"):
            return verdict, sampled
        parts = [deciding[0].scope]
        if verdict == "vacuous" and deciding[0].engine == "z3":
            parts.append(f"those are {scope_words.markets(self.conjecture, 'markets')}")
        if verdict == "proved" and not tally.binding and tally.met >= FEWEST_MET:
            parts.append(f"no budget binds in the {tally.met:,} cases seen to which it applies")
        return verdict, parts
