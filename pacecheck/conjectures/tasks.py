"""The pieces of a search that workers run. Each engine is imported only where it is used."""

from dataclasses import dataclass
from typing import Any, Literal

from pacecheck.conjectures.cases import MarketCandidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.random_parameters import Reach
from pacecheck.conjectures.scopes import Scope
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.counterexamples.search.random_search import draw_cases

_HYPOTHESIS_CASES = 200
_Z3_WORK_PER_SECOND = 400_000


@dataclass(frozen=True)
class Task:
    engine: Literal["kernel", "z3", "hypothesis", "exact"]
    conjecture: Conjecture
    seconds: float
    seed: int = 0
    scope: Scope | None = None
    start: MarketCandidate | None = None
    deepen: bool = False
    reach: Reach = Reach.AUCTIONS


def run_task(task: Task) -> Any:
    """`Evidence` from the kernel, a `Decision` from Z3, and a `Tally` from the others."""
    conjecture, seconds = task.conjecture, task.seconds
    if task.engine == "kernel":
        from pacecheck.conjectures.prover.automatic_proof import attempt_proof

        return attempt_proof(conjecture, seconds)
    if task.scope is not None:
        from pacecheck.conjectures.discrete import decide

        return decide(conjecture, task.scope, int(min(seconds, 5000) * _Z3_WORK_PER_SECOND))
    if task.engine == "hypothesis":
        problem = ConjectureProblem(conjecture, task.reach)
        return draw_cases(problem, task.seed, cases=_HYPOTHESIS_CASES, seconds=seconds)
    return explore(
        ConjectureProblem(conjecture, task.reach),
        task.seed,
        seconds=seconds,
        start=task.start,
        deepen=task.deepen,
    )
