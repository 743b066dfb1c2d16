"""Needless pacing ends with no lower bound on the step size, so also where budgets bind."""

from claims.borgs.arithmetic import LOG_ORDER, exp_above_tangent, s, smallest, stepped
from claims.borgs.rounds import constant_is_positive
from claims.existence.log_lipschitz import log_distance, log_lipschitz
from claims.existence.smoothing import smoothing_keeps_A1, smoothing_keeps_A4
from claims.framework import Result, claim, lemma
from claims.model.assumptions import (
    A2,
    A4,
    positive_bound,
    positive_budgets,
    positive_kappa,
    smoothing_width,
)
from claims.model.definitions import below, in_positive_box, scaled, smoothed
from claims.model.dynamics import (
    WEIGHTS,
    C,
    T,
    approximation_share,
    min_budget,
    min_kappa,
    needlessly_paced,
    own_step_bound,
    positive_step,
    weights,
)
from claims.model.symbols import B, Buyer, V_bar, alpha, beta, buyer, delta, eta, gamma, kappa, t
from claims.settings.dynamics import WEIGHTS_LONG_RUN
from claims.weights.brackets import (
    SHORT_STEPS,
    closing_in,
    epsilon,
    high,
    low,
    nearly_still,
    obtain_pair,
    trap_comes_to_rest,
    trap_lasts,
    update_keeps_order,
    updated,
)
from claims.weights.rounds import in_box, update_in_logs
from logic import kernel
from logic.language import all_of, exists, exp, forall, implies, lam, log, minimum, size
from logic.library import logarithms, sums
from logic.proof import Proof
from logic.sorts import INT, REAL
from logic.terms import Term, variable

theta, rho = variable("theta", REAL), variable("rho", REAL)
SCALING = (*SHORT_STEPS, positive_kappa, A4)
resting = closing_in(low, high) & nearly_still(low, high)
balanced = forall(
    Buyer,
    lambda i: (
        (smoothed(high)[i] < (1 + theta) * B[i])
        & ((log(low[i]) > -epsilon) | (smoothed(low)[i] > (1 - theta) * B[i]))
    ),
)
gaps = lam(Buyer, lambda i: log(high[i]) - log(low[i]))
ENDS = (in_positive_box(low), in_positive_box(high))


@lemma(given=[positive_step, resting, forall(Buyer, lambda i: epsilon <= eta * theta * B[i])])
def resting_ends_are_balanced() -> Term:
    return balanced


@resting_ends_are_balanced.proof
def _(p: Proof) -> None:
    boxes = [resting, updated(p, low, resting), updated(p, high, resting)]
    p.well_defined(boxes)
    with p.given(buyer):
        updates = [p.use(update_in_logs, {alpha: end}, by=resting) for end in (low, high)]
        pushes = p.have(
            "neither end is pushed far",
            (eta * (smoothed(high)[buyer] - B[buyer]) < epsilon)
            & ((log(low[buyer]) > -epsilon) | (eta * (B[buyer] - smoothed(low)[buyer]) < epsilon)),
            by=[updates, resting, LOG_ORDER[0]],
        )
        small = p.hypothesis(p.statement.given[-1]).at(buyer)
        p.have(
            "so payments are near the budget",
            balanced.args[0](buyer),
            [pushes, small, positive_step],
        )


TOLERANCES = (theta > 0, 2 * theta <= 1, epsilon <= rho, 4 * theta <= rho * min_kappa)


@lemma(given=[SCALING, ENDS, balanced, rho > 0, TOLERANCES])
def balanced_ends_are_close() -> Term:
    return forall(Buyer, lambda i: gaps[i] <= rho)


@balanced_ends_are_close.proof
def _(p: Proof) -> None:
    largest, attained = kernel.split(p.fact(sums.finite_maximum, Buyer).at(gaps))
    k, hers = p.obtain("k", attained)
    widest, meaning = p.let("D", gaps[k])
    bound = p.have(
        "the widest gap", forall(Buyer, lambda i: gaps[i] <= widest), [largest, hers, meaning]
    )
    with p.given(widest > rho) as wide:
        raised = scaled(exp(widest), low)
        with p.given(buyer) as covers:
            p.have(
                "scale the lower end up by it",
                (high[buyer] <= low[buyer] * exp(widest))
                & implies(buyer == k, high[buyer] == low[buyer] * exp(widest)),
                by=[
                    stepped(p, low[buyer], widest, by=ENDS),
                    bound.at(buyer),
                    meaning,
                    ENDS,
                    LOG_ORDER[0],
                ],
            )
        rivals = p.apply("A1", p.use(smoothing_keeps_A1).at(raised, high, k), by=[covers, ENDS])
        factor = p.use(exp_above_tangent, {s: widest})
        grows = p.apply(
            "A4", p.use(smoothing_keeps_A4).at(low, exp(widest), k), [ENDS, factor, rho > 0]
        )
        growth = exp(kappa[k] * widest)
        more = p.have(
            "she pays much more at the upper end",
            smoothed(high)[k] >= growth * smoothed(low)[k],
            by=[rivals, grows, p.fact(logarithms.exp_inverts_log).at(widest)],
        )
        exponents = smallest(p, kappa, by=positive_kappa)
        much = p.have(
            "by a known factor",
            growth >= 1 + 4 * theta,
            by=[p.use(exp_above_tangent, {s: kappa[k] * widest}), exponents, TOLERANCES, rho > 0],
        )
        near = p.have(
            "but she pays nearly her budget at both",
            (smoothed(high)[k] < (1 + theta) * B[k]) & (smoothed(low)[k] > (1 - theta) * B[k]),
            by=[p.hypothesis(balanced).at(k), meaning, epsilon <= rho, ENDS[1], LOG_ORDER],
        )
        sign = p.hypothesis(positive_budgets).at(k)
        p.have("a contradiction", widest <= rho, by=[more, much, near, sign, TOLERANCES[:2]])
    p.have("so no gap is wide", p.goal, by=[wide, bound])


close = forall(Buyer, lambda i: gaps[i] <= rho)
inside = in_positive_box(alpha) & below(low, alpha) & below(alpha, high)


@lemma(given=[SHORT_STEPS, ENDS, close, inside])
def inside_pays_alike() -> Term:
    return smoothed(low)[buyer] - smoothed(alpha)[buyer] <= rho * C * B[buyer]


@inside_pays_alike.proof
def _(p: Proof) -> None:
    signs = p.use(constant_is_positive)
    p.well_defined([signs, smoothing_width, positive_bound, ENDS])
    lipschitz = p.use(log_lipschitz, {alpha: low, beta: alpha}, by=inside)
    distances = lam(Buyer, lambda j: abs(log(alpha[j]) - log(low[j])))
    with p.given(buyer) as each:
        p.have("no gap is wide", distances[buyer] <= rho, by=[close, inside, ENDS, LOG_ORDER[0]])
    largest = p.fact(sums.finite_maximum, Buyer).at(distances)
    near = p.have("nor the widest", (log_distance(low, alpha) <= rho) & (rho >= 0), [each, largest])
    slope = size(Buyer) * V_bar / delta
    constant = p.have("C in other words", slope == C * min_budget, by=[signs, smoothing_width])
    budget = p.have(
        "her budget is at least the smallest",
        (slope > 0) & (slope <= C * B[buyer]),
        by=[constant, signs, smallest(p, B, by=positive_budgets)],
    )
    p.have("combine", p.goal, by=[lipschitz, near, budget])


SMALL_STEPS = (*WEIGHTS, approximation_share, own_step_bound)
pacing_ends = exists(
    INT, lambda T: forall((INT, Buyer), lambda t, i: implies(t >= T, ~needlessly_paced(i, t)))
)


@claim(
    "note:mw-small-steps/pacing",
    given=[SMALL_STEPS, positive_kappa, A4],
    setting=WEIGHTS_LONG_RUN,
    cases=25,
)
def ends_under_A4() -> Term:
    r"""Under A4, and for every $\eta \le \delta/\bar V$, nobody is needlessly paced from some round
    on. So the share of such rounds vanishes."""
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
    p.have("so that round will do", p.goal, by=onward, using=[start])


RESULT = Result(
    "note:mw-small-steps",
    "sharper",
    "Under A4, any small step size ends needless pacing",
    [update_keeps_order, ends_under_A4],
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
