"""Within the interval of step sizes, a lone buyer who overspends goes on doing so."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER
from pacecheck.claims.lemmas.weights.interval import interval_is_defined
from pacecheck.claims.lemmas.weights.rivals import BOXES, one_move
from pacecheck.claims.lemmas.weights.rounds import in_box, paid, round_in_logs
from pacecheck.claims.model.assumptions import SMOOTHING, positive_bound, smoothing_width
from pacecheck.claims.model.continuity import with_entry
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.dynamics import (
    T,
    alpha_bar,
    excess,
    own_step_bound,
    positive_step,
    weights,
)
from pacecheck.claims.model.symbols import V_bar, alpha, beta, buyer, delta, eta, t
from pacecheck.claims.paper.existence.log_lipschitz import mover
from pacecheck.claims.paper.weights.average_convergence import THEOREM
from pacecheck.claims.remarks.average_budget import AVERAGE, average_bound, overspent
from pacecheck.claims.remarks.smoothing import ceiling
from pacecheck.claims.strengthenings.weights_rivals import alone
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import implies, lam, log
from pacecheck.logic.kernel.library import induction
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, as_term
from pacecheck.logic.tactics.proof import Proof


@lemma(given=[SMOOTHING, BOXES, alone, alpha[buyer] < beta[buyer]])
def lone_payment_rises_slowly() -> Term:
    rise = smoothed(beta)[buyer] - smoothed(alpha)[buyer]
    return rise < V_bar / delta * (log(beta[buyer]) - log(alpha[buyer]))


@lone_payment_rises_slowly.proof
def _(p: Proof) -> None:
    middle, meaning = p.let("m", (alpha[buyer] + beta[buyer]) / 2)
    inside = p.have(
        "go halfway first",
        (alpha[buyer] < middle) & (middle < beta[buyer]) & (middle < 1) & (middle > 0),
        by=[meaning, BOXES, alpha[buyer] < beta[buyer]],
    )
    halfway, ranges = with_entry(alpha, buyer, middle), (inside, BOXES, alone, positive_bound)
    lower = p.use(one_move, {beta: halfway, mover: buyer, ceiling: middle * V_bar}, by=ranges)
    upper = p.use(one_move, {alpha: halfway, mover: buyer, ceiling: V_bar}, by=ranges)
    order = p.have(
        "log is increasing",
        (log(alpha[buyer]) < log(middle)) & (log(middle) < log(beta[buyer])),
        by=[inside, BOXES, LOG_ORDER[0]],
    )
    slower = p.have(
        "the lower half has a smaller slope",
        middle * V_bar / delta < V_bar / delta,
        by=[inside, positive_bound, smoothing_width],
    )
    p.have("add the halves", p.goal, by=[lower, upper, order, slower])


@lemma(given=[THEOREM, alone, t >= 0, excess(t, buyer) > 0])
def lone_overspending_lasts() -> Term:
    return excess(t + 1, buyer) > 0


@lone_overspending_lasts.proof
def _(p: Proof) -> None:
    interval_is_defined(p)
    old, new, over = weights(t), weights(t + 1), excess(t, buyer)
    push = p.have("she is pushed down", eta * over > 0, by=[positive_step, over > 0])
    fell = p.have(
        "so she falls",
        (new[buyer] < old[buyer]) & (log(old[buyer]) - log(new[buyer]) == eta * over),
        by=[push, p.use(round_in_logs, {t: t + 1}, by=t >= 0), LOG_ORDER],
    )
    boxes = [in_box(p, time, by=t >= 0) for time in (t, t + 1)]
    slow = p.use(lone_payment_rises_slowly, {alpha: new, beta: old}, by=[boxes, fell])
    short = p.have(
        "the step is short",
        V_bar / delta * eta <= 1,
        [own_step_bound, positive_bound, smoothing_width],
    )
    p.have("so she does not reach her budget", p.goal, by=[slow, fell, short, over > 0])


@lemma(given=[THEOREM, AVERAGE, alone, overspent(T) > 0])
def lone_allowance_is_not_used_up() -> Term:
    return eta * overspent(T) < log(1 / alpha_bar)


@lone_allowance_is_not_used_up.proof
def _(p: Proof) -> None:
    interval_is_defined(p, AVERAGE)

    def goes_on(rounds: Term) -> Term:
        return implies(overspent(rounds) > 0, excess(rounds, buyer) > 0)

    partial = p.fact(induction.partial_sums).at(lam(INT, paid))
    first = p.have("before any round", goes_on(as_term(0)), by=partial)
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, goes_on(now)) as onward:
        lasts = p.use(lone_overspending_lasts, every=[t]).at(now)
        p.have("one more round", goes_on(now + 1), by=[partial, lasts], using=[now])
    always = p.induction("who has overspent still overspends", goes_on, by=[first, onward])
    more = p.have(
        "so the next round adds to it",
        overspent(T + 1) > overspent(T),
        by=[always.at(T), partial, T >= 1, overspent(T) > 0],
        using=[T],
    )
    later = p.use(average_bound, {T: T + 1}, by=T >= 1)
    total = p.have(
        "and the bound holds then too",
        eta * overspent(T + 1) <= log(1 / alpha_bar),
        by=[later, T >= 1, positive_step],
    )
    p.have("so there is room now", p.goal, by=[more, total, positive_step])
