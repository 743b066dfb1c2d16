"""An automatic proof for a reader: numbered steps in the paper's notation, and a proposition."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import Any

from pacecheck.claims.index import number_of
from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.prover.domain import DEFINED
from pacecheck.conjectures.prover.hypotheses import MAXIMAL
from pacecheck.conjectures.prover.pruning import Pruning
from pacecheck.conjectures.prover.rule_facts import EXCHANGES
from pacecheck.conjectures.prover.workbench import Workbench
from pacecheck.conjectures.vocabulary import NUMBERINGS
from pacecheck.logic.argument import lines_of, worded
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.terms import Term, free_variables, subterms
from pacecheck.logic.printing import Notation
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.proof import Step
from pacecheck.logic.typesetting import environment, escaped, inline, numbered_proof

# As text and as LaTeX, with a ' where the new market's prime goes; and what the paper lacks.
_SYMBOLS = {
    "alpha": ("α'[#1]", r"\alpha'_{#1}", ""),
    "budget": ("B'[#1]", "B'_{#1}", ""),
    "v": ("v'[#1][#2]", "v'_{#1#2}", ""),
    "x": ("x'[#1][#2]", "x'_{#1#2}", ""),
    "payment": ("p'[#1]", "p'_{#1}", "the payment of buyer i"),
    "value": ("v'[#1](x')", "v'_{#1}(x')", ""),
    "utility": ("u'[#1]", "u'_{#1}", "her value less her payment"),
    "price": ("π'[#1]", r"\pi'_{#1}", "the price of good j"),
    "revenue": ("Rev'", r"\mathrm{Rev}'", "the revenue"),
    "welfare": ("W'", r"\mathrm{W}'", "the welfare"),
    "liquid_welfare": ("LW'", r"\mathrm{LW}'", "the liquid welfare"),
    "optimal_liquid_welfare": ("OPT'", r"\mathrm{OPT}'", "the greatest liquid welfare"),
    "best": ("y'[#1][#2]", "y'_{#1#2}", "a share in an optimal outcome"),
    "best_value": ("v'[#1](y')", "v'_{#1}(y')", "a value in an optimal outcome"),
    "reserve": ("r'[#1]", "r'_{#1}", "the reserve of good j"),
    "weight": ("w'[#1]", "w'_{#1}", "the weight of buyer i"),
    "highest": ("b1'[#1]", r"{b'}^{(1)}_{#1}", "the highest bid for good j"),
    "second": ("b2'[#1]", r"{b'}^{(2)}_{#1}", "the second highest bid for good j"),
    "n": ("n'", "n'", ""),
    "m": ("m'", "m'", ""),
    "remaining": ("n'", "n'", ""),
}  # fmt: skip
_UNPRIMED = {
    "pay": ("p[#2](#1)", r"p_{#2}(#1)", "what a buyer pays at the multipliers in brackets"),
    "kappa": ("κ[#1]", r"\kappa_{#1}", "an exponent of A4"),
    "carried": ("a[#1]", "a_{#1}", "what gives buyer i her old bids in the new market"),
    "newcomer": ("k'", "k'", "the new buyer"),
    "start": ("α0[#1]", r"\alpha^0_{#1}", ""),
    "delta": ("δ", r"\delta", ""),
    "eta": ("η", r"\eta", ""),
}  # fmt: skip
_SPELLED_OUT = {
    EXCHANGES[True]: "in a queue, those who bid more get no less, at their higher bids",
    EXCHANGES[False]: "in a queue, those who bid no less get no less, at those bids",
    MAXIMAL: "no other outcome has a higher total bid",
    "the meaning of the optimum": "the other market's outcome can be had in this one",
}
"""The hypotheses whose names do not tell their formulas."""
_PRIMES = {
    "add-buyer": "once a buyer $k$ with budget $d$ has joined",
    "add-good": "once a good $g$ is added",
    "raise-budget": "once the budget of buyer $k$ has risen by $d > 0$",
    "raise-value": "once the value of buyer $k$ for good $g$ has risen by $d > 0$",
    "split-buyer": "once buyer $k$ has given $d$ of her budget to a new buyer with her values",
    "merge-buyers": "once the last buyer has joined buyer $k$",
    "scale-values": "once the values of buyer $k$ are multiplied by $1 + d$, for $d > 0$",
    "raise-reserve": "once the reserve of good $g$ has risen by $d > 0$",
    "smooth": "once it is smoothed with width $d$",
    "other-equilibrium": "at any other equilibrium",
    "any-multipliers": "at any multipliers",
}


def written_out(
    statement: Statement, theorem: Theorem, bench: Workbench, scope: str
) -> dict[str, Any]:
    """`proof` and `proposition`, and the hypotheses and facts that the proof cannot do without."""
    pruning, names = Pruning(theorem), dict(bench.proof.names)
    steps = [
        Step(_SPELLED_OUT[bench.names[formula]], formula, 0, 0, hypothesis)
        for formula, hypothesis in bench.hypotheses.items()
        if hypothesis in pruning.used and bench.names[formula] in _SPELLED_OUT
    ]
    steps += pruning.steps(bench.proof.steps)
    if not steps or steps[-1].formula is not theorem.formula:
        steps.append(Step("hence", theorem.formula, 0, 0, theorem))
    steps = list(_with_names(steps, names))
    formulas = [bench.conjecture.formula, *(step.formula for step in steps)]
    notation, legend = _notation(formulas)
    lines = lines_of(steps, statement.given, pruning.parents)
    proof = worded(lines, names, notation, cite=number_of)
    words = _statement(bench.conjecture, statement, scope, notation, legend)
    body = numbered_proof(step["latex"] for step in proof)
    return {
        "proof": proof,
        "proposition": environment("proposition", words) + "\n" + body,
        "notation": [f"{text} is {meaning}" for text, _, meaning in legend],
        "hypotheses": list(dict.fromkeys(name for line in lines for name in line.hypotheses)),
    }


def proof_lines(proof: Sequence[Mapping[str, str]]) -> list[str]:
    """For a terminal."""
    return [
        textwrap.fill(step["text"], 100, initial_indent=f"{number:>4}. ", subsequent_indent=" " * 6)
        for number, step in enumerate(proof, 1)
    ]


def _with_names(steps: Sequence[Step], names: dict[Term, str]) -> Iterator[Step]:
    """Each example that the solver chose is introduced before the first step that mentions it."""
    for step in steps:
        for term in subterms(step.formula):
            if term.op == "choice" and not term.loose and term not in names:
                letter = (
                    "j" if term.sort in NUMBERINGS and NUMBERINGS[term.sort].word == "good" else "i"
                )
                names[term] = next(
                    n for k in count(1) if (n := f"{letter}{k}") not in names.values()
                )
                words = f"choose {names[term]} as follows, if that is possible"
                yield Step(words, term.args[0](term), step.depth, 0)
        yield step


def _notation(formulas: Sequence[Term]) -> tuple[Notation, list[tuple[str, str, str]]]:
    """With a legend: the text, the LaTeX and the meaning of what the paper has no symbol for."""
    symbols, legend = dict[Term, tuple[str, str]](), {}
    for symbol in (each for formula in formulas for each in free_variables(formula)):
        name, prime = symbol.data.removeprefix("new."), "'" * symbol.data.startswith("new.")
        if name in _SYMBOLS:
            text, latex, _ = entry = _SYMBOLS[name]
            symbols[symbol] = text.replace("'", prime), latex.replace("'", prime)
            legend[name] = tuple(part.replace("'", "") for part in entry)
        elif name in _UNPRIMED:
            symbols[symbol], legend[name] = _UNPRIMED[name][:2], _UNPRIMED[name]
    for among in NUMBERINGS.values():
        same = (each for each in (among.kept, among.origin) if each is not None)
        symbols |= dict.fromkeys(same, ("#1", "{#1}"))
        # Text counts from 0, as the conjecture does, and LaTeX from 1, as a paper does.
        symbols |= {among.at: ("#1", "{#1 + 1}"), among.number: ("#1", "(#1 - 1)")}
        for term in subterms(*formulas):
            if term.op == "apply" and term.args[0] is among.at and term.args[1].op == "number":
                symbols[term] = str(term.args[1].data), str(term.args[1].data + 1)
    ranges = {
        among.sort: (f" of {count}", rf" \le {count}")
        for among in NUMBERINGS.values()
        if among not in (vocabulary.BUYERS, vocabulary.GOODS)
        for count in ["n'" if among.word == "buyer" else "m'"]
    }
    letters = {
        among.sort: "ihl" if among.word == "buyer" else "jlq" for among in NUMBERINGS.values()
    }
    explained = [
        (_at_letters(text, meaning), _at_letters(latex, meaning), meaning)
        for text, latex, meaning in legend.values()
        if meaning
    ]
    return Notation(symbols, ranges, letters), explained


def _at_letters(template: str, meaning: str) -> str:
    template = template.replace("(#1)", "(a)").replace("[#2](", "[i](").replace("{#2}(", "{i}(")
    return template.replace("#1", "j" if "good j" in meaning else "i").replace("#2", "j")


def _statement(
    conjecture: Conjecture,
    statement: Statement,
    scope: str,
    notation: Notation,
    legend: Sequence[tuple[str, str, str]],
) -> str:
    def math(term: Term) -> str:
        return inline(notation.latex(term, {}))

    sentences = [f"Consider {escaped(scope)}."]
    if conjecture.compares:
        other = f"under {escaped(conjecture.versus)}" if conjecture.versus else "in the next round"
        sentences.append(f"A prime marks the market {_PRIMES.get(conjecture.change or '', other)}.")
    if conjecture.assumptions:
        sentences.append(f"Suppose that {' and '.join(map(math, conjecture.assumptions))}.")
    is_partial = any(each.name == DEFINED for each in statement.given)
    sentences.append(
        f"Then{', wherever it is defined,' * is_partial} {math(conjecture.conclusion)}."
    )
    terms = [f"${latex}$ is {_in_math(meaning)}" for _, latex, meaning in legend]
    return "\n".join(sentences + [f"Here {'; '.join(terms)}."] * bool(terms))


def _in_math(meaning: str) -> str:
    return " ".join(f"${word}$" if word in ("i", "j") else word for word in meaning.split())
