"""Run tasks in processes that can be killed, on this machine or on a Dask cluster."""

import asyncio
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
import types
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent import futures
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from multiprocessing.context import SpawnContext, SpawnProcess
from multiprocessing.util import Finalize
from typing import Any, Generic, Literal, TypeVar

import pebble

from pacecheck.support.errors import BadInput

Task = TypeVar("Task")
Value = TypeVar("Value")
Failure = Literal["timeout", "lost"]

POLL_SECONDS = 0.1
CONNECT_SECONDS = 10.0
EMPTY_CLUSTER_SECONDS = 60.0
MOST_RESTARTS = 3


@dataclass(frozen=True)
class Done(Generic[Task, Value]):
    """A task's value, or why it has none: it ran out of time, or its process died."""

    task: Task
    value: Value | None
    failure: Failure | None = None


def run_tasks(
    function: Callable[[Task], Value],
    tasks: Iterable[Task],
    *,
    jobs: int | None = None,
    seconds: float | None = None,
    scheduler: str | None = None,
) -> Generator[Done[Task, Value], None, None]:
    """Yields `function(task)` for each task, in the order in which they finish.

    `function` is defined at the top of an importable module, and tasks and values are picklable.
    `tasks` is read lazily and may be endless. Each task has `seconds` from when it starts.
    `jobs` limits how many run at once: by default every core, or every thread of the cluster.
    An exception in `function` is raised here. That, Ctrl-C or closing the generator stops every
    task, so wrap the call in `contextlib.closing`. If a cluster has lost all its workers once
    `seconds` have passed since the call, its tasks are lost and no more are read.
    """
    check_jobs(jobs)
    if seconds is not None and not seconds > 0:
        raise BadInput(f"the time limit must be positive, not {seconds}")
    if scheduler is not None:
        return _on_cluster(function, iter(tasks), jobs, seconds, scheduler)
    return _on_this_machine(function, iter(tasks), jobs or core_count(), seconds)


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and jobs < 1:
        raise BadInput(f"--jobs must be at least 1, not {jobs}")


def core_count() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _on_this_machine(
    function: Callable[[Task], Value], tasks: Iterator[Task], jobs: int, seconds: float | None
) -> Generator[Done[Task, Value], None, None]:
    batch = list(islice(tasks, jobs))
    if not batch:
        return
    pool = new_pool(len(batch))
    running: dict[futures.Future[Value], Task] = {}
    try:
        while batch or running:
            running |= {pool.schedule(function, [task], timeout=seconds): task for task in batch}
            # Without a timeout, Windows would not deliver Ctrl-C.
            finished, _ = futures.wait(running, POLL_SECONDS, futures.FIRST_COMPLETED)
            for future in finished:
                yield Done(running.pop(future), *outcome_of(future))
            batch = list(islice(tasks, len(finished)))
    finally:
        shut_down(pool)


def shut_down(pool: Any) -> None:
    pool.stop()
    pool.join()


def outcome_of(future: futures.Future[Value]) -> tuple[Value | None, Failure | None]:
    try:
        return future.result(), None
    except TimeoutError:
        return None, "timeout"
    except pebble.ProcessExpired:
        return None, "lost"


def new_pool(size: int) -> "Pool":
    return Pool(size)


@contextmanager
def _ctrl_c_put_off() -> Iterator[None]:
    """The first task starts the workers. One that is only half started could not be stopped."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if pressed:
            handler(signal.SIGINT, None)


@dataclass
class _Call:
    send: Callable[[Any], futures.Future[Any]]  # to a pool of Pebble's
    sent: futures.Future[Any] | None = None
    restarts: int = 0


class Pool:
    """Pebble's pool, started afresh when it breaks, as it does when an idle worker is killed."""

    def __init__(self, size: int) -> None:
        self._new = partial(
            pebble.ProcessPool, size, initializer=_prepare_worker, context=_Context()
        )
        self._pool = self._new()
        self._calls: dict[futures.Future[Any], _Call] = {}
        self._lock = threading.Lock()
        self._stopped, self._news = threading.Event(), threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    @property
    def active(self) -> bool:
        return not self._stopped.is_set()

    def schedule(
        self, function: Callable[..., Value], args: Sequence[Any], timeout: float | None = None
    ) -> futures.Future[Value]:
        future: futures.Future[Value] = futures.Future()
        call = _Call(lambda pool: pool.schedule(function, args, timeout=timeout))
        with _ctrl_c_put_off(), self._lock:
            self._send(call)
            self._calls[future] = call
        return future

    def stop(self) -> None:
        self._stopped.set()
        self._news.set()

    def join(self) -> None:
        self._watcher.join()
        shut_down(self._pool)

    def _send(self, call: _Call) -> None:
        call.sent = None
        with suppress(RuntimeError):  # the pool is broken, which the watcher will see
            call.sent = call.send(self._pool)
            call.sent.add_done_callback(lambda _: self._news.set())

    def _watch(self) -> None:
        while self.active:
            self._news.wait(POLL_SECONDS)
            self._news.clear()
            with self._lock:
                self._pass_on_results()
                if self.active and self._calls and not self._pool.active:
                    self._restart()

    def _pass_on_results(self) -> None:
        for future, call in list(self._calls.items()):
            sent = call.sent
            if future.cancelled():
                del self._calls[future]
                if sent:
                    sent.cancel()
            elif sent and sent.done() and not isinstance(sent.exception(), BrokenProcessPool):
                self._finish(future, sent.exception(), None if sent.exception() else sent.result())

    def _finish(
        self, future: futures.Future[Any], error: BaseException | None, value: Any = None
    ) -> None:
        del self._calls[future]
        if future.set_running_or_notify_cancel():
            if error:
                future.set_exception(error)
            else:
                future.set_result(value)

    def _restart(self) -> None:
        shut_down(self._pool)
        self._pool = self._new()
        for future, call in list(self._calls.items()):
            call.restarts += 1
            if call.restarts > MOST_RESTARTS:
                self._finish(future, pebble.ProcessExpired("no worker stays alive"))
                continue
            try:
                self._send(call)
            except (MemoryError, OSError) as error:  # no process can be started
                self._finish(future, error)


_starting = threading.Lock()


class _Process(SpawnProcess):
    """Does not run the user's script again, so that script needs no `__main__` guard."""

    def start(self) -> None:
        with _starting:
            script = sys.modules["__main__"]
            sys.modules["__main__"] = types.ModuleType("__main__")
            try:
                super().start()
            finally:
                sys.modules["__main__"] = script


class _Context(SpawnContext):
    Process = _Process


def _prepare_worker() -> None:
    # With one thread each, workers do not fight over cores and sums keep their order.
    for library in ("OMP", "OPENBLAS", "MKL", "RAYON"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    # Terms are kept for the life of the process, and each collection would walk over them all.
    gc.set_threshold(20_000, 20, 20)
    # A handler written in Python would have to wait for a solver to return.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _die_with_parent()


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    if sys.platform == "linux":
        import fcntl

        # A solver that holds the GIL starves that thread. SIGIO, sent when the parent's end of
        # the pipe closes, is fatal whatever we are doing.
        fcntl.fcntl(parent.sentinel, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(parent.sentinel, fcntl.F_SETFL, os.O_ASYNC)


def _on_cluster(
    function: Callable[[Task], Value],
    tasks: Iterator[Task],
    jobs: int | None,
    seconds: float | None,
    address: str,
) -> Generator[Done[Task, Value], None, None]:
    with _connect(address) as client:
        from distributed import KilledWorker

        running: dict[futures.Future[Any], Task] = {}
        started = staffed_at = time.monotonic()
        try:
            while True:
                threads, now = sum(client.nthreads().values()), time.monotonic()
                is_late = seconds is not None and now - started > seconds
                if threads:
                    staffed_at = now
                elif is_late and staffed_at > started:
                    yield from (Done(task, None, "lost") for task in running.values())
                    return
                elif is_late or now - staffed_at > EMPTY_CLUSTER_SECONDS:
                    raise BadInput(f"--scheduler {address}: the cluster has no workers")
                for task in islice(tasks, max(0, (jobs or threads or 1) - len(running))):
                    remote = client.submit(_supervise, function, task, seconds, pure=False)
                    loop = client.loop.asyncio_loop
                    running[asyncio.run_coroutine_threadsafe(_fetch(remote), loop)] = task
                if not running:
                    return
                finished, _ = futures.wait(running, POLL_SECONDS, futures.FIRST_COMPLETED)
                for future in finished:
                    try:
                        value, failure = future.result()
                    except KilledWorker:  # Dask has already tried it on other workers.
                        value, failure = None, "lost"
                    yield Done(running.pop(future), value, failure)
        finally:
            for future in running:
                future.cancel()


async def _fetch(remote: Any) -> Any:
    """In the background: Dask waits for ever for a finished result whose worker has died."""
    return await remote


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    try:
        import distributed
        from distributed.comm.core import CommClosedError
    except ImportError:
        raise BadInput("--scheduler needs Dask: pip install 'pacecheck[cluster]'") from None
    if not address.strip():  # Dask would take this as a request to start a cluster.
        raise BadInput("--scheduler needs an address, such as tcp://HOST:8786")
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise BadInput(f"--scheduler {address}: not like tcp://HOST:8786 ({error})") from None
    except OSError:
        raise BadInput(f"--scheduler {address}: no Dask scheduler answers there") from None
    try:
        yield client
    except (OSError, futures.CancelledError) as error:
        if client.status == "running" and not isinstance(error, CommClosedError):
            raise
        raise BadInput(f"--scheduler {address}: the connection was lost") from None
    finally:
        client.close()  # The scheduler then cancels our tasks.


_supervisor = threading.local()


def _supervise(
    function: Callable[[Task], Value], task: Task, seconds: float | None
) -> tuple[Value | None, Failure | None]:
    """Runs on a Dask worker. Dask cannot stop a thread, so each thread keeps a child process."""
    from distributed import get_worker

    if not hasattr(_supervisor, "pool") or not _supervisor.pool.active:
        # A daemon may have no children lest they outlive it, which ours do not.
        multiprocessing.current_process().daemon = False
        _supervisor.pool = new_pool(1)
        # Else the pool would replace its child while the Dask worker is trying to exit.
        Finalize(None, shut_down, [_supervisor.pool], exitpriority=0)
    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    future = _supervisor.pool.schedule(function, [task], timeout=seconds)
    while not futures.wait([future], POLL_SECONDS).done:
        if state.state == "cancelled":
            future.cancel()
            return None, "lost"
    return outcome_of(future)
