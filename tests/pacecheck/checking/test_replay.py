"""Stored witnesses replay with no solver; damaged ones fail or are refused, and never crash."""

import json
import random

import pytest

from pacecheck.checking.replay import replay_file
from pacecheck.counterexamples.witness import STORE
from pacecheck.logic.kernel import solvers
from pacecheck.mechanisms.markets.files import read_market
from pacecheck.support.errors import BadInput

STORED = sorted(STORE.glob("*.json"))
JUNK = [None, True, -1, 0, 7, 0.5, "", "x", "1/0", "-1", "1e999999", "9" * 5000, "log(0)", "log(2)"]
JUNK += [[], {}, [[]], [None], [["1"]], {"a": 1}, 10**30, "NaN", "first-price", "matching"]


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_witness_replays_with_no_solver(path, monkeypatch):
    monkeypatch.setattr(solvers, "ask_z3", None)
    assert replay_file(path)[0]


def test_a_witness_that_was_tampered_with_is_not_confirmed(tmp_path):
    witness = json.loads((STORE / "lem_borgs-pacing-time.json").read_text("utf-8"))
    for change in ({"t": 300}, {"eta": "5"}, {"V_bar": "1/1000000000"}):
        path = tmp_path / "tampered.json"
        path.write_text(json.dumps(witness | {"symbols": witness["symbols"] | change}))
        assert not replay_file(path)[0]


def damaged(data, rng):
    if not isinstance(data, dict | list) or not data or rng.random() < 0.1:
        return rng.choice(JUNK)
    data = data.copy()
    key = rng.choice(
        [k for k in data if k != "values" or "budgets" in data]
        if isinstance(data, dict)
        else range(len(data))
    )
    if rng.random() < 0.15:
        del data[key]
    else:
        data[key] = damaged(data[key], rng)
    return data


def garbled(text, rng):
    start = rng.randrange(len(text))
    return (
        text[:start]
        + rng.choice(["", "\0", "[" * 5000, '"', ";", ",", "\n"])
        + text[start + rng.randrange(9) :]
    )


@pytest.mark.parametrize("read", [replay_file, read_market])
def test_fuzzed_files_give_a_result_or_a_refusal(read, tmp_path):
    rng, path, refusals = random.Random(0), tmp_path / "fuzzed.json", 0
    for _ in range(600):
        witness = json.loads(rng.choice(STORED).read_text("utf-8"))
        text = json.dumps(damaged(witness, rng))
        path.write_text(garbled(text, rng) if rng.random() < 0.15 else text)
        try:
            read(path)
        except BadInput as error:
            refusals += 1
            assert path.name in str(error)
    assert 50 < refusals < 600
