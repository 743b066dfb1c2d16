"""A table with a row for each bid: a buyer, a good, a value, and her budget on some row of hers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pacecheck.mechanisms.markets.cells import is_amount
from pacecheck.mechanisms.markets.columns import Columns
from pacecheck.mechanisms.markets.market import table_of
from pacecheck.mechanisms.markets.named import LeftOut
from pacecheck.mechanisms.markets.numbers import quoted
from pacecheck.mechanisms.markets.summaries import agree, are_whole
from pacecheck.mechanisms.markets.titles import (
    BUYER,
    FIGURE,
    GOOD,
    IDENTIFIER,
    SHORT_IDENTIFIER,
    SUMMARY,
    VALUE,
    is_scaled,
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


def _filled_down(table: Columns, c: int) -> list[str]:
    """Merged cells are saved as one name with blanks below it."""
    names = table.texts(c)
    if "" in names:
        for r in range(1, len(names)):
            names[r] = names[r] or names[r - 1]
    return names


def _repeats(table: Columns, c: int) -> bool:
    return len(set(_filled_down(table, c))) < len(table.rows)


def _are_pairs(table: Columns, buyer: int, good: int) -> bool:
    """Each pair comes once, but for a slip that we will name."""
    pairs = set(zip(_filled_down(table, buyer), table.texts(good), strict=True))
    return len(pairs) > max(len(set(table.texts(buyer))), len(table.rows) // 2)


def _has_one_budget(table: Columns, c: int) -> bool:
    rows = zip(_filled_down(table, c), table.numbers(table.budget), strict=True)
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
    best = min(found, key=lambda c: all(map(is_amount, table.cells[c][:20])))
    for c in found:
        if c != best:
            pairs = set(zip(_filled_down(table, best), _filled_down(table, c), strict=True))
            pairs = {pair for pair in pairs if not any(says(SUMMARY, name) for name in pair)}
            if not len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs}):
                raise BadInput(
                    f"{table.grid.column_place(best)} and {table.grid.column_place(c)}: either may "
                    f"name the {what}; leave one out with --ignore NAME"
                )
    return best


def long_mapping(table: Columns, roles: Roles) -> dict[str, Any]:
    grid = table.grid
    for c in table.open:
        if c not in roles:
            grid.leave_column(c, "not the buyer, the good, the value or the budget")
    if is_scaled(table.titles[roles.value]) and roles.value not in table.chosen:
        raise BadInput(
            f"{grid.column_place(roles.value)}: these values seem to be in another unit than the "
            f"budgets; if they are not, say --keep {quoted(table.titles[roles.value])}"
        )
    _without_totals(table, roles)
    names, items = _filled_down(table, roles.buyer), table.texts(roles.good)
    if "" in table.cells[roles.good] and "" not in table.cells[roles.buyer]:
        items = _filled_down(table, roles.good) if _is_merged(table, roles) else items
    for c, texts in ((roles.buyer, names), (roles.good, items)):
        if "" in texts:
            raise BadInput(f"{grid.place(table.rows[texts.index('')], c)}: the name is missing")
    buyers = {name: i for i, name in enumerate(dict.fromkeys(names))}
    goods = {name: j for j, name in enumerate(dict.fromkeys(items))}
    _refuse_repeats(table, roles, names, items, (buyers, goods))
    budgets, cells = _budgets(table, names), table.values(roles.value)
    if grid.choices.goods:
        wanted = [name for name in goods if grid.among(grid.choices.goods, name)]
        why = "not among the goods that you named"
        column = grid.columns[roles.good]
        grid.left_out += [LeftOut(name, column, why) for name in goods if name not in wanted]
        goods = {name: j for j, name in enumerate(wanted)}
        bids = [bid for bid in zip(names, items, cells, strict=True) if bid[1] in goods]
        if not bids:
            raise BadInput(f"--goods: there is no good called {quoted(grid.choices.goods[0])}")
        names, items, cells = map(list, zip(*bids, strict=True))
    places = [buyers[name] for name in names], [goods[name] for name in items]
    values = table_of(len(buyers), len(goods), *places, cells)
    return {"values": values, "budgets": budgets, "buyers": list(buyers), "goods": list(goods)}


def _is_merged(table: Columns, roles: Roles) -> bool:
    """Whether each good is named once only, at the head of its bids."""
    named = [cell for cell in table.cells[roles.good] if cell != ""]
    return len(named) == len(set(named)) and 2 * len(named) <= len(table.rows)


def _without_totals(table: Columns, roles: Roles) -> None:
    grid, amounts = table.grid, [x or 0.0 for x in table.numbers(roles.value)]
    names, items = _filled_down(table, roles.buyer), table.texts(roles.good)
    marks = table.texts(roles.buyer), items, table.texts(0)
    titled = {
        name
        for name in {*marks[0], *marks[1], *(marks[2] if table.is_text(0) else ())}
        if says(SUMMARY, name) and not grid.among(grid.choices.keep, name)
    }
    rows = enumerate(zip(*marks, strict=True))
    gone = {r for r, own in rows if not titled.isdisjoint(own)} if titled else set()
    by_buyer: dict[str, list[float]] = {}
    by_good: dict[str, list[float]] = {}
    for r, (name, item, amount) in enumerate(zip(names, items, amounts, strict=True)):
        if r not in gone:
            by_buyer.setdefault(name, []).append(amount)
            by_good.setdefault(item, []).append(amount)
    total = sum(map(sum, by_buyer.values()))
    for r in sorted(gone):
        title = next(mark[r] for mark in marks if mark[r] in titled)
        own = by_buyer.get(names[r]) or by_buyer.get(names[r - 1], [])
        sums = (0.0, total, sum(own), sum(by_good.get(items[r], [])))
        if not any(agree(amounts[r], each) for each in sums):
            raise grid.row_doubt(
                table.rows[r], title, "is titled as a summary, but does not add up"
            )
        grid.leave_row(table.rows[r], "the total of other bids", title)
    for groups, own, others in ((by_buyer, names, items), (by_good, items, names)):
        _refuse_untitled_totals(table, groups, own, others, total, gone, amounts)
    table.without_rows(gone)


def _refuse_untitled_totals(
    table: Columns,
    groups: dict[str, list[float]],
    own: list[str],
    others: list[str],
    total: float,
    gone: set[int],
    amounts: list[float],
) -> None:
    """A buyer who makes half of what is bid on each of her goods; or such a good."""
    grid = table.grid
    for name, bids in groups.items():
        if len(groups) > 2 and total and agree(2 * sum(bids), total):
            across: dict[str, float] = {}
            for r, (other, amount) in enumerate(zip(others, amounts, strict=True)):
                across[other] = across.get(other, 0.0) + amount * (r not in gone)
            rows = [r for r, each in enumerate(own) if each == name and r not in gone]
            alone = len(rows) == 1 and others.count(others[rows[0]]) == 1 and len(own) > 3
            each = len(rows) > 1 and all(agree(2 * amounts[r], across[others[r]]) for r in rows)
            if (alone or each) and not grid.among(grid.choices.keep + grid.choices.goods, name):
                raise grid.row_doubt(table.rows[rows[0]], name, "may be the total of the others")


def _refuse_repeats(
    table: Columns, roles: Roles, names: list[str], items: list[str], known: Sequence[Any]
) -> None:
    grid = table.grid
    for c, texts, distinct in zip(roles, (names, items), known, strict=False):
        spellings: dict[str, str] = {}
        for name in distinct:
            first = spellings.setdefault(" ".join(name.casefold().split()), name)
            if first != name and not grid.among(grid.choices.keep, name):
                raise BadInput(
                    f"{grid.place(table.rows[texts.index(name)], c)}: {quoted(name)} may be "
                    f"{quoted(first)}; spell them alike, or say --keep {quoted(name)}"
                )
    if len(set(zip(names, items, strict=True))) < len(names):
        seen: dict[tuple[str, str], str] = {}
        for pair, row in zip(zip(names, items, strict=True), table.rows, strict=True):
            if seen.setdefault(pair, row.place) != row.place:
                raise BadInput(
                    f"{row.place}: {quoted(pair[0])} has a value for {quoted(pair[1])} on "
                    f"{seen[pair]} too; leave one out with --ignore {quoted(row.place)}"
                )


def _budgets(table: Columns, names: list[str]) -> list[Any]:
    found: dict[str, tuple[Any, Any, str]] = {}
    for name, cell, row in zip(names, table.cells[table.budget], table.rows, strict=True):
        if cell != "" and (name not in found or cell != found[name][0]):
            budget = table.budget_in(row)
            _, first, place = found.setdefault(name, (cell, budget, row.place))
            if budget != first:
                raise BadInput(
                    f"{table.grid.place(row, table.budget)}: {quoted(name)} has another budget on "
                    f"{place}; a buyer has one budget for all her bids"
                )
    for name in dict.fromkeys(names):
        if name not in found:
            table.budget_in(table.rows[names.index(name)])  # refuses the empty cell
    return [found[name][1] for name in dict.fromkeys(names)]
