"""The bounds on average payments under multiplicative weights have room to spare."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER
from pacecheck.claims.lemmas.weights.interval import interval_is_defined
from pacecheck.claims.lemmas.weights.rounds import at_most_her_bid, in_box, paid, weights_start
from pacecheck.claims.model.assumptions import positive_bound, positive_budgets
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.dynamics import (
    T,
    alpha_bar,
    approximation_share,
    average_payment,
    averaging_horizon,
    positive_start,
    positive_step,
    uniform_lower_bound,
    weights,
)
from pacecheck.claims.model.symbols import B, Buyer, V_bar, alpha, buyer, eta, gamma, t
from pacecheck.claims.paper.weights.average_convergence import THEOREM
from pacecheck.claims.remarks.average_budget import AVERAGE, average_bound, average_share, overspent
from pacecheck.claims.remarks.smoothing import smoothed_bounds
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.claims.strengthenings.weights_lone import lone_allowance_is_not_used_up
from pacecheck.claims.strengthenings.weights_rivals import (
    alone,
    holder,
    payer,
    payments_fit_every_budget,
)
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import between, forall, implies, lam, log, series
from pacecheck.logic.kernel.library import induction
from pacecheck.logic.kernel.library.notions import SEQUENCE
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, as_term, substitute, variable
from pacecheck.logic.tactics.proof import Proof, Reason


@stronger("thm:MW-avg-conv/budget", given=average_bound.given)
def average_bound_for_any_step() -> Term:
    """The bound on the average payment needs neither the interval of step sizes nor A5."""
    return average_bound.conclusion


@stronger("thm:MW-avg-conv/budget-horizon", given=average_share.given)
def average_share_for_any_step() -> Term:
    """The horizon of the average payment needs neither the interval of step sizes nor A5."""
    return average_share.conclusion


average_bound_for_any_step.proof(lambda p: p.use(average_bound))
average_share_for_any_step.proof(lambda p: p.use(average_share))

_terms, _top = variable("f", SEQUENCE), variable("c", REAL)
_each_term = forall(INT, lambda t: implies(t >= 0, between(0, _terms(t), _top)))


@lemma(given=[_each_term, T >= 1])
def average_lies_between() -> Term:
    return between(0, 1 / T * series(T, lambda t: _terms(t)), _top)


@average_lies_between.proof
def _(p: Proof) -> None:
    def holds(rounds: Term) -> Term:
        return between(0, series(rounds, lambda t: _terms(t)), rounds * _top)

    partial = p.fact(induction.partial_sums).at(_terms)
    first = p.have("before any round", holds(as_term(0)), by=partial)
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, holds(now)) as onward:
        p.have("one more term", holds(now + 1), by=[partial, _each_term], using=[now])
    always = p.induction("for any number of rounds", holds, by=[first, onward])
    p.have("divide by that number", p.goal, by=[always.at(T), T >= 1])


def average_of(j: Term) -> Term:
    return substitute(average_payment, {buyer: j})


def _average_with_rivals(p: Proof, j: Term, k: Term) -> Theorem:
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0) as each_round:
        low = p.use(payments_fit_every_budget, {t: now, payer: j, holder: k})
        sign = p.use(smoothed_bounds, {alpha: weights(now), buyer: j}, by=in_box(p, now))
        p.have("she pays little", between(0, smoothed(weights(now))[j], gamma * B[k]), [low, sign])
    payments = lam(INT, lambda t: smoothed(weights(t))[j])
    return p.use(average_lies_between, {_terms: payments, _top: gamma * B[k]}, by=each_round)


_allowance = log(1 / alpha_bar) / (eta * T)


@stronger("thm:MW-avg-conv/budget", given=[THEOREM, AVERAGE])
def every_average_fits_every_budget() -> Term:
    """Within the theorem's interval of step sizes, the bound holds for any buyer's average payment
    and any buyer's budget, and no average is negative."""
    return forall(Buyer, lambda j, k: between(0, average_of(j), B[k] + _allowance))


@every_average_fits_every_budget.proof
def _(p: Proof) -> None:
    interval_is_defined(p, AVERAGE)
    j, k, (now,) = *p.fix("j k", Buyer), p.fix("s", INT)
    with p.given(j, k):
        fits = between(0, average_of(j), B[k] + _allowance)
        with p.given(alone) as lone:
            with p.given(now, now >= 0) as each_round:
                known: Reason = [at_most_her_bid(p, now), in_box(p, now), positive_bound]
                p.have("she pays at most her bid", between(0, paid(now), V_bar), by=known)
            sign = p.use(average_lies_between, {_terms: lam(INT, paid), _top: V_bar}, by=each_round)
            same = p.have(
                "all payments are hers",
                lam(INT, lambda t: smoothed(weights(t))[j]) == lam(INT, paid),
            )
            p.have("and she is all the buyers", fits, by=[sign, p.use(average_bound), same])
        with p.given(~alone) as rivalled:
            start: Reason = [
                p.hypothesis(uniform_lower_bound).at(0),
                p.use(weights_start),
                positive_start,
            ]
            inverse = p.have(
                "her lower bound is at most 1", 1 / alpha_bar >= 1, [start, alpha_bar > 0]
            )
            logs = p.have("in logs", log(1 / alpha_bar) >= 0, by=[inverse, LOG_ORDER])
            room = p.have(
                "so the allowance is not negative", _allowance >= 0, [logs, positive_step, T >= 1]
            )
            low = _average_with_rivals(p, j, k)
            p.have("and is not needed", fits, by=[low, room, approximation_share, positive_budgets])
        p.have("in either case", fits, by=[lone, rivalled])


@stronger("thm:MW-avg-conv/budget-horizon", given=[THEOREM, AVERAGE, averaging_horizon <= T])
def every_average_is_strictly_within_share() -> Term:
    r"""From the horizon on, any buyer's average payment is strictly below $1+\gamma$ times any
    buyer's budget."""
    return forall(Buyer, lambda j, k: average_of(j) < (1 + gamma) * B[k])


@every_average_is_strictly_within_share.proof
def _(p: Proof) -> None:
    ranges: Reason = [positive_step, approximation_share, positive_budgets, T >= 1]
    interval_is_defined(p, AVERAGE)
    j, k = p.fix("j k", Buyer)
    with p.given(j, k):
        fits = average_of(j) < (1 + gamma) * B[k]
        with p.given(alone) as lone:
            within = overspent(T) < gamma * B[buyer] * T
            with p.given(overspent(T) > 0) as beyond:
                late = p.have(
                    "the horizon has passed",
                    log(1 / alpha_bar) <= eta * gamma * B[buyer] * T,
                    by=[averaging_horizon <= T, ranges],
                )
                p.have("so", within, by=[p.use(lone_allowance_is_not_used_up), late, positive_step])
            little = p.have("she overspends by little", within, by=[beyond, ranges])
            hers = p.have("on average", average_payment < (1 + gamma) * B[buyer], [little, T >= 1])
            same = p.have(
                "all payments are hers",
                lam(INT, lambda t: smoothed(weights(t))[j]) == lam(INT, paid),
            )
            p.have("and she is all the buyers", fits, by=[hers, same])
        with p.given(~alone) as rivalled:
            p.have("nobody comes near", fits, by=[_average_with_rivals(p, j, k), positive_budgets])
        p.have("in either case", fits, by=[lone, rivalled])
