"""Formulas: faithful as LaTeX, and safe as MathML."""

import re

import pytest

from pacecheck.checking import catalog
from pacecheck.claims.model.definitions import below, scaled, smoothed
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha, beta, buyer, delta, gamma, pay
from pacecheck.logic.kernel.language import definitions_in, forall, fresh, power, total, when
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.printing import definition_as_latex, to_latex
from pacecheck.report.links import anchor
from pacecheck.report.typesetting import math, pieces, typesets


def bare(term):
    return re.sub(r"\\left|\\right|\\,|[ {}]", "", to_latex(term))


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (smoothed(alpha)[buyer], r"\tildep_i(\alphav)"),
        (~below(alpha, beta), r"\lnot(\alpha\le\beta)"),
        (scaled(delta, alpha)[buyer], r"(\delta\alpha)_i"),
        (scaled(delta + 1, alpha), r"(\delta+1)\alpha"),
        (power(delta * gamma, delta + 1), r"(\delta\gamma)^\delta+1"),
        (power(power(delta, gamma), delta), r"(\delta^\gamma)^\delta"),
        (1 - -delta * gamma, r"1-(-\delta\gamma)"),
        (total(Buyer, lambda i: when(i != buyer, B[i] + 1, 0)), r"\sum_k:k\nei(B_k+1)"),
        (fresh("delta", REAL) < delta, r"\delta'<\delta"),
        (forall(INT, lambda u: u * delta >= 2), r"\forallu\in\mathbbZ:u\delta\ge2"),
        (forall(Vector, lambda p: pay(p) == p), r"\forallp'\in\mathbbR^n:p_\cdot(p'v)=p'"),
    ],
)
def test_latex_keeps_brackets_and_tells_symbols_apart(term, expected):
    assert bare(term) == expected


def test_all_that_the_papers_claims_say_typesets():
    claims = list(catalog.claims_by_id().values())
    texts = [claim.words for claim in claims] + [h.words for c in claims for h in c.given]
    for result in catalog.results():
        summary = result.erratum.summary if result.erratum else ""
        texts += [result.title, result.words, summary, *result.caveats]
    formulas = {latex for text in texts for latex in pieces(text)[1::2]}
    formulas |= {to_latex(term) for c in claims for term in (c.conclusion, *c.hypotheses)}
    for definition in definitions_in(*(claim.formula for claim in claims)):
        formulas |= {*definition_as_latex(definition), *pieces(definition.words)[1::2]}
    assert len(formulas) > 100
    assert [latex for latex in formulas if not typesets(latex)] == []


@pytest.mark.parametrize(
    "latex",
    [r"\nosuchmacro", r"\frac{1", r"\href{x}{y}", r"\def\a{\a\a}\a", "{" * 5000, "<b>x^^"],
    ids=lambda latex: latex[:12],
)
def test_what_cannot_be_typeset_is_shown_as_text(latex):
    assert math(latex).startswith('<code class="tex">')
    assert math(latex).striptags() == latex


def test_text_inside_a_formula_stays_text():
    shown = math(r"\text{<img src=x>} \color{red} a < b")
    assert set(re.findall(r"<(\w+)", shown)) <= {"math", "mtext", "mstyle", "mi", "mo", "mrow"}
    assert "&lt;img" in shown


def test_a_long_formula_is_cut_and_loses_nothing():
    latex = r"\left(" + "+".join("abcdefghijklmnopqrstuvwxyz") + r"\right) = 1"
    assert math(latex).count("<math>") > 3
    assert math(latex).striptags() == re.sub(r"\\left|\\right| ", "", latex)


def test_different_ids_have_different_anchors():
    ids = ["a b", "a_b", "a_20_b", "errata", "thm:a/b", 'thm:"']
    assert len({*map(anchor, ids), "errata"}) == len(ids) + 1
    assert anchor("thm:a/b") == "thm:a/b"


def test_primes_stand_side_by_side_and_what_is_hidden_or_struck_out_is_not_plain():
    assert (math("{{x'}'}").striptags(), "<msup>" in math("{{x'}'}")) == ("x′′", False)
    assert "<mphantom><mi>b</mi></mphantom>" in math(r"a \phantom{b}")
    assert not typesets(r"\cancel{b}")
