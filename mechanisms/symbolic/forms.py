"""Payment rules as terms. A rule sells lots one at a time, and a buyer's payments add up.

A lot is a good, or a part of one: a position auction is a stack of "top k" lots, and an even tie
is one lot for each order of the buyers. `encodings` says which lots make each reference rule.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from pacecheck.logic.kernel.language import (
    define,
    exp,
    forall,
    greatest,
    implies,
    lam,
    log,
    maximum,
    minimum,
    power,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import Term, as_sort, variable
from pacecheck.logic.statement import Condition

Buyer = index_sort("Buyer")
Lot = index_sort("Lot")
Bids = function(Buyer, REAL)
PerLot: TypeAlias = Callable[[Term, Term, Term], Term]
"""A number, from a lot, the bids for it and a buyer."""

values = variable("w", function(Buyer, Lot, REAL), "w_{#1 #2}")
capacity = variable("C", function(Lot, REAL))
request = variable("s", function(Lot, Buyer, REAL), "s_{#2 #1}")
reserve = variable("r", function(Lot, REAL))
rank = variable("rank", function(Lot, Buyer, REAL), r"\pi_{#1}(#2)")
weight = variable("omega", Bids)
exponent = variable("gamma", REAL)
amount = variable("c", REAL)  # a cap, a price or a threshold

nonnegative_values = Condition(
    "non-negative values", forall((Buyer, Lot), lambda i, j: values[i][j] >= 0)
)
positive_exponent = Condition("positive power", exponent > 0)
positive_amount = Condition("positive amount", amount > 0)
positive_weights = Condition("positive weights", forall(Buyer, lambda i: weight[i] > 0))
supplies = Condition("non-negative capacities", forall(Lot, lambda j: capacity[j] >= 0))
requests = Condition("non-negative requests", forall((Lot, Buyer), lambda j, i: request[j][i] >= 0))
strict_ranks = Condition(
    "an order for ties",
    forall((Lot, Buyer, Buyer), lambda j, i, k: implies(i != k, rank[j][i] != rank[j][k])),
)
one_winner = Condition(
    "one winner", forall((Lot, Buyer), lambda j, i: request[j][i] == capacity[j])
)
linear = Condition("first power", exponent == 1)
no_reserves = Condition("no reserves", forall(Lot, lambda j: reserve[j] == 0))


@dataclass(frozen=True, eq=False)
class Form:
    """`elasticity` is its exponent for A4 and A5. A `factor` is the charge over bid ** exponent."""

    name: str
    share: PerLot
    charge: PerLot
    ranges: tuple[Condition, ...]
    elasticity: Term
    factor: PerLot | None = None


def bids_for(j: Term, multipliers: Term) -> Term:
    return lam(Buyer, lambda k: multipliers[k] * values[k][j])


def payment(charge: PerLot, multipliers: Term, i: Term) -> Term:
    return total(Lot, lambda j: charge(j, bids_for(j, multipliers), i))


def received(share: PerLot, multipliers: Term, i: Term) -> Term:
    """Her unpaced value for what she gets."""
    return total(Lot, lambda j: values[i][j] * share(j, bids_for(j, multipliers), i))


@define(r"{#1}^{\gamma}", REAL, opaque=True)
def raised(bid: Term) -> Term:
    r"""A bid to the power $\gamma$. A zero bid gives zero."""
    return when(bid > 0, power(bid, exponent), 0)


def rated(name: str, share: PerLot, *ranges: Condition, factor: PerLot | None = None) -> Form:
    """She pays a power of her bid times the factor, which is her share unless it is given."""
    times = factor or share
    return Form(
        name,
        share,
        lambda j, b, i: raised(b[i]) * times(j, b, i),
        (positive_exponent, *ranges),
        exponent,
        times,
    )


def is_ahead(j: Term, b: Term, k: Term, i: Term) -> Term:
    return (b[k] > b[i]) | ((b[k] == b[i]) & (rank[j][k] < rank[j][i]))


def is_eligible(j: Term, b: Term, i: Term) -> Term:
    return (b[i] > 0) & (b[i] >= reserve[j])


@define(r"L_{#3 #1}(#2)", Lot, Bids, Buyer)
def load(j: Term, b: Term, i: Term) -> Term:
    """What the buyers ahead of her ask for: those who bid more, or as much with an earlier rank."""
    return total(Buyer, lambda k: when(is_ahead(j, b, k, i), request[j][k], 0))


@define(r"x_{#3 #1}(#2)", Lot, Bids, Buyer)
def queued(j: Term, b: Term, i: Term) -> Term:
    """If her bid is positive and meets the reserve, she takes her request or what is left."""
    left = capacity[j] - load(j, b, i)
    return when(is_eligible(j, b, i), maximum(0, minimum(request[j][i], left)), 0)


def over_rivals(i: Term, entry: Callable[[Term], Term]) -> Term:
    return total(Buyer, lambda k: when(k == i, 0, entry(k)))


def rival_scores(b: Term, i: Term) -> Term:
    return over_rivals(i, lambda k: weight[k] * b[k])


@define(r"x_{#3 #1}(#2)", Lot, Bids, Buyer)
def in_proportion(j: Term, b: Term, i: Term) -> Term:
    """Her weighted bid over the sum of all weighted bids."""
    whole = weight[i] * b[i] + rival_scores(b, i)
    return when(whole > 0, weight[i] * b[i] / whole, 0)


def runner_up(b: Term, i: Term) -> Term:
    return greatest(Buyer, lambda k: when(k == i, 0, b[k]))


def crowding(b: Term, i: Term) -> Term:
    """The log of the product of 1 + b over her rivals."""
    return over_rivals(i, lambda k: log(1 + abs(b[k])))


def _indicator(condition: Term) -> Term:
    return as_sort(when(condition, Fraction(1), 0), REAL)


def _served(j: Term, b: Term, i: Term) -> Term:
    return _indicator(b[i] > 0)


def _rivals_all(i: Term, condition: Callable[[Term], Term]) -> Term:
    return forall(Buyer, lambda k: implies(k != i, condition(k)))


def _uncontested(j: Term, b: Term, i: Term) -> Term:
    alone = _rivals_all(i, lambda k: b[k] < amount)
    return _indicator((b[i] > amount) | ((b[i] == amount) & alone))


def _tariff(name: str, price: Callable[[Term], Term], share: PerLot = _served) -> Form:
    half = as_sort(Fraction(1, 2), REAL)  # only the volume discount meets A4 and A5
    return Form(name, share, lambda j, b, i: price(b[i]), (positive_amount,), half)


QUEUE = rated("a queue by bid", queued, supplies, requests, strict_ranks)
PROPORTIONAL = rated("proportional sharing", in_proportion, positive_weights)
CONTESTED = rated("a contested threshold", _uncontested, positive_amount)
DAMPED = rated("damped bids", _served, factor=lambda j, b, i: exp(-2 * crowding(b, i)) / 2)
CONGESTION = rated("congestion", _served, factor=lambda j, b, i: 1 - exp(-2 * crowding(b, i)) / 2)
LONE_BIDDER = rated(
    "a lone bidder's price",
    _served,
    factor=lambda j, b, i: when(_rivals_all(i, lambda k: b[k] <= 0), 1, Fraction(1, 2)),
)
SECOND_PRICE = Form(
    "second price",
    queued,
    lambda j, b, i: runner_up(b, i) * queued(j, b, i),
    (supplies, requests, strict_ranks, one_winner, linear),
    exponent,
)
CAPPED = _tariff("a cap", lambda bid: minimum(bid, amount))
POSTED_PRICE = _tariff(
    "a posted price",
    lambda bid: when(bid >= amount, amount, 0),
    lambda j, b, i: _indicator(b[i] >= amount),
)
VOLUME_DISCOUNT = _tariff("a volume discount", lambda bid: minimum(bid, (bid + amount) / 2))
REBATE = _tariff("a rebate", lambda bid: minimum(bid, maximum(2 * amount - bid, bid - amount)))
