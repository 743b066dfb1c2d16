"""Reading a market from a table as people and spreadsheets save it."""

from collections.abc import Sequence
from typing import Any

from pacecheck.mechanisms.markets.columns import Columns
from pacecheck.mechanisms.markets.grid import Grid, NoTable, grid_of
from pacecheck.mechanisms.markets.long import long_mapping
from pacecheck.mechanisms.markets.named import Choices, LeftOut
from pacecheck.mechanisms.markets.numbers import quoted
from pacecheck.mechanisms.markets.roles import bid_columns
from pacecheck.mechanisms.markets.sheets import Sheet
from pacecheck.mechanisms.markets.wide import wide_mapping
from pacecheck.support.errors import BadInput

Read = tuple[dict[str, Any], tuple[LeftOut, ...]]


def table_mapping(sheet: Sheet, choices: Choices) -> Read:
    """The values, budgets and names, shaped like a JSON market; and all that was left out."""
    grid = grid_of(sheet, choices)
    table = Columns(grid, sheet.delimiter)
    roles = bid_columns(table)
    _check_names(grid, "ignore")
    if roles is None:
        _check_names(grid, "goods")
    mapping = wide_mapping(table) if roles is None else long_mapping(table, roles)
    _check_names(grid, "goods")
    return mapping, tuple(grid.left_out)


def _check_names(grid: Grid, option: str) -> None:
    for name in getattr(grid.choices, option):
        if name not in grid.used:
            raise BadInput(f"--{option}: no row or column is called {quoted(name)}")


def workbook_mapping(sheets: Sequence[Sheet], choices: Choices) -> Read:
    """From the one sheet that has budgets, or that was chosen."""
    if not sheets:
        raise BadInput("the workbook is empty")
    names = ", ".join(quoted(sheet.name) for sheet in sheets)
    wanted = (choices.sheet or "").casefold()
    open_ = [sheet for sheet in sheets if not wanted or sheet.name.casefold() == wanted]
    if not open_:
        raise BadInput(f"--sheet: there is no sheet {quoted(choices.sheet)}; choose from {names}")
    found = [sheet for sheet in open_ if _has_budgets(sheet, choices)] or open_[:1]
    if found[1:]:
        several = ", ".join(quoted(sheet.name) for sheet in found)
        raise BadInput(f"the sheets {several} all have budgets; choose one with --sheet NAME")
    try:
        mapping, left_out = table_mapping(found[0], choices)
    except BadInput as error:
        raise BadInput(f"sheet {quoted(found[0].name)}: {error}") from None
    others = (sheet for sheet in sheets if sheet is not found[0])
    return mapping, (*left_out, *(LeftOut(s.name, "a sheet", "another sheet") for s in others))


def _has_budgets(sheet: Sheet, choices: Choices) -> bool:
    try:
        grid_of(sheet, choices)
    except BadInput as error:
        return not isinstance(error, NoTable)
    return True
