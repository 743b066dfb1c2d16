"""Random position auctions, with their equilibria, and exact demand by linear programming."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from pacecheck.claims.model import position as model
from pacecheck.claims.model.position import (
    Bundle,
    Slot,
    auction,
    lower_slot,
    prices,
    q,
    rival,
    slot,
    values,
)
from pacecheck.claims.model.symbols import B, Buyer, Good, alpha, buyer
from pacecheck.counterexamples.models.markets import (
    BUDGETS,
    SCALES,
    VALUES,
    draw_multipliers,
    fractions,
)
from pacecheck.counterexamples.setting import Case, NoCase, Setting
from pacecheck.counterexamples.smt.grids import choose, operate
from pacecheck.counterexamples.smt.grounding import Grounding
from pacecheck.counterexamples.smt.scope import Scope
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_sort
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.equilibrium import Equilibrium, solve
from pacecheck.mechanisms.linear import Infeasible, LinearProgram, Row, Unbounded, maximize
from pacecheck.mechanisms.markets.market import Market, Matrix, Vector

QUALITIES = fractions("1/2 0 1 1/4 3/5 0 1/5")
_HALVES = fractions("1 1/2")
_ZERO, _ONE = Fraction(0), Fraction(1)


def draw_position_market(
    case: Case, buyers: Sequence[int] = (2, 3, 3, 3, 4, 1), goods: Sequence[int] = (1, 1, 2)
) -> Market:
    n, m = case.choose(buyers), case.choose(goods)
    slots, scale = n + case.choose((0, 0, 0, 1)), case.choose(SCALES)
    levels = case.choose((VALUES[:2], VALUES))  # two levels make ties the rule
    table = tuple(tuple(scale * case.choose(levels) for _ in range(m)) for _ in range(n))
    binding = case.choose((False, True, True))
    budgets = tuple(scale * (case.choose(BUDGETS) if binding else 2) for _ in range(n))
    qualities = tuple(
        (_ONE, *sorted((case.choose(QUALITIES) for _ in range(slots - 1)), reverse=True))
        for _ in range(m)
    )
    return Market("position", table, budgets, {"qualities": qualities})


def qualities(case: Case) -> Matrix:
    """A row for each auction, with slots of quality 0 added until there is one for each buyer."""
    market = case.market
    if market.mechanism != "position" or "reserves" in market.options:
        raise NoCase("this claim is about position auctions with no reserves")
    given = market.options["qualities"]
    rows = given if isinstance(given[0], tuple) else (given,) * market.m
    slots = max(market.n, *map(len, rows))
    return tuple((*row, *(_ZERO,) * (slots - len(row))) for row in rows)


def _ranked_bids(case: Case) -> list[list[Fraction]]:
    columns = zip(*case.market.bids(case[alpha]), strict=True)
    return [sorted(column, reverse=True) for column in columns]


def _draw_multipliers(case: Case) -> Vector:
    """Now and then not the equilibrium's, so that the hypothesis can be seen to matter."""
    if case.choose(range(12)) == 7:
        return draw_multipliers(case)
    return solve(case.market).multipliers


def _draw_prices(case: Case) -> Matrix:
    return tuple(
        tuple(quality * bids[k] if k < len(bids) else _ZERO for k, quality in enumerate(row))
        for row, bids in zip(case[q], _ranked_bids(case), strict=True)
    )


def _draw_allocation(case: Case) -> tuple[Matrix, ...]:
    """Splits the ties so that the budgets work out, if that can be done."""
    market, ranked = case.market, _ranked_bids(case)
    buyers, goods, bids = range(market.n), range(market.m), market.bids(case[alpha])
    cells = [(i, j, k) for i, j, k in product(buyers, goods, buyers) if bids[i][j] == ranked[j][k]]
    once = [
        Row({c: 1 for c, cell in enumerate(cells) if (cell[1], cell[side]) == key}, "==", 1)
        for side, key in product((0, 2), product(goods, buyers))
    ]
    budgets = [
        Row(
            {c: case[prices][j][k] for c, (h, j, k) in enumerate(cells) if h == i},
            "==" if case[alpha][i] < 1 else "<=",
            market.budgets[i],
        )
        for i in buyers
    ]
    try:
        program = LinearProgram(len(cells), once + budgets)
    except Infeasible:
        program = LinearProgram(len(cells), once)
    tied = [c for c, (i, j, _) in enumerate(cells) if ranked[j].count(bids[i][j]) > 1]
    favour = {c: case.choose((0, 1)) for c in tied}
    shares = dict(zip(cells, program.maximize(favour).point, strict=True))
    slots = range(case.size(Slot))
    return tuple(
        tuple(tuple(shares.get((i, j, k), _ZERO) for k in slots) for j in goods) for i in buyers
    )


def _singled_out(case: Case) -> tuple[int, ...]:
    """Two buyers, an auction and two slots: mostly ones that they hold, the first bidding more."""
    buyers, slots = range(case.market.n), range(case.size(Slot))
    x, bids = case[model.x], case.market.bids(case[alpha])
    anything = list(product(buyers, buyers, range(case.market.m), slots, slots))
    held = [(i, h, j, k, r) for i, h, j, k, r in anything if x[i][j][k] and x[h][j][r]]
    ordered = [(i, h, j, k, r) for i, h, j, k, r in held if bids[i][j] > bids[h][j]]
    return case.choose(case.choose((ordered, ordered, ordered, anything)) or held)


def _part_of_singled_out(part: int) -> Callable[[Case], int]:
    return lambda case: case.once("singled out", partial(_singled_out, case))[part]


def _flat(table: Sequence[Sequence[Fraction]]) -> dict[int, Fraction]:
    return dict(enumerate(entry for row in table for entry in row))


def _demand_program(
    case: Case, i: int, p: Matrix, *, by_position: bool
) -> tuple[list[Row], dict[int, Fraction]]:
    """The buyer's constraints, and her gain from each slot."""
    slots = case.size(Slot)
    worth = [[v * s for s in row] for v, row in zip(case[values][i], case[q], strict=True)]
    gains = {
        c: value - price
        for (c, value), price in zip(_flat(worth).items(), _flat(p).values(), strict=True)
    }
    rows = [Row(_flat(p), "<=", case[B][i])]
    for j in range(case.market.m if by_position else 0):
        rows.append(Row(dict.fromkeys(range(j * slots, (j + 1) * slots), 1), "<=", 1))
    return rows, gains


def is_demanded(case: Case, i: int, z: Matrix, p: Matrix, *, by_position: bool) -> bool:
    """Whether the bundle is feasible for the buyer's linear program, and reaches its maximum."""
    bundle, (rows, gains) = _flat(z), _demand_program(case, i, p, by_position=by_position)
    if min(bundle.values()) < 0 or any(
        sum(a * bundle[c] for c, a in row.terms.items()) > row.bound for row in rows
    ):
        return False
    try:
        return maximize(len(bundle), rows, gains).value == sum(gains[c] * bundle[c] for c in bundle)
    except Unbounded:
        return False


def _best_bundles(case: Case) -> Iterator[Matrix]:
    """Each buyer's, so that a report can name the one that she prefers."""
    slots = case.size(Slot)
    for by_position, i in product((True, False), range(case.market.n)):
        rows, gains = _demand_program(case, i, case[prices], by_position=by_position)
        with suppress(Unbounded):
            best = maximize(len(gains), rows, gains).point
            yield tuple(tuple(best[j * slots : (j + 1) * slots]) for j in range(case.market.m))


def _single_slots(g: Grounding) -> list[Any]:
    """Where demand peaks: nothing, or a whole budget on one slot. Of a free slot, one unit."""
    zero, one = as_sort(0, REAL), as_sort(1, REAL)

    def only(cell: tuple[int, int], amount: Term) -> Any:
        return tuple(
            tuple(amount if (j, k) == cell else zero for k in g.range(Slot)) for j in g.range(Good)
        )

    bundles = [only((0, 0), zero)]
    for j, k in product(g.range(Good), g.range(Slot)):
        price = g[prices][j][k]
        amounts = [operate(budget / price) for budget in g[B]]
        bundles += [only((j, k), choose(operate(price > 0), a, one)) for a in amounts]
    return bundles


def _scope_witness(g: Grounding, read: Callable[[Any], Any]) -> dict[str, Any]:
    tables = {"values": values, "budgets": B, "qualities": q}
    return {"market": {"mechanism": "position"} | {key: read(g[s]) for key, s in tables.items()}}


def position_scopes(statement: Statement) -> Iterator[Scope]:
    for n, m, zero in ((2, 1, ""), (2, 1, "0 "), (3, 1, "0 "), (2, 2, "0 "), (3, 2, "0 ")):
        grids = {values: fractions(f"{zero}1 2"), q: fractions(f"{zero}1/2 1"), alpha: _HALVES}
        products = sorted({a * b * c for a, b, c in product(*grids.values())})
        yield Scope(
            words=f"{n}×{m}: buyers × auctions, a slot for each buyer, values {zero}1 2, qualities "
            f"{zero}1/2 1, multipliers 1/2 1, any budgets and shares",
            sizes={Buyer: n, Good: m, Slot: n},
            grids=dict([*grids.items(), (prices, products)]),
            symbols={model.place: lambda g: tuple(as_sort(k + 1, REAL) for k in g.range(Slot))},
            samples={Bundle: _single_slots},
            witness=_scope_witness,
        )


POSITION = Setting(
    name="position auctions",
    markets=draw_position_market,
    sizes={
        Buyer: lambda case: case.market.n,
        Good: lambda case: case.market.m,
        Slot: lambda case: len(case[q][0]),
    },
    draws={
        alpha: _draw_multipliers,
        prices: _draw_prices,
        model.x: _draw_allocation,
        **{
            symbol: _part_of_singled_out(part)
            for part, symbol in enumerate((buyer, rival, auction, slot, lower_slot))
        },
    },
    derived={
        B: lambda case: case.market.budgets,
        values: lambda case: case.market.values,
        q: qualities,
        model.place: lambda case: tuple(Fraction(k + 1) for k in range(case.size(Slot))),
    },
    samples={Bundle: _best_bundles},
    oracles={
        model.is_demanded: partial(is_demanded, by_position=False),
        model.is_demanded_by_position: partial(is_demanded, by_position=True),
    },
    binds=lambda case: min(case[alpha]) < 1,
    scopes=position_scopes,
)


def _market_equilibrium(case: Case) -> Equilibrium:
    """To a buyer with no limit on slots, an auction is one good: all of its clicks. The pacing
    equilibrium of such goods at first price is a market equilibrium."""

    def find() -> Equilibrium:
        clicks = [sum(row) for row in case[q]]
        table = tuple(
            tuple(value * count for value, count in zip(row, clicks, strict=True))
            for row in case.market.values
        )
        return solve(Market("first-price", table, case.market.budgets))

    return case.once("market equilibrium", find)


def _draw_clearing_prices(case: Case) -> Matrix:
    columns = zip(*case.market.bids(_market_equilibrium(case).multipliers), strict=True)
    rows = zip(map(max, columns), case[q], strict=True)
    return tuple(tuple(price * quality for quality in row) for price, row in rows)


def _draw_clearing_allocation(case: Case) -> tuple[Matrix, ...]:
    shares = _market_equilibrium(case).allocation
    return tuple(tuple((share,) * case.size(Slot) for share in row) for row in shares)


def _draw_any_multipliers(case: Case) -> Vector:
    return tuple(case.choose((a, _ONE)) for a in _market_equilibrium(case).multipliers)


def at_market_equilibrium(claim: Statement, setting: Setting) -> Setting | None:
    """Pacing equilibria are seldom market equilibria, and here all draws are. None if the setting
    is not one of position auctions."""
    if setting.name != POSITION.name:
        return None
    draws = {
        alpha: _draw_any_multipliers,
        prices: _draw_clearing_prices,
        model.x: _draw_clearing_allocation,
    }
    return replace(setting, name="slots at market-clearing prices", draws=draws, scopes=None)
