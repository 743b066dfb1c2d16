import asyncio
import itertools
import math
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import psutil
import pytest

from pacecheck import workers
from pacecheck.support.errors import BadInput
from pacecheck.workers import run_tasks

# Tasks are Python source for the built-in `eval`, which every worker can import.
CRASH = "__import__('os')._exit(1)"


def stuck(pid_file):
    """A task that says where it runs and then never lets go of the GIL."""
    return (
        f"__import__('pathlib').Path({str(pid_file)!r}).write_text(str(__import__('os').getpid()))"
        " and sum(range(10**15))"
    )


def soon(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def process_of(pid_file):
    soon(lambda: pid_file.exists() and pid_file.read_text())
    return psutil.Process(int(pid_file.read_text()))


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        yield cluster


@pytest.fixture(params=["local", "cluster"])
def where(request):
    if request.param == "local":
        return {"jobs": 2}
    return {"scheduler": request.getfixturevalue("cluster").scheduler_address}


def test_every_task_comes_back_with_its_value(where):
    results = {done.task: done.value for done in run_tasks(math.factorial, range(6), **where)}
    assert results == {0: 1, 1: 1, 2: 2, 3: 6, 4: 24, 5: 120}


def test_no_tasks(where):
    assert list(run_tasks(abs, [], **where)) == []


def test_a_slow_or_crashing_task_does_not_harm_the_others(where):
    tasks = ["sum(range(10**15))", CRASH, "6 * 7"]
    results = {d.task: (d.value, d.failure) for d in run_tasks(eval, tasks, seconds=2, **where)}
    assert [results[task] for task in tasks] == [(None, "timeout"), (None, "lost"), (42, None)]


def test_an_exception_reaches_the_caller(where):
    with pytest.raises(ZeroDivisionError):
        list(run_tasks(eval, ["1 / 0"], **where))


def test_closing_stops_a_running_task(where, tmp_path):
    endless = itertools.chain([stuck(tmp_path / "pid")], itertools.repeat("1"))
    with closing(run_tasks(eval, endless, **where)) as results:
        assert next(results).value == 1
        worker = process_of(tmp_path / "pid")
    soon(lambda: ended(worker))


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the task must release the GIL")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_workers_end_with_a_script_that_has_no_main_guard(tmp_path, name):
    script = tmp_path / "script.py"
    script.write_text(
        "import signal\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from pacecheck.workers import run_tasks\n"
        f"list(run_tasks(eval, [{stuck(tmp_path / 'pid')!r}]))\n"
    )
    with subprocess.Popen([sys.executable, script], stderr=subprocess.DEVNULL) as parent:
        try:
            worker = process_of(tmp_path / "pid")
        finally:
            os.kill(parent.pid, getattr(signal, name))
    soon(lambda: ended(worker))


def test_the_task_of_a_lost_cluster_worker_runs_again(cluster, tmp_path):
    marker = tmp_path / "killed"
    kill_my_dask_worker_once = (
        "import os, pathlib, time\n"
        f"marker = pathlib.Path({str(marker)!r})\n"
        "if not marker.exists():\n"
        "    marker.touch()\n"
        f"    os.kill(os.getppid(), {int(getattr(signal, 'SIGKILL', signal.SIGTERM))})\n"
        "    time.sleep(600)\n"
    )
    task = f"exec({kill_my_dask_worker_once!r}, {{}}) or 42"
    results = list(run_tasks(eval, [task, "1"], scheduler=cluster.scheduler_address))
    assert marker.exists()
    assert sorted(done.value for done in results) == [1, 42]


@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGKILL")
def test_a_killed_idle_worker_costs_nothing():
    pool = workers.new_pool(1)
    try:
        first = pool.schedule(os.getpid, []).result(120)
        os.kill(first, signal.SIGKILL)
        soon(lambda: not psutil.pid_exists(first))
        assert pool.schedule(abs, [-3]).result(120) == 3
    finally:
        workers.shut_down(pool)


def test_workers_that_cannot_start_lose_their_tasks(monkeypatch):
    monkeypatch.setattr(workers, "_prepare_worker", partial(os._exit, 1))
    monkeypatch.setattr(workers, "MOST_RESTARTS", 1)
    assert [done.failure for done in run_tasks(abs, [1])] == ["lost"]


@pytest.mark.parametrize("seconds", [None, 1])
def test_the_last_worker_of_a_cluster_dies_with_a_finished_result(monkeypatch, seconds):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "EMPTY_CLUSTER_SECONDS", 600 if seconds else 0.2)
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as lone:
        gather = distributed.Client._gather

        async def gather_too_late(client, *arguments, **options):
            lone.scale(0)
            while lone.scheduler.workers:
                await asyncio.sleep(0.05)
            return await gather(client, *arguments, **options)

        monkeypatch.setattr(distributed.Client, "_gather", gather_too_late)
        results = run_tasks(abs, [1], seconds=seconds, scheduler=lone.scheduler_address)
        if seconds:
            assert [done.failure for done in results] == ["lost"]
        else:
            with pytest.raises(BadInput, match="has no workers"):
                list(results)


def test_a_cluster_with_no_workers_or_whose_scheduler_goes_away(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 2)
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as empty:

        def close_then_ask():
            empty.close()
            yield 1

        address = empty.scheduler_address
        with monkeypatch.context() as patch, pytest.raises(BadInput, match="has no workers"):
            patch.setattr(workers, "EMPTY_CLUSTER_SECONDS", 0.2)
            list(run_tasks(abs, [1], scheduler=address))
        with pytest.raises(BadInput, match="connection was lost"):
            list(run_tasks(abs, close_then_ask(), scheduler=address))


def test_an_address_that_does_not_answer(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(BadInput, match="no Dask scheduler answers"):
            list(run_tasks(abs, [1], scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}"))


@pytest.mark.parametrize("address", ["", "nonsense://127.0.0.1", "127.0.0.1:port"])
def test_a_malformed_address(address):
    pytest.importorskip("distributed")
    with pytest.raises(BadInput, match="tcp://HOST:8786"):
        list(run_tasks(abs, [1], scheduler=address))


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(BadInput, match=r"pacecheck\[cluster\]"):
        list(run_tasks(abs, [1], scheduler="unused"))


@pytest.mark.parametrize("options", [{"jobs": 0}, {"seconds": 0}, {"seconds": math.nan}])
def test_bad_limits(options):
    with pytest.raises(BadInput):
        run_tasks(abs, [1], **options)
