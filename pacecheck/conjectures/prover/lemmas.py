"""Stepping stones for the automatic proof. Each is proved through the kernel before it is used."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.prover.sum_facts import inner_parts
from pacecheck.conjectures.vocabulary import BEFORE, Side
from pacecheck.logic.kernel.language import between, exists, forall, implies, lam, total, when
from pacecheck.logic.kernel.sorts import REAL, function
from pacecheck.logic.kernel.terms import Term, subterms


@dataclass(frozen=True)
class Lemma:
    """It follows from the hypotheses and earlier lemmas that mention only its own symbols and
    those that it `uses`. One that is not `kept` serves the rest of its chain, and no more."""

    formula: Term
    uses: tuple[Term, ...] = ()
    kept: bool = True


def _symbols(side: Side, names: str) -> tuple[Term, ...]:
    return tuple(side[name] for name in names.split())


def paying_at_most_the_bid(side: Side) -> Iterator[Lemma]:
    """Under second price."""
    payment, alpha, value = _symbols(side, "payment alpha value")
    bounded = forall(side.buyers.sort, lambda i: between(0, payment[i], alpha[i] * value[i]))
    yield Lemma(bounded, _symbols(side, "v x price"))


def whole_goods(side: Side) -> Iterator[Lemma]:
    x = side["x"]
    yield Lemma(forall((side.buyers.sort, side.goods.sort), lambda i, j: x[i][j] <= 1))


def welfare_by_good(side: Side) -> Iterator[Lemma]:
    N, M, (v, x, value) = side.buyers.sort, side.goods.sort, _symbols(side, "v x value")
    welfare = total(N, lambda i: value[i])
    yield Lemma(welfare == total(N, lambda i: total(M, lambda j: v[i][j] * x[i][j])), kept=False)
    yield Lemma(welfare == total(M, lambda j: total(N, lambda i: v[i][j] * x[i][j])))


def revenue_by_good(side: Side) -> Iterator[Lemma]:
    N, M = side.buyers.sort, side.goods.sort
    x, price, payment = _symbols(side, "x price payment")
    paid = lam(N, lambda i: total(M, lambda j: price[j] * x[i][j]))
    yield Lemma(forall(N, lambda i: payment[i] == paid[i]), _symbols(side, "v alpha value"))
    sold = forall(M, lambda j: total(N, lambda i: price[j] * x[i][j]) == price[j])
    yield Lemma(sold, kept=False)
    prices = total(M, lambda j: price[j])
    yield Lemma(total(N, lambda i: paid[i]) == prices, kept=False)
    yield Lemma(total(N, lambda i: payment[i]) == total(N, lambda i: paid[i]), kept=False)
    yield Lemma(total(N, lambda i: payment[i]) == prices, (x,))


def best_buys(side: Side) -> Iterator[Lemma]:
    """Under second price, no bundle is a better buy at the paced values."""
    N, M = side.buyers.sort, side.goods.sort
    best, price, alpha, payment = _symbols(side, "best price alpha payment")
    cost = lam(N, lambda i: total(M, lambda j: price[j] * best[i][j]))
    surplus = lam(N, lambda i: alpha[i] * side["value"][i] - payment[i])
    yield from (Lemma(each.formula, each.uses, kept=False) for each in revenue_by_good(side))
    yield Lemma(forall(M, lambda j: price[j] >= 0), (side["x"],), kept=False)
    yield Lemma(forall((N, M), lambda i, j: best[i][j] <= 1), kept=False)
    yield Lemma(
        forall(M, lambda j: total(N, lambda i: price[j] * best[i][j]) <= price[j]), kept=False
    )
    yield Lemma(total(N, lambda i: cost[i]) <= total(N, lambda i: payment[i]))
    yield Lemma(forall(N, lambda i: cost[i] >= 0))
    beaten = forall(N, lambda i: alpha[i] * side["best_value"][i] - cost[i] <= surplus[i])
    yield Lemma(beaten, _symbols(side, "v x"))


def nothing_falls(change: str) -> Iterator[Lemma]:
    """Under first price, more money lowers no multiplier and no price.

    Buyers whose multipliers fell would spend their whole budgets, on goods that were all theirs
    before at higher prices.
    """
    new = vocabulary.after(change)
    N, M, kept = BEFORE.buyers.sort, BEFORE.goods.sort, new.buyers.kept
    same = lam(N, lambda i: i) if kept is None else kept
    fell = lam(N, lambda i: new["alpha"][same[i]] < BEFORE["alpha"][i])
    flag = lam(N, lambda i: when(fell[i], 1, 0))
    (x, price), (new_x, new_price) = _symbols(BEFORE, "x price"), _symbols(new, "x price")
    link = (*vocabulary.concerned(change).values(), *([] if kept is None else [kept]))
    for side in (BEFORE, new):
        for each in revenue_by_good(side):
            yield Lemma(each.formula, each.uses, kept=False)
    theirs, paid = [], []
    for side, who in ((BEFORE, lam(N, lambda i: i)), (new, same)):
        share = lam((N, M), lambda i, j, s=side, w=who: flag[i] * (s["price"][j] * s["x"][w[i]][j]))
        theirs.append(lam(M, lambda j, t=share: total(N, lambda i: t[i][j])))
        paid.append(total(N, lambda i, s=side, w=who: flag[i] * s["payment"][w[i]]))
        each_paid = forall(
            N,
            lambda i, s=side, w=who, t=share: (
                flag[i] * s["payment"][w[i]] == total(M, lambda j: t[i][j])
            ),
        )
        yield Lemma(each_paid, kept=False)
        yield Lemma(
            paid[-1] == total(N, lambda i, t=share: total(M, lambda j: t[i][j])), kept=False
        )
        yield Lemma(paid[-1] == total(M, lambda j: theirs[-1][j]), kept=False)
        yield Lemma(forall(M, lambda j: theirs[-1][j] >= 0), kept=False)
    before, after = theirs
    buys = lam(M, lambda j: exists(N, lambda i: fell[i] & (new_x[same[i]][j] > 0)))
    contested = lam(M, lambda j: buys[j] & (new_price[j] > 0))
    all_theirs = lam(M, lambda j: forall(N, lambda i: implies(x[i][j] > 0, fell[i])))
    values = (*link, BEFORE["v"], new["v"])
    budgets = (*link, BEFORE["budget"], new["budget"])
    cheaper = lam(M, lambda j: all_theirs[j] & (new_price[j] < price[j]))
    spent = lam(M, lambda j: total(N, lambda i: new_price[j] * new_x[same[i]][j]))
    payments = (BEFORE["payment"], new["payment"])
    for formula, uses in (
        (forall(M, lambda j: implies(contested[j], cheaper[j])), values),
        (forall(M, lambda j: implies(all_theirs[j], before[j] == price[j])), ()),
        (forall(M, lambda j: implies(~buys[j], after[j] <= 0)), ()),
        (forall(M, lambda j: spent[j] <= new_price[j]), link),
        (forall(M, lambda j: after[j] <= new_price[j]), ()),
        (forall(M, lambda j: (after[j] == 0) | (after[j] < before[j])), ()),
        (paid[0] <= paid[1], budgets),
        (total(M, lambda j: before[j]) <= total(M, lambda j: after[j]), payments),
        (forall(M, lambda j: after[j] == 0), (x, price)),
        (paid[1] == 0, (new_x, new_price)),
    ):  # fmt: skip
        yield Lemma(formula, uses, kept=False)
    yield Lemma(forall(N, lambda i: ~fell[i]), (new["payment"], new["budget"], new["value"]))
    yield Lemma(
        forall(M, lambda j: price[j] <= new_price[j]), (*values, BEFORE["alpha"], new["alpha"])
    )
    yield Lemma(total(M, lambda j: price[j]) <= total(M, lambda j: new_price[j]), kept=False)
    old_revenue = total(N, lambda i: BEFORE["payment"][i])
    new_revenue = total(new.buyers.sort, lambda i: new["payment"][i])
    yield Lemma(old_revenue <= new_revenue, (price, new_price))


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
