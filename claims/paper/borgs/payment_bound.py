"""Lemma 8 (lem:borgs-pymt-bound). In a round of the dynamics, buyer i's payment changes by at most
η C B_i.
"""

from pacecheck.claims.lemmas.borgs.exponentials import smallest
from pacecheck.claims.lemmas.borgs.rounds import borgs_moves_little, constant_is_positive, in_box
from pacecheck.claims.model.assumptions import SMOOTHING, positive_budgets, smoothing_width
from pacecheck.claims.model.definitions import in_positive_box, smoothed
from pacecheck.claims.model.dynamics import BORGS, C, borgs, min_budget
from pacecheck.claims.model.symbols import B, Buyer, V_bar, alpha, beta, buyer, delta, eta, t
from pacecheck.claims.paper.borgs.payment_update import after, before
from pacecheck.claims.paper.existence.log_lipschitz import log_distance, log_lipschitz
from pacecheck.counterexamples.models.borgs import BORGS_ANY_STEP
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import between, forall, lam, log, size
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

_n, _smallest = variable("n", REAL), variable("B_min", REAL)
rho = variable("rho", REAL)
_moves = lam(Buyer, lambda j: abs(log(beta[j]) - log(alpha[j])))
NEAR = forall(Buyer, lambda j: _moves[j] <= rho)


@lemma(given=[SMOOTHING, in_positive_box(alpha), in_positive_box(beta), NEAR])
def near_pays_alike() -> Term:
    return abs(smoothed(beta)[buyer] - smoothed(alpha)[buyer]) <= rho * C * B[buyer]


@near_pays_alike.proof
def _(p: Proof) -> None:
    signs = p.use(constant_is_positive)
    p.well_defined([signs, smoothing_width, in_positive_box(alpha), in_positive_box(beta)])
    largest = p.fact(sums.finite_maximum, Buyer).at(_moves)
    near = p.have("the largest move", between(0, log_distance(alpha, beta), rho), [largest, NEAR])
    slope = size(Buyer) * V_bar / delta
    constant = p.have("C in other words", slope == C * min_budget, by=[signs, smoothing_width])
    budget = p.have(
        "her budget is at least the smallest",
        (slope > 0) & (slope <= C * B[buyer]),
        by=[constant, signs, smallest(p, B, by=positive_budgets)],
    )
    p.have("combine", p.goal, by=[p.use(log_lipschitz), near, budget])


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
    p.well_defined([p.use(constant_is_positive), smoothing_width])
    boxes = [in_box(p, time, by=t >= 1) for time in (t - 1, t)]
    moves = p.use(borgs_moves_little, every=[buyer])
    p.use(near_pays_alike, {alpha: borgs(t - 1), beta: borgs(t), rho: eta}, by=[boxes, moves])


RESULT = Result(
    "lem:borgs-pymt-bound", "lemma", "A round changes payments by little", [payment_moves_little]
)
