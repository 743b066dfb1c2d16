"""Markets without competition, whose whole mechanism can be written down in a few formulas.

There is one listed outcome, or one good of which every bidder gets a unit. Either way a buyer
pays her bid, whatever the others do.
"""

from fractions import Fraction

from claims.model.bid_maximizing import best_total_bid, total_bid
from claims.model.definitions import nonnegative, smoothed
from claims.model.symbols import Buyer, Outcome, Vector, delta, pay, v
from claims.model.tie_breaking import Point, is_tie_break
from claims.settings.abstract import the_rule
from claims.settings.markets import fractions
from counterexamples.setting import Scene, Setting
from logic.language import definitions_in, forall, implies
from logic.terms import Term, spine, variable
from mechanisms.market import Market

worth = variable("worth", Vector)


def unrivalled(setting: Setting) -> Setting | None:
    """None if the setting is not one of reference rules."""
    if the_rule not in setting.derived:
        return None
    name = "outcomes" if best_total_bid in setting.oracles else "pay-your-bid"

    def market(scene: Scene) -> Market:
        # Mostly, one buyer who must be paced and one who need not be.
        budgets = scene.choose(("1/4 4", "1/4 4", "1/2 3/2", "4 1/4", "1/8 1/2", "1/2", "2"))
        values = tuple((scene.choose(fractions("1 1 1 2")),) for _ in budgets.split())
        market = Market(name, values, fractions(budgets))
        scene.once("planted", lambda: _equilibrium(scene, market))
        return market

    return setting.but(
        markets=market,
        derived={worth: lambda scene: tuple(Fraction(row[0]) for row in scene.market.values)},
    )


def _equilibrium(scene: Scene, market: Market) -> tuple[Fraction, ...]:
    """For the settings that draw their markets around one."""
    share = 1 - scene[delta] / 2 if delta in set(scene.statement.symbols) else 1
    rows = zip(market.values, market.budgets, strict=True)
    return tuple(min(Fraction(1), budget / (share * value)) for (value,), budget in rows)


def _charges(payments: Term, a: Term, share: Term | int = 1) -> Term:
    return implies(nonnegative(a), forall(Buyer, lambda i: payments[i] == share * worth[i] * a[i]))


_ONE_OUTCOME = forall((Buyer, Outcome), lambda i, x: v[i](x) == worth[i])
_BEST_BID = forall((Vector, Outcome), lambda a, x: best_total_bid(a) == total_bid(a, x))
_PAYMENTS = forall(Vector, lambda a: _charges(pay(a), a))
_SMOOTHED = forall(Vector, lambda a: _charges(smoothed(a), a, 1 - delta / 2))
# Payments are continuous, so there is no tie to break.
_TIE_BREAKS = forall(
    (Vector, Point, Vector), lambda a, x, q: implies(is_tie_break(a, x, q), _charges(q, a))
)


def laws(scene: Scene) -> list[Term]:
    """Those that bear on the statement's conclusion."""
    conclusion = scene.statement.conclusion
    mentioned = definitions_in(conclusion)

    def if_mentioned(defined: Term, law: Term) -> list[Term]:
        return [law] if spine(defined)[0].data in mentioned else []

    if scene.market.mechanism == "outcomes":
        return [_ONE_OUTCOME, *if_mentioned(best_total_bid, _BEST_BID)]
    is_smoothed = delta in scene.stored and scene[delta] < 1
    smoothing = if_mentioned(smoothed, _SMOOTHED) if is_smoothed else []
    return [_PAYMENTS, *smoothing, *if_mentioned(is_tie_break, _TIE_BREAKS)]
