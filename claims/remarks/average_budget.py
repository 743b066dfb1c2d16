"""On Theorem 6 (note:mw-any-step). Budgets hold on average under multiplicative weights, whatever
the step size.
"""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, divided
from pacecheck.claims.lemmas.weights.rounds import paid, round_in_logs, weights_start
from pacecheck.claims.model.assumptions import positive_budgets
from pacecheck.claims.model.dynamics import (
    DYNAMICS,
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
from pacecheck.claims.model.symbols import B, alpha0, buyer, eta, gamma, t
from pacecheck.counterexamples.models.weights import WEIGHTS_ANY_STEP, averaged
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import lam, log, series
from pacecheck.logic.kernel.library import induction
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, as_term
from pacecheck.logic.tactics.proof import Proof, Reason

AVERAGE = (alpha_bar > 0, uniform_lower_bound, T >= 1)
nearly_within_budget = average_payment <= B[buyer] + log(1 / alpha_bar) / (eta * T)
within_share = average_payment <= (1 + gamma) * B[buyer]


def overspent(rounds: Term) -> Term:
    return series(rounds, paid) - rounds * B[buyer]


@claim("note:mw-any-step/budget", given=[DYNAMICS, AVERAGE], setting=WEIGHTS_ANY_STEP)
def average_bound() -> Term:
    r"""For every $\eta > 0$, and without A5, the average payment over $T$ rounds exceeds the budget
    by at most $\ln(1/\bar\alpha_i)/(\eta T)$."""
    return nearly_within_budget


@average_bound.proof
def _(p: Proof) -> None:
    def telescopes(rounds: Term) -> Term:
        return eta * overspent(rounds) <= log(alpha0[buyer]) - log(weights(rounds)[buyer])

    sums = p.fact(induction.partial_sums).at(lam(INT, paid))
    first = p.have("before any round", telescopes(as_term(0)), by=[sums, p.use(weights_start)])
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, telescopes(now)) as onward:
        update = p.use(round_in_logs, {t: now + 1})
        p.have("one more round", telescopes(now + 1), by=[update, sums], using=[now])
    always = p.induction(
        "overspending is paid for by a fall in the log", telescopes, [first, onward]
    )
    lowest = p.hypothesis(uniform_lower_bound).at(T)
    fall = p.have(
        "the log cannot fall far",
        log(alpha0[buyer]) - log(weights(T)[buyer]) <= log(1 / alpha_bar),
        by=[lowest, divided(p, 1, alpha_bar), positive_start, T >= 1, alpha_bar > 0, LOG_ORDER],
    )
    total = p.have("so", eta * overspent(T) <= log(1 / alpha_bar), by=[always.at(T), fall, T >= 1])
    p.have("divide by the number of rounds", p.goal, by=[total, T >= 1, positive_step])


@claim(
    "note:mw-any-step/budget-horizon",
    given=[DYNAMICS, approximation_share, AVERAGE, averaging_horizon <= T],
    setting=averaged(WEIGHTS_ANY_STEP),
    cases=50,
)
def average_share() -> Term:
    r"""So after $\ln(1/\bar\alpha_i)/(\eta\gamma B_i)$ rounds it is at most $(1+\gamma)B_i$."""
    return within_share


@average_share.proof
def _(p: Proof) -> None:
    ranges: Reason = [positive_step, approximation_share, positive_budgets, T >= 1]
    small = p.have(
        "the excess is a small share",
        log(1 / alpha_bar) / (eta * T) <= gamma * B[buyer],
        by=[averaging_horizon <= T, ranges],
    )
    p.have("add the budget", p.goal, by=[p.use(average_bound), small])


RESULT = Result(
    "note:mw-any-step",
    "sharper",
    "Budgets hold on average for every step size",
    [average_bound, average_share],
    words="The first part of the theorem on multiplicative weights needs neither its interval of "
    "step sizes nor A5.",
    about="thm:MW-avg-conv",
)
