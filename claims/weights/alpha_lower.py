"""Multiplicative weights never drives a multiplier towards zero."""

from claims.borgs.arithmetic import LOG_ORDER, stepped
from claims.framework import Result, claim, lemma
from claims.model.assumptions import positive_bound, positive_budgets
from claims.model.dynamics import (
    DYNAMICS,
    WEIGHTS,
    excess,
    floor,
    positive_start,
    positive_step,
    weights,
)
from claims.model.symbols import B, V_bar, buyer, eta, t
from claims.settings.weights import WEIGHTS_ANY_STEP
from claims.weights.rounds import at_most_her_bid, round_in_logs, weights_start
from logic.language import exists, exp, forall, implies, maximum
from logic.proof import Proof, Reason
from logic.sorts import INT, REAL
from logic.terms import Term

safe = B[buyer] / V_bar
longest_fall = -eta * maximum(V_bar - B[buyer], 0)


@lemma(given=[DYNAMICS, t >= 1])
def falls_only_from_above() -> Term:
    new = weights(t)[buyer]
    return (safe * exp(longest_fall) > 0) & (
        (new >= weights(t - 1)[buyer]) | (new >= safe * exp(longest_fall))
    )


@falls_only_from_above.proof
def _(p: Proof) -> None:
    old, new, over = weights(t - 1)[buyer], weights(t)[buyer], excess(t - 1, buyer)
    update, bid = p.use(round_in_logs), at_most_her_bid(p, t - 1, by=t >= 1)
    lowest = stepped(p, safe, longest_fall, by=[positive_budgets, positive_bound])
    with p.given(over <= 0) as within:
        push = p.have("she is pushed up", eta * over <= 0, by=positive_step)
        p.have("so she does not fall", new >= old, by=[push, update, LOG_ORDER])
    with p.given(over > 0) as beyond:
        box = p.have("her multiplier is at most 1", old <= 1, by=update)
        high = p.have(
            "only a high bid can overspend, and by little",
            (old > safe) & (safe > 0) & (-eta * over >= longest_fall) & (eta * over > 0),
            by=[bid, box, positive_bound, positive_budgets, positive_step],
        )
        p.have(
            "so she lands high", new >= safe * exp(longest_fall), [high, update, lowest, LOG_ORDER]
        )
    p.have("in either case", p.goal, by=[within, beyond, lowest])


@claim("lem:mw-alpha-lower/uniform", given=[WEIGHTS, t >= 0], setting=WEIGHTS_ANY_STEP)
def stays_above_floor() -> Term:
    r"""One such bound is $\min\{\alpha_i^0, (B_i/\bar V) e^{-\eta(\bar V - B_i)^+}\}$. It depends
    on no other buyer's budget or start."""
    return (floor(buyer) > 0) & (weights(t)[buyer] >= floor(buyer))


@stays_above_floor.proof
def _(p: Proof) -> None:
    def above(time: Term | int) -> Term:
        return (floor(buyer) > 0) & (weights(time)[buyer] >= floor(buyer))

    signs: Reason = [p.use(falls_only_from_above, {t: 1}), positive_start]
    first = p.have("at the start", above(0), by=[p.use(weights_start), signs])
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, above(now)) as onward:
        p.have("in the next round", above(now + 1), by=p.use(falls_only_from_above, {t: now + 1}))
    always = p.induction("in every round", above, by=[first, onward])
    p.have("so in this one", p.goal, by=[always.at(t), t >= 0])


@claim("lem:mw-alpha-lower/exists", given=WEIGHTS, setting=WEIGHTS_ANY_STEP, cases=40)
def has_a_lower_bound() -> Term:
    """Each buyer's multiplier stays above some positive constant for ever."""
    return exists(
        REAL,
        lambda alpha_bar: (
            (alpha_bar > 0) & forall(INT, lambda t: implies(t >= 0, weights(t)[buyer] >= alpha_bar))
        ),
    )


@has_a_lower_bound.proof
def _(p: Proof) -> None:
    always = p.use(stays_above_floor, every=[t])
    p.have("the floor is one", p.goal, by=[always, always.at(0)], using=[floor(buyer)])


RESULT = Result(
    "lem:mw-alpha-lower",
    "lemma",
    "Multipliers stay away from zero",
    [has_a_lower_bound, stays_above_floor],
    words="Under multiplicative weights, each buyer's multiplier has a positive lower bound that "
    "holds in every round and depends on her own data alone.",
    caveats=["The statement does not say that the bound is positive. Its proof and its use do."],
)
