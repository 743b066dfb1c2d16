"""Comparing what a buyer gets of one lot, and pays for it, at two sets of bids."""

from collections.abc import Callable

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER
from pacecheck.claims.mechanism_proofs import sums_and_powers
from pacecheck.claims.mechanism_proofs.lots import lot
from pacecheck.claims.mechanism_proofs.queues import in_front
from pacecheck.claims.mechanism_proofs.sums_and_powers import sum_is, termwise
from pacecheck.claims.model.symbols import Buyer, buyer
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import exp, log, when
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof, Reason
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.forms import Form, weight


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
        sums_and_powers.x: less[i],
        sums_and_powers.y: more[i],
        sums_and_powers.f: factor_of(form, less, i),
        sums_and_powers.g: factor_of(form, more, i),
    }
    return [factor_order(p, form, less, more, i), p.use(sums_and_powers.rated_order, at)]
