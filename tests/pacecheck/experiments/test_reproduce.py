import csv
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from pacecheck.cli import app
from pacecheck.commands.reproduce import NAMES
from pacecheck.experiments import borgs, comparison, simulation, summary, weights
from pacecheck.experiments.catalogue import EXPERIMENTS
from pacecheck.experiments.comparison import at_most
from pacecheck.experiments.driver import reproduce
from pacecheck.experiments.experiment import Configuration, Reported
from pacecheck.mechanisms import dynamics
from pacecheck.support.errors import BadInput
from pacecheck.support.files import write_atomically, write_together
from pacecheck.workers import Done

SMALL = [Configuration("first-price", 4, 5, 3, slots=1), Configuration("shared-capacity", 4, 5, 3)]
TASKS = [simulation.Simulation("pace", setting, 0) for setting in SMALL]


@pytest.fixture
def simulated(monkeypatch):
    """Shrinks two experiments, runs them in this process, and lists the tasks that ran."""
    ran = []

    def run_here(function, tasks, **_):
        for task in tasks:
            ran.append(task)
            yield Done(task, function(task))

    monkeypatch.setattr(simulation, "run_tasks", run_here)
    monkeypatch.setattr(comparison, "RESAMPLES", 10)
    pace = EXPERIMENTS["pace"]
    for name, limit in (("pace", 1), ("borgs", 0)):
        error = Reported("error", at_most(limit), lambda s: s[SMALL[0]]["last_error"].mean())
        small = replace(pace, name=name, settings=lambda _: SMALL, reported=[error], plots=[])
        monkeypatch.setitem(EXPERIMENTS, name, small)
    return ran


def stored(out):
    return json.loads((out / "experiments.json").read_text(encoding="utf-8"))


def test_one_worker_or_two_give_the_same_numbers_and_another_seed_does_not(tmp_path):
    tasks = [*TASKS, replace(TASKS[0], seed=1)]
    one, two = (
        simulation.collect(tasks, tmp_path, fresh=True, jobs=k, scheduler=None) for k in (1, 2)
    )
    np.testing.assert_equal(one, two)
    assert not np.array_equal(one[tasks[0]]["error"], one[tasks[2]]["error"])


def test_the_command_prints_json_writes_tables_and_exits_by_status(simulated, tmp_path):
    run = CliRunner().invoke(app, ["reproduce", "pace", "--json", "--out", str(tmp_path)])
    result = json.loads(run.stdout)
    assert (run.exit_code, result["figures"][0]["status"]) == (0, "reproduced")
    assert result == stored(tmp_path)
    assert "pace 3 of 3" in result["reduced"]
    with (tmp_path / "experiments" / "pace.csv").open(encoding="utf-8") as file:
        errors = [float(row["last_error"]) for row in csv.DictReader(file)]
    assert np.mean(errors[:3]) == pytest.approx(result["figures"][0]["measured"], rel=1e-3)
    run = CliRunner().invoke(app, ["reproduce", "borgs", "--out", str(tmp_path)])
    assert run.exit_code == 1
    assert "differs: 1" in run.stdout


def test_an_interrupted_run_resumes(simulated, tmp_path, monkeypatch):
    def interrupted(function, tasks, **_):
        yield Done(tasks[0], function(tasks[0]))
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(simulation, "run_tasks", interrupted)
        assert CliRunner().invoke(app, ["reproduce", "pace", "--out", tmp_path]).exit_code == 130
    resumed = reproduce(["pace"], tmp_path)
    assert simulated == TASKS[1:]
    assert reproduce(["pace"], tmp_path, fresh=True) == resumed
    assert simulated == TASKS[1:] + TASKS


def test_a_lost_worker_loses_only_its_own_setting(simulated, tmp_path, monkeypatch):
    def first_is_lost(function, tasks, **_):
        yield from (Done(tasks[0], None, "lost"), Done(tasks[1], function(tasks[1])))

    with monkeypatch.context() as patch, pytest.raises(BadInput, match="1 of 2 settings"):
        patch.setattr(simulation, "run_tasks", first_is_lost)
        reproduce(["pace"], tmp_path)
    reproduce(["pace"], tmp_path)
    assert simulated == TASKS[:1]


@pytest.mark.parametrize("length", [0, 3, 300])
def test_damaged_files_are_made_again(simulated, tmp_path, length):
    first = reproduce(["pace"], tmp_path)
    for path in (TASKS[0].file_in(tmp_path / "experiments/samples"), tmp_path / "experiments.json"):
        path.write_bytes(path.read_bytes()[:length])
    assert reproduce(["pace"], tmp_path, force=bool(length)) == first
    assert simulated == TASKS + TASKS[:1]


def test_a_sample_that_old_numpy_stored_with_its_option_is_reused(simulated, tmp_path):
    first = reproduce(["pace"], tmp_path)
    path = TASKS[0].file_in(tmp_path / "experiments/samples")
    with zipfile.ZipFile(path, "a") as sample, sample.open("allow_pickle.npy", "w") as file:
        np.save(file, False)
    assert reproduce(["pace"], tmp_path) == first
    assert simulated == TASKS


@pytest.mark.parametrize(
    "name",
    ["experiments.json"]
    + [f"experiments/{name}" for name in ("pace.csv", "figures.csv", "samples/README.txt")],
)
def test_a_file_of_the_users_is_refused_before_any_work(simulated, command, tmp_path, name):
    write_atomically(tmp_path / name, "mine")
    status, _, error = command("reproduce", "pace", "--out", tmp_path)
    assert (status, (tmp_path / name).read_text(), simulated) == (2, "mine", [])
    assert str(tmp_path / name) in error
    assert command("reproduce", "pace", "--out", tmp_path, "--force")[0] == 0
    assert command("reproduce", "pace", "--out", tmp_path)[0] == 0


def test_an_interrupted_summary_leaves_the_earlier_tables(simulated, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    reproduce(["pace"], tmp_path)
    table = (tmp_path / "experiments" / "pace.csv").read_bytes()
    monkeypatch.setattr(summary, "compare", interrupt)
    with pytest.raises(KeyboardInterrupt):
        reproduce(["pace"], tmp_path, seed=1)
    assert (tmp_path / "experiments" / "pace.csv").read_bytes() == table


def test_samples_of_other_code_are_not_reused(simulated, tmp_path, monkeypatch):
    reproduce(["pace"], tmp_path)
    monkeypatch.setattr(simulation, "_code_version", lambda: "edited")
    reproduce(["pace"], tmp_path)
    assert simulated == TASKS + TASKS


def test_other_experiments_keep_their_rows_only_at_the_same_seed(simulated, tmp_path):
    reproduce(["borgs"], tmp_path)
    reproduce(["pace"], tmp_path)
    assert [row["experiment"] for row in stored(tmp_path)["figures"]] == ["pace", "borgs"]
    reproduce(["pace"], tmp_path, seed=1)
    assert [row["experiment"] for row in stored(tmp_path)["figures"]] == ["pace"]


def test_bad_input_is_refused_before_any_work(simulated, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(BadInput, match="did you mean pace"):
        reproduce(["PACE"], tmp_path)
    with pytest.raises(BadInput, match="--seed"):
        reproduce(["pace"], tmp_path, seed=-1)
    with pytest.raises(BadInput, match="cannot be written"):
        reproduce(["pace"], tmp_path / "file")
    assert not simulated


def test_the_help_lists_every_experiment():
    assert NAMES.split(", ") == list(EXPERIMENTS)


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_every_experiment_yields_rows_notes_and_plots(name, tmp_path, monkeypatch):
    """Each setting is labelled as in a real run, but its markets are tiny."""
    monkeypatch.setattr(comparison, "RESAMPLES", 3)
    monkeypatch.setattr(dynamics, "largest_borgs_step", lambda *_: 0.02)
    monkeypatch.setattr(borgs, "COARSE_STEP", 0.03)
    monkeypatch.setattr(weights, "ROUNDS", 50)
    experiment, samples, by_kind = EXPERIMENTS[name], {}, {}
    for setting in experiment.settings(False):
        tiny = replace(setting, n=4, m=3, slots=min(setting.slots, 3), markets=2)
        tiny = setting if name == "budget-scales" else tiny
        kind = (setting.mechanism, setting.reading == experiment.control)
        by_kind[kind] = by_kind.get(kind) or experiment.simulate(tiny, 0)
        samples[replace(setting, markets=tiny.markets)] = by_kind[kind]
    rows = summary.compare(experiment, samples, seed=0)
    assert len({row["name"] for row in rows}) == len(experiment.reported)
    assert np.isfinite([row["measured"] for row in rows]).all()
    notes = " ".join(summary.describe(experiment, samples)["notes"])
    assert ("meet the hypotheses" in notes) == (name in ("borgs", "multiplicative-weights"))
    write_together(summary.pictures(experiment, samples, tmp_path / "experiments"))
    for plot in summary.describe_plots(experiment, tmp_path / "experiments"):
        assert (tmp_path / plot["file"]).read_bytes().startswith(b"\x89PNG")
    with pytest.raises(BadInput, match=r"\.png: this file exists"):  # no table of ours is beside it
        summary.require_place([experiment], tmp_path / "experiments")
    first = dict([*samples.items()][:1])
    write_together(summary.tables(experiment, first, tmp_path / "experiments"))
    summary.require_place([experiment], tmp_path / "experiments")
