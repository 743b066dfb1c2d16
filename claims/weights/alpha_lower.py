"""Multiplicative weights never drives a multiplier towards zero."""

from claims.borgs.arithmetic import LOG_ORDER, stepped
from claims.framework import Result, claim, lemma
from claims.model.assumptions import positive_bound, positive_budgets
from claims.model.dynamics import (
    WEIGHTS,
    excess,
    floor,
    positive_start,
    positive_step,
    weights,
)
from claims.model.symbols import B, V_bar, alpha0, buyer, eta, t
from claims.settings.weights import WEIGHTS_ANY_STEP
from claims.weights.rounds import at_most_her_bid, in_box, round_in_logs, weights_start
from logic.language import exists, exp, forall, implies, maximum, minimum
from logic.proof import Proof, Reason
from logic.sorts import INT, REAL
from logic.terms import Term, variable

safe, most = variable("S", REAL), variable("K", REAL)
lowest_landing = safe * exp(-eta * most)
bounded_below = exists(
    REAL,
    lambda alpha_bar: (
        (alpha_bar > 0) & forall(INT, lambda t: implies(t >= 0, weights(t)[buyer] >= alpha_bar))
    ),
)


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
    r"""One such bound is $\min\{\alpha_i^0, (B_i/\bar V) e^{-\eta(\bar V - B_i)^+}\}$. It depends
    on no other buyer's budget or start."""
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


RESULT = Result(
    "lem:mw-alpha-lower",
    "lemma",
    "Multipliers stay away from zero",
    [has_a_lower_bound, stays_above_floor],
    words="Under multiplicative weights, each buyer's multiplier has a positive lower bound that "
    "holds in every round and depends on her own data alone.",
    caveats=["The statement does not say that the bound is positive. Its proof and its use do."],
)
