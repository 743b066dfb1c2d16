"""Guesses at a combination of terms that is never negative. The kernel checks each one used."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import comb
from typing import Any

import numpy as np

from pacecheck.mechanisms.linear import Infeasible, Row, maximize

Guess = dict[int, Fraction]
_MOST_SIMPLE = 150_000
_MOST_FITTED = 25
_NOISE = 1e-9


@cache
def _simple(count: int) -> Any:
    """Few terms and small whole weights, the simplest first."""
    blocks, rows = [np.zeros((0, count), dtype=np.int8)], 0
    for support in range(1, min(count, 6) + 1):
        sizes = (1, -1, 2, -2) if support < 5 else (1, -1)
        weights = [w for w in product(sizes, repeat=support) if sum(map(abs, w)) <= support + 1]
        weights = [w for w in weights if min(map(abs, w)) == 1]
        rows += comb(count, support) * len(weights)
        if rows > _MOST_SIMPLE:
            break
        for places in combinations(range(count), support):
            block = np.zeros((len(weights), count), dtype=np.int8)
            block[:, places] = weights
            blocks.append(block)
    table = np.concatenate(blocks)
    return table[np.argsort(np.abs(table).sum(axis=1), kind="stable")]


def _signs(table: Any, point: Sequence[Fraction]) -> Any:
    """-1 where a row's combination is plainly negative."""
    top = max(map(abs, point), default=0) or 1
    scaled = np.array([float(entry / top) for entry in point])
    return -((table @ scaled) < -_NOISE * (np.abs(table) @ np.abs(scaled))).astype(int)


class Guesses:
    def __init__(self, count: int) -> None:
        self._left = _simple(count)
        self._points: list[Sequence[Fraction]] = []
        self._fitted: list[Guess] = []

    def learn(self, point: Sequence[Fraction]) -> None:
        """The terms can take these values, so no guess may be negative there."""
        self._points.append(point)
        self._left = self._left[_signs(self._left, point) == 0]

    def against(self, target: Sequence[Fraction]) -> Guess | None:
        """A new guess that is negative at the target."""
        (places,) = np.nonzero(_signs(self._left, target))
        if len(places):
            row, self._left = self._left[places[0]], np.delete(self._left, places[0], axis=0)
            return {k: Fraction(int(weight)) for k, weight in enumerate(row) if weight}
        guess = self._fit(target) if len(self._fitted) < _MOST_FITTED else None
        if not guess or guess in self._fitted:
            return None
        self._fitted.append(guess)
        return guess

    def _fit(self, target: Sequence[Fraction]) -> Guess | None:
        """The smallest weights that fit, by a linear program, rounded as far as they still fit."""
        count = len(target)

        def signed(point: Sequence[Fraction]) -> dict[int, Fraction]:
            return dict(enumerate([*point, *(-entry for entry in point)]))

        rows = [Row(signed(target), "<=", -1), *(Row(signed(p), ">=", 0) for p in self._points)]
        try:
            parts = maximize(2 * count, rows, dict.fromkeys(range(2 * count), -1)).point
        except Infeasible:
            return None
        weights = [parts[k] - parts[count + k] for k in range(count)]
        top = max(map(abs, weights))
        for bottom in (2, 4, 10, 100, 10**4, 10**12):
            guess = {k: (w / top).limit_denominator(bottom) for k, w in enumerate(weights)}
            at = [sum(c * p[k] for k, c in guess.items()) for p in (target, *self._points)]
            if at[0] < 0 and all(value >= 0 for value in at[1:]):
                return {k: c for k, c in guess.items() if c}
        return None
