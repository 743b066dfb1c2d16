"""Whether a table has a row for each bid, and if so, which column is which."""

from collections.abc import Sequence
from typing import NamedTuple

from pacecheck.mechanisms.markets.columns import Columns
from pacecheck.mechanisms.markets.summaries import are_whole
from pacecheck.mechanisms.markets.titles import (
    BUYER,
    FIGURE,
    GOOD,
    IDENTIFIER,
    SHORT_IDENTIFIER,
    SUMMARY,
    VALUE,
    says,
)
from pacecheck.support.errors import BadInput

_HOW = "title the columns buyer, good, value and budget"


class Roles(NamedTuple):
    buyer: int
    good: int
    value: int


def bid_columns(table: Columns) -> Roles | None:
    """None if each row is a buyer. Titles decide; without them, a buyer who comes again does."""
    titles, grid = table.titles, table.grid
    if grid.across or any(grid.among(grid.choices.goods, titles[c]) for c in table.chosen):
        return None
    texts = [c for c in table.open if table.is_text(c)]
    goods = [c for c in table.open if says(GOOD, titles[c]) and (c in texts or _is_key(table, c))]
    # A count of impressions is no good, and neither is j among goods that are named by letters.
    goods = [c for c in goods if c in texts or not says(FIGURE, titles[c])]
    goods = [c for c in goods if len(titles[c]) > 1 or len(table.open) <= 4]
    buyers = [c for c in table.open if says(BUYER, titles[c]) or (titles[c] == "i" and goods)]
    numeric = [
        c
        for c in table.open
        if c not in (*texts, *goods, *buyers)
        and not (says(IDENTIFIER, titles[c]) or says(SHORT_IDENTIFIER, titles[c]))
    ]
    values = [c for c in numeric if says(VALUE, titles[c])] or (
        numeric if len(numeric) == 1 else []
    )
    is_titled = bool(goods and values)
    if not buyers:
        others = (c for c in table.open if c not in (*goods, *numeric))
        buyers = [c for c in others if _has_one_budget(table, c) and (is_titled or c in texts)]
        buyers = [c for c in buyers if _repeats(table, c)] or (buyers if is_titled else [])
    repeats = any(_repeats(table, c) for c in buyers)
    if repeats and not goods and values:
        spare = (c for c in texts if c not in buyers)
        goods = [c for c in spare if _are_pairs(table, buyers[0], c)]
    if not (buyers and goods and values):
        _refuse_untitled(table, numeric)
        return None
    if not repeats and any(c not in values and not says(FIGURE, titles[c]) for c in numeric):
        if goods[0] not in texts and not says(VALUE, titles[values[0]]):
            return None
        raise grid.column_doubt(goods[0], "this may name a good on each row, or be no part of it")
    if not (repeats or goods[0] in texts or says(VALUE, titles[values[0]])):
        return None
    if values[1:]:
        raise BadInput(
            f"{' and '.join(map(grid.column_place, values[:2]))}: either may hold the values; "
            "leave one out with --ignore NAME"
        )
    return Roles(_one_of(table, buyers, "buyers"), _one_of(table, goods, "goods"), values[0])


def _is_key(table: Columns, c: int) -> bool:
    return are_whole([x for x in table.numbers(c) if x is not None])


def filled_down(table: Columns, c: int) -> list[str]:
    """Merged cells are saved as one name with blanks below it."""
    names = table.texts(c)
    if "" in names:
        for r in range(1, len(names)):
            names[r] = names[r] or names[r - 1]
    return names


def _repeats(table: Columns, c: int) -> bool:
    return len(set(filled_down(table, c))) < len(table.rows)


def _are_pairs(table: Columns, buyer: int, good: int) -> bool:
    """Each pair comes once, but for a slip that we will name."""
    pairs = set(zip(filled_down(table, buyer), table.texts(good), strict=True))
    return len(pairs) > max(len(set(table.texts(buyer))), len(table.rows) // 2)


def _has_one_budget(table: Columns, c: int) -> bool:
    rows = zip(filled_down(table, c), table.numbers(table.budget), strict=True)
    pairs = {pair for pair in rows if pair[1] is not None and not says(SUMMARY, pair[0])}
    return len(pairs) == len({name for name, _ in pairs})


def _refuse_untitled(table: Columns, numeric: list[int]) -> None:
    """Two columns of whole numbers may be the buyer and the good."""
    if not 2 <= len(numeric) <= 3 or len(table.rows) < 4 or table.chosen:
        return
    named = [c for c in table.open if table.is_text(c)]
    if any(not _repeats(table, c) for c in named):
        return
    keys = [c for c in table.open if c in named or _is_key(table, c)]
    for buyer in keys:
        count = len(set(table.cells[buyer]))
        if 1 < count <= 0.7 * len(table.rows) and _has_one_budget(table, buyer):
            for good in keys:
                pairs = set(zip(table.cells[buyer], table.cells[good], strict=True))
                spare = {*numeric} - {buyer, good}
                if len(pairs) == len(table.rows) > len(set(table.cells[good])) and len(spare) == 1:
                    raise table.grid.column_doubt(
                        buyer, f"this may name the buyer of a bid on each row (then {_HOW})"
                    )


def _one_of(table: Columns, found: Sequence[int], what: str) -> int:
    """Several columns will do if they agree, as a name and an id do."""
    best = min(found, key=lambda c: (not table.is_text(c), says(IDENTIFIER, table.titles[c])))
    for c in found:
        if c != best:
            pairs = set(zip(table.texts(best), table.texts(c), strict=True))
            pairs = {p for p in pairs if all(p) and not any(says(SUMMARY, name) for name in p)}
            if not len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs}):
                raise BadInput(
                    f"{table.grid.column_place(best)} and {table.grid.column_place(c)}: either may "
                    f"name the {what}; leave one out with --ignore NAME"
                )
    return best
