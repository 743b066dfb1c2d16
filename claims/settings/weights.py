"""Runs of multiplicative weights, with steps that its theorems allow."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import Any

from claims.model import dynamics
from claims.model.dynamics import G, L, T, alpha_bar, zeta
from claims.model.symbols import (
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
from claims.settings.abstract import (
    EXACTLY_SMOOTHED,
    largest_value,
    rule,
)
from claims.settings.dynamics import (
    RUN,
    each_of,
    first_round_from,
    one_of,
    round_near,
    rounded,
    scaled_market,
)
from counterexamples.setting import Draw, Scene, Setting
from logic.evaluation import Truth
from logic.language import lam
from logic.sorts import INT, REAL
from logic.terms import Term, variable
from mechanisms.market import Market

# Each pays at most one more unit for one more unit of her own bid, whatever the others do.
WITHOUT_RIVALRY = ("pay-your-bid", "volume-discount")


def _certainly(scene: Scene, formula: Term) -> bool:
    return scene.world.truth(formula) == Truth.TRUE


def _pays_at_most_her_bid(scene: Scene) -> bool:
    """Then a smoothed payment lies between 0 and the multiplier times `V_bar`."""
    bounded = 0 < scene[V_bar] >= largest_value(scene)
    return bool(bounded and "IR" in rule(scene).meets and 0 < scene[delta] < 1)


def _runs_in_the_box(scene: Scene) -> bool:
    ranges = dynamics.positive_start.formula & dynamics.positive_step.formula
    return _pays_at_most_her_bid(scene) and _certainly(scene, ranges) and min(scene[B]) > 0


def _widest_excess(scene: Scene) -> Fraction:
    return Fraction(max(max(budget, scene[V_bar] - budget) for budget in scene[B]))


def _is_lower_bound(scene: Scene) -> bool:
    """Under B / V she cannot overspend, and from above it she falls by at most one step."""
    return _runs_in_the_box(scene) and _certainly(scene, alpha_bar <= dynamics.floor(buyer))


def _floor(scene: Scene) -> Fraction:
    return rounded(scene.world.value(dynamics.floor(buyer)), up=False)


WEIGHTS_ANY_STEP = RUN.but(
    name="multiplicative weights",
    draws={
        eta: lambda scene: one_of("1 1/2 2 1/10 5")(scene) / scene[V_bar],
        alpha0: each_of("1 1/2 1/4 9/10 1/10 1/3 1/1000"),
        G: lambda scene: _widest_excess(scene) * one_of("1 1 1 1 2 1/10")(scene),
        alpha_bar: lambda scene: min(Fraction(1), _floor(scene) * one_of("1 1 1 1 1/2 99")(scene)),
        T: lambda scene: scene.choose((1, 2, 3, 5, 8)),
    },
    samples={INT: lambda scene: range(6), REAL: lambda scene: [_floor(scene)]},
    grants={
        dynamics.bounded_excess.formula: lambda scene: (
            _runs_in_the_box(scene) and scene[G] >= _widest_excess(scene)
        ),
        dynamics.uniform_lower_bound.formula: _is_lower_bound,
    },
)

alpha_hat = variable("alpha_hat", REAL, r"\hat\alpha_i")


def _affordable(scene: Scene) -> Fraction:
    """A multiplier at which her bid itself is within her budget."""
    return Fraction(min(1, scene[B][scene[buyer]] / (scene[V_bar] or 1)))


# The multiplier `alpha_hat` is mostly one that she can afford, and at times a higher one.
WEIGHTS_WITH_THRESHOLD = WEIGHTS_ANY_STEP.but(
    draws={alpha_hat: lambda scene: _affordable(scene) * one_of("1 1 9/8 1/2 4/3 1 2 0")(scene)},
    samples={REAL: lambda scene: [_affordable(scene)]},
)


def _generic_upper_end(scene: Scene) -> Fraction:
    bounds = [delta / V_bar, *([dynamics.rivals_step] if scene.market.n > 1 else [])]
    return Fraction(min(map(scene.world.value, bounds)))


def _coordinate_upper_end(scene: Scene) -> Fraction:
    effects = scene.world.value(lam(Buyer, lambda i: dynamics.rivals_effect(L, i)))
    own = [1 / row[i] for i, row in enumerate(scene[L])]
    rivals = [scene[zeta] * budget / e for budget, e in zip(scene[B], effects, strict=True) if e]
    return Fraction(min(own + rivals))


def _with_interval(
    upper_end: Draw, buyers: Sequence[int], among: Sequence[str] = EXACTLY_SMOOTHED
) -> Setting:
    """Scaling up all budgets lowers the interval's lower end alone, until it is not empty."""

    def market(scene: Scene) -> Market:
        scene.stored_market = scaled_market("1/2 1/4 1/3 1/10 1", buyers, among)(scene)
        draft = Scene(scene.statement, scene.setting, scene.choose)
        draft.stored_market, draft.stored = scene.market, scene.stored
        lower = rounded(draft.world.value(dynamics.least_step), up=True)
        factor = ceil(lower / upper_end(draft))
        return replace(scene.market, budgets=tuple(factor * b for b in scene.market.budgets))

    def step(scene: Scene) -> Fraction:
        upper = upper_end(scene)
        lower = min(upper, rounded(scene.world.value(dynamics.least_step), up=True))
        middle = (lower + upper) / 2
        return Fraction(scene.choose((upper, lower, upper, middle, upper, upper * 10, lower / 2)))

    def slack(scene: Scene) -> Fraction:
        return Fraction(min(scene[gamma], 1 - scene[gamma]) * one_of("1/100 1/10 1/2")(scene))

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


def _safe_constants(scene: Scene) -> Any:
    """Those that the rule's own formula gives, or else those that smoothing gives to any rule."""
    if scene.market.mechanism not in WITHOUT_RIVALRY:
        return scene.world.value(dynamics.generic_constants)
    buyers = range(scene.market.n)
    return tuple(tuple(scene[V_bar] * (i == j) for j in buyers) for i in buyers)


def _constants_are_safe(scene: Scene) -> bool:
    if not (_pays_at_most_her_bid(scene) and 0 < scene[gamma] < 1):
        return False
    rows = zip(scene[L], _safe_constants(scene), strict=True)
    return all(given >= safe for row in rows for given, safe in zip(*row, strict=True))


WEIGHTS_WITH_CONSTANTS = _with_interval(
    _coordinate_upper_end, (1, 2, 2, 3), (*WITHOUT_RIVALRY * 3, *EXACTLY_SMOOTHED)
).but(draws={L: _safe_constants}, grants={dynamics.coordinate_bounds.formula: _constants_are_safe})


def averaged(setting: Setting) -> Setting:
    """With starts and steps for which the horizon of the average is within reach."""
    return setting.but(
        draws={
            alpha0: each_of("1 9/10 3/4 1/2"),
            T: lambda scene: max(1, round_near(dynamics.averaging_horizon)(scene)),
        }
    )


def counted(setting: Setting) -> Setting:
    """With runs that outlast the time in which a buyer can be needlessly paced."""
    horizon = dynamics.needless_horizon(buyer) + 3
    return setting.but(
        draws={
            alpha0: each_of("1/4 1/10 1/3 1/2 1/5 1"),
            T: lambda scene: max(1, first_round_from(scene, horizon)),
        }
    )


_SHORT_STEP = WEIGHTS_ANY_STEP.but(
    draws={eta: lambda scene: scene[delta] / scene[V_bar] * one_of("1 1 1 1 1/2 10")(scene)}
)
WEIGHTS_ORDERED = _SHORT_STEP.but(
    draws={
        beta: each_of("1 1/2 3/4 9/10 1/4"),
        alpha: lambda scene: tuple(b * one_of("9/10 1/2 99/100 1/10")(scene) for b in scene[beta]),
    }
)
WEIGHTS_LONG_RUN = _SHORT_STEP.but(
    markets=scaled_market("1/2 1/3 1/4 3/4", buyers=(2, 1, 2, 3)),
    draws={delta: one_of("1/2 3/4 9/10"), alpha0: each_of("1/4 1 1/10 1/2")},
    samples={INT: lambda scene: (24, 25, 26)},
)
