"""`pacecheck.solve` beside the better of CP2 and the sparse dual, built in CVXPY, for Clarabel.

    python benchmarks/solvers.py [--quick]

Ours starts from lists of Python floats, zeros and all, and includes reading them and the exact
check. The baselines start from arrays. Times are CPU times on one thread, taken in turns, and a
speed-up is the median over the markets. Memory is the growth of a fresh process's peak during one
solve (not measured on Windows). The status is 1 if a target is missed.
"""

import os

# Idle threads that spin would count as CPU time.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

import argparse
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from multiprocessing import get_context
from statistics import median
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
from scipy import sparse

import pacecheck
from pacecheck.mechanisms.markets.samples import uniform_market

BIDDERS = 7  # for each good of a sparse market
MOST_GROWTH = 15  # in time and in memory, for ten times the bids


class Case(NamedTuple):
    mechanism: str
    kind: str
    n: int
    m: int
    markets: int = 3
    target: float = 1

    def __str__(self) -> str:
        return f"{self.mechanism} {self.n:,}×{self.m:,}, {self.kind}"


CASES = (
    Case("first-price", "dense", 3, 3, 21, 20),
    Case("first-price", "dense", 50, 100, 9, 5),
    Case("first-price", "dense", 200, 400, 3, 5),
    Case("first-price", "sparse", 100, 100, 15, 3),
    Case("first-price", "sparse", 400, 2000, 3, 3),
    Case("first-price", "tied", 50, 200),
    Case("first-price", "tied", 50, 2000, 1),
    Case("position", "dense", 30, 20),
    Case("shared-capacity", "dense", 80, 80),
    Case("matching", "dense", 80, 80, 5),
    Case("matching", "dense", 60, 30, 5),
    Case("outcomes", "dense", 30, 60, 9),
    Case("outcomes", "dense", 100, 500),
)
GROWTH = (
    ("dense", (50, 100), (125, 400)),
    ("sparse", (400, 2000), (400, 20_000)),
    ("sparse", (400, 2000), (4000, 20_000)),
    ("tied", (50, 200), (50, 2000)),
)


def drawn(case: Case, seed: int) -> tuple[Any, Any, dict[str, Any]]:
    """Values to six decimals, or in 1..3 if tied, and budgets that pace over half of the buyers."""
    mechanism, kind, n, m = case[:4]
    if mechanism != "first-price":
        market = uniform_market(mechanism, n, m, seed)
        keys = {key: np.array(item, float) for key, item in market.options.items()}
        return np.array(market.values, float), np.array(market.budgets, float), keys
    rng = np.random.default_rng(seed)
    budgets = rng.uniform(0.1, 1.5, n) * m / n
    if kind == "tied":
        return rng.integers(1, 4, (n, m)).astype(float), np.ceil(3 * budgets), {}
    if kind == "dense":
        return rng.integers(1, 10**6, (n, m)) / 10**6, budgets.round(6), {}
    buyers = np.concatenate([rng.choice(n, BIDDERS, replace=False) for _ in range(m)])
    bids = rng.integers(1, 10**6, len(buyers)) / 10**6
    values = sparse.csr_array((bids, (buyers, np.arange(m).repeat(BIDDERS))), shape=(n, m))
    return values, budgets.round(6), {}


def cp2(mechanism: str, values: Any, budgets: Any, keys: dict[str, Any]) -> Any:
    """With a variable for each bid, under first price."""
    n, m = values.shape
    if mechanism == "first-price":
        bids = sparse.coo_array(values)
        each, x = np.arange(bids.nnz), cp.Variable(bids.nnz, nonneg=True)
        received = sparse.csr_array((bids.data, (bids.row, each)), shape=(n, bids.nnz)) @ x
        rows = [sparse.csr_array((np.ones(bids.nnz), (bids.col, each))) @ x <= 1]
    elif mechanism == "outcomes":
        lottery = cp.Variable(m, nonneg=True)
        received, rows = values @ lottery, [cp.sum(lottery) == 1]
    elif mechanism == "position":
        slots = [(q, cp.Variable((n, m), nonneg=True)) for q in keys["qualities"][:n]]
        received = cp.sum(cp.multiply(values, sum(q * x for q, x in slots)), axis=1)
        rows = [sum(x for _, x in slots) <= 1, *(cp.sum(x, axis=0) <= 1 for _, x in slots)]
    else:
        x = cp.Variable((n, m), nonneg=True)
        received = cp.sum(cp.multiply(values, x), axis=1)
        rows = [cp.sum(x, axis=0) <= keys.get("capacities", 1)]
        rows.append(x <= keys["limits"] if "limits" in keys else cp.sum(x, axis=1) <= 1)
    leftover = cp.Variable(n, nonneg=True)
    utility = received + leftover
    _clarabel(cp.Maximize(budgets @ cp.log(utility) - cp.sum(leftover)), rows)
    return np.minimum(1, budgets / utility.value)


def dual(mechanism: str, values: Any, budgets: Any, keys: dict[str, Any]) -> Any:
    """Minimises Σ p_j − Σ B_i·log α_i, with p_j ≥ α_i·v_ij for the values that are not zero."""
    n, m = values.shape
    alpha = cp.Variable(n)
    if mechanism == "outcomes":
        best = cp.Variable()
        rows = [values.T @ alpha <= best]
    else:
        bids, prices = sparse.coo_array(values), cp.Variable(m, nonneg=True)
        best, cover = cp.sum(prices), prices[bids.col]
        if mechanism == "matching":
            surplus = cp.Variable(n, nonneg=True)
            best, cover = best + cp.sum(surplus), cover + surplus[bids.row]
        rows = [cover >= cp.multiply(bids.data, alpha[bids.row])]
    _clarabel(cp.Minimize(best - budgets @ cp.log(alpha)), [*rows, alpha <= 1])
    return alpha.value


def _clarabel(objective: Any, rows: list[Any]) -> None:
    """If Clarabel gives up, its time still counts, and its error is infinite."""
    with warnings.catch_warnings(action="ignore"), suppress(cp.SolverError):
        cp.Problem(objective, rows).solve(solver=cp.CLARABEL)


def contestants(case: Case, seed: int, *, as_lists: bool = True) -> dict[str, Callable[[], Any]]:
    values, budgets, keys = drawn(case, seed)
    table = values.T if case.mechanism == "outcomes" else values
    if as_lists:
        table = (table.toarray() if sparse.issparse(table) else table).tolist()
    market = {"outcomes" if case.mechanism == "outcomes" else "values": table}
    market |= {key: item.tolist() for key, item in {"budgets": budgets, **keys}.items()}
    runs = {"ours": partial(pacecheck.solve, market, mechanism=case.mechanism, progress=False)}
    for name, recipe in {"CP2": cp2, **({} if keys else {"dual": dual})}.items():
        runs[name] = partial(recipe, case.mechanism, values, budgets, keys)
    return runs


def timed(run: Callable[[], Any]) -> tuple[float, Any]:
    """Repeats a short call, since the CPU clock may tick only every few milliseconds."""
    start, calls = time.process_time(), 0
    while (spent := time.process_time() - start) < 0.04:
        answer = run()
        calls += 1
    return spent / calls, answer


def warm_up(case: Case) -> None:
    for run in contestants(case._replace(n=25, m=30), 0).values():
        run()


def peak_megabytes(case: Case, contestant: str) -> float:
    import resource

    warm_up(case)
    run = contestants(case, 0)[contestant]
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    run()
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return grown / (2**20 if sys.platform == "darwin" else 2**10)


def memory(case: Case, baseline: str) -> str:
    if sys.platform == "win32" or case.n * case.m < 20_000:  # too little to see
        return ""
    # A forked server's children start with a small peak; a spawned one inherits this process's.
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        ours, theirs = pool.map(partial(peak_megabytes, case), ("ours", baseline))
    return f"{ours:.0f} / {theirs:.0f}"


def compared(case: Case, quick: bool) -> float:
    """Prints a row, and gives the speed-up."""
    warm_up(case)
    times: dict[str, list[float]] = {}
    errors: dict[str, float] = {}
    for seed in range(case.markets):
        # A slow baseline that is twice behind on the first market runs no more.
        best = min((own[0] for name, own in times.items() if name != "ours"), default=0)
        for name, run in contestants(case, seed).items():
            if name == "ours" or not seed or times[name][0] < max(2 * best, 0.05):
                spent, answer = timed(run)
                times.setdefault(name, []).append(spent)
                if name == "ours":
                    exact = np.array(answer.multipliers, float)
                else:
                    error = np.inf if answer is None else abs(answer - exact).max()
                    errors[name] = max(errors.get(name, 0.0), error)
    ours = times.pop("ours")
    ratios = {name: median(np.divide(own, ours[: len(own)])) for name, own in times.items()}
    better = min(ratios, key=ratios.__getitem__)
    cells = (
        *(case, f"{1000 * median(ours):.2f}", f"{1000 * median(times[better]):.1f} ({better})"),
        *(f"{ratios[better]:.1f}", f"{errors[better]:.0e}", "" if quick else memory(case, better)),
    )
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return ratios[better]


def growth(kind: str, small: tuple[int, int], large: tuple[int, int]) -> float:
    """Prints a row, and gives the larger of the growth in time and that in Python's memory."""
    cases = [Case("first-price", kind, *size) for size in (small, large)]
    ratios, peaks = [], []
    for seed in range(3):
        runs = [contestants(case, seed, as_lists=False)["ours"] for case in cases]
        before, after = (timed(run)[0] for run in runs)
        ratios.append(after / before)
    for run in runs:
        tracemalloc.start()
        run()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    sizes = " to ".join(f"{n:,}×{m:,}" for n, m in (small, large))
    print(f"| {kind}, {sizes} | {median(ratios):.1f} | {peaks[1] / peaks[0]:.1f} |", flush=True)
    return max(median(ratios), peaks[1] / peaks[0])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small first-price markets only")
    quick = parser.parse_args().quick
    print("| Market | Ours, ms | Baseline, ms | Speed-up | Its error | Peak MB, ours / its |")
    print("|---|---|---|---|---|---|")
    missed = [
        f"{case} is less than {case.target} times faster"
        for case in CASES
        if not quick or (case.mechanism == "first-price" and case.n * case.m <= 10_000)
        if compared(case, quick) < case.target
    ]
    if not quick:
        print("\n| Ten times the bids | Time | Memory |\n|---|---|---|")
        missed += [f"{row} grows too fast" for row in GROWTH if growth(*row) > MOST_GROWTH]
    print(*missed, sep="\n")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
