"""Random runs of multiplicative weights, with step sizes that Theorem 6 allows."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import Any

from pacecheck.claims.model import dynamics
from pacecheck.claims.model.dynamics import G, L, T, alpha_bar, zeta
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    V_bar,
    alpha,
    alpha0,
    beta,
    buyer,
    delta,
    eta,
    gamma,
)
from pacecheck.counterexamples.models.abstract import EXACTLY_SMOOTHED, largest_value, rule
from pacecheck.counterexamples.models.dynamics import (
    RUN,
    each_of,
    first_round_from,
    one_of,
    round_near,
    rounded,
    scaled_market,
)
from pacecheck.counterexamples.setting import Case, Draw, Setting
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.language import lam
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.mechanisms.markets.market import Market

# Each pays at most one more unit for one more unit of her own bid, whatever the others do.
WITHOUT_RIVALRY = ("pay-your-bid", "volume-discount")


def _certainly(case: Case, formula: Term) -> bool:
    return case.world.truth(formula) == Truth.TRUE


def _pays_at_most_her_bid(case: Case) -> bool:
    """Then a smoothed payment lies between 0 and the multiplier times `V_bar`."""
    bounded = 0 < case[V_bar] >= largest_value(case)
    return bool(bounded and "IR" in rule(case).meets and 0 < case[delta] < 1)


def _runs_in_the_box(case: Case) -> bool:
    ranges = dynamics.positive_start.formula & dynamics.positive_step.formula
    return _pays_at_most_her_bid(case) and _certainly(case, ranges) and min(case[B]) > 0


def _widest_excess(case: Case) -> Fraction:
    return Fraction(max(max(budget, case[V_bar] - budget) for budget in case[B]))


def _is_lower_bound(case: Case) -> bool:
    """Under B / V she cannot overspend, and from above it she falls by at most one step."""
    return _runs_in_the_box(case) and _certainly(case, alpha_bar <= dynamics.floor(buyer))


def _floor(case: Case) -> Fraction:
    return rounded(case.world.value(dynamics.floor(buyer)), up=False)


WEIGHTS_ANY_STEP = RUN.but(
    name="multiplicative weights",
    draws={
        eta: lambda case: one_of("1 1/2 2 1/10 5")(case) / case[V_bar],
        alpha0: each_of("1 1/2 1/4 9/10 1/10 1/3 1/1000"),
        G: lambda case: _widest_excess(case) * one_of("1 1 1 1 2 1/10")(case),
        alpha_bar: lambda case: min(Fraction(1), _floor(case) * one_of("1 1 1 1 1/2 99")(case)),
        T: lambda case: case.choose((1, 2, 3, 5, 8)),
    },
    samples={INT: lambda case: range(6), REAL: lambda case: [_floor(case)]},
    assumed_by_construction={
        dynamics.bounded_excess.formula: lambda case: (
            _runs_in_the_box(case) and case[G] >= _widest_excess(case)
        ),
        dynamics.uniform_lower_bound.formula: _is_lower_bound,
    },
)

alpha_hat = variable("alpha_hat", REAL, r"\hat\alpha_i")


def _affordable(case: Case) -> Fraction:
    """A multiplier at which her bid itself is within her budget."""
    return Fraction(min(1, case[B][case[buyer]] / (case[V_bar] or 1)))


# The multiplier `alpha_hat` is mostly one that she can afford, and at times a higher one.
WEIGHTS_WITH_THRESHOLD = WEIGHTS_ANY_STEP.but(
    draws={alpha_hat: lambda case: _affordable(case) * one_of("1 1 9/8 1/2 4/3 1 2 0")(case)},
    samples={REAL: lambda case: [_affordable(case)]},
)


def _generic_upper_end(case: Case) -> Fraction:
    bounds = [delta / V_bar, *([dynamics.rivals_step] if case.market.n > 1 else [])]
    return Fraction(min(map(case.world.value, bounds)))


def _coordinate_upper_end(case: Case) -> Fraction:
    effects = case.world.value(lam(Buyer, lambda i: dynamics.rivals_effect(L, i)))
    own = [1 / row[i] for i, row in enumerate(case[L])]
    rivals = [case[zeta] * budget / e for budget, e in zip(case[B], effects, strict=True) if e]
    return Fraction(min(own + rivals))


def _with_interval(
    upper_end: Draw, buyers: Sequence[int], among: Sequence[str] = EXACTLY_SMOOTHED
) -> Setting:
    """Scaling up all budgets lowers the interval's lower end alone, until it is not empty."""

    def market(case: Case) -> Market:
        case.stored_market = scaled_market("1/2 1/4 1/3 1/10 1", buyers, among)(case)
        draft = Case(case.statement, case.setting, case.choose)
        draft.stored_market, draft.stored = case.market, case.stored
        lower = rounded(draft.world.value(dynamics.least_step), up=True)
        factor = ceil(lower / upper_end(draft))
        return replace(case.market, budgets=tuple(factor * b for b in case.market.budgets))

    def step(case: Case) -> Fraction:
        upper = upper_end(case)
        lower = min(upper, rounded(case.world.value(dynamics.least_step), up=True))
        middle = (lower + upper) / 2
        return Fraction(case.choose((upper, lower, upper, middle, upper, upper * 10, lower / 2)))

    def slack(case: Case) -> Fraction:
        return Fraction(min(case[gamma], 1 - case[gamma]) * one_of("1/100 1/10 1/2")(case))

    return WEIGHTS_ANY_STEP.but(
        markets=market,
        draws={
            delta: one_of("1/2 9/10 3/4 1/4"),
            gamma: one_of("1/2 3/4 1/4 9/10"),
            zeta: slack,
            eta: step,
        },
    )


WEIGHTS_IN_INTERVAL = _with_interval(_generic_upper_end, (1, 1, 1, 2, 2, 3))
RIVALS_IN_INTERVAL = _with_interval(_generic_upper_end, (2, 2, 3, 2, 1))


def _safe_constants(case: Case) -> Any:
    """Those that the rule's own formula gives, or else those that smoothing gives to any rule."""
    if case.market.mechanism not in WITHOUT_RIVALRY:
        return case.world.value(dynamics.generic_constants)
    buyers = range(case.market.n)
    return tuple(tuple(case[V_bar] * (i == j) for j in buyers) for i in buyers)


def _constants_are_safe(case: Case) -> bool:
    if not (_pays_at_most_her_bid(case) and 0 < case[gamma] < 1):
        return False
    rows = zip(case[L], _safe_constants(case), strict=True)
    return all(given >= safe for row in rows for given, safe in zip(*row, strict=True))


WEIGHTS_WITH_CONSTANTS = _with_interval(
    _coordinate_upper_end, (1, 2, 2, 3), (*WITHOUT_RIVALRY * 3, *EXACTLY_SMOOTHED)
).but(
    draws={L: _safe_constants},
    assumed_by_construction={dynamics.coordinate_bounds.formula: _constants_are_safe},
)


def averaged(setting: Setting) -> Setting:
    """With starts and steps for which the horizon of the average is within reach."""
    return setting.but(
        draws={
            alpha0: each_of("1 9/10 3/4 1/2"),
            T: lambda case: max(1, round_near(dynamics.averaging_horizon)(case)),
        }
    )


def counted(setting: Setting) -> Setting:
    """With runs that outlast the time in which a buyer can be needlessly paced."""
    horizon = dynamics.needless_horizon(buyer) + 3
    return setting.but(
        draws={
            alpha0: each_of("1/4 1/10 1/3 1/2 1/5 1"),
            T: lambda case: max(1, first_round_from(case, horizon)),
        }
    )


_SHORT_STEP = WEIGHTS_ANY_STEP.but(
    draws={eta: lambda case: case[delta] / case[V_bar] * one_of("1 1 1 1 1/2 10")(case)}
)
WEIGHTS_ORDERED = _SHORT_STEP.but(
    draws={
        beta: each_of("1 1/2 3/4 9/10 1/4"),
        alpha: lambda case: tuple(b * one_of("9/10 1/2 99/100 1/10")(case) for b in case[beta]),
    }
)
WEIGHTS_LONG_RUN = _SHORT_STEP.but(
    markets=scaled_market("1/2 1/3 1/4 3/4", buyers=(2, 1, 2, 3)),
    draws={delta: one_of("1/2 3/4 9/10"), alpha0: each_of("1/4 1 1/10 1/2")},
    samples={INT: lambda case: (24, 25, 26)},
)
