"""Remark 4 (rem:bid-maximizing-revenue). Under A1, a bid-maximizing mechanism's equilibrium
maximises revenue, and shills do not pay.

The remark stands in the part of the paper that assumes A1 throughout. Without A1 both claims fail.
"""

from pacecheck.claims.lemmas.bid_maximizing.substitutes import higher_bidders_get_more, nobody_leads
from pacecheck.claims.model.assumptions import (
    A3,
    MARKET,
    STANDING,
    bounded_values,
    individually_rational,
    measurable_payments,
)
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    EQUILIBRIUM,
    RULE,
    bid_maximizing,
    equilibrium,
    is_equilibrium_at,
    maximizes_bids,
    paced_bids,
    total_bid,
)
from pacecheck.claims.model.definitions import in_unit_box, scaled
from pacecheck.claims.model.symbols import B, Buyer, Outcome, alpha, alpha_star, beta, v, x_star, y
from pacecheck.claims.paper.bid_maximizing.uniqueness import (
    TWO_SOLUTIONS,
    another_equilibrium,
    equilibrium_is_unique,
)
from pacecheck.counterexamples.models.rivals import (
    FEASIBLE_RIVAL,
    SHILLS,
    close_contest,
    fake,
    shared_outcome,
)
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.kernel import split
from pacecheck.logic.kernel.language import (
    between,
    forall,
    implies,
    lam,
    least,
    maximum,
    total,
    when,
)
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition, condition
from pacecheck.logic.tactics.proof import Proof

WHOLE_CLASS = (MARKET, individually_rational, measurable_payments, CONVEX, RULE, A3)
best_outcome = Condition("a best outcome", maximizes_bids(alpha, y))


@condition("within budgets", label="def:budget-feasible")
def within_budgets() -> Term:
    r"""The multipliers $\alpha$ are budget-feasible, when ties are broken to give $y$."""
    return in_unit_box(alpha) & forall(Buyer, lambda i: paced_bids(alpha, y)[i] <= B[i])


RIVALS = (EQUILIBRIUM, best_outcome, within_budgets)
earns_no_more = total_bid(alpha, y) <= total_bid(alpha_star, x_star)


@claim(
    "rem:bid-maximizing-revenue/revenue",
    given=[STANDING, WHOLE_CLASS, RIVALS],
    setting=FEASIBLE_RIVAL,
)
def revenue_is_greatest() -> Term:
    """No budget-feasible multipliers earn more than the equilibrium, however ties are broken."""
    return earns_no_more


@revenue_is_greatest.proof
def _(p: Proof) -> None:
    lower = p.use(
        nobody_leads, {beta: alpha_star, x_star: y, y: x_star}, by=[within_budgets, equilibrium]
    )
    p.by_summing(
        "lower bids earn less",
        p.goal,
        by=[lower, bounded_values, p.hypothesis(bid_maximizing).at(y)],
    )


@condition("equilibrium without shills", label="def:abs-pe")
def honest_equilibrium() -> Term:
    r"""At $\alpha^*$ the shills bid nothing, and the real buyers are at equilibrium."""

    def holds(i: Term) -> Term:
        a, paid = alpha_star[i], paced_bids(alpha_star, x_star)[i]
        paced_well = between(0, a, 1) & (paid <= B[i]) & implies(paid < B[i], a == 1)
        return when(fake[i], a == 0, paced_well)

    return forall(Buyer, holds)


shilled_equilibrium = Condition("equilibrium with shills", is_equilibrium_at(beta, y))
BOTH_MARKETS = (bid_maximizing, honest_equilibrium, shilled_equilibrium)
real_revenue = total(Buyer, lambda i: when(fake[i], 0, paced_bids(beta, y)[i]))
shills_gain_nothing = real_revenue <= total_bid(alpha_star, x_star)


@claim(
    "rem:bid-maximizing-revenue/shills", given=[STANDING, WHOLE_CLASS, BOTH_MARKETS], setting=SHILLS
)
def shill_proofness() -> Term:
    """Real buyers pay no more in all when shills join than at the equilibrium without them, however
    ties are broken. A market without the shills is one in which they bid zero."""
    return shills_gain_nothing


@shill_proofness.proof
def _(p: Proof) -> None:
    is_best, in_box, paced_well = split(p.hypothesis(shilled_equilibrium))
    ranges = (honest_equilibrium, in_box)
    higher = p.use(nobody_leads, {alpha: alpha_star}, by=[ranges, is_best, paced_well])
    ratios = lam(
        Buyer,
        lambda i: when((alpha_star[i] > 0) & (alpha_star[i] < beta[i]), beta[i] / alpha_star[i], 2),
    )
    c, meaning = p.let("c", least(Buyer, lambda i: ratios[i]))
    smallest = [p.fact(sums.finite_minimum, Buyer).at(ratios), meaning]
    grows = p.have("there is room to raise all bids", c > 1, by=smallest)
    fits = p.have(
        "without passing a bid that the shills raise",
        forall(Buyer, lambda i: implies(alpha_star[i] < beta[i], c * alpha_star[i] <= beta[i])),
        by=[smallest, ranges],
    )
    raised = scaled(c, alpha_star)
    (x,) = p.fix("x", Outcome)
    with p.given(x) as still_best:
        linear = [
            p.by_summing("bids scale", total_bid(raised, z) == c * total_bid(alpha_star, z))
            for z in (x, x_star)
        ]
        p.have(
            "the same outcome is still best",
            total_bid(raised, x) <= total_bid(raised, x_star),
            by=[linear, grows, p.hypothesis(bid_maximizing).at(x)],
        )
    more = p.use(higher_bidders_get_more, {alpha: raised}, by=[still_best, is_best, ranges, grows])

    def unmoved(z: Term) -> Term:
        return total(Buyer, lambda i: when(alpha_star[i] == beta[i], alpha_star[i] * v[i](z), 0))

    weights = [
        p.by_summing(
            "only those whom the shills did not move now bid more",
            total(Buyer, lambda i, z=z: maximum(raised[i] - beta[i], 0) * v[i](z))
            == (c - 1) * unmoved(z),
            by=[fits, higher, grows, ranges],
        )
        for z in (y, x_star)
    ]
    less = p.have(
        "so they pay less with shills", unmoved(y) <= unmoved(x_star), [more, weights, grows]
    )
    p.by_summing(
        "and the others spent their budgets without shills",
        p.goal,
        by=[less, higher, ranges, paced_well],
    )


@claim(
    "rem:bid-maximizing-revenue/unique",
    given=[STANDING, WHOLE_CLASS, EQUILIBRIUM, another_equilibrium],
    setting=TWO_SOLUTIONS,
)
def multipliers_are_unique() -> Term:
    """The equilibrium multipliers are unique."""
    return beta == alpha_star


@multipliers_are_unique.proof
def _(p: Proof) -> None:
    p.use(equilibrium_is_unique)


@claim(
    "note:revenue-needs-A1/revenue",
    given=[WHOLE_CLASS, RIVALS],
    setting=FEASIBLE_RIVAL.but(markets=close_contest),
    expect="refuted",
    cases=400,
)
def revenue_is_always_greatest() -> Term:
    """Read of every bid-maximizing pay-your-bid mechanism with monotone revenue: no
    budget-feasible multipliers earn more than the equilibrium."""
    return earns_no_more


@claim(
    "note:revenue-needs-A1/shills",
    given=[WHOLE_CLASS, BOTH_MARKETS],
    setting=SHILLS.but(markets=shared_outcome),
    expect="refuted",
    cases=200,
)
def always_shill_proof() -> Term:
    """Read of every bid-maximizing pay-your-bid mechanism with monotone revenue: shills do not
    raise what the real buyers pay."""
    return shills_gain_nothing


RESULT = Result(
    "rem:bid-maximizing-revenue",
    "remark",
    "Revenue and shills in bid-maximizing mechanisms",
    [multipliers_are_unique, revenue_is_greatest, shill_proofness],
    words="In a bid-maximizing pay-your-bid mechanism that meets the standing assumption A1, the "
    "unique equilibrium earns the most of all budget-feasible multipliers, and is shill-proof.",
    reading="reworded",
    reading_note="It is read under the section's standing A1, with convexity; of the whole class "
    "that it names, it is false.",
)

CAVEAT = Result(
    "note:revenue-needs-A1",
    "caveat",
    "Even without A1, the equilibrium maximises revenue and resists shills",
    [revenue_is_always_greatest, always_shill_proof],
    words="In every bid-maximizing pay-your-bid mechanism, even one that breaks A1, the "
    "equilibrium earns the most of all feasible vectors, and shills do not raise its revenue.",
    about="rem:bid-maximizing-revenue",
    caveats=[
        "Beside A1, we leave out that payments are continuous as other bids vanish, which depends "
        "on how ties are broken. Both stored witnesses meet it if ties go to the first outcome "
        "wherever some bid is zero. The one for revenue rests on no tie. The one for shills rests "
        "on one, between positive bids, which is split 1:3: real revenue rises from 3/2 to 7/4."
    ],
    erratum=Erratum(
        severity="wording",
        place="the remark after prop:shill-proof",
        summary="The remark reads as if it covered all bid-maximizing pay-your-bid mechanisms, and "
        "it fails for some that break A1. It names only monotone revenue, which all of them have. "
        "What it needs is A1, the section's standing assumption.",
    ),
)
