"""Random cases of many sizes and scales."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from pacecheck.conjectures.cases import MarketCandidate, market_candidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.mechanisms.markets.keys import Choose, Key, fractions
from pacecheck.mechanisms.registry import CATALOG, CONDITIONS

Size = tuple[int, int]

MOST_SIZE = 64
RANGE = 1e30


_WIDE = "1 2 5 10 100 1e3 1e4 1e6 1e8 1/2 1/10 1/100 1e-3 1e-6"
# Values, and budgets that go with them. Few distinct numbers make ties likely.
_PALETTES = (
    (fractions("1 0 2 3"), fractions("1 2 1/2 3 10")),
    (fractions("1 0 2 3 4 5 6 7 8 9 10"), fractions("1 2 3 4 5 6 1/2 3/2 5/2 7/2 20")),
    (fractions("1 0 0 0 2 3 4 5 6 7 8 9 10"), fractions("1 2 3 4 5 8 1/2 3/2 100")),
    (fractions("0 0 " + _WIDE), fractions(_WIDE)),
    (fractions("1 1 0"), fractions("1 1/2 1/4 1/10 2")),
    (fractions("1 0 2 10 11 99 100 101"), fractions("1 2 10 100 99/100 1000")),
)
_SHARES = fractions("1 1/2 1/3 2/3 1/4 3/4 1/10 9/10")
_CAPACITIES = fractions("1 2 3 1/2 3/2")
_SMALL = [(2, 1), (2, 2), (2, 2), (2, 2), (1, 1), (1, 2), (3, 1), (3, 2), (2, 3), (3, 2), (3, 3)]


def hinted_sizes(conjecture: Conjecture) -> list[int]:
    """A number in the conjecture may be a count of buyers or goods."""
    return [int(c) + more for c in conjecture.numbers if 2 < c < MOST_SIZE for more in (1, 1, 0)]


def draw_size(conjecture: Conjecture, choose: Choose, *, large: bool) -> Size:
    is_slow = not CONDITIONS[conjecture.mechanism].pays_bid  # its equilibria must be listed
    shapes = _SMALL
    if large:
        many = choose([*range(3, 11), *hinted_sizes(conjecture) * 5])
        few = choose((1, 1, 2, 2, 3) if is_slow else (1, 1, 2, 3, 4))
        shapes = [(many, few), (many, few), (few, many), (min(many, 8),) * 2]
    elif is_slow:
        shapes = [size for size in _SMALL if size[0] + size[1] <= 4]
    size: Size = choose(shapes)
    return size


def draw_case(conjecture: Conjecture, choose: Choose, size: Size | None = None) -> MarketCandidate:
    """`choose` picks one of some options, of which the first is the simplest."""
    n, m = size or draw_size(conjecture, choose, large=choose(range(12)) == 11)
    n, m = (min(count, conjecture.largest_size - bool(conjecture.change)) for count in (n, m))
    change, mechanism = conjecture.change, conjecture.mechanism
    n, m = n + (change == "add-buyer"), m + (change == "add-good")
    values, budgets = choose(_PALETTES)
    if choose(range(4)) == 3:
        named = tuple(c for c in conjecture.numbers if 1 / RANGE < c < RANGE)
        values, budgets = values + named * 3, budgets + named * 3

    def row(options: Sequence[Fraction], length: int) -> tuple[Fraction, ...]:
        return tuple(choose(options) for _ in range(length))

    shape = choose(range(12))
    table = [row(values, m) for _ in range(n)]
    if shape == 9:
        table = [table[0]] * n
    elif shape == 10:
        table = [tuple(v * (j == i % m) for j, v in enumerate(table[i])) for i in range(n)]
    elif shape == 11 or (shape > 5 and n > 4):
        table = [tuple(v or max(values) for v in each) for each in table]
    scale = Fraction(1, choose((1, 1, n, 10 * n))) if n > 3 else 1
    money = row(budgets, n) if choose(range(8)) < 7 else (choose(budgets),) * n
    if n > 3 and choose(range(5)) > 2:  # a crowd of like buyers, and perhaps one who differs
        like = range(choose((0, 0, 1)), n)
        crowd = tuple(v or max(values) for v in table[-1])
        table = [crowd if i in like else own for i, own in enumerate(table)]
        money = tuple(money[-1] if i in like else own for i, own in enumerate(money))
    tables: dict[str, Any] = {"values": tuple(table), "budgets": tuple(b * scale for b in money)}
    for name, key in CATALOG[mechanism].varied.items():
        tables[name] = _draw_option(key, n, m, choose)
    if not (change or "").startswith("raise"):
        return market_candidate(mechanism, change, tables)
    tables["amount"] = choose((*budgets, *filter(None, values), Fraction(1, 50)))
    return market_candidate(mechanism, change, tables, choose(range(n)), choose(range(m)))


def _draw_option(key: Key, n: int, m: int, choose: Choose) -> Any:
    if key.shape == "slots":
        lower = range(choose((2, 2, 3, 1, max(n, 3))) - 1)
        auctions = [sorted((choose(_SHARES) for _ in lower), reverse=True) for _ in range(m)]
        auctions = auctions if choose(range(3)) == 2 else auctions[:1] * m
        return tuple((Fraction(1), *slots, Fraction(0)) for slots in auctions)
    if key.whole or key.shape not in ("per good", "per buyer and good"):
        return key.sample(n, m, choose)
    choices = _CAPACITIES if key.shape == "per good" else _CAPACITIES + _SHARES[:3]
    return key.filled(n, m, lambda: choose(choices))
