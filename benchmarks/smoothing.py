"""Smoothed payments by quadrature and exactly, beside Monte Carlo, in CPU time.

python benchmarks/smoothing.py
"""

import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from pacecheck.mechanisms.equilibrium.second_price import equilibria
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import make_rule
from pacecheck.mechanisms.smoothing.quadrature import (
    Floats,
    position_payments,
    proportional_payments,
)

DELTA = 0.2
SAMPLES = 1_000
SLOTS = 0.6 ** np.arange(30)


def milliseconds(work: Callable[[], object], repeats: int) -> float:
    work()
    start = time.process_time()
    for _ in range(repeats):
        work()
    return 1000 * (time.process_time() - start) / repeats


def monte_carlo(bids: Floats, mechanism: str) -> Floats:
    drawn = bids * np.random.default_rng(1).uniform(1 - DELTA, 1, (SAMPLES, len(bids), 1))
    if mechanism == "position":
        shares = SLOTS[(-drawn).argsort(axis=1).argsort(axis=1)]
    else:
        shares = drawn / drawn.sum(axis=1, keepdims=True)
    payments: Floats = (drawn * shares).sum(axis=2).mean(axis=0)
    return payments


def large_markets() -> None:
    bids = np.random.default_rng(0).random((30, 20))
    position = partial(position_payments, bids, SLOTS, DELTA)
    proportional = partial(proportional_payments, bids, DELTA)
    print(f"| 30×20 | quadrature, ms | error | {SAMPLES} samples, ms | error | ratio |")
    print("|---|---|---|---|---|---|")
    for name, work, finer in (
        ("position", position, position(nodes=16)),
        ("proportional", proportional, proportional(digits=30)),
    ):
        sampling = partial(monte_carlo, bids, name)
        ours, theirs = milliseconds(work, 200), milliseconds(sampling, 10)
        errors = [abs(result / finer - 1).max() for result in (work(), sampling())]
        print(
            f"| {name} | {ours:.2f} | {errors[0]:.0e} | {theirs:.1f} | {errors[1]:.0e} "
            f"| {theirs / ours:.0f} |"
        )


def small_markets() -> None:
    rng = np.random.default_rng(0)

    def table(n: int, m: int) -> tuple[tuple[Fraction, ...], ...]:
        return tuple(tuple(Fraction(int(k), 7) for k in row) for row in rng.integers(4, 11, (n, m)))

    tables = [table(3, 2) for _ in range(100)]
    print("\n| 3×2, exact | one run, ms | smoothed, ms | ratio |\n|---|---|---|---|")
    for name in ("first-price", "second-price", "pay-your-bid", "damped", "outcomes", "matching"):
        rule = make_rule(name)
        plain = np.mean([milliseconds(partial(rule.run, bids), 2) for bids in tables])
        smooth = np.mean(
            [milliseconds(partial(rule.smoothed, bids, Fraction(1, 2)), 1) for bids in tables]
        )
        print(f"| {name} | {plain:.2f} | {smooth:.2f} | {smooth / plain:.1f} |")
    print("\n| second price | all equilibria, ms |\n|---|---|")
    for n in (2, 3, 4):
        markets = [Market("second-price", table(n, n), table(1, n)[0]) for _ in range(10)]
        times = [milliseconds(partial(equilibria, market), 1) for market in markets]
        print(f"| {n}×{n} | {np.mean(times):.1f} |")


if __name__ == "__main__":
    large_markets()
    small_markets()
