"""What the bounds on the step size say, and that smoothing supplies coordinate bounds."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, smallest
from pacecheck.claims.lemmas.weights.rivals import one_move
from pacecheck.claims.model.assumptions import (
    MARKET,
    SMOOTHING,
    positive_bound,
    positive_budgets,
    positive_mu,
    smoothing_width,
)
from pacecheck.claims.model.dynamics import (
    LOWER_END,
    M_B,
    R_B,
    allows_step,
    approximation_share,
    bounds_each_move,
    changes_by_at_most,
    generic_constants,
    large_enough_step,
    over_rivals,
    own_step_bound,
    positive_step,
    raises_one,
    rival_constant,
    rival_step_bound,
    rivals_effect,
    slack,
    zeta,
)
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    V_bar,
    Vector,
    alpha,
    beta,
    buyer,
    delta,
    eta,
    gamma,
    mu,
)
from pacecheck.claims.paper.existence.log_lipschitz import mover
from pacecheck.claims.remarks.smoothing import ceiling
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import all_of, exists, forall, implies, lam, log
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof, Reason

RANGES = (positive_bound, smoothing_width, approximation_share, slack, positive_step)


@lemma(given=[positive_budgets, positive_mu, approximation_share, slack])
def lower_end_signs() -> Term:
    return all_of(
        (gamma - zeta) * M_B > 0,
        (1 - gamma) / (1 - gamma - zeta) > 0,
        M_B > 0,
        forall(Buyer, lambda i: mu[i] * B[i] >= M_B),
    )


@lower_end_signs.proof
def _(p: Proof) -> None:
    least = smallest(p, lam(Buyer, lambda i: mu[i] * B[i]), by=[positive_budgets, positive_mu])
    p.have("each factor is positive", p.goal, by=[least, approximation_share, slack])


@lemma(given=[positive_budgets, positive_mu, LOWER_END])
def lower_end_is_positive() -> Term:
    return positive_step.formula


@lower_end_is_positive.proof
def _(p: Proof) -> None:
    signs = p.use(lower_end_signs)
    p.well_defined([signs, approximation_share, slack])
    ratio = (1 - gamma) / (1 - gamma - zeta)
    above = p.have("the ratio is above 1", ratio > 1, by=slack)
    logs = p.have("so its log is positive", log(ratio) > 0, by=[above, LOG_ORDER])
    p.have("and so is the least step", p.goal, by=[logs, signs, large_enough_step])


def interval_is_defined(p: Proof, also: Reason = ()) -> None:
    ranges = (positive_budgets, positive_bound, approximation_share, slack)
    p.well_defined([p.use(lower_end_signs), p.use(lower_end_is_positive), ranges, also])


@lemma(given=positive_budgets)
def largest_ratio() -> Term:
    return forall(Buyer, lambda i: over_rivals(i, B) <= R_B * B[i]) & exists(
        Buyer, lambda i: over_rivals(i, B) == R_B * B[i]
    )


@largest_ratio.proof
def _(p: Proof) -> None:
    attained = p.fact(sums.finite_maximum, Buyer).at(lam(Buyer, lambda i: over_rivals(i, B) / B[i]))
    p.have("multiply by the budget", p.goal, by=[attained, positive_budgets])


@lemma(given=[SMOOTHING, approximation_share])
def smoothing_bounds_each_move() -> Term:
    return bounds_each_move(generic_constants)


@smoothing_bounds_each_move.proof
def _(p: Proof) -> None:
    a, b = p.fix("a b", Vector)
    i, j = p.fix("i j", Buyer)
    with p.given(a, b, i, j, raises_one(j, a, b), implies(j != i, a[i] < 1 - gamma)):
        move = {alpha: a, beta: b, buyer: i, mover: j}
        with p.given(j == i) as own:
            p.use(one_move, {**move, ceiling: V_bar}, by=positive_bound)
        with p.given(j != i) as rival:
            p.use(one_move, {**move, ceiling: (1 - gamma) * V_bar}, by=positive_bound)
        bound = changes_by_at_most(generic_constants[i][j], i, j, a, b)
        p.have("in either case", bound, by=[own, rival])


@lemma(given=[MARKET, RANGES])
def upper_ends_agree() -> Term:
    return allows_step(generic_constants) == (own_step_bound.formula & rival_step_bound.formula)


@upper_ends_agree.proof
def _(p: Proof) -> None:
    sign = p.have("the constants are positive", (rival_constant > 0) & (V_bar / delta > 0), RANGES)
    own = p.have("the own bounds agree", 1 / (V_bar / delta) == delta / V_bar, by=RANGES)
    pressure = eta * rival_constant
    rivals = p.have(
        "clear the divisor", rival_step_bound.formula == (pressure * R_B <= zeta), by=RANGES
    )
    with p.given(buyer) as each_buyer:
        effect, others = rivals_effect(generic_constants, buyer), over_rivals(buyer, B)
        common = p.by_summing("take out the constant", effect == rival_constant * others)
        p.have(
            "clear her divisor",
            implies(effect > 0, eta <= zeta * B[buyer] / effect)
            == (pressure * others <= zeta * B[buyer]),
            by=[common, positive_budgets, slack, positive_step],
        )
    worst = p.have(
        "the largest ratio decides",
        forall(Buyer, lambda i: pressure * over_rivals(i, B) <= zeta * B[i])
        == (pressure * R_B <= zeta),
        by=[p.use(largest_ratio), sign, positive_step, positive_budgets],
    )
    p.have("so the bounds agree", p.goal, by=[sign, own, rivals, each_buyer, worst], using=[buyer])
