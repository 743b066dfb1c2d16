"""CPU time to a counterexample beside two baselines, and the reach of the discrete search.

    python benchmarks/search.py [--cap SECONDS] [--seeds N] [--part false|reach|wider]

A baseline is stopped after `cap` CPU seconds, and its ratio is then a lower bound. Imports and
shrinking are left out on every side. Figures are medians: of 9 seeds for the search, and of N for
Hypothesis.
"""

import argparse
import json
import multiprocessing
import time
from collections.abc import Callable
from contextlib import closing, suppress
from fractions import Fraction
from functools import partial
from math import inf
from pathlib import Path
from statistics import median
from typing import Any

import hypothesis
import z3
from hypothesis import strategies

import pacecheck.conjectures.float_screen  # noqa: F401  (so that its import is not timed)
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.discrete import decide
from pacecheck.conjectures.problem import ConjectureProblem
from pacecheck.conjectures.scopes import Scope
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.counterexamples.search.random_search import draw_cases
from pacecheck.mechanisms.equilibrium.programs import solve_cp2
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes import optimal_liquid_welfare

Figures = dict[str, Any]
# A conjecture, the smallest size of a counterexample (which only the Z3 baseline is told), and its
# two sides, the one that should be larger first.
ROWS: list[tuple[str, str, str | None, tuple[int, int], Callable[[Figures], tuple[Any, Any]]]] = [
    ("liquid_welfare >= 0.51 * optimal_liquid_welfare", "first-price", None, (2, 1),
     lambda f: (100 * f["revenue"], 51 * f["optimum"]())),
    ("new.revenue >= revenue", "first-price", "raise-value", (2, 2),
     lambda f: (f["new"]["revenue"], f["revenue"])),
    ("new.welfare >= welfare", "first-price", "add-buyer", (1, 1),
     lambda f: (f["new"]["welfare"], f["welfare"])),
    ("new.revenue >= revenue", "matching", "add-buyer", (2, 2),
     lambda f: (f["new"]["revenue"], f["revenue"])),
    ("new.revenue <= revenue + d", "second-price", "raise-budget", (2, 2),
     lambda f: (f["revenue"] + f["d"], f["new"]["revenue"])),
    ("sum(1 for i in buyers if alpha[i] < 1) <= 4", "first-price", None, (5, 1),
     lambda f: (4, f["paced"])),
]  # fmt: skip


class Stop(BaseException):
    """Ends a Hypothesis run at once, with no shrinking."""


def search(row: int, seed: int) -> float:
    text, mechanism, change, _, _ = ROWS[row]
    started = time.process_time()
    tally = explore(
        ConjectureProblem(read_conjecture(text, mechanism, (), change)), seed, cases=100_000
    )
    return time.process_time() - started if tally.failing else inf


def changed(change: str, values: Any, budgets: Any, d: Any, row: Any) -> tuple[Any, Any]:
    if change == "add-buyer":
        return [*values, row], [*budgets, d]
    if change == "raise-budget":
        return values, [budgets[0] + d, *budgets[1:]]
    return [[values[0][0] + d, *values[0][1:]], *values[1:]], budgets


def by_cvxpy(mechanism: str, values: Any, budgets: Any) -> Figures:
    table = tuple(tuple(map(Fraction, row)) for row in values)
    market = Market(mechanism, table, tuple(map(Fraction, budgets)))
    alpha, x, _ = solve_cp2(market)
    received = (x * values).sum(axis=1)
    return {
        "revenue": alpha @ received,
        "welfare": received.sum(),
        "paced": (alpha < 0.999).sum(),
        "optimum": lambda: float(optimal_liquid_welfare(market)[0]),
    }


def plain_hypothesis(row: int, seed: int, cap: float) -> float:
    """Up to 6 buyers and 3 goods, numbers up to 100, and a tolerance of 0.1%."""
    _, mechanism, change, _, sides = ROWS[row]
    if mechanism == "second-price":  # it has no convex program
        return inf
    started, found = time.process_time(), []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=10**7, database=None, deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )  # fmt: skip
    @hypothesis.given(strategies.data(), strategies.integers(1, 6), strategies.integers(1, 3))
    def holds(data: strategies.DataObject, n: int, m: int) -> None:
        def numbers(least: int, length: int) -> list[int]:
            return [data.draw(strategies.integers(least, 100)) for _ in range(length)]

        values, budgets = [numbers(0, m) for _ in range(n)], numbers(1, n)
        with suppress(ArithmeticError):
            figures = by_cvxpy(mechanism, values, budgets)
            if change:
                new = changed(change, values, budgets, numbers(1, 1)[0], numbers(0, m))
                figures["new"] = by_cvxpy(mechanism, *new)
            larger, smaller = sides(figures)
            found.extend([True] * bool(larger < smaller * 0.999 - 1e-3))
        if found or time.process_time() - started > cap:
            raise Stop

    with suppress(Stop):
        holds()
    return time.process_time() - started if found else inf


def by_z3(mechanism: str, v: Any, budgets: Any, solver: Any) -> Figures:
    buyers, goods = range(len(v)), range(len(v[0]))

    def unknowns(count: int) -> list[Any]:
        made = [z3.FreshReal() for _ in range(count)]
        solver.add(*(each >= 0 for each in made))
        return made

    def outcome() -> tuple[Any, Any]:
        x = [unknowns(len(goods)) for _ in buyers]
        solver.add(*(sum(row[j] for row in x) <= 1 for j in goods))
        return x, [sum(v[i][j] * x[i][j] for j in goods) for i in buyers]

    (x, value), alpha, price = outcome(), unknowns(len(buyers)), unknowns(len(goods))
    rent = unknowns(len(buyers)) if mechanism == "matching" else [0] * len(buyers)
    paid = [alpha[i] * value[i] for i in buyers]
    if mechanism == "second-price":  # with two buyers, the price is the lower bid
        bids = [(alpha[0] * v[0][j], alpha[1] * v[1][j]) for j in goods]
        paid = [sum(z3.If(a < b, a, b) * row[j] for j, (a, b) in enumerate(bids)) for row in x]
    solver.add(*(z3.Or(price[j] == 0, sum(row[j] for row in x) == 1) for j in goods))
    for i in buyers:
        solver.add(budgets[i] > 0, alpha[i] <= 1, paid[i] <= budgets[i])
        solver.add(z3.Or(alpha[i] == 1, paid[i] == budgets[i]))
        if mechanism == "matching":
            solver.add(sum(x[i]) <= 1, z3.Or(rent[i] == 0, sum(x[i]) == 1))
        for j in goods:
            slack = price[j] + rent[i] - alpha[i] * v[i][j]
            solver.add(v[i][j] >= 0, slack >= 0, z3.Or(x[i][j] == 0, slack == 0))
    return {
        "revenue": sum(paid),
        "welfare": sum(value),
        "paced": sum(z3.If(a < 1, z3.RealVal(1), z3.RealVal(0)) for a in alpha),
        "optimum": lambda: sum(map(lambda u, b: z3.If(u < b, u, b), outcome()[1], budgets)),
    }


def one_query(row: int) -> float:
    """All unknowns real, at the smallest size that has a counterexample."""
    _, mechanism, change, (n, m), sides = ROWS[row]
    started, solver = time.process_time(), z3.SolverFor("QF_NRA")
    values = [[z3.FreshReal() for _ in range(m)] for _ in range(n + 1)]
    budgets, d = [z3.FreshReal() for _ in range(n)], z3.FreshReal()
    figures = by_z3(mechanism, values[:n], budgets, solver) | {"d": d}
    if change:
        figures["new"] = by_z3(
            mechanism, *changed(change, values[:n], budgets, d, values[n]), solver
        )
    larger, smaller = sides(figures)
    solver.add(d > 0, larger < smaller)
    return time.process_time() - started if solver.check() == z3.sat else inf


def capped(job: Callable[[], float], cap: float) -> float:
    """Runs in a child, which is killed once it has used `cap` CPU seconds."""
    import psutil

    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("spawn").Process(target=_answer, args=(job, theirs))
    child.start()
    with closing(ours):
        ours.recv()
        process = psutil.Process(child.pid)
        limit = sum(process.cpu_times()[:2]) + cap
        while not ours.poll(0.05) and sum(process.cpu_times()[:2]) < limit:
            pass
        seconds: float = ours.recv() if ours.poll() else inf
    child.kill()
    child.join()
    return seconds


def _answer(job: Callable[[], float], pipe: Any) -> None:
    pipe.send("ready")
    pipe.send(job())


def false_rows(cap: float, seeds: int) -> None:
    print("| conjecture | search, s | Hypothesis + CVXPY, s | one Z3 query, s | ratio |")
    print("|---|---|---|---|---|")
    for row, (text, mechanism, change, _, _) in enumerate(ROWS):
        own = [search(row, seed) for seed in range(9)]
        sampled = median(plain_hypothesis(row, seed, cap) for seed in range(seeds))
        solved = capped(partial(one_query, row), cap)
        cells = [f"{s:.2f}" if s < inf else f"over {cap:g}" for s in (sampled, solved)]
        cells[0] = "cannot" if mechanism == "second-price" else cells[0]
        best = min(sampled, solved)
        ratio = f"{'over ' * (best == inf)}{min(best, cap) / median(own):.0f}"
        name = ", ".join(filter(None, (f"`{text}`", mechanism, change)))
        spread = f"{median(own):.3f} (worst {max(own):.2f})"
        print(f"| {name} | {spread} | {' | '.join(cells)} | {ratio} |", flush=True)


def wider_rows(cap: float) -> None:
    """No other tool states these, so the baseline is our own draws with no local search."""
    rows = json.loads((Path(__file__).parents[1] / "tests/data/conjectures-wider.json").read_text())
    print("| conjecture | search, s | random draws alone, s | ratio |")
    print("|---|---|---|---|")
    for row in (row for row in rows if row["expect"] == "false"):
        flags = iter(row["flags"])
        options = {flag.removeprefix("--"): flag == "--smooth" or next(flags) for flag in flags}
        problem = ConjectureProblem(read_conjecture(row["conjecture"], **options))
        own, plain = (
            [until_it_fails(partial(engine, problem), 1000 * seed, cap) for seed in range(5)]
            for engine in (explore, partial(draw_cases, steered=False))
        )
        name = f"`{row['conjecture']}`, {' '.join(row['flags'])}"
        figures = f"{median(own):.3f} (worst {max(own):.2f}) | {median(plain):.3f}"
        print(f"| {name} | {figures} | {median(plain) / median(own):.1f} |", flush=True)


def until_it_fails(engine: Callable[..., Any], seed: int, cap: float) -> float:
    started = time.process_time()
    while time.process_time() - started < cap:
        seed += 1
        if engine(seed, cases=300).failing:
            return time.process_time() - started
    return inf


def one_scope(row: int, size: tuple[int, int], ordered: bool) -> float:
    text, change = TRUE[row]
    conjecture = read_conjecture(text, change=change)
    decision = decide(conjecture, Scope(*size), 2**31 - 1, break_symmetries=ordered)
    return decision.seconds if decision.answer == "holds" else inf


TRUE = [
    ("liquid_welfare >= optimal_liquid_welfare / 2", None),
    ("new.revenue >= revenue", "add-buyer"),
]
SIZES = [[(3, 3), (4, 4), (6, 6), (8, 8), (10, 10), (12, 12)], [(2, 2), (3, 2), (3, 3), (4, 3)]]


def reach(cap: float) -> None:
    print("| first price, values 0..3 | size | symmetries broken, s | not broken, s |")
    print("|---|---|---|---|")
    for row, sizes in enumerate(SIZES):
        for size in sizes:
            times = [capped(partial(one_scope, row, size, each), cap) for each in (True, False)]
            cells = " | ".join(f"{s:.2f}" if s < inf else "undecided" for s in times)
            print(f"| `{TRUE[row][0]}` | {size[0]}×{size[1]} | {cells} |", flush=True)
            if min(times) == inf:
                break


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--part", choices=("false", "reach", "wider"))
    asked = parser.parse_args()
    if asked.part in (None, "false"):
        false_rows(asked.cap, asked.seeds)
    if asked.part in (None, "wider"):
        wider_rows(asked.cap)
    if asked.part in (None, "reach"):
        reach(asked.cap)
