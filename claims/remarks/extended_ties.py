"""Remark 3 (rem:extended-ties). Where buyers pay their bids for the best outcome, limit outcomes
are ordinary tie-breaks.
"""

from fractions import Fraction
from typing import Any

from pacecheck.claims.lemmas.existence.limit_outcomes import own_outcome_breaks_ties
from pacecheck.claims.model.assumptions import MARKET
from pacecheck.claims.model.bid_maximizing import RULE, maximizing_rule, pay_your_bid, total_bid
from pacecheck.claims.model.definitions import in_unit_box
from pacecheck.claims.model.symbols import Buyer, Outcome, allocate, alpha, buyer, pay, v, y
from pacecheck.claims.model.tie_breaking import (
    Coordinate,
    Point,
    allocation,
    coordinates,
    is_limit_outcome,
    is_tie_break,
    p_limit,
    x_limit,
)
from pacecheck.counterexamples.models.bid_maximizing import BID_MAXIMIZING, polytope_market
from pacecheck.counterexamples.models.limits import LIMITS, limit_outcomes, with_limits
from pacecheck.counterexamples.models.markets import draw_multipliers, fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import forall, total
from pacecheck.logic.kernel.sorts import INT, function
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition, condition
from pacecheck.logic.tactics.convergence import at_most_in_the_limit, equal_in_the_limit
from pacecheck.logic.tactics.existentials import obtain_all, opened
from pacecheck.logic.tactics.proof import Proof

unit_value = variable("u", function(Buyer, Point))


def worth(i: Term, x: Term) -> Term:
    return total(Coordinate, lambda c: unit_value[i][c] * x[c])


@condition("additive values")
def additive_values() -> Term:
    """A value is linear in the outcome's coordinates, as in single-item and position auctions."""
    return forall((Buyer, Outcome), lambda i, x: v[i](x) == worth(i, coordinates(x)))


def _unit_values(case: Case) -> tuple[tuple[Fraction, ...], ...]:
    buyers, values = range(case.market.n), case.market.values
    return tuple(tuple(z * (k == i) for k in buyers for z in values[k]) for i in buyers)


def _some_limit(case: Case) -> Any:
    """Now and then at other bids, so that the hypothesis can be seen to matter."""

    def draw() -> Any:
        point = draw_multipliers(case) if case.choose((False,) * 5 + (True,)) else case[alpha]
        return case.choose([*limit_outcomes(case, point)])

    return case.once("limit", draw)


AUCTIONS = with_limits(BID_MAXIMIZING).but(
    markets=polytope_market(("first-price", "position"), buyers=(2, 2, 3), goods=(1, 1, 2)),
    draws={
        alpha: lambda case: tuple(case.choose(fractions("1 1/2")) for _ in case.market.budgets),
        x_limit: lambda case: _some_limit(case)[0],
        p_limit: lambda case: _some_limit(case)[1],
    },
    derived={unit_value: _unit_values},
    assumed_by_construction={
        additive_values.formula: lambda case: True
    },  # `valuations` are built so
)
is_limit = Condition("a limit outcome", is_limit_outcome(alpha, x_limit, p_limit))
AT_A_TIE = (MARKET, RULE, additive_values, in_unit_box(alpha), is_limit)


@claim("rem:extended-ties/payments", given=AT_A_TIE, setting=AUCTIONS, cases=40)
def limit_charges_bids() -> Term:
    """In each limit outcome of such an auction along multiples of the values, a buyer pays her bid
    for what she gets."""
    return p_limit[buyer] == alpha[buyer] * worth(buyer, x_limit)


@limit_charges_bids.proof
def _(p: Proof) -> None:
    (s,), (signs, *known) = obtain_all(p, "b", opened(p.hypothesis(is_limit)))
    (t,) = p.fix("t", INT)

    def bid(t: Term) -> Term:
        return s(t)[buyer] * worth(buyer, allocation(s(t)))

    with p.given(t) as each:
        paid = p.apply("she pays her bid", p.hypothesis(pay_your_bid).at(s(t), buyer), signs.at(t))
        additive = p.hypothesis(additive_values).at(buyer, allocate(s(t)))
        p.have("which is linear in the outcome", pay(s(t))[buyer] == bid(t), by=[paid, additive])
    equal_in_the_limit(p, "so also in the limit", lambda t: pay(s(t))[buyer], bid, known, by=each)


@claim("rem:extended-ties/best", given=AT_A_TIE, setting=AUCTIONS, cases=40)
def limit_maximizes_bids() -> Term:
    """No outcome has a higher total bid than such a limit, so it only settles exact ties."""
    return total_bid(alpha, y) <= total(Buyer, lambda i: alpha[i] * worth(i, x_limit))


@limit_maximizes_bids.proof
def _(p: Proof) -> None:
    (s,), (signs, *known) = obtain_all(p, "b", opened(p.hypothesis(is_limit)))
    (t,), (i,) = p.fix("t", INT), p.fix("i", Buyer)

    def bids(t: Term) -> Term:
        return total(Buyer, lambda i: s(t)[i] * worth(i, allocation(s(t))))

    with p.given(t) as each:
        best = p.apply("the outcome is best", p.hypothesis(maximizing_rule).at(s(t)), signs.at(t))
        additive = kernel.generalise(p.hypothesis(additive_values).at(i, allocate(s(t))), i)
        p.by_summing(
            "so it beats y", total_bid(s(t), y) <= bids(t), by=[best.at(y), additive], over=Buyer
        )
    at_most_in_the_limit(p, "also in the limit", lambda t: total_bid(s(t), y), bids, known, by=each)


@claim("rem:extended-ties/own", given=[MARKET, in_unit_box(alpha)], setting=LIMITS, cases=40)
def own_outcome_is_allowed() -> Term:
    """For any mechanism and any bids there is a selection: the mechanism's own outcome is one."""
    return is_tie_break(alpha, allocation(alpha), pay(alpha))


@own_outcome_is_allowed.proof
def _(p: Proof) -> None:
    p.use(own_outcome_breaks_ties, by=in_unit_box(alpha))


RESULT = Result(
    "rem:extended-ties",
    "remark",
    "In auctions, limit outcomes are ordinary tie-breaks",
    [limit_charges_bids, limit_maximizes_bids, own_outcome_is_allowed],
    words="Breaking ties by limits always leaves something to select. In single-item and position "
    "auctions, each limit outcome along multiples of the values is an ordinary tie-break: it "
    "maximises the total bid and charges the bids.",
    caveats=[
        "The paper lets any bids approach a profile. Only limits along multiples of the values "
        "are covered here, and with several goods there are others.",
        "The converse, that each ordinary tie-break is a lottery over limit outcomes, is not "
        "checked. With several goods it needs bids that are not multiples of the values.",
    ],
    reading="narrower",
    reading_note="Only limits along multiples of the values are covered, and not the converse, "
    "that they give every ordinary tie-break.",
)
