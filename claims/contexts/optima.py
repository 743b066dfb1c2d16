"""Lemmas on the suprema, minima and maxima that the contexts name."""

from pacecheck.claims.contexts.bid_maximizing import best_leftover, best_multiplier, gain
from pacecheck.claims.contexts.lemmas import direct
from pacecheck.claims.contexts.smoothing import largest_payment
from pacecheck.claims.lemmas.borgs.exponentials import (
    r,
    x,
)
from pacecheck.claims.lemmas.finiteness import optimal_welfare_exists
from pacecheck.claims.model.assumptions import (
    MODEL,
    positive_bound,
)
from pacecheck.claims.model.bid_maximizing import liquid_welfare, optimal_welfare
from pacecheck.claims.model.continuity import highest_feasible
from pacecheck.claims.model.definitions import (
    feasible,
    in_unit_box,
    smoothed,
)
from pacecheck.claims.model.symbols import (
    B,
    V_bar,
    Vector,
    alpha,
    buyer,
    pay,
    y,
)
from pacecheck.claims.remarks import smoothing
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.definedness import bounded_above
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    lam,
    log,
    when,
)
from pacecheck.logic.kernel.library import logarithms, sums
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.existentials import exhibit
from pacecheck.logic.tactics.proof import Block, Proof, Reason


def _supremum(p: Proof, values: Term, bound: Term | int, by: Reason) -> Theorem:
    fact = p.fact(sums.supremum, values.sort.domain).at(values, bound)
    return p.apply("it is bounded", fact, by=by)


_feasible_entry = lam(Vector, lambda b: when(feasible(smoothed, b), b[buyer], 0))
_paid_in_box = lam(Vector, lambda a: when(in_unit_box(a), pay(a)[buyer], 0))


@lemma()
def supremum_exists() -> Term:
    return bounded_above(_feasible_entry)


@supremum_exists.proof
def _(p: Proof) -> None:
    exhibit(p, "no multiplier is above 1", p.goal, 1)


supremum_is_above = direct(
    "supremum-is-above",
    feasible(smoothed, alpha),
    alpha[buyer] <= highest_feasible(buyer),
    lambda p: kernel.split(_supremum(p, _feasible_entry, 1, ()))[0].at(alpha),
)


def _nobody_pays_more(p: Proof) -> Block:
    (a,) = p.fix("a", Vector)
    with p.given(a) as each:
        bounds = p.use(smoothing.payment_bounds, every=[alpha]).at(a)
        p.have("she pays at most her bid", _paid_in_box(a) <= V_bar, by=[bounds, positive_bound])
    return each


@lemma(given=MODEL)
def largest_payment_exists() -> Term:
    return bounded_above(_paid_in_box)


@largest_payment_exists.proof
def _(p: Proof) -> None:
    exhibit(p, "the bound on values bounds it", p.goal, V_bar, by=_nobody_pays_more(p))


@lemma(given=MODEL)
def largest_payment_is_bounded() -> Term:
    return largest_payment(buyer) <= V_bar


@largest_payment_is_bounded.proof
def _(p: Proof) -> None:
    least = kernel.split(_supremum(p, _paid_in_box, V_bar, _nobody_pays_more(p)))[1]
    p.have("so is the supremum", p.goal, by=[least, p.unfold(largest_payment(buyer))])


@lemma()
def optimum_is_above() -> Term:
    return liquid_welfare(y) <= optimal_welfare


@optimum_is_above.proof
def _(p: Proof) -> None:
    bound, each = p.obtain("c", p.use(optimal_welfare_exists))
    above = kernel.split(_supremum(p, liquid_welfare, bound, each))[0]
    p.have("it is an upper bound", p.goal, by=above.at(y))


# Two contexts give a minimum and a maximum as the value at a point. These are the right points.
_budget, _best = B[buyer], best_multiplier(buyer, x)


@lemma(given=[_budget > 0, x >= 0, r > 0, r <= 1])
def best_multiplier_is_best() -> Term:
    return _best * x - _budget * log(_best) <= r * x - _budget * log(r)


@best_multiplier_is_best.proof
def _(p: Proof) -> None:
    given = p.statement.given
    inside = p.have("it is a multiplier", (_best > 0) & (_best <= 1), by=given)
    p.well_defined([inside, given])
    tangent = p.fact(logarithms.log_below_tangent).at(r, _best)
    p.have("log is below its tangent", p.goal, by=[tangent, inside, given])


@lemma(given=[_budget > 0, x >= 0, r >= 0, x + r > 0])
def best_leftover_is_best() -> Term:
    return gain(buyer, x, r) <= gain(buyer, x, best_leftover(buyer, x))


@best_leftover_is_best.proof
def _(p: Proof) -> None:
    tangent = p.fact(logarithms.log_below_tangent).at(x + r, x + best_leftover(buyer, x))
    p.have("log is below its tangent", p.goal, by=[tangent, p.statement.given])
