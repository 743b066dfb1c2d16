"""A conjecture's truth at given equilibria, by exact evaluation, and how near it is to failing."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from typing import Any

from pacecheck.conjectures.cases import Markets
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.equilibria import State, states
from pacecheck.conjectures.options import ANY
from pacecheck.conjectures.quantities import KEY_WORDS
from pacecheck.conjectures.rounds import run_of
from pacecheck.conjectures.rule_states import EnclosedState, RuleState, refusals, rule_states
from pacecheck.conjectures.rules import RuledMarket, lacking
from pacecheck.conjectures.vocabulary import FEWER_BUYERS, INDEXING, NUMBERINGS, TOTALS
from pacecheck.counterexamples.search.problem import Status
from pacecheck.logic.evaluation.numbers import Ball, Logs, Undefined, exp
from pacecheck.logic.evaluation.world import Stack, Truth, World, as_truth
from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.markets.market import Market, Vector

ROUNDS_AT_AN_END = 30
_MOST_BITS = 2000
_OUTCOME = ("x", "payment", "value")
_PARAMETERS = {name: name for name in ("k", "g", "d", "delta", "eta", "t")} | {
    "start": "multipliers"
}


class Equilibria(World):
    """The markets of a case, each at one of its equilibria."""

    def __init__(self, markets: Markets, before: State, after: State | None = None) -> None:
        super().__init__(size=self._size, symbol=self._symbol)
        self.markets, self.before, self.after = markets, before, after

    def _size(self, sort: Sort) -> int:
        among = NUMBERINGS[sort]
        return (self.before.n if among.word == "buyer" else self.before.m) + among.growth

    def _symbol(self, symbol: Term) -> Any:
        if among := INDEXING.get(symbol):
            if symbol is not among.at:
                return tuple(range(self._size(symbol.sort.domain)))
            return lambda number: _within(number, self._size(among.sort), among.word)
        if symbol is FEWER_BUYERS.count:
            return self._size(FEWER_BUYERS.sort)
        if symbol.data in _PARAMETERS:
            return getattr(self.markets, _PARAMETERS[symbol.data])
        prefix, _, name = symbol.data.rpartition(".")
        state = self.after if prefix else self.before
        assert state is not None
        return _key(state.market, KEY_WORDS[name][0]) if name in KEY_WORDS else getattr(state, name)

    def _compute(self, term: Term, stack: Stack) -> Any:
        """A power that would have millions of digits is kept as an interval."""
        if term.op != "exp":
            return super()._compute(term, stack)
        exponent = self.value(term.args[0], stack)
        if isinstance(exponent, Logs):
            bits = (abs(w) * base.numerator.bit_length() for base, w in exponent.multiples.items())
            exponent = Ball(exponent.interval) if sum(bits) > _MOST_BITS else exponent
        return exp(exponent)

    def _quantifier(self, universal: bool, predicate: Term, stack: Stack) -> Truth:
        """Reads every entry, so that being defined does not depend on the buyers' order."""
        truths = map(as_truth, self.value(predicate, stack))
        return min(truths) if universal else max(truths)


def _key(market: Market, name: str) -> Any:
    if name not in market.options and name != "reserves":
        raise Undefined(f"the market has no {name}")
    return market.options.get(name, (Fraction(0),) * market.m)


def _within(number: int, count: int, word: str) -> int:
    if not 0 <= number < count:
        raise Undefined(f"there is no {word} {number}")
    return number


@dataclass(frozen=True)
class Judgement:
    status: Status
    scene: Equilibria
    reason: str = ""


def judge(conjecture: Conjecture, scene: Equilibria) -> Judgement:
    """A failure in intervals is judged again on those that its replay will find."""
    found, sides = _judged(conjecture, scene), (scene.before, scene.after)
    if found.status != Status.FAILS or not any(isinstance(s, EnclosedState) for s in sides):
        return found
    try:
        before, after = (s.tightened if isinstance(s, EnclosedState) else s for s in sides)
    except ArithmeticError as error:
        return Judgement(Status.UNSETTLED, scene, str(error))
    assert before is not None
    return _judged(conjecture, Equilibria(scene.markets, before, after))


def _judged(conjecture: Conjecture, scene: Equilibria) -> Judgement:
    try:
        for text, assumption in zip(conjecture.assume, conjecture.assumptions, strict=True):
            truth = scene.truth(assumption)
            if truth == Truth.FALSE:
                return Judgement(Status.UNMET, scene, f"the assumption '{text}' fails")
            if truth != Truth.TRUE:
                return Judgement(Status.UNSETTLED, scene, f"intervals cannot settle '{text}'")
        truth = scene.truth(conjecture.conclusion)
        if truth == Truth.TRUE:
            return Judgement(Status.HOLDS, scene, "the conjecture holds")
        if truth == Truth.FALSE and scene.truth(conjecture.definedness) == Truth.TRUE:
            return Judgement(Status.FAILS, scene, "the conjecture fails")
    except Undefined as error:
        return Judgement(Status.UNDEFINED, scene, str(error))
    return Judgement(Status.UNSETTLED, scene, "intervals cannot settle the conjecture")


def applies(conjecture: Conjecture, judgement: Judgement) -> bool:
    """Whether the case put the conjecture to the test, and did not pass by a guard that fails."""
    if judgement.status != Status.HOLDS:
        return judgement.status == Status.FAILS
    try:
        return judgement.scene.truth(conjecture.guard) == Truth.TRUE
    except Undefined:
        return False


def judgements(conjecture: Conjecture, markets: Markets) -> Iterator[Judgement]:
    """One for each equilibrium that is tried, or each pair of them, or each round of a run."""
    if conjecture.mechanism == ANY and lacking(conjecture, markets.ruled(conjecture, False)):
        return
    if conjecture.dynamics:
        yield from (judge(conjecture, scene) for scene in rounds(conjecture, markets))
        return
    before = side_states(conjecture, markets, new=False)
    after = side_states(conjecture, markets, new=True) if markets.after and before else [None]
    for old, new in product(before, after):
        yield judge(conjecture, Equilibria(markets, old, new))


def failure(conjecture: Conjecture, markets: Markets) -> Equilibria | None:
    failing = (j.scene for j in judgements(conjecture, markets) if j.status == Status.FAILS)
    return next(failing, None)


def rounds(conjecture: Conjecture, markets: Markets) -> Iterator[Equilibria]:
    """From round `markets.t` back to round 0. Of a long run, only the two ends."""
    assert conjecture.dynamics and markets.multipliers
    ruled = markets.ruled(conjecture, False)
    run = _run(conjecture.dynamics, ruled, markets.multipliers, markets.eta, markets.t + 2)
    for t in reversed(range(len(run) - 1)):
        if min(t, len(run) - t) <= ROUNDS_AT_AN_END:
            yield Equilibria(replace(markets, t=t), run[t], run[t + 1])


@lru_cache(maxsize=2)
def _run(dynamics: str, ruled: RuledMarket, start: Vector, eta: Any, length: int) -> list[State]:
    run: list[State] = []
    with suppress(*refusals(ruled)):
        for state in islice(run_of(dynamics, ruled, start, eta), length):
            run.append(state)  # one by one, so that the rounds before a refusal are kept
    return run


def side_states(conjecture: Conjecture, markets: Markets, *, new: bool) -> list[State]:
    prefix = "new." if new else ""
    ruled, alpha = (
        markets.ruled(conjecture, new),
        markets.new_multipliers if new else markets.multipliers,
    )
    if not conjecture.is_equilibrium(new):
        assert alpha is not None
        with suppress(ArithmeticError):
            return [RuleState(ruled, alpha)]
        return []
    named = _OUTCOME if ruled.has_conditions else (*_OUTCOME, "utility", *TOTALS)
    return _states(ruled, alpha, frozenset(n for n in named if prefix + n in conjecture.mentions))


@lru_cache(maxsize=16)
def _states(ruled: RuledMarket, hint: Vector | None, wanted: frozenset[str]) -> list[State]:
    try:
        if ruled.has_conditions:
            return states(ruled.market, wanted)
        return rule_states(ruled, hint, vary_ties=bool(wanted))
    except ArithmeticError:  # no equilibrium could be certified, so this market is passed over
        return []
