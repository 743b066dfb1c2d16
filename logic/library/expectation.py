"""Expectations over a point whose entries are scaled by independent factors, uniform on [low, 1]."""

from logic.language import all_of, between, forall, implies, maximum, mean, measurable
from logic.library.fact import Fact
from logic.library.notions import entries_between, times
from logic.sorts import REAL, Sort, function
from logic.terms import Like, Term


def stays_between(bottom: Like, top: Like, f: Term, point: Term, low: Term) -> Term:
    """f is measurable, and lies between the two bounds wherever the scaled point can fall."""
    return all_of(
        measurable(f),
        low < 1,
        forall(
            point.sort,
            lambda e: implies(entries_between(low, e, 1), between(bottom, f(times(point, e)), top)),
        ),
    )


@Fact
def mean_between_bounds(index: Sort) -> Term:
    """The expectation of a quantity that lies between two bounds lies between them."""
    vector = function(index, REAL)
    return forall(
        (function(vector, REAL), vector, REAL, REAL, REAL),
        lambda f, a, low, bottom, top: implies(
            stays_between(bottom, top, f, a, low), between(bottom, mean(f, a, low), top)
        ),
    )


@Fact
def mean_monotone(index: Sort) -> Term:
    """If cX <= dY on every draw, for bounded X, Y >= 0, then c E[X] <= d E[Y]."""
    vector = function(index, REAL)

    def holds(f: Term, a: Term, b: Term, low: Term, c: Term, d: Term, top: Term) -> Term:
        on_every_draw = forall(
            vector,
            lambda e: implies(entries_between(low, e, 1), c * f(times(a, e)) <= d * f(times(b, e))),
        )
        return implies(
            stays_between(0, top, f, a, low) & stays_between(0, top, f, b, low) & on_every_draw,
            c * mean(f, a, low) <= d * mean(f, b, low),
        )

    return forall((function(vector, REAL), vector, vector, REAL, REAL, REAL, REAL), holds)


@Fact
def total_variation(index: Sort) -> Term:
    """Changing the law of one independent entry moves the expectation of f by at most the range of
    f times the total variation distance. Between two uniform laws, that distance is one minus the
    overlap of their intervals over the longer one's length."""
    vector = function(index, REAL)

    def holds(f: Term, a: Term, b: Term, k: Term, low: Term, bottom: Term, top: Term) -> Term:
        overlap = maximum(a[k] - low * b[k], 0)
        distance = 1 - overlap / ((1 - low) * b[k])
        return implies(
            all_of(
                stays_between(bottom, top, f, a, low),
                stays_between(bottom, top, f, b, low),
                forall(index, lambda i: implies(i != k, a[i] == b[i])),
                (low >= 0) & (a[k] > 0) & (a[k] <= b[k]),
            ),
            abs(mean(f, a, low) - mean(f, b, low)) <= (top - bottom) * distance,
        )

    return forall((function(vector, REAL), vector, vector, index, REAL, REAL, REAL), holds)
