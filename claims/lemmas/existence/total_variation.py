"""When one multiplier rises from a to b, an expectation moves by at most the range of the quantity
times (b - a) / (δ b), which bounds the total variation between the two uniform laws.

By Fubini's theorem both expectations are averages of one function, over [(1 - δ) a, a] and over
[(1 - δ) b, b]. Where these overlap, the integral over the shared part cancels.
"""

from pacecheck.claims.model.assumptions import smoothing_width
from pacecheck.claims.model.symbols import Buyer, Vector, alpha, beta, buyer, delta
from pacecheck.claims.remarks.smoothing import ceiling, is_draw
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import between, forall, implies, mean
from pacecheck.logic.kernel.library import expectation, integrals
from pacecheck.logic.kernel.library.expectation import stays_between
from pacecheck.logic.kernel.library.integrals import (
    area,
    bounded_on,
    given_entry,
    replaced,
    section,
)
from pacecheck.logic.kernel.library.notions import times
from pacecheck.logic.kernel.sorts import REAL, function
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof, Reason

f, floor = variable("f", function(Vector, REAL)), variable("L", REAL)
low = 1 - delta
only_she_moves = forall(Buyer, lambda k: implies(k != buyer, alpha[k] == beta[k]))


def expected(a: Term) -> Term:
    return mean(f, a, low)


def is_bounded(a: Term) -> Term:
    return stays_between(floor, ceiling, f, a, low)


def given_her_bid(a: Term) -> Term:
    return given_entry(f, a, buyer, low)


@lemma(given=[is_bounded(alpha), alpha[buyer] > 0])
def bounded_given_one_entry() -> Term:
    return bounded_on(low * alpha[buyer], alpha[buyer], floor, given_her_bid(alpha), ceiling)


@bounded_given_one_entry.proof
def _(p: Proof) -> None:
    (z,), (e,), a = p.fix("z", REAL), p.fix("e", Vector), alpha[buyer]
    is_measurable, is_narrow, on_draws = kernel.split(p.hypothesis(is_bounded(alpha)))
    held, others = section(f, buyer, z), replaced(alpha, buyer, 1)
    with p.given(z, between(low * a, z, a)):
        factor = p.have(
            "some factor gives z", between(low, z / a, 1) & (a * (z / a) == z), by=a > 0
        )
        with p.given(e, is_draw(e)) as on_each_draw:
            draw = replaced(e, buyer, z / a)
            bounds = p.apply("so this is a draw", on_draws.at(draw), by=factor)
            same = p.have(
                "at the same point",
                times(alpha, draw) == replaced(times(others, e), buyer, z),
                by=factor,
            )
            value = held(times(others, e))
            p.have("where f is bounded", between(floor, value, ceiling), by=[bounds, same])
        fact = p.fact(integrals.measurable_section, Buyer).at(f, buyer, z)
        stays_measurable = p.apply("a section is measurable", fact, by=is_measurable)
        fact = p.fact(expectation.mean_between_bounds, Buyer).at(held, others, low, floor, ceiling)
        p.apply("take expectations", fact, by=[stays_measurable, is_narrow, on_each_draw])


def _split_average(p: Proof, point: Term, cut: Term, signs: Reason) -> list[Theorem]:
    """The expectation at a point as two integrals that meet at `cut`, and the bounds on each."""
    g, start, end = given_her_bid(point), low * point[buyer], point[buyer]
    reasons = [is_bounded(point), signs]
    fact = p.fact(integrals.fubini, Buyer).at(f, point, buyer, low, floor, ceiling)
    borel, average = kernel.split(p.apply("integrate over her bid last", fact, by=reasons))
    bounded = p.use(bounded_given_one_entry, {alpha: point}, by=reasons)
    fact = p.fact(integrals.integral_additive, Buyer).at(g, buyer, start, cut, end, floor, ceiling)
    found = [average, p.apply("cut the interval", fact, by=[borel, bounded, signs])]
    for r, t in ((start, cut), (cut, end)):
        fact = p.fact(integrals.integral_between_bounds, Buyer).at(g, buyer, r, t, floor, ceiling)
        (z,) = p.fix("z", REAL)
        with p.given(z, between(r, z, t)) as inside:
            p.apply("it is bounded on each piece", bounded.at(z), by=signs)
        found.append(p.apply("and so is its integral", fact, by=[borel, inside, signs]))
    return found


@lemma(
    given=[
        smoothing_width,
        is_bounded(alpha),
        is_bounded(beta),
        only_she_moves,
        alpha[buyer] >= 0,
        alpha[buyer] <= beta[buyer],
        beta[buyer] > 0,
    ]
)
def expectation_moves_little() -> Term:
    change = abs(expected(alpha) - expected(beta))
    return delta * beta[buyer] * change <= (ceiling - floor) * (beta[buyer] - alpha[buyer])


@expectation_moves_little.proof
def _(p: Proof) -> None:
    a, b, change = alpha[buyer], beta[buyer], expected(alpha) - expected(beta)
    ranges = (smoothing_width, a >= 0, a <= b, b > 0)
    fact = p.fact(expectation.mean_between_bounds, Buyer)
    means = [
        p.apply("it is bounded", fact.at(f, point, low, floor, ceiling), is_bounded(point))
        for point in (alpha, beta)
    ]
    with p.given(a <= low * b) as apart:
        spread = p.have("the range bounds the change", abs(change) <= ceiling - floor, by=means)
        p.have("the intervals do not overlap", p.goal, by=[spread, ranges])
    with p.given(a > low * b) as overlapping:
        signs = p.have("the ends are in order", (a > 0) & (b > 0) & (low * a <= low * b), ranges)
        pieces = [
            _split_average(p, point, cut, [signs, a <= b])
            for point, cut in ((alpha, low * b), (beta, a))
        ]
        same = p.have(
            "the other entries are the same",
            replaced(alpha, buyer, 1) == replaced(beta, buyer, 1),
            by=only_she_moves,
        )
        shared = [area(given_her_bid(point), low * b, a) for point in (alpha, beta)]
        cancels = p.have("and so is the integral over the overlap", shared[0] == shared[1], same)
        rest = delta * b * change - delta * (b - a) * expected(alpha)
        ends = p.have(
            "the two ends are left",
            between((b - a) * (low * floor - ceiling), rest, (b - a) * (low * ceiling - floor)),
            by=[pieces, cancels],
        )
        extra = delta * (b - a)
        longer = p.have(
            "the longer interval adds little",
            between(extra * floor, extra * expected(alpha), extra * ceiling),
            by=[means[0], ranges],
        )
        p.have("add up", p.goal, by=[ends, longer])
    p.have("in either case", p.goal, by=[apart, overlapping])
