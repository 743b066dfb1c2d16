"""Theorem 5 (thm:borgs-conv). Under A4 and with small steps, the dynamics of Borgs et al. reach an
approximate equilibrium by a stated round. That round can be too early, and the repair mends it.
"""

from pacecheck.claims.lemmas.borgs.rounds import constant_is_positive, horizons_are_defined
from pacecheck.claims.model.assumptions import A4, SMOOTHING, positive_kappa, smoothing_width
from pacecheck.claims.model.continuity import ONES
from pacecheck.claims.model.definitions import is_approximate_equilibrium, smoothed
from pacecheck.claims.model.dynamics import (
    T_BF,
    C,
    approximation_share,
    borgs,
    borgs_settles,
    repaired_horizon,
    sharper_horizon,
    stated_horizon,
)
from pacecheck.claims.model.symbols import B, buyer, gamma, t
from pacecheck.claims.paper.borgs.budget_time import budgets_hold, paid
from pacecheck.claims.paper.borgs.pacing_time import (
    SHARED_DEFECT,
    THEOREM,
    repaired_horizon_is_later,
    spends_or_bids,
)
from pacecheck.claims.remarks.sharper_horizon import settles_sooner
from pacecheck.counterexamples.models.borgs import BORGS_LONG_RUN, BORGS_LONG_STEP, borgs_until
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.language import exists, implies
from pacecheck.logic.kernel.library import induction
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.proof import Proof

settled = is_approximate_equilibrium(borgs(t))


@claim(
    "thm:borgs-conv/step",
    given=[SMOOTHING, positive_kappa, A4, approximation_share],
    setting=BORGS_LONG_RUN.but(samples={REAL: lambda case: [case.world.value(gamma / C)]}),
    cases=25,
)
def some_step_is_allowed() -> Term:
    r"""Some positive step size is at most $\gamma / C$."""
    return exists(REAL, lambda eta: (eta > 0) & (eta <= gamma / C))


@some_step_is_allowed.proof
def _(p: Proof) -> None:
    signs = p.use(constant_is_positive)
    p.well_defined([signs, smoothing_width])
    p.have("the bound itself is one", p.goal, by=[signs, approximation_share], using=[gamma / C])


@claim("thm:borgs-conv/converges", given=THEOREM, setting=borgs_until(sharper_horizon), cases=30)
def converges() -> Term:
    r"""With any such step size, the multipliers are a $(\delta,\gamma)$-approximate equilibrium
    from some round on."""
    return borgs_settles


def prove_convergence(p: Proof, settles: Statement) -> None:
    """From `settles`, which says that the equilibrium holds from the sharper horizon on."""
    horizons_are_defined(p)
    horizon, meaning = p.let("H", sharper_horizon)
    first, late = p.obtain("T", p.fact(induction.archimedean).at(horizon))
    sign = p.have("it is a round", first >= 0, by=[late, meaning, p.use(repaired_horizon_is_later)])
    (now,) = p.fix("t", INT)
    with p.given(now, now >= first) as onward:
        p.use(settles, {t: now}, by=[late, meaning, sign])
    p.have("so that round will do", p.goal, by=[onward, sign], using=[first])


converges.proof(lambda p: prove_convergence(p, settles_sooner))


@claim(
    "thm:borgs-conv/budget-horizon",
    given=[THEOREM, t >= 0, t >= T_BF],
    setting=borgs_until(T_BF),
    cases=50,
)
def budget_horizon() -> Term:
    r"""Budgets hold up to the factor $1+\gamma$ from round $T_\gamma^{\mathrm{BF}}$ on."""
    return paid(t) <= B[buyer] * (1 + gamma)


@budget_horizon.proof
def _(p: Proof) -> None:
    horizons_are_defined(p)
    p.use(budgets_hold, by=approximation_share)


@claim(
    "thm:borgs-conv/horizon",
    given=[THEOREM, t >= 0, t >= stated_horizon],
    setting=borgs_until(stated_horizon),
    expect="refuted",
    cases=1000,
)
def horizon() -> Term:
    r"""The multipliers are a $(\delta,\gamma)$-approximate equilibrium from round
    $2T_\gamma^{\mathrm{BF}} - \ln(\min_i\alpha_i^0)/\eta$ on."""
    return settled


@claim(
    "thm:borgs-conv/repair",
    given=[THEOREM, t >= 0, t >= repaired_horizon],
    setting=borgs_until(repaired_horizon),
    cases=40,
)
def later_horizon() -> Term:
    r"""The multipliers are a $(\delta,\gamma)$-approximate equilibrium from round
    $2\max\{T_\gamma^{\mathrm{BF}}, 0\} - \ln(\min_i\alpha_i^0)/\eta$ on."""
    return settled


@later_horizon.proof
def _(p: Proof) -> None:
    horizons_are_defined(p)
    p.use(settles_sooner, by=[p.use(repaired_horizon_is_later), t >= repaired_horizon])


RESULT = Result(
    "thm:borgs-conv",
    "theorem",
    "The dynamics of Borgs et al. converge",
    [some_step_is_allowed, converges, budget_horizon, horizon],
    words="Under A4, and with small enough steps, the dynamics reach an approximate equilibrium "
    "and stay there. The theorem names a round by which budgets hold, and one by which both "
    "conditions do.",
    repair=Result(
        "thm:borgs-conv/repair",
        "theorem",
        "The horizon holds, if its first term is not taken below zero",
        [later_horizon],
    ),
    erratum=Erratum(
        severity="corner case",
        place="the last sentence of thm:borgs-conv",
        summary=r"The dynamics do converge. But when $\bar V < (1+\gamma)\min_i B_i$ the first "
        "horizon is negative and pulls the second one too low: a buyer can still be needlessly "
        "paced there. Cutting the first horizon off at zero mends it.",
    ),
    reading_note=SHARED_DEFECT,
)


@claim(
    "note:borgs-horizon-binding",
    given=[THEOREM, t >= 0, t >= stated_horizon],
    setting=BORGS_LONG_RUN,
    instance={
        "market": {"mechanism": "pay-your-bid", "values": [[1]], "budgets": ["49/50"]},
        "symbols": {
            "V_bar": 1,
            "delta": "1/100",
            "gamma": "1/2",
            "eta": "49/10000",
            "alpha0": ["47/100"],
            "t": 0,
            "i": 0,
        },
    },
)
def fails_where_a_budget_binds() -> Term:
    """The stated horizon can fail even for a buyer who would overspend if she were not paced."""
    return (smoothed(ONES)[buyer] > B[buyer]) & ~settled


BINDING = Result(
    "note:borgs-horizon-binding",
    "caveat",
    "The stated horizon also fails where a budget binds",
    [fails_where_a_budget_binds],
    about="thm:borgs-conv",
)


@claim(
    "note:borgs-last-step",
    given=[THEOREM, t >= 0, Condition("the lemma's conclusion", spends_or_bids)],
    setting=BORGS_LONG_STEP,
    expect="refuted",
    cases=1000,
)
def last_step() -> Term:
    """What Lemma 10 says of a buyer in a round gives her condition on needless pacing."""
    return implies(paid(t) <= (1 - gamma) * B[buyer], borgs(t)[buyer] >= 1 - gamma)


GAP = Result(
    "note:borgs-last-step",
    "gap",
    "Lemma 10 gives the definition's condition on needless pacing",
    [last_step],
    about="thm:borgs-conv",
    erratum=Erratum(
        severity="gap",
        place="the end of the proof of thm:borgs-conv",
        summary=r"Lemma 10 gives $\alpha_i^t \ge e^{-\eta}$, which is weaker than "
        r"$\alpha_i^t \ge 1-\gamma$ when budgets are large enough to allow a long step. It is also "
        r"silent on a buyer who spends exactly $(1-\gamma)B_i$. The same backward induction gives "
        "more, and closes both gaps.",
    ),
)
