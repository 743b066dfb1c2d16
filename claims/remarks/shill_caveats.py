"""On Proposition 8 (note:shill-tie-rule and another). Two false statements near shill-proofness: a
step of its printed proof, and a wider reading.
"""

from fractions import Fraction

from pacecheck.claims.model.assumptions import A2, STANDING
from pacecheck.claims.model.definitions import is_equilibrium_with, revenue
from pacecheck.claims.model.shills import (
    can_break_ties,
    fake,
    is_base_equilibrium,
    paid_along,
    real_revenue,
    without_shills,
)
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha, alpha_star, pay
from pacecheck.claims.model.tie_breaking import bounded_outcomes, p_limit
from pacecheck.claims.paper.properties.revenue import continuous_payments
from pacecheck.claims.paper.properties.uniqueness import equilibrium
from pacecheck.counterexamples.models.abstract import bids, rule
from pacecheck.counterexamples.models.equilibria import EQUILIBRIA, planted_market
from pacecheck.counterexamples.models.shills import (
    SHILL_RULES,
    TIED_SHILLS,
    draw_fake,
    ignores_zero_bids,
    solved,
)
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.evaluation.numbers import Undecided, infinitesimal, limit
from pacecheck.logic.kernel.language import define, forall, implies, lam, minimum
from pacecheck.logic.kernel.library.notions import SEQUENCE, converges, each_converges
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition
from pacecheck.mechanisms.markets.market import Vector as Numbers
from pacecheck.mechanisms.rules import NoExactForm

q = variable("q", Vector)


@define(r"#2 = \lim_{\delta \to 0} \tilde p^{(\delta)}(#1 v)", Vector, Vector)
def is_vanishing_limit(a: Term, payments: Term) -> Term:
    """At these fixed multipliers, the smoothed payments tend to these as the width vanishes."""
    return forall(
        SEQUENCE,
        lambda h: implies(
            forall(INT, lambda t: (h(t) > 0) & (h(t) < 1)) & converges(h, 0),
            each_converges(paid_along(h, lam(INT, lambda t: a)), payments),
        ),
    )


def vanishing_limit(case: Case, a: Numbers) -> Numbers:
    try:
        with infinitesimal(*a) as h:
            return tuple(map(limit, rule(case).smoothed_payments(bids(case, a), h)))
    except NoExactForm as error:
        raise Undecided(str(error)) from None


def _draw_selection(case: Case) -> Numbers:
    rows = zip(case[fake], case[alpha_star], strict=True)
    return vanishing_limit(case, tuple(Fraction(0) if f else a for f, a in rows))


STEP_THREE = TIED_SHILLS.but(
    draws={
        alpha_star: lambda case: solved(case, shills=True)[0],
        p_limit: lambda case: solved(case, shills=True)[1],
        q: _draw_selection,
    },
    samples={Vector: lambda case: []},
    oracles={is_vanishing_limit: lambda case, a, paid: paid == vanishing_limit(case, a)},
)


@claim(
    "note:shill-tie-rule",
    given=[
        STANDING,
        bounded_outcomes,
        Condition(
            "equilibrium with shills",
            is_equilibrium_with(alpha_star, p_limit) & can_break_ties(alpha_star, p_limit),
            r"With shills, $\alpha^*$ is an equilibrium under a tie-break that charges $\hat p$.",
        ),
        Condition(
            "the rule of step 3",
            is_vanishing_limit(without_shills(alpha_star), q),
            "Without them, at the same multipliers, the limit $q$ of smoothed payments is charged.",
        ),
    ],
    setting=STEP_THREE,
    cases=300,
    expect="refuted",
)
def step_one_survives_step_three() -> Term:
    """Step 1 of the printed proof, for the tie rule that step 3 then picks: the real buyers pay no
    more with shills than the sum of their payments without, each capped at its budget."""
    return real_revenue(p_limit) <= real_revenue(lam(Buyer, lambda i: minimum(q[i], B[i])))


@claim(
    "note:shills-own-payments",
    given=[
        STANDING,
        A2,
        continuous_payments,
        equilibrium,
        Condition(
            "equilibrium without shills",
            is_base_equilibrium(alpha, pay(alpha)),
            r"$\alpha$ is the equilibrium of the real buyers alone.",
        ),
    ],
    setting=EQUILIBRIA.but(
        markets=planted_market(SHILL_RULES, buyers=(2, 3)),
        admits=ignores_zero_bids,
        draws={fake: draw_fake, alpha: lambda case: solved(case, shills=False)[0]},
        scopes=None,
        others=(),
    ),
    expect="refuted",
)
def shill_proof_counting_shills() -> Term:
    """Shills do not raise the sum of all payments, their own included. This is asked only of
    continuous payments that meet A2, so that there is no tie to break and one equilibrium."""
    return revenue(pay, alpha_star) <= revenue(pay, alpha)


GAP = Result(
    "note:shill-tie-rule",
    "gap",
    "Step 1 of the proof of shill-proofness holds under the tie rule of step 3",
    [step_one_survives_step_three],
    about="prop:shill-proof",
    erratum=Erratum(
        severity="gap",
        place="the proof of prop:shill-proof",
        summary="Step 1 applies A1 to the payments after ties are broken, and the rule that step 3 "
        "picks need not meet it. The paper does assume A1 of the selected rule, but that cannot be "
        "assumed of a rule that the proof itself constructs. At first price, two buyers of value 1 "
        "with budgets 1/4 and 3/4 pay 1 in all beside a shill of value 1/2; step 3 splits their "
        "tie evenly, and the capped sum is 3/4. Step 3 also defines the rule twice there: "
        r"$\dot\alpha = \bar\alpha_N = (1, 1)$, where it charges both $p^{N*} = (1/4, 3/4)$ and "
        "$q = (1/2, 1/2)$. The rule also depends on the shills, and the proof ends at a feasible "
        "vector, not at an equilibrium. The proposition holds all the same, by a new proof.",
    ),
)

CAVEAT = Result(
    "note:shills-own-payments",
    "caveat",
    "Shill-proofness holds even if the shills' own payments count as revenue",
    [shill_proof_counting_shills],
    about="prop:shill-proof",
    erratum=Erratum(
        severity="wording",
        place="the paragraph before prop:shill-proof",
        summary="Elsewhere, revenue is the sum over all buyers. Here it must leave out the shills, "
        "as the proof does: if everyone is served at her bid, a shill adds her own payment and "
        "takes nothing from the others.",
    ),
)
