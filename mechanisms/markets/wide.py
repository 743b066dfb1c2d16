"""A table with a row for each buyer and a column for each good."""

from collections import Counter
from statistics import median
from typing import Any

from pacecheck.mechanisms.markets.cells import is_amount, is_unlimited, text_of
from pacecheck.mechanisms.markets.columns import Columns
from pacecheck.mechanisms.markets.numbers import quoted
from pacecheck.mechanisms.markets.summaries import (
    are_whole,
    count_up,
    look_like_ids,
    summary_lines,
)
from pacecheck.mechanisms.markets.titles import (
    BUYER,
    FIGURE,
    GOOD,
    GOODS_FIGURE,
    IDENTIFIER,
    SHORT_IDENTIFIER,
    SUMMARY,
    is_scaled,
    says,
    spelled,
)
from pacecheck.support.errors import BadInput


def wide_mapping(table: Columns) -> dict[str, Any]:
    grid = table.grid
    labels = [c for c in table.open if c not in table.chosen and _is_label(table, c)]
    goods = [c for c in table.open if c not in labels]
    if grid.choices.goods:
        for c in goods:
            if c not in table.chosen:
                grid.leave_column(c, "not among the goods that you named")
        goods = table.chosen
    _without_summary_rows(table, labels, goods)
    for c in [c for c in goods if c not in table.chosen]:
        if _is_id(table, c, goods):
            labels.append(c)
            goods = [other for other in goods if other != c]
    if not goods:
        raise BadInput("there is no column of values beside the budgets")
    goods = _without_summary_columns(table, goods)
    _check_goods(table, labels, goods)
    buyers = _buyers(table, labels)
    return {
        "values": list(map(list, zip(*map(table.values, goods), strict=True))),
        "budgets": list(map(table.budget_in, table.rows)),
        "buyers": buyers,
        "goods": [table.titles[c] or grid.columns[c] for c in goods],
    }


def _is_label(table: Columns, c: int) -> bool:
    """Text, or whatever is titled as the buyers' names and is not fractions."""
    title = table.titles[c]
    if table.is_text(c):
        return True
    # Across, the corner may name the column below it, and then the buyers are beside it.
    corner = c == 0 and table.grid.across and (says(GOOD, title) or "\\" in title or "/" in title)
    titled = says(BUYER, title) or corner or (not title and c < min(table.budget, 2))
    numbers = [x for x in table.numbers(c) if x is not None]
    if not titled or len(numbers) < len(table.rows):
        return titled
    # Further right, "Account" or "User" over ordinary numbers may as well be a good.
    return are_whole(numbers) and (c == 0 or not title or count_up(numbers) or min(numbers) >= 1000)


def _is_id(table: Columns, c: int, goods: list[int]) -> bool:
    """By its title and its numbers together. Either alone is a reason to ask."""
    title, grid = table.titles[c], table.grid
    is_short = says(SHORT_IDENTIFIER, title)
    if not (is_short or says(IDENTIFIER, title)):
        return False
    numbers, first = table.numbers(c), c == min(goods[0], table.budget)
    if not is_short or not title:
        words = sum(not is_amount(cell) for cell in table.cells[c])
        is_id = (are_whole(numbers) or 2 * words > len(numbers)) and bool(title or first)
        # "Lot no. 1" is no id, and neither is "Part no" beside "Part yes".
        if is_id and (first or spelled(title).endswith("id") or _has_id_numbers(table, c, goods)):
            return True
        raise grid.column_doubt(c, "this may be a good, or an id" if title else _UNNAMED)
    if not are_whole(numbers) or len(set(numbers)) < len(numbers):
        if None in numbers and first:
            return True
        if spelled(title) in ("no", "i") or _among_codes(table, c, goods):
            return False
    elif spelled(title) == "i" and not first:
        return False
    elif (first or c < table.budget < goods[-1]) and not _among_codes(table, c, goods):
        if (
            count_up(numbers)
            or spelled(title) not in ("no", "i")
            or _has_id_numbers(table, c, goods)
        ):
            return True
    elif spelled(title) == "id" and _has_id_numbers(table, c, goods):
        return True
    raise grid.column_doubt(c, "this may be a good, or an id")


_UNNAMED = "this does not name a good"


def _among_codes(table: Columns, c: int, goods: list[int]) -> bool:
    """As NO is among SE and DK."""
    return len(goods) > 1 and all(
        len(table.titles[k]) == 2 and table.titles[k].isalpha() for k in goods
    )


def _has_id_numbers(table: Columns, c: int, goods: list[int]) -> bool:
    numbers = table.numbers(c)
    if not are_whole(numbers):
        return False
    others = [k for k in goods[:20] if k != c]
    if not others:
        return False
    if c == goods[0] < table.budget < others[0] and len(numbers) > 1 and count_up(numbers):
        return True
    typical = median(map(table.largest, others))
    apart = c == goods[0] and (c < table.budget < others[0] or c + 1 < others[0] or c == 0)
    apart = apart or (c == goods[-1] and len(goods) > 1 and goods[-2] < table.budget < c)
    return look_like_ids(numbers, table.texts(c), typical, apart)


def _without_summary_rows(table: Columns, labels: list[int], goods: list[int]) -> None:
    grid, titles = table.grid, table.titles
    counted = [
        c for c in goods if not (says(IDENTIFIER, titles[c]) or says(SHORT_IDENTIFIER, titles[c]))
    ]
    lines = list(zip(*map(table.numbers, (table.budget, *counted)), strict=True))
    names, titled, kept = [], [], set()
    for r, row in enumerate(table.rows):
        cells = [row.cells[c] for c in sorted({*labels, 0})]
        words = [cell for cell in cells if cell != "" and not is_amount(cell)]
        title = next((word for word in words if says(SUMMARY, word)), None)
        names.append(title or next(iter(words), ""))
        if grid.among(grid.choices.keep, row.place, *map(text_of, cells)):
            kept.add(r)
        titled.append(title is not None and r not in kept)
    found, gone = summary_lines(lines, titled), set()
    unlimited = [r for r, cell in enumerate(table.cells[table.budget]) if is_unlimited(cell)]
    for r, row in enumerate(table.rows):
        if r in kept:
            continue
        # A real buyer without a limit does not sum up buyers who all have one.
        if r in found and not titled[r] and unlimited == [r]:
            continue
        if r in found and (titled[r] or (not names[r] and sum(map(bool, names)) == len(names) - 1)):
            grid.leave_row(row, f"the {found[r]} of other buyers", names[r] or row.place)
            gone.add(r)
        elif r in found:
            raise grid.row_doubt(row, names[r], f"may be a buyer, or the {found[r]} of others")
        elif titled[r]:
            raise grid.row_doubt(row, names[r], "is titled as a summary, but does not add up")
        elif grid.is_budget(names[r]) or says(GOODS_FIGURE, names[r]):
            raise grid.row_doubt(row, names[r], "may be a buyer, or a figure for each good")
    table.without_rows(gone)


def _without_summary_columns(table: Columns, goods: list[int]) -> list[int]:
    grid = table.grid
    titled = [says(SUMMARY, table.titles[c]) and c not in table.chosen for c in goods]
    lines = list(map(table.numbers, goods))
    found = summary_lines(lines, titled)
    # A spreadsheet's sum across a row may take in the budget too.
    if not found and len(goods) > 1:
        wider = summary_lines([table.numbers(table.budget), *lines], [False, *titled])
        found = {
            k - 1: kind for k, kind in wider.items() if k == len(goods) and (titled[-1] or k > 2)
        }
    plain = [c for k, c in enumerate(goods) if not (k in found or titled[k])]
    for c in plain:  # first, since an id among the goods would spoil their total
        if c not in table.chosen and _has_id_numbers(table, c, plain):
            raise grid.column_doubt(c, "this may be a good, but its numbers look like ids")
    kept = []
    for k, c in enumerate(goods):
        if c in table.chosen or not (k in found or titled[k]):
            kept.append(c)
        elif k not in found:
            raise grid.column_doubt(c, "this is titled as a summary, but does not add up")
        elif titled[k] or not table.titles[c]:
            grid.leave_column(c, f"the {found[k]} of other goods")
        else:
            raise grid.column_doubt(c, f"this may be a good, or the {found[k]} of others")
    return kept


def _check_goods(table: Columns, labels: list[int], goods: list[int]) -> None:
    grid, seen = table.grid, Counter(table.titles[c] for c in goods)
    for c in goods:
        title = table.titles[c]
        if title and seen[title] > 1:
            raise BadInput(
                f"{grid.column_place(c)}: two goods have this name; rename one, "
                f"or leave it out with --ignore {quoted(grid.columns[c])}"
            )
        if c in table.chosen:
            continue
        if not title:
            raise grid.column_doubt(c, _UNNAMED)
        before_names = any(c < k < min(table.budget, goods[-1]) for k in labels)
        if says(FIGURE, title) or says(BUYER, title) or is_scaled(title) or before_names:
            raise grid.column_doubt(c, "this may be a good, or some other figure about the buyers")
    texts = [c for c in labels if table.is_text(c) and not says(BUYER, table.titles[c])]
    if len(goods) == 1 and not table.chosen and texts and sum(map(table.is_text, labels)) > 1:
        raise grid.column_doubt(
            texts[-1], "this may name a good on each row (then title the columns good and value)"
        )


def _buyers(table: Columns, labels: list[int]) -> list[str] | None:
    """From the best column that tells the rows apart. The others are left out."""
    grid = table.grid

    def rank(c: int) -> tuple[bool, bool, bool, int]:
        names, is_text = table.texts(c), not all(map(is_amount, table.cells[c]))
        distinct = len({*names} - {""}) >= len(names) - names.count("") > len(names) // 2
        return not distinct, not is_text, not says(BUYER, table.titles[c]), c

    ranked = sorted(labels, key=rank)
    best = ranked[0] if ranked and not rank(ranked[0])[0] else None
    # A mere count of the rows does not show that two rows of one name are two buyers.
    told_apart = best is not None and (not rank(best)[1] or says(IDENTIFIER, table.titles[best]))
    told_apart = (told_apart and not says(GOOD, table.titles[best or 0])) or grid.across
    for c in ranked:
        if c == best:
            continue
        if rank(c)[0] and not told_apart and (says(BUYER, table.titles[c]) or best is None):
            _refuse_repeats(table, c)
        grid.leave_column(c, "an id" if rank(c)[1] else "text")
    if best is None:
        return None
    return [name or row.place for name, row in zip(table.texts(best), table.rows, strict=True)]


def _refuse_repeats(table: Columns, c: int) -> None:
    first: dict[str, str] = {}
    for name, row in zip(table.texts(c), table.rows, strict=True):
        if name and first.setdefault(name, row.place) != row.place:
            raise BadInput(
                f"{table.grid.place(row, c)}: {quoted(name)} is on {first[name]} too. If each row "
                "is one bid, title the columns buyer, good, value and budget; if each is a buyer, "
                f"say --ignore {quoted(table.titles[c] or table.grid.columns[c])}"
            )
