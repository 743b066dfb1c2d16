"""Pacing equilibria of smoothed rules, and of rules whose payments are continuous anyway.

Floats make a guess, and exact arithmetic encloses the greatest budget-feasible vector around it.
Any feasible vector bounds that from below. Under A1 with A2 or A4, any vector at which each buyer
is unpaced or spends at least her budget bounds it from above.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

import numpy as np

from pacecheck.logic.evaluation.numbers import Ball, Undecided, enclose
from pacecheck.mechanisms.markets.market import Matrix, Vector
from pacecheck.mechanisms.markets.numbers import check_delta
from pacecheck.mechanisms.rules import NoExactForm, Rule, enclosures
from pacecheck.mechanisms.rules.exact_numbers import ONE, Number
from pacecheck.mechanisms.rules.ranked import Position
from pacecheck.mechanisms.rules.served import Tariff
from pacecheck.mechanisms.rules.sharing import Proportional
from pacecheck.mechanisms.smoothing.float_search import Pay, Search
from pacecheck.mechanisms.smoothing.quadrature import (
    Floats,
    position_payments,
    proportional_payments,
)
from pacecheck.mechanisms.smoothing.tariffs import greatest_affordable
from pacecheck.support.errors import BadInput

MOST_WORK = 30_000  # buyers² × goods: a Newton step runs the rule twice for each buyer
_MARGINS = (1e-13, 1e-10, 1e-7)
_DESCENT_SWEEPS = 60
_TINY = 36  # values


class NotFound(ArithmeticError):
    """The search found no equilibrium. Without A1 there may be none."""


@dataclass(frozen=True)
class SmoothEquilibrium:
    """`bounds` are rigorous lower and upper bounds on the greatest budget-feasible vector.

    `is_equilibrium` says that `multipliers` themselves meet the definition, exactly.
    """

    multipliers: Vector
    is_equilibrium: bool
    bounds: tuple[Vector, Vector] | None

    @property
    def status(self) -> Literal["exact", "enclosed", "approximate"]:
        """What is known of `multipliers` as the greatest feasible vector."""
        if self.bounds is None:
            return "approximate"
        return "exact" if self.bounds[0] == self.bounds[1] else "enclosed"


def smooth_equilibrium(
    rule: Rule, values: Matrix, budgets: Vector, delta: Fraction | None
) -> SmoothEquilibrium:
    """The equilibrium of the rule smoothed by `delta`, or with None, of the rule as it is.

    Raises NoExactForm if the rule cannot be smoothed, and NotFound if the search fails.
    """
    if delta is not None:
        check_delta(delta)
    if isinstance(rule, Tariff) and (delta or "continuous" in rule.meets):
        rows = zip(values, budgets, strict=True)
        return known_as([greatest_affordable(rule, *row, delta).multiplier for row in rows])
    problem = _Problem(rule, values, budgets, delta)
    if problem.may_be_linear() and (exact := problem.exact_at(problem.as_if_linear())):
        return exact
    search, logs = problem.guess()
    guess = _fractions(logs)
    for digits in (3, 6):
        simple = tuple(_simplified(alpha, 10**digits) for alpha in guess)
        close = np.allclose(
            np.array(simple, float), np.exp(logs), rtol=1e-13 / search.width, atol=0
        )
        if close and (exact := problem.exact_at(simple)):
            return exact
    return SmoothEquilibrium(guess, False, problem.bounds_around(search, logs))


def grows_long(rule: Rule, values: Matrix, delta: Fraction | None) -> bool:
    """Whether each payment has all rivals' bids in its denominators, in a market that is not tiny.

    Floats then rule out what they can, and balls confirm the bounds.
    """
    is_ratio = hasattr(rule, "float_payments") or (type(rule) is Proportional and delta is None)
    return is_ratio and len(values) * len(values[0]) > _TINY


def as_balls(multipliers: Sequence[Fraction]) -> tuple[Number, ...]:
    return tuple(Ball(enclose(alpha)) for alpha in multipliers)


def known_as(multipliers: Sequence[Number]) -> SmoothEquilibrium:
    """From the greatest feasible vector itself, whose irrational entries are balls."""
    lower, upper = zip(*map(ends, multipliers), strict=True)
    return SmoothEquilibrium(lower, lower == upper, (lower, upper))


def ends(number: Number) -> tuple[Fraction, Fraction]:
    """Fractions between which a fraction or a ball lies."""
    if not isinstance(number, Ball):
        return number, number
    low, high = (end.man_exp() for end in (number.interval.lower(), number.interval.upper()))
    return int(low[0]) * Fraction(2) ** int(low[1]), int(high[0]) * Fraction(2) ** int(high[1])


@dataclass(frozen=True)
class _Problem:
    rule: Rule
    values: Matrix
    budgets: Vector
    delta: Fraction | None

    @property
    def unique(self) -> bool:
        meets = self.rule.meets
        return "A1" in meets and ("A2" in meets or "A4" in meets)

    def payments(self, multipliers: Sequence[Number], *, exactly: bool = True) -> Sequence[Number]:
        if not exactly and grows_long(self.rule, self.values, self.delta):
            multipliers = as_balls(multipliers)
        bids = [[a * v for v in row] for a, row in zip(multipliers, self.values, strict=True)]
        with enclosures():
            if self.delta is None:
                return self.rule.run(bids)[1]
            return self.rule.smoothed_payments(bids, self.delta)

    def may_be_linear(self) -> bool:
        if not grows_long(self.rule, self.values, self.delta):
            return True
        search = self.search()
        with np.errstate(all="ignore"):
            alpha = np.minimum(1.0, search.budgets / search.pay(np.ones(len(self.budgets))))
            spent = search.pay(alpha) / search.budgets
        return not ((spent > 1 + 1e-9) | ((alpha < 1) & (spent < 1 - 1e-9))).any()

    def as_if_linear(self) -> Vector | None:
        """The answer if each payment is proportional to the buyer's own multiplier."""
        try:
            unpaced = [ends(paid)[0] for paid in self.payments([ONE] * len(self.budgets))]
        except NoExactForm:
            return None
        return tuple(b / max(p, b) for p, b in zip(unpaced, self.budgets, strict=True))

    def exact_at(self, multipliers: Vector | None) -> SmoothEquilibrium | None:
        if multipliers is None or not self._holds(multipliers, feasible=True, spent=True):
            return None
        if self.unique or min(multipliers) == 1:
            return SmoothEquilibrium(multipliers, True, (multipliers, multipliers))
        upper = self._descent()
        return SmoothEquilibrium(multipliers, True, (multipliers, upper) if upper else None)

    def _holds(self, multipliers: Vector, *, feasible: bool = False, spent: bool = False) -> bool:
        """That nobody overspends, if `feasible`; that no paced buyer underspends, if `spent`."""
        try:
            return all(
                (not feasible or paid <= budget) and (not spent or alpha == 1 or paid >= budget)
                for alpha, paid, budget in zip(
                    multipliers,
                    self.payments(multipliers, exactly=feasible and spent),
                    self.budgets,
                    strict=True,
                )
            )
        except (NoExactForm, Undecided):
            return False

    def search(self) -> Search:
        return Search(self._float_payments(), np.array(self.budgets, float), float(self.delta or 1))

    def _float_payments(self) -> Pay:
        rule, values = self.rule, np.array(self.values, float)
        if self.delta is not None:
            delta, power = float(self.delta), float(rule.elasticity)
            if type(rule) is Proportional and (len(values) > 3 or power % 1):
                weights = None if rule.weights is None else np.array(rule.weights, float)
                return lambda a: proportional_payments(
                    a[:, None] * values, delta, power, weights=weights, digits=15
                )
            if type(rule) is Position and rule.reserves is None and len(values) > 3:
                slots = {rule.slots(j) for j in range(values.shape[1])}
                if len(slots) == 1:
                    qualities = np.array(slots.pop(), float)
                    return lambda a: position_payments(
                        a[:, None] * values, qualities, delta, power, nodes=6
                    )
        if len(values) * values.size > MOST_WORK:
            raise BadInput(f"this mechanism is solved only up to buyers² × goods = {MOST_WORK:,}")
        if type(rule) is Proportional and grows_long(rule, self.values, self.delta):
            claims = values * np.array(rule.weights or [1] * len(values), float)[:, None]

            def pay(a: Floats) -> Floats:
                shares = a[:, None] * claims / np.maximum(a @ claims, 1e-300)
                return np.asarray(((a[:, None] * values) ** float(rule.power) * shares).sum(axis=1))

            return pay
        if quick := getattr(rule, "float_payments", None):
            return lambda a: quick(a[:, None] * values, float(self.delta or 0))
        return lambda a: np.array([float(ends(p)[0]) for p in self.payments([*map(Fraction, a)])])

    def guess(self) -> tuple[Search, Floats]:
        """Starts from heavy smoothing, under which Newton's method has a wide reach."""
        search, logs = self.search(), np.zeros(len(self.budgets))
        delta = Fraction(1, 2)
        while self.delta is not None and delta > 2 * self.delta:
            milder = replace(self, delta=delta).search().settle(logs)
            if milder is None and not self.unique:
                break
            logs, delta = logs if milder is None else milder, delta / 2
        for _ in range(0 if self.unique else 8):
            logs = search.sweep(logs)  # Under A1 these descend towards the greatest equilibrium.
        if (settled := search.settle(logs, 7 if self.unique else 4)) is None:
            raise NotFound("the search found no equilibrium")
        return search, settled

    def bounds_around(self, search: Search, logs: Floats) -> tuple[Vector, Vector] | None:
        if "A1" not in self.rule.meets:
            return None
        lower = self._bound(search, logs, -1)
        upper = self._bound(search, logs, 1) if self.unique else self._descent()
        return (lower, upper) if lower and upper else None

    def _bound(self, search: Search, logs: Floats, side: int) -> Vector | None:
        """The equilibrium of slightly smaller or larger budgets, if that is confirmed a bound."""
        for margin in _MARGINS:
            budgets = search.budgets * (1 + side * margin / search.width)
            near = replace(search, budgets=budgets).settle(logs, 2)
            if near is not None and self._holds(
                _fractions(near), feasible=side < 0, spent=side > 0
            ):
                return _fractions(near)
        return None

    def _descent(self) -> Vector | None:
        """An upper bound from A1 and A5. If a buyer overspends when the others bid their upper
        bounds, she overspends at every higher multiplier of hers and every lower one of theirs.
        """
        if not {"A1", "A5"} <= self.rule.meets:
            return None
        search, upper = self.search(), [ONE] * len(self.budgets)
        for _ in range(_DESCENT_SWEEPS):
            before = list(upper)
            for i, budget in enumerate(self.budgets):
                response = search.response(np.log(np.array(upper, float)), i)
                trial = [*upper[:i], Fraction(np.exp(response + 1e-13)), *upper[i + 1 :]]
                if trial[i] < upper[i] and ends(self.payments(trial, exactly=False)[i])[0] > budget:
                    upper = trial
            if all(new > old * (1 - 1e-14) for new, old in zip(upper, before, strict=True)):
                break
        return tuple(upper)


def _fractions(logs: Floats) -> Vector:
    return tuple(map(Fraction, np.exp(logs)))


def _simplified(alpha: Fraction, largest: int) -> Fraction:
    return 1 / (1 / alpha).limit_denominator(largest)
