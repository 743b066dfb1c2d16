"""The numbers behind the report's plots. They explain a witness, and no verdict rests on them."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby, islice
from typing import Any

import numpy as np

from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import alpha, alpha0, buyer, delta, eta, gamma, pay, t
from pacecheck.counterexamples.models.abstract import bids, rule
from pacecheck.counterexamples.setting import Case
from pacecheck.counterexamples.witness import Witness, to_case
from pacecheck.framework import Claim
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.kernel.language import definitions_in, exp
from pacecheck.logic.kernel.terms import subterms
from pacecheck.mechanisms import dynamics
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import rule_of
from pacecheck.mechanisms.smoothing.equilibrium import smooth_equilibrium

Plot = dict[str, Any]
Payments = Callable[[tuple[Fraction, ...]], Sequence[Any]]
_GRID = 64
_MOST_ROUNDS = 120
_DYNAMICS = {"borgs": dynamics.borgs, "weights": dynamics.multiplicative_weights}
_VECTORS = {"alpha": "α", "beta": "β", "alpha_star": "α*"}
_EXAMPLE = {"values": [[4, 1], [2, 3]], "budgets": ["12/5", 2]}


def of_witness(claim: Claim, witness: Witness) -> Plot | None:
    if "market" not in witness or "setting" in witness:
        return None
    case = to_case(witness, claim, claim.setting)
    names = {definition.name for definition in definitions_in(claim.formula)}
    stored = case.stored.keys()
    for name in names & _DYNAMICS.keys():
        if stored >= {alpha0, eta, gamma}:
            return _trajectory(case, name, by_step=exp(-eta) in set(subterms(claim.conclusion)))
    if "smoothed_allocation" in names and stored >= {alpha, buyer} and not case[alpha][case[buyer]]:
        return _jump(case)
    if "feasible" not in names or pay not in claim.setting.derived:
        return None
    payments = case.world.value(smoothed) if "smoothed" in names else case[pay]
    marks = {_VECTORS[s.data]: case[s] for s in stored if s.data in _VECTORS}
    if case.market.n == 1:
        return _payment_curve(payments, case.market.budgets[0], marks)
    if case.market.n == 2:
        return _feasible_set(payments, case.market.budgets, marks, "The witness's feasible set.")
    return None


def greatest_element() -> Plot:
    """An illustration of the theorem that the feasible set has one."""
    market, width = Market.from_mapping(_EXAMPLE), Fraction(1, 2)
    first_price = rule_of(market)
    top = smooth_equilibrium(first_price, market.values, market.budgets, width).multipliers
    return _feasible_set(
        lambda a: first_price.smoothed_payments(market.bids(a), width),
        market.budgets,
        {"greatest element": top},
        r"An illustration: first-price auctions with values $(4, 1)$ and $(2, 3)$, budgets "
        r"$(12/5, 2)$ and $\delta = 1/2$. The set is not convex, yet it has a greatest point.",
    )


def _unrounded(number: Any) -> float:
    return float(numbers.enclose(number).mid())


def _float(number: Any) -> float:
    return round(_unrounded(number), 6)


def _axis(label: str, high: float) -> dict[str, Any]:
    return {"label": label, "high": high}


def _trajectory(case: Case, name: str, *, by_step: bool) -> Plot:
    """`by_step` is whether the claim compares the multiplier with exp(-eta)."""

    def paid(multipliers: dynamics.Floats) -> dynamics.Floats:
        point = tuple(Fraction(f"{a:.9g}") for a in multipliers)
        return np.array([_unrounded(p) for p in case.world.value(smoothed)(point)])

    start = np.array(list(map(_unrounded, case[alpha0])))
    budgets = np.array(list(map(_unrounded, case.market.budgets)))
    step, share = _unrounded(case[eta]), _float(case[gamma])
    now, who = case.stored.get(t, 0), case.stored.get(buyer, 0)
    last = min(_MOST_ROUNDS, max(6, now + 3, math.ceil(-math.log(start.min()) / step) + 2))
    rounds = list(islice(_DYNAMICS[name](paid, budgets, start, step), last + 1))
    series = {
        "multiplier": [state.multipliers[who] for state in rounds],
        "share of budget spent": [state.payments[who] / budgets[who] for state in rounds],
    }
    marked = t in case.stored and now <= last
    return {
        "caption": f"Buyer {who + 1} under the dynamics. The claim compares her with the dotted "
        + ("levels." if by_step else "level.")
        + f" The points mark round {now}, the witness." * marked,
        "x": _axis("round", last),
        "y": _axis("", max(1.0, *map(max, series.values()))),
        "lines": [
            {"label": label, "points": [[k, round(float(y), 6)] for k, y in enumerate(ys)]}
            for label, ys in series.items()
        ],
        "levels": [{"label": "1 − γ", "y": 1 - share}]
        + [{"label": "exp(−η)", "y": round(math.exp(-step), 6)}] * by_step,
        "marks": [
            {"label": "", "point": [now, round(float(ys[now]), 6)]}
            for ys in series.values()
            if marked
        ],
    }


def _jump(case: Case) -> Plot:
    who = case[buyer]

    def received(own: Fraction) -> float:
        point = [own if k == who else a for k, a in enumerate(case[alpha])]
        allocation, _ = rule(case).smoothed(bids(case, point), case[delta])
        return sum(map(_float, allocation[who]))

    steps = [Fraction(1, 10**9), *(Fraction(k, _GRID) for k in range(1, _GRID + 1))]
    points = [[_float(own), received(own)] for own in steps]
    return {
        "caption": f"What buyer {who + 1} receives in expectation, as her own multiplier moves. "
        "The hollow point is the limit at 0, and the full one is the value there.",
        "x": _axis("her multiplier", 1),
        "y": _axis("smoothed allocation", max(1.0, *(y for _, y in points))),
        "lines": [{"label": "", "points": points}],
        "marks": [
            {"label": "limit", "point": points[0], "hollow": True},
            {"label": "value at 0", "point": [0, received(Fraction(0))]},
        ],
    }


def _payment_curve(payments: Payments, budget: Fraction, marks: dict[str, Any]) -> Plot:
    def at(own: Fraction) -> list[float]:
        return [_float(own), _float(payments((own,))[0])]

    points = [at(Fraction(k, _GRID)) for k in range(_GRID + 1)]
    return {
        "caption": "The only buyer's payment. A multiplier is feasible where the curve is at or "
        "below her budget.",
        "x": _axis("her multiplier", 1),
        "y": _axis("payment", 1.2 * max(_float(budget), *(y for _, y in points))),
        "lines": [{"label": "", "points": points}],
        "levels": [{"label": "budget", "y": _float(budget), "left": True}],
        "marks": [{"label": name, "point": at(vector[0])} for name, vector in marks.items()],
    }


def _feasible_set(
    payments: Payments, budgets: Sequence[Fraction], marks: dict[str, Any], words: str
) -> Plot:
    def is_feasible(column: int, row: int) -> bool:
        paid = payments((Fraction(column, _GRID), Fraction(row, _GRID)))
        return all(p <= budget for p, budget in zip(paid, budgets, strict=True))

    def edges(first: int, last: int) -> list[float]:
        return [max(0, first - 0.5) / _GRID, min(_GRID, last + 0.5) / _GRID]

    boxes = []
    for column in range(_GRID + 1):
        cells = [(is_feasible(column, row), row) for row in range(_GRID + 1)]
        for inside, run in groupby(cells, key=lambda cell: cell[0]):
            rows = [row for _, row in run]
            boxes += [edges(column, column) + edges(rows[0], rows[-1])] * inside
    return {
        "caption": f"{words} Shaded: both budgets hold, on a grid of step $1/{_GRID}$.",
        "x": _axis("multiplier of buyer 1", 1),
        "y": _axis("multiplier of buyer 2", 1),
        "boxes": boxes,
        "marks": [{"label": name, "point": list(map(_float, at))} for name, at in marks.items()],
    }
