"""On Proposition 6 (note:raising-multipliers). Raising the buyers who are paced without need may
stop short of the greatest feasible vector.
"""

from pacecheck.claims.mechanism_proofs import sums_and_powers
from pacecheck.claims.model.assumptions import A4, SMOOTHING, positive_budgets, positive_kappa
from pacecheck.claims.model.definitions import (
    below,
    feasible,
    is_smooth_equilibrium,
    scaled,
    smoothed,
)
from pacecheck.claims.model.symbols import B, Buyer, alpha, beta, buyer, kappa
from pacecheck.claims.remarks.smoothing import (
    smoothed_bounds,
    smoothing_keeps_A1,
    smoothing_keeps_A4,
)
from pacecheck.counterexamples.models.limits import (
    GREATEST,
    draw_feasible,
    draw_greatest,
    market_with_rational_equilibrium,
    planted,
)
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import greatest, lam
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof

STOPPED = (
    SMOOTHING,
    Condition(
        "nobody is left to raise",
        is_smooth_equilibrium(alpha),
        r"$\alpha$ is feasible, and no buyer is paced without need.",
    ),
    Condition("another feasible vector", feasible(smoothed, beta)),
)
STOPS = GREATEST.but(
    draws={alpha: planted, beta: lambda case: case.choose((draw_greatest, draw_feasible))(case)}
)
FLAT_PAYMENTS = ("capped", "posted-price", "rebate")


@claim(
    "note:raising-multipliers",
    given=STOPPED,
    setting=STOPS.but(markets=market_with_rational_equilibrium(FLAT_PAYMENTS)),
    expect="refuted",
)
def stops_at_the_greatest() -> Term:
    """Wherever the procedure has nobody left to raise, it is at the greatest feasible vector."""
    return below(beta, alpha)


@claim("note:raising-multipliers/repair", given=[STOPPED, positive_kappa, A4], setting=STOPS)
def stops_at_the_greatest_under_A4() -> Term:
    """Under A4, it can stop nowhere else."""
    return below(beta, alpha)


@stops_at_the_greatest_under_A4.proof
def _(p: Proof) -> None:
    stopped, other = is_smooth_equilibrium(alpha), feasible(smoothed, beta)
    (i,) = p.fix("i", Buyer)
    with p.given(i) as positive:
        bounds = p.use(smoothed_bounds, {buyer: i}, by=stopped)
        p.have(
            "a zero bid would leave budget", alpha[i] > 0, by=[bounds, stopped, positive_budgets]
        )
    ratios = lam(Buyer, lambda j: beta[j] / alpha[j])
    at_most, attained = kernel.split(p.fact(sums.finite_maximum, Buyer).at(ratios))
    k, is_largest = p.obtain("k", attained)
    factor, meaning = p.let("lambda", greatest(Buyer, lambda j: ratios[j]))
    raised = scaled(factor, alpha)
    covers = p.have(
        "scale up until the other vector is covered",
        below(beta, raised) & (beta[k] == raised[k]),
        by=[at_most, is_largest, meaning, positive],
    )
    with p.given(factor > 1) as otherwise:
        spent = p.have(
            "then buyer k is paced",
            smoothed(alpha)[k] == B[k],
            by=[covers, stopped, other, positive],
        )
        weaker = p.apply("by A1", p.use(smoothing_keeps_A1).at(raised, beta, k), by=[covers, other])
        scaling = p.apply("by A4", p.use(smoothing_keeps_A4).at(alpha, factor, k), by=positive)
        at = {sums_and_powers.x: factor, sums_and_powers.f: kappa[k]}
        growth = p.use(sums_and_powers.power_exceeds_one, at, by=positive_kappa)
        p.have(
            "and she overspends, which is absurd",
            factor <= 1,
            by=[spent, weaker, scaling, growth, other, positive_budgets],
        )
    p.have("so no scaling was needed", p.goal, by=[otherwise, covers, positive])


RESULT = Result(
    "note:raising-multipliers",
    "caveat",
    "Every way of raising needlessly paced buyers ends at the greatest vector",
    [stops_at_the_greatest],
    words="Wherever nobody is left to raise, the greatest feasible vector has been reached. The "
    "paper says only that raising needlessly paced buyers can reach it.",
    about="prop:existence-delta",
    repair=Result(
        "note:raising-multipliers/repair",
        "caveat",
        "Under A4 the procedure can stop only at the greatest vector",
        [stops_at_the_greatest_under_A4],
    ),
    caveats=[
        "The paper does not spell the procedure out. That some way of raising buyers reaches the "
        "greatest vector is neither proved nor refuted here, nor that any stops or converges."
    ],
    erratum=Erratum(
        severity="wording",
        place="the last paragraph of the section on existence",
        summary="The procedure does not say how far to raise a buyer, and under A1 alone that "
        r"matters. With $p = \min\{b, 1/4\}$, $v = 1$, $B = 1/4$ and $\delta = 1/2$, she spends "
        r"her budget from $\alpha = 1/2$ on. Raised only until she spends it, she stops there. "
        r"Raised as far as she can afford, she does reach the greatest vector, $\alpha = 1$.",
    ),
)
