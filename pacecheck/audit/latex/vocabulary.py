"""What classes and packages provide, since their own files are seldom at hand."""

import re


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def commands(text: str) -> frozenset[str]:
    return frozenset("\\" + word for word in text.split())


_ROLES = {
    "result": """theorem lemma proposition corollary claim sublemma satz hilfssatz korollar
        folgerung behauptung théorème theoreme lemme corollaire teorema lema proposición
        proposizione corolario corollario""",
    "definition": "definition notation définition definición definizione",
    "assumption": """assumption assumptions axiom hypothesis condition postulate annahme
        voraussetzung hypothèse""",
    "remark": "remark remarks note comment bemerkung remarque",
}
_ROLE_OF = {kind: role for role, kinds in _ROLES.items() for kind in kinds.split()}

# Environments that are statements even where no declaration can be seen, and their kinds.
USUAL_KINDS = {
    **{
        kind: kind
        for kind in words("""theorem lemma proposition corollary claim definition assumption axiom
            hypothesis remark example conjecture observation fact property problem question
            exercise condition""")
    },
    "thm": "theorem",
    "lem": "lemma",
    "prop": "proposition",
    "cor": "corollary",
    "defn": "definition",
    "rem": "remark",
}

_BASIC = "theorem lemma proposition corollary definition "
# The statements that a class or style declares, by the start of its name.
_DECLARED_BY = {
    "acmart": _BASIC + "conjecture example",
    "llncs|svjour|svmult|svmono": _BASIC
    + "case claim conjecture example exercise note problem property question remark solution",
    "lipics|oasics": _BASIC + "example exercise remark note claim conjecture observation",
    "siam": _BASIC,
    "informs": _BASIC + "claim conjecture hypothesis assumption remark example problem question",
    "jmlr|colt|alt20": _BASIC + "example remark conjecture axiom",
    "beamer": "theorem lemma corollary definition example fact problem solution",
}
# Classes that declare no statement.
PLAIN_CLASSES = re.compile(
    r"(article|report|book|memoir|minimal|ams(art|book|proc)|scr\w+|ext\w+|revtex.*|elsarticle"
    r"|IEEEtran)$"
)
# Packages whose environments are all listed below.
KNOWN_PACKAGES = words("""algorithm algorithm2e algorithmic algorithmicx algpseudocode amsfonts
    amsmath amssymb amsthm appendix array babel bbm biblatex bm booktabs caption cite cleveref color
    comment csquotes dsfont endnotes enumerate enumitem etoolbox float fontenc fullpage geometry
    graphics graphicx hyperref ifthen import inputenc latexsym listings lmodern longtable mathrsfs
    mathtools microtype multicol multirow natbib nicefrac ntheorem setspace subcaption subfiles
    tabularx thm-restate thmtools tikz times todonotes url verbatim wrapfig xcolor xparse xspace
    aliascnt calc changes keytheorems proof-at-the-end ulem xifthen""")

DISPLAYS = words("""equation align alignat flalign gather multline eqnarray displaymath math dmath
    IEEEeqnarray""")
LISTS = words("enumerate itemize description compactitem compactenum inparaenum tasks")
ALGORITHMS = words("algorithm algorithm2e procedure")
# A label inside one of these names it, and not the statement around it.
NUMBERED = DISPLAYS | words(
    "enumerate compactenum inparaenum figure table subequations algorithmic"
)
LAYOUT = words("""center flushleft flushright quote quotation sloppypar samepage small footnotesize
    subequations mdframed framed tcolorbox shaded""")
KNOWN_ENVIRONMENTS = (DISPLAYS | LISTS | ALGORITHMS | NUMBERED | LAYOUT) | words(
    """abstract document thebibliography titlepage minipage tabular tabularx longtable tabbing
    array cases dcases rcases split aligned alignedat gathered multlined subarray matrix pmatrix
    bmatrix Bmatrix vmatrix Vmatrix smallmatrix psmallmatrix bsmallmatrix picture tikzpicture scope
    pgfonlayer subfigure subtable wrapfigure wraptable multicols appendix appendices subappendices
    spacing singlespace onehalfspace doublespace list trivlist verse lrbox restatable proof
    otherlanguage displayquote refsection function tiny scriptsize normalsize large Large LARGE huge
    Huge em bf it frontmatter keyword keywords IEEEkeywords widetext acknowledgments"""
)

REFERENCES = commands("""ref eqref cref Cref autoref Autoref vref Vref pageref cpageref nameref
    namecref nameCref labelcref thref subref zcref fullref""")
CITATIONS = commands("""cite citep citet citealp citealt citeauthor citeyear Citet Citep parencite
    textcite autocite""")
HEADINGS = {
    "\\" + name: level
    for level, name in enumerate(
        ("part", "chapter", "section", "subsection", "subsubsection", "paragraph", "subparagraph")
    )
}
# Files of a TeX distribution that papers read with \input.
SYSTEM_FILES = words("""glyphtounicode xy xypic epsf psfig amssym amssym.def pictex pdfcolor
    supp-pdf binhex insbox random""")

_PROOF = re.compile(r"proof|^pf|^prf$|beweis|preuve|d[eé]mo(n)?stra|dimostrazione", re.IGNORECASE)


def is_proof(name: str) -> bool:
    return bool(_PROOF.search(name)) and not name.startswith(("prooftree", "logicproof"))


def role_of(kind: str) -> str:
    """Result, definition, assumption or remark. Any other kind is a role of its own."""
    return next((_ROLE_OF[word] for word in kind.split() if word in _ROLE_OF), kind)


def declared_by(name: str) -> frozenset[str]:
    return words(" ".join(v for start, v in _DECLARED_BY.items() if re.match(start, name)))
