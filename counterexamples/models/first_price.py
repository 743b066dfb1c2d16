"""First-price markets with two buyers and any number of goods, and their optimal welfare."""

from collections.abc import Iterator
from fractions import Fraction

from pacecheck.claims.model.first_price import best_welfare, first, second, y
from pacecheck.claims.model.symbols import Buyer, Good
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import Case, Setting
from pacecheck.counterexamples.smt.scope import Scope
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.markets.market import Market, Matrix
from pacecheck.mechanisms.polytopes import optimal_liquid_welfare


def _best_welfare(case: Case, v: Matrix, B: tuple[Fraction, ...]) -> Fraction:
    if min(B) <= 0 or min(map(min, v)) < 0:
        raise Undecided("these are not the values and budgets of a market")
    return optimal_liquid_welfare(Market("first-price", v, B))[0]


def _draw_allocation(case: Case) -> Matrix:
    """The first buyer takes some of the goods, and the second the rest, or now and then more."""
    taken = [case.choose(fractions("0 1 0 1/2 0")) for _ in range(case.size(Good))]
    supply = case.choose(fractions("1 1 1 1 1 2 1 1"))
    rest = tuple(supply - share for share in taken)
    return tuple(tuple(taken) if i == case[first] else rest for i in range(case.size(Buyer)))


def _scopes(statement: Statement) -> Iterator[Scope]:
    for goods in range(2, 7):
        sizes = {Buyer: 2, Good: goods}
        named = {index.name: sizes[index] for index in statement.indices}
        yield Scope(
            words=f"{goods}: goods, with all real numbers",
            sizes=sizes,
            witness=lambda g, read, named=named: {"sizes": named},  # type: ignore[misc]
        )


def _draw_first(case: Case) -> int:
    """The sizes are settled here, since any two buyers will do but the goods should be many."""
    case.stored_sizes.setdefault(Buyer, 2)
    case.stored_sizes.setdefault(Good, case.choose((*range(2, 25), 1)))
    return case.choose(range(case.size(Buyer)))


TWO_BUYERS = Setting(
    name="two buyers at first price",
    draws={first: _draw_first, second: lambda case: 1 - case[first], y: _draw_allocation},
    oracles={best_welfare: _best_welfare},
    scopes=_scopes,
)


def with_any_buyers(claim: Statement, setting: Setting) -> Setting | None:
    """None if the setting is not the one above."""
    if setting.name != TWO_BUYERS.name:
        return None
    return Setting(name="any number of buyers at first price", oracles=setting.oracles)
