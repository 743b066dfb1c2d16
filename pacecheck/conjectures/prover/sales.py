"""Who gets each good and at what price, as hypotheses for the automatic proof.

They are trusted just as those on the buyers are.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction

from pacecheck.conjectures.prover.premises import Premise
from pacecheck.conjectures.prover.traits import Traits
from pacecheck.conjectures.quantities import KEY_WORDS
from pacecheck.conjectures.syntax.prices import WORDS, parse_price, price_at
from pacecheck.conjectures.vocabulary import Side
from pacecheck.logic.kernel.definedness import defined
from pacecheck.logic.kernel.language import (
    between,
    exists,
    forall,
    implies,
    lam,
    maximum,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL, function
from pacecheck.logic.kernel.terms import TRUE, Like, Term, substitute, variable
from pacecheck.mechanisms.conditions import sold
from pacecheck.mechanisms.polytopes.shapes import no_scarcity
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.encodings import room_for_all

_TARIFFS = (forms.CAPPED, forms.VOLUME_DISCOUNT, forms.REBATE)


def ranked_bid(side: Side, rank: str) -> Term:
    """The `highest` or the `second` bid on each good."""
    return variable(side.prefix + rank, function(side.goods.sort, REAL))


def sales(traits: Traits) -> Iterator[Premise]:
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


def queue_order(traits: Traits) -> Iterator[Premise]:
    """Whom a queue with several winners serves."""
    side, name = traits.side, f"the {traits.name} rule"
    N, M, x = side.buyers.sort, side.goods.sort, side.x
    bid = lam((N, M), lambda i, j: side.alpha[i] * side.v[i][j])
    if traits.is_priced or not traits.is_queue:
        return
    if traits.has("reserves") or traits.has("threshold"):
        floor = side["reserve"] if traits.has("reserves") else lam(M, lambda j: side["threshold"])
        meets = forall((N, M), lambda i, j: implies(x[i][j] > 0, bid[i][j] >= floor[j]))
        yield Premise(name, meets, (side.v,))
    if traits.has("qualities") or traits.has("units"):
        ranked = forall(
            (N, N, M), lambda i, h, j: implies(bid[i][j] > bid[h][j], x[i][j] >= x[h][j])
        )
        yield Premise(name, ranked, (side.v, x))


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
    if traits.pays is None or (_is_free_at_zero(traits.pays) and not traits.price_may_jump):
        yield forall(N, lambda i: side.payment[i] == total(M, lambda j: price[j] * x[i][j]))
    if traits.pays is None:
        yield forall(M, lambda j: price[j] == maximum(second[j], r[j]))
        return
    # A market is left out only if a price that someone is charged has no value.
    charge = lam(M, lambda j: _price(traits, top[j], j))
    if defined(parse_price(traits.pays)) is TRUE:
        yield forall(M, lambda j: price[j] == when(top[j] > 0, charge[j], 0))
    else:
        won = lam((N, M), lambda i, j: (x[i][j] > 0) & (top[j] > 0))
        charged = lam(M, lambda j: defined(charge[j]) & (price[j] == charge[j]))
        yield forall((N, M), lambda i, j: implies(won[i][j], charged[j]))
        yield forall(M, lambda j: implies(top[j] == 0, price[j] == 0))


def _is_free_at_zero(pays: str) -> bool:
    """A good without bids has the price 0. Whether that is also what its winner would pay."""
    try:
        return bool(price_at(parse_price(pays), dict.fromkeys(WORDS, Fraction(0))) == 0)
    except ArithmeticError:
        return True


def _price(traits: Traits, own: Term, j: Term) -> Term:
    """Under `--pays`: for a unit of good j, at this bid."""
    side = traits.side
    words = {rank: ranked_bid(side, rank)[j] for rank in ("highest", "second")}
    words |= {"bid": own, "total": side.over_buyers(lambda i: side.alpha[i] * side.v[i][j])}
    formula = parse_price(traits.pays or "")
    return substitute(formula, {WORDS[word]: term for word, term in words.items()})


def charges(traits: Traits) -> Iterator[Premise]:
    """The payments of a rule that charges bid by bid, where no good has one price."""
    side, name = traits.side, "the payment rule"
    N, M, x = side.buyers.sort, side.goods.sort, side.x
    bid = lam((N, M), lambda i, j: side.alpha[i] * side.v[i][j])

    def pays(charge: Callable[[Term, Term], Term]) -> Premise:
        paid = forall(N, lambda i: side.payment[i] == total(M, lambda j: charge(i, j)))
        return Premise(name, paid, (side.v,))

    if traits.is_smoothed or traits.is_priced or traits.record is None:
        return
    if traits.pays and not traits.price_may_jump and defined(parse_price(traits.pays)) is TRUE:
        top, second = (ranked_bid(side, rank) for rank in ("highest", "second"))
        yield pays(lambda i, j: _price(traits, bid[i][j], j) * x[i][j])
        yield Premise(name, forall((N, M), lambda i, j: bid[i][j] <= top[j]), (side.v,))
        yield Premise(name, forall(M, lambda j: between(0, second[j], top[j])), (side.v,))
    if traits.has("fee") and not traits.pays:
        yield pays(lambda i, j: bid[i][j] * (side["fee"] + (1 - side["fee"]) * x[i][j]))
    encoding, keys = traits.record.symbolic, traits.record.keys
    if (
        traits.pays
        or encoding is None
        or not traits.declares("continuous")
        or traits.has("reserves")
    ):
        return
    if encoding.parts is room_for_all and forms.linear in encoding.facts:
        yield pays(lambda i, j: bid[i][j])
    elif encoding.form in _TARIFFS:
        (amount,) = (side[word] for word, (key, _) in KEY_WORDS.items() if key in keys)
        column, form = lam((M, N), lambda j, i: bid[i][j]), encoding.form
        yield pays(lambda i, j: substitute(form.charge(j, column[j], i), {forms.amount: amount}))
    if traits.record.space is no_scarcity and (
        encoding.parts is room_for_all or encoding.form in _TARIFFS
    ):
        served = forall((N, M), lambda i, j: implies(bid[i][j] > 0, x[i][j] == 1))
        yield Premise(f"the {traits.name} rule", served, (side.v,))
