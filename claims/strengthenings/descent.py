"""Descending with the capped payments as budgets loses nothing, and gains nothing either."""

from pacecheck.claims.model.assumptions import SMOOTHING, positive_budgets
from pacecheck.claims.model.definitions import feasible, revenue, smoothed
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha, buyer
from pacecheck.claims.paper.properties.descent import (
    capped_revenue,
    descent_to_feasible,
    feasible_vector_keeps_revenue,
    multipliers,
)
from pacecheck.claims.remarks.smoothing import smoothed_bounds
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.logic.kernel.language import exists, forall, lam, minimum
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.existentials import exhibit, obtain_all
from pacecheck.logic.tactics.proof import Proof


@stronger(feasible_vector_keeps_revenue.id, given=[SMOOTHING, multipliers])
def feasible_vector_earns_capped_revenue() -> Term:
    """Some feasible multipliers earn exactly the capped revenue."""
    return exists(
        Vector, lambda a: feasible(smoothed, a) & (revenue(smoothed, a) == capped_revenue)
    )


@feasible_vector_earns_capped_revenue.proof
def _(p: Proof) -> None:
    capped = lam(Buyer, lambda i: minimum(smoothed(alpha)[i], B[i]))
    bounds = p.use(smoothed_bounds, every=[buyer], by=multipliers)
    found = p.use(descent_to_feasible, {B: capped}, by=[bounds, positive_budgets])
    (a,), (_, *lowered) = obtain_all(p, "alpha_hat", found)
    each = p.have(
        "each buyer pays her capped payment",
        forall(Buyer, lambda i: smoothed(a)[i] == capped[i]),
        by=lowered,
    )
    earns = p.by_summing("add them up", revenue(smoothed, a) == capped_revenue, by=each)
    exhibit(p, "so this vector will do", p.goal, a, by=[lowered, earns])
