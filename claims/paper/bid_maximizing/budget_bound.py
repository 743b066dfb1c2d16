"""Corollary 3 (corr:lw-abspe). An equilibrium loses at most Σ B_i max(log(V/B_i), 0) of the optimal
liquid welfare, where V bounds the values.
"""

from pacecheck.claims.model.assumptions import (
    MARKET,
    bounded_values,
    positive_bound,
    positive_budgets,
)
from pacecheck.claims.model.bid_maximizing import CONVEX, EQUILIBRIUM, equilibrium, optimal_welfare
from pacecheck.claims.model.programs import floor
from pacecheck.claims.model.symbols import B, Buyer, V_bar, alpha_star, buyer, x_star
from pacecheck.claims.paper.bid_maximizing.liquid_welfare import (
    additive_bound,
    positive_multipliers,
    welfare,
)
from pacecheck.counterexamples.models.bid_maximizing import BID_MAXIMIZING
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import between, log, maximum, total
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof


@lemma(given=[MARKET, equilibrium])
def equilibrium_above_floor() -> Term:
    return between(floor[buyer], alpha_star[buyer], 1)


@equilibrium_above_floor.proof
def _(p: Proof) -> None:
    bounded = p.hypothesis(bounded_values).at(buyer, x_star)
    p.have("a paced buyer spends her budget", p.goal, by=[equilibrium, bounded, positive_bound])


@claim("corr:lw-abspe", given=[MARKET, EQUILIBRIUM, CONVEX], setting=BID_MAXIMIZING)
def budget_bound() -> Term:
    r"""An equilibrium loses at most $\sum_i B_i \max\{\log(\bar V/B_i), 0\}$ of the optimal liquid
    welfare. We assume that the value vectors form a compact, convex set, which follows from the
    paper's hypotheses."""
    return welfare >= optimal_welfare - total(Buyer, lambda i: B[i] * maximum(log(V_bar / B[i]), 0))


@budget_bound.proof
def _(p: Proof) -> None:
    positive = p.use(positive_multipliers)
    (i,) = p.fix("i", Buyer)
    inverse, ratio = 1 / alpha_star[i], V_bar / B[i]
    with p.given(i) as each:
        cases = p.have(
            "she is unpaced, or her multiplier is at least B/V",
            (inverse == 1) | ((inverse > 0) & (inverse <= ratio)),
            by=[
                p.use(equilibrium_above_floor, {buyer: i}),
                positive,
                positive_budgets,
                positive_bound,
            ],
        )
        logs = p.have(
            "log is increasing",
            log(inverse) <= maximum(log(ratio), 0),
            by=[cases, logarithms.log_of_one, p.fact(logarithms.log_increasing).at(inverse, ratio)],
        )
        p.have(
            "weigh by her budget",
            B[i] * log(inverse) <= B[i] * maximum(log(ratio), 0),
            by=[logs, positive_budgets],
        )
    p.by_summing("put this in the additive bound", p.goal, by=[each, p.use(additive_bound)])


RESULT = Result(
    "corr:lw-abspe", "corollary", "A welfare bound that needs no equilibrium", [budget_bound]
)
