"""The paper's three pacing dynamics, in floats, and the step sizes that its theorems allow."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# From multipliers to one number per buyer: her payment, or the value that she receives.
Response = Callable[[Floats], Floats]


class Round(NamedTuple):
    multipliers: Floats
    payments: Floats


def pace(received: Response, budgets: Floats, start: Floats, value_bound: float) -> Iterator[Round]:
    """Each buyer bids her budget over the average value that she has received so far.

    `received` gives the unpaced values at an outcome that maximises the total bid.
    """
    floor = np.minimum(1, budgets / value_bound)
    multipliers, total = start, np.zeros_like(budgets)
    for rounds in itertools.count(1):
        values = received(multipliers)
        yield Round(multipliers, multipliers * values)
        total = total + values
        multipliers = np.maximum(floor, budgets / np.maximum(budgets, total / rounds))


def borgs(pay: Response, budgets: Floats, start: Floats, step: float) -> Iterator[Round]:
    """A buyer over her budget steps down, and any other steps up, by the same factor."""
    multipliers, factor = start, math.exp(step)
    while True:
        payments = pay(multipliers)
        yield Round(multipliers, payments)
        raised = np.minimum(1, multipliers * factor)
        multipliers = np.where(payments > budgets, multipliers / factor, raised)


def multiplicative_weights(
    pay: Response, budgets: Floats, start: Floats, step: float
) -> Iterator[Round]:
    """A buyer's log-multiplier moves in proportion to what is left of her budget."""
    multipliers = start
    while True:
        payments = pay(multipliers)
        yield Round(multipliers, payments)
        multipliers = np.minimum(1, multipliers * np.exp(step * (budgets - payments)))


def overspending(payments: Floats, budgets: Floats) -> Floats:
    """Each buyer's spending beyond her budget, as a share of it."""
    return np.maximum(0, payments / budgets - 1)


def needlessly_paced(state: Round, budgets: Floats, gamma: float) -> NDArray[np.bool_]:
    """Who breaks approximate no-unnecessary-pacing."""
    return (state.payments < (1 - gamma) * budgets) & (state.multipliers < 1 - gamma)


def largest_borgs_step(budgets: Floats, value_bound: float, delta: float, gamma: float) -> float:
    return gamma * delta * float(budgets.min()) / (len(budgets) * value_bound)


def borgs_horizons(
    budgets: Floats, start: Floats, value_bound: float, gamma: float, step: float, kappa: float = 1
) -> tuple[float, float]:
    """The rounds after which budgets hold, and after which both conditions do.

    The first is as printed but never negative, which is the repair that the theorem needs.
    """
    feasible = max(0.0, math.log(value_bound / budgets.min() / (1 + gamma)) / (kappa * step))
    return feasible, 2 * feasible - math.log(start.min()) / step


def weights_step_is_allowed(
    step: float, budgets: Floats, value_bound: float, delta: float, gamma: float, mu: float
) -> bool:
    """Whether some ζ puts `step` in the interval of the theorem on multiplicative weights."""
    smallest = float(budgets.min())
    rivals = (float(budgets.sum()) - smallest) / smallest
    # Both ends of the interval grow with ζ, so try the least ζ whose upper end reaches the step.
    zeta = step * (1 - gamma) * rivals * value_bound / delta
    if step > delta / value_bound or zeta >= min(gamma, 1 - gamma):
        return False
    return math.log((1 - gamma) / (1 - gamma - zeta)) <= step * (gamma - zeta) * mu * smallest
