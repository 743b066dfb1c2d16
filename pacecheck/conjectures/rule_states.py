"""Equilibria of small markets under any rule. Floats guess, and exact arithmetic confirms."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any

from pacecheck.conjectures.equilibria import State, optimum, states
from pacecheck.conjectures.rules import RuledMarket, unit_price
from pacecheck.conjectures.simple_fractions import simplest_between
from pacecheck.counterexamples.search.margin import approximately
from pacecheck.logic.evaluation.numbers import Ball, Undecided, Undefined, smaller
from pacecheck.mechanisms.equilibrium import DEFAULT_ERROR, krawczyk, simplicial, ties
from pacecheck.mechanisms.markets.market import Matrix, Vector
from pacecheck.mechanisms.polytopes import outcome_space
from pacecheck.mechanisms.registry import CATALOG
from pacecheck.mechanisms.rules import Outcome
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO
from pacecheck.mechanisms.rules.served import Tariff
from pacecheck.mechanisms.smoothing.tariffs import greatest_affordable
from pacecheck.support.errors import BadInput

_CLOSE = 1e-10  # how far off a guess in floats may be, as a share of it
_TIGHT_ROUNDS = 4


class RuleState(State):
    """A market at some multipliers, with the outcome that its rule gives or a tie-break of it."""

    minimum = staticmethod(smaller)

    def __init__(
        self, ruled: RuledMarket, alpha: Sequence[Any], outcome: Outcome | None = None
    ) -> None:
        x, self.payment = outcome or ruled.outcome(alpha)
        super().__init__(ruled.market, alpha, x)
        self.ruled = ruled
        self.exact = not any(isinstance(z, Ball) for row in (alpha, self.payment, *x) for z in row)

    @cached_property
    def value(self) -> tuple[Any, ...]:
        rows = zip(self.v, self.x, strict=True)
        return tuple(sum((v * x for v, x in zip(*row, strict=True)), ZERO) for row in rows)

    @cached_property
    def price(self) -> tuple[Any, ...]:
        if (pays := self.ruled.pays) is None:
            return super().price
        columns = zip(*self.market.bids(self.alpha), strict=True)
        return tuple(unit_price(pays, max(c), c) if max(c) else ZERO for c in columns)

    @property
    def _optimum(self) -> tuple[Fraction, Matrix]:
        market = self.ruled.feasible_as
        if self.ruled.is_own and not outcome_space(market).contains(self.x):
            raise Undefined("your rule hands out more than the one unit of a good that is assumed")
        return optimum(market)


def spends_as_due(ruled: RuledMarket, alpha: Sequence[Any], paid: Sequence[Any]) -> bool:
    """The two conditions of equilibrium."""
    try:
        rows = zip(alpha, paid, ruled.market.budgets, strict=True)
        return all(p <= b if a == 1 else p == b for a, p, b in rows)
    except Undecided:
        return False


def fitted(ruled: RuledMarket, alpha: Vector) -> tuple[Vector, Vector] | None:
    """Multipliers like these, and budgets at which they are an equilibrium, with no solving."""
    for _ in alpha:
        paid = ruled.payments(alpha)
        if any(isinstance(p, Ball) for p in paid):
            return None
        if all(p or a == 1 for a, p in zip(alpha, paid, strict=True)):
            rows = zip(alpha, paid, ruled.market.budgets, strict=True)
            return alpha, tuple(p if a < 1 else max(p, b) for a, p, b in rows)
        alpha = tuple(a if p else ONE for a, p in zip(alpha, paid, strict=True))
    return None


def rule_states(ruled: RuledMarket, hint: Vector | None, *, vary_ties: bool) -> list[State]:
    """Some equilibria. If there may be several, one is sought from the hint."""
    found: list[State] = []
    solved = False
    for alpha, solved in _guesses(ruled, hint):
        if all(alpha != state.alpha for state in found):
            found += _at(ruled, alpha, at_a_jump=solved, vary_ties=vary_ties)
        if found and ruled.is_unique:
            return found
    if solved and (ruled.is_unique or ruled.as_it_is):
        return found
    if found and (hint is None or found[0].alpha == hint):
        return found
    start = [float(a) for a in hint or (ONE,) * ruled.market.n]
    with suppress(ArithmeticError):
        found += _from_floats(ruled, start, vary_ties)
    return found


def _guesses(ruled: RuledMarket, hint: Vector | None) -> Iterator[tuple[Vector, bool]]:
    """Each with whether a solver of this very rule gave it."""
    market, rule = ruled.market, ruled.rule
    yield from [(hint, False)] if hint else ()
    # This is the answer if each payment is proportional to the buyer's own multiplier.
    unpaced = ruled.payments((ONE,) * market.n)
    rows = zip(unpaced, market.budgets, strict=True)
    yield tuple(ONE if isinstance(p, Ball) else b / max(p, b) for p, b in rows), False
    if isinstance(rule, Tariff):
        own = zip(market.values, market.budgets, strict=True)
        alpha = tuple(greatest_affordable(rule, *row, ruled.delta).multiplier for row in own)
        yield from [] if any(isinstance(a, Ball) for a in alpha) else [(alpha, True)]
    elif ruled.is_unchanged and (record := CATALOG[market.mechanism]).conditions:
        yield from ((state.alpha, True) for state in states(market, ()) if state.exact)
    elif ruled.is_unchanged and record.solver:
        found = record.solver(market, DEFAULT_ERROR)
        yield from [(found.multipliers, True)] if found.exact else []


def _at(ruled: RuledMarket, alpha: Vector, *, at_a_jump: bool, vary_ties: bool) -> list[State]:
    own, bids = ruled.outcome(alpha), ruled.market.bids(alpha)
    outcomes = [own] if spends_as_due(ruled, alpha, own[1]) else []
    is_tied = ties.has_equal_bids(bids)
    is_open = vary_ties and is_tied if outcomes else at_a_jump or (is_tied and min(alpha) == 1)
    if is_open and ruled.splits_ties and RuleState(ruled, alpha, own).exact:
        with suppress(*refusals(ruled)):
            budgets = ruled.market.budgets
            outcomes += ties.settlements(ruled.rule, bids, alpha, budgets)
    return [RuleState(ruled, alpha, outcome) for outcome in dict.fromkeys(outcomes)]


def refusals(ruled: RuledMarket) -> tuple[type[Exception], ...]:
    """How a rule may turn down an interval or an infinitesimal."""
    return (ArithmeticError, TypeError, AttributeError, ValueError)[: 4 if ruled.is_own else 1]


def _from_floats(ruled: RuledMarket, start: Sequence[float], vary_ties: bool) -> list[State]:
    budgets = [float(budget) for budget in ruled.market.budgets]
    guess = simplicial.guess(ruled.rough_payments, budgets, start)
    if guess is None or (guess.at_a_jump and ruled.as_it_is and not ruled.delta):
        return []
    alpha = _snapped(ruled, guess.multipliers)
    if found := _at(ruled, alpha, at_a_jump=guess.at_a_jump, vary_ties=vary_ties):
        return found
    try:
        return [enclosed(ruled, tuple(map(Fraction, guess.multipliers)))]
    except BadInput:
        raise
    except refusals(ruled):
        return []


def _snapped(ruled: RuledMarket, guess: Sequence[float]) -> Vector:
    """The simplest fractions nearby at which bids that nearly tie do so exactly."""
    values, exact = ruled.market.values, {i: ONE for i, a in enumerate(guess) if a == 1}
    keys = (ruled.market.options.get(key) for key in ("threshold", "price"))
    levels = [*filter(None, keys), *ruled.market.options.get("reserves", ())]
    while waiting := [i for i in range(len(guess)) if i not in exact]:
        matches = (
            (i, level / v)
            for i in waiting
            for j, v in enumerate(values[i])
            for level in (*levels, *(a * values[k][j] for k, a in exact.items()))
            if v and abs(float(level / v) / guess[i] - 1) < 10 * _CLOSE
        )
        near = (Fraction(guess[waiting[0]] * (1 + side * _CLOSE)) for side in (-1, 1))
        buyer, alpha = next(matches, None) or (waiting[0], simplest_between(*near))
        exact[buyer] = min(alpha, ONE)
    return tuple(exact[i] for i in range(len(guess)))


class EnclosedState(RuleState):
    """An irrational equilibrium, in intervals."""

    @cached_property
    def tightened(self) -> "EnclosedState":
        """Just as a replay finds it from the digits that a witness stores."""
        state = self
        for _ in range(2):
            state = enclosed(
                self.ruled, tuple(Fraction(digits(a)) for a in state.alpha), tight=True
            )
        return state


def digits(multiplier: Any) -> str:
    return f"{approximately(multiplier):.13g}"


def enclosed(ruled: RuledMarket, guess: Vector, *, tight: bool = False) -> EnclosedState:
    """The equilibrium next to a close guess. Raises `Undecided` if none is shown to be there."""
    budgets = ruled.market.budgets
    if min(guess) == 1:
        raise Undecided("no buyer is paced, and some budget is not seen to hold")
    alpha = krawczyk.enclosure(ruled.payments, budgets, guess, _TIGHT_ROUNDS if tight else 1)
    x, paid = ruled.outcome(alpha)
    rows = list(zip(alpha, paid, budgets, strict=True))
    if not all(0 < a < 1 if isinstance(a, Ball) else p <= b for a, p, b in rows):
        raise Undecided("the enclosed multipliers are no equilibrium")
    paid = tuple(b if isinstance(a, Ball) else p for a, p, b in rows)
    return EnclosedState(ruled, alpha, (x, paid))
