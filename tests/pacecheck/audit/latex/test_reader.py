import json
import subprocess

import pytest

from pacecheck.audit.paper import read_paper
from pacecheck.audit.revision import audit_against
from pacecheck.support.errors import BadInput

LEMMA = r"\begin{lemma}\label{a} True. \end{lemma}\begin{proof} Clear. \end{proof}"


def test_each_reference_case_gets_its_answer(shared):
    files = sorted((shared / "reference" / "latex").glob("*/expected.json"))
    assert files
    for file in files:
        case = json.loads(file.read_text("utf-8"))
        paper = read_paper(file.parent / case["command"][1])
        if "statements" in case:
            found = [
                (s.label, s.kind, bool(s.proof), [u.id for u in s.uses]) for s in paper.statements
            ]
            assert found == [tuple(each.values()) for each in case["statements"]], file
        else:
            audit = audit_against(paper, read_paper(file.parent / case["command"][3]))
            assert audit.changes.changed == case["changed"], file
            assert audit.unchecked or not case.get("unchecked"), file


@pytest.mark.parametrize(
    ("preamble", "text", "words"),
    [
        (r"\def\a{12}", r"$\frac\a\a x^\a$", r"\frac { 12 } { 12 } x ^ { 1 } 2"),
        (r"\def\a{x}", r"{\def\a{y}{\gdef\a{z}}} \a", "z"),
        (r"\newif\ifa", r"{\atrue} \ifa y\else n\fi{} {\global\atrue} \ifa y\else n\fi", "n y"),
        (r"\def\a#1ab#2.{#2#1}", r"\a xaaby.", "yxa"),
        (r"\def\a{\ifmmode m\else t\fi}", r"\a{} $\a\text{ \a}$ $$\a$$ \a", r"t m \text{t} m t"),
        (r"\newcount\n", r"\loop\advance\n1 x\the\n{} \ifnum\n<2 \repeat", r"x1 x2"),
        (r"\def\e#1{\if\relax\detokenize{#1}\relax y\else n\fi}", r"\e{} \e{\a}", "y n"),
        (r"\usepackage{changes}", r"\replaced[id=A]{a}{b} \chdeleted{c}\comment{d}", "a"),
        ("", r"\DIFdelbegin \[\DIFdel{x}\]\DIFdelend \DIFaddbegin \DIFadd{y}\DIFaddend", "y"),
        (r"\def\uses#1{with #1}", r"\uses{care}", "with care"),
        (r"\NewEnviron{box}{\emph{\BODY} z}", r"\begin{box}y\end{box}", "y z"),
        (r"\lstnewenvironment{code}{}{}", r"\begin{code}y\end{code}", "y"),
        (
            "\\begin{filecontents*}{\\jobname-b.tex}\ny\n\\end{filecontents*}",
            r"\input{main-b}",
            "y",
        ),
        ("", "\\begin{verbatimwrite}{b.tex}\ny\n\\end{verbatimwrite} x \\input b ", "x y"),
        (
            r"\newenvironment{later}{\verbatimwrite{b.tex}}{\endverbatimwrite}",
            r"\begin{later} y\end{later} x \input{b}",
            "x y",
        ),
    ],
)
def test_a_statement_reads_as_it_is_typeset(read, preamble, text, words):
    [lemma] = read(rf"\begin{{lemma}}{text}\end{{lemma}}", preamble).statements
    assert " ".join(lemma.wording.keys) == words


def test_a_package_is_followed_as_far_as_we_have_its_parts(tex):
    style = r"\def\my@bound{3}\def\bound{\my@bound}\def\other{\@unseen{3}}"
    body = r"\begin{lemma}\label{a}\bound\end{lemma}\begin{lemma}\label{b}\other\end{lemma}"
    old, new = (
        read_paper(tex(body, r"\usepackage{mine}", {"mine.sty": style.replace("3", digit)}))
        for digit in "34"
    )
    audit = audit_against(new, old)
    assert audit.changes.changed == ["a"]
    assert [(each.file, "other" in each.reason) for each in audit.unchecked] == [("mine.sty", True)]


@pytest.mark.parametrize(
    ("preamble", "body", "message"),
    [
        ("", r"\input{table}", "the included file table.tex does not exist"),
        ("", r"\input{Text}", "is called text.tex"),
        ("", r"\begin{itemize}\item x\end{enumerate}", r"\end{enumerate} has no \begin"),
        ("", r"\begin{center} x", r"\begin{center} is never closed"),
        ("", r"\end{center}", r"\end{center} has no \begin"),
        (r"\def\a{\link[\a]{x}}", r"\a", "names itself"),
        (r"\def\a{\b}\def\b{\link{\a}}", r"\a", "names itself"),
        (r"\ifdim\textwidth>1cm \def\a{1}\else\def\a{2}\fi", r"\ifnum\a=1 x\fi", "cannot tell"),
        ("", r"\ifnum\value{page}>1 x\fi", "cannot tell"),
        (r"\usepackage{guess}", r"\a", r"cannot tell which branch of \if@twoside"),
        (r"\usepackage{spin}", "", "cannot follow this file"),
    ],
)
def test_a_local_fault_costs_one_warning(read, preamble, body, message):
    files = {"text.tex": "x", "spin.sty": r"\def\a{\a}\a"}
    files["guess.sty"] = r"\if@twoside\def\a{1}\def\unused{}\fi \if@other\def\b{}\fi"
    paper = read(body + LEMMA, preamble, files)
    assert [(s.id, bool(s.proof)) for s in paper.statements] == [("a", True)]
    assert [message in warning.message for warning in paper.warnings] == [True]


def test_where_a_statement_ends_is_not_guessed(read):
    with pytest.raises(BadInput, match=r"itemize\} is never closed"):
        read(r"\begin{lemma}\begin{itemize}\item x\end{lemma}")


NUMBERED = r"""\documentclass{report}
\usepackage{amsmath,amsthm,thmtools,thm-restate,algorithm,tcolorbox}
\tcbuselibrary{theorems}
\declaretheorem[name=Theorem,numberwithin=section]{thm}\declaretheorem[sibling=thm]{lemma}
\newtheorem{fact}[thm]{Fact}
\newtheorem{axiom}{Axiom}\renewcommand\theaxiom{A\arabic{axiom}}\newtheorem*{bare}{Claim}
\newtcbtheorem[number within=chapter]{goal}{Goal}{}{g}
\begin{document}\chapter{C}\section{S}
\begin{thm}\label{a}x\end{thm}\begin{bare}x\end{bare}\begin{fact}\label{b}x\end{fact}
\begin{restatable}{lemma}{again}\label{c}x\end{restatable}\again*
\begin{axiom}\label{d}x\end{axiom}\begin{goal}{}{e}x\end{goal}
\begin{algorithm}\caption{x}\label{f}\end{algorithm}\begin{thm}\label{g}x\end{thm}
\appendix\chapter{D}\section*{T}\section{U}\begin{lemma}\label{h}x\end{lemma}
\end{document}"""


def test_numbers_are_those_of_the_aux_file(program, tmp_path):
    (tmp_path / "main.tex").write_text(NUMBERED)
    command = [program("pdflatex"), "-interaction=batchmode", "-draftmode", "main.tex"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    aux = (tmp_path / "main.aux").read_text()
    numbered = [s for s in read_paper(tmp_path / "main.tex").entries if s.number]
    assert [s.number.split()[0] for s in numbered[:4]] == ["Theorem", "Fact", "Lemma", "Axiom"]
    assert len(numbered) == 8
    for statement in numbered:
        assert f"\\newlabel{{{statement.label}}}{{{{{statement.number.split()[1]}}}" in aux
