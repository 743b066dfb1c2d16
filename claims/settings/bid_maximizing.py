"""Bid-maximizing pay-your-bid mechanisms made concrete: the six families of polytopes."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from claims.model import assumptions
from claims.model import bid_maximizing as model
from claims.model.symbols import Buyer, Good, Outcome, V_bar, Vector, alpha_star, x_star, y
from claims.settings.abstract import ABSTRACT, DECLARED
from claims.settings.lotteries import lottery_scopes
from claims.settings.markets import draw_market, fractions
from counterexamples.setting import Carrier, NoCase, Scene
from logic.numbers import Undecided
from logic.sorts import REAL, function
from mechanisms.equilibrium import is_equilibrium, solve
from mechanisms.linear import Infeasible, LinearProgram, Row
from mechanisms.market import Market, Matrix
from mechanisms.polytopes import Polytope, optimal_liquid_welfare, polytope_of
from mechanisms.rules import rule_of

AUCTIONS = ("first-price", "position", "multi-unit", "shared-capacity")
FAMILIES = (*AUCTIONS, "matching", "outcomes")
_ZERO, _ONE = Fraction(0), Fraction(1)


def polytope_market(
    among: Sequence[str] = FAMILIES,
    buyers: Sequence[int] = (1, 2, 2, 2, 3, 3, 4),
    goods: Sequence[int] = (1, 1, 2, 2, 3),
) -> Callable[[Scene], Market]:
    """Draws markets with no reserves, whose rule meets the assumptions that the claim makes."""

    def draw(scene: Scene) -> Market:
        needed = {DECLARED[h] for h in scene.statement.hypotheses if h in DECLARED}
        names = [name for name in among if name in AUCTIONS or "A1" not in needed]
        drawn = draw_market(scene, names or among, buyers, goods)
        options = {key: value for key, value in drawn.options.items() if key != "reserves"}
        market = Market(drawn.mechanism, drawn.values, drawn.budgets, options)
        if needed and not needed <= rule_of(market).meets:
            raise NoCase("the rule breaks a hypothesis")
        return market

    return draw


def polytope(scene: Scene) -> Polytope:
    found = scene.once("polytope", lambda: polytope_of(scene.market))
    if found is None:
        raise NoCase("this mechanism does not maximise bids and charge them")
    return found


def best_outcome(scene: Scene, a: Sequence[Any]) -> Matrix:
    return polytope(scene).best_outcome(scene.market.bids(a))


def best_total_bid(scene: Scene, a: Sequence[Any]) -> Any:
    return scene.once(("best", *a), lambda: polytope(scene).best_total(scene.market.bids(a)))


def maximizes_bids(scene: Scene, a: Sequence[Any], x: Matrix) -> bool:
    bid = sum(factor * value for factor, value in zip(a, scene.market.received(x), strict=True))
    return bool(bid == best_total_bid(scene, a))


def welfare_optimum(scene: Scene) -> tuple[Fraction, Matrix]:
    polytope(scene)
    return scene.once("optimum", lambda: optimal_liquid_welfare(scene.market))


def largest_value(scene: Scene) -> Fraction:
    buyers = range(scene.market.n)
    alone = ([Fraction(i == k) for k in buyers] for i in buyers)
    return Fraction(max(best_total_bid(scene, a) for a in alone))


def rational_multipliers(scene: Scene) -> tuple[Fraction, ...] | None:
    """Those of the equilibrium, unless they are known only to within an error."""
    polytope(scene)
    found = scene.once("equilibrium", lambda: solve(scene.market))
    return found.multipliers if found.exact else None


def _equilibrium_face(scene: Scene, a: Sequence[Fraction]) -> LinearProgram | None:
    market = scene.market
    if not all(isinstance(factor, int | Fraction) for factor in a):
        raise Undecided("a linear program needs rational multipliers")
    if not all(0 <= factor <= 1 for factor in a):
        return None
    size, rows = polytope(scene).constraints()
    bids = [
        {i * market.m + j: bid for j, bid in enumerate(row)} for i, row in enumerate(market.bids(a))
    ]
    spending = [
        Row(own, "==" if factor < 1 else "<=", budget)
        for own, factor, budget in zip(bids, a, market.budgets, strict=True)
    ]
    best = Row({k: bid for own in bids for k, bid in own.items()}, ">=", best_total_bid(scene, a))
    try:
        return LinearProgram(size, [*rows, *spending, best])
    except Infeasible:
        return None


def equilibrium_outcome(
    scene: Scene, a: Sequence[Fraction], favour: Sequence[int] = ()
) -> Matrix | None:
    """An outcome that makes `a` an equilibrium, if there is one. `favour` weighs its cells."""
    face = scene.once(("face", *a), lambda: _equilibrium_face(scene, a))
    if face is None:
        return None
    point, m = face.maximize(dict(enumerate(favour))).point, scene.market.m
    x = tuple(point[i * m : (i + 1) * m] for i in range(scene.market.n))
    if not is_equilibrium(scene.market, a, x):
        raise Undecided("the linear program's outcome failed its check")
    return x


def mixture(x: Matrix, z: Matrix, share: Fraction) -> Matrix:
    rows = zip(x, z, strict=True)
    return tuple(tuple(a + share * (b - a) for a, b in zip(*row, strict=True)) for row in rows)


def draw_outcome(scene: Scene) -> Matrix:
    """A vertex, or a point between two."""

    def vertex() -> Matrix:
        scores = [[scene.choose((0, 1, 2)) for _ in row] for row in scene.market.values]
        return polytope(scene).best_outcome(scores)

    share = scene.choose(fractions("0 1/2 0 1/4"))
    return mixture(vertex(), vertex(), share) if share else vertex()


def draw_equilibrium_multipliers(scene: Scene) -> tuple[Fraction, ...]:
    """Now and then any others, so that a claim that forgets to ask for them can be refuted."""
    if scene.choose(range(8)) == 3:
        return tuple(scene.choose(fractions("0 1 1/2 1 1/10")) for _ in scene.market.budgets)
    found = rational_multipliers(scene)
    if found is None:
        raise NoCase("the equilibrium may be irrational")
    return found


def draw_outcome_for(scene: Scene, a: Sequence[Fraction]) -> Matrix:
    """Any of the outcomes that make `a` an equilibrium, if there are some; now and then not."""

    def corner() -> Matrix | None:
        cells = range(scene.market.n * scene.market.m)
        return equilibrium_outcome(scene, a, [scene.choose((0, 1, -1)) for _ in cells])

    if scene.choose(range(8)) == 3:
        return draw_outcome(scene)
    if (x := corner()) is None:
        return best_outcome(scene, a)
    share = scene.choose(fractions("0 0 1/2"))
    return mixture(x, corner() or x, share) if share else x


def _draw_rival(scene: Scene) -> Matrix:
    """Bounds on welfare are tightest against the optimum."""
    return welfare_optimum(scene)[1] if scene.choose((True, False)) else draw_outcome(scene)


def _sample_outcomes(scene: Scene) -> list[Matrix]:
    corners = product((_ONE, _ZERO), repeat=min(scene.market.n, 4))
    rest = (_ONE,) * (scene.market.n - 4)
    found = [best_outcome(scene, corner + rest) for corner in corners]
    found.append(welfare_optimum(scene)[1])
    if (a := rational_multipliers(scene)) and (x := equilibrium_outcome(scene, a)):
        found.append(x)
    return list(dict.fromkeys(found))


def _sample_vectors(scene: Scene) -> list[tuple[Fraction, ...]]:
    found = rational_multipliers(scene)
    return [*([found] if found else []), *ABSTRACT.samples[Vector](scene)]


def _some_budget_binds(scene: Scene) -> bool:
    """Whether the equilibrium paces anyone."""
    return rational_multipliers(scene) != (_ONE,) * scene.market.n


def _is_polytope(scene: Scene) -> bool:
    return polytope_of(scene.market) is not None


BID_MAXIMIZING = ABSTRACT.but(
    name="bid-maximizing mechanisms",
    markets=polytope_market(),
    carriers={
        Outcome: Carrier(
            like=function(Buyer, Good, REAL),
            draw=draw_outcome,
            contains=lambda scene, x: polytope(scene).contains(x),
        )
    },
    draws={
        V_bar: lambda scene: (largest_value(scene) or _ONE) * scene.choose((1, 1, 1, 2)),
        alpha_star: draw_equilibrium_multipliers,
        x_star: lambda scene: draw_outcome_for(scene, scene[alpha_star]),
        y: _draw_rival,
    },
    samples={Outcome: _sample_outcomes, Vector: _sample_vectors},
    oracles={
        model.best_total_bid: best_total_bid,
        model.maximizes_bids: maximizes_bids,
        model.is_equilibrium_vector: lambda scene, a: equilibrium_outcome(scene, a) is not None,
        model.optimal_welfare: lambda scene: welfare_optimum(scene)[0],
    },
    grants={
        assumptions.bounded_values.formula: lambda scene: largest_value(scene) <= scene[V_bar],
        **{each.formula: _is_polytope for each in (*model.CONVEX, *model.RULE)},
    },
    binds=_some_budget_binds,
    scopes=lottery_scopes,
    others=(),
)
