"""New results, and results under other words or another model. None of this needs the paper."""

import json
from fractions import Fraction

import pytest

from pacecheck.audit.known_wordings import first_shape
from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.notation.revised_model import revised_model, tokens_of
from pacecheck.audit.notation.running_text import _FORMULAS
from pacecheck.audit.notation.templates import TEMPLATES
from pacecheck.audit.notation.word_meanings import WORDS
from pacecheck.audit.recheck import HOLDS, answer, work
from pacecheck.audit.recheck_jobs import FORMULA, Edit, Job, Request
from pacecheck.audit.recheck_requests import revision_of
from pacecheck.audit.shapes import text_of
from pacecheck.audit.wording import read_wording
from pacecheck.checking.replay import replay_file
from pacecheck.counterexamples.witness import to_case
from pacecheck.logic.evaluation.world import Truth

slow = pytest.mark.slow
A1, A4 = "ass:pymt-opp-inverse-mnt", "ass:homog"
WELFARE, SMOOTH, BORGS = "corr:lw-abspe", "prop:log-lip", "cor:borgs-pymt-upper-bound"
JOIN, UPDATE, CP1 = "lem:join-closure", "lem:borgs-pymt-update", "thm:convex-program"
CP2 = r"\max_{\delta_i\in[0,B_i],u,x}\sum_i(B_i\log u_i%s\delta_i)"


def formula(number, latex):
    return Edit({number: tokens_of(latex)})


def new(near, latex):
    text = text_of(read_wording(tokenize(latex, "test")), {})
    return Request("lem:new", None, text=text, near=(near,))


@pytest.fixture
def verdict(tmp_path):
    def of(request):
        found = answer(request, work, "it changed")
        if found.witness:
            (tmp_path / "witness.json").write_text(json.dumps(found.witness))
            assert replay_file(tmp_path / "witness.json")[0]
        return "holds" if found.verdict in HOLDS else found.verdict

    return of


@pytest.mark.parametrize(
    ("near", "latex", "right"),
    [
        (
            WELFARE,
            r"In every Abs-PE $\alpha^*$, we have $\alpha_i^*\ge1/2$ for all $i$.",
            "refuted",
        ),
        (WELFARE, r"If $\alpha_i^*<1$, then $v_i(x_i^*)>B_i$.", "holds"),
        (SMOOTH, r"For all $\alpha\in[0,1]^n$, $\tilde p_i(\alpha v)\le\bar V/2$.", "refuted"),
        pytest.param(
            SMOOTH,
            r"$\tilde p_i(\alpha v)\le\bar V/2$ whenever $\alpha_i\le1/2$.",
            "holds",
            marks=slow,
        ),
        (
            JOIN,
            r"If $\alpha$ is budget-feasible and $\beta\le\alpha$, "
            r"then $\beta$ is budget-feasible.",
            "refuted",
        ),
        (BORGS, r"For all $t$, $\alpha_i^t\le\alpha_i^{t-1}$.", "refuted"),
    ],
)
def test_a_new_result_gets_its_verdict(verdict, near, latex, right):
    assert verdict(new(near, latex)) == right


@pytest.mark.parametrize(
    "latex",
    [
        r"In large markets, $\alpha_i^*\ge1/2$.",
        r"There exists $i$ with $\alpha_i^*=1$.",
        r"For some buyer $i$, $\alpha_i^*=1$.",
        r"For all $i$, $B_i\ge\bar V$, $\alpha_i^*=1$.",
        r"If $B_i\ge\bar V$ or $n=1$, then $\alpha_i^*=1$.",
        r"$\alpha_i^*=1$ and $B_i\ge1$ if $B_i\ge\bar V$.",
        r"If $n=1$, then $B_i>0$. Moreover, $\alpha_i^*=1$.",
        r"Under \ref{lem:other}, $\alpha_i^*=1$.",
        r"Let $\alpha_i^*=1$.",
        r"If $B_i\ge\bar V$, then $\mathrm{LW}(x^*)\le n$.",
        r"$\alpha_i^*=1$ if $B_i\ge\bar V$ for all $i$.",
        r"If $\mathrm{LW}(y)\le1$ for all $y\in X$, then $\alpha_i^*=1$.",
    ],
)
def test_what_is_not_certain_in_a_new_result_is_not_read(latex):
    assert work(Job(new(WELFARE, latex), "read")).refusal


@pytest.mark.parametrize(
    ("latex", "is_of_all"),
    [
        (r"If $B_i\ge1$ for all $i$, then $\alpha_i^*=1$.", True),
        (r"If $B_i\ge1\ \forall i$, then $\alpha_i^*=1$.", True),
        (r"If every buyer $i$ satisfies $B_i\ge1$, then $\alpha_i^*=1$.", True),
        (r"Suppose that $B_i\ge1$ for each buyer $i\in N$. Then $\alpha_i^*=1$.", True),
        (r"For every buyer $i$, if $B_i\ge1$, then $\alpha_i^*=1$.", False),
        (r"If $B_i\ge1$, then $\alpha_i^*=1$ for all $i$.", False),
    ],
)
def test_a_hypothesis_is_about_one_buyer_or_about_all(latex, is_of_all):
    (part,) = revision_of(new(WELFARE, latex))[1].parts
    assert (part.new.hypotheses[-1].op == "forall") == is_of_all


def test_a_constant_that_is_given_another_value_is_no_hypothesis():
    latex = r"We have $\tilde p_i(\alpha^tv)\le CB_i$, where $C=\bar V/\delta$."
    assert "new meaning" in work(Job(new(BORGS, latex), "read")).refusal


def test_the_answer_lists_what_a_new_result_takes_from_its_section():
    plan = work(Job(new(BORGS, r"$\tilde p_i(\alpha^tv)\le B_i+\gamma\bar V$."), "read"))
    assert all(each in plan.hypotheses for each in ("A4", "Algorithm 1", r"\eta\le\gamma/C"))
    own = new(BORGS, r"For every $\eta>0$, $\tilde p_i(\alpha^tv)\le B_i+\gamma\bar V$.")
    assert "/C" not in work(Job(own, "read")).hypotheses


@pytest.mark.parametrize(
    ("id", "word", "now", "right"),
    [
        (CP1, "convex", "", "refuted"),
        (UPDATE, "not clipped", "", "refuted"),
        ("lem:rev-max-tiebreak", "maximizes", "minimizes", "refuted"),
        ("thm:abspe-lw", "equals", "less than", "refuted"),
        ("thm:existence", "some", "every", "refuted"),
        (CP1, "convex", "concave", "needs-review"),
        (JOIN, "maximum", "minimum", "needs-review"),  # while its formula has a maximum
        pytest.param("lem:compact-space", "compact", "closed", "holds", marks=slow),
        pytest.param("thm:abspe-lw", "equals", "at most", "holds", marks=slow),
    ],
)
def test_a_word_of_the_model_stands_for_a_formula(verdict, id, word, now, right):
    assert verdict(Request(id, Edit(words={word: (now,) * bool(now)}))) == right


def test_each_word_and_formula_that_has_a_meaning_is_in_its_statement():
    for id, words in WORDS.items():
        assert words.keys() <= set(first_shape(id).named()), id
    for id, number in _FORMULAS:
        edit = Edit({number: first_shape(id).numbered(FORMULA)[number]})
        assert revision_of(Request(id, edit))[1].parts


def test_each_template_reads_the_printed_formulas():
    edits = {id: Edit(first_shape(id).numbered(FORMULA)) for id in TEMPLATES}
    assert not revised_model(edits).changes


@pytest.mark.parametrize(
    ("id", "changed", "edit", "right"),
    [
        (JOIN, A1, formula(5, r"p_i(b_i,b_{-i}')\le p_i(b_i,b_{-i})"), "refuted"),
        (JOIN, A1, formula(5, r"p_i(b_i,b_{-i})\le p_i(b_i,b_{-i}')"), "holds"),
        (JOIN, A1, formula(5, r"p_i(b_i,b_{-i}')\ge\theta"), "needs-review"),
        (UPDATE, "alg:borgs", formula(8, r"\alpha_i^{t+1}\gets\alpha_i^t"), "refuted"),
        (UPDATE, A4, formula(5, r"p_i(\lambda b)\le\lambda^{\kappa_i}p_i(b)"), "refuted"),
        ("thm:abspe-lw", "def:abs-pe", formula(4, "p_i(b)<B_i/2"), "refuted"),
        ("prop:shill-proof", "def:abs-pe", formula(4, "p_i(b)<B_i/2"), "needs-review"),
        ("prop:eg-dual", "prop:eg-dual", formula(5, CP2 % "+"), "refuted"),
        ("note:pace-update/floor", "note:pace-update/floor", formula(3, r"\ell_i:=1/2"), "refuted"),
    ],
)
def test_a_result_is_checked_under_what_changed(verdict, id, changed, edit, right):
    request = Request(id, edit) if id == changed else Request(id, Edit(), {changed: edit})
    assert verdict(request) == right


def test_our_own_bound_does_not_refute_a_lemma_that_says_there_is_one():
    steeper = formula(8, r"\alpha_i^{t+1}\gets\min\{\alpha_i^te^{-9\eta g_{t,i}},1\}")
    request = Request("lem:mw-alpha-lower", Edit(), {"alg:MW": steeper})
    parts = work(Job(request, "read")).parts
    assert [work(Job(request, "attack", k)) for k in range(1, len(parts))] == [[], [], []]


@pytest.mark.parametrize(("left", "is_optimal"), [(3, True), (2, False), (4, False)])
def test_a_point_solves_an_edited_program_only_if_it_is_optimal(left, is_optimal):
    """One buyer, of value 1 and budget 8: 8 log(1 + d) - 2d is greatest at d = 3."""
    edits = {"prop:eg-dual": formula(5, CP2 % "-2")}
    claim = revision_of(Request("cor:pareto-eff-abspe", Edit(), edits))[1].parts[0].new
    symbols = {"V_bar": 1, "x_star": [[1]], "y": [[1]], "delta": [0]}
    symbols |= {"delta_star": [left], "u_star": [Fraction(1 + left)]}
    market = {"mechanism": "first-price", "values": [[1]], "budgets": [8]}
    case = to_case({"market": market, "symbols": symbols}, claim, claim.setting)
    (solves,) = (each.formula for each in claim.given if each.name == "solves CP2")
    assert (case.world.truth(solves) == Truth.TRUE) == is_optimal


@pytest.mark.parametrize(
    ("words", "bound", "right", "if_same"),
    [
        ({}, r"\ge", "refuted", "refuted"),
        ({"lost_words": True}, r"\ge", "refuted", "refuted"),
        ({"new_words": ["large"]}, r"\ge", "needs-review", "refuted"),
        ({"lost_words": True}, r"\le", "needs-review", "proved"),
    ],
)
def test_other_words_do_not_hide_the_verdict_of_a_formula(words, bound, right, if_same):
    latex = rf"\mathrm{{LW}}(x^*){bound}\mathrm{{OPT}}_{{\mathrm{{LW}}}}"
    found = answer(Request(WELFARE, Edit({1: tokens_of(latex)}, reworded=True, **words)), work, "x")
    assert (found.verdict, found.if_same_words) == (right, if_same)
    assert "if the words mean the same" in found.explanation
