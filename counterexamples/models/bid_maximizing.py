"""Random bid-maximizing pay-your-bid markets, from the six families of polytopes."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from pacecheck.claims.model import assumptions
from pacecheck.claims.model import bid_maximizing as model
from pacecheck.claims.model.symbols import (
    Buyer,
    Good,
    Outcome,
    V_bar,
    Vector,
    alpha_star,
    x_star,
    y,
)
from pacecheck.counterexamples.models.abstract import ABSTRACT, DECLARED
from pacecheck.counterexamples.models.lotteries import lottery_scopes
from pacecheck.counterexamples.models.markets import draw_market, fractions
from pacecheck.counterexamples.setting import Carrier, Case, NoCase
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.kernel.sorts import REAL, function
from pacecheck.mechanisms import registry
from pacecheck.mechanisms.equilibrium import is_equilibrium, solve
from pacecheck.mechanisms.linear import Infeasible, LinearProgram, Row
from pacecheck.mechanisms.markets.market import Market, Matrix
from pacecheck.mechanisms.polytopes import Polytope, optimal_liquid_welfare, polytope_of
from pacecheck.mechanisms.rules import rule_of

FAMILIES = registry.names(lambda record: record.maximizes)
AUCTIONS = registry.names(lambda record: record.maximizes and "A1" in record.plainest.meets)
_ZERO, _ONE = Fraction(0), Fraction(1)


def polytope_market(
    among: Sequence[str] = FAMILIES,
    buyers: Sequence[int] = (1, 2, 2, 2, 3, 3, 4),
    goods: Sequence[int] = (1, 1, 2, 2, 3),
) -> Callable[[Case], Market]:
    """Draws markets with no reserves, whose rule meets the assumptions that the claim makes."""

    def draw(case: Case) -> Market:
        needed = {DECLARED[h] for h in case.statement.hypotheses if h in DECLARED}
        names = [name for name in among if name in AUCTIONS or "A1" not in needed]
        drawn = draw_market(case, names or among, buyers, goods)
        options = {key: value for key, value in drawn.options.items() if key != "reserves"}
        market = Market(drawn.mechanism, drawn.values, drawn.budgets, options)
        if needed and not needed <= rule_of(market).meets:
            raise NoCase("the rule breaks a hypothesis")
        return market

    return draw


def polytope(case: Case) -> Polytope:
    found = case.once("polytope", lambda: polytope_of(case.market))
    if found is None:
        raise NoCase("this mechanism does not maximise bids and charge them")
    return found


def best_outcome(case: Case, a: Sequence[Any]) -> Matrix:
    return polytope(case).best_outcome(case.market.bids(a))


def best_total_bid(case: Case, a: Sequence[Any]) -> Any:
    return case.once(("best", *a), lambda: polytope(case).best_total(case.market.bids(a)))


def maximizes_bids(case: Case, a: Sequence[Any], x: Matrix) -> bool:
    bid = sum(factor * value for factor, value in zip(a, case.market.received(x), strict=True))
    return bool(bid == best_total_bid(case, a))


def welfare_optimum(case: Case) -> tuple[Fraction, Matrix]:
    polytope(case)
    return case.once("optimum", lambda: optimal_liquid_welfare(case.market))


def largest_value(case: Case) -> Fraction:
    buyers = range(case.market.n)
    alone = ([Fraction(i == k) for k in buyers] for i in buyers)
    return Fraction(max(best_total_bid(case, a) for a in alone))


def rational_multipliers(case: Case) -> tuple[Fraction, ...] | None:
    """Those of the equilibrium, unless they are known only to within an error."""
    polytope(case)
    found = case.once("equilibrium", lambda: solve(case.market))
    return found.multipliers if found.exact else None


def _equilibrium_face(case: Case, a: Sequence[Fraction]) -> LinearProgram | None:
    market = case.market
    if not all(isinstance(factor, int | Fraction) for factor in a):
        raise Undecided("a linear program needs rational multipliers")
    if not all(0 <= factor <= 1 for factor in a):
        return None
    size, rows = polytope(case).constraints()
    bids = [
        {i * market.m + j: bid for j, bid in enumerate(row)} for i, row in enumerate(market.bids(a))
    ]
    spending = [
        Row(own, "==" if factor < 1 else "<=", budget)
        for own, factor, budget in zip(bids, a, market.budgets, strict=True)
    ]
    best = Row({k: bid for own in bids for k, bid in own.items()}, ">=", best_total_bid(case, a))
    try:
        return LinearProgram(size, [*rows, *spending, best])
    except Infeasible:
        return None


def equilibrium_outcome(
    case: Case, a: Sequence[Fraction], favour: Sequence[int] = ()
) -> Matrix | None:
    """An outcome that makes `a` an equilibrium, if there is one. `favour` weighs its cells."""
    face = case.once(("face", *a), lambda: _equilibrium_face(case, a))
    if face is None:
        return None
    point, m = face.maximize(dict(enumerate(favour))).point, case.market.m
    x = tuple(point[i * m : (i + 1) * m] for i in range(case.market.n))
    if not is_equilibrium(case.market, a, x):
        raise Undecided("the linear program's outcome failed its check")
    return x


def mixture(x: Matrix, z: Matrix, share: Fraction) -> Matrix:
    rows = zip(x, z, strict=True)
    return tuple(tuple(a + share * (b - a) for a, b in zip(*row, strict=True)) for row in rows)


def draw_outcome(case: Case) -> Matrix:
    """A vertex, or a point between two."""

    def vertex() -> Matrix:
        scores = [[case.choose((0, 1, 2)) for _ in row] for row in case.market.values]
        return polytope(case).best_outcome(scores)

    share = case.choose(fractions("0 1/2 0 1/4"))
    return mixture(vertex(), vertex(), share) if share else vertex()


def draw_equilibrium_multipliers(case: Case) -> tuple[Fraction, ...]:
    """Now and then any others, so that a claim that forgets to ask for them can be refuted."""
    if case.choose(range(8)) == 3:
        return tuple(case.choose(fractions("0 1 1/2 1 1/10")) for _ in case.market.budgets)
    found = rational_multipliers(case)
    if found is None:
        raise NoCase("the equilibrium may be irrational")
    return found


def draw_outcome_for(case: Case, a: Sequence[Fraction]) -> Matrix:
    """Any of the outcomes that make `a` an equilibrium, if there are some; now and then not."""

    def corner() -> Matrix | None:
        cells = range(case.market.n * case.market.m)
        return equilibrium_outcome(case, a, [case.choose((0, 1, -1)) for _ in cells])

    if case.choose(range(8)) == 3:
        return draw_outcome(case)
    if (x := corner()) is None:
        return best_outcome(case, a)
    share = case.choose(fractions("0 0 1/2"))
    return mixture(x, corner() or x, share) if share else x


def _draw_rival(case: Case) -> Matrix:
    """Bounds on welfare are tightest against the optimum."""
    return welfare_optimum(case)[1] if case.choose((True, False)) else draw_outcome(case)


def _sample_outcomes(case: Case) -> list[Matrix]:
    corners = product((_ONE, _ZERO), repeat=min(case.market.n, 4))
    rest = (_ONE,) * (case.market.n - 4)
    found = [best_outcome(case, corner + rest) for corner in corners]
    found.append(welfare_optimum(case)[1])
    if (a := rational_multipliers(case)) and (x := equilibrium_outcome(case, a)):
        found.append(x)
    return list(dict.fromkeys(found))


def _sample_vectors(case: Case) -> list[tuple[Fraction, ...]]:
    found = rational_multipliers(case)
    return [*([found] if found else []), *ABSTRACT.samples[Vector](case)]


def _some_budget_binds(case: Case) -> bool:
    """Whether the equilibrium paces anyone."""
    return rational_multipliers(case) != (_ONE,) * case.market.n


def _is_polytope(case: Case) -> bool:
    return polytope_of(case.market) is not None


BID_MAXIMIZING = ABSTRACT.but(
    name="bid-maximizing mechanisms",
    markets=polytope_market(),
    carriers={
        Outcome: Carrier(
            like=function(Buyer, Good, REAL),
            draw=draw_outcome,
            contains=lambda case, x: polytope(case).contains(x),
        )
    },
    draws={
        V_bar: lambda case: (largest_value(case) or _ONE) * case.choose((1, 1, 1, 2)),
        alpha_star: draw_equilibrium_multipliers,
        x_star: lambda case: draw_outcome_for(case, case[alpha_star]),
        y: _draw_rival,
    },
    samples={Outcome: _sample_outcomes, Vector: _sample_vectors},
    oracles={
        model.best_total_bid: best_total_bid,
        model.maximizes_bids: maximizes_bids,
        model.is_equilibrium_vector: lambda case, a: equilibrium_outcome(case, a) is not None,
        model.optimal_welfare: lambda case: welfare_optimum(case)[0],
    },
    assumed_by_construction={
        assumptions.bounded_values.formula: lambda case: largest_value(case) <= case[V_bar],
        **{each.formula: _is_polytope for each in (*model.CONVEX, *model.RULE)},
    },
    binds=_some_budget_binds,
    scopes=lottery_scopes,
    others=(),
)
