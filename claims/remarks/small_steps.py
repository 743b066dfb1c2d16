"""On Theorem 6 (note:mw-small-steps and another). Needless pacing ends with no lower bound on the
step size, so also where budgets bind.
"""

from pacecheck.claims.lemmas.borgs.exponentials import smallest
from pacecheck.claims.lemmas.borgs.rounds import constant_is_positive
from pacecheck.claims.lemmas.weights.needless_rounds import cutoff, early_rounds_vanish
from pacecheck.claims.lemmas.weights.resting_traps import (
    balanced_ends_are_close,
    inside_pays_alike,
    resting_ends_are_balanced,
    theta,
)
from pacecheck.claims.lemmas.weights.rounds import in_box
from pacecheck.claims.lemmas.weights.traps import (
    epsilon,
    high,
    low,
    obtain_pair,
    trap_comes_to_rest,
    trap_lasts,
    update_keeps_order,
)
from pacecheck.claims.model.assumptions import A2, A4, positive_budgets, positive_kappa
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.dynamics import (
    WEIGHTS,
    C,
    T,
    approximation_share,
    min_budget,
    min_kappa,
    needlessly_paced,
    own_step_bound,
    pacing_vanishes,
    positive_step,
    weights,
)
from pacecheck.claims.model.symbols import B, Buyer, alpha, buyer, eta, gamma, kappa, t
from pacecheck.claims.paper.borgs.payment_bound import rho
from pacecheck.counterexamples.models.weights import WEIGHTS_LONG_RUN
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import all_of, exists, forall, implies, minimum
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof

SMALL_STEPS = (*WEIGHTS, approximation_share, own_step_bound)
pacing_ends = exists(
    INT,
    lambda T: (
        (T >= 0) & forall((INT, Buyer), lambda t, i: implies(t >= T, ~needlessly_paced(i, t)))
    ),
)


@claim(
    "note:mw-small-steps/pacing",
    given=[SMALL_STEPS, positive_kappa, A4],
    setting=WEIGHTS_LONG_RUN,
    cases=25,
)
def ends_under_A4() -> Term:
    r"""Under A4, and for every $\eta \le \delta/\bar V$, nobody is needlessly paced from some round
    on."""
    return pacing_ends


@ends_under_A4.proof
def _(p: Proof) -> None:
    signs, exponents = p.use(constant_is_positive), smallest(p, kappa, by=positive_kappa)
    gap, gap_is = p.let("rho", gamma / (2 * C))
    share, share_is = p.let("theta", minimum(gamma / 2, gap * min_kappa / 4))
    rest, rest_is = p.let("epsilon", minimum(gamma, gap, eta * share * min_budget))
    first = p.have(
        "choose a gap", (gap > 0) & (2 * gap * C == gamma), [gap_is, signs, approximation_share]
    )
    second = p.have(
        "a share of the budget",
        all_of(share > 0, 2 * share <= gamma, 4 * share <= gap * min_kappa),
        by=[share_is, first, exponents, approximation_share],
    )
    third = p.have(
        "and a speed",
        all_of(
            rest > 0,
            rest <= gamma,
            rest <= gap,
            forall(Buyer, lambda i: rest <= eta * share * B[i]),
        ),
        by=[rest_is, first, second, smallest(p, B, by=positive_budgets), positive_step],
    )
    start, trapped = p.obtain("T", p.use(trap_comes_to_rest, {epsilon: rest}, by=third))
    began, some_trap = kernel.split(trapped)
    a, b, trap = obtain_pair(p, some_trap)
    at = {low: a, high: b, epsilon: rest, theta: share, rho: gap}
    near = p.use(resting_ends_are_balanced, at, by=[trap, third])
    narrow = p.use(
        balanced_ends_are_close, at, by=[near, trap, first, second, third, approximation_share]
    )
    (now,) = p.fix("t", INT)
    with p.given(now, buyer, now >= start) as onward:
        still = p.use(trap_lasts, {low: a, high: b, T: start, t: now}, by=[trap, began])
        box = in_box(p, now, by=began)
        alike = p.use(inside_pays_alike, {**at, alpha: weights(now)}, by=[still, box, narrow])
        tangent = p.fact(logarithms.log_below_tangent).at(a[buyer], 1)
        spends = p.have(
            "a paced buyer nearly spends her budget at the lower end",
            implies(weights(now)[buyer] < 1 - gamma, smoothed(a)[buyer] > (1 - share) * B[buyer]),
            by=[near.at(buyer), still, tangent, logarithms.log_of_one, third],
        )
        p.have(
            "and so she does now",
            ~needlessly_paced(buyer, now),
            by=[spends, alike, first, second, positive_budgets],
        )
    p.have("so that round will do", p.goal, by=[onward, began], using=[start])


@claim(
    "note:mw-small-steps/share",
    given=[SMALL_STEPS, positive_kappa, A4],
    setting=WEIGHTS_LONG_RUN,
    tested_as=ends_under_A4,
)
def vanishes_under_A4() -> Term:
    """So the share of rounds in which a buyer is needlessly paced tends to zero."""
    return pacing_vanishes


@vanishes_under_A4.proof
def _(p: Proof) -> None:
    last, ended = p.obtain("T", p.use(ends_under_A4))
    _, none_later = kernel.split(ended)
    p.use(early_rounds_vanish, {cutoff: last}, by=none_later)


RESULT = Result(
    "note:mw-small-steps",
    "sharper",
    "Under A4, any small step size ends needless pacing",
    [update_keeps_order, ends_under_A4, vanishes_under_A4],
    words=r"Under A4 the second part of the theorem on multiplicative weights needs only "
    r"$\eta \le \delta/\bar V$, which leaves room for budgets that bind. Such steps keep the order "
    "of two runs, so a rising run and a falling one close in on every other.",
    about="thm:MW-avg-conv",
)


@claim("note:mw-small-steps-A2", given=[SMALL_STEPS, A2], setting=WEIGHTS_LONG_RUN, cases=25)
def ends_under_A2() -> Term:
    r"""With A2 in place of A4, and for every $\eta \le \delta/\bar V$, nobody is needlessly paced
    from some round on."""
    return pacing_ends


CONJECTURE = Result(
    "note:mw-small-steps-A2",
    "conjecture",
    "Under A2, any small step size ends needless pacing",
    [ends_under_A2],
    about="thm:MW-avg-conv",
    caveats=[
        "Runs were followed for a few dozen rounds, and no finite run can refute this claim. A "
        "proof lacks two steps: that the rising and the falling run tend to equilibria, and that "
        "A2 for the smoothed payments makes these equal."
    ],
)
