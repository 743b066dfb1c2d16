"""The words around a formula decide whether it is claimed."""

import pytest

from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.notation.rows import spell
from pacecheck.audit.wording import read_wording
from pacecheck.steps.clauses import read_clauses
from pacecheck.steps.plain_text import plain


def clauses(text):
    return read_clauses(read_wording(tokenize(text, "p.tex")), "p.tex").clauses


def roles(text):
    """Each formula by its first letter, with its role and the conditions that follow it."""
    return ", ".join(
        " ".join([c.row[0].symbol, c.role, *(f"if {x.row[0].symbol}" for x in c.conditions)])
        for c in clauses(text)
        if c.row
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("If $a>0$, then $b>0$.", "a condition, b asserted"),
        ("If $a>0$, $b>0$, then $c>0$.", "a condition, b condition, c asserted"),
        ("If $a>0$, $b>0$, and hence $c>0$.", "a condition, b asserted, c asserted"),
        ("For $a>0$ and $b>0$, we have $c>0$.", "a condition, b condition, c asserted"),
        ("For all $a>0$ with $b>0$, $c>0$.", "a condition, b condition, c asserted"),
        ("For a buyer $i$ with $b>0$, $c>0$.", "b condition, c asserted"),
        ("So $a=1$ if $b>0$ and $c=1$ if $d>0$.", "a asserted if b, c asserted if d"),
        (r"So $a=1 \forall t \ge 0 \text{ with } b>0$.", "a asserted if t if b"),
        (r"So $b>0 \implies a=1$.", "a asserted if b"),
        ("Suppose that $a>0$. Since $b>0$, $c>0$.", "a supposed, b asserted, c asserted"),
        ("Thus $a>b$, where $b=2$.", "b defined, a asserted"),
        ("There exists $a>0$ such that $b<1$.", "a supposed, b obtained"),
        ("So $a<b$, contradicting $c<d$.", "a asserted, c contradicted"),
        ("Let $a=1$ (since $b>0$) and $c=2$.", "a defined, b asserted, c defined"),
        ("Assume w.l.o.g. that $a>0$.", "a supposed"),
    ],
)
def test_roles(text, expected):
    assert roles(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "So $a>0$ or $b>0$.",
        "We cannot have that either $a>0$.",
        "It is not true that $a>0$.",
        "So $a>0$ for some buyer.",
        "So $a>0$ for large $t$.",
        "So $a>0$ is false.",
    ],
)
def test_a_hedged_formula_is_not_claimed(text):
    assert all(clause.trouble for clause in clauses(text) if clause.row)


def test_a_denial_ends_at_the_next_inference():
    assert not clauses("She does not bid, and hence $a=0$.")[0].trouble


@pytest.mark.parametrize(
    "text", ["Assume that all budgets are equal.", "For each paced buyer, $a<1$.", "Otherwise:"]
)
def test_an_assumption_in_words_is_noticed(text):
    assert clauses(text)[0].role == "in words"


def test_each_link_has_its_own_line():
    (chain,) = clauses("So \\(\n\\sum_{k=1}^n a\n\\le b\n= c\n\\)")
    assert chain.lines == (3, 4)
    assert spell(chain.chain[0][-1]) == "c"


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\alpha_{i}^{t} \ge \alpha_{i}^{0}", "α_i^t ≥ α_i^0"),
        (r"\frac{a + b}{c d}", "(a + b)/(c d)"),
        (r"e^{\eta \gamma} x^{t - 1}", "e^(ηγ) x^(t-1)"),
        (r"\log \frac{1}{a}", "log(1/a)"),
    ],
)
def test_plain_text(latex, text):
    assert plain(latex) == text
