"""Status 1 is a finding, and nothing else is."""

import errno
import json
import os
import subprocess
import sys
from concurrent.futures import Future
from pathlib import Path
from types import SimpleNamespace

import pytest
import typer

from pacecheck import workers
from pacecheck.audit.lock import OUR_LOCK, read_lock
from pacecheck.checking.appendix import appendix
from pacecheck.checking.faults import CRASHED, faults
from pacecheck.cli import app
from pacecheck.conjectures import run as searching
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.markets import solve
from pacecheck.support.errors import BadInput

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
SOLVE = ("solve", EXAMPLES / "first-price.json")
ONE_VALUE = [
    (name, option.opts[0])
    for name, each in typer.main.get_command(app).commands.items()
    for option in each.params
    if option.opts[0].startswith("--") and not (option.multiple or option.is_flag)
]


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def test_no_option_drops_a_value(command):
    assert {("search", "--mechanism"), ("search", "--change"), ("check", "--seed")} < {*ONE_VALUE}
    for name, option in ONE_VALUE:
        status, _, error = command(name, "x", option, "1", f"{option}=2")
        assert (status, error) == (
            2,
            f"pacecheck: {option} is given 2 times, and takes one value\n",
        )
    assert command(*SOLVE, "--set", "reserves=1", "--set", "Reserves=2")[0] == 2
    assert command(*SOLVE, "--json", "--json")[0] == 0


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (KeyError("k"), 70, "KeyError: 'k'\nThis is a fault of pacecheck"),
        (EOFError(), 70, "EOFError"),
        (MemoryError(), 70, "out of memory"),
        (OSError(errno.ENOSPC, "No space left"), 70, "No space left"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_an_error_gets_one_message(command, monkeypatch, error, status, words):
    monkeypatch.setattr(solve, "equilibrium_of", raising(error))
    found, _, message = command(*SOLVE)
    assert (found, words in message, "Traceback" in message) == (status, True, False)
    monkeypatch.setenv("PACECHECK_TRACEBACK", "1")
    found, _, message = command(*SOLVE)
    assert (found, "in fail" in message) == (status, True)


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full")
@pytest.mark.parametrize("arguments", [SOLVE, ("--help",)])
def test_output_that_cannot_be_written(arguments):
    def ending(output):
        program = Path(sys.executable).parent / "pacecheck"
        done = subprocess.run([program, *arguments], stdout=output, stderr=subprocess.PIPE)
        return done.returncode, len(done.stderr.splitlines())

    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as closed, open("/dev/full", "w") as full:
        assert (ending(closed), ending(full)) == ((141, 0), (70, 1))


def answering(engine, outcome):
    return lambda: (Evidence(engine, outcome, "scope"), None)


PROVES = {"kernel": answering("kernel", Outcome.PROVED)}


@pytest.mark.parametrize(
    ("engines", "status"),
    [
        (PROVES, 0),
        (PROVES | {"z3": lambda: (None, "lost")}, 0),
        ({"z3": answering("z3", Outcome.REFUTED)}, 1),
        (PROVES | {"z3": raising(BadInput("line 3"))}, 2),
        (PROVES | {"z3": raising(KeyError())}, 70),
        (PROVES | {"z3": answering("z3", Outcome.REFUTED)}, 70),
        (PROVES | {"exact": answering("exact", Outcome.FAILED)}, 70),
        ({"kernel": lambda: (None, "lost")}, 70),
        ({"kernel": lambda: (None, "timeout")}, 70),
        (PROVES | {"z3": raising(KeyboardInterrupt())}, 130),
    ],
)
def test_the_status_of_a_check(command, monkeypatch, tmp_path, engines, status):
    def schedule(work, tasks, timeout):
        future = Future()
        if work is appendix:
            future.set_result(lambda: ({"stronger": []}, None))
            return future
        engine = tasks[0].engine
        future.set_result(engines.get(engine, answering(engine, Outcome.NOT_APPLICABLE)))
        return future

    pool = SimpleNamespace(schedule=schedule, stop=lambda: None, join=lambda: None)
    monkeypatch.setattr(workers, "new_pool", lambda _: pool)
    monkeypatch.setattr(workers, "outcome_of", lambda future: future.result()())
    assert command("check", "lem:join-closure", "--report", tmp_path)[0] == status
    assert command("show", "lem:join-closure", "--json")[0] == status


def test_a_crash_in_a_claim_beside_the_shown_one_is_a_fault_too():
    crash = f"other: z3: {CRASHED} KeyError"
    assert faults([], [crash, "other: z3 refutes it"]) == [crash]


@pytest.mark.parametrize(
    ("verdict", "interrupted", "failed_proofs", "status"),
    [
        ("tested", False, [], 0),
        ("tested", False, ["c"], 3),
        ("refuted", True, ["c"], 1),
        ("tested", True, ["c"], 130),
        ("proved", True, [], 0),
    ],
)
def test_the_status_of_a_file_search(
    command, monkeypatch, verdict, interrupted, failed_proofs, status
):
    fields = {"verdict": verdict, "interrupted": interrupted, "failed_proofs": failed_proofs}
    found = SimpleNamespace(**fields, claims=[], to_text=str)
    monkeypatch.setattr(searching, "search", lambda *_, **__: found)
    assert command("search", "mine.py")[0] == status


def test_each_field_of_a_lock_is_checked(tmp_path):
    lock, path = json.loads(OUR_LOCK.read_text()), tmp_path / "my.lock"
    entry = lock["entries"][0]
    for wrong in (7, [[]], {"a": None}):
        damaged = {key: lock | {key: wrong} for key in ("anchors", "assuming", "whole")}
        damaged |= {
            f"entries[0].{key}": lock | {"entries": [entry | {key: wrong}]} for key in entry
        }
        damaged["entries[0].label"] = lock | {"entries": [entry | {"label": []}]}
        for place, data in damaged.items():
            path.write_text(json.dumps(data))
            with pytest.raises(BadInput) as refusal:
                read_lock(path)
            assert f"damaged at {place}" in str(refusal.value)
