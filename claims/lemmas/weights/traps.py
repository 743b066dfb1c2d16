"""Short steps keep the order of two runs, so a rising run and a falling one trap any other."""

from collections.abc import Sequence

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER
from pacecheck.claims.lemmas.weights.rivals import BOXES, one_move
from pacecheck.claims.lemmas.weights.rounds import (
    in_box,
    update_in_logs,
    weights_round,
    weights_start,
)
from pacecheck.claims.model.assumptions import (
    SMOOTHING,
    positive_bound,
    positive_budgets,
    smoothing_width,
)
from pacecheck.claims.model.continuity import ONES, with_entry
from pacecheck.claims.model.definitions import below, in_positive_box, smoothed
from pacecheck.claims.model.dynamics import (
    DYNAMICS,
    T,
    own_step_bound,
    positive_start,
    positive_step,
    weights,
    weights_update,
)
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    V_bar,
    Vector,
    alpha,
    alpha0,
    beta,
    buyer,
    eta,
    t,
)
from pacecheck.claims.paper.existence.log_lipschitz import mover
from pacecheck.claims.remarks.smoothing import ceiling, smoothed_bounds, smoothing_keeps_A1
from pacecheck.counterexamples.models.weights import WEIGHTS_ORDERED
from pacecheck.framework import claim, lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import exists, forall, lam, log, maximum, minimum, total
from pacecheck.logic.kernel.library import induction, sums
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import FALSE, Like, Term, as_term, expand, variable
from pacecheck.logic.tactics.proof import Proof, Reason

low, high = variable("l", Vector), variable("h", Vector)
epsilon = variable("epsilon", REAL)
SHORT_STEPS = (*DYNAMICS, own_step_bound)


@claim(
    "note:mw-small-steps/order",
    given=[SMOOTHING, positive_step, own_step_bound, BOXES, below(alpha, beta)],
    setting=WEIGHTS_ORDERED,
)
def update_keeps_order() -> Term:
    r"""If $\eta \le \delta/\bar V$, a round of multiplicative weights keeps the order of two
    vectors of multipliers."""
    return weights_update(alpha)[buyer] <= weights_update(beta)[buyer]


@update_keeps_order.proof
def _(p: Proof) -> None:
    ranges: Reason = [BOXES, below(alpha, beta)]
    halfway = with_entry(beta, buyer, alpha[buyer])
    rivals = p.apply(
        "higher rivals lower her payment",
        p.use(smoothing_keeps_A1).at(halfway, alpha, buyer),
        by=ranges,
    )
    own = p.use(
        one_move, {alpha: halfway, mover: buyer, ceiling: V_bar}, by=[ranges, positive_bound]
    )
    gap = log(beta[buyer]) - log(alpha[buyer])
    sign = p.have("log is increasing", gap >= 0, by=[ranges, LOG_ORDER])
    slower = p.have(
        "the extra push is no more than her lead",
        eta * (smoothed(beta)[buyer] - smoothed(alpha)[buyer]) <= gap,
        by=[rivals, own, sign, own_step_bound, positive_step, positive_bound, smoothing_width],
    )
    updates = [p.use(update_in_logs, {alpha: point}, by=BOXES) for point in (alpha, beta)]
    order = p.fact(LOG_ORDER[0]).at(weights_update(beta)[buyer], weights_update(alpha)[buyer])
    p.have("so the order stays", p.goal, by=[slower, updates, order])


@lemma(given=in_positive_box(alpha))
def update_stays_positive() -> Term:
    return in_positive_box(weights_update(alpha))


@update_stays_positive.proof
def _(p: Proof) -> None:
    updates = p.use(update_in_logs, every=[buyer])
    p.have("for each buyer", p.goal, by=[updates, in_positive_box(alpha)])


def closing_in(a: Term, b: Term) -> Term:
    """A round takes no entry of a down, and no entry of b up."""
    moves = below(a, weights_update(a)) & below(weights_update(b), b)
    return in_positive_box(a) & in_positive_box(b) & moves


def traps(a: Term, b: Term, time: Like) -> Term:
    return closing_in(a, b) & below(a, weights(time)) & below(weights(time), b)


def width(a: Term, b: Term) -> Term:
    return total(Buyer, lambda i: log(b[i]) - log(a[i]))


def nearly_still(a: Term, b: Term) -> Term:
    return forall(Buyer, lambda i: _shrinkage(a, b)[i] < epsilon)


def _shrinkage(a: Term, b: Term) -> Term:
    up, down = weights_update(a), weights_update(b)
    return lam(Buyer, lambda i: (log(up[i]) - log(a[i])) + (log(b[i]) - log(down[i])))


def updated(p: Proof, point: Term, by: Reason) -> Theorem:
    return p.use(update_stays_positive, {alpha: point}, by=by)


@lemma(given=[SHORT_STEPS, t >= 0, traps(low, high, t)])
def trap_holds() -> Term:
    return traps(weights_update(low), weights_update(high), t + 1) & traps(low, high, t + 1)


@trap_holds.proof
def _(p: Proof) -> None:
    trap, now = traps(low, high, t), weights(t)
    known: Reason = [trap, in_box(p, t), updated(p, low, trap), updated(p, high, trap)]
    pairs = ((low, weights_update(low)), (weights_update(high), high), (low, now), (now, high))
    orders: Reason = [
        p.use(update_keeps_order, {alpha: a, beta: b}, every=[buyer], by=known) for a, b in pairs
    ]
    update = p.use(weights_round, {t: t + 1}, by=t >= 0)
    p.have("a round keeps each order", p.goal, by=[orders, update, known])


@lemma(given=[SHORT_STEPS, T >= 0, traps(low, high, T), t >= T])
def trap_lasts() -> Term:
    return traps(low, high, t)


@trap_lasts.proof
def _(p: Proof) -> None:
    (now,) = p.fix("s", INT)
    with p.given(now, now >= T, traps(low, high, now)) as onward:
        p.have("one more round", traps(low, high, now + 1), p.use(trap_holds, {t: now}, by=T >= 0))
    first = traps(low, high, T)
    always = p.induction("from then on", lambda s: traps(low, high, s), [first, onward], start=T)
    p.apply("so now", always.at(t), by=t >= T)


@lemma(given=[below(alpha, beta), alpha[buyer] + epsilon <= beta[buyer]])
def one_gap_separates_sums() -> Term:
    return total(Buyer, lambda i: alpha[i]) <= total(Buyer, lambda i: beta[i]) - epsilon


@one_gap_separates_sums.proof
def _(p: Proof) -> None:
    single = p.fact(sums.sum_single, Buyer).at(buyer, epsilon)
    p.by_summing("term by term", p.goal, by=p.statement.given, weighted=[(single, -1)])


@lemma(given=[closing_in(low, high), ~nearly_still(low, high)])
def trap_narrows() -> Term:
    return width(weights_update(low), weights_update(high)) <= width(low, high) - epsilon


@trap_narrows.proof
def _(p: Proof) -> None:
    closing, shrinkage = closing_in(low, high), _shrinkage(low, high)
    known: Reason = [closing, updated(p, low, closing), updated(p, high, closing)]
    p.well_defined(known)
    some = exists(Buyer, lambda k: shrinkage[k] >= epsilon)
    k, far = p.obtain("k", p.have("someone moves far", some, by=~nearly_still(low, high)))
    with p.given(buyer) as each:
        p.have("no gap grows", shrinkage[buyer] >= 0, by=[known, LOG_ORDER[0]])
    before = lam(Buyer, lambda i: log(high[i]) - log(low[i]))
    after = lam(Buyer, lambda i: log(weights_update(high)[i]) - log(weights_update(low)[i]))
    p.use(one_gap_separates_sums, {alpha: after, beta: before, buyer: k}, by=[each, far])


lowest_start = lam(Buyer, lambda i: minimum(alpha0[i], B[i] / V_bar))


@lemma(given=DYNAMICS)
def first_trap() -> Term:
    return exists(Vector, lambda a, b: traps(a, b, 0))


@first_trap.proof
def _(p: Proof) -> None:
    signs = [positive_start, positive_budgets, positive_bound]
    box = p.have("a start within every budget", in_positive_box(lowest_start), by=signs)
    with p.given(buyer) as rises:
        bid = p.use(smoothed_bounds, {alpha: lowest_start}, by=box)
        push = p.have(
            "she is pushed up",
            eta * (smoothed(lowest_start)[buyer] - B[buyer]) <= 0,
            by=[bid, positive_bound, positive_step],
        )
        update = p.use(update_in_logs, {alpha: lowest_start}, by=box)
        p.have(
            "so she does not fall",
            lowest_start[buyer] <= weights_update(lowest_start)[buyer],
            by=[push, update, box, LOG_ORDER],
        )
    known: Reason = [box, rises, updated(p, ONES, ()), p.use(weights_start), positive_start]
    trap = p.have("it and the top trap the start", traps(lowest_start, ONES, 0), by=known)
    p.have("so there is a trap", p.goal, by=trap, using=[lowest_start, ONES])


def still_trap(time: Term) -> Term:
    return exists(Vector, lambda a, b: traps(a, b, time) & nearly_still(a, b))


@lemma(given=[SHORT_STEPS, epsilon > 0])
def trap_comes_to_rest() -> Term:
    return exists(INT, lambda T: (T >= 0) & still_trap(T))


def obtain_pair(p: Proof, existence: Theorem) -> tuple[Term, Term, Theorem]:
    a, rest = p.obtain("l", existence)
    b, both = p.obtain("h", rest)
    return a, b, both


def _exhibit(p: Proof, existence: Term, values: Sequence[Term], *case: Theorem) -> Theorem:
    """That something exists, from the case of these values, with no search for instances."""
    instances, formula = [], expand(existence)
    for value in values:
        instances.append(kernel.instance(formula, value))
        formula = instances[-1].formula.args[0]
    p.last = kernel.step(existence, [*case, *instances])
    return p.last_step


@trap_comes_to_rest.proof
def _(p: Proof) -> None:
    p.well_defined([positive_bound, p.use(update_stays_positive, every=[alpha])])
    a0, b0, start = obtain_pair(p, p.use(first_trap))
    widest, meaning = p.let("W", width(a0, b0))

    def narrow(time: Like) -> Term:
        room = widest - epsilon * time
        return exists(Vector, lambda a, b: traps(a, b, time) & (width(a, b) <= room))

    with p.given(~p.goal) as otherwise:
        fits = p.have("at the start", width(a0, b0) <= widest - epsilon * as_term(0), by=meaning)
        first = _exhibit(p, narrow(0), (a0, b0), start, fits)
        (now,) = p.fix("s", INT)
        with p.given(now, now >= 0, narrow(now)) as onward:
            a, b, trap = obtain_pair(p, p.hypothesis(narrow(now)))
            with p.given(nearly_still(a, b)) as at_rest:
                given = map(p.hypothesis, (now >= 0, nearly_still(a, b)))
                inner = _exhibit(p, still_trap(now), (a, b), trap, *given)
                _exhibit(p, p.goal, (now,), inner, p.hypothesis(now >= 0))
            moving = kernel.step(~nearly_still(a, b), [at_rest.theorem, p.hypothesis(~p.goal)])
            narrows = p.use(trap_narrows, {low: a, high: b}, by=[trap, moving])
            holds = p.use(trap_holds, {low: a, high: b, t: now}, by=trap)
            _exhibit(
                p, narrow(now + 1), (weights_update(a), weights_update(b)), trap, narrows, holds
            )
        always = p.induction("the trap narrows for ever", narrow, by=[first, onward])
        enough = maximum(widest, 0) / epsilon + 1
        late, long = p.obtain("N", p.fact(induction.archimedean).at(enough))
        spent = p.have(
            "by some round", (late >= 0) & (epsilon * late > widest), [long, epsilon > 0]
        )
        a, b, trap = obtain_pair(p, p.apply("it has no width left", always.at(late), by=spent))
        with p.given(buyer) as gaps:
            p.have("no gap is negative", log(b[buyer]) >= log(a[buyer]), by=[trap, LOG_ORDER[0]])
        p.by_summing("nor is the width", width(a, b) >= 0, by=gaps)
        p.have("a contradiction", FALSE, by=[p.last_step, trap, spent])
    p.last = kernel.step(p.goal, [otherwise.theorem])
