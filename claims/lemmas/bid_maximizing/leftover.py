r"""At a solution of CP2, $\delta_i$ is the budget that buyer $i$ does not spend."""

from pacecheck.claims.model.assumptions import MARKET, bounded_values, positive_budgets
from pacecheck.claims.model.bid_maximizing import CONVEX, EQUILIBRIUM, equilibrium
from pacecheck.claims.model.programs import (
    cp2_objective,
    cp2_optimal,
    leftover_star,
    meets_cp2,
    u_star,
)
from pacecheck.claims.model.symbols import B, Buyer, alpha_star, buyer, v, x_star
from pacecheck.counterexamples.models.programs import ANY_LEFTOVERS
from pacecheck.framework import claim, lemma
from pacecheck.logic.kernel.kernel import split
from pacecheck.logic.kernel.language import all_of, forall, implies, lam, log, maximum, total
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof

utilities = lam(Buyer, lambda i: maximum(v[i](x_star), B[i]))
unspent = lam(Buyer, lambda i: utilities[i] - v[i](x_star))


def her_term(i: Term) -> Term:
    return B[i] * log(u_star[i]) - leftover_star[i]


def is_topped_up(i: Term) -> Term:
    """Her leftover raises her utility to her budget, if her value alone falls short of it."""
    return (u_star[i] == utilities[i]) & (leftover_star[i] == unspent[i])


@lemma(given=[positive_budgets, meets_cp2(x_star, leftover_star, u_star)])
def topping_up_is_best() -> Term:
    best = B[buyer] * log(utilities[buyer]) - unspent[buyer]
    return (her_term(buyer) <= best) & (is_topped_up(buyer) | (her_term(buyer) < best))


@topping_up_is_best.proof
def _(p: Proof) -> None:
    budget, utility, top = B[buyer], u_star[buyer], utilities[buyer]
    feasible = p.hypothesis(meets_cp2(x_star, leftover_star, u_star)).at(buyer)
    known = [feasible, p.hypothesis(positive_budgets).at(buyer)]
    gain, tangent = budget * (log(utility) - log(top)), budget * (utility - top) / top
    below = p.have(
        "log lies below its tangent",
        (gain <= tangent) & ((utility == top) | (gain < tangent)),
        by=[p.fact(logarithms.log_below_tangent).at(utility, top), known],
    )
    cost = leftover_star[buyer] - unspent[buyer]
    paid_for = p.have("and the tangent below the cost in leftover", tangent <= cost, by=known)
    p.have("so any other choice loses", p.goal, by=[below, paid_for, known])


@lemma(given=[MARKET, cp2_optimal])
def solutions_top_up() -> Term:
    return is_topped_up(buyer)


@solutions_top_up.proof
def _(p: Proof) -> None:
    feasible, is_best = split(p.hypothesis(cp2_optimal))
    other = p.have(
        "topping up is feasible",
        meets_cp2(x_star, unspent, utilities),
        by=[positive_budgets, bounded_values],
    )
    no_better = p.apply("so it does no better", is_best.at(x_star, unspent, utilities), by=other)
    each = p.use(topping_up_is_best, every=[buyer], by=feasible)
    with p.given(~is_topped_up(buyer)) as otherwise:
        p.by_summing(
            "then it would do better",
            cp2_objective(leftover_star, u_star) < cp2_objective(unspent, utilities),
            by=each,
        )
    p.have("so the solution tops her up", p.goal, by=[otherwise, no_better])


def is_her_leftover(i: Term) -> Term:
    left, value = leftover_star[i], v[i](x_star)
    spent = alpha_star[i] * value
    return all_of(
        left == B[i] - spent,
        implies(left == 0, (spent == B[i]) & (her_term(i) == B[i] * log(value))),
        implies(left > 0, (spent < B[i]) & (her_term(i) == value + B[i] * log(B[i]) - B[i])),
    )


nothing_left = forall(Buyer, lambda i: leftover_star[i] == 0)
log_welfare = total(Buyer, lambda i: B[i] * log(v[i](x_star)))


@claim(
    "prop:eg-dual/leftover", given=[MARKET, CONVEX, EQUILIBRIUM, cp2_optimal], setting=ANY_LEFTOVERS
)
def delta_is_leftover() -> Term:
    r"""At a solution of CP2, $\delta_i$ is what buyer $i$ has left after paying her bid. If it is
    0, she spends all, and her term in the objective is $B_i \log v_i(x^*)$. If it is positive, she
    spends less, and her term is $v_i(x^*)$ plus the constant $B_i \log B_i - B_i$. If nobody has
    anything left, the whole objective is $\sum_i B_i \log v_i(x^*)$."""
    return is_her_leftover(buyer) & implies(
        nothing_left, cp2_objective(leftover_star, u_star) == log_welfare
    )


@delta_is_leftover.proof
def _(p: Proof) -> None:
    topped_up = p.use(solutions_top_up, every=[buyer])
    p.well_defined([topped_up, positive_budgets])
    (i,) = p.fix("i", Buyer)
    with p.given(i) as each:
        paced = p.have(
            "she pays the lesser of her value and her budget",
            alpha_star[i] * v[i](x_star) == B[i] - unspent[i],
            by=[equilibrium, positive_budgets],
        )
        p.have("so each case is as said", is_her_leftover(i), by=[paced, topped_up.at(i)])
    with p.given(nothing_left) as whole:
        with p.given(i) as terms:
            p.have("her term", her_term(i) == B[i] * log(v[i](x_star)), by=each.theorem.at(i))
        p.by_summing(
            "sum over the buyers", cp2_objective(leftover_star, u_star) == log_welfare, by=terms
        )
    p.have("both", p.goal, by=[each.theorem.at(buyer), whole])
