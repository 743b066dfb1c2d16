"""What makes an allocation right at given bids, in each form that an engine needs.

The forms are written apart, so that each checks the others: the tests hold the hypotheses and the
constraints against equilibria that pass the exact check.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from pacecheck.logic.kernel.language import forall, total
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.polytopes.shapes import Polytope, Table

Reserves = Sequence[Fraction] | None


class Conditions:
    """As they stand: the outcome has the largest total bid, and each buyer pays her bid."""

    maximizes = True
    """If not, give `fault` and `constraints`, and a solver in the record."""
    pays_bid = True
    """If not, each pays the good's price for a unit, and `equilibria` lists several."""
    priced = False
    """Whether one unit of each good goes to the highest bids. Only then has it a price."""
    no_price = "buyers of one good pay their own bids, which may differ"
    has_ties = True
    """If not, the bids fix the allocation, and the solver certifies it."""
    whole_goods = False
    """Whether the sums in `feasible` keep each share at most 1."""
    screened = False
    """Whether it is so slow to solve that floats go first. Give `vertices`, or else `shares`."""
    enumerated = False
    """Whether its equilibria are listed case by case, so that searches keep to small markets."""
    untried = ""
    """What `equilibria` leaves out, in the words of a scope."""

    # In exact numbers.

    def fault(self, market: Any, space: Polytope, bids: Table, x: Table) -> str | None:
        """Why this allocation cannot come of these bids, if it cannot."""
        if not space.contains(x):
            return "the allocation is not feasible"
        # A reserve acts as the seller's own bid, so a bid that equals it may win any share.
        if reserves := market.options.get("reserves"):
            bids = [[bid - r for bid, r in zip(row, reserves, strict=True)] for row in bids]
        paid = sum(map(_dot, bids, x))
        return None if paid == space.best_total(bids) else "another outcome has a higher total bid"

    def payments(self, bids: Table, x: Table, reserves: Reserves = None) -> tuple[Any, ...]:
        rates = bids if self.pays_bid else [self.prices(bids, reserves)] * len(x)
        return tuple(map(_dot, rates, x))

    def prices(self, bids: Table, reserves: Reserves = None) -> tuple[Any, ...]:
        """No price is below the reserve, even that of a good which is not sold."""
        return tuple(map(max, zip(*bids, reserves or bids[0], strict=True)))

    def equilibria(self, market: Any) -> Iterable[tuple[Sequence[Any], Table]]:
        """Multipliers and allocations."""
        raise NotImplementedError

    # For the prover, at any size. A `proved` is only as good as these.

    def feasible(self, x: Term) -> Iterable[Term]:
        """What holds of every outcome, besides that no share is negative."""
        return ()

    def sales(self, side: Any, bid: Term) -> Iterable[Term]:
        """What holds of who gets each good. `side.x` and so on are the conjecture's symbols."""
        return ()

    # For Z3, at one size. Every equilibrium must meet these.

    def constraints(self, unknowns: Any) -> Iterable[Term]:
        """On `unknowns.x`, besides that it is feasible."""
        raise NotImplementedError

    def price_setters(self, bids: Sequence[Term]) -> Sequence[Term]:
        """A good's price is the greatest of these."""
        return bids

    # In floats.

    def vertices(self, n: int, m: int) -> Iterable[Table]:
        raise NotImplementedError

    def shares(self, bids: Any) -> Any:
        """From an array whose axes are buyers, goods and markets."""
        raise NotImplementedError


def _dot(prices: Sequence[Any], shares: Sequence[Any]) -> Any:
    return sum((p * x for p, x in zip(prices, shares, strict=True) if x), Fraction(0))


def axes(table: Term) -> tuple[Any, Any]:
    """The sorts of its buyers and of its goods."""
    return table.sort.domain, table.sort.range.domain


def sold(x: Term, j: Term) -> Term:
    return total(x.sort.domain, lambda i: x[i][j])


class OneUnit(Conditions):
    """There is one unit of each good."""

    whole_goods = True

    def feasible(self, x: Term) -> Iterable[Term]:
        yield forall(axes(x)[1], lambda j: sold(x, j) <= 1)
