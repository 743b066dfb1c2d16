"""Lemma 6 (lem:alpha-existence-by-continuity). For any multipliers that overspend in the smoothed
mechanism, some feasible ones earn at least the sum of their payments, each capped at its budget.
"""

from fractions import Fraction

from pacecheck.claims.lemmas.existence.greatest_vector import greatest_vector_below_cap
from pacecheck.claims.model.assumptions import SMOOTHING, positive_budgets
from pacecheck.claims.model.continuity import any_rule, cap
from pacecheck.claims.model.definitions import (
    below,
    feasible,
    in_unit_box,
    nonnegative,
    revenue,
    smoothed,
)
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha, alpha_star
from pacecheck.claims.paper.existence.pareto_dominant import smoothed_is_regular
from pacecheck.counterexamples.models.abstract import EXACTLY_SMOOTHED, SMOOTHED
from pacecheck.counterexamples.models.equilibria import planted, planted_market
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import all_of, exists, forall, minimum, total
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.existentials import exhibit, obtain_all
from pacecheck.logic.tactics.proof import Proof

multipliers = Condition("multipliers", in_unit_box(alpha), r"$\alpha$ is a pacing vector.")
infeasible = Condition(
    "infeasible", ~feasible(smoothed, alpha), r"At $\alpha$, someone overspends in expectation."
)
capped_revenue = total(Buyer, lambda i: minimum(smoothed(alpha)[i], B[i]))


def spends_or_keeps(a: Term, i: Term) -> Term:
    """At a she spends her budget, or else she bids as at alpha, and pays no less than there."""
    keeps = (a[i] == alpha[i]) & (smoothed(a)[i] >= smoothed(alpha)[i])
    return (smoothed(a)[i] == B[i]) | keeps


@lemma(given=[SMOOTHING, nonnegative(B), multipliers])
def descent_to_feasible() -> Term:
    return exists(
        Vector,
        lambda a: all_of(
            below(a, alpha), forall(Buyer, lambda i: spends_or_keeps(a, i)), feasible(smoothed, a)
        ),
    )


@descent_to_feasible.proof
def _(p: Proof) -> None:
    regular = smoothed_is_regular(p)
    found = p.use(greatest_vector_below_cap, {any_rule: smoothed, cap: alpha}, by=regular)
    (a,), (*feasible_and_below, _, capped_or_spent) = obtain_all(p, "alpha_hat", found)
    each = p.have(
        "whoever is not lowered faces weaker opponents",
        forall(Buyer, lambda i: spends_or_keeps(a, i)),
        by=[regular[0].at(alpha, a), feasible_and_below, capped_or_spent],
    )
    exhibit(p, "take the greatest feasible vector below", p.goal, a, by=[each, feasible_and_below])


def _draw_above(case: Case) -> tuple[Fraction, ...]:
    """Above the planted equilibrium, which is then the vector that the lemma promises."""
    return tuple(a + (1 - a) * case.choose(fractions("1 1/2 1 1/10 0")) for a in case[alpha_star])


@claim(
    "lem:alpha-existence-by-continuity",
    given=[SMOOTHING, multipliers, infeasible],
    setting=SMOOTHED.but(
        markets=planted_market(("damped", *EXACTLY_SMOOTHED), smooth=True),
        draws={alpha_star: planted, alpha: _draw_above},
        samples={Vector: lambda case: [case[alpha_star]]},
    ),
    cases=60,
)
def feasible_vector_keeps_revenue() -> Term:
    """For any multipliers that overspend in the smoothed mechanism, some feasible ones earn at
    least the sum of their payments, each capped at its budget."""
    return exists(
        Vector, lambda a: feasible(smoothed, a) & (revenue(smoothed, a) >= capped_revenue)
    )


@feasible_vector_keeps_revenue.proof
def _(p: Proof) -> None:
    found = p.use(descent_to_feasible, by=positive_budgets)
    (a,), (_, each, *is_feasible) = obtain_all(p, "alpha_hat", found)
    earns = p.by_summing(
        "each buyer pays her budget, or no less than before",
        revenue(smoothed, a) >= capped_revenue,
        by=each,
    )
    exhibit(p, "so this vector will do", p.goal, a, by=[is_feasible, earns])


RESULT = Result(
    "lem:alpha-existence-by-continuity",
    "lemma",
    "A feasible vector earns the capped revenue of any other",
    [feasible_vector_keeps_revenue],
)
