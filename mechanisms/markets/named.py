"""A market as its owner gave it: with her names, and with what was left out of her table."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from pacecheck.mechanisms.markets.cells import is_unlimited, text_of
from pacecheck.mechanisms.markets.market import Market, table_of
from pacecheck.mechanisms.markets.numbers import entries, is_list, quoted
from pacecheck.mechanisms.markets.sparse import Sparse
from pacecheck.support.errors import BadInput


class LeftOut(NamedTuple):
    name: str
    place: str
    reason: str


@dataclass(frozen=True)
class Choices:
    """How to read a table where it could be read in two ways."""

    ignore: tuple[str, ...] = ()
    goods: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    budget: str | None = None
    sheet: str | None = None
    empty_as_zero: bool = False


NO_CHOICES = Choices()


def names_in(given: str | Iterable[object] | None, *, commas: bool = False) -> tuple[str, ...]:
    """With `commas`, one text may hold several names, as in a line of CSV."""
    if given is None or isinstance(given, str):
        several = next(csv.reader([given], skipinitialspace=True), []) if given and commas else None
        given = several or filter(None, [given])
    return tuple(text_of(name).strip() for name in given)


class NamedMarket(NamedTuple):
    """Without names, buyers and goods go by their numbers. In `market`, each of the `unlimited`
    buyers has a budget that is more than she could spend or gain.
    """

    market: Market
    buyers: tuple[str, ...] | None = None
    goods: tuple[str, ...] | None = None
    left_out: tuple[LeftOut, ...] = ()
    unlimited: frozenset[int] = frozenset()
    note: str = ""

    @property
    def buyer_names(self) -> tuple[str, ...]:
        return self.buyers or tuple(map(str, range(self.market.n)))

    @property
    def good_names(self) -> tuple[str, ...]:
        return self.goods or tuple(map(str, range(self.market.m)))

    def with_market(self, market: Market, plenty: int = 2) -> "NamedMarket":
        if not self.unlimited:
            return self._replace(market=market)
        sizes = (x for key in _SIZES for x in _numbers(market.options.get(key, ())))
        share, power = max(1, max(sizes, default=1)), ceil(market.options.get("power", 1))
        table = market.values
        budgets: list[Any] = list(market.budgets)
        for i in self.unlimited:
            row = table.nonzero(i).values() if isinstance(table, Sparse) else table[i]
            most = share * Fraction(sum(row))
            budgets[i] = plenty * (
                max(most, 1) ** power if "power" in market.options else most or 1
            )
        return self._replace(market=replace(market, budgets=tuple(map(Fraction, budgets))))


_SIZES = ("qualities", "capacities", "sizes")  # the keys by which a share can be more than 1


def _numbers(item: Any) -> Iterator[Fraction]:
    for part in item:
        yield from part if isinstance(part, tuple) else (part,)


def named_from(given: dict[str, Any], mechanism: str | None) -> NamedMarket:
    """From a market's keys in lower case. Besides those of `Market`, `buyers` and `goods` may
    list names, values and budgets may go by name, and a budget may be unlimited.
    """
    given = dict(given)
    buyers, goods = (_names(given.pop(key, None), key) for key in ("buyers", "goods"))
    if buyers is None and hasattr(given.get("budgets"), "keys") and _by_name(given.get("values")):
        buyers = _names(list(given["budgets"].keys()), "budgets")
    if "values" in given and _by_name(values := given["values"]):
        buyers = buyers or _names(list(values), "values") or ()
        given["values"], goods = _table_by_name(values, buyers, goods)
    if isinstance(given.get("budgets"), Mapping) or (buyers and has_labels(given.get("budgets"))):
        buyers = buyers or _names(list(given["budgets"].keys()), "budgets") or ()
        given["budgets"] = in_order(given["budgets"], buyers, "budgets")
    unlimited: frozenset[int] = frozenset()
    if is_list(given.get("budgets")):
        budgets = entries(given["budgets"], "budgets")
        unlimited = frozenset(i for i, budget in enumerate(budgets) if is_unlimited(budget))
        given["budgets"] = [1 if i in unlimited else budget for i, budget in enumerate(budgets)]
    market = Market.from_mapping(given, mechanism)
    for names, key, count in ((buyers, "buyers", market.n), (goods, "goods", market.m)):
        if names is not None:
            entries(names, key, length=count, per=key[:-1])
    return NamedMarket(market, buyers, goods, unlimited=unlimited).with_market(market)


def _by_name(values: object) -> bool:
    return isinstance(values, Mapping) and not hasattr(values, "tocoo")


def has_labels(item: Any) -> bool:
    """A mapping, or a pandas series whose index does more than count."""
    if isinstance(item, Mapping):
        return True
    return hasattr(item, "iloc") and list(item.keys()) != list(range(len(item)))


def in_order(labelled: Any, names: Sequence[str], place: str) -> list[Any]:
    keys = _names(list(labelled.keys()), place) or ()
    found = dict(zip(keys, (item for _, item in labelled.items()), strict=True))
    for name in names:
        if name not in found:
            raise BadInput(f"{place}: there is none for {quoted(name)}")
    if stray := found.keys() - set(names):
        raise BadInput(f"{place}: {quoted(min(stray))} is not one of the buyers")
    return [found[name] for name in names]


def _names(item: object, place: str) -> tuple[str, ...] | None:
    if item is None:
        return None
    listed, seen = entries(item, place), set()
    for k, name in enumerate(listed):
        if name is None or is_list(name) or isinstance(name, Mapping):
            raise BadInput(f"{place}[{k}]: expected a name, but found {quoted(name)}")
        if text_of(name) in seen:
            raise BadInput(f"{place}: the name {quoted(text_of(name))} is given twice")
        seen.add(text_of(name))
    return tuple(map(text_of, listed))


def _table_by_name(
    values: Mapping[Any, Any], buyers: Sequence[str], goods: Sequence[str] | None
) -> tuple[Any, tuple[str, ...]]:
    """From {buyer: {good: value}}, where a good that a buyer leaves out is worth 0 to her."""
    columns = {name: j for j, name in enumerate(goods or ())}
    rows, places = {name: i for i, name in enumerate(buyers)}, []
    for name, bids in zip(_names(list(values), "values") or (), values.values(), strict=True):
        place = f"values[{quoted(name)}]"
        if name not in rows:
            raise BadInput(f"{place}: this is not one of the buyers, who each need a budget")
        if not isinstance(bids, Mapping):
            raise BadInput(f'{place}: expected her values by good, such as {{"shoes": 5}}')
        for good, cell in zip(
            (bids and _names(list(bids), place)) or (), bids.values(), strict=True
        ):
            if goods and good not in columns:
                raise BadInput(f"{place}: {quoted(good)} is not one of the goods")
            places.append((rows[name], columns.setdefault(good, len(columns)), cell))
    if not places:
        raise BadInput("values: nobody has a value for any good")
    i, j, cells = zip(*places, strict=True)
    return table_of(len(buyers), len(columns), i, j, cells), tuple(columns)
