"""The page as a reader meets it: a file, in Chromium."""

import os
import re
import subprocess

import pytest

from pacecheck.report.picture import OFFLINE, find_chromium
from pacecheck.report.writing import write

UNFOLD = "document.querySelectorAll('details').forEach((fold) => (fold.open = true))"


@pytest.fixture(scope="module")
def browser():
    lacking = pytest.fail if os.environ.get("CI") else pytest.skip
    path = find_chromium()
    if not path:
        lacking("chromium is not on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        lacking("playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE, timeout=120_000)


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page()


@pytest.fixture
def visit(tab, tmp_path):
    """Opens a report. Any console message, error or further request fails the test."""
    problems = []

    def on_request(request):
        if not request.url.startswith(((tmp_path / "index.html").as_uri(), "data:")):
            problems.append(request.url)

    listeners = {
        "console": lambda message: problems.append(message.text),
        "pageerror": lambda error: problems.append(error),
        "request": on_request,
    }

    def open_report(results, fragment="", width=1200):
        tab.set_viewport_size({"width": width, "height": 800})
        tab.emulate_media(media="screen", color_scheme="light")
        tab.goto(write(results, tmp_path).as_uri() + fragment)
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield open_report
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not problems


def listed(page):
    return page.locator(".claim:visible").evaluate_all("(all) => all.map((each) => each.id)")


def test_every_link_leads_to_one_place_and_uncovers_it(visit, results):
    page = visit(results)
    followed, broken = page.evaluate("""() => {
        const links = [...new Map([...document.links].map((a) => [a.href, a])).values()];
        return [links.length, links.filter((link) => {
            document.querySelectorAll("details[open]").forEach((fold) => (fold.open = false));
            link.click();
            const found = document.querySelectorAll(`[id="${link.getAttribute("href").slice(1)}"]`);
            return found.length !== 1 || !found[0].checkVisibility();
        }).map((link) => link.href)];
    }""")
    assert followed > 30
    assert broken == []


def test_an_address_opens_the_part_that_it_names(visit, results):
    page = visit(results, "#thm:false/repair")
    assert 0 <= page.locator('[id="thm:false/repair"]').bounding_box()["y"] < 100


def test_search_and_filter_narrow_the_list_and_a_link_keeps_them(visit, results):
    page = visit(results)
    page.select_option("#verdict", "refuted")
    assert listed(page) == ["thm:false", "note:step"]
    page.fill("#search", "THM:false revenue")
    assert listed(page) == ["thm:false"]
    page.fill("#search", "shills")
    assert (listed(page), page.inner_text("#shown")) == ([], "0 of 10 shown")
    page.click('.graph a[href="#lem:base"]')
    assert (listed(page), page.input_value("#verdict")) == (["lem:base"], "refuted")
    assert page.get_by_text("A lemma on shills.").is_visible()


def test_it_works_by_keyboard(visit, results):
    page = visit(results)
    page.focus("#search")
    page.keyboard.type("shills")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert page.get_by_text("A lemma on shills.").is_visible()


def test_the_replacement_is_copied_as_written(visit, results):
    page = visit(results)
    page.evaluate("() => { navigator.clipboard.writeText = async (text) => (window.kept = text); }")
    page.click("#errata button")
    assert page.evaluate("window.kept") == r"For $\alpha > 0$"


@pytest.mark.parametrize("width", [320, 700, 1200])
def test_nothing_scrolls_sideways_and_no_latex_shows(visit, results, width):
    page = visit(results, width=width)
    page.evaluate(UNFOLD)
    wide = "(all) => all.filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.className)"
    assert page.locator("html, .formula, .wide, p").evaluate_all(wide) == []
    assert page.locator("math").count() > 20
    assert page.locator("code.tex").count() == 0
    page.evaluate("document.querySelectorAll('code').forEach((each) => each.remove())")
    assert not re.search(r"[\\$]", page.inner_text("body"))


def test_print_shows_what_is_folded_or_filtered_out(visit, results):
    page = visit(results)
    page.select_option("#verdict", "refuted")
    steps = "[...document.querySelectorAll('.steps')].map((each) => each.checkVisibility())"
    assert not any(page.evaluate(steps))
    page.emulate_media(media="print")
    assert set(page.evaluate(steps)) == {True}


def test_plots_and_text_follow_dark_mode(visit, results):
    page = visit(results)
    colours = """() => [["body", "backgroundColor"], ["body", "color"], [".line1", "stroke"]].map(
        ([where, what]) => getComputedStyle(document.querySelector(where))[what])"""
    light = page.evaluate(colours)
    page.emulate_media(color_scheme="dark")
    assert all(a != b for a, b in zip(light, page.evaluate(colours), strict=True))


def test_hostile_text_stays_text(visit, hostile):
    page = visit(hostile, width=360)
    page.evaluate(UNFOLD)
    assert page.title().startswith("Failed run: A Paper")
    assert page.inner_text("h1").startswith('A Paper"><img src=x')
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 1)
    assert page.locator('[onerror], body [href]:not([href^="#"])').count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("Theorem 1", ["thm:two", "note:better"]),
        ("thm. 10", ["thm:false"]),
        ("lemma1 revenue", ["note:step"]),
        ("abs-pe", ["thm:two"]),
        ("maximises", ["thm:two"]),
        ("wrong", ["thm:false", "note:step"]),
    ],
)
def test_a_result_is_found_as_the_paper_names_it(visit, results, query, found):
    page = visit(results)
    page.fill("#search", query)
    assert listed(page) == found


def test_a_definition_is_found_by_its_number(visit, results):
    page = visit(results)
    page.fill("#search", "Definition 2")
    page.click("#elsewhere")
    assert page.get_by_text("All payments.").is_visible()


@pytest.mark.parametrize("fragment", ["#thm%3Atwo", "#Theorem 1", "#theorem-1"])
def test_an_address_may_be_encoded_or_a_number(visit, results, fragment):
    page = visit(results, fragment)
    assert page.locator(".claim[open]").get_attribute("id") == "thm:two"
    assert 0 <= page.locator(".claim[open]").bounding_box()["y"] < 100


def test_the_tile_of_a_verdict_lists_its_claims(visit, results):
    page = visit(results)
    page.click(".counts .refuted a")
    assert listed(page) == ["thm:false", "note:step"]


@pytest.mark.parametrize("link", ['#gaps a[href="#lem:base"]', '#audit a[href="#lem:base"]'])
def test_back_returns_to_the_link_though_the_page_has_grown(visit, results, link):
    page = visit(results)
    page.fill("#search", "Theorem 10")
    anchor = page.locator(link).first
    anchor.evaluate("(a) => a.scrollIntoView({block: 'center'})")
    before = anchor.bounding_box()["y"]
    anchor.click()
    assert 0 <= page.locator('[id="lem:base"]').bounding_box()["y"] < 100
    page.go_back()
    assert anchor.bounding_box()["y"] == pytest.approx(before, abs=2)
    assert page.input_value("#search") == "Theorem 10"


def test_it_prints_at_full_size_whatever_a_witness_holds(visit, results, program, tmp_path):
    witness = results["claims"][3]["witness"]
    witness["market"]["values"] = [[f"{7**80}/{3**140}"] * 3] * 5
    witness["market"]["budgets"] = ["1"] * 5
    page = visit(results)
    page.emulate_media(media="print")
    page.pdf(path=tmp_path / "report.pdf", format="A4")
    words = subprocess.check_output([program("pdftotext"), "-bbox", tmp_path / "report.pdf", "-"])
    top, bottom = re.search(
        rb'yMin="([\d.]+)" xMax="[\d.]+" yMax="([\d.]+)">shills', words
    ).groups()
    assert float(bottom) - float(top) >= 10  # points
    assert f"{7**80 / 3**140:.4f}"[:5].encode() in words


def test_a_refuted_step_is_reached_from_the_first_screen_and_coq_is_not_overstated(visit, results):
    page = visit(results)
    page.click('header a[href^="#steps_"]')
    assert "2 steps: 1 refuted, 1 unread" in page.inner_text(".printed > summary")
    assert page.locator(".printed .numbers").is_visible()
    assert "other proofs" in page.inner_text(".coq > summary")
