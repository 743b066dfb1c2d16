"""Markets in which nothing is scarce, whose whole mechanism can be written in a few formulas.

There is one listed outcome, or one good of which every bidder gets a unit. Either way a buyer
pays her bid, whatever the others do. Such a market shows nothing of shills, so with those she pays
a share of her bid that depends on her one opponent's.
"""

from fractions import Fraction

from pacecheck.claims.model.assumptions import A1
from pacecheck.claims.model.bid_maximizing import best_total_bid, total_bid
from pacecheck.claims.model.definitions import nonnegative, smoothed
from pacecheck.claims.model.shills import is_base_equilibrium, is_base_limit
from pacecheck.claims.model.symbols import Buyer, Outcome, Vector, delta, pay, v
from pacecheck.claims.model.tie_breaking import Point, is_limit_outcome, is_tie_break
from pacecheck.counterexamples.models.abstract import the_rule
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import Case, Setting
from pacecheck.logic.kernel.language import definitions_in, forall, implies, total
from pacecheck.logic.kernel.terms import Term, spine, variable
from pacecheck.mechanisms.markets.market import Market

worth = variable("worth", Vector)


def unrivalled(setting: Setting) -> Setting | None:
    """None if the setting is not one of reference rules."""
    if the_rule not in setting.derived:
        return None
    return setting.but(
        markets=_draw_market,
        derived={worth: lambda case: tuple(Fraction(row[0]) for row in case.market.values)},
    )


def _draw_market(case: Case) -> Market:
    if _mentions(case, is_base_limit):  # a shill moves no payment of a paced buyer
        name, budgets = "damped" if A1 in case.statement.given else "congestion", "4 4"
    else:  # mostly, one buyer who must be paced and one who need not be
        name = "outcomes" if best_total_bid in case.setting.oracles else "pay-your-bid"
        budgets = case.choose(("1/4 4", "1/4 4", "1/2 3/2", "4 1/4", "1/8 1/2", "1/2", "2"))
    values = tuple((case.choose(fractions("1 1 1 2")),) for _ in budgets.split())
    market = Market(name, values, fractions(budgets))
    case.once("planted", lambda: _equilibrium(case, market))
    return market


def _mentions(case: Case, defined: Term) -> bool:
    return spine(defined)[0].data in definitions_in(case.statement.conclusion)


def _equilibrium(case: Case, market: Market) -> tuple[Fraction, ...]:
    """For the settings that draw their markets around one."""
    share = 1 - case[delta] / 2 if delta in set(case.statement.symbols) else 1
    rows = zip(market.values, market.budgets, strict=True)
    return tuple(min(Fraction(1), budget / (share * value)) for (value,), budget in rows)


def _share(case: Case, a: Term, i: Term) -> Term | int:
    """The part of her bid that she pays. There is at most one other buyer."""
    other_bid = total(Buyer, lambda k: worth[k] * a[k]) - worth[i] * a[i]
    damped = 1 / (2 * (1 + other_bid) ** 2)
    shares: dict[str, Term | int] = {"pay-your-bid": 1, "damped": damped, "congestion": 1 - damped}
    return shares[case.market.mechanism]


_ONE_OUTCOME = forall((Buyer, Outcome), lambda i, x: v[i](x) == worth[i])
_BEST_BID = forall((Vector, Outcome), lambda a, x: best_total_bid(a) == total_bid(a, x))


def laws(case: Case) -> list[Term]:
    """Those that bear on the statement's conclusion."""

    def if_mentioned(about: dict[Term, Term]) -> list[Term]:
        return [law for defined, law in about.items() if _mentions(case, defined)]

    def charges(payments: Term, a: Term, scale: Term | int = 1) -> Term:
        each = forall(Buyer, lambda i: payments[i] == scale * _share(case, a, i) * worth[i] * a[i])
        return implies(nonnegative(a), each)

    def charges_as_usual(is_outcome: Term) -> Term:
        return forall(
            (Vector, Point, Vector), lambda a, x, q: implies(is_outcome(a, x, q), charges(q, a))
        )

    if case.market.mechanism == "outcomes":
        return [_ONE_OUTCOME, *if_mentioned({best_total_bid: _BEST_BID})]
    # Payments are continuous, so there is no tie to break, and smoothing tends to them.
    about = {
        is_tie_break: charges_as_usual(is_tie_break),
        is_limit_outcome: charges_as_usual(is_limit_outcome),
        is_base_limit: forall(
            Vector,
            lambda a, q: implies(is_base_limit(a, q), is_base_equilibrium(a, q) & charges(q, a)),
        ),
    }
    if case.market.mechanism == "pay-your-bid" and delta in case.stored and case[delta] < 1:
        about[smoothed] = forall(Vector, lambda a: charges(smoothed(a), a, 1 - delta / 2))
    return [forall(Vector, lambda a: charges(pay(a), a)), *if_mentioned(about)]
