"""A payment for one lot moves at a bounded rate as rivals' bids leave zero."""

from collections.abc import Callable

from pacecheck.claims.mechanism_proofs.comparisons import (
    crowding_order,
    factor_of,
    factor_order,
    logs,
    scores,
)
from pacecheck.claims.mechanism_proofs.lots import high, lot, low
from pacecheck.claims.mechanism_proofs.sums_and_powers import laws_at, sum_is, termwise
from pacecheck.claims.model.symbols import Buyer, buyer
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import exp, total, when
from pacecheck.logic.kernel.library import logarithms, sums
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof, Reason
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.forms import Form, queued, raised, request, weight


def _queue_slope(j: Term, b: Term, i: Term, k: Term) -> Term:
    return raised(b[i]) * when(b[i] > 0, request[j][k] / b[i], 0)


def queue_near(p: Proof, form: Form) -> Reason:
    """A rival who was at zero passes her only by rising as far as her bid."""

    def risen(k: Term) -> Term:
        return when(low[buyer] > 0, request[lot][k] / low[buyer], 0) * (high[k] - low[k])

    sizes, rate = p.hypothesis(forms.requests).at(lot), raised(low[buyer])
    room, order = total(Buyer, risen), factor_order(p, form, high, low)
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


def proportional_near(p: Proof, form: Form) -> Reason:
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
        sum_is(p, "rivals bid at least 0", "sign", Buyer, scores(low, buyer), known),
        termwise(p, "and more", "order", Buyer, scores(low, buyer), scores(high, buyer), known),
        p.hypothesis(known).at(buyer),
    ]
    lost = factor_of(form, low) - factor_of(form, high)
    small = p.have("she loses little", (lost >= 0) & (lost <= room), by=[bidding, facts])
    return _times_rate(p, form, raised(low[buyer]), risen, small)


def crowding_near(p: Proof, form: Form) -> Reason:
    """Both log(1 + b) and exp(-2 D) / 2 have slopes of at most 1."""
    (k,) = p.fix("k", Buyer)
    tangent = p.fact(logarithms.log_below_tangent)
    before, after = logs(low, buyer), logs(high, buyer)
    with p.given(k) as each:
        slope = tangent.at(1 + abs(high[k]), 1 + abs(low[k]))
        p.have("a log rises less", after(k) - before(k) <= high[k] - low[k], by=slope)
    crowds = [forms.crowding(b, buyer) for b in (low, high)]
    room = total(Buyer, lambda k: high[k] - low[k])
    little = p.by_summing("so does their sum", crowds[1] - crowds[0] <= room, by=each)
    large, small = (exp(-2 * each) for each in crowds)
    known: Reason = [crowding_order(p, low, high, buyer), tangent.at(small, large), little]
    close = p.have(
        "so does the factor", abs(factor_of(form, low) - factor_of(form, high)) <= room, known
    )
    return _times_rate(p, form, raised(low[buyer]), lambda k: high[k] - low[k], close)


def contest_near(p: Proof, form: Form) -> Reason:
    """Only a rival who rises from zero to the threshold can change what she gets."""

    def risen(k: Term) -> Term:
        return (high[k] - low[k]) / forms.amount

    (k,), room, positive = p.fix("k", Buyer), total(Buyer, risen), forms.positive_amount
    with p.given(k, low[k] <= 0, high[k] >= forms.amount) as each:
        single = p.fact(sums.sum_single, Buyer).at(k, 1)
        p.by_summing("one such rival is enough", room >= 1, by=positive, weighted=[(single, -1)])
    known: Reason = [each, sum_is(p, "bids rise", "sign", Buyer, risen, positive), positive]
    close = p.have(
        "she loses little", abs(factor_of(form, low) - factor_of(form, high)) <= room, known
    )
    return _times_rate(p, form, raised(low[buyer]), risen, close)


def unmoved(p: Proof, form: Form) -> Reason:
    return sum_is(p, "rivals do not matter", "zero", Buyer, lambda k: 0 * (high[k] - low[k]))


SLOPES: dict[Form, Callable[[Term, Term, Term, Term], Term]] = {
    forms.QUEUE: _queue_slope,
    forms.DAMPED: lambda j, b, i, k: raised(b[i]),
    forms.CONGESTION: lambda j, b, i, k: raised(b[i]),
    forms.CONTESTED: lambda j, b, i, k: raised(b[i]) / forms.amount,
    forms.PROPORTIONAL: lambda j, b, i, k: raised(b[i]) * _per_score(b, i, k),
}
"""How fast a payment can move as a rival's bid leaves zero. For other forms it does not move."""
