"""The equilibrium solvers beside the paper's recipe: CP2, freshly built in CVXPY, for Clarabel.

    python benchmarks/solvers.py [--quick]

Times are medians of CPU time. Ours include the exact check; the baseline starts from arrays of
floats. Memory is the growth of a fresh process's peak during one solve (not measured on Windows).
"""

import os

os.environ.setdefault("OMP_NUM_THREADS", "1")  # idle threads that spin would count as CPU time

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import cvxpy as cp
import numpy as np

from pacecheck.mechanisms.equilibrium import solve
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.samples import uniform_market

# Mechanism, buyers, goods, markets, and the least speed-up that passes.
CASES = (
    ("first-price", 3, 3, 41, 20),
    ("first-price", 50, 100, 9, 3),
    ("first-price", 200, 400, 3, 3),
    ("position", 3, 3, 15, 0),
    ("position", 30, 20, 3, 0),
    ("shared-capacity", 3, 3, 15, 0),
    ("shared-capacity", 80, 80, 3, 0),
    ("matching", 3, 3, 15, 0),
    ("matching", 80, 80, 3, 0),
    ("outcomes", 3, 3, 15, 0),
    ("outcomes", 30, 60, 3, 0),
)


def clarabel(mechanism: str, values: Any, budgets: Any, options: dict[str, Any]) -> Any:
    n, m = values.shape
    if mechanism == "outcomes":
        lottery = cp.Variable(m, nonneg=True)
        received, rows = values @ lottery, [cp.sum(lottery) == 1]
    elif mechanism == "position":
        slots = [(q, cp.Variable((n, m), nonneg=True)) for q in options["qualities"][:n]]
        received = cp.sum(cp.multiply(values, sum(q * x for q, x in slots)), axis=1)
        rows = [sum(x for _, x in slots) <= 1, *(cp.sum(x, axis=0) <= 1 for _, x in slots)]
    else:
        x = cp.Variable((n, m), nonneg=True)
        received = cp.sum(cp.multiply(values, x), axis=1)
        rows = [cp.sum(x, axis=0) <= options.get("capacities", 1)]
        if mechanism == "shared-capacity":
            rows.append(x <= options["limits"])
        if mechanism == "matching":
            rows.append(cp.sum(x, axis=1) <= 1)
    utility, leftover = cp.Variable(n), cp.Variable(n, nonneg=True)
    objective = cp.Maximize(budgets @ cp.log(utility) - cp.sum(leftover))
    rows += [utility <= received + leftover, leftover <= budgets]
    cp.Problem(objective, rows).solve(solver=cp.CLARABEL)
    return budgets / utility.value


def contestants(market: Market) -> list[Callable[[], Any]]:
    values, budgets = np.array(market.values, float), np.array(market.budgets, float)
    options = {key: np.array(item, float) for key, item in market.options.items()}
    return [partial(solve, market), partial(clarabel, market.mechanism, values, budgets, options)]


def seconds(run: Callable[[], Any]) -> float:
    """Repeats a short call, since the CPU clock may tick only every few milliseconds."""
    start, calls = time.process_time(), 0
    while (spent := time.process_time() - start) < 0.05:
        run()
        calls += 1
    return spent / calls


def peak_megabytes(mechanism: str, n: int, m: int, contestant: int) -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    contestants(uniform_market(mechanism, 12, 14, 0))[contestant]()  # loads its libraries
    run = contestants(uniform_market(mechanism, n, m, 0))[contestant]
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    run()
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return grown / (2**20 if sys.platform == "darwin" else 2**10)


def memory(mechanism: str, n: int, m: int) -> str:
    # A forked server's children start with a small peak; a spawned one inherits this process's.
    context = get_context("spawn" if sys.platform == "win32" else "forkserver")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        ours, theirs = pool.map(partial(peak_megabytes, mechanism, n, m), (0, 1))
    return f"{ours:.0f} / {theirs:.0f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="first price only, and no memory")
    quick = parser.parse_args().quick
    print("| market | ours, ms | Clarabel, ms | speed-up | its error | MB, ours / its |")
    print("|---|---|---|---|---|---|")
    missed = []
    for mechanism, n, m, count, target in CASES[:3] if quick else CASES:
        for run in contestants(uniform_market(mechanism, 12, 14, 0)):
            run()
        times, error = [], 0.0
        for seed in range(count):
            runs = contestants(uniform_market(mechanism, n, m, seed))
            times.append([seconds(run) for run in runs])
            if seed == 0:
                error = abs(np.array(runs[0]().multipliers, float) - runs[1]()).max()
        ours, theirs = (1000 * statistics.median(column) for column in zip(*times, strict=True))
        name = f"{mechanism} {n}×{m}"
        peak = "" if quick or n < 50 else memory(mechanism, n, m)
        print(
            f"| {name} | {ours:.2f} | {theirs:.1f} | {theirs / ours:.1f} | {error:.0e} | {peak} |",
            flush=True,
        )
        if theirs < target * ours:
            missed.append(f"{name} is less than {target} times faster")
    print(*missed, sep="\n")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
