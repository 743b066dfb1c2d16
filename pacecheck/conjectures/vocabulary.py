"""The symbols that a conjecture is written in, before and after a change to the market."""

from dataclasses import dataclass
from functools import cache

from pacecheck.logic.kernel.sorts import INT, REAL, Sort, function, index_sort
from pacecheck.logic.kernel.terms import Term, variable

BID_MAXIMIZING = (
    "first-price", "position", "multi-unit", "matching", "shared-capacity", "outcomes",
)  # fmt: skip
MECHANISMS = (*BID_MAXIMIZING, "proportional", "second-price")
PRICED = ("first-price", "second-price")
CHANGES = ("add-buyer", "add-good", "raise-budget", "raise-value")

TOTALS = ("revenue", "welfare", "liquid_welfare", "optimal_liquid_welfare")
PER_BUYER = ("budget", "alpha", "payment", "value", "utility")
NAMES = ("n", "m", "v", "x", "price", *PER_BUYER, *TOTALS)


@dataclass(frozen=True, eq=False)
class Numbering:
    """Buyers or goods, counted from 0. `at` is undefined outside 0, ..., count - 1."""

    word: str
    sort: Sort
    count: Term
    at: Term
    number: Term
    kept: Term | None  # where an element was added: what each old one has become


def _numbering(word: str, count: str, old: Numbering | None = None) -> Numbering:
    prefix = "new." if old else ""
    sort = index_sort(("New" if old else "") + word.title())
    return Numbering(
        word,
        sort,
        variable(prefix + count, INT),
        variable(prefix + word, function(INT, sort)),
        variable(f"{prefix}number_of_{word}", function(sort, INT)),
        variable(f"same_{word}", function(old.sort, sort)) if old else None,
    )


BUYERS, GOODS = _numbering("buyer", "n"), _numbering("good", "m")
MORE_BUYERS, MORE_GOODS = _numbering("buyer", "n", BUYERS), _numbering("good", "m", GOODS)
NUMBERINGS = {each.sort: each for each in (BUYERS, GOODS, MORE_BUYERS, MORE_GOODS)}
INDEXING = {
    symbol: each
    for each in NUMBERINGS.values()
    for symbol in (each.at, each.number, each.kept)
    if symbol is not None
}
AMOUNT = variable("d", REAL)


class Side:
    """One market and its equilibrium. `best` is an outcome of the greatest liquid welfare."""

    def __init__(self, prefix: str, buyers: Numbering, goods: Numbering) -> None:
        self.buyers, self.goods = buyers, goods
        vector, table = function(buyers.sort, REAL), function(buyers.sort, goods.sort, REAL)
        sorts = {
            **dict.fromkeys(("v", "x", "best"), table),
            **dict.fromkeys((*PER_BUYER, "best_value"), vector),
            **dict.fromkeys(TOTALS, REAL),
            "price": function(goods.sort, REAL),
        }
        self.symbols = {name: variable(prefix + name, sort) for name, sort in sorts.items()}
        self.symbols |= {"n": buyers.count, "m": goods.count}

    def __getitem__(self, name: str) -> Term:
        return self.symbols[name]


BEFORE = Side("", BUYERS, GOODS)


@cache
def after(change: str) -> Side:
    buyers = MORE_BUYERS if change == "add-buyer" else BUYERS
    return Side("new.", buyers, MORE_GOODS if change == "add-good" else GOODS)


def concerned(change: str) -> dict[str, Term]:
    """The buyer k and the good g that a change concerns, and its amount d."""
    side = after(change)
    names = {"k": variable("k", side.buyers.sort), "g": variable("g", side.goods.sort), "d": AMOUNT}
    wanted = {"add-good": "g", "raise-value": "kgd"}.get(change, "kd")
    return {name: names[name] for name in wanted}
