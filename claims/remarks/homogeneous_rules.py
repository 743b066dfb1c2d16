"""Unnumbered (note:homogeneous-rules). Homogeneous payments, as examples of A4."""

from pacecheck.claims.mechanism_proofs.lots import factor
from pacecheck.claims.mechanism_proofs.properties import CASES
from pacecheck.claims.mechanism_proofs.settings import among, by_construction
from pacecheck.claims.model.assumptions import positive_kappa
from pacecheck.claims.model.definitions import nonnegative, scaled
from pacecheck.claims.model.symbols import Buyer, Vector, alpha, buyer, kappa, pay
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import forall, implies, power
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import condition
from pacecheck.logic.tactics.proof import Proof


@condition("homogeneous")
def homogeneous() -> Term:
    r"""Scaling all bids by $\lambda > 0$ scales payment i by exactly $\lambda^{\kappa_i}$."""
    return forall(
        (Vector, REAL, Buyer),
        lambda a, lambda_, i: implies(
            nonnegative(a) & (lambda_ > 0),
            pay(scaled(lambda_, a))[i] == power(lambda_, kappa[i]) * pay(a)[i],
        ),
    )


@claim(
    "note:homogeneous-rules",
    given=[positive_kappa, homogeneous],
    setting=among("proportional", "second-price", "tullock", "matching").but(
        assumed_by_construction=by_construction(homogeneous.formula)
    ),
    cases=30,
)
def homogeneous_rules() -> Term:
    """Payments that are homogeneous of a positive degree meet A4."""
    return CASES["A4"]


@homogeneous_rules.proof
def _(p: Proof) -> None:
    p.have("with equality", p.goal, by=p.hypothesis(homogeneous).at(alpha, factor, buyer))


HOMOGENEOUS_RULES = Result(
    "note:homogeneous-rules", "note", "Homogeneous payments meet A4", [homogeneous_rules]
)
