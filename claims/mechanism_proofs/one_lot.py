"""Proofs about one lot, form by form. Each runs under the conditions of `lots.ONE_LOT`.

A script returns the reasons from which the conclusion follows in one step.
"""

from collections.abc import Callable
from functools import partial

from pacecheck.claims.mechanism_proofs import sums_and_powers
from pacecheck.claims.mechanism_proofs.comparisons import (
    ORDERS,
    charge_order,
    factor_of,
    factor_order,
    proportional_order,
    queue_order,
    rivals,
)
from pacecheck.claims.mechanism_proofs.lots import factor, group, high, lot, low
from pacecheck.claims.mechanism_proofs.queues import beats_lower_bids, in_front, loads_add_up
from pacecheck.claims.mechanism_proofs.sums_and_powers import laws_at, sum_is, termwise
from pacecheck.claims.mechanism_proofs.vanishing import (
    contest_near,
    crowding_near,
    proportional_near,
    queue_near,
    unmoved,
)
from pacecheck.claims.model.symbols import Buyer, buyer
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import lam, total, when
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof, Reason
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.forms import Form, linear, queued, raised

Script = Callable[[Proof, Form], Reason]


def _rivals_hurt(p: Proof, form: Form) -> Reason:
    return charge_order(p, form, high, low)


def _scales(p: Proof, form: Form) -> Reason:
    at = {
        sums_and_powers.x: low[buyer],
        sums_and_powers.y: high[buyer],
        sums_and_powers.ratio: factor,
        sums_and_powers.f: factor_of(form, low),
        sums_and_powers.g: factor_of(form, high),
    }
    order = factor_order(p, form, low, high)
    return p.apply(
        "multiply by the power of her bid", p.use(sums_and_powers.rated_scaling, at), order
    )


def _first_power(p: Proof, form: Form) -> Reason:
    """At the first power she pays her bid times the factor."""
    known = [] if form.share is form.factor else ORDERS.get(form, lambda *_: ())(p, low, low, buyer)
    if form is forms.PROPORTIONAL:
        known = proportional_order(p, low, low, buyer)
    within = (factor_of(form, low) >= 0) & (
        (factor_of(form, low) <= form.share(lot, low, buyer)) | (low[buyer] == 0)
    )
    return [
        p.have("the factor is at most her share", within, by=known),
        laws_at(p, low[buyer]),
        linear,
    ]


def _members(form: Form, bids: Term, *, inside: bool | None = True) -> Callable[[Term], Term]:
    def entry(i: Term) -> Term:
        charge = form.charge(lot, bids, i)
        return charge if inside is None else when(group[i] if inside else ~group[i], charge, 0)

    return entry


def _each_pays_more(p: Proof, form: Form, *, of_group: bool) -> Reason:
    before, after = (_members(form, b, inside=of_group or None) for b in (low, high))
    (i,) = p.fix("i", Buyer)
    known: Reason = form.ranges
    if form.factor:
        with p.given(i, *([group[i]] if of_group else [])) as known:
            less, more = form.charge(lot, low, i), form.charge(lot, high, i)
            strictly = (less <= 0) | (low[i] == high[i]) | (less < more)
            rises = (less <= more) & strictly & ((low[i] > 0) | (less == 0))
            p.have("she pays more", rises, by=charge_order(p, form, low, high, i))
    return termwise(p, "sum up", "strict" if of_group else "order", Buyer, before, after, known)


def _revalued(i: Term) -> Term:
    return raised(high[i]) * queued(lot, low, i)


def _bids_rise(p: Proof) -> Theorem:
    (i,) = p.fix("i", Buyer)
    at = {
        sums_and_powers.x: low[i],
        sums_and_powers.y: high[i],
        **dict.fromkeys((sums_and_powers.f, sums_and_powers.g), queued(lot, low, i)),
    }
    with p.given(i) as each:
        p.apply(
            "her old share is worth more at her new bid", p.use(sums_and_powers.rated_order, at)
        )
    return each.theorem


def _queue_revenue(p: Proof, form: Form) -> Reason:
    before = _members(form, low, inside=None)
    return [
        termwise(p, "sum up", "order", Buyer, before, _revalued, _bids_rise(p)),
        beats_lower_bids(p),
    ]


def _queue_group(p: Proof, form: Form) -> Reason:
    """Revenue rises by at least the group's extra bids on its old shares. Outsiders pay no more."""
    (i,) = p.fix("i", Buyer)

    def revalued(i: Term) -> Term:
        return when(group[i], _revalued(i), 0)

    rises = termwise(
        p, "the group's old shares", "strict", Buyer, _members(form, low), revalued, _bids_rise(p)
    )
    with p.given(i, ~group[i]) as outsiders:
        same = laws_at(p, low[i], high[i])
        p.have(
            "an outsider pays no more",
            form.charge(lot, high, i) <= _revalued(i),
            by=[charge_order(p, form, high, low, i), same],
        )
    best = beats_lower_bids(p)
    rest = p.by_summing(
        "the group pays the rest",
        total(Buyer, revalued) <= total(Buyer, _members(form, high)),
        by=outsiders,
        weighted=[(best, 1)],
    )
    return [rises, rest]


def _queue_maximizes(p: Proof, form: Form) -> Reason:
    (i,) = p.fix("i", Buyer)
    with p.given(i) as plain:
        p.have("the first power", raised(high[i]) == high[i], by=[laws_at(p, high[i]), linear])

    def rewritten(b: Term) -> Theorem:
        return termwise(
            p,
            "rewrite",
            "equal",
            Buyer,
            lambda i: raised(high[i]) * queued(lot, b, i),
            lambda i: high[i] * queued(lot, b, i),
            plain,
        )

    same = [rewritten(low), rewritten(high)]
    return [beats_lower_bids(p, p.hypothesis(forms.no_reserves).at(lot)), same]


def _runner_up(p: Proof, bids: Term) -> Theorem:
    return p.fact(sums.finite_maximum, Buyer).at(lam(Buyer, rivals(buyer, lambda k: bids[k])))


def _second_price_bound(p: Proof, form: Form) -> Reason:
    price, share = forms.runner_up(low, buyer), queued(lot, low, buyer)
    ranges = [p.hypothesis(each).at(lot) for each in (forms.one_winner, forms.requests)]
    (runner,) = p.fix("k", Buyer)
    first = sum_is(p, "loads are not negative", "sign", Buyer, in_front(low, runner), ranges)
    known: list[Reason] = [
        _runner_up(p, low),
        p.use(loads_add_up, {high: low}),
        kernel.generalise(first, runner),
        ranges,
    ]
    return p.have(
        "a winner outbids all", (price >= 0) & ((share == 0) | (price <= low[buyer])), by=known
    )


def _second_price_scales(p: Proof, form: Form) -> Reason:
    before, after = forms.runner_up(low, buyer), forms.runner_up(high, buyer)
    prices = p.have(
        "the price scales",
        (before >= 0) & (after >= factor * before),
        by=[_runner_up(p, low), _runner_up(p, high)],
    )
    less, more = queued(lot, low, buyer), queued(lot, high, buyer)
    shares = p.have(
        "she gets no less", (less >= 0) & (less <= more), by=queue_order(p, low, high, buyer)
    )
    first = p.use(
        sums_and_powers.first_power, {sums_and_powers.x: factor, sums_and_powers.f: forms.exponent}
    )
    return [prices, shares, first, linear]


def _plainly(p: Proof, form: Form) -> Reason:
    return form.ranges


def _by_roots(p: Proof, form: Form) -> Reason:
    return [p.use(sums_and_powers.half_power, {sums_and_powers.x: factor}), form.ranges]


_GROUP, _ALL = partial(_each_pays_more, of_group=True), partial(_each_pays_more, of_group=False)
_RATED: dict[str, Script] = {"IR": _first_power, "A1": _rivals_hurt, "A4": _scales, "A5": _scales}
_TARIFF: dict[str, Script] = {"IR": _plainly, "A1": _plainly, "vanishing": unmoved}
SCRIPTS: dict[Form, dict[str, Script]] = {
    forms.QUEUE: _RATED
    | {"A2": _queue_group, "A3": _queue_revenue, "vanishing": queue_near}
    | {"pay-your-bid": _first_power, "bid-maximizing": _queue_maximizes},
    forms.PROPORTIONAL: _RATED | {"vanishing": proportional_near},
    forms.CONTESTED: _RATED | {"A2": _GROUP, "vanishing": contest_near},
    forms.LONE_BIDDER: _RATED,
    forms.DAMPED: {
        "IR": _first_power,
        "A1": _rivals_hurt,
        "A5": _scales,
        "vanishing": crowding_near,
    },
    forms.CONGESTION: {
        "IR": _first_power,
        "A2": _GROUP,
        "A3": _ALL,
        "A4": _scales,
        "A5": _scales,
        "vanishing": crowding_near,
    },
    forms.SECOND_PRICE: {"IR": _second_price_bound, "A4": _second_price_scales},
    forms.CAPPED: _TARIFF | {"A3": _ALL},
    forms.POSTED_PRICE: _TARIFF | {"A3": _ALL},
    forms.VOLUME_DISCOUNT: _TARIFF | {"A2": _GROUP, "A3": _ALL, "A4": _by_roots, "A5": _by_roots},
    forms.REBATE: _TARIFF,
}
