"""The bound on a payment's change in one round is never reached, and the least budget will do."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, smallest
from pacecheck.claims.lemmas.borgs.rounds import borgs_moves_little, constant_is_positive, in_box
from pacecheck.claims.model.assumptions import (
    SMOOTHING,
    bounded_values,
    positive_bound,
    positive_budgets,
    smoothing_width,
)
from pacecheck.claims.model.definitions import in_positive_box, smoothed
from pacecheck.claims.model.dynamics import BORGS, C, borgs, min_budget, positive_step
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    V_bar,
    allocate,
    alpha,
    beta,
    buyer,
    delta,
    eta,
    t,
)
from pacecheck.claims.paper.borgs.payment_bound import NEAR, payment_moves_little, rho
from pacecheck.claims.paper.borgs.payment_update import after, before
from pacecheck.claims.paper.existence.log_lipschitz import (
    all_bids_move,
    change,
    log_gap,
    mover,
    one_bid_moves,
)
from pacecheck.claims.remarks.smoothing import ceiling, smoothed_bounds
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import forall, implies, lam, log, size, total, when
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

ANY_BOUND = tuple(each for each in BORGS if each is not positive_bound)
_BOXES = (in_positive_box(alpha), in_positive_box(beta))
_slack = variable("slack", REAL)
_own_move_is_short = log_gap(alpha[buyer], beta[buyer]) <= rho - _slack


@lemma(given=[SMOOTHING, _BOXES, NEAR, _own_move_is_short])
def short_move_changes_less() -> Term:
    return delta * change <= V_bar * (rho * size(Buyer) - _slack)


@short_move_changes_less.proof
def _(p: Proof) -> None:
    p.well_defined(_BOXES)
    each_move = p.use(all_bids_move, {ceiling: V_bar}, by=[_BOXES, positive_bound])
    gaps = p.by_summing(
        "add up the moves",
        total(Buyer, lambda j: log_gap(alpha[j], beta[j])) <= rho * size(Buyer) - _slack,
        by=[p.fact(sums.sum_single, Buyer).at(buyer, _slack), NEAR, _own_move_is_short],
    )
    p.have("combine", p.goal, by=[each_move, gaps, positive_bound])


@lemma(given=[SMOOTHING, _BOXES, NEAR, rho > 0, alpha[buyer] <= beta[buyer]])
def rise_changes_strictly_less() -> Term:
    return delta * change < V_bar * rho * size(Buyer)


@rise_changes_strictly_less.proof
def _(p: Proof) -> None:
    """On the first half of her way up she bids under 1, so less than `V_bar` is at stake."""
    p.well_defined(_BOXES)
    low, high, ranges = alpha[buyer], beta[buyer], [*_BOXES, positive_bound.formula, NEAR]
    with p.given(low == high) as still:
        short = p.use(short_move_changes_less, {_slack: rho})
        p.have("her own move counts for nothing", p.goal, by=[short, rho > 0, positive_bound])
    with p.given(low < high) as rising:
        half, meaning = p.let("m", (low + high) / 2)
        order = p.have(
            "halfway",
            (low < half) & (half < high) & (log(low) < log(half)) & (log(half) < log(high)),
            by=[meaning, LOG_ORDER, _BOXES],
        )
        middle = lam(Buyer, lambda j: when(j == buyer, half, alpha[j]))
        at = {beta: middle, mover: buyer, ceiling: half * V_bar}
        first = p.use(one_bid_moves, at, by=[order, ranges])
        way = log(half) - log(low)
        rest = p.use(short_move_changes_less, {alpha: middle, _slack: way}, by=[order, ranges])
        cheaper = p.have(
            "the first half costs less",
            delta * abs(smoothed(middle)[buyer] - smoothed(alpha)[buyer]) < V_bar * way,
            by=[first, order, _BOXES, positive_bound],
        )
        p.have("add the rest", p.goal, by=[cheaper, rest, smoothing_width])
    p.have("in both cases", p.goal, by=[still, rising, low <= high])


@lemma(given=[ANY_BOUND, t >= 0, V_bar <= 0])
def nothing_is_paid_without_value() -> Term:
    return (V_bar == 0) & (smoothed(borgs(t))[buyer] == 0)


@nothing_is_paid_without_value.proof
def _(p: Proof) -> None:
    paid, box = smoothed(borgs(t))[buyer], in_box(p, t)
    values = [bounded_values.formula, V_bar <= 0]
    with p.given(paid != 0) as pays:
        bound = p.use(smoothed_bounds, {alpha: borgs(t), V_bar: abs(paid) / 2}, by=[box, values])
        p.have("any positive number bounds the values", paid == 0, by=[bound, box])
    p.have("so", p.goal, by=[pays, p.hypothesis(bounded_values).at(buyer, allocate(alpha)), values])


@stronger(payment_moves_little.id, given=[ANY_BOUND, t >= 1])
def payment_moves_less() -> Term:
    r"""A payment changes by at most $\eta C$ times anyone's budget, and by strictly less unless
    $\bar V = 0$."""
    moved = abs(after - before)
    return forall(
        Buyer, lambda j: (moved <= eta * C * B[j]) & implies(V_bar > 0, moved < eta * C * B[j])
    )


@payment_moves_less.proof
def _(p: Proof) -> None:
    budgets = smallest(p, B, by=positive_budgets)
    p.well_defined([budgets, smoothing_width])
    with p.given(V_bar <= 0) as worthless:
        unpaid = [p.use(nothing_is_paid_without_value, {t: time}, by=t >= 1) for time in (t - 1, t)]
        p.have("nothing changes", p.goal, by=[unpaid, budgets, smoothing_width])
    with p.given(V_bar > 0) as valued:
        known = [in_box(p, time, by=t >= 1) for time in (t - 1, t)]
        known += [p.use(borgs_moves_little, every=[buyer]), p.hypothesis(positive_step)]
        cases = []
        for low, high in ((borgs(t - 1), borgs(t)), (borgs(t), borgs(t - 1))):
            with p.given(low[buyer] <= high[buyer]) as case:
                p.use(rise_changes_strictly_less, {alpha: low, beta: high, rho: eta}, by=known)
            cases.append(case)
        moved, signs = abs(after - before), (p.use(constant_is_positive), smoothing_width.formula)
        either = p.have("up or down", delta * moved < V_bar * eta * size(Buyer), by=cases)
        least = p.have("in terms of C", moved < eta * C * min_budget, by=[either, signs])
        p.have("no budget is smaller", p.goal, by=[least, budgets, signs, positive_step])
    p.have("in both cases", p.goal, by=[worthless, valued])
