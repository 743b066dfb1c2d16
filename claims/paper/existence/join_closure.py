"""Lemma 3 (lem:join-closure). Under A1, the entrywise maximum of two budget-feasible vectors is
budget-feasible.
"""

from fractions import Fraction

from pacecheck.claims.model.assumptions import A1, positive_budgets
from pacecheck.claims.model.definitions import feasible
from pacecheck.claims.model.symbols import Buyer, Vector, alpha, beta, pay
from pacecheck.counterexamples.models.abstract import ABSTRACT, run
from pacecheck.counterexamples.models.markets import draw_multipliers
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import define, lam, maximum
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof


@define(r"#1 \vee #2", Vector, Vector)
def join(a: Term, b: Term) -> Term:
    """The entrywise maximum."""
    return lam(Buyer, lambda i: maximum(a[i], b[i]))


def draw_feasible(case: Case) -> tuple[Fraction, ...]:
    """Halves the multipliers of those who overspend, a few times."""
    point = draw_multipliers(case)
    for _ in range(12):
        pairs = zip(point, run(case, point)[1], case.market.budgets, strict=True)
        point = tuple(a / 2 if paid > budget else a for a, paid, budget in pairs)
    return point


@claim(
    "lem:join-closure",
    given=[positive_budgets, A1, feasible(pay, alpha), feasible(pay, beta)],
    setting=ABSTRACT.but(draws={alpha: draw_feasible, beta: draw_feasible}),
)
def join_closure() -> Term:
    """If two vectors of multipliers keep everyone within budget, so does their maximum."""
    return feasible(pay, join(alpha, beta))


@join_closure.proof
def _(p: Proof) -> None:
    lower_opponents = [p.hypothesis(A1).at(join(alpha, beta), point) for point in (alpha, beta)]
    p.have(
        "each buyer has her multiplier from one of the two, and stronger opponents",
        p.goal,
        by=[lower_opponents, feasible(pay, alpha), feasible(pay, beta)],
    )


RESULT = Result(
    "lem:join-closure",
    "lemma",
    "Feasible vectors are closed under joins",
    [join_closure],
    caveats=[
        "Only A1 is asked of the payments, since the paper also applies the lemma to smoothed "
        "payments and to payments after ties are broken."
    ],
)
