"""Why the paper's suprema and expectations exist. A proved claim needs that of each one in it."""

from pacecheck.claims.lemmas.borgs.rounds import borgs_stays_positive
from pacecheck.claims.lemmas.weights.rounds import weights_stay_positive
from pacecheck.claims.model.assumptions import (
    MODEL,
    bounded_values,
    measurable_payments,
    positive_bound,
    smoothing_width,
)
from pacecheck.claims.model.bid_maximizing import liquid_welfare, total_bid
from pacecheck.claims.model.definitions import nonnegative
from pacecheck.claims.model.dynamics import borgs, borgs_update, weights, weights_update
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Outcome,
    V_bar,
    Vector,
    alpha,
    alpha0,
    buyer,
    delta,
    pay,
    t,
)
from pacecheck.claims.model.tie_breaking import (
    allocation,
    bounded_outcomes,
    coordinate,
    measurable_allocation,
    radius,
)
from pacecheck.claims.remarks.smoothing import is_draw, payment_bounds, payment_of
from pacecheck.framework import lemma
from pacecheck.logic.kernel.definedness import bounded_above, integrable
from pacecheck.logic.kernel.language import between, forall, implies, iterate, total
from pacecheck.logic.kernel.library.expectation import entry_of
from pacecheck.logic.kernel.library.notions import times
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.existentials import by_definition, exhibit, meaning
from pacecheck.logic.tactics.finiteness import show_finite
from pacecheck.logic.tactics.proof import Proof, Proved, Reason

payments_within_bound = forall(
    (Vector, Buyer), lambda a, i: implies(nonnegative(a), between(0, pay(a)[i], a[i] * V_bar))
)


@lemma(given=MODEL)
def payments_are_bounded() -> Term:
    return payments_within_bound


@payments_are_bounded.proof
def _(p: Proof) -> None:
    p.have("at all bids", p.goal, by=p.use(payment_bounds, every=[alpha, buyer]))


@lemma(
    given=[
        measurable_payments, positive_bound, payments_within_bound, smoothing_width,
        nonnegative(alpha),
    ]
)  # fmt: skip
def smoothed_payment_exists() -> Term:
    return integrable(payment_of(buyer), alpha, 1 - delta)


@smoothed_payment_exists.proof
def _(p: Proof) -> None:
    (e,), top = p.fix("e", Vector), alpha[buyer] * V_bar
    ranges = (nonnegative(alpha), smoothing_width, positive_bound)
    with p.given(e, is_draw(e)) as on_each_draw:
        at_the_draw = p.hypothesis(payments_within_bound).at(times(alpha, e), buyer)
        bounds = p.apply("she pays at most her bid", at_the_draw, by=ranges)
        paid = pay(times(alpha, e))[buyer]
        p.have("a draw only lowers her bid", between(0, paid, top), by=[bounds, ranges])
    reasons: Reason = [on_each_draw, measurable_payments, smoothing_width]
    bounded = exhibit(p, "so it is bounded", meaning(p.goal), 0, top, by=reasons)
    by_definition(p, "so it has an expectation", p.goal, bounded)


@lemma(given=[measurable_allocation, bounded_outcomes, smoothing_width])
def smoothed_allocation_exists() -> Term:
    return integrable(entry_of(allocation, coordinate), alpha, 1 - delta)


@smoothed_allocation_exists.proof
def _(p: Proof) -> None:
    given = p.statement.given
    bounded = exhibit(p, "outcomes are bounded", meaning(p.goal), -radius, radius, by=given)
    by_definition(p, "so they have an expectation", p.goal, bounded)


@lemma()
def optimal_welfare_exists() -> Term:
    return bounded_above(liquid_welfare)


@optimal_welfare_exists.proof
def _(p: Proof) -> None:
    (x,), budgets = p.fix("x", Outcome), total(Buyer, lambda i: B[i])
    with p.given(x) as each:
        p.by_summing("nobody adds more than her budget", liquid_welfare(x) <= budgets)
    exhibit(p, "the budgets bound it", p.goal, budgets, by=each)


@lemma(given=bounded_values)
def best_total_bid_exists() -> Term:
    return bounded_above(total_bid(alpha))


@best_total_bid_exists.proof
def _(p: Proof) -> None:
    (x,), top = p.fix("x", Outcome), total(Buyer, lambda i: abs(alpha[i]) * V_bar)
    with p.given(x) as each:
        p.by_summing("each bid is bounded", total_bid(alpha, x) <= top, by=bounded_values)
    exhibit(p, "so is their sum", p.goal, top, by=each)


def _stays_nonnegative(name: str, run: Term, point: Term, in_box: Statement) -> Statement:
    def script(p: Proof) -> None:
        p.have("it stays in the box", p.goal, by=[p.use(in_box), p.unfold(run(t))])

    return Statement(id=name, given=in_box.given, conclusion=nonnegative(point), script=script)


LEMMAS = (
    smoothed_payment_exists,
    payments_are_bounded,
    smoothed_allocation_exists,
    optimal_welfare_exists,
    best_total_bid_exists,
    *(
        _stays_nonnegative(f"{name}-{form}-nonnegative", run, point, in_box)
        for name, run, update, in_box in (
            ("borgs", borgs, borgs_update, borgs_stays_positive),
            ("weights", weights, weights_update, weights_stay_positive),
        )
        for form, point in (("round", run(t)), ("iterate", iterate(update, alpha0, t)))
    ),
)


def require_finite(statement: Statement, proved: Proved) -> None:
    """Raises `ProofError` if a supremum or an expectation in the statement may not exist."""
    show_finite(statement, proved, LEMMAS)
