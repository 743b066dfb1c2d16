"""Expectations when a point's entries are scaled by independent factors, uniform on [low, 1]."""

from pacecheck.logic.kernel.language import (
    all_of,
    between,
    exists,
    forall,
    implies,
    lam,
    mean,
    measurable,
    series,
    size,
)
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.library.notions import converges, entries_between, times
from pacecheck.logic.kernel.sorts import INT, REAL, Sort, function
from pacecheck.logic.kernel.terms import Like, Term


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
    """If cX <= dY on every draw, for bounded X and Y, then c E[X] <= d E[Y]."""
    vector = function(index, REAL)

    def holds(
        f: Term, a: Term, b: Term, low: Term, c: Term, d: Term, bottom: Term, top: Term
    ) -> Term:
        bounded = [stays_between(bottom, top, f, point, low) for point in (a, b)]
        on_every_draw = forall(
            vector,
            lambda e: implies(entries_between(low, e, 1), c * f(times(a, e)) <= d * f(times(b, e))),
        )
        return implies(all_of(*bounded, on_every_draw), c * mean(f, a, low) <= d * mean(f, b, low))

    return forall((function(vector, REAL), vector, vector, REAL, REAL, REAL, REAL, REAL), holds)


@Fact
def mean_below_a_factor(index: Sort) -> Term:
    """If a bounded X is at most c times one factor, E[X] is at most c times that factor's mean."""
    vector = function(index, REAL)

    def holds(f: Term, a: Term, k: Term, low: Term, c: Term, bottom: Term, top: Term) -> Term:
        on_every_draw = forall(
            vector, lambda e: implies(entries_between(low, e, 1), f(times(a, e)) <= c * e[k])
        )
        return implies(
            stays_between(bottom, top, f, a, low) & on_every_draw,
            2 * mean(f, a, low) <= c * (low + 1),
        )

    return forall((function(vector, REAL), vector, index, REAL, REAL, REAL, REAL), holds)


@Fact
def dominated_convergence(index: Sort) -> Term:
    """If quantities between two fixed bounds converge on every draw, so do their expectations."""
    vector = function(index, REAL)

    def holds(f: Term, s: Term, a: Term, low: Term, bottom: Term, top: Term) -> Term:
        def on_draw(e: Term) -> Term:
            return converges(lam(INT, lambda t: f(times(s(t), e))), f(times(a, e)))

        return implies(
            all_of(
                forall(INT, lambda t: stays_between(bottom, top, f, s(t), low)),
                stays_between(bottom, top, f, a, low),
                forall(vector, lambda e: implies(entries_between(low, e, 1), on_draw(e))),
            ),
            converges(lam(INT, lambda t: mean(f, s(t), low)), mean(f, a, low)),
        )

    return forall((function(vector, REAL), function(INT, vector), vector, REAL, REAL, REAL), holds)


def entry_of(f: Term, k: Term) -> Term:
    """One entry of a function whose values are vectors."""
    return lam(f.sort.domain, lambda b: f(b)[k])


@Fact
def caratheodory(index: Sort, index2: Sort, index3: Sort) -> Term:
    """Carathéodory's theorem, for expectations: that of a bounded random point (f, g) with d
    coordinates in all is a weighted average of d + 1 of its values, or of any larger number N."""
    vector = function(index, REAL)

    def holds(f: Term, g: Term, a: Term, low: Term, R: Term, N: Term) -> Term:
        def bounded(h: Term) -> Term:
            entries = h.sort.range.domain
            return forall(entries, lambda k: stays_between(-R, R, entry_of(h, k), a, low))

        def averages(h: Term, w: Term, e: Term) -> Term:
            return forall(
                h.sort.range.domain,
                lambda k: (
                    mean(entry_of(h, k), a, low) == series(N, lambda m: w(m) * h(times(a, e(m)))[k])
                ),
            )

        def lottery(w: Term, e: Term) -> Term:
            return all_of(
                forall(INT, lambda m: between(0, w(m), 1) & entries_between(low, e(m), 1)),
                series(N, lambda m: w(m)) == 1,
                averages(f, w, e),
                averages(g, w, e),
            )

        return implies(
            bounded(f) & bounded(g) & (size(index2) + size(index3) < N),
            exists((function(INT, REAL), function(INT, vector)), lottery),
        )

    points = (function(vector, index2, REAL), function(vector, index3, REAL))
    return forall((*points, vector, REAL, REAL, INT), holds)
