"""Rivals to the equilibrium of a bid-maximizing mechanism: other feasible bids, and shills."""

from collections.abc import Sequence
from fractions import Fraction

from claims.model.symbols import Buyer, alpha, alpha_star, beta, x_star, y
from claims.settings.bid_maximizing import (
    BID_MAXIMIZING,
    best_outcome,
    draw_equilibrium_multipliers,
    draw_outcome_for,
    polytope_market,
)
from claims.settings.markets import draw_multipliers, fractions
from counterexamples.setting import NoCase, Scene
from logic.sorts import BOOL, function
from logic.terms import variable
from mechanisms.equilibrium import Equilibrium, solve
from mechanisms.market import Market, Matrix, Vector

_ZERO = Fraction(0)
fake = variable("fake", function(Buyer, BOOL), r"#1 \in F")


def close_contest(scene: Scene) -> Market:
    """Two outcomes with a backer each, nearly matched, and a buyer who prefers the first."""
    top = scene.choose(fractions("2 3 4"))
    values = ((top, _ZERO), (_ZERO, top), (top + scene.choose((0, 1)), Fraction(1)))
    budgets = (top - scene.choose(fractions("1/2 1/4 1")), top * scene.choose((1, 2)), Fraction(1))
    return Market("outcomes", values, budgets, {})


def shared_outcome(scene: Scene) -> Market:
    """Two outcomes with a backer each, and a last buyer who likes the first one too."""
    first, second, last = (scene.choose(fractions(each)) for each in ("1 2", "2 3 4", "1 1/2 2"))
    values = ((first, _ZERO), (_ZERO, second), (last, _ZERO))
    return Market("outcomes", values, tuple(scene.choose(fractions("1 1/2 2")) for _ in values), {})


def _equilibrium_of(scene: Scene, values: Matrix, budgets: Sequence[Fraction]) -> Equilibrium:
    market = scene.market
    found = solve(Market(market.mechanism, values, tuple(budgets), market.options))
    if not found.exact:
        raise NoCase("the equilibrium may be irrational")
    return found


def _equilibrium_without(scene: Scene, absent: Sequence[bool]) -> tuple[Vector, Matrix]:
    """The equilibrium of the others, while the absent buyers bid zero."""
    market = scene.market
    rows = zip(market.values, absent, strict=True)
    values = tuple((_ZERO,) * market.m if is_absent else row for row, is_absent in rows)
    found = _equilibrium_of(scene, values, market.budgets)
    pairs = zip(found.multipliers, absent, strict=True)
    return tuple(_ZERO if is_absent else a for a, is_absent in pairs), found.allocation


def _rival(scene: Scene) -> tuple[Vector, Matrix]:
    """Mostly the equilibrium of smaller budgets, which is feasible and may earn nearly as much."""

    def draw() -> tuple[Vector, Matrix]:
        if scene.choose(range(8)) == 5:
            a = draw_multipliers(scene)
            return a, best_outcome(scene, a)
        poorer, share = scene.any_of(Buyer), scene.choose(fractions("0 1/2 0 1/10 9/10"))
        if not share:
            return _equilibrium_without(scene, [i == poorer for i in range(scene.market.n)])
        budgets = list(scene.market.budgets)
        budgets[poorer] *= share
        found = _equilibrium_of(scene, scene.market.values, budgets)
        return found.multipliers, found.allocation

    return scene.once("rival", draw)


FEASIBLE_RIVAL = BID_MAXIMIZING.but(
    draws={alpha: lambda scene: _rival(scene)[0], y: lambda scene: _rival(scene)[1]}
)


def _without_shills(scene: Scene) -> tuple[Vector, Matrix]:
    return scene.once("honest", lambda: _equilibrium_without(scene, scene[fake]))


def _draw_fakes(scene: Scene) -> tuple[bool, ...]:
    """The last buyer, and now and then others."""
    return (*(scene.choose(range(5)) == 3 for _ in range(scene.market.n - 1)), True)


# (alpha*, x*) is the equilibrium while the shills bid zero, and (beta, y) the one with them.
SHILLS = BID_MAXIMIZING.but(
    markets=polytope_market(buyers=(2, 3, 3, 4)),
    draws={
        fake: _draw_fakes,
        alpha_star: lambda scene: _without_shills(scene)[0],
        x_star: lambda scene: _without_shills(scene)[1],
        beta: draw_equilibrium_multipliers,
        y: lambda scene: draw_outcome_for(scene, scene[beta]),
    },
)
