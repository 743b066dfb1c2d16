"""Auctions as divisible goods with capacities and limits, each sold to the highest bids."""

from typing import Any, NamedTuple

from pacecheck.mechanisms.polytopes import Capacities, Positions


class Layer(NamedTuple):
    """A part of column `good`. No buyer takes more than her entry of `limits`, if there are any."""

    good: int
    capacity: Any
    limits: tuple[Any, ...] | None


def layers_of(polytope: Capacities | Positions) -> list[Layer]:
    """A position auction is a sum of layers: the top k bids each get q_k − q_(k+1)."""
    if isinstance(polytope, Capacities):
        columns = list(zip(*polytope.limits, strict=True)) if polytope.limits else None
        return [
            Layer(j, capacity, columns[j] if columns else None)
            for j, capacity in enumerate(polytope.capacities)
            if capacity
        ]
    return [
        Layer(j, k * step, (step,) * polytope.n if k > 1 else None)
        for j, slots in enumerate(polytope.qualities)
        for k, quality in enumerate(slots, 1)
        if (step := quality - slots[k] if k < len(slots) else quality)
    ]
