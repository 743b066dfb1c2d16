"""What still holds of a bid-maximizing mechanism when some buyers have no budget."""

from fractions import Fraction

from pacecheck.claims.lemmas.bid_maximizing.leftover import unspent, utilities
from pacecheck.claims.model.assumptions import bounded_values
from pacecheck.claims.model.bid_maximizing import (
    EQUILIBRIUM,
    bid_maximizing,
    convex_values,
    equilibrium,
    is_equilibrium_at,
    liquid_welfare,
    optimal_welfare,
)
from pacecheck.claims.model.programs import cp2_objective, leftover, meets_cp2, u
from pacecheck.claims.model.symbols import B, Buyer, Outcome, alpha_star, buyer, v, x_star, y
from pacecheck.claims.paper.bid_maximizing.eisenberg_gale import (
    conclude_equilibrium,
    falls_short,
    is_optimal,
    no_buyer_gains,
)
from pacecheck.claims.paper.bid_maximizing.liquid_welfare import welfare
from pacecheck.claims.paper.bid_maximizing.uniqueness import log_is_concave, theta
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.logic.kernel.kernel import split
from pacecheck.logic.kernel.language import lam, log, minimum
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_sort, variable
from pacecheck.logic.tactics.proof import Proof

_HALF = as_sort(Fraction(1, 2), REAL)
_a, _b = variable("a", REAL), variable("b", REAL)  # the ends in `log_is_concave`


@stronger("thm:abspe-lw/half", given=[bounded_values, EQUILIBRIUM])
def half_of_optimum_with_zero_budgets() -> Term:
    """An equilibrium has half of the optimal liquid welfare even if some budgets are zero."""
    return welfare >= optimal_welfare / 2


@half_of_optimum_with_zero_budgets.proof
def _(p: Proof) -> None:
    (i,) = p.fix("i", Buyer)
    a, here, there = alpha_star[i], v[i](x_star), v[i](y)
    with p.given(y) as each_outcome:
        with p.given(i) as each:
            p.have(
                "a buyer could add twice what she does, plus the rise in her bid",
                minimum(there, B[i]) <= 2 * minimum(here, B[i]) + a * there - a * here,
                by=[equilibrium, bounded_values],
            )
        best = p.hypothesis(bid_maximizing).at(y)
        p.by_summing("no outcome is bid more", liquid_welfare(y) <= 2 * welfare, by=[each, best])
    supremum = p.fact(sums.supremum, Outcome).at(liquid_welfare, 2 * welfare)
    p.have("a bound on each outcome bounds the optimum", p.goal, by=[each_outcome, supremum])


@stronger("prop:eg-dual/allocation", given=[bounded_values, convex_values, EQUILIBRIUM, is_optimal])
def cp2_gives_allocation_with_zero_budgets() -> Term:
    """If CP2 has a solution, its outcome is an equilibrium's even if some budgets are zero."""
    return is_equilibrium_at(alpha_star, y)


@cp2_gives_allocation_with_zero_budgets.proof
def _(p: Proof) -> None:
    feasible, is_best = split(p.hypothesis(is_optimal))

    def halfway(one: Term, other: Term) -> Term:
        return lam(Buyer, lambda k: _HALF * one[k] + (1 - _HALF) * other[k])

    # The equilibrium itself need not be feasible, since it may give a buyer no utility.
    z, mixes = p.obtain(
        "z", p.apply("go halfway", p.hypothesis(convex_values).at(y, x_star, _HALF))
    )
    d, w = halfway(leftover, unspent), halfway(u, utilities)
    allowed = p.have("that is feasible", meets_cp2(z, d, w), by=[feasible, mixes, bounded_values])
    no_better = p.apply("so it does no better", is_best.at(z, d, w), by=allowed)
    (i,) = p.fix("i", Buyer)
    concave = B[i] * log(u[i]) + B[i] * log(utilities[i]) <= 2 * (B[i] * log(w[i]))
    with p.given(i) as terms:
        with p.given(B[i] > 0) as funded:
            logs = p.use(log_is_concave, {theta: _HALF, _a: u[i], _b: utilities[i]}, by=feasible)
            p.have("weigh by her budget", concave, by=logs)
        p.have("each term is concave", concave, by=[funded, feasible])
    no_worse = p.by_summing(
        "so the equilibrium does no better",
        cp2_objective(unspent, utilities) <= cp2_objective(leftover, u),
        by=terms,
        weighted=[(no_better, 2)],
    )
    with p.given(i) as each:
        with p.given(B[i] > 0) as funded:
            p.use(no_buyer_gains, {buyer: i}, by=feasible)
        with p.given(B[i] == 0) as unfunded:
            known = (equilibrium, feasible, bounded_values)
            p.have("her shortfall is her bid for the solution", falls_short(i), by=known)
        p.have("each buyer falls short", falls_short(i), by=[funded, unfunded, feasible])
    conclude_equilibrium(p, no_worse, each)
