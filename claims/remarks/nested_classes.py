"""Unnumbered (note:nested-classes). The paper calls its classes of mechanisms increasingly general.
The last two only overlap.
"""

from fractions import Fraction

from pacecheck.claims.mechanism_proofs.theorems import maximizer_theorem
from pacecheck.claims.model.assumptions import MARKET
from pacecheck.claims.model.bid_maximizing import CONVEX, RULE
from pacecheck.claims.model.definitions import below, in_unit_box, nonnegative, revenue
from pacecheck.claims.model.symbols import Buyer, allocate, alpha, beta, buyer, pay, v
from pacecheck.counterexamples.models.bid_maximizing import BID_MAXIMIZING
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.language import between, forall, implies
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.markets.market import Market


def _chain(case: Case) -> Market:
    """Three buyers and two goods: the first buyer wants either, and each other buyer wants one."""
    either, other, first, second = (case.choose(fractions("2 3 1 4")) for _ in range(4))
    values = ((either, other), (first, Fraction(0)), (Fraction(0), second))
    return Market("matching", values, (Fraction(1),) * 3, {})


def _lower_another(case: Case) -> tuple[Fraction, ...]:
    other, step = case.any_of(Buyer), case.choose(fractions("1/4 0 1/2"))
    return tuple(a * step if i == other != case[buyer] else a for i, a in enumerate(case[alpha]))


@claim(
    "note:nested-classes",
    given=[
        MARKET,
        CONVEX,
        RULE,
        in_unit_box(alpha),
        nonnegative(beta),
        below(beta, alpha),
        alpha[buyer] == beta[buyer],
    ],
    setting=BID_MAXIMIZING.but(
        markets=_chain,
        draws={
            alpha: lambda case: tuple(case.choose(fractions("1 1 3/4")) for _ in range(3)),
            beta: _lower_another,
        },
    ),
    expect="refuted",
    cases=600,
)
def class_meets_A1() -> Term:
    """Every bid-maximizing pay-your-bid mechanism is one of the abstract mechanisms that the paper
    studies, and so meets A1: when only the others lower their bids, a buyer pays no less."""
    return pay(beta)[buyer] >= pay(alpha)[buyer]


@claim("note:nested-classes/repair", given=[MARKET, RULE], setting=BID_MAXIMIZING, cases=25)
def class_meets_IR_and_A3() -> Term:
    """Every bid-maximizing pay-your-bid mechanism is individually rational, and has monotone
    revenue. It is A1 that must be asked for."""
    rational = forall(
        Buyer,
        lambda i: between(0, pay(alpha)[i], alpha[i] * v[i](allocate(alpha))),
    )
    return implies(
        nonnegative(beta) & below(beta, alpha),
        rational & (revenue(pay, alpha) >= revenue(pay, beta)),
    )


@class_meets_IR_and_A3.proof
def _(p: Proof) -> None:
    rational = p.use(maximizer_theorem("IR")).at(alpha)
    monotone = p.use(maximizer_theorem("A3")).at(alpha, beta)
    p.have("at these bids", p.goal, by=[rational, monotone])


RESULT = Result(
    "note:nested-classes",
    "note",
    "Each class of mechanisms is more general than the last",
    [class_meets_A1],
    repair=Result(
        "note:nested-classes/repair",
        "note",
        "Bid-maximizing mechanisms have monotone revenue",
        [class_meets_IR_and_A3],
    ),
    caveats=[
        "We do not ask that payments be continuous as other bids vanish. Matching can break that "
        "at a tie, yet the paper names it as a member of the class."
    ],
    erratum=Erratum(
        severity="wording",
        place="the introduction's three levels of generality, and the conclusion",
        summary="The abstract mechanisms that the paper studies meet A1, and matching does not: "
        "when one buyer lowers her bid, a second may take her place and push a third to a worse "
        "good. So the last class does not contain the one before. No theorem relies on it.",
    ),
    reading="reworded",
    reading_note="We read “more general” as containment, and do not ask for continuity as bids "
    "vanish.",
)
