"""Comparing what a buyer gets of one lot, and pays for it, at two sets of bids."""

from collections.abc import Callable

from claims.borgs.arithmetic import LOG_ORDER
from claims.model.symbols import Buyer, buyer
from claims.rules import arithmetic
from claims.rules.arithmetic import sum_is, termwise
from claims.rules.lots import lot
from claims.rules.queues import in_front
from logic.kernel import Theorem
from logic.language import exp, log, when
from logic.library import logarithms
from logic.proof import Proof, Reason
from logic.terms import Term
from mechanisms.symbolic import forms
from mechanisms.symbolic.forms import Form, weight


def rivals(i: Term, entry: Callable[[Term], Term]) -> Callable[[Term], Term]:
    return lambda k: when(k == i, 0, entry(k))


def queue_order(p: Proof, less: Term, more: Term, i: Term) -> Reason:
    sizes = p.hypothesis(forms.requests).at(lot)
    return termwise(
        p, "no more is ahead of her", "order", Buyer, in_front(more, i), in_front(less, i), sizes
    )


def scores(bids: Term, i: Term) -> Callable[[Term], Term]:
    return rivals(i, lambda k: weight[k] * bids[k])


def proportional_order(p: Proof, less: Term, more: Term, i: Term) -> Reason:
    known, pair = forms.positive_weights, (scores(more, i), scores(less, i))
    signs = [sum_is(p, "rivals bid at least 0", "sign", Buyer, each, known) for each in pair]
    return [
        termwise(p, "her bid gains on theirs", "multiple", Buyer, *pair, known, (less[i], more[i])),
        signs,
        p.hypothesis(known).at(i),
    ]


def logs(bids: Term, i: Term) -> Callable[[Term], Term]:
    return rivals(i, lambda k: log(1 + abs(bids[k])))


def crowding_order(p: Proof, less: Term, more: Term, i: Term) -> Reason:
    """The first bids are the less crowded."""
    pair = [logs(less, i), logs(more, i)]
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


ORDERS: dict[Form, Callable[[Proof, Term, Term, Term], Reason]] = {
    forms.QUEUE: queue_order,
    forms.PROPORTIONAL: proportional_order,
    forms.DAMPED: lambda p, less, more, i: crowding_order(p, more, less, i),
    forms.CONGESTION: crowding_order,
    forms.CONTESTED: lambda p, less, more, i: forms.positive_amount,
}


def factor_of(form: Form, bids: Term, i: Term = buyer) -> Term:
    assert form.factor is not None
    return form.factor(lot, bids, i)


def factor_order(p: Proof, form: Form, less: Term, more: Term, i: Term = buyer) -> Theorem:
    known = ORDERS[form](p, less, more, i) if form in ORDERS else ()
    small, large = factor_of(form, less, i), factor_of(form, more, i)
    return p.have("she gets no less", (small >= 0) & (small <= large), by=known)


def charge_order(p: Proof, form: Form, less: Term, more: Term, i: Term = buyer) -> Reason:
    at = {
        arithmetic.x: less[i],
        arithmetic.y: more[i],
        arithmetic.f: factor_of(form, less, i),
        arithmetic.g: factor_of(form, more, i),
    }
    return [factor_order(p, form, less, more, i), p.use(arithmetic.rated_order, at)]
