"""What A1 says of a bid-maximizing pay-your-bid mechanism, however ties are broken.

A1 speaks only of the outcomes that the rule picks. But these bound all the other best outcomes:
just to one side of a tie, the rule must pick one that is as good for those who raised their bids.
"""

from pacecheck.claims.model.assumptions import A1, MARKET, positive_budgets
from pacecheck.claims.model.bid_maximizing import (
    RULE,
    maximizes_bids,
    maximizing_rule,
    pay_your_bid,
)
from pacecheck.claims.model.definitions import below, nonnegative
from pacecheck.claims.model.symbols import B, Buyer, allocate, alpha, beta, v, x_star, y
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import forall, implies, lam, maximum, total, when
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof

TWO_POINTS = (
    nonnegative(alpha),
    nonnegative(beta),
    maximizes_bids(alpha, x_star),
    maximizes_bids(beta, y),
)


def weighted_by_lead(x: Term) -> Term:
    """The values of those who bid more at alpha than at beta, each weighted by how much more."""
    return total(Buyer, lambda i: maximum(alpha[i] - beta[i], 0) * v[i](x))


@lemma(given=[RULE, A1, TWO_POINTS])
def higher_bidders_get_more() -> Term:
    return weighted_by_lead(y) <= weighted_by_lead(x_star)


@higher_bidders_get_more.proof
def _(p: Proof) -> None:
    def halfway(rest: Term) -> Term:
        return lam(Buyer, lambda k: when(alpha[k] > beta[k], (alpha[k] + beta[k]) / 2, rest[k]))

    low, high = halfway(alpha), halfway(beta)
    signs = p.have(
        "let the higher bidders bid halfway, against either of the others' bids",
        nonnegative(low) & nonnegative(high) & below(low, high),
        by=[nonnegative(alpha), nonnegative(beta)],
    )
    bounds = []
    for point, end, chosen, sign in ((low, alpha, x_star, 1), (high, beta, y, -1)):
        picked = allocate(point)
        best = p.apply(
            "the rule picks a best outcome", p.hypothesis(maximizing_rule).at(point), signs
        )
        bounds.append(
            p.by_summing(
                "each of two outcomes is best at its own bids",
                sign * weighted_by_lead(picked) <= sign * weighted_by_lead(chosen),
                weighted=[
                    (best.at(chosen), 2),
                    (p.hypothesis(maximizes_bids(end, chosen)).at(picked), 2),
                ],
            )
        )
    (i,) = p.fix("i", Buyer)
    with p.given(i, alpha[i] > beta[i]) as each:
        paid = [
            p.apply("she pays her bid", p.hypothesis(pay_your_bid).at(a, i), signs)
            for a in (low, high)
        ]
        more = p.apply("A1", p.hypothesis(A1).at(high, low, i), by=signs)
        p.have(
            "she gets less against stronger opponents",
            v[i](allocate(high)) <= v[i](allocate(low)),
            by=[paid, more, nonnegative(beta)],
        )
    between = p.by_summing(
        "sum over them",
        weighted_by_lead(allocate(high)) <= weighted_by_lead(allocate(low)),
        by=each,
    )
    p.have("chain the three", p.goal, by=[bounds, between])


# Whoever bids more at alpha can afford her outcome there, and spends her whole budget at beta.
leaders_are_capped = forall(
    Buyer,
    lambda i: implies(
        alpha[i] > beta[i], (alpha[i] * v[i](x_star) <= B[i]) & (beta[i] * v[i](y) == B[i])
    ),
)


@lemma(given=[MARKET, RULE, A1, TWO_POINTS, leaders_are_capped])
def nobody_leads() -> Term:
    return below(alpha, beta)


@nobody_leads.proof
def _(p: Proof) -> None:
    (i,) = p.fix("i", Buyer)
    with p.given(i, alpha[i] > beta[i]) as each:
        p.have(
            "a higher bid within the same budget buys less",
            v[i](x_star) < v[i](y),
            by=[leaders_are_capped, nonnegative(beta), positive_budgets],
        )
    with p.given(i, alpha[i] > beta[i]) as otherwise:
        less = p.by_summing(
            "so they get less", weighted_by_lead(x_star) < weighted_by_lead(y), by=each
        )
        p.have("but they get more", alpha[i] <= beta[i], by=[less, p.use(higher_bidders_get_more)])
    p.have("so nobody bids more", p.goal, by=otherwise)
