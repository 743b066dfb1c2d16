"""A rough look at a thousand small markets at once, in floats, for the mechanisms that are slow to
solve exactly. It only picks the cases that are then judged."""

from fractions import Fraction
from functools import cache, lru_cache, reduce
from operator import attrgetter, getitem
from typing import Any

import numpy as np

from pacecheck.conjectures.cases import MarketCandidate, market_candidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.grounding import Grounder
from pacecheck.conjectures.quantities import Reading
from pacecheck.conjectures.random_markets import Size
from pacecheck.conjectures.vocabulary import NUMBERINGS, inputs
from pacecheck.counterexamples.smt.grounding import NoFiniteForm
from pacecheck.logic.kernel.language import all_of, implies
from pacecheck.logic.kernel.sorts import REAL, Sort
from pacecheck.logic.kernel.terms import Term, as_sort, subterms, variable
from pacecheck.mechanisms.conditions import Conditions
from pacecheck.mechanisms.registry import CONDITIONS

BATCH = 1000
_PICKED = 4
_ROUNDS = 150
_EQUAL = 2e-3  # the floats are no better than this
_ARITHMETIC = {
    "add": np.add, "sub": np.subtract, "mul": np.multiply, "div": np.divide, "neg": np.negative,
    "abs": np.abs, "not": np.negative, "min": np.minimum, "max": np.maximum, "real": np.positive,
}  # fmt: skip


def promising(conjecture: Conjecture, size: Size, seed: int) -> list[MarketCandidate]:
    """The markets of this size that look most like counterexamples, if any does."""
    conditions = CONDITIONS[conjecture.mechanism]
    formula = _grounded(conjecture, size) if conditions.screened else None
    if formula is None:
        return []
    change, (n, m), random = conjecture.change, size, np.random.default_rng(seed)
    values, budgets = _draw(random, n + (change == "add-buyer"), m + (change == "add-good"))
    amount = budgets[-1] if change == "add-buyer" else random.integers(1, 9, BATCH) / 2
    new_values, new_budgets = values.copy(), budgets.copy()
    new_values[0, 0] += amount * (change == "raise-value")
    new_budgets[0] += amount * (change == "raise-budget")
    with np.errstate(all="ignore"):
        known: Any = Batch(conditions, values[:n, :m], budgets[:n])
        known.d, known.new = amount, change and Batch(conditions, new_values, new_budgets)
        margins = np.nan_to_num(_margins(formula, known), nan=np.inf)
    cases = []
    for pick in np.argsort(margins)[:_PICKED]:
        tables = {"values": _exact(values[..., pick]), "budgets": _exact(budgets[..., pick])}
        if change and change.startswith("raise"):
            tables["amount"] = _exact(amount[pick])
        cases += (
            [market_candidate(conjecture.mechanism, change, tables)] if margins[pick] < 0 else []
        )
    return cases


def _exact(numbers: Any) -> Any:
    return tuple(map(_exact, numbers)) if np.ndim(numbers) else Fraction(float(numbers))


def _draw(random: Any, n: int, m: int) -> tuple[Any, Any]:
    """The last axis runs over the batch."""
    top = random.choice((4, 10, 10, 30), BATCH)
    values = random.integers(1, top + 1, (n, m, BATCH)).astype(float)
    values *= random.random((n, m, BATCH)) > random.choice((0, 0.2, 0.4), BATCH)
    budgets = np.ceil(top * random.choice((0.5, 1, 2), BATCH) * random.random((n, BATCH))) / 2
    return values, np.maximum(budgets, 0.5)


@cache
def _vertices(conditions: Conditions, n: int, m: int) -> Any:
    return np.array(conditions.vertices(n, m), dtype=float)


class Batch(Reading):
    """Rough equilibria of many markets. Each number is an array over the batch."""

    minimum = staticmethod(np.minimum)

    def __init__(self, conditions: Conditions, v: Any, budget: Any) -> None:
        alpha = np.ones_like(budget)
        if conditions.maximizes:
            # A lottery over the vertices shifts its weight towards those with higher total bids.
            vertices = _vertices(conditions, *v.shape[:2])
            gains = np.einsum("pij,ijb->pib", vertices, v)
            weights = np.full((len(vertices), BATCH), 1 / len(vertices))
            for _ in range(_ROUNDS):
                alpha = np.minimum(1, budget / np.einsum("pb,pib->ib", weights, gains))
                weights *= (np.einsum("ib,pib->pb", alpha, gains) + 1e-50) ** 2
                weights /= weights.sum(axis=0)
            x = np.einsum("pb,pij->ijb", weights, vertices)
        else:
            for _ in range(_ROUNDS // 6):
                bids = alpha[:, None] * v
                x = conditions.shares(bids)
                alpha = np.minimum(1, alpha * np.sqrt(budget / (bids * x).sum(axis=1)))
        self.v, self.budget, self.alpha, self.x, (self.n, self.m) = v, budget, alpha, x, v.shape[:2]
        self.value = (v * x).sum(axis=1)
        self.payment = np.minimum(self.value, budget)


@lru_cache(maxsize=64)
def _grounded(conjecture: Conjecture, size: Size) -> Term | None:
    """Its unknowns are named like `new.v 1 0`. None if it cannot be worked out in floats."""

    def count(sort: Sort) -> int:
        among = NUMBERINGS[sort]
        return size[among.word == "good"] + (among.kept is not None)

    def table(name: str, sort: Sort) -> Any:
        if sort == REAL:
            return variable(name, REAL)
        return tuple(table(f"{name} {k}", sort.range) for k in range(count(sort.domain)))

    def symbol(term: Term) -> Any:
        if term.sort in NUMBERINGS:  # k and g are the added ones, or else the first
            return count(term.sort) - 1 if NUMBERINGS[term.sort].kept is not None else 0
        sizes = [sort for sort, among in NUMBERINGS.items() if among.count is term]
        return as_sort(count(sizes[0]), REAL) if sizes else table(term.data, term.sort)

    if inputs(conjecture.mentions) & {"price", "optimal_liquid_welfare"}:
        return None
    if any(part.op == "sqrt" for part in subterms(conjecture.formula)):
        return None
    grounder = Grounder(count, symbol)
    try:
        formula = grounder.formula(conjecture.formula)
    except NoFiniteForm:
        return None
    return implies(all_of(*grounder.needs), formula)


def _margins(formula: Term, known: Batch) -> Any:
    """A formula's value is its margin, which is negative where it fails."""
    values: dict[Term, Any] = {}
    for term in subterms(formula):
        op, parts = term.op, [values[arg] for arg in term.args]
        if op == "variable":
            name, *place = term.data.split()
            value = reduce(getitem, map(int, place), attrgetter(name)(known))
        elif op == "number":
            value = float(term.data)
        elif op == "pow":
            value = parts[0] ** term.data
        elif op == "if":
            value = np.where(parts[0] > 0, parts[1], parts[2])
        elif op in ("le", "lt", "eq"):
            gap = (parts[1] - parts[0]) / (np.abs(parts[0]) + np.abs(parts[1]) + 1e-9)
            value = gap - _EQUAL if op == "lt" else _EQUAL + (gap if op == "le" else -np.abs(gap))
        elif op == "implies":
            value = np.maximum(-1e3 * parts[0], parts[1])
        elif op in ("and", "or"):
            value = reduce(*((np.fmin, parts, 1.0) if op == "and" else (np.fmax, parts, -1.0)))
        else:
            value = _ARITHMETIC[op](*parts)
        values[term] = value
    return np.broadcast_to(values[formula], BATCH)
