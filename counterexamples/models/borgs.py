"""Random runs of the dynamics of Borgs et al., with step sizes that Theorem 5 allows."""

from fractions import Fraction
from typing import Any

from pacecheck.claims.model import dynamics
from pacecheck.claims.model.dynamics import C
from pacecheck.claims.model.symbols import V_bar, alpha0, delta, eta, gamma, kappa, t
from pacecheck.counterexamples.models.abstract import largest_value
from pacecheck.counterexamples.models.dynamics import (
    RUN,
    each_of,
    first_round_from,
    one_of,
    round_near,
    scaled_market,
)
from pacecheck.counterexamples.setting import Case, Setting
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term


def _borgs_step(case: Case, size: Fraction) -> Any:
    """Just under `size`, and such that exp(eta) and exp(kappa eta) are rational."""
    exponent = min(case[kappa])
    return numbers.log(1 + exponent * size) / exponent


def _small_borgs_step(case: Case) -> Any:
    return _borgs_step(case, case.world.value(gamma / C) * one_of("1 1 1 1 1 1/2 20")(case))


BORGS_ANY_STEP = RUN.but(
    name="the dynamics of Borgs et al.",
    draws={eta: lambda case: _borgs_step(case, one_of("1 1/4 1/10 1/100 3")(case))},
)
BORGS_SMALL_STEP = BORGS_ANY_STEP.but(draws={eta: _small_borgs_step})
# Wide smoothing and a coarse approximation allow long steps, so that horizons are within reach.
BORGS_LONG_RUN = BORGS_SMALL_STEP.but(
    markets=scaled_market("1/2 1 1/3 2 1/2 1/3 1/4 3/4 4", buyers=(1, 1, 2, 2, 2, 3)),
    draws={
        V_bar: lambda case: largest_value(case) or Fraction(1),
        delta: one_of("1/2 3/4 9/10 1/2 1/4"),
        gamma: one_of("1/2 3/4 1/2 1/4 9/10"),
        alpha0: each_of("1 1/2 1/4 1 1/3 3/4 1/5"),
    },
)
BORGS_LONG_STEP = BORGS_LONG_RUN.but(
    markets=scaled_market("4 10 2 1 1/2", buyers=(1, 1, 2)),
    draws={eta: lambda case: case.world.value(gamma / C), t: lambda case: case.choose((0, 1))},
)
# Low starts and ample budgets are what tell the stated horizon from a true one.
_BORGS_CLIMB = BORGS_LONG_RUN.but(
    markets=scaled_market("1/2 2 1/3 1 4 1/2 3/4 2", buyers=(1, 1, 1, 2, 2, 3)),
    draws={alpha0: each_of("1/4 1/2 1/5 1/3 1 1/10")},
)


def borgs_until(horizon: Term) -> Setting:
    """A quantifier over rounds is tried at the horizon and just after."""

    def rounds(case: Case) -> range:
        first = first_round_from(case, horizon)
        return range(first, first + 3)

    run = BORGS_LONG_RUN if horizon is dynamics.T_BF else _BORGS_CLIMB
    return run.but(draws={t: round_near(horizon)}, samples={INT: rounds})
