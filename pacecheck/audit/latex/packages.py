"""Packages that change what a paper says. Each has a stand-in here, with only that effect."""

from functools import cache

from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.handling import FIXED, handles
from pacecheck.audit.latex.macros import written
from pacecheck.audit.latex.state import OpenFile
from pacecheck.audit.latex.tokens import Token

LATEX = ""
_AT_THE_END = ("theorem", "lemma", "corollary", "proposition")

STAND_INS = {
    LATEX: r"""
        \def\empty{} \def\@empty{} \long\def\@firstofone#1{#1}
        \long\def\@firstoftwo#1#2{#1} \long\def\@secondoftwo#1#2{#2}
        \long\def\@gobble#1{} \long\def\@gobbletwo#1#2{}
        \def\@nameuse#1{\csname#1\endcsname} \def\@namedef#1{\expandafter\def\csname#1\endcsname}
        \def\csuse#1{\ifcsname#1\endcsname\csname#1\expandafter\endcsname\fi}
        \let\UseName\@nameuse
        \let\csdef\@namedef \def\csgdef#1{\expandafter\gdef\csname#1\endcsname}
        \def\@arabic#1{\number#1}
        \def\loop#1\repeat{\def\iterate{#1\relax\expandafter\iterate\fi}\iterate}
        \def\whiledo#1#2{\ifthenelse{#1}{#2\whiledo{#1}{#2}}{}}
        \newcommand\added[2][]{#2} \newcommand\deleted[2][]{} \newcommand\replaced[3][]{#2}
    """,
    "changes": r"""
        \newcommand\highlight[2][]{#2} \newcommand\comment[2][]{\todo{#2}}
        \let\chadded\added \let\chdeleted\deleted \let\chreplaced\replaced
        \let\chhighlight\highlight \let\chcomment\comment
    """,
    "blueprint": r"""
        \def\lean#1{} \def\leanok{} \def\mathlibok{} \def\notready{} \def\discussion#1{}
    """,
    "proof-at-the-end": r"""
        \NewDocumentEnvironment{theoremEnd}{O{}mO{}}{\begin{#2}[#3]}{\end{#2}}
        \NewDocumentCommand\newEndThm{O{}mm}{%
            \NewDocumentEnvironment{#2}{O{}O{}}{\begin{#3}[##1]}{\end{#3}}}
        \NewDocumentCommand\newEndProof{O{}m}{%
            \NewDocumentEnvironment{#2}{O{}}{\begin{proof}}{\end{proof}}}
        \newEndProof{proofEnd} \newEndProof{proofE} \newEndProof{proofED}
        \NewDocumentEnvironment{textAtEnd}{O{}}{}{} \newcommand\textEnd[2][]{#2}
        \newEndThm{thmE}{thm} \newEndThm{propertyE}{proposition} \newEndThm{factE}{proposition}
    """
    + "".join(rf"\newEndThm{{{kind}E}}{{{kind}}}" for kind in _AT_THE_END),
}
_tokens = cache(written)


def stand_in(tex: Expander, name: str, at: Token) -> None:
    tokens = [token for token in _tokens(STAND_INS[name].strip()) if token.text.strip()]
    tex.enter(OpenFile(f"<{name}>", "", style=True, ours=True), tokens, at)


# latexdiff's output is read as its newer version.
@handles(FIXED, "DIFadd DIFaddFL DIFdel DIFdelFL")
def _marked_up(tex: Expander, call: Token) -> None:
    argument = tex.stream.argument()
    tex.stream.push(argument if "add" in call.text else [])


@handles(
    FIXED,
    "DIFaddbegin DIFaddend DIFdelend DIFaddbeginFL DIFaddendFL DIFdelendFL DIFmodbegin DIFmodend",
)
def _mark(tex: Expander, call: Token) -> None:
    tex.stream.pass_skipped_spaces()


@handles(FIXED, "DIFdelbegin DIFdelbeginFL")
def _deletion(tex: Expander, call: Token) -> None:
    """Deleted displays, items and headings are there too, outside any \\DIFdel."""
    if not tex.in_preamble:
        tex.stream.until(call.text.replace("begin", "end"))
    tex.stream.pass_skipped_spaces()


@handles(FIXED, "uses proves")
def _blueprint(tex: Expander, call: Token) -> None:
    """leanblueprint's, which print nothing. A paper may have a command of its own by the name."""
    macro = tex.own_meanings.get(call.text)
    texts = {token.text for token in macro.body} if macro else set()
    if macro and (len(macro.parameters) != 1 or ("#1" in texts and "\\vphantom" not in texts)):
        tex.insert(macro.body, macro.arguments(tex.stream, call), call)
    elif macro or tex.stream.ahead() == "{":
        labels = [label.strip() for label in tex.name().split(",") if label.strip()]
        marks = [call.becomes(f"{call.text}{{{label}}}") for label in labels]
        tex.output.extend(marks)
        tex.note("dependency", marks)
    else:
        tex.output.append(call)
