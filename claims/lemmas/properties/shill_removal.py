"""Removing the shills and then lowering the overspenders, at one width and in the limit."""

from pacecheck.claims.lemmas.existence.limit_outcomes import widths
from pacecheck.claims.lemmas.properties.smoothed_limits import (
    absent,
    approach_of,
    smoothed_limit_is_bounded,
    smoothed_payments_accumulate,
)
from pacecheck.claims.model.assumptions import SMOOTHING, STANDING
from pacecheck.claims.model.continuity import path
from pacecheck.claims.model.definitions import feasible, is_equilibrium_with, nonnegative, smoothed
from pacecheck.claims.model.shills import (
    NOBODY,
    fake,
    is_base_limit,
    is_smoothed_limit,
    paid_along,
    real_revenue,
    without_shills,
)
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha, buyer, delta
from pacecheck.claims.model.tie_breaking import p_limit
from pacecheck.claims.paper.properties.descent import (
    descent_to_feasible,
    multipliers,
    spends_or_keeps,
)
from pacecheck.claims.remarks.smoothing import smoothing_keeps_A1
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import exists, forall, implies, when
from pacecheck.logic.kernel.library.notions import along
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.convergence import (
    at_most_in_the_limit,
    equal_in_the_limit,
    on_subsequence,
)
from pacecheck.logic.tactics.existentials import choose_each, exhibit, for_each, obtain_all
from pacecheck.logic.tactics.proof import Proof


def _after_removal(a: Term) -> Term:
    return forall(Buyer, lambda i: when(fake[i], a[i] == 0, spends_or_keeps(a, i)))


@lemma(given=[SMOOTHING, nonnegative(B), multipliers])
def shills_can_be_removed() -> Term:
    return exists(Vector, lambda a: feasible(smoothed, a) & _after_removal(a))


@shills_can_be_removed.proof
def _(p: Proof) -> None:
    start = without_shills(alpha)
    more = p.have(
        "with the shills gone, each real buyer pays no less",
        forall(Buyer, lambda i: fake[i] | (smoothed(start)[i] >= smoothed(alpha)[i])),
        by=[p.use(smoothing_keeps_A1).at(alpha, start), multipliers],
    )
    found = p.use(descent_to_feasible, {alpha: start}, by=multipliers)
    (a,), lowered = obtain_all(p, "alpha_hat", found)
    exhibit(p, "then lower those who overspend", p.goal, a, by=[more, lowered])


SHILLED_LIMIT = (is_smoothed_limit(NOBODY, alpha, p_limit), is_equilibrium_with(alpha, p_limit))


@lemma(given=[STANDING, SHILLED_LIMIT])
def removal_survives_the_limit() -> Term:
    return exists(
        Vector, lambda a, q: is_base_limit(a, q) & (real_revenue(p_limit) <= real_revenue(q))
    )


@removal_survives_the_limit.proof
def _(p: Proof) -> None:
    (t,), (i,) = p.fix("t", INT), p.fix("i", Buyer)
    is_limit, equilibrium = map(p.hypothesis, SHILLED_LIMIT)
    h, s, (small, inside, _), old_limits = approach_of(p, is_limit)
    bounds = p.use(smoothed_limit_is_bounded, {absent: NOBODY}, every=[buyer])
    signs = p.have("each budget covers a payment", nonnegative(B), by=[bounds, equilibrium])
    with p.given(t) as each_width:
        at = {alpha: s(t), delta: h(t)}
        p.use(shills_can_be_removed, at, by=[small.at(t), inside.at(t), signs])
    lowered, chosen = choose_each(p, "alpha_hat", each_width.theorem)
    boxed, within, removed = for_each(chosen)
    at = {widths: h, path: lowered, absent: fake}
    found = p.use(smoothed_payments_accumulate, at, by=[small, old_limits[0], boxed, removed])
    (phi, a, q), (picks, box, limit, *known) = obtain_all(p, "phi a q", found)
    known += [on_subsequence(each, phi, picks) for each in old_limits]
    before, after = (along(paid_along(h, each), phi) for each in (s, lowered))

    def left(t: Term) -> Term:
        return B[i] - after(t)[i]

    with p.given(i, fake[i]) as shills:
        equal_in_the_limit(
            p, "shills stay out", lambda t: lowered(phi(t))[i], lambda t: 0, known, by=removed
        )
    with p.given(i, ~fake[i]) as real:
        facts = [
            at_most_in_the_limit(p, "she stays within budget", lambda t: 0, left, known, within),
            equal_in_the_limit(
                p, "if she has budget left, she bids as before",
                lambda t: left(t) * (lowered(phi(t))[i] - s(phi(t))[i]), lambda t: 0, known,
                by=removed,
            ),
            at_most_in_the_limit(
                p, "and pays no less",
                lambda t: 0, lambda t: left(t) * (after(t)[i] - before(t)[i]), known,
                by=[removed, within],
            ),
        ]  # fmt: skip
        p.have(
            "so she pays no less, and is not paced without need",
            (p_limit[i] <= q[i]) & (q[i] <= B[i]) & implies(q[i] < B[i], a[i] == 1),
            by=[facts, equilibrium],
        )
    is_one = p.have(
        "the limit is an equilibrium without shills",
        is_base_limit(a, q),
        by=[shills, real, box, limit, p.unfold(is_base_limit(a, q))],
    )
    earns = p.by_summing("that earns no less", real_revenue(p_limit) <= real_revenue(q), by=real)
    exhibit(p, "so it will do", p.goal, a, q, by=[is_one, earns])
