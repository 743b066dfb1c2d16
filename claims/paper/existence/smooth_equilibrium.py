"""Proposition 6 (prop:existence-delta). The greatest feasible vector is an equilibrium of the
smoothed mechanism: whoever is paced spends her whole budget in expectation.
"""

from pacecheck.claims.lemmas.existence.greatest_vector import greatest_is_capped_or_spent
from pacecheck.claims.model.assumptions import SMOOTHING
from pacecheck.claims.model.continuity import pareto_dominant
from pacecheck.claims.model.definitions import is_smooth_equilibrium
from pacecheck.claims.model.symbols import Vector, alpha_star, buyer
from pacecheck.claims.paper.existence.pareto_dominant import (
    UNCAPPED,
    greatest_vector_exists,
    smoothed_is_regular,
)
from pacecheck.counterexamples.models.limits import GREATEST
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import exists
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.existentials import exhibit
from pacecheck.logic.tactics.proof import Proof

is_greatest = Condition(
    "greatest feasible",
    pareto_dominant(alpha_star),
    r"$\alpha^*$ is the greatest vector that is feasible for the smoothed payments.",
)


@claim("prop:existence-delta", given=[SMOOTHING, is_greatest], setting=GREATEST, cases=50)
def greatest_is_equilibrium() -> Term:
    """At the greatest feasible vector, whoever is paced spends her whole budget in expectation."""
    return is_smooth_equilibrium(alpha_star)


@greatest_is_equilibrium.proof
def _(p: Proof) -> None:
    premises = (smoothed_is_regular(p), is_greatest)
    spent = p.use(greatest_is_capped_or_spent, UNCAPPED, every=[buyer], by=premises)
    p.have("so nobody is paced without need", p.goal, by=[spent, is_greatest])


@lemma(given=SMOOTHING)
def smooth_equilibrium_exists() -> Term:
    return exists(Vector, lambda a: is_smooth_equilibrium(a))


@smooth_equilibrium_exists.proof
def _(p: Proof) -> None:
    top, dominant = p.obtain("alpha_star", p.use(greatest_vector_exists))
    equilibrium = p.use(greatest_is_equilibrium, {alpha_star: top}, by=dominant)
    exhibit(p, "take the greatest feasible vector", p.goal, top, by=equilibrium)


RESULT = Result(
    "prop:existence-delta",
    "proposition",
    "The greatest feasible vector is a smooth equilibrium",
    [greatest_is_equilibrium],
)
