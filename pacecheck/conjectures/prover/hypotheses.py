"""What the definition of equilibrium says, as hypotheses for the automatic proof.

A `proved` is only as good as these: each must be true at every equilibrium of its mechanisms.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.quantities import QUANTITIES
from pacecheck.conjectures.vocabulary import AMOUNT, BEFORE, Numbering, Side
from pacecheck.logic.kernel.language import (
    between,
    exists,
    forall,
    implies,
    lam,
    minimum,
    size,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.registry import CONDITIONS


@dataclass(frozen=True)
class Premise:
    """It is offered to a proof that mentions all the symbols in `about`."""

    name: str
    formula: Term
    about: tuple[Term, ...] = ()


def hypotheses(mechanism: str, change: str | None) -> list[Premise]:
    sides = [BEFORE, *([vocabulary.after(change)] if change else [])]
    found = [p for s in sides for part in (_buyers, _goods, _sales) for p in part(s, mechanism)]
    for among in dict.fromkeys(each for side in sides for each in (side.buyers, side.goods)):
        found += _numbering(among)
    return [*found, *(_change(mechanism, change) if change else ())]


def _numbering(among: Numbering) -> Iterator[Premise]:
    name, number = f"the numbering of {among.word}s", among.number
    yield Premise(name, among.count == size(among.sort), (among.count,))
    yield Premise(
        name,
        forall(
            among.sort,
            lambda i: between(0, number(i), among.count - 1) & (among.at(number(i)) == i),
        ),
        (number,),
    )


def numbered(among: Numbering, place: Term) -> Premise:
    exists_ = between(0, place, among.count - 1)
    formula = implies(exists_, among.number(among.at(place)) == place)
    return Premise(f"the numbering of {among.word}s", formula)


def _buyers(side: Side, mechanism: str) -> Iterator[Premise]:
    N, B, alpha, payment, value = side.buyers.sort, *(side[name] for name in _OWN)
    best, optimum = side["best_value"], side["optimal_liquid_welfare"]
    yield Premise("budgets are positive", forall(N, lambda i: B[i] > 0))
    yield Premise("multipliers lie in [0, 1]", forall(N, lambda i: between(0, alpha[i], 1)))
    yield Premise("values are not negative", forall(N, lambda i: value[i] >= 0))
    yield Premise("budgets are respected", forall(N, lambda i: payment[i] <= B[i]))
    yield Premise(
        "no unnecessary pacing", forall(N, lambda i: implies(alpha[i] < 1, payment[i] == B[i]))
    )
    if CONDITIONS[mechanism].pays_bid:
        yield Premise("pay your bid", forall(N, lambda i: payment[i] == alpha[i] * value[i]))
    meanings = {name: _meaning(side, name) for name, q in QUANTITIES.items() if q.formula}
    meanings["optimal_liquid_welfare"] = (optimum == _liquid(best, B)) & (
        side.liquid_welfare <= optimum
    )
    for name, meaning in meanings.items():
        yield Premise(f"the meaning of {name}", meaning, (side[name],))
    yield Premise("values are not negative", forall(N, lambda i: best[i] >= 0), (optimum,))
    if CONDITIONS[mechanism].maximizes:
        yield Premise(_MAXIMAL, _bid(alpha, best) <= _bid(alpha, value), (optimum,))


_OWN = ("budget", "alpha", "payment", "value")
_MAXIMAL = "the outcome maximises bids"


def _meaning(side: Side, name: str) -> Term:
    def equal(symbol: Term, meaning: Term) -> Term:
        if symbol.sort == REAL:
            return symbol == meaning
        return forall(symbol.sort.domain, lambda i: equal(symbol[i], meaning[i]))

    return equal(side[name], getattr(side, name))


def _liquid(value: Term, budget: Term) -> Term:
    return total(value.sort.domain, lambda i: minimum(value[i], budget[i]))


def _bid(alpha: Term, value: Term) -> Term:
    return total(value.sort.domain, lambda i: alpha[i] * value[i])


def _goods(side: Side, mechanism: str) -> Iterator[Premise]:
    N, M, v = side.buyers.sort, side.goods.sort, side["v"]
    yield Premise("values are not negative", forall((N, M), lambda i, j: v[i][j] >= 0), (v,))
    for x, value, about in (
        (side["x"], side["value"], (v,)),
        (side["best"], side["best_value"], (v, side["optimal_liquid_welfare"])),
    ):
        yield Premise("the meaning of value", _adds_up(value, v, x), about)
        signs = forall((N, M), lambda i, j, x=x: x[i][j] >= 0)
        for limit in (signs, *CONDITIONS[mechanism].feasible(x)):
            yield Premise("the outcome is feasible", limit, about)


def _adds_up(value: Term, v: Term, x: Term) -> Term:
    N, M = v.sort.domain, v.sort.range.domain
    return forall(N, lambda i: value[i] == total(M, lambda j: v[i][j] * x[i][j]))


def _sales(side: Side, mechanism: str) -> Iterator[Premise]:
    """Who gets a good, and at what price."""
    N, M, conditions = side.buyers.sort, side.goods.sort, CONDITIONS[mechanism]
    bid = lam((N, M), lambda i, j: side.alpha[i] * side.v[i][j])
    for formula in conditions.sales(side, bid):
        yield Premise(f"the {mechanism} rule", formula, (side.v,))
    if conditions.priced and conditions.pays_bid:
        reached = forall(M, lambda j: exists(N, lambda i: bid[i][j] == side.price[j]))
        yield Premise(f"the {mechanism} rule", reached, (side.price,))


def _change(mechanism: str, change: str) -> Iterator[Premise]:
    """How the two markets are related. An outcome of one is mostly an outcome of the other."""
    old, new, name = BEFORE, vocabulary.after(change), "the change"
    N, M, d = old.buyers.sort, old.goods.sort, AMOUNT
    k, g = (vocabulary.concerned(change).get(letter) for letter in "kg")
    buyer = lam(N, lambda i: i) if new.buyers.kept is None else new.buyers.kept
    good = lam(M, lambda j: j) if new.goods.kept is None else new.goods.kept

    def budget_rise(i: Term) -> Term | int:
        return when(i == k, d, 0) if change == "raise-budget" and k is not None else 0

    def value_rise(i: Term, share: Term | int, j: Term | None = None) -> Term | int:
        if change != "raise-value" or k is None or g is None:
            return 0
        return when(i == k if j is None else (i == k) & (j == g), d * share, 0)

    budget = lam(N, lambda i: new["budget"][buyer[i]])
    yield Premise(name, forall(N, lambda i: budget[i] == old["budget"][i] + budget_rise(i)))
    yield Premise(
        name,
        forall(
            (N, M), lambda i, j: new["v"][buyer[i]][good[j]] == old["v"][i][j] + value_rise(i, 1, j)
        ),
        (old["v"],),
    )
    if change == "add-buyer" and CONDITIONS[mechanism].priced and k is not None:
        sold = lam(M, lambda j: total(N, lambda i: new["x"][buyer[i]][j]) + new["x"][k][j])
        yield Premise("the outcome is feasible", forall(M, lambda j: sold[j] <= 1), (new["x"],))
    if k is not None:
        yield Premise(name, d == new["budget"][k] if change == "add-buyer" else d > 0)
    for before, more, added in ((old.buyers, new.buyers, k), (old.goods, new.goods, g)):
        if more is not before and added is not None:
            yield from _addition(before, more, added)
    for source, target, sign in ((old, new, 1), (new, old, -1)):
        if change == "add-good" and source is new:
            break
        optimum = target["optimal_liquid_welfare"]
        alpha = old["alpha"] if target is old else lam(N, lambda i: new["alpha"][buyer[i]])
        for outcome, values, about in (
            ("x", "value", ()),
            ("best", "best_value", (source["optimal_liquid_welfare"],)),
        ):
            share = source[outcome][k][g] if k is not None and g is not None else 0
            own = source[values] if source is old else lam(N, lambda i, u=new[values]: u[buyer[i]])
            moved = lam(N, lambda i, u=own, s=share, sign=sign: u[i] + sign * value_rise(i, s))
            if isinstance(share, Term):
                yield Premise("the outcome is feasible", share >= 0, about)
            reached = _liquid(moved, old["budget"] if target is old else budget)
            yield Premise("the meaning of the optimum", reached <= optimum, (*about, optimum))
            if CONDITIONS[mechanism].maximizes:
                maximal = _bid(alpha, moved) <= _bid(target["alpha"], target["value"])
                yield Premise(_MAXIMAL, maximal, about)


def _addition(before: Numbering, more: Numbering, added: Term) -> Iterator[Premise]:
    kept = more.kept
    assert kept is not None
    yield Premise("the change", more.count == before.count + 1, (more.count,))
    yield Premise("the change", forall(before.sort, lambda i: kept(i) != added))
    same = forall(before.sort, lambda i: more.number(kept(i)) == before.number(i))
    yield Premise("the change", same & (more.number(added) == before.count), (more.number,))


def split_sum(summed: Term, change: str) -> Premise:
    """A sum over the larger market is one over the old buyers or goods, and one more term."""
    f = summed.args[0]
    kept = vocabulary.NUMBERINGS[f.sort.domain].kept
    assert kept is not None
    added = vocabulary.concerned(change)["k" if change == "add-buyer" else "g"]
    return Premise("the change", summed == total(kept.sort.domain, lambda i: f(kept(i))) + f(added))
