"""Limits of smoothed payments, as the width vanishes: they exist, are closed, and break ties."""

from pacecheck.claims.lemmas.existence.limit_outcomes import limit_payments_break_ties, widths
from pacecheck.claims.lemmas.existence.sequences import are_widths, box_is_compact, null_sequence
from pacecheck.claims.model.assumptions import MODEL, STANDING, positive_bound
from pacecheck.claims.model.continuity import Path, at_width, path, stays_in_box
from pacecheck.claims.model.definitions import in_unit_box, is_equilibrium_with, smoothed
from pacecheck.claims.model.shills import NOBODY, Group, is_smoothed_limit, paid_along, stay_out
from pacecheck.claims.model.symbols import B, Buyer, V_bar, Vector, alpha, buyer, delta
from pacecheck.claims.model.tie_breaking import Point, bounded_outcomes, is_tie_break, p_limit
from pacecheck.claims.paper.existence.smooth_equilibrium import smooth_equilibrium_exists
from pacecheck.claims.remarks.smoothing import smoothed_bounds
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import all_of, between, exists, forall, implies, lam, total
from pacecheck.logic.kernel.library import limits, sums
from pacecheck.logic.kernel.library.notions import (
    INDICES,
    along,
    converges,
    each_converges,
    picks_subsequence,
)
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.convergence import (
    at_most_in_the_limit,
    equal_in_the_limit,
    on_subsequence,
    squeezed,
    tends_to,
)
from pacecheck.logic.tactics.existentials import (
    by_definition,
    choose_each,
    exhibit,
    for_each,
    meaning,
    obtain_all,
    opened,
)
from pacecheck.logic.tactics.proof import Proof, Reason

absent = variable("absent", Group)
tolerance = variable("rho", REAL)
payment_path = variable("payment_path", Path)
is_limit = is_smoothed_limit(absent, alpha, p_limit)


def approach_of(p: Proof, theorem: Theorem) -> tuple[Term, Term, list[Theorem], list[Theorem]]:
    """The widths and the path behind a smoothed limit, their ranges, and the three limits."""
    (h, s), (small, vanishes, box, out, *converge) = obtain_all(p, "delta s", opened(theorem))
    return h, s, [small, box, out], [vanishes, *converge]


def accumulates(s: Term, paid: Term) -> Term:
    return exists(
        (INDICES, Vector, Vector),
        lambda phi, a, q: all_of(
            picks_subsequence(phi),
            in_unit_box(a),
            is_smoothed_limit(absent, a, q),
            each_converges(along(s, phi), a),
            each_converges(along(paid, phi), q),
        ),
    )


VANISHING = (are_widths(widths), converges(widths, 0), stays_in_box(path), stay_out(absent, path))


@lemma(given=[MODEL, VANISHING])
def smoothed_payments_accumulate() -> Term:
    return accumulates(path, paid_along(widths, path))


@smoothed_payments_accumulate.proof
def _(p: Proof) -> None:
    (t,), (i,), paid = p.fix("t", INT), p.fix("i", Buyer), paid_along(widths, path)
    small, vanishes, box, out = map(p.hypothesis, VANISHING)
    (phi, a), (picks, multipliers, inside) = obtain_all(p, "phi a", p.use(box_is_compact))
    with p.given(t, i) as bounded:
        here: Reason = [small.at(phi(t)), box.at(phi(t)), positive_bound]
        at = {alpha: path(phi(t)), delta: widths(phi(t)), buyer: i}
        bounds = p.use(smoothed_bounds, at, by=here)
        p.have("the payments are bounded", abs(paid(phi(t))[i]) <= V_bar, by=[bounds, here])
    fact = p.fact(limits.bolzano_weierstrass, Buyer).at(along(paid, phi), V_bar)
    found = p.apply("so they converge too, on a further subsequence", fact, by=bounded)
    (psi, q), (thins, payments) = obtain_all(p, "psi q", found)
    places = along(phi, psi)
    known = [
        payments,
        on_subsequence(multipliers, psi, thins),
        on_subsequence(on_subsequence(vanishes, phi, picks), psi, thins),
    ]
    goal, examples = is_smoothed_limit(absent, a, q), (along(widths, places), along(path, places))
    exhibit(p, "keep to that subsequence", meaning(goal), *examples, by=[known, small, box, out])
    limit = by_definition(p, "its limit is a smoothed limit", goal, p.last_step)
    exhibit(p, "take it", p.goal, places, a, q, by=[known, limit, inside, picks, thins])


@lemma(given=[MODEL, bounded_outcomes, is_limit])
def smoothed_limit_breaks_ties() -> Term:
    return exists(Point, lambda x: is_tie_break(alpha, x, p_limit))


@smoothed_limit_breaks_ties.proof
def _(p: Proof) -> None:
    h, s, ranges, known = approach_of(p, p.hypothesis(is_limit))
    p.use(limit_payments_break_ties, {widths: h, path: s}, by=[ranges, known])


@lemma(given=[MODEL, is_limit])
def smoothed_limit_is_bounded() -> Term:
    return between(0, p_limit[buyer], alpha[buyer] * V_bar)


@smoothed_limit_is_bounded.proof
def _(p: Proof) -> None:
    h, s, ranges, known = approach_of(p, p.hypothesis(is_limit))
    (t,) = p.fix("t", INT)
    with p.given(t) as bounds:
        p.use(smoothed_bounds, {alpha: s(t), delta: h(t)}, by=[each.at(t) for each in ranges])

    def paid(t: Term) -> Term:
        return paid_along(h, s)(t)[buyer]

    both = [
        at_most_in_the_limit(p, "she pays at least 0", lambda t: 0, paid, known, by=bounds),
        at_most_in_the_limit(
            p, "and at most her largest bid", paid, lambda t: s(t)[buyer] * V_bar, known, by=bounds
        ),
    ]
    p.have("both hold in the limit", p.goal, by=both)


@lemma(given=[MODEL, in_unit_box(alpha)])
def smoothed_limit_exists() -> Term:
    return exists(Vector, lambda q: is_smoothed_limit(NOBODY, alpha, q))


@smoothed_limit_exists.proof
def _(p: Proof) -> None:
    (h,), vanishing = obtain_all(p, "delta", p.use(null_sequence))
    at = {widths: h, path: lam(INT, lambda t: alpha), absent: NOBODY}
    found = p.use(smoothed_payments_accumulate, at, by=[vanishing, in_unit_box(alpha)])
    (_, a, q), (_, _, limit, stays, _) = obtain_all(p, "phi a q", found)
    (i,) = p.fix("i", Buyer)
    with p.given(i) as entries:
        constant = p.fact(limits.limit_of_constant).at(alpha[i])
        order, still = p.fact(limits.limits_keep_order), lam(INT, lambda t: alpha[i])
        both = [order.at(still, still, *ends) for ends in ((a[i], alpha[i]), (alpha[i], a[i]))]
        p.have("the multipliers never moved", a[i] == alpha[i], by=[constant, stays.at(i), both])
    same = p.have("in any entry", a == alpha, by=entries)
    exhibit(p, "take the limit of the payments", p.goal, q, by=[same, limit])


def settled_in_the_limit(
    p: Proof, i: Term, s: Term, paid: Term, known: list[Theorem], by: Reason
) -> list[Theorem]:
    """A buyer who is always within budget, and unpaced or spending it all, is so in the limit."""
    within = at_most_in_the_limit(
        p, "she stays within budget", lambda t: paid(t)[i], lambda t: B[i], known, by
    )
    spent = equal_in_the_limit(
        p, "and is unpaced or spends it all",
        lambda t: (1 - s(t)[i]) * (B[i] - paid(t)[i]), lambda t: 0, known, by,
    )  # fmt: skip
    return [within, spent]


@lemma(given=STANDING)
def limit_equilibrium_exists() -> Term:
    return exists(Vector, lambda a, q: is_smoothed_limit(NOBODY, a, q) & is_equilibrium_with(a, q))


@limit_equilibrium_exists.proof
def _(p: Proof) -> None:
    (t,), (i,) = p.fix("t", INT), p.fix("i", Buyer)
    (h,), (small, vanishes) = obtain_all(p, "delta", p.use(null_sequence))
    with p.given(t) as each_width:
        p.use(smooth_equilibrium_exists, {delta: h(t)}, by=small.at(t))
    s, equilibria = choose_each(p, "alpha", each_width.theorem)
    at = {widths: h, path: s, absent: NOBODY}
    found = p.use(smoothed_payments_accumulate, at, by=[small, vanishes, equilibria])
    (phi, a, q), (_, box, limit, *known) = obtain_all(p, "phi a q", found)
    with p.given(i) as conditions:
        paid = along(paid_along(h, s), phi)
        both = settled_in_the_limit(p, i, along(s, phi), paid, known, by=equilibria)
        p.have("in the limit too", all_of(*(each.formula for each in both)), by=both)
    exhibit(p, "so the limit is an equilibrium", p.goal, a, q, by=[limit, box, conditions])


def is_near(d: Term, b: Term) -> Term:
    """A width and multipliers whose smoothed payments are within the tolerance of the limit."""
    return all_of(
        (d > 0) & (d < 1) & (d <= tolerance),
        in_unit_box(b),
        forall(Buyer, lambda i: implies(absent[i], b[i] == 0)),
        forall(Buyer, lambda i: _error(d, b, i) <= tolerance),
    )


def _error(d: Term, b: Term, i: Term) -> Term:
    return abs(b[i] - alpha[i]) + abs(at_width(smoothed, d)(b)[i] - p_limit[i])


@lemma(given=[is_limit, tolerance > 0])
def smoothed_limit_is_approached() -> Term:
    return exists((REAL, Vector), is_near)


@smoothed_limit_is_approached.proof
def _(p: Proof) -> None:
    h, s, ranges, known = approach_of(p, p.hypothesis(is_limit))

    def errors(t: Term) -> Term:
        return total(Buyer, lambda i: _error(h(t), s(t), i))

    none = total(Buyer, lambda i: abs(alpha[i] - alpha[i]) + abs(p_limit[i] - p_limit[i]))
    zero = p.by_summing("at the limit there is no error", none == 0)
    vanish = tends_to(p, "width and errors vanish", lambda t: h(t) + errors(t), 0, known, by=zero)
    eventually = p.apply("so they get small", opened(vanish).at(tolerance), by=tolerance > 0)
    T, small = p.obtain("T", eventually)
    here = [each.at(T) for each in (*ranges, small)]
    sign = p.by_summing("no error is negative", errors(T) >= 0)
    (i,) = p.fix("i", Buyer)
    with p.given(i) as each:
        error = _error(h(T), s(T), i)
        single = p.fact(sums.sum_single, Buyer).at(i, error)
        p.by_summing("each is at most their sum", error <= errors(T), weighted=[(single, -1)])
    exhibit(p, "take that term", p.goal, h(T), s(T), by=[here, sign, each])


are_limits = forall(INT, lambda t: is_smoothed_limit(absent, path(t), payment_path(t)))


@lemma(given=[MODEL, are_limits])
def smoothed_limits_accumulate() -> Term:
    return accumulates(path, payment_path)


@smoothed_limits_accumulate.proof
def _(p: Proof) -> None:
    (t,), (i,) = p.fix("t", INT), p.fix("i", Buyer)
    (h,), (positive, vanishes) = obtain_all(p, "h", p.use(null_sequence))
    with p.given(t) as approached:
        at = {alpha: path(t), p_limit: payment_path(t), tolerance: h(t)}
        p.use(smoothed_limit_is_approached, at, by=[p.hypothesis(are_limits).at(t), positive.at(t)])
    d, chosen = choose_each(p, "delta", approached.theorem)
    s, chosen = choose_each(p, "s", chosen)
    *small, box, out, close = for_each(chosen)
    thin = squeezed(p, "these widths vanish", d, 0, vanishes, by=small)
    found = p.use(smoothed_payments_accumulate, {widths: d, path: s}, by=[small, thin, box, out])
    (phi, a, q), (picks, inside, limit, *known) = obtain_all(p, "phi a q", found)
    known.append(on_subsequence(vanishes, phi, picks))

    def follows(ours: Term, near: Term, end: Term) -> Theorem:
        with p.given(i) as entries:
            gap = tends_to(
                p, "the gap vanishes", lambda t: h(phi(t)) + abs(near(phi(t))[i] - end[i]), 0, known
            )
            squeezed(p, "so ours converges too", lambda t: ours(phi(t))[i], end[i], gap, by=close)
        return entries.theorem

    both = [follows(path, s, a), follows(payment_path, paid_along(d, s), q)]
    exhibit(p, "take the same subsequence", p.goal, phi, a, q, by=[picks, inside, limit, both])
