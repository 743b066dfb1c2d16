"""With rivals, the interval of step sizes keeps every payment far below every budget."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER
from pacecheck.claims.lemmas.weights.interval import (
    interval_is_defined,
    largest_ratio,
    lower_end_is_positive,
)
from pacecheck.claims.lemmas.weights.needless_rounds import cutoff, early_rounds_vanish
from pacecheck.claims.lemmas.weights.rounds import in_box, round_in_logs, weights_start
from pacecheck.claims.model.assumptions import A1, positive_budgets, positive_mu, smoothing_width
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.dynamics import (
    R_B,
    approximation_share,
    excess,
    needlessly_paced,
    over_rivals,
    pacing_vanishes,
    positive_start,
    positive_step,
    weights,
)
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha, alpha0, buyer, eta, gamma, t
from pacecheck.claims.paper.weights.average_convergence import THEOREM, pacing
from pacecheck.claims.remarks.idle_budgets import budgets_are_huge, responsive_payments_are_small
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import forall, log, minimum
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, as_term, variable
from pacecheck.logic.tactics.proof import Proof

alone = forall(Buyer, lambda j: j == buyer)
payer, holder = variable("j", Buyer), variable("k", Buyer)


@lemma(given=[positive_budgets, payer != holder])
def ratio_bounds_budgets() -> Term:
    return B[payer] <= R_B * B[holder]


@ratio_bounds_budgets.proof
def _(p: Proof) -> None:
    single = p.fact(sums.sum_single, Buyer).at(payer, B[payer])
    among = p.by_summing(
        "she is one of the rivals",
        B[payer] <= over_rivals(holder, B),
        by=[single, positive_budgets, payer != holder],
    )
    p.have("whose budgets the ratio bounds", p.goal, by=[among, p.use(largest_ratio)])


@lemma(given=[THEOREM, ~alone, t >= 0])
def payments_fit_every_budget() -> Term:
    return smoothed(weights(t))[payer] <= gamma * B[holder]


@payments_fit_every_budget.proof
def _(p: Proof) -> None:
    interval_is_defined(p)
    ratios = p.use(ratio_bounds_budgets, every=[payer, holder])
    large = p.have("the ratio is at least 1", R_B >= 1, by=[ratios, ~alone, positive_budgets])
    covers = p.have(
        "and covers these two budgets",
        B[payer] <= R_B * B[holder],
        by=[ratios.at(payer, holder), large, positive_budgets],
    )
    huge = p.use(budgets_are_huge, {buyer: payer}, by=large)
    small = p.use(responsive_payments_are_small, {alpha: weights(t), buyer: payer}, by=in_box(p, t))
    own = p.have(
        "her budget outweighs her payment",
        R_B * smoothed(weights(t))[payer] < gamma * B[payer],
        by=[huge, small, large, p.hypothesis(positive_mu).at(payer), smoothing_width],
    )
    p.have("and so does the other", p.goal, by=[own, covers, large, approximation_share])


_climb = eta * (1 - gamma) * B[buyer]


@lemma(given=[THEOREM, ~alone, t >= 0])
def rivals_climb_to_one() -> Term:
    return log(weights(t)[buyer]) >= minimum(log(alpha0[buyer]) + _climb * t, 0)


@rivals_climb_to_one.proof
def _(p: Proof) -> None:
    interval_is_defined(p, [positive_start, in_box(p, t)])

    def climbed(time: Term) -> Term:
        return log(weights(time)[buyer]) >= minimum(log(alpha0[buyer]) + _climb * time, 0)

    sign = p.have(
        "the rate is positive", _climb > 0, [positive_step, approximation_share, positive_budgets]
    )
    first = p.have("at the start", climbed(as_term(0)), by=p.use(weights_start))
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, climbed(now)) as onward:
        low = p.use(payments_fit_every_budget, {t: now, payer: buyer, holder: buyer})
        push = p.have("she is pushed up", -eta * excess(now, buyer) >= _climb, [low, positive_step])
        p.have("one more round", climbed(now + 1), [push, sign, p.use(round_in_logs, {t: now + 1})])
    always = p.induction("in every round", climbed, by=[first, onward])
    p.have("so in this one", p.goal, by=[always.at(t), t >= 0])


@stronger("thm:MW-avg-conv/pacing", given=[c for c in THEOREM if c not in (A1, positive_step)])
def pacing_vanishes_without_A1() -> Term:
    """Needless pacing vanishes without A1: a lone buyer meets it anyway, and with rivals every
    multiplier climbs straight to 1."""
    return pacing_vanishes


@pacing_vanishes_without_A1.proof
def _(p: Proof) -> None:
    interval_is_defined(p)
    step = p.use(lower_end_is_positive)
    a, b = p.fix("a b", Vector)
    with p.given(alone) as lone:
        with p.given(a, b, a[buyer] == b[buyer]) as same:
            p.have("she has no rival to move", a == b)
        p.use(pacing, by=[step, p.have("so A1 holds", A1.formula, by=same)])
    (now,) = p.fix("t", INT)
    with p.given(~alone) as rivalled:
        horizon = -log(alpha0[buyer]) / _climb
        sign = p.have(
            "the rate is positive", _climb > 0, [step, approximation_share, positive_budgets]
        )
        with p.given(now, now >= 0, needlessly_paced(buyer, now)) as early:
            low = p.have(
                "she is below 1",
                log(weights(now)[buyer]) < 0,
                by=[in_box(p, now).at(buyer), approximation_share, LOG_ORDER],
            )
            climbed = p.use(rivals_climb_to_one, {t: now}, by=step)
            p.have("so it is early", now < horizon, by=[climbed, low, sign])
        p.use(early_rounds_vanish, {cutoff: horizon}, by=early)
    p.have("in either case", p.goal, by=[lone, rivalled])
