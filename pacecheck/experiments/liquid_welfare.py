"""The liquid welfare that equilibria lose, and how close that comes to the paper's bounds."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from pacecheck.experiments.comparison import FALLS, about, at_most
from pacecheck.experiments.experiment import (
    Configuration,
    Experiment,
    Plot,
    Reported,
    Sample,
    Samples,
    only,
    pooled,
    stack,
)
from pacecheck.experiments.float_solvers import best_liquid_welfare, equilibrium, unpaced_share
from pacecheck.experiments.instances import FROM_ZERO, NARROW, calibrated, draw
from pacecheck.experiments.plot_style import BLUE, ORANGE, panels
from pacecheck.mechanisms.dynamics import Floats

SIZES = (10, 20, 40, 80)
MECHANISMS = {"shared-capacity": BLUE, "matching": ORANGE}
SMALLEST_SHOWN = 1e-4


def _settings(full: bool) -> list[Configuration]:
    main = [Configuration(name, n, n, 100 if full else 12) for name in MECHANISMS for n in SIZES]
    return main + [replace(setting, budget_law="narrow", reading=NARROW) for setting in main]


def simulate(setting: Configuration, seed: int) -> Sample:
    guess = 2 if setting.mechanism == "matching" else setting.n / 2
    scale, instances = calibrated(draw(setting, seed), unpaced_share, 0.5, buyers=2000, guess=guess)
    markets = []
    for instance in instances:
        found, best = equilibrium(instance), best_liquid_welfare(instance)
        loss = 1 - np.minimum(found.values, instance.budgets).sum() / best
        bound = -float(instance.budgets @ np.log(found.multipliers)) / best
        markets.append(
            {
                "budget_scale": scale,
                "paced": np.mean(found.multipliers < 1),
                "loss": loss,
                "bound": bound,
                # With nobody paced there is no loss and no bound.
                "realized": loss / bound if bound else np.nan,
            }
        )
    return stack(markets)


def _columns(column: str, mechanism: str, samples: Samples) -> list[Floats]:
    columns = [only(samples, mechanism=mechanism, n=n)[column] for n in SIZES]
    return [rows[~np.isnan(rows)] for rows in columns]


def _of_medians(
    column: str, mechanism: str, summary: Callable[[list[float]], float], samples: Samples
) -> float:
    return summary([float(np.median(rows)) for rows in _columns(column, mechanism, samples)])


def _median_loss(mechanism: str, n: int, samples: Samples) -> float:
    return float(np.median(only(samples, mechanism=mechanism, n=n)["loss"]))


def _change(medians: list[float]) -> float:
    return medians[-1] - medians[0]


def _range(column: str, label: str, mechanism: str, low: float, high: float) -> list[Reported]:
    return [
        Reported(
            f"{label}, {mechanism}: {end} over n",
            about(number),
            partial(_of_medians, column, mechanism, summary),
        )
        for end, number, summary in (("least", low, min), ("greatest", high, max))
    ]


def _boxes(panel: Any, columns: list[Floats], shift: float, colour: str, label: str) -> None:
    line = {"color": colour}
    panel.boxplot(
        columns,
        positions=np.arange(len(SIZES)) + shift,
        widths=0.3,
        label=label,
        manage_ticks=False,
        boxprops=line,
        whiskerprops=line,
        capprops=line,
        medianprops=line | {"linewidth": 2},
        flierprops={"markeredgecolor": colour, "markersize": 2},
    )


def _by_size(panel: Any, ylabel: str) -> None:
    panel.set(xlabel="buyers", ylabel=ylabel, yscale="log")
    panel.set_ylim(SMALLEST_SHOWN, 1.2)
    panel.set_xticks(range(len(SIZES)), SIZES)
    panel.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)


def _both_mechanisms(panel: Any, column: str, ylabel: str, samples: Samples) -> None:
    for shift, (mechanism, colour) in zip((-0.18, 0.18), MECHANISMS.items(), strict=True):
        _boxes(panel, _columns(column, mechanism, samples), shift, colour, mechanism)
    _by_size(panel, ylabel)


def _draw_loss(samples: Samples) -> Figure:
    figure, (panel,) = panels(1, 1)
    _both_mechanisms(panel, "loss", "relative loss of liquid welfare", samples)
    return figure


def _draw_bounds(samples: Samples) -> Figure:
    figure, axes = panels(1, 3)
    for panel, (mechanism, colour) in zip(axes, MECHANISMS.items(), strict=False):
        _boxes(panel, _columns("loss", mechanism, samples), -0.18, colour, "loss")
        _boxes(panel, _columns("bound", mechanism, samples), 0.18, "grey", "additive bound")
        panel.axhline(0.5, color="black", linestyle="--", linewidth=1)
        _by_size(panel, f"share of the optimum, {mechanism}")
    _both_mechanisms(axes[2], "realized", "loss over additive bound", samples)
    return figure


EXPERIMENT = Experiment(
    name="liquid-welfare",
    title="Liquid welfare and the tightness of its bounds",
    assumed=f"{FROM_ZERO}, with L set for each point so that half of the buyers are paced",
    settings=_settings,
    simulate=simulate,
    reported=[
        Reported("share of buyers paced", about(0.5), lambda s: pooled(s, "paced").mean()),
        *(
            Reported(f"median loss, {name}, n = {n}", stated, partial(_median_loss, name, n))
            for name, stated in (("shared-capacity", about(0.05)), ("matching", at_most(0.005)))
            for n in SIZES
        ),
        Reported(
            "median loss, matching, with n",
            FALLS,
            partial(_of_medians, "loss", "matching", _change),
        ),
        Reported(
            "largest additive bound",
            at_most(0.402),
            lambda s: pooled(s, "bound").max(),
            "The paper counts 2 × 4 × 10 = 800 markets, a slip for 2 × 4 × 100.",
        ),
        Reported(
            "largest additive bound, against the multiplicative one",
            at_most(0.5),
            lambda s: pooled(s, "bound").max(),
            "A largest value has a wide spread: a few small markets decide it.",
        ),
        Reported(
            "largest loss over its additive bound",
            at_most(1),
            lambda s: np.nanmax(pooled(s, "realized")),
        ),
        *_range("bound", "median additive bound", "shared-capacity", 0.075, 0.10),
        *_range("bound", "median additive bound", "matching", 0.13, 0.17),
        *_range("realized", "median loss over bound", "shared-capacity", 0.58, 0.63),
        *_range("realized", "median loss over bound", "matching", 0.009, 0.031),
        Reported(
            "median loss over bound, matching, with n",
            FALLS,
            partial(_of_medians, "realized", "matching", _change),
        ),
    ],
    plots=[
        Plot(
            "liquid-welfare",
            "Loss of liquid welfare",
            "Each box covers the markets of one size. Losses below 0.0001 are not shown.",
            _draw_loss,
        ),
        Plot(
            "welfare-bounds",
            "Tightness of the bounds on liquid welfare",
            "Losses beside the additive bound; the dashed line is the multiplicative bound of 1/2.",
            _draw_bounds,
        ),
    ],
)
