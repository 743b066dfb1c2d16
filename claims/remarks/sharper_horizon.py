"""On Theorem 5 (note:borgs-sharper-horizon). The two phases of the dynamics run side by side, so
the longer of them is horizon enough.
"""

from pacecheck.claims.lemmas.borgs.rounds import horizons_are_defined, in_box
from pacecheck.claims.model.definitions import is_approximate_equilibrium
from pacecheck.claims.model.dynamics import approximation_share, borgs, sharper_horizon
from pacecheck.claims.model.symbols import buyer, t
from pacecheck.claims.paper.borgs.budget_time import budgets_hold
from pacecheck.claims.paper.borgs.pacing_time import THEOREM, nobody_is_held_back
from pacecheck.counterexamples.models.borgs import borgs_until
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof, Reason


@claim(
    "note:borgs-sharper-horizon",
    given=[THEOREM, t >= 0, t >= sharper_horizon],
    setting=borgs_until(sharper_horizon),
    cases=50,
)
def settles_sooner() -> Term:
    r"""The multipliers are a $(\delta,\gamma)$-approximate equilibrium from round
    $\max\{T_\gamma^{\mathrm{BF}}, \ln(1/\min_i\alpha_i^0)/\eta\}$ on."""
    return is_approximate_equilibrium(borgs(t))


@settles_sooner.proof
def _(p: Proof) -> None:
    horizons_are_defined(p)
    late: Reason = [t >= sharper_horizon, approximation_share]
    budgets = p.use(budgets_hold, every=[buyer], by=late)
    pacing = p.use(nobody_is_held_back, every=[buyer], by=late)
    p.have("both conditions hold", p.goal, by=[budgets, pacing, in_box(p, t), approximation_share])


RESULT = Result(
    "note:borgs-sharper-horizon",
    "sharper",
    "A shorter horizon for the dynamics of Borgs et al.",
    [settles_sooner],
    about="thm:borgs-conv",
)
