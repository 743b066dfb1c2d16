"""The Lebesgue integral in one variable, and Fubini's theorem for one entry of a random point.

As usual in that theorem, an inner expectation that does not exist is read as 0.
"""

from pacecheck.logic.kernel.language import (
    all_of,
    between,
    forall,
    implies,
    integral,
    lam,
    mean,
    measurable,
    when,
)
from pacecheck.logic.kernel.library.expectation import stays_between
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.sorts import REAL, Sort, function
from pacecheck.logic.kernel.terms import Like, Term

CURVE = function(REAL, REAL)


def replaced(point: Term, k: Term, z: Like) -> Term:
    return lam(point.sort.domain, lambda i: when(i == k, z, point[i]))


def section(f: Term, k: Term, z: Term) -> Term:
    """f, with entry k of its argument held at z."""
    return lam(f.sort.domain, lambda b: f(replaced(b, k, z)))


def given_entry(f: Term, point: Term, k: Term, low: Term) -> Term:
    """Takes z to the expectation of f over the other entries, with entry k held at z."""
    return lam(REAL, lambda z: mean(section(f, k, z), replaced(point, k, 1), low))


def is_borel(g: Term, k: Term) -> Term:
    """A function of one number is measurable just when it is so as a function of entry k."""
    return measurable(lam(function(k.sort, REAL), lambda b: g(b[k])))


def bounded_on(start: Term, end: Term, bottom: Term, g: Term, top: Term) -> Term:
    return forall(REAL, lambda z: implies(between(start, z, end), between(bottom, g(z), top)))


def area(g: Term, start: Term, end: Term) -> Term:
    return integral(lambda z: g(z), start, end)


@Fact
def measurable_section(index: Sort) -> Term:
    """A measurable function stays so when one entry of its argument is held fixed."""
    return forall(
        (function(function(index, REAL), REAL), index, REAL),
        lambda f, k, z: implies(measurable(f), measurable(section(f, k, z))),
    )


@Fact
def fubini(index: Sort) -> Term:
    """Fubini's theorem: the expectation given one entry is measurable, and its average over that
    entry's interval is the whole expectation."""
    vector = function(index, REAL)

    def holds(f: Term, a: Term, k: Term, low: Term, bottom: Term, top: Term) -> Term:
        g = given_entry(f, a, k, low)
        return implies(
            stays_between(bottom, top, f, a, low) & (a[k] > 0),
            is_borel(g, k) & ((1 - low) * a[k] * mean(f, a, low) == area(g, low * a[k], a[k])),
        )

    return forall((function(vector, REAL), vector, index, REAL, REAL, REAL), holds)


@Fact
def integral_additive(index: Sort) -> Term:
    """The integral of a bounded measurable function adds up over adjacent intervals."""

    def holds(g: Term, k: Term, r: Term, s: Term, t: Term, bottom: Term, top: Term) -> Term:
        return implies(
            all_of(is_borel(g, k), between(r, s, t), bounded_on(r, t, bottom, g, top)),
            area(g, r, t) == area(g, r, s) + area(g, s, t),
        )

    return forall((CURVE, index, REAL, REAL, REAL, REAL, REAL), holds)


@Fact
def integral_between_bounds(index: Sort) -> Term:
    """If a measurable function lies between two bounds on an interval, its integral lies between
    their products with the interval's length."""

    def holds(g: Term, k: Term, r: Term, t: Term, bottom: Term, top: Term) -> Term:
        return implies(
            all_of(is_borel(g, k), r <= t, bounded_on(r, t, bottom, g, top)),
            between(bottom * (t - r), area(g, r, t), top * (t - r)),
        )

    return forall((CURVE, index, REAL, REAL, REAL, REAL), holds)
