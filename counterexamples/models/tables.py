"""Unknown payment rules, as tables of payments on a grid of multipliers.

Z3 searches over the tables. One refutes a claim only through a rule on all bids: the table is
interpolated linearly in each multiplier, and is constant beyond 1. Everyone is always served, at
the value V. That rule is continuous, and it meets IR, A1 or A3 everywhere if the table does on the
grid, since each of them is linear in the entries. No other assumption carries over.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from pacecheck.claims.model import assumptions
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Outcome,
    V_bar,
    Vector,
    allocate,
    kappa,
    mu,
    pay,
    v,
)
from pacecheck.counterexamples.setting import Carrier, Case, NoCase, Setting
from pacecheck.counterexamples.smt.grids import choose, conjoin, operate
from pacecheck.counterexamples.smt.grounding import Grounding, NoFiniteForm
from pacecheck.counterexamples.smt.scope import Scope
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import Term, as_sort, variable
from pacecheck.logic.statement import Statement

LEVELS = (Fraction(0), Fraction(1, 2), Fraction(1))
Point = index_sort("Point")
table = variable("table", function(Point, Buyer, REAL))
"""A row of payments for each point of the grid, the last buyer's multiplier changing fastest."""


def _points(n: int) -> list[tuple[Fraction, ...]]:
    return list(product(LEVELS, repeat=n))


def _rows(case: Case) -> dict[tuple[Fraction, ...], Any]:
    return dict(zip(_points(case.size(Buyer)), case[table], strict=True))


def _point_count(case: Case) -> int:
    if case.size(Buyer) > 4:
        raise NoCase("a table is for at most 4 buyers")
    return int(len(LEVELS) ** case.size(Buyer))


def _interpolated(case: Case, a: Sequence[Any]) -> tuple[Any, ...]:
    if any(entry < 0 for entry in a):
        raise Undecided("a mechanism takes no negative bid")
    weights = {
        point: prod(
            max(1 - 2 * abs(min(x, 1) - level), 0) for x, level in zip(a, point, strict=True)
        )
        for point in _rows(case)
    }
    rows = _rows(case).items()
    return tuple(sum(weights[point] * row[i] for point, row in rows) for i in range(len(a)))


def _is_rational(case: Case) -> bool:
    rows = _rows(case).items()
    return all(
        0 <= p <= a * case[V_bar] for point, row in rows for a, p in zip(point, row, strict=True)
    )


def _on_ordered_points(holds: Callable[..., bool]) -> Callable[[Case], bool]:
    def check(case: Case) -> bool:
        pairs = product(_rows(case).items(), repeat=2)
        return all(
            holds(low, high, paid_low, paid_high)
            for (low, paid_low), (high, paid_high) in pairs
            if all(a <= b for a, b in zip(low, high, strict=True))
        )

    return check


TABLE = Setting(
    name="a table of payments",
    sizes={Point: _point_count},
    carriers={Outcome: Carrier(like=REAL, draw=lambda case: 1, contains=lambda case, x: x == 1)},
    draws={symbol: lambda case, sort=symbol.sort: case.any_of(sort) for symbol in (table, V_bar)},
    derived={
        v: lambda case: (lambda x: case[V_bar],) * case.size(Buyer),
        allocate: lambda case: lambda a: 1,
        pay: lambda case: lambda a: _interpolated(case, a),
    },
    samples={Vector: lambda case: _points(case.size(Buyer))},
    assumed_by_construction={
        assumptions.bounded_values.formula: lambda case: case[V_bar] >= 0,
        assumptions.individually_rational.formula: _is_rational,
        assumptions.measurable_payments.formula: lambda case: True,
        assumptions.vanishing_bids.formula: lambda case: True,
        assumptions.A1.formula: _on_ordered_points(
            lambda low, high, p, q: all(p[i] >= q[i] for i in range(len(p)) if low[i] == high[i])
        ),
        assumptions.A3.formula: _on_ordered_points(lambda low, high, p, q: sum(p) <= sum(q)),
    },
)


def _look_up(g: Grounding, a: Sequence[Term]) -> tuple[Term, ...]:
    if not all(map(_stays_on_grid, a)):
        raise NoFiniteForm("it needs payments between the points of a grid")
    *rows, (_, payments) = zip(_points(len(a)), g[table], strict=True)
    for point, row in rows:
        here = conjoin([operate(x == level) for x, level in zip(a, point, strict=True)])
        payments = tuple(choose(here, new, old) for new, old in zip(row, payments, strict=True))
    return tuple(payments)


def _stays_on_grid(entry: Term) -> bool:
    if entry.op in ("min", "max", "if"):
        return all(map(_stays_on_grid, entry.args[-2:]))
    return entry.op == "number" and entry.data in LEVELS


def table_scopes(statement: Statement) -> Iterator[Scope]:
    exponents = "exponents of 1, " if {kappa, mu} & set(statement.symbols) else ""
    for n in (1, 2, 3, 4):
        yield Scope(
            words=f"{n} buyer{'s' * (n > 1)}: any payments and budgets, every value at the "
            f"bound, {exponents}multipliers and other vectors with entries 0, 1/2 or 1",
            sizes={Buyer: n, Point: len(LEVELS) ** n},
            cost=2000 * 9**n,
            grids={Vector: LEVELS, kappa: [Fraction(1)], mu: [Fraction(1)]},
            symbols={
                B: lambda g: tuple(g.unknown(REAL) for _ in g.range(Buyer)),
                v: lambda g: (lambda x: g[V_bar],) * len(g.range(Buyer)),
                allocate: lambda g: lambda a: 1,
                pay: lambda g: lambda a: _look_up(g, a),
            },
            samples={
                Vector: lambda g: [
                    tuple(as_sort(x, REAL) for x in point) for point in _points(len(g.range(Buyer)))
                ],
                Outcome: lambda g: [1],
            },
            witness=lambda g, read: {
                "setting": TABLE.name,
                "sizes": {Buyer.name: len(g.range(Buyer))},
                "symbols": {symbol.data: read(g[symbol]) for symbol in (table, V_bar)},
            },
        )
