"""What the first release stored still opens whole."""

import json
from pathlib import Path

import pytest

from pacecheck.audit.lock import read_lock
from pacecheck.checking.replay import replay_file
from pacecheck.report.writing import write

STORED = Path(__file__).parent / "data" / "format1"
WITNESSES = ["assumption", "claim", "conjecture", "needed", "revision", "second-price"]


@pytest.mark.parametrize("name", WITNESSES)
def test_a_witness_replays(name):
    confirmed, message, _ = replay_file(STORED / f"{name}.json")
    assert confirmed, message


def test_the_lock_keeps_every_entry():
    stored = json.loads((STORED / "paper.lock").read_text("utf-8"))["entries"]
    assert [e.id for e in read_lock(STORED / "paper.lock").entries] == [e["id"] for e in stored]


def test_the_results_make_a_page(tmp_path):
    page = write(json.loads((STORED / "results.json").read_text("utf-8")), tmp_path)
    assert "lem:borgs-pacing-time" in page.read_text("utf-8")
