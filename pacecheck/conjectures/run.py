"""`pacecheck.search`: refute or prove a conjecture within a time limit."""

import math
import os
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pacecheck.conjectures import output, scope_words
from pacecheck.conjectures.best import BestPlan
from pacecheck.conjectures.cases import MarketCandidate
from pacecheck.conjectures.conjecture import Conjecture, read_conjecture
from pacecheck.conjectures.evaluation import Equilibria, failure
from pacecheck.conjectures.option_reading import Settings, Words
from pacecheck.conjectures.plan import Plan
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.random_parameters import reach_of
from pacecheck.conjectures.replay import replay_conjecture
from pacecheck.conjectures.tasks import run_task
from pacecheck.conjectures.witness import stored_options, to_witness
from pacecheck.counterexamples.search.margin import TIE
from pacecheck.counterexamples.search.shrinking import close_call, shrink
from pacecheck.counterexamples.witness import Witness
from pacecheck.logic.verdicts import Evidence, Verdict
from pacecheck.support.errors import BadInput
from pacecheck.support.files import require_replaceable, write_json
from pacecheck.workers import core_count, run_tasks

if TYPE_CHECKING:
    from pacecheck.checking.file_search import FileSearch
    from pacecheck.framework import Claim, Result

MOST_SECONDS = 1_000_000
_SHRINK_SECONDS = 3.0
_CLOSE_CALL_SECONDS = 0.4
Progress = Callable[[int, int, str], None]


@dataclass(frozen=True, repr=False)
class Search:
    """What a search found. `witness` and `closest` are shaped as `--save` writes a witness."""

    verdict: Verdict
    scope: str
    witness: Witness | None
    conjecture: Conjecture
    evidence: list[Evidence]
    notes: list[str] = field(default_factory=list)
    closest: Witness | None = None
    best: dict[str, str | None] | None = None
    interrupted: bool = False

    @property
    def proof(self) -> list[dict[str, str]] | None:
        """If it is proved: the steps, each as `text` and as `latex`."""
        steps = (each.details["proof"] for each in self.evidence if "proof" in each.details)
        return next(steps, None) if self.verdict == "proved" else None

    def to_json(self) -> dict[str, Any]:
        asked = self.conjecture
        return {
            **vars(self),
            "verdict": str(self.verdict),
            "proof": self.proof,
            "conjecture": asked.text,
            "assume": list(asked.assume),
            **stored_options(asked),
            "evidence": [
                {"engine": e.engine, "outcome": str(e.outcome), "scope": e.scope}
                | {"seconds": round(e.seconds, 3), **e.details}
                for e in self.evidence
            ],
        }

    def to_text(self) -> str:
        return output.as_text(self.to_json())

    def to_latex(self) -> str:
        return output.as_latex(self.to_json())

    def __repr__(self) -> str:
        return self.to_text()


def search(
    conjecture: "str | os.PathLike[str] | Claim | Result",
    *,
    mechanism: str | os.PathLike[str] | None = None,
    given: Words = (),
    pays: str | None = None,
    set: Settings = (),
    vary: Words = (),
    smooth: bool = False,
    at: str | None = None,
    dynamics: str | None = None,
    versus: str | os.PathLike[str] | None = None,
    assume: str | Sequence[str] | None = (),
    change: str | None = None,
    time: float = 30,
    best: str | None = None,
    save: str | os.PathLike[str] | None = None,
    force: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> "Search | FileSearch":
    """Stops at the first proof or confirmed counterexample, after `time` seconds, or on Ctrl-C.

    >>> print(search("welfare <= revenue").verdict)
    refuted
    """
    if not isinstance(time, int | float) or not (math.isfinite(time) and 0 < time <= MOST_SECONDS):
        raise BadInput(f"--time must be more than 0 seconds and at most {MOST_SECONDS:,}")
    if jobs is not None and jobs < 1:
        raise BadInput(f"--jobs must be at least 1, not {jobs}")
    target = place_to_save(save, force=force)
    options: dict[str, Any] = {
        "mechanism": mechanism, "assume": assume or (), "change": change, "given": given,
        "pays": pays, "set": set, "vary": vary, "smooth": smooth, "at": at, "dynamics": dynamics,
        "versus": versus,
    }  # fmt: skip
    if not isinstance(conjecture, str | os.PathLike) or names_a_file(conjecture):
        if flags := [f"--{name}" for name, value in {**options, "best": best}.items() if value]:
            raise BadInput(
                "a claim or a Python file states its own mechanism and assumptions: "
                f"leave out {', '.join(flags)}"
            )
        from pacecheck.checking.file_search import search_claim, search_file

        if not isinstance(conjecture, str | os.PathLike):
            return search_claim(conjecture, seconds=time, seed=seed, save=target)
        return search_file(
            Path(conjecture), seconds=time, seed=seed, save=target, jobs=jobs, scheduler=scheduler
        )
    constant = None if best is None else (best, Fraction(1))
    asked = read_conjecture(str(conjecture), constant=constant, **options)
    # Two at the least, so that a solver never keeps us from looking at the clock.
    lanes = max(2, jobs or core_count())
    plan = (BestPlan if constant else Plan)(asked, time, seed, lanes - 1)
    interrupted = _run(plan, jobs if scheduler else lanes, scheduler, progress)
    found = _finish(plan, interrupted)
    if target and found.witness:
        write_json(target, found.witness)
    return found


def names_a_file(conjecture: str | os.PathLike[str]) -> bool:
    return isinstance(conjecture, os.PathLike) or str(conjecture).lower().endswith(".py")


def place_to_save(save: str | os.PathLike[str] | None, force: bool = False) -> Path | None:
    if save is None:
        return None
    require_replaceable(Path(save), force=force)
    return Path(save)


def _run(plan: Plan, jobs: int | None, scheduler: str | None, progress: Progress | None) -> bool:
    """Whether it was interrupted."""
    try:
        plan.first_look()
        if plan.is_settled() or plan.left <= 0:
            return False
        limit = max(plan.seconds, 10)
        stream = run_tasks(run_task, plan.tasks(), jobs=jobs, seconds=limit, scheduler=scheduler)
        with closing(stream):
            for done in stream:
                plan.record(done.task, done.value)
                if progress:
                    spent = int(plan.seconds - max(plan.left, 0))
                    progress(spent, math.ceil(plan.seconds), plan.caption())
                if plan.is_settled() or plan.left <= 0:
                    break
    except KeyboardInterrupt:
        return True
    return False


def _finish(plan: Plan, interrupted: bool) -> Search:
    verdict, scope = plan.conclusion()
    asked, tally = plan.conjecture, plan.tally
    witness = closest = best = None
    seconds = 0.3 if interrupted else min(_SHRINK_SECONDS, max(plan.left, 0.5))
    if isinstance(plan, BestPlan):
        value = plan.fails_at()
        if plan.refuted and value is not None:
            witness = _witness(asked.with_constant(value), plan.refuted[1], plan.seed, seconds)
        values = {"proved": plan.proved, "refuted": value}
        best = {"name": plan.name, **{k: None if v is None else str(v) for k, v in values.items()}}
    elif plan.counterexample:
        witness = _witness(asked, plan.counterexample[1], plan.seed, seconds)
    elif verdict in ("bounded", "tested"):
        case = tally.closest[1] if tally.closest else tally.tied
        if case and (call := close_call(ConjectureProblem(asked), case, _CLOSE_CALL_SECONDS)):
            room, world = call[0], call[1].world
            assert isinstance(world, Equilibria)
            closest = to_witness(asked, world) | {"margin": 0 if room == TIE else room}
    if verdict == "refuted" and witness and not best:
        market = witness["market"]
        is_exact = all(witness.get(k, {}).get("exact", True) for k in output.EQUILIBRIA)
        means = "exact arithmetic" if is_exact else "certified intervals"
        scope = f"a counterexample with {output.size_of(market)}, confirmed by {means}"
        scope = "; ".join([scope, *scope_words.refuting(asked, witness)])
    notes = [] if witness else _notes(plan, verdict)
    evidence = plan.evidence()
    return Search(
        Verdict(verdict), scope, witness, asked, evidence, notes, closest, best, interrupted
    )


def _witness(conjecture: Conjecture, case: MarketCandidate, seed: int, seconds: float) -> Witness:
    with suppress(KeyboardInterrupt):
        problem = ConjectureProblem(conjecture, reach_of(case.mechanism))
        case = shrink(problem, case, seed=seed, seconds=seconds)
    scene = failure(conjecture, case.markets)
    assert scene is not None
    file = next(filter(names_a_file, (conjecture.mechanism, conjecture.versus or "")), None)
    confirmed, reason, witness = replay_conjecture(to_witness(conjecture, scene), file)
    if not confirmed:
        raise ArithmeticError(f"a counterexample failed its replay: {reason}")
    return witness


def _notes(plan: Plan, verdict: str) -> list[str]:
    tally, notes = plan.tally, []
    if tally.undefined:
        notes.append("The markets in which it is undefined are no counterexamples.")
    if tally.tied and verdict in ("bounded", "tested"):
        notes.append("In some markets the two sides are equal.")
    if plan.lost:
        notes.append(f"{plan.lost} of the tasks ran out of time or lost their worker.")
    return notes
