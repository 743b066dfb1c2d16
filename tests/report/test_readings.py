"""A verdict is shown with the reading that it is for, and an instance never passes for a law."""

import re

import pytest

from pacecheck.checking import catalog
from pacecheck.checking.engines import Options
from pacecheck.checking.results import assemble
from pacecheck.claims.index import number_of
from pacecheck.framework import Result
from pacecheck.report import findings_page, markdown
from pacecheck.report.findings import Overview, family
from pacecheck.report.writing import as_html

REFUTED = ("prop:cont-alloc-pymt", "thm:borgs-conv", "lem:borgs-pacing-time")


def by_id(results, id):
    return next(entry for entry in results["claims"] if entry["id"] == id)


def text(page, start, end):
    assert start in page
    html = page.partition(start)[2].partition(end)[0]
    return " ".join(re.sub(r"<[^>]*>", "", "<" + html).split())


@pytest.fixture(scope="module")
def paper():
    """The paper's own texts, with the verdicts put in by the test so that no engine runs."""
    results = assemble(catalog.results()[:30], {}, Options(), seconds=0)
    for entry in results["claims"]:
        entry["verdict"] = "refuted" if entry["id"] in REFUTED else "proved"
    return results


@pytest.fixture
def read(results):
    by_id(results, "lem:base").update(reading="narrower", reading_note="We add a bound.")
    return results


def test_four_results_depart_from_their_printed_statements(paper):
    assert {e["id"]: e["reading"] for e in paper["claims"] if e["reading"] != "as stated"} == {
        "cor:unique-absp": "reworded",
        "prop:eg-dual": "reworded",
        "prop:shill-proof": "reworded",
        "thm:existence": "narrower",
    }


def test_measurability_is_presupposed_by_smoothing_or_else_declared(paper):
    for entry in paper["claims"]:
        given = [{h["name"] for h in member["hypotheses"]} for member in family(entry)]
        is_added = any("measurable payments" in g and "smoothing width" not in g for g in given)
        assert is_added == ("measurable" in entry["reading_note"]), entry["id"]
        assert not (is_added and entry["reading"] == "as stated"), entry["id"]


def test_the_first_screen_and_the_summary_qualify_the_papers_verdicts(paper):
    header = text(as_html(paper), "<header", "</header>")
    opening = re.sub(r"[`*\\]", "", markdown.summary(paper).partition("\n## ")[0])
    assert "27 are proved (23 as stated, 3 reworded, 1 narrower)" in header
    for word, how, ids, words in [
        ("proved", "reworded", "cor:unique-absp", "a fixed tie rule may have none"),
        ("proved", "reworded", "prop:shill-proof", "left open"),
        ("proved", "narrower", "thm:existence", "payments are measurable"),
        ("refuted", "as stated", REFUTED[0], "proof claims no more than the repair"),
        ("refuted", "as stated", ", ".join(REFUTED[1:]), "share one defect"),
    ]:
        numbers = ", ".join(map(number_of, ids.split(", ")))
        assert re.search(f"{word} {how} {numbers}. [^.]*{words}", header)
        assert re.search(f"{ids.split()[-1]}: {word}, {how}. [^.]*{words}", opening)


def test_the_readme_names_each_departure(paper):
    readme = (catalog.FOLDER.parent / "README.md").read_text(encoding="utf-8")
    assert dict(re.findall(r"\| `(\S+)` \| (reworded|narrower) \|", readme)) == {
        e["id"]: e["reading"] for e in paper["claims"] if e["reading"] != "as stated"
    }


def test_the_page_shows_the_reading_wherever_it_shows_the_verdict(read):
    page = as_html(read)
    assert "2 are proved (1 as stated, 1 narrower)." in text(page, 'id="answer"', "</p>")
    assert "The statement is proved, narrower." in text(page, 'id="attention"', "</section>")
    assert "Lemma 1 ✓ proved narrower" in text(page, 'id="fix_note:step"', "</article>")
    assert "proved narrower" in text(page, 'data-id="lem:base"', "</li>")
    assert text(page, ' id="lem:base"', "</summary>").startswith("✓ proved narrower Lemma 1")
    assert "Narrower: We add a bound." in text(page, ' id="lem:base"', "</details>")
    assert text(page, ' id="thm:two"', "</summary>").startswith("✓ proved as stated Theorem")


@pytest.mark.parametrize("write", [markdown.summary, findings_page.page])
def test_so_does_the_markdown(read, write):
    written = write(read)
    assert "- Lemma 1 `lem:base`: proved, narrower. We add a bound." in written
    assert "`lem:base` is proved, narrower." in written
    assert "| Title of lem:base | proved | narrower. We add a bound. |" in written


@pytest.mark.parametrize("id", ["note:better", "rem:aside"])
def test_our_own_claims_and_informal_ones_are_not_called_as_stated(results, id):
    assert "as stated" not in text(as_html(results), f' id="{id}"', "</summary>")


def test_a_refuted_rewording_is_not_called_false_as_stated(results):
    by_id(results, "thm:false")["reading"] = "reworded"
    assert "1 is false (1 reworded), though" in Overview(results).answer
    assert "Reading: reworded." in text(as_html(results), 'id="attention"', "</li>")


def test_results_from_before_readings_claim_none(results):
    for entry in results["claims"]:
        for member in family(entry):
            del member["reading"], member["reading_note"]
    for written in (as_html(results), markdown.summary(results), findings_page.page(results)):
        assert "2 are proved. Another 1 is false, though" in written
        assert "as stated" not in written.lower()


@pytest.mark.parametrize("changes", [{"reading": "literal"}, {"reading": "narrower"}])
def test_a_reading_is_one_of_three_and_a_departure_is_explained(changes):
    with pytest.raises(ValueError, match="reading"):
        Result("thm:mine", "theorem", "Mine", **changes)


def test_an_instance_says_there_is_before_the_claims_own_words(results):
    words = "Every number is at most 1."
    entry = by_id(results, "lem:base") | {"group": "conjecture", "statement": words}
    entry["formula"]["for"] = "some"
    results["claims"] = [entry]
    page = as_html(results)
    shown = text(page, ' id="lem:base"', "</dl>")
    assert shown.startswith("✓ proved Lemma 1. There is an example: Title of")
    assert text(page, '<dl class="checked"', "</dt>") == "There is a case in which"
    for written in (page, markdown.summary(results)):
        assert written.count(f"There is a case in which this holds: {words}") == 1
        assert written.count(words) == 1


def test_among_parts_only_the_instance_says_there_is(results):
    whole = by_id(results, "thm:two") | {"statement": "All are small. None is negative."}
    whole["parts"][0]["statement"] = "All are small."
    whole["parts"][0]["formula"]["for"] = "some"
    whole["parts"][1]["statement"] = "None is negative."
    assert Overview.headline(whole) == "Title of thm:two"
    assert Overview.statement(whole) == (
        "There is a case in which this holds: All are small. None is negative."
    )
