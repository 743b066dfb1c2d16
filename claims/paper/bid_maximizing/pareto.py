"""Corollary 2 (cor:pareto-eff-abspe). A solution of CP2 is Pareto efficient, for the buyers and the
seller together.
"""

from pacecheck.claims.model.assumptions import MARKET, positive_budgets
from pacecheck.claims.model.bid_maximizing import CONVEX
from pacecheck.claims.model.programs import cp2_optimal, leftover, leftover_star, meets_cp2, u_star
from pacecheck.claims.model.symbols import B, Buyer, Outcome, Vector, v, x_star, y
from pacecheck.counterexamples.models.programs import PROGRAMS
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.kernel import split
from pacecheck.logic.kernel.language import (
    all_of,
    between,
    define,
    exists,
    forall,
    implies,
    lam,
    log,
    total,
)
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof


@define(r"U(#1, #2)", Outcome, Vector)
def buyer_utilities(x: Term, d: Term) -> Term:
    """Each buyer's value, plus the budget that she has left."""
    return lam(Buyer, lambda i: v[i](x) + d[i])


@define(r"R(#1)", Vector)
def seller_utility(d: Term) -> Term:
    """The part of the budgets that is not left over."""
    return total(Buyer, lambda i: B[i] - d[i])


U, R = buyer_utilities(y, leftover), seller_utility(leftover)
U_star, R_star = buyer_utilities(x_star, leftover_star), seller_utility(leftover_star)
no_buyer_loses = forall(Buyer, lambda i: U[i] >= U_star[i])
some_buyer_gains = exists(Buyer, lambda i: U[i] > U_star[i])
within_budgets = Condition(
    "leftovers within budgets", forall(Buyer, lambda i: between(0, leftover[i], B[i]))
)


@claim(
    "cor:pareto-eff-abspe", given=[MARKET, CONVEX, cp2_optimal, within_budgets], setting=PROGRAMS
)
def pareto_efficiency() -> Term:
    """At a solution of CP2, no other outcome and leftovers make a buyer or the seller better off
    and none of them worse off. We assume that the value vectors form a compact, convex set, which
    follows from the paper's hypotheses."""
    return ~all_of(no_buyer_loses, R_star <= R, some_buyer_gains | (R_star < R))


@pareto_efficiency.proof
def _(p: Proof) -> None:
    feasible, is_best = split(p.hypothesis(cp2_optimal))
    new, old = (total(Buyer, lambda k, w=w: B[k] * log(w[k])) for w in (U, u_star))
    (i,) = p.fix("i", Buyer)
    with p.given(no_buyer_loses) as if_none_loses:
        allowed = p.have(
            "the other is feasible", meets_cp2(y, leftover, U), [feasible, within_budgets]
        )
        no_better = p.apply("so it does no better", is_best.at(y, leftover, U), by=allowed)
        with p.given(i) as each:
            before, after = B[i] * log(u_star[i]), B[i] * log(U[i])
            p.have(
                "log is strictly increasing",
                (before <= after) & implies(U[i] > U_star[i], before < after),
                by=[
                    p.fact(logarithms.log_increasing).at(u_star[i], U[i]),
                    feasible,
                    positive_budgets,
                ],
            )
        traded = p.by_summing(
            "what buyers gain, the seller loses", new - old <= R_star - R, no_better
        )
        weakly = p.by_summing("the logs do not fall", old <= new, by=each)
        with p.given(some_buyer_gains) as strictly:
            _, gains = p.obtain("k", p.hypothesis(some_buyer_gains))
            p.by_summing("they rise", old < new, by=[each, gains])
        p.have("so nobody gains", p.goal, by=[traded, weakly, strictly])
    p.have("there is no improvement", p.goal, by=if_none_loses)


RESULT = Result(
    "cor:pareto-eff-abspe",
    "corollary",
    "Solutions of CP2 are Pareto efficient",
    [pareto_efficiency],
)
