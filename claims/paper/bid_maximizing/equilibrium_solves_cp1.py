"""Lemma 1 (lem:abspetoCP). The multipliers of every equilibrium solve the convex program CP1."""

from pacecheck.claims.lemmas.bid_maximizing.best_bid import (
    best_bid_bounds_each,
    best_bid_is_attained,
    finite_values,
    some_bound,
)
from pacecheck.claims.model.assumptions import MARKET, positive_budgets
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    EQUILIBRIUM,
    bid_maximizing,
    equilibrium,
    total_bid,
)
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.programs import cp1_objective
from pacecheck.claims.model.symbols import B, Buyer, alpha, alpha_star, beta, buyer, v, x_star, y
from pacecheck.claims.paper.bid_maximizing.liquid_welfare import positive_multipliers
from pacecheck.counterexamples.models.programs import PROGRAMS
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import bind, derivative, exists, implies, log, total
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof


def lagrangian(a: Term) -> Term:
    return total_bid(a, x_star) - total(Buyer, lambda i: B[i] * log(a[i]))


def own_term(a: Term) -> Term:
    return a[buyer] * v[buyer](x_star) - B[buyer] * log(a[buyer])


no_better_for_her = (alpha_star[buyer] == beta[buyer]) | (own_term(alpha_star) < own_term(beta))


@lemma(given=[positive_budgets, equilibrium, in_positive_box(beta)])
def own_multiplier_is_best() -> Term:
    return no_better_for_her


@own_multiplier_is_best.proof
def _(p: Proof) -> None:
    positive = p.use(positive_multipliers)
    p.well_defined([positive, in_positive_box(beta)])
    p.have(
        "her multiplier is the best for the value that she gets",
        p.goal,
        by=[
            p.fact(logarithms.log_below_tangent).at(beta[buyer], alpha_star[buyer]),
            [positive, equilibrium, positive_budgets, in_positive_box(beta)],
        ],
    )


@lemma(
    given=[
        [finite_values, bid_maximizing, in_positive_box(alpha_star), in_positive_box(beta)],
        [bind("forall", buyer, no_better_for_her), beta != alpha_star],
    ]
)
def worse_in_sum() -> Term:
    return cp1_objective(alpha_star) < cp1_objective(beta)


@worse_in_sum.proof
def _(p: Proof) -> None:
    differ = exists(Buyer, lambda j: alpha_star[j] != beta[j])
    _, differs = p.obtain("k", p.have("they differ", differ, by=beta != alpha_star))
    summed = p.by_summing(
        "sum over the buyers",
        lagrangian(alpha_star) < lagrangian(beta),
        by=[bind("forall", buyer, no_better_for_her), differs],
    )
    best = [
        p.use(best_bid_is_attained, {alpha: alpha_star, y: x_star}),
        p.use(best_bid_bounds_each, {alpha: beta, y: x_star}),
    ]
    p.have("the equilibrium outcome is best at its own multipliers", p.goal, by=[summed, best])


@lemma(
    given=[positive_budgets, finite_values, EQUILIBRIUM, in_positive_box(beta), beta != alpha_star]
)
def others_do_worse() -> Term:
    return cp1_objective(alpha_star) < cp1_objective(beta)


@others_do_worse.proof
def _(p: Proof) -> None:
    positive = p.use(positive_multipliers)
    p.well_defined([positive, in_positive_box(beta)])
    p.use(worse_in_sum, by=[positive, p.use(own_multiplier_is_best, every=[buyer])])


_a, _b, _g = (variable(name, REAL) for name in ("a", "b", "g"))


@claim(
    "lem:abspetoCP",
    given=[MARKET, CONVEX, EQUILIBRIUM],
    setting=PROGRAMS,
    algebra={
        "the slope in the condition of stationarity": derivative(lambda a: a * _g - _b * log(a), _a)
        == _g - _b / _a
    },
)
def equilibrium_solves_cp1() -> Term:
    r"""An equilibrium's multipliers lie in $(0,1]^n$, and no others there give CP1 a lower
    objective. We assume that the value vectors form a compact, convex set, which follows from the
    paper's hypotheses."""
    return in_positive_box(alpha_star) & implies(
        in_positive_box(beta), cp1_objective(alpha_star) <= cp1_objective(beta)
    )


@equilibrium_solves_cp1.proof
def _(p: Proof) -> None:
    positive = p.use(positive_multipliers)
    with p.given(in_positive_box(beta), beta != alpha_star) as others:
        p.use(others_do_worse, by=some_bound(p))
    p.have("any other multipliers do strictly worse", p.goal, by=[positive, others])


RESULT = Result("lem:abspetoCP", "lemma", "Equilibria solve CP1", [equilibrium_solves_cp1])
