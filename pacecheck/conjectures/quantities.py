"""The table of quantities: the words of a conjecture, such as `revenue` and `price[j]`.

A quantity's formula is written once and read in four ways: as a term for the prover (`Side`), in
exact numbers (`State`), in floats (`Batch`) and as arithmetic for Z3 (`Unknowns`).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any


@dataclass(frozen=True)
class Quantity:
    axes: str = ""
    """Its indices: "b" for a buyer, and "g" for a good."""
    formula: Callable[..., Any] | None = None
    """From a `Reading` and the indices, by its methods and `+ - *`. If there is none, each reading
    supplies the quantity from the market and the mechanism's record."""
    unique: bool = False
    """Whether, when buyers pay their bids, it is the same however ties are broken."""


def _liquid_welfare(s: Any) -> Any:
    return s.over_buyers(lambda i: s.minimum(s.value[i], s.budget[i]))


QUANTITIES = {
    "n": Quantity(unique=True),
    "m": Quantity(unique=True),
    "v": Quantity("bg", unique=True),
    "x": Quantity("bg"),
    "price": Quantity("g", unique=True),
    "budget": Quantity("b", unique=True),
    "alpha": Quantity("b", unique=True),
    "payment": Quantity("b"),
    "value": Quantity("b"),
    "utility": Quantity("b", lambda s, i: s.value[i] - s.payment[i], unique=True),
    "revenue": Quantity("", lambda s: s.over_buyers(lambda i: s.payment[i]), unique=True),
    "welfare": Quantity("", lambda s: s.over_buyers(lambda i: s.value[i]), unique=True),
    "liquid_welfare": Quantity("", _liquid_welfare, unique=True),
    "optimal_liquid_welfare": Quantity(unique=True),
}

KEY_WORDS = {
    "reserve": ("reserves", "g"),
    "weight": ("weights", "b"),
    "units": ("units", "g"),
    "capacity": ("capacities", "g"),
    "limit": ("limits", "bg"),
    "size": ("sizes", "b"),
    "fee": ("fee", ""),
    "power": ("power", ""),
    "cap": ("cap", ""),
    "threshold": ("threshold", ""),
    "posted_price": ("price", ""),
}
"""The word for a key of the market, with that key and its indices."""


class Reading:
    """A market at an equilibrium, in some kind of number. Its attributes are the quantities, and
    those that it does not set itself are worked out from their formulas at the first use."""

    v: Any
    zero: Any = 0
    minimum: Any = staticmethod(min)

    def __getattr__(self, name: str) -> Any:
        quantity = QUANTITIES.get(name)
        if quantity is None or quantity.formula is None:
            raise AttributeError(name)
        return vars(self).setdefault(
            name, self.table(quantity.axes, partial(quantity.formula, self))
        )

    def table(self, axes: str, entry: Callable[..., Any]) -> Any:
        if not axes:
            return entry()
        count = len(self.v if axes[0] == "b" else self.v[0])
        return tuple(self.table(axes[1:], partial(entry, k)) for k in range(count))

    def add_up(self, table: Any) -> Any:
        return sum(table, self.zero)

    def over_buyers(self, entry: Callable[[Any], Any]) -> Any:
        return self.add_up(self.table("b", entry))

    def over_goods(self, entry: Callable[[Any], Any]) -> Any:
        return self.add_up(self.table("g", entry))
