"""Under A1, some way of breaking ties has a pacing equilibrium."""

from fractions import Fraction

from claims.existence.limit_outcomes import (
    limit_payments_break_ties,
    own_outcome_breaks_ties,
    widths,
)
from claims.existence.sequences import box_is_compact, null_sequence
from claims.existence.smooth_equilibrium import smooth_equilibrium_exists
from claims.existence.smoothing import smoothed_bounds
from claims.framework import Result, claim, lemma
from claims.model.assumptions import STANDING, positive_bound
from claims.model.continuity import at_width, path
from claims.model.definitions import (
    is_equilibrium,
    is_equilibrium_with,
    nonnegative,
    smoothed,
)
from claims.model.symbols import B, Buyer, PaymentRule, V_bar, Vector, alpha, buyer, delta, pay
from claims.model.tie_breaking import (
    AllocationRule,
    Point,
    allocation,
    bounded_outcomes,
    is_tie_break,
    is_tie_breaking_rule,
    p_limit,
    x_limit,
)
from claims.settings.limits import LIMITS, some_lottery
from counterexamples.setting import Scene
from logic.converging import at_most_in_the_limit, equal_in_the_limit, on_subsequence
from logic.errors import BadInput
from logic.language import define, exists, lam, when
from logic.library import limits
from logic.library.notions import along
from logic.proof import Proof
from logic.sorts import INT
from logic.terms import Term
from logic.witnesses import choose_each, exhibit, obtain_all
from mechanisms.market import Vector as Multipliers
from mechanisms.rule_equilibrium import solve_rule


@define(r"\mathrm{PE}_{\hat X}(#1)", Vector)
def is_equilibrium_up_to_ties(a: Term) -> Term:
    """Some tie-break at these bids makes them an equilibrium."""
    return exists((Point, Vector), lambda x, q: is_tie_break(a, x, q) & is_equilibrium_with(a, q))


def confirm_equilibrium_up_to_ties(scene: Scene, point: Multipliers) -> bool:
    if not all(0 <= a <= 1 for a in point):
        return False
    first = scene.market.n * scene.market.m
    budgets = enumerate(scene.market.budgets)
    return some_lottery(
        scene, point, [(first + i, "<=" if point[i] == 1 else "==", b) for i, b in budgets]
    )


def _candidates(scene: Scene) -> list[Multipliers]:
    try:
        return [solve_rule(scene.market).multipliers]
    except BadInput:
        return [(Fraction(1),) * scene.market.n]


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
    (t,), (i,) = p.fix("t", INT), p.fix("i", Buyer)
    (h,), (are_widths, vanishes) = obtain_all(p, "delta", p.use(null_sequence))
    with p.given(t) as each_width:
        p.use(smooth_equilibrium_exists, {delta: h(t)}, by=are_widths.at(t))
    s, equilibria = choose_each(p, "alpha", each_width.theorem)

    def paid(t: Term) -> Term:
        return at_width(smoothed, h(t))(s(t))

    found = p.use(box_is_compact, {path: s}, by=equilibria)
    (phi, a), (picks, multipliers, box) = obtain_all(p, "phi alpha_star", found)
    with p.given(t, i) as bounded:
        here = [equilibria.at(phi(t)), are_widths.at(phi(t))]
        bounds = p.use(smoothed_bounds, {alpha: s(phi(t)), delta: h(phi(t)), buyer: i}, by=here)
        p.have(
            "the payments are bounded",
            abs(paid(phi(t))[i]) <= V_bar,
            by=[bounds, here, positive_bound],
        )
    fact = p.fact(limits.bolzano_weierstrass, Buyer).at(lam(INT, lambda t: paid(phi(t))), V_bar)
    found = p.apply("so they converge too, on a further subsequence", fact, by=bounded)
    (psi, q), (thins, payments) = obtain_all(p, "psi p_star", found)
    places = along(phi, psi)
    known = [
        payments,
        on_subsequence(multipliers, psi, thins),
        on_subsequence(on_subsequence(vanishes, phi, picks), psi, thins),
    ]
    at = {widths: along(h, places), path: along(s, places), alpha: a, p_limit: q}
    x, tie_break = p.obtain(
        "x_star", p.use(limit_payments_break_ties, at, by=[known, are_widths, equilibria])
    )
    with p.given(i) as conditions:
        within = at_most_in_the_limit(
            p,
            "she stays within budget",
            lambda t: paid(places(t))[i],
            lambda t: B[i],
            known,
            by=equilibria,
        )
        spent = equal_in_the_limit(
            p,
            "and is unpaced or spends it all",
            lambda t: (1 - s(places(t))[i]) * (B[i] - paid(places(t))[i]),
            lambda t: 0,
            known,
            by=equilibria,
        )
        p.have("in the limit too", within.formula & spent.formula, by=[within, spent])
    equilibrium = p.have(
        "so the limit is an equilibrium", is_equilibrium_with(a, q), by=[conditions, box]
    )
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
)
