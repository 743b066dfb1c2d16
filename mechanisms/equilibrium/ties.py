"""Ties broken as the paper allows: by a lottery over the rule's limits at the given bids."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations, product

from pacecheck.logic.evaluation.numbers import infinitesimal, limit
from pacecheck.mechanisms.linear import Infeasible, LinearProgram, Row
from pacecheck.mechanisms.rules.base import Outcome, Rule
from pacecheck.mechanisms.rules.exact_numbers import ZERO, Matrix

_Direction = Sequence[Sequence[int]]
_MOST_ORDERED = 3


def has_equal_bids(bids: Matrix) -> bool:
    return any(bid and c.count(bid) > 1 for c in zip(*bids, strict=True) for bid in c)


def _directions(bids: Matrix, falling: bool) -> Iterator[_Direction]:
    """Each buyer's bids move together, in some order of the buyers; or one tied bid rises."""
    n, m = len(bids), len(bids[0])
    turns = [[(i + k) % n for i in range(n)] for k in range(n)]
    orders = permutations(range(n)) if n <= _MOST_ORDERED else [*turns, *(t[::-1] for t in turns)]
    for order, cut in product(orders, range(1, n + 1) if falling else (0,)):
        yield [[2 * (rank - cut) + 1] * m for rank in order]
    for i, j in () if falling or m == 1 else product(range(n), range(m)):
        if bids[i][j] and sum(row[j] == bids[i][j] for row in bids) > 1:
            yield [[int((k, g) == (i, j)) for g in range(m)] for k in range(n)]


def limits(rule: Rule, bids: Matrix, *, falling: bool) -> list[Outcome]:
    """Some of the outcomes that nearby bids tend to: those where a bid falls, or the rest."""
    found = {rule.run(bids): None}
    for direction in _directions(bids, falling):
        with infinitesimal() as h:
            rows = zip(bids, direction, strict=True)
            near = [[b and b * (1 + h * s) for b, s in zip(*row, strict=True)] for row in rows]
            x, paid = rule.run(near)
        found[tuple(tuple(map(limit, row)) for row in x), tuple(map(limit, paid))] = None
    return list(found)


def settlements(
    rule: Rule, bids: Matrix, alpha: Sequence[Fraction], budgets: Sequence[Fraction]
) -> list[Outcome]:
    """Lotteries that make these multipliers an equilibrium, each the best for some buyer.

    A bid that just meets a reserve is turned away only as far as the budgets require.
    """
    outcomes: list[Outcome] = []
    for falling in (False, True):
        outcomes += limits(rule, bids, falling=falling)
        paid = [{k: o[1][i] for k, o in enumerate(outcomes)} for i in range(len(bids))]
        rows = [
            Row(p, "==" if a < 1 else "<=", b) for p, a, b in zip(paid, alpha, budgets, strict=True)
        ]
        try:
            program = LinearProgram(len(outcomes), [_whole(outcomes), *rows])
        except Infeasible:
            continue
        revenue = {k: sum(o[1]) for k, o in enumerate(outcomes)}
        shares = [{k: sum(o[0][i]) for k, o in enumerate(outcomes)} for i in range(len(bids))]
        aims = [revenue] if falling else [revenue, *paid, *shares]
        return list(dict.fromkeys(_mixed(outcomes, program.maximize(aim).point) for aim in aims))
    return []


def is_a_lottery(rule: Rule, bids: Matrix, outcome: Outcome) -> bool:
    """Whether it is a mix of the limits that `limits` knows."""
    outcomes = [each for falling in (False, True) for each in limits(rule, bids, falling=falling)]
    columns = zip(*map(_entries, outcomes), strict=True)
    rows = [
        Row(dict(enumerate(c)), "==", x) for c, x in zip(columns, _entries(outcome), strict=True)
    ]
    try:
        LinearProgram(len(outcomes), [_whole(outcomes), *rows])
    except Infeasible:
        return False
    return True


def _whole(outcomes: Sequence[Outcome]) -> Row:
    return Row(dict.fromkeys(range(len(outcomes)), 1), "==", 1)


def _entries(outcome: Outcome) -> list[Fraction]:
    return [entry for row in (*outcome[0], outcome[1]) for entry in row]


def _mixed(outcomes: Sequence[Outcome], chances: Sequence[Fraction]) -> Outcome:
    def mean(rows: Matrix) -> tuple[Fraction, ...]:
        columns = zip(*rows, strict=True)
        return tuple(sum((x * c for x, c in zip(xs, chances, strict=True)), ZERO) for xs in columns)

    allocations, payments = zip(*outcomes, strict=True)
    return tuple(map(mean, zip(*allocations, strict=True))), mean(payments)
