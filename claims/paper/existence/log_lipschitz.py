"""Proposition 4 (prop:log-lip). A smoothed payment changes by at most nV/δ times the largest change
in the log of a multiplier, where V bounds the values.
"""

from fractions import Fraction

from pacecheck.claims.lemmas.existence.one_at_a_time import add_up_steps, one_step_of_the_way
from pacecheck.claims.lemmas.existence.total_variation import expectation_moves_little, f, floor
from pacecheck.claims.model.assumptions import MODEL, SMOOTHING, positive_bound, smoothing_width
from pacecheck.claims.model.definitions import in_positive_box, nonnegative, smoothed
from pacecheck.claims.model.symbols import Buyer, V_bar, Vector, alpha, beta, buyer, delta
from pacecheck.claims.remarks.smoothing import ceiling, payment_of, perturbed_payment_bounds
from pacecheck.counterexamples.models.abstract import SMOOTHED
from pacecheck.counterexamples.models.markets import draw_multipliers, fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import (
    define,
    derivative,
    exp,
    forall,
    greatest,
    implies,
    integral,
    lam,
    log,
    size,
    total,
    when,
)
from pacecheck.logic.kernel.library import logarithms, sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

mover = variable("k", Buyer)
covered = (alpha[buyer] * V_bar <= ceiling) & (beta[buyer] * V_bar <= ceiling)
only_one_moves = forall(Buyer, lambda j: implies(j != mover, alpha[j] == beta[j]))
change = abs(smoothed(beta)[buyer] - smoothed(alpha)[buyer])
SETUP = (*MODEL, smoothing_width, nonnegative(alpha), nonnegative(beta), covered)


@define(r"\|\log #2 - \log #1\|_\infty", Vector, Vector)
def log_distance(a: Term, b: Term) -> Term:
    """The largest gap between the logs of two vectors' entries."""
    return greatest(Buyer, lambda j: abs(log(b[j]) - log(a[j])))


def log_gap(a: Term, b: Term) -> Term:
    """Zero where the numbers are equal, so that both may be zero."""
    return when(a == b, 0, abs(log(b) - log(a)))


@lemma(given=[SETUP, only_one_moves, alpha[mover] > 0, alpha[mover] <= beta[mover]])
def one_bid_rises() -> Term:
    return delta * change <= ceiling * (log(beta[mover]) - log(alpha[mover]))


@one_bid_rises.proof
def _(p: Proof) -> None:
    a, b = alpha[mover], beta[mover]
    ranges = (smoothing_width.formula, a > 0, a <= b)
    bounded = [p.use(perturbed_payment_bounds, {alpha: point}) for point in (alpha, beta)]
    at: dict[Term, Term | int] = {f: payment_of(buyer), floor: 0, buyer: mover}
    variation = p.use(expectation_moves_little, at, by=[bounded, only_one_moves, ranges])
    unfolded = [p.unfold(smoothed(point)[buyer]) for point in (alpha, beta)]
    close = p.have(
        "the payments are close", delta * b * change <= ceiling * (b - a), by=[variation, unfolded]
    )
    tangent = p.fact(logarithms.log_below_tangent).at(a, b)
    logs = p.have("bound by the logs", b - a <= b * (log(b) - log(a)), by=[tangent, ranges])
    sign = p.have(
        "M is not negative", ceiling >= 0, by=[covered, nonnegative(alpha), positive_bound]
    )
    p.have("combine", p.goal, by=[close, logs, sign, ranges])


same_zeros = forall(Buyer, lambda j: (alpha[j] > 0) == (beta[j] > 0))


@lemma(given=[SETUP, only_one_moves, same_zeros])
def one_bid_moves() -> Term:
    return delta * change <= ceiling * log_gap(alpha[mover], beta[mover])


@one_bid_moves.proof
def _(p: Proof) -> None:
    signs = [same_zeros, nonnegative(alpha), nonnegative(beta)]
    cases = []
    for low, high in ((alpha, beta), (beta, alpha)):
        with p.given(low[mover] < high[mover]) as rising:
            bound = p.use(one_bid_rises, {alpha: low, beta: high}, by=[signs, only_one_moves])
            order = p.have(
                "log is increasing",
                log(low[mover]) < log(high[mover]),
                by=[logarithms.log_increasing, signs],
            )
            p.have("so the bound holds", p.goal, by=[bound, order])
        cases.append(rising)
    with p.given(alpha[mover] == beta[mover]) as still:
        p.have("nothing has moved", alpha == beta, by=only_one_moves)
        p.have("so the bound holds", p.goal, by=p.last_step)
    p.have("in each case", p.goal, by=[cases, still])


@lemma(given=[SETUP, same_zeros])
def all_bids_move() -> Term:
    return delta * change <= ceiling * total(Buyer, lambda j: log_gap(alpha[j], beta[j]))


@all_bids_move.proof
def _(p: Proof) -> None:
    distance = lam(Vector, lambda a: delta * abs(smoothed(a)[buyer] - smoothed(alpha)[buyer]))
    gaps = lam(Buyer, lambda j: log_gap(alpha[j], beta[j]))
    (a, b), (k,) = p.fix("a b", Vector), p.fix("k", Buyer)
    with p.given(a, b, k, one_step_of_the_way(a, b, k)) as each_step:
        ranges = [same_zeros, nonnegative(alpha), nonnegative(beta), covered]
        move = p.use(one_bid_moves, {alpha: a, beta: b, mover: k}, by=ranges)
        p.have(
            "the triangle inequality",
            distance(b) - distance(a) <= ceiling * gaps[k],
            by=[move, smoothing_width],
        )
    add_up_steps(p, distance, ceiling, gaps, each_step)


def _draw_nearby(case: Case) -> tuple[Fraction, ...]:
    """The bound is tightest for small moves."""
    steps = fractions("1 1/2 9/10 99/100 10/9 1/10")
    return tuple(min(Fraction(1), a * case.choose(steps)) for a in case[alpha])


_a, _step, _z = (variable(name, REAL) for name in ("a", "mu", "z"))


@claim(
    "prop:log-lip",
    given=[SMOOTHING, in_positive_box(alpha), in_positive_box(beta)],
    setting=SMOOTHED.but(
        draws={alpha: lambda case: draw_multipliers(case, positive=True), beta: _draw_nearby}
    ),
    algebra={
        "the total variation between the two uniform laws": 1
        - integral(lambda z: 1 / (delta * (_a + _step)), (1 - delta) * (_a + _step), _a)
        == _step / (delta * (_a + _step)),
        "z - (1 - exp(-z)) has slope 1 - exp(-z)": derivative(lambda z: z - 1 + exp(-z), _z)
        == 1 - exp(-_z),
    },
)
def log_lipschitz() -> Term:
    r"""A smoothed payment changes by at most $n \bar V / \delta$ times the largest change in the
    log of a multiplier."""
    return change <= size(Buyer) * V_bar / delta * log_distance(alpha, beta)


@log_lipschitz.proof
def _(p: Proof) -> None:
    ranges = (in_positive_box(alpha), in_positive_box(beta), positive_bound.formula)
    each_move = p.use(all_bids_move, {ceiling: V_bar}, by=ranges)
    largest = p.fact(sums.finite_maximum, Buyer).at(
        lam(Buyer, lambda j: abs(log(beta[j]) - log(alpha[j])))
    )
    gaps = p.by_summing(
        "no gap exceeds the largest",
        total(Buyer, lambda j: log_gap(alpha[j], beta[j]))
        <= log_distance(alpha, beta) * size(Buyer),
        by=largest,
    )
    p.have("combine", p.goal, by=[each_move, gaps, smoothing_width, positive_bound])


RESULT = Result(
    "prop:log-lip",
    "proposition",
    "Smoothed payments are Lipschitz in the logs",
    [log_lipschitz],
)
