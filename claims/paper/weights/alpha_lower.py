"""Lemma 11 (lem:mw-alpha-lower). Under multiplicative weights, each multiplier has a positive lower
bound for all rounds.
"""

from pacecheck.claims.lemmas.borgs.exponentials import (
    LOG_ORDER,
    divided,
    exp_above_tangent,
    s,
    stepped,
)
from pacecheck.claims.lemmas.weights.rounds import (
    at_most_her_bid,
    in_box,
    round_in_logs,
    weights_start,
)
from pacecheck.claims.model.assumptions import (
    A5,
    SMOOTHING,
    positive_bound,
    positive_budgets,
    positive_mu,
)
from pacecheck.claims.model.definitions import in_positive_box, smoothed
from pacecheck.claims.model.dynamics import (
    WEIGHTS,
    bounded_below,
    excess,
    floor,
    positive_start,
    positive_step,
    weights,
)
from pacecheck.claims.model.symbols import B, Buyer, V_bar, alpha, alpha0, buyer, eta, mu, t
from pacecheck.claims.remarks.smoothing import (
    smoothed_bounds,
    smoothing_keeps_A1,
    smoothing_keeps_A5,
)
from pacecheck.counterexamples.models.weights import (
    WEIGHTS_ANY_STEP,
    WEIGHTS_WITH_THRESHOLD,
    alpha_hat,
)
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import (
    exists,
    exp,
    forall,
    implies,
    lam,
    log,
    maximum,
    minimum,
    when,
)
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Like, Term, as_sort, variable
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof, Reason

safe, most = variable("S", REAL), variable("K", REAL)
lowest_landing = safe * exp(-eta * most)


def overspends_mildly(time: Term, above: Term, by_at_most: Term) -> Term:
    over = excess(time, buyer)
    return implies(over > 0, (weights(time)[buyer] > above) & (over <= by_at_most))


_always_mildly = forall(INT, lambda t: implies(t >= 0, overspends_mildly(t, safe, most)))


@lemma(given=[positive_start, positive_step, safe > 0, _always_mildly, t >= 0])
def falls_only_from_above() -> Term:
    bottom = minimum(alpha0[buyer], lowest_landing)
    return (bottom > 0) & (weights(t)[buyer] >= bottom)


@falls_only_from_above.proof
def _(p: Proof) -> None:
    def above(time: Term | int) -> Term:
        return weights(time)[buyer] >= minimum(alpha0[buyer], lowest_landing)

    lowest = stepped(p, safe, -eta * most, by=safe > 0)
    first = p.have("at the start", above(0), by=p.use(weights_start))
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, above(now)) as onward:
        old, new, over = weights(now)[buyer], weights(now + 1)[buyer], excess(now, buyer)
        update = p.use(round_in_logs, {t: now + 1})
        with p.given(over <= 0) as within:
            push = p.have("she is pushed up", eta * over <= 0, by=positive_step)
            p.have("so she does not fall", new >= old, by=[push, update, LOG_ORDER])
        with p.given(over > 0) as beyond:
            high = p.have(
                "only a high bid can overspend, and by little",
                (old > safe) & (eta * over <= eta * most) & (eta * over > 0),
                by=[p.hypothesis(_always_mildly).at(now), positive_step],
            )
            known: Reason = [high, update, lowest, safe > 0, LOG_ORDER]
            p.have("so she lands high", new >= lowest_landing, by=known)
        p.have("in either case", above(now + 1), by=[within, beyond])
    always = p.induction("in every round", above, by=[first, onward])
    p.have("so in this one", p.goal, by=[always.at(t), t >= 0, lowest, positive_start])


@claim("lem:mw-alpha-lower/uniform", given=[WEIGHTS, t >= 0], setting=WEIGHTS_ANY_STEP)
def stays_above_floor() -> Term:
    r"""With $\bar V$ in place of her payments, a bound in closed form is
    $\min\{\alpha_i^0, (B_i/\bar V) e^{-\eta(\bar V - B_i)^+}\}$."""
    return (floor(buyer) > 0) & (weights(t)[buyer] >= floor(buyer))


@stays_above_floor.proof
def _(p: Proof) -> None:
    level, room = B[buyer] / V_bar, maximum(V_bar - B[buyer], 0)
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0) as mildly:
        known: Reason = [at_most_her_bid(p, now), in_box(p, now).at(buyer), positive_bound]
        p.have("she pays at most her bid", overspends_mildly(now, level, room), by=known)
    signs = [positive_budgets, positive_bound]
    p.use(falls_only_from_above, {safe: level, most: room}, by=[mildly, signs])


@claim("lem:mw-alpha-lower/exists", given=WEIGHTS, setting=WEIGHTS_ANY_STEP, cases=40)
def has_a_lower_bound() -> Term:
    """Each buyer's multiplier stays above some positive constant for ever."""
    return bounded_below


@has_a_lower_bound.proof
def _(p: Proof) -> None:
    always = p.use(stays_above_floor, every=[t])
    p.have("the floor is one", p.goal, by=[always, always.at(0)], using=[floor(buyer)])


def alone(own: Like) -> Term:
    """The multipliers at which only she bids."""
    return lam(Buyer, lambda j: when(j == buyer, as_sort(own, REAL), 0))


def paid_alone(own: Like) -> Term:
    return smoothed(alone(own))[buyer]


def is_affordable(own: Term) -> Term:
    return (own > 0) & (own <= 1) & (paid_alone(own) <= B[buyer])


affordable = Condition(
    "affordable multiplier",
    is_affordable(alpha_hat),
    r"$\hat\alpha_i$ lies in $(0, 1]$, and bidding it alone keeps the buyer within her budget.",
)
largest_excess = maximum(paid_alone(1) - B[buyer], 0)
own_floor = minimum(alpha0[buyer], alpha_hat * exp(-eta * largest_excess))
_bids_up_to = in_positive_box(alpha) & (alpha[buyer] <= safe) & (safe <= 1)


@lemma(given=[SMOOTHING, positive_mu, A5, _bids_up_to])
def pays_most_alone() -> Term:
    return smoothed(alpha)[buyer] <= paid_alone(safe)


@pays_most_alone.proof
def _(p: Proof) -> None:
    own = alpha[buyer]
    rivals = p.apply("A1", p.use(smoothing_keeps_A1).at(alpha, alone(own), buyer), by=_bids_up_to)
    with p.given(own < safe) as lower:
        responds = p.use(smoothing_keeps_A5).at(alone(safe), alone(own), buyer)
        grows = p.apply("A5", responds, by=_bids_up_to)
        exponent = mu[buyer] * log(safe / own)
        sign = p.have(
            "the exponent is not negative",
            exponent >= 0,
            by=[divided(p, safe, own, by=_bids_up_to), LOG_ORDER, _bids_up_to, positive_mu],
        )
        factor = p.have(
            "so the factor is at least 1",
            exp(exponent) >= 1,
            by=[sign, p.use(exp_above_tangent, {s: exponent})],
        )
        pays = p.use(smoothed_bounds, {alpha: alone(own)}, by=_bids_up_to)
        p.have("so she pays no less", paid_alone(own) <= paid_alone(safe), by=[grows, factor, pays])
    with p.given(own == safe) as same:
        p.have("she has not moved", alone(own) == alone(safe))
    p.have("combine", p.goal, by=[rivals, lower, same, _bids_up_to])


@claim("lem:mw-alpha-lower/threshold", given=WEIGHTS, setting=WEIGHTS_WITH_THRESHOLD, cases=40)
def can_afford_something() -> Term:
    r"""At some multiplier $\hat\alpha_i \in (0, 1]$, a buyer who bids alone is within her budget.
    Which multipliers these are depends only on $i$, $B_i$ and $\tilde p_i$."""
    return exists(REAL, lambda alpha_hat: is_affordable(alpha_hat))


@can_afford_something.proof
def _(p: Proof) -> None:
    level, signs = minimum(1, B[buyer] / V_bar), [positive_budgets, positive_bound]
    low = p.have("a low bid", (level > 0) & (level * V_bar <= B[buyer]), by=signs)
    pays = p.use(smoothed_bounds, {alpha: alone(level)}, by=low)
    found = p.have("she pays at most that bid", is_affordable(level), by=[pays, low])
    p.have("so there is one", p.goal, by=found, using=[level])


@claim(
    "lem:mw-alpha-lower/own-data",
    given=[WEIGHTS, affordable, t >= 0],
    setting=WEIGHTS_WITH_THRESHOLD,
)
def stays_above_own_floor() -> Term:
    r"""Each such $\hat\alpha_i$ gives the positive bound
    $\min\{\alpha_i^0, \hat\alpha_i e^{-\eta G_i^+}\}$, where $G_i^+$ is what she overspends when
    she bids her value alone. So $i$, $\eta$, $B_i$, $\tilde p_i$ and $\alpha_i^0$ fix a bound."""
    return (own_floor > 0) & (weights(t)[buyer] >= own_floor)


@stays_above_own_floor.proof
def _(p: Proof) -> None:
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0) as mildly:
        bids, box = weights(now), in_box(p, now)
        ever = p.use(pays_most_alone, {alpha: bids, safe: 1}, by=box)
        with p.given(bids[buyer] <= alpha_hat) as low:
            p.use(pays_most_alone, {alpha: bids, safe: alpha_hat}, by=[box, affordable])
        p.have(
            "she overspends only from above, and by no more than alone",
            overspends_mildly(now, alpha_hat, largest_excess),
            by=[ever, low, affordable],
        )
    p.use(falls_only_from_above, {safe: alpha_hat, most: largest_excess}, by=[mildly, affordable])


RESULT = Result(
    "lem:mw-alpha-lower",
    "lemma",
    "Multipliers stay away from zero",
    [has_a_lower_bound, can_afford_something, stays_above_own_floor, stays_above_floor],
    words="Under multiplicative weights, each buyer's multiplier has a positive lower bound that "
    "holds in every round. The step size and her own budget, start and smoothed payments fix it.",
    caveats=["The statement does not say that the bound is positive. Its proof and its use do."],
)
