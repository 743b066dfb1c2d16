"""How the time averages of multiplicative weights converge under power payments."""

from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from pacecheck.experiments import smoothed_markets
from pacecheck.experiments.comparison import FALLS, about, at_most
from pacecheck.experiments.experiment import (
    Configuration,
    Experiment,
    Plot,
    Reported,
    Sample,
    Samples,
    pooled,
    stack,
)
from pacecheck.experiments.float_solvers import smoothed_payments
from pacecheck.experiments.instances import FROM_ZERO, NARROW, Instance
from pacecheck.experiments.plot_style import panels, positive
from pacecheck.experiments.smoothed_markets import DELTA, GAMMA, draw_curves, half_paced
from pacecheck.mechanisms import dynamics
from pacecheck.mechanisms.dynamics import Floats

POWER = 2
ROUNDS = 30_000
RECORDED = np.unique(np.geomspace(3, ROUNDS, 41).round().astype(int))
LAST_DECADE = RECORDED >= ROUNDS / 10
# A run is at rest once each buyer is unpaced within her budget, or this close to spending it.
AT_REST = 1e-4
LARGE_STEP = "η = 1/(4 max B)"
MEASURES = {
    "mean_overspending": "mean overspending",
    "mean_needlessly_paced": "mean share of needlessly paced rounds",
    "worst_overspending": "largest overspending",
    "worst_needlessly_paced": "largest share of needlessly paced rounds",
}


def _settings(full: bool) -> list[Configuration]:
    markets, fewer = (25, 4) if full else (2, 2)
    return [
        *smoothed_markets.settings(markets, None),
        *smoothed_markets.settings(markets, None, reading=LARGE_STEP),
        *smoothed_markets.settings(fewer, None, budget_law="from zero", reading=FROM_ZERO),
    ]


def simulate(setting: Configuration, seed: int) -> Sample:
    scale, instances = half_paced(setting, seed, POWER)
    return stack({"budget_scale": scale} | run(instance) for instance in instances)


def run(instance: Instance, at_rest: float = AT_REST) -> dict[str, Any]:
    budgets, bound = instance.budgets, instance.value_bound
    large = instance.setting.reading == LARGE_STEP
    step = 1 / (4 * float(budgets.max())) if large else DELTA / bound
    pay = smoothed_payments(instance, DELTA, POWER)
    history = []
    for state in islice(
        dynamics.multiplicative_weights(pay, budgets, instance.start, step), ROUNDS
    ):
        history.append(state)
        limit = np.where(state.multipliers < 1, budgets, np.minimum(budgets, state.payments))
        if np.all(np.abs(state.payments - limit) < at_rest * budgets):
            break
    states = dynamics.Round(*map(np.array, zip(*history, strict=True)))
    simulated = np.minimum(RECORDED, len(history))
    spent = states.payments.cumsum(axis=0)[simulated - 1] + np.outer(RECORDED - simulated, limit)
    over = dynamics.overspending(spent / RECORDED[:, None], budgets)
    paced_rounds = dynamics.needlessly_paced(states, budgets, GAMMA).cumsum(axis=0)[simulated - 1]
    paced = paced_rounds / RECORDED[:, None]
    return {
        "step": step,
        "meets_hypotheses": dynamics.weights_step_is_allowed(
            step, budgets, bound, DELTA, GAMMA, mu=POWER
        ),
        "rounds": len(history),
        "mean_multiplier": state.multipliers.mean(),
        "round": RECORDED,
        "mean_overspending": over.mean(axis=1),
        "worst_overspending": over.max(axis=1),
        "mean_needlessly_paced": paced.mean(axis=1),
        "worst_needlessly_paced": paced.max(axis=1),
    }


def _curves(column: str, samples: Samples) -> Floats:
    return np.array([sample[column].mean(axis=0) for sample in samples.values()])


def _largest_at_end(column: str, samples: Samples) -> float:
    return float(_curves(column, samples)[:, -1].max())


def _smallest_fall(column: str, samples: Samples) -> float:
    curves = _curves(column, samples)
    return float((curves[:, -1] - curves[:, 0]).max())


def _slope(samples: Samples) -> float:
    curve = _curves("mean_overspending", samples).mean(axis=0)
    return float(np.polyfit(np.log(RECORDED[LAST_DECADE]), np.log(curve[LAST_DECADE]), 1)[0])


def _notes(samples: Samples) -> list[str]:
    met, rounds = pooled(samples, "meets_hypotheses"), pooled(samples, "rounds")
    return [
        f"{met.sum():.0f} of {len(met)} runs meet the hypotheses of the theorem, whose interval of "
        "steps is empty whenever a budget can bind. Its bound on average spending holds for "
        "every step.",
        f"{np.sum(rounds < ROUNDS)} runs came to rest early, with every payment within "
        f"{AT_REST:.2%} of its limit. That limit stands for their remaining rounds.",
    ]


def _mean_curve(column: str, sample: Sample) -> tuple[Floats, Floats]:
    return RECORDED.astype(float), positive(sample[column].mean(axis=0))


def _draw(buyer: str, samples: Samples) -> Figure:
    figure, axes = panels(1, 2)
    for panel, column in zip(axes, (c for c in MEASURES if c.startswith(buyer)), strict=True):
        curve, label = partial(_mean_curve, column), MEASURES[column].replace(" of ", " of\n")
        draw_curves(
            panel, samples, curve, xlabel="rounds", ylabel=label, xscale="log", yscale="log"
        )
    axes[0].legend(fontsize="small", loc="lower left")
    return figure


_CAPTION = "Averages over time, then means over markets, with a step of δ/V̄."
_OF_SIX = "The worst of the six settings."

EXPERIMENT = Experiment(
    name="multiplicative-weights",
    title="Multiplicative weights",
    assumed=f"η = δ/V̄, the cap in the theorem; {NARROW}; γ and δ as for the Borgs dynamics",
    settings=_settings,
    simulate=simulate,
    reported=[
        Reported("mean multiplier", about(0.5), lambda s: pooled(s, "mean_multiplier").mean()),
        Reported(
            "exponent of mean overspending in the horizon",
            about(-1),
            _slope,
            "Fitted from round 3,000 to round 30,000.",
        ),
        *(
            Reported(f"{label}, with the rounds", FALLS, partial(_smallest_fall, column), _OF_SIX)
            for column, label in MEASURES.items()
        ),
        *(
            Reported(
                f"{MEASURES[column]} at round 30,000",
                replace(at_most(GAMMA), text="small"),
                partial(_largest_at_end, column),
                f"{_OF_SIX} We read the paper's word as at most γ.",
            )
            for column in ("mean_overspending", "mean_needlessly_paced")
        ),
        Reported(
            "largest overspending at round 30,000",
            at_most(2.5e-3),
            partial(_largest_at_end, "worst_overspending"),
            _OF_SIX,
        ),
    ],
    plots=[
        Plot("weights", "Convergence of multiplicative weights", _CAPTION, partial(_draw, "mean")),
        Plot(
            "weights-worst-buyer",
            "Multiplicative weights: worst buyer",
            _CAPTION,
            partial(_draw, "worst"),
        ),
    ],
    notes=_notes,
)
