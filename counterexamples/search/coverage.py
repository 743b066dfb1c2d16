"""What a run of random cases covered, and whether that is enough to say `tested`."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace

from pacecheck.counterexamples.search.tally import FEWEST_MET
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support.words import plural

FEWEST_BINDING = 5
_COUNTS = ("drawn", "cases", "binding", "undefined", "unsettled", "sampled")


@dataclass(frozen=True, kw_only=True)
class Coverage:
    seeds: tuple[int, ...]
    drawn: int
    cases: int  # the hypotheses held, and so did the conclusion
    binding: int  # of those, the ones in which a budget binds
    knows_binding: bool
    needs_binding: bool  # the claim speaks of budgets
    undefined: int
    unsettled: int
    sampled: int  # the conclusion speaks of infinitely many points, and held at those tried
    sizes: dict[str, int]  # the largest, by index
    indices: tuple[str, ...]  # those of them that the claim speaks of
    mechanisms: tuple[str, ...]
    missed: str  # why the last case that missed the hypotheses did
    exhausted: bool  # the setting has no more cases than were drawn
    ranges: str = ""  # where the setting draws from less than the claim speaks of
    instead: str = ""  # the words for another claim that was tested in its place

    @classmethod
    def of(cls, evidence: Evidence) -> Coverage | None:
        return cls(**evidence.details) if "drawn" in evidence.details else None

    def __add__(self, other: Coverage) -> Coverage:
        if self.exhausted:
            return self
        sizes = {k: max(n, self.sizes.get(k, 0)) for k, n in other.sizes.items()}
        return replace(
            self,
            **{name: getattr(self, name) + getattr(other, name) for name in _COUNTS},
            seeds=(*self.seeds, *other.seeds),
            sizes=self.sizes | sizes,
            mechanisms=tuple(sorted({*self.mechanisms, *other.mechanisms})),
        )

    def as_evidence(self) -> Evidence:
        outcome, scope = Outcome.TESTED, self._words()
        if self.cases < (max(self.drawn, 1) if self.exhausted else FEWEST_MET):
            outcome, scope = Outcome.FAILED, f"too few cases: {scope}"
            scope += f"; in the last, {self.missed}" if self.missed else ""
        elif self.needs_binding and self.binding < FEWEST_BINDING:
            outcome, scope = Outcome.UNKNOWN, f"budgets hardly mattered: {scope}"
        elif any(self.sizes.get(name) == 1 for name in self.indices):
            outcome, scope = Outcome.UNKNOWN, f"the cases were too small to tell: {scope}"
        return Evidence("hypothesis", outcome, self.instead + scope, details=asdict(self))

    def _words(self) -> str:
        first = min(self.seeds)
        seeds = f"{len(self.seeds)} seeds from {first}" if self.seeds[1:] else f"seed {first}"
        sizes = " and ".join(plural(size, name) for name, size in self.sizes.items())
        parts = [
            f"{self.cases} of {self.drawn} cases met the hypotheses and passed, with {seeds}",
            sizes and f"up to {sizes}",
            self.knows_binding and f"a budget binds in {self.binding}",
            self.sampled and f"in {self.sampled}, a 'for all' was only tried at some points",
            self.undefined and f"it is undefined in {self.undefined} others",
            self.unsettled and f"{self.unsettled} more could not be settled exactly",
            self.ranges,
            self.mechanisms and f"on {', '.join(self.mechanisms)}",
        ]
        return "; ".join(str(part) for part in parts if part)
