"""A conjecture's candidate: a market, and whatever else its options range over."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, Self

from pacecheck.conjectures.changes import ADDED_AXES, changed, without_the_added
from pacecheck.conjectures.option_reading import fixed_sizes
from pacecheck.conjectures.options import ANY, Options
from pacecheck.conjectures.rule_states import fitted
from pacecheck.conjectures.rules import RuledMarket, own_rule
from pacecheck.counterexamples.search.candidate import MARKET, Candidate, Layout, layout_of
from pacecheck.counterexamples.search.claim_problem import market_from
from pacecheck.logic.evaluation.numbers import log
from pacecheck.mechanisms.markets.keys import RESERVES, Key, fractions
from pacecheck.mechanisms.markets.market import Market, Vector
from pacecheck.mechanisms.products.made_up import CURVES, MADE_UP, MadeUp
from pacecheck.mechanisms.registry import MECHANISMS
from pacecheck.mechanisms.rules.custom import names_a_file

MONEY_KEYS = ("reserves", "threshold", "cap", "price")
_ZERO, _HALF = Fraction(0), Fraction(1, 2)
_BESIDES = {
    "amount": Layout("money", positive=True),
    "part": Layout("share", positive=True),  # of a budget that is split, or the width d
    "k": Layout("index", among="buyer"),
    "g": Layout("index", among="good"),
    "delta": Layout("share", positive=True),
    "multipliers": Layout("share", ("buyer",)),
    "new multipliers": Layout("share", ("buyer",)),
    "start": Layout("share", ("buyer",), positive=True),
    "eta": Layout("money", positive=True),  # so that it is solved for, as money is
    "growth": Layout("amount", positive=True),  # eta is log(1 + growth), which keeps a run exact
    "t": Layout("whole"),
    "breaks": Layout("money", ("buyer",), positive=True),
    **dict.fromkeys(CURVES, Layout("choice", ("buyer",))),
}


@dataclass(frozen=True)
class Markets:
    """What a conjecture is judged on. Where a side is at an equilibrium, its multipliers here
    are only a hint; under dynamics, they are the start."""

    before: Market
    after: Market | None = None
    k: int = 0
    g: int = 0
    d: Fraction = _ZERO
    delta: Fraction | None = None
    multipliers: Vector | None = None
    new_multipliers: Vector | None = None
    eta: Any = None
    t: int = 0
    made_up: MadeUp | None = None

    def ruled(self, options: Options, new: bool) -> RuledMarket:
        market, is_any = self.after if new else self.before, options.mechanism_of(new) == ANY
        assert market is not None
        width = self.d if new and options.change == "smooth" else self.delta
        name = market.mechanism
        rule = own_rule(name) if names_a_file(name) else self.made_up if is_any else None
        return RuledMarket(market, options.pays_of(new), width, is_any, rule)


@dataclass(frozen=True)
class MarketCandidate(Candidate):
    """Its tables are those of the market before the change, unless a buyer or good is added.

    If it has `multipliers` and is judged at an equilibrium, its budgets are fitted to them.
    """

    options: Options = Options()  # noqa: RUF009
    longest_run: int = 0

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def select(self, picks: Mapping[str, Sequence[int]]) -> Self | None:
        fixed = fixed_sizes(self.options).items() if self.options.set else ()
        keeps_size = all(len(picks.get(axis, range(size))) == size for axis, size in fixed)
        return super().select(picks) if keeps_size else None

    @cached_property
    def markets(self) -> Markets:
        options, tables, change = self.options, self.tables, self.options.change
        whole = Candidate(self.mechanism, {**tables, **self._settings()}, self.layouts)
        before = without_the_added(whole, change) if change in ADDED_AXES else whole
        assert before is not None
        k, g = int(tables.get("k", self.n - 1)), int(tables.get("g", self.m - 1))
        k %= self.n - (change == "merge-buyers")
        curves = whole.select({"buyer": [*range(self.n), k]}) if change == "split-buyer" else whole
        markets = Markets(
            self._market(before, new=False),
            delta=_below_one(tables["delta"]) if "delta" in tables else None,
            multipliers=before.tables.get("start") or before.tables.get("multipliers"),
            eta=log(1 + tables["growth"]) if "growth" in tables else tables.get("eta"),
            t=min(int(tables.get("t", 0)), self.longest_run),
            made_up=MadeUp.of(curves.tables) if curves and self.mechanism == MADE_UP else None,
        )
        if markets.multipliers and options.is_equilibrium(False):
            with suppress(ArithmeticError):
                if fit := fitted(markets.ruled(options, False), markets.multipliers):
                    market = replace(markets.before, budgets=fit[1])
                    markets = replace(markets, before=market, multipliers=fit[0])
                    whole = whole.with_cells({("budgets", (i,)): b for i, b in enumerate(fit[1])})
        if not options.compares:
            return markets
        d = tables.get("amount", whole.tables["budgets"][-1])
        if "part" in tables:
            d = _below_one(tables["part"]) * (whole.tables["budgets"][k] if "k" in tables else 1)
        after = changed(whole, change, k, g, d)
        kept = after.tables.get("multipliers") if options.at == ANY else None
        alpha = after.tables.get("new multipliers", kept)
        return replace(
            markets, after=self._market(after, new=True), k=k, g=g, d=d, new_multipliers=alpha
        )

    def _settings(self) -> dict[str, Any]:
        keys = self.options.keys_of(False) | self.options.keys_of(True) if self.options.set else {}
        return {name: spread(keys[name], value, self.n, self.m) for name, value in self.options.set}

    def _market(self, case: Candidate, new: bool) -> Market:
        is_picked = (name := self.options.mechanism_of(new)) == ANY
        name = self.mechanism if is_picked else name
        keys = MECHANISMS.get(name, {}) if is_picked else self.options.keys_of(new)
        found = {k: _valid(key, case.tables[k]) for k, key in keys.items() if k in case.tables}
        return market_from(Candidate(name, case.tables, case.layouts), found)


def _below_one(share: Fraction) -> Fraction:
    """A shrinker heads for 1, and of the shares below 1 the simplest is 1/2."""
    return share if share < 1 else _HALF


def _valid(key: Key, value: Any) -> Any:
    """A move knows nothing of a key's own limits, such as that a power is a multiple of 1/2."""
    if key.shape != "number" or not key.fault(value):
        return value
    tries = (Fraction(round(2 * value) or 1, 2), *sorted(fractions(key.choices), reverse=True))
    return next(each for each in tries if not key.fault(each))


def spread(key: Key, value: Any, n: int, m: int) -> Any:
    """A key's value with an entry for each buyer or good."""
    if key.shape == "slots":
        return value if isinstance(value[0], tuple) else (value,) * m
    return value if isinstance(value, tuple) else key.filled(n, m, lambda: value)


def market_candidate(
    mechanism: str, change: str | None, tables: Mapping[str, Any], k: int = 0, g: int = 0
) -> MarketCandidate:
    """For a conjecture with no other options."""
    if "amount" in tables:
        tables = {**tables, "k": Fraction(k), "g": Fraction(g)}
    return candidate_for(Options(mechanism=mechanism, change=change), mechanism, tables)


def candidate_for(
    options: Options, mechanism: str, tables: Mapping[str, Any], longest_run: int = 0
) -> MarketCandidate:
    """`mechanism` is the one that was picked, under `any`."""
    axis = {**ADDED_AXES, "merge-buyers": "buyer"}.get(options.change or "")
    layouts = layouts_of(mechanism, options.versus)
    return MarketCandidate(
        mechanism, tables, layouts, {axis: 2} if axis else {}, options, longest_run
    )


@cache
def layouts_of(*mechanisms: str | None) -> dict[str, Layout]:
    keys = {"reserves": RESERVES}
    keys |= {k: key for name in mechanisms for k, key in MECHANISMS.get(name or "", {}).items()}
    layouts = {name: layout_of(key) for name, key in keys.items()}
    solved_for = (name for name in (*MONEY_KEYS, "weights") if name in layouts)
    return MARKET | _BESIDES | layouts | {k: replace(layouts[k], kind="money") for k in solved_for}
