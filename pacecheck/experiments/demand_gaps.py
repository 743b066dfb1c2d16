"""Demand gaps in position auctions as slots, their similarity and competition vary."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from pacecheck.experiments.comparison import FALLS, RISES, about
from pacecheck.experiments.demand import demand_gaps
from pacecheck.experiments.experiment import (
    Configuration,
    Experiment,
    Plot,
    Reported,
    Sample,
    Samples,
    Stated,
    pooled,
    stack,
)
from pacecheck.experiments.float_solvers import equilibrium, unpaced_share
from pacecheck.experiments.instances import FROM_ZERO, NARROW, calibrated, draw
from pacecheck.experiments.plot_style import BLUE, COLOURS, means_with_errors, panels

VIOLATION = 0.05
MEASURES = {"violations": "share of buyers with a violation", "gap": "mean relative gap"}
RATIOS = (1, 2, 4, 8, 16)

# A sweep maps each value of what varies to a market's buyers, slots and decay of quality.
Sweep = dict[float, tuple[int, int, float]]
SWEEPS: dict[str, Sweep] = {
    "slot similarity": {rho: (20, 5, rho) for rho in (0.2, 0.35, 0.5, 0.65, 0.8, 0.95)},
    "slots": {slots: (20, slots, 0.6) for slots in (2, 3, 4, 5, 6, 8)},
    "buyers per slot": {ratio: (5 * ratio, 5, 0.6) for ratio in RATIOS},
}
BY_SLOTS: dict[int, Sweep] = {
    slots: {ratio: (slots * ratio, slots, 0.9) for ratio in RATIOS} for slots in (5, 10, 20)
}


def _settings(sweeps: Sequence[Sweep], full: bool) -> list[Configuration]:
    shapes = dict.fromkeys(shape for sweep in sweeps for shape in sweep.values())
    main = [
        Configuration("position", n, 10, 50 if full else 10, s, decay) for n, s, decay in shapes
    ]
    return main + [replace(setting, budget_law="narrow", reading=NARROW) for setting in main]


def simulate(setting: Configuration, seed: int) -> Sample:
    instances = draw(setting, seed)
    guess = float(setting.qualities.sum())
    scale, instances = calibrated(instances, unpaced_share, 0.3, buyers=800, guess=guess)
    markets = []
    for instance in instances:
        found = equilibrium(instance)
        gaps = demand_gaps(instance, found)
        gaps = gaps[~np.isnan(gaps)]
        markets.append(
            {
                "budget_scale": scale,
                "paced": np.mean(found.multipliers < 1),
                "buyers_counted": len(gaps),
                "violations": np.mean(gaps > VIOLATION),
                "gap": np.mean(gaps),
            }
        )
    return stack(markets)


def _along(sweep: Sweep, column: str, samples: Samples) -> list[np.ndarray]:
    by_shape = {(s.n, s.slots, s.decay): sample for s, sample in samples.items()}
    return [by_shape[shape][column] for shape in sweep.values()]


def _change(sweep: Sweep, column: str, samples: Samples) -> float:
    first, *_, last = _along(sweep, column, samples)
    return float(last.mean() - first.mean())


def _trends(label: str, sweep: Sweep, direction: Stated) -> list[Reported]:
    first, *_, last = sweep
    note = f"The change as it goes from {first:g} to {last:g}."
    return [
        Reported(f"{measure}, with {label}", direction, partial(_change, sweep, column), note)
        for column, measure in MEASURES.items()
    ]


def _ratio_beyond_slots(column: str, samples: Samples) -> float:
    table = np.array(
        [[rows.mean() for rows in _along(sweep, column, samples)] for sweep in BY_SLOTS.values()]
    )
    return float(np.ptp(table, axis=1).mean() - np.ptp(table, axis=0).mean())


def _draw_sweeps(samples: Samples) -> Figure:
    figure, axes = panels(2, 3)
    for row, (column, measure) in zip(axes.reshape(2, 3), MEASURES.items(), strict=True):
        for panel, (label, sweep) in zip(row, SWEEPS.items(), strict=True):
            means_with_errors(panel, list(sweep), _along(sweep, column, samples), color=BLUE)
            panel.set(xlabel=label, xticks=list(sweep))
        row[0].set_ylabel(measure)
    return figure


def _draw_by_slots(samples: Samples) -> Figure:
    figure, axes = panels(1, 2)
    for panel, (column, measure) in zip(axes, MEASURES.items(), strict=True):
        for colour, (slots, sweep) in zip(COLOURS, BY_SLOTS.items(), strict=False):
            columns = _along(sweep, column, samples)
            means_with_errors(panel, list(sweep), columns, color=colour, label=f"{slots} slots")
        panel.set(xlabel="buyers per slot", ylabel=measure, xticks=RATIOS)
    axes[0].legend()
    return figure


def _plot(name: str, title: str, draw_it: Callable[[Samples], Figure]) -> Plot:
    caption = (
        "Means over markets, with two standard errors. A violation is a loss of more than 5% of "
        "the utility that a buyer could attain at the equilibrium's prices."
    )
    return Plot(name, title, caption, draw_it)


_PACED = Reported("share of buyers paced", about(0.7), lambda s: pooled(s, "paced").mean())
_BUDGETS = f"{FROM_ZERO}, with L set for each point so that 70% of buyers are paced"

STRUCTURE = Experiment(
    name="demand-gaps",
    title="Demand gaps in position auctions",
    assumed=_BUDGETS,
    settings=partial(_settings, list(SWEEPS.values())),
    simulate=simulate,
    reported=[
        _PACED,
        *_trends("slot similarity", SWEEPS["slot similarity"], RISES),
        *_trends("the number of slots", SWEEPS["slots"], RISES),
        *_trends("buyers per slot", SWEEPS["buyers per slot"], FALLS),
    ],
    plots=[_plot("demand-gaps", "Demand gaps and the structure of the market", _draw_sweeps)],
)

THICKNESS = Experiment(
    name="thickness",
    title="Demand gaps and market thickness",
    assumed=f"{_BUDGETS}; ratios, auctions and markets as in the main text",
    settings=partial(_settings, list(BY_SLOTS.values())),
    simulate=simulate,
    reported=[
        _PACED,
        *(
            trend
            for slots, sweep in BY_SLOTS.items()
            for trend in _trends(f"buyers per slot at {slots} slots", sweep, FALLS)
        ),
        *(
            Reported(
                f"{measure}: effect of the ratio less that of the slots",
                replace(RISES, text="positive"),
                partial(_ratio_beyond_slots, column),
                "The mean range over ratios, less the mean range over numbers of slots.",
            )
            for column, measure in MEASURES.items()
        ),
    ],
    plots=[_plot("thickness", "Demand gaps by buyers per slot and slots", _draw_by_slots)],
)
