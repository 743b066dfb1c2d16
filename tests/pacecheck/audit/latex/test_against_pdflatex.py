"""Small random documents, read by us and typeset by pdflatex."""

import os
import random
import re
import subprocess

import pytest

from pacecheck.audit.paper import read_paper
from pacecheck.audit.revision import audit_against
from pacecheck.audit.wording import Formula

# Only pdflatex finds this package. It writes what a statement typesets to the log.
PROBE = r"""\showboxdepth=99 \showboxbreadth=9999
\long\def\probe#1{\setbox0\hbox{\normalfont#1}\showbox0 }"""
START = r"""\newcommand\ma{<word>}\newcommand\mb{<word>}\def\mc{<word>}\def\na{<digit>}
\newif\ifsa\newif\ifsb\newboolean{ba}\newtoggle{ta}\newcounter{ca}\newcounter{cb}[ca]\newcount\ra
\newcommand\two[2]{(#2;#1)}\newcommand\opt[2][o]{#1:#2}\def\upto#1,#2.{#2(#1)}
\expandafter\def\csname k1\endcsname{<word>}\newenvironment{local}{\def\mb{<word>}}{}
"""
GRAMMAR = {
    "digit": "1 | 2 | 3",
    "word": "a | b | 2n | xy | 13 | 7 | {uv}w",
    "macro": r"\ma | \mb | \mc",
    "counter": "ca | cb",
    "number": r"""<digit> | \na | \value{<counter>} | \ra | -<digit>
        | \numexpr\na*<digit>-\value{ca}/2\relax""",
    "global": r"\relax | \relax | \global",
    "test": r"""\ifsa | \ifsb | \unless\ifsa | \ifba | \ifnum<number>=<number>\relax
        | \ifnum<number>><number>\relax | \ifodd<number>\relax | \ifx<macro><macro>
        | \ifdefined\md | \ifcsname k\na\endcsname | \if\na<digit> | \ifx\md\undefined
        | \expandafter\ifx\csname q\na\endcsname\relax | \ifmmode""",
    "atom": r"""\boolean{ba} | \boolean{sa} | \equal{<macro>}{<word>} | \equal{\na}{<digit>}
        | \value{<counter>}<<digit> | \isodd{\value{ca}} | \NOT<atom> | \(<proposition>\)
        | \isundefined{\md}""",
    "proposition": r"<atom> | <atom>\AND<atom> | <atom>\OR<atom> | <atom>\OR<atom>\AND<atom>",
    "action": r"""\renewcommand<macro>{<word>} | <global>\def<macro>{<word>} | \gdef\mc{<word>}
        | \edef\ma{\mb<word>} | \xdef\mb{\mc\arabic{ca}} | <global>\let<macro><macro>
        | \def\na{<digit>} | \def\md{} | \let\md\undefined | \providecommand\ma{<word>}
        | <global>\satrue | <global>\safalse | \sbtrue | \sbfalse | \setboolean{ba}{true}
        | \setboolean{ba}{false} | <global>\toggletrue{ta} | \togglefalse{ta}
        | \stepcounter{<counter>} | \setcounter{<counter>}{<number>}
        | \addtocounter{<counter>}{<digit>} | <global>\advance\ra by <number>\relax
        | \ra=<number>\relax | \expandafter\def\csname k\na\endcsname{<word>}
        | \expandafter\gdef\csname q<digit>\endcsname{} | \begingroup<action><action>\endgroup
        | <test> <action>\else<action>\fi | \ifthenelse{<proposition>}{<action>}{<action>}""",
    "between": r"""<action> | <action><action> | {<action><action>} | $<action>$
        | \bgroup<action>\egroup | \begin{local}<action>\end{local} | \section{S}
        | \begin{center}<action>\end{center} | \subsection{S} | \section*{S}
        | \setcounter{theorem}{<digit>}""",
    "text": r"""<word> | <macro>{} | <macro>{} | \arabic{<counter>} | \roman{ca} | \theca{}
        | \the\ra{} | \two<macro>{<text>} | \two<digit><digit> | \opt{<text>}
        | \opt[<word>]<macro>{}
        | \upto<word>,<macro>. | \csname k1\endcsname{} | <test> <text>\else{}<text>\fi{}
        | \ifcase<number>\relax<text>\or{}<text>\else{}<text>\fi{} | {<action>{}<text>}
        | \ifthenelse{<proposition>}{<text>}{<text>} | \iftoggle{ta}{<text>}{<text>}
        | \expandafter\two<macro>{}{}c""",
    "argument": r"<macro> | <macro> | <digit> | {<macro>} | {<digit><macro>}",
    "math": r"""\frac<argument><argument> | x^<argument> | x_<argument> | \sqrt<argument>
        | \sqrt[3]<argument> | \bar<argument> | \mathbf<argument> | \binom<argument><argument>
        | <test> <digit>\else<macro>\fi""",
    "statement": r"<text><text> | <text>$<math>$ | $<math>+<math>$",
    "numbering": r"""\newtheorem{theorem}{Theorem}\newtheorem{lemma}{Lemma}
        | \newtheorem{theorem}{Theorem}[section]\newtheorem{lemma}[theorem]{Lemma}
        | \newtheorem{theorem}{Theorem}[subsection]\newtheorem{lemma}{Lemma}[theorem]
        | \newtheorem{theorem}{Theorem}\newtheorem{lemma}{Lemma}\numberwithin{lemma}{section}
          \renewcommand\thetheorem{\Roman{theorem}}""",
}
RULES = {name: [each.strip() for each in text.split("|")] for name, text in GRAMMAR.items()}
STATEMENTS = 12


def filled(template, generator, depth=0):
    def choice(found):
        rules = RULES[found[1]]
        return filled(generator.choice(rules[: 1 if depth > 4 else None]), generator, depth + 1)

    # A space ends a command's name, whatever comes to stand after it.
    return re.sub(r"<([a-z]+)>", choice, re.sub(r"(\\[a-zA-Z]+)<", r"\1 <", template))


def random_files(generator):
    body = "".join(
        f"<between>\n<between>\n\\begin{{{kind}}}\\label{{s{k}}}\\probe{{<statement>}}\\end{{{kind}}}\n"
        + "\\appendix\\section{S}\n" * (k == STATEMENTS - 3)
        for k, kind in enumerate(generator.choices(("theorem", "lemma"), k=STATEMENTS))
    )
    files = {
        "house.cls": "\\LoadClass{article}\\RequirePackage{amsmath,amsthm,ifthen,etoolbox}\n"
        + START
        + "<action>\n",
        "mine.sty": "\\DeclareOption{long}{<action>}\\DeclareOption{short}{<action>}\n"
        "\\ProcessOptions\\relax<action>\\input{more}\\AtBeginDocument{<action>}\n",
        "more.tex": "<action><action>\n",
        "main.tex": "\\documentclass{house}\\usepackage[long]{mine}\\usepackage{probe}\n"
        f"<numbering>\n<action>\n\n{{<action>}}\n\\begin{{document}}\n{body}\\end{{document}}\n",
    }
    return {name: filled(text, generator) for name, text in files.items()}


def edited(files, generator):
    """Some digits, and some settings of switches, are others."""

    def edit(found):
        if generator.random() > 0.1:
            return found[0]
        return {"true": "false", "false": "true"}.get(found[0]) or generator.choice("123")

    return {
        name: re.sub(r"(?<![#\[ks\d])[123](?!\})|(?<=\{)[123](?=\})|true|false", edit, text)
        for name, text in files.items()
    }


def as_latex(wording):
    text = "".join(
        f"${' '.join(piece.tokens)}$" if isinstance(piece, Formula) else "".join(piece.words)
        for piece in wording.pieces
    ).removeprefix("\\probe")
    # We write the index of a root as its last argument.
    return re.sub(r"\\sqrt (\{[^{}]*\}) \{ 3 \}", r"\\sqrt[3]\1", text)


def typeset(pdflatex, folder, readings):
    """The glyphs of each statement, those of each of our readings, and the numbers."""
    ours = "".join(f"\\probe{{{reading}}}\n" for reading in readings)
    (folder / "elsewhere").mkdir()
    (folder / "elsewhere" / "probe.sty").write_text(f"{PROBE}\\AtEndDocument{{{ours}}}")
    subprocess.run(
        [pdflatex, "-interaction=batchmode", "-draftmode", "-no-shell-escape", "main.tex"],
        cwd=folder,
        env=os.environ | {"TEXINPUTS": f"elsewhere{os.pathsep}"},
        capture_output=True,
    )
    log = (folder / "main.log").read_text("latin-1")
    assert not re.findall(r"(?m)^! (?!OK).*", log), folder
    boxes = [
        re.findall(r"(?m)^\.+\\(O[A-Z0-9]+/\S+ \S+|vbox\S+x[\d.]+)", box.partition("! OK")[0])
        for box in log.split("> \\box0=")[1:]
    ]
    numbers = re.findall(r"\\newlabel\{s\d+\}\{\{(.*?)\}", (folder / "main.aux").read_text())
    return boxes[:STATEMENTS], boxes[STATEMENTS:], numbers


def compare(pdflatex, folder, seed):
    generator = random.Random(seed)
    first = random_files(generator)
    papers, printed = [], []
    for side, files in (("old", first), ("new", edited(first, generator))):
        (folder / side).mkdir(parents=True)
        for name, text in files.items():
            (folder / side / name).write_text(text)
        papers.append(paper := read_paper(folder / side / "main.tex"))
        readings = [as_latex(statement.wording) for statement in paper.statements]
        theirs, ours, numbers = typeset(pdflatex, folder / side, readings)
        assert len(theirs) == len(ours) == STATEMENTS
        assert [(k, readings[k]) for k in range(STATEMENTS) if theirs[k] != ours[k]] == []
        assert [statement.number.split()[1] for statement in paper.statements] == numbers
        printed.append(theirs)
    differing = {f"s{k}" for k in range(STATEMENTS) if printed[0][k] != printed[1][k]}
    assert differing <= set(audit_against(papers[1], papers[0]).changes.changed)
    return len(differing)


@pytest.mark.slow
def test_what_pdflatex_typesets_is_what_we_read(program, tmp_path):
    seeds = range(int(os.environ.get("PACECHECK_TEX_SEEDS", 10)))
    assert sum(compare(program("pdflatex"), tmp_path / str(seed), seed) for seed in seeds) >= 10
