"""What the report says in every run: the meaning of verdicts, engines and kinds of claim."""

import re
import shlex
from collections.abc import Mapping
from typing import Any, NamedTuple

from pacecheck.logic.latex_names import name_as_latex

_GREEK = "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|rho|phi"
_NAME = re.compile(
    rf"(?<![\w-])(?:(?:{_GREEK}|[A-Za-z])(?:_(?:star|prime|bar|hat))+|{_GREEK})(?![\w-])"
)


class Meaning(NamedTuple):
    sign: str  # so that colour is never the only cue
    means: str
    does_not_mean: str


VERDICTS = {
    "proved": Meaning(
        "✓",
        "True for every number of buyers and goods, and every mechanism that meets the hypotheses. "
        "A program checked each step. A claim that an example exists is proved by checking one.",
        "That the printed proof is right, or that our formula says what the authors meant. "
        "The formula is shown, for you to compare.",
    ),
    "refuted": Meaning(
        "✗",
        "False. One case, the witness, meets the hypotheses and breaks the conclusion, "
        "in exact arithmetic.",
        "That the idea is wrong. One corner case is enough, and a small repair may mend it.",
    ),
    "bounded": Meaning(
        "◐",
        "No counterexample exists among all the small cases of a stated scope.",
        "That it holds in larger markets, or with other numbers.",
    ),
    "tested": Meaning(
        "○",
        "No counterexample turned up among random cases that meet the hypotheses.",
        "That there is none. A rare case can be missed.",
    ),
    "vacuous": Meaning(
        "∅",
        "The hypotheses cannot hold together, at all or in a stated scope.",
        "That it is false. It says nothing of any market there.",
    ),
    "unknown": Meaning(
        "?", "No check settled it. The reason is given.", "That it is false, or even doubtful."
    ),
    "informal": Meaning(
        "–", "It makes no claim that a formula can state.", "That anything is wrong with it."
    ),
}

# How the formulas that were checked stand to the printed statement.
READINGS = {
    "as stated": "The formulas say all that the printed statement does, under the paper's model "
    "and the hypotheses of the section or proof in which it stands. We supply only what it cannot "
    "be read without, such as a misprinted symbol, or measurability where it takes an expectation.",
    "reworded": "The printed words are false or ambiguous if taken literally, and the verdict is "
    "for what we take the authors to mean. The note also names anything added or left open.",
    "narrower": "The formulas keep the printed meaning, but add a hypothesis or leave out a part. "
    "Nothing is said of the rest.",
}

# These go before the words of a claim that one instance proves, which may sound universal.
SOME_TITLE = "There is an example:"
SOME_STATEMENT = "There is a case in which this holds:"

# The name shown, and what the engine does.
ENGINES = {
    "kernel": (
        "Proof",
        "A small program checks a proof step by step, for markets of every size. It trusts the "
        "textbook facts listed with the proof, and the solver Z3 for the arithmetic of each step.",
    ),
    "exact": (
        "Exact replay",
        "A stored case is worked through in fractions, or in intervals that are sure to hold the "
        "true value. No solver takes part, and no rounding can decide.",
    ),
    "sympy": (
        "Algebra",
        "SymPy, a computer algebra system, redoes the identities and derivatives that the printed "
        "proof uses.",
    ),
    "z3": (
        "Every small case",
        "Z3, a program that solves systems of inequalities, looks for a counterexample among all "
        "the markets of a stated size and range of numbers. It says nothing of larger ones.",
    ),
    "hypothesis": (
        "Random cases",
        "The library Hypothesis draws markets and mechanisms at random, runs each exactly, and "
        "shrinks a counterexample if it meets one. A case counts only if it meets the hypotheses.",
    ),
    "cvc5": (
        "Second solver",
        "cvc5, written by other people than Z3, redoes each step of a proof.",
    ),
    "clarabel": (
        "Convex program",
        "CVXPY and Clarabel solve the paper's CP1 or CP2 on a few markets, in floating point, and "
        "the answer is set beside the exact equilibrium. It decides no verdict.",
    ),
}

OUTCOMES = {
    "refuted": "counterexample",
    "bounded": "no counterexample",
    "tested": "no counterexample",
    "unknown": "undecided",
    "failed": "the check broke",
    "vacuous": "hypotheses never met",
}

SEVERITIES = {
    "false": "False",
    "vacuous": "Empty in effect",
    "corner case": "False (corner case)",
    "gap": "Gap",
    "wording": "Wording",
}

GROUPS = {
    "result": "The paper's results",
    "remark": "Remarks",
    "note": "Claims in the running text",
    "caveat": "Caveats",
    "gap": "Steps of printed proofs",
    "sharper": "Sharper statements",
    "conjecture": "Conjectures",
}

BINDINGS = {
    "bound": "Matched with the paper's own LaTeX.",
    "recorded": "This run did not read the paper, and repeats what the last comparison found.",
    "model reading": "Our formula rests on a model's reading of the paper.",
    "disagrees": "Our formula disagrees with the paper's LaTeX.",
}

# These follow "Its statement for Coq".
COQ = {
    "confirmed": "(✓ Coq confirmed the proof)",
    "rejected": "(✗ Coq rejected the proof)",
    "unproved": "(Coq has not confirmed it)",
    "outdated": "(Coq was run on other proofs than these)",
    "not run": "(Coq was not run)",
}

# An experiment's status borrows the colour of a verdict, and has a sign.
STATUSES = {
    "reproduced": ("proved", "✓"),
    "differs": ("refuted", "✗"),
    "underspecified": ("unknown", "?"),
}


def covered(scope: str) -> str:
    """An engine's account of what it covered, as a sentence after its outcome."""
    scope = re.sub(r"^no counterexample (for|in) ", "among all cases of ", scope).rstrip(".")
    scope = re.sub(r", in \d+ solver steps?$", "", scope)
    return re.sub(r"^[a-z](?=[a-z ])", lambda first: first[0].upper(), scope) + "." * bool(scope)


def with_symbols(words: str) -> str:
    """Names such as `alpha_star` as LaTeX, outside what is LaTeX already."""
    pieces = words.split("$")
    pieces[::2] = [_NAME.sub(lambda name: f"${name_as_latex(name[0])}$", p) for p in pieces[::2]]
    return "$".join(pieces)


def with_signs(words: str) -> str:
    return words.replace(" <= ", " ≤ ").replace(" >= ", " ≥ ")


def command(entry: Mapping[str, Any], run: Mapping[str, Any]) -> str:
    """The one that repeats this run's checks of a claim, and leaves this report as it is."""
    options = ["--seed", str(run["seed"]), *["--deep"] * run["deep"], "--report", "recheck"]
    return shlex.join(["pacecheck", "check", entry["id"], *options])


def edits(erratum: Mapping[str, Any]) -> list[dict[str, str]]:
    """Each piece of LaTeX of an erratum, with what to do with it."""
    found = [
        {
            "instruction": f"{'Insert' if edit['inserts'] else 'In place of'} {edit['place']}",
            "text": edit["text"],
        }
        for edit in erratum.get("edits", ())
    ]
    whole = {"instruction": "Replacement LaTeX", "text": erratum["replacement"]}
    return found or [whole] * bool(erratum["replacement"])
