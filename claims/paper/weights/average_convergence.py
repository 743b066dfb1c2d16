"""Theorem 6 (thm:MW-avg-conv). Under A5 and with a step size in a stated interval, multiplicative
weights keeps budgets on average, and paces a buyer needlessly in a vanishing share of the rounds.
"""

from pacecheck.claims.lemmas.weights.interval import (
    RANGES,
    interval_is_defined,
    lower_end_is_positive,
    smoothing_bounds_each_move,
    upper_ends_agree,
)
from pacecheck.claims.lemmas.weights.needless_rounds import (
    needless_rounds_are_few,
    needless_rounds_vanish,
)
from pacecheck.claims.model.dynamics import (
    M_B,
    STEP_INTERVAL,
    WEIGHTS,
    L,
    T,
    allows_step,
    alpha_bar,
    averaging_horizon,
    few_needless_rounds,
    generic_constants,
    least_step,
    needless_horizon,
    own_step_bound,
    pacing_vanishes,
    positive_start,
    rival_step_bound,
    zeta,
)
from pacecheck.claims.model.symbols import B, Buyer, alpha0, buyer, eta, gamma
from pacecheck.claims.remarks.average_budget import (
    AVERAGE,
    average_bound,
    average_share,
    nearly_within_budget,
    within_share,
)
from pacecheck.counterexamples.models.weights import WEIGHTS_IN_INTERVAL, averaged, counted
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import exp, forall, log
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.proof import Proof

THEOREM = (*WEIGHTS, *STEP_INTERVAL)


def _for_any_step(p: Proof, general: Statement) -> None:
    interval_is_defined(p, AVERAGE)
    p.use(general, by=p.use(lower_end_is_positive))


@claim("thm:MW-avg-conv/budget", given=[THEOREM, AVERAGE], setting=WEIGHTS_IN_INTERVAL)
def budget() -> Term:
    r"""The average payment over $T$ rounds exceeds the budget by at most
    $\ln(1/\bar\alpha_i)/(\eta T)$."""
    return nearly_within_budget


@budget.proof
def _(p: Proof) -> None:
    _for_any_step(p, average_bound)


@claim(
    "thm:MW-avg-conv/budget-horizon",
    given=[THEOREM, AVERAGE, averaging_horizon <= T],
    setting=averaged(WEIGHTS_IN_INTERVAL),
    cases=60,
    algebra={
        "at the horizon, the excess is a share gamma": log(1 / alpha_bar)
        / (eta * averaging_horizon)
        == gamma * B[buyer]
    },
)
def budget_horizon() -> Term:
    r"""After $\ln(1/\bar\alpha_i)/(\eta\gamma B_i)$ rounds, the average payment is at most
    $(1+\gamma)B_i$."""
    return within_share


@budget_horizon.proof
def _(p: Proof) -> None:
    _for_any_step(p, average_share)


def with_generic_constants(p: Proof, general: Statement) -> None:
    interval_is_defined(p, positive_start)
    allowed = p.have(
        "the step is short enough for the constants of smoothing",
        allows_step(generic_constants),
        by=[p.use(upper_ends_agree), own_step_bound, rival_step_bound],
    )
    signs = p.have(
        "these are not negative",
        forall(Buyer, lambda i, j: generic_constants[i][j] >= 0),
        by=RANGES,
    )
    p.use(general, {L: generic_constants}, by=[p.use(smoothing_bounds_each_move), allowed, signs])


@claim("thm:MW-avg-conv/finite", given=[THEOREM, T >= 1], setting=counted(WEIGHTS_IN_INTERVAL))
def few_rounds() -> Term:
    r"""However long the run, a buyer is needlessly paced in at most $\max\{C_i(\gamma), 0\} + 1$
    rounds."""
    return few_needless_rounds


few_rounds.proof(lambda p: with_generic_constants(p, needless_rounds_are_few))


@claim(
    "thm:MW-avg-conv/pacing",
    given=THEOREM,
    setting=WEIGHTS_IN_INTERVAL,
    tested_as=few_rounds,
    algebra={
        "the climb reaches 1 - gamma at its horizon": alpha0[buyer]
        * exp(eta * gamma * B[buyer] * needless_horizon(buyer))
        == 1 - gamma,
        "the least step shrinks a payment by just enough": (1 - gamma)
        * exp(-least_step * (gamma - zeta) * M_B)
        == 1 - gamma - zeta,
    },
)
def pacing() -> Term:
    """The share of rounds in which a buyer is needlessly paced tends to zero."""
    return pacing_vanishes


pacing.proof(lambda p: with_generic_constants(p, needless_rounds_vanish))


RESULT = Result(
    "thm:MW-avg-conv",
    "theorem",
    "Multiplicative weights converges on average",
    [budget, budget_horizon, pacing],
    words="Under A5, and with a step size in a stated interval, budgets hold on average over time, "
    "and each buyer is needlessly paced in a vanishing share of the rounds.",
    caveats=[
        "For a lone buyer $R_B = 0$, and one upper bound on the step size divides by it. "
        "We read that bound as infinite, so the lone buyer is covered."
    ],
)
