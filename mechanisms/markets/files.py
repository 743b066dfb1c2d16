"""Reading a market from a file, from standard input, or from what Python holds."""

import json
import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pacecheck.mechanisms.markets.cells import text_of
from pacecheck.mechanisms.markets.market import Market, by_key, mechanism_named
from pacecheck.mechanisms.markets.named import (
    NO_CHOICES,
    Choices,
    NamedMarket,
    has_labels,
    in_order,
    named_from,
)
from pacecheck.mechanisms.markets.numbers import entries, quoted
from pacecheck.mechanisms.markets.sheets import (
    frame_sheet,
    is_frame,
    records_sheet,
    text_sheet,
    workbook_sheets,
)
from pacecheck.mechanisms.markets.tables import Read, table_mapping, workbook_mapping
from pacecheck.support.errors import BadInput
from pacecheck.support.files import decode, read_bytes

MAX_BYTES = 128 * 2**20
STANDARD_INPUT = "-"

_BARE_FRACTION = re.compile(r"/\s*\d")
_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PLAIN_KEYS = {"mechanism", "values", "budgets"}

Options = Mapping[str, Any] | None


def read_market(
    path: str | os.PathLike[str], mechanism: str | None = None, options: Options = None
) -> Market:
    """The market in a file. `mechanism` and `options` override what the file says."""
    return named_market(path, mechanism, options).market


def market_in(data: Any, mechanism: str | None = None, options: Options = None) -> Market:
    """The market in a mapping: the mapping itself, or its "market" if it is a witness."""
    return _in_mapping(data, mechanism, options, NO_CHOICES).market


def named_market(
    source: Any,
    mechanism: str | None = None,
    options: Options = None,
    choices: Choices = NO_CHOICES,
) -> NamedMarket:
    """From a path, "-" for standard input, a mapping, a pandas frame or a `Market`."""
    if type(source) is dict:
        return _in_mapping(source, mechanism, options, choices)
    name = None if mechanism is None else mechanism_named(mechanism)
    if isinstance(source, str | os.PathLike):
        piped = source == STANDARD_INPUT
        place = "standard input" if piped else str(Path(source))
        content = _piped() if piped else read_bytes(Path(source), limit=MAX_BYTES)
        is_workbook = content.startswith((_ZIP, _OLD_WORKBOOK))
        read = content if is_workbook else decode(content, place=place)
        try:
            return _in_file(read, Path(source).suffix.lower(), name, options, choices)
        except BadInput as error:
            raise BadInput(f"{place}: {error}") from None
    if is_frame(source):
        return _in_table(table_mapping(frame_sheet(source), choices), name, options)
    if isinstance(source, Market):
        if not (name or options or choices != NO_CHOICES):
            return NamedMarket(source)
        source = source.to_mapping()
    return _in_mapping(source, name, options, choices)


def _piped() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise BadInput("standard input: nothing is piped in; name a file instead")
    content = sys.stdin.buffer.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise BadInput(f"standard input: it is longer than the limit of {MAX_BYTES // 2**20} MiB")
    return content


def _in_file(
    content: bytes | str, suffix: str, mechanism: str | None, options: Options, choices: Choices
) -> NamedMarket:
    if isinstance(content, bytes):
        if content.startswith(_OLD_WORKBOOK):
            raise BadInput("the workbook is in the old format, or has a password; save it as .xlsx")
        return _in_table(workbook_mapping(workbook_sheets(content), choices), mechanism, options)
    if choices.sheet is not None:
        raise BadInput("--sheet is for a workbook, and this is not one")
    text = content.lstrip("\ufeff")
    if not text.strip():
        raise BadInput("the file is empty")
    if suffix == ".json" or text.lstrip()[0] in ("{" if suffix == ".csv" else "{["):
        return _in_mapping(parse_json(text), mechanism, options, choices)
    return _in_table(table_mapping(text_sheet(text), choices), mechanism, options)


def _in_table(read: Read, mechanism: str | None, options: Options) -> NamedMarket:
    mapping, left_out = read
    given = {**mapping, **(options or {})}
    if mechanism_named(mechanism or given.get("mechanism", "first-price")) == "outcomes":
        given["outcomes"] = list(zip(*given.pop("values"), strict=True))
    return named_from(given, mechanism)._replace(left_out=left_out)


def _in_mapping(
    data: Any, mechanism: str | None, options: Options, choices: Choices
) -> NamedMarket:
    is_plain = type(data) is dict and data.keys() <= _PLAIN_KEYS and choices is NO_CHOICES
    if is_plain and not options and type(data.get("values")) is type(data.get("budgets")) is list:
        with suppress(BadInput):  # such as an unlimited budget
            return NamedMarket(Market.from_mapping(data, mechanism))
    witness: Mapping[str, Any] = {}
    for wrapper in ("witness", "market"):
        if isinstance(data, Mapping):
            inner = next((data[key] for key in data if str(key).strip().lower() == wrapper), None)
            witness, data = (witness, data) if inner is None else (data, inner)
    if isinstance(data, Mapping) and "claim" in data and "budgets" not in data:
        raise BadInput("this witness has no market; `pacecheck replay` reads it")
    if isinstance(data, list) and data and all(isinstance(row, Mapping) for row in data):
        return _in_table(table_mapping(records_sheet(data), choices), mechanism, options)
    given = by_key(data) | dict(options or {})
    if is_frame(given.get("values")):
        return _in_table(_with_budgets(given.pop("values"), given, choices), mechanism, given)
    if choices != NO_CHOICES:
        raise BadInput("rows and columns can be chosen only in a table, and this is not one")
    named = named_from(given, mechanism)
    return named._replace(note=_witness_note(witness)) if witness else named


def _witness_note(witness: Mapping[str, Any]) -> str:
    if witness.get("pays"):
        raise BadInput("this witness has a payment rule of its own; `pacecheck replay` reads it")
    if witness.get("smooth") and "delta" in witness:
        return f"The witness itself is smoothed, with delta = {witness['delta']}."
    if witness.get("dynamics") or witness.get("at") == "any":
        return "The witness itself is at other multipliers than this equilibrium's."
    return ""


def _with_budgets(frame: Any, given: dict[str, Any], choices: Choices) -> Read:
    """A frame of values is read as any table, so that its ids and totals are noticed."""
    if "budgets" not in given:
        raise BadInput("the key 'budgets' is missing; or pass a frame that has them, by itself")
    budgets = given.pop("budgets")
    if has_labels(budgets):
        budgets = in_order(budgets, list(map(text_of, frame.index)), "budgets")
    listed = entries(budgets, "budgets", length=len(frame), per="buyer")
    whole = frame.copy(deep=False)
    whole.insert(whole.shape[1], "budget", list(listed), allow_duplicates=True)
    return table_mapping(frame_sheet(whole), choices)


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
