"""Unnumbered (note:open-feasible-set). Without smoothing, the feasible multipliers need not have a
greatest one.
"""

from operator import le
from typing import Any

from pacecheck.claims.model.assumptions import STANDING
from pacecheck.claims.model.continuity import ONES
from pacecheck.claims.model.definitions import feasible, scaled
from pacecheck.claims.model.symbols import Vector, pay
from pacecheck.counterexamples.models.abstract import ABSTRACT, run
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim
from pacecheck.logic.evaluation.numbers import infinitesimal
from pacecheck.logic.kernel.language import define, exists, forall, implies
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term


@define(r"\mathrm{Feasible}({#1}^{-})", Vector)
def feasible_just_below(a: Term) -> Term:
    """Every multiple of the vector that is close enough to it from below is feasible."""

    def from_(start: Term) -> Term:
        return forall(REAL, lambda z: implies((start < z) & (z < 1), feasible(pay, scaled(z, a))))

    return exists(REAL, lambda s: (s < 1) & from_(s))


def _just_below(case: Case, a: Any) -> bool:
    with infinitesimal(*a) as h:
        near = [x and x * (1 - h) for x in a]
        if not all(0 <= x <= 1 for x in near):
            return False
        return all(map(le, run(case, near)[1], case.market.budgets))


@claim(
    "note:open-feasible-set",
    given=STANDING,
    setting=ABSTRACT.but(oracles={feasible_just_below: _just_below}),
    instance={
        "market": {"values": [[1]], "budgets": ["1/2"], "reserves": [1]},
        "symbols": {"V_bar": 1},
    },
)
def supremum_is_not_attained() -> Term:
    """The feasible set need not be closed, and its supremum need not be feasible. A buyer whose
    value equals the reserve, and exceeds her budget, can afford every multiplier except 1."""
    return feasible_just_below(ONES) & ~feasible(pay, ONES)


RESULT = Result(
    "note:open-feasible-set",
    "note",
    "Without smoothing, the feasible set need not be closed",
    [supremum_is_not_attained],
)
