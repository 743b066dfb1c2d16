"""A table with a row for each bid: a buyer, a good, a value, and her budget on some row of hers."""

from typing import Any
from unicodedata import normalize

from pacecheck.mechanisms.markets.columns import Columns
from pacecheck.mechanisms.markets.market import table_of
from pacecheck.mechanisms.markets.named import LeftOut
from pacecheck.mechanisms.markets.numbers import quoted
from pacecheck.mechanisms.markets.roles import Roles, filled_down
from pacecheck.mechanisms.markets.summaries import agree
from pacecheck.mechanisms.markets.titles import (
    SUMMARY,
    is_scaled,
    says,
)
from pacecheck.support.errors import BadInput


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
    everyone = filled_down(table, roles.buyer)
    if everyone[0] == "":
        raise _unnamed(table, 0, roles.buyer)
    rows = enumerate(zip(table.cells[roles.good], table.cells[roles.value], strict=True))
    budget_rows = {r for r, cells in rows if cells == ("", "")}
    _refuse_twins(table, roles.buyer, everyone)
    buyers, budgets = _numbered(everyone), _budgets(table, everyone)
    names = [name for r, name in enumerate(everyone) if r not in budget_rows]
    table.without_rows(budget_rows)
    items = table.texts(roles.good)
    if "" in table.cells[roles.good] and "" not in table.cells[roles.buyer]:
        items = filled_down(table, roles.good) if _is_merged(table, roles) else items
    if "" in items:
        raise _unnamed(table, items.index(""), roles.good)
    goods = _numbered(items)
    _refuse_twins(table, roles.good, items)
    _refuse_repeats(table, names, items)
    cells = table.values(roles.value)
    if grid.choices.goods:
        wanted = [name for name in goods if grid.among(grid.choices.goods, name)]
        why = "not among the goods that you named"
        column = grid.columns[roles.good]
        grid.left_out += [LeftOut(name, column, why) for name in goods if name not in wanted]
        goods = _numbered(wanted)
        bids = [bid for bid in zip(names, items, cells, strict=True) if bid[1] in goods]
        if not bids:
            raise BadInput(f"--goods: there is no good called {quoted(grid.choices.goods[0])}")
        names, items, cells = map(list, zip(*bids, strict=True))
    places = [buyers[name] for name in names], [goods[name] for name in items]
    values = table_of(len(buyers), len(goods), *places, cells)
    return {"values": values, "budgets": budgets, "buyers": list(buyers), "goods": list(goods)}


def _numbered(names: list[str]) -> dict[str, int]:
    return {name: k for k, name in enumerate(dict.fromkeys(names))}


def _unnamed(table: Columns, r: int, c: int) -> BadInput:
    return BadInput(
        f"{table.grid.place(table.rows[r], c)}: the name is missing; "
        f"write it, or leave the row out with --ignore {quoted(table.rows[r].place)}"
    )


def _is_merged(table: Columns, roles: Roles) -> bool:
    """Whether each good is named once only, at the head of its bids."""
    named = [cell for cell in table.cells[roles.good] if cell != ""]
    return len(named) == len(set(named)) and 2 * len(named) <= len(table.rows)


def _without_totals(table: Columns, roles: Roles) -> None:
    grid, amounts = table.grid, [x or 0.0 for x in table.numbers(roles.value)]
    names, items = filled_down(table, roles.buyer), table.texts(roles.good)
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
        hers = by_buyer.get(names[r]) or by_buyer.get(names[r - 1], [])
        sums = (0.0, total, sum(hers), sum(by_good.get(items[r], [])))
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


def _refuse_twins(table: Columns, c: int, names: list[str]) -> None:
    """Names that differ only in case, spacing or a final stop."""
    grid, spellings = table.grid, dict[str, str]()
    for name in dict.fromkeys(names):
        plain = " ".join(normalize("NFKC", name).casefold().split()).rstrip(".")
        first = spellings.setdefault(plain, name)
        if first != name and not grid.among(grid.choices.keep, name):
            raise BadInput(
                f"{grid.place(table.rows[names.index(name)], c)}: {quoted(name)} may be "
                f"{quoted(first)}; spell them alike, or say --keep {quoted(name)}"
            )


def _refuse_repeats(table: Columns, names: list[str], items: list[str]) -> None:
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
            place = table.grid.place(table.rows[names.index(name)], table.budget)
            raise BadInput(f"{place}: {quoted(name)} has no budget; write one, or unlimited")
    return [found[name][1] for name in dict.fromkeys(names)]
