"""What every rule offers: an allocation and payments, their smoothing, and declared properties."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar, Literal, Self, TypeAlias

from pacecheck.mechanisms.markets.numbers import check_delta
from pacecheck.mechanisms.rules.exact_numbers import ONE, Matrix, NoExactForm, Number, total

Ties: TypeAlias = Literal["even", "lowest-index"]
Vector: TypeAlias = tuple[Number, ...]
Outcome: TypeAlias = tuple[tuple[Vector, ...], Vector]
"""The allocation, a row per buyer, and the payments."""
Sale: TypeAlias = tuple[Sequence[Number], Sequence[Number]]
"""Each buyer's share of one good, and her payment for it."""

PROPERTIES = frozenset(
    {"IR", "bounded", "A1", "A2", "A3", "A4", "A5", "vanishing", "zero-bids", "continuous"}
)


def all_but(*broken: str) -> frozenset[str]:
    return PROPERTIES.difference(broken)


@dataclass(frozen=True, kw_only=True)
class Rule(ABC):
    """A mechanism on bid matrices: buyer i bids `bids[i][j]` for each unit of good j."""

    ties: Ties = "even"

    per_buyer: ClassVar[tuple[str, ...]] = ()
    """The options that have an entry for each buyer."""

    @property
    def meets(self) -> frozenset[str]:
        """The members of PROPERTIES that hold on all non-negative bids."""
        return frozenset()

    @property
    def elasticity(self) -> Fraction:
        """The exponent with which the rule meets A4 and A5, where it does."""
        return ONE

    @property
    def kappa(self) -> Fraction | None:
        return self.elasticity if "A4" in self.meets else None

    @property
    def mu(self) -> Fraction | None:
        return self.elasticity if "A5" in self.meets else None

    def largest_share(self, buyer: int, good: int) -> Fraction:
        """The most of a good that the buyer can be given."""
        return ONE

    def restricted_to(self, buyers: Sequence[int]) -> Self:
        """The same rule for some of the buyers."""
        kept: dict[str, Any] = {
            key: tuple(entries[i] for i in buyers)
            for key in self.per_buyer
            if (entries := getattr(self, key)) is not None
        }
        return replace(self, **kept)

    def run(self, bids: Matrix) -> Outcome:
        """The allocation and the payments."""
        return self._run(_without_ints(bids))

    def smoothed(self, bids: Matrix, delta: Number) -> Outcome:
        """Their exact expectations when each row is scaled by its own Unif[1 - delta, 1]."""
        check_delta(delta)
        return self._smoothed(_without_ints(bids), delta)

    def smoothed_payments(self, bids: Matrix, delta: Number) -> Vector:
        """The expected payments alone, which can be exact where the allocation is not."""
        return self.smoothed(bids, delta)[1]

    @abstractmethod
    def _run(self, bids: Matrix) -> Outcome: ...

    def _smoothed(self, bids: Matrix, delta: Number) -> Outcome:
        raise NoExactForm("this rule has no exact smoothing")


class PerGoodRule(Rule):
    """Sells each good by itself. Expectations add up, so smoothing goes good by good too."""

    @abstractmethod
    def sell(self, good: int, bids: Vector) -> Sale: ...

    @abstractmethod
    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale: ...

    def _run(self, bids: Matrix) -> Outcome:
        return _joined([self.sell(j, column) for j, column in enumerate(zip(*bids, strict=True))])

    def _smoothed(self, bids: Matrix, delta: Number) -> Outcome:
        columns = enumerate(zip(*bids, strict=True))
        return _joined([self.sell_smoothed(j, column, delta) for j, column in columns])


def _joined(sales: Sequence[Sale]) -> Outcome:
    shares, payments = zip(*sales, strict=True)
    return tuple(zip(*shares, strict=True)), tuple(map(total, zip(*payments, strict=True)))


def _without_ints(bids: Matrix) -> Matrix:
    # One int divided by another would be a float.
    return [[Fraction(bid) if type(bid) is int else bid for bid in row] for row in bids]
