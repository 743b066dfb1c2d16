"""On Corollary 1 (note:fixed-ties). A mechanism that has settled in advance how to break ties may
have no equilibrium.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from pacecheck.claims.model.assumptions import MODEL
from pacecheck.claims.model.bid_maximizing import CONVEX, RULE
from pacecheck.claims.model.definitions import is_equilibrium
from pacecheck.claims.model.symbols import Vector, allocate, pay
from pacecheck.counterexamples.models.abstract import DECLARED, bids, the_rule
from pacecheck.counterexamples.models.bid_maximizing import BID_MAXIMIZING, polytope_market
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.language import define, exists
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.polytopes import polytope_of
from pacecheck.mechanisms.rules import Rule, rule_of


@define(r"\exists \alpha:\ \mathrm{PE}_p(\alpha)")
def has_equilibrium() -> Term:
    """Some multipliers are an equilibrium of the payment rule, with ties broken its own way."""
    return exists(Vector, lambda a: is_equilibrium(pay, a))


def _rule(case: Case) -> Rule:
    return rule_of(case.market, ties="lowest-index")


def _run(case: Case, a: Sequence[Fraction]) -> Any:
    return _rule(case).run(bids(case, a))


def _declares(name: str) -> Callable[[Case], bool]:
    return lambda case: name in _rule(case).meets


def _has_equilibrium(case: Case) -> bool:
    """Losers pay nothing, so they are unpaced; and the winner is unpaced or bids her budget."""
    market = case.market
    if (market.mechanism, market.m) != ("first-price", 1) or polytope_of(market) is None:
        raise NoCase("this claim is run on one good at first price")
    unpaced = (Fraction(1),) * market.n
    candidates = [unpaced] + [
        (*unpaced[:i], budget / value, *unpaced[i + 1 :])
        for i, ((value,), budget) in enumerate(zip(market.values, market.budgets, strict=True))
        if value > budget
    ]
    return any(
        all(
            paid == budget or (paid < budget and factor == 1)
            for factor, paid, budget in zip(a, _run(case, a)[1], market.budgets, strict=True)
        )
        for a in candidates
    )


FIRST_BUYER_WINS_TIES = BID_MAXIMIZING.but(
    name="one good at first price, with ties to the first buyer",
    markets=polytope_market(["first-price"], goods=[1]),
    scopes=None,
    derived={
        the_rule: _rule,
        allocate: lambda case: lambda a: _run(case, a)[0],
        pay: lambda case: lambda a: _run(case, a)[1],
    },
    oracles={has_equilibrium: _has_equilibrium},
    assumed_by_construction={formula: _declares(name) for formula, name in DECLARED.items()},
)


@claim(
    "note:fixed-ties", given=[MODEL, CONVEX, RULE], setting=FIRST_BUYER_WINS_TIES, expect="refuted"
)
def fixed_rule_has_equilibrium() -> Term:
    """Read literally: a bid-maximizing pay-your-bid mechanism has an equilibrium, even if its way
    of breaking ties is fixed."""
    return has_equilibrium


RESULT = Result(
    "note:fixed-ties",
    "caveat",
    "Every fixed way of breaking ties has an equilibrium",
    [fixed_rule_has_equilibrium],
    about="cor:unique-absp",
    erratum=Erratum(
        severity="wording",
        place="the last sentence of cor:unique-absp",
        summary="A fixed way of breaking ties may have no equilibrium, though the corollary reads "
        "as if there were always one. If two buyers each value one good above both budgets and a "
        "tie goes wholly to the first, the loser is unpaced and the winner overspends. It exists "
        "for a suitable choice among the best outcomes, as thm:convex-program says.",
    ),
)
