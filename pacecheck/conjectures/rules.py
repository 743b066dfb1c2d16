"""A market together with the rule that runs it: named, a user's own, repriced or made up."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

from pacecheck.conjectures.options import ANY, Options
from pacecheck.conjectures.syntax.prices import linear_form, parse_price, price_at
from pacecheck.counterexamples.search.margin import approximately
from pacecheck.logic.evaluation.numbers import Undefined
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.products.made_up import MADE_UP
from pacecheck.mechanisms.registry import CATALOG, CONDITIONS, names
from pacecheck.mechanisms.rules import Outcome, Rule, enclosures, load_rule, make_rule, rule_of
from pacecheck.mechanisms.rules.custom import CustomRule
from pacecheck.mechanisms.rules.exact_numbers import ZERO, Matrix, Number, total

MODEL = frozenset({"IR", "zero-bids", "vanishing"})


def unit_price(pays: str, bid: Number, column: Sequence[Number]) -> Number:
    second, highest = [ZERO, *sorted(column)][-2:]
    bids = {"bid": bid, "highest": highest, "second": second, "total": total(column)}
    try:
        price = price_at(parse_price(pays), bids)
    except ZeroDivisionError:
        raise Undefined("the price divides by zero") from None
    if price < 0:
        raise Undefined("the price is negative")
    return price


@dataclass(frozen=True, kw_only=True)
class Repriced(Rule):
    """Another rule's allocation, at a price for a unit that a formula gives."""

    base: Rule
    pays: str

    def _run(self, bids: Matrix) -> Outcome:
        allocation, columns = self.base.run(bids)[0], list(zip(*bids, strict=True))
        return allocation, tuple(
            total(
                x * unit_price(self.pays, b, c) for x, b, c in zip(*rows, columns, strict=True) if x
            )
            for rows in zip(allocation, bids, strict=True)
        )

    def _smoothed(self, bids: Matrix, delta: Number) -> Outcome:
        """With one winner and a linear price, it is a blend of first and second price."""
        weights = linear_form(parse_price(self.pays))
        assert weights is not None
        allocation, first = make_rule("first-price").smoothed(bids, delta)
        second = make_rule("second-price").smoothed_payments(bids, delta)
        own = weights["bid"] + weights["highest"]
        return allocation, tuple(
            a * own + b * weights["second"] + total(shares) * weights[""]
            for a, b, shares in zip(first, second, allocation, strict=True)
        )


@dataclass(frozen=True)
class RuledMarket:
    """With `as_it_is`, ties are broken by the rule alone, and never as the budgets need."""

    market: Market
    pays: str | None = None
    delta: Fraction | None = None
    as_it_is: bool = False
    uncatalogued: Rule | None = None  # a made-up rule, or a user's own

    @cached_property
    def rule(self) -> Rule:
        base = self.uncatalogued or rule_of(self.market)
        return base if self.pays is None else Repriced(base=base, pays=self.pays)

    @property
    def is_unchanged(self) -> bool:
        """Whether it is a rule of the catalog, with its own payments and no smoothing."""
        return self.pays is None and not self.delta and self.market.mechanism in CATALOG

    @property
    def has_conditions(self) -> bool:
        """Whether its record says what its equilibria are."""
        conditions = CONDITIONS.get(self.market.mechanism) if self.is_unchanged else None
        return conditions is not None and not (self.as_it_is and conditions.has_ties)

    @property
    def splits_ties(self) -> bool:
        return not (self.as_it_is or self.delta)

    @property
    def is_unique(self) -> bool:
        return "A1" in (meets := self.rule.meets) and bool(meets & {"A2", "A4"})

    @property
    def is_own(self) -> bool:
        return isinstance(self.uncatalogued, CustomRule)

    @property
    def feasible_as(self) -> Market:
        """A market with the same outcome space."""
        market, stand_in = self.market, "first-price" if self.is_own else "pay-your-bid"
        return Market(stand_in, market.values, market.budgets) if self.uncatalogued else market

    def outcome(self, alpha: Sequence[Any]) -> Outcome:
        bids = self.market.bids(alpha)
        with enclosures():
            return self.rule.smoothed(bids, self.delta) if self.delta else self.rule.run(bids)

    def payments(self, alpha: Sequence[Any]) -> Sequence[Any]:
        if not self.delta:
            return self.outcome(alpha)[1]
        with enclosures():
            return self.rule.smoothed_payments(self.market.bids(alpha), self.delta)

    def rough_payments(self, alpha: Sequence[float]) -> list[float]:
        """Smoothing cancels too many digits in floats, and a user's rule is promised fractions."""
        if self.delta or self.is_own or self._takes_roots:
            return [approximately(paid) for paid in self.payments([*map(Fraction, alpha)])]
        bids = [[a * v for v in row] for a, row in zip(alpha, self._rough_values, strict=True)]
        return [float(paid) for paid in self.rule.run(bids)[1]]

    @cached_property
    def _rough_values(self) -> list[list[float]]:
        return [[float(v) for v in row] for row in self.market.values]

    @cached_property
    def _takes_roots(self) -> bool:
        return self.market.options.get("power", 1) % 1 != 0 or "sqrt" in (self.pays or "")


def own_rule(path: str) -> Rule:
    """It is read again once the file has changed."""
    return _loaded(path, Path(path).stat().st_mtime_ns)


@lru_cache(maxsize=4)
def _loaded(path: str, version: int) -> Rule:
    return load_rule(path)


@cache
def rules_meeting(given: tuple[str, ...]) -> tuple[str, ...]:
    """Those of the catalog for which `pacecheck assumptions` has proofs of these assumptions."""
    return names(lambda r: r.symbolic is not None and MODEL.union(given) <= r.plainest.meets)


def lacking(options: Options, ruled: RuledMarket) -> list[str]:
    """Under `any`: the assumptions that this rule, with these keys, is not known to meet."""
    if options.mechanism != ANY:
        return []
    market, wanted = ruled.market, MODEL.union(options.given)
    if market.mechanism != MADE_UP:
        record = CATALOG[market.mechanism]
        if record.symbolic is None or market.options.keys() & set(record.unassessed):
            return sorted(wanted)
    return sorted(wanted - ruled.rule.meets)
