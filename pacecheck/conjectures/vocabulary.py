"""The symbols that a conjecture is written in, before and after a change to the market."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from pacecheck.conjectures.options import BASIC_CHANGES, Options
from pacecheck.conjectures.quantities import KEY_WORDS, QUANTITIES, Quantity, Reading
from pacecheck.logic.kernel.language import lam, minimum, total
from pacecheck.logic.kernel.sorts import INT, REAL, Sort, function, index_sort
from pacecheck.logic.kernel.terms import Term, free_variables, variable
from pacecheck.mechanisms.registry import CONDITIONS

MECHANISMS = CONDITIONS

CHANGES = BASIC_CHANGES
TOTALS = tuple(name for name, q in QUANTITIES.items() if not q.axes and name not in ("n", "m"))
_HIDDEN = {"best": Quantity("bg"), "best_value": Quantity("b")}
_HIDDEN |= {word: Quantity(axes) for word, (_, axes) in KEY_WORDS.items()}


@dataclass(frozen=True, eq=False)
class Numbering:
    """Buyers or goods, counted from 0. `at` is undefined outside 0, ..., count - 1."""

    word: str
    sort: Sort
    count: Term
    at: Term
    number: Term
    kept: Term | None  # where an element was added: what each old one has become
    origin: Term | None = None  # where the last one was removed: what each of the rest was

    @property
    def growth(self) -> int:
        return (self.kept is not None) - (self.origin is not None)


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
_REMAINING = index_sort("RemainingBuyer")
FEWER_BUYERS = Numbering(
    "buyer",
    _REMAINING,
    variable("new.remaining", INT),
    variable("new.remaining_buyer", function(INT, _REMAINING)),
    variable("new.number_of_remaining_buyer", function(_REMAINING, INT)),
    None,
    variable("former_buyer", function(_REMAINING, BUYERS.sort)),
)
NUMBERINGS = {each.sort: each for each in (BUYERS, GOODS, MORE_BUYERS, MORE_GOODS, FEWER_BUYERS)}
INDEXING = {
    symbol: each
    for each in NUMBERINGS.values()
    for symbol in (each.at, each.number, each.kept, each.origin)
    if symbol is not None
}
AMOUNT = variable("d", REAL)
WIDTH, STEP, ROUND = variable("delta", REAL), variable("eta", REAL), variable("t", INT)
START = variable("start", function(BUYERS.sort, REAL))
_CONCERNED = {
    "add-buyer": "kd", "add-good": "g", "raise-budget": "kd", "raise-value": "kgd",
    "split-buyer": "kd", "merge-buyers": "k", "scale-values": "kd", "raise-reserve": "gd",
    "smooth": "d",
}  # fmt: skip


class Side(Reading):
    """One market and its equilibrium. `best` is an outcome of the greatest liquid welfare.

    `side["revenue"]` is a symbol, and `side.revenue` is what it means.
    """

    minimum = staticmethod(minimum)

    def __init__(self, prefix: str, buyers: Numbering, goods: Numbering) -> None:
        self.prefix, self.buyers, self.goods = prefix, buyers, goods
        self.symbols = {"n": buyers.count, "m": goods.count}
        vars(self).update({name: self[name] for name, q in QUANTITIES.items() if not q.formula})
        self.total_bid = self.over_buyers(lambda i: self.alpha[i] * self.value[i])

    def __getitem__(self, name: str) -> Term:
        if name not in self.symbols:
            sorts = self.sorts((QUANTITIES | _HIDDEN)[name].axes)
            sort = function(*sorts, REAL) if sorts else REAL
            self.symbols[name] = variable(self.prefix + name, sort)
        return self.symbols[name]

    def sorts(self, axes: str) -> tuple[Sort, ...]:
        return tuple((self.buyers if axis == "b" else self.goods).sort for axis in axes)

    def table(self, axes: str, entry: Callable[..., Any]) -> Any:
        if not axes:
            return entry()
        return lam(self.sorts(axes)[0], lambda i: self.table(axes[1:], partial(entry, i)))

    def add_up(self, table: Term) -> Term:
        return total(table.sort.domain, lambda i: table[i])


BEFORE = Side("", BUYERS, GOODS)


def inputs(names: Iterable[str]) -> set[str]:
    """The quantities with no formula that these are worked out from, before or after a change."""
    plain = {name.removeprefix("new.") for name in names} & set(QUANTITIES)
    return {symbol.data for name in plain for symbol in free_variables(getattr(BEFORE, name))}


def swayed_by_ties(names: Iterable[str]) -> set[str]:
    """The inputs of these quantities through which a way to break ties can change them."""
    unique = {name for name, quantity in QUANTITIES.items() if quantity.unique}
    return inputs(name for name in names if name.removeprefix("new.") not in unique) - unique


@cache
def after(change: str | None) -> Side:
    """The side of `new.`. With no change, it is that of `--versus` and `--dynamics`."""
    others = {"add-buyer": MORE_BUYERS, "split-buyer": MORE_BUYERS, "merge-buyers": FEWER_BUYERS}
    buyers = others.get(change or "", BUYERS)
    return Side("new.", buyers, MORE_GOODS if change == "add-good" else GOODS)


def concerned(change: str | None) -> dict[str, Term]:
    """The buyer k and the good g that a change concerns, and its amount d."""
    side = after(change)
    buyers = BUYERS if change == "split-buyer" else side.buyers
    names = {"k": variable("k", buyers.sort), "g": variable("g", side.goods.sort), "d": AMOUNT}
    return {name: names[name] for name in _CONCERNED.get(change or "", "")}


def parameters(options: Options) -> dict[str, Term]:
    """The words that belong to neither market."""
    found = concerned(options.change) | ({"delta": WIDTH} if options.smooth else {})
    found |= {"t": ROUND, "start": START} if options.dynamics else {}
    return found | ({"eta": STEP} if options.dynamics in ("borgs", "weights") else {})
