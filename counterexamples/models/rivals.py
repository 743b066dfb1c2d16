"""Alternatives to a bid-maximizing equilibrium: other feasible multipliers, and shill bids."""

from collections.abc import Sequence
from fractions import Fraction

from pacecheck.claims.model.symbols import Buyer, alpha, alpha_star, beta, x_star, y
from pacecheck.counterexamples.models.bid_maximizing import (
    BID_MAXIMIZING,
    best_outcome,
    draw_equilibrium_multipliers,
    draw_outcome_for,
    polytope_market,
)
from pacecheck.counterexamples.models.markets import draw_multipliers, fractions
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.logic.kernel.sorts import BOOL, function
from pacecheck.logic.kernel.terms import variable
from pacecheck.mechanisms.equilibrium import Equilibrium, solve
from pacecheck.mechanisms.markets.market import Market, Matrix, Vector

_ZERO = Fraction(0)
fake = variable("fake", function(Buyer, BOOL), r"#1 \in F")


def close_contest(case: Case) -> Market:
    """Two outcomes with a backer each, nearly matched, and a buyer who prefers the first."""
    top = case.choose(fractions("2 3 4"))
    values = ((top, _ZERO), (_ZERO, top), (top + case.choose((0, 1)), Fraction(1)))
    budgets = (top - case.choose(fractions("1/2 1/4 1")), top * case.choose((1, 2)), Fraction(1))
    return Market("outcomes", values, budgets, {})


def shared_outcome(case: Case) -> Market:
    """Two outcomes with a backer each, and a last buyer who likes the first one too."""
    first, second, last = (case.choose(fractions(each)) for each in ("1 2", "2 3 4", "1 1/2 2"))
    values = ((first, _ZERO), (_ZERO, second), (last, _ZERO))
    return Market("outcomes", values, tuple(case.choose(fractions("1 1/2 2")) for _ in values), {})


def _equilibrium_of(case: Case, values: Matrix, budgets: Sequence[Fraction]) -> Equilibrium:
    market = case.market
    found = solve(Market(market.mechanism, values, tuple(budgets), market.options))
    if not found.exact:
        raise NoCase("the equilibrium may be irrational")
    return found


def _equilibrium_without(case: Case, absent: Sequence[bool]) -> tuple[Vector, Matrix]:
    """The equilibrium of the others, while the absent buyers bid zero."""
    market = case.market
    rows = zip(market.values, absent, strict=True)
    values = tuple((_ZERO,) * market.m if is_absent else row for row, is_absent in rows)
    found = _equilibrium_of(case, values, market.budgets)
    pairs = zip(found.multipliers, absent, strict=True)
    return tuple(_ZERO if is_absent else a for a, is_absent in pairs), found.allocation


def _rival(case: Case) -> tuple[Vector, Matrix]:
    """Mostly the equilibrium of smaller budgets, which is feasible and may earn nearly as much."""

    def draw() -> tuple[Vector, Matrix]:
        if case.choose(range(8)) == 5:
            a = draw_multipliers(case)
            return a, best_outcome(case, a)
        poorer, share = case.any_of(Buyer), case.choose(fractions("0 1/2 0 1/10 9/10"))
        if not share:
            return _equilibrium_without(case, [i == poorer for i in range(case.market.n)])
        budgets = list(case.market.budgets)
        budgets[poorer] *= share
        found = _equilibrium_of(case, case.market.values, budgets)
        return found.multipliers, found.allocation

    return case.once("rival", draw)


FEASIBLE_RIVAL = BID_MAXIMIZING.but(
    draws={alpha: lambda case: _rival(case)[0], y: lambda case: _rival(case)[1]}
)


def _without_shills(case: Case) -> tuple[Vector, Matrix]:
    return case.once("honest", lambda: _equilibrium_without(case, case[fake]))


def _draw_fakes(case: Case) -> tuple[bool, ...]:
    """The last buyer, and now and then others."""
    return (*(case.choose(range(5)) == 3 for _ in range(case.market.n - 1)), True)


# (alpha*, x*) is the equilibrium while the shills bid zero, and (beta, y) the one with them.
SHILLS = BID_MAXIMIZING.but(
    markets=polytope_market(buyers=(2, 3, 3, 4)),
    draws={
        fake: _draw_fakes,
        alpha_star: lambda case: _without_shills(case)[0],
        x_star: lambda case: _without_shills(case)[1],
        beta: draw_equilibrium_multipliers,
        y: lambda case: draw_outcome_for(case, case[beta]),
    },
)
