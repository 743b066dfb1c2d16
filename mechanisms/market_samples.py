"""Seeded markets that are hard on solvers: ties, zeros, and scales from 1e-6 to 1e6."""

import random
from fractions import Fraction
from typing import Any

from mechanisms.market import Market

FAMILIES = ("first-price", "multi-unit", "position", "shared-capacity", "matching", "outcomes")


def awkward_market(mechanism: str, seed: int, *, largest: int = 6) -> Market:
    rng = random.Random(f"{mechanism} {seed}")
    n, m = rng.randint(1, largest), rng.randint(1, largest)
    top = rng.choice((1, 2, 3, 10, 1000))  # few distinct values make many ties
    zeros = rng.choice((0, 0.2, 0.6))
    scaling = rng.choice(("none", "none", "market", "buyers", "goods", "cells"))

    def power() -> Fraction:
        return Fraction(10) ** rng.randint(-6, 6)

    def scales(kind: str, count: int) -> list[Fraction]:
        return [power() if scaling == kind else Fraction(1) for _ in range(count)]

    def draw(scale: Fraction) -> Fraction:
        return rng.randint(1, top) * (power() if scaling == "cells" else scale)

    def shares(count: int) -> list[Fraction]:
        return [Fraction(rng.randint(0, 4), 4) for _ in range(count)]

    (whole,), buyers, goods = scales("market", 1), scales("buyers", n), scales("goods", m)
    values = [[draw(whole * b * g) * (rng.random() >= zeros) for g in goods] for b in buyers]
    if rng.random() < 0.2:
        values[-1] = values[0]
    budgets = [draw(whole * b * rng.choice(goods)) / rng.choice((1, 1, 2, 4)) for b in buyers]
    mapping: dict[str, Any] = {"mechanism": mechanism, "values": values, "budgets": budgets}
    if mechanism == "multi-unit":
        mapping["units"] = [rng.randint(1, 3) for _ in goods]
    elif mechanism == "position":
        auctions = [sorted(shares(rng.randint(1, 4)), reverse=True) for _ in goods]
        mapping["qualities"] = auctions if rng.random() < 0.3 else auctions[0]
    elif mechanism == "shared-capacity":
        mapping["capacities"] = [2 * share for share in shares(m)]
        if rng.random() < 0.9:
            mapping["limits"] = [shares(m) for _ in buyers]
    elif mechanism == "outcomes":
        mapping["outcomes"] = list(zip(*mapping.pop("values"), strict=True))
    elif mechanism == "proportional" and rng.random() < 0.5:
        mapping["weights"] = [rng.randint(1, 4) for _ in buyers]
    return Market.from_mapping(mapping)
