"""Corollary 4 (cor:borgs-pymt-upper-bound). A buyer within budget pays at most 1 + γ times her
budget in the next round.
"""

from pacecheck.claims.lemmas.borgs.rounds import (
    SMALL_STEPS,
    constant_is_positive,
    share_is_positive,
)
from pacecheck.claims.model.assumptions import positive_budgets, smoothing_width
from pacecheck.claims.model.dynamics import BORGS, C, approximation_share
from pacecheck.claims.model.symbols import B, buyer, eta, gamma, t
from pacecheck.claims.paper.borgs.payment_bound import payment_moves_little
from pacecheck.claims.paper.borgs.payment_update import after, before, within_budget
from pacecheck.counterexamples.models.borgs import BORGS_SMALL_STEP
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof

short_step = Condition("small step", eta * C <= gamma, r"$\eta C$ is at most $\gamma$.")


@claim(
    "cor:borgs-pymt-upper-bound",
    given=[BORGS, approximation_share, short_step, t >= 1, within_budget],
    setting=BORGS_SMALL_STEP,
)
def overshoots_little() -> Term:
    r"""A buyer who was within budget pays at most $1+\gamma$ times her budget in the next round."""
    return after <= B[buyer] * (1 + gamma)


@overshoots_little.proof
def _(p: Proof) -> None:
    p.well_defined([p.use(constant_is_positive), smoothing_width])
    change = p.use(payment_moves_little)
    p.have("add the change", p.goal, by=[change, short_step, within_budget, positive_budgets])


@lemma(given=[SMALL_STEPS, t >= 1])
def payment_moves_by_a_share() -> Term:
    return abs(after - before) <= gamma * B[buyer]


@payment_moves_by_a_share.proof
def _(p: Proof) -> None:
    p.well_defined([p.use(constant_is_positive), smoothing_width])
    short, change = p.use(share_is_positive), p.use(payment_moves_little)
    p.have("the step is short", p.goal, by=[change, short, positive_budgets])


RESULT = Result(
    "cor:borgs-pymt-upper-bound", "corollary", "Nobody overshoots by much", [overshoots_little]
)
