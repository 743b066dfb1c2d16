"""Lemma 7 (lem:borgs-pymt-update). In a round of the dynamics, a payment over budget falls by a
fixed factor. One within budget rises by that factor, unless the multiplier meets its cap.
"""

from pacecheck.claims.lemmas.borgs.exponentials import exp_above_tangent, exp_cancels, r, s
from pacecheck.claims.lemmas.borgs.rounds import borgs_moves_little, borgs_round, in_box
from pacecheck.claims.model.assumptions import A4, SMOOTHING, positive_kappa
from pacecheck.claims.model.definitions import below, nonnegative, scaled, smoothed
from pacecheck.claims.model.dynamics import BORGS, borgs, positive_step
from pacecheck.claims.model.symbols import B, alpha, alpha0, beta, buyer, eta, kappa, t
from pacecheck.claims.remarks.smoothing import smoothing_keeps_A1, smoothing_keeps_A4
from pacecheck.counterexamples.models.borgs import BORGS_ANY_STEP
from pacecheck.counterexamples.models.dynamics import each_of
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import exp, power
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.proof import Proof, Reason

before, after = smoothed(borgs(t - 1))[buyer], smoothed(borgs(t))[buyer]
overspent = Condition("over budget", before > B[buyer], "She overspent in the round before.")
within_budget = Condition("within budget", before <= B[buyer], "She did not overspend before.")
not_clipped = Condition(
    "not clipped", borgs(t - 1)[buyer] * exp(eta) <= 1, "Her step up does not pass 1."
)

factor = variable("lambda", REAL)
# From alpha to beta her bid grows by the factor, and nobody's by more.
LEADS = (
    nonnegative(alpha),
    nonnegative(beta),
    factor >= 1,
    below(beta, scaled(factor, alpha)),
    beta[buyer] == factor * alpha[buyer],
)
pays_more = smoothed(beta)[buyer] >= power(factor, kappa[buyer]) * smoothed(alpha)[buyer]


@lemma(given=[SMOOTHING, positive_kappa, A4, LEADS])
def leader_pays_more() -> Term:
    return pays_more


@leader_pays_more.proof
def _(p: Proof) -> None:
    responsive = p.use(smoothing_keeps_A4).at(alpha, factor, buyer)
    grows = p.apply("a common step up raises her payment", responsive, by=LEADS)
    monotone = p.use(smoothing_keeps_A1).at(scaled(factor, alpha), beta, buyer)
    rivals = p.apply("no rival rises further than she does", monotone, by=LEADS)
    p.have("combine", p.goal, by=[grows, rivals])


def _a_step_apart(p: Proof, leader: Statement, low: Term, high: Term, case: Reason) -> Theorem:
    """Her bid is a full step higher in `high` than in `low`: so is her payment, to the kappa."""
    boxes = [in_box(p, time, by=t >= 1) for time in (t - 1, t)]
    moves = [p.use(borgs_moves_little, every=[buyer]), p.use(borgs_round)]
    sizes = [p.use(exp_cancels, {s: eta, r: -eta}), p.use(exp_above_tangent, {s: eta})]
    at = {alpha: low, beta: high, factor: exp(eta)}
    grows = p.use(leader, at, by=[boxes, moves, sizes, case, positive_step])
    return p.have(
        "the higher bid pays more",
        smoothed(high)[buyer] >= exp(kappa[buyer] * eta) * smoothed(low)[buyer],
        by=[grows, p.fact(logarithms.exp_inverts_log).at(eta)],
    )


def prove_fall(p: Proof, leader: Statement) -> None:
    """`leader` concludes `pays_more` from `LEADS`."""
    higher = _a_step_apart(p, leader, borgs(t), borgs(t - 1), overspent)
    factors = p.use(exp_cancels, {s: kappa[buyer] * eta, r: -kappa[buyer] * eta})
    p.have("divide by the factor", p.goal, by=[higher, factors])


def prove_rise(p: Proof, leader: Statement) -> None:
    _a_step_apart(p, leader, borgs(t - 1), borgs(t), [within_budget, not_clipped])


@claim(
    "lem:borgs-pymt-update/over",
    given=[BORGS, t >= 1, overspent],
    setting=BORGS_ANY_STEP.but(
        draws={alpha0: each_of("1 1 9/10 3/4"), t: lambda case: case.choose((1, 1, 2, 1, 3))}
    ),
    algebra={
        "A4 read downwards": power(exp(eta), kappa[buyer]) * exp(-kappa[buyer] * eta) == 1,
    },
)
def payment_falls() -> Term:
    r"""After a round over budget, a buyer's payment shrinks by the factor $e^{-\kappa_i\eta}$ or
    more."""
    return after <= before * exp(-kappa[buyer] * eta)


@claim(
    "lem:borgs-pymt-update/under",
    given=[BORGS, t >= 1, within_budget, not_clipped],
    setting=BORGS_ANY_STEP,
)
def payment_rises() -> Term:
    r"""After a round within budget, a full step up multiplies a buyer's payment by
    $e^{\kappa_i\eta}$ or more."""
    return after >= before * exp(kappa[buyer] * eta)


payment_falls.proof(lambda p: prove_fall(p, leader_pays_more))
payment_rises.proof(lambda p: prove_rise(p, leader_pays_more))


RESULT = Result(
    "lem:borgs-pymt-update",
    "lemma",
    "Payments move towards the budget",
    [payment_falls, payment_rises],
    words="A payment over budget falls by a fixed factor in the next round. One within budget "
    "rises by that factor, unless the multiplier meets its cap.",
)
