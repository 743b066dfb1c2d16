"""A conjecture's truth at given equilibria, by exact evaluation, and how near it is to failing."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any

from pacecheck.conjectures.cases import Markets
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.equilibria import State, states
from pacecheck.conjectures.vocabulary import INDEXING, MORE_BUYERS, MORE_GOODS, NUMBERINGS
from pacecheck.counterexamples.search.problem import Status
from pacecheck.logic.evaluation.numbers import Ball, Logs, Undefined, exp
from pacecheck.logic.evaluation.world import Stack, Truth, World, as_truth
from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.markets.market import Market

_MOST_BITS = 2000


class Equilibria(World):
    """The markets of a case, each at one of its equilibria."""

    def __init__(self, markets: Markets, before: State, after: State | None = None) -> None:
        super().__init__(size=self._size, symbol=self._symbol)
        self.markets, self.before, self.after = markets, before, after

    def _size(self, sort: Sort) -> int:
        among = NUMBERINGS[sort]
        count = self.before.n if among.word == "buyer" else self.before.m
        return count + (among in (MORE_BUYERS, MORE_GOODS))

    def _symbol(self, symbol: Term) -> Any:
        if among := INDEXING.get(symbol):
            if symbol is not among.at:
                return tuple(range(self._size(symbol.sort.domain)))
            return lambda number: _within(number, self._size(among.sort), among.word)
        if symbol.data in ("k", "g", "d"):
            return getattr(self.markets, symbol.data)
        prefix, _, name = symbol.data.rpartition(".")
        return getattr(self.after if prefix else self.before, name)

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
    """One for each equilibrium that is tried, or each pair of them."""
    before = _states(markets.before, conjecture.mentions, "")
    after = _states(markets.after, conjecture.mentions, "new.") if markets.after else [None]
    for old, new in product(before, after):
        yield judge(conjecture, Equilibria(markets, old, new))


def failure(conjecture: Conjecture, markets: Markets) -> Equilibria | None:
    failing = (j.scene for j in judgements(conjecture, markets) if j.status == Status.FAILS)
    return next(failing, None)


@lru_cache(maxsize=16)
def _states(market: Market, mentions: frozenset[str], prefix: str) -> list[State]:
    try:
        return states(
            market, {name for name in ("x", "payment", "value") if prefix + name in mentions}
        )
    except ArithmeticError:  # the solver could not certify this market, so it is passed over
        return []
