"""Unnumbered (note:smoothing-keeps). What smoothing keeps: the bound on payments, and the
assumptions A1, A4 and A5.
"""

from pacecheck.claims.model.assumptions import (
    A1,
    A4,
    A5,
    MODEL,
    SMOOTHING,
    bounded_values,
    common_scale_responsive,
    individually_rational,
    measurable_payments,
    opponent_inverse_monotone,
    own_bid_responsive,
    positive_bound,
    positive_kappa,
    positive_mu,
    smoothing_width,
)
from pacecheck.claims.model.definitions import below, nonnegative, scaled, smoothed
from pacecheck.claims.model.symbols import (
    Buyer,
    V_bar,
    Vector,
    allocate,
    alpha,
    buyer,
    delta,
    kappa,
    mu,
    pay,
)
from pacecheck.counterexamples.models.abstract import SMOOTHED
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import between, forall, implies, lam, power
from pacecheck.logic.kernel.library import expectation
from pacecheck.logic.kernel.library.expectation import stays_between
from pacecheck.logic.kernel.library.notions import entries_between, times
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Like, Term, variable
from pacecheck.logic.tactics.proof import Proof

ceiling = variable("M", REAL)


def payment_of(i: Term) -> Term:
    return lam(Vector, lambda b: pay(b)[i])


def is_draw(e: Term) -> Term:
    return entries_between(1 - delta, e, 1)


@lemma(given=[MODEL, nonnegative(alpha)])
def payment_bounds() -> Term:
    return between(0, pay(alpha)[buyer], alpha[buyer] * V_bar)


@payment_bounds.proof
def _(p: Proof) -> None:
    rational = p.hypothesis(individually_rational).at(alpha, buyer)
    bounded = p.hypothesis(bounded_values).at(buyer, allocate(alpha))
    p.have("she pays at most her bid", p.goal, by=[rational, bounded, nonnegative(alpha)])


@lemma(given=[MODEL, smoothing_width, nonnegative(alpha), alpha[buyer] * V_bar <= ceiling])
def perturbed_payment_bounds() -> Term:
    return stays_between(0, ceiling, payment_of(buyer), alpha, 1 - delta)


@perturbed_payment_bounds.proof
def _(p: Proof) -> None:
    (e,) = p.fix("e", Vector)
    ranges = (nonnegative(alpha), smoothing_width.formula)
    with p.given(e, is_draw(e)) as on_each_draw:
        bounds = p.use(payment_bounds, {alpha: times(alpha, e)}, by=ranges)
        p.have(
            "a draw only lowers her bid",
            between(0, pay(times(alpha, e))[buyer], ceiling),
            by=[bounds, ranges, positive_bound, alpha[buyer] * V_bar <= ceiling],
        )
    p.have("so it is bounded", p.goal, by=[on_each_draw, measurable_payments, smoothing_width])


@lemma(given=[MODEL, smoothing_width, nonnegative(alpha)])
def smoothed_bounds() -> Term:
    return between(0, smoothed(alpha)[buyer], alpha[buyer] * V_bar)


@smoothed_bounds.proof
def _(p: Proof) -> None:
    top = alpha[buyer] * V_bar
    draws = p.use(perturbed_payment_bounds, {ceiling: top})
    fact = p.fact(expectation.mean_between_bounds, Buyer)
    bounds = p.apply(
        "take expectations", fact.at(payment_of(buyer), alpha, 1 - delta, 0, top), draws
    )
    p.have("that is the smoothed payment", p.goal, by=[bounds, p.unfold(smoothed(alpha)[buyer])])


def take_expectations(
    p: Proof, i: Term, c: Like, a: Term, d: Like, b: Term, on_each_draw: Theorem, signs: Theorem
) -> Theorem:
    """From c p_i(a e) <= d p_i(b e) on each draw e, the same of the smoothed payments.

    `signs` says that a and b are non-negative.
    """
    top = a[i] * V_bar + b[i] * V_bar
    bounded = [
        p.use(
            perturbed_payment_bounds,
            {alpha: point, buyer: i, ceiling: top},
            by=[signs, positive_bound],
        )
        for point in (a, b)
    ]
    fact = p.fact(expectation.mean_monotone, Buyer).at(payment_of(i), a, b, 1 - delta, c, d, 0, top)
    means = p.apply("take expectations", fact, by=[bounded, on_each_draw])
    return p.have(
        "these are the smoothed payments",
        c * smoothed(a)[i] <= d * smoothed(b)[i],
        by=[means, p.unfold(smoothed(a)[i]), p.unfold(smoothed(b)[i])],
    )


@claim("note:smoothing-keeps/A1", given=SMOOTHING, setting=SMOOTHED, cases=25)
def smoothing_keeps_A1() -> Term:
    """The smoothed payments meet A1."""
    return opponent_inverse_monotone(smoothed)


@smoothing_keeps_A1.proof
def _(p: Proof) -> None:
    a, b, e = p.fix("a b e", Vector)
    (i,) = p.fix("i", Buyer)
    with p.given(a, b, i, nonnegative(b), below(b, a), a[i] == b[i]):
        signs = p.have("no bid is negative", nonnegative(a) & nonnegative(b))
        with p.given(e, is_draw(e)) as draws:
            on_this_draw = p.hypothesis(A1).at(times(a, e), times(b, e), i)
            p.apply("A1 holds on each draw", on_this_draw, by=smoothing_width)
        take_expectations(p, i, 1, a, 1, b, draws.theorem, signs)
        p.have("so she pays no less", smoothed(b)[i] >= smoothed(a)[i], by=p.last_step)


@claim("note:smoothing-keeps/A4", given=[SMOOTHING, positive_kappa, A4], setting=SMOOTHED, cases=25)
def smoothing_keeps_A4() -> Term:
    """If the payments meet A4, the smoothed payments do, with the same exponents."""
    return common_scale_responsive(smoothed)


@smoothing_keeps_A4.proof
def _(p: Proof) -> None:
    a, e = p.fix("a e", Vector)
    (factor,), (i,) = p.fix("lambda", REAL), p.fix("i", Buyer)
    with p.given(a, factor, i, nonnegative(a), factor >= 1):
        b, growth = scaled(factor, a), power(factor, kappa[i])
        signs = p.have("no bid is negative", nonnegative(a) & nonnegative(b))
        with p.given(e, is_draw(e)) as draws:
            on_this_draw = p.hypothesis(A4).at(times(a, e), factor, i)
            grows = p.apply("A4 holds on each draw", on_this_draw, by=smoothing_width)
            same = p.have("scaling and drawing commute", scaled(factor, times(a, e)) == times(b, e))
            p.have("so", growth * pay(times(a, e))[i] <= 1 * pay(times(b, e))[i], by=[grows, same])
        take_expectations(p, i, growth, a, 1, b, draws.theorem, signs)
        p.have("so it grows as much", smoothed(b)[i] >= growth * smoothed(a)[i], by=p.last_step)


@claim("note:smoothing-keeps/A5", given=[SMOOTHING, positive_mu, A5], setting=SMOOTHED, cases=25)
def smoothing_keeps_A5() -> Term:
    """If the payments meet A5, the smoothed payments do, with the same exponents."""
    return own_bid_responsive(smoothed)


@smoothing_keeps_A5.proof
def _(p: Proof) -> None:
    a, b, e = p.fix("a b e", Vector)
    (i,) = p.fix("i", Buyer)
    others_fixed = forall(Buyer, lambda k: implies(k != i, a[k] == b[k]))
    with p.given(a, b, i, nonnegative(a), a[i] <= 1, others_fixed, b[i] > 0, a[i] > b[i]):
        growth = power(a[i] / b[i], mu[i])
        signs = p.have("no bid is negative", nonnegative(a) & nonnegative(b))
        with p.given(e, is_draw(e)) as draws:
            on_this_draw = p.hypothesis(A5).at(times(a, e), times(b, e), i)
            grows = p.apply("A5 holds on each draw", on_this_draw, by=smoothing_width)
            same = p.have(
                "the draw cancels", a[i] * e[i] / (b[i] * e[i]) == a[i] / b[i], by=smoothing_width
            )
            p.have("so", growth * pay(times(b, e))[i] <= 1 * pay(times(a, e))[i], by=[grows, same])
        take_expectations(p, i, growth, b, 1, a, draws.theorem, signs)
        p.have("so it grows as much", smoothed(a)[i] >= smoothed(b)[i] * growth, by=p.last_step)


RESULT = Result(
    "note:smoothing-keeps",
    "note",
    "Smoothing keeps A1, A4 and A5",
    [smoothing_keeps_A1, smoothing_keeps_A4, smoothing_keeps_A5],
    words="Each of A1, A4 and A5 passes from the payments to their smoothed expectations.",
)
