"""The paper's numbered statements: each id, and the number under which it is printed.

Each kind has a counter of its own. The source declares it so for all but theorems and propositions,
which it never declares. An id is the statement's LaTeX label, or our name for one that has none.
"""

import re

TITLE = "Pacing Equilibria in Abstract Mechanisms"
AUTHORS = "Salam Afiouni and Christian Kroer"

# The results come first, in the paper's order, but each lemma of the appendix after what it serves.
NUMBERS = {
    "thm:no-me-1": "Theorem 1",
    "prop:no-me-pos": "Proposition 1",
    "thm:convex-program": "Theorem 2",
    "lem:abspetoCP": "Lemma 1",
    "cor:unique-absp": "Corollary 1",
    "prop:eg-dual": "Proposition 2",
    "cor:pareto-eff-abspe": "Corollary 2",
    "thm:abspe-lw": "Theorem 3",
    "corr:lw-abspe": "Corollary 3",
    "lem:lw-tight-exp": "Lemma 2",
    "lem:join-closure": "Lemma 3",
    "prop:cont-alloc-pymt": "Proposition 3",
    "prop:log-lip": "Proposition 4",
    "lem:compact-space": "Lemma 4",
    "prop:pareto-dominant-BFM": "Proposition 5",
    "prop:existence-delta": "Proposition 6",
    "thm:existence": "Theorem 4",
    "prop:uniqueness": "Proposition 7",
    "lem:rev-max-tiebreak": "Lemma 5",
    "prop:shill-proof": "Proposition 8",
    "lem:alpha-existence-by-continuity": "Lemma 6",
    "thm:borgs-conv": "Theorem 5",
    "lem:borgs-pymt-update": "Lemma 7",
    "lem:borgs-pymt-bound": "Lemma 8",
    "cor:borgs-pymt-upper-bound": "Corollary 4",
    "lem:borgs-budget-time": "Lemma 9",
    "lem:borgs-pacing-time": "Lemma 10",
    "thm:MW-avg-conv": "Theorem 6",
    "lem:mw-alpha-lower": "Lemma 11",
    "lem:mw-log-step": "Lemma 12",
    "alg:borgs": "Algorithm 1",
    "alg:MW": "Algorithm 2",
    "ass:pymt-opp-inverse-mnt": "Assumption 1",
    "ass:collec-pymt-mnt": "Assumption 2",
    "ass:monotone-rev": "Assumption 3",
    "ass:homog": "Assumption 4",
    "ass:mult-OBM": "Assumption 5",
    "def:budget-feasible": "Definition 1",
    "def:abs-pe": "Definition 2",
    "def:pos-fppe": "Definition 3",
    "def:market-equilibrium": "Definition 4",
    "def:smooth-abs-pe": "Definition 5",
    "def:tie-break-corresp": "Definition 6",
    "def:approx-abs-pe": "Definition 7",
    "rem:randomized": "Remark 1",
    "rem:tractability": "Remark 2",
    "rem:extended-ties": "Remark 3",
    "rem:bid-maximizing-revenue": "Remark 4",
    "rem:step-sizes": "Remark 5",
}

# What the paper prints in brackets after the number.
PRINTED_TITLES = {
    "thm:convex-program": "Abs-PE via convex program",
    "cor:unique-absp": "Uniqueness of Abs-PE",
    "prop:eg-dual": "EG-type solution",
    "cor:pareto-eff-abspe": "Pareto efficiency",
    "thm:abspe-lw": "LW guarantees for Abs-PE allocations",
    "corr:lw-abspe": "Equilibrium-independent additive LW guarantee",
    "lem:join-closure": "Join-closure",
    "prop:cont-alloc-pymt": "Continuous outcomes under smoothing",
    "prop:log-lip": "Log-Lipschitz payments under smoothing",
    "prop:pareto-dominant-BFM": "Pareto-dominant budget-feasible multiplier",
    "prop:existence-delta": "Guaranteed existence of δ-smooth Abs-PE",
    "thm:existence": "Guaranteed existence of Abs-PE",
    "prop:uniqueness": "Uniqueness under tie-breaking",
    "lem:rev-max-tiebreak": "Revenue maximization under tie-breaking",
    "prop:shill-proof": "Shill-proofness up to tie-breaking",
    "thm:MW-avg-conv": "Average convergence of MW",
    "rem:extended-ties": "Extended tie-breaking",
    "rem:step-sizes": "Coordinate-specific step-size bounds",
}

# These ids are ours: the source gives the statement no label.
UNLABELLED = frozenset(
    {"lem:borgs-budget-time", "lem:borgs-pacing-time"}
    | {"def:abs-pe", "def:pos-fppe", "def:market-equilibrium", "def:smooth-abs-pe"}
    | {id for id in NUMBERS if id.startswith("rem:")}
)

# A full run fails if one of the results has no claim.
_RESULT_KINDS = ("Theorem", "Proposition", "Lemma", "Corollary")
RESULT_IDS = tuple(id for id, number in NUMBERS.items() if number.startswith(_RESULT_KINDS))


def number_of(id: str) -> str | None:
    """A part or a repair has the number of its result.

    >>> number_of("thm:abspe-lw"), number_of("thm:abspe-lw/half"), number_of("note:fixed-ties")
    ('Theorem 3', 'Theorem 3', None)
    """
    return NUMBERS.get(id.partition("/")[0])


def id_of(number: str) -> str | None:
    """Capitals and spacing do not matter, and the kind may be abbreviated.

    >>> id_of("Theorem 3"), id_of("lemma~1"), id_of("Prop. 3"), id_of("thm3"), id_of("Theorem 99")
    ('thm:abspe-lw', 'lem:abspetoCP', 'prop:cont-alloc-pymt', 'thm:abspe-lw', None)
    """
    found = re.fullmatch(r"\s*([a-z]{3,})[.~\s]*(\d+)\s*", re.sub(r"\bthm", "the", number.lower()))
    for id, printed in NUMBERS.items() if found else ():
        kind, count = printed.lower().split()
        if found and kind.startswith(found[1]) and count == found[2]:
            return id
    return None


def named(id: str) -> str:
    """
    >>> named("thm:abspe-lw"), named("note:fixed-ties")
    ('Theorem 3 (thm:abspe-lw)', 'note:fixed-ties')
    """
    return f"{number} ({id})" if (number := number_of(id)) else id
