"""What the options say of one market, as hypotheses for the automatic proof.

A `proved` is only as good as these: each must be true of every market that the options range over.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction

from pacecheck.conjectures.options import ANY
from pacecheck.conjectures.prover.premises import Premise
from pacecheck.conjectures.prover.traits import Traits
from pacecheck.conjectures.quantities import KEY_WORDS, QUANTITIES
from pacecheck.conjectures.syntax.prices import WORDS, parse_price
from pacecheck.conjectures.vocabulary import AMOUNT, WIDTH, Side
from pacecheck.logic.kernel.definedness import defined
from pacecheck.logic.kernel.language import (
    between,
    exists,
    forall,
    implies,
    lam,
    maximum,
    minimum,
    total,
)
from pacecheck.logic.kernel.sorts import REAL, function
from pacecheck.logic.kernel.terms import TRUE, Like, Term, substitute, variable
from pacecheck.mechanisms.conditions import OneUnit, sold
from pacecheck.mechanisms.polytopes.shapes import no_scarcity

MAXIMAL, FEASIBLE = "the outcome maximises bids", "the outcome is feasible"
_OWN = ("budget", "alpha", "payment", "value")
_SIGNS = "values are not negative"


def of_one_market(traits: Traits) -> list[Premise]:
    parts = (_buyers, _payments, _optimum, _goods, _keys, _sales)
    return [premise for part in parts for premise in part(traits)]


def ranked_bid(side: Side, rank: str) -> Term:
    """The `highest` or the `second` bid on each good."""
    return variable(side.prefix + rank, function(side.goods.sort, REAL))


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
        if traits.record:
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


def _sales(traits: Traits) -> Iterator[Premise]:
    """Who gets a good, and at what price."""
    side, conditions = traits.side, traits.conditions
    if conditions is None or traits.is_smoothed:
        return
    N, M, name = side.buyers.sort, side.goods.sort, f"the {traits.name} rule"
    bid = lam((N, M), lambda i, j: side.alpha[i] * side.v[i][j])
    is_plain = not traits.pays and not traits.has("reserves")
    if conditions.priced and not (is_plain and (traits.is_equilibrium or conditions.pays_bid)):
        yield from (Premise(name, formula, (side.v,)) for formula in _auction(traits, bid))
    elif traits.has("weights"):
        scores = lam((N, M), lambda i, j: side["weight"][i] * bid[i][j])
        yield from (Premise(name, each, (side.v,)) for each in conditions.sales(side, scores))
    elif not traits.has("reserves"):
        yield from (Premise(name, each, (side.v,)) for each in conditions.sales(side, bid))
    if conditions.priced and traits.pays_bid:
        floor = lam(M, lambda j: side.price[j] == _reserve(traits, j))
        reached = lam(M, lambda j: exists(N, lambda i: bid[i][j] == side.price[j]))
        either = forall(
            M, lambda j: reached[j] | floor[j] if traits.has("reserves") else reached[j]
        )
        yield Premise(name, either, (side.price,))


def _reserve(traits: Traits, j: Term) -> Like:
    return traits.side["reserve"][j] if traits.has("reserves") else 0


def _auction(traits: Traits, bid: Term) -> Iterator[Term]:
    """One unit for the highest bid, with reserves or at another price. A bid that equals the
    reserve may win any share."""
    side = traits.side
    N, M, x, price = side.buyers.sort, side.goods.sort, side.x, side.price
    r = lam(M, lambda j: _reserve(traits, j))
    top = price if traits.pays_bid else ranked_bid(side, "highest")
    yield forall((N, M), lambda i, j: bid[i][j] <= top[j])
    yield forall(
        (N, M), lambda i, j: implies(x[i][j] > 0, (bid[i][j] == top[j]) & (top[j] >= r[j]))
    )
    yield forall(M, lambda j: implies(top[j] > r[j], sold(x, j) == 1))
    if traits.pays_bid:
        yield forall(M, lambda j: price[j] >= r[j])
        return
    second = ranked_bid(side, "second")
    yield forall(M, lambda j: between(0, second[j], top[j]))
    lost = lam((N, M), lambda i, j: (x[i][j] < 1) & (top[j] > r[j]))
    yield forall((N, M), lambda i, j: implies(lost[i][j], bid[i][j] <= second[j]))
    yield forall(N, lambda i: side.payment[i] == total(M, lambda j: price[j] * x[i][j]))
    if traits.pays is None:
        yield forall(M, lambda j: price[j] == maximum(second[j], r[j]))
        return
    formula = parse_price(traits.pays)

    def is_charged(j: Term) -> Term:
        words = {"bid": top[j], "highest": top[j], "second": second[j]}
        words["total"] = total(N, lambda i: bid[i][j])
        charge = substitute(formula, {WORDS[word]: term for word, term in words.items()})
        if defined(formula) is TRUE:
            return price[j] == charge
        return implies(exists(N, lambda i: x[i][j] > 0), defined(charge) & (price[j] == charge))

    yield forall(M, is_charged)
