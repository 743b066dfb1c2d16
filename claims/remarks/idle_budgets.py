"""On Theorem 6 (note:mw-idle-budgets). With two or more buyers, the theorem's interval of step
sizes keeps every budget from binding.
"""

from pacecheck.claims.lemmas.borgs.exponentials import divided, exp_above_tangent, s, stepped
from pacecheck.claims.lemmas.weights.interval import (
    interval_is_defined,
    largest_ratio,
    lower_end_signs,
)
from pacecheck.claims.model.assumptions import (
    A5,
    SMOOTHING,
    positive_bound,
    positive_budgets,
    positive_mu,
    smoothing_width,
)
from pacecheck.claims.model.continuity import ONES, with_entry
from pacecheck.claims.model.definitions import in_unit_box, is_smooth_equilibrium, smoothed
from pacecheck.claims.model.dynamics import (
    M_B,
    R_B,
    approximation_share,
    large_enough_step,
    over_rivals,
    positive_step,
    rival_step_bound,
    slack,
    zeta,
)
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    V_bar,
    alpha,
    beta,
    buyer,
    delta,
    eta,
    gamma,
    mu,
)
from pacecheck.claims.paper.existence.log_lipschitz import mover, one_bid_rises
from pacecheck.claims.paper.weights.average_convergence import THEOREM
from pacecheck.claims.remarks.smoothing import ceiling, smoothed_bounds, smoothing_keeps_A5
from pacecheck.counterexamples.models.weights import RIVALS_IN_INTERVAL, WEIGHTS_IN_INTERVAL
from pacecheck.framework import Erratum, Result, claim, lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import exp, forall, log, size
from pacecheck.logic.kernel.library import logarithms, sums
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof, Reason

rivals = Condition("two or more buyers", size(Buyer) >= 2, "There are at least two buyers.")
RESPONSIVE = (*SMOOTHING, positive_mu, A5, in_unit_box(alpha))
payment = smoothed(alpha)[buyer]


@lemma(given=[RESPONSIVE, alpha[buyer] > 0, s > 0])
def nearly_bounded() -> Term:
    return delta * mu[buyer] * payment <= V_bar + mu[buyer] * V_bar * s


@nearly_bounded.proof
def _(p: Proof) -> None:
    ranges = [in_unit_box(alpha), alpha[buyer] > 0]
    entry, meaning = p.let("b", alpha[buyer] * exp(-s))
    lowered = p.have(
        "lower her bid a little",
        (entry > 0) & (entry < alpha[buyer]) & (log(alpha[buyer]) - log(entry) == s),
        by=[stepped(p, alpha[buyer], -s), meaning, s > 0],
    )
    point = with_entry(alpha, buyer, entry)
    less = smoothed(point)[buyer]
    move = {alpha: point, beta: alpha, mover: buyer, ceiling: V_bar}
    lipschitz = p.use(one_bid_rises, move, by=[ranges, lowered, positive_bound])
    close = p.have(
        "her payment falls by little",
        delta * (payment - less) <= V_bar * s,
        by=[lipschitz, lowered, smoothing_width],
    )
    responsive = p.use(smoothing_keeps_A5).at(alpha, point, buyer)
    grows = p.apply("A5 holds after smoothing", responsive, by=[ranges, lowered])
    ratio = divided(p, alpha[buyer], entry, by=lowered)
    factor = p.have("in logs", payment >= less * exp(mu[buyer] * s), by=[grows, ratio, lowered])
    sign = p.use(smoothed_bounds, {alpha: point}, by=[ranges, lowered])
    share = p.have(
        "but by a fixed share",
        payment - less >= less * mu[buyer] * s,
        by=[factor, sign, p.use(exp_above_tangent, {s: mu[buyer] * s})],
    )
    small = p.have(
        "so it is small", delta * mu[buyer] * less <= V_bar, [close, share, s > 0, smoothing_width]
    )
    p.have("and was nearly as small", p.goal, by=[small, close, positive_mu])


@lemma(given=RESPONSIVE)
def responsive_payments_are_small() -> Term:
    return delta * mu[buyer] * payment <= V_bar


@responsive_payments_are_small.proof
def _(p: Proof) -> None:
    signs: Reason = [p.hypothesis(positive_mu).at(buyer), positive_bound]
    with p.given(~p.goal) as otherwise:
        box = p.hypothesis(in_unit_box(alpha)).at(buyer)
        bid = p.use(smoothed_bounds, by=in_unit_box(alpha))
        bids = p.have("she bids", alpha[buyer] > 0, by=[bid, box, signs])
        gap = (delta * mu[buyer] * payment - V_bar) / (2 * mu[buyer] * V_bar)
        bound = p.use(nearly_bounded, {s: gap}, by=[bids, signs])
        p.have("a small enough move contradicts it", p.goal, by=[bound, signs])
    p.have("so the bound holds", p.goal, by=otherwise)


@lemma(given=positive_budgets)
def ratio_counts_rivals() -> Term:
    return size(Buyer) - 1 <= R_B


@ratio_counts_rivals.proof
def _(p: Proof) -> None:
    attained = p.fact(sums.finite_minimum, Buyer).at(B)
    poorest, hers = p.obtain("k", kernel.split(attained)[1])
    lowest = p.have(
        "the poorest buyer", forall(Buyer, lambda j: B[j] >= B[poorest]), [attained, hers]
    )
    single = p.fact(sums.sum_single, Buyer).at(poorest, B[poorest])
    others = p.by_summing(
        "each rival has as much",
        over_rivals(poorest, B) >= B[poorest] * size(Buyer) - B[poorest],
        by=[lowest, single],
    )
    p.have("divide by her budget", p.goal, by=[others, p.use(largest_ratio), positive_budgets])


@lemma(given=[THEOREM, R_B > 0])
def budgets_are_huge() -> Term:
    return R_B * V_bar < gamma * delta * (mu[buyer] * B[buyer])


@budgets_are_huge.proof
def _(p: Proof) -> None:
    interval_is_defined(p)
    signs, ratio = p.use(lower_end_signs), (1 - gamma) / (1 - gamma - zeta)
    tangent = p.fact(logarithms.log_below_tangent).at(1 - gamma - zeta, 1 - gamma)
    logs = divided(p, 1 - gamma, 1 - gamma - zeta, by=slack)
    above = p.have("log is concave", (1 - gamma) * log(ratio) > zeta, by=[tangent, logs, slack])
    long = p.have(
        "the step is long", eta * ((gamma - zeta) * M_B) >= log(ratio), [large_enough_step, signs]
    )
    lower = p.have(
        "so", eta * (1 - gamma) * ((gamma - zeta) * M_B) > zeta, [above, long, approximation_share]
    )
    upper = p.have(
        "and it is short",
        eta * (1 - gamma) * (R_B * V_bar) <= zeta * delta,
        by=[rival_step_bound, R_B > 0, approximation_share, positive_bound],
    )
    both = p.have(
        "compare the two ends",
        R_B * V_bar < delta * ((gamma - zeta) * M_B),
        by=[lower, upper, positive_step, approximation_share, smoothing_width],
    )
    hers = p.have(
        "for this buyer", (gamma - zeta) * M_B <= gamma * (mu[buyer] * B[buyer]), [signs, slack]
    )
    p.have("combine", p.goal, by=[both, hers, smoothing_width])


@claim(
    "note:mw-idle-budgets/payments",
    given=[THEOREM, rivals, in_unit_box(alpha)],
    setting=RIVALS_IN_INTERVAL,
    cases=50,
)
def payments_are_low() -> Term:
    r"""With $n \ge 2$ buyers, the theorem's hypotheses keep each smoothed payment below
    $\gamma B_i/(n-1)$, whatever the multipliers."""
    return payment < gamma * B[buyer] / (size(Buyer) - 1)


@payments_are_low.proof
def _(p: Proof) -> None:
    interval_is_defined(p, rivals)
    count = p.use(ratio_counts_rivals)
    huge = p.use(budgets_are_huge, by=[count, rivals])
    signs: Reason = [p.hypothesis(positive_mu).at(buyer), smoothing_width]
    scaled = p.have(
        "the budget outweighs any payment",
        R_B * payment < gamma * B[buyer],
        by=[huge, p.use(responsive_payments_are_small), count, rivals, signs],
    )
    sign = p.use(smoothed_bounds, by=in_unit_box(alpha))
    p.have("count the rivals", p.goal, by=[scaled, count, rivals, sign])


@claim(
    "note:mw-idle-budgets/equilibrium",
    given=[THEOREM, rivals, in_unit_box(alpha)],
    setting=RIVALS_IN_INTERVAL,
    cases=50,
)
def nobody_is_paced() -> Term:
    """So the smoothed mechanism has exactly one equilibrium, in which nobody is paced."""
    return is_smooth_equilibrium(alpha) == forall(Buyer, lambda i: alpha[i] == 1)


@nobody_is_paced.proof
def _(p: Proof) -> None:
    interval_is_defined(p)
    with p.given(buyer) as idle:
        known: Reason = [p.use(payments_are_low), rivals, approximation_share, positive_budgets]
        p.have("she has budget left", payment < B[buyer], by=known)
    p.have("so she is not paced", p.goal, by=[idle, in_unit_box(alpha)])


@claim(
    "note:mw-idle-budgets/lone-buyer",
    given=THEOREM,
    setting=WEIGHTS_IN_INTERVAL,
    instance={
        "market": {"mechanism": "first-price", "values": [[1]], "budgets": ["1/2"]},
        "symbols": {
            "V_bar": 1,
            "delta": "1/2",
            "gamma": "1/2",
            "zeta": "1/100",
            "eta": "1/2",
            "alpha0": [1],
            "i": 0,
        },
    },
)
def lone_budget_can_bind() -> Term:
    """A lone buyer is the exception: she can meet the hypotheses with a budget that binds."""
    return (size(Buyer) == 1) & (smoothed(ONES)[buyer] > B[buyer])


RESULT = Result(
    "note:mw-idle-budgets",
    "caveat",
    "With two or more buyers, no budget can bind",
    [payments_are_low, nobody_is_paced, lone_budget_can_bind],
    words="The interval of step sizes is empty unless budgets are huge, while A5 keeps smoothed "
    "payments small. So with two or more buyers the theorem covers only markets in which nobody "
    "needs pacing.",
    about="thm:MW-avg-conv",
    erratum=Erratum(
        severity="vacuous",
        place="the interval of step sizes in thm:MW-avg-conv",
        summary="The theorem is true. But with two or more buyers its interval is empty whenever "
        "some budget could bind. Part 1 holds for every step size. Under A4, part 2 holds for "
        r"every $\eta \le \delta/\bar V$ (note:mw-small-steps), which covers budgets that bind. "
        "The closing remark's coordinate bounds can also admit them.",
    ),
)
