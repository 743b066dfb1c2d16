"""What the options say of one market, as hypotheses for the automatic proof.

A `proved` is only as good as these: each must be true of every market that the options range over.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction

from pacecheck.conjectures.options import ANY
from pacecheck.conjectures.prover.premises import Premise
from pacecheck.conjectures.prover.sales import charges, queue_order, sales
from pacecheck.conjectures.prover.traits import Traits
from pacecheck.conjectures.quantities import KEY_WORDS, QUANTITIES
from pacecheck.conjectures.vocabulary import AMOUNT, WIDTH, Side
from pacecheck.logic.kernel.language import (
    between,
    forall,
    implies,
    minimum,
    total,
)
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Like, Term
from pacecheck.mechanisms.conditions import OneUnit, sold
from pacecheck.mechanisms.polytopes.shapes import no_scarcity

MAXIMAL, FEASIBLE = "the outcome maximises bids", "the outcome is feasible"
_OWN = ("budget", "alpha", "payment", "value")
_SIGNS = "values are not negative"


def of_one_market(traits: Traits) -> list[Premise]:
    parts = (_buyers, _payments, _optimum, _goods, _keys, sales, queue_order, charges)
    return [premise for part in parts for premise in part(traits)]


def _buyers(traits: Traits) -> Iterator[Premise]:
    side = traits.side
    N, B, alpha, payment, value = side.buyers.sort, *(side[name] for name in _OWN)
    yield Premise("budgets are positive", forall(N, lambda i: B[i] > 0))
    yield Premise("multipliers lie in [0, 1]", forall(N, lambda i: between(0, alpha[i], 1)))
    yield Premise(_SIGNS, forall(N, lambda i: value[i] >= 0))
    if traits.is_equilibrium:
        yield Premise("budgets are respected", forall(N, lambda i: payment[i] <= B[i]))
        spent = forall(N, lambda i: implies(alpha[i] < 1, payment[i] == B[i]))
        yield Premise("no unnecessary pacing", spent)
    for name in (name for name, quantity in QUANTITIES.items() if quantity.formula):
        yield Premise(f"the meaning of {name}", _meaning(side, name), (side[name],))


def _payments(traits: Traits) -> Iterator[Premise]:
    side = traits.side
    N, _, alpha, payment, value = side.buyers.sort, *(side[name] for name in _OWN)
    if traits.pays_bid:
        yield Premise("pay your bid", forall(N, lambda i: payment[i] == alpha[i] * value[i]))
    elif traits.is_rational:
        rational = forall(N, lambda i: between(0, payment[i], alpha[i] * value[i]))
        yield Premise("individual rationality", rational)
    elif not traits.pays:
        yield Premise("payments are not negative", forall(N, lambda i: payment[i] >= 0))
        if traits.record and traits.record.symbolic:
            free = forall(N, lambda i: implies(alpha[i] == 0, payment[i] == 0))
            yield Premise("a zero bid pays nothing", free)
    if traits.is_smoothed and traits.charges_bids:
        least = forall(N, lambda i: payment[i] >= _lowest_draw(traits) * alpha[i] * value[i])
        yield Premise("each pays her perturbed bid", least)


def _lowest_draw(traits: Traits) -> Term:
    return 1 - (WIDTH if traits.options.smooth else AMOUNT)


def _optimum(traits: Traits) -> Iterator[Premise]:
    side = traits.side
    best, optimum, alpha = side["best_value"], side["optimal_liquid_welfare"], side["alpha"]
    if traits.record is None and traits.name != ANY:
        return
    meaning = (optimum == capped_sum(best, side["budget"])) & (side.liquid_welfare <= optimum)
    yield Premise("the meaning of optimal_liquid_welfare", meaning, (optimum,))
    yield Premise(_SIGNS, forall(side.buyers.sort, lambda i: best[i] >= 0), (optimum,))
    if traits.maximizes:
        yield Premise(MAXIMAL, total_bid(alpha, best) <= side.total_bid, (optimum,))
    elif traits.picks_best_total and traits.charges_bids:
        earned = _lowest_draw(traits) * total_bid(alpha, best) <= side.revenue
        yield Premise("each draw's outcome maximises its bids", earned, (optimum,))


def _meaning(side: Side, name: str) -> Term:
    def equal(symbol: Term, meaning: Term) -> Term:
        if symbol.sort == REAL:
            return symbol == meaning
        return forall(symbol.sort.domain, lambda i: equal(symbol[i], meaning[i]))

    return equal(side[name], getattr(side, name))


def capped_sum(value: Term, budget: Term) -> Term:
    return total(value.sort.domain, lambda i: minimum(value[i], budget[i]))


def total_bid(alpha: Term, value: Term) -> Term:
    return total(value.sort.domain, lambda i: alpha[i] * value[i])


def _goods(traits: Traits) -> Iterator[Premise]:
    side = traits.side
    N, M, v = side.buyers.sort, side.goods.sort, side["v"]
    yield Premise(_SIGNS, forall((N, M), lambda i, j: v[i][j] >= 0), (v,))
    for x, value, about in (
        (side["x"], side["value"], (v,)),
        (side["best"], side["best_value"], (v, side["optimal_liquid_welfare"])),
    )[: 2 if traits.record else 1]:
        yield Premise("the meaning of value", _adds_up(value, v, x), about)
        yield Premise(FEASIBLE, forall((N, M), lambda i, j, x=x: x[i][j] >= 0), about)
        yield from (Premise(FEASIBLE, limit, about) for limit in _limits(traits, x))
        for word, limit in _limits_by_key(side, x).items():
            if traits.has(KEY_WORDS[word][0]):
                yield Premise(FEASIBLE, limit, (*about, side[word]))


def _limits(traits: Traits, x: Term) -> Iterator[Term]:
    if traits.conditions or traits.has_unit_supply:
        yield from (traits.conditions or OneUnit()).feasible(x)
    elif traits.record and traits.record.space is no_scarcity:
        yield forall((x.sort.domain, x.sort.range.domain), lambda i, j: x[i][j] <= 1)


def _limits_by_key(side: Side, x: Term) -> dict[str, Term]:
    N, M = side.buyers.sort, side.goods.sort
    return {
        "units": forall(M, lambda j: sold(x, j) <= side["units"][j]),
        "capacity": forall(M, lambda j: sold(x, j) <= side["capacity"][j]),
        "limit": forall((N, M), lambda i, j: x[i][j] <= side["limit"][i][j]),
        "size": forall((N, M), lambda i, j: x[i][j] <= side["size"][i]),
    }


def _adds_up(value: Term, v: Term, x: Term) -> Term:
    N, M = v.sort.domain, v.sort.range.domain
    return forall(N, lambda i: value[i] == total(M, lambda j: v[i][j] * x[i][j]))


def _keys(traits: Traits) -> Iterator[Premise]:
    keys, fixed = traits.options.keys_of(traits.is_new), dict(traits.options.set)
    for word, (key, _) in KEY_WORDS.items():
        symbol = traits.side[word]
        if key in keys:
            sign = Term.__gt__ if keys[key].positive else Term.__ge__
            yield Premise(f"the sign of {key}", _entrywise(sign, symbol, 0), (symbol,))
            is_raised = traits.is_new and traits.options.change == "raise-reserve"
            if isinstance(value := fixed.get(key), Fraction) and not is_raised:
                yield Premise(
                    f"the value of {key}", _entrywise(Term.__eq__, symbol, value), (symbol,)
                )


def _entrywise(relation: Callable[[Term, Like], Term], table: Term, number: Like) -> Term:
    if table.sort == REAL:
        return relation(table, number)
    return forall(table.sort.domain, lambda i: _entrywise(relation, table[i], number))
