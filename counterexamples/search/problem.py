"""What a front end hands to the searches: a way to draw candidates, and to judge one exactly."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from random import Random
from typing import Generic, TypeVar

from pacecheck.counterexamples.search.candidate import Candidate
from pacecheck.counterexamples.setting import Choose
from pacecheck.logic.evaluation.world import World
from pacecheck.logic.kernel.terms import Term

Size = tuple[int, int]  # buyers and goods
C = TypeVar("C", bound=Candidate)


class Status(StrEnum):
    FAILS = "fails"
    HOLDS = "holds"
    UNMET = "unmet"  # a hypothesis fails, or the conclusion's own condition does
    UNDEFINED = "undefined"
    UNSETTLED = "unsettled"


@dataclass(frozen=True)
class Trial:
    """The statement in one world of a candidate, such as one of its equilibria."""

    status: Status
    world: World
    reason: str = ""
    binds: bool = False  # some budget matters here
    exact: bool = True  # no number is known only as an interval
    sampled: bool = False  # the conclusion held at the points tried, of infinitely many
    doubted: bool = False  # the conclusion fails, but some hypothesis is not certain


class Problem(ABC, Generic[C]):
    """`conditions` must hold for a case to count. The rest says how large a case may be."""

    conditions: Sequence[Term]
    conclusion: Term
    largest_size = 8
    small_cells, large_cells = 12, 24
    share_of_large = 0.0  # of the work, since large cases are slow
    work_per_climb = 20_000.0
    compares_markets = False
    # Its draws differ in kind, so that the tightest of them says little of the other kinds.
    has_many_kinds = False

    @abstractmethod
    def draw(self, choose: Choose, size: Size | None = None, *, large: bool = False) -> C | None:
        """`choose` picks one of some options, of which the first is the simplest."""

    @abstractmethod
    def trials(self, candidate: C) -> Iterable[Trial]: ...

    def size_of(self, candidate: C) -> Size:
        return candidate.n, candidate.m

    def work(self, candidate: C) -> float:
        return float((candidate.n * candidate.m) ** 1.3)

    def leads(self, random: Random, size: Size | None) -> Iterable[C]:
        """Candidates that a cheaper, inexact look finds promising."""
        return ()

    def with_budgets_just_met(self, candidate: C, random: Random) -> C:
        """The same, where a small change decides who is paced."""
        return candidate

    def disturbance(self, world: World) -> float:
        """Where two markets are compared: how far apart they are."""
        return 1

    def failure(self, candidate: C) -> Trial | None:
        return next((each for each in self.trials(candidate) if each.status == Status.FAILS), None)
