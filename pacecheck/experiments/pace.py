"""How fast PACE approaches the multipliers of the convex program."""

from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
from matplotlib.figure import Figure

from pacecheck.experiments.comparison import FALLS, exactly, printed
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
from pacecheck.experiments.float_solvers import equilibrium
from pacecheck.experiments.instances import Instance, draw
from pacecheck.experiments.plot_style import COLOURS, panels, positive
from pacecheck.mechanisms import dynamics
from pacecheck.mechanisms.dynamics import Floats, Response, Round

GAMMA = 0.01
ROUNDS = 300
RECORDED = np.unique(np.geomspace(1, ROUNDS, 50).round().astype(int))
LOOSE_BOUND = "V̄ = m"
ERRORS = {"first-price": "2.6e-3", "position": "1.8e-3", "shared-capacity": "4.9e-4"}


def _settings(full: bool) -> list[Configuration]:
    markets = 100 if full else 10
    main = [
        Configuration("first-price", 50, 100, markets, slots=1),
        Configuration("position", 50, 100, markets, slots=15, decay=0.6),
        Configuration("shared-capacity", 50, 100, markets),
    ]
    return main + [replace(setting, reading=LOOSE_BOUND) for setting in main]


def oracle(instance: Instance) -> Response:
    """What each buyer receives when every good is handed out in the order of the bids."""
    setting, values = instance.setting, instance.values.T.copy()
    goods = np.arange(setting.m)[:, None]
    limits, capacities = instance.limits.T.copy(), instance.capacities[:, None]
    qualities = setting.qualities[: setting.n]

    def received(multipliers: Floats) -> Floats:
        ranking = np.argsort(-multipliers * values, axis=1)
        if setting.mechanism == "shared-capacity":
            wanted = limits[goods, ranking]
            shares = np.clip(capacities - (wanted.cumsum(axis=1) - wanted), 0, wanted)
        else:
            ranking, shares = ranking[:, : len(qualities)], qualities
        worth = values[goods, ranking] * shares
        return np.asarray(np.bincount(ranking.ravel(), worth.ravel(), setting.n), dtype=float)

    return received


def simulate(setting: Configuration, seed: int) -> Sample:
    return stack(_run(replace(one, budgets=one.fair_shares)) for one in draw(setting, seed))


def _run(instance: Instance) -> dict[str, object]:
    setting, budgets = instance.setting, instance.budgets
    target = equilibrium(instance).multipliers
    bound = setting.m if setting.reading == LOOSE_BOUND else instance.value_bound
    run = dynamics.pace(oracle(instance), budgets, instance.start, bound)
    multipliers, payments = map(np.array, zip(*islice(run, ROUNDS), strict=True))
    averaged = Round(
        multipliers[RECORDED - 1], payments.cumsum(0)[RECORDED - 1] / RECORDED[:, None]
    )
    error = np.abs(averaged.multipliers / target - 1).mean(axis=1)
    return {
        "meets_hypotheses": np.all(target >= np.minimum(1, budgets / bound)),
        "last_error": error[-1],
        "round": RECORDED,
        "error": error,
        "overspending": dynamics.overspending(averaged.payments, budgets).mean(axis=1),
        "needlessly_paced": dynamics.needlessly_paced(averaged, budgets, GAMMA).mean(axis=1),
    }


def _last(column: str, mechanism: str, samples: Samples) -> float:
    return float(only(samples, mechanism=mechanism)[column][:, -1].mean())


def _worst_change(samples: Samples) -> float:
    curves = [sample["overspending"].mean(axis=0) for sample in samples.values()]
    return max(float(curve[-1] - curve[0]) for curve in curves)


def _notes(samples: Samples) -> list[str]:
    met = pooled(samples, "meets_hypotheses")
    return [
        "All three mechanisms maximise bids over a polytope and charge them, as the convex "
        f"program requires. The equilibrium is above PACE's floor in {met.sum():.0f} of "
        f"{len(met)} runs.",
        "Under shared capacity nearly all of the last error is left over from the first round, so "
        "it depends on how the first multipliers are drawn.",
    ]


def _draw(samples: Samples) -> Figure:
    figure, (error, budget, pacing) = panels(1, 3)
    for colour, (setting, sample) in zip(COLOURS, samples.items(), strict=False):
        style = {"color": colour, "label": setting.mechanism}
        error.loglog(RECORDED, sample["error"].mean(axis=0), **style)
        error.plot(ROUNDS, float(ERRORS[setting.mechanism]), "x", color=colour)
        budget.loglog(RECORDED, positive(sample["overspending"].mean(axis=0)), **style)
        pacing.semilogx(RECORDED, sample["needlessly_paced"].mean(axis=0), **style)
    error.set(xlabel="round", ylabel="mean relative error of α")
    budget.set(xlabel="round", ylabel="mean relative overspending")
    pacing.set(xlabel="round", ylabel="share needlessly paced")
    error.legend()
    return figure


EXPERIMENT = Experiment(
    name="pace",
    title="PACE",
    assumed="V̄ is the most that a buyer can receive; round 1 bids the initial multipliers",
    settings=_settings,
    simulate=simulate,
    reported=[
        *(
            Reported(f"error at round 300, {name}", printed(digits), partial(_last, "error", name))
            for name, digits in ERRORS.items()
        ),
        *(
            Reported(
                f"share needlessly paced at round 300, {name}",
                exactly(0),
                partial(_last, "needlessly_paced", name),
            )
            for name in ERRORS
        ),
        Reported(
            "overspending, with the rounds", FALLS, _worst_change, "The smallest fall of the three."
        ),
    ],
    plots=[
        Plot(
            "pace",
            "Convergence of PACE",
            "Means over markets. Spending is averaged over time. Crosses mark the paper's errors.",
            _draw,
        )
    ],
    notes=_notes,
)
