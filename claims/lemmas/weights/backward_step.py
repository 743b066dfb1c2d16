"""A buyer who is needlessly paced was so in the round before. Coordinate bounds are enough."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, divided, exp_above_tangent, s
from pacecheck.claims.lemmas.weights.interval import interval_is_defined, lower_end_signs
from pacecheck.claims.lemmas.weights.rivals import only_rises_hurt, slopes
from pacecheck.claims.lemmas.weights.rounds import at_most_her_bid, in_box, paid, round_in_logs
from pacecheck.claims.model.assumptions import positive_budgets, positive_mu
from pacecheck.claims.model.continuity import with_entry
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.dynamics import (
    COORDINATE_INTERVAL,
    M_B,
    WEIGHTS,
    L,
    approximation_share,
    coordinate_bounds,
    coordinate_step_bound,
    excess,
    large_enough_step,
    needlessly_paced,
    nonnegative_constants,
    positive_step,
    raises_one,
    rise,
    rivals_effect,
    slack,
    weights,
    zeta,
)
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha, beta, buyer, eta, gamma, mu, t
from pacecheck.claims.paper.weights.log_step import rises_by_her_budget
from pacecheck.claims.remarks.smoothing import smoothing_keeps_A5
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import exp, log, total, when
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

GIVEN = (*WEIGHTS, *COORDINATE_INTERVAL)
needless = needlessly_paced(buyer, t)
old, new = weights(t - 1), weights(t)
halfway = with_entry(old, buyer, new[buyer])  # she has moved, and her rivals have not
over = excess(t - 1, buyer)


@lemma(given=[GIVEN, t >= 1, needless])
def rivals_explain_little() -> Term:
    return smoothed(halfway)[buyer] < (1 - gamma + zeta) * B[buyer]


@rivals_explain_little.proof
def _(p: Proof) -> None:
    interval_is_defined(p)
    boxes = [in_box(p, time, by=t >= 1) for time in (t - 1, t)]
    (a, b), (j,) = p.fix("a b", Vector), p.fix("j", Buyer)
    with p.given(a, b, j, raises_one(j, a, b), j != buyer, a[buyer] == halfway[buyer]) as each:
        p.apply("she bids low", p.hypothesis(coordinate_bounds).at(a, b, buyer, j), by=needless)
    hurt = p.use(only_rises_hurt, {alpha: halfway, beta: new, slopes: L[buyer]}, by=[boxes, each])
    with p.given(j) as rises:
        p.have(
            "each rival rises by little",
            when(j != buyer, L[buyer][j] * rise(halfway[j], new[j]), 0)
            <= eta * when(j != buyer, L[buyer][j] * B[j], 0),
            by=[
                p.use(rises_by_her_budget, {buyer: j}),
                p.hypothesis(nonnegative_constants).at(buyer, j),
            ],
        )
    harm = total(Buyer, lambda j: when(j != buyer, L[buyer][j] * rise(halfway[j], new[j]), 0))
    summed = p.by_summing("sum over the rivals", harm <= eta * rivals_effect(L, buyer), by=rises)
    short = p.have(
        "the step is short enough",
        eta * rivals_effect(L, buyer) <= zeta * B[buyer],
        by=[p.hypothesis(coordinate_step_bound).at(buyer), positive_step, slack, positive_budgets],
    )
    p.have("combine", p.goal, by=[hurt, summed, short, needless])


@lemma(given=[GIVEN, t >= 1, needless])
def she_was_within_budget() -> Term:
    return (over < 0) & (old[buyer] < new[buyer])


@she_was_within_budget.proof
def _(p: Proof) -> None:
    interval_is_defined(p)
    boxes = [in_box(p, time, by=t >= 1) for time in (t - 1, t)]
    update = p.use(round_in_logs)
    with p.given(over >= 0) as beyond:
        push = p.have("she is pushed down", eta * over >= 0, by=positive_step)
        fell = p.have(
            "so she fell",
            (new[buyer] <= old[buyer]) & (log(old[buyer]) - log(new[buyer]) == eta * over),
            by=[push, update, LOG_ORDER],
        )
        own = p.hypothesis(coordinate_bounds).at(halfway, old, buyer, buyer)
        bound = p.apply("her own move changes her payment by little", own, by=[boxes, fell])
        short = p.have(
            "the step is short enough",
            eta * L[buyer][buyer] <= 1,
            by=[p.hypothesis(coordinate_step_bound).at(buyer), positive_step],
        )
        p.have(
            "so she did not overshoot",
            smoothed(halfway)[buyer] >= B[buyer],
            [bound, fell, push, short],
        )
    within = p.have(
        "that contradicts the bound on her rivals",
        over < 0,
        by=[beyond, p.use(rivals_explain_little), slack, positive_budgets],
    )
    push = p.have("so she is pushed up", eta * over < 0, by=[within, positive_step])
    p.have("and rose", p.goal, by=[within, push, update, needless, approximation_share, LOG_ORDER])


_shortfall = variable("d", REAL)


@lemma(given=[GIVEN, _shortfall >= (gamma - zeta) * B[buyer]])
def long_step_gains_much() -> Term:
    return (1 - gamma) * exp(mu[buyer] * (eta * _shortfall)) >= 1 - gamma + zeta


@long_step_gains_much.proof
def _(p: Proof) -> None:
    interval_is_defined(p)
    signs, ratio = p.use(lower_end_signs), (1 - gamma) / (1 - gamma - zeta)
    gain = mu[buyer] * (eta * _shortfall)
    lower = p.have(
        "the step is long enough",
        eta * ((gamma - zeta) * M_B) >= log(ratio),
        [large_enough_step, signs],
    )
    hers = p.have(
        "she is as responsive as the least",
        mu[buyer] * _shortfall >= (gamma - zeta) * M_B,
        by=[signs, _shortfall >= (gamma - zeta) * B[buyer], positive_mu, slack],
    )
    logs = p.have("so", gain >= log(ratio), by=[lower, hers, positive_step])
    inverse = p.fact(logarithms.exp_inverts_log).at(gain)
    grows = p.have("exponentiate", exp(gain) >= ratio, by=[logs, inverse, LOG_ORDER])
    p.have("clear the divisor", p.goal, by=[grows, slack])


@lemma(given=[GIVEN, t >= 1, needless])
def needless_before() -> Term:
    return needlessly_paced(buyer, t - 1) & (
        log(new[buyer]) >= log(old[buyer]) + eta * gamma * B[buyer]
    )


@needless_before.proof
def _(p: Proof) -> None:
    boxes = [in_box(p, time, by=t >= 1) for time in (t - 1, t)]
    interval_is_defined(p, boxes)
    within, little = p.use(she_was_within_budget), p.use(rivals_explain_little)
    shortfall, meaning = p.let("d", -over)
    rose = p.have(
        "her step was not clipped",
        log(new[buyer]) - log(old[buyer]) == eta * shortfall,
        by=[p.use(round_in_logs), needless, approximation_share, meaning, LOG_ORDER],
    )
    responsive = p.use(smoothing_keeps_A5).at(halfway, old, buyer)
    grows = p.apply("A5 holds after smoothing", responsive, by=[boxes, within])
    gain = mu[buyer] * (eta * shortfall)
    raised = p.have(
        "so her own step raised her payment",
        paid(t - 1) * exp(gain) <= smoothed(halfway)[buyer],
        by=[grows, rose, divided(p, new[buyer], old[buyer], by=boxes)],
    )
    factor = p.have(
        "by a factor of at least 1",
        exp(gain) >= 1,
        by=[p.use(exp_above_tangent, {s: gain}), within, meaning, positive_mu, positive_step],
    )
    far = p.have(
        "she was far below her budget",
        shortfall >= (gamma - zeta) * B[buyer],
        by=[raised, factor, little, meaning, at_most_her_bid(p, t - 1, by=t >= 1)],
    )
    much = p.use(long_step_gains_much, {_shortfall: shortfall}, by=far)
    under = p.have(
        "so the factor outweighs her rivals",
        paid(t - 1) < (1 - gamma) * B[buyer],
        by=[raised, little, much, factor, positive_budgets],
    )
    p.have(
        "she was needlessly paced", p.goal, [under, within, needless, rose, meaning, positive_step]
    )
