"""The commands of mathematics: which are spellings of one another, and which are only layout."""

import unicodedata

from pacecheck.audit.latex.vocabulary import commands, words

GREEK = commands("""alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa
    lambda mu nu xi pi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta
    Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell""")
FUNCTIONS = commands("""log ln lg exp min max inf sup lim liminf limsup arg argmax argmin sin cos
    tan det dim deg gcd ker Pr sum prod int bigcup bigcap""")
RELATIONS = words("= < > :=") | commands("""le ge ne in notin subset subseteq supset supseteq approx
    sim equiv to gets mapsto implies iff succ prec succeq preceq ll gg""")
OPERATORS = words("+ - /") | commands("cdot times pm cup cap setminus wedge vee circ div")
# Known to take no argument, so that braces after them only group.
SYMBOLS = (GREEK | FUNCTIONS | RELATIONS | OPERATORS) | commands(
    "{ } | infty forall exists dots partial nabla emptyset neg prime langle rangle lfloor lceil"
)
ACCENTS = commands("bar tilde hat underline vec dot ddot check")
FONTS = commands("mathcal mathbb mathbf mathfrak mathscr mathsf mathtt mathit")
ARITY = {
    **dict.fromkeys(commands("frac binom overset underset"), 2),
    **dict.fromkeys(ACCENTS | FONTS | commands("sqrt xrightarrow xleftarrow pmod substack"), 1),
}
TEXT = commands("""text textrm textnormal textup textit textsf textsc textbf texttt emph mbox hbox
    mathrm operatorname intertext shortintertext""")
# Old switches, which act on the rest of their group.
SWITCHES = {
    "\\rm": "\\mathrm",
    "\\cal": "\\mathcal",
    "\\bf": "\\mathbf",
    "\\sf": "\\mathsf",
    "\\it": "\\mathit",
    "\\tt": "\\mathtt",
}
SIZES = commands("left right middle") | {
    f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
}
SPACING = frozenset({" ", "\n", "~", "\\ "}) | commands(""", ; : ! > / quad qquad enspace thinspace
    medspace thickspace negthinspace space nobreakspace hfill hfil allowbreak nobreak linebreak
    newline""")
INVISIBLE = commands("""displaystyle textstyle scriptstyle limits nolimits nonumber notag relax
    xspace protect qed qedhere Halmos strut mathstrut displaybreak noindent indent centering
    smallskip medskip bigskip newpage clearpage pagebreak nopagebreak ignorespaces unskip leavevmode
    begingroup endgroup sloppy normalfont itshape upshape bfseries scshape small footnotesize
    scriptsize normalsize large phantomsection allowdisplaybreaks makeatletter
    makeatother global long - @""")
# Each of these takes one argument that says nothing.
INVISIBLE_WITH_ARGUMENT = commands("""hspace vspace mspace phantom vphantom hphantom tag color
    textcolor colorbox index todo marginpar deleted""")
# Each of these leaves its argument as it is.
TRANSPARENT = commands("""ensuremath mathop mathrel mathbin mathord mathopen mathclose mathpunct
    mathclap mathrlap mathllap smash boxed lefteqn added""")

_SPELLINGS = {
    "\\le": r"\leq \leqslant \leqq ≤ ⩽",
    "\\ge": r"\geq \geqslant \geqq ≥ ⩾",
    "\\ne": r"\neq ≠",
    "<": r"\lt",
    ">": r"\gt",
    ":=": r"\coloneqq \coloneq ≔",
    ":": r"\colon \vcentcolon",
    "-": "−",
    "*": r"\ast ∗",
    "'": "′ ’",
    "|": r"\vert \lvert \rvert \mid",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "\\|": r"\Vert \lVert \rVert ‖",
    "\\{": r"\lbrace",
    "\\}": r"\rbrace",
    "\\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
    "\\binom": r"\dbinom \tbinom",
    "\\dots": r"\ldots \cdots \dotsc \dotsb \dotsm …",
    "\\log": r"\ln",
    "\\to": r"\rightarrow \longrightarrow →",
    "\\gets": r"\leftarrow \longleftarrow ←",
    "\\mapsto": r"\longmapsto",
    "\\implies": r"\Rightarrow \Longrightarrow ⇒",
    "\\iff": r"\Leftrightarrow \Longleftrightarrow ⇔",
    "\\wedge": r"\land ∧",
    "\\vee": r"\lor ∨",
    "\\neg": r"\lnot ¬",
    "\\emptyset": r"\varnothing ∅",
    "\\setminus": r"\smallsetminus \backslash",
    "\\bar": r"\overline \widebar",
    "\\tilde": r"\widetilde",
    "\\hat": r"\widehat",
    "\\mathbf": r"\bm \boldsymbol \pmb",
    "\\mathbb": r"\Bbb \mathbbm \mathds",
    "\\overset": r"\stackrel",
    "\\cdot": "· ⋅",
    "\\times": "×",
    "\\in": "∈",
    "\\infty": "∞",
    "\\sum": "∑",
    "\\forall": "∀",
    "\\exists": "∃",
    "\\subseteq": "⊆",
    "\\lambda": "λ",
    "\\varepsilon": "ε",
    "\\epsilon": "ϵ",
}
USUAL_SPELLING = {
    **{
        letter: command
        for letter in "αβγδζηθικμνξπρστυχψωΓΔΘΞΠΣΦΨΩ"
        for name in [unicodedata.name(letter).split()[-1]]
        for command in ["\\" + (name.lower() if letter.islower() else name.capitalize())]
    },
    **{other: usual for usual, others in _SPELLINGS.items() for other in others.split()},
}
# Two shapes of one letter. They are one symbol in a passage that uses only one of them.
VARIANTS = {f"\\var{name}": f"\\{name}" for name in ("epsilon", "theta", "rho", "phi")}
# Two symbols in a row that spell one.
PAIRS = {
    (":", "="): ":=",
    ("\\not", "="): "\\ne",
    ("\\not", "\\in"): "\\notin",
    ("\\arg", "\\max"): "\\argmax",
    ("\\arg", "\\min"): "\\argmin",
}
LAYOUT = SIZES | SPACING | INVISIBLE | INVISIBLE_WITH_ARGUMENT | TRANSPARENT | {*SWITCHES}
KNOWN = LAYOUT | SYMBOLS | TEXT | {*ARITY, *USUAL_SPELLING}
TEXT_ACCENTS = dict(
    zip(
        "\"'`^~=.cvuH",
        "\u0308\u0301\u0300\u0302\u0303\u0304\u0307\u0327\u030c\u0306\u030b",
        strict=True,
    )
)
