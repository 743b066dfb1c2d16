"""The lemmas that the prover of printed steps may cite, each with the terms that call for it.

A mistake here cannot prove anything false: each instance goes through the kernel.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pacecheck.claims.contexts import lemmas, optima
from pacecheck.claims.contexts.dynamics import alone
from pacecheck.claims.contexts.lemmas import z
from pacecheck.claims.contexts.smoothing import largest_payment
from pacecheck.claims.lemmas import finiteness
from pacecheck.claims.lemmas.borgs import exponentials
from pacecheck.claims.lemmas.borgs import rounds as borgs_rounds
from pacecheck.claims.lemmas.borgs.exponentials import r, s, x
from pacecheck.claims.lemmas.weights import backward_step, interval
from pacecheck.claims.lemmas.weights import rounds as weights_rounds
from pacecheck.claims.model import dynamics
from pacecheck.claims.model.bid_maximizing import liquid_welfare, optimal_welfare
from pacecheck.claims.model.continuity import highest_feasible
from pacecheck.claims.model.definitions import revenue, scaled, smoothed
from pacecheck.claims.model.dynamics import borgs, weights
from pacecheck.claims.model.first_price import best_welfare
from pacecheck.claims.model.programs import dual_objective
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Good,
    alpha,
    alpha_star,
    beta,
    buyer,
    pay,
    t,
    y,
)
from pacecheck.claims.paper.bid_maximizing import eisenberg_gale, tightness
from pacecheck.claims.paper.bid_maximizing import liquid_welfare as welfare
from pacecheck.claims.paper.borgs import budget_time, payment_bound, payment_update
from pacecheck.claims.paper.existence import log_lipschitz
from pacecheck.claims.paper.weights import alpha_lower, average_convergence
from pacecheck.claims.remarks import directional_bound, smoothing
from pacecheck.logic.kernel.language import exp, log, size, total
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_sort
from pacecheck.logic.statement import Statement


@dataclass(frozen=True)
class Rule:
    """The lemma, wherever terms of these shapes occur together. `at` gives its other symbols."""

    lemma: Statement
    triggers: tuple[Term, ...]
    at: Mapping[Term, Term]


def rule(
    lemma: Statement,
    *triggers: Term,
    at: Mapping[Term, Term] | None = None,
    fixed: Sequence[Term] = (),
) -> Rule:
    """`fixed` are symbols of the triggers that stand only for themselves."""
    return Rule(lemma, triggers, {**(at or {}), **{symbol: symbol for symbol in fixed}})


paid, paid_too = smoothed(alpha)[buyer], smoothed(beta)[buyer]
_borgs, _weights = borgs(t)[buyer], weights(t)[buyer]

# The sign and the meaning of one term.
PLAIN = (
    rule(lemmas.exp_is_positive, exp(s)),
    rule(lemmas.log_has_a_sign, log(x)),
    rule(lemmas.log_of_product, log(x * r)),
    rule(exponentials.log_of_ratio, log(x / r)),
    rule(lemmas.some_buyer, size(Buyer)),
    rule(tightness.epsilon_is_a_share, size(Good)),
    rule(tightness.sum_of_two, total(Buyer, lambda i: tightness.term[i])),
    rule(smoothing.payment_bounds, pay(alpha)[buyer], fixed=[pay]),
    rule(lemmas.pays_at_most_her_bid, pay(alpha)[buyer], fixed=[pay]),
    rule(smoothing.smoothed_bounds, paid),
    rule(lemmas.borgs_is_positive, _borgs),
    rule(lemmas.weights_are_positive, _weights),
    rule(welfare.positive_multipliers, alpha_star[buyer], fixed=[alpha_star]),
    rule(optima.largest_payment_is_bounded, largest_payment(buyer)),
)

# What one round makes of the last.
ROUNDS_IN_LOGS = (rule(weights_rounds.round_in_logs, log(_weights)),)
ROUNDS = (
    rule(borgs_rounds.borgs_round, _borgs),
    rule(lemmas.weights_round, _weights),
    rule(borgs_rounds.borgs_moves_little, _borgs),
    *ROUNDS_IN_LOGS,
)

# How two terms compare, and the results that the proofs cite.
ORDERS = (rule(lemmas.exp_increases, exp(s), exp(r)), rule(lemmas.log_increases, log(x), log(r)))
TERMWISE = (
    *ORDERS,
    rule(lemmas.rivals_lower_payment, pay(alpha)[buyer], pay(beta)[buyer], fixed=[pay]),
)
RELATING = (
    *TERMWISE,
    rule(exponentials.exp_above_tangent, exp(s)),
    rule(lemmas.log_is_concave, log(x)),
    rule(lemmas.exp_below, exp(s), log(x)),
    rule(lemmas.own_bid_raises_payment, pay(alpha)[buyer], pay(beta)[buyer], exp(s), fixed=[pay]),
    rule(lemmas.rivals_lower_smoothed, paid, paid_too),
    rule(lemmas.own_bid_raises_smoothed, paid, paid_too, exp(s)),
    rule(lemmas.own_bid_raises_smoothed, paid, paid_too, at={s: as_sort(0, REAL)}),
    rule(lemmas.common_scale, smoothed(scaled(z, alpha))[buyer]),
    rule(lemmas.more_bids_more_revenue, revenue(pay, alpha), revenue(pay, beta)),
    rule(optima.supremum_is_above, highest_feasible(buyer), alpha[buyer]),
    rule(optima.optimum_is_above, optimal_welfare, liquid_welfare(y)),
    rule(eisenberg_gale.equilibrium_maximizes_dual, dual_objective(y)),
    rule(welfare.half_of_optimum, optimal_welfare),
    rule(welfare.additive_bound, optimal_welfare),
    rule(tightness.ratio_is_tight, best_welfare(tightness.values, tightness.budgets)),
)

CITED = (
    rule(lemmas.own_move, paid, paid_too),
    rule(log_lipschitz.log_lipschitz, paid, paid_too, log_lipschitz.log_distance(alpha, beta)),
    rule(directional_bound.any_moves, paid, paid_too, total(Buyer, lambda i: tightness.term[i])),
    rule(payment_update.payment_falls, smoothed(borgs(t))[buyer]),
    rule(payment_update.payment_rises, smoothed(borgs(t))[buyer]),
    rule(payment_bound.payment_moves_little, smoothed(borgs(t))[buyer]),
    rule(budget_time.budgets_hold, smoothed(borgs(t))[buyer]),
    rule(alpha_lower.pays_most_alone, paid, alone(1), at={alpha_lower.safe: as_sort(1, REAL)}),
    rule(alpha_lower.stays_above_own_floor, _weights, alone(1)),
    rule(lemmas.she_was_within_budget, smoothed(weights(t - 1))[buyer]),
    rule(lemmas.needless_before, smoothed(weights(t - 1))[buyer]),
    rule(lemmas.rivals_explain_little, smoothed(backward_step.halfway)[buyer]),
    rule(interval.largest_ratio, dynamics.over_rivals(buyer, B)),
    rule(average_convergence.budget, dynamics.average_payment.args[1]),
    rule(average_convergence.few_rounds, dynamics.needless_rounds(buyer, dynamics.T)),
)

# Why suprema and expectations exist. Each is cited where its conclusion is the goal.
EXISTENCE = (*finiteness.LEMMAS, optima.supremum_exists, optima.largest_payment_exists)
