import pytest

from pacecheck.audit.lock import entry_of
from pacecheck.audit.recheck import changed_formulas
from pacecheck.audit.revision import audit_against

ASSUMPTION = r"\begin{assumption}\label{A} Prices satisfy $p \ge 0$. \end{assumption}"
LEMMA = r"""\begin{lemma}[Key]\label{L} If \Cref{A} holds and $n>1$, then $r \ge 1$. \end{lemma}
\begin{proof} Add the prices. \end{proof}"""
THEOREM = r"""\begin{theorem}\label{T} Revenue is positive. \end{theorem}
\begin{proof} By \Cref{L} and \eqref{e}. \end{proof}"""
BARE = r"""\begin{lemma} Every market with two buyers has a price at which both spend. \end{lemma}
\begin{proof} Raise the price slowly. \end{proof}"""
EQUATION = r"Revenue is \begin{equation}\label{e} r = \sum_j p_j. \end{equation}"
PAPER = "\n".join([EQUATION, ASSUMPTION, LEMMA, THEOREM, BARE])


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (r"p \ge 0", "p > 0", {"changed": ["A"], "stale": ["L", "T"]}),
        (r"r \ge 1", r"r \ge 2", {"changed": ["L"], "stale": ["T"]}),
        ("is positive", "is not positive", {"changed": ["T"]}),
        (r"\Cref{A}", r"\Cref{A,e}", {"changed": ["L"], "stale": ["T"]}),
        ("Add the", "Sum the", {"proof_changed": ["L"]}),
        (r"By \Cref{L}", r"By \Cref{A}", {"proof_changed": ["T"]}),
        (r"\sum_j", r"\max_j", {"stale": ["T"]}),
        (LEMMA, "", {"removed": ["L"], "stale": ["T"]}),
        (BARE, BARE + r"\begin{lemma}\label{N}New.\end{lemma}", {"added": ["N"]}),
        ("{L}", "{M}", {"renamed": [("L", "M")]}),
        (r"\label{L}", r"\label{M}", {"renamed": [("L", "M")]}),
        ("{e}", "{f}", {}),
        ("{theorem}", "{corollary}", {}),
        ("{theorem}", "{conjecture}", {"changed": ["T"]}),
        ("[Key]", "[Main]", {}),
        (" ", " % a remark\n  ", {}),
        ("Prices ", "Prices% a remark\n", {}),
        (r"\Cref{A}", r"Assumption~\ref{A}", {}),
        (PAPER, "\n".join([BARE, THEOREM, LEMMA, ASSUMPTION, EQUATION]), {}),
    ],
)
def test_an_edit_is_sorted(findings, old, new, expected):
    assert old in PAPER
    assert findings(PAPER, PAPER.replace(old, new)) == expected


def test_a_statement_with_no_label_is_known_by_its_content(read, findings):
    id = read(PAPER).statements[-1].id
    edited = BARE.replace("two", "three")
    assert findings(PAPER, edited + PAPER.replace(BARE, "")) == {"changed": [id]}
    labelled = PAPER.replace("Every", r"\label{B}Every")
    assert findings(PAPER, labelled) == {"renamed": [(id, "B")]}
    unrelated = r"\begin{lemma} Ties never matter. \end{lemma}"
    assert findings(PAPER, PAPER.replace(BARE, unrelated)).keys() == {"added", "removed"}


def test_a_copy_under_the_same_label_is_the_one_that_is_added(findings):
    copy = r"\begin{lemma}\label{L} Something else. \end{lemma}"
    assert findings(PAPER, copy + PAPER) == {"added": ["L#2"]}


def test_a_macro_counts_by_what_it_stands_for(findings):
    with_macro = PAPER.replace(r"r \ge 1", r"r \ge \bound")
    one, two = r"\def\bound{1}", r"\def\bound{2}"
    assert findings(PAPER, with_macro, ("", one)) == {}
    assert findings(with_macro, with_macro, (one, two))["changed"] == ["L"]
    assert findings(with_macro, f"{{{two}}}{with_macro}", (one, one)) == {}


def test_a_range_cites_all_that_lies_in_it(findings):
    paper = "".join(rf"\begin{{assumption}}\label{{{a}}} ${a}>0$ \end{{assumption}}" for a in "abc")
    paper += r"\begin{lemma}\label{L} Under Assumptions \ref{a}--\ref{c}. \end{lemma}"
    assert findings(paper, paper.replace("b>0", "b>1")) == {"changed": ["b"], "stale": ["L"]}


def test_the_lock_tells_which_part_of_a_statement_changed(read):
    def lemma(old="", new=""):
        return read(PAPER.replace(old, new)).statements[1]

    old = entry_of(lemma())
    assert changed_formulas(old, lemma(r"r \ge 1", r"r \ge 2")) == [1]
    assert changed_formulas(old, lemma(r"\Cref{A}", r"\ref{A} and \ref{T}")) == []
    assert changed_formulas(old, lemma("holds", "fails")) is None


def test_differences_are_shown_word_by_word(read):
    new = PAPER.replace("is positive", "is never positive").replace("Add", "Sum")
    audit = audit_against(read(new), read(PAPER))
    assert audit.differences == {"T": "Revenue is {+never+} positive."}
    assert audit.proof_differences == {"L": "[-Add-]{+Sum+} the prices."}
    assert audit.to_json()["recheck"] == {"T": "needs-review"}
