"""Lemmas on signs and ranges, which a proof of an edited claim may need."""

from pacecheck.audit.notation.binding import Known
from pacecheck.claims.lemmas.borgs.rounds import borgs_stays_positive, constant_is_positive
from pacecheck.claims.lemmas.weights.interval import lower_end_signs
from pacecheck.claims.lemmas.weights.rounds import weights_stay_positive
from pacecheck.claims.model.assumptions import MARKET
from pacecheck.claims.model.bid_maximizing import EQUILIBRIUM, liquid_welfare, optimal_welfare
from pacecheck.claims.model.dynamics import (
    alpha_bar,
    borgs,
    positive_start,
    uniform_lower_bound,
    weights,
)
from pacecheck.claims.model.symbols import Outcome, V_bar, alpha, beta, t, x_star, y
from pacecheck.claims.paper.bid_maximizing.budget_bound import equilibrium_above_floor
from pacecheck.claims.paper.bid_maximizing.liquid_welfare import (
    linear_loss,
    loss_within_welfare,
    positive_multipliers,
    sharper_than_outcome,
    welfare,
)
from pacecheck.claims.paper.borgs.payment_bound import payment_moves_little
from pacecheck.claims.paper.existence.log_lipschitz import all_bids_move
from pacecheck.claims.remarks.smoothing import ceiling, smoothed_bounds
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import between
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.proof import Proof


@lemma(given=[MARKET, EQUILIBRIUM])
def welfare_within_optimum() -> Term:
    return between(0, welfare, optimal_welfare)


@welfare_within_optimum.proof
def _(p: Proof) -> None:
    supremum = p.fact(sums.supremum, Outcome).at(liquid_welfare, welfare + linear_loss)
    known = [p.use(sharper_than_outcome, every=[y]), supremum, p.use(loss_within_welfare)]
    p.have("the equilibrium's outcome is one of them all", p.goal, by=known, using=[x_star])


@lemma(given=[positive_start, uniform_lower_bound])
def lower_bound_at_most_one() -> Term:
    return alpha_bar <= 1


@lower_bound_at_most_one.proof
def _(p: Proof) -> None:
    start = [p.hypothesis(uniform_lower_bound).at(0), p.use(weights_stay_positive, {t: 0})]
    p.have("it bounds the start", p.goal, by=start)


def _in_each_round(stays_positive: Statement, run: Term) -> list[Known]:
    return [
        known
        for time in (t, t - 1)
        for known in (
            Known(stays_positive, {t: time}),
            Known(smoothed_bounds, {alpha: run(time)}),
        )
    ]


WELFARE = [
    Known(positive_multipliers),
    Known(welfare_within_optimum),
    Known(equilibrium_above_floor),
]
ONE_VECTOR = [Known(smoothed_bounds)]
TWO_VECTORS = [*ONE_VECTOR, Known(smoothed_bounds, {alpha: beta})]
BORGS = [Known(constant_is_positive), *_in_each_round(borgs_stays_positive, borgs)]
WEIGHTS = [
    Known(lower_end_signs),
    Known(lower_bound_at_most_one),
    *_in_each_round(weights_stay_positive, weights),
]

SHARPER_LIPSCHITZ = [Known(all_bids_move, {ceiling: V_bar})]
SHARPER_STEP = [Known(payment_moves_little)]
