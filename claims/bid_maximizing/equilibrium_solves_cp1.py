"""Every equilibrium solves the convex program CP1."""

from claims.bid_maximizing.best_bid import best_bid_is_attained, no_bid_beats_best
from claims.bid_maximizing.liquid_welfare import positive_multipliers
from claims.framework import Result, claim, lemma
from claims.model.assumptions import MARKET, positive_budgets
from claims.model.bid_maximizing import CONVEX, EQUILIBRIUM, equilibrium, total_bid
from claims.model.definitions import in_positive_box
from claims.model.programs import cp1_objective
from claims.model.symbols import B, Buyer, alpha, alpha_star, beta, v, x_star, y
from claims.settings.programs import PROGRAMS
from logic.language import derivative, exists, implies, log, total
from logic.library import logarithms
from logic.proof import Proof
from logic.sorts import REAL
from logic.terms import Term, variable


def lagrangian(a: Term) -> Term:
    return total_bid(a, x_star) - total(Buyer, lambda i: B[i] * log(a[i]))


@lemma(given=[MARKET, EQUILIBRIUM, in_positive_box(beta), beta != alpha_star])
def others_do_worse() -> Term:
    return cp1_objective(alpha_star) < cp1_objective(beta)


@others_do_worse.proof
def _(p: Proof) -> None:
    positive = p.use(positive_multipliers)
    p.well_defined([positive, in_positive_box(beta)])
    (i,) = p.fix("i", Buyer)
    a, b, value = alpha_star[i], beta[i], v[i](x_star)
    with p.given(i, a != b) as each:
        p.have(
            "her multiplier is the best for the value that she gets",
            a * value - B[i] * log(a) < b * value - B[i] * log(b),
            by=[
                p.fact(logarithms.log_below_tangent).at(b, a),
                [positive, equilibrium, positive_budgets, in_positive_box(beta)],
            ],
        )
    _, differs = p.obtain(
        "k",
        p.have(
            "they differ", exists(Buyer, lambda j: alpha_star[j] != beta[j]), by=beta != alpha_star
        ),
    )
    summed = p.by_summing(
        "sum over the buyers", lagrangian(alpha_star) < lagrangian(beta), by=[each, differs]
    )
    best = [
        p.use(best_bid_is_attained, {alpha: alpha_star, y: x_star}),
        p.use(no_bid_beats_best, {alpha: beta, y: x_star}),
    ]
    p.have("the equilibrium outcome is best at its own multipliers", p.goal, by=[summed, best])


_a, _b, _g = (variable(name, REAL) for name in ("a", "b", "g"))


@claim(
    "lem:abspetoCP",
    given=[MARKET, CONVEX, EQUILIBRIUM],
    setting=PROGRAMS,
    algebra={
        "the slope in the condition of stationarity": derivative(lambda a: a * _g - _b * log(a), _a)
        == _g - _b / _a
    },
)
def equilibrium_solves_cp1() -> Term:
    r"""An equilibrium's multipliers lie in $(0,1]^n$, and no others there give CP1 a lower
    objective. We assume that the value vectors form a compact, convex set, which follows from the
    paper's hypotheses."""
    return in_positive_box(alpha_star) & implies(
        in_positive_box(beta), cp1_objective(alpha_star) <= cp1_objective(beta)
    )


@equilibrium_solves_cp1.proof
def _(p: Proof) -> None:
    positive = p.use(positive_multipliers)
    with p.given(in_positive_box(beta), beta != alpha_star) as others:
        p.use(others_do_worse)
    p.have("any other multipliers do strictly worse", p.goal, by=[positive, others])


RESULT = Result("lem:abspetoCP", "lemma", "Equilibria solve CP1", [equilibrium_solves_cp1])
