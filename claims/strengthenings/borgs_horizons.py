"""The bounds of the theorem of Borgs et al. hold strictly. Nothing needs gamma to be under 1."""

from operator import lt

from pacecheck.claims.lemmas.borgs.rounds import (
    SMALL_STEPS,
    constant_is_positive,
    horizons_are_defined,
    in_box,
    share_is_positive,
)
from pacecheck.claims.model.assumptions import (
    MODEL,
    positive_bound,
    positive_budgets,
    smoothing_width,
)
from pacecheck.claims.model.definitions import in_unit_box, nonnegative, smoothed
from pacecheck.claims.model.dynamics import T_BF, C, borgs, repaired_horizon, sharper_horizon
from pacecheck.claims.model.symbols import B, Buyer, V_bar, Vector, alpha, buyer, delta, gamma, t
from pacecheck.claims.paper.borgs.budget_time import allowance, budgets_hold, paid, prove_by_decay
from pacecheck.claims.paper.borgs.convergence import (
    budget_horizon,
    converges,
    later_horizon,
    prove_convergence,
    some_step_is_allowed,
)
from pacecheck.claims.paper.borgs.pacing_time import nobody_is_held_back, repaired_horizon_is_later
from pacecheck.claims.remarks.smoothing import (
    ceiling,
    is_draw,
    payment_bounds,
    payment_of,
    perturbed_payment_bounds,
)
from pacecheck.claims.strengthenings.borgs_overshoot import overshoots_less
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import exists, forall, implies
from pacecheck.logic.kernel.library import expectation
from pacecheck.logic.kernel.library.notions import times
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_term
from pacecheck.logic.tactics.proof import Proof


@stronger(
    some_step_is_allowed.id, given=[positive_budgets, positive_bound, smoothing_width, gamma > 0]
)
def some_step_is_strictly_allowed() -> Term:
    r"""Some step size lies strictly between 0 and $\gamma / C$, whatever the payments are."""
    return exists(REAL, lambda eta: (eta < gamma / C) & (eta > 0))


@some_step_is_strictly_allowed.proof
def _(p: Proof) -> None:
    signs = p.use(constant_is_positive)
    p.well_defined([signs, smoothing_width])
    p.have("half the bound is one", p.goal, by=[signs, gamma > 0], using=[gamma / C / 2])


@lemma(given=[MODEL, smoothing_width, nonnegative(alpha)])
def smoothing_lowers_the_bound() -> Term:
    return smoothed(alpha)[buyer] <= (1 - delta / 2) * alpha[buyer] * V_bar


@smoothing_lowers_the_bound.proof
def _(p: Proof) -> None:
    top = alpha[buyer] * V_bar
    (e,) = p.fix("e", Vector)
    with p.given(e, is_draw(e)) as draws:
        p.use(payment_bounds, {alpha: times(alpha, e)}, by=[nonnegative(alpha), smoothing_width])
    fact = p.fact(expectation.mean_below_a_factor, Buyer)
    means = p.apply(
        "take expectations",
        fact.at(payment_of(buyer), alpha, buyer, 1 - delta, top, 0, top),
        by=[draws, p.use(perturbed_payment_bounds, {ceiling: top})],
    )
    p.have("that is the smoothed payment", p.goal, by=[means, p.unfold(smoothed(alpha)[buyer])])


@stronger(budgets_hold.id, budget_horizon.id, given=[SMALL_STEPS, t >= 0, t >= T_BF])
def budgets_hold_strictly() -> Term:
    r"""From round $T_\gamma^{\mathrm{BF}}$ on, everybody pays strictly less than $1+\gamma$ times
    her budget, for $\gamma \ge 1$ too."""
    return paid(t) < allowance


@budgets_hold_strictly.proof
def _(p: Proof) -> None:
    start = as_term(0)
    box = in_box(p, start)
    bid = p.use(smoothing_lowers_the_bound, {alpha: borgs(start)}, by=box)
    ranges = (box, positive_bound.formula, smoothing_width.formula)
    bounded = p.have("she pays less than the bound", paid(start) < V_bar, by=[bid, ranges])
    prove_by_decay(p, lt, bounded, overshoots_less)


def _settled_strictly(i: Term) -> Term:
    bid, payment = borgs(t)[i], smoothed(borgs(t))[i]
    unpaced = (bid == 1) & (bid > 1 - gamma)
    return (payment < B[i] * (1 + gamma)) & implies(payment <= (1 - gamma) * B[i], unpaced)


@lemma(given=[SMALL_STEPS, t >= 0, t >= sharper_horizon])
def settles_sooner_and_strictly() -> Term:
    return in_unit_box(borgs(t)) & forall(Buyer, _settled_strictly)


@settles_sooner_and_strictly.proof
def _(p: Proof) -> None:
    horizons_are_defined(p)
    budgets = p.use(budgets_hold_strictly, every=[buyer], by=t >= sharper_horizon)
    pacing = p.use(nobody_is_held_back, every=[buyer], by=t >= sharper_horizon)
    ranges = [in_box(p, t), p.use(share_is_positive)]
    p.have("both conditions hold", p.goal, by=[budgets, pacing, ranges])


@stronger(later_horizon.id, given=[SMALL_STEPS, t >= 0, t >= repaired_horizon])
def settles_strictly() -> Term:
    r"""From the repaired horizon on, payments are strictly under their allowance, and whoever
    leaves a share $\gamma$ unspent is not paced at all. Any $\gamma > 0$ will do."""
    return settles_sooner_and_strictly.conclusion


@settles_strictly.proof
def _(p: Proof) -> None:
    horizons_are_defined(p)
    p.use(settles_sooner_and_strictly, by=[p.use(repaired_horizon_is_later), t >= repaired_horizon])


@stronger(converges.id, given=SMALL_STEPS)
def converges_for_any_share() -> Term:
    r"""The dynamics converge for $\gamma \ge 1$ too."""
    return converges.conclusion


converges_for_any_share.proof(lambda p: prove_convergence(p, settles_sooner_and_strictly))
