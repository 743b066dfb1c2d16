"""Stepping stones for the automatic proof. Each is proved before it is used, or is left out."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from counterexamples.conjectures.hypotheses import Premise
from counterexamples.conjectures.sum_facts import inner_parts
from counterexamples.conjectures.vocabulary import PRICED, Side
from logic.language import between, forall, lam, total
from logic.sorts import REAL, function
from logic.terms import Term, free_variables, subterms


def standard(side: Side, mechanism: str) -> Iterator[Premise]:
    """In an order in which each follows from the earlier ones and the facts about goods."""
    N, M = side.buyers.sort, side.goods.sort
    v, x, price, alpha = (side[name] for name in ("v", "x", "price", "alpha"))
    payment, value, optimum = side["payment"], side["value"], side["optimal_liquid_welfare"]
    if mechanism == "second-price":
        yield Premise(
            "nobody pays more than she bids",
            forall(N, lambda i: between(0, payment[i], alpha[i] * value[i])),
        )
    if mechanism not in ("shared-capacity", "position", "multi-unit"):
        yield Premise("no share is above 1", forall((N, M), lambda i, j: x[i][j] <= 1), (v,))
    if mechanism not in PRICED:
        return
    needs = (price,) if mechanism == "first-price" else (optimum,)
    spent = lam((N, M), lambda i, j: price[j] * x[i][j])
    for about in dict.fromkeys([(price,), needs]):
        for formula in (
            forall(N, lambda i: payment[i] == total(M, lambda j: spent[i][j])),
            forall(M, lambda j: total(N, lambda i: spent[i][j]) == price[j]),
        ):
            yield Premise("payments are made of prices", formula, about)
        collected = total(N, lambda i: payment[i]) == total(M, lambda j: price[j])
        twice = total(N, lambda i: total(M, lambda j: spent[i][j])) == total(M, lambda j: price[j])
        yield Premise("revenue is the sum of prices", twice & collected, about)
    if mechanism == "second-price":
        best = side["best"]
        cost = lam(N, lambda i: total(M, lambda j: price[j] * best[i][j]))
        for formula in (
            forall((N, M), lambda i, j: best[i][j] <= 1),
            forall(M, lambda j: total(N, lambda i: price[j] * best[i][j]) <= price[j]),
            total(N, lambda i: cost[i]) <= total(N, lambda i: payment[i]),
            forall(N, lambda i: cost[i] >= 0),
            forall(
                N,
                lambda i: (
                    alpha[i] * side["best_value"][i] - cost[i] <= alpha[i] * value[i] - payment[i]
                ),
            ),
        ):
            yield Premise("no bundle is a better buy at the paced values", formula, (optimum,))


def about_inner_sums(goal: Sequence[Term], sides: Sequence[Side]) -> list[Term]:
    """Comparisons that might be true of the sums inside a goal's sums, for each buyer or good."""
    outer = [
        t.args[0]
        for t in subterms(*goal)
        if t.op in ("sum", "least", "greatest", "forall", "exists") and not t.loose
        if t.args[0].sort.range == REAL or t.op in ("forall", "exists")
    ]
    inner = list(dict.fromkeys(part for f in outer for part in inner_parts(f)))
    mentioned = {symbol for formula in goal for symbol in free_variables(formula)}
    found = []
    for sort in dict.fromkeys(f.sort.domain for f in inner):
        own = [f for f in inner if f.sort.domain == sort]
        plain = [
            side[name] for side in sides for name in ("value", "best_value", "payment", "price")
        ]
        plain = [f for f in plain if f.sort == function(sort, REAL)]
        plain = [f for f in plain if f in mentioned or f.data.endswith("value")]
        plain += [lam(sort, lambda i: 0), lam(sort, lambda i: 1)]
        for a, b in permutations([*own, *plain], 2):
            if any(f is a or f is b for f in own):
                found.append(forall(sort, lambda i, a=a, b=b: a(i) <= b(i)))
    return found
