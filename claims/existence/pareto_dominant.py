"""The vectors that are feasible once smoothed have a greatest one."""

from claims.existence.continuity import smoothed_is_continuous_in_own_bid, smoothed_is_free_at_zero
from claims.existence.greatest_vector import highest, supremum_is_greatest
from claims.existence.smoothing import smoothing_keeps_A1
from claims.framework import Result, claim
from claims.model.assumptions import SMOOTHING, positive_budgets
from claims.model.continuity import ONES, any_rule, cap, highest_feasible, pareto_dominant
from claims.model.definitions import below, feasible, smoothed
from claims.model.symbols import Buyer, Vector, alpha
from claims.settings.limits import GREATEST, draw_feasible
from logic.kernel import Theorem
from logic.language import exists, implies, lam
from logic.proof import Proof
from logic.terms import Term, substitute
from logic.witnesses import exhibit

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
