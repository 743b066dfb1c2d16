"""The two convex programs: CP1 over the multipliers, and CP2 over the outcomes."""

from pacecheck.claims.model.bid_maximizing import best_total_bid
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.symbols import B, Buyer, Outcome, V_bar, Vector, alpha_star, v, x_star
from pacecheck.logic.kernel.language import (
    between,
    define,
    forall,
    implies,
    lam,
    log,
    minimum,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import condition

# CP2's further variables: the budgets left over, and the utilities.
leftover = variable("delta", Vector)
leftover_star = variable("delta_star", Vector)
u = variable("u", Vector)
u_star = variable("u_star", Vector)


@define(r"F(#1)", Vector)
def cp1_objective(a: Term) -> Term:
    r"""The largest total bid, less $\sum_i B_i \log \alpha_i$."""
    return best_total_bid(a) - total(Buyer, lambda i: B[i] * log(a[i]))


@define(r"#1 \in \arg\min F", Vector)
def solves_cp1(a: Term) -> Term:
    """The multipliers minimise the objective of CP1, among all that are positive and at most 1."""
    return in_positive_box(a) & forall(
        Vector, lambda b: implies(in_positive_box(b), cp1_objective(a) <= cp1_objective(b))
    )


@define(r"\mathrm{CP2}(#1, #2)", Vector, Vector)
def cp2_objective(d: Term, w: Term) -> Term:
    r"""$\sum_i (B_i \log u_i - \delta_i)$."""
    return total(Buyer, lambda i: B[i] * log(w[i]) - d[i])


@define(r"\mathrm{Feasible}_{\mathrm{CP2}}(#1, #2, #3)", Outcome, Vector, Vector)
def meets_cp2(x: Term, d: Term, w: Term) -> Term:
    """Leftovers lie within the budgets. Utilities are positive, and at most value plus leftover."""
    return forall(Buyer, lambda i: between(0, d[i], B[i]) & (w[i] > 0) & (w[i] <= v[i](x) + d[i]))


@define(r"(#1, #2, #3) \in \arg\max \mathrm{CP2}", Outcome, Vector, Vector)
def solves_cp2(x: Term, d: Term, w: Term) -> Term:
    """The point meets the constraints of CP2, and no other that does has a higher objective."""
    return meets_cp2(x, d, w) & forall(
        (Outcome, Vector, Vector),
        lambda z, e, s: implies(meets_cp2(z, e, s), cp2_objective(e, s) <= cp2_objective(d, w)),
    )


@define(r"\psi_{#1}(#2)", REAL, REAL, opaque=True)
def psi(budget: Term, value: Term) -> Term:
    """The value while it is within the budget, and a logarithm of it beyond."""
    return when(value <= budget, value, budget - budget * log(budget) + budget * log(value))


@define(r"\Psi(#1)", Outcome)
def dual_objective(x: Term) -> Term:
    r"""$\sum_i \psi_i(v_i(x))$: the dual of CP1, which is CP2 at its best $\delta$ and $u$."""
    return total(Buyer, lambda i: psi(B[i], v[i](x)))


@define(r"\ell")
def floor() -> Term:
    r"""The least that each multiplier can be at equilibrium: $\min\{1, B_i/\bar V\}$."""
    return lam(Buyer, lambda i: minimum(1, B[i] / V_bar))


@condition("solves CP1")
def cp1_optimal() -> Term:
    r"""$\alpha^*$ solves CP1."""
    return solves_cp1(alpha_star)


@condition("solves CP2")
def cp2_optimal() -> Term:
    r"""$(x^*, \delta^*, u^*)$ solves CP2."""
    return solves_cp2(x_star, leftover_star, u_star)
