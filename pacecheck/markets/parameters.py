"""The number of a market that a sweep varies, such as budget[0], v[Al][shoes] or reserves."""

import re
from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from pacecheck.mechanisms.markets.named import NamedMarket, named_from
from pacecheck.mechanisms.markets.numbers import quoted
from pacecheck.mechanisms.markets.sparse import Sparse
from pacecheck.mechanisms.registry import MECHANISMS
from pacecheck.support.errors import BadInput

_INDEX = r"""\[\s*("[^"]*"|'[^']*'|[^\]]*?)\s*\]"""
_FORM = re.compile(rf"\s*(\w+)\s*((?:{_INDEX}\s*)*)")
_SPELLINGS = {
    "b": "budgets", "budget": "budgets", "v": "values", "value": "values", "reserve": "reserves",
    "weight": "weights", "capacity": "capacities", "limit": "limits", "size": "sizes",
    "quality": "qualities", "unit": "units",
}  # fmt: skip
_AXES = {
    "number": (), "per buyer": ("buyer",), "per good": ("good",),
    "per buyer and good": ("buyer", "good"), "slots": ("slot",),
}  # fmt: skip
_WHEN_ABSENT = {"reserves": 0, "weights": 1, "capacities": 1}


class Parameter(NamedTuple):
    """Without `indices`, every entry of the key. `words` name it for a reader."""

    key: str
    indices: tuple[int, ...]
    words: str


def parsed(over: str) -> tuple[str, list[str]]:
    if not (form := _FORM.fullmatch(over)):
        raise BadInput(f"--over {quoted(over)}: expected a word such as budget[0] or v[0][1]")
    return _SPELLINGS.get(form[1].lower(), form[1].lower()), re.findall(_INDEX, form[2])


def parameter_of(given: NamedMarket, over: str) -> Parameter:
    (key, indices), market = parsed(over), given.market
    axes = {"budgets": ("buyer",), "values": ("buyer", "good"), "delta": ()}
    axes |= {name: _AXES[spec.shape] for name, spec in MECHANISMS[market.mechanism].items()}
    if key not in axes:
        raise BadInput(
            f"--over {over}: a {market.mechanism} market has no such number; "
            f"choose from {', '.join(axes)}"
        )
    if len(indices) != len(axes[key]) and (indices or key in ("values", "qualities")):
        raise BadInput(f"--over {over}: write {key}" + "".join(f"[{axis}]" for axis in axes[key]))
    names = {"buyer": given.buyer_names, "good": given.good_names}
    if key == "qualities":
        if isinstance(market.options[key][0], tuple):
            raise BadInput(
                f"--over {over}: the auctions of this market have qualities of their own"
            )
        names["slot"] = tuple(map(str, range(len(market.options[key]))))
    if indices and key not in ("budgets", "values", *market.options, *_WHEN_ABSENT):
        raise BadInput(f"--over {over}: the market has no {key} yet; give them with --set")
    places = [
        (axis, _place(text, axis, names[axis], over))
        for text, axis in zip(indices, axes[key], strict=False)
    ]
    word = next((one for one, many in reversed(_SPELLINGS.items()) if many == key), key)
    whose = " for ".join(_called(axis, names[axis][k], k) for axis, k in places)
    words = f"{word} of {whose}" if places else f"every {word}" if axes[key] else key
    return Parameter(key, tuple(k for _, k in places), words)


def _called(axis: str, name: str, k: int) -> str:
    return (
        f"{axis} {name}" if name == str(k) else name if not name.isdecimal() else f"{axis} {name!r}"
    )


def _place(text: str, axis: str, names: Sequence[str], over: str) -> int:
    """A bare number counts from 0. Anything else is a name."""
    if text.isdecimal() and len(text) < 12 and int(text) < len(names):
        return int(text)
    name = text[1:-1] if text[:1] in ("'", '"') else text
    if name not in names:
        raise BadInput(
            f"--over {over}: there is no {axis} {quoted(name)}; "
            f"give a name such as {quoted(names[0])}, or a number from 0 to {len(names) - 1}"
        )
    return names.index(name)


def market_at(given: NamedMarket, parameter: Parameter, at: Fraction) -> NamedMarket:
    """It is read again, so that a number which its key does not allow is refused."""
    market, (key, indices, _) = given.market, parameter
    if key == "delta":
        return given
    keys: dict[str, Any] = {
        "values": market.values,
        "budgets": [inf if i in given.unlimited else b for i, b in enumerate(market.budgets)],
        **market.options,
    }
    if key == "values" and isinstance(table := keys[key], Sparse):
        from pacecheck.mechanisms.markets.bulk import from_rows

        i, j = indices
        keys[key] = from_rows(table).with_row(i, {**table.nonzero(i), j: at})
    elif indices:
        length = market.n if key == "weights" else market.m
        keys[key] = _with_entry(keys.get(key) or [_WHEN_ABSENT[key]] * length, indices, at)
    else:
        keys[key] = [at] * market.n if key == "budgets" else at
    if market.mechanism == "outcomes":
        keys["outcomes"] = list(zip(*keys.pop("values"), strict=True))
    changed = named_from(keys, market.mechanism)
    return given._replace(market=changed.market, unlimited=changed.unlimited)


def _with_entry(items: Sequence[Any], indices: Sequence[int], entry: Fraction) -> list[Any]:
    k, *rest = indices
    return [*items[:k], _with_entry(items[k], rest, entry) if rest else entry, *items[k + 1 :]]
