"""Under A4, the two ends of a trap that has come to rest are close together."""

from pacecheck.claims.lemmas.borgs.exponentials import (
    LOG_ORDER,
    exp_above_tangent,
    s,
    smallest,
    stepped,
)
from pacecheck.claims.lemmas.borgs.rounds import constant_is_positive
from pacecheck.claims.lemmas.weights.rounds import update_in_logs
from pacecheck.claims.lemmas.weights.traps import (
    SHORT_STEPS,
    closing_in,
    epsilon,
    high,
    low,
    nearly_still,
    updated,
)
from pacecheck.claims.model.assumptions import (
    A4,
    positive_bound,
    positive_budgets,
    positive_kappa,
    smoothing_width,
)
from pacecheck.claims.model.definitions import below, in_positive_box, scaled, smoothed
from pacecheck.claims.model.dynamics import C, min_kappa, positive_step
from pacecheck.claims.model.symbols import B, Buyer, alpha, beta, buyer, eta, kappa
from pacecheck.claims.paper.borgs.payment_bound import near_pays_alike, rho
from pacecheck.claims.remarks.smoothing import smoothing_keeps_A1, smoothing_keeps_A4
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import exp, forall, implies, lam, log
from pacecheck.logic.kernel.library import logarithms, sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof, Reason

theta = variable("theta", REAL)
SCALING = (*SHORT_STEPS, positive_kappa, A4)
resting = closing_in(low, high) & nearly_still(low, high)
balanced = forall(
    Buyer,
    lambda i: (
        (smoothed(high)[i] < (1 + theta) * B[i])
        & ((log(low[i]) > -epsilon) | (smoothed(low)[i] > (1 - theta) * B[i]))
    ),
)
gaps = lam(Buyer, lambda i: log(high[i]) - log(low[i]))
ENDS = (in_positive_box(low), in_positive_box(high))
slow = forall(Buyer, lambda i: epsilon <= eta * theta * B[i])


@lemma(given=[positive_step, resting, slow])
def resting_ends_are_balanced() -> Term:
    return balanced


@resting_ends_are_balanced.proof
def _(p: Proof) -> None:
    boxes: Reason = [resting, updated(p, low, resting), updated(p, high, resting)]
    p.well_defined(boxes)
    with p.given(buyer):
        updates = [p.use(update_in_logs, {alpha: end}, by=resting) for end in (low, high)]
        pushes = p.have(
            "neither end is pushed far",
            (eta * (smoothed(high)[buyer] - B[buyer]) < epsilon)
            & ((log(low[buyer]) > -epsilon) | (eta * (B[buyer] - smoothed(low)[buyer]) < epsilon)),
            by=[updates, resting, LOG_ORDER[0]],
        )
        small = p.hypothesis(slow).at(buyer)
        p.have(
            "so payments are near the budget",
            balanced.args[0](buyer),
            [pushes, small, positive_step],
        )


TOLERANCES = (theta > 0, 2 * theta <= 1, epsilon <= rho, 4 * theta <= rho * min_kappa)


@lemma(given=[SCALING, ENDS, balanced, rho > 0, TOLERANCES])
def balanced_ends_are_close() -> Term:
    return forall(Buyer, lambda i: gaps[i] <= rho)


@balanced_ends_are_close.proof
def _(p: Proof) -> None:
    largest, attained = kernel.split(p.fact(sums.finite_maximum, Buyer).at(gaps))
    k, hers = p.obtain("k", attained)
    widest, meaning = p.let("D", gaps[k])
    bound = p.have(
        "the widest gap", forall(Buyer, lambda i: gaps[i] <= widest), [largest, hers, meaning]
    )
    with p.given(widest > rho) as wide:
        raised = scaled(exp(widest), low)
        with p.given(buyer) as covers:
            p.have(
                "scale the lower end up by it",
                (high[buyer] <= low[buyer] * exp(widest))
                & implies(buyer == k, high[buyer] == low[buyer] * exp(widest)),
                by=[
                    stepped(p, low[buyer], widest, by=ENDS),
                    bound.at(buyer),
                    meaning,
                    ENDS,
                    LOG_ORDER[0],
                ],
            )
        rivals = p.apply("A1", p.use(smoothing_keeps_A1).at(raised, high, k), by=[covers, ENDS])
        factor = p.use(exp_above_tangent, {s: widest})
        grows = p.apply(
            "A4", p.use(smoothing_keeps_A4).at(low, exp(widest), k), [ENDS, factor, rho > 0]
        )
        growth = exp(kappa[k] * widest)
        more = p.have(
            "she pays much more at the upper end",
            smoothed(high)[k] >= growth * smoothed(low)[k],
            by=[rivals, grows, p.fact(logarithms.exp_inverts_log).at(widest)],
        )
        exponents = smallest(p, kappa, by=positive_kappa)
        much = p.have(
            "by a known factor",
            growth >= 1 + 4 * theta,
            by=[p.use(exp_above_tangent, {s: kappa[k] * widest}), exponents, TOLERANCES, rho > 0],
        )
        near = p.have(
            "but she pays nearly her budget at both",
            (smoothed(high)[k] < (1 + theta) * B[k]) & (smoothed(low)[k] > (1 - theta) * B[k]),
            by=[p.hypothesis(balanced).at(k), meaning, epsilon <= rho, ENDS[1], LOG_ORDER],
        )
        sign = p.hypothesis(positive_budgets).at(k)
        p.have("a contradiction", widest <= rho, by=[more, much, near, sign, TOLERANCES[:2]])
    p.have("so no gap is wide", p.goal, by=[wide, bound])


close = forall(Buyer, lambda i: gaps[i] <= rho)
inside = in_positive_box(alpha) & below(low, alpha) & below(alpha, high)


@lemma(given=[SHORT_STEPS, ENDS, close, inside])
def inside_pays_alike() -> Term:
    return abs(smoothed(alpha)[buyer] - smoothed(low)[buyer]) <= rho * C * B[buyer]


@inside_pays_alike.proof
def _(p: Proof) -> None:
    p.well_defined([p.use(constant_is_positive), smoothing_width, positive_bound, ENDS])
    with p.given(buyer) as each:
        gap = abs(log(alpha[buyer]) - log(low[buyer]))
        p.have("no gap is wide", gap <= rho, by=[close, inside, ENDS, LOG_ORDER[0]])
    p.use(near_pays_alike, {alpha: low, beta: alpha}, by=[each, inside])
