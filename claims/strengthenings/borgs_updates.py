"""Payments move towards the budget under A1 and A4 alone: those two already bound them locally."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, exp_above_tangent, s
from pacecheck.claims.lemmas.borgs.rounds import RUN
from pacecheck.claims.model.assumptions import (
    A1,
    A4,
    measurable_payments,
    positive_kappa,
    smoothing_width,
)
from pacecheck.claims.model.definitions import nonnegative, scaled, smoothed
from pacecheck.claims.model.symbols import Buyer, Vector, alpha, beta, buyer, delta, kappa, pay, t
from pacecheck.claims.paper.borgs.payment_update import (
    LEADS,
    factor,
    not_clipped,
    overspent,
    payment_falls,
    payment_rises,
    pays_more,
    prove_fall,
    prove_rise,
    within_budget,
)
from pacecheck.claims.remarks.smoothing import is_draw, payment_of
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import between, exists, forall, implies, lam, log, power, when
from pacecheck.logic.kernel.library import expectation, logarithms
from pacecheck.logic.kernel.library.notions import times
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

RESPONSIVE = (measurable_payments, A1, smoothing_width, positive_kappa, A4)
largest = variable("Lambda", REAL)


@lemma(given=[A1, A4, LEADS])
def leader_pays_more_unsmoothed() -> Term:
    return pay(beta)[buyer] >= power(factor, kappa[buyer]) * pay(alpha)[buyer]


@leader_pays_more_unsmoothed.proof
def _(p: Proof) -> None:
    grows = p.apply("by A4", p.hypothesis(A4).at(alpha, factor, buyer), by=LEADS)
    rivals = p.apply("by A1", p.hypothesis(A1).at(scaled(factor, alpha), beta, buyer), by=LEADS)
    p.have("combine", p.goal, by=[grows, rivals])


@lemma(given=[positive_kappa, between(1, factor, largest)])
def power_grows() -> Term:
    return between(1, power(factor, kappa[buyer]), power(largest, kappa[buyer]))


@power_grows.proof
def _(p: Proof) -> None:
    low, high = (kappa[buyer] * log(base) for base in (factor, largest))
    order = p.have("in logs", between(0, low, high), by=[LOG_ORDER, p.statement.given])
    inverses = [p.fact(logarithms.exp_inverts_log).at(each) for each in (low, high)]
    p.have("undo them", p.goal, by=[order, inverses, p.use(exp_above_tangent, {s: low}), LOG_ORDER])


@lemma(given=[RESPONSIVE, nonnegative(alpha)])
def payment_is_locally_bounded() -> Term:
    def bounds(R: Term) -> Term:
        return forall(Vector, lambda e: implies(is_draw(e), abs(pay(times(alpha, e))[buyer]) <= R))

    return exists(REAL, bounds)


@payment_is_locally_bounded.proof
def _(p: Proof) -> None:
    alone = lam(Buyer, lambda j: when(j == buyer, alpha[j], 0))
    worst = lam(Buyer, lambda j: when(j == buyer, (1 - delta) * alpha[j], alpha[j]))
    top = abs(pay(alone)[buyer])
    bottom = power(1 / (1 - delta), kappa[buyer]) * abs(pay(worst)[buyer])
    ranges = [nonnegative(alpha), smoothing_width.formula]
    (e,) = p.fix("e", Vector)
    drawn = times(alpha, e)
    with p.given(e, is_draw(e)) as draws:
        sides = []
        for low, high, ratio in (
            (drawn, alone, 1 / e[buyer]),
            (worst, drawn, e[buyer] / (1 - delta)),
        ):
            at = {alpha: low, beta: high, factor: ratio}
            sides.append(p.use(leader_pays_more_unsmoothed, at, by=ranges))
            sides.append(p.use(power_grows, {factor: ratio, largest: 1 / (1 - delta)}, by=ranges))
        below = p.have("she would pay more alone", pay(drawn)[buyer] <= top, by=sides[:2])
        above = p.have("and less at her worst draw", pay(drawn)[buyer] >= -bottom, by=sides[2:])
        p.have("so", abs(pay(drawn)[buyer]) <= top + abs(bottom), by=[below, above])
    p.have("that is a bound", p.goal, by=draws, using=[top + abs(bottom)])


@lemma(given=[RESPONSIVE, LEADS])
def any_leader_pays_more() -> Term:
    return pays_more


@any_leader_pays_more.proof
def _(p: Proof) -> None:
    (first, on_first), (second, on_second) = (
        p.obtain("R", p.use(payment_is_locally_bounded, {alpha: point})) for point in (alpha, beta)
    )
    bound, growth = abs(first) + abs(second), power(factor, kappa[buyer])
    (e,) = p.fix("e", Vector)
    with p.given(e, is_draw(e)) as draws:
        at = {alpha: times(alpha, e), beta: times(beta, e)}
        p.use(leader_pays_more_unsmoothed, at, by=[LEADS, smoothing_width])
    fact = p.fact(expectation.mean_monotone, Buyer)
    means = p.apply(
        "take expectations",
        fact.at(payment_of(buyer), alpha, beta, 1 - delta, growth, 1, -bound, bound),
        by=[draws, on_first, on_second, measurable_payments, smoothing_width],
    )
    unfolded = [p.unfold(smoothed(point)[buyer]) for point in (alpha, beta)]
    p.have("these are the smoothed payments", p.goal, by=[means, unfolded])


@stronger(payment_falls.id, given=[RESPONSIVE, RUN, t >= 1, overspent])
def any_payment_falls() -> Term:
    """A payment over budget falls as fast without individual rationality or a bound on values."""
    return payment_falls.conclusion


@stronger(payment_rises.id, given=[RESPONSIVE, RUN, t >= 1, within_budget, not_clipped])
def any_payment_rises() -> Term:
    """A payment within budget rises as fast without individual rationality or a bound on values."""
    return payment_rises.conclusion


any_payment_falls.proof(lambda p: prove_fall(p, any_leader_pays_more))
any_payment_rises.proof(lambda p: prove_rise(p, any_leader_pays_more))
