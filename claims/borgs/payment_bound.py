"""A round changes a payment by little."""

from claims.borgs.arithmetic import smallest
from claims.borgs.payment_update import after, before
from claims.borgs.rounds import borgs_moves_little, constant_is_positive, in_box
from claims.existence.log_lipschitz import log_distance, log_lipschitz
from claims.framework import Result, claim
from claims.model.assumptions import positive_budgets, smoothing_width
from claims.model.dynamics import BORGS, C, borgs, min_budget, positive_step
from claims.model.symbols import B, Buyer, V_bar, alpha, beta, buyer, delta, eta, t
from claims.settings.dynamics import BORGS_ANY_STEP
from logic.language import lam, log, size
from logic.library import sums
from logic.proof import Proof
from logic.sorts import REAL
from logic.terms import Term, variable

_n, _smallest = variable("n", REAL), variable("B_min", REAL)


@claim(
    "lem:borgs-pymt-bound",
    given=[BORGS, t >= 1],
    setting=BORGS_ANY_STEP,
    algebra={
        "the Lipschitz constant is C times the smallest budget": _n * V_bar / delta * eta
        == eta * (_n * V_bar / (delta * _smallest)) * _smallest
    },
)
def payment_moves_little() -> Term:
    r"""From one round to the next, a buyer's payment changes by at most $\eta C B_i$."""
    return abs(after - before) <= eta * C * B[buyer]


@payment_moves_little.proof
def _(p: Proof) -> None:
    old, new = borgs(t - 1), borgs(t)
    boxes = [in_box(p, time, by=t >= 1) for time in (t - 1, t)]
    lipschitz = p.use(log_lipschitz, {alpha: old, beta: new}, by=boxes)
    largest = p.fact(sums.finite_maximum, Buyer).at(
        lam(Buyer, lambda j: abs(log(new[j]) - log(old[j])))
    )
    near = p.have(
        "no log-multiplier moves by more than a step",
        log_distance(old, new) <= eta,
        by=[largest, p.use(borgs_moves_little, every=[buyer])],
    )
    signs = p.use(constant_is_positive)
    slope = size(Buyer) * V_bar / delta
    constant = p.have("C in other words", slope == C * min_budget, by=[signs, smoothing_width])
    budget = p.have(
        "her budget is at least the smallest",
        (slope > 0) & (slope <= C * B[buyer]),
        by=[constant, signs, smallest(p, B, by=positive_budgets)],
    )
    p.well_defined([signs, smoothing_width])
    p.have("combine", p.goal, by=[lipschitz, near, budget, positive_step])


RESULT = Result(
    "lem:borgs-pymt-bound", "lemma", "A round changes payments by little", [payment_moves_little]
)
