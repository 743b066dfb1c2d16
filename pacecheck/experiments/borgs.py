"""How much of their guaranteed horizons the Borgs dynamics need.

The theorem's step is so small that one market can take a million rounds. The dynamics depend on
the step almost only through step × rounds, and so do the horizons. We therefore take a coarser
step, and measure what that changes on a few markets that run with both.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from pacecheck.experiments import smoothed_markets
from pacecheck.experiments.comparison import about, at_most
from pacecheck.experiments.experiment import (
    MAIN,
    Configuration,
    Experiment,
    Plot,
    Reported,
    Sample,
    Samples,
    pooled,
    stack,
    where,
)
from pacecheck.experiments.float_solvers import smoothed_payments
from pacecheck.experiments.instances import FROM_ZERO, NARROW, Instance
from pacecheck.experiments.plot_style import panels
from pacecheck.experiments.smoothed_markets import DELTA, GAMMA, draw_curves, half_paced
from pacecheck.mechanisms import dynamics
from pacecheck.mechanisms.dynamics import Floats

COARSE_STEP = 0.002
# A run stops once it has been an approximate equilibrium for this much of step × rounds.
SETTLED = 0.25
# Shares of a horizon at which the measures are kept.
TIMES = np.linspace(0, 1, 201)
THEOREM_STEP = "the theorem's step"
FLAT_QUALITIES = "qualities 1 - (k-1)/1000"


def _settings(full: bool) -> list[Configuration]:
    markets, fewer = (25, 10) if full else (4, 2)
    controls = smoothed_markets.settings(1, 0.6, reading=THEOREM_STEP)
    return [
        *smoothed_markets.settings(markets, 0.6),
        *smoothed_markets.settings(fewer, 0.6, budget_law="from zero", reading=FROM_ZERO),
        *smoothed_markets.settings(fewer, None, reading=FLAT_QUALITIES),
        *(replace(setting, markets=10 if full else 1) for setting in controls if setting.n == 10),
        *(setting for setting in controls if setting.n > 10 and full),
    ]


def simulate(setting: Configuration, seed: int) -> Sample:
    scale, instances = half_paced(setting, seed, power=1)
    markets = []
    for instance in instances:
        market = run(instance, COARSE_STEP)
        if setting.reading == THEOREM_STEP:
            coarse, market = market, run(instance, None)
            market["coarse_step_error"] = max(
                abs(_crossing(TIMES, coarse[column]) - _crossing(TIMES, market[column]))
                for column in ("mean_overspending", "worst_overspending")
            )
        markets.append({"budget_scale": scale} | market)
    return stack(markets)


def run(instance: Instance, step: float | None) -> dict[str, Any]:
    """One market's measures, with the theorem's largest step if `step` is None."""
    budgets, start, bound = instance.budgets, instance.start, instance.value_bound
    allowed = dynamics.largest_borgs_step(budgets, bound, DELTA, GAMMA)
    step = allowed if step is None else step
    feasible, converged = dynamics.borgs_horizons(budgets, start, bound, GAMMA, step)
    rounds = dynamics.borgs(smoothed_payments(instance, DELTA, 1), budgets, start, step)
    history, calm_since = [], 0
    # Going past the horizon lets a run that misses it show as much.
    for time, state in enumerate(islice(rounds, 2 * math.ceil(converged))):
        over = dynamics.overspending(state.payments, budgets)
        paced = dynamics.needlessly_paced(state, budgets, GAMMA).mean()
        history.append((over.mean(), over.max(), paced))
        if paced or over.max() > GAMMA:
            calm_since = time + 1
        elif (time - calm_since) * step >= SETTLED:
            break
    means, worsts, shares = np.array(history).T
    times = np.arange(len(history))
    return {
        "step": step,
        "largest_allowed_step": allowed,
        # First-price payments scale with the bids, so only the step is in question.
        "meets_hypotheses": step <= allowed,
        "rounds": len(history),
        "mean_multiplier": state.multipliers.mean(),
        "pacing_time": (times[shares > 0].max(initial=-1) + 1) / converged,
        "share_of_horizon": TIMES,
        "mean_overspending": np.interp(TIMES * feasible, times, means),
        "worst_overspending": np.interp(TIMES * feasible, times, worsts),
        "needlessly_paced": np.interp(TIMES * converged, times, shares),
    }


def _crossing(times: Floats, curve: Floats) -> float:
    """When the curve falls below γ for good; the last time if it never does."""
    above = np.flatnonzero(curve > GAMMA)
    if not len(above):
        return 0.0
    last = above[-1]
    if last == len(curve) - 1:
        return float(times[-1])
    return float(np.interp(GAMMA, curve[[last + 1, last]], times[[last + 1, last]]))


def _crossings(column: str, summary: Callable[[list[float]], float], samples: Samples) -> float:
    return summary([_crossing(TIMES, sample[column].mean(axis=0)) for sample in samples.values()])


def _range(column: str, label: str, low: float, high: float) -> list[Reported]:
    return [
        Reported(
            f"share of the budget horizon, {label}: {end} of six settings",
            about(number),
            partial(_crossings, column, summary),
            "When the curve averaged over markets falls below γ.",
        )
        for end, number, summary in (("least", low, min), ("greatest", high, max))
    ]


def _notes(samples: Samples) -> list[str]:
    main, control = where(samples, reading=MAIN), where(samples, reading=THEOREM_STEP)
    met, allowed = pooled(samples, "meets_hypotheses"), pooled(main, "largest_allowed_step")
    errors = pooled(control, "coarse_step_error")
    return [
        f"{met.sum():.0f} of {len(met)} runs meet the hypotheses of the theorem. It allows steps "
        f"of {allowed.min():.1g} to {allowed.max():.1g} here; the other runs take {COARSE_STEP} "
        "and scale the horizons to match.",
        f"On {len(errors)} markets of up to {max(s.n for s in control)} buyers that ran "
        f"with both steps, a share of the budget horizon moved by at most {errors.max():.2g}.",
        "A run stops once it has been an approximate equilibrium while step × rounds grew by "
        f"{SETTLED}, and its last measures stand for the rest of the horizon.",
    ]


def _mean_curve(column: str, sample: Sample) -> tuple[Floats, Floats]:
    return TIMES, sample[column].mean(axis=0)


def _draw_overspending(panel: Any, column: str, ylabel: str, samples: Samples) -> None:
    curve = partial(_mean_curve, column)
    draw_curves(panel, samples, curve, xlabel="share of the budget horizon", ylabel=ylabel)
    panel.axhline(GAMMA, color="black", linewidth=0.8)
    panel.set_yscale("log")


def _draw_means(samples: Samples) -> Figure:
    figure, (budget, pacing) = panels(1, 2)
    _draw_overspending(budget, "mean_overspending", "mean relative overspending", samples)
    curve = partial(_mean_curve, "needlessly_paced")
    draw_curves(
        pacing, samples, curve, xlabel="share of the full horizon", ylabel="share needlessly paced"
    )
    pacing.legend(fontsize="small")
    return figure


def _draw_worst(samples: Samples) -> Figure:
    figure, (panel,) = panels(1, 1)
    _draw_overspending(panel, "worst_overspending", "largest relative overspending", samples)
    panel.legend(fontsize="small")
    return figure


_CAPTION = (
    f"Means over markets. The black line is γ = {GAMMA}. Overspending levels off at a height that "
    f"our step of {COARSE_STEP} sets."
)

EXPERIMENT = Experiment(
    name="borgs",
    title="The Borgs dynamics",
    assumed=f"{NARROW}; qualities 0.6^(k-1); V̄ is the most that a buyer can receive",
    settings=_settings,
    simulate=simulate,
    reported=[
        Reported("mean multiplier", about(0.5), lambda s: pooled(s, "mean_multiplier").mean()),
        *_range("mean_overspending", "mean buyer", 0.11, 0.25),
        *_range("worst_overspending", "worst buyer", 0.20, 0.36),
        Reported(
            "share of the full horizon until nobody is needlessly paced",
            at_most(1),
            lambda s: pooled(s, "pacing_time").max(),
            "The latest of all markets.",
        ),
    ],
    plots=[
        Plot("borgs", "Convergence of the Borgs dynamics", _CAPTION, _draw_means),
        Plot("borgs-worst-buyer", "The Borgs dynamics: worst buyer", _CAPTION, _draw_worst),
    ],
    notes=_notes,
    control=THEOREM_STEP,
)
