"""Remark 1 (rem:randomized). Where outcomes cannot be mixed, lotteries over them restore an
equilibrium.
"""

from pacecheck.claims.model.assumptions import MARKET
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    bid_maximizing,
    is_equilibrium_vector,
    maximizes_bids,
    total_bid,
)
from pacecheck.claims.model.programs import cp1_optimal
from pacecheck.claims.model.symbols import Buyer, Outcome, alpha_star, v, x_star
from pacecheck.claims.paper.bid_maximizing.convex_program import cp1_gives_equilibrium
from pacecheck.counterexamples.models.bid_maximizing import polytope_market
from pacecheck.counterexamples.models.programs import PROGRAMS, listed
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import forall, implies, lam, total
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import condition
from pacecheck.logic.tactics.proof import Proof

# An outcome is now a lottery, which gives `prize(x)[k]` for sure with probability `chance(x)[k]`.
Ticket = index_sort("Ticket")
chance = variable("chance", function(Outcome, Ticket, REAL), r"\lambda_{#2}(#1)")
prize = variable("prize", function(Outcome, Ticket, Outcome), r"z_{#2}(#1)")


@condition("lotteries")
def lotteries() -> Term:
    """Each outcome is a lottery over finitely many prizes, and is worth their expected value."""

    def is_lottery(x: Term) -> Term:
        def expected(i: Term) -> Term:
            return total(Ticket, lambda k: chance(x)[k] * v[i](prize(x)[k]))

        return (
            forall(Ticket, lambda k: chance(x)[k] >= 0)
            & (total(Ticket, lambda k: chance(x)[k]) == 1)
            & forall(Buyer, lambda i: v[i](x) == expected(i))
        )

    return forall(Outcome, is_lottery)


LOTTERIES = PROGRAMS.but(
    name="lotteries over listed outcomes",
    markets=polytope_market(["outcomes"], goods=(2, 2, 3, 4)),
    sizes={Ticket: lambda case: case.market.m},
    derived={chance: lambda case: lambda x: x[0], prize: lambda case: lambda x: listed(case)},
    assumed_by_construction={lotteries.formula: lambda case: case.market.mechanism == "outcomes"},
)


@claim(
    "rem:randomized/equilibrium", given=[MARKET, lotteries, CONVEX, cp1_optimal], setting=LOTTERIES
)
def some_lottery_is_equilibrium() -> Term:
    """Some lottery makes the solution of CP1 an equilibrium, in expected values and payments."""
    return is_equilibrium_vector(alpha_star)


@some_lottery_is_equilibrium.proof
def _(p: Proof) -> None:
    p.use(cp1_gives_equilibrium)


@claim("rem:randomized/support", given=[MARKET, lotteries, bid_maximizing], setting=LOTTERIES)
def prizes_maximize_bids() -> Term:
    """If a lottery maximises the total bid, so does each prize that it may give."""
    return forall(
        Ticket,
        lambda k: implies(chance(x_star)[k] > 0, maximizes_bids(alpha_star, prize(x_star)[k])),
    )


@prizes_maximize_bids.proof
def _(p: Proof) -> None:
    odds, best = chance(x_star), total_bid(alpha_star, x_star)
    is_lottery = p.hypothesis(lotteries).at(x_star)
    (i,), (k,) = p.fix("i", Buyer), p.fix("k", Ticket)
    table = lam((Buyer, Ticket), lambda j, t: odds[t] * (alpha_star[j] * v[j](prize(x_star)[t])))
    bid = lam(Ticket, lambda t: total_bid(alpha_star, prize(x_star)[t]))
    with p.given(i) as each_buyer:
        own = lam(Ticket, lambda t: odds[t] * v[i](prize(x_star)[t]))
        mean, spread = total(Ticket, lambda t: own[t]), total(Ticket, lambda t: table[i][t])
        linear = p.by_summing("scale her expected value", alpha_star[i] * mean == spread)
        p.have(
            "her bid is an expectation",
            alpha_star[i] * v[i](x_star) == spread,
            [linear, is_lottery],
        )
    with p.given(k) as each_prize:
        p.by_summing("weigh a prize", total(Buyer, lambda j: table[j][k]) == odds[k] * bid[k])
    by_buyer = total(Buyer, lambda j: total(Ticket, lambda t: table[j][t]))
    by_prize = total(Ticket, lambda t: total(Buyer, lambda j: table[j][t]))
    expected = total(Ticket, lambda t: odds[t] * bid[t])
    same = [
        p.by_summing("sum over the buyers", best == by_buyer, by=each_buyer),
        p.fact(sums.sum_swap, Buyer, Ticket).at(table),
        p.by_summing("sum over the prizes", by_prize == expected, by=each_prize),
    ]
    with p.given(k) as none_better:
        p.have("no prize is bid more", bid[k] <= best, by=bid_maximizing)
    with p.given(k, odds[k] > 0) as each:
        with p.given(bid[k] < best) as otherwise:
            signs = p.have("chances", forall(Ticket, lambda t: odds[t] >= 0), by=is_lottery)
            less = p.by_summing(
                "then the lottery would be bid less",
                expected < best * total(Ticket, lambda t: odds[t]),
                by=[none_better, signs],
                over=Ticket,
            )
            p.have("which it is not", bid[k] >= best, by=[less, same, is_lottery])
        p.have(
            "so this prize is bid the most",
            maximizes_bids(alpha_star, prize(x_star)[k]),
            by=[otherwise, bid_maximizing],
        )
    p.have("for each prize", p.goal, by=each)


RESULT = Result(
    "rem:randomized",
    "remark",
    "Lotteries make up for a lack of convexity",
    [some_lottery_is_equilibrium, prizes_maximize_bids],
    words="Over lotteries there is an equilibrium, and it draws only outcomes of the largest total "
    "bid.",
    caveats=[
        "We take as given that the lotteries' value vectors form a compact, convex set, and that "
        "lotteries with a bounded number of prizes reach them all. Both hold when the outcomes' "
        "value vectors form a compact set, by Carathéodory's theorem.",
        "Budgets then hold in expectation, and not on each draw.",
    ],
    reading="narrower",
    reading_note="We assume, and do not derive, that lotteries of bounded size give a compact, "
    "convex set of value vectors.",
)
