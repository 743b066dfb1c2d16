"""A rule that sells lot by lot, and what each of the paper's assumptions asks of one lot."""

from dataclasses import dataclass

from pacecheck.claims.model.bid_maximizing import total_bid
from pacecheck.claims.model.definitions import below, nonnegative
from pacecheck.claims.model.symbols import Buyer, Vector, allocate, buyer, pay, v
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    all_of,
    between,
    bind,
    forall,
    implies,
    power,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import BOOL, REAL, function
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition, condition
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.symbolic.forms import Lot, PerLot, nonnegative_values, payment, received

lot = variable("j", Lot)
low, high = variable("b", Vector), variable("b'", Vector)
group = variable("G", function(Buyer, BOOL))
factor = variable("lambda", REAL)
any_charge, any_share = (variable(name, function(Lot, Vector, Vector)) for name in ("q", "xi"))
slope = variable("K", function(Lot, Vector, Buyer, Vector))
elasticity = variable("e", REAL)


def charges(charge: PerLot) -> Condition:
    def agrees(a: Term, i: Term) -> Term:
        return implies(nonnegative(a), pay(a)[i] == payment(charge, a, i))

    return Condition("the payment rule", forall((Vector, Buyer), agrees))


def allocates(share: PerLot) -> Condition:
    def agrees(a: Term, i: Term) -> Term:
        return implies(nonnegative(a), v[i](allocate(a)) == received(share, a, i))

    return Condition("the allocation rule", forall((Vector, Buyer), agrees))


def exponents_are(exponents: Term, value: Term) -> Condition:
    return Condition(f"the value of {exponents}", forall(Buyer, lambda i: exponents[i] == value))


@condition("bid-maximizing")
def beats_own_outcomes() -> Term:
    """No outcome that the rule ever picks has a higher total bid than the one that it picks."""
    return forall(
        Vector,
        lambda a, b: implies(
            nonnegative(a) & nonnegative(b), total_bid(a, allocate(b)) <= total_bid(a, allocate(a))
        ),
    )


@dataclass(frozen=True)
class OfOneLot:
    """For every lot and all values of the symbols, the conditions imply the conclusion."""

    symbols: tuple[Term, ...]
    conditions: tuple[Term, ...]
    conclusion: Term

    @property
    def formula(self) -> Term:
        result = implies(all_of(*self.conditions), self.conclusion)
        for symbol in reversed((lot, *self.symbols)):
            result = bind("forall", symbol, result)
        return result

    def at(self, p: Proof, name: str, *items: Term) -> Theorem:
        return p.apply(name, p.hypothesis(self.formula).at(*items), by=nonnegative_values)


def paid(bids: Term, i: Term = buyer) -> Term:
    return any_charge(lot, bids, i)


def _group_pays(bids: Term) -> Term:
    return total(Buyer, lambda i: when(group[i], paid(bids, i), 0))


def _bid_for(shares_at: Term) -> Term:
    return total(Buyer, lambda i: high[i] * any_share(lot, shares_at, i))


_RISE = (nonnegative(low), below(low, high))
_SCALES = paid(high) >= power(factor, elasticity) * paid(low)
ONE_LOT = {
    "IR": OfOneLot(
        (low, buyer),
        (nonnegative(low),),
        between(0, paid(low), low[buyer] * any_share(lot, low, buyer)),
    ),
    "A1": OfOneLot(
        (low, high, buyer), (*_RISE, low[buyer] == high[buyer]), paid(high) <= paid(low)
    ),
    "A2": OfOneLot(
        (low, high, group),
        (
            *_RISE,
            forall(
                Buyer,
                lambda k: when(group[k], (low[k] < high[k]) | (high[k] == 0), low[k] == high[k]),
            ),
        ),
        (_group_pays(low) <= _group_pays(high))
        & implies(_group_pays(low) > 0, _group_pays(low) < _group_pays(high)),
    ),
    "A3": OfOneLot(
        (low, high),
        _RISE,
        total(Buyer, lambda i: paid(low, i)) <= total(Buyer, lambda i: paid(high, i)),
    ),
    "A4": OfOneLot(
        (low, high, buyer, factor),
        (*_RISE, factor >= 1, forall(Buyer, lambda k: high[k] == factor * low[k])),
        _SCALES,
    ),
    "A5": OfOneLot(
        (low, high, buyer, factor),
        (
            *_RISE,
            factor >= 1,
            high[buyer] == factor * low[buyer],
            forall(Buyer, lambda k: implies(k != buyer, high[k] == low[k])),
        ),
        _SCALES,
    ),
    "vanishing": OfOneLot(
        (low, high, buyer),
        (
            *_RISE,
            low[buyer] == high[buyer],
            forall(Buyer, lambda k: implies(low[k] > 0, high[k] == low[k])),
        ),
        abs(paid(high) - paid(low))
        <= total(Buyer, lambda k: slope(lot, low, buyer, k) * (high[k] - low[k])),
    ),
    "pay-your-bid": OfOneLot(
        (low, buyer), (nonnegative(low),), paid(low) == low[buyer] * any_share(lot, low, buyer)
    ),
    "bid-maximizing": OfOneLot(
        (low, high), (nonnegative(low), nonnegative(high)), _bid_for(low) <= _bid_for(high)
    ),
}
