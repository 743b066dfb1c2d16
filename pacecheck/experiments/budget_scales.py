"""Demand gaps against pacing multipliers, as every budget is halved, doubled and doubled again."""

from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from pacecheck.experiments.comparison import RISES, at_most, printed
from pacecheck.experiments.demand import demand_gaps
from pacecheck.experiments.experiment import (
    Configuration,
    Experiment,
    Plot,
    Reported,
    Sample,
    Samples,
    only,
    stack,
)
from pacecheck.experiments.float_solvers import equilibrium
from pacecheck.experiments.instances import draw
from pacecheck.experiments.plot_style import BLUE, COLOURS, ORANGE, panels
from pacecheck.mechanisms.dynamics import Floats

SCALES = {"B/2": 0.5, "B": 1.0, "2B": 2.0, "4B": 4.0}
# Ten bins of paced buyers, and one for the unpaced.
BINS = 11
FEWEST_IN_A_BIN = 10


def simulate(setting: Configuration, seed: int) -> Sample:
    markets = []
    for instance in draw(setting, seed):
        market: dict[str, object] = {"buyer": np.arange(setting.n)}
        for name, scale in SCALES.items():
            scaled = instance.scaled(7 * scale)  # λ is uniform on [0, 14].
            found = equilibrium(scaled)
            market[f"unpaced {name}"] = np.mean(found.multipliers == 1)
            market[f"alpha {name}"] = found.multipliers
            market[f"gap {name}"] = demand_gaps(scaled, found)
        markets.append(market)
    return stack(markets)


def _buyers(scale: str, samples: Samples) -> tuple[Floats, Floats]:
    """The multiplier and gap of each buyer who has a gap."""
    multipliers, gaps = only(samples)[f"alpha {scale}"], only(samples)[f"gap {scale}"]
    return multipliers[~np.isnan(gaps)], gaps[~np.isnan(gaps)]


def _binned_gaps(scale: str, samples: Samples) -> Floats:
    multipliers, gaps = _buyers(scale, samples)
    bins = (10 * multipliers).astype(int)
    counts = np.bincount(bins, minlength=BINS)
    return np.bincount(bins, gaps, BINS) / np.where(counts >= FEWEST_IN_A_BIN, counts, np.nan)


def _unpaced(scale: str, samples: Samples) -> float:
    return float(only(samples)[f"unpaced {scale}"].mean())


def _rise_near_one(samples: Samples) -> float:
    multipliers, gaps = _buyers("B", samples)
    nearly_unpaced = (multipliers >= 0.9) & (multipliers < 1)
    return float(gaps[nearly_unpaced].mean() - gaps[multipliers < 0.5].mean())


def _least_unpaced_gap(samples: Samples) -> float:
    multipliers, gaps = _buyers("B", samples)
    return float(gaps[multipliers == 1].min())


def _distance(scale: str, samples: Samples) -> float:
    difference = _binned_gaps(scale, samples) - _binned_gaps("B", samples)
    return float(np.nanmean(np.abs(difference[:-1])))


def lowess(xs: Floats, ys: Floats, grid: Floats, span: float = 0.2) -> Floats:
    """At each point of the grid, a line fitted to the nearest `span` of the data."""
    fitted = []
    for centre in grid:
        distance = np.abs(xs - centre)
        # Unpaced buyers pile up at 1, where the nearest share of the data can have no width.
        radius = max(float(np.quantile(distance, span)), 0.02)
        weights = np.sqrt(np.maximum(0, 1 - (distance / radius) ** 3) ** 3)
        design = np.stack([weights, weights * (xs - centre)], axis=1)
        fitted.append(np.linalg.lstsq(design, weights * ys)[0][0])
    return np.array(fitted)


def _draw_scatter(samples: Samples) -> Figure:
    figure, axes = panels(1, 2)
    for panel, scale in zip(axes, ("B", "2B"), strict=True):
        multipliers, gaps = _buyers(scale, samples)
        grid = np.unique(np.quantile(multipliers, np.linspace(0, 1, 200)))
        panel.scatter(multipliers, gaps, s=3, color="grey", alpha=0.35, linewidths=0)
        panel.plot(grid, lowess(multipliers, gaps, grid), color=BLUE, label="gap (LOWESS)")
        panel.ecdf(only(samples)[f"alpha {scale}"].ravel(), color=ORANGE, label="CDF of α")
        panel.set(title=f"budgets {scale}", xlabel="multiplier α", xlim=(0, 1.02), ylim=(0, 1.02))
    axes[0].set_ylabel("relative gap, or share of buyers")
    axes[0].legend(loc="upper left")
    return figure


def _draw_bins(samples: Samples) -> Figure:
    figure, (left, right) = panels(1, 2)
    centres = np.minimum(1, np.arange(BINS) / 10 + 0.05)
    for colour, scale in zip(COLOURS, SCALES, strict=True):
        bins = (10 * only(samples)[f"alpha {scale}"].ravel()).astype(int)
        style = {"color": colour, "marker": "o", "markersize": 4, "label": scale}
        left.plot(centres, _binned_gaps(scale, samples), **style)
        right.plot(centres, np.bincount(bins, minlength=BINS) / len(bins), **style)
    left.set(xlabel="multiplier α", ylabel="mean relative gap")
    right.set(xlabel="multiplier α", ylabel="share of buyers")
    left.legend(title="budgets")
    return figure


EXPERIMENT = Experiment(
    name="budget-scales",
    title="Demand gaps, multipliers and budget scales",
    assumed="",
    settings=lambda full: [Configuration("position", 20, 10, 100 if full else 30, 20, 0.8)],
    simulate=simulate,
    reported=[
        Reported("unpaced share, budgets B", printed("0.27"), partial(_unpaced, "B")),
        Reported("unpaced share, budgets 2B", printed("0.68"), partial(_unpaced, "2B")),
        Reported(
            "unpaced share, from B/2 to 4B", RISES, lambda s: _unpaced("4B", s) - _unpaced("B/2", s)
        ),
        Reported(
            "gap, with the multiplier",
            RISES,
            _rise_near_one,
            "The mean gap for 0.9 ≤ α < 1, less that for α < 0.5.",
        ),
        Reported(
            "gap of an unpaced buyer",
            printed("1.00"),
            _least_unpaced_gap,
            "This follows from paying one's bid.",
        ),
        *(
            Reported(
                f"distance between the curves of gaps at B and {scale}",
                replace(at_most(0.05), text="very similar"),
                partial(_distance, scale),
                "The mean difference over bins of α; we read the paper's words as at most 0.05.",
            )
            for scale in SCALES
            if scale != "B"
        ),
    ],
    plots=[
        Plot(
            "gaps-by-multiplier",
            "Demand gaps against multipliers",
            "A point for each buyer of each market. The fit uses the nearest fifth of the points.",
            _draw_scatter,
        ),
        Plot(
            "budget-scales",
            "Demand gaps at four scales of budgets",
            "Bins of width 0.1, and one for unpaced buyers. A mean needs ten buyers in its bin.",
            _draw_bins,
        ),
    ],
)
