"""Every experiment, in the order of the paper."""

from pacecheck.experiments import borgs, budget_scales, demand_gaps, liquid_welfare, pace, weights

EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        demand_gaps.STRUCTURE,
        demand_gaps.THICKNESS,
        budget_scales.EXPERIMENT,
        liquid_welfare.EXPERIMENT,
        pace.EXPERIMENT,
        borgs.EXPERIMENT,
        weights.EXPERIMENT,
    )
}
