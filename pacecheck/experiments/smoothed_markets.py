"""The smoothed markets that the Borgs and multiplicative-weights experiments share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pacecheck.experiments.experiment import Configuration, Sample, Samples
from pacecheck.experiments.float_solvers import smoothed_payments
from pacecheck.experiments.instances import Instance, calibrated, draw
from pacecheck.experiments.plot_style import BLUE, ORANGE
from pacecheck.mechanisms.dynamics import Floats

DELTA = 0.2
GAMMA = 0.1
SIZES = {10: "-", 20: "--", 30: ":"}
MECHANISMS = {"proportional": BLUE, "position": ORANGE}


def settings(markets: int, decay: float | None, **options: Any) -> list[Configuration]:
    options = {"budget_law": "narrow"} | options
    proportional = [Configuration("proportional", n, 20, markets, **options) for n in SIZES]
    return proportional + [
        Configuration("position", n, 20, markets, n, decay, **options) for n in SIZES
    ]


def half_paced(setting: Configuration, seed: int, power: int) -> tuple[float, list[Instance]]:
    """Markets whose mean equilibrium multiplier is about 1/2, and the scale of their budgets."""
    instances = draw(setting, seed)
    first = instances[0]
    spent = smoothed_payments(first, DELTA, power)(np.full(setting.n, 0.5))

    def mean_multiplier(instance: Instance) -> float:
        return float(rough_equilibrium(instance, power).mean())

    guess = float(spent.sum() / first.budgets.sum())
    return calibrated(instances, mean_multiplier, 0.5, buyers=60, guess=guess)


def rough_equilibrium(instance: Instance, power: int) -> Floats:
    """Good to about 1%, which is enough to calibrate budgets."""
    pay = smoothed_payments(instance, DELTA, power)
    multipliers = np.full(instance.setting.n, 0.5)
    for _ in range(200):
        room = np.log(instance.budgets / np.maximum(pay(multipliers), instance.budgets / 10))
        previous, multipliers = multipliers, np.minimum(1, multipliers * np.exp(room / 8))
        if np.abs(multipliers / previous - 1).max() < 1e-3:
            break
    return multipliers


def draw_curves(
    panel: Any, samples: Samples, curve: Callable[[Sample], tuple[Floats, Floats]], **labels: Any
) -> None:
    for setting, sample in samples.items():
        panel.plot(
            *curve(sample),
            color=MECHANISMS[setting.mechanism],
            linestyle=SIZES[setting.n],
            label=f"{setting.mechanism}, n = {setting.n}",
        )
    panel.set(**labels)
