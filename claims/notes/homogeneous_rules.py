"""Homogeneous payments, as examples of A4."""

from claims.framework import Result, claim
from claims.model.assumptions import positive_kappa
from claims.model.definitions import nonnegative, scaled
from claims.model.symbols import Buyer, Vector, alpha, buyer, kappa, pay
from claims.rules.lots import factor
from claims.rules.properties import CASES
from claims.settings.forms import among, by_construction
from logic.language import forall, implies, power
from logic.proof import Proof
from logic.sorts import REAL
from logic.statement import condition
from logic.terms import Term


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
        grants=by_construction(homogeneous.formula)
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
