"""On Proposition 7 (note:uniqueness-without-A2). A4 can take the place of A2: the buyer with the
largest ratio between two equilibria would overspend in one of them.
"""

from pacecheck.claims.lemmas.properties.patterns import Comparison, largest_ratio
from pacecheck.claims.model.assumptions import A1, A4, individually_rational, positive_kappa
from pacecheck.claims.model.definitions import below
from pacecheck.claims.model.symbols import B, alpha, alpha_star, kappa, pay
from pacecheck.claims.paper.properties.uniqueness import (
    TIE_BROKEN,
    budget_feasible,
    equilibrium,
    second_equilibrium,
)
from pacecheck.counterexamples.models.equilibria import TWO_EQUILIBRIA
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof, Reason

SCALING = (TIE_BROKEN, individually_rational, positive_kappa, A4)


@lemma(given=[SCALING, equilibrium, budget_feasible])
def equilibrium_is_greatest_under_A4() -> Term:
    return below(alpha, alpha_star)


@equilibrium_is_greatest_under_A4.proof
def _(p: Proof) -> None:
    pair = Comparison(pay, B, alpha, alpha_star)
    free_at_zero = p.hypothesis(individually_rational).at(alpha_star)
    reasons: Reason = [free_at_zero, equilibrium, TIE_BROKEN[0]]
    settled = p.have("a zero bid would leave budget unspent", pair.is_settled, by=reasons)
    known: Reason = [settled, budget_feasible]
    largest_ratio(p, pair, known, p.hypothesis(A1), p.hypothesis(A4), kappa, positive_kappa)


@claim(
    "note:uniqueness-without-A2",
    given=[SCALING, equilibrium, second_equilibrium],
    setting=TWO_EQUILIBRIA,
)
def unique_under_A4() -> Term:
    """If the payments meet A1 and A4, they have at most one equilibrium. A2 is not needed."""
    return alpha == alpha_star


@unique_under_A4.proof
def _(p: Proof) -> None:
    both = [equilibrium, second_equilibrium]
    orders = [
        p.use(equilibrium_is_greatest_under_A4, by=both),
        p.use(equilibrium_is_greatest_under_A4, {alpha: alpha_star, alpha_star: alpha}, by=both),
    ]
    p.have("each lies below the other", p.goal, by=orders)


RESULT = Result(
    "note:uniqueness-without-A2",
    "sharper",
    "A1 and A4 give uniqueness, with no A2",
    [unique_under_A4],
    about="prop:uniqueness",
    caveats=["So proportional sharing, which breaks A2, has at most one equilibrium."],
)
