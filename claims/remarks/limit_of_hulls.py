"""On Theorem 4 (note:limit-of-hulls). The step that the printed proof of existence asserts:
smoothed outcomes tend to a tie-break.
"""

from typing import Any

from pacecheck.claims.lemmas.existence.limit_outcomes import (
    ALLOCATION,
    PAYMENTS,
    VANISHING,
    limits_break_ties,
)
from pacecheck.claims.lemmas.existence.sequences import are_widths
from pacecheck.claims.model.assumptions import STANDING
from pacecheck.claims.model.continuity import at_width
from pacecheck.claims.model.definitions import in_unit_box, smoothed
from pacecheck.claims.model.symbols import Vector, alpha
from pacecheck.claims.model.tie_breaking import (
    Point,
    bounded_outcomes,
    is_tie_break,
    measurable_allocation,
    p_limit,
    smoothed_allocation,
    x_limit,
)
from pacecheck.counterexamples.models.limits import LIMITS, smoothed_outcome
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.evaluation.numbers import infinitesimal, limit
from pacecheck.logic.kernel.language import all_of, define, forall, implies, lam
from pacecheck.logic.kernel.library.notions import SEQUENCE, converges, each_converges
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof

OUTCOMES = (STANDING, bounded_outcomes, measurable_allocation)
_NAMES = ("widths", "widths vanish", "multipliers", "multipliers converge")


@define(r"(#2, #3) = \lim_{\delta \to 0} (\tilde x, \tilde p)(#1 v)", Vector, Point, Vector)
def is_unsmoothed_limit(a: Term, x: Term, q: Term) -> Term:
    """At fixed multipliers, the smoothed outcome tends to this one as the width falls to 0."""

    def along(h: Term) -> Term:
        return all_of(
            each_converges(lam(INT, lambda t: at_width(smoothed_allocation, h(t))(a)), x),
            each_converges(lam(INT, lambda t: at_width(smoothed, h(t))(a)), q),
        )

    return forall(SEQUENCE, lambda h: implies(are_widths(h) & converges(h, 0), along(h)))


def unsmoothed_limit(case: Case, multipliers: Any) -> tuple[Any, ...]:
    with infinitesimal(*multipliers) as h:
        outcome = smoothed_outcome(case, multipliers, h)
    return tuple(tuple(map(limit, part)) for part in outcome)


@claim(
    "note:limit-of-hulls/finite",
    given=[OUTCOMES, in_unit_box(alpha), is_unsmoothed_limit(alpha, x_limit, p_limit)],
    setting=LIMITS.but(
        draws={
            alpha: lambda case: tuple(
                case.choose(fractions("1 1/2 0")) for _ in case.market.budgets
            ),
            x_limit: lambda case: unsmoothed_limit(case, case[alpha])[0],
            p_limit: lambda case: unsmoothed_limit(case, case[alpha])[1],
        },
        oracles={is_unsmoothed_limit: lambda case, a, x, q: unsmoothed_limit(case, a) == (x, q)},
    ),
    cases=40,
)
def limit_at_fixed_bids() -> Term:
    """With the multipliers fixed, the limit of the smoothed outcomes is a tie-break."""
    return is_tie_break(alpha, x_limit, p_limit)


@claim(
    "note:limit-of-hulls",
    given=[
        OUTCOMES,
        *map(Condition, _NAMES, VANISHING),
        Condition("allocations converge", ALLOCATION.converges),
        Condition("payments converge", PAYMENTS.converges),
    ],
    tested_as=limit_at_fixed_bids,
)
def limit_is_tie_break() -> Term:
    """If the widths fall to 0 while the multipliers and the smoothed outcomes converge, the limit
    is a weighted average of the mechanism's limit outcomes at the limiting bids."""
    return is_tie_break(alpha, x_limit, p_limit)


@limit_is_tie_break.proof
def _(p: Proof) -> None:
    _, facts = limits_break_ties(p, ALLOCATION, PAYMENTS)
    p.have("so the limit is a tie-break", p.goal, by=facts)


RESULT = Result(
    "note:limit-of-hulls",
    "gap",
    "A limit of smoothed outcomes is a tie-break",
    [limit_is_tie_break],
    about="thm:existence",
    erratum=Erratum(
        severity="gap",
        place="the last paragraph of the proof of thm:existence",
        summary="The proof passes from convex hulls of nearby outcomes to the convex hull of their "
        "limits with no argument. The step is true, because the dimension is finite.",
    ),
)
