"""Contests, in which losers pay too."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.equilibrium import Equilibrium, solve
from pacecheck.mechanisms.equilibrium.definition import equilibrium_at
from pacecheck.mechanisms.markets.keys import AMOUNT, RESERVES, WEIGHTS
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes.shapes import one_unit_each
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules import rule_of
from pacecheck.mechanisms.rules.base import Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import Matrix, Number
from pacecheck.mechanisms.rules.ranked import Position, weighted
from pacecheck.mechanisms.rules.served import ServedToAll
from pacecheck.mechanisms.rules.sharing import Proportional
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.encodings import Encoding, Part, room_for_all


@dataclass(frozen=True, kw_only=True)
class AllPay(Position):
    """Everyone pays her bid. The highest bid times its weight wins, if that meets the reserve."""

    weights: tuple[Fraction, ...] | None = None

    per_buyer = ("weights",)

    @property
    def meets(self) -> frozenset[str]:
        return all_but("IR")

    def sell(self, good: int, bids: Vector) -> Sale:
        return super().sell(good, weighted(bids, self.weights))[0], bids

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        shares, _ = super().sell_smoothed(good, weighted(bids, self.weights), delta)
        return shares, [bid * (1 - delta / 2) for bid in bids]


@dataclass(frozen=True, kw_only=True)
class EntryFee(Position):
    """Everyone pays the part `fee` of her bid to enter, and the winner pays the rest of hers."""

    fee: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return all_but("IR") if self.fee == 1 else all_but("IR", "continuous")

    def sell(self, good: int, bids: Vector) -> Sale:
        return self._with_fees(super().sell(good, bids), bids, self.fee)

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        sale = super().sell_smoothed(good, bids, delta)
        return self._with_fees(sale, bids, (1 - delta / 2) * self.fee)

    def _with_fees(self, sale: Sale, bids: Vector, rate: Number) -> Sale:
        shares, prices = sale
        return shares, [b * rate + p * (1 - self.fee) for b, p in zip(bids, prices, strict=True)]


@dataclass(frozen=True, kw_only=True)
class Tullock(Proportional):
    """A contest: the chance to win follows the weighted bids, and everyone pays her bid."""

    @property
    def meets(self) -> frozenset[str]:
        return all_but("IR")

    def sell(self, good: int, bids: Vector) -> Sale:
        return super().sell(good, bids)[0], bids

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        shares, _ = super().sell_smoothed(good, bids, delta)
        return shares, [bid * (1 - delta / 2) for bid in bids]

    def smoothed_payments(self, bids: Matrix, delta: Number) -> Vector:
        return ServedToAll().smoothed_payments(bids, delta)


def _fee_and_prize(rule: Any, n: int, j: int) -> Iterator[Part]:
    yield from room_for_all(rule, n, j, rule.fee)
    yield Part(j, 1 - rule.fee, [1 - rule.fee] * n)


def _solve_entry_fee(market: Market, error: Fraction) -> Equilibrium:
    """The fee is the first price of a good that only its payer wants."""
    fee = market.options["fee"]
    if fee == 1:
        from pacecheck.mechanisms.equilibrium.any_rule import by_search

        return by_search(market, rule_of(market))
    zeros = (Fraction(0),) * market.n
    values = tuple(
        (*(v * (1 - fee) for v in row), *zeros[:i], fee * sum(row), *zeros[i + 1 :])
        for i, row in enumerate(market.values)
    )
    twin = solve(Market("first-price", values, market.budgets))
    allocation = tuple(row[: market.m] for row in twin.allocation)
    return equilibrium_at(market, twin.multipliers, allocation, twin.payments)


_FEE = replace(
    AMOUNT,
    choices="1/2 1/4 1",
    fault=lambda fee: "is a part of the bid, so at most 1" if fee > 1 else None,
)
_ALL_PAY = Encoding(forms.QUEUE, parts=room_for_all, same_shares=False)
register(
    Mechanism("all-pay", AllPay, one_unit_each, {"weights": WEIGHTS, "reserves": RESERVES},
              _ALL_PAY, exactly_smoothed=True, place=11),
    Mechanism("entry-fee", EntryFee, one_unit_each, {"fee": _FEE},
              replace(_ALL_PAY, parts=_fee_and_prize), solver=_solve_entry_fee,
              exactly_smoothed=True, place=12),
    Mechanism("tullock", Tullock, one_unit_each, {"weights": WEIGHTS}, _ALL_PAY, place=13),
)  # fmt: skip
