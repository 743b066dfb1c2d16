"""Hands tasks to worker processes. A solver that hangs or dies costs one `unknown`."""

from collections.abc import Callable, Iterable
from concurrent import futures
from types import TracebackType
from typing import Any, Self

from pacecheck import workers
from pacecheck.checking.engines import Task, run_task
from pacecheck.checking.faults import CRASHED, DIED, STOPPED
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support.errors import BadInput
from pacecheck.support.exit_status import print_traceback_if_asked

SECONDS, DEEP_SECONDS = 120, 900
_NEED_PROOFS = ("kernel", "cvc5")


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

    def submit(self, tasks: Iterable[Task]) -> None:
        for task in tasks:
            # Proofs share lemmas, so one process replays them all.
            proofs = self._jobs > 1 and task.engine in _NEED_PROOFS and not task.options.deep
            if proofs not in self._pools:
                self._pools[proofs] = workers.new_pool(1 if proofs else self._jobs)
            if task not in self._futures:
                pool = self._pools[proofs]
                self._futures[task] = pool.schedule(self._work, [task], timeout=self._limit(task))

    def _limit(self, task: Task) -> float:
        return self._seconds or (DEEP_SECONDS if task.options.deep else SECONDS)

    def evidence(self, task: Task) -> Evidence:
        self.submit([task])
        future = self._futures[task]
        while not futures.wait([future], workers.POLL_SECONDS).done:
            continue  # without a timeout, Windows would not deliver Ctrl-C
        try:
            evidence, failure = workers.outcome_of(future)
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
