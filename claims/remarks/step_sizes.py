"""Remark 5 (rem:step-sizes). Tighter Lipschitz bounds on single log-multipliers allow more step
sizes in multiplicative weights.
"""

from fractions import Fraction
from itertools import product

from pacecheck.claims.lemmas.weights.interval import (
    RANGES,
    interval_is_defined,
    smoothing_bounds_each_move,
    upper_ends_agree,
)
from pacecheck.claims.lemmas.weights.needless_rounds import (
    needless_rounds_are_few,
    needless_rounds_vanish,
)
from pacecheck.claims.model.assumptions import MARKET, SMOOTHING
from pacecheck.claims.model.continuity import ONES
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.dynamics import (
    COORDINATE_INTERVAL,
    WEIGHTS,
    T,
    allows_step,
    approximation_share,
    averaging_horizon,
    bounds_each_move,
    few_needless_rounds,
    generic_constants,
    own_step_bound,
    pacing_vanishes,
    positive_start,
    rival_step_bound,
)
from pacecheck.claims.model.symbols import B, Buyer, Vector, gamma
from pacecheck.claims.remarks.average_budget import (
    AVERAGE,
    average_bound,
    average_share,
    nearly_within_budget,
    within_share,
)
from pacecheck.counterexamples.models.abstract import EXACTLY_SMOOTHED, SMOOTHED, suitable_market
from pacecheck.counterexamples.models.weights import (
    WEIGHTS_IN_INTERVAL,
    WEIGHTS_WITH_CONSTANTS,
    counted,
)
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import forall, implies, size
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.proof import Proof

REMARK = (*WEIGHTS, *COORDINATE_INTERVAL)


def _single_moves(case: Case) -> list[tuple[Fraction, ...]]:
    """A point at which everyone is paced, and its neighbours along each axis."""
    point = ((1 - case[gamma]) * Fraction(9, 10),) * case.market.n
    entries = (point[0] * Fraction(11, 10), Fraction(1), Fraction(9, 10))
    moves = product(range(case.market.n), entries)
    return [point, *((*point[:j], entry, *point[j + 1 :]) for j, entry in moves)]


SINGLE_MOVES = SMOOTHED.but(
    markets=suitable_market((2, 1, 2), (1,), EXACTLY_SMOOTHED), samples={Vector: _single_moves}
)


@claim("rem:step-sizes/budget", given=[REMARK, AVERAGE], setting=WEIGHTS_WITH_CONSTANTS, cases=40)
def budget() -> Term:
    """With a step size that the coordinate bounds allow, budgets hold on average as before."""
    return nearly_within_budget & implies(averaging_horizon <= T, within_share)


@budget.proof
def _(p: Proof) -> None:
    interval_is_defined(p, AVERAGE)
    with p.given(averaging_horizon <= T) as late:
        p.use(average_share)
    p.have("no bound on the step is needed", p.goal, by=[p.use(average_bound), late])


def _as_shown(p: Proof, general: Statement) -> None:
    interval_is_defined(p, positive_start)
    p.use(general)


@claim(
    "rem:step-sizes/finite",
    given=[REMARK, T >= 1],
    setting=counted(WEIGHTS_WITH_CONSTANTS),
    cases=50,
)
def few_rounds() -> Term:
    r"""A buyer is needlessly paced in at most $\max\{C_i(\gamma), 0\} + 1$ rounds."""
    return few_needless_rounds


@claim("rem:step-sizes/pacing", given=REMARK, setting=WEIGHTS_WITH_CONSTANTS, tested_as=few_rounds)
def pacing() -> Term:
    """With such a step size, the share of rounds with needless pacing still tends to zero."""
    return pacing_vanishes


few_rounds.proof(lambda p: _as_shown(p, needless_rounds_are_few))
pacing.proof(lambda p: _as_shown(p, needless_rounds_vanish))


@claim(
    "rem:step-sizes/constants",
    given=[SMOOTHING, approximation_share],
    setting=SINGLE_MOVES,
    cases=25,
)
def constants() -> Term:
    r"""Smoothing gives every mechanism the bounds $L_{ii} = \bar V/\delta$ and
    $L_{ij} = (1-\gamma)\bar V/\delta$."""
    return bounds_each_move(generic_constants)


constants.proof(lambda p: p.use(smoothing_bounds_each_move))


@claim("rem:step-sizes/recovers", given=[MARKET, RANGES], setting=WEIGHTS_IN_INTERVAL)
def recovers() -> Term:
    """With those bounds, the remark's upper end for the step size is the theorem's."""
    return allows_step(generic_constants) == (own_step_bound.formula & rival_step_bound.formula)


recovers.proof(lambda p: p.use(upper_ends_agree))


@claim(
    "rem:step-sizes/wider",
    given=REMARK,
    setting=WEIGHTS_WITH_CONSTANTS,
    instance={
        "market": {"mechanism": "pay-your-bid", "values": [[1], [1]], "budgets": ["1/2", "1/2"]},
        "symbols": {
            "V_bar": 1,
            "delta": "1/2",
            "gamma": "1/2",
            "zeta": "1/100",
            "eta": 1,
            "alpha0": [1, 1],
            "L": [[1, 0], [0, 1]],
        },
    },
)
def wider() -> Term:
    """Tighter bounds can allow a step that the theorem does not, with two budgets that bind."""
    unpaced = smoothed(ONES)
    binding = forall(Buyer, lambda i: unpaced[i] > B[i])
    return ~own_step_bound.formula & (size(Buyer) == 2) & binding


RESULT = Result(
    "rem:step-sizes",
    "remark",
    "Bounds on single moves allow more step sizes",
    [budget, pacing, constants, recovers, wider],
    words="The guarantee for multiplicative weights holds with any Lipschitz constants for single "
    "log-multipliers. Those of smoothing give back the theorem, and tighter ones allow more steps.",
    about="thm:MW-avg-conv",
    caveats=["We read a bound on the step size as infinite where its divisor is zero."],
)
