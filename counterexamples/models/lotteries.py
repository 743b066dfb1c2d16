"""Small discrete bid-maximizing markets for Z3: lotteries over a few listed outcomes."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce
from operator import add
from typing import Any

from pacecheck.claims.model.symbols import B, Buyer, Outcome, alpha, alpha_star, beta, v
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.smt.grids import times
from pacecheck.counterexamples.smt.grounding import Grounding
from pacecheck.counterexamples.smt.scope import Scope, rising_sizes
from pacecheck.logic.kernel.language import operations_in
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import Term, as_sort, variable
from pacecheck.logic.statement import Statement

Listed = index_sort("Listed")
worth = variable("worth", function(Buyer, Listed, REAL))
MULTIPLIERS = fractions("1 1/2 1/3 2/3 0")
_PACING = {alpha, beta, alpha_star}


def _lottery(g: Grounding) -> tuple[Term, ...]:
    weights = [g.unknown(REAL) for _ in g.range(Listed)[1:]]
    weights.append(1 - sum(weights, as_sort(0, REAL)) if weights else as_sort(1, REAL))
    g.constraints += [weight >= 0 for weight in weights]
    return tuple(weights)


def _valuations(g: Grounding) -> tuple[Callable[[Any], Term], ...]:
    return tuple(partial(_expected, row) for row in g[worth])


def _expected(values: Sequence[Term], lottery: Sequence[Term]) -> Term:
    total: Term = reduce(add, map(times, values, lottery))
    return total


def _certainties(g: Grounding) -> list[tuple[Term, ...]]:
    listed = g.range(Listed)
    return [tuple(as_sort(Fraction(j == k), REAL) for j in listed) for k in listed]


def _witness(g: Grounding, read: Callable[[Any], Any]) -> dict[str, Any]:
    outcomes = [list(row) for row in zip(*read(g[worth]), strict=True)]
    lotteries = {s: x for s, x in g.values.items() if s.sort == Outcome}
    return {
        "market": {"mechanism": "outcomes", "outcomes": outcomes, "budgets": read(g[B])},
        "symbols": {s.data: [read(x)] * len(g.range(Buyer)) for s, x in lotteries.items()},
    }


def lottery_scopes(statement: Statement) -> Iterator[Scope]:
    # A budget times a log is linear only if the budget is on a grid.
    has_logs = "log" in operations_in(statement.formula)
    grid, budgets = (
        (fractions("1 1/2 2"), "budgets 1/2, 1 or 2") if has_logs else (None, "any budgets")
    )
    on_grid = [symbol.data for symbol in statement.symbols if symbol in _PACING]
    pacing = f"{' and '.join(on_grid)} in halves and thirds from 0 to 1, " if on_grid else ""
    for n, m in rising_sizes(2, 4):
        yield Scope(
            words=f"{n}×{m}: buyers × listed outcomes, values 0..3, "
            f"{pacing}{budgets}, any lotteries",
            sizes={Buyer: n, Listed: m},
            grids={worth: fractions("0 1 2 3"), **dict.fromkeys(_PACING, MULTIPLIERS)},
            symbols={
                B: lambda g: tuple(g.unknown(REAL, grid) for _ in g.range(Buyer)),
                v: _valuations,
            },
            elements={Outcome: _lottery},
            samples={Outcome: _certainties},
            witness=_witness,
        )
