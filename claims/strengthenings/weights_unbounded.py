"""A1 and A5 bound a payment by themselves, so two lemmas need no bound on values."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, divided, exp_above_tangent, s
from pacecheck.claims.lemmas.weights.rounds import in_box, round_in_logs
from pacecheck.claims.model.assumptions import (
    A1,
    A5,
    bounded_values,
    individually_rational,
    measurable_payments,
    positive_budgets,
    positive_mu,
    smoothing_width,
)
from pacecheck.claims.model.continuity import ONES, with_entry
from pacecheck.claims.model.definitions import in_positive_box, nonnegative, smoothed
from pacecheck.claims.model.dynamics import WEIGHTS, bounded_below, positive_step, weights
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Vector,
    alpha,
    alpha0,
    beta,
    buyer,
    delta,
    eta,
    mu,
    pay,
    t,
)
from pacecheck.claims.paper.weights import log_step
from pacecheck.claims.paper.weights.alpha_lower import (
    falls_only_from_above,
    most,
    overspends_mildly,
    safe,
)
from pacecheck.claims.remarks.smoothing import ceiling, is_draw, payment_of
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    between,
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
from pacecheck.logic.kernel.library import expectation, logarithms
from pacecheck.logic.kernel.library.notions import times
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Like, Term, as_sort, variable
from pacecheck.logic.tactics.proof import Proof, Reason

RESPONSIVE = (A1, A5, positive_mu, measurable_payments, smoothing_width, in_positive_box(alpha))
unopposed = lam(Buyer, lambda j: when(j == buyer, 1, 0))
top_payment = pay(unopposed)[buyer]
_bottom = variable("m", REAL)
_better_placed = (
    nonnegative(alpha)
    & (beta[buyer] > 0)
    & between(beta[buyer], alpha[buyer], 1)
    & forall(Buyer, lambda j: implies(j != buyer, alpha[j] <= beta[j]))
)


def _growth(high: Like, low: Like) -> Term:
    return exp(mu[buyer] * (log(high) - log(low)))


@lemma(given=[A1, A5, _better_placed])
def better_placed_pays_more() -> Term:
    return pay(alpha)[buyer] >= pay(beta)[buyer] * _growth(alpha[buyer], beta[buyer])


@better_placed_pays_more.proof
def _(p: Proof) -> None:
    halfway = with_entry(beta, buyer, alpha[buyer])
    grown = pay(halfway)[buyer] >= pay(beta)[buyer] * _growth(alpha[buyer], beta[buyer])
    rivals = p.apply("A1", p.hypothesis(A1).at(halfway, alpha, buyer), by=_better_placed)
    with p.given(alpha[buyer] > beta[buyer]) as higher:
        own = p.apply("A5", p.hypothesis(A5).at(halfway, beta, buyer), by=_better_placed)
        p.have("in logs", grown, by=[own, divided(p, alpha[buyer], beta[buyer], by=_better_placed)])
    with p.given(alpha[buyer] == beta[buyer]) as same:
        still = p.have("she has not moved", halfway == beta)
        one = p.use(exp_above_tangent, {s: mu[buyer] * (log(alpha[buyer]) - log(beta[buyer]))})
        p.have("so the factor is 1", grown, by=[still, one])
    p.have("combine", p.goal, by=[rivals, higher, same, _better_placed])


def _on_each_draw(bottom: Term) -> Term:
    return forall(Vector, lambda e: implies(is_draw(e), pay(times(alpha, e))[buyer] >= bottom))


def _draw_is_inside(p: Proof, e: Term) -> Theorem:
    drawn = times(alpha, e)
    return p.have(
        "a draw lowers each bid by at most the width",
        forall(
            Buyer, lambda j: (drawn[j] > 0) & between((1 - delta) * alpha[j], drawn[j], alpha[j])
        ),
        by=[in_positive_box(alpha), smoothing_width],
    )


_high_enough = (ceiling >= 0) & (top_payment <= ceiling * (1 - mu[buyer] * log(alpha[buyer])))


@lemma(given=[RESPONSIVE, _on_each_draw(_bottom), _high_enough])
def low_bids_pay_little() -> Term:
    return between(_bottom, smoothed(alpha)[buyer], ceiling)


@low_bids_pay_little.proof
def _(p: Proof) -> None:
    (e,) = p.fix("e", Vector)
    drawn, box = times(alpha, e), in_positive_box(alpha)
    with p.given(e, is_draw(e)) as capped:
        inside = _draw_is_inside(p, e)
        more = p.use(better_placed_pays_more, {alpha: unopposed, beta: drawn}, by=[inside, box])
        gap = log(unopposed[buyer]) - log(drawn[buyer])
        far = p.have(
            "she is far from bidding her value",
            (gap >= -log(alpha[buyer])) & (log(alpha[buyer]) <= 0),
            by=[inside.at(buyer), p.hypothesis(box).at(buyer), LOG_ORDER],
        )
        factor, least = exp(mu[buyer] * gap), 1 - mu[buyer] * log(alpha[buyer])
        large = p.have(
            "so the factor is large",
            (factor >= least) & (least >= 1),
            by=[far, p.use(exp_above_tangent, {s: mu[buyer] * gap}), positive_mu],
        )
        p.have(
            "and her payment is small", pay(drawn)[buyer] <= ceiling, [more, large, _high_enough]
        )
    fact = p.fact(expectation.mean_between_bounds, Buyer)
    bounds = p.apply(
        "take expectations",
        fact.at(payment_of(buyer), alpha, 1 - delta, _bottom, ceiling),
        by=[capped, _on_each_draw(_bottom), measurable_payments, smoothing_width],
    )
    p.have("that is the smoothed payment", p.goal, by=[bounds, p.unfold(smoothed(alpha)[buyer])])


@lemma(given=[RESPONSIVE, _high_enough])
def low_bids_pay_little_without_IR() -> Term:
    return smoothed(alpha)[buyer] <= ceiling


@low_bids_pay_little_without_IR.proof
def _(p: Proof) -> None:
    (e,) = p.fix("e", Vector)
    drawn, box = times(alpha, e), in_positive_box(alpha)
    worst = with_entry(ONES, buyer, (1 - delta) * alpha[buyer])
    most_growth = _growth(1, worst[buyer])
    bottom = minimum(pay(worst)[buyer], 0) * most_growth
    sign = p.have("her lowest bid is positive", worst[buyer] > 0, by=[box, smoothing_width])
    with p.given(e, is_draw(e)) as floored:
        inside = _draw_is_inside(p, e)
        more = p.use(better_placed_pays_more, {alpha: drawn, beta: worst}, by=[inside, box, sign])
        below = p.have(
            "she bids at most 1", log(drawn[buyer]) <= log(1), [inside.at(buyer), box, LOG_ORDER[0]]
        )
        growth = _growth(drawn[buyer], worst[buyer])
        exponents = p.have("so", growth.args[0] <= most_growth.args[0], by=[below, positive_mu])
        factor = p.have(
            "the factor is bounded",
            (growth > 0) & (growth <= most_growth),
            by=[
                exponents,
                logarithms.exp_inverts_log,
                p.fact(LOG_ORDER[0]).at(most_growth, growth),
            ],
        )
        p.have("and so is any refund", pay(drawn)[buyer] >= bottom, by=[more, factor])
    p.use(low_bids_pay_little, {_bottom: bottom}, by=floored)


def _bids_at_most_one(p: Proof, time: Term, by: Reason = ()) -> Theorem:
    box = in_box(p, time, by)
    logs = p.have(
        "her multiplier is at most 1", log(weights(time)[buyer]) <= 0, [box.at(buyer), LOG_ORDER]
    )
    return p.have(
        "so",
        in_positive_box(weights(time)) & (mu[buyer] * log(weights(time)[buyer]) <= 0),
        [box, logs, positive_mu],
    )


@stronger(
    "lem:mw-alpha-lower/exists",
    given=[c for c in WEIGHTS if c not in (bounded_values, individually_rational)],
)
def multipliers_are_bounded_without_IR() -> Term:
    """A multiplier stays between two positive constants even where values are unbounded, or where
    payments are negative or exceed the bid."""
    bounded_above = exists(
        REAL,
        lambda alpha_bar: (
            (alpha_bar > 0) & forall(INT, lambda t: implies(t >= 0, weights(t)[buyer] <= alpha_bar))
        ),
    )
    return bounded_below & bounded_above


@multipliers_are_bounded_without_IR.proof
def _(p: Proof) -> None:
    top, depth = maximum(top_payment, 0), -top_payment / (mu[buyer] * B[buyer])
    level, signs = exp(depth), (positive_mu, positive_budgets)
    inverse = p.fact(logarithms.exp_inverts_log).at(depth)
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0) as mildly:
        bids, known = weights(now), _bids_at_most_one(p, now)
        bounded = p.use(low_bids_pay_little_without_IR, {alpha: bids, ceiling: top}, by=known)
        with p.given(bids[buyer] <= level) as low:
            deep = p.have("she bids low", log(bids[buyer]) <= depth, [known, inverse, LOG_ORDER[0]])
            at = {alpha: bids, ceiling: B[buyer]}
            p.use(low_bids_pay_little_without_IR, at, by=[known, deep, signs])
        p.have(
            "so she overspends mildly", overspends_mildly(now, level, top), [bounded, low, signs]
        )
    always = p.use(falls_only_from_above, {safe: level, most: top}, every=[t], by=[mildly, inverse])
    bottom = minimum(alpha0[buyer], level * exp(-eta * top))
    lower = p.have(
        "that gives a lower bound", bounded_below, [always, always.at(0)], using=[bottom]
    )
    with p.given(now, now >= 0) as capped:
        p.have("1 is an upper bound", weights(now)[buyer] <= 1, by=in_box(p, now))
    upper = p.have("so there is one", p.goal.args[1], by=capped, using=[as_sort(1, REAL)])
    p.have("both", p.goal, by=[lower, upper])


@stronger("lem:mw-log-step/upward", given=[c for c in log_step.GIVEN if c is not bounded_values])
def rises_little_for_any_values() -> Term:
    r"""A log-multiplier rises by at most $\eta B_i$ in a round, even where values are unbounded."""
    return log_step.rises_little.conclusion


@rises_little_for_any_values.proof
def _(p: Proof) -> None:
    log_step.logs_are_defined(p)
    bids, known = weights(t - 1), _bids_at_most_one(p, t - 1, by=t >= 1)
    (e,) = p.fix("e", Vector)
    with p.given(e, is_draw(e)) as draws:
        rational = p.hypothesis(individually_rational).at(times(bids, e), buyer)
        bounds = p.apply("IR holds on each draw", rational, by=[known, smoothing_width])
        p.have("so no draw is a refund", pay(times(bids, e))[buyer] >= 0, by=bounds)
    at: dict[Term, Like] = {alpha: bids, _bottom: 0, ceiling: maximum(top_payment, 0)}
    sign = p.use(low_bids_pay_little, at, by=[known, draws])
    p.have(
        "no payment is negative",
        p.goal,
        [sign, p.use(round_in_logs), positive_step, positive_budgets],
    )
