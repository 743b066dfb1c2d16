"""Proposition 8 (prop:shill-proof). Fake buyers do not raise what the real ones pay at the best
equilibrium.

Remove the shills, and descend to the greatest feasible vector below. That is an equilibrium at
which each real buyer pays no less. With ties, do so at each width, and let the widths vanish.
"""

from pacecheck.claims.lemmas.existence.limit_outcomes import own_outcome_breaks_ties
from pacecheck.claims.lemmas.properties.best_equilibrium import best_base_limit_exists
from pacecheck.claims.lemmas.properties.shill_removal import (
    SHILLED_LIMIT,
    removal_survives_the_limit,
    shills_can_be_removed,
)
from pacecheck.claims.lemmas.properties.smoothed_limits import (
    absent,
    limit_equilibrium_exists,
    smoothed_limit_breaks_ties,
    smoothed_limit_exists,
    smoothed_limit_is_bounded,
)
from pacecheck.claims.model.assumptions import SMOOTHING, STANDING, positive_budgets
from pacecheck.claims.model.definitions import (
    in_unit_box,
    is_equilibrium,
    is_equilibrium_with,
    is_smooth_equilibrium,
    nonnegative,
    smoothed,
)
from pacecheck.claims.model.shills import (
    NOBODY,
    can_break_ties,
    fake,
    is_base_equilibrium,
    is_best_base_limit,
    is_smoothed_limit,
    p_star,
    real_revenue,
)
from pacecheck.claims.model.symbols import B, PaymentRule, Vector, alpha, alpha_star, buyer, pay
from pacecheck.claims.model.tie_breaking import (
    AllocationRule,
    Point,
    allocation,
    bounded_outcomes,
    is_tie_break,
    is_tie_breaking_rule,
    p_limit,
)
from pacecheck.claims.remarks.smoothing import smoothed_bounds
from pacecheck.counterexamples.models.shills import SMOOTHED_SHILLS, TIED_SHILLS
from pacecheck.framework import Erratum, Result, claim, lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import all_of, exists, forall, implies, lam, when
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.existentials import choose_each, exhibit, for_each, obtain_all, opened
from pacecheck.logic.tactics.proof import Proof, Reason

shilled_equilibrium = Condition(
    "equilibrium with shills",
    is_smooth_equilibrium(alpha_star),
    r"$\alpha^*$ is an equilibrium of the smoothed mechanism, for real and fake buyers together.",
    "def:smooth-abs-pe",
)


@claim(
    "prop:shill-proof/smoothed",
    given=[SMOOTHING, shilled_equilibrium],
    setting=SMOOTHED_SHILLS,
    cases=40,
)
def shill_proof_once_smoothed() -> Term:
    """In the smoothed mechanism, the real buyers pay no more at any equilibrium with shills than
    at some equilibrium without them."""
    return exists(
        Vector,
        lambda a: (
            is_base_equilibrium(a, smoothed(a))
            & (real_revenue(smoothed(alpha_star)) <= real_revenue(smoothed(a)))
        ),
    )


@shill_proof_once_smoothed.proof
def _(p: Proof) -> None:
    bounds = p.use(smoothed_bounds, {alpha: alpha_star}, every=[buyer], by=shilled_equilibrium)
    signs = p.have("each budget covers a payment", nonnegative(B), by=[bounds, shilled_equilibrium])
    found = p.use(shills_can_be_removed, {alpha: alpha_star}, by=[shilled_equilibrium, signs])
    (a,), removed = obtain_all(p, "alpha_hat", found)
    settled = p.have(
        "whoever has budget left had some with shills too, and so is unpaced",
        is_base_equilibrium(a, smoothed(a)),
        by=[removed, shilled_equilibrium],
    )
    earns = p.by_summing(
        "each real buyer pays her budget, or no less than before",
        real_revenue(smoothed(alpha_star)) <= real_revenue(smoothed(a)),
        by=[removed, shilled_equilibrium],
    )
    exhibit(p, "so this equilibrium will do", p.goal, a, by=[settled, earns])


def _breaks_ties_by_smoothing(q: Term, x: Term) -> Term:
    return implies(nonnegative(alpha), is_tie_break(alpha, x, q)) & implies(
        in_unit_box(alpha), is_smoothed_limit(NOBODY, alpha, q)
    )


@lemma(given=[STANDING, bounded_outcomes])
def ties_can_be_broken_by_smoothing() -> Term:
    return exists((Vector, Point), _breaks_ties_by_smoothing)


@ties_can_be_broken_by_smoothing.proof
def _(p: Proof) -> None:
    with p.given(in_unit_box(alpha)) as inside:
        q, limit = p.obtain("q", p.use(smoothed_limit_exists))
        found = p.use(smoothed_limit_breaks_ties, {absent: NOBODY, p_limit: q}, by=limit)
        x, tie_break = p.obtain("x", found)
        exhibit(p, "take a limit of smoothed outcomes", p.goal, q, x, by=[limit, tie_break])
    with p.given(~in_unit_box(alpha)) as outside:
        with p.given(nonnegative(alpha)) as own:
            p.use(own_outcome_breaks_ties)
        exhibit(p, "change nothing", p.goal, pay(alpha), allocation(alpha), by=own)
    p.have("in either case", p.goal, by=[inside, outside])


@claim("prop:shill-proof/finite", given=[STANDING, bounded_outcomes], setting=TIED_SHILLS, cases=20)
def some_lotteries_are_shill_proof() -> Term:
    """With ties broken by lotteries, the real buyers pay no more at some equilibrium with shills
    than at some equilibrium without."""

    def is_matched(q: Term) -> Term:
        return exists(
            Vector,
            lambda b, r: all_of(
                is_base_equilibrium(b, r), real_revenue(q) <= real_revenue(r), can_break_ties(b, r)
            ),
        )

    return exists(
        Vector,
        lambda a, q: all_of(is_equilibrium_with(a, q), can_break_ties(a, q), is_matched(q)),
    )


@claim(
    "prop:shill-proof/tie-breaking",
    given=[STANDING, bounded_outcomes],
    tested_as=some_lotteries_are_shill_proof,
)
def shill_proof_up_to_ties() -> Term:
    """Given the shills, some tie-breaking rule has equilibria both with and without them, and no
    equilibrium with them takes more from the real buyers than a certain one without. That one earns
    the most of all without shills whose payments are limits of smoothed ones."""

    def is_shill_proof(x_prime: Term, p_prime: Term, a: Term) -> Term:
        def earns_no_more(b: Term) -> Term:
            return real_revenue(p_prime(b)) <= real_revenue(p_prime(a))

        return all_of(
            is_tie_breaking_rule(x_prime, p_prime),
            is_best_base_limit(a, p_prime(a)),
            exists(Vector, lambda b: is_equilibrium(p_prime, b)),
            forall(Vector, lambda b: implies(is_equilibrium(p_prime, b), earns_no_more(b))),
        )

    return exists((AllocationRule, PaymentRule, Vector), is_shill_proof)


@shill_proof_up_to_ties.proof
def _(p: Proof) -> None:
    def tie_break(name: str, group: Term, a: Term, q: Term, by: Reason) -> tuple[Term, Theorem]:
        at = {absent: group, alpha: a, p_limit: q}
        return p.obtain(name, p.use(smoothed_limit_breaks_ties, at, by=by))

    (c, r), (limit, *equilibrium) = obtain_all(
        p, "alpha_bar p_bar", p.use(limit_equilibrium_exists)
    )
    found = p.use(removal_survives_the_limit, {alpha: c, p_limit: r}, by=[limit, equilibrium])
    (a, q), (is_one, _) = obtain_all(p, "a q", found)
    found = p.use(best_base_limit_exists, {alpha: a, p_limit: q}, by=is_one)
    (a, q), (is_one, best) = obtain_all(p, "alpha_star p_star", found)
    base_limit, *base_equilibrium = kernel.split(opened(is_one))
    x, base_tie = tie_break("x_star", fake, a, q, base_limit)
    z, shilled_tie = tie_break("x_bar", NOBODY, c, r, limit)
    usual_pay, chosen = choose_each(p, "P", p.use(ties_can_be_broken_by_smoothing, every=[alpha]))
    usual_outcome, chosen = choose_each(p, "X", chosen)
    are_ties, are_limits = for_each(chosen)

    x_prime = lam(Vector, lambda b: when(b == a, x, when(b == c, z, usual_outcome(b))))
    picks = lam(Vector, lambda b: when(b == a, q, when(b == c, r, usual_pay(b))))
    p_prime, definition = p.let("p_prime", picks)
    (b,) = p.fix("b", Vector)
    with p.given(b) as charges:
        name = "pick those two equilibria, and elsewhere any limit of smoothed outcomes"
        p.have(name, p_prime(b) == picks(b), by=definition)
    with p.given(b, nonnegative(b)) as everywhere:
        p.have(
            "each pick is a tie-break",
            is_tie_break(b, x_prime(b), p_prime(b)),
            by=[charges.at(b), are_ties.at(b), base_tie, shilled_tie],
        )
    at = {absent: NOBODY, alpha: c, p_limit: r}
    bounded = p.use(smoothed_limit_is_bounded, at, every=[buyer], by=limit)
    survives = p.have(
        "a shill bids something at equilibrium, so the two picks do not clash",
        is_equilibrium(p_prime, c),
        by=[charges.at(c), equilibrium, base_equilibrium, bounded, positive_budgets],
    )
    has_one = exhibit(
        p, "so the rule has an equilibrium with shills",
        exists(Vector, lambda b: is_equilibrium(p_prime, b)), c, by=survives,
    )  # fmt: skip
    with p.given(b, is_equilibrium(p_prime, b)) as any_equilibrium:
        with p.given(b != a) as another:
            at = {alpha: b, p_limit: p_prime(b)}
            are_smoothed = [charges.at(b), are_limits.at(b), limit]
            found = p.use(removal_survives_the_limit, at, by=are_smoothed)
            (lower, paid), removed = obtain_all(p, "alpha_hat p_hat", found)
            p.have(
                "removing the shills earns no less, and the best earns more still",
                real_revenue(p_prime(b)) <= real_revenue(q),
                by=[removed, best.at(lower, paid)],
            )
        bound = real_revenue(p_prime(b)) <= real_revenue(p_prime(a))
        p.have("in any case", bound, by=[another, charges.at(a)])
    facts: Reason = [charges.at(a), everywhere, is_one, best, has_one, any_equilibrium]
    exhibit(p, "so this rule is shill-proof", p.goal, x_prime, p_prime, a, by=facts)


best_without_shills = Condition(
    "best equilibrium without shills",
    is_best_base_limit(alpha_star, p_star),
    r"Of the equilibria without shills whose payments are limits of smoothed ones, $\alpha^*$ with "
    "the payments $p^*$ earns the most.",
)
shilled_limit = Condition(
    "limit equilibrium with shills",
    all_of(*SHILLED_LIMIT),
    r"With shills, $\alpha$ is an equilibrium, and its payments $\hat p$ are a limit of smoothed "
    "ones.",
)


@claim("prop:shill-proof/uniform", given=[STANDING, best_without_shills, shilled_limit])
def one_equilibrium_bounds_all_shills() -> Term:
    """Fix any best equilibrium without shills first. Whatever the shills' values and budgets, the
    real buyers pay no more at any equilibrium with them that breaks ties by a limit of smoothed
    payments."""
    return real_revenue(p_limit) <= real_revenue(p_star)


@one_equilibrium_bounds_all_shills.proof
def _(p: Proof) -> None:
    found = p.use(removal_survives_the_limit, by=shilled_limit)
    (lower, paid), removed = obtain_all(p, "alpha_hat p_hat", found)
    _, best = kernel.split(p.hypothesis(best_without_shills))
    p.have(
        "removing the shills earns no less, and the best earns more still",
        p.goal,
        by=[removed, best.at(lower, paid)],
    )


RESULT = Result(
    "prop:shill-proof",
    "proposition",
    "Shills do not raise the best equilibrium's revenue",
    [shill_proof_up_to_ties, one_equilibrium_bounds_all_shills, shill_proof_once_smoothed],
    words="With ties broken by limits of smoothed payments, the real buyers pay no more at any "
    "equilibrium with fake buyers than at the best one without, which can be fixed beforehand. For "
    "each set of fake buyers, some such tie rule has equilibria both with and without them. The "
    "bound also holds in the smoothed mechanism.",
    caveats=[
        "Revenue is read as what the real buyers pay, as in the printed proof.",
        "Real and fake buyers share one market here. Since the mechanism ignores zero bids, the "
        "market without shills is the one in which their multipliers are 0. That identification is "
        "part of the encoding, and is not a step of the proof.",
        "The paper picks one tie rule before the shills. What is proved in that order is the "
        "bound. The tie-break that gives the market with shills an equilibrium is picked after "
        "their values and budgets, as in thm:existence, and no rule can do without that.",
        "It is left open whether the bound holds of equilibria with shills whose tie-break is no "
        "limit of smoothed payments. The printed proof allows those.",
    ],
    erratum=Erratum(
        severity="wording",
        place="the statement of prop:shill-proof",
        summary="The tie rule comes before the shills, but no one rule gives every market with "
        "shills an equilibrium. At first price, take a real buyer of value 1/2 and two shills of "
        "value 1. With budgets (1/4, 1/2) or (1/2, 1/4) the shills both bid 3/4 at equilibrium, "
        "and the same bids must be split 1:2 in one market and 2:1 in the other. So the rule on "
        "the market with shills must be allowed to depend on their budgets.",
    ),
    reading="reworded",
    reading_note="Only real buyers' payments count, they are measurable, and the tie rule may "
    "depend on the shills; tie-breaks that are no limit of smoothed payments are left open.",
)
