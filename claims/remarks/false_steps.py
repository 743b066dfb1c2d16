"""Printed steps that are false and harm no result. `pacecheck steps` finds them in the paper.

Each is stated here under the hypotheses of its proof's context, so that it shows with no paper.
"""

from pacecheck.claims.contexts.dynamics import (
    A_ROUND,
    FIRST_ENTRY,
    NOT_EARLIER,
    THRESHOLD,
    WITH_THRESHOLD,
    entry,
)
from pacecheck.claims.contexts.lemmas import needless_before
from pacecheck.claims.contexts.smoothing import (
    DENSITIES,
    STEP_DENSITIES,
    Cell,
    density,
    distance,
    expectation,
    largest,
    other,
    quantity,
)
from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, stepped
from pacecheck.claims.lemmas.weights.interval import interval_is_defined
from pacecheck.claims.lemmas.weights.rounds import in_box, weights_start, weights_stay_positive
from pacecheck.claims.model.assumptions import positive_budgets, smoothing_width
from pacecheck.claims.model.dynamics import (
    STEP_INTERVAL,
    WEIGHTS,
    needlessly_paced,
    positive_start,
    weights,
)
from pacecheck.claims.model.symbols import B, alpha0, buyer, delta, eta, gamma, t
from pacecheck.claims.paper.weights.alpha_lower import own_floor, stays_above_own_floor
from pacecheck.claims.remarks.total_variation import start, step, total_variation
from pacecheck.counterexamples.models.dynamics import each_of
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.models.weights import WEIGHTS_IN_INTERVAL, alpha_hat
from pacecheck.counterexamples.setting import PLAIN
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.language import exp, forall, fresh, implies, log, maximum, size, total
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, as_term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof, Reason

_change = abs(expectation(other) - expectation(density))


@claim("note:expectation-bound", given=DENSITIES, setting=STEP_DENSITIES, expect="refuted")
def printed_bound() -> Term:
    r"""Two laws on $[0,1]$, with densities $f$ and $f'$ on equal cells, give expectations of $g$
    that differ by at most $\|g\|_\infty$ times their total variation distance."""
    return _change <= largest * distance


@claim("note:expectation-bound/repair", given=DENSITIES, setting=STEP_DENSITIES)
def doubled_bound() -> Term:
    """For such laws, the expectations differ by at most twice that."""
    return _change <= 2 * largest * distance


@doubled_bound.proof
def _(p: Proof) -> None:
    cells = size(Cell)
    single = p.fact(sums.sum_single, Cell).at(fresh("k", Cell), 1)
    some = p.by_summing("there is a cell", cells >= 1, weighted=[(single, -1)])
    p.well_defined(some)
    first, second = (total(Cell, lambda k, f=f: f[k]) for f in (density, other))
    same = p.have("both have the same mass", first == second, by=[DENSITIES, some])
    top = p.fact(sums.finite_maximum, Cell).at(largest.args[0])
    bounded = p.have("g is bounded", forall(Cell, lambda k: abs(quantity[k]) <= largest), by=top)
    rise = total(Cell, lambda k: maximum(other[k] - density[k], 0))
    before, after = (total(Cell, lambda k, f=f: f[k] * quantity[k]) for f in (density, other))
    both = [
        p.by_summing("cell by cell", gap <= 2 * largest * rise, bounded, weighted=[(same, largest)])
        for gap in (after - before, before - after)
    ]
    p.have("divide by the number of cells", p.goal, by=[both, some])


EXPECTATION_BOUND = Result(
    "note:expectation-bound",
    "gap",
    "The printed bound on expectations holds for a function of either sign",
    [printed_bound],
    about="prop:cont-alloc-pymt",
    repair=Result(
        "note:expectation-bound/repair", "gap", "Twice the distance bounds it", [doubled_bound]
    ),
    erratum=Erratum(
        severity="gap",
        place="the proof of prop:cont-alloc-pymt",
        summary="A function of either sign can move by twice the printed bound. The bound is true "
        "of one that is never negative, and so of payments: the Lipschitz constant stands.",
    ),
)

A_SMALL_MOVE = (
    smoothing_width,
    Condition("a multiplier", (start > 0) & (start <= 1)),
    Condition("a multiplier after the move", (start + step > 0) & (start + step <= 1)),
    Condition("a small move", abs(step) < delta / (1 - delta) * start),
)
MOVES = PLAIN.but(
    name="a multiplier and a move",
    draws={
        delta: lambda case: case.choose(fractions("1/2 1/4 3/4 9/10")),
        start: lambda case: case.choose(fractions("1 1/2 1/4 3/4")),
        step: lambda case: case.choose(fractions("-1/4 1/4 1/10 -1/10 1/100")),
    },
)
_printed = total_variation(start, start + step) == step / (delta * (start + step))


@claim("note:downward-move", given=A_SMALL_MOVE, setting=MOVES, expect="refuted")
def either_direction() -> Term:
    r"""When a multiplier $a$ moves by a small $\mu$ of either sign, the total variation is
    $\mu / (\delta (a + \mu))$."""
    return _printed


@claim("note:downward-move/repair", given=[A_SMALL_MOVE, Condition("up", step > 0)], setting=MOVES)
def upward() -> Term:
    """That holds for a move up. A move down is a move up from the other end."""
    return _printed


@upward.proof
def _(p: Proof) -> None:
    p.have("the intervals overlap", p.goal, by=p.statement.given)


DOWNWARD_MOVE = Result(
    "note:downward-move",
    "gap",
    "The formula for the total variation holds for a move down too",
    [either_direction],
    about="prop:cont-alloc-pymt",
    repair=Result("note:downward-move/repair", "gap", "The formula holds for a move up", [upward]),
    erratum=Erratum(
        severity="gap",
        place="the proof of prop:cont-alloc-pymt",
        summary=r"The proof allows $\mu < 0$, where its overlap of the two intervals, its order of "
        "their lengths and its total variation are all wrong. Six false steps have this one cause.",
    ),
)

LOW_AGAIN = (
    WEIGHTS,
    THRESHOLD,
    FIRST_ENTRY,
    NOT_EARLIER,
    Condition("a later round", t >= entry),
    Condition("she is low in it", weights(t)[buyer] <= alpha_hat),
)


@claim(
    "note:mw-falls-again/from-the-start",
    given=[LOW_AGAIN, Condition("she starts low", entry == 0)],
    setting=WITH_THRESHOLD,
    expect="refuted",
)
def never_below_the_start() -> Term:
    r"""If a multiplier starts at or below $\hat\alpha_i$, it is no lower than its start in any
    round in which it is there."""
    return weights(t)[buyer] >= alpha0[buyer]


@claim(
    "note:mw-falls-again/from-later",
    given=[LOW_AGAIN, Condition("she starts high", entry >= 1)],
    setting=WITH_THRESHOLD,
    expect="refuted",
)
def never_below_the_entry() -> Term:
    r"""If it first gets there in a round $t_0 \ge 1$, it is no lower than in that round whenever it
    is there again."""
    return weights(t)[buyer] >= weights(entry)[buyer]


@claim("note:mw-falls-again/repair", given=[WEIGHTS, THRESHOLD, A_ROUND], setting=WITH_THRESHOLD)
def never_below_the_floor() -> Term:
    r"""It is always at least $\min\{\alpha_i^0, \hat\alpha_i e^{-\eta G_i^+}\}$, by induction."""
    return weights(t)[buyer] >= own_floor


@never_below_the_floor.proof
def _(p: Proof) -> None:
    floor = p.use(stays_above_own_floor, by=[THRESHOLD, positive_budgets])
    p.have("the lemma's own bound", p.goal, by=floor)


FALLS_AGAIN = Result(
    "note:mw-falls-again",
    "gap",
    "A multiplier that is low never again falls below where it was",
    [never_below_the_start, never_below_the_entry],
    words=r"Once a multiplier is at or below $\hat\alpha_i$, it is never lower than it was then.",
    about="lem:mw-alpha-lower",
    repair=Result(
        "note:mw-falls-again/repair", "gap", "The lower bound holds", [never_below_the_floor]
    ),
    erratum=Erratum(
        severity="gap",
        place="the proof of lem:mw-alpha-lower",
        summary="The lemma puts no limit on the step size. A long step can carry the multiplier "
        "above the threshold, and the next one far below it. Induction gives the same bound.",
    ),
)

NEEDLESS = (WEIGHTS, STEP_INTERVAL, A_ROUND, Condition("needless", needlessly_paced(buyer, t)))
LOW_STARTS = WEIGHTS_IN_INTERVAL.but(
    draws={alpha0: each_of("1/10 1/100 1/1000000"), t: lambda case: case.choose((0, 1, 1, 2))}
)
_rate = eta * gamma * B[buyer]


@claim("note:mw-first-round", given=NEEDLESS, setting=LOW_STARTS, expect="refuted")
def has_grown() -> Term:
    r"""In any round $t$ in which a buyer is needlessly paced, her multiplier is above
    $\alpha_i^0 e^{\eta\gamma B_i t}$."""
    return weights(t)[buyer] > alpha0[buyer] * exp(_rate * t)


@claim("note:mw-first-round/repair", given=NEEDLESS, setting=LOW_STARTS)
def has_not_shrunk() -> Term:
    """It is at least that."""
    return weights(t)[buyer] >= alpha0[buyer] * exp(_rate * t)


@has_not_shrunk.proof
def _(p: Proof) -> None:
    interval_is_defined(p, positive_start)

    def holds(now: Term) -> Term:
        grown = log(weights(now)[buyer]) >= log(alpha0[buyer]) + _rate * now
        return implies(needlessly_paced(buyer, now), grown)

    first = p.have("at the start", holds(as_term(0)), by=p.use(weights_start))
    (now,) = p.fix("n", INT)
    with p.given(now, now >= 0, holds(now)) as onward, p.given(needlessly_paced(buyer, now + 1)):
        boxes = [in_box(p, time) for time in (now, now + 1)]
        earlier = p.use(needless_before, {t: now + 1})
        p.have("one more round", holds(now + 1).args[1], by=[earlier, boxes])
    always = p.induction("every round", holds, by=[first, onward])
    signs: Reason = [p.use(weights_stay_positive), positive_start]
    in_logs = stepped(p, alpha0[buyer], _rate * t, by=positive_start)
    order = p.fact(LOG_ORDER[0]).at(weights(t)[buyer], alpha0[buyer] * exp(_rate * t))
    p.have("undo the logs", p.goal, by=[always.at(t), in_logs, order, signs, NEEDLESS[2:]])


FIRST_ROUND = Result(
    "note:mw-first-round",
    "gap",
    "The strict growth bound holds in round 0 too",
    [has_grown],
    about="thm:MW-avg-conv",
    repair=Result("note:mw-first-round/repair", "gap", "The weak bound holds", [has_not_shrunk]),
    erratum=Erratum(
        severity="wording",
        place="step 4 of the proof of part 2 of thm:MW-avg-conv",
        summary="Round 0 can be one of needless pacing, and there both sides are equal. The weak "
        "inequality is enough for what follows.",
    ),
)
