"""Random markets as the paper describes them, and the calibration of their budgets."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from pacecheck.experiments.experiment import Configuration
from pacecheck.mechanisms.dynamics import Floats

NARROW = "λ uniform on [L/2, 3L/2]"
FROM_ZERO = "λ uniform on [0, 2L]"


@dataclass(frozen=True)
class Instance:
    setting: Configuration
    values: Floats
    budgets: Floats
    # Each buyer's limit on each resource, which only shared capacity uses.
    limits: Floats
    # The first multipliers of any dynamics.
    start: Floats

    @property
    def capacities(self) -> Floats:
        return np.asarray(self.limits.sum(axis=0) / 2)

    @property
    def fair_shares(self) -> Floats:
        """What each buyer would get if every good went to a buyer at random."""
        return np.asarray(self.values.sum(axis=1) / self.setting.n)

    @property
    def value_bound(self) -> float:
        """The most that any buyer gets from any outcome: the least V̄ that the model allows."""
        shares = self.limits if self.setting.mechanism == "shared-capacity" else 1
        return float((self.values * shares).sum(axis=1).max())

    def scaled(self, factor: float) -> "Instance":
        return replace(self, budgets=self.budgets * factor)


def draw(setting: Configuration, seed: int) -> list[Instance]:
    """The setting's markets, with budgets λ_i Σ_j v_ij / n for λ of mean 1."""
    return [_draw(setting, setting.random(seed, market)) for market in range(setting.markets)]


def _draw(setting: Configuration, random: np.random.Generator) -> Instance:
    values = random.random((setting.n, setting.m))
    uniform = 1 - random.random(setting.n)
    factors = 2 * uniform if setting.budget_law == "from zero" else 0.5 + uniform
    start = 1 - random.random(setting.n)
    limits = random.uniform(0.4, 1, values.shape)
    return Instance(setting, values, factors * values.sum(axis=1) / setting.n, limits, start)


def calibrated(
    instances: Sequence[Instance],
    slack: Callable[[Instance], float],
    target: float,
    *,
    buyers: int,
    guess: float = 1,
) -> tuple[float, list[Instance]]:
    """One scale L for all budgets at which `slack`, which rises with them, averages `target`.

    The average is over the first markets, enough of them to hold `buyers` buyers.
    """
    pilots = instances[: math.ceil(buyers / instances[0].setting.n)]

    @functools.cache
    def excess(log_scale: float) -> float:
        return float(np.mean([slack(pilot.scaled(2**log_scale)) for pilot in pilots])) - target

    near = math.log2(guess)
    stride = -1.5 if excess(near) > 0 else 1.5
    for _ in range(20):
        if excess(near) * excess(near + stride) <= 0:
            scale = 2 ** float(brentq(excess, near, near + stride, xtol=0.05))
            return scale, [instance.scaled(scale) for instance in instances]
        near += stride
    raise ArithmeticError(f"no scale of budgets reaches {target} in {instances[0].setting}")
