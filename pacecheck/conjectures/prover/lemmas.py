"""Stepping stones about one market. Each is proved through the kernel before it is used."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations

from pacecheck.conjectures.prover.sales import ranked_bid
from pacecheck.conjectures.prover.sum_facts import inner_parts
from pacecheck.conjectures.syntax.prices import linear_form, parse_price
from pacecheck.conjectures.vocabulary import Side
from pacecheck.logic.kernel.language import between, exists, forall, implies, lam, total
from pacecheck.logic.kernel.sorts import REAL, function
from pacecheck.logic.kernel.terms import Term, expand, subterms


@dataclass(frozen=True)
class Lemma:
    """It follows from the hypotheses and earlier lemmas that mention only its own symbols and
    those that it `uses`. One that is not `kept` serves the rest of its chain, and no more."""

    words: str
    formula: Term
    uses: tuple[Term, ...] = ()
    kept: bool = True


def _symbols(side: Side, names: str) -> tuple[Term, ...]:
    return tuple(side[name] for name in names.split())


def _ranks(side: Side) -> tuple[Term, ...]:
    return ranked_bid(side, "highest"), ranked_bid(side, "second"), side["reserve"]


def _on_the_way(chain: Iterator[Lemma]) -> Iterator[Lemma]:
    return (replace(each, kept=False) for each in chain)


def whole_goods(side: Side) -> Iterator[Lemma]:
    x = side["x"]
    shares = forall((side.buyers.sort, side.goods.sort), lambda i, j: x[i][j] <= 1)
    yield Lemma("no share is above 1", shares)


def paying_at_most_the_bid(side: Side) -> Iterator[Lemma]:
    """In an auction at another price than the bid."""
    N, M = side.buyers.sort, side.goods.sort
    payment, alpha, value, v, x, price = _symbols(side, "payment alpha value v x price")
    won = forall(
        (N, M), lambda i, j: implies(x[i][j] > 0, between(0, price[j], alpha[i] * v[i][j]))
    )
    yield Lemma("a winner bids at least the price", won, _ranks(side), kept=False)
    bounded = forall(N, lambda i: between(0, payment[i], alpha[i] * value[i]))
    yield Lemma("so nobody pays more than she bids", bounded, (v, x, price))


def shares_of_the_bid(side: Side, pays: str) -> Iterator[Lemma]:
    """At a price by formula, guesses at how much of her bid a buyer pays. Each stands alone."""
    payment, alpha, value = _symbols(side, "payment alpha value")
    N, uses = side.buyers.sort, (*_symbols(side, "v x price"), *_ranks(side))
    weights = linear_form(parse_price(pays)) or {"bid": Fraction(0), "highest": Fraction(0)}
    least, most = weights["bid"] + weights["highest"], sum(weights.values()) or 1
    for words, relation, shares in (
        ("each pays at least this share of her bid", Term.__ge__, (least, weights["bid"])),
        ("each pays at most this share of her bid", Term.__le__, (most,)),
    ):
        for share in dict.fromkeys(shares):
            bid = lam(N, lambda i, c=share: c * alpha[i] * value[i] if c else 0)
            yield Lemma(words, forall(N, lambda i, r=relation, b=bid: r(payment[i], b[i])), uses)


def welfare_by_good(side: Side) -> Iterator[Lemma]:
    N, M, (v, x, value) = side.buyers.sort, side.goods.sort, _symbols(side, "v x value")
    welfare = total(N, lambda i: value[i])
    by_buyer = total(N, lambda i: total(M, lambda j: v[i][j] * x[i][j]))
    yield Lemma("welfare, buyer by buyer", welfare == by_buyer, kept=False)
    by_good = total(M, lambda j: total(N, lambda i: v[i][j] * x[i][j]))
    yield Lemma("welfare, good by good", welfare == by_good)


def paying_the_prices(side: Side) -> Iterator[Lemma]:
    x, price, payment = _symbols(side, "x price payment")
    paid = lam(side.buyers.sort, lambda i: total(side.goods.sort, lambda j: price[j] * x[i][j]))
    each = forall(side.buyers.sort, lambda i: payment[i] == paid[i])
    yield Lemma("each buyer pays the prices of her goods", each, _symbols(side, "v alpha value"))


def revenue_by_good(side: Side) -> Iterator[Lemma]:
    N, M = side.buyers.sort, side.goods.sort
    x, price, payment = _symbols(side, "x price payment")
    yield from paying_the_prices(side)
    sold = forall(M, lambda j: total(N, lambda i: price[j] * x[i][j]) == price[j])
    yield Lemma("a good with a price is sold in full", sold, _ranks(side), kept=False)
    paid = total(N, lambda i: total(M, lambda j: price[j] * x[i][j]))
    prices, revenue = total(M, lambda j: price[j]), total(N, lambda i: payment[i])
    yield Lemma("sum over the goods", paid == prices, kept=False)
    yield Lemma("sum over the buyers", revenue == paid, kept=False)
    yield Lemma("so revenue is the sum of the prices", revenue == prices, (x,))


def best_buys(side: Side) -> Iterator[Lemma]:
    """Where the price lies between the losing bids and the winning one, no bundle is a better buy
    at the paced values."""
    N, M = side.buyers.sort, side.goods.sort
    best, price, alpha, payment, v, x = _symbols(side, "best price alpha payment v x")
    cost = lam(N, lambda i: total(M, lambda j: price[j] * best[i][j]))
    surplus = lam(N, lambda i: alpha[i] * side["value"][i] - payment[i])
    lost = forall((N, M), lambda i, j: implies(x[i][j] < 1, alpha[i] * v[i][j] <= price[j]))
    yield Lemma("a loser bids at most the price", lost, _ranks(side), kept=False)
    yield from _on_the_way(paying_at_most_the_bid(side))
    yield from _on_the_way(revenue_by_good(side))
    signs = forall(M, lambda j: price[j] >= 0)
    yield Lemma("no price is negative", signs, (x, *_ranks(side)), kept=False)
    shares = forall((N, M), lambda i, j: best[i][j] <= 1)
    yield Lemma("no share of the optimum is above 1", shares, kept=False)
    each = forall(M, lambda j: total(N, lambda i: price[j] * best[i][j]) <= price[j])
    yield Lemma("the optimum hands out each good at most once", each, kept=False)
    whole = total(N, lambda i: cost[i]) <= total(N, lambda i: payment[i])
    yield Lemma("so its bundles cost at most the revenue", whole)
    yield Lemma("no bundle costs less than nothing", forall(N, lambda i: cost[i] >= 0))
    beaten = forall(N, lambda i: alpha[i] * side["best_value"][i] - cost[i] <= surplus[i])
    yield Lemma("at her paced values, each buyer's own bundle is the better buy", beaten, (v, x))


def winning_something(side: Side) -> Iterator[Lemma]:
    N, M, (v, x, value) = side.buyers.sort, side.goods.sort, _symbols(side, "v x value")
    wins = lam(N, lambda i: exists(M, lambda j: (v[i][j] > 0) & (x[i][j] > 0)))
    each = forall(N, lambda i: implies(value[i] > 0, wins[i]))
    yield Lemma("whoever gets some value wins part of a good that she wants", each)


def others_bundles(side: Side) -> Iterator[Lemma]:
    """Under first price."""
    N, M = side.buyers.sort, side.goods.sort
    v, x, alpha, payment, price = _symbols(side, "v x alpha payment price")
    yield from _on_the_way(paying_the_prices(side))
    bid = lam(N, lambda i, h: alpha[i] * total(M, lambda j: v[i][j] * x[h][j]))
    each = forall(N, lambda i, h: bid[i][h] <= payment[h])
    yield Lemma("nobody bids more for a bundle than its owner pays", each, (price,))


def weighted_sums(goal: Term) -> Iterator[Lemma]:
    """A sum of weights times sums, as a double sum in the other order."""
    for term in subterms(expand(goal)):
        if term.op != "sum" or term.loose or term.args[0].op != "lambda":
            continue
        f, body = term.args[0], term.args[0].args[0]
        if body.op == "mul" and [arg.op for arg in body.args].count("sum") == 1:
            yield from _weights_inside(f, int(body.args[1].op == "sum"))


def _weights_inside(f: Term, place: int) -> Iterator[Lemma]:
    outer, inner = f.sort.domain, f.args[0].args[place].args[0].sort.domain
    entry = lam((outer, inner), lambda j, i: f(j).args[1 - place] * f(j).args[place].args[0](i))
    inside = lam(outer, lambda j: total(inner, lambda i: entry[j][i]))
    whole = total(outer, lambda j: f(j))
    yield Lemma(
        "a weight goes inside its sum", forall(outer, lambda j: f(j) == inside[j]), kept=False
    )
    yield Lemma("add up", whole == total(outer, lambda j: inside[j]), kept=False)
    swapped = total(inner, lambda i: total(outer, lambda j: entry[j][i]))
    yield Lemma("in the other order", whole == swapped)


def about_inner_sums(formulas: Sequence[Term], plain: Sequence[Term]) -> list[Term]:
    """Comparisons that might hold, for each buyer or good, of the sums inside these sums."""
    binders = ("sum", "least", "greatest", "forall", "exists")
    outer = [t.args[0] for t in subterms(*formulas) if t.op in binders and not t.loose]
    inner = list(dict.fromkeys(part for f in outer for part in inner_parts(f)))
    found = []
    for sort in dict.fromkeys(f.sort.domain for f in inner):
        own = [f for f in inner if f.sort.domain == sort]
        others = [f for f in plain if f.sort == function(sort, REAL)]
        for a, b in permutations(
            [*own, *others, lam(sort, lambda i: 0), lam(sort, lambda i: 1)], 2
        ):
            if any(f is a or f is b for f in own):
                found.append(forall(sort, lambda i, a=a, b=b: a(i) <= b(i)))
    return found
