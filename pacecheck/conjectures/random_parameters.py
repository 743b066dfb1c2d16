"""Random draws of all but the values and budgets: keys, changes, widths, multipliers and rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Any

from pacecheck.conjectures.cases import MONEY_KEYS
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.options import ANY
from pacecheck.conjectures.rules import rules_meeting
from pacecheck.mechanisms.markets.keys import Choose, Key, fractions
from pacecheck.mechanisms.polytopes.shapes import no_scarcity
from pacecheck.mechanisms.products.made_up import CURVES, MADE_UP
from pacecheck.mechanisms.registry import CATALOG

_SHARES = fractions("1 1/2 1/3 2/3 1/4 3/4 1/10 9/10")
_CAPACITIES = fractions("1 2 3 1/2 3/2")
_PARTS = fractions("1/2 1/2 1/4 3/4 1/10 9/10 1/100 99/100")
_MULTIPLIERS = fractions("1 1 1 1/2 1/2 1/3 2/3 1/4 3/4 1/10 9/10 1/100")
_STEPS = fractions("1 1/2 2 1/4 1/10 3 1/100 10 1/1000")
_WEIGHTS = fractions("1 2 1/2 3 1 10 1/10 100")
_USUAL_RUN, LONGEST_RUN = 60, 2000


class Reach(IntEnum):
    """How far from the familiar a mechanism may be, under `any`."""

    AUCTIONS = 0
    CATALOG = 1
    MADE_UP = 2


def draw_mechanism(conjecture: Conjecture, choose: Choose, reach: Reach) -> str:
    if conjecture.mechanism != ANY:
        return conjecture.mechanism
    wanted = choose([each for each in Reach if each <= reach for _ in range(2**each)])
    # Rules with the same properties tend to fail together, so each such class has an equal turn.
    classes: dict[frozenset[str], list[str]] = {}
    for each in rules_meeting(conjecture.given):
        if reach_of(each) == wanted:
            classes.setdefault(CATALOG[each].plainest.meets, []).append(each)
    name: str = choose(choose([*classes.values()] or [[MADE_UP]]))
    return name


def reach_of(mechanism: str) -> Reach:
    if mechanism not in CATALOG:
        return Reach.MADE_UP
    return Reach.CATALOG if CATALOG[mechanism].space is no_scarcity else Reach.AUCTIONS


def longest_run(conjecture: Conjecture) -> int:
    """The last round that is tried. Under borgs and weights, each round is the start of a run."""
    is_timeless = conjecture.dynamics != "pace" and not conjecture.mentions & {"t", "start"}
    if not conjecture.dynamics or is_timeless:
        return 0
    named = (int(c) + 20 for c in conjecture.numbers if "t" in conjecture.mentions)
    return min(max([_USUAL_RUN, *named]), LONGEST_RUN)


@dataclass(frozen=True)
class Draw:
    """`values` and `budgets` are the numbers that the market was drawn from."""

    conjecture: Conjecture
    choose: Choose
    n: int
    m: int
    values: Sequence[Fraction]
    budgets: Sequence[Fraction]

    @property
    def money(self) -> tuple[Fraction, ...]:
        return (*self.budgets, *filter(None, self.values))

    def tables(self, mechanism: str) -> dict[str, Any]:
        asked, choose = self.conjecture, self.choose
        keys = asked.keys_of(False) | (asked.keys_of(True) if asked.versus else {})
        if asked.mechanism == ANY and (record := CATALOG.get(mechanism)):
            assessed = (item for item in record.keys.items() if item[0] not in record.unassessed)
            keys |= {name: key for name, key in assessed if not key.absent or choose((0, 0, 1))}
        found = {k: self._key(k, key) for k, key in keys.items() if k not in dict(asked.set)}
        found |= self._change() | self._multipliers(mechanism)
        found |= {"delta": self._part()} if asked.smooth else {}
        found |= self._run() if asked.dynamics else {}
        return found | (self._curves() if mechanism == MADE_UP else {})

    def _each_buyer(self, options: Sequence[Fraction]) -> tuple[Fraction, ...]:
        return tuple(self.choose(options) for _ in range(self.n))

    def _named(self, top: float) -> list[Fraction]:
        """The conjecture's own numbers, which an assumption may ask for."""
        return [c for c in self.conjecture.numbers if 1e-30 < c < top]

    def _part(self) -> Any:
        return self.choose((*_PARTS, *self._named(1)))

    def _key(self, name: str, key: Key) -> Any:
        n, m, choose = self.n, self.m, self.choose
        if key.shape == "slots":
            lower = range(choose((2, 2, 3, 1, max(n, 3))) - 1)
            auctions = [sorted((choose(_SHARES) for _ in lower), reverse=True) for _ in range(m)]
            auctions = auctions if choose(range(3)) == 2 else auctions[:1] * m
            return tuple((Fraction(1), *slots, Fraction(0)) for slots in auctions)
        if name in MONEY_KEYS or name == "weights":
            amounts = self.money if key.positive else (*self.values, *self.budgets, Fraction(0))
            return key.filled(n, m, lambda: choose(_WEIGHTS if name == "weights" else amounts))
        if key.whole or key.shape not in ("per good", "per buyer and good"):
            return key.sample(n, m, choose)
        choices = _CAPACITIES if key.shape == "per good" else _CAPACITIES + _SHARES[:3]
        return key.filled(n, m, lambda: choose(choices))

    def _change(self) -> dict[str, Any]:
        change, choose, found = self.conjecture.change or "", self.choose, {}
        if change.startswith("raise"):
            found["amount"] = choose((*self.money, Fraction(1, 50)))
        elif change == "scale-values":
            found["amount"] = choose((*_STEPS, *self._named(1e30)))
        elif change in ("split-buyer", "smooth"):
            found["part"] = self._part()
        if change not in ("", "smooth") and (found or change == "merge-buyers"):
            found |= {"k": Fraction(choose(range(self.n))), "g": Fraction(choose(range(self.m)))}
        return found

    def _multipliers(self, mechanism: str) -> dict[str, Any]:
        asked, choose, found = self.conjecture, self.choose, {}
        free = (*_MULTIPLIERS, Fraction(0), *self._named(1))

        def is_solved_generally(new: bool) -> bool:
            name = asked.mechanism_of(new)
            is_changed = asked.pays_of(new) is not None or asked.is_smoothed(new)
            has_conditions = name in CATALOG and CATALOG[name].conditions
            return asked.is_equilibrium(new) and (is_changed or not has_conditions)

        if asked.at == ANY:
            found["multipliers"] = self._each_buyer(free)
        elif is_solved_generally(False) and choose((True, True, False)):
            found["multipliers"] = self._each_buyer(_MULTIPLIERS)
        if asked.change == "any-multipliers":
            found["new multipliers"] = self._each_buyer(free)
        elif asked.compares and is_solved_generally(True):
            has_hint = asked.change == "other-equilibrium" or choose((False, False, True))
            found |= {"new multipliers": self._each_buyer(_MULTIPLIERS)} if has_hint else {}
        return found

    def _run(self) -> dict[str, Any]:
        asked, choose = self.conjecture, self.choose
        found: dict[str, Any] = {"start": self._each_buyer((*_MULTIPLIERS, *self._named(1)))}
        if last := longest_run(asked):
            named = [int(c) + 2 for c in self._named(last) if c >= 2 and "t" in asked.mentions]
            found["t"] = Fraction(choose((1, 2, 2, 3, 3, 5, 5, 8, 12, 20, last, *named * 4)))
        if asked.dynamics == "borgs" and choose((True, True, False)):
            found["growth"] = choose(_STEPS)
        elif asked.dynamics != "pace":
            found["eta"] = choose((*_STEPS, *self._named(1e3)))
        return found

    def _curves(self) -> dict[str, Any]:
        """Most buyers keep the plainest curve of each kind, so that a rule can be read."""
        found = {"breaks": self._each_buyer(self.money)}
        for key, shapes in CURVES.items():
            places = [Fraction(k) for k in range(len(shapes))]
            style = self.choose(("plain", "alike", "mixed", "mixed"))
            places = (
                places[:1]
                if style == "plain"
                else [self.choose(places)]
                if style == "alike"
                else places[:1] * 3 + places
            )
            found[key] = self._each_buyer(places)
        return found
