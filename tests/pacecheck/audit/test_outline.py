import pytest

LEMMA = r"\begin{lemma}\label{a} True. \end{lemma}"
OTHER = r"\begin{lemma}\label{b} False. \end{lemma}"


@pytest.mark.parametrize(
    ("preamble", "body"),
    [
        (r"\newcommand{\bl}{\begin{lemma}}\def\el{\end{lemma}}", r"\bl\label{a} True. \el"),
        (r"\newenvironment{key}{\begin{lemma}}{\end{lemma}}", r"\begin{key}\label{a}x\end{key}"),
        (r"\newenvironment{key}{\lemma}{\endlemma}", r"\begin{key}\label{a}x\end{key}"),
        (r"\newtheorem{lm}{Lemma}", r"\begin{lm}\label{a}x\end{lm}"),
        (r"\spnewtheorem*{lm}{Lemma}{\bf}{\it}", r"\begin{lm}\label{a}x\end{lm}"),
        (r"\declaretheorem[name=Lemma]{lm}", r"\begin{lm}[name=Key,label=a]x\end{lm}"),
        (r"\newtcbtheorem{lm}{Lemma}{}{p}", r"\begin{lm}{Key}{}\label{a}x\end{lm}"),
        (r"\def\mk#1#2{\newtheorem{#1}{#2}}\mk{lm}{Lemma}", r"\begin{lm}\label{a}x\end{lm}"),
        (r"\newcommand{\lm}[2][a]{\begin{lemma}\label{#1}#2\end{lemma}}", r"\lm{x}"),
        (r"\NewDocumentCommand\lm{sO{a}m}{\begin{lemma}\label{#2}#3\end{lemma}}", r"\lm*{x}"),
        (r"\newenvironment{L}{\refstepcounter{c}\bf Lemma}{}", r"\begin{L}\label{a}x\end{L}"),
        ("", r"\begin{restatable}[T]{lemma}{again}\label{a}x\end{restatable} \again*"),
        ("", r"Hence:\begin{lemma}\label{a}x\end{lemma}and so on"),
        ("", r"\begin{lemma}\label{a} $A \cup [0,1)$ \end{lemma} and $(0,1]$"),
        ("", r"\begin{lemma}[0,1) is open. \label{a}\end{lemma} $(0,1]$"),
        ("", r"\begin {lemma}\begin{equation}\label{e}x\end{equation}\label{a}\end{lemma}"),
        ("", f"% {OTHER}\n100\\% {LEMMA}"),
        ("", rf"\iffalse \ifx\a\b\else\fi $a\iff b$ {OTHER} \else {LEMMA} \fi"),
        (r"\newif\iflong\longtrue", rf"\iflong {LEMMA} \else {OTHER} \fi"),
        (r"\def\full{0}", rf"\ifnum\full=1 {OTHER} \else {LEMMA} \fi"),
        (r"\newtoggle{x}", rf"\iftoggle{{x}}{{{OTHER}}}{{{LEMMA}}}"),
        (r"\newboolean{x}", rf"\ifthenelse{{\NOT\boolean{{x}}}}{{{LEMMA}}}{{{OTHER}}}"),
        ("", rf"\if0 {OTHER} \fi \ifcase 1 {OTHER} \or {LEMMA} \else {OTHER} \fi"),
        ("", rf"\begin{{verbatim}}{OTHER} % \end{{verbatim}} \verb|{OTHER}%| {LEMMA}"),
        ("", rf"\begin{{comment}}{OTHER}\end{{comment}} \url{{a%20b}} {LEMMA}"),
        (r"\excludecomment{old}", rf"\begin{{old}}{OTHER}\end{{old}} {LEMMA}"),
        (rf"\newcommand{{\unused}}{{{OTHER}}}\def\hide#1{{}}", rf"\hide{{{OTHER}}} {LEMMA}"),
        (r"\let\old\emph\renewcommand\emph[1]{\old{#1}}", rf"\emph{{x}} {LEMMA}"),
        (r"\def\proof{Proof.}\def\endproof{}", rf"{LEMMA} \proof Clear. \qed"),
        ("", rf"{LEMMA} Text.\footnote{{\begin{{proof}} Clear. \end{{proof}}}}"),
        ("", rf"{LEMMA} \end{{document}} {OTHER}"),
        (r"\newcommand\heading[1]{}", f"\\heading\n\n{LEMMA}"),
    ],
)
def test_exactly_one_lemma_is_found(read, preamble, body):
    assert [(s.id, s.kind) for s in read(body, preamble).statements] == [("a", "lemma")]


def test_includes_are_followed_with_their_files_and_lines(read):
    def lemma(label):
        return rf"\begin{{lemma}}\label{{{label}}}x\end{{lemma}}"

    files = {
        "one.tex": "\n" + lemma(1) + "\n\\endinput\n" + lemma(0),
        "two b.tex": lemma(2),
        "d/three.tex": r"\input{deep}\subimport{e/}{four}",
        "d/deep.tex": lemma(3),
        "d/e/four.tex": lemma(4),
        "five.tex": rf"\documentclass{{subfiles}}\begin{{document}}{lemma(5)}\end{{document}}",
        "mine.sty": r"\newtheorem{sz}{Satz}",
    }
    body = r"\input one \include{two b}\import{d/}{three}\subfile{five}\begin{sz}x\end{sz}"
    assert [s.at.place for s in read(body, r"\usepackage{mine}", files).statements] == [
        *("one.tex:2", "two b.tex:1", "d/deep.tex:1", "d/e/four.tex:1", "five.tex:1", "main.tex:5")
    ]


@pytest.mark.parametrize(
    "proof",
    [
        r"\begin{proof}[Proof of Theorem~\ref{t}] By \ref{a}. \end{proof}",
        r"\begin{proof}[Proof of \Cref{t} using \Cref{b}] By \ref{a}. \end{proof}",
        r"\begin{proof}(of Theorem \ref{t}) By \ref{a}. \end{proof}",
        r"\begin{proof}[Proof of Theorem 1] By \ref{a}. \end{proof}",
        r"\proof{Proof of Theorem \ref{t}.} By \ref{a}. \endproof",
        r"\begin{proofof}{t} By \ref{a}. \end{proofof}",
        r"\begin{pfof}{t} By \ref{a}. \end{pfof}",
        r"\subsection{Proof of \Cref{t}} \begin{proof} By \ref{a}. \end{proof}",
        r"\subsection{Proof of \Cref{t}} By \ref{a}. \subsection{More} See \ref{b}.",
        r"\again* \begin{proof} By \ref{a}. \end{proof}",
        r"\begin{theorem}[\Cref{t}, restated]x\end{theorem}\begin{proof} By \ref{a}. \end{proof}",
        r"\begin{rep}{t} x \end{rep} \begin{proof} By \ref{a}. \end{proof}",
    ],
)
def test_a_proof_in_the_appendix_is_found(read, proof):
    preamble = r"""\newenvironment{pfof}[1]{\noindent{\bf Proof of \ref{#1}.}}{\qed}
        \newtheorem*{inner}{\heading}
        \newenvironment{rep}[1]{\def\heading{Theorem \ref{#1}}\begin{inner}}{\end{inner}}"""
    theorem = r"\begin{restatable}{theorem}{again}\label{t}x\end{restatable}"
    paper = read(rf"{theorem}{LEMMA}{OTHER}\appendix\section{{Proofs}}{proof}", preamble)
    uses = {s.id: [used.id for used in s.uses] for s in paper.statements if s.label and s.proof}
    assert uses == {"t": ["a"]}


def test_proofs_nest_and_skip_remarks(read):
    paper = read(
        r"""\begin{theorem}\label{t}x\end{theorem}\begin{remark}\label{r}y\end{remark}
        \begin{proof} outer \begin{lemma}\label{a}z\end{lemma}\begin{proof}inner\end{proof}
        again \end{proof}"""
    )
    proofs = {s.id: s.proof and s.proof.keys for s in paper.statements}
    assert proofs == {"t": ["outer", "again"], "r": None, "a": ["inner"]}
    assert [used.id for used in paper.statements[0].uses] == ["a"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (r"See \cref{nowhere}.", "the label nowhere is undefined"),
        (r"\section{A}\label{s}\section{B}\label{s}", "the label s is repeated"),
        (r"\section{A}\label{s} Section~ref{s}", "ref{s} lacks its backslash"),
        (r"\begin{conjecture}x\end{conjecture}", "conjecture is never declared"),
        (r"\begin{theorm}x\end{theorm}", "is theorem meant?"),
        (r"\begin{mystery}x\end{mystery}", "mystery is never declared"),
        (LEMMA, "a has no proof"),
        (
            rf"{LEMMA}\begin{{proof}}\ref{{b}}\end{{proof}}{OTHER}\begin{{proof}}\ref{{a}}\end{{proof}}",
            "a -> b -> a",
        ),
        (r"$2\times4\times10=800$", "is 80 and the right side is 800"),
        (r"\[ x = \frac12 + \frac13 \le 0.8. \]", "is 5/6 and the right side is 4/5"),
        (r"Text.\footnote{$2^{10} = 1{,}000$}", "is 1024"),
        (r"\ifunknown a \else b \fi", "cannot tell which branch"),
    ],
)
def test_a_slip_gets_one_warning(read, body, message):
    [warning] = read(body).warnings
    assert message in warning.message
    assert (warning.file, warning.line) == ("main.tex", 5)


@pytest.mark.parametrize(
    "formula",
    [
        *("1/3=0.33", "0>1", "x+1=2+3", "2+3=0 \\pmod 5", "1\\frac12=3/2", "-2^2=-4", "1/0=1"),
        *("i=1,2", "10\\times 100=1,000", "1/2\\times 4=1/8", "9^{9^{9^9}}=1", "3!=2\\cdot 3"),
    ],
)
def test_sound_or_unclear_arithmetic_gets_no_warning(read, formula):
    assert read(f"${formula}$").warnings == []


def test_a_sum_with_too_many_digits_to_print_is_passed_over(read):
    terms = (f"{prime}^{{-200}}" for prime in (997, 991, 983, 977, 971, 967, 953, 947, 941))
    assert read(f"${'+'.join(terms)}=1$").warnings == []
