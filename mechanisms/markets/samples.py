"""Seeded markets that are hard on solvers: ties, zeros, and scales from 1e-6 to 1e6."""

import random
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.registry import MECHANISMS, names

FAMILIES = names(lambda record: record.maximizes)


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
    if mechanism == "outcomes":
        mapping["outcomes"] = list(zip(*mapping.pop("values"), strict=True))
    for name, key in MECHANISMS[mechanism].items():
        if key.shape == "slots":
            auctions = [sorted(shares(rng.randint(1, 4)), reverse=True) for _ in goods]
            mapping[name] = auctions if rng.random() < 0.3 else auctions[0]
        elif key.whole:
            mapping[name] = key.filled(n, m, lambda: rng.randint(1, 3))
        elif key.shape == "per good" and not key.absent:
            mapping[name] = [2 * share for share in shares(m)]
        elif key.shape == "per buyer and good" and rng.random() < 0.9:
            mapping[name] = [shares(m) for _ in buyers]
        elif key.shape == "per buyer" and rng.random() < 0.5:
            mapping[name] = [rng.randint(1, 4) for _ in buyers]
    return Market.from_mapping(mapping)


def uniform_market(mechanism: str, n: int, m: int, seed: int, *, slots: int = 15) -> Market:
    """Values uniform on six decimals, and budgets that pace a good share of the buyers."""
    rng = random.Random(seed)

    def draw(low: float, high: float) -> Fraction:
        return Fraction(max(1, round(rng.uniform(low, high) * 10**6)), 10**6)

    values = tuple(tuple(draw(0, 1) for _ in range(m)) for _ in range(n))
    options: dict[str, Any] = {}
    supply = {"matching": min(n, m), "outcomes": n / 2, "proportional": m * 2 / 3}.get(mechanism, m)
    if "units" in MECHANISMS[mechanism]:
        options["units"], supply = (Fraction(3),) * m, 3 * m
    elif "qualities" in MECHANISMS[mechanism]:
        options["qualities"] = tuple(Fraction(3, 5) ** k for k in range(slots))
        supply = m * float(sum(options["qualities"]))
    elif "limits" in MECHANISMS[mechanism]:
        limits = options["limits"] = [[draw(0.4, 1) for _ in range(m)] for _ in range(n)]
        options["capacities"] = [sum(column) / 2 for column in zip(*limits, strict=True)]
        supply = 0.75 * float(sum(options["capacities"]))
    budgets = tuple(draw(0.1 * supply / n, 1.5 * supply / n) for _ in range(n))
    return Market(mechanism, values, budgets, options)
