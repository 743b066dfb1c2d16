"""Pay-your-bid rules that choose, across all goods at once, an outcome of the largest total bid."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from itertools import permutations
from math import prod
from typing import Any, TypeAlias

from pacecheck.logic.kernel import language
from pacecheck.logic.kernel.language import forall
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.conditions import Conditions, OneUnit, axes
from pacecheck.mechanisms.polytopes.assignment import best_assignment
from pacecheck.mechanisms.polytopes.shapes import Lotteries, Matchings
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules.base import Outcome, Rule, all_but
from pacecheck.mechanisms.rules.envelope import winning_moments
from pacecheck.mechanisms.rules.exact_numbers import (
    ONE,
    ZERO,
    Matrix,
    NoExactForm,
    Number,
    fast_field,
    total,
)

Choice: TypeAlias = Sequence[int | None]
"""For each buyer, the column of which she gets one unit, if any."""

MOST_SMOOTHED_BIDDERS = 4
MOST_LISTED_MATCHINGS = 6**5  # a bound that five buyers and five goods reach


class BestChoice(Rule):
    """Ties go evenly to all best choices, or to the one in which early buyers bid the most."""

    @abstractmethod
    def choices(self, bids: Matrix) -> Sequence[Choice]: ...

    @property
    def meets(self) -> frozenset[str]:
        return all_but("A1", "A2", "vanishing", "continuous")

    def _run(self, bids: Matrix) -> Outcome:
        choices = self.choices(bids)
        totals = [total(_scores(bids, choice)) for choice in choices]
        leader, best = 0, [choices[0]]
        for k in range(1, len(choices)):
            if totals[k] > totals[leader]:
                leader, best = k, [choices[k]]
            elif totals[k] >= totals[leader]:
                best.append(choices[k])
        if self.ties != "even":
            best = [max(best, key=lambda choice: _scores(bids, choice))]
        allocation = [[ZERO] * len(row) for row in bids]
        _spread(allocation, best, ONE)
        return paying_bids(bids, allocation)

    def _smoothed(self, bids: Matrix, delta: Number) -> Outcome:
        bidders = [i for i, row in enumerate(bids) if any(bid > 0 for bid in row)]
        if not bidders:
            return self._run(bids)
        if len(bidders) > MOST_SMOOTHED_BIDDERS:
            raise NoExactForm(f"exact smoothing takes {MOST_SMOOTHED_BIDDERS} bidders at most")
        lift, lower = fast_field([delta, *(bid for row in bids for bid in row)])
        groups: list[tuple[list[Number], list[Choice]]] = []
        for choice in self.choices(bids):
            everyone = _scores(bids, choice)
            _insert(groups, [lift(everyone[i]) for i in bidders], choice)
        moments = winning_moments([scores for scores, _ in groups], lift(delta))
        allocation = [[ZERO] * len(row) for row in bids]
        payments = [ZERO] * len(bids)
        for (_, tied), moment in zip(groups, moments, strict=True):
            _spread(allocation, tied if self.ties == "even" else tied[:1], lower(moment[-1]) + ZERO)
        for k, i in enumerate(bidders):
            paid = (scores[k] * won[k] for (scores, _), won in zip(groups, moments, strict=True))
            payments[i] = lower(total(paid))
        return tuple(map(tuple, allocation)), tuple(payments)


def _scores(bids: Matrix, choice: Choice) -> list[Number]:
    return [ZERO if j is None else row[j] for row, j in zip(bids, choice, strict=True)]


def _insert(
    groups: list[tuple[list[Number], list[Choice]]], scores: list[Number], choice: Choice
) -> None:
    """Keeps choices with equal scores together, and none that another beats for every buyer."""
    for other, tied in groups:
        if _at_most(scores, other):
            if _at_most(other, scores):
                tied.append(choice)
            return
    groups[:] = [group for group in groups if not _at_most(group[0], scores)]
    groups.append((scores, [choice]))


def _at_most(left: Sequence[Number], right: Sequence[Number]) -> bool:
    # A ball cannot be compared with itself.
    return all(a is b or a <= b for a, b in zip(left, right, strict=True))


def _spread(allocation: list[list[Number]], choices: Sequence[Choice], mass: Number) -> None:
    each = mass / len(choices)
    for choice in choices:
        for row, j in zip(allocation, choice, strict=True):
            if j is not None:
                row[j] += each


def paying_bids(bids: Matrix, allocation: Matrix) -> Outcome:
    payments = (
        total(bid * share for bid, share in zip(row, shares, strict=True) if share)
        for row, shares in zip(bids, allocation, strict=True)
    )
    return tuple(map(tuple, allocation)), tuple(payments)


class Outcomes(BestChoice):
    """Columns are outcomes, and the one with the largest total bid is chosen for everyone."""

    def choices(self, bids: Matrix) -> Sequence[Choice]:
        return [[j] * len(bids) for j in range(len(bids[0]))]


class Matching(BestChoice):
    """Each buyer gets one good at most, in a matching of the largest total bid.

    Where the matchings are too many to list, a tie goes to the one that the Hungarian method finds.
    """

    def _run(self, bids: Matrix) -> Outcome:
        wanted = _wanted(bids)
        if not _too_many_matchings(wanted):
            return super()._run(bids)
        # Zero bidders are left out, so that they cannot sway a tie.
        bidders = [i for i, goods in enumerate(wanted) if goods]
        allocation = [[ZERO] * len(row) for row in bids]
        for k, j in best_assignment([bids[i] for i in bidders]):
            allocation[bidders[k]][j] = ONE
        return paying_bids(bids, allocation)

    def choices(self, bids: Matrix) -> Sequence[Choice]:
        wanted = _wanted(bids)
        if _too_many_matchings(wanted):
            raise NoExactForm("this market has too many matchings for exact smoothing")
        matchings: list[list[int | None]] = [[]]
        for goods in wanted:
            matchings = [
                [*matching, j]
                for matching in matchings
                for j in (*goods, None)
                if j is None or j not in matching
            ]
        return [
            matching
            for matching in matchings
            if all(
                own is not None or all(j in matching for j in goods)
                for own, goods in zip(matching, wanted, strict=True)
            )
        ]


def _too_many_matchings(wanted: list[list[int]]) -> bool:
    return prod(len(goods) + 1 for goods in wanted) > MOST_LISTED_MATCHINGS


def _wanted(bids: Matrix) -> list[list[int]]:
    return [[j for j, bid in enumerate(row) if bid > 0] for row in bids]


class _Matchings(OneUnit):
    screened = True

    def feasible(self, x: Term) -> Iterator[Term]:
        N, M = axes(x)
        yield from super().feasible(x)
        yield forall(N, lambda i: language.total(M, lambda j: x[i][j]) <= 1)

    def sales(self, side: Any, bid: Term) -> Iterator[Term]:
        yield forall(axes(bid), lambda i, j: bid[i][j] <= side.total_bid)

    def vertices(self, n: int, m: int) -> Sequence[Matrix]:
        orders = permutations(range(max(n, m)), n)
        return sorted({tuple(tuple(int(j == k) for j in range(m)) for k in own) for own in orders})


class _Lotteries(Conditions):
    no_price = "it sells outcomes, and no goods"
    whole_goods = screened = True

    def feasible(self, x: Term) -> Iterator[Term]:
        N, M = axes(x)
        yield forall(N, lambda i: language.total(M, lambda j: x[i][j]) == 1)
        yield forall((N, N, M), lambda i, other, j: x[i][j] == x[other][j])

    def sales(self, side: Any, bid: Term) -> Iterator[Term]:
        N, M = axes(bid)
        yield forall(M, lambda j: language.total(N, lambda i: bid[i][j]) <= side.total_bid)

    def vertices(self, n: int, m: int) -> Sequence[Matrix]:
        return [[[int(j == k) for j in range(m)]] * n for k in range(m)]


# Each is whatever maximises the total bid, and needs no symbolic form of its own.
register(
    Mechanism("matching", Matching, lambda n, m, _: Matchings(n, m), conditions=_Matchings(),
              place=4),
    Mechanism("outcomes", Outcomes, lambda n, m, _: Lotteries(n, m), conditions=_Lotteries(),
              place=6),
)  # fmt: skip
