"""Random cases of many sizes and scales."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from pacecheck.conjectures.cases import MarketCandidate, candidate_for
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.option_reading import fixed_sizes
from pacecheck.conjectures.options import Options
from pacecheck.conjectures.random_parameters import Draw, Reach, draw_mechanism, longest_run
from pacecheck.mechanisms.markets.keys import Choose, fractions
from pacecheck.mechanisms.registry import CONDITIONS

Size = tuple[int, int]

MOST_SIZE = 64
RANGE = 1e30
_MOST_SOLVED, _MOST_SMOOTHED = 8, 5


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
_SMALL = [(2, 1), (2, 2), (2, 2), (2, 2), (1, 1), (1, 2), (3, 1), (3, 2), (2, 3), (3, 2), (3, 3)]


def hinted_sizes(conjecture: Conjecture) -> list[int]:
    """A number in the conjecture may be a count of buyers or goods."""
    return [int(c) + more for c in conjecture.numbers if 2 < c < MOST_SIZE for more in (1, 1, 0)]


def is_slow(options: Options) -> bool:
    """Whether equilibria are listed case by case, or come of a general solver."""
    sides = (False, True) if options.compares else (False,)
    records = [CONDITIONS.get(options.mechanism_of(new)) for new in sides]
    is_changed = options.pays is not None or options.is_smoothed(True)
    return is_changed or not all(each and not each.enumerated for each in records)


def largest_size(conjecture: Conjecture) -> int:
    """The most buyers or goods in a case, other than those that `--set` fixes."""
    if conjecture.is_basic or not is_slow(conjecture):
        return conjecture.largest_size
    most = _MOST_SMOOTHED if conjecture.is_smoothed(True) else _MOST_SOLVED
    most = max(most, min(2 * most, max(hinted_sizes(conjecture), default=0) + 1))
    return max([min(most, conjecture.largest_size), *fixed_sizes(conjecture).values()])


def draw_size(conjecture: Conjecture, choose: Choose, *, large: bool) -> Size:
    slow, shapes = is_slow(conjecture), _SMALL
    if large:
        many = choose([*range(3, 11), *hinted_sizes(conjecture) * 5])
        few = choose((1, 1, 2, 2, 3) if slow else (1, 1, 2, 3, 4))
        side = min(many, 3 if slow and not conjecture.is_basic else 8)
        shapes = [(many, few), (many, few), (few, many), (side, side)]
    elif slow:
        shapes = [size for size in _SMALL if sum(size) <= 4 + (not conjecture.is_basic)]
    size: Size = choose(shapes)
    return size


def draw_case(
    conjecture: Conjecture, choose: Choose, size: Size | None = None, reach: Reach = Reach.MADE_UP
) -> MarketCandidate:
    """`choose` picks one of some options, of which the first is the simplest."""
    n, m = size or draw_size(conjecture, choose, large=choose(range(12)) == 11)
    n, m = (min(count, largest_size(conjecture) - bool(conjecture.change)) for count in (n, m))
    change, mechanism = conjecture.change, draw_mechanism(conjecture, choose, reach)
    if conjecture.is_smoothed(True) and {mechanism, conjecture.versus} & {"matching", "outcomes"}:
        n, m = min(n, 3 - (change in ("add-buyer", "split-buyer"))), min(m, 3)
    n = max(n + (change == "add-buyer"), 1 + (change == "merge-buyers"))
    fixed = fixed_sizes(conjecture) if conjecture.set else {}
    n, m = fixed.get("buyer", n), fixed.get("good", m + (change == "add-good"))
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
    tables |= Draw(conjecture, choose, n, m, values, budgets).tables(mechanism)
    return candidate_for(conjecture.options, mechanism, tables, longest_run(conjecture))
