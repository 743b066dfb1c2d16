"""What the report concludes from a run, and the Markdown that says it."""

import json
import re

import pytest
from markdown_it import MarkdownIt

from pacecheck.report import findings_page, graph, markdown
from pacecheck.report.findings import Overview
from pacecheck.report.witnesses import tables
from pacecheck.report.writing import as_html, write


def by_id(results, id):
    return next(entry for entry in results["claims"] if entry["id"] == id)


def test_the_answer_counts_the_papers_results_alone(results):
    assert Overview(results).answer.startswith(
        "Of the paper's 7 results, 2 are proved. "
        "Another 1 is false as stated, though only in a corner "
        "case, and it has a proved repair. Not settled either way: 1 bounded, 1 tested,"
    )


def test_the_answer_is_no_kinder_than_the_results(results):
    false = by_id(results, "thm:false")
    false["repair"]["verdict"] = "tested"
    false["erratum"]["severity"] = "false"
    assert "1 is false as stated. " in Overview(results).answer


def test_findings_come_worst_first_and_briefly(results):
    found = Overview(results).findings
    assert [f.severity for f in found] == ["corner case", "vacuous", "open", "open", "open", "gap"]
    assert found[0].sentence.endswith("this fault.")
    assert found[-1].subject["id"] == "lem:base"


def test_a_false_result_is_listed_even_without_an_erratum(results):
    by_id(results, "thm:false")["erratum"] = None
    assert Overview(results).findings[0].entry["id"] == "thm:false"


def test_a_false_aside_is_not_laid_on_the_result_beside_it(results):
    by_id(results, "note:step").update(group="note", erratum=None)
    assert "lem:base" not in [finding.subject["id"] for finding in Overview(results).findings]


def test_the_first_screen_warns_of_a_changed_paper_or_a_disputed_formula(results):
    def first_screen():
        return as_html(results).partition("<header>")[2].partition("</header>")[0]

    assert "found changed statements" in first_screen()
    assert "disagrees" not in first_screen()
    by_id(results, "lem:base")["binding"]["status"] = "disagrees"
    assert "disagrees" in first_screen()


def test_a_hypothesis_is_spare_only_if_no_part_uses_it(results):
    (spare,) = Overview(results).spare_hypotheses
    assert [entry["id"] for entry in spare.results] == ["lem:base"]


@pytest.mark.parametrize(
    ("change", "title"),
    [({"complete": False}, "Partial run"), ({"failures": ["it broke"]}, "Failed run")],
)
def test_a_partial_or_failed_run_never_looks_full(results, tmp_path, change, title):
    assert title not in as_html(results)
    results["run"] |= change
    page = write(results, tmp_path).read_text(encoding="utf-8")
    summary = (tmp_path / "summary.md").read_text(encoding="utf-8")
    assert f"<title>{title}" in page
    assert title in summary.splitlines()[2]
    assert "Full run" not in page
    assert "the paper's 7 results" not in summary


def test_conjectures_are_not_passed_off_as_the_paper(results):
    results["claims"] = [by_id(results, "lem:base") | {"group": "conjecture"}]
    results["run"]["complete"] = False
    page = as_html(results)
    assert "<h1>Conjectures</h1>" in page
    assert "A Paper" not in page
    assert "Partial run" not in page


def test_a_run_with_no_claims_and_no_extras_has_a_page(results):
    bare = {key: results[key] for key in ("run", "paper")} | {"claims": [], "definitions": []}
    assert "0 claims" in as_html(bare)


def test_a_witness_counts_buyers_as_the_paper_does(results):
    found = tables(by_id(results, "thm:false")["witness"], results["explanations"]["thm:false"])
    assert [row.cells for row in found.by_buyer] == [["2", "1"], ["1/2", "3"], ["1/4", "1"]]
    assert [row.cells for row in found.rest] == [["1/2"], ["buyer 1"], ["3/8"]]


def test_the_graph_drops_only_links_that_follow_from_others(results):
    def links():
        arcs = graph.layout(Overview(results).main).arcs
        return {(arc.source["id"], arc.target["id"]) for arc in arcs}

    assert links() == {("lem:base", "thm:two"), ("thm:two", "thm:false")}
    by_id(results, "lem:base")["uses"] = ["thm:two"]
    assert links() == {("lem:base", "thm:two"), ("thm:two", "lem:base"), ("thm:two", "thm:false")}


def test_hostile_text_adds_no_markup_to_the_summary(results, hostile):
    def tags(data):
        html = MarkdownIt("commonmark").enable("table").render(markdown.summary(data))
        return [tag for tag in re.findall(r"<(\w+)", html) if tag != "code"]

    results["run"]["failures"] = ["a failure"]
    assert tags(hostile) == tags(results)
    assert "\x1b" not in markdown.summary(hostile)


@pytest.fixture
def generate(tmp_path):
    def run(results, *flags):
        (tmp_path / "results.json").write_text(json.dumps(results))
        return findings_page.main([str(tmp_path / "results.json"), *flags, str(tmp_path / "f.md")])

    return run


def test_the_findings_page_follows_verdicts_and_nothing_else(results, generate):
    assert generate(results) == 0
    results["run"] |= {"seed": 8, "seconds": 9, "deep": True, "versions": {"python": "3.13"}}
    for entry in results["claims"]:
        entry |= {"reason": "another reason", "evidence": [], "witness": None}
    assert generate(results, "--check") == 0
    by_id(results, "note:better")["verdict"] = "tested"
    assert generate(results, "--check") == 1


def test_the_findings_page_refuses_all_but_a_full_run(results, generate, tmp_path, capsys):
    results["run"]["complete"] = False
    assert (generate(results), generate([1])) == (2, 2)
    assert "partial or failed" in capsys.readouterr().err
    assert not (tmp_path / "f.md").exists()
