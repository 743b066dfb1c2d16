"""Reading a market from a JSON file, a CSV file or a saved witness."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pacecheck.mechanisms.markets.market import Market, mechanism_named
from pacecheck.mechanisms.markets.numbers import quoted
from pacecheck.mechanisms.markets.tables import csv_mapping
from pacecheck.support.errors import BadInput
from pacecheck.support.files import read_text

MAX_BYTES = 32 * 2**20

_BARE_FRACTION = re.compile(r"/\s*\d")


def read_market(
    path: str | os.PathLike[str],
    mechanism: str | None = None,
    options: Mapping[str, Any] | None = None,
) -> Market:
    """The market in a file. `mechanism` and `options` override what the file says."""
    name = None if mechanism is None else mechanism_named(mechanism)
    file = Path(path)
    text = read_text(file, limit=MAX_BYTES).lstrip("\ufeff")
    try:
        if not text.strip():
            raise BadInput("the file is empty")
        suffix = file.suffix.lower()
        is_json = suffix == ".json" or text.lstrip()[0] in ("{" if suffix == ".csv" else "{[")
        return market_in(parse_json(text) if is_json else csv_mapping(text, name), name, options)
    except BadInput as error:
        raise BadInput(f"{file}: {error}") from None


def market_in(
    data: Any, mechanism: str | None = None, options: Mapping[str, Any] | None = None
) -> Market:
    """The market in a mapping: the mapping itself, or its "market" if it is a witness."""
    for wrapper in ("witness", "market"):
        if isinstance(data, Mapping):
            data = next((data[key] for key in data if str(key).strip().lower() == wrapper), data)
    if isinstance(data, Mapping) and "claim" in data and "budgets" not in data:
        raise BadInput("this witness has no market; `pacecheck replay` reads it")
    if options and isinstance(data, Mapping):
        kept = {key: data[key] for key in data if str(key).strip().lower() not in options}
        data = {**kept, **options}
    return Market.from_mapping(data, mechanism)


def parse_json(text: str) -> Any:
    """JSON whose numbers stay text, so that none passes through a float."""
    try:
        return json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unrepeated
        )
    except json.JSONDecodeError as error:
        hint = (
            '; a fraction needs quotes, as in "7/2"'
            if _BARE_FRACTION.match(text, error.pos)
            else ""
        )
        place = f"line {error.lineno}, column {error.colno}"
        raise BadInput(f"{place}: not valid JSON ({error.msg}){hint}") from None
    except RecursionError:
        raise BadInput("the JSON is nested too deeply to be a market") from None


def _unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, item in pairs:
        if key in mapping:
            raise BadInput(f"the key {quoted(key)} is given twice")
        mapping[key] = item
    return mapping
