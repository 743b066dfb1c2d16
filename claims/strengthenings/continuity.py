"""Smoothed outcomes are continuous in any one bid, and beyond the unit interval."""

from pacecheck.claims.lemmas.existence.joint_continuity import smoothed_is_continuous_on_box
from pacecheck.claims.lemmas.existence.sequences import in_unit_interval
from pacecheck.claims.lemmas.existence.total_variation import expectation_moves_little, f, floor
from pacecheck.claims.model.assumptions import MODEL, positive_bound, smoothing_width
from pacecheck.claims.model.continuity import with_entry
from pacecheck.claims.model.definitions import in_unit_box, smoothed
from pacecheck.claims.model.symbols import Buyer, V_bar, alpha, beta, buyer, delta
from pacecheck.claims.model.tie_breaking import (
    allocation,
    bounded_outcomes,
    coordinate,
    measurable_allocation,
    radius,
    smoothed_allocation,
)
from pacecheck.claims.paper.existence.continuity import (
    her_payment,
    moved,
    own,
    perturbed_allocation_bounds,
)
from pacecheck.claims.remarks.smoothing import ceiling, payment_of, perturbed_payment_bounds
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import between, forall, implies, lam
from pacecheck.logic.kernel.library import expectation
from pacecheck.logic.kernel.library.expectation import entry_of
from pacecheck.logic.kernel.library.notions import SEQUENCE, continuous_at, converges
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Like, Term, variable
from pacecheck.logic.tactics.convergence import squeezed, tends_to
from pacecheck.logic.tactics.existentials import by_definition
from pacecheck.logic.tactics.proof import Proof

mover, point = variable("j", Buyer), variable("z", REAL)


@stronger(
    "prop:cont-alloc-pymt/payment",
    given=[MODEL, smoothing_width, in_unit_box(alpha), between(0, point, 1)],
)
def payment_is_continuous_in_any_bid() -> Term:
    """A buyer's smoothed payment is continuous in a rival's multiplier too."""
    return continuous_at(lam(REAL, lambda z: smoothed(with_entry(alpha, mover, z))[buyer]), point)


@payment_is_continuous_in_any_bid.proof
def _(p: Proof) -> None:
    (k,), (s,) = p.fix("k", Buyer), p.fix("s", SEQUENCE)
    with p.given(s, in_unit_interval(s), converges(s, point)) as along_each:
        moving, end = (
            lam(INT, lambda t: with_entry(alpha, mover, s(t))),
            with_entry(alpha, mover, point),
        )
        known = [p.hypothesis(converges(s, point))]
        with p.given(k) as entries:
            tends_to(p, "the vector converges", lambda t: moving(t)[k], end[k], known)
        continuity = p.use(smoothed_is_continuous_on_box).at(moving, end)
        ranges = (in_unit_box(alpha), between(0, point, 1))
        hers = p.apply("so do the payments", continuity, by=[entries, ranges]).at(buyer)
        p.have("hers among them", hers.formula, by=hers)
    by_definition(p, "that is continuity", p.goal, along_each.theorem)


def _follows(p: Proof, s: Term, g: Term, x: Term, slope: Term, bound: Theorem) -> Theorem:
    """g(s) converges to g(x), where `bound` says |g(s(t)) - g(x)| <= slope |s(t) - x|."""
    known = [p.hypothesis(converges(s, x))]
    vanishes = tends_to(p, "the bound vanishes", lambda t: slope * abs(s(t) - x), 0, known)
    return squeezed(p, "so the values converge", lambda t: g(s(t)), g(x), vanishes, by=bound)


@stronger("prop:cont-alloc-pymt/payment", given=[MODEL, smoothing_width, in_unit_box(alpha)])
def payment_is_continuous_above_one() -> Term:
    """A buyer's smoothed payment stays continuous if her multiplier may exceed 1."""
    return forall(
        SEQUENCE,
        lambda s: implies(
            forall(INT, lambda t: s(t) >= 0) & converges(s, own),
            converges(lam(INT, lambda t: her_payment(s(t))), her_payment(own)),
        ),
    )


@payment_is_continuous_above_one.proof
def _(p: Proof) -> None:
    (x, z), (s,), (t,) = p.fix("x z", REAL), p.fix("s", SEQUENCE), p.fix("t", INT)
    ranges = (in_unit_box(alpha), positive_bound, smoothing_width)
    with p.given(x, z, x >= 0, x < z) as ordered:
        bounded = [
            p.use(perturbed_payment_bounds, {alpha: moved(y), ceiling: z * V_bar}, by=ranges)
            for y in (x, z)
        ]
        ends = {alpha: moved(x), beta: moved(z)}
        at: dict[Term, Like] = {f: payment_of(buyer), floor: 0, ceiling: z * V_bar, **ends}
        close = p.use(expectation_moves_little, at, by=bounded)
        p.have(
            "total variation bounds the change",
            abs(her_payment(z) - her_payment(x)) <= V_bar / delta * (z - x),
            by=[close, p.unfold(her_payment(x)), p.unfold(her_payment(z)), smoothing_width],
        )
    with p.given(s, forall(INT, lambda t: s(t) >= 0), converges(s, own)):
        with p.given(t) as bound:
            p.have(
                "in either direction",
                abs(her_payment(s(t)) - her_payment(own)) <= V_bar / delta * abs(s(t) - own),
                by=[ordered.at(own, s(t)), ordered.at(s(t), own), in_unit_box(alpha)],
            )
        _follows(p, s, her_payment, own, V_bar / delta, bound.theorem)


share = lam(REAL, lambda z: smoothed_allocation(with_entry(alpha, mover, z))[coordinate])


@stronger(
    "prop:cont-alloc-pymt/repair",
    given=[smoothing_width, bounded_outcomes, measurable_allocation, point > 0],
)
def allocation_is_continuous_in_any_bid() -> Term:
    """Anyone's smoothed allocation is continuous in any one multiplier, where that is positive."""
    return forall(
        SEQUENCE,
        lambda s: implies(
            converges(s, point), converges(lam(INT, lambda t: share(s(t))), share(point))
        ),
    )


@allocation_is_continuous_in_any_bid.proof
def _(p: Proof) -> None:
    (x, z), (s,), (t,) = p.fix("x z", REAL), p.fix("s", SEQUENCE), p.fix("t", INT)
    entry, slope = entry_of(allocation, coordinate), 2 * radius / (delta * point)
    with p.given(z) as bounded:
        p.use(perturbed_allocation_bounds, {alpha: with_entry(alpha, mover, z)})
    with p.given(z) as small:
        fact = p.fact(expectation.mean_between_bounds, Buyer)
        mean = fact.at(entry, with_entry(alpha, mover, z), 1 - delta, -radius, radius)
        means = p.apply("take expectations", mean, by=bounded.at(z))
        p.have("the share is bounded", abs(share(z)) <= radius, by=[means, p.unfold(share(z))])
    with p.given(x, z, x >= 0, x < z) as ordered:
        ends = {alpha: with_entry(alpha, mover, x), beta: with_entry(alpha, mover, z)}
        at = {f: entry, floor: -radius, ceiling: radius, buyer: mover, **ends}
        close = p.use(expectation_moves_little, at, by=[bounded.at(x), bounded.at(z)])
        p.have(
            "total variation bounds the change",
            delta * z * abs(share(z) - share(x)) <= 2 * radius * (z - x),
            by=[close, p.unfold(share(x)), p.unfold(share(z))],
        )
    with p.given(s, converges(s, point)):
        with p.given(t) as bound:
            change, gap = abs(share(s(t)) - share(point)), abs(s(t) - point)
            cases = [
                ordered.at(point, s(t)),
                ordered.at(s(t), point),
                small.at(s(t)),
                small.at(point),
            ]
            ranges = (smoothing_width, point > 0)
            either = p.have(
                "on either side", delta * point * change <= 2 * radius * gap, by=[cases, ranges]
            )
            p.have("divide", change <= slope * gap, by=[either, ranges])
        _follows(p, s, share, point, slope, bound.theorem)
