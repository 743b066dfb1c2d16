"""Smoothed payments are continuous on the whole box, its boundary included.

The Lipschitz bound first puts the positive multipliers in place. Only then do the others vanish.
"""

from pacecheck.claims.model.assumptions import (
    MODEL,
    positive_bound,
    smoothing_width,
    vanishing_bids,
)
from pacecheck.claims.model.continuity import Path, continuous_on_box, path, stays_in_box
from pacecheck.claims.model.definitions import in_unit_box, smoothed
from pacecheck.claims.model.symbols import Buyer, V_bar, Vector, alpha, beta, buyer, delta
from pacecheck.claims.paper.existence.log_lipschitz import all_bids_move, log_gap
from pacecheck.claims.remarks.smoothing import (
    ceiling,
    is_draw,
    payment_of,
    perturbed_payment_bounds,
    smoothed_bounds,
)
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import forall, implies, lam, mean, total, when
from pacecheck.logic.kernel.library import expectation, logarithms, sums
from pacecheck.logic.kernel.library.notions import converges, each_converges, times
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.convergence import squeezed, tends_to
from pacecheck.logic.tactics.proof import Proof

SETUP = (MODEL, smoothing_width, in_unit_box(alpha))
APPROACH = (stays_in_box(path), each_converges(path, alpha))
only_zeros_move = forall((INT, Buyer), lambda t, k: implies(alpha[k] > 0, path(t)[k] == alpha[k]))
payments = lam(INT, lambda t: smoothed(path(t))[buyer])


@lemma(given=[SETUP, APPROACH, only_zeros_move, alpha[buyer] > 0])
def continuity_as_bids_vanish() -> Term:
    return converges(payments, smoothed(alpha)[buyer])


@continuity_as_bids_vanish.proof
def _(p: Proof) -> None:
    (e,), (k,), (t,) = p.fix("e", Vector), p.fix("k", Buyer), p.fix("t", INT)
    ranges = (in_unit_box(alpha), stays_in_box(path))
    known = [p.hypothesis(each_converges(path, alpha))]
    with p.given(e, is_draw(e)) as on_each_draw:
        drawn = lam(INT, lambda t: times(path(t), e))
        with p.given(k) as entries:
            tends_to(p, "the drawn bids converge", lambda t: drawn(t)[k], alpha[k] * e[k], known)
        p.apply(
            "payments are continuous as bids vanish",
            p.hypothesis(vanishing_bids).at(times(alpha, e), drawn, buyer),
            by=[entries, ranges, only_zeros_move, alpha[buyer] > 0, smoothing_width],
        )
    with p.given(t) as on_the_way:
        at = {alpha: path(t), ceiling: V_bar}
        p.use(perturbed_payment_bounds, at, by=[stays_in_box(path), positive_bound])
    end = p.use(perturbed_payment_bounds, {ceiling: V_bar}, by=[in_unit_box(alpha), positive_bound])
    fact = p.fact(expectation.dominated_convergence, Buyer)
    limit = p.apply(
        "dominated convergence",
        fact.at(payment_of(buyer), path, alpha, 1 - delta, 0, V_bar),
        by=[on_each_draw, on_the_way, end],
    )
    same = p.have(
        "these are the smoothed payments",
        payments == lam(INT, lambda t: mean(payment_of(buyer), path(t), 1 - delta)),
        by=kernel.generalise(p.unfold(payments(t)), t),
    )
    p.have("so they converge", p.goal, by=[limit, same, p.unfold(smoothed(alpha)[buyer])])


def settled(a: Term, b: Term) -> Term:
    """b, with its entries set to those of a wherever these are positive."""
    return lam(Buyer, lambda k: when(a[k] > 0, a[k], b[k]))


def relative_gap(a: Term, b: Term, k: Term) -> Term:
    return when(a[k] > 0, 1 / a[k], 0) * abs(b[k] - a[k])


def distance(a: Term, b: Term) -> Term:
    return total(Buyer, lambda k: relative_gap(a, b, k))


@lemma(given=[SETUP, in_unit_box(beta)])
def settling_changes_little() -> Term:
    change = abs(smoothed(beta)[buyer] - smoothed(settled(alpha, beta))[buyer])
    return change <= 2 * V_bar / delta * distance(alpha, beta)


@settling_changes_little.proof
def _(p: Proof) -> None:
    middle, far = settled(alpha, beta), distance(alpha, beta)
    change = abs(smoothed(beta)[buyer] - smoothed(middle)[buyer])
    ranges = (in_unit_box(alpha), in_unit_box(beta), positive_bound)
    bound = delta * change <= 2 * V_bar * far
    (k,) = p.fix("k", Buyer)
    with p.given(k) as signs:
        p.have("no gap is negative", relative_gap(alpha, beta, k) >= 0)
    with p.given(2 * far <= 1) as near:
        with p.given(k) as logs:
            gap = relative_gap(alpha, beta, k)
            single = p.fact(sums.sum_single, Buyer).at(k, gap)
            part = p.by_summing("each gap is at most their sum", gap <= far, by=[single, signs])
            half = p.have("so it is small", implies(alpha[k] > 0, alpha[k] <= 2 * beta[k]), by=part)
            tangent = p.fact(logarithms.log_below_tangent)
            p.have(
                "and bounds the gap in logs",
                (log_gap(middle[k], beta[k]) <= 2 * gap) & ((middle[k] > 0) == (beta[k] > 0)),
                by=[tangent.at(alpha[k], beta[k]), tangent.at(beta[k], alpha[k]), half],
            )
        lipschitz = p.use(all_bids_move, {alpha: middle, ceiling: V_bar}, by=[logs, ranges])
        gaps = total(Buyer, lambda j: log_gap(middle[j], beta[j]))
        summed = p.by_summing("add them up", gaps <= 2 * far, by=logs)
        p.have("so the bound holds nearby", bound, by=[lipschitz, summed, positive_bound])
    bounds = [p.use(smoothed_bounds, {alpha: point}, by=ranges) for point in (beta, middle)]
    small = p.have("no payment exceeds the bound on values", change <= V_bar, by=[bounds, ranges])
    always = p.have("so it holds far away too", bound, by=[near, small, smoothing_width])
    p.have("divide", p.goal, by=[always, smoothing_width])


@lemma(given=[SETUP, APPROACH])
def smoothed_payment_converges() -> Term:
    return converges(payments, smoothed(alpha)[buyer])


@smoothed_payment_converges.proof
def _(p: Proof) -> None:
    (k,), (t,) = p.fix("k", Buyer), p.fix("t", INT)
    ranges = (in_unit_box(alpha), stays_in_box(path))
    known = [p.hypothesis(each_converges(path, alpha))]
    end = smoothed(alpha)[buyer]
    with p.given(alpha[buyer] == 0) as her_bid_vanishes:
        with p.given(t) as small:
            bounds = [p.use(smoothed_bounds, {alpha: a}, by=ranges) for a in (path(t), alpha)]
            p.have(
                "she pays at most her bid",
                abs(payments(t) - end) <= path(t)[buyer] * V_bar,
                by=bounds,
            )
        bid = tends_to(p, "which vanishes", lambda t: path(t)[buyer] * V_bar, 0, known)
        squeezed(p, "and so does her payment", payments, end, bid, by=small)
    with p.given(alpha[buyer] > 0) as her_bid_stays:
        middle = lam(INT, lambda t: settled(alpha, path(t)))
        with p.given(k) as entries:
            tends_to(p, "settle the positive multipliers", lambda t: middle(t)[k], alpha[k], known)
        vanishing = p.use(continuity_as_bids_vanish, {path: middle}, by=[entries, ranges])
        none = p.by_summing("at the limit there is no gap", distance(alpha, alpha) == 0)
        both = tends_to(
            p,
            "both errors vanish",
            lambda t: (
                2 * V_bar / delta * distance(alpha, path(t)) + abs(smoothed(middle(t))[buyer] - end)
            ),
            0,
            [*known, vanishing],
            by=none,
        )
        with p.given(t) as close:
            p.use(settling_changes_little, {beta: path(t)}, by=ranges)
        squeezed(p, "so her payment converges", payments, end, both, by=close)
    p.have("in either case", p.goal, by=[her_bid_vanishes, her_bid_stays, in_unit_box(alpha)])


@lemma(given=[MODEL, smoothing_width])
def smoothed_is_continuous_on_box() -> Term:
    return continuous_on_box(smoothed)


@smoothed_is_continuous_on_box.proof
def _(p: Proof) -> None:
    (s,), (a,) = p.fix("s", Path), p.fix("a", Vector)
    with p.given(s, a, stays_in_box(s), in_unit_box(a), each_converges(s, a)):
        p.use(smoothed_payment_converges, {path: s, alpha: a}, every=[buyer])
