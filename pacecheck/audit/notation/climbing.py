"""A search that nudges cases towards breaking a claim, for edits that are only slightly false.

Floating point steers it and no more: a case counts only if exact arithmetic confirms it.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random
from typing import Any

from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import alpha, alpha0, beta, buyer, delta, gamma
from pacecheck.counterexamples.models.dynamics import MOST_ROUNDS
from pacecheck.counterexamples.setting import CannotDraw, Case, NoCase
from pacecheck.counterexamples.witness import Witness, judge, replay, to_witness
from pacecheck.framework import Claim
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, spine
from pacecheck.mechanisms.markets.market import Market
from pacecheck.support.errors import BadInput

DRAWS = 150
JUMPS = 12  # from the best case of each mechanism and size, straight to an edge
ROUNDS = ((24, 20), (6, 50), (2, 100))  # so many of the best cases get so many nudges each
# These are nudged. The other symbols are mostly drawn again, to fit them.
_FREE = (delta, gamma, alpha, beta, alpha0)
_FACTORS = tuple(Fraction(f) ** s for f in ("10", "2", "5/4", "11/10", "101/100") for s in (1, -1))
_NO_CASE = (BadInput, CannotDraw, NoCase, Undecided, Undefined)


@dataclass(frozen=True)
class _Case:
    scene: Case
    slack: float


class _Found(Exception):
    def __init__(self, witness: Witness) -> None:
        self.witness = witness


def climb(claim: Claim, seed: int = 0) -> Witness | None:
    search = _Search(claim, Random(seed))
    try:
        best: dict[object, _Case] = {}
        for _ in range(DRAWS):
            scene = search.new_scene(search.random.choice)
            if (case := search.rated(scene)) and (market := scene.stored_market):
                kind = (market.mechanism, market.n)
                best[kind] = min(case, best.get(kind, case), key=lambda each: each.slack)
        cases = [search.improved(case, JUMPS, on_edge=1) for case in best.values()]
        for count, nudges in ROUNDS:
            cases = sorted(cases, key=lambda each: each.slack)[:count]
            cases = [search.improved(case, nudges) for case in cases]
    except _Found as found:
        return found.witness
    return None


@dataclass
class _Search:
    claim: Claim
    random: Random

    def new_scene(self, choose: Any) -> Case:
        return Case(self.claim, self.claim.setting, choose)

    def rated(self, scene: Case) -> _Case | None:
        with suppress(*_NO_CASE):
            scene.complete()
            judgement = judge(scene)
            if judgement.refutes:
                judgement, witness = replay(to_witness(scene), self.claim, self.claim.setting)
                if judgement.refutes:
                    raise _Found(witness)
            elif judgement.hypotheses == Truth.TRUE:
                return _Case(scene, _slack(scene.world, self.claim.conclusion))
        return None

    def improved(self, case: _Case, nudges: int, on_edge: float = 0.2) -> _Case:
        for _ in range(nudges):
            with suppress(*_NO_CASE):
                nudged = self.rated(self._nudged(case.scene, on_edge))
                case = nudged if nudged and nudged.slack <= case.slack else case
        return case

    def _mostly_first(self, options: Sequence[Any]) -> Any:
        """A setting lists first what meets a bound most tightly."""
        return options[0] if self.random.random() < 0.7 else self.random.choice(options)

    def _nudged(self, old: Case, on_edge: float) -> Case:
        scene, market = self.new_scene(self._mostly_first), old.market
        keeps_all = self.random.random() < 0.3
        kept = {*_FREE, buyer}
        scene.stored = {
            symbol: value
            for symbol, value in old.stored.items()
            if keeps_all or symbol in kept or (symbol.sort == INT and self.random.random() < 0.3)
        }
        for symbol in old.stored:
            if symbol.sort == INT and self.random.random() < 0.3:
                longer = old.stored[symbol] * self.random.choice((1, 2, 3)) + 1
                scene.stored[symbol] = min(longer, MOST_ROUNDS)
        free = [symbol for symbol in _FREE if symbol in scene.stored]
        if self.random.random() < on_edge:
            return self._on_edge(scene, market)
        for _ in range(self.random.choice((1, 1, 2, 3, 4))):
            target = self.random.choice(["values", "budgets", *free, *free])
            values = [value for row in market.values for value in row]
            if isinstance(target, Term):
                scene.stored[target] = self._symbol(scene.stored, target)
            elif target == "budgets":
                market = replace(
                    market, budgets=self._vector(market.budgets, [v for v in values if v])
                )
            else:
                flat = iter(self._vector(values, market.budgets))
                market = replace(
                    market, values=tuple(tuple(next(flat) for _ in row) for row in market.values)
                )
        scene.stored_market = market
        return scene

    def _on_edge(self, scene: Case, market: Market) -> Case:
        """Tied or lopsided bids, narrow smoothing, and budgets only just met or missed."""
        stored, some = scene.stored, self.random.choice
        values = [value for row in market.values for value in row]
        if some((True, True, False)):
            market = replace(market, values=((max(values),) * market.m,) * market.n)
            for symbol in stored.keys() & {alpha, alpha0}:
                stored[symbol] = (some((Fraction(9, 10), max(stored[symbol]))),) * market.n
        if alpha in stored and some((True, False, False)):
            # Large values and a tiny multiplier part a change from its log.
            market = replace(market, values=((Fraction(1000),) * market.m,) * market.n)
            stored[alpha] = tuple(some((a, Fraction(1, 1000))) for a in stored[alpha])
        if delta in stored:
            stored[delta] = some((stored[delta], Fraction(1, 5), Fraction(1, 20)))
        if gamma in stored:
            stored[gamma] = some((stored[gamma], Fraction(1, 2), Fraction(1, 10)))
        if beta in stored and alpha in stored:
            stored[beta] = self._beside(stored[alpha], Fraction(101, 100))
        scene.stored_market = market
        if alpha0 in stored and delta in stored:
            draft = self.new_scene(self._mostly_first)
            draft.stored_market, draft.stored = market, dict(stored)
            payments = zip(draft.world.value(smoothed(alpha0)), market.budgets, strict=True)
            budgets = [
                paid * some((1, Fraction(99, 100))) if isinstance(paid, Fraction) and paid else old
                for paid, old in payments
            ]
            scene.stored_market = replace(market, budgets=tuple(budgets))
        return scene

    def _symbol(self, stored: dict[Term, Any], symbol: Term) -> Any:
        value = stored[symbol]
        if not isinstance(value, tuple):
            return (
                self._number(value) if self.random.random() < 0.7 else 1 - self._number(1 - value)
            )
        if symbol is beta and alpha in stored and self.random.random() < 0.5:
            return self._beside(stored[alpha], self.random.choice(_FACTORS[4:]))
        return tuple(min(Fraction(1), entry) for entry in self._vector(value))

    def _beside(self, point: Sequence[Fraction], step: Fraction) -> tuple[Fraction, ...]:
        return tuple(min(Fraction(1), a * step ** self.random.choice((1, -1, 0))) for a in point)

    def _vector(
        self, entries: Sequence[Fraction], others: Sequence[Fraction] = ()
    ) -> tuple[Fraction, ...]:
        """Ties are where payments move fastest."""
        place, move = self.random.randrange(len(entries)), self.random.random()
        if move < 0.25:
            return (max(entries),) * len(entries)
        if move < 0.4:
            factor = self.random.choice(_FACTORS)
            return tuple(_short(entry * factor) for entry in entries)
        entry = (
            self.random.choice([*entries, *others]) if move < 0.6 else self._number(entries[place])
        )
        return (*entries[:place], entry, *entries[place + 1 :])

    def _number(self, value: Fraction) -> Fraction:
        return _short(value * self.random.choice(_FACTORS))


def _short(value: Fraction) -> Fraction:
    return Fraction(f"{float(value):.2e}") if 1e-6 < value < 1e6 else Fraction(1)


def _slack(world: World, formula: Term, stack: tuple[Any, ...] = ()) -> float:
    """From 1, where the formula is far from failing, down to -1."""
    op, args = formula.op, formula.args
    if op in ("le", "lt", "ge", "gt"):
        left, right = (float(numbers.enclose(world.value(arg, stack)).mid()) for arg in args)
        gap = (right - left) / (abs(left) + abs(right) or 1) * (1 if op in ("le", "lt") else -1)
        return gap or 1  # a tie is mostly 0 <= 0, which leads nowhere
    if op in ("and", "or"):
        return (min if op == "and" else max)(_slack(world, arg, stack) for arg in args)
    if op == "implies":
        return max(-_slack(world, args[0], stack), _slack(world, args[1], stack))
    if op == "forall" and args[0].op == "lambda" and args[0].sort.domain.kind == "index":
        points = range(world.size(args[0].sort.domain))
        return min(_slack(world, args[0].args[0], (point, *stack)) for point in points)
    head, arguments = spine(formula)
    if head.op == "definition" and head.data not in world.oracles:
        return _slack(world, head.data.body(*arguments), stack)
    return 1 if world.value(formula, stack) > 0 else -1
