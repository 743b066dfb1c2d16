"""Markets with a planted equilibrium of a fixed rule, and a search for other equilibria."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

from pacecheck.claims.model.continuity import continuous_on_box
from pacecheck.claims.model.symbols import alpha, alpha_star, delta, pay
from pacecheck.counterexamples.models.abstract import (
    ABSTRACT,
    EXACTLY_SMOOTHED,
    rule,
    run,
    suitable_market,
)
from pacecheck.counterexamples.models.markets import draw_multipliers, fractions
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.mechanisms.equilibrium.any_rule import solve_rule
from pacecheck.mechanisms.markets.market import Market, Vector
from pacecheck.mechanisms.rules import rule_of
from pacecheck.support.errors import BadInput

LEVELS = fractions("1/2 1 1/4 1 3/4 2/5 9/10")
_ONE = Fraction(1)
_CONTINUOUS = continuous_on_box(pay)

# Rules that break one assumption only come up more often: they show what it is needed for.
RATIONAL_RULES = (
    "capped", "contested-threshold", "posted-price", "capped", "contested-threshold",
    "proportional", "damped", "matching", *EXACTLY_SMOOTHED,
)  # fmt: skip
CONTINUOUS_RULES = (
    "pay-your-bid", "volume-discount", "capped", "proportional", "damped", "rebate", "congestion",
    "headcount",
)  # fmt: skip


def planted_market(
    among: Sequence[str],
    *,
    smooth: bool = False,
    buyers: Sequence[int] = (1, 2, 2, 3, 3),
    goods: Sequence[int] = (1, 1, 2),
) -> Callable[[Case], Market]:
    """Budgets are what the buyers pay at some multipliers, which are then an equilibrium."""

    def draw(case: Case) -> Market:
        needs_continuity = any(h is _CONTINUOUS for h in case.statement.hypotheses)
        names = [name for name in among if name in CONTINUOUS_RULES or not needs_continuity]
        market = suitable_market(buyers, goods, among=names)(case)
        mechanism, threshold = rule_of(market), market.options.get("threshold")
        if threshold and case.choose(range(2)):  # payments jump where bids meet the threshold
            market = replace(market, values=((threshold,) * market.m,) * market.n)

        @cache
        def payments(point: Vector) -> Vector:
            table = market.bids(point)
            if smooth:
                return mechanism.smoothed_payments(table, case[delta])
            return mechanism.run(table)[1]

        point = tuple(case.choose(LEVELS) for _ in range(market.n))
        for _ in range(market.n):  # whoever pays nothing cannot be paced
            point = tuple(a if p else _ONE for a, p in zip(point, payments(point), strict=True))
        budgets = tuple(
            paid * (case.choose((10, 1, 2, 10)) if a == 1 else 1) or budget
            for a, paid, budget in zip(point, payments(point), market.budgets, strict=True)
        )
        case.once("planted", lambda: point)
        return replace(market, budgets=budgets)

    return draw


def planted(case: Case) -> Vector:
    """The multipliers around which the market was drawn."""

    def missing() -> Vector:
        raise NoCase("the market was not drawn around an equilibrium")

    _ = case.market
    return case.once("planted", missing)


def now_and_then_any(draw: Callable[[Case], Vector]) -> Callable[[Case], Vector]:
    """Misses the hypothesis that `draw` meets once in a while, to show that it matters."""
    return lambda case: draw_multipliers(case) if case.choose(range(10)) == 7 else draw(case)


def _slack(case: Case, point: Vector) -> list[Fraction]:
    return [b - paid for b, paid in zip(case.market.budgets, run(case, point)[1], strict=True)]


def _is_equilibrium(case: Case, point: Vector) -> bool:
    rows = zip(point, _slack(case, point), strict=True)
    return all(left == 0 or (left > 0 and a == 1) for a, left in rows)


def _neighbours(point: Vector) -> list[Vector]:
    """One multiplier, or all, raised to 1, halved or set to 0."""
    groups = [range(len(point)), *([i] for i in range(len(point)))]
    return [
        tuple(change(a) if i in group else a for i, a in enumerate(point))
        for change in (lambda a: _ONE, lambda a: a / 2, lambda a: a * 0)
        for group in groups
    ]


def draw_another_equilibrium(case: Case) -> Vector:
    """One that differs from the planted one, wherever such a one can be found."""
    first = planted(case)
    candidates = _neighbours(first)
    with suppress(BadInput):
        candidates.append(solve_rule(case.market).multipliers)
    others = [a for a in dict.fromkeys(candidates) if a != first and _is_equilibrium(case, a)]
    return case.choose(others) if others else first


def draw_feasible_rival(case: Case) -> Vector:
    """Feasible multipliers, mostly near the equilibrium, where its lead in revenue is least."""
    first = planted(case)
    candidates = [*_neighbours(first), first, draw_multipliers(case)]
    feasible = [a for a in dict.fromkeys(candidates) if min(_slack(case, a)) >= 0]
    aim = case.choose(("best", "best", "any", "unpaced", "best", "any"))
    if aim == "unpaced":  # mostly infeasible, which shows that feasibility matters
        return (_ONE,) * len(first)
    if feasible and aim == "best":
        return max(feasible, key=lambda a: sum(run(case, a)[1]))
    return case.choose(feasible or candidates)


EQUILIBRIA = ABSTRACT.but(
    name="abstract mechanisms with an equilibrium under their own tie rule",
    markets=planted_market(RATIONAL_RULES),
    draws={alpha_star: now_and_then_any(planted), alpha: now_and_then_any(draw_feasible_rival)},
    assumed_by_construction={_CONTINUOUS: lambda case: "continuous" in rule(case).meets},
)
# Flat payments break A2, so they are drawn only once it is dropped, and then often.
TWO_EQUILIBRIA = EQUILIBRIA.but(
    markets=planted_market((*RATIONAL_RULES, *["capped", "posted-price"] * 6)),
    draws={alpha: now_and_then_any(draw_another_equilibrium)},
)
