"""Each round moves a buyer's payment towards her budget."""

from claims.borgs.arithmetic import exp_above_tangent, exp_cancels, r, s
from claims.borgs.rounds import borgs_moves_little, borgs_round, in_box
from claims.existence.smoothing import smoothing_keeps_A1, smoothing_keeps_A4
from claims.framework import Result, claim
from claims.model.definitions import scaled, smoothed
from claims.model.dynamics import BORGS, borgs, positive_step
from claims.model.symbols import B, alpha0, buyer, eta, kappa, t
from claims.settings.borgs import BORGS_ANY_STEP
from claims.settings.dynamics import each_of
from logic.kernel import Theorem
from logic.language import exp, power
from logic.library import logarithms
from logic.proof import Proof, Reason
from logic.statement import Condition
from logic.terms import Term

before, after = smoothed(borgs(t - 1))[buyer], smoothed(borgs(t))[buyer]
overspent = Condition("over budget", before > B[buyer], "She overspent in the round before.")
within_budget = Condition("within budget", before <= B[buyer], "She did not overspend before.")
not_clipped = Condition(
    "not clipped", borgs(t - 1)[buyer] * exp(eta) <= 1, "Her step up does not pass 1."
)


def _scale_up(p: Proof, point: Term, by: Reason) -> Theorem:
    responsive = p.use(smoothing_keeps_A4).at(point, exp(eta), buyer)
    factor = p.use(exp_above_tangent, {s: eta})
    grows = p.apply("A4 holds after smoothing", responsive, by=[by, factor, positive_step])
    return p.have(
        "a common step up raises her payment",
        smoothed(scaled(exp(eta), point))[buyer]
        >= exp(kappa[buyer] * eta) * smoothed(point)[buyer],
        by=[grows, p.fact(logarithms.exp_inverts_log).at(eta)],
    )


@claim(
    "lem:borgs-pymt-update/over",
    given=[BORGS, t >= 1, overspent],
    setting=BORGS_ANY_STEP.but(
        draws={alpha0: each_of("1 1 9/10 3/4"), t: lambda scene: scene.choose((1, 1, 2, 1, 3))}
    ),
    algebra={
        "A4 read downwards": power(exp(eta), kappa[buyer]) * exp(-kappa[buyer] * eta) == 1,
    },
)
def payment_falls() -> Term:
    r"""After a round over budget, a buyer's payment shrinks by the factor $e^{-\kappa_i\eta}$ or
    more."""
    return after <= before * exp(-kappa[buyer] * eta)


@payment_falls.proof
def _(p: Proof) -> None:
    box, inverse = in_box(p, t - 1, by=t >= 1), p.use(exp_cancels, {s: eta, r: -eta})
    lowered = scaled(exp(-eta), borgs(t - 1))
    moves: Reason = [p.use(borgs_moves_little, every=[buyer]), p.use(borgs_round), overspent]
    rivals = p.apply(
        "no rival falls further than she does",
        p.use(smoothing_keeps_A1).at(borgs(t), lowered, buyer),
        by=[moves, box, inverse],
    )
    grows = _scale_up(p, lowered, by=[box, inverse])
    back = p.have("a step up undoes it", scaled(exp(eta), lowered) == borgs(t - 1), by=inverse)
    growth = kappa[buyer] * eta
    undone = p.have("so", before >= exp(growth) * smoothed(lowered)[buyer], by=[grows, back])
    factors = p.use(exp_cancels, {s: growth, r: -kappa[buyer] * eta})
    p.have("divide by the factor", p.goal, by=[rivals, undone, factors])


@claim(
    "lem:borgs-pymt-update/under",
    given=[BORGS, t >= 1, within_budget, not_clipped],
    setting=BORGS_ANY_STEP,
)
def payment_rises() -> Term:
    r"""After a round within budget, a full step up multiplies a buyer's payment by
    $e^{\kappa_i\eta}$ or more."""
    return after >= before * exp(kappa[buyer] * eta)


@payment_rises.proof
def _(p: Proof) -> None:
    moves = [p.use(borgs_moves_little, every=[buyer]), p.use(borgs_round)]
    rivals = p.apply(
        "no rival rises further than she does",
        p.use(smoothing_keeps_A1).at(scaled(exp(eta), borgs(t - 1)), borgs(t), buyer),
        by=[moves, in_box(p, t, by=t >= 1), within_budget, not_clipped],
    )
    grows = _scale_up(p, borgs(t - 1), by=in_box(p, t - 1, by=t >= 1))
    p.have("combine", p.goal, by=[rivals, grows])


RESULT = Result(
    "lem:borgs-pymt-update",
    "lemma",
    "Payments move towards the budget",
    [payment_falls, payment_rises],
    words="A payment over budget falls by a fixed factor in the next round. One within budget "
    "rises by that factor, unless the multiplier meets its cap.",
)
