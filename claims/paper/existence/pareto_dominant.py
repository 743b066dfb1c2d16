"""Proposition 5 (prop:pareto-dominant-BFM). Among the vectors that are budget-feasible for the
smoothed payments, one is the greatest.
"""

from pacecheck.claims.lemmas.existence.greatest_vector import highest, supremum_is_greatest
from pacecheck.claims.model.assumptions import SMOOTHING, positive_budgets
from pacecheck.claims.model.continuity import ONES, any_rule, cap, highest_feasible, pareto_dominant
from pacecheck.claims.model.definitions import below, feasible, smoothed
from pacecheck.claims.model.symbols import Buyer, Vector, alpha
from pacecheck.claims.paper.existence.continuity import (
    smoothed_is_continuous_in_own_bid,
    smoothed_is_free_at_zero,
)
from pacecheck.claims.remarks.smoothing import smoothing_keeps_A1
from pacecheck.counterexamples.models.limits import GREATEST, draw_feasible
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import exists, implies, lam
from pacecheck.logic.kernel.terms import Term, substitute
from pacecheck.logic.tactics.existentials import exhibit
from pacecheck.logic.tactics.proof import Proof

UNCAPPED = {any_rule: smoothed, cap: ONES}


def smoothed_is_regular(p: Proof) -> list[Theorem]:
    """What the lemmas on the greatest feasible vector ask of a payment rule."""
    lemmas = (smoothing_keeps_A1, smoothed_is_continuous_in_own_bid, smoothed_is_free_at_zero)
    return [p.use(each) for each in lemmas]


@claim(
    "prop:pareto-dominant-BFM/finite",
    given=SMOOTHING,
    setting=GREATEST.but(draws={alpha: draw_feasible}),
    cases=40,
)
def supremum_is_feasible() -> Term:
    """The entrywise supremum of the feasible vectors is feasible, and none is above it."""
    top = lam(Buyer, lambda i: highest_feasible(i))
    return feasible(smoothed, top) & implies(feasible(smoothed, alpha), below(alpha, top))


@claim("prop:pareto-dominant-BFM", given=SMOOTHING, tested_as=supremum_is_feasible)
def greatest_vector_exists() -> Term:
    """One vector is feasible for the smoothed payments, and lies above all others that are."""
    return exists(Vector, lambda a: pareto_dominant(a))


@greatest_vector_exists.proof
def _(p: Proof) -> None:
    top = p.use(supremum_is_greatest, UNCAPPED, by=[smoothed_is_regular(p), positive_budgets])
    exhibit(p, "take the entrywise supremum", p.goal, substitute(highest, UNCAPPED), by=top)


RESULT = Result(
    "prop:pareto-dominant-BFM",
    "proposition",
    "There is a greatest feasible vector",
    [greatest_vector_exists],
    caveats=[
        "This proof is shorter than the printed one. It needs no compactness, and so no continuity "
        "as other bids vanish: A1 and continuity in a buyer's own multiplier are enough."
    ],
)
