"""The paper's three dynamics, round by round, in fractions where they can be and else intervals."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from pacecheck.conjectures.rule_states import RuleState
from pacecheck.conjectures.rules import RuledMarket
from pacecheck.logic.evaluation.numbers import exp, smaller
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO

Run = Iterator[RuleState]


def run_of(dynamics: str, ruled: RuledMarket, start: Sequence[Fraction], eta: Any) -> Run:
    """Rounds 0, 1, 2, ... It raises `Undecided` where intervals cannot tell the next step."""
    if dynamics == "pace":
        return _pace(ruled, start)
    return (_borgs if dynamics == "borgs" else _weights)(ruled, start, eta)


def _borgs(ruled: RuledMarket, start: Sequence[Fraction], eta: Any) -> Run:
    """A multiplier is kept as a base and a count of steps, so that a return to it is exact."""

    def moved(base: Fraction, steps: int, overspends: bool) -> tuple[Fraction, int]:
        steps += -1 if overspends else 1
        return (ONE, 0) if base * exp(eta * steps) >= 1 else (base, steps)

    places = tuple((alpha, 0) for alpha in start)
    seen: dict[object, RuleState] = {}
    while True:
        if places not in seen:
            seen[places] = RuleState(ruled, [base * exp(eta * steps) for base, steps in places])
        yield (state := seen[places])
        rows = zip(places, state.payment, state.budget, strict=True)
        places = tuple(moved(*place, paid > budget) for place, paid, budget in rows)


def _weights(ruled: RuledMarket, alpha: Sequence[Any], eta: Any) -> Run:
    while True:
        yield (state := RuleState(ruled, alpha))
        rows = zip(alpha, state.payment, state.budget, strict=True)
        alpha = [smaller(ONE, a * exp(eta * (budget - paid))) for a, paid, budget in rows]


def _pace(ruled: RuledMarket, alpha: Sequence[Fraction]) -> Run:
    """The paper's floor never binds, since no mean value passes the bound on values."""
    received = [ZERO] * len(alpha)
    for rounds in count(1):
        yield (state := RuleState(ruled, alpha))
        received = [so_far + value for so_far, value in zip(received, state.value, strict=True)]
        alpha = [b / max(b, u / rounds) for b, u in zip(state.budget, received, strict=True)]
