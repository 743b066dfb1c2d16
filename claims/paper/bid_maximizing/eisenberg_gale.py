"""Proposition 2 (prop:eg-dual). The Eisenberg-Gale program CP2 has a solution, and the outcome of
each solution is an equilibrium allocation. The converse is proved here too.
"""

from pacecheck.claims.lemmas.bid_maximizing.dual import (
    b,
    dual_has_maximum,
    psi_below_tangent,
    r,
    s,
    slope,
)
from pacecheck.claims.lemmas.bid_maximizing.leftover import delta_is_leftover, unspent, utilities
from pacecheck.claims.model.assumptions import MARKET, bounded_values, positive_budgets
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    EQUILIBRIUM,
    bid_maximizing,
    equilibrium,
    is_equilibrium_at,
    maximizes_bids,
    total_bid,
)
from pacecheck.claims.model.programs import (
    cp2_objective,
    dual_objective,
    leftover,
    meets_cp2,
    psi,
    solves_cp2,
    u,
)
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Outcome,
    Vector,
    alpha_star,
    buyer,
    v,
    x_star,
    y,
)
from pacecheck.counterexamples.models.programs import PROGRAMS, SECOND_SOLUTION, SOLVABLE
from pacecheck.framework import Erratum, Result, claim, lemma
from pacecheck.logic.kernel.kernel import Theorem, split
from pacecheck.logic.kernel.language import derivative, exists, implies, lam, log, maximum
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof, Reason

is_feasible = Condition("feasible in CP2", meets_cp2(y, leftover, u))


def shortfall(i: Term) -> Term:
    """A buyer's term in the objective at equilibrium, less that at (y, delta, u), net of bids."""
    ours = B[i] * log(utilities[i]) - unspent[i] - alpha_star[i] * v[i](x_star)
    return ours - (B[i] * log(u[i]) - leftover[i] - alpha_star[i] * v[i](y))


def spends_as_at_equilibrium(i: Term) -> Term:
    paid = alpha_star[i] * v[i](y)
    return (paid <= B[i]) & implies(paid < B[i], alpha_star[i] == 1)


def falls_short(i: Term) -> Term:
    return (shortfall(i) >= 0) & (spends_as_at_equilibrium(i) | (shortfall(i) > 0))


@lemma(given=[B[buyer] > 0, equilibrium, is_feasible])
def no_buyer_gains() -> Term:
    return falls_short(buyer)


@no_buyer_gains.proof
def _(p: Proof) -> None:
    i = buyer
    a, top = alpha_star[i], utilities[i]
    paced = p.have(
        "her multiplier is her budget over her utility",
        (a * top == B[i]) & (a > 0) & (a <= 1) & (unspent[i] + a * v[i](x_star) == B[i]),
        by=[equilibrium, B[i] > 0],
    )
    feasible = p.hypothesis(is_feasible).at(i)
    gap, meaning = p.let("g", a * u[i] - B[i] - B[i] * (log(u[i]) - log(top)))
    below = p.have(
        "log lies below its tangent",
        (gap >= 0) & ((u[i] == top) | (gap > 0)),
        by=[p.fact(logarithms.log_below_tangent).at(u[i], top), meaning, paced, feasible, B[i] > 0],
    )
    parts = p.have(
        "the shortfall has three parts",
        shortfall(i) == gap + a * (v[i](y) + leftover[i] - u[i]) + (1 - a) * leftover[i],
        by=[meaning, paced],
    )
    p.have("none is negative", p.goal, by=[parts, below, paced, feasible])


@lemma(given=[MARKET, EQUILIBRIUM, is_feasible])
def weak_duality() -> Term:
    return cp2_objective(leftover, u) <= cp2_objective(unspent, utilities)


@weak_duality.proof
def _(p: Proof) -> None:
    each = (p.use(no_buyer_gains, every=[buyer]), positive_budgets)
    p.by_summing("no outcome is bid more", p.goal, by=[each, p.hypothesis(bid_maximizing).at(y)])


@claim("note:eg-converse/program", given=[MARKET, EQUILIBRIUM], setting=PROGRAMS)
def equilibrium_solves_cp2() -> Term:
    r"""Every equilibrium outcome solves CP2, with $u_i = \max\{v_i(x^*), B_i\}$ and
    $\delta_i = u_i - v_i(x^*)$: that point is feasible, and no feasible point does better."""
    return meets_cp2(x_star, unspent, utilities) & implies(
        meets_cp2(y, leftover, u), cp2_objective(leftover, u) <= cp2_objective(unspent, utilities)
    )


@equilibrium_solves_cp2.proof
def _(p: Proof) -> None:
    feasible = p.have(
        "it is feasible",
        meets_cp2(x_star, unspent, utilities),
        by=[positive_budgets, bounded_values],
    )
    with p.given(is_feasible.formula) as best:
        p.use(weak_duality)
    p.have("and optimal", p.goal, by=[feasible, best])


@claim("note:eg-converse/dual", given=[MARKET, EQUILIBRIUM], setting=PROGRAMS)
def equilibrium_maximizes_dual() -> Term:
    r"""Every equilibrium outcome maximises $\sum_i \psi_i(v_i(x))$."""
    return dual_objective(x_star) >= dual_objective(y)


@equilibrium_maximizes_dual.proof
def _(p: Proof) -> None:
    (i,) = p.fix("i", Buyer)
    here, there = v[i](x_star), v[i](y)
    with p.given(i) as each:
        same = p.have(
            "her multiplier is the slope of psi",
            slope(B[i], here) == alpha_star[i],
            by=[p.unfold(slope(B[i], here)), equilibrium, positive_budgets],
        )
        tangent = p.use(psi_below_tangent, {b: B[i], r: here, s: there}, by=positive_budgets)
        p.have(
            "so psi gains no more than her bid",
            psi(B[i], there) - psi(B[i], here) <= alpha_star[i] * there - alpha_star[i] * here,
            by=[same, tangent],
        )
    p.by_summing("no outcome is bid more", p.goal, by=[each, p.hypothesis(bid_maximizing).at(y)])


@lemma(given=[positive_budgets, is_feasible])
def cp2_within_dual() -> Term:
    gap = dual_objective(y) - dual_objective(x_star)
    return cp2_objective(leftover, u) <= cp2_objective(unspent, utilities) + gap


@cp2_within_dual.proof
def _(p: Proof) -> None:
    (i,) = p.fix("i", Buyer)
    here, there, budget = v[i](x_star), v[i](y), B[i]
    constant, top = budget * log(budget) - budget, maximum(there, budget)
    with p.given(i) as each:
        known = (p.hypothesis(is_feasible).at(i), positive_budgets)
        below = p.have(
            "log lies below its tangent",
            budget * log(u[i]) - leftover[i] <= budget * log(top) - (top - there),
            by=[p.fact(logarithms.log_below_tangent).at(u[i], top), known],
        )
        at_best = [
            p.have(
                "at the best leftover, her term is psi up to a constant",
                budget * log(maximum(t, budget)) - (maximum(t, budget) - t)
                == psi(budget, t) + constant,
                by=p.unfold(psi(budget, t)),
            )
            for t in (here, there)
        ]
        p.have(
            "so it gains no more than psi does",
            budget * log(u[i]) - leftover[i] - psi(budget, there)
            <= budget * log(utilities[i]) - unspent[i] - psi(budget, here),
            by=[below, at_best],
        )
    p.by_summing("sum over the buyers", p.goal, by=each)


@claim("prop:eg-dual/solvable", given=[MARKET, CONVEX], setting=SOLVABLE)
def cp2_has_solution() -> Term:
    """CP2 has a solution."""
    return exists((Outcome, Vector, Vector), lambda x, d, w: solves_cp2(x, d, w))


@cp2_has_solution.proof
def _(p: Proof) -> None:
    x, is_best = p.obtain("x", p.use(dual_has_maximum))
    w = lam(Buyer, lambda i: maximum(v[i](x), B[i]))
    d = lam(Buyer, lambda i: w[i] - v[i](x))
    feasible = p.have("it is feasible", meets_cp2(x, d, w), by=[positive_budgets, bounded_values])
    best = p.use(cp2_within_dual, {x_star: x}, every=[y, leftover, u])
    solved = p.have(
        "a maximum of the dual solves CP2", solves_cp2(x, d, w), by=[feasible, best, is_best]
    )
    p.have("and there is a solution", p.goal, by=solved, using=[x, d, w])


is_optimal = Condition("solves CP2", solves_cp2(y, leftover, u))
_z = variable("z", REAL)


@claim(
    "prop:eg-dual/allocation",
    given=[MARKET, CONVEX, EQUILIBRIUM, is_optimal],
    setting=SECOND_SOLUTION,
    algebra={
        "psi at the multiplier B/u": b / r * r - b * log(b / r) == b - b * log(b) + b * log(r),
        "the slope of a buyer's term": derivative(lambda z: b * log(z) - (z - r), _z) == b / _z - 1,
        "her term when the value is within the budget": b * log(b) - (b - r)
        == r + (b * log(b) - b),
        "her term when it is not": b * log(r) == (b * log(r) + b - b * log(b)) + (b * log(b) - b),
    },
)
def cp2_gives_allocation() -> Term:
    r"""The outcome of any solution of CP2 maximises the total bid at the equilibrium multipliers
    $\alpha^*$, and makes them an equilibrium."""
    return is_equilibrium_at(alpha_star, y)


@cp2_gives_allocation.proof
def _(p: Proof) -> None:
    feasible, is_best = split(p.hypothesis(is_optimal))
    ours = p.have(
        "the equilibrium is feasible",
        meets_cp2(x_star, unspent, utilities),
        by=[positive_budgets, bounded_values],
    )
    no_worse = p.apply("so it does no better", is_best.at(x_star, unspent, utilities), by=ours)
    each = p.use(no_buyer_gains, every=[buyer], by=feasible)
    conclude_equilibrium(p, no_worse, [each, positive_budgets])


def conclude_equilibrium(p: Proof, no_worse: Theorem, each: Reason) -> None:
    """(y, delta, u) does no worse in CP2 than the equilibrium, yet each buyer falls short."""
    tie = p.by_summing(
        "the solution is bid as much",
        total_bid(alpha_star, x_star) <= total_bid(alpha_star, y),
        by=[each, no_worse],
    )
    best = p.have("so it is bid the most", maximizes_bids(alpha_star, y), by=[tie, bid_maximizing])
    (i,) = p.fix("i", Buyer)
    with p.given(i, ~spends_as_at_equilibrium(i)) as otherwise:
        worse = p.by_summing(
            "then the solution would do worse",
            cp2_objective(leftover, u) < cp2_objective(unspent, utilities),
            by=[each, p.hypothesis(bid_maximizing).at(y)],
        )
        p.have("which it does not", spends_as_at_equilibrium(i), by=[worse, no_worse])
    p.have("so it is an equilibrium outcome", p.goal, by=[best, otherwise, equilibrium])


RESULT = Result(
    "prop:eg-dual",
    "proposition",
    "CP2 gives an equilibrium allocation",
    [cp2_has_solution, cp2_gives_allocation, delta_is_leftover],
    words="The Eisenberg-Gale program CP2 has a solution, and the outcome of each solution is an "
    r"equilibrium allocation, at which $\delta_i$ is the budget that buyer $i$ has left. We assume "
    "that the value vectors form a compact, convex set, which follows from the paper's hypotheses.",
    reading="reworded",
    reading_note="What the last sentence says of the objective is read of the buyer's own term in "
    "it, at a solution.",
)

CONVERSE = Result(
    "note:eg-converse",
    "gap",
    "Every equilibrium allocation solves CP2",
    [equilibrium_solves_cp2, equilibrium_maximizes_dual],
    words="The converse of prop:eg-dual, which the proof of the additive welfare bound uses. It "
    "needs no convexity.",
    about="thm:abspe-lw",
    erratum=Erratum(
        severity="gap",
        place="the proof of part 2 of thm:abspe-lw",
        summary="The proof cites prop:eg-dual for the fact that the given equilibrium allocation "
        "maximises the dual objective. The proposition says only that some equilibrium allocation "
        "does. The converse is true, and takes one line.",
    ),
)
