"""Serving a lot from the highest bid down gives the largest total, for any power of the bids."""

from collections.abc import Callable

from pacecheck.claims.mechanism_proofs.lots import high, lot, low
from pacecheck.claims.mechanism_proofs.sums_and_powers import laws_at, sum_is, termwise
from pacecheck.claims.model.definitions import nonnegative
from pacecheck.claims.model.symbols import Buyer, Vector
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    all_of,
    between,
    exists,
    forall,
    implies,
    lam,
    total,
    when,
)
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof, Reason
from pacecheck.mechanisms.symbolic.forms import (
    QUEUE,
    capacity,
    is_ahead,
    is_eligible,
    load,
    queued,
    raised,
    request,
    requests,
    strict_ranks,
    supplies,
)

other = variable("y", Vector)  # another way to share the lot


def in_front(bids: Term, i: Term) -> Callable[[Term], Term]:
    return lambda k: when(is_ahead(lot, bids, k, i), request[lot][k], 0)


def _served(i: Term) -> Term:
    return queued(lot, high, i)


def _rationed(i: Term) -> Term:
    return is_eligible(lot, high, i) & (_served(i) < request[lot][i])


def _load(i: Term) -> Term:
    return load(lot, high, i)


@lemma(given=requests)
def loads_add_up() -> Term:
    return forall(
        Buyer,
        lambda k, i: implies(is_ahead(lot, high, k, i), _load(k) + request[lot][k] <= _load(i)),
    )


@loads_add_up.proof
def _(p: Proof) -> None:
    k, i = p.fix("k i", Buyer)
    with p.given(k, i, is_ahead(lot, high, k, i)):
        single = p.fact(sums.sum_single, Buyer).at(k, request[lot][k])
        p.by_summing(
            "whoever is ahead of k is ahead of i",
            _load(k) + request[lot][k] <= _load(i),
            by=p.hypothesis(requests).at(lot),
            weighted=[(single, -1)],
        )


def _extreme(
    p: Proof, name: str, some: Term, score: Callable[[Term], Term]
) -> tuple[Term, Theorem]:
    """Of the buyers that `some` says exist, one with the highest score."""
    among = some.args[0]
    first, _ = p.obtain("one of them", p.hypothesis(some))
    example = p.last_step
    scores = lam(Buyer, lambda k: when(among(k), score(k), score(first) - 1))
    best = exists(
        Buyer, lambda t: among(t) & forall(Buyer, lambda k: implies(among(k), score(k) <= score(t)))
    )
    top, attained = kernel.split(p.fact(sums.finite_maximum, Buyer).at(scores))
    t, is_top = p.obtain(name, attained)
    return t, p.have("she is extreme", best.args[0](t), by=[top, is_top, example])


def _up_to(p: Proof, t: Term, *, at_most: bool, by: Reason) -> Theorem:
    """Compares all that is served with the requests ahead of t and her own share."""
    single = p.fact(sums.sum_single, Buyer).at(t, _served(t))
    sold, through = total(Buyer, _served), _load(t) + _served(t)
    return p.by_summing(
        "buyer by buyer",
        sold <= through if at_most else through <= sold,
        by=by,
        weighted=[(single, 1 if at_most else -1)],
    )


@lemma(given=[supplies, requests, strict_ranks])
def within_capacity() -> Term:
    return total(Buyer, _served) <= capacity[lot]


@within_capacity.proof
def _(p: Proof) -> None:
    some = exists(Buyer, lambda k: _served(k) > 0)
    ranges = [p.hypothesis(each).at(lot) for each in (supplies, requests, strict_ranks)]
    with p.given(some) as sold:
        t, last = _extreme(p, "the last who is served", some, _load)
        compared = _up_to(
            p, t, at_most=True, by=[last, p.use(loads_add_up).at(t), ranges[1], ranges[2].at(t)]
        )
        p.have("her share fits", p.goal, by=[compared, last])
    with p.given(~some) as unsold:
        p.have(
            "nothing is sold",
            p.goal,
            by=[sum_is(p, "to anyone", "zero", Buyer, _served), ranges[0]],
        )
    p.have("in each case", p.goal, by=[sold, unsold])


@lemma(given=requests)
def sold_out() -> Term:
    return implies(exists(Buyer, _rationed), total(Buyer, _served) >= capacity[lot])


@sold_out.proof
def _(p: Proof) -> None:
    some, sold = p.goal.args
    sizes = p.hypothesis(requests).at(lot)
    with p.given(some):
        t, first = _extreme(p, "the first who is rationed", some, lambda k: -_load(k))
        compared = _up_to(p, t, at_most=False, by=[first, p.use(loads_add_up), sizes])
        p.have("she takes what is left", sold, by=[compared, first])


fits = all_of(
    forall(Buyer, lambda i: between(0, other[i], request[lot][i])),
    forall(Buyer, lambda i: (other[i] == 0) | (high[i] == 0) | is_eligible(lot, high, i)),
    total(Buyer, lambda i: other[i]) <= capacity[lot],
)


def bid_for(shares: Callable[[Term], Term]) -> Term:
    return total(Buyer, lambda i: raised(high[i]) * shares(i))


@lemma(given=[QUEUE.ranges, nonnegative(high), *fits.args])
def greedy_is_best() -> Term:
    return bid_for(other) <= bid_for(_served)


@greedy_is_best.proof
def _(p: Proof) -> None:
    sizes, (i,) = p.hypothesis(requests).at(lot), p.fix("i", Buyer)
    within, eligible, fitting = map(p.hypothesis, fits.args)
    some = exists(Buyer, _rationed)
    with p.given(~some) as plenty:
        with p.given(i) as each:
            known = [laws_at(p, high[i]), within.at(i), eligible.at(i), sizes.at(i)]
            p.have(
                "she is served in full",
                raised(high[i]) * other[i] <= raised(high[i]) * _served(i),
                known,
            )
        termwise(
            p,
            "sum up",
            "order",
            Buyer,
            lambda i: raised(high[i]) * other[i],
            lambda i: raised(high[i]) * _served(i),
            each,
        )
    with p.given(some) as scarce:
        t, marginal = _extreme(p, "the highest bidder who is rationed", some, lambda k: high[k])
        price = raised(high[t])
        with p.given(i) as each:
            sides = p.have(
                "higher bids are served in full, and lower ones not at all",
                implies(high[i] > high[t], other[i] <= _served(i))
                & implies(high[i] < high[t], _served(i) <= other[i]),
                by=[
                    marginal,
                    p.use(loads_add_up).at(t, i),
                    within.at(i),
                    eligible.at(i),
                    sizes.at(i),
                ],
            )
            order = [laws_at(p, high[i], high[t]), laws_at(p, high[t], high[i])]
            signs = [p.hypothesis(nonnegative(high)).at(k) for k in (i, t)]
            gain = (raised(high[i]) - price) * (_served(i) - other[i]) >= 0
            p.have("she gains at that price", gain, by=[sides, order, signs])
        full = p.apply("the lot is sold out", p.use(sold_out))
        slack = p.have(
            "so no more can be sold",
            total(Buyer, lambda i: other[i]) <= total(Buyer, _served),
            by=[full, fitting],
        )
        with p.given(price >= 0) as summed:
            p.by_summing("sum up", p.goal, by=each, weighted=[(slack, price)])
        p.have("the price is not negative", p.goal, by=[summed, laws_at(p, high[t])])
    p.have("in each case", p.goal, by=[plenty, scarce])


def beats_lower_bids(p: Proof, by: Reason = ()) -> Theorem:
    """At the bids `high`, the shares of the bids `low` are worth no more than their own."""
    fitting = p.use(within_capacity, {high: low})
    shares = lam(Buyer, lambda i: queued(lot, low, i))
    return p.use(greedy_is_best, {other: shares}, by=[fitting, p.hypothesis(requests).at(lot), by])
