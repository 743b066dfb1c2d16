"""Proofs about one lot, form by form. Each runs under the conditions of `lifting.ONE_LOT`.

A script returns the reasons from which the conclusion follows in one step.
"""

from collections.abc import Callable
from functools import partial

from claims.borgs.arithmetic import LOG_ORDER
from claims.model.symbols import Buyer, buyer
from claims.rules import arithmetic
from claims.rules.arithmetic import laws_at, sum_is, termwise
from claims.rules.lifting import factor, group, high, lot, low
from claims.rules.queues import beats_lower_bids, in_front, loads_add_up
from logic import kernel
from logic.kernel import Theorem
from logic.language import exp, lam, log, total, when
from logic.library import logarithms, sums
from logic.proof import Proof, Reason
from logic.terms import Term
from mechanisms.symbolic import forms
from mechanisms.symbolic.forms import Form, linear, queued, raised, request, weight

Script = Callable[[Proof, Form], Reason]


def _rivals(i: Term, entry: Callable[[Term], Term]) -> Callable[[Term], Term]:
    return lambda k: when(k == i, 0, entry(k))


def _queue_order(p: Proof, less: Term, more: Term, i: Term) -> Reason:
    sizes = p.hypothesis(forms.requests).at(lot)
    return termwise(
        p, "no more is ahead of her", "order", Buyer, in_front(more, i), in_front(less, i), sizes
    )


def _scores(bids: Term, i: Term) -> Callable[[Term], Term]:
    return _rivals(i, lambda k: weight[k] * bids[k])


def _proportional_order(p: Proof, less: Term, more: Term, i: Term) -> Reason:
    known, pair = forms.positive_weights, (_scores(more, i), _scores(less, i))
    signs = [sum_is(p, "rivals bid at least 0", "sign", Buyer, each, known) for each in pair]
    return [
        termwise(p, "her bid gains on theirs", "multiple", Buyer, *pair, known, (less[i], more[i])),
        signs,
        p.hypothesis(known).at(i),
    ]


def _logs(bids: Term, i: Term) -> Callable[[Term], Term]:
    return _rivals(i, lambda k: log(1 + abs(bids[k])))


def _crowding_order(p: Proof, less: Term, more: Term, i: Term) -> Reason:
    """The first bids are the less crowded."""
    pair = [_logs(less, i), _logs(more, i)]
    signs = sum_is(p, "no log is negative", "sign", Buyer, pair[0], LOG_ORDER)
    order = termwise(p, "the logs are in order", "order", Buyer, pair[0], pair[1], LOG_ORDER)
    inverses = [
        p.fact(logarithms.exp_inverts_log).at(-2 * forms.crowding(b, i)) for b in (less, more)
    ]
    small, large = (exp(-2 * forms.crowding(b, i)) for b in (more, less))
    rising = p.fact(logarithms.log_increasing)
    return [
        signs,
        order,
        inverses,
        rising.at(large, small),
        rising.at(1, large),
        logarithms.log_of_one,
    ]


_ORDERS: dict[Form, Callable[[Proof, Term, Term, Term], Reason]] = {
    forms.QUEUE: _queue_order,
    forms.PROPORTIONAL: _proportional_order,
    forms.DAMPED: lambda p, less, more, i: _crowding_order(p, more, less, i),
    forms.CONGESTION: _crowding_order,
    forms.CONTESTED: lambda p, less, more, i: forms.positive_amount,
}


def _factor(form: Form, bids: Term, i: Term = buyer) -> Term:
    assert form.factor is not None
    return form.factor(lot, bids, i)


def _factor_order(p: Proof, form: Form, less: Term, more: Term, i: Term = buyer) -> Theorem:
    known = _ORDERS[form](p, less, more, i) if form in _ORDERS else ()
    small, large = _factor(form, less, i), _factor(form, more, i)
    return p.have("she gets no less", (small >= 0) & (small <= large), by=known)


def _charge_order(p: Proof, form: Form, less: Term, more: Term, i: Term = buyer) -> Reason:
    at = {
        arithmetic.x: less[i],
        arithmetic.y: more[i],
        arithmetic.f: _factor(form, less, i),
        arithmetic.g: _factor(form, more, i),
    }
    return [_factor_order(p, form, less, more, i), p.use(arithmetic.rated_order, at)]


def _rivals_hurt(p: Proof, form: Form) -> Reason:
    return _charge_order(p, form, high, low)


def _scales(p: Proof, form: Form) -> Reason:
    at = {
        arithmetic.x: low[buyer],
        arithmetic.y: high[buyer],
        arithmetic.ratio: factor,
        arithmetic.f: _factor(form, low),
        arithmetic.g: _factor(form, high),
    }
    order = _factor_order(p, form, low, high)
    return p.apply("multiply by the power of her bid", p.use(arithmetic.rated_scaling, at), order)


def _first_power(p: Proof, form: Form) -> Reason:
    """At the first power she pays her bid times the factor."""
    known = (
        [] if form.share is form.factor else _ORDERS.get(form, lambda *_: ())(p, low, low, buyer)
    )
    if form is forms.PROPORTIONAL:
        known = _proportional_order(p, low, low, buyer)
    within = (_factor(form, low) >= 0) & (
        (_factor(form, low) <= form.share(lot, low, buyer)) | (low[buyer] == 0)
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
            p.have("she pays more", rises, by=_charge_order(p, form, low, high, i))
    return termwise(p, "sum up", "strict" if of_group else "order", Buyer, before, after, known)


def _revalued(i: Term) -> Term:
    return raised(high[i]) * queued(lot, low, i)


def _bids_rise(p: Proof) -> Theorem:
    (i,) = p.fix("i", Buyer)
    at = {
        arithmetic.x: low[i],
        arithmetic.y: high[i],
        **dict.fromkeys((arithmetic.f, arithmetic.g), queued(lot, low, i)),
    }
    with p.given(i) as each:
        p.apply("her old share is worth more at her new bid", p.use(arithmetic.rated_order, at))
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
            by=[_charge_order(p, form, high, low, i), same],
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


def _queue_slope(j: Term, b: Term, i: Term, k: Term) -> Term:
    return raised(b[i]) * when(b[i] > 0, request[j][k] / b[i], 0)


def _queue_near(p: Proof, form: Form) -> Reason:
    """A rival who was at zero passes her only by rising as far as her bid."""

    def risen(k: Term) -> Term:
        return when(low[buyer] > 0, request[lot][k] / low[buyer], 0) * (high[k] - low[k])

    sizes, rate = p.hypothesis(forms.requests).at(lot), raised(low[buyer])
    room, order = total(Buyer, risen), _factor_order(p, form, high, low)
    with p.given(low[buyer] > 0) as bidding:
        p.by_summing(
            "few pass her",
            forms.load(lot, high, buyer) <= forms.load(lot, low, buyer) + room,
            sizes,
        )
    lost = queued(lot, low, buyer) - queued(lot, high, buyer)
    small = p.have(
        "she loses little",
        (lost >= 0) & (lost <= room),
        by=[bidding, order, sum_is(p, "bids rise", "sign", Buyer, risen, sizes)],
    )
    return _times_rate(p, form, rate, risen, small)


def _times_rate(
    p: Proof, form: Form, rate: Term, risen: Callable[[Term], Term], small: Theorem
) -> Reason:
    def bound(k: Term) -> Term:
        return SLOPES[form](lot, low, buyer, k) * (high[k] - low[k])

    summed = termwise(p, "times her rate", "multiple", Buyer, risen, bound, (), (rate, 1))
    return [small, summed, laws_at(p, low[buyer], high[buyer])]


def _per_score(b: Term, i: Term, k: Term) -> Term:
    return when((b[i] > 0) & (k != i), weight[k] / (weight[i] * b[i]), 0)


def _proportional_near(p: Proof, form: Form) -> Reason:
    def risen(k: Term) -> Term:
        return _per_score(low, buyer, k) * (high[k] - low[k])

    known, own = forms.positive_weights, weight[buyer] * low[buyer]
    before, after, room = (
        forms.rival_scores(low, buyer),
        forms.rival_scores(high, buyer),
        total(Buyer, risen),
    )
    with p.given(low[buyer] > 0) as bidding:
        p.by_summing("rivals add little", after - before <= own * room, known)
    facts = [
        sum_is(p, "bids rise", "sign", Buyer, risen, known),
        sum_is(p, "rivals bid at least 0", "sign", Buyer, _scores(low, buyer), known),
        termwise(p, "and more", "order", Buyer, _scores(low, buyer), _scores(high, buyer), known),
        p.hypothesis(known).at(buyer),
    ]
    lost = _factor(form, low) - _factor(form, high)
    small = p.have("she loses little", (lost >= 0) & (lost <= room), by=[bidding, facts])
    return _times_rate(p, form, raised(low[buyer]), risen, small)


def _unmoved(p: Proof, form: Form) -> Reason:
    return sum_is(p, "rivals do not matter", "zero", Buyer, lambda k: 0 * (high[k] - low[k]))


def _runner_up(p: Proof, bids: Term) -> Theorem:
    return p.fact(sums.finite_maximum, Buyer).at(lam(Buyer, _rivals(buyer, lambda k: bids[k])))


def _second_price_bound(p: Proof, form: Form) -> Reason:
    price, share = forms.runner_up(low, buyer), queued(lot, low, buyer)
    ranges = [p.hypothesis(each).at(lot) for each in (forms.one_winner, forms.requests)]
    first = sum_is(
        p,
        "loads are not negative",
        "sign",
        Buyer,
        in_front(low, runner := p.fix("k", Buyer)[0]),
        ranges,
    )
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
        "she gets no less", (less >= 0) & (less <= more), by=_queue_order(p, low, high, buyer)
    )
    first = p.use(arithmetic.first_power, {arithmetic.x: factor, arithmetic.f: forms.exponent})
    return [prices, shares, first, linear]


def _plainly(p: Proof, form: Form) -> Reason:
    return form.ranges


def _by_roots(p: Proof, form: Form) -> Reason:
    return [p.use(arithmetic.half_power, {arithmetic.x: factor}), form.ranges]


SLOPES: dict[Form, Callable[[Term, Term, Term, Term], Term]] = {
    forms.QUEUE: _queue_slope,
    forms.PROPORTIONAL: lambda j, b, i, k: raised(b[i]) * _per_score(b, i, k),
}
"""How fast a payment can move as a rival's bid leaves zero. For other forms it does not move."""

_GROUP, _ALL = partial(_each_pays_more, of_group=True), partial(_each_pays_more, of_group=False)
_RATED: dict[str, Script] = {"IR": _first_power, "A1": _rivals_hurt, "A4": _scales, "A5": _scales}
_TARIFF: dict[str, Script] = {"IR": _plainly, "A1": _plainly, "vanishing": _unmoved}
SCRIPTS: dict[Form, dict[str, Script]] = {
    forms.QUEUE: _RATED
    | {"A2": _queue_group, "A3": _queue_revenue, "vanishing": _queue_near}
    | {"pay-your-bid": _first_power, "bid-maximizing": _queue_maximizes},
    forms.PROPORTIONAL: _RATED | {"vanishing": _proportional_near},
    forms.CONTESTED: _RATED | {"A2": _GROUP},
    forms.LONE_BIDDER: _RATED,
    forms.DAMPED: {"IR": _first_power, "A1": _rivals_hurt, "A5": _scales},
    forms.CONGESTION: {"IR": _first_power, "A2": _GROUP, "A3": _ALL, "A4": _scales, "A5": _scales},
    forms.SECOND_PRICE: {"IR": _second_price_bound, "A4": _second_price_scales},
    forms.CAPPED: _TARIFF | {"A3": _ALL},
    forms.POSTED_PRICE: _TARIFF | {"A3": _ALL},
    forms.VOLUME_DISCOUNT: _TARIFF | {"A2": _GROUP, "A3": _ALL, "A4": _by_roots, "A5": _by_roots},
    forms.REBATE: _TARIFF,
}
