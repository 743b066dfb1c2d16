"""A setting says what a statement's symbols stand for in a concrete case, and how to draw one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, TypeVar

from pacecheck.counterexamples.smt.scope import Scope
from pacecheck.logic.evaluation.world import World
from pacecheck.logic.kernel.language import definition_of
from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.markets.market import Market
from pacecheck.support.errors import BadInput

T = TypeVar("T")
Choose = Callable[[Sequence[Any]], Any]
Draw = Callable[["Case"], Any]

# Simplest first, which is the direction in which cases shrink.
_NUMBERS = "1 0 2 1/2 3 -1 1/3 1/4 3/4 2/3 4 5 3/2 -2 -1/2 10 1/10 100 1/100 1e6 1e-6"
NUMBERS = tuple(map(Fraction, _NUMBERS.split()))
_FACTORS = tuple(map(Fraction, ("1", "1", "1", "7", "1/7", "11/10", "9/10")))
WHOLE_NUMBERS = (0, 1, 2, 3, 4, 5, 8, 13, -1)
SIZES = (1, 2, 2, 3, 3, 4)


class NoCase(Exception):
    """This draw leads nowhere, as when an equilibrium is irrational. Another is tried."""


class CannotDraw(Exception):
    """The setting does not know how to make a value for a symbol."""


@dataclass(frozen=True)
class UnitDraw:
    """A draw of numbers in [0, 1] that depend on nothing else, so that a search may move them."""

    draw: Draw

    def __call__(self, case: Case) -> Any:
        return self.draw(case)


@dataclass(frozen=True)
class Carrier:
    """An abstract sort made concrete. Its elements are stored as values of the sort `like`."""

    like: Sort
    draw: Draw
    contains: Callable[[Case, Any], bool]


@dataclass(frozen=True, kw_only=True)
class Setting:
    """Each table holds functions of the case.

    `draws` make the values that a witness stores; other symbols are drawn by their sort. `derived`
    symbols follow from those. `samples` are the points at which an infinite quantifier is tried.
    `oracles` compute definitions, and `assumed_by_construction` tests for formulas that no sample
    can confirm. A refutation trusts these two and `derived`, so they must be exact.
    """

    name: str
    markets: Callable[[Case], Market] | None = None
    read_market: Callable[[Mapping[str, Any]], Market] = Market.from_mapping
    fixes: str = ""  # in words: how its cases are narrower than the formula, which a verdict says
    ranges: str = ""  # in words: how its draws are narrower still
    aim: Callable[[Case], None] | None = None  # adjusts a drawn market to meet the hypotheses
    admits: Callable[[Market], bool] = lambda market: True  # narrows what a claim is about
    sizes: Mapping[Sort, Callable[[Case], int]] = field(default_factory=dict)
    carriers: Mapping[Sort, Carrier] = field(default_factory=dict)
    draws: Mapping[Term, Draw] = field(default_factory=dict)
    derived: Mapping[Term, Draw] = field(default_factory=dict)
    samples: Mapping[Sort, Callable[[Case], Iterable[Any]]] = field(default_factory=dict)
    oracles: Mapping[Term, Callable[..., Any]] = field(default_factory=dict)
    assumed_by_construction: Mapping[Term, Callable[[Case], bool]] = field(default_factory=dict)
    shown: tuple[Term, ...] = ()  # quantities that explain a witness, beside the conclusion's own
    binds: Callable[[Case], bool] | None = None  # whether some budget matters in the case
    scopes: Callable[[Statement], Iterable[Scope]] | None = None  # for Z3, smallest first
    others: tuple[Setting, ...] = ()  # in which Z3's witnesses may lie

    def but(self, **changes: Any) -> Setting:
        """The same, with entries added to its tables and other fields replaced."""
        for name, change in changes.items():
            if isinstance(change, Mapping):
                changes[name] = {**getattr(self, name), **change}
        return replace(self, **changes)


PLAIN = Setting(name="numbers and tables of numbers")


class Case:
    """One concrete case. With `choose` it draws what it lacks; without, it is a stored witness."""

    MARKET = "the market and the sizes"

    def __init__(
        self, statement: Statement, setting: Setting, choose: Choose | None = None
    ) -> None:
        self.statement = statement
        self.setting = setting
        self._choose = choose
        self.stored_market: Market | None = None
        self.stored_sizes: dict[Sort, int] = {}
        self.stored: dict[Term, Any] = {}
        self.drawing = ""  # what the next choice is for
        self._made: dict[object, Any] = {}

    def choose(self, options: Sequence[T]) -> T:
        """One of the options. Put the simplest first."""
        if self._choose is None:
            raise BadInput("the witness lacks a value that the claim needs")
        chosen: T = self._choose(options)
        return chosen

    @property
    def market(self) -> Market:
        if self.stored_market is None:
            if self.setting.markets is None:
                raise CannotDraw(f"the setting '{self.setting.name}' has no market")
            self.stored_market = self._drawn(self.MARKET, self.setting.markets)
        return self.stored_market

    def size(self, index: Sort) -> int:
        if index in self.setting.sizes:
            return self.setting.sizes[index](self)
        if index not in self.stored_sizes:
            self.stored_sizes[index] = self._drawn(self.MARKET, lambda case: case.choose(SIZES))
        return self.stored_sizes[index]

    def __getitem__(self, symbol: Term) -> Any:
        if symbol in self.setting.derived:
            return self.once(symbol, partial(self.setting.derived[symbol], self))
        if symbol not in self.stored:
            draw = self.setting.draws.get(symbol, lambda case: case.any_of(symbol.sort))
            self.stored[symbol] = self._drawn(symbol.data, draw)
        return self.stored[symbol]

    def _drawn(self, name: str, draw: Callable[[Case], T]) -> T:
        outer, self.drawing = self.drawing, name
        try:
            return draw(self)
        finally:
            self.drawing = outer

    def once(self, key: object, make: Callable[[], T]) -> T:
        """Remembers something costly for the life of the case."""
        if key not in self._made:
            self._made[key] = make()
        made: T = self._made[key]
        return made

    def any_of(self, sort: Sort) -> Any:
        if sort in self.setting.carriers:
            return self.setting.carriers[sort].draw(self)
        if sort.kind == "index":
            return self.choose(range(self.size(sort)))
        if sort.kind == "function" and sort.domain.kind == "index":
            return tuple(self.any_of(sort.range) for _ in range(self.size(sort.domain)))
        if sort.kind not in _SCALARS:
            raise CannotDraw(f"the setting '{self.setting.name}' has no values of the sort {sort}")
        value = self.choose(_SCALARS[sort.kind])
        return value * self.choose(_FACTORS) if sort.kind == "real" else value

    def complete(self) -> None:
        """Draws all that the statement needs, so that evaluation draws nothing."""
        if self.setting.markets:
            _ = self.market
        if self.setting.aim:
            self._drawn("the aim", self.setting.aim)
        for symbol in self.statement.symbols:
            self[symbol]

    def sample(self, sort: Sort) -> list[Any]:
        """The statement's own values of this sort, then the setting's samples."""
        own = [self[symbol] for symbol in self.statement.symbols if symbol.sort == sort]
        if sort in self.setting.samples:
            return own + self.once(sort, lambda: list(self.setting.samples[sort](self)))
        return own + list(_SCALARS.get(sort.kind, ()))

    @cached_property
    def world(self) -> World:
        oracles = self.setting.oracles.items()
        return World(
            size=self.size,
            symbol=self.__getitem__,
            oracles={definition_of(term): partial(oracle, self) for term, oracle in oracles},
            samples=self.sample,
            assumed_by_construction={
                formula: partial(test, self)
                for formula, test in self.setting.assumed_by_construction.items()
            },
        )


_SCALARS: dict[str, Sequence[Any]] = {"real": NUMBERS, "int": WHOLE_NUMBERS, "bool": (False, True)}
