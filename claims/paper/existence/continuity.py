"""Proposition 3 (prop:cont-alloc-pymt). A buyer's smoothed allocation and payment are continuous in
her own multiplier. This is false of the allocation at 0, so the repair claims that on (0, 1] only.
"""

from typing import Any

from pacecheck.claims.lemmas.existence.sequences import in_unit_interval
from pacecheck.claims.lemmas.existence.total_variation import (
    expectation_moves_little,
    expected,
    f,
    floor,
    is_bounded,
)
from pacecheck.claims.model.assumptions import MODEL, SMOOTHING, positive_bound, smoothing_width
from pacecheck.claims.model.continuity import continuous_in_own_bid, free_at_zero, with_entry
from pacecheck.claims.model.definitions import in_unit_box, smoothed
from pacecheck.claims.model.symbols import Buyer, V_bar, Vector, alpha, beta, buyer, delta
from pacecheck.claims.model.tie_breaking import (
    allocation,
    bounded_outcomes,
    coordinate,
    measurable_allocation,
    owns,
    radius,
    smoothed_allocation,
)
from pacecheck.claims.remarks.smoothing import (
    ceiling,
    payment_of,
    perturbed_payment_bounds,
    smoothed_bounds,
)
from pacecheck.counterexamples.models.limits import LIMITS, with_a_zero
from pacecheck.counterexamples.models.markets import draw_multipliers
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Erratum, Result, claim, lemma
from pacecheck.logic.evaluation.numbers import infinitesimal, limit
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    between,
    choice,
    define,
    forall,
    implies,
    integral,
    lam,
)
from pacecheck.logic.kernel.library.expectation import entry_of, stays_between
from pacecheck.logic.kernel.library.notions import SEQUENCE, continuous_at, converges
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Like, Term, variable
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.convergence import squeezed, tends_to
from pacecheck.logic.tactics.existentials import by_definition
from pacecheck.logic.tactics.proof import Proof

moved_to = variable("z", REAL)
own = alpha[buyer]


def moved(z: Term) -> Term:
    return with_entry(alpha, buyer, z)


bounded_throughout = forall(REAL, lambda z: implies(between(0, z, 1), is_bounded(moved(z))))
INSIDE = (smoothing_width, bounded_throughout, own > 0, own <= 1)


@lemma(given=[INSIDE, between(0, moved_to, 1)])
def expectation_is_locally_lipschitz() -> Term:
    change = abs(expected(moved(moved_to)) - expected(moved(own)))
    return change <= abs(ceiling - floor) / (delta * own) * abs(moved_to - own)


@expectation_is_locally_lipschitz.proof
def _(p: Proof) -> None:
    ranges = (own > 0, own <= 1, between(0, moved_to, 1))
    bounded = [
        p.apply("it is bounded", p.hypothesis(bounded_throughout).at(z), by=ranges)
        for z in (own, moved_to)
    ]
    change = abs(expected(moved(moved_to)) - expected(moved(own)))
    bound = delta * own * change <= abs(ceiling - floor) * abs(moved_to - own)
    cases = []
    for low, high in ((own, moved_to), (moved_to, own)):
        with p.given(low <= high) as ordered:
            at = {alpha: moved(low), beta: moved(high)}
            step = p.use(expectation_moves_little, at, by=[bounded, ranges])
            p.have("so the bound holds", bound, by=[step, smoothing_width, ranges])
        cases.append(ordered)
    either = p.have("in either direction", bound, by=cases)
    p.have("divide", p.goal, by=[either, smoothing_width, own > 0])


def continuous_by_bound(p: Proof, g: Term, slope: Term, bound: Theorem) -> Theorem:
    """g is continuous at her multiplier a, if `bound` says |g(z) - g(a)| <= slope |z - a|."""
    (s,) = p.fix("s", SEQUENCE)
    with p.given(s, in_unit_interval(s), converges(s, own)) as along_each:
        known = [p.hypothesis(converges(s, own))]
        vanishes = tends_to(p, "the bound vanishes", lambda t: slope * abs(s(t) - own), 0, known)
        (t,) = p.fix("t", SEQUENCE.domain)
        with p.given(t) as each:
            p.apply("it holds of each term", bound.at(s(t)))
        squeezed(p, "so the values converge", lambda t: g(s(t)), g(own), vanishes, by=each)
    return by_definition(p, "that is continuity", continuous_at(g, own), along_each.theorem)


def continuous_inside(
    p: Proof, g: Term, of: Term, low: Like, high: Term, bounded: Theorem
) -> Theorem:
    """g(z), the expectation of `of` at her multiplier z, is continuous where hers is positive."""
    (z,) = p.fix("z", REAL)
    slope = abs(high - low) / (delta * own)
    with p.given(z, between(0, z, 1)) as bound:
        at = {f: of, floor: low, ceiling: high, moved_to: z}
        means = p.use(expectation_is_locally_lipschitz, at, by=[bounded, in_unit_box(alpha)])
        p.have(
            "total variation bounds the change",
            abs(g(z) - g(own)) <= slope * abs(z - own),
            by=[means, p.unfold(g(z)), p.unfold(g(own))],
        )
    return continuous_by_bound(p, g, slope, bound.theorem)


her_payment = lam(REAL, lambda z: smoothed(moved(z))[buyer])
her_allocation = lam(REAL, lambda z: smoothed_allocation(moved(z))[coordinate])
hers = Condition("her own coordinate", owns(buyer, coordinate), "The coordinate is part of $x_i$.")
PAYMENTS = (SMOOTHING, in_unit_box(alpha))
ALLOCATIONS = (PAYMENTS, bounded_outcomes, measurable_allocation, hers)
OWN_BID = LIMITS.but(
    draws={alpha: lambda case: with_a_zero(case, draw_multipliers(case), case[buyer])}
)


@define(r"\lim_{z \downarrow #1} \tilde x_c(z v_i, \alpha_{-i} v_{-i})", REAL)
def allocation_from_the_right(a: Term) -> Term:
    """The limit of her smoothed allocation, as her multiplier falls to this one."""
    falling = lam(INT, lambda t: her_allocation(a + 1 / (abs(t) + 1)))
    return choice(REAL, lambda share: converges(falling, share))


def limit_from_the_right(case: Case, a: Any) -> Any:
    allocation_at = case.world.value(her_allocation)
    with infinitesimal(a) as h:
        return limit(allocation_at(a + h))


JUMP = OWN_BID.but(
    oracles={allocation_from_the_right: limit_from_the_right},
    shown=(smoothed_allocation(alpha)[coordinate], allocation_from_the_right(own)),
)
_a, _step = variable("a", REAL), variable("mu", REAL)


@claim(
    "prop:cont-alloc-pymt/payment",
    given=PAYMENTS,
    setting=OWN_BID,
    algebra={
        "the length of the overlap": _a - (1 - delta) * (_a + _step)
        == delta * _a - (1 - delta) * _step,
        "the total variation between the two uniform laws": 1
        - integral(lambda z: 1 / (delta * (_a + _step)), (1 - delta) * (_a + _step), _a)
        == _step / (delta * (_a + _step)),
    },
)
def payment_is_continuous() -> Term:
    """A buyer's smoothed payment is continuous in her own multiplier, on [0, 1]."""
    return continuous_at(her_payment, own)


@payment_is_continuous.proof
def _(p: Proof) -> None:
    (z,) = p.fix("z", REAL)
    ranges = (in_unit_box(alpha), positive_bound)
    with p.given(z, between(0, z, 1)) as bounded:
        p.use(perturbed_payment_bounds, {alpha: moved(z), ceiling: V_bar}, by=ranges)
    with p.given(own > 0) as inside:
        continuous_inside(p, her_payment, payment_of(buyer), 0, V_bar, bounded.theorem)
    with p.given(own == 0) as at_zero:
        with p.given(z, between(0, z, 1)) as bound:
            small = [p.use(smoothed_bounds, {alpha: moved(y)}, by=ranges) for y in (z, own)]
            change = abs(her_payment(z) - her_payment(own))
            p.have("she pays at most her bid", change <= V_bar * abs(z - own), by=small)
        continuous_by_bound(p, her_payment, V_bar, bound.theorem)
    p.have("in either case", p.goal, by=[inside, at_zero, in_unit_box(alpha)])


@claim("prop:cont-alloc-pymt/allocation", given=ALLOCATIONS, setting=JUMP, expect="refuted")
def allocation_is_continuous() -> Term:
    """Each coordinate of her smoothed allocation is continuous in her own multiplier, on [0, 1]."""
    return continuous_at(her_allocation, own)


@claim("prop:cont-alloc-pymt/repair", given=[ALLOCATIONS, own > 0], setting=OWN_BID)
def allocation_is_continuous_inside() -> Term:
    """Her smoothed allocation is continuous in her own multiplier wherever that is positive."""
    return continuous_at(her_allocation, own)


@lemma(given=[smoothing_width, bounded_outcomes, measurable_allocation])
def perturbed_allocation_bounds() -> Term:
    return stays_between(-radius, radius, entry_of(allocation, coordinate), alpha, 1 - delta)


@perturbed_allocation_bounds.proof
def _(p: Proof) -> None:
    p.have(
        "outcomes are bounded",
        p.goal,
        by=[bounded_outcomes, measurable_allocation, smoothing_width],
    )


@allocation_is_continuous_inside.proof
def _(p: Proof) -> None:
    (z,) = p.fix("z", REAL)
    with p.given(z, between(0, z, 1)) as bounded:
        p.use(perturbed_allocation_bounds, {alpha: moved(z)})
    with p.given(own > 0) as inside:
        share = entry_of(allocation, coordinate)
        continuous_inside(p, her_allocation, share, -radius, radius, bounded.theorem)
    p.have("her multiplier is positive", p.goal, by=[inside, own > 0])


@lemma(given=SMOOTHING)
def smoothed_is_continuous_in_own_bid() -> Term:
    return continuous_in_own_bid(smoothed)


@smoothed_is_continuous_in_own_bid.proof
def _(p: Proof) -> None:
    p.use(payment_is_continuous, every=[alpha, buyer])


@lemma(given=[MODEL, smoothing_width])
def smoothed_is_free_at_zero() -> Term:
    return free_at_zero(smoothed)


@smoothed_is_free_at_zero.proof
def _(p: Proof) -> None:
    (a,), (i,) = p.fix("a", Vector), p.fix("i", Buyer)
    with p.given(a, i, in_unit_box(a), a[i] == 0):
        bounds = p.use(smoothed_bounds, {alpha: a, buyer: i})
        p.have("she pays at most her bid", smoothed(a)[i] == 0, by=bounds)


RESULT = Result(
    "prop:cont-alloc-pymt",
    "proposition",
    "Smoothed outcomes are continuous in the own multiplier",
    [allocation_is_continuous, payment_is_continuous],
    words="With the other multipliers fixed, a buyer's expected allocation and her expected "
    "payment are both continuous in her own multiplier.",
    repair=Result(
        "prop:cont-alloc-pymt/repair",
        "proposition",
        "The smoothed allocation is continuous away from a zero bid",
        [allocation_is_continuous_inside],
    ),
    erratum=Erratum(
        severity="corner case",
        place="the statement of prop:cont-alloc-pymt",
        summary=r"The expected allocation can jump at $\alpha_i = 0$: a lone bidder gets the good "
        "at any positive bid. With two buyers at zero, no tie rule helps. The printed proof claims "
        "continuity at 0 for the payment alone, and later results need no more.",
    ),
    reading_note="Only the statement overreaches: its printed proof claims no more than the "
    "repair.",
)
