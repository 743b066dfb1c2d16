"""Unnumbered (note:revenue-ignores-ties and another). What the paper says in prose of CP1: revenue
ignores ties, and the makings of the PACE update.
"""

from fractions import Fraction

from pacecheck.claims.lemmas.bid_maximizing.best_bid import best_bid_is_attained, no_bid_beats_best
from pacecheck.claims.model.assumptions import MARKET, positive_bound, positive_budgets
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    EQUILIBRIUM,
    best_total_bid,
    maximizes_bids,
    paced_bids,
)
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.programs import cp1_optimal, floor
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    V_bar,
    Vector,
    alpha,
    alpha_star,
    beta,
    buyer,
    v,
    x_star,
    y,
)
from pacecheck.claims.paper.bid_maximizing.budget_bound import equilibrium_above_floor
from pacecheck.claims.paper.bid_maximizing.convex_program import cp1_gives_equilibrium
from pacecheck.counterexamples.models.bid_maximizing import best_outcome, draw_outcome, mixture
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.models.programs import PROGRAMS
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import (
    between,
    define,
    derivative,
    forall,
    lam,
    log,
    maximum,
    minimum,
    total,
    when,
)
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.markets.market import Matrix


def _draw_best(case: Case, multipliers: Term) -> Matrix:
    """Ties are broken at random, by a nudge too small to change anything else."""
    if case.choose(range(10)) == 7:
        return draw_outcome(case)
    nudged = [a * (1 + Fraction(case.choose((0, 1, 2)), 10**9)) for a in case[multipliers]]
    ends = best_outcome(case, nudged), best_outcome(case, case[multipliers])
    return mixture(*ends, case.choose(fractions("0 0 1/2")))


@claim(
    "note:revenue-ignores-ties",
    given=[
        MARKET,
        CONVEX,
        EQUILIBRIUM,
        Condition("another best outcome", maximizes_bids(alpha_star, y)),
    ],
    setting=PROGRAMS.but(draws={y: lambda case: _draw_best(case, alpha_star)}),
)
def revenue_ignores_ties() -> Term:
    """At the equilibrium multipliers, every outcome that maximises the total bid earns the same
    revenue: that largest total bid."""
    return total(Buyer, lambda i: paced_bids(alpha_star, y)[i]) == best_total_bid(alpha_star)


@revenue_ignores_ties.proof
def _(p: Proof) -> None:
    p.have("buyers pay their bids", p.goal, by=p.use(best_bid_is_attained, {alpha: alpha_star}))


@claim(
    "note:pace-update/subgradient",
    given=[
        MARKET,
        CONVEX,
        in_positive_box(alpha),
        in_positive_box(beta),
        Condition("a best outcome", maximizes_bids(alpha, y)),
    ],
    setting=PROGRAMS.but(draws={y: lambda case: _draw_best(case, alpha)}),
)
def values_are_subgradient() -> Term:
    """The values at a best outcome are a subgradient of the largest total bid."""
    rise = total(Buyer, lambda i: v[i](y) * (beta[i] - alpha[i]))
    return best_total_bid(beta) >= best_total_bid(alpha) + rise


@values_are_subgradient.proof
def _(p: Proof) -> None:
    bounds = [p.use(best_bid_is_attained), p.use(no_bid_beats_best, {alpha: beta})]
    p.by_summing("the same outcome is still on offer", p.goal, by=bounds)


@claim("note:pace-update/floor", given=[MARKET, CONVEX, cp1_optimal], setting=PROGRAMS)
def solution_above_floor() -> Term:
    r"""Each multiplier of the solution of CP1 lies between $\min\{1, B_i/\bar V\}$ and 1."""
    return between(floor[buyer], alpha_star[buyer], 1)


@solution_above_floor.proof
def _(p: Proof) -> None:
    x, found = p.obtain("x", p.use(cp1_gives_equilibrium))
    p.use(equilibrium_above_floor, {x_star: x}, by=found)


g_bar = variable("g_bar", Vector)
averages_in_range = Condition(
    "average values", forall(Buyer, lambda i: between(0, g_bar[i], V_bar))
)
above_floor = Condition("above the floor", forall(Buyer, lambda i: between(floor[i], beta[i], 1)))
_a, _b, _g = (variable(name, REAL) for name in ("a", "b", "g"))


@define(r"\Pi(B/#1)", Vector)
def pace_update(g: Term) -> Term:
    """Each budget over the average value, clipped to lie between the floor and 1. It is 1 for a
    buyer who has had nothing."""
    return lam(Buyer, lambda i: when(g[i] > 0, maximum(floor[i], minimum(B[i] / g[i], 1)), 1))


def _averaged(a: Term) -> Term:
    return total(Buyer, lambda i: g_bar[i] * a[i] - B[i] * log(a[i]))


def _draw_averages(case: Case) -> tuple[Fraction, ...]:
    shares = fractions("1 1/2 0 1/4 3/4 1/10")
    return tuple(case[V_bar] * case.choose(shares) for _ in case.market.budgets)


def _draw_above_floor(case: Case) -> tuple[Fraction, ...]:
    floors = (min(Fraction(1), budget / case[V_bar]) for budget in case.market.budgets)
    return tuple(low + (1 - low) * case.choose(fractions("1 0 1/2 1/10")) for low in floors)


@claim(
    "note:pace-update/closed-form",
    given=[MARKET, averages_in_range, above_floor],
    setting=PROGRAMS.but(draws={g_bar: _draw_averages, beta: _draw_above_floor}),
    algebra={
        "B/g is the stationary point": derivative(lambda a: _g * a - _b * log(a), _b / _g) == 0
    },
)
def update_minimizes() -> Term:
    r"""The step of dual averaging minimises $\sum_i (\bar g_i \alpha_i - B_i \log \alpha_i)$ above
    the floor, and the clipped ratio $B_i/\bar g_i$ does so."""
    return _averaged(pace_update(g_bar)) <= _averaged(beta)


@update_minimizes.proof
def _(p: Proof) -> None:
    (i,) = p.fix("i", Buyer)
    signs = [positive_budgets, positive_bound]
    with p.given(i) as each:
        a, b, g = pace_update(g_bar)[i], beta[i], g_bar[i]
        paces = p.have(
            "the update spends the budget, or is 1",
            (a > 0) & (a * g <= B[i]) & ((a == 1) | (a * g == B[i])),
            by=[signs, averages_in_range],
        )
        allowed = p.have("the other is allowed", (b > 0) & (b <= 1), by=[signs, above_floor])
        name, meaning = p.let("a", a)
        named = p.have(
            "the same, under its name",
            (name > 0) & (name * g <= B[i]) & ((name == 1) | (name * g == B[i])),
            by=[paces, meaning],
        )
        known = (named, allowed, positive_budgets)
        better = p.have(
            "log lies below its tangent",
            g * name - B[i] * log(name) <= g * b - B[i] * log(b),
            by=[p.fact(logarithms.log_below_tangent).at(b, name), known],
        )
        p.have(
            "so the update is best",
            g * a - B[i] * log(a) <= g * b - B[i] * log(b),
            [better, meaning],
        )
    p.by_summing("sum over the buyers", p.goal, by=each)


TIES = Result(
    "note:revenue-ignores-ties", "note", "Revenue does not depend on ties", [revenue_ignores_ties]
)
UPDATE = Result(
    "note:pace-update",
    "note",
    "The makings of the PACE update",
    [values_are_subgradient, solution_above_floor, update_minimizes],
    words="A best outcome gives a subgradient, the solution of CP1 lies above a floor, and dual "
    "averaging has the stated closed form. The rate of convergence is cited, and not checked.",
    reading="narrower",
    reading_note="That the updates converge, and how fast, is not checked.",
)
