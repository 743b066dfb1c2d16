"""Corollary 1 (cor:unique-absp). CP1 is strictly convex, so a bid-maximizing pay-your-bid mechanism
has exactly one vector of equilibrium multipliers. Ties must be broken to suit it.
"""

from pacecheck.claims.lemmas.bid_maximizing.best_bid import (
    best_bid_bounds_each,
    best_bid_is_supremum,
    cap,
    some_bound,
)
from pacecheck.claims.lemmas.bid_maximizing.dual import some_equilibrium
from pacecheck.claims.model.assumptions import MARKET, positive_budgets
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    EQUILIBRIUM,
    best_total_bid,
    is_equilibrium_at,
    is_equilibrium_vector,
    total_bid,
)
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.programs import cp1_objective, cp1_optimal, solves_cp1
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Outcome,
    Vector,
    alpha,
    alpha_star,
    beta,
    x_star,
    y,
)
from pacecheck.claims.paper.bid_maximizing.convex_program import (
    obtain_equilibrium,
    only_equilibrium_solves_cp1,
)
from pacecheck.claims.paper.bid_maximizing.equilibrium_solves_cp1 import others_do_worse
from pacecheck.claims.paper.bid_maximizing.liquid_welfare import positive_multipliers
from pacecheck.counterexamples.models.bid_maximizing import (
    draw_equilibrium_multipliers,
    draw_outcome_for,
)
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.models.programs import MAYBE_INDIVISIBLE, PROGRAMS
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import derivative, exists, lam, log, total
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof

theta, _a, _b = (variable(name, REAL) for name in ("theta", "a", "b"))
strictly_between = Condition("a proper mixture", (theta > 0) & (theta < 1))
mixed = lam(Buyer, lambda i: theta * alpha[i] + (1 - theta) * beta[i])
another_solution = Condition("another solution", solves_cp1(beta))
BOXES = (in_positive_box(alpha), in_positive_box(beta))
TWO_SOLUTIONS = PROGRAMS.but(
    draws={
        beta: draw_equilibrium_multipliers,
        y: lambda case: draw_outcome_for(case, case[beta]),
    }
)


@lemma(given=[strictly_between, _a > 0, _b > 0])
def log_is_concave() -> Term:
    chord, arc = theta * log(_a) + (1 - theta) * log(_b), log(theta * _a + (1 - theta) * _b)
    return (chord <= arc) & ((_a == _b) | (chord < arc))


@log_is_concave.proof
def _(p: Proof) -> None:
    ranges = (strictly_between, _a > 0, _b > 0)
    point = theta * _a + (1 - theta) * _b
    chord = theta * log(_a) + (1 - theta) * log(_b)
    with p.given(_a != _b) as apart:
        inside = p.have("the mixture", (point > 0) & (point != _a) & (point != _b), by=ranges)
        tangents = [
            p.apply("each end is below the tangent", tangent, by=[inside, ranges])
            for tangent in (p.fact(logarithms.log_below_tangent).at(end, point) for end in (_a, _b))
        ]
        p.have("so the chord is", chord < log(point), by=[tangents, inside, strictly_between])
    with p.given(_a == _b) as together:
        same = p.have("nothing is mixed", point == _a)
        logs = p.have("so the logs agree", (log(point) == log(_a)) & (log(_b) == log(_a)), by=same)
        p.have("and the chord is a point", chord == log(point), by=logs)
    p.have("in both cases", p.goal, by=[apart, together])


@claim(
    "cor:unique-absp/strict-convexity",
    given=[MARKET, CONVEX, BOXES, alpha != beta, strictly_between],
    setting=PROGRAMS.but(
        draws={theta: lambda case: case.choose(fractions("1/2 1/4 1/3 9/10 1/100 3/4 2/3 1"))}
    ),
    algebra={
        "the regulariser's second derivative": derivative(
            lambda c: derivative(lambda a: -_b * log(a), c), _a
        )
        == _b / _a**2
    },
)
def strict_convexity() -> Term:
    r"""The objective of CP1 is strictly convex on $(0,1]^n$."""
    return cp1_objective(mixed) < theta * cp1_objective(alpha) + (1 - theta) * cp1_objective(beta)


@strict_convexity.proof
def _(p: Proof) -> None:
    def logs(a: Term) -> Term:
        return total(Buyer, lambda k: B[k] * log(a[k]))

    (x,), (i,) = p.fix("x", Outcome), p.fix("i", Buyer)
    chord = theta * best_total_bid(alpha) + (1 - theta) * best_total_bid(beta)
    bounded = some_bound(p)
    with p.given(x) as each_outcome:
        ends = [
            p.use(best_bid_bounds_each, {alpha: end, y: x}, by=bounded) for end in (alpha, beta)
        ]
        linear = p.by_summing(
            "the total bid is linear",
            total_bid(mixed, x) <= theta * total_bid(alpha, x) + (1 - theta) * total_bid(beta, x),
        )
        p.have(
            "so it is below the chord",
            total_bid(mixed, x) <= chord,
            [linear, ends, strictly_between],
        )
    bounds = p.use(best_bid_is_supremum, {alpha: mixed, cap: chord}, by=each_outcome)
    convex = p.have("the largest total bid is convex", best_total_bid(mixed) <= chord, by=bounds)
    with p.given(i) as each_buyer:
        concave = p.use(log_is_concave, {_a: alpha[i], _b: beta[i]}, by=BOXES)
        below = theta * (B[i] * log(alpha[i])) + (1 - theta) * (B[i] * log(beta[i]))
        above = B[i] * log(mixed[i])
        p.have(
            "weigh by her budget",
            (below <= above) & ((alpha[i] == beta[i]) | (below < above)),
            by=[concave, positive_budgets],
        )
    _, differs = p.obtain(
        "k", p.have("they differ", exists(Buyer, lambda k: alpha[k] != beta[k]), by=alpha != beta)
    )
    strict = p.by_summing(
        "the regulariser is strictly convex",
        theta * logs(alpha) + (1 - theta) * logs(beta) < logs(mixed),
        by=[each_buyer, differs],
    )
    p.have("add the two", p.goal, by=[convex, strict])


@claim("cor:unique-absp/minimizer", given=[MARKET, CONVEX], setting=PROGRAMS)
def cp1_has_solution() -> Term:
    """CP1 has a solution."""
    return exists(Vector, lambda a: solves_cp1(a))


@cp1_has_solution.proof
def _(p: Proof) -> None:
    a, x, found = obtain_equilibrium(p)
    at = {alpha_star: a, x_star: x}
    best = p.use(others_do_worse, at, every=[beta], by=found)
    positive = p.use(positive_multipliers, at, by=found)
    solved = p.have("an equilibrium solves it", solves_cp1(a), by=[best, positive])
    p.have("so there is a solution", p.goal, by=solved, using=[a])


@claim(
    "cor:unique-absp/one-minimizer",
    given=[MARKET, CONVEX, cp1_optimal, another_solution],
    setting=TWO_SOLUTIONS,
)
def cp1_has_one_solution() -> Term:
    """Any two solutions of CP1 are equal."""
    return beta == alpha_star


@cp1_has_one_solution.proof
def _(p: Proof) -> None:
    a, x, found = obtain_equilibrium(p)
    same = [
        p.use(only_equilibrium_solves_cp1, {alpha_star: a, x_star: x, beta: each}, by=found)
        for each in (alpha_star, beta)
    ]
    p.have("both are that equilibrium", p.goal, by=same)


@claim("cor:unique-absp/existence", given=[MARKET, CONVEX], setting=MAYBE_INDIVISIBLE)
def equilibrium_exists() -> Term:
    """There is an equilibrium, for some way of breaking ties among the best outcomes."""
    return exists(Vector, lambda a: is_equilibrium_vector(a))


@equilibrium_exists.proof
def _(p: Proof) -> None:
    p.use(some_equilibrium)


another_equilibrium = Condition("another equilibrium", is_equilibrium_at(beta, y))


@claim(
    "cor:unique-absp/uniqueness",
    given=[MARKET, CONVEX, EQUILIBRIUM, another_equilibrium],
    setting=TWO_SOLUTIONS,
)
def equilibrium_is_unique() -> Term:
    """Any two equilibria have the same multipliers, however each breaks ties."""
    return beta == alpha_star


@equilibrium_is_unique.proof
def _(p: Proof) -> None:
    swapped = {alpha_star: beta, x_star: y}
    positive = [p.use(positive_multipliers), p.use(positive_multipliers, swapped)]
    bounded = some_bound(p)
    with p.given(beta != alpha_star) as otherwise:
        one = p.use(others_do_worse, by=[positive, bounded])
        other = p.use(others_do_worse, {**swapped, beta: alpha_star}, by=[positive, bounded])
        p.have("each would do better in CP1 than the other", p.goal, by=[one, other])
    p.have("so they are equal", p.goal, by=otherwise)


RESULT = Result(
    "cor:unique-absp",
    "corollary",
    "The equilibrium multipliers are unique",
    [
        strict_convexity,
        cp1_has_solution,
        cp1_has_one_solution,
        equilibrium_exists,
        equilibrium_is_unique,
    ],
    words="CP1 is strictly convex and has exactly one solution. So a bid-maximizing pay-your-bid "
    "mechanism has exactly one vector of equilibrium multipliers. We assume that the value vectors "
    "form a compact, convex set, which follows from the paper's hypotheses.",
    reading="reworded",
    reading_note="An equilibrium exists for a suitable way of breaking ties, given convexity; a "
    "fixed tie rule may have none.",
)
