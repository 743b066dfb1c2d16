"""Conjectures about every mechanism that meets the paper's standing assumption."""

from pacecheck.language import (
    ABSTRACT,
    STANDING,
    Buyer,
    alpha,
    beta,
    claim,
    feasible,
    lam,
    minimum,
    pay,
)


@claim(
    "meet-closure",
    given=[STANDING, feasible(pay, alpha), feasible(pay, beta)],
    setting=ABSTRACT,
    expect="refuted",
)
def meet_closure():
    """The entrywise minimum of two feasible vectors is feasible, as their maximum is."""
    return feasible(pay, lam(Buyer, lambda i: minimum(alpha[i], beta[i])))
