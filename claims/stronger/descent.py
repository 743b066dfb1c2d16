"""Descending with the capped payments as budgets loses nothing, and gains nothing either."""

from claims.existence.smoothing import smoothed_bounds
from claims.model.assumptions import SMOOTHING, positive_budgets
from claims.model.definitions import feasible, revenue, smoothed
from claims.model.symbols import B, Buyer, Vector, alpha, buyer
from claims.properties.descent import (
    capped_revenue,
    descent_to_feasible,
    feasible_vector_keeps_revenue,
    multipliers,
)
from claims.stronger.forms import stronger
from logic.language import exists, forall, lam, minimum
from logic.proof import Proof
from logic.terms import Term
from logic.witnesses import exhibit, obtain_all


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
