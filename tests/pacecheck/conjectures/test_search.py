import json
import os
import signal
import subprocess
import sys
import time
from fractions import Fraction

import psutil
import pytest
from typer.testing import CliRunner

import pacecheck
from pacecheck.cli import app
from pacecheck.conjectures import plan
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.scopes import Decision, Scope
from pacecheck.counterexamples.search.problem import Status
from pacecheck.support.errors import BadInput

PATIENT = 600  # these searches end by themselves, however slow the machine
# True, and out of reach of the automatic proof.
OPEN = {"conjecture": "new.welfare >= welfare", "change": "add-good"}


@pytest.fixture(autouse=True)
def brief_first_look(monkeypatch):
    monkeypatch.setattr(plan, "FIRST_LOOK_SECONDS", 0.3)


def run(*words):
    return CliRunner().invoke(app, ["search", *words, "--time", str(PATIENT)])


def test_the_false_reference_rows_are_refuted(shared, monkeypatch):
    monkeypatch.setattr(plan, "FIRST_LOOK_SECONDS", PATIENT)
    monkeypatch.setattr("pacecheck.counterexamples.search.shrinking.SMALLER_CASES", 20)
    rows = json.loads((shared / "reference" / "conjectures.json").read_text(encoding="utf-8"))
    for row in (row for row in rows if row["expect"] == "refuted"):
        options = {"mechanism": row["mechanism"], "change": row.get("change")}
        assert pacecheck.search(row["conjecture"], time=PATIENT, **options).verdict == "refuted"


def test_a_saved_witness_serves_replay_and_solve(tmp_path):
    path = tmp_path / "witness.json"
    result = run("new.welfare >= welfare", "--change", "add-buyer", "--save", str(path), "--json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["verdict"]) == (1, "refuted")
    assert json.loads(path.read_text(encoding="utf-8")) == found["witness"]
    assert len(found["witness"]["new_market"]["budgets"]) == 2
    for command in ("replay", "solve"):
        assert CliRunner().invoke(app, [command, str(path)]).exit_code == 0


def test_a_proof_says_where_the_conjecture_is_undefined(tmp_path):
    result = run("payment[0] / revenue <= 1", "--save", str(tmp_path / "none.json"))
    assert result.exit_code == 0
    assert result.stdout.startswith("proved") and "undefined" in result.stdout
    assert not list(tmp_path.iterdir())


def test_vacuous_assumptions_exit_with_3():
    result = run("revenue >= 0", "--assume", "revenue > sum(budget)")
    assert result.exit_code == 3 and result.stdout.startswith("vacuous")


@pytest.mark.parametrize(
    ("assumption", "on_grid", "verdict"),
    [
        ("revenue > 2 * welfare", False, "vacuous"),
        ("revenue > 2 * welfare", True, "unknown"),
        ("n > m ^ 3 + 3", False, "unknown"),
        ("alpha[70] < 1", False, "unknown"),
        ("v[0][0] > 1e40", False, "unknown"),
    ],
)
def test_an_empty_scope_is_vacuous_only_where_that_is_telling(assumption, on_grid, verdict):
    search = plan.Plan(read_conjecture("welfare <= revenue", assume=assumption), 1, 0, 1)
    search.tallies["exact"].counts[Status.UNMET] = 1000
    for size in ((1, 1), (2, 1), (1, 2), (2, 2)):
        search.ladder.decisions[Scope(*size, on_grid)] = Decision("empty")
    assert search.conclusion()[0] == verdict


def test_an_astronomical_side_is_printed():
    found = pacecheck.search("exp(1e30 * welfare) <= 1", time=PATIENT)
    assert "e+4342944819" in found.to_text() and "10^{4342944819" in found.to_latex()


def test_the_best_constant_lies_between_a_proof_and_a_witness():
    found = pacecheck.search("revenue >= c * optimal_liquid_welfare", best="c", time=PATIENT)
    assert found.best["proved"] == "1/2"
    assert Fraction(1, 2) < Fraction(found.best["refuted"]) < Fraction(501, 1000)
    assert found.witness["constant"] == {"c": found.best["refuted"]}


def test_a_constant_that_no_value_suits_is_refuted():
    assert pacecheck.search("welfare <= c * revenue", best="c", time=PATIENT).verdict == "refuted"


def test_a_conjecture_that_is_never_defined_is_unknown():
    found = pacecheck.search("1 / (revenue - liquid_welfare) < 0", time=1e-2)
    assert found.verdict == "unknown"


def test_a_place_that_cannot_be_written_is_refused_before_the_search(tmp_path):
    (tmp_path / "file").touch()
    result = run("-revenue >= 0", "--save", str(tmp_path / "file" / "witness.json"))
    assert isinstance(result.exception, BadInput) and not result.stdout


def test_only_force_replaces_a_file_of_the_user(tmp_path):
    path = tmp_path / "market.csv"
    path.write_text("mine", encoding="utf-8")
    with pytest.raises(BadInput, match="--force"):
        pacecheck.search("revenue < 0", save=path, time=PATIENT)
    assert path.read_text(encoding="utf-8") == "mine"
    for force in (True, False):  # the second time, the file is ours
        found = pacecheck.search("revenue < 0", save=path, force=force, time=PATIENT)
        assert json.loads(path.read_text(encoding="utf-8")) == found.witness


def test_latex_keeps_the_conjecture_as_text():
    latex = run("liquid_welfare^2 ≥ welfare^2", "--latex").stdout
    assert latex.isascii() and r"\texttt{liquid\_welfare**2 \textgreater{}= welfare**2}" in latex
    assert latex.count("$") % 2 == 0 and latex.count("{") == latex.count("}")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mechanism": "matchng"}, "did you mean 'matching'"),
        ({"mechanism": "mine.py"}, "no such file"),
        ({"change": "add-buyers"}, "did you mean 'add-buyer'"),
        ({"assume": ["n >"]}, "--assume, column"),
        ({"time": float("nan")}, "--time"),
        ({"jobs": 0}, "--jobs"),
        ({"best": "revenue"}, "name of its own"),
        ({"save": "."}, "folder"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(BadInput, match=message):
        pacecheck.search("revenue >= 0", **options)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_the_workers_and_reports():
    words = ["search", OPEN["conjecture"], "--change", OPEN["change"], "--time", "600", "--json"]
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from pacecheck.cli import main; main()"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code, *words], **pipes) as process:
        try:
            while len(children := psutil.Process(process.pid).children()) < 3:
                assert process.poll() is None
                time.sleep(0.1)
            os.kill(process.pid, signal.SIGINT)
            out, err = process.communicate(timeout=120)
        finally:
            process.kill()
    assert (process.returncode, json.loads(out)["interrupted"]) == (130, True)
    assert "Traceback" not in err
    alive = psutil.wait_procs(children, timeout=10)[1]
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in alive)


def test_a_cluster_finishes_the_search_though_a_worker_is_lost():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        victims = [next(iter(cluster.workers.values())).pid]

        def lose_a_worker(*_):
            while victims:
                psutil.Process(victims.pop()).kill()

        found = pacecheck.search(
            "liquid_welfare >= optimal_liquid_welfare / 2",
            mechanism="second-price",
            time=PATIENT,
            scheduler=cluster.scheduler_address,
            progress=lose_a_worker,
        )
    assert found.verdict == "proved" and not victims
