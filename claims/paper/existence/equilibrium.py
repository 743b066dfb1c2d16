"""Theorem 4 (thm:existence). Under A1, some way of breaking ties has a pacing equilibrium."""

from fractions import Fraction

from pacecheck.claims.lemmas.existence.limit_outcomes import own_outcome_breaks_ties
from pacecheck.claims.lemmas.properties.smoothed_limits import (
    absent,
    limit_equilibrium_exists,
    smoothed_limit_breaks_ties,
)
from pacecheck.claims.model.assumptions import STANDING
from pacecheck.claims.model.definitions import is_equilibrium, is_equilibrium_with, nonnegative
from pacecheck.claims.model.shills import NOBODY
from pacecheck.claims.model.symbols import PaymentRule, Vector, alpha, pay
from pacecheck.claims.model.tie_breaking import (
    AllocationRule,
    Point,
    allocation,
    bounded_outcomes,
    is_tie_break,
    is_tie_breaking_rule,
    p_limit,
    x_limit,
)
from pacecheck.counterexamples.models.limits import LIMITS, some_lottery
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import define, exists, lam, when
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.existentials import exhibit, obtain_all
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.equilibrium.any_rule import solve_rule
from pacecheck.mechanisms.markets.market import Vector as Multipliers
from pacecheck.support.errors import BadInput


@define(r"\mathrm{PE}_{\hat X}(#1)", Vector)
def is_equilibrium_up_to_ties(a: Term) -> Term:
    """Some tie-break at these bids makes them an equilibrium."""
    return exists((Point, Vector), lambda x, q: is_tie_break(a, x, q) & is_equilibrium_with(a, q))


def confirm_equilibrium_up_to_ties(case: Case, point: Multipliers) -> bool:
    if not all(0 <= a <= 1 for a in point):
        return False
    first = case.market.n * case.market.m
    budgets = enumerate(case.market.budgets)
    return some_lottery(
        case, point, [(first + i, "<=" if point[i] == 1 else "==", b) for i, b in budgets]
    )


def _candidates(case: Case) -> list[Multipliers]:
    try:
        return [solve_rule(case.market).multipliers]
    except BadInput:
        return [(Fraction(1),) * case.market.n]


@claim(
    "thm:existence/finite",
    given=[STANDING, bounded_outcomes],
    setting=LIMITS.but(
        samples={Vector: _candidates},
        oracles={is_equilibrium_up_to_ties: confirm_equilibrium_up_to_ties},
    ),
    cases=50,
)
def equilibrium_by_lottery() -> Term:
    """At some multipliers, a lottery over the limit outcomes is an equilibrium."""
    return exists(Vector, lambda a: is_equilibrium_up_to_ties(a))


@lemma(given=is_tie_break(alpha, x_limit, p_limit))
def tie_break_extends_to_rule() -> Term:
    return exists(
        (AllocationRule, PaymentRule),
        lambda x_prime, p_prime: (
            is_tie_breaking_rule(x_prime, p_prime) & (p_prime(alpha) == p_limit)
        ),
    )


@tie_break_extends_to_rule.proof
def _(p: Proof) -> None:
    x_prime = lam(Vector, lambda b: when(b == alpha, x_limit, allocation(b)))
    p_prime = lam(Vector, lambda b: when(b == alpha, p_limit, pay(b)))
    (b,) = p.fix("b", Vector)
    with p.given(b, nonnegative(b)) as everywhere:
        cases = (is_tie_break(alpha, x_limit, p_limit), p.use(own_outcome_breaks_ties, {alpha: b}))
        p.have("elsewhere, change nothing", is_tie_break(b, x_prime(b), p_prime(b)), by=cases)
    exhibit(p, "that is a rule", p.goal, x_prime, p_prime, by=everywhere)


@claim("thm:existence", given=[STANDING, bounded_outcomes], tested_as=equilibrium_by_lottery)
def equilibrium_exists() -> Term:
    """There is a tie-breaking rule under which some multipliers are a pacing equilibrium."""
    return exists(
        (AllocationRule, PaymentRule, Vector),
        lambda x_prime, p_prime, a: (
            is_tie_breaking_rule(x_prime, p_prime) & is_equilibrium(p_prime, a)
        ),
    )


@equilibrium_exists.proof
def _(p: Proof) -> None:
    (a, q), (limit, *equilibrium) = obtain_all(
        p, "alpha_star p_star", p.use(limit_equilibrium_exists)
    )
    found = p.use(smoothed_limit_breaks_ties, {absent: NOBODY, alpha: a, p_limit: q}, by=limit)
    x, tie_break = p.obtain("x_star", found)
    extended = p.use(tie_break_extends_to_rule, {alpha: a, x_limit: x, p_limit: q}, by=tie_break)
    rule, selects = obtain_all(p, "x_prime p_prime", extended)
    exhibit(p, "under a rule that selects it", p.goal, *rule, a, by=[selects, equilibrium])


RESULT = Result(
    "thm:existence",
    "theorem",
    "An equilibrium exists under some tie-breaking",
    [equilibrium_exists],
    caveats=[
        "Limit outcomes are taken along multiples of the values only. The paper allows any bids, "
        "so it has more tie-breaking rules, and its theorem follows from this one."
    ],
    reading="narrower",
    reading_note="We add that payments are measurable, which the printed proof needs and the "
    "statement does not say.",
)
