"""Auctions as divisible goods with capacities and limits, each sold to the highest bids."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from flint import fmpq

from pacecheck.mechanisms.polytopes import Capacities, Positions

T = TypeVar("T")


class Layer(NamedTuple):
    """A part of column `good`. `limits` is the most that a buyer takes: one number, or hers."""

    good: int
    capacity: Any
    limits: Any = None


def exact(number: Any) -> Any:
    return fmpq(*number.as_integer_ratio())


def for_each(convert: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    """Goods are mostly alike, and then one conversion serves all."""
    if items and items[0] is items[-1] and items.count(items[0]) == len(items):
        return [convert(items[0])] * len(items)
    return list(map(convert, items))


def limits_by_good(polytope: Capacities) -> list[Any]:
    rows = polytope.limits
    if rows is None:
        return [None] * polytope.m
    if all(row is rows[0] for row in rows):
        return for_each(exact, rows[0])
    return list(zip(*rows, strict=True))


def limit_of(limits: Any, buyer: int) -> Any:
    return exact(limits[buyer]) if type(limits) is tuple else limits


def layers_of(polytope: Capacities | Positions) -> list[Layer]:
    """A position auction is a sum of layers: the top k bids each get q_k − q_(k+1)."""
    if type(polytope) is Capacities:
        parts = zip(for_each(exact, polytope.capacities), limits_by_good(polytope), strict=True)
        return [Layer(j, size, limits) for j, (size, limits) in enumerate(parts) if size]
    assert isinstance(polytope, Positions)
    auctions = enumerate(for_each(_steps, polytope.qualities))
    return [Layer(j, size, limit) for j, steps in auctions for size, limit in steps]


def _steps(qualities: Sequence[Any]) -> list[tuple[Any, Any]]:
    slots = [*map(exact, qualities), 0]
    steps = ((k, slots[k - 1] - slots[k]) for k in range(1, len(slots)))
    return [(k * step, step if k > 1 else None) for k, step in steps if step]
