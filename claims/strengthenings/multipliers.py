"""CP1 has exactly one solution on any outcome space, convex and closed or not."""

from fractions import Fraction

from pacecheck.claims.lemmas.bid_maximizing.best_bid import (
    best_bid_is_supremum,
    cap,
    no_bid_beats_best,
)
from pacecheck.claims.model.assumptions import (
    MARKET,
    bounded_values,
    positive_bound,
    positive_budgets,
)
from pacecheck.claims.model.bid_maximizing import best_total_bid, total_bid
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.programs import cp1_objective, cp1_optimal, floor, solves_cp1
from pacecheck.claims.model.symbols import B, Buyer, V_bar, Vector, alpha, alpha_star, beta, y
from pacecheck.claims.paper.bid_maximizing.uniqueness import (
    BOXES,
    another_solution,
    strict_convexity,
    strictly_between,
    theta,
)
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import split
from pacecheck.logic.kernel.language import (
    all_of,
    bind,
    exists,
    forall,
    greatest,
    lam,
    log,
    maximum,
    minimum,
    total,
)
from pacecheck.logic.kernel.library import compactness, logarithms, sums
from pacecheck.logic.kernel.sorts import INT, REAL, function
from pacecheck.logic.kernel.terms import Term, abstract, as_sort, expand, variable
from pacecheck.logic.tactics.convergence import at_most_in_the_limit
from pacecheck.logic.tactics.existentials import exhibit
from pacecheck.logic.tactics.proof import Proof

F = cp1_objective


@lemma(given=[MARKET, in_positive_box(alpha)])
def cp1_is_nonnegative() -> Term:
    return F(alpha) >= 0


@cp1_is_nonnegative.proof
def _(p: Proof) -> None:
    logs = total(Buyer, lambda i: B[i] * log(alpha[i]))
    known = (positive_budgets, bounded_values, in_positive_box(alpha))
    signs = p.by_summing(
        "no bid is negative, and no log positive", logs <= total_bid(alpha, y), known
    )
    p.have("and the best bid is no lower", p.goal, by=[signs, p.use(no_bid_beats_best)])


@stronger(strict_convexity.id, given=[MARKET, BOXES, alpha != beta, strictly_between])
def cp1_is_convex_and_nonnegative() -> Term:
    """On any outcome space, the objective of CP1 is strictly convex and never negative."""
    return strict_convexity.conclusion & (F(alpha) >= 0) & (F(beta) >= 0)


@cp1_is_convex_and_nonnegative.proof
def _(p: Proof) -> None:
    signs = [p.use(cp1_is_nonnegative, {alpha: end}) for end in (alpha, beta)]
    p.have("all three", p.goal, by=[p.use(strict_convexity), signs])


@stronger("cor:unique-absp/one-minimizer", given=[MARKET, cp1_optimal, another_solution])
def cp1_never_has_two_solutions() -> Term:
    """CP1 has at most one solution, even if the outcomes are neither convex nor closed."""
    return beta == alpha_star


@cp1_never_has_two_solutions.proof
def _(p: Proof) -> None:
    half = as_sort(Fraction(1, 2), REAL)
    middle = lam(Buyer, lambda i: half * alpha_star[i] + (1 - half) * beta[i])
    boxes, least = zip(
        *(split(p.hypothesis(h)) for h in (cp1_optimal, another_solution)), strict=True
    )
    with p.given(alpha_star != beta) as otherwise:
        p.use(strict_convexity, {alpha: alpha_star, theta: half}, by=boxes)
    no_better = [
        p.apply("the midpoint does no better", each.at(middle), by=boxes) for each in least
    ]
    p.have("but it would, if they differed", p.goal, by=[otherwise, no_better])


low = variable("l", Vector)  # stands for the floor, without its division
is_floor = forall(
    Buyer,
    lambda i: all_of(
        low[i] > 0, low[i] <= 1, low[i] * V_bar <= B[i], (low[i] == 1) | (low[i] * V_bar == B[i])
    ),
)


def clamped(a: Term) -> Term:
    """The nearest multipliers between the floor and 1."""
    return lam(Buyer, lambda i: maximum(low[i], minimum(a[i], 1)))


def rise(a: Term, b: Term, i: Term) -> Term:
    """The most that one buyer adds to the objective, on the way from b to a."""
    return V_bar * maximum(a[i] - b[i], 0) - B[i] * (log(a[i]) - log(b[i]))


@lemma(given=[MARKET, BOXES])
def cp1_rises_little() -> Term:
    return F(alpha) - F(beta) <= total(Buyer, lambda i: rise(alpha, beta, i))


@cp1_rises_little.proof
def _(p: Proof) -> None:
    more = total(Buyer, lambda i: V_bar * maximum(alpha[i] - beta[i], 0))
    with p.given(y) as each:
        bids = p.by_summing(
            "values are bounded", total_bid(alpha, y) <= total_bid(beta, y) + more, bounded_values
        )
        best = p.use(no_bid_beats_best, {alpha: beta})
        p.have("so bids are", total_bid(alpha, y) <= best_total_bid(beta) + more, [bids, best])
    _, supremum = split(p.use(best_bid_is_supremum, {cap: best_total_bid(beta) + more}, by=each))
    p.by_summing("add the logs", p.goal, weighted=[(supremum, 1)])


@lemma(given=[MARKET, is_floor, in_positive_box(beta)])
def floor_does_no_worse() -> Term:
    return F(clamped(beta)) <= F(beta)


@floor_does_no_worse.proof
def _(p: Proof) -> None:
    (i,), raised = p.fix("i", Buyer), clamped(beta)
    with p.given(i) as each:
        tangent = p.fact(logarithms.log_below_tangent).at(beta[i], low[i])
        known = (tangent, is_floor, in_positive_box(beta), positive_bound)
        p.have(
            "below the floor, the log is steeper than any bid", rise(raised, beta, i) <= 0, known
        )
    bound = p.use(cp1_rises_little, {alpha: raised}, by=is_floor)
    p.by_summing("sum over the buyers", p.goal, by=each, weighted=[(bound, 1)])


steepest = V_bar + greatest(Buyer, lambda i: B[i] / low[i])


@lemma(given=[MARKET, is_floor])
def cp1_is_lipschitz_above_floor() -> Term:
    a, b = clamped(alpha), clamped(beta)
    return -F(a) - -F(b) <= steepest * total(Buyer, lambda i: abs(a[i] - b[i]))


@cp1_is_lipschitz_above_floor.proof
def _(p: Proof) -> None:
    (i,), a, b = p.fix("i", Buyer), clamped(alpha), clamped(beta)
    ratios = lam(Buyer, lambda k: B[k] / low[k])
    largest, _ = split(p.fact(sums.finite_maximum, Buyer).at(ratios))
    with p.given(i) as each:
        slope = p.have(
            "the slope of her log is bounded",
            (steepest >= V_bar) & (B[i] <= steepest * low[i]),
            by=[largest.at(i), is_floor, positive_budgets, positive_bound],
        )
        at = {_from: a[i], _to: b[i], _budget: B[i], _low: low[i], _slope: steepest}
        p.use(log_rises_little, at, by=[slope, is_floor, positive_budgets])
    bound = p.use(cp1_rises_little, {alpha: b, beta: a}, by=is_floor)
    p.by_summing("sum over the buyers", p.goal, by=each, weighted=[(bound, 1)])


_from, _to, _budget, _low, _slope = (variable(name, REAL) for name in ("a", "b", "B", "l", "L"))


@lemma(
    given=[
        [V_bar > 0, _budget > 0, _low > 0, _from >= _low, _to >= _low],
        [_slope >= V_bar, _budget <= _slope * _low],
    ]
)
def log_rises_little() -> Term:
    gained = V_bar * maximum(_to - _from, 0) - _budget * (log(_to) - log(_from))
    return gained <= _slope * abs(_from - _to)


@log_rises_little.proof
def _(p: Proof) -> None:
    facts = [
        p.fact(logarithms.log_below_tangent).at(_from, _to),
        p.fact(logarithms.log_increasing).at(_from, _to),
    ]
    p.have("log rises, below its tangent", p.goal, by=[facts, p.statement.given])


@lemma(given=is_floor)
def clamped_vectors_are_compact() -> Term:
    return compactness.has_compact_image(lam(Vector, clamped))


@clamped_vectors_are_compact.proof
def _(p: Proof) -> None:
    is_bounded, is_closed = expand(p.goal).args
    bounded = exhibit(p, "they are bounded", is_bounded, 1, by=is_floor)
    (s,), (u,), (i,) = p.fix("s", function(INT, Vector)), p.fix("u", Vector), p.fix("i", Buyer)
    tends, is_reached = expand(is_closed.args[0](s).args[0](u)).args

    def entry(t: Term) -> Term:
        return clamped(s(t))[i]

    with p.given(s, u, tends) as closed:
        known = [p.hypothesis(tends)]
        with p.given(i) as inside:
            ends = [
                at_most_in_the_limit(p, "it is above the floor", lambda t: low[i], entry, known),
                at_most_in_the_limit(p, "and at most 1", entry, lambda t: 1, known, is_floor),
            ]
            p.have("so the limit is its own nearest point", clamped(u)[i] == u[i], by=ends)
        exhibit(p, "and is one of them", is_reached, u, by=inside)
    p.have("bounded and closed", p.goal, by=[bounded, closed])


@stronger("cor:unique-absp/minimizer", given=MARKET)
def cp1_always_has_solution() -> Term:
    """CP1 has a solution, even if the outcomes are neither convex nor closed. Only the equilibrium
    outcome that goes with it may then be missing."""
    return exists(Vector, lambda a: solves_cp1(a))


@cp1_always_has_solution.proof
def _(p: Proof) -> None:
    some = bind("exists", low, is_floor)
    lowest, floors = p.obtain("l", exhibit(p, "the floor", some, floor, by=MARKET[:2]))
    at = {low: lowest}

    def above_floor(a: Term) -> Term:
        return abstract(low, clamped(a))(lowest)

    theorem = p.fact(compactness.extreme_value, Vector, Buyer).at(
        lam(Vector, above_floor),
        lam(Vector, lambda a: -F(above_floor(a))),
        abstract(low, steepest)(lowest),
    )
    known = [
        p.use(clamped_vectors_are_compact, at, by=floors),
        p.use(cp1_is_lipschitz_above_floor, at, every=[alpha, beta], by=floors),
    ]
    a, is_least = p.obtain("a", p.apply("it has a minimum above the floor", theorem, by=known))
    with p.given(beta, in_positive_box(beta)) as best:
        raised = p.use(floor_does_no_worse, at, by=floors)
        p.have(
            "and nothing below does better",
            F(above_floor(a)) <= F(beta),
            [raised, is_least.at(beta)],
        )
    exhibit(p, "that is a solution", p.goal, above_floor(a), by=[best, floors])
