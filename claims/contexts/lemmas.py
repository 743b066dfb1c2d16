"""Small lemmas for the prover of printed steps. Each is about given terms, with no quantifier."""

from collections.abc import Callable

from pacecheck.claims.lemmas.borgs import rounds as borgs_rounds
from pacecheck.claims.lemmas.borgs.exponentials import (
    LOG_ORDER,
    exp_cancels,
    log_of_ratio,
    r,
    s,
    x,
)
from pacecheck.claims.lemmas.weights import backward_step
from pacecheck.claims.lemmas.weights import rounds as weights_rounds
from pacecheck.claims.model import dynamics
from pacecheck.claims.model.assumptions import (
    A1,
    A3,
    A4,
    A5,
    MODEL,
    SMOOTHING,
    individually_rational,
    positive_bound,
    positive_kappa,
    positive_mu,
)
from pacecheck.claims.model.definitions import (
    below,
    in_positive_box,
    nonnegative,
    revenue,
    scaled,
    smoothed,
)
from pacecheck.claims.model.dynamics import borgs, only_differ_at, positive_start, weights
from pacecheck.claims.model.symbols import (
    Buyer,
    V_bar,
    allocate,
    alpha,
    alpha0,
    beta,
    buyer,
    delta,
    eta,
    kappa,
    mu,
    pay,
    t,
    v,
)
from pacecheck.claims.paper.borgs.payment_update import factor, leader_pays_more
from pacecheck.claims.paper.existence.log_lipschitz import mover, one_bid_moves
from pacecheck.claims.paper.weights.average_convergence import with_generic_constants
from pacecheck.claims.remarks import smoothing
from pacecheck.claims.remarks.smoothing import ceiling
from pacecheck.framework import Given, conditions, lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    all_of,
    exp,
    fresh,
    implies,
    log,
    minimum,
    power,
    size,
)
from pacecheck.logic.kernel.library import logarithms, sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.proof import Proof, Reason

z = variable("scale", REAL)
INVERSE = logarithms.exp_inverts_log


def direct(id: str, given: Given, conclusion: Term, by: Callable[[Proof], Reason]) -> Statement:
    """A lemma that is one step from its hypotheses and these reasons."""

    def script(p: Proof) -> None:
        p.have("at once", p.goal, by=[by(p), [c for c in p.statement.given if c not in SMOOTHING]])

    return Statement(id=id, given=conditions(given), conclusion=conclusion, script=script)


exp_is_positive = direct(
    "exp-is-positive",
    (),
    all_of(exp(s) > 0, log(exp(s)) == s, (s > 0) == (exp(s) > 1), (s < 0) == (exp(s) < 1)),
    lambda p: [INVERSE, LOG_ORDER],
)
log_has_a_sign = direct(
    "log-has-a-sign",
    x > 0,
    ((x > 1) == (log(x) > 0)) & ((x < 1) == (log(x) < 0)),
    lambda p: LOG_ORDER,
)
log_of_product = direct(
    "log-of-a-product",
    [x > 0, r > 0],
    (x * r > 0) & (log(x * r) == log(x) + log(r)),
    lambda p: p.fact(logarithms.log_of_product).at(x, r),
)
log_increases = direct(
    "log-increases", [x > 0, r > 0], (x < r) == (log(x) < log(r)), lambda p: LOG_ORDER
)
exp_increases = direct(
    "exp-increases",
    (),
    ((s < r) == (exp(s) < exp(r))) & implies(s + r == 0, exp(s) * exp(r) == 1),
    lambda p: [INVERSE, LOG_ORDER, exp_cancels.proved().theorem],
)
exp_below = direct(
    "exp-against-log",
    x > 0,
    ((exp(s) < x) == (s < log(x))) & ((exp(s) > x) == (s > log(x))),
    lambda p: [INVERSE, LOG_ORDER],
)
log_is_concave = direct(
    "log-between-tangents",
    x > 0,
    (log(x) <= x - 1) & (x * log(x) >= x - 1),
    lambda p: [[p.fact(logarithms.log_below_tangent).at(*a) for a in ((x, 1), (1, x))], LOG_ORDER],
)


def _some_buyer(p: Proof) -> None:
    single = p.fact(sums.sum_single, Buyer).at(fresh("k", Buyer), 1)
    p.by_summing("there is one", p.goal, weighted=[(single, -1)])


some_buyer = Statement(id="some-buyer", given=(), conclusion=size(Buyer) >= 1, script=_some_buyer)


def _in_the_box(run: Term) -> Term:
    own = run(t)[buyer]
    return (own > 0) & (own <= 1) & implies(t == 0, own == alpha0[buyer])


borgs_is_positive = direct(
    "borgs-entry-is-positive",
    [positive_start, dynamics.positive_step, t >= 0],
    _in_the_box(borgs),
    lambda p: [p.use(borgs_rounds.borgs_stays_positive), p.use(borgs_rounds.borgs_start)],
)
weights_are_positive = direct(
    "weights-entry-is-positive",
    [positive_start, t >= 0],
    _in_the_box(weights),
    lambda p: [p.use(weights_rounds.weights_stay_positive), p.use(weights_rounds.weights_start)],
)
_last, _step = weights(t - 1)[buyer], -eta * dynamics.excess(t - 1, buyer)
weights_round = direct(
    "weights-entry-round",
    t >= 1,
    weights(t)[buyer] == minimum(_last * exp(_step), 1),
    lambda p: [
        p.use(weights_rounds.weights_round),
        p.unfold(dynamics.weights_update(weights(t - 1))),
    ],
)

pays_at_most_her_bid = direct(
    "IR-at",
    [individually_rational, nonnegative(alpha)],
    pay(alpha)[buyer] <= alpha[buyer] * v[buyer](allocate(alpha)),
    lambda p: p.hypothesis(individually_rational).at(alpha, buyer),
)

_RIVALS_LOWER = (nonnegative(beta), below(beta, alpha), alpha[buyer] == beta[buyer])
_OWN_LOWER = (
    nonnegative(alpha),
    only_differ_at(buyer, alpha, beta),
    alpha[buyer] <= 1,
    beta[buyer] > 0,
    alpha[buyer] >= beta[buyer],
)


def _assumption(p: Proof, of: Statement | Condition) -> Theorem:
    """An assumption on payments, or the lemma that smoothing keeps it, at alpha and beta."""
    return (p.use(of) if isinstance(of, Statement) else p.hypothesis(of)).at(alpha, beta, buyer)


def _rivals(id: str, model: Given, rule: Term, of: Statement | Condition) -> Statement:
    return Statement(
        id=id,
        given=conditions([model, _RIVALS_LOWER]),
        conclusion=rule(beta)[buyer] >= rule(alpha)[buyer],
        script=lambda p: p.apply("at these bids", _assumption(p, of), by=_RIVALS_LOWER),
    )


def _own(
    id: str, model: Given, rule: Term, of: Statement | Condition, sign: Statement
) -> Statement:
    """A5 with any exponent s that is no better than its own, read in either direction."""
    high, low = rule(alpha)[buyer], rule(beta)[buyer]
    ratio = alpha[buyer] / beta[buyer]
    gap, exponent = mu[buyer] * (log(alpha[buyer]) - log(beta[buyer])), mu[buyer] * log(ratio)
    upward = implies(s <= gap, high >= low * exp(s))
    downward = implies(-s <= gap, low <= high * exp(s))

    def script(p: Proof) -> None:
        logs = p.use(log_of_ratio, {x: alpha[buyer], r: beta[buyer]}, by=_OWN_LOWER)
        same = p.have("the exponent in logs", exponent == gap, by=logs)
        signs = [p.use(sign, {alpha: beta}, by=_OWN_LOWER), p.use(exp_is_positive)]
        with p.given(alpha[buyer] > beta[buyer]) as rises:
            p.apply("at these bids", _assumption(p, of), by=_OWN_LOWER)
        with p.given(alpha[buyer] == beta[buyer]) as stays:
            equal = p.have("nothing moves", alpha == beta, by=_OWN_LOWER)
            none = p.have("the exponent is 0", exponent == 0, by=same)
            one = p.use(exp_is_positive, {s: exponent})
            p.have("so the factor is 1", high >= low * exp(exponent), by=[equal, none, one])
        grows = p.have("either way", high >= low * exp(exponent), by=[rises, stays, _OWN_LOWER[4]])
        orders = [p.use(exp_increases, {s: exponent, r: each}) for each in (s, -s)]
        up = p.have("a lower exponent", upward, by=[grows, same, orders[0], signs])
        back = implies(-s <= gap, high >= low * exp(-s))
        weaker = p.have("its opposite", back, by=[grows, same, orders[1], signs])
        down = p.have("divide", downward, by=[weaker, p.use(exp_cancels, {r: -s})])
        order = p.use(log_increases, {x: alpha[buyer], r: beta[buyer]}, by=_OWN_LOWER)
        above = p.have("it is not negative", gap >= 0, by=[order, positive_mu, _OWN_LOWER[4]])
        factor = p.use(exp_is_positive, {s: exponent})
        plain = p.have("no factor", low <= high, by=[grows, same, above, factor, signs[0]])
        p.have("together", p.goal, by=[up, down, plain])

    given = conditions([model, positive_mu, A5, _OWN_LOWER])
    conclusion = all_of(upward, downward, low <= high)
    return Statement(id=id, given=given, conclusion=conclusion, script=script)


rivals_lower_payment = _rivals("A1-at", A1, pay, A1)
rivals_lower_smoothed = _rivals("smoothed-A1-at", SMOOTHING, smoothed, smoothing.smoothing_keeps_A1)
own_bid_raises_payment = _own("A5-at", MODEL, pay, A5, smoothing.payment_bounds)
own_bid_raises_smoothed = _own(
    "smoothed-A5-at", SMOOTHING, smoothed, smoothing.smoothing_keeps_A5, smoothing.smoothed_bounds
)
more_bids_more_revenue = direct(
    "A3-at",
    [A3, nonnegative(beta), below(beta, alpha)],
    revenue(pay, alpha) >= revenue(pay, beta),
    lambda p: p.hypothesis(A3).at(alpha, beta),
)
own_move = direct(
    "own-bid-moves",
    [SMOOTHING, in_positive_box(alpha), in_positive_box(beta), only_differ_at(buyer, alpha, beta)],
    delta * abs(smoothed(beta)[buyer] - smoothed(alpha)[buyer])
    <= V_bar * abs(log(beta[buyer]) - log(alpha[buyer])),
    lambda p: p.use(
        one_bid_moves, {mover: buyer, ceiling: V_bar}, by=[p.statement.given[-3:], positive_bound]
    ),
)


def _in_the_interval(general: Statement) -> Statement:
    """A lemma on needless rounds, for the theorem's own interval of step sizes."""
    own = [each for each in general.given if each not in backward_step.GIVEN]
    positive = (weights(t - 1)[buyer] > 0) & (weights(t)[buyer] > 0)  # so that logs are defined
    return Statement(
        id=f"{general.id}-in-the-interval",
        given=conditions([dynamics.WEIGHTS, dynamics.STEP_INTERVAL, own]),
        conclusion=implies(positive, general.conclusion),
        script=lambda p: with_generic_constants(p, general),
    )


she_was_within_budget = _in_the_interval(backward_step.she_was_within_budget)
rivals_explain_little = _in_the_interval(backward_step.rivals_explain_little)
needless_before = _in_the_interval(backward_step.needless_before)

_scaled, _plain = smoothed(scaled(z, alpha))[buyer], smoothed(alpha)[buyer]
_factor = power(z, kappa[buyer])


@lemma(given=[SMOOTHING, positive_kappa, A4, nonnegative(alpha), z > 0])
def common_scale() -> Term:
    return implies(z >= 1, _scaled >= _factor * _plain) & implies(
        z <= 1, _scaled <= _factor * _plain
    )


@common_scale.proof
def _(p: Proof) -> None:
    ranges, lower = [nonnegative(alpha), z > 0], scaled(z, alpha)
    with p.given(z >= 1) as up:
        p.use(leader_pays_more, {beta: lower, factor: z}, by=ranges)
    with p.given(z <= 1) as down:
        back = p.use(leader_pays_more, {alpha: lower, beta: alpha, factor: 1 / z}, by=ranges)
        logs = [p.use(log_of_ratio, {x: 1, r: z}, by=ranges), p.fact(logarithms.log_of_one)]
        exponents = {s: kappa[buyer] * log(z), r: kappa[buyer] * log(1 / z)}
        inverse = p.use(exp_cancels, exponents, by=logs)
        p.have("scale back up", _scaled <= _factor * _plain, by=[back, inverse])
    p.have("both ways", p.goal, by=[up, down])
