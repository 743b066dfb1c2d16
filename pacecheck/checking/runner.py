"""Hands tasks to worker processes. A solver that hangs or dies costs one `unknown`."""

from collections.abc import Callable, Collection, Iterable
from concurrent import futures
from types import TracebackType
from typing import Any, Self

from pacecheck import workers
from pacecheck.checking.appendix import appendix
from pacecheck.checking.engines import Task, run_task
from pacecheck.checking.faults import CRASHED, DIED, STOPPED
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support.errors import BadInput
from pacecheck.support.exit_status import print_traceback_if_asked

SECONDS, DEEP_SECONDS = 120, 900
# Proofs share lemmas, and CVXPY is slow to import.
_IN_ONE_PROCESS = ("kernel", "cvc5", "clarabel")


def _outcome(
    future: futures.Future[workers.Value],
) -> tuple[workers.Value | None, workers.Failure | None]:
    while not futures.wait([future], workers.POLL_SECONDS).done:
        continue  # without a timeout, Windows would not deliver Ctrl-C
    return workers.outcome_of(future)


class Runner:
    """Tasks start when they are submitted, and are waited for one at a time."""

    def __init__(
        self,
        jobs: int | None = None,
        *,
        seconds: float | None = None,
        work: Callable[[Task], Evidence] = run_task,
    ) -> None:
        workers.check_jobs(jobs)
        self._jobs = jobs or min(workers.core_count(), 8)
        self._seconds, self._work = seconds, work
        self._pools: dict[bool, Any] = {}
        self._futures: dict[Task, futures.Future[Evidence]] = {}
        self._appendix: futures.Future[dict[str, Any]] | None = None

    def submit(self, tasks: Iterable[Task]) -> None:
        for task in tasks:
            if task not in self._futures:
                pool = self._pool(alone=task.engine in _IN_ONE_PROCESS and not task.options.deep)
                self._futures[task] = pool.schedule(self._work, [task], timeout=self._limit(task))

    def _pool(self, *, alone: bool) -> Any:
        alone = alone and self._jobs > 1
        if alone not in self._pools:
            self._pools[alone] = workers.new_pool(1 if alone else self._jobs)
        return self._pools[alone]

    def start_appendix(self, claim_ids: Collection[str], *, complete: bool, seed: int) -> None:
        """After the tasks that have been submitted, whose lemmas it shares."""
        self._appendix = self._pool(alone=True).schedule(
            appendix, [claim_ids, complete, seed], timeout=DEEP_SECONDS
        )

    def appendix(self) -> dict[str, Any]:
        """Empty if none was started or its process died. The report then works it out itself."""
        return (self._appendix and _outcome(self._appendix)[0]) or {}

    def _limit(self, task: Task) -> float:
        return self._seconds or (DEEP_SECONDS if task.options.deep else SECONDS)

    def evidence(self, task: Task) -> Evidence:
        self.submit([task])
        try:
            evidence, failure = _outcome(self._futures[task])
        except BadInput:
            raise
        except Exception as error:
            print_traceback_if_asked(error)
            scope = f"{CRASHED} {type(error).__name__}: {error}".removesuffix(": ")
            return Evidence(task.engine, Outcome.FAILED, scope)
        if evidence is not None:
            return evidence
        reason = f"{STOPPED} {self._limit(task):g} s" if failure == "timeout" else DIED
        return Evidence(task.engine, Outcome.UNKNOWN, reason)

    def close(self) -> None:
        for pool in self._pools.values():
            workers.shut_down(pool)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self.close()
