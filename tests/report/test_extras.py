"""From real claims and real files to the page."""

import json

import pytest
from typer.testing import CliRunner

from pacecheck.checking import catalog, extras, plots
from pacecheck.checking.engines import Options, run_engine
from pacecheck.checking.results import assemble
from pacecheck.checking.run import write_report
from pacecheck.cli import app
from pacecheck.counterexamples.witness import stored_witness

PNG = b"\x89PNG\r\n\x1a\n"


@pytest.fixture(scope="module")
def real():
    """Every result with a stored witness, checked by exact replay alone."""
    chosen = [r for r in catalog.results() if any(stored_witness(c.id) for c in r.parts)]
    claims = [claim for result in chosen for claim in result.parts if stored_witness(claim.id)]
    findings = {claim.id: [run_engine(claim, "exact", Options())] for claim in claims}
    return assemble(chosen, findings, Options(), seconds=0)


@pytest.fixture
def small(real):
    claims = [entry for entry in real["claims"] if entry["id"] == "lem:borgs-pacing-time"]
    return real | {"claims": claims, "definitions": []}


def stored(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def write_experiments(folder, file):
    run = {"experiment": "e", "title": "Rounds", "assumed": "", "markets": 2, "notes": []}
    plot = {"experiment": "e", "title": "Errors", "caption": "", "file": file}
    data = {"format": 1, "reduced": "", "seed": 0, "experiments": [run], "figures": []}
    (folder / "experiments.json").write_text(json.dumps(data | {"plots": [plot]}))


def test_real_witnesses_get_their_plots_and_the_results_stay_as_they_were(real, tmp_path):
    page = write_report(real, tmp_path).read_text(encoding="utf-8")
    assert "plots" not in real
    assert 'class="tex"' not in page
    data = stored(tmp_path)
    assert data["paper"]["fingerprint"] in page
    multiplier, spent = data["plots"]["thm:borgs-conv/horizon"]["lines"]
    assert multiplier["points"][0] == [0, pytest.approx(4 / 9, abs=1e-5)]
    assert spent["points"][0] == [0, pytest.approx(1 / 3, abs=1e-5)]
    assert multiplier["points"][-1][1] == 1
    assert all(each["violation"] for each in data["explanations"].values())
    limit, value = data["plots"]["prop:cont-alloc-pymt/allocation"]["marks"]
    assert (limit["point"], value["point"]) == ([0, 1], [0, 0])


def test_a_trajectory_may_start_below_what_a_plot_can_show():
    claim = catalog.claims_by_id()["lem:borgs-pacing-time"]
    witness = stored_witness(claim.id)
    (first,) = [name for name, value in witness["symbols"].items() if isinstance(value, list)]
    witness["symbols"][first] = ["1/100000000"] * len(witness["symbols"][first])
    multiplier, _ = plots.of_witness(claim, witness)["lines"]
    assert multiplier["points"][0] == [0, 0]
    assert multiplier["points"][-1][1] > 0


def test_the_greatest_element_is_the_corner_of_the_shaded_set():
    plot = plots.greatest_element()
    corner = [max(box[side] for box in plot["boxes"]) for side in (1, 3)]
    assert plot["marks"][0]["point"] == pytest.approx(corner, abs=0.06)
    assert max(corner) < 1


def test_experiments_join_a_page_that_is_already_there(small, tmp_path):
    assert extras.refresh(tmp_path) is None
    write_report(small, tmp_path)
    (tmp_path / "errors.png").write_bytes(PNG)
    write_experiments(tmp_path, "errors.png")
    assert "data:image/png;base64,iVBOR" in extras.refresh(tmp_path).read_text(encoding="utf-8")
    assert stored(tmp_path)["experiments"]["runs"][0]["title"] == "Rounds"


def test_a_picture_from_outside_the_folder_is_not_embedded(small, tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    (tmp_path / "other.png").write_bytes(PNG)
    write_experiments(folder, "../other.png")
    assert "file is missing" in write_report(small, folder).read_text(encoding="utf-8")


@pytest.mark.parametrize("content", ["{", '{"format": 1}', '{"format": 2}'])
def test_a_damaged_neighbour_is_named_and_costs_nothing(small, tmp_path, content):
    (tmp_path / "audit.json").write_text(content)
    assert "audit.json is damaged" in write_report(small, tmp_path).read_text(encoding="utf-8")


def test_damaged_results_are_left_alone(tmp_path, capsys):
    (tmp_path / "results.json").write_text('{"format": 1}')
    assert extras.refresh(tmp_path) is None
    assert "not renewed" in capsys.readouterr().err
    assert stored(tmp_path) == {"format": 1}


def test_the_audit_command_adds_its_findings(small, tmp_path):
    write_report(small, tmp_path)
    for name, bound in (("old", 1), ("new", 2)):
        lemma = rf"\begin{{lemma}}\label{{lem:bound}} Always $x \le {bound}$. \end{{lemma}}"
        (tmp_path / f"{name}.tex").write_text(rf"\begin{{document}}{lemma}\end{{document}}")
    new, old = (str(tmp_path / f"{name}.tex") for name in ("new", "old"))
    done = CliRunner().invoke(app, ["audit", new, "--against", old, "--report", str(tmp_path)])
    assert done.exit_code == 1
    assert stored(tmp_path)["audit"]["changed"] == ["lem:bound"]
    assert "Changed statements" in (tmp_path / "index.html").read_text(encoding="utf-8")
